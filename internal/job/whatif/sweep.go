package whatif

import (
	"context"
	"errors"
	"math"

	"retime/timing"
)

// Sweep tries one kind of change at evenly spaced values.
type Sweep struct {
	Change         Change // its Value is replaced
	From, To, Step float64
	// Then, if set, retimes the scenario at each value.
	Then func(Scenario) (Scenario, error)
}

// Point is one value of a sweep. It keeps no junctions, so that a long sweep stays small.
type Point struct {
	Value float64
	Totals
	Corridors []Corridor
	// Errors counts the findings that make the plan unsafe.
	Errors int
}

const mostPoints = 1000

// Sweep measures the scenario at each value, leaving out cycles that are too short for
// the minimum times.
func (s Scenario) Sweep(ctx context.Context, sweep Sweep) ([]Point, error) {
	const noise = 1e-9
	steps := math.Floor((sweep.To-sweep.From)/sweep.Step + noise)
	if !(sweep.Step > 0 && steps >= 0 && steps < mostPoints) || math.IsInf(sweep.Step, 0) {
		return nil, timing.Problem("a sweep must run upward, in steps above zero, over at most %d values", mostPoints)
	}
	var points []Point
	var tooShort error
	for i := range int(steps) + 1 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		sweep.Change.Value = sweep.From + float64(i)*sweep.Step
		changed, err := s.Apply(sweep.Change)
		if errors.Is(err, ErrShortCycle) {
			tooShort = err
			continue
		}
		if err == nil && sweep.Then != nil {
			changed, err = sweep.Then(changed)
		}
		if err != nil {
			return nil, err
		}
		outcome := changed.Measure()
		points = append(points, Point{sweep.Change.Value, outcome.Totals, outcome.Corridors, outcome.Errors()})
	}
	if len(points) == 0 {
		return nil, tooShort
	}
	return points, nil
}

// Errors counts the findings that make the plans unsafe.
func (o *Outcome) Errors() int {
	n := 0
	for _, f := range o.Findings {
		if f.Severity == timing.Error {
			n++
		}
	}
	return n
}
