package counts

import (
	"slices"
	"strings"

	"retime/internal/rule"
	"retime/timing"
	"retime/timing/saturation"
)

// families are the classes that forms add up under a heading such as "Pesados", which on
// another form is a class of its own. Only the numbers tell which.
var families = [][]saturation.Class{
	{saturation.LightTruck, saturation.HeavyTruck, saturation.Minibus, saturation.Bus},
	{saturation.LightTruck, saturation.HeavyTruck},
	{saturation.HeavyTruck, saturation.Bus},
	{saturation.HeavyTruck},
	{saturation.Minibus, saturation.Bus},
	{saturation.Bus},
	{saturation.Car, saturation.Motorcycle},
	{saturation.Car},
}

// kind is one of a sheet's own classes, over all movements.
type kind struct {
	class  saturation.Class
	name   string
	series []int
	counts []int // by slot
}

// dropSubtotals leaves out each class that is the sum of others.
func (r *reader) dropSubtotals(t *tally, columns []int) {
	kinds := t.kinds(columns)
	for _, k := range slices.Clone(kinds) {
		if !slices.ContainsFunc(families, func(family []saturation.Class) bool { return k.sums(kinds, family, t.series[k.series[0]].total) }) {
			continue
		}
		r.warn(rule.SummaryCount, t.id, timing.Say("the class %q is the sum of other classes, and is left out", t.series[k.series[0]].heading))
		for _, s := range k.series {
			columns[s] = absent
		}
		kinds = slices.DeleteFunc(kinds, func(other *kind) bool { return other == k })
	}
}

func (t *tally) kinds(columns []int) (kinds []*kind) {
	const mostKinds = 40 // three times FHWA's scheme
	for i, s := range t.series {
		if s.class == nil || columns[i] == absent {
			continue
		}
		name, _, _ := strings.Cut(s.name, "\n")
		at := slices.IndexFunc(kinds, func(k *kind) bool { return k.class == *s.class && k.name == name })
		if at < 0 {
			if at, kinds = len(kinds), append(kinds, &kind{class: *s.class, name: name}); at == mostKinds {
				return nil
			}
		}
		kinds[at].series = append(kinds[at].series, i)
	}
	for _, n := range t.slots {
		for _, k := range kinds {
			count := 0
			for _, s := range k.series {
				count += int(max(n.value(s), 0))
			}
			k.counts = append(k.counts, count)
		}
	}
	return kinds
}

// sums reports whether a kind equals the other kinds of its family together. It allows for
// a few slips of addition. Only an interval with two of the others in it is evidence, and
// one is enough if the heading says total.
func (k *kind) sums(kinds []*kind, family []saturation.Class, calledTotal bool) bool {
	const enough, agreeingPerSlip = 3, 4
	if !slices.Contains(family, k.class) {
		return false
	}
	var agreeing, telling, differing int
	for slot, own := range k.counts {
		var others, parts int
		for _, other := range kinds {
			if other != k && other.counts[slot] > 0 && slices.Contains(family, other.class) {
				others, parts = others+other.counts[slot], parts+1
			}
		}
		switch {
		case own != others:
			differing++
		case parts > 1:
			agreeing, telling = agreeing+1, telling+1
		case own > 0:
			agreeing++
		}
	}
	return (telling >= enough || telling > 0 && calledTotal) && agreeing >= agreeingPerSlip*differing
}
