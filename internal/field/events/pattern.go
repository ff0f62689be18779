package events

import (
	"cmp"
	"maps"
	"slices"
)

// Pattern is a cycle and offset that a signal ran. Logs state them only when they change, so they are inferred.
type Pattern struct {
	// Offset is the reference's time since midnight, modulo the cycle.
	Cycle, Offset Time
	// Reference is the phase whose yellow marks the cycle, or 0 for the controller's own local zero.
	Reference int
	// InStep holds each cycle that kept to both, with no preemption or transition in it.
	InStep Spans
}

const (
	shortestCycle = 20 * Second
	longestCycle  = 600 * Second
	cycleSlack    = 300 // ms: a controller keeps its cycle to a tenth or two
	fewestCycles  = 3
)

// patterns reads the local zeros. Without them it reads a phase's yellows: a coordinated green starts early
// when others gap out, but it ends on time.
func (w *walker) patterns() []Pattern {
	disturbed := merged(w.disturbed)
	if found := groupCycles(w.zeros, disturbed); len(found) > 0 {
		return found
	}
	var best []Pattern
	var bestTime, bestGreen Time
	for _, p := range w.signal.Phases {
		found := yellowPatterns(p, disturbed)
		var inStep Time
		for _, pattern := range found {
			inStep += pattern.InStep.Length()
		}
		// At a pretimed signal every phase keeps time. The main street's has the most green.
		const alike = 0.9
		steadier := alike*float64(inStep) > float64(bestTime)
		asSteady := inStep > 0 && float64(inStep) > alike*float64(bestTime)
		if steadier || asSteady && p.Total.GreenTime > bestGreen {
			best, bestTime, bestGreen = found, inStep, p.Total.GreenTime
		}
	}
	return best
}

// yellowPatterns asks for more proof than local zeros need, because a free signal repeats itself by chance.
func yellowPatterns(p *Phase, disturbed Spans) []Pattern {
	const steadyRun = 8
	var cycles []Span
	for i := 1; i < len(p.Services); i++ {
		cycles = append(cycles, Span{p.Services[i-1].Yellow, p.Services[i].Yellow})
	}
	var kept []Pattern
	for _, pattern := range groupCycles(cycles, disturbed) {
		longRun := func(s Span) bool { return s.Length() >= steadyRun*(pattern.Cycle-cycleSlack) }
		if 2*len(pattern.InStep) >= len(cycles) || slices.ContainsFunc(merged(slices.Clone(pattern.InStep)), longRun) {
			pattern.Reference = p.Number
			kept = append(kept, pattern)
		}
	}
	return kept
}

// groupCycles gathers the cycles of one length and offset.
func groupCycles(cycles []Span, disturbed Spans) []Pattern {
	type key struct{ cycle, offset Time }
	groups := map[key][]Span{}
	for _, s := range cycles {
		cycle := toSecond(s.Length())
		if cycle >= shortestCycle && cycle <= longestCycle && abs(s.Length()-cycle) <= cycleSlack && !disturbed.touch(s) {
			k := key{cycle, toSecond(s.From.OfDay()%cycle) % cycle}
			groups[k] = append(groups[k], s)
		}
	}
	keys := slices.SortedFunc(maps.Keys(groups), func(a, b key) int {
		return cmp.Or(cmp.Compare(len(groups[b]), len(groups[a])), cmp.Compare(a.cycle, b.cycle), cmp.Compare(a.offset, b.offset))
	})
	var patterns []Pattern
	for _, k := range keys {
		if groups[k] == nil {
			continue
		}
		var inStep Spans
		for _, by := range []Time{-Second, 0, Second} { // an offset of x.5 s rounds either way
			near := key{k.cycle, (k.offset + by + k.cycle) % k.cycle}
			inStep = append(inStep, groups[near]...)
			delete(groups, near)
		}
		slices.SortFunc(inStep, func(a, b Span) int { return cmp.Compare(a.From, b.From) })
		if len(inStep) < fewestCycles || !anyInARow(inStep) {
			continue
		}
		late := make([]Time, len(inStep))
		for i, s := range inStep {
			late[i] = Nearest(s.From.OfDay()-k.offset, k.cycle)
		}
		patterns = append(patterns, Pattern{Cycle: k.cycle, Offset: (k.offset + Quantile(late, Median) + k.cycle) % k.cycle, InStep: inStep})
	}
	slices.SortStableFunc(patterns, func(a, b Pattern) int { return cmp.Compare(b.InStep.Length(), a.InStep.Length()) })
	return patterns
}

// anyInARow reports whether one of some sorted cycles follows another. Over several days an odd cycle
// recurs, by chance or at each day's change of pattern, and is no pattern.
func anyInARow(cycles []Span) bool {
	for i := 1; i < len(cycles); i++ {
		if cycles[i-1].To == cycles[i].From {
			return true
		}
	}
	return false
}

// Skipped is the share of a pattern's cycles in which a phase did not run.
func (p *Phase) Skipped(pattern Pattern) float64 {
	ends := Each(p.Services, func(s Service) Time { return s.Yellow })
	skipped := 0
	for _, cycle := range pattern.InStep {
		// A green that runs through the cycle's start ends in it, or started in the one before.
		if len(Within(ends, Span{cycle.From + 1, cycle.To + 1})) == 0 && !p.greenAt(cycle.To) && !p.Doubts.touch(cycle) &&
			!p.unended.touch(cycle) {
			skipped++
		}
	}
	return ratio(skipped, len(pattern.InStep))
}

func (p *Phase) greenAt(t Time) bool {
	rest := p.servicesAfter(t)
	return len(rest) > 0 && rest[0].Green < t
}

// servicesAfter returns those whose green ends after a time.
func (p *Phase) servicesAfter(t Time) []Service {
	i, _ := slices.BinarySearchFunc(p.Services, t+1, func(s Service, t Time) int { return cmp.Compare(s.Yellow, t) })
	return p.Services[i:]
}

// Nearest takes whole cycles off a difference of times, and leaves it within half a cycle of zero.
func Nearest(difference, cycle Time) Time {
	return ((difference+cycle/2)%cycle+cycle)%cycle - cycle/2
}

func toSecond(t Time) Time { return (t + Second/2) / Second * Second }

func abs(t Time) Time { return max(t, -t) }
