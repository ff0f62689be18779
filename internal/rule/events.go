package rule

// What controllers' event logs show.
const (
	LogGap          = "log-gap"
	LogTwice        = "log-twice"
	ClockSet        = "clock-set"
	BrokenGreen     = "broken-green"
	UnknownLight    = "unknown-light"
	MissingCodes    = "missing-codes"
	DeadDetector    = "dead-detector"
	SilentDetector  = "silent-detector"
	StuckDetector   = "stuck-detector"
	DetectorAlarm   = "detector-alarm"
	NoDetector      = "no-detector"
	NoLog           = "no-log"
	StreetDiffers   = "street-differs"
	NotPivoted      = "not-pivoted"
	UnlikeLogs      = "unlike-logs"
	MovementUnknown = "movement-not-counted"
)

var eventLogs = titles{
	LogGap:          "Gap in a log",
	LogTwice:        "Time that a log holds twice",
	ClockSet:        "Clock set or power lost",
	BrokenGreen:     "Green whose end was not logged",
	UnknownLight:    "Arrivals while the light was not known",
	MissingCodes:    "Events that a log leaves out",
	DeadDetector:    "Detector that never fires",
	SilentDetector:  "Detector that falls silent",
	StuckDetector:   "Detector stuck on",
	DetectorAlarm:   "Detector fault logged by the controller",
	NoDetector:      "Measure without its detector",
	NoLog:           "Signal without a log",
	StreetDiffers:   "The street does not run the plan",
	NotPivoted:      "Link whose offset is kept",
	UnlikeLogs:      "Logs that are not alike",
	MovementUnknown: "Movement left out of the count",
}
