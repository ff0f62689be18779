package events

import (
	"math"
	"slices"
)

// Profile is a phase's traffic and green folded into one cycle, second by second from the clock's zero.
type Profile struct {
	// Arrivals are per hour, and Green is the share of cycles in which that second was green.
	Arrivals, Green []float64
	Cycles          int
}

// Fold makes the profile of some of a phase's approaches. It takes the cycles that were in step, in which
// the light was known and their detectors worked.
func (p *Phase) Fold(pattern Pattern, approaches ...*Approach) Profile {
	seconds := int(pattern.Cycle / Second)
	f := Profile{Arrivals: make([]float64, seconds), Green: make([]float64, seconds)}
	second := func(t Time) int { return int(t.OfDay() % pattern.Cycle / Second) }
	for _, cycle := range pattern.InStep {
		faulty := func(a *Approach) bool { return !allWork(a.Channels, cycle) }
		if p.Doubts.touch(cycle) || p.unended.touch(cycle) || slices.ContainsFunc(approaches, faulty) {
			continue
		}
		f.Cycles++
		for _, a := range approaches {
			for _, t := range Within(a.Arrivals, cycle) {
				f.Arrivals[second(t)]++
			}
		}
		for _, s := range p.servicesAfter(cycle.From) {
			if s.Green >= cycle.To {
				break
			}
			shown := Span{max(s.Green, cycle.From), min(s.Yellow, cycle.To)}
			for t := shown.From - shown.From%Second; t < shown.To; t += Second {
				f.Green[second(t)] += shown.overlap(Span{t, t + Second}).Seconds()
			}
		}
	}
	for i := 0; i < seconds && f.Cycles > 0; i++ {
		f.Arrivals[i] *= ratio(Hour, Time(f.Cycles)*pattern.Cycle)
		f.Green[i] /= float64(f.Cycles)
	}
	return f
}

// AddGreen adds the green of another phase that serves the same traffic.
func (f Profile) AddGreen(other Profile) {
	for i, share := range other.Green {
		f.Green[i] = min(1, f.Green[i]+share)
	}
}

// Flow is the arrivals in an hour.
func (f Profile) Flow() (flow float64) {
	for _, arrivals := range f.Arrivals {
		flow += arrivals
	}
	return flow
}

// OnGreen is the arrivals on green in an hour, were all to come so many seconds later: the sum over
// the cycle of arrivals × the probability of green.
func (f Profile) OnGreen(later int) (onGreen float64) {
	n := len(f.Green)
	for i, arrivals := range f.Arrivals {
		onGreen += arrivals * f.Green[((i+later)%n+n)%n]
	}
	return onGreen
}

// MeanGreen is in seconds a cycle, with a skipped cycle as 0.
func (f Profile) MeanGreen() (green float64) {
	for _, share := range f.Green {
		green += share
	}
	return green
}

// Link joins a signal to the next along a corridor. Onward is the traffic from it that reaches the
// next, and Back the traffic that reaches it from there. A one-way link leaves one of them zero.
type Link struct {
	Onward, Back Profile
	// Tied says that it was not measured, so that its two signals must move together.
	Tied bool
}

// Flow is the arrivals of both directions in an hour.
func (l Link) Flow() float64 { return l.Onward.Flow() + l.Back.Flow() }

// OnGreen is the arrivals on green of both directions, were the first signal to run so many seconds
// later against the next.
func (l Link) OnGreen(later int) float64 { return l.Onward.OnGreen(later) + l.Back.OnGreen(-later) }

// leastGain is the share of a link's traffic that a change must bring onto green. A smaller gain is
// within the noise of a few hours' log, and today's offset stays.
const leastGain = 0.02

// Pivot returns how many seconds later each signal of a chain should run, for the most arrivals on
// green (Link Pivot: Day and Bullock, 2011). Link j joins signals j and j + 1. Each link depends only
// on the difference of its two shifts, so the best chain is found exactly, link by link. Held signals
// stay, and if none is held the last does. bias weighs the onward traffic: 1 treats both ways alike.
func Pivot(links []Link, held []bool, cycle int, bias float64) []int {
	worth := make([]float64, cycle) // of the chain so far, by the shift of its last signal
	from := make([][]int, len(links))
	anyHeld := false
	for j, link := range links {
		if held[j] {
			anyHeld = true
			forbidMoving(worth)
		}
		gain := make([]float64, cycle)
		for later := range gain {
			gain[later] = bias*link.Onward.OnGreen(later) + link.Back.OnGreen(-later)
		}
		if link.Tied {
			forbidMoving(gain)
		}
		gain[0] += leastGain * (bias*link.Onward.Flow() + link.Back.Flow())
		worth, from[j] = extend(worth, gain, link.Onward.Flow() >= link.Back.Flow())
	}
	shifts := make([]int, len(links)+1)
	if anyHeld && !held[len(links)] {
		shifts[len(links)] = slices.Index(worth, slices.Max(worth))
	}
	for j := len(links) - 1; j >= 0; j-- {
		shifts[j] = from[j][shifts[j+1]]
	}
	return shifts
}

func forbidMoving(worth []float64) {
	for shift := 1; shift < len(worth); shift++ {
		worth[shift] = math.Inf(-1)
	}
}

// sameWorth absorbs the rounding of sums, so that a tie is one on every machine.
const sameWorth = 1e-6

// extend adds a link. For each shift of the new signal it finds the best of the one before; the
// smallest move wins a tie, and then the one that brings the heavier direction later. Neither depends
// on the end from which a corridor is listed.
func extend(worth, gain []float64, onwardHeavier bool) (extended []float64, from []int) {
	cycle := len(worth)
	extended, from = make([]float64, cycle), make([]int, cycle)
	for shift := range cycle {
		extended[shift] = math.Inf(-1)
		for tried := range cycle {
			later := (tried + 1) / 2 // each size is tried both ways
			if (tried%2 == 0) == onwardHeavier {
				later = (cycle - later) % cycle
			}
			before := (shift + later) % cycle
			if total := worth[before] + gain[later]; total > extended[shift]+sameWorth {
				extended[shift], from[shift] = total, before
			}
		}
	}
	return extended, from
}
