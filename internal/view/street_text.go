package view

import (
	"math"
	"slices"

	"retime/internal/capacity/street"
	"retime/internal/job"
	"retime/internal/rule/term"
	"retime/internal/view/diagram"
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

func streetColumns(u diagram.Notation) []Column {
	return []Column{
		NumberColumn("Length", u.LengthName),
		NumberColumn("Base", u.SpeedName),
		NumberColumn("Running", "s"),
		NumberColumn("Delay", "s"),
		NumberColumn("Speed", u.SpeedName),
		NumberColumn("Stops", "/veh"),
		NumberColumn("v/c", ""),
		NumberColumn("Score", ""),
		TextColumn("LOS"),
	}
}

func streetCells(m *street.Measures, u diagram.Notation) []any {
	return []any{Fixed(m.Length/u.Length, 0), Fixed(m.BaseFreeFlow/u.Speed, 1), Fixed(m.RunningTime, 1),
		Fixed(m.Delay, 1),
		Fixed(m.Speed/u.Speed, 1), Fixed(m.Stops, 2), Fixed(m.VC, 2), Fixed(m.Perception, 2), m.LOS}
}

// printWays prints each corridor's grade in both directions, or nothing if none is graded.
func (c *Console) printWays(j *job.Job, graded *street.Assessment) {
	ways := waysOf(graded)
	if len(ways) == 0 {
		return
	}
	c.Heading("Urban street (%s, %s running times)", term.Word(graded.Edition), term.Word(graded.RunningTime))
	u := c.Notation(j.Study.Units)
	table := NewTable(append([]Column{TextColumn("Corridor"), TextColumn("Direction")}, streetColumns(u)...)...)
	shown := worstFirst(c, ways, func(w way) float64 { return float64(w.Delay) })
	for _, w := range shown {
		table.Row(append([]any{w.corridor, w.direction}, streetCells(&w.Measures, u)...)...)
	}
	c.PrintTable(table)
	c.noteHiddenRows(len(ways) - len(shown))
}

// listsSegments reports whether there are few enough corridors to show link by link.
func (c *Console) listsSegments(ways []way) bool { return c.Verbose || len(ways) <= MostDetailed }

func (c *Console) printSegments(j *job.Job, graded *street.Assessment) {
	ways := waysOf(graded)
	u := c.Notation(j.Study.Units)
	if !c.listsSegments(ways) {
		c.Gap()
		c.Say("For segments, add --only CORRIDOR or --verbose.")
		return
	}
	for _, w := range ways {
		c.Heading("%s, %s", w.corridor, w.direction)
		table := NewTable(slices.Concat([]Column{TextColumn("From"), TextColumn("To")}, streetColumns(u),
			[]Column{NumberColumn("On green", "%"), TextColumn("Queue")})...)
		for _, s := range w.Segments {
			var queue any
			if s.Spillback {
				queue = timing.Say("spills back")
			}
			table.Row(slices.Concat([]any{shorten(s.From), shorten(s.To)}, streetCells(&s.Measures, u),
				[]any{Fixed(percent*s.OnGreen, 0), queue})...)
		}
		c.PrintTable(table)
	}
}

func (c *Console) printModes(j *job.Job, graded *street.Assessment) {
	ways := waysOf(graded)
	u := c.Notation(j.Study.Units)
	area := u.LengthName + "²/p"
	for _, w := range ways {
		if w.Modes == (street.Modes{}) {
			continue
		}
		c.Heading("%s, %s: other modes", w.corridor, w.direction)
		table := NewTable(
			TextColumn("To"),
			NumberColumn("Walking", "score"),
			TextColumn("LOS"),
			NumberColumn("Side street", "s"),
			NumberColumn("Across", "s"),
			NumberColumn("Sidewalk", area),
			NumberColumn("Corner", area),
			NumberColumn("Crosswalk", area),
			NumberColumn("Bicycle", "score"),
			TextColumn("LOS"),
			NumberColumn("Bus", "score"),
			TextColumn("LOS"),
		)
		for _, s := range w.Segments {
			if c.listsSegments(ways) {
				table.Row(modeCells(shorten(s.To), s.Modes, u, true)...)
			}
		}
		table.Row(modeCells(timing.Say("all"), w.Modes, u, false)...)
		c.PrintTable(table)
	}
}

func modeCells(name any, m street.Modes, u diagram.Notation, atSignal bool) []any {
	score := func(s *street.Score) []any {
		if s == nil {
			return []any{nil, nil}
		}
		return []any{Fixed(s.Value, 2), s.LOS}
	}
	space := func(squareMetres float64) any {
		if math.IsInf(squareMetres, 1) {
			return nil
		}
		return Fixed(squareMetres/float64(u.Length*u.Length), 1)
	}
	const walkingColumns = 7
	walking := make([]any, walkingColumns)
	if w := m.Walking; w != nil {
		var along, across any
		if atSignal {
			along = Fixed(w.Delay, 1)
			across = Fixed(w.CrossingDelay, 1)
		}
		walking = append(score(&w.Score), along, across, space(w.SidewalkSpace), space(w.CornerSpace),
			space(w.CrosswalkSpace))
	}
	return slices.Concat([]any{name}, walking, score(m.Cycling), score(m.Transit))
}
