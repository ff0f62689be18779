package fleet

import (
	"context"
	"errors"
	"slices"
	"time"

	"retime/controller"
	"retime/internal/job"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/internal/study"
	"retime/timing"
)

// PushOptions adjust a push.
type PushOptions struct {
	DryRun bool
	// Clearances lets it write yellow, all-red and pedestrian times, which every pattern shares.
	Clearances   bool
	KeepSchedule bool
	// Fallback rehearses the whole push if a controller does not answer.
	Fallback bool
	// Watch is how long the real controllers are watched for running free, once they have stored the plan.
	Watch    time.Duration
	Progress Progress // may be nil
}

// Progress is told how many controllers are done. Step is called from any goroutine.
type Progress interface {
	Start(label timing.Phrase, total int)
	Step()
	Finish()
}

type noProgress struct{}

func (noProgress) Start(timing.Phrase, int) {}
func (noProgress) Step()                    {}
func (noProgress) Finish()                  {}

// Push stores a job's plans in all of its controllers, or in none.
type Push struct {
	Result
	// Rehearsal is nil if the controllers are the real ones.
	Rehearsal *Rehearsal
	// Fits says that every controller was read, and that no finding is an error.
	Fits bool
	// Applied says that [Push.Apply] has run, whatever came of it.
	Applied bool

	job       *job.Job
	options   PushOptions
	real      *fleet
	simulated *fleet
	prepared  *controller.Push
}

func newPush(j *job.Job, o PushOptions) *Push {
	if o.Progress == nil {
		o.Progress = noProgress{}
	}
	return &Push{job: j, options: o}
}

// PreparePush reads the controllers and judges the plans against them. If no junction has an
// address, it prepares a rehearsal. Unless it is a dry run, it holds the journal until Close.
func PreparePush(ctx context.Context, j *job.Job, access Access, o PushOptions) (*Push, error) {
	if err := needPatternPlans(j); err != nil {
		return nil, err
	}
	p := newPush(j, o)
	unaddressed := noneHasAddress(plannedTargets(j))
	if unaddressed {
		p.assumePattern()
	}
	if err := needPatterns(p.job); err != nil {
		return nil, err
	}
	targets := p.chooseTargets()
	if unaddressed {
		why := timing.Say("no junction has a controller address")
		p.rehearse(ctx, targets, Rehearsal{Why: why, SampleAddress: sampleAddress(targets)})
		return p, nil
	}
	if missing := withoutAddress(targets); len(missing) > 0 {
		return nil, timing.Problem("%s gives no controller address for %s, "+
			"and half a corridor on a new plan is worse than none\n"+
			"Add the addresses, or choose junctions with --only", j.Path, job.SomeOf(missing))
	}
	if err := p.connect(targets, access); err != nil {
		p.Close()
		return nil, err
	}
	p.read(ctx, p.real)
	if p.fallsBack(ctx) {
		p.noteUnreachable()
		p.rehearse(ctx, targets, Rehearsal{Why: timing.Say("a controller does not answer")})
		return p, nil
	}
	p.judge(ctx)
	return p, nil
}

// Close ends the connections, and lets go of the journal.
func (p *Push) Close() {
	p.simulated.close()
	p.real.close()
}

func (p *Push) warn(rule, signal string, message timing.Phrase) {
	p.Findings = append(p.Findings, warning(rule, signal, message))
}

// chooseTargets describes what is to be written, and notes what is not.
func (p *Push) chooseTargets() []*controller.Target {
	j := p.job
	targets := plannedTargets(j)
	scheduled := slices.ContainsFunc(j.Study.Periods, func(period study.Period) bool { return len(period.Schedule) > 0 })
	if !coversSchedule(j, p.options.KeepSchedule) {
		dropSchedules(targets)
		scheduled = false
	}
	for _, t := range targets {
		if scheduled && len(t.Schedule) == 0 {
			p.warn(rule.ScheduleKept, t.Signal, timing.Say("it lacks a plan for some period, so its schedule is left as it is"))
		}
	}
	p.Findings = append(p.Findings, keyedByHand(j)...)
	for _, period := range j.Periods {
		p.Findings = job.DistinctFindings(p.Findings,
			job.FindingsAt(period.Findings, period.Timed()), job.CycleMismatches(period.Chosen, period.Plans), period.ModeChanges())
		for _, s := range period.Chosen.Signals {
			if period.Plans[s.ID] == nil {
				p.warn(rule.NotPushed, s.ID, timing.Say("it has no plan for period %s, so that is not pushed", term.Period(period.ID)))
			}
		}
	}
	return targets
}

func (p *Push) connect(targets []*controller.Target, access Access) (err error) {
	if p.options.DryRun {
		p.real, err = reach(p.job, targets, access)
		return err
	}
	p.real, err = connect(p.job, targets, access)
	if err != nil {
		return err
	}
	if err := p.real.takeJournal(); err != nil {
		return err
	}
	p.real.journal.Next = entryOf(p.job)
	return nil
}

func (p *Push) read(ctx context.Context, f *fleet) {
	progress := p.options.Progress
	progress.Start(timing.Say("Reading"), len(f.targets))
	defer progress.Finish()
	options := controller.Options{Clearances: p.options.Clearances, Progress: progress.Step}
	if f == p.real {
		options.Watch = p.options.Watch
	}
	p.prepared = controller.Prepare(ctx, f.targets, options)
}

// judge decides, from what was read, whether there is anything to apply.
func (p *Push) judge(ctx context.Context) {
	p.Standings = standingsOf(p.prepared.Updates)
	p.Findings = job.DistinctFindings(p.Findings, findingsOf(p.prepared.Updates))
	p.Fits = p.prepared.Ready() && !timing.HasErrors(p.Findings)
	switch {
	case ctx.Err() != nil:
		p.refuse(ctx.Err())
	case !p.Fits:
		p.refuse(controllerErrors(p.Standings))
	case !p.prepared.Writes():
		p.Outcome = Unchanged
	case p.options.DryRun:
		p.Outcome = DryRun
	default:
		p.Outcome = Ready
	}
}

func (p *Push) refuse(cause error) {
	if n := job.CountErrors(p.Findings); n > 0 {
		cause = errors.Join(timing.Problem("the plan cannot be pushed (errors: %d)", n), cause)
	}
	p.end(Refused, job.Failure(errors.Join(cause, p.wayOut(cause))))
}

// wayOut closes a refusal with what the user can do about it.
func (p *Push) wayOut(cause error) error {
	breaks := func(rule string) bool {
		return slices.ContainsFunc(job.ErrorsOf(p.Findings), func(f timing.Finding) bool { return f.Rule == rule })
	}
	end := timing.Problem("nothing was changed")
	switch {
	case errors.Is(cause, controller.ErrUnreachable) && !p.options.Fallback:
		return timing.Problem("%w; to try the push without the controllers, add --fallback simulator", end)
	case breaks(rule.WholeSeconds):
		return timing.Problem("%w; 'retime design' makes a plan in whole seconds", end)
	case breaks(rule.IntervalTooShort):
		return timing.Problem("%w; to write the plan's clearances and pedestrian times too, add --clearances", end)
	case breaks(rule.ControllerMinimum):
		return timing.Problem("%w; give the study the controllers' own minimums and clearances, and design again", end)
	}
	return end
}
