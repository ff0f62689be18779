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
	OptionPedestrianRecall = 1 << 8
)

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
	Alarm1MonitorFlash = 1 << 4
	Alarm1LocalFree    = 1 << 6
	Alarm1CoordActive  = 1 << 7
	Alarm2PowerRestart = 1 << 0
	Alarm2Transition   = 1 << 5
	ShortFlash         = 1 << 1
	ShortCycleZero     = 1 << 2
	ShortLocalOverride = 1 << 3
)

// Masks of the schedule that match every month and every date. Bit 0 is unused.
const (
	AllMonths = 1<<13 - 2
	AllDates  = 1<<32 - 2
)
