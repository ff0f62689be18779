package asc

import (
	"slices"

	"retime/controller/internal/mib"
	"retime/timing"
)

// syncPoints is in the order of unitCoordSyncPoint from 2, and of patternCoordSyncPoint from 3.
var syncPoints = []timing.OffsetReference{
	timing.FirstGreen, timing.LastGreen, timing.FirstYellow, timing.LastYellow, timing.FirstRed, timing.LastRed,
}

// FollowUnit is the value of patternCoordSyncPoint that defers to unitCoordSyncPoint.
const FollowUnit = 2

// UnitSyncPoint returns the code of a reference; it is 1, "other", if there is none.
func UnitSyncPoint(reference timing.OffsetReference) int {
	return slices.Index(syncPoints, reference) + 2
}

// Reference returns the event from which a pattern counts its offset. Where the
// controller does not say, as in v02, it is the declared one.
func Reference(db mib.Database, pattern int, declared timing.OffsetReference) timing.OffsetReference {
	if !TellsReference(db, pattern) {
		return declared
	}
	return syncPoints[syncPoint(db, pattern)]
}

// TellsReference reports whether a controller says how a pattern counts its offset.
func TellsReference(db mib.Database, pattern int) bool {
	i := syncPoint(db, pattern)
	return i >= 0 && i < len(syncPoints)
}

func syncPoint(db mib.Database, pattern int) int {
	if !db.Has(mib.PatternSyncPoint, pattern) || db.Int(mib.PatternSyncPoint, pattern) == FollowUnit {
		return db.Int(mib.UnitSyncPoint) - 2
	}
	return db.Int(mib.PatternSyncPoint, pattern) - 3
}

// SplitTable returns the number of the split table that a pattern uses.
func SplitTable(db mib.Database, pattern int) int { return db.Int(mib.PatternSplit, pattern) }

// Served lists the enabled phases that a pattern does not omit.
func Served(db mib.Database, pattern int) []int {
	split := SplitTable(db, pattern)
	return slices.DeleteFunc(Enabled(db), func(p int) bool { return db.Int(mib.SplitMode, split, p) == mib.ModeOmitted })
}

// Plan returns a pattern as it is stored. It fails if the sequence cannot be served.
func Plan(db mib.Database, pattern int, declared timing.OffsetReference) (*timing.Plan, bool) {
	split, served := SplitTable(db, pattern), Served(db, pattern)
	plan := &timing.Plan{Cycle: Time(db, mib.Cycle, pattern)}
	var ids []timing.PhaseID
	for _, phase := range served {
		t := timing.PhaseTime{ID: ID(phase), Split: Time(db, mib.SplitTime, split, phase)}
		Overlay(db, phase, &t)
		plan.Phases, ids = append(plan.Phases, t), append(ids, t.ID)
		if db.Int(mib.SplitCoordinated, split, phase) == 1 {
			plan.Coordinated = append(plan.Coordinated, t.ID)
		}
	}
	plan.Sequence = timing.Stages(ids...)
	if sequence := db.Int(mib.PatternSequence, pattern); db.Has(mib.SequenceData, sequence, 1) {
		var ok bool
		plan.Sequence, ok = Sequence(db, sequence, func(p int) bool { return slices.Contains(served, p) })
		if !ok || len(Phases(plan.Sequence)) != len(served) {
			return nil, false
		}
	}
	plan.SetOffsetAt(Reference(db, pattern, declared), Time(db, mib.Offset, pattern))
	return plan, len(served) > 0
}

// GroupLengths returns how long the slowest ring takes between each pair of barriers.
func GroupLengths(q timing.Sequence, length func(timing.PhaseID) timing.Tenths) []timing.Tenths {
	lengths := make([]timing.Tenths, barriers(q))
	for _, ring := range q {
		for b, group := range ring {
			var sum timing.Tenths
			for _, id := range group {
				sum += length(id)
			}
			lengths[b] = max(lengths[b], sum)
		}
	}
	return lengths
}

// CriticalPath is the sum of GroupLengths.
func CriticalPath(q timing.Sequence, length func(timing.PhaseID) timing.Tenths) timing.Tenths {
	var sum timing.Tenths
	for _, l := range GroupLengths(q, length) {
		sum += l
	}
	return sum
}

// FreeStatus returns the localFreeStatus that calling a pattern gives.
func FreeStatus(db mib.Database, pattern int) int {
	if !db.Has(mib.Cycle, pattern) {
		return mib.BadPlan
	}
	if db.Int(mib.Cycle, pattern) == 0 {
		return mib.CoordFree
	}
	plan, ok := Plan(db, pattern, timing.FirstGreen)
	if !ok {
		return mib.BadPlan
	}
	least := func(id timing.PhaseID) timing.Tenths { return MinimumService(db, SplitTable(db, pattern), Number(id)) }
	switch {
	case CriticalPath(plan.Sequence, least) > plan.Cycle:
		return mib.BadCycleTime
	case CriticalPath(plan.Sequence, func(id timing.PhaseID) timing.Tenths { return plan.Phase(id).Split }) > plan.Cycle:
		return mib.SplitOverrun
	case slices.ContainsFunc(plan.Phases, func(t timing.PhaseTime) bool { return t.Split < least(t.ID) }):
		return mib.BadPlan
	case Time(db, mib.Offset, pattern) >= plan.Cycle:
		return mib.InvalidOffset
	}
	return mib.NotFree
}
