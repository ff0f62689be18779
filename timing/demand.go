package timing

import (
	"cmp"
	"math"
	"slices"
)

// demand is what one lane group asks of the cycle.
type demand struct {
	stream      *Stream
	first, last PhaseID
	span        arc     // whose fixed time is the lost time
	ratio       float64 // y = F / S (taxa de ocupação)
	target      float64 // degree of saturation
	saturation  float64 // vehicles per hour of this green
	elsewhere   float64 // vehicles per hour that its other greens take
	// change is what the last trial asked of the ratio, and reversals how often that has turned round.
	change    float64
	reversals int
}

// demands reads each lane group's flow ratio under a trial plan. The plan matters only to
// turns that give way and to groups with more than one green.
func (a *analysis) demands(graph precedence) []demand {
	starts := a.plan.layOut()
	demands := make([]demand, 0, len(a.streams))
	for i := range a.streams {
		st := &a.streams[i]
		greens := a.lights(st, st.Main).Greens
		if len(greens) == 0 || greens[0].Length >= a.line.Cycle {
			continue
		}
		d := a.discharge(st)
		g, served, window := a.principalGreen(st, d)
		if served <= 0 {
			served, window.Length = float64(st.SaturationFlow), secondsPerHour
		}
		all, _ := d.perCycle()
		start, end := a.signal.losses(st.Group, g, a.std)
		need := demand{stream: st, first: g.First, last: g.Last, span: graph.span(a.plan, starts, g.First, g.Last),
			target: a.target(g), saturation: served / float64(window.Length) * secondsPerHour}
		need.span.fixed = float64(start + end + a.plan.Phase(g.First).LPI.Seconds())
		if all > served+slack {
			need.elsewhere = min(need.target*(all-served)*secondsPerHour/float64(a.cycle), float64(st.Flow))
		}
		need.ratio = (float64(st.Flow) - need.elsewhere) / need.saturation
		demands = append(demands, need)
	}
	return demands
}

// principalGreen picks the green that must take whatever the others leave, and says how many
// vehicles it can pass. For a protected-permitted left turn that is the arrow.
func (a *analysis) principalGreen(st *Stream, d discharge) (best Green, most float64, in Window) {
	lights := a.lights(st, st.Main)
	greens := lights.Greens
	if st.Group.onlyTurnsLeft() && len(lights.Protected) > 0 && len(st.Turns[st.Main].GivesWayTo) > 0 {
		greens = lights.Protected
	}
	most = -1
	for _, g := range greens {
		window, vehicles := a.signal.EffectiveGreen(st.Group, g, a.line.Cycle, a.std), 0.0
		for _, p := range d.pieces {
			if window.contains(p.middle(), a.cycle) {
				vehicles += p.vehicles()
			}
		}
		if vehicles > most+slack {
			best, most, in = g, vehicles, window
		}
	}
	return best, most, in
}

func (a *analysis) target(g Green) float64 {
	return cmp.Or(a.signal.Phase(g.First).MaxSaturation, a.signal.Phase(g.Last).MaxSaturation, a.signal.MaxSaturation, a.std.MaxSaturation)
}

// blend moves the old flow ratios part of the way to new ones, and a smaller part each
// time that one turns round, so that the trials settle (Kesten 1958). It reports whether they had settled already.
func blend(old, fresh []demand) (settled bool) {
	const enough = 0.002
	same := func(a, b demand) bool { return a.stream == b.stream && a.span == b.span }
	if !slices.EqualFunc(old, fresh, same) {
		return false
	}
	settled = true
	for i := range fresh {
		change := fresh[i].ratio - old[i].ratio
		settled = settled && math.Abs(change) < enough
		if f := &fresh[i]; math.Abs(change) > slack {
			if f.change, f.reversals = change, old[i].reversals; change*old[i].change < 0 {
				f.reversals++
			}
			weight := 1 / float64(1+f.reversals)
			f.ratio = old[i].ratio + weight*change
			f.elsewhere = old[i].elsewhere + weight*(f.elsewhere-old[i].elsewhere)
			if f.ratio > 0 {
				f.saturation = (float64(f.stream.Flow) - f.elsewhere) / f.ratio
			}
		}
	}
	return settled
}
