package coordination

import (
	"slices"
	"strings"

	"retime/internal/rule"
	"retime/timing"
)

// cycleGroup is corridors that share signals, and so a cycle.
type cycleGroup struct {
	corridors []string
	drafts    []*draft

	findings           []timing.Finding
	assumptions, steps []timing.Phrase
}

// cycleGroups joins the corridors that share a signal with a plan.
func cycleGroups(drafts []*draft, traces []*trace) []*cycleGroup {
	planned := map[*timing.Signal]*draft{}
	for _, d := range drafts {
		if d.Plan != nil && !d.Plan.Free {
			planned[d.signal] = d
		}
	}
	through := map[*timing.Signal][]*trace{}
	for _, t := range traces {
		for _, s := range t.sites {
			through[s.signal] = append(through[s.signal], t)
		}
	}
	var groups []*cycleGroup
	visited := map[*trace]bool{}
	for _, first := range traces {
		g := &cycleGroup{}
		for queue := []*trace{first}; len(queue) > 0; queue = queue[1:] {
			t := queue[0]
			if visited[t] {
				continue
			}
			visited[t], g.corridors = true, append(g.corridors, t.ID)
			for _, s := range t.sites {
				if d := planned[s.signal]; d != nil {
					delete(planned, s.signal)
					g.drafts, queue = append(g.drafts, d), append(queue, through[s.signal]...)
				}
			}
		}
		if len(g.drafts) > 1 {
			groups = append(groups, g)
		}
	}
	return groups
}

// name lists the first few corridors.
func (g *cycleGroup) name() string {
	const listed = 3
	if len(g.corridors) > listed {
		return strings.Join(g.corridors[:listed], ", ") + ", …"
	}
	return strings.Join(g.corridors, ", ")
}

// cycleNeeds is what the signals of a group that are not locked ask of its cycle.
type cycleNeeds struct {
	busiest  *draft             // has the longest cycle of its own
	slowest  *draft             // has the longest minimum times
	stated   timing.CycleLimits // by the study, its corridors and its junctions
	standard timing.CycleLimits // the same, with the standard's where none is stated
}

func (g *cycleGroup) needs(n *Network) (needs cycleNeeds) {
	for _, d := range g.drafts {
		if d.locked() {
			continue
		}
		if needs.busiest == nil || d.own > needs.busiest.own {
			needs.busiest = d
		}
		if needs.slowest == nil || d.MinCycle > needs.slowest.MinCycle {
			needs.slowest = d
		}
		stated := d.signal.Cycle.Or(d.limits)
		needs.stated = tighter(needs.stated, stated)
		needs.standard = tighter(needs.standard, stated.Or(n.Standard.Cycle))
	}
	return needs
}

// chooseCycle sets the common cycle of each draft.
func (g *cycleGroup) chooseCycle(n *Network, imposed timing.Tenths) {
	g.findings, g.assumptions, g.steps = nil, nil, nil
	needs := g.needs(n)
	if needs.busiest == nil {
		return
	}
	least := needs.slowest.MinCycle.Seconds().RoundUp(timing.Second)
	cycle, limits := imposed, timing.CycleLimits{Max: imposed}
	if imposed <= 0 {
		cycle, limits = g.wantedCycle(needs, least)
	}
	if limits.Max > 0 {
		cycle = min(cycle, limits.Max/timing.Second*timing.Second)
	}
	cycle = max(cycle, limits.Min, least).Seconds().RoundUp(timing.Second)
	g.steps = append(g.steps, timing.Say("corridor %s: within the limits, and with minimum times of %s s at %s, the common cycle is %s s", g.name(), least, needs.slowest.signal.ID, cycle))
	if limits.Max > 0 && cycle > limits.Max {
		message := timing.Say("the cycle limits along corridor %s contradict each other: %s s is used, above the maximum of %s s", g.name(), cycle, limits.Max)
		if cycle == least {
			message = timing.Say("the minimum times at %s need %s s, so corridor %s runs above its maximum cycle of %s s", needs.slowest.signal.ID, cycle, g.name(), limits.Max)
		}
		g.findings = append(g.findings, timing.Finding{
			Severity: timing.Warning, Rule: rule.CommonCycle, Junction: needs.slowest.signal.ID,
			Value: float64(cycle.Seconds()), Limit: float64(limits.Max.Seconds()), Message: message,
		})
	}
	for _, d := range g.drafts {
		if d.common = cycle; d.uncounted && 2*d.own == cycle && d.own == d.signal.Present.Cycle && d.MinCycle <= d.own {
			d.common = d.own // it keeps its splits, at half cycle
		}
	}
}

// wantedCycle returns the cycle before limits, and the limits that apply to it. The
// standard's default limits do not unseat a cycle that already runs.
func (g *cycleGroup) wantedCycle(needs cycleNeeds, least timing.Tenths) (timing.Tenths, timing.CycleLimits) {
	needed := needs.busiest.own
	if locked := g.usualCycle((*draft).locked); locked > 0 {
		// The locked signal runs at half cycle if that is nearer to what the others need.
		fits := needs.standard.Max == 0 || 2*locked <= needs.standard.Max
		if fits && (2*locked-needed < needed-locked || max(least, needs.stated.Min) > locked) {
			locked *= 2
		}
		g.steps = append(g.steps, timing.Say("corridor %s: a locked signal sets the cycle at %s s", g.name(), locked))
		return locked, needs.stated
	}
	if i := slices.IndexFunc(g.drafts, func(d *draft) bool { return d.uncounted && !d.signal.Present.Free }); i >= 0 {
		present := g.usualCycle(func(*draft) bool { return true })
		why := timing.Say("corridor %s keeps its present cycle of %s s as far as it is valid, because %s has no volumes", g.name(), present, g.drafts[i].signal.ID)
		g.steps, g.assumptions = append(g.steps, why), append(g.assumptions, why)
		return present, needs.stated
	}
	g.steps = append(g.steps, timing.Say("corridor %s: the longest cycle needed is %s s, at %s", g.name(), needed, needs.busiest.signal.ID))
	return needed, needs.standard
}

// settled reports whether every signal could run the cycle that it was given.
func (g *cycleGroup) settled() bool {
	return !slices.ContainsFunc(g.drafts, func(d *draft) bool { return !d.locked() && d.Plan.Cycle > d.common })
}

// usualCycle returns the present cycle that most of the chosen signals run, or zero.
// A tie goes to signals without volumes, and then to the longer cycle. A signal at half
// of another's cycle counts for that cycle too.
func (g *cycleGroup) usualCycle(chosen func(*draft) bool) timing.Tenths {
	type votes struct{ all, uncounted int }
	tally := map[timing.Tenths]votes{}
	for _, d := range g.drafts {
		if p := d.signal.Present; p != nil && p.Cycle > 0 && !p.Free && chosen(d) {
			v := tally[p.Cycle]
			if v.all++; d.uncounted {
				v.uncounted++
			}
			tally[p.Cycle] = v
		}
	}
	best := []int{0, 0, 0}
	for cycle, v := range tally {
		if rank := []int{v.all + tally[cycle/2].all, v.uncounted, int(cycle)}; slices.Compare(rank, best) > 0 {
			best = rank
		}
	}
	return timing.Tenths(best[2])
}
