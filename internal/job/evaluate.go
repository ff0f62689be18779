package job

import (
	"retime/internal/job/sensitivity"
	"retime/timing"
)

// Evaluated is how a period's timing performs.
type Evaluated struct {
	Period Period
	*Judged
	// Sensitivity is empty unless it was asked for.
	Sensitivity []sensitivity.Junction
}

// Evaluate is [Job.Judge]. If sensitive, it also tries the chosen junctions that have traffic at
// both ends of each saturation flow's interval.
func (j *Job) Evaluate(p Period, sensitive bool) *Evaluated {
	e := &Evaluated{Period: p, Judged: j.Judge(p)}
	if !sensitive {
		return e
	}
	timed := JunctionsOf(p.Timed())
	guessed := false
	for _, result := range sensitivity.Analyse(p.Network, p.Running, j.Study.Spreads) {
		if !timed[result.Expected.ID] || result.Expected.Flow <= 0 {
			continue
		}
		e.Sensitivity = append(e.Sensitivity, result)
		for _, g := range result.Groups {
			guessed = guessed || !g.Surveyed
		}
	}
	if guessed {
		usual := sensitivity.Usual()
		e.Notes = e.Assume(timing.Say(
			"a saturation flow that was not surveyed is tried at %.0f%% either way, and varies by %.0f%% between cycles",
			percent*(1-usual.Low), percent*usual.Variation))
	}
	return e
}
