package fleet

import (
	"context"
	"errors"
	"slices"

	"retime/controller"
	"retime/controller/simulator"
	"retime/internal/job"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/timing"
)

// Rehearsal is a push to simulated controllers, across loopback sockets. It keeps no journal.
type Rehearsal struct {
	Why timing.Phrase
	// SampleAddress shows how to give a junction an address, if the lack of any is the reason.
	SampleAddress string
}

// PrepareRehearsal is [PreparePush] for simulated controllers, whatever addresses the study has.
func PrepareRehearsal(ctx context.Context, j *job.Job, progress Progress) (*Push, error) {
	if err := needPatterns(j); err != nil {
		return nil, err
	}
	p := newPush(j, PushOptions{Progress: progress})
	p.rehearse(ctx, plannedTargets(j), Rehearsal{Why: timing.Say("no real controller is used")})
	return p, nil
}

// assumePattern gives a rehearsal's one period, if it has no pattern, one that no other period
// has. The push then works on a copy of the job, so that the caller's study stays as it was read.
func (p *Push) assumePattern() {
	if len(p.job.Periods) != 1 || p.job.Periods[0].Pattern != 0 {
		return
	}
	chosen := p.job.Periods[0]
	s := *p.job.Study
	s.Periods = slices.Clone(s.Periods)
	for _, period := range s.Periods {
		chosen.Pattern = max(chosen.Pattern, period.Pattern+1)
	}
	for i := range s.Periods {
		if s.Periods[i].ID == chosen.ID {
			s.Periods[i].Pattern = chosen.Pattern
		}
	}
	j := *p.job
	j.Study = &s
	j.Periods = []job.Period{chosen}
	p.job = &j
	p.Assumptions = append(p.Assumptions,
		timing.Say("period %s has no pattern in the study; the rehearsal uses pattern %d", term.Period(chosen.ID), chosen.Pattern))
}

// fallsBack reports whether to rehearse instead. An error in the plan is never hidden that way.
func (p *Push) fallsBack(ctx context.Context) bool {
	if !p.options.Fallback || ctx.Err() != nil {
		return false
	}
	updates := p.prepared.Updates
	silent := errors.Is(controllerErrors(standingsOf(updates)), controller.ErrUnreachable)
	return silent && !timing.HasErrors(findingsOf(updates))
}

func (p *Push) noteUnreachable() {
	for _, u := range p.prepared.Updates {
		if u.Err != nil {
			p.warn(rule.Unreachable, u.Target.Signal, timing.Say("%s", u.Err))
		}
	}
}

// rehearse prepares the push on simulated controllers. A plan that none could hold is refused
// without them, and then has no standings.
func (p *Push) rehearse(ctx context.Context, targets []*controller.Target, r Rehearsal) {
	p.Rehearsal = &r
	findings := slices.Clone(p.Findings)
	for _, t := range targets {
		findings = append(findings, controller.Check(t)...)
	}
	if timing.HasErrors(findings) {
		p.Findings = job.DistinctFindings(findings)
		p.refuse(nil)
		return
	}
	p.simulated = newFleet(Access{})
	for _, t := range targets {
		if err := p.simulated.addStandIn(*t); err != nil {
			p.end(NotTried, job.Failure(cannotSimulate(t.Signal, err)))
			return
		}
	}
	p.Assumptions = append(p.Assumptions,
		timing.Say("the simulated controllers have the plan's own phases and clearances, and no patterns"))
	p.read(ctx, p.simulated)
	// What a stand-in does not tell is no reason to visit a cabinet.
	for _, u := range p.prepared.Updates {
		u.Findings = slices.DeleteFunc(u.Findings, func(f timing.Finding) bool { return f.Rule == rule.Unverified })
	}
	p.judge(ctx)
}

// addStandIn adds a copy of a target, with a simulated controller in the place of its own. That
// has the phases and clearances of the target's plans, and no patterns. It speaks the real one's
// protocol, or NTCIP if it outgrows that, as it may the default register map.
func (f *fleet) addStandIn(t controller.Target) error {
	t.History = nil
	c, err := simulator.New(simulator.Config{Target: &t, Blank: true})
	if err != nil {
		return err
	}
	e, label, err := f.transportOf(t.Address).standIn(c)
	if err != nil {
		e, label, err = f.transportFor(ntcipScheme).standIn(c)
	}
	if err != nil {
		return err
	}
	t.Address = label
	t.Device = e.device()
	f.targets = append(f.targets, &t)
	f.endpoints = append(f.endpoints, e)
	return nil
}
