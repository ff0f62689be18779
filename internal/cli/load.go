package cli

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"go.uber.org/zap"

	"retime/coordination"
	"retime/internal/capacity/street"
	"retime/internal/format/input"
	"retime/internal/job/whatif"
	"retime/internal/study"
	"retime/timing"
)

// loadStudy reads STUDY, whatever its format, with --standard and --corridor.
func (a *app) loadStudy(path string, f studyFlags) (*study.Study, error) {
	options := input.Options{Standard: f.standard}
	for _, corridor := range f.corridors {
		ids := strings.Split(corridor, ",")
		if len(ids) < 2 {
			return nil, fmt.Errorf("--corridor %s: name two or more junctions, as a,b,c; --only picks a corridor by its id", corridor)
		}
		for i := range ids {
			ids[i] = strings.TrimSpace(ids[i])
		}
		options.Corridors = append(options.Corridors, ids)
	}
	started := time.Now()
	s, err := input.Load(path, options)
	if err != nil {
		return nil, err
	}
	a.protect(s.Files...)
	if s.Document.Street != nil && s.Document.Street.DesignOffsets {
		street.UseRunningTimes(s, street.Options{})
	}
	a.log.Info("read the study", zap.Strings("files", s.Files), zap.Duration("took", time.Since(started)))
	return s, nil
}

// load reads STUDY and --plan, and applies --period and --only. With --plan, the job has
// only the plan's periods. With --json, it has exactly one.
func (a *app) load(path string, f studyFlags) (*job, error) {
	s, err := a.loadStudy(path, f)
	if err != nil {
		return nil, err
	}
	j, err := a.choose(s, path, f)
	if err == nil && a.json {
		_, err = j.single("--json")
	}
	return j, err
}

func (a *app) choose(s *study.Study, path string, f studyFlags) (*job, error) {
	sources, err := choosePeriods(s, f.period)
	if err != nil {
		return nil, err
	}
	file := &study.PlanFile{}
	if f.plan != "" {
		if file, err = study.ReadPlan(f.plan, s); err != nil {
			return nil, err
		}
		a.protect(f.plan)
	}
	j := &job{study: s, path: path, flags: f}
	var unplanned []string
	for _, source := range sources {
		plans := file.Period(source.ID)
		if f.plan != "" && plans == nil {
			unplanned = append(unplanned, source.ID)
			continue
		}
		p, err := newPeriod(s, source, f.only, plans)
		if err != nil {
			return nil, err
		}
		if f.plan != "" {
			p.findings = findingsAt(p.findings, p.timed())
		}
		j.periods = append(j.periods, p)
	}
	if len(j.periods) == 0 {
		return nil, fmt.Errorf("%s has no plan for period %s", f.plan, someOf(unplanned))
	}
	j.noteUntimed(unplanned)
	return j, nil
}

// loadTimed is [app.load] for a command that works on a timing. It leaves out the periods
// that have none, and refuses a job with none at all.
func (a *app) loadTimed(path string, f studyFlags) (*job, error) {
	j, err := a.load(path, f)
	if err != nil {
		return nil, err
	}
	return j, j.needTiming()
}

func (j *job) needTiming() error {
	var untimed []string
	j.periods = slices.DeleteFunc(j.periods, func(p period) bool {
		if len(p.plans) == 0 {
			untimed = append(untimed, p.ID)
		}
		return len(p.plans) == 0
	})
	switch {
	case len(j.periods) > 0:
		j.noteUntimed(untimed)
		return nil
	case j.flags.plan != "":
		return fmt.Errorf("%s times none of the chosen junctions", j.flags.plan)
	}
	return fmt.Errorf("%s has no timing for the chosen junctions in period %s\nGive a plan with --plan; 'retime design %s -o plan.yaml' makes one",
		j.path, someOf(untimed), shellWord(j.path))
}

func (j *job) noteUntimed(periods []string) {
	if first := &j.periods[0]; len(periods) > 0 {
		first.findings = append(slices.Clone(first.findings), timing.Finding{Severity: timing.Warning, Rule: "untimed-period",
			Message: timing.Say("period %s has no timing and is left out", someOf(periods))})
	}
}

// timed returns the chosen signals that have a plan.
func (p period) timed() []*timing.Signal {
	return slices.DeleteFunc(slices.Clone(p.network.Signals), func(s *timing.Signal) bool { return p.plans[s.ID] == nil })
}

// measure judges the chosen signals under some plans, while the others run as they do.
func (p period) measure(plans coordination.Plans) *whatif.Outcome {
	return whatif.Scenario{Network: p.network, Plans: plans}.MeasureWithin(whatif.Scenario{Network: p.Network, Plans: overlay(p.running, plans)})
}

// overlay returns plans, with those of below for the signals that they leave out.
func overlay(below, plans coordination.Plans) coordination.Plans {
	all := make(coordination.Plans, len(below))
	for _, layer := range []coordination.Plans{below, plans} {
		for id, plan := range layer {
			if plan != nil {
				all[id] = plan
			}
		}
	}
	return all
}
