package counts

import (
	"cmp"
	"slices"

	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/timing"
	"retime/timing/saturation"
)

// stream is a movement as the pages name it, before bear turns are placed.
type stream struct {
	approach string
	kind     columnKind
}

// entry is a stream in one interval.
type entry struct {
	stream
	slot
}

func (c pageColumn) counted() bool {
	return c.kind != unknownKind && c.kind < totalKind && (c.leg == nil && !c.kind.isTurn() || c.leg != nil && !c.leg.ignored)
}

// turns calls visit with each count of a turn on a page.
func (p *page) turns(visit func(at entry, row pageRow, value *int32)) {
	for _, row := range p.rows {
		for i, c := range p.columns {
			if c.kind.isTurn() && c.counted() && row.values[i] != absent {
				visit(entry{stream{c.leg.approach, c.kind}, slot{row.start, p.step}}, row, &row.values[i])
			}
		}
	}
}

func (p *page) traffic(only *leg) (total int) {
	for i, c := range p.columns {
		if c.kind.isTurn() && c.counted() && (only == nil || c.leg == only) {
			total += p.sum(i)
		}
	}
	return total
}

// addJunction adds the pages of one junction to its tally, each vehicle once.
func (r *reader) addJunction(t *tally, pages []*page) error {
	motor := slices.DeleteFunc(slices.Clone(pages), func(p *page) bool { return !p.group.motor() })
	t.name = cmp.Or(t.name, pages[0].name())
	r.nameLegs(t, motor)
	if err := r.settleGroups(motor); err != nil {
		return err
	}
	r.findShortClasses(t, motor)
	turns := r.placeTurns(t, motor)
	r.takeOutParts(t, motor, pages)
	classified := slices.ContainsFunc(motor, func(p *page) bool { return !p.group.all && p.group.key != motor[0].group.key })
	for _, p := range pages {
		all := r.pageSeries(p, turns, classified)
		from := &block{sheet: p.sheet}
		for _, row := range p.rows {
			if err := t.add(r, from, slot{row.start, p.step}, record{line: row.line, series: all, values: row.values}); err != nil {
				return err
			}
		}
	}
	return nil
}

// nameLegs names each approach by its direction. One that has none, or shares it with
// another that has traffic, keeps its label until the user places it.
func (r *reader) nameLegs(t *tally, pages []*page) {
	type place struct {
		bound timing.Compass
		nth   int // among a page's legs with that direction
	}
	places, busy, sharing := map[*leg]place{}, map[place]*leg{}, map[timing.Compass]int{}
	for _, p := range pages {
		count := map[timing.Compass]int{}
		for _, l := range p.legs {
			at := place{l.bound, count[l.bound]}
			places[l], count[l.bound] = at, at.nth+1
			if busy[at] == nil && p.traffic(l) > 0 {
				busy[at], sharing[l.bound] = l, sharing[l.bound]+1
			}
		}
	}
	if t.streets == nil {
		t.streets = map[string]string{}
	}
	for _, p := range pages {
		for _, l := range p.legs {
			switch first := busy[places[l]]; {
			case l.ignored:
				continue
			case first == nil && (l.bound == 0 || sharing[l.bound] > 0 || places[l].nth > 0):
				l.ignored = true
				continue
			case l.bound != 0 && sharing[l.bound] <= 1:
				l.approach = l.bound.Bound()
			default:
				l.approach = first.label
				r.warn(rule.UnknownMovement, t.id, timing.Say("the approach %q has no direction of its own, and is counted under that name; "+
					"give its direction of travel, as in --read-as \"%s=northeastbound\"", l.approach, l.label))
			}
			if t.streets[l.approach] == "" && l.street != "" {
				t.streets[l.approach] = l.street
			}
		}
	}
}

// settleGroups decides what a page holds where its name leaves that open. Alone, or as the
// sum of the others, it is all the traffic. Otherwise the user has to say.
func (r *reader) settleGroups(pages []*page) error {
	busy := slices.DeleteFunc(slices.Clone(pages), func(p *page) bool { return p.traffic(nil) == 0 })
	for _, p := range pages {
		g := &p.group
		others := slices.DeleteFunc(slices.Clone(busy), func(other *page) bool { return other == p })
		switch {
		case g.unknown && !slices.Contains(busy, p):
			p.rows = nil
		case len(others) == 0 && (g.unknown || g.key == "unshifted cars"):
			r.assume(timing.Say("%s: %q is taken for all the motor vehicles", p.sheet.File, g.name))
			*g = userGroup{name: g.name, all: true}
		case (g.unknown || len(g.classes) > 1) && len(others) > 1 && p.sums(others):
			*g = userGroup{name: g.name, all: true}
		case g.unknown:
			return table.NeedsOption(p.sheet.Errorf(p.rows[0].line, "%q is not a known class; say what it is with --read-as \"%s=MEANING\": "+
				"car, truck, bus, bikes, peds, total or ignore", g.name, g.name))
		}
	}
	return nil
}

func addPages(pages []*page) map[entry]int32 {
	sums := map[entry]int32{}
	for _, p := range pages {
		p.turns(func(at entry, _ pageRow, value *int32) { sums[at] += *value })
	}
	return sums
}

func (p *page) sums(others []*page) bool {
	sums, equal := addPages(slices.DeleteFunc(others, func(other *page) bool { return other.group.all })), true
	p.turns(func(at entry, _ pageRow, value *int32) { equal = equal && sums[at] == *value })
	return equal
}

// findShortClasses warns of a class that was not counted for as long as the others.
func (r *reader) findShortClasses(t *tally, pages []*page) {
	all, own := map[slot]bool{}, map[string]map[slot]bool{}
	pages = slices.DeleteFunc(slices.Clone(pages), func(p *page) bool { return p.group.all || p.traffic(nil) == 0 })
	for _, p := range pages {
		if own[p.group.key] == nil {
			own[p.group.key] = map[slot]bool{}
		}
		for _, row := range p.rows {
			all[slot{row.start, p.step}], own[p.group.key][slot{row.start, p.step}] = true, true
		}
	}
	for _, p := range pages {
		if missing := len(all) - len(own[p.group.key]); missing > 0 {
			r.warn(rule.CountGap, t.id, timing.Say("%q lacks %d intervals that other classes have, so those hours are too low", p.group.name, missing))
		}
	}
}

// placeTurns names each stream's turn. The signal model has two turns to a side, so beside
// a bear turn the plain one becomes the sharp one; with all three, two are added up.
func (r *reader) placeTurns(t *tally, pages []*page) map[stream]string {
	usual := map[columnKind]string{
		uTurnKind: "U", hardLeftKind: "L2", leftKind: "L", bearLeftKind: "L", throughKind: "T",
		bearRightKind: "R", rightKind: "R", onRedKind: "R", hardRightKind: "R2",
	}
	turns, busy := map[stream]string{}, map[stream]bool{}
	var approaches []string
	for _, p := range pages {
		for i, c := range p.columns {
			if c.kind.isTurn() && c.counted() {
				s := stream{c.leg.approach, c.kind}
				turns[s], busy[s] = usual[c.kind], busy[s] || p.sum(i) > 0
				approaches = append(approaches, s.approach)
			}
		}
	}
	for _, approach := range slices.Compact(slices.Sorted(slices.Values(approaches))) {
		for _, side := range [][3]columnKind{{bearLeftKind, leftKind, hardLeftKind}, {bearRightKind, rightKind, hardRightKind}} {
			bear, plain, hard := stream{approach, side[0]}, stream{approach, side[1]}, stream{approach, side[2]}
			name := Movement{approach, usual[plain.kind]}.String()
			switch {
			case !busy[bear] || !busy[plain]:
			case busy[hard]:
				r.assume(timing.Say("junction %s: %s is the bear turn and the plain turn together", t.id, term.Traffic(name)))
			default:
				turns[plain] = usual[hard.kind]
				r.assume(timing.Say("junction %s: %s is the bear turn, and %s the plain turn beside it; in a study, give their legs under exits", t.id, term.Traffic(name), term.Traffic(Movement{approach, turns[plain]}.String())))
			}
		}
		turns[stream{approach, onRedKind}] = cmp.Or(turns[stream{approach, rightKind}], "R")
	}
	return turns
}

// breadth orders groups so that each comes after its parts.
func (g userGroup) breadth() int {
	if g.all {
		return len(ByClass{}) + 1
	}
	return len(g.classes)
}

func (g userGroup) includes(part userGroup) bool {
	return part.breadth() < g.breadth() &&
		(g.all || !slices.ContainsFunc(part.classes, func(c saturation.Class) bool { return !slices.Contains(g.classes, c) }))
}

// takeOutParts leaves on a page such as "Cars & Trucks" only what no other page has.
func (r *reader) takeOutParts(t *tally, motor, pages []*page) {
	motor = slices.Clone(motor)
	slices.SortStableFunc(motor, func(a, b *page) int { return a.group.breadth() - b.group.breadth() })
	named := map[*page]userGroup{}
	for _, p := range motor {
		named[p] = p.group
	}
	for _, p := range motor {
		parts := slices.DeleteFunc(slices.Clone(motor), func(part *page) bool { return !named[p].includes(named[part]) || len(part.rows) == 0 })
		if len(parts) == 0 {
			continue
		}
		rest := slices.Clone(p.group.classes)
		if p.group.all {
			rest = []saturation.Class{saturation.Car, saturation.HeavyTruck}
		}
		rest = slices.DeleteFunc(rest, func(c saturation.Class) bool {
			return slices.ContainsFunc(parts, func(part *page) bool {
				return slices.Contains(named[part].classes, c) || p.group.all && c != saturation.Car && !slices.Equal(named[part].classes, []saturation.Class{saturation.Car})
			})
		})
		r.subtract(t, p, addPages(parts), cyclistTurns(pages), len(rest) == 0)
		if len(rest) > 0 {
			p.group.all, p.group.classes = false, rest
		}
	}
}

// cyclistTurns adds up the bicycles on the road, which Miovision's totals take in.
func cyclistTurns(pages []*page) map[entry]int32 {
	pages = slices.DeleteFunc(slices.Clone(pages), func(p *page) bool { return p.group.motor() || !p.group.cyclists })
	for _, p := range pages {
		for _, l := range p.legs {
			l.approach = l.bound.Bound()
		}
	}
	return addPages(pages)
}

// subtract takes its parts from a page. If they are all there, the page only checks them.
func (r *reader) subtract(t *tally, p *page, parts, cyclists map[entry]int32, complete bool) {
	counted, withCyclists := map[slot]bool{}, p.group.all
	for at := range parts {
		counted[at.slot] = true
	}
	p.turns(func(at entry, _ pageRow, value *int32) {
		withCyclists = withCyclists && *value == parts[at]+cyclists[at]
	})
	p.turns(func(at entry, row pageRow, value *int32) {
		sum, found := parts[at]
		if !counted[at.slot] || !found && !complete {
			return
		}
		if !withCyclists && (*value < sum || complete && *value != sum) && r.first("parts\n"+p.sheet.String()) {
			r.warn(rule.TotalMismatch, t.id, timing.Say("%s:%d: the classes of %s add up to %d and its total is %d; the classes are used, here and wherever else they differ",
				p.sheet.String(), row.line, term.Traffic(at.approach), int(sum), int(*value)))
		}
		if *value = max(*value-sum, 0); complete || withCyclists {
			*value = absent
		}
	})
	if complete {
		r.assume(timing.Say("%s: %q is the sum of other sheets, and only checks them", p.sheet.File, p.group.name))
	}
}

// pageSeries says where each column of a page goes. It is nil for one that is not counted.
func (r *reader) pageSeries(p *page, turns map[stream]string, classified bool) []*series {
	g := p.group
	all := make([]*series, len(p.columns))
	hasCrosswalk := slices.ContainsFunc(p.columns, func(c pageColumn) bool { return c.kind == walkersKind })
	if g.motor() && g.cyclists && !hasCrosswalk {
		r.warn(rule.UnlikelyCount, "", timing.Say("%s: the bicycles in %q cannot be told from its motor vehicles, and are counted with them", p.sheet.File, g.name))
	}
	for i, c := range p.columns {
		if !c.counted() {
			continue
		}
		s := &series{user: g.userOf(c.kind, hasCrosswalk), name: g.key + "\n" + string(rune('a'+c.kind)), heading: g.name}
		if all[i] = s; s.user != vehicles {
			s.name += joined(c.heading)
			if c.leg != nil {
				s.Approach = cmp.Or(c.leg.bound.Bound(), c.leg.label)
			}
			continue
		}
		s.Movement = Movement{c.leg.approach, turns[stream{c.leg.approach, c.kind}]}
		mixed := len(g.classes) > 1 && g.classes[0] == saturation.Car && g.classes[len(g.classes)-1] > saturation.Motorcycle
		if len(g.classes) > 0 && (classified || !mixed) {
			s.class = new(mainClass(g.classes))
		}
	}
	if g.key == "trucks" {
		r.assume(timing.Say("trucks of no stated size count as heavy trucks"))
	}
	return all
}

// userOf says who is in a column. A count board has one spare key to a leg, and every sheet
// heads it alike: under "Bikes Peds" its U-turns are walkers, and under "Trucks Bikes" its
// walkers are cyclists.
func (g userGroup) userOf(kind columnKind, hasCrosswalk bool) user {
	switch {
	case kind.isTurn() && g.motor():
		return vehicles
	case kind == cyclistsKind, g.cyclists && !g.walkers && (kind != walkersKind || g.motor() || g.key == "bicycles crosswalk"):
		return bicycles
	case kind.isTurn() && g.cyclists && (kind != uTurnKind || hasCrosswalk):
		return bicycles
	}
	return pedestrians
}
