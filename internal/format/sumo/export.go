package sumo

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strconv"

	"retime/coordination"
	"retime/internal/rule"
	"retime/timing"
)

type additionalXML struct {
	XMLName xml.Name   `xml:"additional"`
	Logics  []logicXML `xml:"tlLogic"`
}

type logicXML struct {
	ID      string     `xml:"id,attr"`
	Type    string     `xml:"type,attr"`
	Program string     `xml:"programID,attr"`
	Offset  string     `xml:"offset,attr"`
	Phases  []phaseXML `xml:"phase"`
}

type phaseXML struct {
	Duration string `xml:"duration,attr"`
	State    string `xml:"state,attr"`
}

// Export writes plans as an additional file for the scenario that they were made from. Each
// program keeps its states and their order. The findings say where one cannot show its plan.
func Export(name string, data []byte, plans coordination.Plans) ([]byte, []timing.Finding, error) {
	s, err := read(name, data)
	if err != nil {
		return nil, nil, err
	}
	var file additionalXML
	var findings []timing.Finding
	deadlocks := s.deadlocks()
	for _, id := range s.programOrder {
		plan := plans[id]
		if plan == nil {
			continue
		}
		logic, unshown, err := s.retime(s.programs[id], plan)
		if err != nil {
			return nil, nil, err
		}
		if deadlocks[id] {
			findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: rule.SUMONetwork, Junction: id,
				Message: timing.Say("two links that give way to each other are green together, so SUMO may refuse any added program here; rebuild the network with --tls.ignore-internal-junction-jam")})
		}
		file.Logics, findings = append(file.Logics, logic), append(findings, unshown...)
	}
	text, err := xml.MarshalIndent(file, "", "    ")
	return slices.Concat([]byte(xml.Header), text, []byte("\n")), findings, err
}

// deadlocks lists the signals that show "g" to two links that give way to each other. SUMO
// takes that from a network's own program, but not from the same states in another file.
func (s *scenario) deadlocks() (signals map[string]bool) {
	for id := range s.nodes {
		priorities := s.priorities(id)
		for c, others := range priorities {
			p := s.programs[c.signal]
			for _, other := range others {
				if p != nil && other.signal == c.signal && slices.Contains(priorities[other], c) && slices.ContainsFunc(p.phases, func(at phase) bool {
					return max(c.link, other.link) < len(at.state) && at.state[c.link] == 'g' && at.state[other.link] == 'g'
				}) {
					put(&signals, c.signal, true)
				}
			}
		}
	}
	return signals
}

func (s *scenario) retime(p *program, plan *timing.Plan) (logicXML, []timing.Finding, error) {
	stages, _ := p.stages()
	logic := logicXML{ID: p.signal, Type: "static", Program: "retime"}
	for n := 2; s.loaded[[2]string{p.signal, logic.Program}] != nil; n++ {
		logic.Program = "retime-" + strconv.Itoa(n)
	}
	var findings []timing.Finding
	starts := plan.Starts()
	var next timing.Tenths
	for i, st := range stages {
		k := slices.IndexFunc(plan.Phases, func(t timing.PhaseTime) bool { return string(t.ID) == st.id() })
		if k < 0 || len(plan.Phases) != len(stages) || i > 0 && starts[k] != next {
			return logic, nil, fmt.Errorf("%s: the plan does not run the stages of signal %q in the order of its program", s.name, p.signal)
		}
		t := plan.Phases[k]
		next = (starts[k] + t.Split).Mod(plan.Cycle)
		if i == 0 {
			// SUMO delays a program by its offset: the first phase starts then.
			logic.Offset = starts[k].String()
		}
		change, shown := st.stretch(t)
		if !shown {
			findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: rule.IntervalNotShown, Junction: p.signal, Place: "phase " + st.id(),
				Message: timing.Say("the program has no state for the yellow or all-red of phase %s, so that time is added to the state before it", st.id())})
		}
		for _, part := range slices.Concat([]phase{{state: st.state, seconds: float64(t.Split.Seconds()) - total(change)}}, change) {
			if part.seconds <= 0 {
				return logic, nil, fmt.Errorf("%s: the split of phase %s at signal %q is shorter than its program's change intervals", s.name, t.ID, p.signal)
			}
			logic.Phases = append(logic.Phases, phaseXML{strconv.FormatFloat(round(part.seconds, 3), 'f', -1, 64), part.state})
		}
	}
	return logic, findings, nil
}

// stretch lengthens a stage's change intervals to a plan's clearances, and reports whether
// the program has the states to show them.
func (s stage) stretch(t timing.PhaseTime) (change []phase, shown bool) {
	change, shown = slices.Clone(s.change), true
	yellow, allRed := s.clearances()
	if more := t.Yellow - yellow; more > 0 {
		if shown = s.yellows() > 0; shown {
			change[s.yellows()-1].seconds += float64(more.Seconds())
		}
	}
	if more := t.AllRed - allRed; more > 0 {
		shown = shown && len(change) > s.yellows()
		if len(change) > 0 {
			change[min(s.yellows(), len(change)-1)].seconds += float64(more.Seconds())
		}
	}
	return change, shown
}
