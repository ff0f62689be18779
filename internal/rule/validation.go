package rule

// The structure of a plan.
const (
	NoTiming      = "no-timing"
	UnknownPhase  = "unknown-phase"
	MissingPhase  = "missing-phase"
	PhaseLeftOut  = "phase-left-out"
	RepeatedPhase = "repeated-phase"
	NegativeTime  = "negative-time"
	Barrier       = "barrier"
	SplitSum      = "split-sum"
	OffsetRange   = "offset-range"
	CycleRange    = "cycle-range"
	UntimedSignal = "untimed-signal"
	UntimedPeriod = "untimed-period"
)

var structure = titles{
	NoTiming:      "No timing",
	UnknownPhase:  "Phase that the signal lacks",
	MissingPhase:  "Phase missing from the plan",
	PhaseLeftOut:  "Phase left out of the plan",
	RepeatedPhase: "Repeated phase",
	NegativeTime:  "Interval below zero",
	Barrier:       "Rings that miss a barrier",
	SplitSum:      "Splits that miss the cycle",
	OffsetRange:   "Offset outside the cycle",
	CycleRange:    "Cycle outside its limits",
	UntimedSignal: "Signal without a timing",
	UntimedPeriod: "Period without a timing",
}

// The safety of vehicles.
const (
	Conflict        = "conflict"
	NeverServed     = "never-served"
	ShortSplit      = "short-split"
	SafetyGreen     = "safety-green"
	ShortYellow     = "short-yellow"
	LowYellow       = "low-yellow"
	LowAllRed       = "low-all-red"
	LongYellow      = "long-yellow"
	LongAllRed      = "long-all-red"
	YellowShortened = "yellow-shortened"
	AllRedShortened = "all-red-shortened"
	YellowTrap      = "yellow-trap"
	Merge           = "merge"
)

var vehicles = titles{
	Conflict:        "Conflicting movements",
	NeverServed:     "Never served",
	ShortSplit:      "Split under the minimum",
	SafetyGreen:     "Green under the safety green",
	ShortYellow:     "Yellow too short",
	LowYellow:       "Yellow under the computed one",
	LowAllRed:       "All-red under the computed one",
	LongYellow:      "Yellow over the standard's longest",
	LongAllRed:      "All-red over the standard's longest",
	YellowShortened: "Yellow under the study's",
	AllRedShortened: "All-red under the study's",
	YellowTrap:      "Yellow trap",
	Merge:           "Merging movements",
}

// The safety of pedestrians.
const (
	CrossingTime      = "crossing-time"
	ShortFlashing     = "short-flashing"
	ShortWalk         = "short-walk"
	SlowWalker        = "slow-walker"
	ShortBuffer       = "short-buffer"
	ShortLPI          = "short-lpi"
	WalkAfterLPI      = "walk-after-lpi"
	LPIShortened      = "lpi-shortened"
	ArrowOverCrossing = "arrow-over-crossing"
	UncheckedCrossing = "unchecked-crossing"
)

var pedestrians = titles{
	CrossingTime:      "Too little time to cross",
	ShortFlashing:     "Flashing too short",
	ShortWalk:         "Short walk",
	SlowWalker:        "Too little time for slow walkers",
	ShortBuffer:       "Too little red after the flashing",
	ShortLPI:          "Short leading pedestrian interval",
	WalkAfterLPI:      "Short walk after a leading interval",
	LPIShortened:      "Leading pedestrian interval under the study's",
	ArrowOverCrossing: "Protected turn over a crossing",
	UncheckedCrossing: "Crossing not checked for conflicts",
}

// Capacity and queues.
const (
	Overload  = "overload"
	Spillback = "spillback"
)

var capacity = titles{
	Overload:  "Overload",
	Spillback: "Queue longer than its room",
}
