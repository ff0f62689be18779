package sumo

import (
	"cmp"
	"math"
	"slices"

	"retime/internal/rule"
	"retime/internal/study"
	"retime/timing"
)

// SUMO's `actuated` and `delay_based` controllers run every stage in order, each for a green between
// its minDur and maxDur. In a study that is a minimum recall on each.

const (
	usualGap   = 3   // s; SUMO's default for max-gap
	loopLength = 0.1 // m; SUMO's induction loop is a point
	// openGreen stands for the maximum, in seconds, of a stage that has a minDur and no maxDur.
	openGreen = 120
)

func (p *program) responds() bool { return p.kind == actuatedType || p.kind == delayType }

func (p phase) varies() bool { return p.most > p.least }

func (p phase) hasEnd() bool { return p.earliestEnd >= 0 || p.latestEnd >= 0 }

// heldStage finds the first stage that a coordinated program keeps green until a point of its cycle.
// It returns −1 unless there is one, and the durations put every stated end where it is.
func (p *program) heldStage(stages []stage) int {
	held := slices.IndexFunc(stages, func(s stage) bool { return s.earliestEnd >= 0 })
	cycle := total(p.phases)
	if held < 0 || !isTrue(p.param("coordinated")) || math.Abs(numberOr(p.param("cycleTime"), cycle)-cycle) >= 0.1 {
		return -1
	}
	at := stages[held].earliestEnd - stages[held].seconds
	for _, s := range slices.Concat(stages[held:], stages[:held]) {
		at += s.seconds
		misplaced := func(end float64) bool { return end >= 0 && math.Abs(math.Remainder(at-end, cycle)) >= 1 }
		if misplaced(s.earliestEnd) || misplaced(s.latestEnd) {
			return -1
		}
		at += total(s.change)
	}
	return held
}

// addActuated reads a program that responds to traffic. One that follows rules of its own is taken as fixed time.
func (m *importer) addActuated(lead *study.Intersection, p *program, stages []stage, start float64) {
	held := p.heldStage(stages)
	free := !slices.ContainsFunc(stages, stage.hasEnd)
	if p.steered || !free && held < 0 {
		m.warn(rule.SUMOController, lead.ID, timing.Say("its %s program has switching rules that are not read, so it is taken as fixed time: "+
			"today's delay is not that of its control, and a fixed plan may do worse than it", p.kind))
		m.addStages(lead, stages, start)
		return
	}
	if !slices.ContainsFunc(stages, stage.varies) {
		m.addStages(lead, stages, start)
		return
	}
	lead.Control = "actuated_coordinated"
	if free {
		lead.Control = "actuated"
		start = 0
		for i := range stages {
			if stages[i].varies() {
				stages[i].seconds = stages[i].most
			}
		}
	} else {
		lead.Coordinated = []string{stages[held].id()}
		start = p.offset + stages[held].earliestEnd - stages[held].seconds
	}
	if slices.ContainsFunc(p.phases, func(at phase) bool { return at.open }) {
		m.assume(timing.Say("%s: a stage without a maxDur is taken to have a maximum green of %d s", study.At(lead.ID), openGreen))
	}
	if p.kind == delayType {
		m.assume(timing.Say("%s: its delay_based program is judged as if gaps in traffic ended its greens", study.At(lead.ID)))
	}
	m.addStages(lead, stages, start)
	for i, s := range stages {
		phase := &lead.Phases[i]
		phase.Recall = "min"
		phase.Passage = min(max(round(numberOr(p.param("max-gap"), usualGap), 1), 0.1), longestPassage)
		if free {
			phase.MaxGreen = min(round(s.seconds, 1), longestCycle)
		}
		switch {
		case i == held:
		case !s.varies():
			phase.Recall = "max"
			phase.ForceOff = "floating"
		case s.earliestEnd >= 0:
			phase.Recall = "max"
		}
	}
}

// actuate lets detectors end the greens of a retimed program, whose parts are given stage by stage.
func (p *program) actuate(parts [][]phase, ids []timing.PhaseID, signal *timing.Signal, plan *timing.Plan, std *timing.Standard) (Logic, []timing.Finding) {
	var steps []Step
	var passages []timing.Tenths
	for i, id := range ids {
		set := SettingOf(signal, plan, std, id)
		first := len(steps)
		left := plan.Phase(id).Split
		for _, part := range parts[i] {
			steps = append(steps, Step{State: part.state, Length: timing.Seconds(part.seconds).RoundUp(1)})
		}
		for _, step := range steps[first+1:] {
			left -= step.Length
		}
		green := &steps[first]
		green.Length = left
		if plan.Free {
			green.Length = cmp.Or(plan.Phase(id).MaxGreen, left)
		}
		if set.Recall != timing.RecallMax || set.Coordinated {
			green.Least = min(max(set.Least, 1), green.Length)
			green.Held = set.Coordinated
			passages = append(passages, set.Passage)
		}
	}
	logic := Actuated(steps, plan, plan.Starts()[slices.IndexFunc(plan.Phases, func(t timing.PhaseTime) bool { return t.ID == ids[0] })])
	logic.Type = p.kind
	var findings []timing.Finding
	if passages != nil && p.kind == actuatedType {
		longest := slices.Max(passages)
		logic.Set("max-gap", longest.String())
		if slices.Min(passages) != longest {
			findings = Warnings(signal, timing.Say("SUMO's `actuated` type has one passage time, so all phases have the longest, %s s", longest))
		}
	}
	if !plan.Free && p.kind == delayType {
		logic.Type = actuatedType
		findings = Warnings(signal, timing.Say("its delay_based program is written as `actuated`, which can keep the plan's cycle and offset"))
	}
	logic.inherit(p.params, "coordinated", "cycleTime")
	return logic, findings
}
