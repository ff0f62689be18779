// Package snmp carries controller values in SNMP v1 and v2c messages, for both the
// client and the simulator. gosnmp decodes. The encoder is our own, because gosnmp cannot
// send an INTEGER above 2³¹−1, which is what an every-day timeBaseScheduleDate is.
package snmp

import (
	"encoding/asn1"
	"errors"
	"fmt"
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

func element(tag byte, parts ...[]byte) []byte {
	content := slices.Concat(parts...)
	encoded, _ := asn1.Marshal(content) // octets always encode; only the tag differs
	encoded[0] = tag
	return encoded
}

func integer(kind gosnmp.Asn1BER, n int64) []byte {
	encoded, _ := asn1.Marshal(n)
	encoded[0] = byte(kind)
	return encoded
}

func identifier(oid string) ([]byte, error) { return asn1.Marshal(asn1.ObjectIdentifier(Arcs(oid))) }

// Arcs splits an object identifier.
func Arcs(oid string) []int {
	var arcs []int
	for part := range strings.SplitSeq(strings.TrimPrefix(oid, "."), ".") {
		n, _ := strconv.Atoi(part)
		arcs = append(arcs, n)
	}
	return arcs
}

// OID returns the identifier of a key, with gosnmp's leading dot.
func OID(k mib.Key) string {
	oid := fmt.Sprintf("%s.%s.%d", mib.Devices, mib.Find(k.Object).Arcs, k.Row)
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
