package coordination_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"retime/configs"
	"retime/coordination"
	"retime/timing"
)

const sec = timing.Second

func newNetwork(t testing.TB, signals ...*timing.Signal) *coordination.Network {
	t.Helper()
	std, err := configs.Standard("basic")
	if err != nil {
		t.Fatal(err)
	}
	return &coordination.Network{Standard: std, Signals: signals}
}

func throughApproach(bound timing.Compass, volume timing.Flow, phase timing.PhaseID) timing.Approach {
	return timing.Approach{
		Bound: bound, Speed: 10,
		Lanes:     []timing.LaneGroup{{Count: 2, SaturationFlow: 3600, Turns: []timing.LaneTurn{{Turn: timing.Through, Protected: []timing.PhaseID{phase}}}}},
		Movements: []timing.Movement{{Turn: timing.Through, Volume: volume}},
	}
}

// withPhases gives a signal its phases, each with 3 s of yellow and 1 s of all-red, and its plan.
func withPhases(s *timing.Signal, cycle timing.Tenths, ids []timing.PhaseID, splits ...timing.Tenths) *timing.Signal {
	s.Present = &timing.Plan{Cycle: cycle, Sequence: s.Sequence.Clone()}
	for i, id := range ids {
		s.Phases = append(s.Phases, timing.Phase{ID: id, Yellow: new(3 * sec), AllRed: new(sec), MinGreen: new(5 * sec)})
		s.Present.Phases = append(s.Present.Phases, timing.PhaseTime{ID: id, Split: splits[i], Yellow: 3 * sec, AllRed: sec})
	}
	return s
}

// twoStage is a crossroads whose east-west street has the given displayed green.
func twoStage(id string, cycle, green timing.Tenths) *timing.Signal {
	return withPhases(&timing.Signal{ID: id, Sequence: timing.Stages("A", "B"), Junctions: []timing.Junction{{ID: id, Approaches: []timing.Approach{
		throughApproach(timing.East, 600, "A"), throughApproach(timing.West, 600, "A"),
		throughApproach(timing.North, 300, "B"), throughApproach(timing.South, 300, "B"),
	}}}}, cycle, []timing.PhaseID{"A", "B"}, green+4*sec, cycle-green-4*sec)
}

// dualRing is a NEMA crossroads on 90 s, with leading east and west lefts of the given splits.
func dualRing(id string, cross, eastLeft, westLeft timing.Tenths) *timing.Signal {
	const cycle = 90 * sec
	east, west := throughApproach(timing.East, 600, "2"), throughApproach(timing.West, 600, "6")
	ids := []timing.PhaseID{"2", "6", "4", "8"}
	splits := []timing.Tenths{cycle - cross - westLeft, cycle - cross - eastLeft, cross, cross}
	rings := timing.Sequence{{{"2"}, {"4"}}, {{"6"}, {"8"}}}
	addLeft := func(a *timing.Approach, phase timing.PhaseID, ring int, split timing.Tenths) {
		if split == 0 {
			return
		}
		a.Lanes = slices.Insert(a.Lanes, 0, timing.LaneGroup{Count: 1, SaturationFlow: 1800, Turns: []timing.LaneTurn{{Turn: timing.Left, Protected: []timing.PhaseID{phase}}}})
		a.Movements = slices.Insert(a.Movements, 0, timing.Movement{Turn: timing.Left, Volume: 20})
		ids, splits, rings[ring][0] = append(ids, phase), append(splits, split), slices.Insert(rings[ring][0], 0, phase)
	}
	addLeft(&east, "5", 1, eastLeft)
	addLeft(&west, "1", 0, westLeft)
	s := withPhases(&timing.Signal{ID: id, Sequence: rings, Coordinated: []timing.PhaseID{"2", "6"}, Junctions: []timing.Junction{{ID: id, Approaches: []timing.Approach{
		east, west, throughApproach(timing.North, 300, "8"), throughApproach(timing.South, 300, "4"),
	}}}}, cycle, ids, splits...)
	s.Present.Coordinated = s.Coordinated
	return s
}

func approachOf(s *timing.Signal, bound timing.Compass) *timing.Approach {
	return s.Junctions[0].Approach(bound)
}

// addStreet links signals both ways along a heading, and makes them a corridor.
func addStreet(n *coordination.Network, id string, bound timing.Compass, signals []*timing.Signal, travel ...timing.Seconds) {
	c := coordination.Corridor{ID: id}
	for i, s := range signals {
		if c.Junctions = append(c.Junctions, s.ID); i == 0 {
			continue
		}
		length := timing.Metres(10 * travel[(i-1)%len(travel)])
		out, in := approachOf(s, bound), approachOf(signals[i-1], bound.Opposite())
		out.From, out.Length, in.From, in.Length = signals[i-1].ID, length, s.ID, length
	}
	n.Corridors = append(n.Corridors, c)
}

func avenue(t testing.TB, signals []*timing.Signal, travel ...timing.Seconds) *coordination.Network {
	t.Helper()
	n := newNetwork(t, signals...)
	addStreet(n, "main", timing.East, signals, travel...)
	return n
}

func alike(count int, cycle, green timing.Tenths) []*timing.Signal {
	var signals []*timing.Signal
	for i := range count {
		signals = append(signals, twoStage(fmt.Sprint("j", i+1), cycle, green))
	}
	return signals
}

// streetGrid has a corridor along each row and, if asked, each column.
func streetGrid(t testing.TB, rows, columns int, crossing bool) *coordination.Network {
	t.Helper()
	n := newNetwork(t, alike(rows*columns, 60*sec, 26*sec)...)
	travel := []timing.Seconds{21.37, 33.11, 27.93, 14.51, 30.29, 25.03, 38.77}
	for r := range rows {
		addStreet(n, fmt.Sprint("row", r), timing.East, n.Signals[r*columns:(r+1)*columns], travel[r%3:]...)
	}
	for c := 0; c < columns && crossing; c++ {
		var column []*timing.Signal
		for r := range rows {
			column = append(column, n.Signals[r*columns+c])
		}
		addStreet(n, fmt.Sprint("column", c), timing.North, column, travel[c%4:]...)
	}
	return n
}

func setVolume(signals []*timing.Signal, bound timing.Compass, volume timing.Flow) {
	for _, s := range signals {
		approachOf(s, bound).Movement(timing.Through).Volume = volume
	}
}

// drive measures an east-west band apart from the package: it sends a car off every
// 0.01 s, and looks at the phase of the through movement at each signal.
func drive(signals []*timing.Signal, plans coordination.Plans, bound timing.Compass) float64 {
	signals = slices.Clone(signals)
	if bound == timing.West {
		slices.Reverse(signals)
	}
	var arrival, cycle float64
	var greens []func(departure float64) bool
	for i, s := range signals {
		a, plan := approachOf(s, bound), plans[s.ID]
		if i > 0 {
			arrival += float64(a.Length) / float64(a.Speed)
		}
		lanes := a.Lanes[slices.IndexFunc(a.Lanes, func(g timing.LaneGroup) bool { return g.Carries(timing.Through) })]
		k := slices.IndexFunc(plan.Phases, func(p timing.PhaseTime) bool { return p.ID == lanes.Turns[0].Protected[0] })
		phase, own := plan.Phases[k], float64(plan.Cycle)/10
		late := arrival - float64(plan.Starts()[k])/10 + own
		cycle = max(cycle, own)
		greens = append(greens, func(departure float64) bool {
			return math.Mod(departure+late, own) < float64(phase.Split-phase.Yellow-phase.AllRed)/10
		})
	}
	run, longest := 0, 0
	for car := range int(200 * cycle) {
		if run++; slices.ContainsFunc(greens, func(green func(float64) bool) bool { return !green((float64(car) + 0.5) / 100) }) {
			run = 0
		}
		longest = max(longest, run)
	}
	return float64(longest) / 100
}

func mustCoordinate(t testing.TB, n *coordination.Network, o coordination.CoordinateOptions) *coordination.Result {
	t.Helper()
	r, err := coordination.Coordinate(n, n.Present(), o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func wantBands(t *testing.T, b coordination.Bands, out, in timing.Seconds) {
	t.Helper()
	if math.Abs(float64(b.Outbound.Width-out)) > 1e-6 || math.Abs(float64(b.Inbound.Width-in)) > 1e-6 {
		t.Errorf("corridor %s has bands of %v and %v s, want %v and %v s", b.Corridor, b.Outbound.Width, b.Inbound.Width, out, in)
	}
}

func countRule(r *coordination.Result, rule string) (count int) {
	for _, f := range r.Findings {
		if f.Rule == rule {
			count++
		}
	}
	return count
}
