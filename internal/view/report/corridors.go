package report

import (
	"cmp"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"retime/coordination"
	"retime/internal/capacity/street"
	"retime/internal/job/whatif"
	"retime/internal/rule/term"
	"retime/internal/view"
	"retime/internal/view/diagram"
	"retime/timing"
)

type corridorSection struct {
	Anchor, Title string
	Figures       *view.Table
	Diagrams      []template.HTML
	Grades        []titled
}

// corridorBefore finds a corridor under the present timing, if that times the same stop lines.
func (p *part) corridorBefore(c whatif.Corridor) (whatif.Corridor, bool) {
	was := p.earlier[c.ID]
	if was == nil || len(was.Bands.Outbound.Path) != len(c.Bands.Outbound.Path) || len(was.Bands.Inbound.Path) != len(c.Bands.Inbound.Path) {
		return whatif.Corridor{}, false
	}
	return was.Corridor, true
}

func (p *part) describeCorridors() {
	all := diagram.Corridors(p.Scenario, p.Outcome)
	p.earlier = map[string]*diagram.Corridor{}
	if p.Before != nil {
		for _, c := range diagram.Corridors(p.Before.Scenario, p.Before.Outcome) {
			p.earlier[c.ID] = c
		}
	}
	for _, c := range all {
		p.corridorTitles = append(p.corridorTitles, c.Title())
	}
	anchors := map[string]string{}
	for i, c := range heaviest(all, p.allowed(len(all), mostCorridors), func(c *diagram.Corridor) float64 {
		return float64(len(c.Junctions))
	}) {
		anchors[c.ID] = fmt.Sprintf("%s-c%d", p.Anchor, i+1)
		p.Corridors = append(p.Corridors, p.corridorSection(c, anchors[c.ID]))
	}
	if len(p.Corridors) < len(all) {
		p.Caveats = append(p.Caveats,
			p.Sprintf("Only the %d longest of %d corridors are drawn. Choose others with --only, or all with --verbose.",
				len(p.Corridors), len(all)))
	}
	if len(all) > 1 {
		p.listCorridors(all, anchors)
	}
}

func (p *part) listCorridors(all []*diagram.Corridor, anchors map[string]string) {
	p.CorridorList = view.NewTable(
		view.TextColumn("Corridor"),
		view.NumberColumn("Junctions", ""),
		view.NumberColumn("Cycle", "s"),
		view.NumberColumn("Band out", "s"),
		view.NumberColumn("Change", "s"),
		view.NumberColumn("Band in", "s"),
		view.NumberColumn("Change", "s"),
		view.NumberColumn("Trip out", "s"),
		view.NumberColumn("Change", "s"),
		view.NumberColumn("Trip in", "s"),
		view.NumberColumn("Change", "s"),
	)
	for _, c := range all {
		was, known := p.corridorBefore(c.Corridor)
		pair := func(trip whatif.Trip, before, after timing.Seconds, decimals int, gain float64) []view.Cell {
			return when(trip.Time > 0, p.number(float64(after), decimals),
				when(known, p.change(float64(before), float64(after), decimals, gain))[0])
		}
		cycle := p.time(c.Bands.Cycle)
		if c.Bands.Cycle == 0 {
			cycle = text(p.Label("mixed"))
		}
		p.CorridorList.CellRow(slices.Concat([]view.Cell{{Text: text(c.Title()).Text, Link: anchors[c.ID]},
			p.number(float64(len(c.Junctions)), 0), cycle},
			pair(c.Outbound, was.Bands.Outbound.Width, c.Bands.Outbound.Width, 1, higher),
			pair(c.Inbound, was.Bands.Inbound.Width, c.Bands.Inbound.Width, 1, higher),
			pair(c.Outbound, was.Outbound.Time, c.Outbound.Time, 0, lower),
			pair(c.Inbound, was.Inbound.Time, c.Inbound.Time, 0, lower))...)
		p.listStretches(was, c.Corridor)
	}
}

func (p *part) listStretches(before, after whatif.Corridor) {
	for _, s := range whatif.MatchStretches(before, after) {
		was, is := s.Under[0], s.Under[1]
		if is == nil {
			continue
		}
		known := was != nil
		was = cmp.Or(was, is)
		pair := func(before, after coordination.Band) []view.Cell {
			return when(after.Path != nil, p.number(float64(after.Width), 1),
				when(known, p.change(float64(before.Width), float64(after.Width), 1, higher))[0])
		}
		name := text(p.Sprintf("· %s", p.Phrase(view.StretchName(s.Stretch))))
		p.CorridorList.CellRow(slices.Concat([]view.Cell{name, p.number(float64(len(s.Junctions)), 0), p.time(is.Cycle)},
			pair(was.Outbound, is.Outbound), pair(was.Inbound, is.Inbound))...)
	}
}

func (p *part) corridorSection(c *diagram.Corridor, anchor string) corridorSection {
	was, known := p.corridorBefore(c.Corridor)
	figures := p.newComparison(p.Label("Present timing"), p.timingName(), known)
	figures.addCorridor(was, c.Corridor)
	s := corridorSection{Anchor: anchor, Title: c.Title(), Figures: figures.Table, Grades: p.streetGrades(c.ID)}
	options := diagram.Options{Notation: p.Input.Notation, Caption: p.PeriodName + " · " + p.timingName(),
		Controllers: p.Controllers, Marked: p.LeftOut, Mark: p.Label("Left out of the plan."), Runs: p.Drives.On(c.ID, p.ID)}
	s.Diagrams = append(s.Diagrams, p.figure(c.TimeSpace(options), c.ID, "bands"))
	if c.HasTraffic() {
		s.Diagrams = append(s.Diagrams, p.figure(c.Traffic(options), c.ID, "platoons"))
	}
	if earlier := p.earlier[c.ID]; earlier != nil {
		options.Caption = p.PeriodName + " · " + p.Label("Present timing")
		options.Marked = nil
		s.Diagrams = append(s.Diagrams, p.figure(earlier.TimeSpace(options), c.ID, "before"))
	}
	return s
}

// way is one direction of a corridor, graded. Where its grades before are not known, was equals is.
type way struct {
	was, is *street.Facility
	known   bool
}

func (p *part) ways(corridor string) (ways [2]way) {
	facilities := func(graded *street.Assessment) [2]*street.Facility {
		for _, c := range graded.Corridors {
			if c.ID == corridor {
				return [2]*street.Facility{c.Outbound, c.Inbound}
			}
		}
		return [2]*street.Facility{}
	}
	var earlier [2]*street.Facility
	if p.Before != nil {
		earlier = facilities(p.Before.Graded)
	}
	for direction, is := range facilities(p.Graded) {
		ways[direction] = way{is, is, false}
		// A link that only one of the timings covers would make the two speeds unlike.
		if was := earlier[direction]; is != nil && was != nil && was.Length == is.Length && len(was.Segments) == len(is.Segments) {
			ways[direction] = way{was, is, true}
		}
	}
	return ways
}

// streetGrades tabulates the urban-street method, for each direction and link by link.
func (p *part) streetGrades(corridor string) []titled {
	t := view.NewTable(
		view.TextColumn("Link"),
		view.NumberColumn("Length", p.LengthName),
		view.NumberColumn("Running", "s"),
		view.NumberColumn("Delay", "s"),
		view.NumberColumn("Speed before", p.SpeedName),
		view.NumberColumn("Speed", p.SpeedName),
		view.NumberColumn("v/c", ""),
		view.GradeColumn("LOS before"),
		view.GradeColumn("LOS"),
		view.GradeColumn("Walking"),
		view.GradeColumn("Bicycle"),
		view.GradeColumn("Bus"),
	)
	var note string
	for direction, w := range p.ways(corridor) {
		if w.is == nil {
			continue
		}
		name := [2]string{p.Label("Outbound"), p.Label("Inbound")}[direction]
		t.StyledRow("total", p.streetCells(text(name), &w.was.Measures, &w.is.Measures, w.is.Modes, w.known)...)
		for i, s := range w.is.Segments {
			link := p.id(s.From + " → " + s.To)
			if s.Highway != nil {
				link.Text += " †"
				note = "† " + p.Label("A highway link, graded by its density. It counts toward the street's speed, but toward its grade only if there is no urban link.")
			}
			t.CellRow(p.streetCells(link, &w.was.Segments[i].Measures, &s.Measures, s.Modes, w.known)...)
		}
	}
	if t.Len() == 0 {
		return nil
	}
	edition := "HCM " + strings.TrimPrefix(string(p.Graded.Edition), "hcm")
	title := p.Sprintf("Urban street (%s)", edition)
	if model := p.Graded.RunningTime; model != "hcm" {
		title = p.Sprintf("Urban street (%s, %s running times)", edition, term.Word(model))
	}
	return []titled{{title, t, note}}
}

func (p *part) streetCells(name view.Cell, was, is *street.Measures, modes street.Modes, known bool) []view.Cell {
	before := when(known, p.speed(was.Speed), grade(was.LOS))
	cells := []view.Cell{name, p.length(is.Length), p.number(float64(is.RunningTime), 1), p.number(float64(is.Delay), 1),
		before[0], p.speed(is.Speed), p.saturation(is.VC), before[1], grade(is.LOS)}
	scores := []*street.Score{nil, modes.Cycling, modes.Transit}
	if modes.Walking != nil {
		scores[0] = &modes.Walking.Score
	}
	for _, score := range scores {
		var los view.Cell
		if score != nil {
			los = grade(score.LOS)
		}
		cells = append(cells, los)
	}
	return cells
}

// describeFacilities tabulates the junctions without signals and the highway links.
func (p *part) describeFacilities() {
	signs := view.NewTable(
		view.TextColumn("Junction"),
		view.TextColumn("Name"),
		view.TextColumn("Control"),
		view.TextColumn("Lane"),
		view.NumberColumn("Flow", "/h"),
		view.NumberColumn("Capacity", "/h"),
		view.NumberColumn("v/c", ""),
		view.NumberColumn("Delay", "s/veh"),
		view.NumberColumn("Queue 95%", "veh"),
		view.GradeColumn("LOS"),
	)
	for _, r := range p.Graded.Priority {
		signs.StyledRow("total", p.id(r.ID), text(r.Name), text(p.Phrase(view.ControlName(r))), text(p.Label("All")),
			p.number(r.Flow, 0), view.Cell{}, view.Cell{}, p.number(r.Delay, 1), view.Cell{}, grade(r.LOS))
		for _, l := range r.Lanes {
			signs.CellRow(view.Cell{}, view.Cell{}, view.Cell{}, text(p.ShortTraffic(l.Approach+" "+l.Turns)), p.number(l.Flow, 0),
				p.number(l.Capacity, 0), p.saturation(l.VC), p.number(l.Delay, 1), p.number(l.Queue95, 1), grade(l.LOS))
		}
	}
	links := view.NewTable(
		view.TextColumn("From"),
		view.TextColumn("To"),
		view.NumberColumn("Length", "km"),
		view.NumberColumn("Free flow", "km/h"),
		view.NumberColumn("Flow", "pc/h/ln"),
		view.NumberColumn("Capacity", "pc/h/ln"),
		view.NumberColumn("v/c", ""),
		view.NumberColumn("Speed", "km/h"),
		view.NumberColumn("Density", "pc/km/ln"),
		view.GradeColumn("LOS"),
	)
	for _, l := range p.Graded.Highways {
		links.CellRow(p.id(l.From), p.id(l.To), p.number(float64(l.Length)/1000, 1), p.number(l.FreeFlow, 1),
			p.number(l.Flow, 0), p.number(l.Capacity, 0),
			p.saturation(l.VC), p.optional(l.Speed, 1), p.optional(l.Density, 1), grade(l.LOS))
	}
	p.Facilities = slices.DeleteFunc([]titled{{p.Label("Junctions without signals"), signs, ""},
		{p.Label("Highway links"), links, ""}},
		func(t titled) bool { return t.Table.Len() == 0 })
}
