package draft

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"retime/internal/study"
	"retime/timing"
)

func hasPhase(x *study.Intersection, id string) bool {
	return slices.ContainsFunc(x.Phases, func(p study.Phase) bool { return p.ID == id })
}

// AddPhase adds a phase that runs last and alone, and returns its id: the wanted one if it is free, and otherwise
// the next letter, or under rings the next number after NEMA's eight.
func AddPhase(x *study.Intersection, wanted string) string {
	const firstSpare, letters = 9, 26
	id := wanted
	for n := 0; id == "" || hasPhase(x, id) || x.Rings != nil && n == 0; n++ {
		if id = strconv.Itoa(firstSpare + n); x.Rings == nil && n < letters {
			id = string(rune('A' + n))
		}
	}
	x.Phases, x.Placeholder = append(x.Phases, study.Phase{ID: id}), false
	if x.Stages != nil {
		x.Stages = append(x.Stages, id)
	}
	for i := range x.Rings {
		x.Rings[i] = append(x.Rings[i], []string{})
	}
	if len(x.Rings) > 0 {
		x.Rings[0][len(x.Rings[0])-1] = []string{id}
	}
	return id
}

// AddPedestrianStage adds a stage in which all traffic stops, unless it has one. Every crossing walks in it, and each leg that has none gets one.
func AddPedestrianStage(doc *study.Document, x *study.Intersection, name func(timing.Compass) string) {
	own := walkersOnly(doc, x)
	if len(own) == 0 {
		own = []string{AddPhase(x, "P")}
	}
	id := own[0]
	for _, leg := range Legs(x) {
		if slices.ContainsFunc(x.Crossings, func(c study.Crossing) bool { return c.Leg == leg.String() }) {
			continue
		}
		// This crossing makes the stage known as the pedestrians' own, so that no turn is made to give way.
		x.Crossings = append(x.Crossings, study.Crossing{Phases: []string{id}})
		marker := len(x.Crossings) - 1
		AddCrossing(doc, x, leg, name(leg))
		x.Crossings = slices.Delete(x.Crossings, marker, marker+1)
	}
	for i := range x.Crossings {
		x.Crossings[i].Phases = []string{id}
	}
}

// RemovePhase takes a phase out, and every mention of it. What it alone served is then served by none, which is reported.
func RemovePhase(doc *study.Document, x *study.Intersection, id string) {
	x.Phases = slices.DeleteFunc(x.Phases, func(p study.Phase) bool { return p.ID == id })
	x.Stages, x.Rings, x.Coordinated = orNil(without(x.Stages, id)), ringsWithout(x.Rings, id), orNil(without(x.Coordinated, id))
	for period, own := range x.InPeriod {
		own.Coordinated = without(own.Coordinated, id)
		x.InPeriod[period] = own
	}
	for period, t := range x.Timing {
		delete(t.Splits, id)
		t.Stages, t.Rings = orNil(without(t.Stages, id)), ringsWithout(t.Rings, id)
		x.Timing[period] = t
	}
	for _, member := range runBy(doc, x) {
		eachTurn(member, func(m timing.MovementID, g *study.Lanes) {
			eachService(g, func(phases *study.TurnPhases) {
				if ids := PhasesOf(*phases, m.Turn.String()); slices.Contains(ids, id) {
					SetPhasesOf(phases, g.Turns, m.Turn.String(), without(ids, id))
				}
			})
			g.Calls = orNil(without(g.Calls, id))
		})
		for i := range member.Crossings {
			member.Crossings[i].Phases = without(member.Crossings[i].Phases, id)
		}
	}
}

// SetCoordinated changes the coordinated phases that hold in a period.
func SetCoordinated(x *study.Intersection, period string, ids []string) {
	own := x.InPeriod[period]
	if own.Coordinated == nil {
		x.Coordinated = orNil(ids)
		return
	}
	own.Coordinated = ids
	x.InPeriod[period] = own
}

// ringsWithout also drops a barrier group that is left empty in every ring.
func ringsWithout(rings [][][]string, id string) [][][]string {
	for group := len(slices.Concat(rings[:min(1, len(rings))]...)) - 1; group >= 0; group-- {
		left := 0
		for _, ring := range rings {
			if group < len(ring) {
				ring[group] = without(ring[group], id)
				left += len(ring[group])
			}
		}
		for i := 0; i < len(rings) && left == 0; i++ {
			rings[i] = slices.Delete(rings[i], min(group, len(rings[i])), min(group+1, len(rings[i])))
		}
	}
	return rings
}

// ReadPhases reads a list such as "A, B" or "2 6". A phase is found whatever the case of its letters.
func ReadPhases(x *study.Intersection, typed string) ([]string, error) {
	names := []string{strings.TrimSpace(typed)}
	if !hasPhase(x, names[0]) {
		names = strings.FieldsFunc(typed, func(r rune) bool { return r == ',' || r == ';' || r == '+' })
	}
	ids := []string{}
	for _, name := range names {
		words := []string{strings.TrimSpace(name)}
		if !hasPhase(x, words[0]) {
			words = strings.FieldsFunc(name, unicode.IsSpace)
		}
		for _, word := range words {
			i := slices.IndexFunc(x.Phases, func(p study.Phase) bool { return p.ID == word || !hasPhase(x, word) && strings.EqualFold(p.ID, word) })
			if i < 0 {
				return nil, timing.Problem("there is no phase %s; add it under Phases first", word)
			}
			ids = append(ids, x.Phases[i].ID)
		}
	}
	return ids, nil
}

// SpellRings writes rings as "1, 2 | 3, 4 / 5, 6 | 7, 8". Stages are one ring without a barrier.
func SpellRings(stages []string, rings [][][]string) string {
	spelt := []string{}
	for _, ring := range rings {
		var groups []string
		for _, group := range ring {
			groups = append(groups, strings.Join(group, ", "))
		}
		spelt = append(spelt, strings.TrimSpace(strings.Join(groups, " | ")))
	}
	if rings == nil {
		return strings.Join(stages, ", ")
	}
	return strings.Join(spelt, " / ")
}

// ReadRings reads what [SpellRings] writes.
func ReadRings(x *study.Intersection, typed string) (stages []string, rings [][][]string, err error) {
	if !strings.ContainsAny(typed, "|/") {
		stages, err = ReadPhases(x, typed)
		return orNil(stages), nil, err
	}
	for text := range strings.SplitSeq(typed, "/") {
		var ring [][]string
		for group := range strings.SplitSeq(text, "|") {
			ids, err := ReadPhases(x, group)
			if err != nil {
				return nil, nil, err
			}
			ring = append(ring, ids)
		}
		rings = append(rings, ring)
	}
	return nil, rings, nil
}
