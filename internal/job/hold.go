package job

import (
	"slices"
	"strings"

	"retime/coordination"
	"retime/internal/rule"
	"retime/timing"
)

// Holds name kinds of signal that keep their timing while the others are retimed round them.
type Holds struct {
	// Shared are those that also lie on a corridor beyond --only.
	Shared bool
	// Locked are those with Synchro's Lock Timings.
	Locked bool
}

// Hold locks some kinds of signal in every period. One with no timing has none to keep.
func (j *Job) Hold(h Holds) error {
	if h.Shared && j.Choice.Only == nil {
		return timing.Problem("--hold-shared needs --only: without it, every corridor is retimed")
	}
	for i := range j.Periods {
		p := &j.Periods[i]
		shared := p.sharedSignals()
		p.Chosen = WithLocks(p.Chosen, func(s *timing.Signal) bool {
			asked := h.Shared && shared[s.ID] != nil || h.Locked && p.Controllers[s.ID].LockTimings
			return s.Locked || asked && p.Running[s.ID] != nil
		})
	}
	return nil
}

// sharedSignals gives, for each chosen signal, the corridors through it that run on to signals which
// were not chosen.
func (p Period) sharedSignals() map[string][]string {
	if len(p.Chosen.Signals) == len(p.Network.Signals) {
		return nil
	}
	chosen := signalsByJunction(p.Chosen)
	signalled := JunctionsOf(p.Network.Signals)
	shared := map[string][]string{}
	for _, c := range p.Network.Corridors {
		beyond := func(i int) bool {
			return i >= 0 && i < len(c.Junctions) && signalled[c.Junctions[i]] && chosen[c.Junctions[i]] == nil
		}
		for i, junction := range c.Junctions {
			// Of a chosen stretch of a longer corridor, only the ends meet the rest.
			if s := chosen[junction]; s != nil && (beyond(i-1) || beyond(i+1)) && !slices.Contains(shared[s.ID], c.ID) {
				shared[s.ID] = append(shared[s.ID], c.ID)
			}
		}
	}
	return shared
}

// notHeld warns of the retimed signals that a flag would have held.
func (p Period) notHeld(plans coordination.Plans) []timing.Finding {
	var retimed int
	var crossed []timing.Phrase
	var locked []string
	shared := p.sharedSignals()
	for _, s := range p.Chosen.Signals {
		if plans[s.ID] == nil || s.Locked || sameTiming(plans[s.ID], s.Present) {
			continue
		}
		retimed++
		if s.Present != nil && shared[s.ID] != nil {
			crossed = append(crossed, timing.Say("%s (%s)", s.ID, SomeOf(shared[s.ID])))
		}
		if s.Present != nil && p.Controllers[s.ID].LockTimings {
			locked = append(locked, s.ID)
		}
	}
	var findings []timing.Finding
	if len(crossed) > 0 {
		findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: rule.SharedSignal,
			Message: timing.Say("the plan retimes signals that other corridors share: %s; "+
				"--hold-shared keeps them as they are", listed(crossed))})
	}
	if len(locked) > 0 {
		findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: rule.LockTimings,
			Message: timing.Say("Synchro's Lock Timings is set at %d of the %d retimed signals (%s); "+
				"--keep-locked keeps them as they are", len(locked), retimed, SomeOf(locked))})
	}
	return findings
}

// listed joins phrases with commas.
func listed(phrases []timing.Phrase) timing.Phrase {
	args := make([]any, len(phrases))
	for i, phrase := range phrases {
		args[i] = phrase
	}
	return timing.Phrase{Format: strings.TrimPrefix(strings.Repeat(", %s", len(args)), ", "), Args: args}
}
