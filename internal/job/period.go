package job

import (
	"slices"
	"strings"

	"retime/coordination"
	"retime/internal/capacity/street"
	"retime/internal/job/whatif"
	"retime/internal/study"
	"retime/timing"
)

// Period is one period's part of a job.
type Period struct {
	study.Period // its Network is the whole of the study's
	// Chosen holds the signals that the user chose.
	Chosen *coordination.Network
	// Plans are those of the chosen signals, from the plan file or else from the study. A
	// signal may have none.
	Plans coordination.Plans
	// FromPlan says that they come from a plan file.
	FromPlan bool
	// Running is the timing of the whole Network: the plan's, and the study's own where
	// the plan is silent.
	Running coordination.Plans
	// Controllers say how each signal counts its offset, and which are masters.
	Controllers Controllers
	// Findings and Assumptions come from reading the study. They are those of the chosen
	// junctions, and those that name none.
	Findings    []timing.Finding
	Assumptions []timing.Phrase

	// asStated is Running before --control made fixed splits of it, and is nil if it did not.
	asStated coordination.Plans
}

// choosePeriods returns the periods that have plans, or the one that the user named.
func choosePeriods(s *study.Study, name string) ([]study.Period, error) {
	var chosen []study.Period
	var ids []string
	for _, p := range s.Periods {
		ids = append(ids, p.ID)
		switch {
		case name == p.ID && p.Network == nil:
			return nil, timing.Problem("period %s runs in %s mode, which has no plan", p.ID, p.Mode)
		case p.Network != nil && (name == "" || name == p.ID):
			chosen = append(chosen, p)
		}
	}
	switch {
	case len(chosen) > 0:
		return chosen, nil
	case name != "":
		return nil, timing.Problem("no period %q: the study has %s", name, SomeOf(ids))
	}
	return nil, timing.Problem("every period is free or flashing, so there is no plan to work on")
}

// chooseJunctions expands --only, in which a corridor stands for its junctions.
func chooseJunctions(p study.Period, only []string) ([]string, error) {
	if len(only) == 0 {
		return nil, timing.Problem("--only names no junction")
	}
	var known, chosen []string
	for _, s := range p.Network.Signals {
		for j := range s.Junctions {
			known = append(known, s.Junctions[j].ID)
		}
	}
	for i := range p.Unsignalised {
		known = append(known, p.Unsignalised[i].ID)
	}
	for _, id := range only {
		id = strings.TrimSpace(id)
		corridor := slices.IndexFunc(p.Network.Corridors, func(c coordination.Corridor) bool { return c.ID == id })
		switch {
		case slices.Contains(known, id):
			chosen = append(chosen, id)
		case corridor >= 0:
			chosen = append(chosen, p.Network.Corridors[corridor].Junctions...)
		default:
			return nil, timing.Problem("--only: no junction or corridor %q: the junctions are %s", id, SomeOf(known))
		}
	}
	return chosen, nil
}

// newPeriod applies --only to a period. With nil plans it takes the study's own timing.
func newPeriod(s *study.Study, source study.Period, only []string, plans coordination.Plans) (Period, error) {
	p := Period{Period: source, Chosen: source.Network, FromPlan: plans != nil, Findings: s.Findings, Assumptions: s.Assumptions}
	p.Controllers = s.Controllers
	if only != nil {
		chosen, err := chooseJunctions(source, only)
		if err != nil {
			return p, err
		}
		p.narrow(chosen)
	}
	p.Running = overlay(source.Network.Present(), plans)
	if p.FromPlan {
		p.Plans = plansOf(p.Chosen, plans)
		p.Findings = FindingsAt(p.Findings, p.Timed())
	} else {
		p.Plans = plansOf(p.Chosen, p.Running)
	}
	return p, nil
}

// narrow keeps what concerns some junctions, and the others that their controllers run.
func (p *Period) narrow(junctions []string) {
	p.Chosen = study.Subset(p.Network, junctions)
	p.Unsignalised = slices.DeleteFunc(slices.Clone(p.Unsignalised), func(u study.Unsignalised) bool {
		return !slices.Contains(junctions, u.ID)
	})
	p.Findings = FindingsAt(p.Findings, p.Chosen.Signals)
	signalled := JunctionsOf(p.Chosen.Signals)
	p.Assumptions = study.AssumedAt(p.Assumptions, func(id string) bool { return signalled[id] || slices.Contains(junctions, id) })
}

// On returns the period of a scenario that stands alone, as a corridor in the workbench does.
func On(s whatif.Scenario) Period {
	return Period{Period: study.Period{Network: s.Network}, Chosen: s.Network, Plans: s.Plans, FromPlan: true, Running: s.Plans}
}

// Timed returns the chosen signals that have a plan.
func (p Period) Timed() []*timing.Signal {
	return slices.DeleteFunc(slices.Clone(p.Chosen.Signals), func(s *timing.Signal) bool { return p.Plans[s.ID] == nil })
}

// Part is the study's period, cut to the chosen signals.
func (p Period) Part() study.Period {
	part := p.Period
	part.Network = p.Chosen
	return part
}

// Measure judges the chosen signals under some plans, while the others run as they do.
func (p Period) Measure(plans coordination.Plans) *whatif.Outcome {
	whole := whatif.Scenario{Network: p.Network, Plans: overlay(p.Running, plans)}
	return whatif.Scenario{Network: p.Chosen, Plans: plans}.MeasureWithin(whole)
}

// Assess grades the streets, highway links and priority junctions of a period under some
// plans, whose outcome is given.
func (j *Job) Assess(p Period, plans coordination.Plans, outcome *whatif.Outcome, o street.Options) *street.Assessment {
	junctions := make([]timing.JunctionPerformance, len(outcome.Junctions))
	for i, junction := range outcome.Junctions {
		junctions[i] = junction.Performance
	}
	return street.Assess(j.Study, p.Part(), plans, junctions, o)
}

// JunctionsOf returns the ids of the junctions that some signals run.
func JunctionsOf(signals []*timing.Signal) map[string]bool {
	ids := map[string]bool{}
	for _, s := range signals {
		for i := range s.Junctions {
			ids[s.Junctions[i].ID] = true
		}
	}
	return ids
}

// plansOf keeps the plans of a network's signals.
func plansOf(n *coordination.Network, plans coordination.Plans) coordination.Plans {
	kept := coordination.Plans{}
	for _, s := range n.Signals {
		if plan := plans[s.ID]; plan != nil {
			kept[s.ID] = plan
		}
	}
	return kept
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
