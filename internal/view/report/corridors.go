package report

import (
	"fmt"
	"html/template"
	"slices"
	"strings"

	"retime/internal/capacity/street"
	"retime/internal/job/whatif"
	"retime/internal/view"
	"retime/internal/view/diagram"
	"retime/timing"
)

type corridorSection struct {
	Anchor, Title string
	Figures       *Table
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
	for i, c := range heaviest(all, p.allowed(len(all), mostCorridors), func(c *diagram.Corridor) float64 { return float64(len(c.Junctions)) }) {
		anchors[c.ID] = fmt.Sprintf("%s-c%d", p.Anchor, i+1)
		p.Corridors = append(p.Corridors, p.corridorSection(c, anchors[c.ID]))
	}
	if len(p.Corridors) < len(all) {
		p.Caveats = append(p.Caveats, p.Sprintf("Only the %d longest of %d corridors are drawn. Choose others with --only, or all with --verbose.", len(p.Corridors), len(all)))
	}
	if len(all) > 1 {
		p.listCorridors(all, anchors)
	}
}

func (p *part) listCorridors(all []*diagram.Corridor, anchors map[string]string) {
	p.CorridorList = newTable(p.textColumn("Corridor"), p.numberColumn("Junctions", ""), p.numberColumn("Cycle", "s"),
		p.numberColumn("Band out", "s"), p.numberColumn("Change", "s"), p.numberColumn("Band in", "s"), p.numberColumn("Change", "s"),
		p.numberColumn("Trip out", "s"), p.numberColumn("Change", "s"), p.numberColumn("Trip in", "s"), p.numberColumn("Change", "s"))
	for _, c := range all {
		was, known := p.corridorBefore(c.Corridor)
		pair := func(trip whatif.Trip, before, after timing.Seconds, decimals int, gain float64) []cell {
			return when(trip.Time > 0, p.number(float64(after), decimals), when(known, p.change(float64(before), float64(after), decimals, gain))[0])
		}
		cycle := p.time(c.Bands.Cycle)
		if c.Bands.Cycle == 0 {
			cycle = text(p.Label("mixed"))
		}
		p.CorridorList.row(slices.Concat([]cell{{text: text(c.Title()).text, link: anchors[c.ID]}, p.number(float64(len(c.Junctions)), 0), cycle},
			pair(c.Outbound, was.Bands.Outbound.Width, c.Bands.Outbound.Width, 1, higher), pair(c.Inbound, was.Bands.Inbound.Width, c.Bands.Inbound.Width, 1, higher),
			pair(c.Outbound, was.Outbound.Time, c.Outbound.Time, 0, lower), pair(c.Inbound, was.Inbound.Time, c.Inbound.Time, 0, lower))...)
	}
}

func (p *part) corridorSection(c *diagram.Corridor, anchor string) corridorSection {
	was, known := p.corridorBefore(c.Corridor)
	figures := p.newComparison(p.Label("Present timing"), p.timingName(), known)
	figures.addCorridor(was, c.Corridor)
	s := corridorSection{Anchor: anchor, Title: c.Title(), Figures: figures.Table, Grades: p.streetGrades(c.ID)}
	options := diagram.Options{Notation: p.Input.Notation, Caption: p.ID + " · " + p.timingName(),
		Marked: p.LeftOut, Mark: p.Label("Left out of the plan.")}
	s.Diagrams = append(s.Diagrams, p.figure(c.TimeSpace(options), c.ID, "bands"))
	if c.HasTraffic() {
		s.Diagrams = append(s.Diagrams, p.figure(c.Traffic(options), c.ID, "platoons"))
	}
	if earlier := p.earlier[c.ID]; earlier != nil {
		options.Caption, options.Marked = p.ID+" · "+p.Label("Present timing"), nil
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
	t := newTable(p.textColumn("Link"), p.numberColumn("Length", p.LengthName), p.numberColumn("Running", "s"), p.numberColumn("Delay", "s"),
		p.numberColumn("Speed before", p.SpeedName), p.numberColumn("Speed", p.SpeedName), p.numberColumn("v/c", ""), p.gradeColumn("LOS before"), p.gradeColumn("LOS"),
		p.gradeColumn("Walking"), p.gradeColumn("Bicycle"), p.gradeColumn("Bus"))
	var note string
	for direction, w := range p.ways(corridor) {
		if w.is == nil {
			continue
		}
		name := [2]string{p.Label("Outbound"), p.Label("Inbound")}[direction]
		t.styledRow("total", p.streetCells(text(name), &w.was.Measures, &w.is.Measures, w.is.Modes, w.known)...)
		for i, s := range w.is.Segments {
			link := p.id(s.From + " → " + s.To)
			if s.Highway != nil {
				link.text += " †"
				note = "† " + p.Label("A highway link, graded by its density. It counts toward the street's speed, but toward its grade only if there is no urban link.")
			}
			t.row(p.streetCells(link, &w.was.Segments[i].Measures, &s.Measures, s.Modes, w.known)...)
		}
	}
	if len(t.rows) == 0 {
		return nil
	}
	edition := "HCM " + strings.TrimPrefix(string(p.Graded.Edition), "hcm")
	title := p.Sprintf("Urban street (%s)", edition)
	if model := p.Graded.RunningTime; model != "hcm" {
		title = p.Sprintf("Urban street (%s, %s running times)", edition, model)
	}
	return []titled{{title, t, note}}
}

func (p *part) streetCells(name cell, was, is *street.Measures, modes street.Modes, known bool) []cell {
	before := when(known, p.speed(was.Speed), grade(was.LOS))
	cells := []cell{name, p.length(is.Length), p.number(float64(is.RunningTime), 1), p.number(float64(is.Delay), 1),
		before[0], p.speed(is.Speed), p.saturation(is.VC), before[1], grade(is.LOS)}
	scores := []*street.Score{nil, modes.Cycling, modes.Transit}
	if modes.Walking != nil {
		scores[0] = &modes.Walking.Score
	}
	for _, score := range scores {
		if cells = append(cells, cell{}); score != nil {
			cells[len(cells)-1] = grade(score.LOS)
		}
	}
	return cells
}

// describeFacilities tabulates the junctions without signals and the highway links.
func (p *part) describeFacilities() {
	signs := newTable(p.textColumn("Junction"), p.textColumn("Name"), p.textColumn("Control"), p.textColumn("Lane"), p.numberColumn("Flow", "/h"), p.numberColumn("Capacity", "/h"),
		p.numberColumn("v/c", ""), p.numberColumn("Delay", "s/veh"), p.numberColumn("Queue 95%", "veh"), p.gradeColumn("LOS"))
	for _, r := range p.Graded.Priority {
		signs.styledRow("total", p.id(r.ID), text(r.Name), text(p.Phrase(view.ControlName(r))), text(p.Label("All")), p.number(r.Flow, 0), cell{}, cell{}, p.number(r.Delay, 1), cell{}, grade(r.LOS))
		for _, l := range r.Lanes {
			signs.row(cell{}, cell{}, cell{}, text(l.Approach+" "+l.Turns), p.number(l.Flow, 0), p.number(l.Capacity, 0), p.saturation(l.VC), p.number(l.Delay, 1), p.number(l.Queue95, 1), grade(l.LOS))
		}
	}
	links := newTable(p.textColumn("From"), p.textColumn("To"), p.numberColumn("Length", "km"), p.numberColumn("Free flow", "km/h"), p.numberColumn("Flow", "pc/h/ln"),
		p.numberColumn("Capacity", "pc/h/ln"), p.numberColumn("v/c", ""), p.numberColumn("Speed", "km/h"), p.numberColumn("Density", "pc/km/ln"), p.gradeColumn("LOS"))
	for _, l := range p.Graded.Highways {
		links.row(p.id(l.From), p.id(l.To), p.number(float64(l.Length)/1000, 1), p.number(l.FreeFlow, 1), p.number(l.Flow, 0), p.number(l.Capacity, 0),
			p.saturation(l.VC), p.optional(l.Speed, 1), p.optional(l.Density, 1), grade(l.LOS))
	}
	p.Facilities = slices.DeleteFunc([]titled{{p.Label("Junctions without signals"), signs, ""}, {p.Label("Highway links"), links, ""}},
		func(t titled) bool { return len(t.Table.rows) == 0 })
}
