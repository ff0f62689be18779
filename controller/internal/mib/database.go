package mib

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"

	"retime/timing"
)

// Key names one value: an object and its indexes, which count from 1. An index that
// the object does not have is zero.
type Key struct {
	Object      string
	Row, Column int
}

// At makes the key of an object at up to two indexes.
func At(object string, index ...int) Key {
	var padded [2]int
	copy(padded[:], index)
	return Key{object, padded[0], padded[1]}
}

// Rows makes the keys of some objects for each row from 1 to n.
func Rows(n int, objects ...string) []Key {
	var keys []Key
	for _, object := range objects {
		for row := 1; row <= n; row++ {
			keys = append(keys, At(object, row))
		}
	}
	return keys
}

// Columns makes the keys of some objects for each column from 1 to n of one row.
func Columns(row, n int, objects ...string) []Key {
	keys := Rows(n, objects...)
	for i, k := range keys {
		keys[i] = At(k.Object, row, k.Row)
	}
	return keys
}

// Scalars makes the keys of objects that have no index.
func Scalars(objects ...string) []Key {
	keys := make([]Key, len(objects))
	for i, object := range objects {
		keys[i] = At(object)
	}
	return keys
}

func (k Key) indexes() []any {
	switch {
	case k.Column > 0:
		return []any{k.Row, k.Column}
	case k.Row > 0:
		return []any{k.Row}
	default:
		return nil
	}
}

// String gives the key as the standard does: splitTime.2.6.
func (k Key) String() string {
	indexes := k.indexes()
	return k.Object + fmt.Sprintf(strings.Repeat(".%d", len(indexes)), indexes...)
}

// Label names the key for people.
func (k Key) Label() string { return Name(k).String() }

// MarshalText implements [encoding.TextMarshaler].
func (k Key) MarshalText() ([]byte, error) { return []byte(k.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (k *Key) UnmarshalText(text []byte) error {
	parts := strings.Split(string(text), ".")
	var index []int
	for _, part := range parts[1:] {
		n, _ := strconv.Atoi(part)
		index = append(index, n)
	}
	*k = At(parts[0], index...)
	if k.String() != string(text) || !k.Valid() {
		return timing.Problem("%q is not a controller setting", text)
	}
	return nil
}

// Valid reports whether the object is known and has just these indexes.
func (k Key) Valid() bool {
	o := Find(k.Object)
	return o != nil && k.Row >= 0 && k.Column >= 0 && (k.Row > 0) == (o.Rows != "") && (k.Column > 0) == (o.Columns != "")
}

// Value is a number in the object's own unit, or octets: one phase in each, or text.
// A day plan's action is its number; one that points elsewhere keeps its identifier in Octets.
type Value struct {
	Number int64
	Octets string
}

// Int makes a numeric value.
func Int[N ~int | ~int64](n N) Value { return Value{Number: int64(n)} }

// List makes a list of phases.
func List(phases ...int) Value {
	octets := make([]byte, len(phases))
	for i, phase := range phases {
		octets[i] = byte(phase)
	}
	return Value{Octets: string(octets)}
}

// Phases returns the value as a list of phases. Zero octets are padding.
func (v Value) Phases() []int {
	var phases []int
	for _, octet := range []byte(v.Octets) {
		if octet != 0 {
			phases = append(phases, int(octet))
		}
	}
	return phases
}

// Unpadded drops the zero octets with which some controllers fill a list of phases.
func Unpadded(k Key, v Value) Value {
	if o := Find(k.Object); o != nil && o.Syntax == PhaseList {
		v.Octets = strings.TrimRight(v.Octets, "\x00")
	}
	return v
}

// MarshalJSON writes a number, or an array of octets.
func (v Value) MarshalJSON() ([]byte, error) {
	if v.Octets == "" {
		return json.Marshal(v.Number)
	}
	octets := make([]int, len(v.Octets))
	for i := range octets {
		octets[i] = int(v.Octets[i])
	}
	return json.Marshal(octets)
}

// UnmarshalJSON reads what MarshalJSON writes.
func (v *Value) UnmarshalJSON(data []byte) error {
	*v = Value{}
	if !strings.HasPrefix(string(data), "[") {
		return json.Unmarshal(data, &v.Number)
	}
	var octets []uint8
	err := json.Unmarshal(data, &octets)
	v.Octets = string(octets)
	return err
}

// Format shows a value of this key to people.
func (k Key) Format(v Value) string { return Show(k, v).String() }

// DayBit is a weekday's bit in timeBaseScheduleDay.
func DayBit(day time.Weekday) int { return 2 << day }

// Check says why the standard does not let a value be written, or returns nil.
func (k Key) Check(v Value) error {
	o := Find(k.Object)
	switch {
	case !k.Valid() || !o.Writable():
		return timing.Problem("%s cannot be written", Name(k))
	case o.Syntax != PhaseList && (v.Number < o.Min || v.Number > o.Max):
		return timing.Problem("%s of %s is outside %s to %s", Name(k), Show(k, v), Show(k, Int(o.Min)), Show(k, Int(o.Max)))
	}
	return nil
}

// Setting is a value to be written.
type Setting struct {
	Key   Key
	Value Value
}

// Database holds what is known of a controller. An object that it lacks has no entry.
type Database map[Key]Value

// Has reports whether the controller has an object.
func (d Database) Has(object string, index ...int) bool {
	_, ok := d[At(object, index...)]
	return ok
}

// Int returns a number, or zero if it is absent.
func (d Database) Int(object string, index ...int) int { return int(d[At(object, index...)].Number) }

// Size returns the size of a table, held to what the standard allows. Like [Listed], it is
// no method, because package controller makes those of a Database public.
func Size(d Database, object string) int { return max(0, min(d.Int(object), int(Find(object).Max))) }

// Listed returns a list of phases.
func Listed(d Database, object string, index ...int) []int { return d[At(object, index...)].Phases() }
