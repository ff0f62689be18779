package merge

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"retime/internal/study"
)

type lanesVersion = version[study.Lanes]

func turnsOf(a *study.Approach) []string {
	var turns []string
	for i := range a.Lanes {
		turns = append(turns, a.Lanes[i].Turns...)
	}
	slices.Sort(turns)
	return slices.Compact(turns)
}

// layoutOf spells an approach's lanes from left to right, as "1 L, 2 TR".
func layoutOf(a *study.Approach) any {
	groups := make([]string, len(a.Lanes))
	for i := range a.Lanes {
		groups[i] = fmt.Sprint(a.Lanes[i].Count, " ", strings.Join(a.Lanes[i].Turns, ""))
	}
	return strings.Join(groups, ", ")
}

// mergeApproaches takes an approach's lanes from the first file in which they carry the most turns,
// so that a turn which is banned in one period keeps its lane.
func (m *merger) mergeApproaches(j *study.Intersection, junctions []junctionVersion) {
	ids, found := parts(junctions, func(j *study.Intersection) []study.Approach { return j.Approaches }, func(a *study.Approach) string { return a.ID })
	j.Approaches = make([]study.Approach, len(ids))
	for i, id := range ids {
		versions := bestFirst(found[id], func(a *study.Approach) int { return len(turnsOf(a)) })
		a := *found[id][0].of
		at := place{junction: j.ID, lanes: id}
		layouts, differ := compare(versions, layoutOf)
		for _, period := range lacking(junctions, versions) {
			layouts[period], differ = nil, true
		}
		if differ {
			m.differ(at, "lanes", Street, layouts, versions[0].period)
		}
		exits, differ := compare(versions, func(a *study.Approach) any { return spell(reflect.ValueOf(a.Exits)) })
		if differ {
			m.differ(at, "exits", Street, exits, versions[0].period)
		}
		mergeKeys[nothingByPeriod](m, at, &a, found[id], "lanes", "exits")
		a.Exits = versions[0].of.Exits
		a.Lanes = make([]study.Lanes, len(versions[0].of.Lanes))
		for g := range a.Lanes {
			a.Lanes[g] = m.laneGroup(j, versions, g)
		}
		j.Approaches[i] = a
	}
}

// laneGroup merges one group of the first version of an approach.
func (m *merger) laneGroup(j *study.Intersection, approaches []version[study.Approach], index int) study.Lanes {
	first := approaches[0].of
	groups := make([]lanesVersion, len(approaches))
	for i, a := range approaches {
		if layoutOf(a.of) == layoutOf(first) {
			groups[i] = lanesVersion{a.period, new(a.of.Lanes[index])}
		} else {
			groups[i] = lanesVersion{a.period, refit(first.Lanes[index], a.of)}
		}
	}
	for _, g := range groups {
		m.nameOmittedPhases(j, g, groups)
	}
	merged := *groups[0].of
	at := place{junction: j.ID, lanes: first.ID + " " + strings.Join(merged.Turns, "")}
	merged.InPeriod = mergeKeys[study.LanesInPeriod](m, at, &merged, groups)
	return merged
}

// refit gives a lane group the phasing of a period whose approach has other lanes. That
// period's saturation flows and shares are for those lanes, and do not carry over.
func refit(taken study.Lanes, own *study.Approach) *study.Lanes {
	if i := slices.IndexFunc(own.Lanes, func(g study.Lanes) bool { return slices.Equal(g.Turns, taken.Turns) }); i >= 0 {
		g := own.Lanes[i]
		g.Share = taken.Share
		if g.Count != taken.Count {
			g.Count, g.SaturationUnit = taken.Count, taken.SaturationUnit
			g.SaturationFlow, g.PermittedSaturationFlow = taken.SaturationFlow, taken.PermittedSaturationFlow
		}
		return &g
	}
	carrier := func(turn string) *study.Lanes {
		if i := slices.IndexFunc(own.Lanes, func(g study.Lanes) bool { return slices.Contains(g.Turns, turn) }); i >= 0 {
			return &own.Lanes[i]
		}
		return &taken
	}
	g := taken
	g.Free, g.OnRed = nil, nil
	for _, turn := range g.Turns {
		if slices.Contains(carrier(turn).Free, turn) {
			g.Free = append(g.Free, turn)
		}
		if slices.Contains(carrier(turn).OnRed, turn) {
			g.OnRed = append(g.OnRed, turn)
		}
	}
	g.Phases = byTurn(g.Turns, func(turn string) []string { return phasesOf(carrier(turn).Phases, turn) })
	g.Permitted = byTurn(g.Turns, func(turn string) []string { return phasesOf(carrier(turn).Permitted, turn) })
	return &g
}

func phasesOf(given study.TurnPhases, turn string) []string {
	if given.Each != nil {
		return given.Each[turn]
	}
	return given.All
}

// byTurn writes one list where the turns agree.
func byTurn(turns []string, phases func(turn string) []string) study.TurnPhases {
	first := phases(turns[0])
	if !slices.ContainsFunc(turns, func(turn string) bool { return !slices.Equal(phases(turn), first) }) {
		return study.TurnPhases{All: first}
	}
	each := map[string][]string{}
	for _, turn := range turns {
		if ids := phases(turn); len(ids) > 0 {
			each[turn] = ids
		}
	}
	return study.TurnPhases{Each: each}
}

// nameOmittedPhases has a lane group name, in one period, the phases that serve it only in others.
// That period's rings leave them out, and a study may omit only a phase whose purpose it states.
func (m *merger) nameOmittedPhases(j *study.Intersection, own lanesVersion, all []lanesVersion) {
	file := m.sources[slices.IndexFunc(m.sources, func(s *source) bool { return s.Period == own.period })]
	controller := file.junctions[cmp.Or(j.ControlledBy, j.ID)]
	if controller == nil {
		return
	}
	omitted := func(id string) bool {
		return !slices.ContainsFunc(controller.Phases, func(p study.Phase) bool { return p.ID == id })
	}
	for _, key := range []func(*study.Lanes) *study.TurnPhases{
		func(g *study.Lanes) *study.TurnPhases { return &g.Phases },
		func(g *study.Lanes) *study.TurnPhases { return &g.Permitted },
	} {
		for _, other := range all {
			if reflect.DeepEqual(key(own.of), key(other.of)) {
				continue
			}
			*key(own.of) = byTurn(own.of.Turns, func(turn string) []string {
				if slices.Contains(own.of.Free, turn) {
					return nil
				}
				return withOmitted(phasesOf(*key(own.of), turn), phasesOf(*key(other.of), turn), omitted)
			})
		}
	}
}

// withOmitted adds to a turn's phases those of another period that are omitted in its own.
func withOmitted(own, other []string, omitted func(string) bool) []string {
	if slices.Equal(slices.DeleteFunc(slices.Clone(other), omitted), own) && len(other) > 0 {
		return other
	}
	for _, id := range other {
		if omitted(id) && !slices.Contains(own, id) {
			own = append(slices.Clip(own), id)
		}
	}
	return own
}
