package cli

import (
	"math"
	"slices"

	"retime/internal/capacity/street"
	"retime/internal/job"
	"retime/internal/view"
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

func streetColumns(u displayUnits) []view.Column {
	return []view.Column{view.NumberColumn("Length", u.lengthName), view.NumberColumn("Base", u.speedName), view.NumberColumn("Running", "s"), view.NumberColumn("Delay", "s"),
		view.NumberColumn("Speed", u.speedName), view.NumberColumn("Stops", "/veh"), view.NumberColumn("v/c", ""), view.NumberColumn("Score", ""), view.TextColumn("LOS")}
}

func streetCells(m *street.Measures, u displayUnits) []any {
	return []any{view.Fixed(m.Length/u.length, 0), view.Fixed(m.BaseFreeFlow/u.speed, 1), view.Fixed(m.RunningTime, 1), view.Fixed(m.Delay, 1),
		view.Fixed(m.Speed/u.speed, 1), view.Fixed(m.Stops, 2), view.Fixed(m.VC, 2), view.Fixed(m.Perception, 2), m.LOS}
}

// printStreets prints each corridor's grade in both directions, or nothing if none is graded.
func (a *app) printStreets(j *job.Job, graded *street.Assessment) {
	ways := waysOf(graded)
	if len(ways) == 0 {
		return
	}
	a.Heading("Urban street (%s, %s running times)", string(graded.Edition), graded.RunningTime)
	g := view.NewTable(append([]view.Column{view.TextColumn("Corridor"), view.TextColumn("Direction")}, streetColumns(unitsOf(j))...)...)
	shown := worstFirst(a.Console, ways, func(w way) float64 { return float64(w.Delay) })
	for _, w := range shown {
		g.Row(append([]any{w.corridor, w.direction}, streetCells(&w.Measures, unitsOf(j))...)...)
	}
	a.PrintTable(g)
	a.noteHiddenRows(len(ways) - len(shown))
}

// listsSegments reports whether there are few enough corridors to show link by link.
func (a *app) listsSegments(ways []way) bool { return a.Verbose || len(ways) <= mostDetailed }

func (a *app) printSegments(j *job.Job, graded *street.Assessment) {
	ways, u := waysOf(graded), unitsOf(j)
	if !a.listsSegments(ways) {
		a.Gap()
		a.Say("For segments, add --only CORRIDOR or --verbose.")
		return
	}
	for _, w := range ways {
		a.Heading("%s, %s", w.corridor, w.direction)
		g := view.NewTable(slices.Concat([]view.Column{view.TextColumn("From"), view.TextColumn("To")}, streetColumns(u), []view.Column{view.NumberColumn("On green", "%"), view.TextColumn("Queue")})...)
		for _, s := range w.Segments {
			var queue any
			if s.Spillback {
				queue = timing.Say("spills back")
			}
			g.Row(slices.Concat([]any{shorten(s.From), shorten(s.To)}, streetCells(&s.Measures, u), []any{view.Fixed(100*s.OnGreen, 0), queue})...)
		}
		a.PrintTable(g)
	}
}

func (a *app) printModes(j *job.Job, graded *street.Assessment) {
	ways, u := waysOf(graded), unitsOf(j)
	area := u.lengthName + "²/p"
	for _, w := range ways {
		if w.Modes == (street.Modes{}) {
			continue
		}
		a.Heading("%s, %s: other modes", w.corridor, w.direction)
		g := view.NewTable(view.TextColumn("To"), view.NumberColumn("Walking", "score"), view.TextColumn("LOS"), view.NumberColumn("Side street", "s"), view.NumberColumn("Across", "s"),
			view.NumberColumn("Sidewalk", area), view.NumberColumn("Corner", area), view.NumberColumn("Crosswalk", area),
			view.NumberColumn("Bicycle", "score"), view.TextColumn("LOS"), view.NumberColumn("Bus", "score"), view.TextColumn("LOS"))
		for _, s := range w.Segments {
			if a.listsSegments(ways) {
				g.Row(modeCells(shorten(s.To), s.Modes, u, true)...)
			}
		}
		g.Row(modeCells(timing.Say("all"), w.Modes, u, false)...)
		a.PrintTable(g)
	}
}

func modeCells(name any, m street.Modes, u displayUnits, atSignal bool) []any {
	score := func(s *street.Score) []any {
		if s == nil {
			return []any{nil, nil}
		}
		return []any{view.Fixed(s.Value, 2), s.LOS}
	}
	space := func(squareMetres float64) any {
		if math.IsInf(squareMetres, 1) {
			return nil
		}
		return view.Fixed(squareMetres/float64(u.length*u.length), 1)
	}
	walking := make([]any, 7)
	if w := m.Walking; w != nil {
		walking = append(score(&w.Score), nil, nil, space(w.SidewalkSpace), space(w.CornerSpace), space(w.CrosswalkSpace))
		if atSignal {
			walking[2], walking[3] = view.Fixed(w.Delay, 1), view.Fixed(w.CrossingDelay, 1)
		}
	}
	return slices.Concat([]any{name}, walking, score(m.Cycling), score(m.Transit))
}

func (a *app) printReliability(trials []trialOf, trial street.Trial) {
	if len(trials) == 0 {
		return
	}
	a.Heading("Travel time index over %d scenarios", trial.Scenarios)
	g := view.NewTable(view.TextColumn("Corridor"), view.TextColumn("Direction"), view.TextColumn("Timing"), view.NumberColumn("Mean", ""), view.NumberColumn("Median", ""),
		view.NumberColumn("80th", ""), view.NumberColumn("95th", ""), view.NumberColumn("Under 2.5", "%"))
	names := map[string]timing.Phrase{"present": timing.Say("present"), "plan": timing.Say("plan")}
	for i := range trials[0].corridors {
		for direction := range 2 {
			for _, t := range trials {
				c := t.corridors[i]
				if r := []*street.Reliability{c.Outbound, c.Inbound}[direction]; r != nil {
					g.Row(c.ID, directionName(direction), names[t.timing], view.Fixed(r.Mean, 2), view.Fixed(r.P50, 2), view.Fixed(r.P80, 2), view.Fixed(r.P95, 2), view.Fixed(100*r.Reliable, 0))
				}
			}
		}
	}
	a.PrintTable(g)
}
