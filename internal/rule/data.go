package rule

// Studies, imports and exports.
const (
	MissingVolumes   = "missing-volumes"
	UnlikelyValue    = "unlikely-value"
	Placeholder      = "placeholder"
	CodingSlip       = "coding-slip"
	StaleRecord      = "stale-record"
	FilesDiffer      = "files-differ"
	IntervalByPeriod = "interval-by-period"
	LeftOut          = "left-out"
	SynchroSetting   = "synchro-setting"
	IntervalNotShown = "interval-not-shown"
	CalibrationGap   = "calibration-gap"
	SUMONetwork      = "sumo-network"
	SUMOController   = "sumo-controller"
	UnservedVehicles = "unserved-vehicles"
	SpoiledRun       = "spoiled-run"
	SUMOScenario     = "sumo-scenario"
)

var studies = titles{
	MissingVolumes:   "Missing volumes",
	UnlikelyValue:    "Unlikely value",
	Placeholder:      "Signal without phases",
	CodingSlip:       "Slip in the Synchro file",
	StaleRecord:      "Outdated record in the Synchro file",
	FilesDiffer:      "Files of the periods disagree",
	IntervalByPeriod: "Interval that differs by period",
	LeftOut:          "Imported value left out",
	SynchroSetting:   "Synchro setting that overrides the offset",
	IntervalNotShown: "Interval missing from the SUMO program",
	CalibrationGap:   "Simulated drivers differ from what was measured",
	SUMONetwork:      "Signal whose program SUMO may refuse",
	SUMOController:   "Signal that SUMO runs otherwise",
	UnservedVehicles: "Vehicles left over in SUMO",
	SpoiledRun:       "SUMO run spoiled by teleports",
	SUMOScenario:     "Part of a SUMO scenario that is not read",
}

// Counts and surveys.
const (
	CountGap               = "count-gap"
	ShortCount             = "short-count"
	EmptyCount             = "empty-count"
	BlankCount             = "blank-count"
	EarlyCount             = "early-count"
	DuplicateRow           = "duplicate-row"
	SkippedRow             = "skipped-row"
	UnknownColumn          = "unknown-column"
	UnknownMovement        = "unknown-movement"
	SummaryCount           = "summary-count"
	UnlikelyCount          = "unlikely-count"
	TotalMismatch          = "total-mismatch"
	CountImbalance         = "count-imbalance"
	CountLeftOut           = "count-left-out"
	UncheckedGuess         = "unchecked-guess"
	FewCycles              = "few-cycles"
	NoCycles               = "no-cycles"
	UnlikelySaturationFlow = "unlikely-saturation-flow"
	ModelRange             = "model-range"
)

var counts = titles{
	CountGap:               "Gap in a count",
	ShortCount:             "Count of less than an hour",
	EmptyCount:             "Count without vehicles",
	BlankCount:             "Blanks taken as zero",
	EarlyCount:             "Times read as early morning",
	DuplicateRow:           "Repeated row",
	SkippedRow:             "Row left out",
	UnknownColumn:          "Column not counted",
	UnknownMovement:        "Movement that names no turn",
	SummaryCount:           "Sums left out",
	UnlikelyCount:          "Unlikely count",
	TotalMismatch:          "Classes that miss their total",
	CountImbalance:         "Counts that do not balance",
	CountLeftOut:           "Counted traffic without a lane",
	UncheckedGuess:         "Guess that nobody has checked",
	FewCycles:              "Survey of too few cycles",
	NoCycles:               "Lane without a usable cycle",
	UnlikelySaturationFlow: "Unlikely saturation flow",
	ModelRange:             "Outside the saturation model's range",
}

// OfFieldData reports whether a rule is about what was counted or guessed, and so says the
// same in every period.
func OfFieldData(name string) bool { return counts[name] != "" }
