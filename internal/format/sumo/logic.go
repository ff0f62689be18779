package sumo

import (
	"cmp"
	"encoding/xml"
	"slices"

	"retime/timing"
)

// The types of program.
const (
	staticType   = "static"
	actuatedType = "actuated"
	delayType    = "delay_based"
	nemaType     = "NEMA"
)

// Logic is a program to write, as a <tlLogic>.
type Logic struct {
	XMLName xml.Name   `xml:"tlLogic"`
	ID      string     `xml:"id,attr"`
	Type    string     `xml:"type,attr"`
	Program string     `xml:"programID,attr"`
	Offset  string     `xml:"offset,attr"`
	Phases  []phaseXML `xml:"phase"`
	Params  []paramXML `xml:"param"`
}

type phaseXML struct {
	Duration    string `xml:"duration,attr"`
	State       string `xml:"state,attr"`
	Name        string `xml:"name,attr,omitempty"`
	Least       string `xml:"minDur,attr,omitempty"`
	Most        string `xml:"maxDur,attr,omitempty"`
	EarliestEnd string `xml:"earliestEnd,attr,omitempty"`
	LatestEnd   string `xml:"latestEnd,attr,omitempty"`
	Passage     string `xml:"vehext,attr,omitempty"`
	Yellow      string `xml:"yellow,attr,omitempty"`
	AllRed      string `xml:"red,attr,omitempty"`
}

type paramXML struct {
	Key   string `xml:"key,attr"`
	Value string `xml:"value,attr"`
}

// Set gives a parameter its value, in place of any that it has.
func (l *Logic) Set(key, value string) {
	if i := slices.IndexFunc(l.Params, func(p paramXML) bool { return p.Key == key }); i >= 0 {
		l.Params[i].Value = value
		return
	}
	l.Params = append(l.Params, paramXML{key, value})
}

// inherit takes on the parameters that the program has not set, except some.
func (l *Logic) inherit(params []paramXML, except ...string) {
	for _, p := range params {
		set := slices.ContainsFunc(l.Params, func(own paramXML) bool { return own.Key == p.Key })
		if !set && !slices.Contains(except, p.Key) {
			l.Params = append(l.Params, p)
		}
	}
}

// usualPassage is what the model of actuation takes where a study states none.
const usualPassage = 3 * timing.Second

// Setting is what an actuated controller is told about a phase.
type Setting struct {
	Least, Most, Passage timing.Tenths
	Recall               timing.Recall // none, minimum or maximum
	Coordinated          bool
}

// SettingOf gathers a phase's setting from the study and the plan. SUMO's controllers know no
// pedestrians, so a walk that comes in every cycle becomes a recall with a longer minimum.
func SettingOf(s *timing.Signal, p *timing.Plan, std *timing.Standard, id timing.PhaseID) Setting {
	phase := s.Phase(id)
	t := p.Phase(id)
	main := slices.Contains(mainPhases(p), id)
	set := Setting{
		Least:       cmp.Or(t.MinGreen, *cmp.Or(phase.MinGreen, &std.MinGreen)),
		Most:        t.Green(),
		Passage:     cmp.Or(t.Passage, phase.Passage, usualPassage),
		Recall:      phase.Recall,
		Coordinated: main && !p.Free,
	}
	if p.Free {
		set.Most = cmp.Or(t.MaxGreen, set.Most)
	}
	if main && set.Recall == timing.RecallNone && s.Control == timing.SemiActuated {
		set.Recall = timing.RecallMax // it has no detectors
	}
	if s.Control == timing.Pretimed {
		set.Recall = timing.RecallMax
	}
	walks := t.Walk+t.Flashing > 0 && s.WalksUncalled(phase)
	if walks {
		set.Least = max(set.Least, t.Walk+t.Flashing-t.LPI)
	}
	if walks && p.Free {
		set.Most = max(set.Most, t.Walk+t.Flashing-t.LPI)
	}
	if set.Recall != timing.RecallMax && (walks || set.Coordinated || set.Recall == timing.RecallPedestrian) {
		set.Recall = timing.RecallMin
	}
	set.Least = min(set.Least, set.Most)
	return set
}

// mainPhases returns the coordinated phases, or else the first.
func mainPhases(p *timing.Plan) []timing.PhaseID {
	main := slices.DeleteFunc(slices.Clone(p.Coordinated), func(id timing.PhaseID) bool { return p.Phase(id) == nil })
	if all := sidesOf(p.Sequence); len(main) == 0 && len(all) > 0 {
		return all[0][0][:1]
	}
	return main
}

// Step is a stretch of a program in which no light changes.
type Step struct {
	State string
	// Length is as planned. Detectors may end the step from Least on; with zero they do not.
	Length, Least timing.Tenths
	// Held steps are coordinated: they may start early, and end when planned.
	Held bool
}

// Actuated writes steps for SUMO's actuated controller, which runs them all in order. Under
// coordination the first is planned to start at a time on the common clock, and force-offs are fixed.
func Actuated(steps []Step, p *timing.Plan, start timing.Tenths) Logic {
	logic := Logic{Type: actuatedType, Offset: "0"}
	// SUMO's cycle starts a step after the yield point, so that an early green does not straddle its start.
	var zero, end timing.Tenths
	for i, s := range steps {
		end += s.Length
		if s.Held {
			zero = end + steps[(i+1)%len(steps)].Length
		}
	}
	end = 0
	for _, s := range steps {
		end += s.Length
		written := phaseXML{Duration: s.Length.String(), State: s.State}
		switch {
		case s.Least == 0:
		case p.Free:
			written.Least = s.Least.String()
			written.Most = s.Length.String()
		default:
			written.Least = s.Least.String()
			written.Most = p.Cycle.String()
			written.LatestEnd = (end - zero).Mod(p.Cycle).String()
			if s.Held {
				written.EarliestEnd = written.LatestEnd
			}
		}
		logic.Phases = append(logic.Phases, written)
	}
	if !p.Free {
		logic.Offset = (start + zero).Mod(p.Cycle).String()
		logic.Set("coordinated", "true")
		logic.Set("cycleTime", p.Cycle.String())
	}
	return logic
}
