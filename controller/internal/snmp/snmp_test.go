package snmp

import (
	"bytes"
	"encoding/asn1"
	"slices"
	"testing"

	"github.com/gosnmp/gosnmp"
	"pgregory.net/rapid"

	"retime/controller/internal/mib"
)

func message(bindings ...gosnmp.SnmpPDU) *gosnmp.SnmpPacket {
	return &gosnmp.SnmpPacket{Community: "public", PDUType: gosnmp.SetRequest, RequestID: 7, Variables: bindings}
}

// net-snmp sends an every-day timeBaseScheduleDate in these octets.
func TestEveryDateIsAPositiveInteger(t *testing.T) {
	key, value := mib.At(mib.ScheduleDates, 1), mib.Value{Number: mib.AllDates}
	data, err := Encode(message(Binding(key, value)))
	if err != nil || !bytes.HasSuffix(data, []byte{0x02, 0x05, 0x00, 0xFF, 0xFF, 0xFF, 0xFE}) {
		t.Fatalf("encoded as % X, %v", data, err)
	}
}

func TestEncodingAgreesWithTheStandardLibrary(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, octets := rapid.Int64().Draw(t, "n"), make([]byte, rapid.IntRange(0, 600).Draw(t, "length"))
		key := mib.At(mib.SplitTime, rapid.IntRange(1, 70000).Draw(t, "row"), 6)
		oid, _ := identifier(OID(key))
		for i, pair := range []struct {
			got   []byte
			value any
		}{{integer(gosnmp.Integer, n), n}, {element(4, octets), octets}, {oid, asn1.ObjectIdentifier(Arcs(OID(key)))}} {
			if want, _ := asn1.Marshal(pair.value); !bytes.Equal(pair.got, want) {
				t.Fatalf("case %d: got % X, want % X", i, pair.got, want)
			}
		}
	})
}

func TestObjectsAreInTheOrderOfTheirIdentifiers(t *testing.T) {
	if !slices.IsSortedFunc(mib.Objects, func(a, b mib.Object) int { return slices.Compare(Arcs(a.OID()), Arcs(b.OID())) }) {
		t.Error("a walk would go backwards")
	}
}

func TestAnActionThatPointsElsewhereCanBeWrittenBack(t *testing.T) {
	key := mib.At(mib.EventAction, 1, 1)
	for oid, number := range map[string]int64{".0.0": 0, ".1.3.6.1.4.1.1206.4.2.1.5.3.1.1.12": 12, ".1.3.6.1.4.1.1206.3.5.12": 0} {
		value, ok := Value(key, gosnmp.SnmpPDU{Type: gosnmp.ObjectIdentifier, Value: oid})
		if !ok || value.Number != number || Binding(key, value).Value != oid {
			t.Errorf("%s became %v", oid, value)
		}
	}
}

func FuzzDecode(f *testing.F) {
	keys := []mib.Key{mib.At(mib.Cycle, 1), mib.At(mib.SequenceData, 1, 1), mib.At(mib.EventAction, 1, 1), mib.At(mib.LocalTime)}
	for _, key := range keys {
		data, _ := Encode(message(Binding(key, mib.Value{Number: 9})))
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := Decode(data)
		if err != nil {
			return
		}
		for _, b := range p.Variables {
			for _, key := range keys {
				if value, ok := Value(key, b); ok && value.Number != 0 && value.Octets != "" {
					t.Errorf("%v is both a number and octets", value)
				}
			}
		}
	})
}
