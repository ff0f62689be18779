package firststudy

import (
	"math"
	"slices"

	"retime/internal/field/counts"
	"retime/timing"
)

// Volumes in veh/h. Those for turn lanes are the HCM 2000's advice, in chapter 10.
const (
	leftLaneFrom    = 100
	doubleLeftsFrom = 300
	rightLaneFrom   = 300
	// laneVolume is what a lane of 1800 veh/h carries with a third of the cycle.
	laneVolume = 600
	mostLanes  = 5
)

// junction is what is guessed of one.
type junction struct {
	id         string
	count      *counts.Junction
	shape      *timing.Junction
	approaches []*approach
	// volumes has one entry for each period.
	volumes     []map[timing.MovementID]float64
	pedestrians int // in the busiest of the periods' hours
	stages      []*stage
	crossings   []crossing
}

type approach struct {
	timing.Approach
	opposite *approach
	groups   []*group
	// protected says that the left turn meets a warrant for an arrow.
	protected bool
	// lead is the stage of that arrow, and main the one for all of the approach.
	lead, main *stage
}

type group struct {
	turns []timing.Turn
	lanes int
}

func guessJunction(id string, count *counts.Junction, hours [][]counts.Hour) *junction {
	j := &junction{id: id, count: count, shape: count.Shape()}
	for _, days := range hours {
		volumes := map[timing.MovementID]float64{}
		for m, volume := range count.Volumes(days) {
			if movement, known := count.Movements[m].ID(); known {
				volumes[movement] += volume
			}
		}
		j.volumes = append(j.volumes, volumes)
		for _, h := range days {
			pedestrians, _ := h.Others()
			j.pedestrians = max(j.pedestrians, pedestrians)
		}
	}
	j.dropWrongWays()
	for _, a := range j.shape.Approaches {
		j.approaches = append(j.approaches, &approach{Approach: a})
	}
	for _, a := range j.approaches {
		a.opposite = j.approach(a.Bound.Opposite())
	}
	for _, a := range j.approaches {
		a.protected = j.warrantsArrow(a)
		j.guessLanes(a)
	}
	j.guessStages()
	j.guessCrossings()
	return j
}

func (j *junction) approach(bound timing.Compass) *approach {
	for _, a := range j.approaches {
		if a.Bound == bound {
			return a
		}
	}
	return nil
}

// dropWrongWays takes an approach with next to no traffic for the exit of a one-way street.
// The study then warns of any vehicles that it leaves out.
func (j *junction) dropWrongWays() {
	const fewVehicles, smallShare = 5, 0.004
	used := slices.DeleteFunc(slices.Clone(j.shape.Approaches), func(a timing.Approach) bool {
		return !slices.ContainsFunc(j.volumes, func(volumes map[timing.MovementID]float64) bool {
			total := 0.0
			for _, other := range j.shape.Approaches {
				total += sum(volumes, other.Bound, anyTurn)
			}
			return sum(volumes, a.Bound, anyTurn) > min(fewVehicles, smallShare*total)
		})
	})
	if len(used) > 0 {
		j.shape.Approaches = used
	}
}

func anyTurn(timing.Turn) bool   { return true }
func notLeft(t timing.Turn) bool { return !t.Leftward() }
func through(t timing.Turn) bool { return t == timing.Through }

func sum(volumes map[timing.MovementID]float64, bound timing.Compass, of func(timing.Turn) bool) (total float64) {
	for turn := timing.UTurn; turn <= timing.SharpRight; turn++ {
		if of(turn) {
			total += volumes[timing.MovementID{Bound: bound, Turn: turn}]
		}
	}
	return total
}

// busiest returns the most that some turns of an approach carry together in a period.
func (j *junction) busiest(a *approach, of func(timing.Turn) bool) (most float64) {
	for _, volumes := range j.volumes {
		most = max(most, sum(volumes, a.Bound, of))
	}
	return most
}

// turns lists some of an approach's turns. U-turns go with the left turn, if it has one.
func (a *approach) turns(of func(timing.Turn) bool) (turns []timing.Turn) {
	for _, m := range a.Movements {
		if of(m.Turn) && (m.Turn != timing.UTurn || a.Movement(timing.Left) == nil) {
			turns = append(turns, m.Turn)
		}
	}
	return turns
}

func (a *approach) opposed() bool { return a.opposite != nil && len(a.opposite.turns(notLeft)) > 0 }

func lanesFor(volume float64) int { return min(max(int(math.Ceil(volume/laneVolume)), 1), mostLanes) }

// warrantsArrow follows the HCM 2010's quick estimation method (chapter 31): 240 left turns
// an hour, or a product of them and the opposing volume that depends on the opposing lanes.
func (j *junction) warrantsArrow(a *approach) bool {
	const heavyLeft = 240
	if !a.opposed() {
		return false
	}
	products := []float64{50_000, 90_000, 110_000}
	limit := products[min(lanesFor(j.busiest(a.opposite, through)), len(products))-1]
	return slices.ContainsFunc(j.volumes, func(volumes map[timing.MovementID]float64) bool {
		left := sum(volumes, a.Bound, timing.Turn.Leftward)
		return left >= heavyLeft || left*sum(volumes, a.opposite.Bound, notLeft) > limit
	})
}

func (j *junction) guessLanes(a *approach) {
	left := j.busiest(a, timing.Turn.Leftward)
	right := j.busiest(a, timing.Turn.Rightward)
	ownLeft := a.protected || left >= leftLaneFrom
	ownRight := right >= rightLaneFrom
	if a.Movement(timing.Through) == nil { // the stem of a T: one lane, or lanes for each side
		ownLeft = a.protected || j.busiest(a, anyTurn) > laneVolume/2
		ownRight = ownLeft
	}
	add := func(of func(timing.Turn) bool, lanes int) {
		if turns := a.turns(of); len(turns) > 0 {
			a.groups = append(a.groups, &group{turns, lanes})
		}
	}
	if ownLeft && left > doubleLeftsFrom {
		add(timing.Turn.Leftward, max(2, lanesFor(left)))
	} else if ownLeft {
		add(timing.Turn.Leftward, 1)
	}
	shared := func(t timing.Turn) bool { return through(t) || t.Leftward() && !ownLeft || t.Rightward() && !ownRight }
	add(shared, lanesFor(j.busiest(a, shared)))
	if ownRight {
		add(timing.Turn.Rightward, lanesFor(right))
	}
}
