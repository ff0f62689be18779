package firststudy

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"retime/internal/field/counts"
	"retime/internal/study"
	"retime/timing"
)

// usual holds the guesses that depend on the units.
var usual = map[study.Units]struct {
	speed                 int
	laneWidth             float64
	speedName, lengthName string
}{
	study.Metric: {50, 3.5, "km/h", "m"},
	study.US:     {30, 12, "mph", "ft"},
}

// page is the study's text. A sheet's words go into it only through quoted, and never into a comment.
type page struct {
	bytes.Buffer
	Translator
}

func (p *page) line(format string, args ...any) { fmt.Fprintf(p, format+"\n", args...) }

// noted writes a line that ends in a comment.
func (p *page) noted(comment timing.Phrase, format string, args ...any) {
	p.line("%s %s", fmt.Sprintf(format, args...), p.Comment(comment))
}

// quoted writes any text as one YAML scalar: Go's escapes are YAML's too.
func quoted(text string) string { return strconv.Quote(strings.ToValidUTF8(text, "\ufffd")) }

func (d *draft) write() []byte {
	p := page{Translator: d.Translate}
	p.line("%s", p.Comment(timing.Say("A first study, made from a count. The volumes are measured; each GUESS is not.")))
	p.line("%s", p.Comment(timing.Say("Check a guess on the street, correct it, and take its word out of `guesses`.")))
	p.line("%s", p.Comment(timing.Say("Until then every result warns of it: yellows, all-reds and crossing times rest on these.")))
	p.line("version: 1")
	if first := d.junctions[0]; len(d.junctions) == 1 && first.name() != "" {
		p.line("name: %s", quoted(first.name()))
	}
	p.line("guesses: [%s]", strings.Join(d.guesses, ", "))
	choices := timing.Say("contran, mutcd, basic, or your agency's file")
	if slices.Contains(d.guesses, "standard") {
		choices = timing.Say("GUESS, from the sheet's language: %s", choices)
	}
	p.noted(choices, "standard: %s", quoted(d.Standard))
	p.noted(timing.Say("metric (m, km/h) or us (ft, mph); changing it converts no number below"), "units: %s", d.Units)
	if d.PCU != "" {
		p.line("pcu: %s", quoted(d.PCU))
	}
	if d.Junction == "" {
		p.noted(timing.Say("volumes, peak-hour factors and classes are read from here"), "counts: {%s}", d.countKeys())
	}
	d.writePeriods(&p)
	p.line("\nintersections:")
	for _, j := range d.junctions {
		d.writeJunction(&p, j)
	}
	if len(d.junctions) > 1 {
		p.line("%s", p.Comment(timing.Say("A count does not tell which junctions are neighbours. For a green wave, give their")))
		p.line("%s", p.Comment(timing.Say("approaches `from` and `length`, and list them in order:")))
		p.line("%s", p.Comment(timing.Say("corridors: [{id: main, intersections: [FIRST, SECOND]}]")))
	}
	return append(bytes.TrimSpace(p.Bytes()), '\n')
}

// countKeys keeps the flags with which the sheet was read.
func (d *draft) countKeys() string {
	keys := []string{"files: " + quoted(d.sheet)}
	for _, key := range [][2]string{{"dates", d.Dates}, {"approaches", d.Approaches}, {"times", d.Times}, {"decimal", d.Decimal}, {"sheet", d.Sheet}} {
		if key[1] != "" {
			keys = append(keys, key[0]+": "+quoted(key[1]))
		}
	}
	if d.Afternoon {
		keys = append(keys, "pm: true")
	}
	var meanings []string
	for _, name := range slices.Sorted(maps.Keys(d.ReadAs)) {
		meanings = append(meanings, quoted(name)+": "+quoted(d.ReadAs[name]))
	}
	if len(meanings) > 0 {
		keys = append(keys, "read_as: {"+strings.Join(meanings, ", ")+"}")
	}
	return strings.Join(keys, ", ")
}

func (d *draft) writePeriods(p *page) {
	p.noted(timing.Say("GUESS: each runs until the next starts, and is timed for the busiest hour within its `count`"), "\nperiods:")
	for _, period := range d.periods {
		var names []string
		for _, day := range period.Days {
			names = append(names, strings.ToLower(day.String()[:3]))
		}
		days := ""
		if len(names) > 0 {
			days = " days: [" + strings.Join(names, ", ") + "],"
		}
		p.line("  - {id: %s, pattern: %d,%s start: %q, count: %q}", period.ID, period.Pattern, days, counts.Clock(period.From), period.Design)
	}
}

// name is the sheet's name for the junction or, where that is only a number, its streets.
func (j *junction) name() string {
	if _, err := strconv.Atoi(j.count.ID); err != nil {
		return j.count.ID
	}
	if j.count.Name != "" {
		return j.count.Name
	}
	var streets []string
	for _, a := range j.approaches {
		if a.Name != "" && !slices.Contains(streets, a.Name) {
			streets = append(streets, a.Name)
		}
	}
	return strings.Join(streets, " & ")
}

func (d *draft) writeJunction(p *page, j *junction) {
	units := usual[study.Units(d.Units)]
	p.line("  - id: %s", quoted(j.id))
	if j.name() != "" {
		p.line("    name: %s", quoted(j.name()))
	}
	p.line("    guesses: [lanes, speeds, crossings, phases]")
	if d.Junction != "" {
		p.line("    counts: {%s, intersection: %s}", d.countKeys(), quoted(j.count.ID))
	}
	p.noted(timing.Say("by direction of travel; add `grade` and `clear_distance`, which are otherwise assumed"), "    approaches:")
	for _, a := range j.approaches {
		p.line("      - id: %s", a.Bound.Bound())
		if a.Name != "" {
			p.line("        name: %s", quoted(a.Name))
		}
		p.noted(timing.Say("GUESS: the limit, in %s", units.speedName), "        speed: %d", units.speed)
		p.noted(timing.Say("GUESS, from the volumes; left to right"), "        lanes:")
		for _, g := range a.groups {
			j.writeGroup(p, a, g)
		}
	}
	if len(j.crossings) == 0 {
		p.line("    %s", p.Comment(timing.Say("GUESS: no crossings, since the count has no pedestrians. If people cross here, add them:")))
		p.line("    %s", p.Comment(timing.Say("crossings: [{id: north, leg: N, length: LENGTH, phases: [A]}]")))
	} else {
		p.noted(timing.Say("GUESS: one on each leg, as long as its lanes and one more; measure them, in %s", units.lengthName), "    crossings:")
	}
	for _, c := range j.crossings {
		length := math.Ceil(float64(max(c.lanes, 2)+1) * units.laneWidth)
		p.line("      - {id: %s-leg, leg: %s, length: %g, phases: [%s]}", strings.ToLower(c.leg.String()), c.leg, length, c.stage.id)
	}
	if j.pedestrians > 0 {
		p.noted(timing.Say("GUESS: an hour in the way of each turn, as the %d counted spread over the crossings", j.pedestrians),
			"    pedestrians: %d", int(math.Ceil(float64(j.pedestrians)/float64(len(j.crossings)))))
	}
	j.writeStages(p)
	p.line("")
}

func (j *junction) writeStages(p *page) {
	// With more stages than this, their minimums may not fit the standard's longest cycle.
	const manyStages, longCycle, longStage = 4, 180, 45
	p.noted(timing.Say("GUESS: a stage for each street, and an arrow where the left turn's volume warrants one"), "    phases:")
	for _, s := range j.stages {
		p.noted(s.purpose, "      - {id: %s}", s.id)
	}
	p.line("    stages: %s", ids(j.stages))
	first := slices.IndexFunc(j.stages, func(s *stage) bool { return len(s.approaches) > 0 })
	p.line("    coordinated: [%s]", j.stages[first].id)
	if streets := len(j.stages) - j.leads(); len(j.stages) > manyStages || streets > 2 {
		p.noted(timing.Say("GUESS: room for so many stages"), "    cycle: {max: %d}", max(longCycle, longStage*streets))
	}
}

func (j *junction) leads() int {
	leads := map[*stage]bool{}
	for _, a := range j.approaches {
		if a.lead != nil {
			leads[a.lead] = true
		}
	}
	return len(leads)
}

func (j *junction) writeGroup(p *page, a *approach, g *group) {
	word := ""
	protected := map[timing.Turn]string{}
	permitted := map[timing.Turn]string{}
	for _, turn := range g.turns {
		word += turn.String()
		own, givingWay := j.service(a, g, turn)
		protected[turn], permitted[turn] = ids(own), ids(givingWay)
	}
	volume := j.busiest(a, func(t timing.Turn) bool {
		return slices.Contains(g.turns, t) || t == timing.UTurn && slices.Contains(g.turns, timing.Left)
	})
	p.noted(timing.Say("up to %.0f veh/h", volume), "          - {turns: %s, count: %d%s%s}", word, g.lanes,
		byTurn("phases", g.turns, protected), byTurn("permitted", g.turns, permitted))
}

// byTurn writes a key with one list if all the turns share it, and otherwise a list for each.
func byTurn(key string, turns []timing.Turn, lists map[timing.Turn]string) string {
	var each []string
	alike := true
	for _, turn := range turns {
		alike = alike && lists[turn] == lists[turns[0]]
		if lists[turn] != "" {
			each = append(each, turn.String()+": "+lists[turn])
		}
	}
	switch {
	case len(each) == 0:
		return ""
	case alike:
		return ", " + key + ": " + lists[turns[0]]
	}
	return ", " + key + ": {" + strings.Join(each, ", ") + "}"
}

// ids is empty for no stages.
func ids(stages []*stage) string {
	if len(stages) == 0 {
		return ""
	}
	names := make([]string, len(stages))
	for i, s := range stages {
		names[i] = s.id
	}
	return "[" + strings.Join(names, ", ") + "]"
}
