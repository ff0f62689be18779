package whatif

import (
	"slices"

	"retime/timing"
)

// The defaults of package timing. A test shows that stating them changes nothing.
const (
	usualPassage                = 3 * timing.Second
	usualDetector timing.Metres = 50 * timing.Foot
)

// actuationDefaults lists the defaults on which a plan's mean greens rest. They name no place, so
// that a whole city lists each once.
func actuationDefaults(s *timing.Signal, plan *timing.Plan, std *timing.Standard) (assumed []timing.Phrase) {
	var passage, detector bool
	for _, st := range timing.Streams(s, std) {
		for _, id := range phasesCalled(st) {
			phase := s.Phase(id)
			t := plan.Phase(id)
			held := !plan.Free && slices.Contains(plan.Coordinated, id)
			if st.Flow <= 0 || phase == nil || t == nil || held || phase.Recall == timing.RecallMax {
				continue
			}
			passage = passage || t.Passage == 0 && phase.Passage == 0
			detector = detector || st.Group.Detector == 0
		}
	}
	if passage {
		assumed = append(assumed, timing.Say("an actuated phase with no stated passage time has %s s", usualPassage))
	}
	if detector {
		assumed = append(assumed, timing.Say("an actuated lane group with no stated detector has %.0f ft (%.0f m) of detection at the stop line",
			float64(usualDetector/timing.Foot), float64(usualDetector)))
	}
	return assumed
}

// phasesCalled returns those that the study states, or else the first that serves the stream's main turn.
func phasesCalled(st timing.Stream) []timing.PhaseID {
	if st.Group.Calls != nil {
		return st.Group.Calls
	}
	turn := st.Group.Turns[st.Main]
	serving := slices.Concat(turn.Protected, turn.Permitted)
	return serving[:min(len(serving), 1)]
}
