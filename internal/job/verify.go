package job

import (
	"context"
	"slices"

	"retime/internal/job/whatif"
	"retime/internal/rule"
	"retime/internal/simulation/drivers"
	"retime/internal/simulation/runner"
	"retime/internal/simulation/verification"
	"retime/timing"
)

// How many seeds a verification runs.
const (
	UsualSeeds = 5
	MostSeeds  = 1000
)

// VerifyOptions shape a verification.
type VerifyOptions struct {
	Seeds int
	// Drivers default to a first guess from the study.
	Drivers *drivers.Drivers
	// Done is called after each of the 2·Seeds runs, from any goroutine.
	Done func()
}

// Verified is a plan beside the present timing, as SUMO runs them and as the model predicts them.
type Verified struct {
	Period  Period
	Subject Subject
	Runs    verification.Result
	// Whole covers every junction that both timings time.
	Whole                VerifiedPart
	Corridors, Junctions []VerifiedPart
	Notes

	// cutShort says that the runs end with traffic still coming.
	cutShort bool
}

// VerifiedPart is some junctions. A vehicle counts once at each.
type VerifiedPart struct {
	ID, Name  string
	Simulated verification.Comparison
	// Present and Plan are predicted, for the peak 15 minutes.
	Present, Plan whatif.Totals
}

// Verify runs a period's plan and its present timing in SUMO. As in [Compare], a signal that the plan
// leaves out keeps its present timing, and one that has none is left out of both.
func (j *Job) Verify(ctx context.Context, p Period, o VerifyOptions) (*Verified, error) {
	if o.Seeds < 1 || o.Seeds > MostSeeds {
		return nil, timing.Problem("--seeds must be from 1 to %d", MostSeeds)
	}
	sumo, err := runner.Find()
	if err != nil {
		return nil, err
	}
	present := p
	present.Running = p.Network.Present()
	common := timedByAll([]Period{present, p})
	inCommon := func(signal string) bool { return common[signal] }
	if !slices.ContainsFunc(p.Timed(), func(s *timing.Signal) bool { return common[s.ID] }) {
		return nil, timing.Problem("%s has no present timing at the plan's junctions in period %s, so there is nothing to set the plan against",
			j.Path, p.ID)
	}
	v := &Verified{Period: p, Notes: p.Notes()}
	v.Subject, err = j.subjectOf(p)
	if err != nil {
		return nil, err
	}
	v.noteUnpaired(common)
	present = present.under(present.Running, inCommon)
	planned := p.under(p.Running, inCommon)
	experiment, err := j.experiment(v, present, planned, o)
	if err != nil {
		return nil, err
	}
	v.Runs, err = experiment.Run(ctx, sumo, o.Seeds, o.Done)
	if err != nil {
		return nil, err
	}
	after := planned.Measure(planned.Plans)
	v.divide(present.Measure(present.Plans), after)
	v.Notes = v.Add(ErrorsOf(after.Findings), nil)
	v.noteMishaps(verification.Present, timing.Say("the present timing"))
	v.noteMishaps(verification.Plan, timing.Say("the plan"))
	return v, nil
}

// noteUnpaired names the chosen signals that lack one of the timings.
func (v *Verified) noteUnpaired(common map[string]bool) {
	var kept []string
	for _, s := range v.Period.Chosen.Signals {
		switch {
		case !common[s.ID]:
			v.Notes = v.warn(timing.Finding{Rule: rule.UntimedSignal, Junction: s.ID,
				Message: timing.Say("it has no present timing, so it is left out of the comparison")})
		case v.Period.Plans[s.ID] == nil:
			kept = append(kept, s.ID)
		}
	}
	if len(kept) > 0 {
		v.Notes = v.Assume(timing.Say("signals that the plan leaves out keep their present timing: %s", SomeOf(kept)))
	}
}

// divide sets the runs beside the predictions, which cover the same junctions in the same order.
func (v *Verified) divide(before, after *whatif.Outcome) {
	part := func(id, name string, junctions ...string) VerifiedPart {
		return VerifiedPart{id, name, v.Runs.At(junctions...), before.Over(junctions), after.Over(junctions)}
	}
	var all []string
	for _, junction := range after.Junctions {
		id := junction.Performance.ID
		all = append(all, id)
		v.Junctions = append(v.Junctions, part(id, junction.Name, id))
	}
	v.Whole = part("", "", all...)
	for _, c := range v.Period.Chosen.Corridors {
		along := slices.DeleteFunc(slices.Clone(all), func(id string) bool { return !slices.Contains(c.Junctions, id) })
		if len(along) > 1 {
			v.Corridors = append(v.Corridors, part(c.ID, c.Name, along...))
		}
	}
}

func (v *Verified) noteMishaps(side int, name timing.Phrase) {
	m, runs := v.Runs.Mishaps(side), len(v.Runs[side])
	warn := func(name string, message timing.Phrase) {
		v.Notes = v.warn(timing.Finding{Rule: name, Message: message})
	}
	unserved := m.Unentered+m.Unfinished > 0
	if v.cutShort { // some are always on their way, and a few about to enter
		const usualShare = 0.01
		unserved = float64(m.Unentered) > usualShare*float64(runs)*v.Runs.Trips().Vehicles
	}
	if unserved {
		warn(rule.UnservedVehicles, timing.Say(
			"under %s, %d vehicles never entered and %d never finished, over all runs; their delay counts only until the run ends",
			name, m.Unentered, m.Unfinished))
	}
	if m.Spoiled > 0 {
		warn(rule.SpoiledRun, timing.Say(
			"under %s, %d teleports and %d collisions spoil %d of %d runs; its delay is understated, so it cannot be called the better",
			name, m.Teleports, m.Collisions, m.Spoiled, runs))
	}
}
