package rule

// The files of event logs.
const (
	NotALog          = "not-a-log"
	LogCutShort      = "log-cut-short"
	LogWithoutTenths = "log-without-tenths"
	NoSignalColumn   = "no-signal-column"
	DetectorTable    = "detector-table"
)

var logFiles = titles{
	NotALog:          "File that is no event log",
	LogCutShort:      "Event log cut short",
	LogWithoutTenths: "Event log without tenths",
	NoSignalColumn:   "Event log without a column of signals",
	DetectorTable:    "Part of the detector table not used",
}
