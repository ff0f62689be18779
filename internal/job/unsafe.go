package job

import (
	"slices"

	"retime/coordination"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/internal/study"
	"retime/timing"
)

// There is one rule for a signal whose timing has an error: it is in no plan that retime writes.
// It goes on running as it does, so it is held still while its neighbours are timed round it, and
// a warning names it. Only where leaving it out would lose a person's own edit is the whole plan
// refused instead; see [Period.Keep].

// Fault is the first error in a signal's timing.
type Fault struct {
	Signal string
	Error  timing.Finding
}

// sift parts the plans of a network's signals into the safe ones and the faults of the others.
func sift(n *coordination.Network, plans coordination.Plans) (coordination.Plans, []Fault) {
	safe := coordination.Plans{}
	var faults []Fault
	for _, s := range n.Signals {
		plan := plans[s.ID]
		if plan == nil {
			continue
		}
		findings := timing.ValidateSafety(s, plan, n.Standard)
		if first := slices.IndexFunc(findings, isError); first >= 0 {
			faults = append(faults, Fault{s.ID, findings[first]})
		} else {
			safe[s.ID] = plan
		}
	}
	return safe, faults
}

// LeftOut words faults as the warnings of a plan that goes without those signals.
func LeftOut(faults []Fault) []timing.Finding {
	var findings []timing.Finding
	for _, f := range faults {
		findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: rule.NotRetimed, Junction: f.Signal,
			Message: timing.Say("left out of the plan: %s", f.Error.Message)})
	}
	return findings
}

// holdStill returns the network with the faulty signals locked.
func holdStill(n *coordination.Network, faults []Fault) *coordination.Network {
	return WithLocks(n, func(s *timing.Signal) bool {
		return s.Locked || slices.ContainsFunc(faults, func(f Fault) bool { return f.Signal == s.ID })
	})
}

// WithLocks returns a network in which exactly the signals that locked picks are locked.
func WithLocks(n *coordination.Network, locked func(*timing.Signal) bool) *coordination.Network {
	other := *n
	other.Signals = slices.Clone(n.Signals)
	for i, s := range n.Signals {
		if locked(s) != s.Locked {
			signal := *s
			signal.Locked = !s.Locked
			other.Signals[i] = &signal
		}
	}
	return &other
}

// Kept is what may be written of timings that a person has edited.
type Kept struct {
	Plans coordination.Plans
	// LeftOut are faulty timings of the study's own that nobody touched.
	LeftOut []Fault
	// Refused are faulty timings that were edited, or came from a plan file. With any of them,
	// nothing may be written.
	Refused []Fault
}

// Keep judges edited timings on the study's own traffic and speeds, with which they will run.
// From a plan file, it keeps that file's signals and any others that were edited.
func (p Period) Keep(edited coordination.Plans) Kept {
	personal := func(signal string) bool {
		return p.FromPlan && p.Plans[signal] != nil || !SamePlan(edited[signal], p.Running[signal])
	}
	wanted := coordination.Plans{}
	for id, plan := range edited {
		if !p.FromPlan || personal(id) {
			wanted[id] = plan
		}
	}
	safe, faults := sift(p.Chosen, wanted)
	kept := Kept{Plans: safe}
	for _, f := range faults {
		if personal(f.Signal) {
			kept.Refused = append(kept.Refused, f)
		} else {
			kept.LeftOut = append(kept.LeftOut, f)
		}
	}
	return kept
}

// KeepAll gathers edited timings, one set for each period, into a plan file. It also names the signals
// that are left out.
func (j *Job) KeepAll(edited []coordination.Plans) (file *study.PlanFile, leftOut []string, err error) {
	file = &study.PlanFile{}
	for i, p := range j.Periods {
		kept := p.Keep(edited[i])
		if len(kept.Refused) > 0 {
			fault := kept.Refused[0]
			return nil, nil, timing.Problem("Not saved, because of an error at %s in period %s: %s",
				fault.Signal, term.Period(p.ID), fault.Error.Message)
		}
		for _, fault := range kept.LeftOut {
			if !slices.Contains(leftOut, fault.Signal) {
				leftOut = append(leftOut, fault.Signal)
			}
		}
		if len(kept.Plans) > 0 {
			file.Set(p.ID, kept.Plans)
		}
	}
	if len(file.Periods) == 0 {
		return nil, nil, timing.Problem("Not saved, because every signal's timing has errors.")
	}
	return file, leftOut, nil
}
