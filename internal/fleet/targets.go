package fleet

import (
	"fmt"
	"slices"

	"retime/controller"
	"retime/coordination"
	"retime/internal/job"
	"retime/internal/study"
	"retime/timing"
)

// Plans holds the plans to be stored, by period.
type Plans map[string]coordination.Plans

// Targets describes the controllers of some signals, as yet without devices. A target has
// a schedule only if it has a plan for every period that the schedule calls. A free plan counts as none.
func Targets(s *study.Study, signals []*timing.Signal, plans Plans) []*controller.Target {
	targets := make([]*controller.Target, len(signals))
	byID := map[string]*controller.Target{}
	for i, signal := range signals {
		c := s.Controllers[signal.ID]
		targets[i] = &controller.Target{
			Signal:           signal.ID,
			Address:          c.Address,
			Name:             c.Name,
			Location:         c.Location,
			Standard:         s.Standard,
			Schedule:         scheduleOf(s, signal.ID, plans),
			OffsetReference:  c.OffsetReference,
			ReferenceAssumed: !c.ReferenceGiven,
			SparePattern:     c.SparePattern,
		}
		byID[signal.ID] = targets[i]
	}
	for _, p := range s.Periods {
		if p.Network == nil || p.Pattern == 0 {
			continue
		}
		for _, signal := range p.Network.Signals {
			if t := byID[signal.ID]; t != nil {
				period := controller.Period{ID: p.ID, Pattern: p.Pattern, Signal: signal, Plan: patternPlan(plans[p.ID][signal.ID])}
				t.Periods = append(t.Periods, period)
			}
		}
	}
	return targets
}

// patternOf returns what a controller runs in a period; zero if the study does not say.
func patternOf(p study.Period) int {
	switch p.Mode {
	case study.Free:
		return controller.Free
	case study.Flash:
		return controller.Flash
	default:
		return p.Pattern
	}
}

func scheduleOf(s *study.Study, signal string, plans Plans) []controller.Event {
	var events []controller.Event
	for _, p := range s.Periods {
		planned := p.Pattern != 0 && patternPlan(plans[p.ID][signal]) != nil
		for _, start := range p.Schedule {
			if p.Network != nil && !planned {
				return nil
			}
			events = append(events, controller.Event{Days: start.Days, Minute: start.Minute, Pattern: patternOf(p)})
		}
	}
	return events
}

// coversSchedule reports whether work on a job takes in the time-of-day schedules. One
// period alone never does.
func coversSchedule(j *job.Job, keepSchedule bool) bool {
	return !keepSchedule && j.Choice.Period == ""
}

func dropSchedules(targets []*controller.Target) {
	for _, t := range targets {
		t.Schedule = nil
	}
}

// plannedTargets describes the chosen signals that have a plan for a pattern. The others are never pushed.
func plannedTargets(j *job.Job) []*controller.Target {
	plans := Plans{}
	for _, p := range j.Periods {
		plans[p.ID] = p.Plans
	}
	signals := slices.DeleteFunc(slices.Clone(j.Periods[0].Chosen.Signals), func(s *timing.Signal) bool {
		return !slices.ContainsFunc(j.Periods, func(p job.Period) bool { return patternPlan(p.Plans[s.ID]) != nil })
	})
	return Targets(j.Study, signals, plans)
}

// chosenTargets describes the chosen signals, without plans.
func chosenTargets(j *job.Job) []*controller.Target {
	return Targets(j.Study, j.Periods[0].Chosen.Signals, nil)
}

func periodIDs(j *job.Job) []string {
	var ids []string
	for _, p := range j.Periods {
		ids = append(ids, p.ID)
	}
	return ids
}

// needPatterns refuses periods whose place in the controllers the study does not say.
func needPatterns(j *job.Job) error {
	for _, p := range j.Periods {
		if p.Pattern == 0 {
			return timing.Problem("%s has several periods, so each needs its controller pattern: add\n"+
				"  periods:\n    - {id: %s, pattern: 1}\nwith a line for each", j.Path, p.ID)
		}
	}
	return nil
}

func withoutAddress(targets []*controller.Target) (signals []string) {
	for _, t := range targets {
		if t.Address == "" {
			signals = append(signals, t.Signal)
		}
	}
	return signals
}

func noneHasAddress(targets []*controller.Target) bool {
	return len(withoutAddress(targets)) == len(targets)
}

// sampleAddress shows how to give the first target an address. An imported study already has
// the key, with an offset reference that must not be lost.
func sampleAddress(targets []*controller.Target) string {
	const address = "ntcip://127.0.0.1:16101"
	if len(targets) == 0 || targets[0].ReferenceAssumed {
		return "controller: " + address
	}
	return fmt.Sprintf("controller: {address: %q, offset_reference: %s}", address, targets[0].OffsetReference)
}
