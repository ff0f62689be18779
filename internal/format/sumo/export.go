package sumo

import (
	"encoding/xml"
	"slices"
	"strconv"

	"retime/coordination"
	"retime/internal/rule"
	"retime/timing"
)

type additionalXML struct {
	XMLName xml.Name `xml:"additional"`
	Logics  []Logic  `xml:"tlLogic"`
}

// Export writes plans as an additional file for the scenario that they were made from. Each
// program keeps its type, its states and their order. The findings say where one cannot show its plan.
func Export(name string, data []byte, n *coordination.Network, plans coordination.Plans) ([]byte, []timing.Finding, error) {
	s, err := read(name, data)
	if err != nil {
		return nil, nil, err
	}
	var file additionalXML
	var findings []timing.Finding
	deadlocks := s.deadlocks()
	signals := map[string]*timing.Signal{}
	for _, signal := range n.Signals {
		signals[signal.ID] = signal
	}
	for _, id := range s.programOrder {
		if plans[id] == nil || signals[id] == nil || s.programs[id].isOff() {
			continue
		}
		logic, unshown, err := s.retime(s.programs[id], signals[id], plans[id], n.Standard)
		if err != nil {
			return nil, nil, err
		}
		logic.ID = id
		logic.Program = "retime"
		for k := 2; s.loaded[[2]string{id, logic.Program}] != nil; k++ {
			logic.Program = "retime-" + strconv.Itoa(k)
		}
		if deadlocks[id] {
			findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: rule.SUMONetwork, Junction: id,
				Message: timing.Say("two links that give way to each other are green together, so SUMO may refuse any added program here; rebuild the network with --tls.ignore-internal-junction-jam")})
		}
		file.Logics, findings = append(file.Logics, logic), slices.Concat(findings, unshown, s.overruled(id))
	}
	text, err := xml.MarshalIndent(file, "", "    ")
	return slices.Concat([]byte(xml.Header), text, []byte("\n")), findings, err
}

// deadlocks lists the signals that show "g" or "s" to two links that give way to each other. SUMO
// takes that from a network's own program, but not from the same states in another file.
func (s *scenario) deadlocks() (signals map[string]bool) {
	for id := range s.nodes {
		priorities := s.priorities(id)
		for c, others := range priorities {
			p := s.programs[c.signal]
			for _, other := range others {
				if p != nil && other.signal == c.signal && slices.Contains(priorities[other], c) && slices.ContainsFunc(p.phases, func(at phase) bool {
					return max(c.link, other.link) < len(at.state) && givesWay(at.state[c.link]) && givesWay(at.state[other.link])
				}) {
					put(&signals, c.signal, true)
				}
			}
		}
	}
	return signals
}

func givesWay(letter byte) bool { return letter == 'g' || letter == stopThenGo }

func (s *scenario) retime(p *program, signal *timing.Signal, plan *timing.Plan, std *timing.Standard) (Logic, []timing.Finding, error) {
	if p.kind == nemaType {
		rings := p.nema()
		if rings == nil {
			return Logic{}, nil, timing.Problem("%s: the NEMA program of signal %q is not read, so it cannot take a plan", s.name, p.signal)
		}
		return s.retimeRings(rings, signal, plan, std)
	}
	stages, _ := p.stages()
	logic := Logic{Type: staticType}
	var parts [][]phase
	var ids []timing.PhaseID
	var findings []timing.Finding
	starts := plan.Starts()
	var next timing.Tenths
	for i, st := range stages {
		k := slices.IndexFunc(plan.Phases, func(t timing.PhaseTime) bool { return string(t.ID) == st.id() })
		if k < 0 || len(plan.Phases) != len(stages) || i > 0 && starts[k] != next {
			return logic, nil, timing.Problem("%s: the plan does not run the stages of signal %q in the order of its program", s.name, p.signal)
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
		ids = append(ids, t.ID)
		parts = append(parts, slices.Concat([]phase{{state: st.state, seconds: float64(t.Split.Seconds()) - total(change)}}, change))
		for _, part := range parts[i] {
			if part.seconds <= 0 {
				return logic, nil, timing.Problem("%s: the split of phase %s at signal %q is shorter than its program's change intervals", s.name, t.ID, p.signal)
			}
			logic.Phases = append(logic.Phases, phaseXML{Duration: strconv.FormatFloat(round(part.seconds, 3), 'f', -1, 64), State: part.state})
		}
	}
	if signal.Control == timing.Pretimed || ids == nil {
		return logic, findings, nil
	}
	logic, departures := p.actuate(parts, ids, signal, plan, std)
	return logic, append(findings, departures...), nil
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
