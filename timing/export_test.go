package timing

// EvaluateMean takes the mean timing as given, as the HCM's worked example does.
func EvaluateMean(s *Signal, mean MeanTiming, std *Standard) Performance {
	return evaluateMean(s, Streams(s, std), mean, NewTimeline(s, mean.Plan), std, nil)
}

var (
	PassageTime      = passageTime
	ActuatedK        = actuatedK
	IncrementalDelay = incrementalDelay
)
