package fleet

import (
	"context"
	"errors"
	"slices"

	"retime/controller"
	"retime/coordination"
	"retime/internal/job"
	"retime/internal/rule"
	"retime/internal/study"
	"retime/timing"
)

// Pull reads the plans that a job's controllers hold.
type Pull struct {
	job   *job.Job
	fleet *fleet
}

// PreparePull understands the controllers' addresses. Nothing is sent yet.
func PreparePull(j *job.Job, access Access) (*Pull, error) {
	if err := needPatterns(j); err != nil {
		return nil, err
	}
	f, err := reach(j, chosenTargets(j), access)
	if err != nil {
		return nil, err
	}
	return &Pull{j, f}, nil
}

// Files lists the register maps that were read, which no output may replace.
func (p *Pull) Files() []string { return p.fleet.files }

// Close ends the connections.
func (p *Pull) Close() { p.fleet.close() }

// Pulled is what the controllers hold for each period of a job.
type Pulled struct {
	File     *study.PlanFile
	Findings []timing.Finding
	// Err says why some plan could not be read.
	Err error

	strangePhases bool
}

// Read reads each period's pattern, and validates it against the study's signal.
func (p *Pull) Read(ctx context.Context) *Pulled {
	targets := p.fleet.targets
	holdings := controller.Pull(ctx, targets, periodIDs(p.job))
	pulled := &Pulled{File: &study.PlanFile{}, Findings: slices.Clone(p.fleet.leftOut)}
	var standings []Standing
	for i, h := range holdings {
		pulled.Findings = append(pulled.Findings, h.Findings...)
		standings = append(standings, Standing{Signal: targets[i].Signal, Address: targets[i].Address, Err: h.Err})
	}
	err := controllerErrors(standings)
	switch {
	case slices.ContainsFunc(pulled.Findings, func(f timing.Finding) bool { return f.Rule == rule.WrongController }):
		err = errors.Join(err, timing.Problem("a controller is not the one that the study names"))
	case timing.HasErrors(pulled.Findings):
		err = errors.Join(err, timing.Problem("a controller lacks a period's pattern"))
	}
	pulled.Err = job.Failure(err)
	for _, period := range p.job.Periods {
		plans := coordination.Plans{}
		for i, h := range holdings {
			if plan := h.Plans[period.ID]; plan != nil {
				plans[targets[i].Signal] = plan
			}
		}
		pulled.add(period, plans)
	}
	return pulled
}

func (p *Pulled) add(period job.Period, plans coordination.Plans) {
	var findings []timing.Finding
	for _, s := range period.Chosen.Signals {
		if plan := plans[s.ID]; plan != nil {
			findings = append(findings, timing.Validate(s, plan, period.Chosen.Standard)...)
		}
	}
	if slices.ContainsFunc(findings, func(f timing.Finding) bool { return f.Rule == rule.UnknownPhase }) {
		p.strangePhases = true
	}
	p.Findings = job.DistinctFindings(p.Findings, findings)
	p.File.Set(period.ID, plans)
}

// CheckSave says why the plans must not be written to a path: some were not read, or the study
// could not open them again.
func (p *Pulled) CheckSave(path string) error {
	if p.Err == nil && p.strangePhases {
		return job.Failure(timing.Problem("a controller runs phases that the study lacks, so %s was not written", path))
	}
	return p.Err
}
