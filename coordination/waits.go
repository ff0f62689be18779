package coordination

import (
	"cmp"
	"encoding/binary"
	"slices"
	"sync"

	"retime/timing"
)

// The conventions that concern one signal's own plan: pedestrians' waiting counts, and no lane group,
// approach or crossing is made worse than a cap. They are judged by the HCM, with random arrivals.

const (
	// capacityLimit is a little under 1, since platoons change the gaps that a turn finds.
	capacityLimit = 0.98
	// lateStart is how far into the flashing people still step off (HCM equation 19-51).
	lateStart = 4 * timing.Second
	// A plan that passes a cap is charged this many seconds for each of the signal's vehicles, and as
	// much again for each hundredth by which it passes. No saving pays for that.
	breachDelay = 30
)

// caps are the worst that a junction's traffic may get.
type caps struct {
	vc                   float64
	vehicles, pedestrian timing.Seconds // mean waits, of an approach and of a crossing
}

// crossers are the pedestrians who cross in some phases.
type crossers struct {
	phases     []timing.PhaseID
	pushButton bool
	flow       timing.Flow
}

// wait is the mean delay (C − g)² / 2C of one who arrives at random (HCM equation 19-54). Without a
// push button the signal rests in walk.
func (c crossers) wait(p *timing.Plan) timing.Seconds {
	var held, closing, walk timing.Tenths
	for _, id := range c.phases {
		t := p.Phase(id)
		if t == nil {
			continue
		}
		if len(p.Sequence) == 1 {
			held += t.Split
		} else {
			held = max(held, t.Split)
		}
		closing = max(closing, t.Flashing+t.Yellow+t.AllRed)
		walk = max(walk, t.Walk)
	}
	if !c.pushButton {
		walk = max(walk, held-closing)
	}
	red := max(p.Cycle-walk-lateStart, 0).Seconds()
	return red * red / (2 * p.Cycle.Seconds())
}

// crossersOf lists a signal's crossings, and its phases that have a walk but no crossing. Their flow is
// the most that was counted in the way of a turn that runs with them.
func crossersOf(s *timing.Signal, p *timing.Plan, assumed timing.Flow) (all []crossers) {
	named := map[timing.PhaseID]bool{}
	for _, j := range s.Junctions {
		for _, c := range j.Crossings {
			all = append(all, crossers{phases: c.Phases, pushButton: c.PushButton})
			for _, id := range c.Phases {
				named[id] = true
			}
		}
	}
	for _, t := range p.Phases {
		if phase := s.Phase(t.ID); phase != nil && t.Walk > 0 && !named[t.ID] {
			all = append(all, crossers{phases: []timing.PhaseID{t.ID}, pushButton: phase.PushButton})
		}
	}
	for i := range all {
		all[i].flow = cmp.Or(pedestriansCounted(s, all[i].phases), assumed)
	}
	return all
}

func pedestriansCounted(s *timing.Signal, phases []timing.PhaseID) (most timing.Flow) {
	runs := func(id timing.PhaseID) bool { return slices.Contains(phases, id) }
	for _, j := range s.Junctions {
		for _, a := range j.Approaches {
			for _, g := range a.Lanes {
				for _, t := range g.Turns {
					m := a.Movement(t.Turn)
					if m != nil && t.Turn.Rightward() && (slices.ContainsFunc(t.Protected, runs) || slices.ContainsFunc(t.Permitted, runs)) {
						most = max(most, m.Pedestrians)
					}
				}
			}
		}
	}
	return most
}

// worstOf returns the worst that a plan gives at each junction, and the signal's traffic.
func worstOf(s *timing.Signal, p *timing.Plan, std *timing.Standard, people []crossers) (worst []caps, total timing.Measures) {
	performance := timing.Evaluate(s, p, std, nil)
	if p.Free {
		p = performance.Mean.Plan
	}
	var pedestrian timing.Seconds
	for _, c := range people {
		pedestrian = max(pedestrian, c.wait(p))
	}
	for _, j := range performance.Junctions {
		at := caps{pedestrian: pedestrian}
		for _, g := range j.LaneGroups {
			at.vc = max(at.vc, g.VC)
		}
		for _, a := range j.Approaches {
			at.vehicles = max(at.vehicles, a.Delay)
		}
		worst = append(worst, at)
		total.Add(j.Measures)
	}
	return worst, total
}

// onSplits returns a signal as it is in a cycle in which every phase runs its split, and nobody uses the
// all-red. A phase that lives on what others leave fails just when they are busy. It is nil if that is
// no different, or if the signal runs free.
func onSplits(s *timing.Signal, free bool) *timing.Signal {
	bounded := stoppingAtRed(s)
	if free || bounded == s && s.Control == timing.Pretimed {
		return nil
	}
	pretimed := *bounded
	pretimed.Control = timing.Pretimed
	return &pretimed
}

// loads returns each lane group's v/c, or nil without a signal.
func loads(s *timing.Signal, p *timing.Plan, std *timing.Standard) (vc []float64) {
	if s == nil {
		return nil
	}
	for _, j := range timing.Evaluate(s, p, std, nil).Junctions {
		for _, g := range j.LaneGroups {
			vc = append(vc, g.VC)
		}
	}
	return vc
}

// priceWaits sets a signal's Price and Breach. Its caps are the standard's, or its junctions' worst of today
// where that is more. A margin under 1 keeps lane groups further from capacity.
func (c *constraints) priceWaits(std *timing.Standard, margin float64) {
	if c.Fixed {
		return
	}
	conventions := std.Conventions
	s := c.signal
	reference := c.Orders[0].Plan
	people := crossersOf(s, reference, conventions.Pedestrians)
	if conventions.Pedestrians > 0 && people != nil {
		c.Price = func(p *timing.Plan) (delay float64) {
			for _, crossing := range people {
				delay += float64(crossing.flow) * float64(crossing.wait(p)) / secondsPerHour
			}
			return delay
		}
	}
	if !conventions.UnderCapacity && conventions.MaxWait == 0 {
		return
	}
	if c.timed() {
		reference = s.Present
	}
	limits, traffic := worstOf(s, reference, std, people)
	for j := range limits {
		limits[j].vc = max(limits[j].vc, margin*capacityLimit)
		limits[j].vehicles = max(limits[j].vehicles, conventions.MaxWait)
		limits[j].pedestrian = max(limits[j].pedestrian, conventions.MaxWait)
	}
	pretimed := onSplits(s, reference.Free)
	splitLimits := loads(pretimed, reference, std)
	charge := breachDelay * float64(traffic.Flow) / secondsPerHour
	c.Breach = remembered(func(p *timing.Plan) float64 {
		const noise = 1e-9
		var excess float64
		worst, _ := worstOf(s, p, std, people)
		for j, limit := range limits {
			if conventions.UnderCapacity {
				excess += max(worst[j].vc/limit.vc-1, 0)
			}
			if conventions.MaxWait > 0 {
				excess += float64(max(worst[j].vehicles/limit.vehicles-1, 0) + max(worst[j].pedestrian/limit.pedestrian-1, 0))
			}
		}
		if conventions.UnderCapacity {
			for g, load := range loads(pretimed, p, std) {
				excess += max(load/max(splitLimits[g], 1)-1, 0)
			}
		}
		if excess < noise {
			return 0
		}
		return charge * (1 + 100*excess)
	})
}

// remembered asks only once for the price of each set of splits and sequence, since the searches from
// several starts meet the same ones. The plans of one signal in one mode differ in nothing else but the offset.
func remembered(price func(*timing.Plan) float64) func(*timing.Plan) float64 {
	var known sync.Map
	return func(p *timing.Plan) float64 {
		var key []byte
		for _, ring := range p.Sequence {
			for _, id := range slices.Concat(ring...) {
				key = append(append(key, id...), 0)
			}
		}
		for _, t := range p.Phases {
			for _, time := range [...]timing.Tenths{t.Split, t.Yellow, t.AllRed, t.Walk, t.Flashing, t.LPI, t.Passage, t.MinGreen, t.MaxGreen} {
				key = binary.AppendVarint(key, int64(time))
			}
		}
		value, found := known.Load(string(key))
		if !found {
			value = price(p)
			known.Store(string(key), value)
		}
		return value.(float64) //nolint:errcheck // nothing else is stored
	}
}
