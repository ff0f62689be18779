// Package snmp carries controller values in SNMP v1 and v2c messages, for both the
// client and the simulator. gosnmp decodes. The encoder is our own, because gosnmp cannot
// send an INTEGER above 2³¹−1, which is what an every-day timeBaseScheduleDate is.
package snmp

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/gosnmp/gosnmp"

	"retime/controller/internal/mib"
)

// MinMessage is the size of message that every agent must take (RFC 1157, section 4).
const MinMessage = 484

// Decode reads a v1 or v2c message.
func Decode(data []byte) (*gosnmp.SnmpPacket, error) {
	packet, err := (&gosnmp.GoSNMP{}).SnmpDecodePacket(slices.Clone(data))
	if err != nil {
		// The library's errors can quote the message, and the community with it.
		return nil, errors.New("not an SNMP message")
	}
	if packet.Version != gosnmp.Version1 && packet.Version != gosnmp.Version2c {
		return nil, errors.New("not SNMP v1 or v2c")
	}
	return packet, nil
}

// Encode writes a message in BER.
func Encode(p *gosnmp.SnmpPacket) ([]byte, error) {
	var bindings []byte
	for _, v := range p.Variables {
		name, err := identifier(v.Name)
		if err != nil {
			return nil, err
		}
		value, err := encodeValue(v)
		if err != nil {
			return nil, err
		}
		bindings = append(bindings, element(byte(gosnmp.Sequence), name, value)...)
	}
	pdu := element(byte(p.PDUType), integer(gosnmp.Integer, int64(int32(p.RequestID))), integer(gosnmp.Integer, int64(p.Error)),
		integer(gosnmp.Integer, int64(p.ErrorIndex)), element(byte(gosnmp.Sequence), bindings))
	return element(byte(gosnmp.Sequence), integer(gosnmp.Integer, int64(p.Version)), element(byte(gosnmp.OctetString), []byte(p.Community)), pdu), nil
}

func encodeValue(v gosnmp.SnmpPDU) ([]byte, error) {
	if n, ok := number(v); ok {
		return integer(v.Type, n), nil
	}
	switch value := v.Value.(type) {
	case []byte:
		return element(byte(gosnmp.OctetString), value), nil
	case string:
		return identifier(value)
	}
	if Absent(v) {
		return element(byte(v.Type)), nil
	}
	return element(byte(gosnmp.Null)), nil
}

// element wraps content in a tag and a length (X.690, 8.1).
func element(tag byte, parts ...[]byte) []byte {
	n := 0
	for _, part := range parts {
		n += len(part)
	}
	encoded := append(make([]byte, 0, n+4), tag)
	if n > 0xFF {
		encoded = append(encoded, 0x82, byte(n>>8)) // no datagram is longer
	} else if n > 0x7F {
		encoded = append(encoded, 0x81)
	}
	encoded = append(encoded, byte(n))
	for _, part := range parts {
		encoded = append(encoded, part...)
	}
	return encoded
}

// integer is in two's complement, in the fewest octets (X.690, 8.3).
func integer(kind gosnmp.Asn1BER, n int64) []byte {
	octets := binary.BigEndian.AppendUint64(make([]byte, 0, 8), uint64(n))
	for len(octets) > 1 && octets[0] == byte(int8(octets[1])>>7) {
		octets = octets[1:]
	}
	return element(byte(kind), octets)
}

// identifier has seven bits to an octet, with the first two arcs as one (X.690, 8.19).
func identifier(oid string) ([]byte, error) {
	arcs := Arcs(oid)
	if len(arcs) < 2 || slices.Min(arcs) < 0 {
		return nil, fmt.Errorf("%q is not an object identifier", oid)
	}
	arcs[1] += 40 * arcs[0]
	octets := make([]byte, 0, 32)
	for _, arc := range arcs[1:] {
		for shift := (bits.Len(uint(arc)) - 1) / 7 * 7; shift > 0; shift -= 7 {
			octets = append(octets, byte(arc>>shift)|0x80)
		}
		octets = append(octets, byte(arc)&0x7F)
	}
	return element(byte(gosnmp.ObjectIdentifier), octets), nil
}

// Arcs splits an object identifier.
func Arcs(oid string) []int {
	arcs := make([]int, 0, 20)
	for part := range strings.SplitSeq(strings.TrimPrefix(oid, "."), ".") {
		n, _ := strconv.Atoi(part)
		arcs = append(arcs, n)
	}
	return arcs
}

var objectArcs = func() map[string][]int {
	arcs := map[string][]int{}
	for _, o := range mib.Objects {
		arcs[o.Name] = Arcs(o.OID())
	}
	return arcs
}()

// Compare orders a key against an identifier.
func Compare(k mib.Key, arcs []int) int {
	own := append(append(make([]int, 0, 20), objectArcs[k.Object]...), k.Row)
	if k.Column > 0 {
		own = append(own, k.Column)
	}
	return slices.Compare(own, arcs)
}

// Within reports whether an identifier lies at or below an object.
func Within(object string, arcs []int) bool {
	prefix := objectArcs[object]
	return len(arcs) >= len(prefix) && slices.Equal(arcs[:len(prefix)], prefix)
}

// OID returns the identifier of a key, with gosnmp's leading dot.
func OID(k mib.Key) string {
	oid := mib.Find(k.Object).OID() + "." + strconv.Itoa(k.Row)
	if k.Column > 0 {
		oid += "." + strconv.Itoa(k.Column)
	}
	return oid
}

// Absent reports whether a binding is one of v2c's ways to say "no such thing".
func Absent(v gosnmp.SnmpPDU) bool {
	return v.Type == gosnmp.NoSuchObject || v.Type == gosnmp.NoSuchInstance || v.Type == gosnmp.EndOfMibView
}

func number(v gosnmp.SnmpPDU) (int64, bool) {
	switch v.Type {
	case gosnmp.Integer, gosnmp.Counter32, gosnmp.Gauge32, gosnmp.TimeTicks, gosnmp.Uinteger32:
		return gosnmp.ToBigInt(v.Value).Int64(), true
	default:
		return 0, false
	}
}

const nullPointer = ".0.0"

// Binding puts a value in its object's syntax.
func Binding(k mib.Key, v mib.Value) gosnmp.SnmpPDU {
	b := gosnmp.SnmpPDU{Name: OID(k), Type: gosnmp.Integer, Value: v.Number}
	switch mib.Find(k.Object).Syntax {
	case mib.Integer:
	case mib.Counter:
		b.Type = gosnmp.Counter32
	case mib.PhaseList, mib.Text:
		b.Type, b.Value = gosnmp.OctetString, []byte(v.Octets)
	case mib.Pointer:
		b.Type, b.Value = gosnmp.ObjectIdentifier, nullPointer
		if v.Octets != "" {
			b.Value = v.Octets
		} else if v.Number > 0 {
			b.Value = OID(mib.At(mib.ActionNumber, int(v.Number)))
		}
	}
	return b
}

// Value is the inverse of Binding. Any numeric type will do for a number, as editions differ.
func Value(k mib.Key, b gosnmp.SnmpPDU) (mib.Value, bool) {
	switch mib.Find(k.Object).Syntax {
	case mib.PhaseList, mib.Text:
		octets, ok := b.Value.([]byte)
		return mib.Value{Octets: string(octets)}, ok && b.Type == gosnmp.OctetString
	case mib.Pointer:
		oid, _ := b.Value.(string)
		return pointer(oid), b.Type == gosnmp.ObjectIdentifier || b.Type == gosnmp.Null
	default:
		n, ok := number(b)
		return mib.Int(n), ok
	}
}

func pointer(oid string) mib.Value {
	if strings.Trim(oid, ".0") == "" {
		return mib.Value{}
	}
	arcs := Arcs(oid)
	if action := arcs[len(arcs)-1]; action > 0 && oid == OID(mib.At(mib.ActionNumber, action)) {
		return mib.Int(action)
	}
	return mib.Value{Octets: oid}
}
