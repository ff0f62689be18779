package draft

import (
	"cmp"
	"slices"
	"strconv"

	"retime/internal/format/table"
	"retime/internal/study"
	"retime/timing"
)

// Shape is a template of a junction.
type Shape string

// The main street of a T runs through, and a one-way pair is two one-way streets that cross.
const (
	Crossroads Shape = "crossroads"
	Tee        Shape = "t"
	OneWayPair Shape = "one-way"
	OneWayMain Shape = "one-way main" // crossed by a two-way street
)

// Template describes a new junction.
type Template struct {
	Shape    Shape
	DualRing bool
	// Main and Side name the streets.
	Main, Side string
	// Heading is the main street's outbound direction.
	Heading timing.Compass
	// FromLeft says on which side of that the stem of a T lies, or the traffic of a one-way street comes from.
	FromLeft bool
}

// The usual NEMA numbers of a street's phases, outbound and back.
type nema struct{ through, left string }

var (
	mainPhases = [2]nema{{"2", "5"}, {"6", "1"}}
	sidePhases = [2]nema{{"8", "3"}, {"4", "7"}} // from the right, and from the left
)

// A template's speeds and distances, in km/h and metres or in mph and feet. They are marked as guesses.
type usualSizes struct{ mainSpeed, sideSpeed, acrossSide, acrossMain, bay, lane float64 }

var usual = map[study.Units]usualSizes{
	study.Metric: {50, 40, 20, 26, 40, 3.5},
	study.US:     {35, 25, 65, 85, 130, 12},
}

var bare timing.Junction

// turned is the direction of travel after a turn, at a square junction.
func turned(bound timing.Compass, turn timing.Turn) timing.Compass {
	return bare.Exit(timing.MovementID{Bound: bound, Turn: turn})
}

// AddJunction adds one with no traffic, and returns its place in the list.
func AddJunction(doc *study.Document, t Template) int {
	x := study.Intersection{Name: t.Main, Guesses: []string{"lanes", "speeds", "phases"}}
	if t.Main == "" || t.Side == "" {
		x.Name += t.Side
	} else {
		x.Name += " × " + t.Side
	}
	taken := func(id string) bool { return Junction(doc, id) != nil }
	x.ID = numbered(cmp.Or(table.Slug(t.Side), strconv.Itoa(len(doc.Intersections)+1)), taken)
	t.layOut(&x, usual[doc.Units])
	t.sequence(&x)
	doc.Intersections = append(doc.Intersections, x)
	return len(doc.Intersections) - 1
}

// street is one approach of a template.
type street struct {
	bound timing.Compass
	main  bool
	nema
}

func (t Template) streets() (entering []street, exits []timing.Compass) {
	fromRight, fromLeft := turned(t.Heading, timing.Left), turned(t.Heading, timing.Right)
	outbound, back := street{t.Heading, true, mainPhases[0]}, street{t.Heading.Opposite(), true, mainPhases[1]}
	sides := []street{{fromRight, false, sidePhases[0]}, {fromLeft, false, sidePhases[1]}}
	side := sides[0]
	if t.FromLeft {
		side = sides[1]
	}
	switch t.Shape {
	case OneWayPair:
		return []street{outbound, side}, []timing.Compass{t.Heading, side.bound}
	case OneWayMain:
		return append([]street{outbound}, sides...), []timing.Compass{t.Heading, fromLeft, fromRight}
	case Tee:
		return []street{outbound, back, side}, []timing.Compass{outbound.bound, back.bound, side.bound.Opposite()}
	}
	return append([]street{outbound, back}, sides...), []timing.Compass{outbound.bound, back.bound, fromLeft, fromRight}
}

func (t Template) layOut(x *study.Intersection, size usualSizes) {
	entering, exits := t.streets()
	for _, s := range entering {
		a := study.Approach{ID: s.bound.Bound(), Name: t.Side, Speed: size.sideSpeed, ClearDistance: size.acrossMain}
		phase, lanes := "B", 1
		if s.main {
			a.Name, a.Speed, a.ClearDistance = t.Main, size.mainSpeed, size.acrossSide
			phase, lanes = "A", 2
		}
		if t.DualRing {
			phase = s.through
		}
		var turns study.Turns
		for _, turn := range []timing.Turn{timing.Left, timing.Through, timing.Right} {
			if slices.Contains(exits, turned(s.bound, turn)) {
				turns = append(turns, turn.String())
			}
		}
		opposed := slices.ContainsFunc(entering, func(other street) bool { return other.bound == s.bound.Opposite() })
		if opposed && turns[0] == "L" {
			bay := study.Lanes{Turns: turns[:1], Count: 1, Storage: size.bay, Permitted: study.TurnPhases{All: []string{phase}}}
			if t.DualRing {
				bay.Phases, bay.Permitted = study.TurnPhases{All: []string{s.left}}, study.TurnPhases{}
			}
			a.Lanes, turns = append(a.Lanes, bay), turns[1:]
		}
		a.Lanes = append(a.Lanes, study.Lanes{Turns: turns, Count: lanes, Phases: study.TurnPhases{All: []string{phase}}})
		x.Approaches = append(x.Approaches, a)
	}
}

func (t Template) sequence(x *study.Intersection) {
	if !t.DualRing {
		x.Phases, x.Stages, x.Coordinated = []study.Phase{{ID: "A"}, {ID: "B"}}, []string{"A", "B"}, []string{"A"}
		return
	}
	var used []string
	for _, a := range x.Approaches {
		for _, lanes := range a.Lanes {
			used = append(used, lanes.Phases.All...)
		}
	}
	slices.Sort(used)
	for _, id := range used {
		x.Phases = append(x.Phases, study.Phase{ID: id})
	}
	among := func(ids ...string) []string {
		return slices.DeleteFunc(ids, func(id string) bool { return !slices.Contains(used, id) })
	}
	x.Rings = [][][]string{{among("1", "2"), among("3", "4")}, {among("5", "6"), among("7", "8")}}
	if len(slices.Concat(x.Rings[1]...)) == 0 {
		x.Rings = x.Rings[:1]
	}
	x.Coordinated = among("2", "6")
}

// Junction returns the junction of an id, or nil.
func Junction(doc *study.Document, id string) *study.Intersection {
	if i := slices.IndexFunc(doc.Intersections, func(x study.Intersection) bool { return x.ID == id }); i >= 0 {
		return &doc.Intersections[i]
	}
	return nil
}

func approach(x *study.Intersection, bound timing.Compass) *study.Approach {
	if i := slices.IndexFunc(x.Approaches, func(a study.Approach) bool { return a.ID == bound.Bound() }); i >= 0 {
		return &x.Approaches[i]
	}
	return nil
}
