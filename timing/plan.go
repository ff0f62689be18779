package timing

import "slices"

// Plan is the timing of one signal in one period (plano semafórico).
type Plan struct {
	Cycle Tenths
	// Offset (defasagem) is when, on the common clock, the earliest coordinated
	// phase starts, leading walk included; without coordinated phases, the first stage.
	Offset      Tenths
	Sequence    Sequence
	Coordinated []PhaseID
	Phases      []PhaseTime
	// Free says that an actuated signal keeps no cycle or offset. The splits then hold its maximum
	// greens, and Cycle is their sum.
	Free bool
}

// PhaseTime is the time that a plan gives to one phase.
type PhaseTime struct {
	ID PhaseID
	// Split is the whole of the phase: LPI, green, yellow and all-red.
	Split          Tenths
	Yellow, AllRed Tenths
	// Walk and Flashing are the pedestrian times, zero if there are none or they are
	// not known. The flashing ends no later than the green. The walk may last longer.
	Walk, Flashing Tenths
	LPI            Tenths
	// Passage and MinGreen, if set, replace those of an actuated phase. MaxGreen is set in a free
	// plan where it differs from the green of the split, as in a ring that waits for the other.
	Passage, MinGreen, MaxGreen Tenths

	// skipped is, in a mean timing, the share of the cycles in which the phase does not run.
	skipped float64
}

// Green is the displayed green. In a pedestrian stage it covers walk and flashing; see [Signal.ShownGreen].
func (t PhaseTime) Green() Tenths { return t.Split - t.LPI - t.Yellow - t.AllRed }

// Phase returns the time of the phase with an id, or nil.
func (p *Plan) Phase(id PhaseID) *PhaseTime {
	if i := p.index(id); i >= 0 {
		return &p.Phases[i]
	}
	return nil
}

func (p *Plan) index(id PhaseID) int {
	for i := range p.Phases {
		if p.Phases[i].ID == id {
			return i
		}
	}
	return -1
}

// InWholeSeconds reports whether a controller can hold the splits and the offset. An imported timing may have tenths.
func (p *Plan) InWholeSeconds() bool {
	return p.Offset%Second == 0 && !slices.ContainsFunc(p.Phases, func(t PhaseTime) bool { return t.Split%Second != 0 })
}

// Clone returns a copy that shares nothing with p.
func (p *Plan) Clone() *Plan {
	return &Plan{p.Cycle, p.Offset, p.Sequence.Clone(), slices.Clone(p.Coordinated), slices.Clone(p.Phases), p.Free}
}

// Starts returns when each of p.Phases starts on the common clock, modulo the cycle.
func (p *Plan) Starts() []Tenths {
	starts := p.layOut()
	shift := p.Offset - p.referenceTime(starts, splitStart)
	for i := range starts {
		starts[i] = (starts[i] + shift).Mod(p.Cycle)
	}
	return starts
}

// layOut places the phases from the first barrier. A barrier waits for the slowest ring.
func (p *Plan) layOut() []Tenths {
	starts := make([]Tenths, len(p.Phases))
	var barrierAt Tenths
	for b := range p.Sequence.barriers() {
		next := barrierAt
		for r := range p.Sequence {
			at := barrierAt
			for _, id := range p.Sequence.group(r, b) {
				if i := p.index(id); i >= 0 {
					starts[i] = at
					at += p.Phases[i].Split
				}
			}
			next = max(next, at)
		}
		barrierAt = next
	}
	return starts
}
