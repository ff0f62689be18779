package job

import (
	"slices"

	"retime/coordination"
	"retime/internal/study"
	"retime/timing"
)

// Pretimed is the [Choice.Control] that takes every signal as running fixed splits.
const Pretimed = "pretimed"

// asPretimed returns a copy of a study in which no signal is actuated. A study without any is returned as it is.
func asPretimed(s *study.Study) *study.Study {
	fixed := *s
	fixed.Periods = slices.Clone(s.Periods)
	changed := false
	for i, p := range s.Periods {
		if p.Network == nil {
			continue
		}
		network := *p.Network
		network.Signals = slices.Clone(network.Signals)
		for k, given := range network.Signals {
			if given.Control == timing.Pretimed {
				continue
			}
			signal := *given
			signal.Control = timing.Pretimed
			signal.Present = withFixedSplits(given.Present)
			network.Signals[k] = &signal
			changed = true
		}
		fixed.Periods[i].Network = &network
	}
	if !changed {
		return s
	}
	fixed.Assumptions = append(slices.Clone(s.Assumptions),
		timing.Say("with --control pretimed, every actuated signal runs its whole splits, on a fixed cycle and offset"))
	return &fixed
}

// allWithFixedSplits is [withFixedSplits] for each of some plans. Nil stays nil.
func allWithFixedSplits(plans coordination.Plans) coordination.Plans {
	if plans == nil {
		return nil
	}
	fixed := make(coordination.Plans, len(plans))
	for id, plan := range plans {
		fixed[id] = withFixedSplits(plan)
	}
	return fixed
}

// withFixedSplits turns a free plan into one that runs its splits in every cycle.
func withFixedSplits(p *timing.Plan) *timing.Plan {
	if p == nil || !p.Free {
		return p
	}
	fixed := p.Clone()
	fixed.Free = false
	for i := range fixed.Phases {
		fixed.Phases[i].MaxGreen = 0
	}
	return fixed
}
