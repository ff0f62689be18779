package inventory

import (
	"cmp"
	"slices"

	"retime/controller/internal/mib"
	"retime/timing"
)

// Difference is a setting that two inventories disagree on. A value that one lacks is nil.
type Difference struct {
	Key               mib.Key
	Old, New          any // as a file has them
	Setting, Was, Now timing.Phrase
}

// Since compares the settings and the identity with those of an earlier inventory. What changes by
// itself, such as the clock, is left out. So is an object that an earlier release did not ask for.
func (v *Inventory) Since(earlier *Inventory) []Difference {
	asked := map[string]bool{}
	for _, object := range earlier.lacking() {
		asked[object] = true
	}
	keys := map[mib.Key]bool{}
	for k := range earlier.Values {
		asked[k.Object] = true
		keys[k] = true
	}
	for k := range v.Values {
		keys[k] = true
	}
	var differences []Difference
	for k := range keys {
		o := mib.Find(k.Object)
		before, after := earlier.value(k), v.value(k)
		same := before != nil && after != nil && *before == *after
		if !same && asked[k.Object] && (o.Class == mib.Fixed || o.InDatabase()) {
			differences = append(differences, Difference{k, cellOf(k, before), cellOf(k, after), mib.Name(k), show(k, before), show(k, after)})
		}
	}
	place := map[string]int{}
	for i, o := range mib.Objects {
		place[o.Name] = i
	}
	slices.SortFunc(differences, func(a, b Difference) int {
		return cmp.Or(place[a.Key.Object]-place[b.Key.Object], a.Key.Row-b.Key.Row, a.Key.Column-b.Key.Column)
	})
	return differences
}

// value returns a value as a file keeps it: text on one line, and phases without padding.
func (v *Inventory) value(k mib.Key) *mib.Value {
	value, has := v.Values[k]
	switch syntax := mib.Find(k.Object).Syntax; {
	case !has:
		return nil
	case syntax == mib.PhaseList:
		return new(mib.List(value.Phases()...))
	case syntax == mib.Text:
		return &mib.Value{Octets: oneLine(value.Octets)}
	}
	return &value
}

func show(k mib.Key, value *mib.Value) timing.Phrase {
	switch {
	case value == nil:
		return timing.Say("not told")
	case mib.Find(k.Object).Syntax == mib.Text:
		return timing.Say(`"%s"`, value.Octets)
	}
	return mib.Show(k, *value)
}
