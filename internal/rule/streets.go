package rule

// Streets, highways and priority junctions.
const (
	OutOfRange     = "out-of-range"
	NotGraded      = "not-graded"
	NotEvaluated   = "not-evaluated"
	LowReserve     = "low-reserve"
	TooFewRuns     = "too-few-runs"
	UnmatchedTrack = "unmatched-track"
	DoubtfulRun    = "doubtful-run"
	DoubtfulPlace  = "doubtful-place"
	NoBreakdown    = "no-breakdown"
	NoCurve        = "no-curve"
)

var streets = titles{
	OutOfRange:     "Outside the method's range",
	NotGraded:      "Link without a level of service",
	NotEvaluated:   "Junction that no method covers",
	LowReserve:     "Little reserve at a junction without signals",
	TooFewRuns:     "Too few floating-car runs",
	UnmatchedTrack: "GPS track that is not used",
	DoubtfulRun:    "GPS run that is broken, repeated or parked",
	DoubtfulPlace:  "Missing or doubtful coordinates",
	NoBreakdown:    "Capacity never reached",
	NoCurve:        "Too narrow a range of flows for a curve",
}
