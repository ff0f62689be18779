package inventory

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"

	"retime/controller/internal/mib"
	"retime/timing"
)

// inventoryJSON is the stored form, which every later release must read. An object's entry is its
// value, a list by row, or a list by row of lists by column. A value that is not told is null.
type inventoryJSON struct {
	Atomic   bool           `json:"atomic"`
	Declared string         `json:"declared_offset_reference"`
	Lacks    []string       `json:"lacks"`
	Values   map[string]any `json:"values"`
}

// MarshalJSON writes a line for each object, so that two files can be compared by eye.
func (v *Inventory) MarshalJSON() ([]byte, error) {
	lacks, err := json.Marshal(v.lacking())
	if err != nil {
		return nil, err
	}
	out := fmt.Appendf(nil, "{\n  \"atomic\": %t,\n  \"lacks\": %s,\n", v.Atomic, lacks)
	if v.declared != nil {
		out = fmt.Appendf(out, "  \"declared_offset_reference\": %q,\n", v.declared.String())
	}
	entries := v.entries()
	var lines [][]byte
	for _, o := range mib.Objects {
		if entries[o.Name] == nil {
			continue
		}
		entry, err := json.Marshal(entries[o.Name])
		if err != nil {
			return nil, err
		}
		lines = append(lines, fmt.Appendf(nil, "    %q: %s", o.Name, entry))
	}
	return fmt.Appendf(out, "  \"values\": {\n%s\n  }\n}", bytes.Join(lines, []byte(",\n"))), nil
}

func (v *Inventory) entries() map[string]any {
	entries := map[string]any{}
	for k := range v.Values {
		entries[k.Object] = put(entries[k.Object], cellOf(k, v.value(k)), k.Row, k.Column)
	}
	return entries
}

// cellOf gives a value as a number, a text or a list of phases.
func cellOf(k mib.Key, value *mib.Value) any {
	switch syntax := mib.Find(k.Object).Syntax; {
	case value == nil:
		return nil
	case syntax == mib.PhaseList:
		return append([]int{}, value.Phases()...)
	case syntax == mib.Text, value.Octets != "":
		return value.Octets
	default:
		return value.Number
	}
}

// put sets a cell in nested lists, which grow as needed.
func put(entry, cell any, index ...int) any {
	if len(index) == 0 || index[0] == 0 {
		return cell
	}
	list, _ := entry.([]any)
	list = append(list, make([]any, max(index[0]-len(list), 0))...)
	list[index[0]-1] = put(list[index[0]-1], cell, index[1:]...)
	return list
}

// UnmarshalJSON reads what MarshalJSON writes, and works out the meaning again.
func (v *Inventory) UnmarshalJSON(data []byte) error {
	var stored inventoryJSON
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&stored); err != nil {
		return err
	}
	db := mib.Database{}
	for _, name := range slices.Sorted(maps.Keys(stored.Values)) {
		if mib.Find(name) == nil {
			return timing.Problem("%q is not an object that this release knows", name)
		}
		if err := take(db, mib.At(name), stored.Values[name]); err != nil {
			return err
		}
	}
	if mib.Size(db, mib.MaxPhases) == 0 {
		return timing.Problem("it has no phase or pattern table: is it a signal controller?")
	}
	var declared *timing.OffsetReference
	for _, reference := range timing.OffsetReferences() {
		if reference.String() == stored.Declared {
			declared = &reference
		}
	}
	if declared == nil && stored.Declared != "" {
		return timing.Problem("%q is not an offset reference", stored.Declared)
	}
	*v = *New(db, stored.Lacks, stored.Atomic, declared)
	return nil
}

// take stores an entry, or the part of it that the key's indexes so far lead to.
func take(db mib.Database, k mib.Key, entry any) error {
	if entry == nil {
		return nil
	}
	wrong := func() error { return timing.Problem("the value of %s has the wrong form", k.String()) }
	if k.Valid() {
		value, ok := cellValue(mib.Find(k.Object).Syntax, entry)
		if !ok {
			return wrong()
		}
		db[k] = value
		return nil
	}
	list, ok := entry.([]any)
	if !ok {
		return wrong()
	}
	for i, inner := range list {
		next := mib.At(k.Object, i+1)
		if k.Row > 0 {
			next = mib.At(k.Object, k.Row, i+1)
		}
		if err := take(db, next, inner); err != nil {
			return err
		}
	}
	return nil
}

// cellValue takes any number that SNMP can carry: a real controller may exceed the standard's range.
func cellValue(syntax mib.Syntax, cell any) (mib.Value, bool) {
	switch cell := cell.(type) {
	case string:
		return mib.Value{Octets: cell}, syntax == mib.Text || syntax == mib.Pointer
	case float64:
		whole := cell == math.Trunc(cell) && cell >= math.MinInt32 && cell <= math.MaxUint32
		return mib.Value{Number: int64(cell)}, whole && syntax != mib.Text && syntax != mib.PhaseList
	case []any:
		var phases []int
		for _, item := range cell {
			phase, ok := cellValue(mib.Integer, item)
			if !ok || phase.Number < 1 || phase.Number > math.MaxUint8 {
				return mib.Value{}, false
			}
			phases = append(phases, int(phase.Number))
		}
		return mib.List(phases...), syntax == mib.PhaseList
	}
	return mib.Value{}, false
}
