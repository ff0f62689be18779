// Package mib lists the objects of NTCIP 1202 and 1201 that retime uses. They are the
// common language of the adapters: a Modbus register map names the same objects.
package mib

import "strings"

// The names are those of NTCIP 1202 v03 and 1201 v03, and of the system group of RFC 1213.
const (
	SystemDescription = "sysDescr"
	SystemName        = "sysName"
	SystemLocation    = "sysLocation"
	MaxPhases         = "maxPhases"
	PhaseNumber       = "phaseNumber"
	Walk              = "phaseWalk"
	PedestrianClear   = "phasePedestrianClear"
	MinimumGreen      = "phaseMinimumGreen"
	Passage           = "phasePassage"
	Maximum1          = "phaseMaximum1"
	Maximum2          = "phaseMaximum2"
	Maximum3          = "phaseMaximum3"
	Yellow            = "phaseYellowChange"
	RedClear          = "phaseRedClear"
	PhaseStartup      = "phaseStartup"
	PhaseOptions      = "phaseOptions"
	PhaseRing         = "phaseRing"
	Concurrency       = "phaseConcurrency"
	LateFlashing      = "phaseYellowandRedChangeTimeBeforeEndPedClear"
	AdvanceWalk       = "phasePedAdvanceWalkTime"
	WalkDelay         = "phasePedDelayTime"
	MaxPhaseGroups    = "maxPhaseGroups"
	PhaseGroupNumber  = "phaseStatusGroupNumber"
	Reds              = "phaseStatusGroupReds"
	Yellows           = "phaseStatusGroupYellows"
	Greens            = "phaseStatusGroupGreens"
	DontWalks         = "phaseStatusGroupDontWalks"
	PedestrianClears  = "phaseStatusGroupPedClears"
	Walks             = "phaseStatusGroupWalks"
	VehicleCalls      = "phaseStatusGroupVehCalls"
	PedestrianCalls   = "phaseStatusGroupPedCalls"
	PhaseOns          = "phaseStatusGroupPhaseOns"
	BackupTime        = "unitBackupTime"
	ControlStatus     = "unitControlStatus"
	FlashStatus       = "unitFlashStatus"
	AlarmStatus2      = "unitAlarmStatus2"
	AlarmStatus1      = "unitAlarmStatus1"
	ShortAlarmStatus  = "shortAlarmStatus"
	UserBackupTime    = "unitUserDefinedBackupTime"
	OperationalMode   = "coordOperationalMode"
	CorrectionMode    = "coordCorrectionMode"
	MaximumMode       = "coordMaximumMode"
	ForceMode         = "coordForceMode"
	MaxPatterns       = "maxPatterns"
	PatternTableType  = "patternTableType"
	PatternNumber     = "patternNumber"
	Cycle             = "patternCycleTime"
	Offset            = "patternOffsetTime"
	PatternSplit      = "patternSplitNumber"
	PatternSequence   = "patternSequenceNumber"
	PatternSyncPoint  = "patternCoordSyncPoint"
	PatternOptions    = "patternOptions"
	MaxSplits         = "maxSplits"
	SplitNumber       = "splitNumber"
	SplitPhase        = "splitPhase"
	SplitTime         = "splitTime"
	SplitMode         = "splitMode"
	SplitCoordinated  = "splitCoordPhase"
	SplitOptions      = "splitOptions"
	PatternStatus     = "coordPatternStatus"
	FreeStatus        = "localFreeStatus"
	CycleStatus       = "coordCycleStatus"
	SyncStatus        = "coordSyncStatus"
	PatternControl    = "systemPatternControl"
	SyncControl       = "systemSyncControl"
	UnitSyncPoint     = "unitCoordSyncPoint"
	PatternSync       = "timebaseAscPatternSync"
	MaxActions        = "maxTimebaseAscActions"
	ActionNumber      = "timebaseAscActionNumber"
	ActionPattern     = "timebaseAscPattern"
	ActionAuxiliary   = "timebaseAscAuxiliaryFunction"
	ActionSpecial     = "timebaseAscSpecialFunction"
	ActionStatus      = "timebaseAscActionStatus"
	MaxRings          = "maxRings"
	MaxSequences      = "maxSequences"
	SequenceNumber    = "sequenceNumber"
	SequenceRing      = "sequenceRingNumber"
	SequenceData      = "sequenceData"
	SetID             = "globalSetIDParameter"
	MaxModules        = "globalMaxModules"
	ModuleDevice      = "moduleDeviceNode"
	ModuleMake        = "moduleMake"
	ModuleModel       = "moduleModel"
	ModuleVersion     = "moduleVersion"
	ModuleType        = "moduleType"
	BaseStandards     = "controllerBaseStandards"
	Transaction       = "dbCreateTransaction"
	VerifyStatus      = "dbVerifyStatus"
	VerifyError       = "dbVerifyError"
	GlobalTime        = "globalTime"
	DaylightSaving    = "globalDaylightSaving"
	MaxScheduleRows   = "maxTimeBaseScheduleEntries"
	ScheduleNumber    = "timeBaseScheduleNumber"
	ScheduleMonths    = "timeBaseScheduleMonth"
	ScheduleDays      = "timeBaseScheduleDay"
	ScheduleDates     = "timeBaseScheduleDate"
	ScheduleDayPlan   = "timeBaseScheduleDayPlan"
	MaxDayPlans       = "maxDayPlans"
	MaxDayPlanEvents  = "maxDayPlanEvents"
	DayPlanNumber     = "dayPlanNumber"
	EventNumber       = "dayPlanEventNumber"
	EventHour         = "dayPlanHour"
	EventMinute       = "dayPlanMinute"
	EventAction       = "dayPlanActionNumberOID"
	DayPlanStatus     = "dayPlanStatus"
	ScheduleRowStatus = "timeBaseScheduleTableStatus"
	TimeZone          = "controllerStandardTimeZone"
	LocalTime         = "controllerLocalTime"
)

// Devices is the node under which every object of NTCIP lies.
const Devices = ".1.3.6.1.4.1.1206.4.2"

// Class says how an object may be written.
type Class int

// The classes of NTCIP 1201. The MIBs do not say which database objects need a
// transaction, so Critical is a guess that only the simulator acts on.
const (
	Fixed    Class = iota // read-only, and constant
	Status                // read-only, and changing
	Command               // acts at once, even during a transaction
	Stored                // part of the database
	Critical              // part of the database, writable only in a transaction
)

// Syntax is the form of an object's value.
type Syntax int

// The syntaxes in use.
const (
	Integer Syntax = iota
	Counter
	PhaseList
	Text
	Pointer // an object identifier
)

// Object describes a scalar or a column of a table.
type Object struct {
	Name string
	Arcs string // after Devices, or the whole identifier if it starts with a dot
	// Rows and Columns name the objects that give the table's size.
	Rows, Columns string
	Class         Class
	Syntax        Syntax
	Min, Max      int64
	PerSecond     int    // units in a second; zero if it is not a time
	V3            bool   // absent from v02
	Label         string // for people; a format that takes the indexes
}

// OID returns the object's identifier, with a leading dot and no index.
func (o *Object) OID() string {
	if strings.HasPrefix(o.Arcs, ".") {
		return o.Arcs
	}
	return Devices + "." + o.Arcs
}

// Writable reports whether the object can be set.
func (o *Object) Writable() bool { return o.Class >= Command }

// InDatabase reports whether a transaction buffers the object.
func (o *Object) InDatabase() bool { return o.Class >= Stored }

const maxUint32 = 1<<32 - 1

// Objects is in the order of the object identifiers.
var Objects = []Object{
	// RFC 1213 lets a name and a location be written, which retime never does.
	{Name: SystemDescription, Arcs: ".1.3.6.1.2.1.1.1", Syntax: Text},
	{Name: SystemName, Arcs: ".1.3.6.1.2.1.1.5", Syntax: Text},
	{Name: SystemLocation, Arcs: ".1.3.6.1.2.1.1.6", Syntax: Text},
	{Name: MaxPhases, Arcs: "1.1.1", Min: 2, Max: 255},
	{Name: PhaseNumber, Arcs: "1.1.2.1.1", Rows: MaxPhases, Min: 1, Max: 255},
	{Name: Walk, Arcs: "1.1.2.1.2", Rows: MaxPhases, Class: Stored, Max: 255, PerSecond: 1, Label: "phase %d walk"},
	{Name: PedestrianClear, Arcs: "1.1.2.1.3", Rows: MaxPhases, Class: Stored, Max: 255, PerSecond: 1, Label: "phase %d flashing"},
	{Name: MinimumGreen, Arcs: "1.1.2.1.4", Rows: MaxPhases, Class: Stored, Max: 255, PerSecond: 1, Label: "phase %d minimum green"},
	{Name: Passage, Arcs: "1.1.2.1.5", Rows: MaxPhases, Class: Stored, Max: 255, PerSecond: 10},
	{Name: Maximum1, Arcs: "1.1.2.1.6", Rows: MaxPhases, Class: Stored, Max: 255, PerSecond: 1},
	{Name: Maximum2, Arcs: "1.1.2.1.7", Rows: MaxPhases, Class: Stored, Max: 255, PerSecond: 1},
	{Name: Yellow, Arcs: "1.1.2.1.8", Rows: MaxPhases, Class: Stored, Max: 255, PerSecond: 10, Label: "phase %d yellow"},
	{Name: RedClear, Arcs: "1.1.2.1.9", Rows: MaxPhases, Class: Stored, Max: 255, PerSecond: 10, Label: "phase %d all-red"},
	{Name: PhaseStartup, Arcs: "1.1.2.1.20", Rows: MaxPhases, Class: Critical, Min: 1, Max: 6},
	{Name: PhaseOptions, Arcs: "1.1.2.1.21", Rows: MaxPhases, Class: Critical, Max: 65535, Label: "phase %d options"},
	{Name: PhaseRing, Arcs: "1.1.2.1.22", Rows: MaxPhases, Class: Critical, Max: 255, Label: "phase %d ring"},
	{Name: Concurrency, Arcs: "1.1.2.1.23", Rows: MaxPhases, Class: Critical, Syntax: PhaseList, Label: "phase %d concurrency"},
	{Name: Maximum3, Arcs: "1.1.2.1.24", Rows: MaxPhases, Class: Stored, Max: 6000, PerSecond: 1, V3: true},
	{Name: LateFlashing, Arcs: "1.1.2.1.25", Rows: MaxPhases, Class: Stored, Max: 255, PerSecond: 10, V3: true},
	{Name: AdvanceWalk, Arcs: "1.1.2.1.30", Rows: MaxPhases, Class: Stored, Max: 255, PerSecond: 10, V3: true, Label: "phase %d leading walk"},
	{Name: WalkDelay, Arcs: "1.1.2.1.31", Rows: MaxPhases, Class: Stored, Max: 255, PerSecond: 10, V3: true},
	{Name: MaxPhaseGroups, Arcs: "1.1.3", Min: 1, Max: 255},
	{Name: PhaseGroupNumber, Arcs: "1.1.4.1.1", Rows: MaxPhaseGroups, Min: 1, Max: 255},
	{Name: Reds, Arcs: "1.1.4.1.2", Rows: MaxPhaseGroups, Class: Status, Max: 255},
	{Name: Yellows, Arcs: "1.1.4.1.3", Rows: MaxPhaseGroups, Class: Status, Max: 255},
	{Name: Greens, Arcs: "1.1.4.1.4", Rows: MaxPhaseGroups, Class: Status, Max: 255},
	{Name: DontWalks, Arcs: "1.1.4.1.5", Rows: MaxPhaseGroups, Class: Status, Max: 255},
	{Name: PedestrianClears, Arcs: "1.1.4.1.6", Rows: MaxPhaseGroups, Class: Status, Max: 255},
	{Name: Walks, Arcs: "1.1.4.1.7", Rows: MaxPhaseGroups, Class: Status, Max: 255},
	{Name: VehicleCalls, Arcs: "1.1.4.1.8", Rows: MaxPhaseGroups, Class: Status, Max: 255},
	{Name: PedestrianCalls, Arcs: "1.1.4.1.9", Rows: MaxPhaseGroups, Class: Status, Max: 255},
	{Name: PhaseOns, Arcs: "1.1.4.1.10", Rows: MaxPhaseGroups, Class: Status, Max: 255},
	{Name: BackupTime, Arcs: "1.3.3", Class: Stored, Max: 65535, PerSecond: 1},
	{Name: ControlStatus, Arcs: "1.3.5", Class: Status, Min: 1, Max: 10},
	{Name: FlashStatus, Arcs: "1.3.6", Class: Status, Min: 1, Max: 8},
	{Name: AlarmStatus2, Arcs: "1.3.7", Class: Status, Max: 255},
	{Name: AlarmStatus1, Arcs: "1.3.8", Class: Status, Max: 255},
	{Name: ShortAlarmStatus, Arcs: "1.3.9", Class: Status, Max: 255},
	{Name: UserBackupTime, Arcs: "1.3.19", Class: Stored, Max: 16777216, PerSecond: 1, V3: true},
	{Name: OperationalMode, Arcs: "1.4.1", Class: Stored, Max: 255, Label: "manual pattern"},
	{Name: CorrectionMode, Arcs: "1.4.2", Class: Stored, Min: 1, Max: 5},
	{Name: MaximumMode, Arcs: "1.4.3", Class: Stored, Min: 1, Max: 5},
	{Name: ForceMode, Arcs: "1.4.4", Class: Stored, Min: 1, Max: 3, Label: "force-off mode"},
	{Name: MaxPatterns, Arcs: "1.4.5", Min: 1, Max: 253},
	{Name: PatternTableType, Arcs: "1.4.6", Min: 1, Max: 4},
	{Name: PatternNumber, Arcs: "1.4.7.1.1", Rows: MaxPatterns, Min: 1, Max: 253},
	{Name: Cycle, Arcs: "1.4.7.1.2", Rows: MaxPatterns, Class: Stored, Max: 255, PerSecond: 1, Label: "pattern %d cycle"},
	{Name: Offset, Arcs: "1.4.7.1.3", Rows: MaxPatterns, Class: Stored, Max: 255, PerSecond: 1, Label: "pattern %d offset"},
	{Name: PatternSplit, Arcs: "1.4.7.1.4", Rows: MaxPatterns, Min: 1, Max: 255, Label: "pattern %d split table"},
	{Name: PatternSequence, Arcs: "1.4.7.1.5", Rows: MaxPatterns, Class: Stored, Min: 1, Max: 255, Label: "pattern %d sequence"},
	{Name: PatternSyncPoint, Arcs: "1.4.7.1.6", Rows: MaxPatterns, Class: Stored, Min: 1, Max: 8, V3: true, Label: "pattern %d offset reference"},
	{Name: PatternOptions, Arcs: "1.4.7.1.7", Rows: MaxPatterns, Class: Stored, Min: 1, Max: 6, V3: true, Label: "pattern %d options"},
	{Name: MaxSplits, Arcs: "1.4.8", Min: 1, Max: 255},
	{Name: SplitNumber, Arcs: "1.4.9.1.1", Rows: MaxSplits, Columns: MaxPhases, Min: 1, Max: 255},
	{Name: SplitPhase, Arcs: "1.4.9.1.2", Rows: MaxSplits, Columns: MaxPhases, Min: 1, Max: 255},
	{Name: SplitTime, Arcs: "1.4.9.1.3", Rows: MaxSplits, Columns: MaxPhases, Class: Stored, Max: 255, PerSecond: 1, Label: "split table %d, phase %d"},
	{Name: SplitMode, Arcs: "1.4.9.1.4", Rows: MaxSplits, Columns: MaxPhases, Class: Stored, Min: 1, Max: 8, Label: "split table %d, phase %d mode"},
	{Name: SplitCoordinated, Arcs: "1.4.9.1.5", Rows: MaxSplits, Columns: MaxPhases, Class: Stored, Max: 1, Label: "split table %d, phase %d coordinated"},
	{Name: SplitOptions, Arcs: "1.4.9.1.6", Rows: MaxSplits, Columns: MaxPhases, Class: Stored, Max: 255, V3: true, Label: "split table %d, phase %d options"},
	{Name: PatternStatus, Arcs: "1.4.10", Class: Status, Max: 255},
	{Name: FreeStatus, Arcs: "1.4.11", Class: Status, Min: 1, Max: 11},
	{Name: CycleStatus, Arcs: "1.4.12", Class: Status, Max: 510, PerSecond: 1},
	{Name: SyncStatus, Arcs: "1.4.13", Class: Status, Max: 510, PerSecond: 1},
	{Name: PatternControl, Arcs: "1.4.14", Class: Command, Max: 255, Label: "called pattern"},
	{Name: SyncControl, Arcs: "1.4.15", Class: Command, Max: 255, Label: "sync of the called pattern"},
	{Name: UnitSyncPoint, Arcs: "1.4.16", Class: Stored, Min: 1, Max: 7, V3: true, Label: "offset reference"},
	{Name: PatternSync, Arcs: "1.5.1", Class: Stored, Max: 65535},
	{Name: MaxActions, Arcs: "1.5.2", Min: 1, Max: 255},
	{Name: ActionNumber, Arcs: "1.5.3.1.1", Rows: MaxActions, Min: 1, Max: 255},
	{Name: ActionPattern, Arcs: "1.5.3.1.2", Rows: MaxActions, Class: Stored, Max: 255, Label: "action %d pattern"},
	{Name: ActionAuxiliary, Arcs: "1.5.3.1.3", Rows: MaxActions, Class: Stored, Max: 255},
	{Name: ActionSpecial, Arcs: "1.5.3.1.4", Rows: MaxActions, Class: Stored, Max: 255},
	{Name: ActionStatus, Arcs: "1.5.4", Class: Status, Max: 255},
	{Name: MaxRings, Arcs: "1.7.1", Min: 1, Max: 255},
	{Name: MaxSequences, Arcs: "1.7.2", Min: 1, Max: 255},
	{Name: SequenceNumber, Arcs: "1.7.3.1.1", Rows: MaxSequences, Columns: MaxRings, Min: 1, Max: 255},
	{Name: SequenceRing, Arcs: "1.7.3.1.2", Rows: MaxSequences, Columns: MaxRings, Min: 1, Max: 255},
	{Name: SequenceData, Arcs: "1.7.3.1.3", Rows: MaxSequences, Columns: MaxRings, Class: Critical, Syntax: PhaseList, Label: "sequence %d, ring %d"},
	{Name: SetID, Arcs: "6.1.1", Class: Status, Max: 65535},
	{Name: MaxModules, Arcs: "6.1.2", Min: 1, Max: 255},
	{Name: ModuleDevice, Arcs: "6.1.3.1.2", Rows: MaxModules, Syntax: Pointer},
	{Name: ModuleMake, Arcs: "6.1.3.1.3", Rows: MaxModules, Syntax: Text},
	{Name: ModuleModel, Arcs: "6.1.3.1.4", Rows: MaxModules, Syntax: Text},
	{Name: ModuleVersion, Arcs: "6.1.3.1.5", Rows: MaxModules, Syntax: Text},
	{Name: ModuleType, Arcs: "6.1.3.1.6", Rows: MaxModules, Min: 1, Max: 3},
	{Name: BaseStandards, Arcs: "6.1.4", Syntax: Text},
	{Name: Transaction, Arcs: "6.2.1", Class: Command, Min: 1, Max: 6},
	{Name: VerifyStatus, Arcs: "6.2.6", Class: Status, Min: 1, Max: 3},
	{Name: VerifyError, Arcs: "6.2.7", Class: Status, Syntax: Text},
	{Name: GlobalTime, Arcs: "6.3.1", Class: Command, Max: maxUint32},
	{Name: DaylightSaving, Arcs: "6.3.2", Class: Stored, Min: 1, Max: 20},
	{Name: MaxScheduleRows, Arcs: "6.3.3.1", Min: 1, Max: 65535},
	{Name: ScheduleNumber, Arcs: "6.3.3.2.1.1", Rows: MaxScheduleRows, Min: 1, Max: 65535},
	{Name: ScheduleMonths, Arcs: "6.3.3.2.1.2", Rows: MaxScheduleRows, Class: Stored, Max: 65535, Label: "schedule %d months"},
	{Name: ScheduleDays, Arcs: "6.3.3.2.1.3", Rows: MaxScheduleRows, Class: Stored, Max: 255, Label: "schedule %d days"},
	{Name: ScheduleDates, Arcs: "6.3.3.2.1.4", Rows: MaxScheduleRows, Class: Stored, Max: maxUint32, Label: "schedule %d dates"},
	{Name: ScheduleDayPlan, Arcs: "6.3.3.2.1.5", Rows: MaxScheduleRows, Class: Stored, Max: 255, Label: "schedule %d day plan"},
	{Name: MaxDayPlans, Arcs: "6.3.3.3", Min: 1, Max: 255},
	{Name: MaxDayPlanEvents, Arcs: "6.3.3.4", Min: 1, Max: 255},
	{Name: DayPlanNumber, Arcs: "6.3.3.5.1.1", Rows: MaxDayPlans, Columns: MaxDayPlanEvents, Min: 1, Max: 255},
	{Name: EventNumber, Arcs: "6.3.3.5.1.2", Rows: MaxDayPlans, Columns: MaxDayPlanEvents, Min: 1, Max: 255},
	{Name: EventHour, Arcs: "6.3.3.5.1.3", Rows: MaxDayPlans, Columns: MaxDayPlanEvents, Class: Stored, Max: 23, Label: "day plan %d, event %d hour"},
	{Name: EventMinute, Arcs: "6.3.3.5.1.4", Rows: MaxDayPlans, Columns: MaxDayPlanEvents, Class: Stored, Max: 59, Label: "day plan %d, event %d minute"},
	{Name: EventAction, Arcs: "6.3.3.5.1.5", Rows: MaxDayPlans, Columns: MaxDayPlanEvents, Class: Stored, Syntax: Pointer, Max: 255, Label: "day plan %d, event %d action"},
	{Name: DayPlanStatus, Arcs: "6.3.3.6", Class: Status, Max: 255},
	{Name: ScheduleRowStatus, Arcs: "6.3.3.7", Class: Status, Max: 65535},
	{Name: TimeZone, Arcs: "6.3.5", Class: Stored, Min: -43200, Max: 43200},
	{Name: LocalTime, Arcs: "6.3.6", Class: Status, Syntax: Counter, Max: maxUint32},
}

var byName = func() map[string]*Object {
	index := make(map[string]*Object, len(Objects))
	for i := range Objects {
		index[Objects[i].Name] = &Objects[i]
	}
	return index
}()

// Find returns the object with a name, or nil.
func Find(name string) *Object { return byName[name] }
