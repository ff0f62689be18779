package highwayfit

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/stat"

	"retime/internal/rule"
	"retime/internal/simulation/calibration"
	"retime/internal/simulation/drivers"
	"retime/timing"
)

// Result is the calibrated drivers, and how they and the default ones do on fresh seeds.
type Result struct {
	Drivers *drivers.Drivers
	// Seen is for the intervals that the search used, and Unseen for the rest.
	Seen, Unseen Agreement
	// Screened is empty if the search was interrupted before the screening ended.
	Screened    []Screened
	Generations int
	// Evolved says that the drivers come from the genetic search, and are not the direct solution.
	Evolved     bool
	Runs        int
	Interrupted bool
	Findings    []timing.Finding
}

// Change is a measure under the default drivers and under the calibrated ones, as a mean of runs.
type Change struct{ Before, After float64 }

// Agreement compares simulation with a part of the survey.
type Agreement struct {
	Intervals int
	Fitness   Change
	Speeds    []Speed
	Flows     []Flow
	spoiled   bool
}

// Speed compares a class's mean speed, and its whole curve by the Kolmogorov-Smirnov test.
type Speed struct {
	Class         Class
	Sample        int
	Observed      float64
	Simulated     Change
	Gap, Critical Change
}

// Passes says whether the test finds no difference under the calibrated drivers.
func (s Speed) Passes() bool { return s.Gap.After <= s.Critical.After }

// Flow compares the hourly flow at one end of the link.
type Flow struct {
	Exit           bool
	Observed       float64
	Simulated, GEH Change
}

func (s *search) judge(ctx context.Context) (*Result, error) {
	seen, err := s.agreement(ctx, s.seen)
	if err != nil {
		return nil, err
	}
	unseen, err := s.agreement(ctx, s.unseen)
	if err != nil {
		return nil, err
	}
	for i := range s.screened {
		s.screened[i].Value = s.best.behaviour[i]
	}
	counted, _ := s.seen.totals()
	later, _ := s.unseen.totals()
	for class := range classes {
		counted[class] += later[class]
	}
	r := &Result{Drivers: s.best.drivers(counted), Seen: seen, Unseen: unseen, Screened: s.screened,
		Generations: s.generations, Evolved: s.best.candidate != s.direct, Runs: s.done}
	for class := range classes {
		if counted[class] > 0 && !s.best.curves[class].given() {
			r.warn(timing.Say("%s have too few speeds, and keep the default ones", class.Phrase()))
		}
	}
	r.checkFit()
	return r, nil
}

func (s *search) agreement(ctx context.Context, on Survey) (Agreement, error) {
	scores, err := s.try(ctx, on, []candidate{usualCandidate(), s.best.candidate}, s.seeds(judgeSeeds))
	if err != nil {
		return Agreement{}, err
	}
	change := func(measure func(score) float64) Change {
		return Change{meanOver(scores[0], measure), meanOver(scores[1], measure)}
	}
	a := Agreement{
		Intervals: len(on.Intervals),
		Fitness:   change(score.Fitness),
		spoiled:   slices.ContainsFunc(scores[1], func(s score) bool { return s.run.spoiled }),
	}
	for i, m := range scores[0][0].speeds {
		a.Speeds = append(a.Speeds, Speed{
			Class:     m.class,
			Sample:    len(m.observed),
			Observed:  stat.Mean(m.observed, nil),
			Simulated: change(func(s score) float64 { return stat.Mean(s.speeds[i].simulated, nil) }),
			Gap:       change(func(s score) float64 { return s.speeds[i].gap }),
			Critical:  change(func(s score) float64 { return s.speeds[i].critical }),
		})
	}
	for _, exit := range []bool{false, true} {
		if exit && !on.HasExit {
			continue
		}
		f := Flow{Exit: exit, Observed: on.flow(exit), Simulated: change(func(s score) float64 { return s.run.flow(exit) })}
		f.GEH = Change{calibration.GEH(f.Simulated.Before, f.Observed), calibration.GEH(f.Simulated.After, f.Observed)}
		a.Flows = append(a.Flows, f)
	}
	return a, nil
}

func (s Survey) flow(exit bool) float64 {
	entered, left := s.totals()
	if exit {
		return s.hourly(left.total())
	}
	return s.hourly(entered.total())
}

func (r *Result) warn(message timing.Phrase) {
	r.Findings = append(r.Findings, timing.Finding{Severity: timing.Warning, Rule: rule.CalibrationGap, Message: message})
}

func (r *Result) checkFit() {
	// TxDOT's Traffic and Safety Analysis Procedures Manual (13.5) asks for this GEH at entries and exits.
	const maxGEH, maxSpeedError = 3, 0.03
	for _, s := range r.Unseen.Speeds {
		if relativeError(s.Observed, s.Simulated.After) > maxSpeedError || !s.Passes() {
			r.warn(timing.Say("in the unseen intervals, the speeds of %s fail the test or their mean is over 3%% out", s.Class.Phrase()))
		}
	}
	worst := 0.0
	for _, f := range slices.Concat(r.Seen.Flows, r.Unseen.Flows) {
		worst = max(worst, f.GEH.After)
	}
	if worst >= maxGEH {
		r.warn(timing.Say("a flow has a GEH of %.1f: traffic joins or leaves the link, or SUMO cannot carry it", worst))
	}
	if r.Unseen.Fitness.After < r.Unseen.Fitness.Before {
		r.warn(timing.Say("the default drivers fit the unseen intervals better"))
	}
	if r.Seen.spoiled || r.Unseen.spoiled {
		r.warn(timing.Say("vehicles collided or were teleported in a run with the calibrated drivers"))
	}
}
