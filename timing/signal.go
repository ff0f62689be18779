package timing

// Signal is one controller, the junctions that it runs, and one period's traffic.
// The functions of this package read a Signal and never change it.
type Signal struct {
	ID        string     // that of its first junction
	Junctions []Junction // one, or more at an interchange
	Phases    []Phase    // none in a placeholder
	Sequence  Sequence
	// Coordinated lists the phases to which the offset refers. Without any it
	// refers to the first stage.
	Coordinated []PhaseID
	Control     Control
	Cycle       CycleLimits
	// MaxSaturation is the target degree of saturation; zero takes the standard's.
	MaxSaturation float64
	// Locked keeps the present timing out of an optimiser's hands.
	Locked bool
	// Present is what runs today, if known.
	Present *Plan
}

// PhaseID names a phase or stage within its signal.
type PhaseID string

// Phase is a NEMA phase or a stage (estágio). A nil time is computed from the standard.
type Phase struct {
	ID     PhaseID
	Number int // in the controller
	Recall Recall

	MinGreen, Yellow, AllRed *Tenths
	// Walk and Flashing make this a pedestrian phase even if no crossing names it.
	Walk, Flashing *Tenths
	// PushButton says that pedestrians who have no [Crossing] are served on demand only.
	PushButton bool
	// LPI is the leading pedestrian interval: the walk starts this long before the green.
	LPI Tenths

	// StartLoss and EndLoss come from a survey. The end loss includes the all-red.
	StartLoss, EndLoss *Seconds
	// MaxSaturation is the target degree of saturation; zero takes the signal's.
	MaxSaturation float64

	// The rest describe an actuated phase. MaxGreen is today's at a signal that runs free.
	Passage, MaxGreen Tenths
	// DualEntry runs it without a call while the other ring is on its side of the barrier. Nil
	// does so if it serves through traffic.
	DualEntry *bool
	// FloatingForceOff keeps it within its split. Otherwise it may use what earlier phases leave.
	FloatingForceOff bool
	// PedestrianCalls are presses of its button in an hour. Nil derives them from the pedestrians counted.
	PedestrianCalls *Flow
}

// Recall is the call that a controller places on a phase without a detection.
type Recall int

// The kinds of recall.
const (
	RecallNone Recall = iota
	RecallMin
	RecallMax
	RecallPedestrian
)

// Control is how a controller ends its greens.
type Control int

// The kinds of control.
const (
	Pretimed Control = iota
	Actuated
	SemiActuated
	ActuatedCoordinated
)

// CycleLimits bound a designed cycle. A zero limit is not set.
type CycleLimits struct{ Min, Max Tenths }

// Or fills the limits that are not set from a wider scope. An inherited limit
// gives way to a set one that contradicts it.
func (l CycleLimits) Or(wider CycleLimits) CycleLimits {
	merged := l
	if l.Max == 0 && wider.Max > 0 {
		merged.Max = max(wider.Max, l.Min)
	}
	if l.Min == 0 {
		merged.Min = wider.Min
		if merged.Max > 0 {
			merged.Min = min(merged.Min, merged.Max)
		}
	}
	return merged
}

// Sequence is the order of the phases: by ring, then barrier group, then position.
// All rings cross a barrier together. A ring may be empty in a barrier group.
type Sequence [][][]PhaseID

// Stages returns the sequence of a stage plan: one ring and one barrier group.
func Stages(order ...PhaseID) Sequence { return Sequence{{order}} }

// Clone returns a copy that shares nothing with q.
func (q Sequence) Clone() Sequence {
	clone := make(Sequence, len(q))
	for r, ring := range q {
		clone[r] = make([][]PhaseID, len(ring))
		for b, group := range ring {
			clone[r][b] = append([]PhaseID{}, group...)
		}
	}
	return clone
}

func (q Sequence) barriers() int {
	n := 0
	for _, ring := range q {
		n = max(n, len(ring))
	}
	return n
}

// group returns the phases of one ring between two barriers.
func (q Sequence) group(ring, barrier int) []PhaseID {
	if barrier >= len(q[ring]) {
		return nil
	}
	return q[ring][barrier]
}

// Phase returns the phase with an id, or nil.
func (s *Signal) Phase(id PhaseID) *Phase {
	for i := range s.Phases {
		if s.Phases[i].ID == id {
			return &s.Phases[i]
		}
	}
	return nil
}

// HasVolumes reports whether any traffic was counted at the signal.
func (s *Signal) HasVolumes() bool {
	for j := range s.Junctions {
		for _, a := range s.Junctions[j].Approaches {
			for _, m := range a.Movements {
				if m.Volume > 0 {
					return true
				}
			}
		}
	}
	return false
}

// RunsFree reports whether the signal keeps no cycle today. Without a present timing, its control decides.
func (s *Signal) RunsFree() bool {
	if s.Present != nil {
		return s.Present.Free
	}
	return s.Control == Actuated || s.Control == SemiActuated
}
