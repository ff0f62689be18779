package starter

import (
	"slices"

	"retime/controller"
	"retime/internal/study"
	"retime/timing"
)

// A controller does not know its streets. Each phase gets one of the eight movements of a four-leg
// junction, such that no two which run together conflict. A movement is known by its NEMA number.

var nemaMovements = map[int]struct{ bound, turn string }{
	1: {"WB", "L"}, 2: {"EB", "T"}, 3: {"NB", "L"}, 4: {"SB", "T"},
	5: {"EB", "L"}, 6: {"WB", "T"}, 7: {"SB", "L"}, 8: {"NB", "T"},
}

// throughBeside gives each left turn the through movement of its own approach.
var throughBeside = map[int]int{1: 6, 3: 8, 5: 2, 7: 4}

// stageOrder lets successive stages take turns between the two streets.
var stageOrder = []int{2, 8, 6, 4, 5, 3, 1, 7}

// compatible holds for a movement of each ring, on the same side of the barrier.
func compatible(a, b int) bool {
	ring := func(movement int) int { return (movement - 1) / 4 }
	side := func(movement int) int { return (movement - 1) / 2 % 2 }
	return ring(a) != ring(b) && side(a) == side(b)
}

// laneGuess holds the lanes so far, by movement, and each phase's movement.
type laneGuess struct {
	rings    bool
	lanes    map[int]*study.Lanes
	movement map[int]int
	// steady holds the movements whose phase every period serves.
	steady []int
}

func guessLanes(s *signal, sequence timing.Sequence) []study.Approach {
	g := laneGuess{rings: len(sequence) > 1, lanes: map[int]*study.Lanes{}, movement: map[int]int{}}
	var omitted []controller.InventoryPhase
	for _, p := range s.Phases {
		pedestrianStage := p.Yellow != nil && *p.Yellow == 0
		switch {
		case pedestrianStage, !runs(sequence, p.Number):
		case s.timesServed(p.Number) < len(s.timed):
			omitted = append(omitted, p)
		default:
			g.placeSteady(p)
		}
	}
	for _, p := range omitted {
		g.placeOmitted(p)
	}
	return g.approaches()
}

// choices lists the movements that conflict with no phase beside p, the likeliest first.
func (g *laneGuess) choices(p controller.InventoryPhase) []int {
	choices := slices.Clone(stageOrder)
	if g.rings && slices.Contains(choices, p.Number) {
		choices = slices.Insert(choices, 0, p.Number)
	}
	return slices.DeleteFunc(choices, func(movement int) bool {
		return slices.ContainsFunc(p.Concurrent, func(other int) bool {
			return g.movement[other] != 0 && !compatible(movement, g.movement[other])
		})
	})
}

func (g *laneGuess) serve(movement, phase int) *study.Lanes {
	if g.lanes[movement] == nil {
		g.lanes[movement] = &study.Lanes{Turns: study.Turns{nemaMovements[movement].turn}, Count: 1}
	}
	lanes := g.lanes[movement]
	lanes.Phases.All = append(lanes.Phases.All, string(phaseID(phase)))
	g.movement[phase] = movement
	return lanes
}

func (g *laneGuess) placeSteady(p controller.InventoryPhase) {
	for _, movement := range g.choices(p) {
		if g.lanes[movement] == nil {
			g.serve(movement, p.Number)
			g.steady = append(g.steady, movement)
			return
		}
	}
}

// placeOmitted is for a phase that some period leaves out, whose traffic must then have another
// green: a left turn that gives way in its through's phase, or else more green for a steady movement.
func (g *laneGuess) placeOmitted(p controller.InventoryPhase) {
	choices := g.choices(p)
	for _, movement := range choices {
		if through := throughBeside[movement]; g.lanes[movement] == nil && slices.Contains(g.steady, through) {
			g.serve(movement, p.Number).Permitted.All = slices.Clone(g.lanes[through].Phases.All[:1])
			return
		}
	}
	for _, movement := range choices {
		if slices.Contains(g.steady, movement) {
			g.serve(movement, p.Number)
			return
		}
	}
}

func (g *laneGuess) approaches() []study.Approach {
	var approaches []study.Approach
	for _, left := range []int{5, 1, 3, 7} {
		approach := study.Approach{ID: nemaMovements[left].bound}
		for _, movement := range []int{left, throughBeside[left]} {
			if lanes := g.lanes[movement]; lanes != nil {
				approach.Lanes = append(approach.Lanes, *lanes)
			}
		}
		if approach.Lanes != nil {
			approaches = append(approaches, approach)
		}
	}
	if approaches == nil { // a study needs an approach, even if no phase has a yellow
		through := study.Turns{"T"}
		return []study.Approach{{ID: "EB", Lanes: []study.Lanes{{Turns: through, Count: 1, Free: through}}}}
	}
	return approaches
}
