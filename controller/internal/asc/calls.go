package asc

import (
	"slices"

	"retime/controller/internal/mib"
	"retime/timing"
)

// Recall is what a controller calls in a phase without any detection.
type Recall struct {
	// Vehicles is none, min or max.
	Vehicles timing.Recall
	// Pedestrians also brings the phase's minimum green.
	Pedestrians bool
}

// Calls reports whether the phase runs in every cycle.
func (r Recall) Calls() bool { return r != Recall{} }

// With returns all that either calls.
func (r Recall) With(other Recall) Recall {
	return Recall{max(r.Vehicles, other.Vehicles), r.Pedestrians || other.Pedestrians}
}

// Common returns what both call.
func (r Recall) Common(other Recall) Recall {
	return Recall{min(r.green(), other.green()), r.Pedestrians && other.Pedestrians}
}

// Covers reports whether r calls all that the other does.
func (r Recall) Covers(other Recall) bool {
	return r.green() >= other.green() && (r.Pedestrians || !other.Pedestrians)
}

func (r Recall) green() timing.Recall {
	if r.Pedestrians {
		return max(r.Vehicles, timing.RecallMin)
	}
	return r.Vehicles
}

// Mode returns the splitMode that places the recall.
func (r Recall) Mode() int {
	switch {
	case r.Vehicles == timing.RecallMax && r.Pedestrians:
		return mib.ModeMaxAndPedestrian
	case r.Vehicles == timing.RecallMax:
		return mib.ModeMaxRecall
	case r.Pedestrians:
		return mib.ModePedestrianRecall
	case r.Vehicles == timing.RecallMin:
		return mib.ModeMinRecall
	}
	return mib.ModeNone
}

// Options returns the bits of phaseOptions that place the recall.
func (r Recall) Options() int {
	options := map[timing.Recall]int{timing.RecallMin: mib.OptionMinRecall, timing.RecallMax: mib.OptionMaxRecall}[r.Vehicles]
	if r.Pedestrians {
		options |= mib.OptionPedestrianRecall
	}
	return options
}

// ModeRecall returns the recall that a split table places on a phase.
func ModeRecall(db mib.Database, split, phase int) Recall {
	switch db.Int(mib.SplitMode, split, phase) {
	case mib.ModeMinRecall:
		return Recall{Vehicles: timing.RecallMin}
	case mib.ModeMaxRecall:
		return Recall{Vehicles: timing.RecallMax}
	case mib.ModePedestrianRecall:
		return Recall{Pedestrians: true}
	case mib.ModeMaxAndPedestrian, mib.ModeNonActuated:
		return Recall{timing.RecallMax, true}
	}
	return Recall{}
}

// OptionRecall returns the recall that a phase has in every pattern, and when it runs free. A soft
// recall is none, as it yields to any other call; nor are the bits that make a phase obey an input.
func OptionRecall(db mib.Database, phase int) Recall {
	options := db.Int(mib.PhaseOptions, phase)
	r := Recall{Pedestrians: options&mib.OptionPedestrianRecall != 0}
	switch {
	case options&mib.OptionMaxRecall != 0:
		r.Vehicles = timing.RecallMax
	case options&mib.OptionMinRecall != 0:
		r.Vehicles = timing.RecallMin
	}
	return r
}

// RecallIn returns the whole recall of a phase while a split table is in use.
func RecallIn(db mib.Database, split, phase int) Recall {
	return ModeRecall(db, split, phase).With(OptionRecall(db, phase))
}

// NeededRecall returns the recall with which a phase runs as its plan was judged. A pretimed
// signal has no detectors, and a crossing without a button has no other way to be called.
func NeededRecall(db mib.Database, s *timing.Signal, t timing.PhaseTime) Recall {
	phase := s.Phase(t.ID)
	r := Recall{Vehicles: phase.Recall}
	if phase.Recall == timing.RecallPedestrian {
		r = Recall{Pedestrians: true}
	}
	if s.Control == timing.Pretimed {
		r.Vehicles = timing.RecallMax
	}
	if t.Walk+t.Flashing > 0 && s.WalksUncalled(phase) {
		r.Vehicles = max(r.Vehicles, timing.RecallMin)
		r.Pedestrians = r.Pedestrians || TimesPedestrians(db, phase.Number)
	}
	return r
}

// StatedRecall is [NeededRecall] without a plan, which would say whether the phase has pedestrians.
func StatedRecall(db mib.Database, s *timing.Signal, phase *timing.Phase) Recall {
	crossed := phase.Walk != nil || phase.Flashing != nil
	for _, junction := range s.Junctions {
		for _, crossing := range junction.Crossings {
			crossed = crossed || slices.Contains(crossing.Phases, phase.ID)
		}
	}
	t := timing.PhaseTime{ID: phase.ID}
	if crossed {
		Overlay(db, phase.Number, &t)
	}
	return NeededRecall(db, s, t)
}

// TimesPedestrians is false where a crossing is driven by means that the standard
// objects do not show, such as a pedestrian overlap or the green of its stage.
func TimesPedestrians(db mib.Database, phase int) bool {
	return db.Int(mib.Walk, phase)+db.Int(mib.PedestrianClear, phase) > 0
}

// Maximum returns the object whose times end the greens of a pattern, or "" if none does. It
// is not told if the controller lacks the modes, or has one that the standard does not define.
func Maximum(db mib.Database, pattern int) (object string, told bool) {
	if option := db.Int(mib.PatternOptions, pattern); option != 0 && option != mib.PatternFollowsUnit {
		object, told = patternMaximums[option]
		return object, told
	}
	object, told = unitMaximums[db.Int(mib.MaximumMode)]
	return object, told
}

var (
	unitMaximums = map[int]string{
		mib.UnitMaxInhibit: "", mib.UnitMaximum1: mib.Maximum1, mib.UnitMaximum2: mib.Maximum2, mib.UnitMaximum3: mib.Maximum3,
	}
	patternMaximums = map[int]string{
		mib.PatternMaxInhibit: "", mib.PatternMaximum1: mib.Maximum1, mib.PatternMaximum2: mib.Maximum2, mib.PatternMaximum3: mib.Maximum3,
	}
)

// ForceOffs returns the numbers of the phases that need each force-off mode. It returns none if
// the mode makes no difference: if no phase ends early, or none can leave time to another.
func ForceOffs(s *timing.Signal, plan *timing.Plan) (fixed, floating []int) {
	var endsEarly, followed bool
	for _, ring := range plan.Sequence {
		minor := slices.DeleteFunc(slices.Concat(ring...), func(id timing.PhaseID) bool { return slices.Contains(Coordinated(plan), id) })
		followed = followed || len(minor) > 1
		for _, id := range minor {
			phase := s.Phase(id)
			endsEarly = endsEarly || phase.Recall != timing.RecallMax
			if phase.FloatingForceOff {
				floating = append(floating, phase.Number)
			} else {
				fixed = append(fixed, phase.Number)
			}
		}
	}
	if s.Control == timing.Pretimed || !endsEarly || !followed {
		return nil, nil
	}
	return fixed, floating
}
