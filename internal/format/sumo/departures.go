package sumo

import (
	"cmp"
	"slices"
	"strings"

	"retime/internal/rule"
	"retime/timing"
)

// Warnings makes findings of the ways in which SUMO runs a signal otherwise than it is timed.
func Warnings(s *timing.Signal, messages ...timing.Phrase) (findings []timing.Finding) {
	for _, message := range messages {
		findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: rule.SUMOController, Junction: s.ID, Message: message})
	}
	return findings
}

// Departures lists what the study or the plan asks, and the NEMA controller cannot do.
func (r *Rings) Departures() (messages []timing.Phrase) {
	if r.signal.Control == timing.Pretimed {
		return nil
	}
	if r.lagging != nil {
		messages = append(messages, timing.Say("SUMO's NEMA controller cannot skip a phase that lags the main street's, so phase %s runs in every cycle", spell(r.lagging)))
	}
	if r.shortened != nil {
		messages = append(messages, timing.Say("SUMO's NEMA controller starts both yellows together at a barrier, so phase %s ends before its minimum green", spell(r.shortened)))
	}
	if ids := r.where(r.forcedOffOtherwise); ids != nil {
		messages = append(messages, timing.Say("SUMO's NEMA controller has one kind of force-off for all phases, so phase %s has the other kind", spell(ids)))
	}
	if ids := r.where(r.entersUnasked); ids != nil {
		messages = append(messages, timing.Say("SUMO's NEMA controller gives dual entry to the last phase before a barrier, so phase %s may run without a call", spell(ids)))
	}
	if ids := r.where(func(id timing.PhaseID) bool { return r.plan.Phase(id).LPI > 0 }); ids != nil {
		messages = append(messages, timing.Say("SUMO's NEMA controller has no leading pedestrian interval, so that of phase %s is added to its all-red", spell(ids)))
	}
	if ids := r.where(r.hasButtonCalls); ids != nil {
		messages = append(messages, timing.Say("nobody calls the walk of phase %s in SUMO, so its green may be shorter there", spell(ids)))
	}
	return messages
}

func (r *Rings) where(test func(timing.PhaseID) bool) (ids []timing.PhaseID) {
	for _, id := range r.Phases() {
		if test(id) {
			ids = append(ids, id)
		}
	}
	return ids
}

func spell(ids []timing.PhaseID) string {
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = string(id)
	}
	return strings.Join(names, ", ")
}

func (r *Rings) forcedOffOtherwise(id timing.PhaseID) bool {
	held := r.phases[id].Coordinated || slices.Contains(r.lastOf(0), id)
	return !r.plan.Free && !held && r.signal.Phase(id).FloatingForceOff != r.floating
}

// entersUnasked reports whether SUMO gives dual entry to a phase that the study denies it.
func (r *Rings) entersUnasked(id timing.PhaseID) bool {
	if r.phases[id].Recall != timing.RecallNone {
		return false
	}
	for k, s := range r.sides {
		if len(s) == ringCount && slices.Contains(r.lastOf(k), id) {
			return !*cmp.Or(r.signal.Phase(id).DualEntry, new(r.servesThrough(id)))
		}
	}
	return false
}

func (r *Rings) servesThrough(id timing.PhaseID) bool {
	return r.servesAny(id, func(m *timing.Movement) bool { return m.Turn == timing.Through })
}

// hasButtonCalls reports whether pedestrians press a phase's button, as the model of actuation counts them.
func (r *Rings) hasButtonCalls(id timing.PhaseID) bool {
	phase := r.signal.Phase(id)
	t := r.plan.Phase(id)
	switch {
	case t.Walk+t.Flashing == 0 || r.signal.WalksUncalled(phase) || r.phases[id].Coordinated:
		return false
	case phase.PedestrianCalls != nil:
		return *phase.PedestrianCalls > 0
	}
	return r.servesAny(id, func(m *timing.Movement) bool { return m.Turn.Rightward() && m.Pedestrians > 0 })
}

func (r *Rings) servesAny(id timing.PhaseID, test func(*timing.Movement) bool) bool {
	for _, j := range r.signal.Junctions {
		for _, a := range j.Approaches {
			for _, group := range a.Lanes {
				for _, turn := range group.Turns {
					served := slices.Contains(turn.Protected, id) || slices.Contains(turn.Permitted, id)
					if m := a.Movement(turn.Turn); served && m != nil && test(m) {
						return true
					}
				}
			}
		}
	}
	return false
}
