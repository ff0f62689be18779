package events

import (
	"slices"

	"retime/timing"
)

// Slack is how far the street may be from a plan, and still be said to run it. A controller holds
// whole seconds, and logs a force-off a tenth or two late.
const Slack = 3 * Second / 2

// clearanceSlack is the same for a yellow or an all-red, which a controller times to the tenth.
const clearanceSlack = Second / 4

// Match sets a signal's log beside a plan.
type Match struct {
	// Pattern is the one that ran on the plan's cycle, or nil if none did.
	Pattern *Pattern
	// Late is how long after the plan the street runs. It is read from the end of the coordinated
	// green, and so does not depend on how the controller counts its offset.
	Late   Time
	Phases []PhaseMatch
	// Unplanned are the numbers of the phases that ran and are not in the plan.
	Unplanned []int
}

// PhaseMatch is one phase of the plan. The times are zero where the log does not show them.
type PhaseMatch struct {
	Planned timing.PhaseTime
	Number  int
	// Logged is nil if it never ran.
	Logged *Phase
	// Yellow and AllRed are the usual ones.
	Yellow, AllRed Time
	// AllRedKnown tells an all-red of zero from one that the log does not show.
	AllRedKnown bool
	// Late is how much later than planned its green usually ends, beyond the signal's own lateness.
	// For an actuated phase it is zero if the green may well have gapped out.
	Late Time
}

// FromTenths converts a plan's time.
func FromTenths(t timing.Tenths) Time { return Time(t) * Second / Time(timing.Second) }

// YellowDiffers reports whether the street's yellow is not the plan's.
func (m PhaseMatch) YellowDiffers() bool {
	return m.Yellow > 0 && abs(m.Yellow-FromTenths(m.Planned.Yellow)) > clearanceSlack
}

// AllRedDiffers reports whether the street's all-red is not the plan's.
func (m PhaseMatch) AllRedDiffers() bool {
	return m.AllRedKnown && abs(m.AllRed-FromTenths(m.Planned.AllRed)) > clearanceSlack
}

// Against compares the log with a signal's plan. Phases meet by their numbers in the controller.
func (s *Signal) Against(signal *timing.Signal, plan *timing.Plan) Match {
	var m Match
	onCycle := func(p Pattern) bool { return abs(p.Cycle-FromTenths(plan.Cycle)) < Second }
	if i := slices.IndexFunc(s.Patterns, onCycle); i >= 0 && !plan.Free {
		m.Pattern = &s.Patterns[i]
	}
	logsAllReds := slices.ContainsFunc(s.Phases, func(p *Phase) bool { return p.shows(Service.AllRedTime) })
	for _, planned := range plan.Phases {
		phase := PhaseMatch{Planned: planned, Number: signal.Phase(planned.ID).Number}
		if logged := s.Phase(phase.Number); logged != nil && len(logged.Services) > 0 {
			phase.Logged = logged
			phase.Yellow = Quantile(Each(logged.Services, Service.YellowTime), Median)
			phase.AllRed = Quantile(Each(logged.Services, Service.AllRedTime), Median)
			// A controller logs nothing for an all-red of zero.
			noneRuns := logsAllReds && phase.Yellow > 0 && len(logged.Services) >= fewestCycles
			phase.AllRedKnown = logged.shows(Service.AllRedTime) || noneRuns
		}
		m.Phases = append(m.Phases, phase)
	}
	for _, p := range s.Phases {
		planned := slices.ContainsFunc(m.Phases, func(m PhaseMatch) bool { return m.Number == p.Number })
		if !planned && len(p.Services) >= fewestCycles {
			m.Unplanned = append(m.Unplanned, p.Number)
		}
	}
	if m.Pattern != nil {
		m.timeGreens(signal, plan)
	}
	return m
}

// timeGreens finds how late the signal and each of its greens end.
func (m *Match) timeGreens(signal *timing.Signal, plan *timing.Plan) {
	starts := plan.Starts()
	// late gives the usual lateness of a phase's greens in step, and how many were counted.
	late := func(i int, forcedOnly bool) (Time, int) {
		planned := plan.Phases[i]
		due := FromTenths(starts[i]+planned.Split-planned.Yellow-planned.AllRed) + m.Late
		var all []Time
		for _, s := range m.Phases[i].Logged.Services {
			if m.Pattern.InStep.Holds(s.Yellow) && (!forcedOnly || s.Ending == ForceOff) {
				all = append(all, s.Yellow.OfDay()-due)
			}
		}
		return usualInCycle(all, m.Pattern.Cycle), len(all)
	}
	if reference := m.reference(plan); reference >= 0 {
		m.Late, _ = late(reference, false)
	}
	for i := range m.Phases {
		phase := &m.Phases[i]
		if phase.Logged == nil {
			continue
		}
		phase.Late, _ = late(i, false)
		if signal.Control == timing.Pretimed {
			continue
		}
		// An actuated green may end early, but a fixed force-off comes on time.
		phase.Late = max(0, phase.Late)
		forced, count := late(i, true)
		if count >= fewestCycles && (forced > 0 || !signal.Phase(phase.Planned.ID).FloatingForceOff) {
			phase.Late = forced
		}
	}
}

// reference returns the index of the phase that keeps the signal's time: a coordinated one if any ran,
// and of those the one with the most green. It is negative if no phase of the plan ran.
func (m *Match) reference(plan *timing.Plan) int {
	best := -1
	rank := func(i int) Time {
		if slices.Contains(plan.Coordinated, plan.Phases[i].ID) {
			return MaxTime + m.Phases[i].Logged.Total.GreenTime
		}
		return m.Phases[i].Logged.Total.GreenTime
	}
	for i, phase := range m.Phases {
		if phase.Logged != nil && (best < 0 || rank(i) > rank(best)) {
			best = i
		}
	}
	return best
}

// usualInCycle is the median of times on a cycle. It is taken about their commonest second, because
// times on either side of the cycle's end are close.
func usualInCycle(times []Time, cycle Time) Time {
	counts := make([]int, cycle/Second+1)
	for _, t := range times {
		counts[(t%cycle+cycle)%cycle/Second]++
	}
	commonest := Time(slices.Index(counts, slices.Max(counts))) * Second
	for i, t := range times {
		times[i] = Nearest(t-commonest, cycle)
	}
	return Nearest(commonest+Quantile(times, Median), cycle)
}
