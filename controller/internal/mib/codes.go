package mib

// Patterns that are states and never rows of the table.
const (
	PatternFree  = 254
	PatternFlash = 255
)

// Values of dbCreateTransaction.
const (
	StateNormal      = 1
	StateTransaction = 2
	StateVerify      = 3
	StateDone        = 6
)

// Values of dbVerifyStatus.
const (
	VerifyNotDone = 1
	VerifyFailed  = 2
	VerifyPassed  = 3
)

// Values of splitMode.
const (
	ModeNone             = 2
	ModeMinRecall        = 3
	ModeMaxRecall        = 4
	ModePedestrianRecall = 5
	ModeMaxAndPedestrian = 6
	ModeOmitted          = 7
	ModeNonActuated      = 8
)

// Bits of phaseOptions.
const (
	OptionEnabled          = 1 << 0
	OptionNonActuated      = 1<<3 | 1<<4
	OptionMinRecall        = 1 << 6
	OptionMaxRecall        = 1 << 7
	OptionPedestrianRecall = 1 << 8
	OptionSoftRecall       = 1 << 9
	OptionDualEntry        = 1 << 10
)

// Values of coordMaximumMode.
const (
	UnitMaximum1   = 2
	UnitMaximum2   = 3
	UnitMaxInhibit = 4
	UnitMaximum3   = 5
)

// Values of patternOptions, which numbers the same choices in another way.
const (
	PatternFollowsUnit = 2
	PatternMaxInhibit  = 3
	PatternMaximum1    = 4
	PatternMaximum2    = 5
	PatternMaximum3    = 6
)

// Values of coordForceMode.
const (
	ForceFloating = 2
	ForceFixed    = 3
)

// Values of coordCorrectionMode.
const (
	CorrectByDwell       = 2
	CorrectShortway      = 3
	CorrectByAdding      = 4
	CorrectBySubtracting = 5
)

// SyncByTimeBase is the value of systemSyncControl with which a called pattern counts its
// cycles from the controller's own clock. Any other is the present second of the system's cycle.
const SyncByTimeBase = 255

// SyncFromEvent is the value of timebaseAscPatternSync that counts cycles from each event of the schedule.
const SyncFromEvent = 65535

// Values of localFreeStatus.
const (
	NotFree        = 2
	CommandFree    = 3
	TransitionFree = 4
	InputFree      = 5
	CoordFree      = 6
	BadPlan        = 7
	BadCycleTime   = 8
	SplitOverrun   = 9
	InvalidOffset  = 10
	CoordFailed    = 11
)

// Values of unitControlStatus.
const (
	BySystem             = 2
	ByStandby            = 3
	ByBackup             = 4
	ByManual             = 5
	ByTimeBase           = 6
	ByInterconnect       = 7
	ByInterconnectBackup = 8
	ByRemoteManual       = 9
	ByLocalManual        = 10
)

// ByHand lists the values of unitControlStatus for manual control; the last two are from v03.
var ByHand = []int{ByManual, ByRemoteManual, ByLocalManual}

// Values of unitFlashStatus. All but NotFlash are reasons for flashing, "other" (1) included.
const (
	NotFlash       = 2
	FlashAutomatic = 3
	FlashFault     = 5
	FlashMonitor   = 6
)

// Bits of unitAlarmStatus1, unitAlarmStatus2 and shortAlarmStatus.
const (
	Alarm1CycleFault     = 1 << 0
	Alarm1CoordFault     = 1 << 1
	Alarm1CoordFail      = 1 << 2
	Alarm1CycleFail      = 1 << 3
	Alarm1MonitorFlash   = 1 << 4
	Alarm1LocalFlash     = 1 << 5
	Alarm1LocalFree      = 1 << 6
	Alarm1CoordActive    = 1 << 7
	Alarm2PowerRestart   = 1 << 0
	Alarm2LowBattery     = 1 << 1
	Alarm2ResponseFault  = 1 << 2
	Alarm2ExternalStart  = 1 << 3
	Alarm2StopTime       = 1 << 4
	Alarm2Transition     = 1 << 5
	Alarm2Stall          = 1 << 6
	Alarm2ProcessFailure = 1 << 7
	ShortPreempt         = 1 << 0
	ShortFlash           = 1 << 1
	ShortCycleZero       = 1 << 2
	ShortLocalOverride   = 1 << 3
	ShortCoordination    = 1 << 4
	ShortDetectorFault   = 1 << 5
	ShortNonCritical     = 1 << 6
	ShortCritical        = 1 << 7
)

// Masks of the schedule that match every month and every date. Bit 0 is unused.
const (
	AllMonths = 1<<13 - 2
	AllDates  = 1<<32 - 2
)
