package timing

import "slices"

// ActuationDefaults lists the defaults on which a plan's mean greens rest. They name no place, so
// that a whole city lists each once.
func (s *Signal) ActuationDefaults(plan *Plan, std *Standard) (assumed []Phrase) {
	var passage, detector bool
	for _, st := range Streams(s, std) {
		for _, id := range st.calls() {
			phase := s.Phase(id)
			t := plan.Phase(id)
			held := !plan.Free && slices.Contains(plan.Coordinated, id)
			if st.Flow <= 0 || phase == nil || t == nil || held || phase.Recall == RecallMax {
				continue
			}
			passage = passage || t.Passage == 0 && phase.Passage == 0
			detector = detector || st.Group.Detector == 0
		}
	}
	if passage {
		assumed = append(assumed, Say("an actuated phase with no stated passage time has %s s", usualPassage))
	}
	if detector {
		assumed = append(assumed, Say("an actuated lane group with no stated detector has %.0f ft (%.0f m) of detection at the stop line",
			float64(usualDetector/Foot), float64(usualDetector)))
	}
	return assumed
}
