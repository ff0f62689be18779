package draft

import (
	"slices"
	"strings"

	"retime/internal/format/yamlfile"
	"retime/internal/job"
	"retime/internal/rule"
	"retime/internal/study"
	"retime/timing"
)

// Checked is one junction in one period, as the model sees it.
type Checked struct {
	Junction *timing.Junction
	// Plan has the clearances and pedestrian times that the standard gives it. It may be nil.
	Plan *timing.Plan
	// Findings are those of today's timing or, without one, of a design.
	Findings []timing.Finding
}

// Check looks at one junction. Its result is empty if the study does not load, or has no plan in the period.
func (v *Version) Check(id, period string) (c Checked) {
	if v.Study == nil {
		return c
	}
	c.Findings = slices.DeleteFunc(slices.Clone(v.Study.Findings), func(f timing.Finding) bool { return f.Junction != id })
	p := v.Study.Period(period)
	if p == nil || p.Network == nil {
		return c
	}
	for i := range p.Unsignalised {
		if p.Unsignalised[i].ID == id {
			c.Junction = &p.Unsignalised[i].Junction
		}
	}
	for _, s := range p.Network.Signals {
		for i := range s.Junctions {
			if s.Junctions[i].ID == id {
				c.Junction = &s.Junctions[i]
				c.judge(s, v.Study.Standard)
			}
		}
	}
	return c
}

func (c *Checked) judge(s *timing.Signal, std *timing.Standard) {
	var found []timing.Finding
	if c.Plan = s.Present; c.Plan == nil {
		designed := timing.Design(s, std, timing.DesignOptions{})
		c.Plan, found = designed.Plan, designed.Findings
	}
	if c.Plan != nil {
		found = append(found, timing.Validate(s, c.Plan, std)...)
	} else if faults := faultsOfPhasing(s, std); len(faults) > 0 {
		found = faults // the designer names only the first
	}
	c.Findings = job.DistinctFindings(c.Findings, found)
}

// faultsOfPhasing validates ample splits, and keeps what no timing could mend.
func faultsOfPhasing(s *timing.Signal, std *timing.Standard) []timing.Finding {
	const ample = 2520 * timing.Second // which any number of phases up to ten divides
	plan := &timing.Plan{Sequence: s.Sequence, Coordinated: s.Coordinated}
	for r, ring := range s.Sequence {
		for _, group := range ring {
			if r == 0 {
				plan.Cycle += ample
			}
			for _, id := range group {
				plan.Phases = append(plan.Phases, timing.PhaseTime{ID: id, Split: ample / timing.Tenths(len(group))})
			}
		}
	}
	timing.Complete(s, plan, std)
	lasting := []string{rule.Conflict, rule.NeverServed, rule.MissingPhase, rule.RepeatedPhase, rule.ShortYellow, rule.YellowTrap}
	return slices.DeleteFunc(timing.Validate(s, plan, std), func(f timing.Finding) bool { return !slices.Contains(lasting, f.Rule) })
}

// causes names the key of a phase that a rule is about.
var causes = map[string]string{
	rule.ShortYellow: "yellow", rule.LowYellow: "yellow", rule.LongYellow: "yellow", rule.LowAllRed: "all_red", rule.LongAllRed: "all_red",
	rule.ShortWalk: "walk", rule.ShortFlashing: "flashing", rule.ShortLPI: "lpi", rule.WalkAfterLPI: "lpi",
}

// ofTheSplit are the rules that another split would mend.
var ofTheSplit = []string{rule.ShortSplit, rule.SafetyGreen, rule.CrossingTime, rule.SlowWalker}

// Causes returns where in a junction a finding can be mended, as paths from the junction. It is empty for one
// about the whole junction.
func Causes(x *study.Intersection, period string, f timing.Finding) (paths []yamlfile.Path) {
	_, timed := x.Timing[period]
	switch f.Rule {
	case rule.UncheckedGuess:
		return []yamlfile.Path{{"guesses"}}
	case rule.MissingVolumes, rule.CountLeftOut, rule.CountImbalance:
		return []yamlfile.Path{{"volumes"}}
	case rule.SplitSum, rule.Barrier, rule.CycleRange:
		if timed {
			return []yamlfile.Path{{"timing", period, "cycle"}}
		}
	}
	for i, p := range x.Phases {
		switch {
		case f.Place != "phase "+p.ID:
		case timed && slices.Contains(ofTheSplit, f.Rule):
			return []yamlfile.Path{{"timing", period, "splits", p.ID}}
		case causes[f.Rule] != "":
			return []yamlfile.Path{{"phases", i, causes[f.Rule]}}
		default:
			return []yamlfile.Path{{"phases", i}}
		}
	}
	for i, c := range x.Crossings {
		if strings.HasSuffix(f.Place, "crossing "+c.ID) || strings.HasSuffix(f.Place, " "+c.ID) && f.Rule == rule.Conflict {
			paths = append(paths, yamlfile.Path{"crossings", i})
		}
	}
	words := strings.FieldsFunc(f.Place, func(r rune) bool { return r == ' ' || r == '/' || r == ',' })
	for a, entry := range x.Approaches {
		for g, lanes := range entry.Lanes {
			group := yamlfile.Path{"approaches", a, "lanes", g}
			if f.Place == entry.ID+" "+strings.Join(lanes.Turns, "") {
				paths = append(paths, group)
			}
			for _, turn := range lanes.Turns {
				if slices.Contains(words, entry.ID+turn) {
					paths = append(paths, group.To("phases", turn))
				}
			}
		}
		if f.Place == entry.ID {
			paths = append(paths, yamlfile.Path{"approaches", a})
		}
	}
	return paths
}
