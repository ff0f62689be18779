package timing

import (
	"math"
	"slices"

	"retime/internal/rule"
	"retime/internal/rule/term"
)

// publishedRounding lets a clearance from a table that rounds to the nearest tenth pass.
const publishedRounding = 0.05

// checkStatedClearance compares a plan's clearances with those that the study states.
func (v *validator) checkStatedClearance(phase *Phase, t PhaseTime, vehicles bool) {
	if vehicles && t.Yellow > 0 && t.Yellow < leastYellow {
		v.reportShortYellow(t.ID, t.Yellow)
	}
	shorter := func(given *Tenths, planned Tenths) bool { return given != nil && planned < *given }
	place := phasePlace(t.ID)
	if shorter(phase.Yellow, t.Yellow) {
		v.compare(Warning, rule.YellowShortened, v.signal.ID, place, t.Yellow, *phase.Yellow,
			Say("phase %s has %s s of yellow; the study gives %s s", t.ID, t.Yellow, *phase.Yellow))
	}
	if shorter(phase.AllRed, t.AllRed) {
		v.compare(Warning, rule.AllRedShortened, v.signal.ID, place, t.AllRed, *phase.AllRed,
			Say("phase %s has %s s of all-red; the study gives %s s", t.ID, t.AllRed, *phase.AllRed))
	}
	if t.LPI < phase.LPI {
		v.compare(Warning, rule.LPIShortened, v.signal.ID, place, t.LPI, phase.LPI,
			Say("phase %s has a leading pedestrian interval of %s s; the study gives %s s", t.ID, t.LPI, phase.LPI))
	}
	// Drivers learn to treat an overlong yellow as green.
	if most := v.std.Yellow.Max; vehicles && most > 0 && t.Yellow > most {
		v.compare(Warning, rule.LongYellow, v.signal.ID, place, t.Yellow, most,
			Say("phase %s has %s s of yellow; the standard allows at most %s s", t.ID, t.Yellow, most))
	}
	// And to run an overlong all-red (MUTCD 4F.17).
	if most := v.std.AllRed.Max; vehicles && most > 0 && t.AllRed > most {
		v.compare(Warning, rule.LongAllRed, v.signal.ID, place, t.AllRed, most,
			Say("phase %s has %s s of all-red; the standard advises at most %s s, except at a very wide junction",
				t.ID, t.AllRed, most))
	}
}

func (v *validator) reportShortYellow(id PhaseID, yellow Tenths) {
	v.compare(Error, rule.ShortYellow, v.signal.ID, phasePlace(id), yellow, leastYellow,
		Say("phase %s has %s s of yellow; vehicles need at least %s s", id, yellow, leastYellow))
}

// checkYellowExists covers a phase with no yellow at all, which is safe only while no
// green ends with it.
func (v *validator) checkYellowExists(g Green) {
	if g.Length < v.line.Cycle && g.Yellow < leastYellow {
		v.reportShortYellow(g.Last, g.Yellow)
	}
}

// checkChangeInterval asks whether a driver can stop in the yellow, or else clear in the all-red.
func (v *validator) checkChangeInterval(at laneGroupAt, g Green) {
	v.checkYellowExists(g)
	std := v.std.Yellow
	speed := max(at.approach.Speed, at.approach.Speed85)
	if g.Length >= v.line.Cycle || speed <= 0 || std.Deceleration == 0 {
		return
	}
	through, turning := std.margins(at.approach)
	approaching, clearing := speed+through, speed+through
	if at.group.onlyTurnsLeft() {
		approaching, clearing = speed+turning, speed
		if limit := v.std.AllRed.TurnSpeed; limit > 0 {
			clearing = min(speed, limit)
		}
	}
	braking := math.Max(std.Deceleration+9.8*at.approach.Grade/100, 0.5)
	stop := std.Reaction + Seconds(float64(approaching)/braking/2)
	for _, floor := range std.Floors {
		if speed > floor.Over+slack {
			stop = max(stop, floor.Yellow.Seconds())
		}
	}
	yellow := stop
	if std.Max > 0 {
		yellow = min(stop, std.Max.Seconds())
	}
	if g.Yellow >= leastYellow && g.Yellow.Seconds() < yellow-publishedRounding {
		v.compare(Warning, rule.LowYellow, v.signal.ID, phasePlace(g.Last), g.Yellow, yellow.RoundUp(1),
			Say("phase %s has %s s of yellow; %s needs %s s at its speed", g.Last, g.Yellow, term.Traffic(at.name()), yellow.RoundUp(1)))
	}
	var red Seconds
	if at.approach.ClearDistance > 0 {
		red = Seconds(float64(at.approach.ClearDistance+v.std.AllRed.VehicleLength)/float64(clearing)) - v.std.AllRed.Credit
		red += max(stop-max(yellow, g.Yellow.Seconds()), 0)
	}
	if red = max(red, v.std.AllRed.Min.Seconds()); v.walkFollows(g) {
		red += v.std.AllRed.BeforePedestrians.Seconds()
	}
	if g.AllRed.Seconds() < red-publishedRounding {
		v.compare(Warning, rule.LowAllRed, v.signal.ID, phasePlace(g.Last), g.AllRed, red.RoundUp(1),
			Say("phase %s has %s s of all-red; %s needs %s s to clear", g.Last, g.AllRed, term.Traffic(at.name()), red.RoundUp(1)))
	}
}

// walkFollows reports whether pedestrians step off as a green's all-red ends.
func (v *validator) walkFollows(g Green) bool {
	end := g.Start + g.whole().Length
	return slices.ContainsFunc(v.line.Crossings, func(c CrossingLights) bool {
		return slices.ContainsFunc(c.Walks, func(w Walk) bool { return w.Length < v.line.Cycle && (w.Start-end).Mod(v.line.Cycle) == 0 })
	})
}

// servedOnDemand grades a split that is too short for its pedestrians. With a push
// button the controller overruns the split when called, and nobody is stranded.
func servedOnDemand(pushButton bool) Severity {
	if pushButton {
		return Warning
	}
	return Error
}

// checkPedestrianPhase covers pedestrian times that no crossing describes.
func (v *validator) checkPedestrianPhase(phase *Phase, t PhaseTime) {
	place := phasePlace(t.ID)
	if t.LPI > 0 && t.LPI < v.std.Pedestrians.MinLPI {
		v.compare(Warning, rule.ShortLPI, v.signal.ID, place, t.LPI, v.std.Pedestrians.MinLPI,
			Say("phase %s has a leading pedestrian interval of %s s; the standard asks %s s", t.ID, t.LPI, v.std.Pedestrians.MinLPI))
	}
	if v.signal.servesCrossing(t.ID) {
		return
	}
	if t.Walk > 0 {
		v.checkWalkAfterLPI(v.signal.ID, place, t)
	}
	walk := t.Walk
	if phase.Walk != nil && walk < min(*phase.Walk, v.std.Pedestrians.MinWalk) {
		walk = *phase.Walk
	}
	// Without a length to measure against, the stated flashing is the crossing time.
	if phase.Flashing != nil && t.Flashing < *phase.Flashing {
		v.compare(Error, rule.ShortFlashing, v.signal.ID, place, t.Flashing, *phase.Flashing,
			Say("phase %s flashes for %s s; the study gives %s s", t.ID, t.Flashing, *phase.Flashing))
	}
	if need := walk + t.Flashing + t.Yellow + t.AllRed; walk+t.Flashing > 0 && t.Split < need {
		v.compare(servedOnDemand(phase.PushButton), rule.CrossingTime, v.signal.ID, place, t.Split, need,
			Say("phase %s has a split of %s s; walk, flashing and clearance need %s s", t.ID, t.Split, need))
	}
}

// checkWalkAfterLPI wants a full walk for those who wait for the traffic beside them to start, as
// blind pedestrians do (MUTCD 4I.06).
func (v *validator) checkWalkAfterLPI(junction, place string, t PhaseTime) {
	after := v.std.Pedestrians.WalkAfterLPI
	if need := t.LPI + after; t.LPI > 0 && after > 0 && t.Walk < need {
		v.compare(Warning, rule.WalkAfterLPI, junction, place, t.Walk, need,
			Say("phase %s has a walk of %s s; with a leading interval of %s s the standard advises %s s",
				t.ID, t.Walk, t.LPI, need))
	}
}

func (v *validator) checkCrossings() {
	next := 0
	for junction, c := range v.signal.crossings() {
		walks := v.line.Crossings[next].Walks
		next++
		if len(walks) == 0 {
			v.report(Error, rule.NeverServed, junction.ID, crossingPlace(c.ID), Say("crossing %s never gets a walk", c.ID))
		}
		named := func(pair [2]string) bool { return pair[0] == c.ID || pair[1] == c.ID }
		if c.Leg == 0 && !slices.ContainsFunc(junction.Conflicts, named) && slices.ContainsFunc(c.Phases, v.vehiclesRunWith) {
			v.report(Warning, rule.UncheckedCrossing, junction.ID, crossingPlace(c.ID),
				Say("crossing %s has no leg, so the traffic that runs with it was not checked for conflicts", c.ID))
		}
		for _, w := range walks {
			if w.Length < v.line.Cycle {
				v.checkWalk(junction.ID, c, w)
			}
		}
	}
}

func (v *validator) vehiclesRunWith(id PhaseID) bool {
	return v.signal.servesVehicles(id) || !v.plan.Sequence.alone(id)
}

// checkWalk follows MUTCD 4I.06 and MBST V (2022) section 5.7.2.
func (v *validator) checkWalk(junction string, c *Crossing, w Walk) {
	std := v.std.Pedestrians
	place := crossingPlace(c.ID)
	speed := c.WalkingSpeed
	if speed <= 0 {
		speed = std.WalkingSpeed
	}
	walk, flashing := v.plan.Phase(w.First).Walk, v.plan.Phase(w.Last).Flashing
	toCross := flashing
	if std.BufferCounts {
		toCross += w.Buffer
	}
	if need := (std.Reaction + Seconds(float64(c.Length)/float64(speed))).RoundUp(1); toCross < need {
		v.compare(Error, rule.ShortFlashing, junction, place, toCross, need,
			Say("crossing %s leaves %s s to finish crossing; its length needs %s s", c.ID, toCross, need))
	}
	if walk < std.MinWalk {
		v.compare(Warning, rule.ShortWalk, junction, place, walk, std.MinWalk,
			Say("crossing %s has a walk of %s s; the standard asks at least %s s", c.ID, walk, std.MinWalk))
	}
	v.checkWalkAfterLPI(junction, place, *v.plan.Phase(w.First))
	has, need := w.whole().Length, max(walk, Second)+flashing+w.Buffer
	if has < need {
		v.compare(servedOnDemand(c.PushButton), rule.CrossingTime, junction, place, has, need,
			Say("crossing %s has %s s; walk, flashing and clearance need %s s", c.ID, has, need))
	} else if std.SlowSpeed > 0 {
		if slow := Seconds(float64(c.Length+std.Setback) / float64(std.SlowSpeed)).RoundUp(1); w.Length+toCross < slow {
			v.compare(Warning, rule.SlowWalker, junction, place, w.Length+toCross, slow,
				Say("crossing %s gives %s s from the start of walk; a slow walker needs %s s", c.ID, w.Length+toCross, slow))
		}
	}
	if w.Buffer < std.Buffer {
		v.compare(Warning, rule.ShortBuffer, junction, place, w.Buffer, std.Buffer,
			Say("crossing %s has %s s of steady red before traffic starts; the standard asks %s s", c.ID, w.Buffer, std.Buffer))
	}
}
