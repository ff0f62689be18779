package job

import (
	"math"
	"slices"

	"retime/internal/field/events"
	"retime/internal/rule"
	"retime/timing"
)

// Street is a period's plans beside what the logs show.
type Street struct {
	Period  Period
	Signals []StreetSignal
	// Together is how late most signals run, if several do alike. It changes no green wave between them.
	Together events.Time
	Notes
}

// StreetSignal is one signal that has both a plan and a log.
type StreetSignal struct {
	Signal *timing.Signal
	Plan   *timing.Plan
	Logged *events.Signal
	events.Match
	// InStep says that it runs the plan's cycle and offset, and RunsPlan that nothing else differs either.
	InStep, RunsPlan bool
	// Measures follow the phases of the match.
	Measures []StreetPhase
}

// StreetPhase is what was measured and predicted for a phase. What is not known is NaN.
type StreetPhase struct {
	// Greens are in seconds a cycle, with a skipped cycle as 0.
	Green, PredictedGreen     float64
	OnGreen, PredictedOnGreen float64
}

// CheckStreet says whether the logged signals run a period's plans, and sets measures beside predictions.
func (p Period) CheckStreet(l *Logged) (*Street, error) {
	street := &Street{Period: p}
	var w warnings
	var unlogged, timed []string
	evaluation := p.Measure(p.Plans).Evaluation
	for _, signal := range p.Timed() {
		timed = append(timed, signal.ID)
		s := StreetSignal{Signal: signal, Plan: p.Plans[signal.ID], Logged: l.logOf(signal)}
		if s.Logged == nil {
			unlogged = append(unlogged, signal.ID)
			continue
		}
		s.Match = s.Logged.Against(signal, s.Plan)
		for i := range s.Phases {
			s.Measures = append(s.Measures, s.measure(i, evaluation.Signals[signal.ID]))
		}
		street.Signals = append(street.Signals, s)
	}
	if len(street.Signals) == 0 {
		return nil, timing.Problem("the logs show the greens of none of the study's signals (%s); if they call one otherwise, say so, as in --junction %s=%s",
			SomeOf(timed), l.Signals[0].ID, timed[0])
	}
	if len(unlogged) > 0 {
		w.add(rule.NoLog, "", timing.Say("the logs show no green of these signals: %s", SomeOf(unlogged)))
	}
	street.Together = lateTogether(street.Signals)
	if street.Together != 0 {
		w.add(rule.StreetDiffers, "", timing.Say("the logged signals run %+.0f s from the plan together, as they do if their clocks count "+
			"cycles from another time than midnight; that changes no wave between them", street.Together.Seconds()))
	}
	for i := range street.Signals {
		street.Signals[i].judge(&w, street.Together)
	}
	street.Notes = street.Add(w.found, nil)
	return street, nil
}

// PlannedSplit is that of a logged phase, or zero if there is no street or it has no plan for the phase.
func (s *Street) PlannedSplit(logged *events.Signal, number int) events.Time {
	for i := 0; s != nil && i < len(s.Signals); i++ {
		for _, phase := range s.Signals[i].Phases {
			if s.Signals[i].Logged == logged && phase.Number == number {
				return events.FromTenths(phase.Planned.Split)
			}
		}
	}
	return 0
}

// logOf finds a signal's log under the id of any junction that it runs.
func (l *Logged) logOf(signal *timing.Signal) *events.Signal {
	for i := range signal.Junctions {
		s := l.Signal(signal.Junctions[i].ID)
		if s != nil && slices.ContainsFunc(s.Phases, func(p *events.Phase) bool { return len(p.Services) > 0 }) {
			return s
		}
	}
	return nil
}

func alike(a, b, cycle events.Time) bool {
	return math.Abs(events.Nearest(a-b, cycle).Seconds()) <= events.Slack.Seconds()
}

// lateTogether returns the lateness that most signals share. Zero wins a tie, and one signal alone is just late.
func lateTogether(signals []StreetSignal) (together events.Time) {
	sharing := func(late events.Time) (count int) {
		for _, s := range signals {
			if s.Pattern != nil && alike(s.Late, late, s.Pattern.Cycle) {
				count++
			}
		}
		return count
	}
	most := max(1, sharing(0))
	for _, s := range signals {
		if count := sharing(s.Late); count > most && s.Pattern != nil && !alike(s.Late, 0, s.Pattern.Cycle) {
			together, most = s.Late, count
		}
	}
	return together
}

func (s *StreetSignal) judge(w *warnings, together events.Time) {
	w.signal = s.Signal.ID
	before := len(w.found)
	differs := func(place string, message timing.Phrase) { w.add(rule.StreetDiffers, place, message) }
	switch patterns := s.Logged.Patterns; {
	case s.Plan.Free && len(patterns) > 0 && patterns[0].Reference == 0:
		differs("", timing.Say("it runs a cycle of %.0f s, and the plan has it free", patterns[0].Cycle.Seconds()))
	case s.Plan.Free:
	case len(patterns) == 0:
		differs("", timing.Say("it keeps no cycle, and the plan's is %v s", s.Plan.Cycle))
	case s.Pattern == nil:
		differs("", timing.Say("it runs a cycle of %.0f s, and the plan's is %v s", patterns[0].Cycle.Seconds(), s.Plan.Cycle))
	case !alike(s.Late, together, s.Pattern.Cycle):
		differs("", timing.Say("it runs %+.0f s from the plan's offset; its offset or its clock is wrong",
			events.Nearest(s.Late-together, s.Pattern.Cycle).Seconds()))
	}
	s.InStep = len(w.found) == before
	if s.Pattern != nil && s.Pattern != &s.Logged.Patterns[0] {
		usual := s.Logged.Patterns[0]
		differs("", timing.Say("it runs the plan's cycle for only part of these hours, and mostly one of %.0f s", usual.Cycle.Seconds()))
	}
	for _, phase := range s.Phases {
		place := "phase " + string(phase.Planned.ID)
		if phase.Logged == nil && s.alwaysRuns(phase.Planned) {
			differs(place, timing.Say("phase %s never runs, as number %d", phase.Planned.ID, phase.Number))
		}
		if math.Abs(phase.Late.Seconds()) > events.Slack.Seconds() {
			differs(place, timing.Say("the green of phase %s ends %+.0f s from where the plan's splits put it", phase.Planned.ID, phase.Late.Seconds()))
		}
		if phase.YellowDiffers() {
			differs(place, timing.Say("phase %s has a yellow of %.1f s, and the plan's is %v s", phase.Planned.ID, phase.Yellow.Seconds(), phase.Planned.Yellow))
		}
		if phase.AllRedDiffers() {
			differs(place, timing.Say("phase %s has an all-red of %.1f s, and the plan's is %v s", phase.Planned.ID, phase.AllRed.Seconds(), phase.Planned.AllRed))
		}
	}
	if len(s.Unplanned) > 0 {
		differs("", timing.Say("it runs phases that the plan lacks: %s", numbers(s.Unplanned)))
	}
	s.RunsPlan = len(w.found) == before
}

// alwaysRuns reports whether the plan shows a phase to vehicles without a call.
func (s *StreetSignal) alwaysRuns(phase timing.PhaseTime) bool {
	coordinated := !s.Plan.Free && slices.Contains(s.Plan.Coordinated, phase.ID)
	recalled := s.Signal.Phase(phase.ID).Recall != timing.RecallNone
	return phase.Yellow > 0 && (s.Signal.Control == timing.Pretimed || coordinated || recalled)
}

// measure takes a phase's green and arrivals from the cycles that were in step, or from all if the signal has none.
func (s *StreetSignal) measure(i int, predicted timing.Performance) StreetPhase {
	phase := s.Phases[i]
	m := StreetPhase{math.NaN(), float64(phase.Planned.Green().Seconds()), math.NaN(), predictedOnGreen(s.Signal, phase.Planned.ID, predicted)}
	if predicted.Mean.Greens != nil {
		m.PredictedGreen = float64(predicted.Mean.Greens[i])
	}
	switch {
	case phase.Logged == nil:
	case s.Pattern != nil:
		if profile := phase.Logged.Fold(*s.Pattern, phase.Logged.Approaches...); profile.Cycles > 0 {
			m.Green = profile.MeanGreen()
			m.OnGreen = profile.OnGreen(0) / profile.Flow()
		}
	default:
		cycles := 0 // the phase that runs most often runs in every cycle
		for _, other := range s.Logged.Phases {
			cycles = max(cycles, other.Total.Greens)
		}
		m.Green = phase.Logged.Total.GreenTime.Seconds() / float64(cycles)
		m.OnGreen = phase.Logged.Total.Known.Share()
	}
	return m
}

// predictedOnGreen is the model's share for the lane groups that a phase serves: those with through traffic, if
// it has any, since advance detectors lie in those lanes.
func predictedOnGreen(signal *timing.Signal, id timing.PhaseID, predicted timing.Performance) float64 {
	var flow, onGreen [2]float64 // through, and all
	for j, junction := range predicted.Junctions {
		for _, g := range junction.LaneGroups {
			group := signal.Junctions[j].Approach(g.ID.Bound).Lanes[g.ID.Index]
			if !slices.ContainsFunc(group.Turns, func(t timing.LaneTurn) bool { return slices.Contains(t.Protected, id) }) {
				continue
			}
			for kind := range flow {
				if kind == 1 || group.Carries(timing.Through) {
					flow[kind] += float64(g.Flow)
					onGreen[kind] += float64(g.Flow) * g.OnGreen
				}
			}
		}
	}
	if flow[0] > 0 {
		return onGreen[0] / flow[0]
	}
	return onGreen[1] / flow[1]
}
