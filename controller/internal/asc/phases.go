// Package asc reads a database as an actuated signal controller does (NTCIP 1202):
// which phases exist, in what order they run, and whether a pattern can run at all.
// Its plans name each phase by its number.
package asc

import (
	"iter"
	"maps"
	"slices"
	"strconv"

	"retime/controller/internal/mib"
	"retime/timing"
)

// ID names a phase by its number.
func ID(phase int) timing.PhaseID { return timing.PhaseID(strconv.Itoa(phase)) }

// Number is the inverse of ID.
func Number(id timing.PhaseID) int {
	n, _ := strconv.Atoi(string(id))
	return n
}

// Enabled lists the phases in use. A device that does not tell its rings is taken to
// use the phases to which its first split table gives time, or which it omits.
func Enabled(db mib.Database) []int {
	var phases []int
	for phase := 1; phase <= mib.Size(db, mib.MaxPhases); phase++ {
		inRing := db.Int(mib.PhaseRing, phase) > 0
		if !db.Has(mib.PhaseRing, phase) {
			inRing = db.Int(mib.SplitTime, 1, phase) > 0 || db.Int(mib.SplitMode, 1, phase) == mib.ModeOmitted
		}
		if inRing && (!db.Has(mib.PhaseOptions, phase) || db.Int(mib.PhaseOptions, phase)&mib.OptionEnabled != 0) {
			phases = append(phases, phase)
		}
	}
	return phases
}

// Concurrent reports whether each of two phases lists the other.
func Concurrent(db mib.Database, a, b int) bool {
	return slices.Contains(mib.Listed(db, mib.Concurrency, a), b) && slices.Contains(mib.Listed(db, mib.Concurrency, b), a)
}

// Time returns a time, whatever the unit of its object.
func Time(db mib.Database, object string, index ...int) timing.Tenths {
	return timing.Tenths(db.Int(object, index...)) * unit(object)
}

// Value converts a time to its object's unit, rounding up.
func Value(object string, t timing.Tenths) mib.Value {
	return mib.Int((t + unit(object) - 1) / unit(object))
}

func unit(object string) timing.Tenths {
	return timing.Second / timing.Tenths(mib.Find(object).PerSecond)
}

// Interval is a time that a controller keeps for a phase, whatever the pattern.
type Interval struct {
	Object string
	Of     func(*timing.PhaseTime) *timing.Tenths
}

// Intervals lists the clearances and pedestrian times.
var Intervals = []Interval{
	{mib.Yellow, func(t *timing.PhaseTime) *timing.Tenths { return &t.Yellow }},
	{mib.RedClear, func(t *timing.PhaseTime) *timing.Tenths { return &t.AllRed }},
	{mib.Walk, func(t *timing.PhaseTime) *timing.Tenths { return &t.Walk }},
	{mib.PedestrianClear, func(t *timing.PhaseTime) *timing.Tenths { return &t.Flashing }},
	{mib.AdvanceWalk, func(t *timing.PhaseTime) *timing.Tenths { return &t.LPI }},
}

// LongestIntervals yields each interval of each phase in some numbered plans. A controller
// has one for all patterns, so it needs the longest of any plan.
func LongestIntervals(plans []*timing.Plan) iter.Seq2[mib.Key, timing.Tenths] {
	return func(yield func(mib.Key, timing.Tenths) bool) {
		for _, interval := range Intervals {
			longest := map[int]timing.Tenths{}
			for _, plan := range plans {
				for _, t := range plan.Phases {
					longest[Number(t.ID)] = max(longest[Number(t.ID)], *interval.Of(&t))
				}
			}
			for _, phase := range slices.Sorted(maps.Keys(longest)) {
				if !yield(mib.At(interval.Object, phase), longest[phase]) {
					return
				}
			}
		}
	}
}

// Overlay replaces the intervals of t with those that the controller has for a phase.
func Overlay(db mib.Database, phase int, t *timing.PhaseTime) {
	for _, interval := range Intervals {
		if db.Has(interval.Object, phase) {
			*interval.Of(t) = Time(db, interval.Object, phase)
		}
	}
}

// VehicleService is the shortest split that serves a phase's minimum green.
func VehicleService(db mib.Database, phase int) timing.Tenths {
	return Time(db, mib.AdvanceWalk, phase) + Time(db, mib.MinimumGreen, phase) + clearance(db, phase)
}

// PedestrianService is the shortest split that serves a phase's walk and flashing, however late they start.
func PedestrianService(db mib.Database, phase int) timing.Tenths {
	return Time(db, mib.WalkDelay, phase) + Time(db, mib.Walk, phase) + Time(db, mib.PedestrianClear, phase) + clearance(db, phase)
}

func clearance(db mib.Database, phase int) timing.Tenths {
	return Time(db, mib.Yellow, phase) + Time(db, mib.RedClear, phase)
}

// WalksEveryCycle reports whether a split table serves a phase's pedestrians without a call.
func WalksEveryCycle(db mib.Database, split, phase int) bool {
	return RecallIn(db, split, phase).Pedestrians
}

// MinimumService is the shortest split with which a pattern can run.
func MinimumService(db mib.Database, split, phase int) timing.Tenths {
	if WalksEveryCycle(db, split, phase) {
		return max(VehicleService(db, phase), PedestrianService(db, phase))
	}
	return VehicleService(db, phase)
}

// Numbered returns a copy of a plan in which each phase is named by its number.
func Numbered(s *timing.Signal, p *timing.Plan) *timing.Plan {
	return Rename(p, func(id timing.PhaseID) timing.PhaseID {
		if phase := s.Phase(id); phase != nil {
			return ID(phase.Number)
		}
		return ID(0)
	})
}

// Rename returns a copy of a plan with other names for its phases.
func Rename(p *timing.Plan, name func(timing.PhaseID) timing.PhaseID) *timing.Plan {
	p = p.Clone()
	lists := append(slices.Concat(p.Sequence...), p.Coordinated)
	for _, list := range lists {
		for i, id := range list {
			list[i] = name(id)
		}
	}
	for i := range p.Phases {
		p.Phases[i].ID = name(p.Phases[i].ID)
	}
	return p
}

// Coordinated returns the phases to which a plan's offset refers: a controller needs
// one marked even where the plan just counts from its first stage.
func Coordinated(p *timing.Plan) []timing.PhaseID {
	if len(p.Coordinated) > 0 {
		return p.Coordinated
	}
	for _, ring := range p.Sequence {
		if len(ring) > 0 && len(ring[0]) > 0 {
			return ring[0][:1]
		}
	}
	return nil
}
