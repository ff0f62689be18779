package rule

// The plan against the controller.
const (
	DoesNotFit        = "does-not-fit"
	WholeSeconds      = "whole-seconds"
	PhaseNumber       = "phase-number"
	PhaseNotEnabled   = "phase-not-enabled"
	PhaseNotPlanned   = "phase-not-planned"
	PhaseOmitted      = "phase-omitted"
	RingsDiffer       = "rings-differ"
	IntervalTooShort  = "interval-too-short"
	IntervalDiffers   = "interval-differs"
	SharedClearance   = "shared-clearance"
	ControllerMinimum = "controller-minimum"
	SplitAtMinimum    = "split-at-minimum"
	OtherPattern      = "other-pattern"
	Unverified        = "unverified"
	OffsetReference   = "offset-reference"
	OffsetRounded     = "offset-rounded"
	WrongController   = "wrong-controller"
	RecallMissing     = "recall-missing"
	RecallExtra       = "recall-extra"
	MaximumGreen      = "maximum-green"
	ForceOff          = "force-off"
	WalkDelay         = "walk-delay"
)

var planFit = titles{
	DoesNotFit:        "More than the controller holds",
	WholeSeconds:      "Times not in whole seconds",
	PhaseNumber:       "Phase without a number of its own",
	PhaseNotEnabled:   "Phase not enabled in the controller",
	PhaseNotPlanned:   "Controller's phase missing from the plan",
	PhaseOmitted:      "Phase that the pattern omits",
	RingsDiffer:       "Controller's rings differ from the plan's",
	IntervalTooShort:  "Controller's interval under the plan's",
	IntervalDiffers:   "Controller's interval differs from the plan's",
	SharedClearance:   "Clearances that differ between periods",
	ControllerMinimum: "Split under the controller's minimums",
	SplitAtMinimum:    "Split exactly at its minimum",
	OtherPattern:      "Clearances that another pattern cannot hold",
	Unverified:        "To be checked on site",
	OffsetReference:   "Different offset reference",
	OffsetRounded:     "Offset rounded",
	WrongController:   "Another junction's controller",
	RecallMissing:     "Recall missing in the controller",
	RecallExtra:       "Recall that the study lacks",
	MaximumGreen:      "Green over the controller's maximum",
	ForceOff:          "Different force-off mode",
	WalkDelay:         "Walk that the controller delays",
}

// A controller's patterns and schedule.
const (
	NoSuchPattern     = "no-such-pattern"
	NoSuchObject      = "no-such-object"
	SharedSplit       = "shared-split"
	NoFreeSequence    = "no-free-sequence"
	NeedsSparePattern = "needs-spare-pattern"
	SpareInUse        = "spare-in-use"
	IdlePattern       = "idle-pattern"
	NotSwitched       = "not-switched"
	NotAtomic         = "not-atomic"
	RunningPattern    = "running-pattern"
	ScheduleReplaced  = "schedule-replaced"
	ScheduleKept      = "schedule-kept"
	ScheduleGap       = "schedule-gap"
	ScheduleOutputs   = "schedule-outputs"
	NoSchedule        = "no-schedule"
	NotAsHeld         = "not-as-held"
)

var patterns = titles{
	NoSuchPattern:     "Pattern that the controller lacks",
	NoSuchObject:      "Object that the controller lacks",
	SharedSplit:       "Tables shared with another pattern",
	NoFreeSequence:    "No free sequence",
	NeedsSparePattern: "Spare pattern needed",
	SpareInUse:        "Spare pattern in use",
	IdlePattern:       "Plan stored in an idle pattern",
	NotSwitched:       "Pattern not yet running",
	NotAtomic:         "Write that takes several steps",
	RunningPattern:    "Change to the running pattern",
	ScheduleReplaced:  "Schedule replaced",
	ScheduleKept:      "Schedule left alone",
	ScheduleGap:       "Day without a period",
	ScheduleOutputs:   "Schedule that switches outputs",
	NoSchedule:        "No schedule to write",
	NotAsHeld:         "New study that differs from its controller",
}

// A controller's state.
const (
	NoController         = "no-controller"
	NotPushed            = "not-pushed"
	Unreachable          = "unreachable"
	ControllerBusy       = "controller-busy"
	AbandonedTransaction = "abandoned-transaction"
	UnsettledPush        = "unsettled-push"
	ChangedSince         = "changed-since"
	NotRolledBack        = "not-rolled-back"
	ManualMode           = "manual-mode"
	RunsFree             = "runs-free"
	CallHolds            = "call-holds"
	CallLapses           = "call-lapses"
	Alarm                = "alarm"
	ClockDrift           = "clock-drift"
	ClockZone            = "clock-zone"
	ClockSync            = "clock-sync"
)

var state = titles{
	NoController:         "No controller address",
	NotPushed:            "Signal not pushed",
	Unreachable:          "Controller that does not answer",
	ControllerBusy:       "Controller busy",
	AbandonedTransaction: "Transaction left open",
	UnsettledPush:        "Interrupted push",
	ChangedSince:         "Value changed since the push",
	NotRolledBack:        "Controller not rolled back",
	ManualMode:           "Controller held by hand",
	RunsFree:             "Pattern that runs free",
	CallHolds:            "Call that overrides the schedule",
	CallLapses:           "Call that will lapse",
	Alarm:                "Controller's alarm",
	ClockDrift:           "Controller's clock is off",
	ClockZone:            "Different local times",
	ClockSync:            "Cycles counted from different times",
}
