package draft

import (
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"retime/internal/study"
	"retime/timing"
)

// followEdit keeps true the keys that name a movement, a crossing or a link, and that the page has no field for.
// Otherwise an edit could leave a fault that cannot be mended there.
func followEdit(before, doc *study.Document) {
	was := map[string]*study.Intersection{}
	for i := range before.Intersections {
		was[before.Intersections[i].ID] = &before.Intersections[i]
	}
	for i := range doc.Intersections {
		x := &doc.Intersections[i]
		old := was[x.ID]
		if old == nil || len(was) < len(before.Intersections) { // with an id repeated, they cannot be told apart
			continue
		}
		followCrossings(old, x)
		followLinks(old, x)
		followLanes(old, x)
		now := movementsOf(x)
		for _, name := range movementsOf(old) {
			if !slices.Contains(now, name) {
				forgetMovement(x, name)
				forgetUpstream(doc, x.ID, name)
			}
		}
	}
	if before.HasCounts() && !doc.HasCounts() {
		for i := range doc.Periods {
			doc.Periods[i].Count, doc.Periods[i].Date = "", ""
		}
	}
}

func movementsOf(x *study.Intersection) (names []string) {
	eachTurn(x, func(m timing.MovementID, _ *study.Lanes) { names = append(names, m.String()) })
	return names
}

func followCrossings(old, x *study.Intersection) {
	for i, c := range old.Crossings {
		switch {
		case slices.ContainsFunc(x.Crossings, func(other study.Crossing) bool { return other.ID == c.ID }):
		case len(x.Crossings) == len(old.Crossings):
			renameInPairs(x, c.ID, x.Crossings[i].ID)
		default:
			renameInPairs(x, c.ID, "")
		}
	}
}

// renameInPairs drops the pairs if there is no new name.
func renameInPairs(x *study.Intersection, from, to string) {
	for _, pairs := range []*[][2]string{&x.Conflicts, &x.Compatible} {
		var kept [][2]string
		for _, pair := range *pairs {
			if at := slices.Index(pair[:], from); at >= 0 {
				pair[at] = to
			}
			if !slices.Contains(pair[:], "") {
				kept = append(kept, pair)
			}
		}
		*pairs = kept
	}
}

// followLinks forgets what described the street from another junction upstream.
func followLinks(old, x *study.Intersection) {
	for i := range x.Approaches {
		a := &x.Approaches[i]
		if slices.ContainsFunc(old.Approaches, func(was study.Approach) bool { return was.ID == a.ID && was.From != "" && was.From != a.From }) {
			a.FedBy, a.TravelTime, a.Shape = nil, 0, nil
		}
	}
}

// followLanes keeps a group's other keys from undoing an edit of it. A stated saturation flow is that of all
// its lanes, and its detectors go on calling the phases that they are told to.
func followLanes(old, x *study.Intersection) {
	for _, a := range x.Approaches {
		bound, _ := timing.ParseBound(a.ID)
		before := approach(old, bound)
		for i := 0; before != nil && len(before.Lanes) == len(a.Lanes) && i < len(a.Lanes); i++ {
			was, g := before.Lanes[i], &a.Lanes[i]
			if !reflect.DeepEqual([]any{was.Phases, was.Permitted}, []any{g.Phases, g.Permitted}) {
				g.Calls = nil
			}
			if was.Count == g.Count || g.Count == 0 {
				continue
			}
			flows := []*float64{&g.SaturationFlow, &g.PermittedSaturationFlow}
			for _, own := range g.InPeriod {
				flows = append(flows, own.SaturationFlow, own.PermittedSaturationFlow)
			}
			for _, flow := range flows {
				if flow != nil {
					*flow = math.Round(*flow * float64(g.Count) / float64(was.Count))
				}
			}
		}
	}
}

// forgetMovement leaves its volumes, which the page shows: traffic without a lane is for a person to settle.
func forgetMovement(x *study.Intersection, name string) {
	renameInPairs(x, name, "")
	byMovement := []map[string]float64{x.PeakHourFactor.Each, x.HeavyPercent.Each, x.Pedestrians.Each, x.TurnEquivalents}
	for _, own := range x.InPeriod {
		byMovement = append(byMovement, own.PeakHourFactor.Each, own.HeavyPercent.Each, own.Pedestrians.Each, own.TurnEquivalents)
	}
	for _, values := range byMovement {
		delete(values, name)
	}
	for profiles := range maps.Values(x.Profiles) {
		delete(profiles, name)
	}
	for routes := range maps.Values(x.Routes) {
		delete(routes, name)
	}
	for _, a := range x.Approaches {
		if turn, own := strings.CutPrefix(name, a.ID); own {
			delete(a.Exits, turn)
			delete(a.GivesWayTo, turn)
		}
		for turn, others := range a.GivesWayTo {
			a.GivesWayTo[turn] = without(others, name)
		}
	}
}

func forgetUpstream(doc *study.Document, from, movement string) {
	for _, x := range doc.Intersections {
		for i := range x.Approaches {
			if a := &x.Approaches[i]; a.From == from && slices.Contains(a.FedBy, movement) {
				a.FedBy = orNil(without(a.FedBy, movement))
			}
		}
		for _, byMovement := range x.Routes {
			for name, routes := range byMovement {
				byMovement[name] = slices.DeleteFunc(routes, func(r study.Route) bool { return r.From == from && r.Movement == movement })
			}
		}
	}
}
