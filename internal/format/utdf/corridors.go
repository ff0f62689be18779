package utdf

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"retime/internal/study"
	"retime/timing"
)

// The longest links of a corridor, in feet.
const (
	// coordinatedGap takes in the one-mile grid of a western city, between signals that
	// share a cycle today.
	coordinatedGap = 5600
	// candidateGap is the half mile within which signals should be coordinated
	// (MUTCD, chapter 4D), with room for a survey's error.
	candidateGap = 2800
)

// port is one leg of a signalled junction.
type port struct {
	*junction
	leg timing.Compass
}

// street joins two signals, in one direction or both.
type street struct {
	ends   [2]port
	length float64
	name   string
	open   [2]bool // to through traffic that travels toward each end
	used   bool
}

// streets finds the streets between signals, and indexes them by both ends.
func (m *importer) streets() ([]*street, map[port]*street) {
	var all []*street
	at := map[port]*street{}
	for _, j := range m.signals {
		for _, bound := range boundOrder {
			a := j.approach(bound)
			if a == nil || a.From == "" {
				continue
			}
			id, _ := strconv.Atoi(a.From)
			from, here := m.junctions[id], port{j, bound.Opposite()}
			there, through := port{junction: from}, false
			for _, mv := range from.movements {
				if slices.Contains(a.FedBy, movementNames[movementKey(mv.MovementID)]) {
					there.leg, through = from.exit(mv), through || mv.Turn == timing.Through
				}
			}
			through = through || slices.ContainsFunc(j.movements, func(mv movement) bool { return mv.Bound == bound && mv.Turn == timing.Through })
			switch s := at[here]; {
			case s != nil && s.ends[0] == there:
				s.open[1], s.name = through, cmp.Or(s.name, a.Name)
			case s == nil && at[there] == nil && there.leg != 0:
				s = &street{ends: [2]port{here, there}, length: a.Length, name: a.Name, open: [2]bool{through, false}}
				all, at[here], at[there] = append(all, s), s, s
			}
		}
	}
	return all, at
}

// across returns the leg that a through movement joins to p's, or zero.
func (p port) across() timing.Compass {
	for _, mv := range p.movements {
		if mv.Turn != timing.Through {
			continue
		}
		if entry, exit := mv.Bound.Opposite(), p.exit(mv); entry == p.leg {
			return exit
		} else if exit == p.leg {
			return entry
		}
	}
	return 0
}

// coordinatedToday reports whether two signals hold one fixed cycle.
func coordinatedToday(a, b *controller) bool {
	fixed := func(c *controller) bool {
		return c.plan != nil && (c.control == timing.Pretimed || c.control == timing.ActuatedCoordinated)
	}
	return a == b || fixed(a) && fixed(b) && a.plan.Cycle == b.plan.Cycle
}

// findCorridors chains through movements. Today's cycle groups stay as they are: a street
// counts if its signals share a cycle, or if both are close, counted and in no group.
func (m *importer) findCorridors() []study.Corridor {
	all, at := m.streets()
	grouped := map[*controller]bool{}
	var candidates []*street
	for _, s := range all {
		a, b := m.controllers[s.ends[0].id], m.controllers[s.ends[1].id]
		feet := s.length / m.foot()
		s.used = true // until it proves to be of use
		switch {
		case a == nil || b == nil || len(a.phases) == 0 || len(b.phases) == 0 || s.open == [2]bool{}:
		case feet <= coordinatedGap && coordinatedToday(a, b):
			s.used = false
			if a != b {
				grouped[a], grouped[b] = true, true
			}
		case feet <= candidateGap && s.ends[0].Volumes != nil && s.ends[1].Volumes != nil:
			candidates = append(candidates, s)
		}
	}
	for _, s := range candidates {
		s.used = grouped[m.controllers[s.ends[0].id]] || grouped[m.controllers[s.ends[1].id]]
	}
	var corridors []study.Corridor
	for _, s := range all {
		if !s.used {
			corridors = append(corridors, chain(s, at))
		}
	}
	slices.SortStableFunc(corridors, func(a, b study.Corridor) int { return len(b.Intersections) - len(a.Intersections) })
	nameCorridors(corridors)
	return corridors
}

// chain follows a street through its signals both ways.
func chain(first *street, at map[port]*street) study.Corridor {
	first.used = true
	seen := map[*junction]bool{first.ends[0].junction: true, first.ends[1].junction: true}
	names := []string{first.name}
	var sides [2][]string
	var flows [2]int // streets open toward each side
	for side, p := range first.ends {
		if first.open[side] {
			flows[side]++
		}
		for {
			sides[side] = append(sides[side], p.ID)
			s := at[port{p.junction, p.across()}]
			if s == nil || s.used {
				break
			}
			far := 0
			if s.ends[0].junction == p.junction {
				far = 1
			}
			if p = s.ends[far]; seen[p.junction] {
				break
			}
			s.used, seen[p.junction], names = true, true, append(names, s.name)
			for toward, end := range [2]int{side, 1 - side} {
				if s.open[far^toward] {
					flows[end]++
				}
			}
		}
	}
	// Outbound is the way of a one-way street, and otherwise eastward or northward.
	end := 0
	if heading := first.ends[0].leg.Opposite(); flows[1] > flows[0] || flows[1] == flows[0] && heading > timing.SouthEast {
		end = 1
	}
	slices.Reverse(sides[1-end])
	return study.Corridor{Name: commonest(names), Intersections: append(sides[1-end], sides[end]...)}
}

// commonest chooses among the spellings of a street's name.
func commonest(names []string) string {
	counts := map[string]int{}
	best := ""
	for _, name := range names {
		if name != "" {
			if counts[name]++; counts[name] > counts[best] {
				best = name
			}
		}
	}
	return best
}

// nameCorridors makes an id of each name, such as mill-avenue, then mill-avenue-2.
func nameCorridors(corridors []study.Corridor) {
	taken, tries := map[string]bool{}, map[string]int{}
	for i := range corridors {
		words := strings.FieldsFunc(strings.ToLower(corridors[i].Name), func(r rune) bool {
			return !unicode.IsLetter(r) && !unicode.IsDigit(r)
		})
		stem := cmp.Or(fmt.Sprintf("%.40s", strings.Join(words, "-")), "corridor")
		id := stem
		for taken[id] {
			tries[stem]++
			id = stem + "-" + strconv.Itoa(tries[stem]+1)
		}
		corridors[i].ID, taken[id] = id, true
	}
}

// chosenCorridors checks the corridors that the user names.
func (m *importer) chosenCorridors(chosen [][]string) ([]study.Corridor, error) {
	corridors := make([]study.Corridor, len(chosen))
	for i, ids := range chosen {
		var names []string
		var previous *junction
		label := strings.Join(ids, ",")
		for _, id := range ids {
			number, err := strconv.Atoi(strings.TrimSpace(id))
			j := m.junctions[number]
			switch {
			case err != nil || j == nil || j.kind != typeSignal:
				return nil, timing.Problem("corridor %s: %s is not a signalled node of the file", label, excerpt(id))
			case slices.Contains(corridors[i].Intersections, j.ID):
				return nil, timing.Problem("corridor %s: node %s is listed twice", label, j.ID)
			case previous != nil:
				between := slices.Concat(j.streetsFrom(previous), previous.streetsFrom(j))
				if len(between) == 0 {
					return nil, timing.Problem("corridor %s: no street leads straight from node %s to node %s; list every signal in order", label, previous.ID, j.ID)
				}
				names = append(names, between...)
			}
			corridors[i].Intersections, previous = append(corridors[i].Intersections, j.ID), j
		}
		if len(ids) < 2 {
			return nil, timing.Problem("corridor %s: a corridor needs two signals or more", label)
		}
		corridors[i].Name = commonest(names)
	}
	nameCorridors(corridors)
	return corridors, nil
}

func (j *junction) streetsFrom(other *junction) (names []string) {
	for _, a := range j.Approaches {
		if a.From == other.ID {
			names = append(names, a.Name)
		}
	}
	return names
}
