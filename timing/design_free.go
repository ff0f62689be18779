package timing

import (
	"cmp"
	"math"
	"slices"
)

// The settings of a signal that runs free follow the Traffic Signal Timing Manual (2008, chapter 5):
//
//	passage time   = MAH − (vehicle + detector) / (0.88·S85)
//	minimum green  = 3 + 2·n, for the n cars that can wait between the stop line and the nearest detector
//	maximum green  = 1.25 to 1.5 times the green of the best fixed plan

const (
	// allowableHeadway is MAH: the longest headway that should hold the green.
	allowableHeadway Seconds = 3
	// passingLength is that of a car, and meanSpeedShare its mean speed over the 85th percentile.
	passingLength  Metres = 20 * Foot
	meanSpeedShare        = 0.88
	// shortestPassage keeps a green from ending between two cars of one queue.
	shortestPassage = Second

	queuedLength Metres = 25 * Foot
	firstCar            = 3 * Second
	eachCar             = 2 * Second

	maxGreenFactor = 1.5
	// A maximum green is at least the low end of the usual range, so that a busy cycle is served.
	usualTurnGreen    = 15 * Second
	usualThroughGreen = 20 * Second
)

// DesignFree is [Design] for an actuated signal that keeps no cycle. Its splits hold the maximum greens,
// within the longest cycle allowed. A stated passage time stays, since it may guard a fast approach's
// dilemma zone, and a stated minimum green is only ever raised.
func DesignFree(s *Signal, std *Standard, o DesignOptions) Designed {
	streams := Streams(s, std)
	raised := *s
	raised.Phases = slices.Clone(s.Phases)
	for i := range raised.Phases {
		phase := &raised.Phases[i]
		least := max(queueGreen(streams, phase.ID), std.SafetyGreen)
		if s.servesVehicles(phase.ID) && least > *cmp.Or(phase.MinGreen, &std.MinGreen) {
			phase.MinGreen = &least
		}
	}
	d := Design(&raised, std, o)
	if d.Plan == nil {
		return d
	}
	fixed := d.Plan
	plan := fixed.Clone()
	if counted(s) {
		plan = withMaximumGreens(&raised, std, fixed, s.Cycle.Or(o.Limits).Or(std.Cycle).Max)
	}
	plan.Free = true
	steps := notes{explain: o.Explain}
	for i := range plan.Phases {
		t := &plan.Phases[i]
		phase := raised.Phase(t.ID)
		if phase.MinGreen != s.Phase(t.ID).MinGreen {
			t.MinGreen = *phase.MinGreen
		}
		if crossing := t.Walk + t.Flashing - t.LPI; s.WalksUncalled(phase) && phase.Recall != RecallPedestrian && phase.Recall != RecallMax &&
			s.servesVehicles(t.ID) && crossing > *cmp.Or(phase.MinGreen, &std.MinGreen) {
			t.MinGreen = min(crossing, t.Green()) // without a button, only the minimum holds the green for them
		}
		if phase.Passage == 0 {
			t.Passage = passageOf(streams, t.ID, std)
		}
		if !counted(s) && s.Present != nil && s.Present.Phase(t.ID) != nil {
			// Nothing speaks for another maximum than today's, where the ring waits for the other.
			if most := s.Present.Phase(t.ID).MaxGreen; most >= *cmp.Or(phase.MinGreen, &std.MinGreen) && most < t.Green() {
				t.MaxGreen = most
			}
		}
		if o.Explain && s.servesVehicles(t.ID) {
			steps.step(Say("Phase %s runs free: its fixed green of %s s gives a maximum of %s s; minimum green %s s, passage %s s.",
				t.ID, fixed.Phases[i].Green(), cmp.Or(t.MaxGreen, t.Green()), max(t.MinGreen, *cmp.Or(phase.MinGreen, &std.MinGreen)), cmp.Or(t.Passage, phase.Passage)))
		}
	}
	d.Plan = plan
	d.Steps = append(d.Steps, steps.steps...)
	return d
}

// withMaximumGreens lengthens the greens of a fixed plan, as far as the longest cycle allows. A phase
// without detectors always runs its maximum, so it is lengthened only to keep its share of the mean cycle.
func withMaximumGreens(s *Signal, std *Standard, fixed *Plan, longest Tenths) *Plan {
	wanted := fixed.Clone()
	for i, t := range fixed.Phases {
		if !s.servesVehicles(t.ID) || s.Phase(t.ID).Recall == RecallMax {
			continue
		}
		usual := usualTurnGreen
		if s.servesThrough(t.ID) {
			usual = usualThroughGreen
		}
		green := max((maxGreenFactor * t.Green().Seconds()).RoundUp(Second), usual)
		wanted.Phases[i].Split += green - t.Green()
	}
	wanted.Cycle = 0
	for b := range wanted.Sequence.barriers() {
		var side Tenths
		for ring := range wanted.Sequence {
			var length Tenths
			for _, id := range wanted.Sequence.group(ring, b) {
				length += wanted.Phase(id).Split
			}
			side = max(side, length)
		}
		wanted.Cycle += side
	}
	cycle := max(min(wholeSeconds(wanted.Cycle), cmp.Or(longest, longestPushable)/Second*Second), fixed.Cycle)
	plan := NewBounds(s, fixed, std, true).Fit(wanted, cycle)
	if plan == nil || HasErrors(ValidateSafety(s, plan, std)) {
		return fixed.Clone()
	}
	return plan
}

func (s *Signal) servesThrough(id PhaseID) bool {
	for at := range s.laneGroups() {
		if slices.ContainsFunc(at.group.Turns, func(t LaneTurn) bool { return t.Turn == Through && t.servedBy(id) }) {
			return true
		}
	}
	return false
}

// queueGreen is the green in which the cars that no detector sees can leave, or zero if there are none.
func queueGreen(streams []Stream, id PhaseID) (green Tenths) {
	for k := range streams {
		st := &streams[k]
		if cars := Tenths(st.Group.DetectorSetback/queuedLength + slack); cars > 0 && slices.Contains(st.calls(), id) {
			green = max(green, firstCar+cars*eachCar)
		}
	}
	return green
}

// passageOf is the longest passage time that the lanes which call a phase need, or zero if none does.
func passageOf(streams []Stream, id PhaseID, std *Standard) (passage Tenths) {
	for k := range streams {
		if st := &streams[k]; slices.Contains(st.calls(), id) {
			speed := cmp.Or(st.Approach.Speed85, st.Approach.Speed, std.AssumedSpeed)
			passage = max(passage, passageTime(cmp.Or(st.Group.Detector, usualDetector), speed), shortestPassage)
		}
	}
	return passage
}

func passageTime(detector Metres, speed85 Speed) Tenths {
	const feetPerSecond = 1.47 // in one mph, as the manual rounds it
	occupied := float64((passingLength+detector)/Foot) / (feetPerSecond * meanSpeedShare * float64(speed85/MPH))
	return Seconds(math.Max(float64(allowableHeadway)-occupied, 0)).Tenths()
}
