package report

import (
	"cmp"
	"slices"

	"retime/internal/rule"
	"retime/timing"
)

// readingOrder is the order in which a reader should meet the rules: safety, then capacity,
// then the data. Any other rule comes last.
var readingOrder = []string{
	rule.Conflict,
	rule.CrossingTime,
	rule.ShortFlashing,
	rule.ShortWalk,
	rule.SlowWalker,
	rule.ShortBuffer,
	rule.LPIShortened,
	rule.LongYellow,
	rule.LongAllRed,
	rule.ShortLPI,
	rule.WalkAfterLPI,
	rule.ArrowOverCrossing,
	rule.UncheckedCrossing,
	rule.ShortYellow,
	rule.YellowTrap,
	rule.YellowShortened,
	rule.AllRedShortened,
	rule.LowYellow,
	rule.LowAllRed,
	rule.ShortSplit,
	rule.SafetyGreen,
	rule.NeverServed,
	rule.PhaseLeftOut,
	rule.Merge,
	rule.NoTiming,
	rule.Barrier,
	rule.SplitSum,
	rule.OffsetRange,
	rule.MoreDelay,
	rule.ModeChange,
	rule.Overload,
	rule.Spillback,
	rule.LowReserve,
	rule.CycleRange,
	rule.CycleMismatch,
	rule.CorridorGap,
	rule.UntimedSignal,
	rule.UntimedPeriod,
	rule.Placeholder,
	rule.NoVolumes,
	rule.MissingVolumes,
	rule.CountImbalance,
	rule.CountLeftOut,
	rule.FewCycles,
	rule.UnlikelySaturationFlow,
	rule.CodingSlip,
	rule.StaleRecord,
	rule.LeftOut,
	rule.ModelRange,
	rule.OutOfRange,
	rule.NotGraded,
	rule.NotEvaluated,
}

// rank returns a rule's place in the reading order, or the place after the last.
func rank(name string) int {
	if i := slices.Index(readingOrder, name); i >= 0 {
		return i
	}
	return len(readingOrder)
}

func (w writer) ruleTitle(name string) string { return w.Label(rule.Title(name)) }

// gravestFirst orders groups of findings.
func gravestFirst(a, b []timing.Finding) int {
	return cmp.Or(cmp.Compare(a[0].Severity, b[0].Severity), rank(a[0].Rule)-rank(b[0].Rule))
}
