package sumo

import (
	"cmp"
	"math"
	"slices"

	"retime/internal/rule"
	"retime/timing"
)

// offProgram is the programID that switches a signal off.
const offProgram = "off"

// schedule is a <WAUT>, which switches programs by the time of day.
type schedule struct {
	id, first    string
	zero, repeat float64
	switches     []programSwitch // in order of time
}

type programSwitch struct {
	at float64
	to string
}

func (s *scenario) readSchedule(e *element) {
	switch e.name {
	case "WAUT":
		if s.schedules[e.text("id")] != nil {
			e.failf("duplicate WAUT %s", excerpt(e.text("id")))
		}
		s.openSchedule = &schedule{id: e.text("id"), first: e.text("startProg"), zero: e.time("refTime", 0), repeat: e.time("period", 0)}
		put(&s.schedules, e.text("id"), s.openSchedule)
	case "wautSwitch":
		if e.parent == "WAUT" {
			s.openSchedule.add(e)
		}
	case "wautJunction":
		w, signal := s.schedules[e.text("wautID")], e.text("junctionID")
		if w == nil || s.programs[signal] == nil {
			e.failf("a wautJunction needs its WAUT %s and its signal %s to be defined before it", excerpt(e.text("wautID")), excerpt(signal))
			return
		}
		put(&s.scheduled, signal, w)
		// SUMO switches at once, so a program that is loaded later runs until the next switch.
		id := w.inForce(s.begin)
		if s.programNamed(signal, id) == nil {
			e.failf("WAUT %s starts signal %s in the program %s, which is not defined before it", excerpt(w.id), excerpt(signal), excerpt(id))
			return
		}
		s.programs[signal] = s.programNamed(signal, id)
	}
}

func (w *schedule) add(e *element) {
	const mostSwitches = 1000
	next := programSwitch{w.zero + e.time("time", 0), e.text("to")}
	if w.repeat > 0 {
		next.at = math.Mod(next.at, w.repeat)
	}
	if len(w.switches) == mostSwitches {
		e.failf("WAUT %s has more than the limit of %d switches", excerpt(w.id), mostSwitches)
	}
	w.switches = append(w.switches, next)
	slices.SortStableFunc(w.switches, func(a, b programSwitch) int { return cmp.Compare(a.at, b.at) })
}

func (w *schedule) inForce(at float64) string {
	id := w.first
	for _, next := range w.switches {
		if next.at <= at {
			id = next.to
		}
	}
	return id
}

// after lists the switches that SUMO makes between the start of its run and a later time. It repeats
// them only if the run starts before the last of the first round.
func (w *schedule) after(begin, end float64) (made []programSwitch) {
	const mostMade = 10_000
	if n := len(w.switches); n == 0 || w.switches[n-1].at <= begin {
		return nil
	}
	for shift := 0.0; len(made) < mostMade; shift += w.repeat {
		for _, next := range w.switches {
			next.at += shift
			if next.at >= end {
				return made
			}
			if next.at > begin {
				made = append(made, next)
			}
		}
		if w.repeat == 0 {
			break
		}
	}
	return made
}

func (s *scenario) programNamed(signal, id string) *program {
	if id == offProgram {
		return &program{signal: signal, id: offProgram}
	}
	return s.loaded[[2]string{signal, id}]
}

func (p *program) isOff() bool { return p != nil && p.id == offProgram }

// followSchedules gives each signal the program that runs for the longest in the period.
func (s *scenario) followSchedules() error {
	for _, signal := range s.programOrder {
		if s.allOff {
			s.programs[signal] = s.programNamed(signal, offProgram)
		}
		w := s.scheduled[signal]
		if w == nil {
			continue
		}
		switches := slices.Concat([]programSwitch{{s.begin, s.programs[signal].id}}, w.after(s.begin, s.period.end), []programSwitch{{at: s.period.end}})
		seconds := map[string]float64{}
		longest := switches[0].to
		for i, next := range switches[:len(switches)-1] {
			if runs := switches[i+1].at - max(next.at, s.period.begin); runs > 0 {
				seconds[next.to] += runs
			}
			if seconds[next.to] > seconds[longest] {
				longest = next.to
			}
		}
		p := s.programNamed(signal, longest)
		if p == nil {
			return s.faultf("WAUT %s switches signal %s to the program %s, which is not defined", excerpt(w.id), excerpt(signal), excerpt(longest))
		}
		s.programs[signal] = p
		if len(seconds) > 1 {
			s.findings = append(s.findings, timing.Finding{Severity: timing.Warning, Rule: rule.SUMOController, Junction: signal,
				Message: timing.Say("WAUT %s switches its program within the period; the present timing is %s, which runs for %.0f%% of it",
					excerpt(w.id), excerpt(longest), 100*seconds[longest]/(s.period.end-s.period.begin))})
		}
	}
	return nil
}

// overruled warns if a schedule takes a signal from a program that is loaded last.
func (s *scenario) overruled(signal string) []timing.Finding {
	w := s.scheduled[signal]
	if w == nil {
		return nil
	}
	switches := w.after(s.begin, s.lastDeparture)
	if len(switches) == 0 {
		return nil
	}
	return []timing.Finding{{Severity: timing.Warning, Rule: rule.SUMOController, Junction: signal,
		Message: timing.Say("WAUT %s will replace the exported program with %s at %.0f s; take out its wautJunction, or have it switch to the exported program",
			excerpt(w.id), excerpt(switches[0].to), switches[0].at)}}
}
