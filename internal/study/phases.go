package study

import (
	"slices"

	"retime/timing"
)

// phaseNames resolves the phases that a study or a plan names. It reports those that it leaves out.
type phaseNames struct {
	signal *timing.Signal
	report func(at path, format string, args ...any)
	hint   func(word string, choices func() []string) timing.Phrase
}

func (n phaseNames) all() []string {
	ids := make([]string, len(n.signal.Phases))
	for i, p := range n.signal.Phases {
		ids[i] = string(p.ID)
	}
	return ids
}

func (n phaseNames) known(id string, at path, steps ...any) bool {
	if n.signal.Phase(timing.PhaseID(id)) != nil {
		return true
	}
	n.report(at.To(steps...), "unknown phase %s%s", quote(id), n.hint(id, n.all))
	return false
}

// list resolves the list that the steps lead to.
func (n phaseNames) list(ids []string, at path, steps ...any) []timing.PhaseID {
	var phases []timing.PhaseID
	for i, id := range ids {
		switch phase := timing.PhaseID(id); {
		case slices.Contains(phases, phase):
			n.report(at.To(steps...).To(i), "phase %s is listed twice", quote(id))
		case n.signal.Phase(phase) != nil:
			phases = append(phases, phase)
		default:
			n.known(id, at.To(steps...), i)
		}
	}
	return phases
}

// sequence resolves the stages or rings of the mapping at a path. It is nil without either.
func (n phaseNames) sequence(stages []string, rings [][][]string, at path) timing.Sequence {
	if len(stages) > 0 {
		if len(rings) > 0 {
			n.report(at.To("rings"), "give `stages` or `rings`, not both")
		}
		return timing.Stages(n.list(stages, at, "stages")...)
	}
	var sequence timing.Sequence
	for r, ring := range rings {
		sequence = append(sequence, make([][]timing.PhaseID, len(ring)))
		for g, group := range ring {
			sequence[r][g] = []timing.PhaseID{}
			for _, id := range n.list(group, at, "rings", r, g) {
				if runs(sequence, id) {
					n.report(at.To("rings", r, g), "phase %s is listed twice", quote(string(id)))
					continue
				}
				sequence[r][g] = append(sequence[r][g], id)
			}
		}
	}
	return sequence
}

func runs(sequence timing.Sequence, id timing.PhaseID) bool {
	for _, ring := range sequence {
		for _, group := range ring {
			if slices.Contains(group, id) {
				return true
			}
		}
	}
	return false
}

func phaseIDs(names []string) []timing.PhaseID {
	ids := make([]timing.PhaseID, len(names))
	for i, name := range names {
		ids[i] = timing.PhaseID(name)
	}
	return ids
}
