package cli

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"retime/coordination"
	"retime/internal/job"
	"retime/internal/rule"
	"retime/internal/testenv"
	"retime/timing"
)

// change is a real network before and after a command. It is judged from the plan file and the
// evaluation alone, with none of the optimiser's own arithmetic.
type change struct {
	*testing.T
	printed       string
	network       *coordination.Network
	today, plan   coordination.Plans // of the whole network
	planned       coordination.Plans
	before, after *coordination.Evaluation
}

func changeBy(t *testing.T, command, path string) change {
	file := filepath.Join(t.TempDir(), "plan.yaml")
	printed := retime(t, command, path, "-o", file, "--verbose")
	s, err := job.Read(path, job.Choice{})
	if err != nil {
		t.Fatal(err)
	}
	j, err := job.Choose(s, path, job.Choice{Plan: file})
	if err != nil {
		t.Fatal(err)
	}
	p := j.Periods[0]
	today := p.Network.Present()
	return change{t, printed, p.Network, today, p.Running, p.Plans, coordination.Evaluate(p.Network, today), coordination.Evaluate(p.Network, p.Running)}
}

// validToday lists the planned signals whose present timing has no error.
func (c change) validToday() []*timing.Signal {
	return slices.DeleteFunc(slices.Clone(c.network.Signals), func(s *timing.Signal) bool {
		return c.planned[s.ID] == nil || s.Present == nil || timing.HasErrors(timing.ValidateSafety(s, s.Present, c.network.Standard))
	})
}

func (c change) flow(s *timing.Signal) (flow timing.Flow) {
	for _, j := range c.before.Signals[s.ID].Junctions {
		flow += j.Flow
	}
	return flow
}

func (c change) checkCommonCycles() {
	runs := map[string]*timing.Signal{}
	for _, s := range c.network.Signals {
		for _, j := range s.Junctions {
			runs[j.ID] = s
		}
	}
	share := func(plans coordination.Plans, a, b *timing.Signal) bool {
		if plans[a.ID] == nil || plans[b.ID] == nil || plans[a.ID].Free || plans[b.ID].Free {
			return false
		}
		x, y := plans[a.ID].Cycle, plans[b.ID].Cycle
		return x == y || x == 2*y || y == 2*x
	}
	for _, s := range c.network.Signals {
		for _, j := range s.Junctions {
			for _, a := range j.Approaches {
				other := runs[a.From]
				if other == nil || a.Length > 800 || !share(c.today, s, other) {
					continue
				}
				if !share(c.plan, s, other) {
					c.Errorf("%s and %s lose their common cycle: %s and %s s", s.ID, other.ID, c.plan[s.ID].Cycle, c.plan[other.ID].Cycle)
				}
				newlyLonger := c.plan[s.ID].Cycle > c.plan[other.ID].Cycle && c.today[s.ID].Cycle <= c.today[other.ID].Cycle
				if newlyLonger && c.flow(s) > 0 && c.flow(s) < c.flow(other) {
					c.Errorf("the minor signal %s runs a longer cycle than %s", s.ID, other.ID)
				}
			}
		}
	}
}

func (c change) checkCycleSteps() {
	var known []timing.Tenths
	for _, plan := range c.today {
		known = append(known, plan.Cycle)
	}
	for id, plan := range c.planned {
		if !plan.Free && plan.Cycle%(5*timing.Second) != 0 && !slices.Contains(known, plan.Cycle) {
			c.Errorf("%s has a new cycle of %s s", id, plan.Cycle)
		}
	}
}

func (c change) checkCapacity() {
	over := func(j timing.JunctionPerformance) bool {
		return slices.ContainsFunc(j.LaneGroups, func(g timing.LaneGroupPerformance) bool { return g.VC > 1 })
	}
	for _, s := range c.validToday() {
		for i, j := range c.after.Signals[s.ID].Junctions {
			if over(j) && !over(c.before.Signals[s.ID].Junctions[i]) {
				c.Errorf("%s goes over capacity", j.ID)
			}
		}
	}
}

// checkWaits takes arrivals as random, as they are on a side street. Today's tenths of a second
// cannot always be matched, so half a second is allowed.
func (c change) checkWaits() {
	longest := func(s *timing.Signal, plan *timing.Plan) (waits []timing.Seconds) {
		for _, j := range timing.Evaluate(s, plan, c.network.Standard, nil).Junctions {
			var wait timing.Seconds
			for _, a := range j.Approaches {
				wait = max(wait, a.Delay)
			}
			waits = append(waits, wait)
		}
		return waits
	}
	for _, s := range c.validToday() {
		today := longest(s, s.Present)
		for i, wait := range longest(s, c.plan[s.ID]) {
			if wait > max(55, today[i])+0.5 {
				c.Errorf("an approach at %s waits %.1f s, against %.1f s today", s.ID, wait, today[i])
			}
		}
	}
}

func (c change) checkCrossings() {
	unfit := func(e *coordination.Evaluation) map[[2]string]bool {
		places := map[[2]string]bool{}
		for _, f := range e.Findings {
			if f.Rule == rule.CrossingTime {
				places[[2]string{f.Junction, f.Place}] = true
			}
		}
		return places
	}
	today := unfit(c.before)
	for place := range unfit(c.after) {
		if !today[place] {
			c.Errorf("the crossing of %s at %s stops fitting", place[1], place[0])
		}
	}
}

// checkBands asks for bands both ways wherever offsets alone can give them, with the plan's splits.
// In a grid, a stretch that closes a loop may not get them, and must then be named.
func (c change) checkBands() {
	const fewestInGrid = 4 // corridors that can close a loop
	retimed := func(stop coordination.Stop) bool { return !job.SamePlan(c.plan[stop.Signal], c.today[stop.Signal]) }
	widest, err := coordination.Coordinate(c.network, c.planned, coordination.CoordinateOptions{Ratio: 1})
	if err != nil {
		c.Fatal(err)
	}
	stretches := func(all []coordination.Bands) (list []coordination.Bands) {
		for _, b := range all {
			list = append(list, b.Stretches...)
			if b.Stretches == nil {
				list = append(list, b)
			}
		}
		return list
	}
	could := stretches(widest.Bands)
	for i, b := range stretches(coordination.MeasureBands(c.network, c.planned)) {
		if min(could[i].Outbound.Width, could[i].Inbound.Width) < 5 || min(b.Outbound.Width, b.Inbound.Width) > 0 {
			continue
		}
		if hasLongLink(b.Outbound.Path) {
			continue
		}
		from := b.Outbound.Path[0].Junction
		named := strings.Contains(c.printed, "corridor "+b.Corridor+" from "+from+" to ")
		if !named || len(c.network.Corridors) < fewestInGrid && slices.ContainsFunc(b.Outbound.Path, retimed) {
			c.Errorf("a stretch of %s from %s has bands of %.1f and %.1f s", b.Corridor, from, b.Outbound.Width, b.Inbound.Width)
		}
	}
}

// hasLongLink reports whether two signals of a path are too far apart to be on one stretch.
func hasLongLink(path coordination.Path) bool {
	const mile = 1600
	for i := 1; i < len(path); i++ {
		if path[i].Distance-path[i-1].Distance > mile {
			return true
		}
	}
	return false
}

func TestRealNetworksKeepTheConventions(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(testenv.Corpus(t, "data/utdf"), "*.csv"))
	if err != nil || len(paths) == 0 {
		t.Fatal("no networks in the corpus", err)
	}
	for _, path := range append(paths, testenv.Corpus(t, "faults/studies/i19-ruby-midday.csv")) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			changeBy(t, "design", path).checkCrossings()
			c := changeBy(t, "optimize", path)
			c.checkCommonCycles()
			c.checkCycleSteps()
			c.checkCapacity()
			c.checkWaits()
			c.checkCrossings()
			c.checkBands()
			repaired := len(c.validToday()) < len(c.planned) && strings.Contains(c.printed, rule.MoreDelay)
			if c.after.Delay > c.before.Delay && !repaired {
				t.Errorf("HCM delay rises from %.1f to %.1f", c.before.Delay, c.after.Delay)
			}
		})
	}
}
