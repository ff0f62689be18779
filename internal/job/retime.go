package job

import (
	"slices"

	"retime/coordination"
	"retime/internal/capacity/street"
	"retime/internal/job/whatif"
	"retime/timing"
)

// Retimed is a period's new plans, each of them safe.
type Retimed struct {
	Period Period
	Plans  coordination.Plans
	Notes
	// Outcome is how they perform. [Period.Coordinate] leaves it nil, because the flow model
	// takes several times as long as the bands do.
	Outcome *whatif.Outcome
	// Saving is nil without an outcome, or without a timing to compare with.
	Saving *Saving
	// Clearances is nil unless they were recomputed.
	Clearances *Clearances
	// Designs, Waves and Steps show the working.
	Designs map[string]timing.Designed
	Waves   []coordination.Wave
	Steps   []timing.Phrase
}

// DesignOptions steer [Period.Design].
type DesignOptions struct {
	coordination.DesignOptions
	// FitCrossings makes every split long enough for its crossings, even those with a push button.
	FitCrossings bool
	// RecomputeClearances lengthens the yellows and all-reds that are under the standard's.
	RecomputeClearances bool
}

// Design times the chosen signals by the manuals' method.
func (p Period) Design(o DesignOptions) *Retimed {
	network := p.Chosen
	if o.FitCrossings {
		network = withPedestrianRecall(network)
	}
	if o.RecomputeClearances {
		network = withStandardClearances(network, p.Running)
	}
	r := p.measured(coordination.Design(network, o.DesignOptions))
	if o.RecomputeClearances {
		r.noteClearances()
	}
	return r
}

// Coordinate sets the offsets of the widest bands, and keeps cycles and splits.
func (p Period) Coordinate(o coordination.CoordinateOptions) (*Retimed, error) {
	_, faults := sift(p.Chosen, p.Plans)
	result, err := coordination.Coordinate(holdStill(p.Chosen, faults), p.Plans, o)
	if err != nil {
		return nil, err
	}
	return p.retimed(result), nil
}

// retimed takes every plan with an error out of a result, and gathers the notes.
func (p Period) retimed(result *coordination.Result) *Retimed {
	safe, faults := sift(p.Chosen, result.Plans)
	safe, assumed := p.zeroMasters(safe)
	warnings := slices.DeleteFunc(result.Findings, isError)
	findings := slices.Concat(warnings, LeftOut(faults), keptTenths(p.Chosen, safe), modeChanges(p.Chosen, safe),
		p.notHeld(safe))
	return &Retimed{Period: p, Plans: safe, Notes: p.Notes().Add(findings, result.Assumptions).Assume(assumed...),
		Designs: result.Designs, Waves: result.Waves, Steps: result.Steps}
}

// measured is [Period.retimed] with the outcome, whose warnings on capacity replace the
// result's own: they know the platoons that the offsets give.
func (p Period) measured(result *coordination.Result) *Retimed {
	result.Findings = slices.DeleteFunc(result.Findings, whatif.OnCapacity)
	r := p.retimed(result)
	r.Outcome = p.Measure(r.Plans)
	r.Saving = p.weigh(r)
	r.Notes = r.With(r.Outcome).Add(r.Saving.findings(), nil)
	return r
}

// Grade gives the corridors' levels of service under new plans.
func (j *Job) Grade(r *Retimed) *street.Assessment {
	p := r.Period
	p.Unsignalised = nil
	return j.Assess(p, r.Plans, r.Outcome, street.Options{})
}

// withPedestrianRecall returns the network as though the signals that are not locked served their
// pedestrians in every cycle. A controller drops out of its green wave each time that a push
// button asks for more than the split holds.
func withPedestrianRecall(n *coordination.Network) *coordination.Network {
	fitted := *n
	fitted.Signals = slices.Clone(n.Signals)
	for i, given := range n.Signals {
		if given.Locked {
			continue
		}
		s := *given
		recallPedestrians(&s, func(string, string) bool { return true })
		fitted.Signals[i] = &s
	}
	return &fitted
}

// recallPedestrians takes the push buttons from some phases and crossings of a copy of a signal. They
// are picked by their junction, and their place as a finding spells it.
func recallPedestrians(s *timing.Signal, picked func(junction, place string) bool) {
	s.Phases = slices.Clone(s.Phases)
	for p := range s.Phases {
		if picked(s.ID, "phase "+string(s.Phases[p].ID)) {
			s.Phases[p].PushButton = false
		}
	}
	s.Junctions = slices.Clone(s.Junctions)
	for j := range s.Junctions {
		crossings := slices.Clone(s.Junctions[j].Crossings)
		for c := range crossings {
			if picked(s.Junctions[j].ID, "crossing "+crossings[c].ID) {
				crossings[c].PushButton = false
			}
		}
		s.Junctions[j].Crossings = crossings
	}
}
