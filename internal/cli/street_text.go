package cli

import (
	"math"
	"slices"

	"retime/internal/capacity/street"
	"retime/timing"
)

// way is one graded direction of a corridor.
type way struct {
	corridor  string
	direction timing.Phrase
	*street.Facility
}

func directionName(i int) timing.Phrase {
	return [...]timing.Phrase{timing.Say("outbound"), timing.Say("inbound")}[i]
}

func waysOf(graded *street.Assessment) []way {
	var ways []way
	for _, c := range graded.Corridors {
		for i, f := range []*street.Facility{c.Outbound, c.Inbound} {
			if f != nil {
				ways = append(ways, way{c.ID, directionName(i), f})
			}
		}
	}
	return ways
}

func streetColumns(u displayUnits) []column {
	return []column{numberColumn("Length", u.lengthName), numberColumn("Base", u.speedName), numberColumn("Running", "s"), numberColumn("Delay", "s"),
		numberColumn("Speed", u.speedName), numberColumn("Stops", "/veh"), numberColumn("v/c", ""), numberColumn("Score", ""), textColumn("LOS")}
}

func streetCells(m *street.Measures, u displayUnits) []any {
	return []any{fixed(m.Length/u.length, 0), fixed(m.BaseFreeFlow/u.speed, 1), fixed(m.RunningTime, 1), fixed(m.Delay, 1),
		fixed(m.Speed/u.speed, 1), fixed(m.Stops, 2), fixed(m.VC, 2), fixed(m.Perception, 2), m.LOS}
}

// printStreets prints each corridor's grade in both directions, or nothing if none is graded.
func (a *app) printStreets(j *job, graded *street.Assessment) {
	ways := waysOf(graded)
	if len(ways) == 0 {
		return
	}
	a.heading("Urban street (%s, %s running times)", string(graded.Edition), graded.RunningTime)
	g := newGrid(append([]column{textColumn("Corridor"), textColumn("Direction")}, streetColumns(j.units())...)...)
	shown := worstFirst(a.console, ways, func(w way) float64 { return float64(w.Delay) })
	for _, w := range shown {
		g.row(append([]any{w.corridor, w.direction}, streetCells(&w.Measures, j.units())...)...)
	}
	a.printGrid(g)
	a.noteHiddenRows(len(ways) - len(shown))
}

// listsSegments reports whether there are few enough corridors to show link by link.
func (a *app) listsSegments(ways []way) bool { return a.verbose || len(ways) <= mostDetailed }

func (a *app) printSegments(j *job, graded *street.Assessment) {
	ways, u := waysOf(graded), j.units()
	if !a.listsSegments(ways) {
		a.gap()
		a.say("For segments, add --only CORRIDOR or --verbose.")
		return
	}
	for _, w := range ways {
		a.heading("%s, %s", w.corridor, w.direction)
		g := newGrid(slices.Concat([]column{textColumn("From"), textColumn("To")}, streetColumns(u), []column{numberColumn("On green", "%"), textColumn("Queue")})...)
		for _, s := range w.Segments {
			var queue any
			if s.Spillback {
				queue = timing.Say("spills back")
			}
			g.row(slices.Concat([]any{shorten(s.From), shorten(s.To)}, streetCells(&s.Measures, u), []any{fixed(100*s.OnGreen, 0), queue})...)
		}
		a.printGrid(g)
	}
}

func (a *app) printModes(j *job, graded *street.Assessment) {
	ways, u := waysOf(graded), j.units()
	area := u.lengthName + "²/p"
	for _, w := range ways {
		if w.Modes == (street.Modes{}) {
			continue
		}
		a.heading("%s, %s: other modes", w.corridor, w.direction)
		g := newGrid(textColumn("To"), numberColumn("Walking", "score"), textColumn("LOS"), numberColumn("Side street", "s"), numberColumn("Across", "s"),
			numberColumn("Sidewalk", area), numberColumn("Corner", area), numberColumn("Crosswalk", area),
			numberColumn("Bicycle", "score"), textColumn("LOS"), numberColumn("Bus", "score"), textColumn("LOS"))
		for _, s := range w.Segments {
			if a.listsSegments(ways) {
				g.row(modeCells(shorten(s.To), s.Modes, u, true)...)
			}
		}
		g.row(modeCells(timing.Say("all"), w.Modes, u, false)...)
		a.printGrid(g)
	}
}

func modeCells(name any, m street.Modes, u displayUnits, atSignal bool) []any {
	score := func(s *street.Score) []any {
		if s == nil {
			return []any{nil, nil}
		}
		return []any{fixed(s.Value, 2), s.LOS}
	}
	space := func(squareMetres float64) any {
		if math.IsInf(squareMetres, 1) {
			return nil
		}
		return fixed(squareMetres/float64(u.length*u.length), 1)
	}
	walking := make([]any, 7)
	if w := m.Walking; w != nil {
		walking = append(score(&w.Score), nil, nil, space(w.SidewalkSpace), space(w.CornerSpace), space(w.CrosswalkSpace))
		if atSignal {
			walking[2], walking[3] = fixed(w.Delay, 1), fixed(w.CrossingDelay, 1)
		}
	}
	return slices.Concat([]any{name}, walking, score(m.Cycling), score(m.Transit))
}

func (a *app) printReliability(trials []trialOf, trial street.Trial) {
	if len(trials) == 0 {
		return
	}
	a.heading("Travel time index over %d scenarios", trial.Scenarios)
	g := newGrid(textColumn("Corridor"), textColumn("Direction"), textColumn("Timing"), numberColumn("Mean", ""), numberColumn("Median", ""),
		numberColumn("80th", ""), numberColumn("95th", ""), numberColumn("Under 2.5", "%"))
	names := map[string]timing.Phrase{"present": timing.Say("present"), "plan": timing.Say("plan")}
	for i := range trials[0].corridors {
		for direction := range 2 {
			for _, t := range trials {
				c := t.corridors[i]
				if r := []*street.Reliability{c.Outbound, c.Inbound}[direction]; r != nil {
					g.row(c.ID, directionName(direction), names[t.timing], fixed(r.Mean, 2), fixed(r.P50, 2), fixed(r.P80, 2), fixed(r.P95, 2), fixed(100*r.Reliable, 0))
				}
			}
		}
	}
	a.printGrid(g)
}
