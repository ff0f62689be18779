package job

import (
	"maps"
	"slices"

	"retime/coordination"
	"retime/internal/study"
	"retime/timing"
)

// Review is a period as it will run, for an engineer to sign.
type Review struct {
	Period Period
	// Judged is the timing under review. Its signals that the plan leaves out run as they do today.
	*Judged
	// Before and After cover the signals that have a timing on both sides. Both are nil if none has.
	Before, After *Judged
	// Saving is over the whole network, however little of it is reviewed. It may be nil.
	Saving *Saving
	// LeftOut holds the signals that the plan leaves out.
	LeftOut map[string]bool
	// Crossed holds the corridors that have a signal of the plan, and run beyond the review.
	Crossed []coordination.Corridor
}

// Review judges a period's plan beside the present timing.
func (j *Job) Review(p Period) Review {
	// A plan for a small part of the network is reviewed as that part. The few signals that a
	// plan of the whole network leaves out stay in the review.
	if p.FromPlan && len(p.Plans) < len(p.Chosen.Signals)-len(p.Plans) {
		p.Chosen = p.aroundPlan()
		p.Unsignalised = nil
	}
	r := Review{Period: p, Judged: j.Judge(p.under(p.Running, func(string) bool { return true })), LeftOut: map[string]bool{}}
	if !p.FromPlan {
		return r
	}
	for _, s := range p.Chosen.Signals {
		if p.Plans[s.ID] == nil {
			r.LeftOut[s.ID] = true
		}
	}
	r.Crossed = p.crossedCorridors()
	r.Saving = p.Today().Weigh(p.Running, r.Outcome.Evaluation)
	r.Notes = r.Add(slices.Concat(modeChanges(p.Chosen, p.Plans), r.Saving.findings()), nil)
	if len(p.Chosen.Present()) == 0 {
		return r
	}
	present := p.Network.Present()
	timedToday := func(signal string) bool { return present[signal] != nil }
	r.Before = j.Judge(p.under(present, timedToday))
	r.After = r.Judged
	if len(r.Before.Scenario.Plans) < len(r.Scenario.Plans) {
		// Signals with no present timing send no platoons before, so they send none after.
		alike := maps.Clone(p.Running)
		maps.DeleteFunc(alike, func(id string, _ *timing.Plan) bool { return !timedToday(id) })
		r.After = j.Judge(p.under(alike, timedToday))
	}
	return r
}

// crossedCorridors returns those that hold a signal of the plan and a junction that was not chosen.
func (p Period) crossedCorridors() []coordination.Corridor {
	chosen := JunctionsOf(p.Chosen.Signals)
	planned := JunctionsOf(p.Timed())
	var crossed []coordination.Corridor
	for _, c := range p.Network.Corridors {
		touched := slices.ContainsFunc(c.Junctions, func(id string) bool { return planned[id] })
		beyond := slices.ContainsFunc(c.Junctions, func(id string) bool { return !chosen[id] })
		if touched && beyond {
			crossed = append(crossed, c)
		}
	}
	return crossed
}

// aroundPlan narrows a network to a plan's signals, and the corridors on which it times two or more.
func (p Period) aroundPlan() *coordination.Network {
	planned := JunctionsOf(p.Timed())
	junctions := slices.Collect(maps.Keys(planned))
	narrow := *p.Chosen
	narrow.Corridors = nil
	for _, c := range p.Chosen.Corridors {
		timed := slices.DeleteFunc(slices.Clone(c.Junctions), func(id string) bool { return !planned[id] })
		if len(timed) >= 2 {
			narrow.Corridors = append(narrow.Corridors, c)
			junctions = append(junctions, c.Junctions...)
		}
	}
	return study.Subset(&narrow, junctions)
}
