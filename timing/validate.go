package timing

import (
	"cmp"
	"slices"

	"retime/internal/rule"
	"retime/internal/rule/term"
)

// The validator shares no arithmetic with the designers: it reads the timeline, and
// works out for itself what the standard asks.

const (
	// leastYellow holds under every standard (MUTCD 4F.17; MBST V, 2014, section 6.7).
	leastYellow = 3 * Second
	// longestPushable is the most that a controller's cycle object holds (NTCIP 1202).
	longestPushable = 255 * Second
)

// Validate judges a plan for a signal, and reports everything that is wrong with it.
func Validate(s *Signal, p *Plan, std *Standard) []Finding {
	v := validator{signal: s, plan: p, std: std}
	if v.checkSafety() {
		v.findings = append(v.findings, evaluate(s, p, v.line, std, nil).Findings...)
	}
	return v.findings
}

// ValidateSafety is [Validate] without the warnings on capacity, which [Evaluate] also gives.
func ValidateSafety(s *Signal, p *Plan, std *Standard) []Finding {
	v := validator{signal: s, plan: p, std: std}
	v.checkSafety()
	return v.findings
}

type validator struct {
	signal   *Signal
	plan     *Plan
	std      *Standard
	line     *Timeline
	findings []Finding
}

// checkSafety runs every rule but those on capacity, and reports whether the plan
// is whole enough to have a timeline.
func (v *validator) checkSafety() bool {
	if v.plan.Cycle <= 0 || len(v.signal.Phases) == 0 {
		v.report(Error, rule.NoTiming, v.signal.ID, "", Say("the signal has no phases or no cycle"))
		return false
	}
	v.line = NewTimeline(v.signal, v.plan)
	v.checkPhaseList()
	v.checkRings()
	v.checkCycle()
	v.checkPhaseTimes()
	v.checkLaneGroups()
	v.checkCrossings()
	v.checkConflicts()
	return true
}

func (v *validator) report(severity Severity, rule, junction, place string, message Phrase) {
	v.compare(severity, rule, junction, place, 0, 0, message)
}

// compare reports a time that breaks its limit. A rule is reported once for each place.
func (v *validator) compare(severity Severity, rule, junction, place string, value, limit Tenths, message Phrase) {
	if !slices.ContainsFunc(v.findings, func(f Finding) bool {
		return f.Rule == rule && f.Junction == junction && f.Place == place && f.Severity == severity
	}) {
		v.findings = append(v.findings, Finding{severity, rule, junction, place, value.sec(), limit.sec(), message})
	}
}

func phasePlace(id PhaseID) string { return "phase " + string(id) }

func crossingPlace(id string) string { return "crossing " + id }

// checkPhaseList wants each of the signal's phases timed once and run once, unless it can be left out.
func (v *validator) checkPhaseList() {
	timed, run := map[PhaseID]int{}, map[PhaseID]int{}
	known := func(id PhaseID) {
		if v.signal.Phase(id) == nil {
			v.report(Error, rule.UnknownPhase, v.signal.ID, phasePlace(id), Say("the plan names phase %s, which the signal does not have", id))
		}
	}
	for _, t := range v.plan.Phases {
		timed[t.ID]++
		known(t.ID)
	}
	for _, id := range v.plan.Sequence.slots() {
		run[id]++
		known(id)
	}
	for _, id := range v.plan.Coordinated {
		known(id)
	}
	for i := range v.signal.Phases {
		id := v.signal.Phases[i].ID
		switch {
		case timed[id] > 1 || run[id] > 1:
			v.report(Error, rule.RepeatedPhase, v.signal.ID, phasePlace(id), Say("phase %s appears more than once in the plan", id))
		case timed[id] == 0 && run[id] == 0:
			v.checkOmitted(&v.signal.Phases[i])
		case timed[id] == 0:
			v.report(Error, rule.MissingPhase, v.signal.ID, phasePlace(id), Say("phase %s has no split", id))
		case run[id] == 0:
			v.report(Error, rule.MissingPhase, v.signal.ID, phasePlace(id), Say("phase %s is in no stage or ring", id))
		}
	}
}

// checkRings wants the rings to reach each barrier together, and the last at the cycle's end.
func (v *validator) checkRings() {
	var total Tenths
	for b := range v.plan.Sequence.barriers() {
		var sums []Tenths
		for r := range v.plan.Sequence {
			if group := v.plan.Sequence.group(r, b); len(group) > 0 {
				sums = append(sums, v.sumOfSplits(group))
			}
		}
		if len(sums) == 0 {
			continue
		}
		short, long := slices.Min(sums), slices.Max(sums)
		if short != long {
			v.compare(Error, rule.Barrier, v.signal.ID, Say("barrier %d", b+1).String(), short, long,
				Say("the rings do not reach barrier %d together: one takes %s s and another %s s", b+1, short, long))
		}
		total += long
	}
	if total != v.plan.Cycle {
		v.compare(Error, rule.SplitSum, v.signal.ID, "", total, v.plan.Cycle,
			Say("the splits add up to %s s, but the cycle is %s s", total, v.plan.Cycle))
	}
}

func (v *validator) sumOfSplits(phases []PhaseID) Tenths {
	var sum Tenths
	for _, id := range phases {
		if t := v.plan.Phase(id); t != nil {
			sum += t.Split
		}
	}
	return sum
}

func (v *validator) checkCycle() {
	cycle, limits := v.plan.Cycle, v.signal.Cycle
	if v.plan.Offset < 0 || v.plan.Offset >= cycle {
		v.compare(Error, rule.OffsetRange, v.signal.ID, "", v.plan.Offset, cycle,
			Say("the offset of %s s is not within the %s s cycle; a controller would run free", v.plan.Offset, cycle))
	}
	switch {
	case cycle > longestPushable:
		v.compare(Warning, rule.CycleRange, v.signal.ID, "", cycle, longestPushable,
			Say("the cycle of %s s cannot be pushed: controllers hold at most %s s", cycle, longestPushable))
	case limits.Max > 0 && cycle > limits.Max:
		v.compare(Warning, rule.CycleRange, v.signal.ID, "", cycle, limits.Max, Say("the cycle of %s s is above the limit of %s s", cycle, limits.Max))
	case cycle < limits.Min:
		v.compare(Warning, rule.CycleRange, v.signal.ID, "", cycle, limits.Min, Say("the cycle of %s s is below the limit of %s s", cycle, limits.Min))
	}
}

func (v *validator) checkPhaseTimes() {
	for _, t := range v.plan.Phases {
		phase := v.signal.Phase(t.ID)
		if phase == nil {
			continue
		}
		if min(t.Yellow, t.AllRed, t.Walk, t.Flashing, t.LPI) < 0 {
			v.report(Error, rule.NegativeTime, v.signal.ID, phasePlace(t.ID), Say("phase %s has a negative time", t.ID))
		}
		vehicles := v.signal.servesVehicles(t.ID)
		var minGreen Tenths
		if phase.MinGreen != nil {
			minGreen = *phase.MinGreen
		} else if vehicles {
			minGreen = v.std.MinGreen
		}
		v.checkActuatedGreens(t, minGreen, vehicles)
		minGreen = max(minGreen, t.MinGreen)
		if need := max(t.LPI+minGreen+t.Yellow+t.AllRed, 1); t.Split < need {
			v.compare(Error, rule.ShortSplit, v.signal.ID, phasePlace(t.ID), t.Split, need,
				Say("phase %s has a split of %s s; its minimum green and clearance need %s s", t.ID, t.Split, need))
		}
		v.checkStatedClearance(phase, t, vehicles)
		v.checkPedestrianPhase(phase, t)
	}
}

// checkActuatedGreens judges the limits between which a detector may end a green.
func (v *validator) checkActuatedGreens(t PhaseTime, stated Tenths, vehicles bool) {
	least := cmp.Or(t.MinGreen, stated)
	place := phasePlace(t.ID)
	switch {
	case least < stated:
		v.compare(Error, rule.ShortSplit, v.signal.ID, place, least, stated,
			Say("phase %s has a minimum green of %s s; the study needs %s s", t.ID, least, stated))
	case t.MaxGreen > 0 && t.MaxGreen < least: // a controller times its minimum all the same
		v.compare(Warning, rule.ShortSplit, v.signal.ID, place, t.MaxGreen, least,
			Say("phase %s has a maximum green of %s s, under its minimum of %s s", t.ID, t.MaxGreen, least))
	case v.signal.Control != Pretimed && vehicles && least < v.std.SafetyGreen && v.signal.Phase(t.ID).Recall != RecallMax &&
		(v.plan.Free || !slices.Contains(v.plan.Coordinated, t.ID)):
		v.compare(Warning, rule.SafetyGreen, v.signal.ID, place, least, v.std.SafetyGreen,
			Say("phase %s can gap out after %s s; the safety green is %s s", t.ID, least, v.std.SafetyGreen))
	}
}

// checkLaneGroups wants every movement served, and every green long enough and properly ended.
func (v *validator) checkLaneGroups() {
	next := 0
	for at := range v.signal.laneGroups() {
		for range at.group.Turns {
			lights := &v.line.Turns[next]
			next++
			if lights.Free {
				continue
			}
			if len(lights.Greens) == 0 {
				v.checkServed(at, lights.Movement())
			}
			for _, g := range lights.Greens {
				if g.Length < v.std.SafetyGreen {
					v.compare(Error, rule.SafetyGreen, at.id.Junction, at.name(), g.Length, v.std.SafetyGreen,
						Say("%s has a green of %s s; the safety green is %s s", term.Traffic(at.name()), g.Length, v.std.SafetyGreen))
				}
				v.checkChangeInterval(at, g)
			}
			for _, g := range lights.Protected {
				v.checkYellowExists(g)
			}
		}
	}
}

// checkServed judges a turn that its lane group never lets go.
func (v *validator) checkServed(at laneGroupAt, m MovementID) {
	if len(v.line.Greens(at.id.Junction, m)) > 0 {
		return
	}
	severity := Warning
	if demand := at.approach.Movement(m.Turn); demand != nil && demand.Volume > 0 {
		severity = Error
	}
	v.report(severity, rule.NeverServed, at.id.Junction, m.String(), Say("%s never gets a green", m))
}
