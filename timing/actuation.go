package timing

import (
	"cmp"
	"slices"
)

// An actuated controller skips the phases that nobody calls, and ends the others when their traffic
// gaps out. Its mean timing is found as Synchro's percentile method finds it: the controller is timed
// five times, with the arrivals of every lane group at the same percentile of a Poisson count,
//
//	q_z = max(0, m + z·√m) / C        m = q·C
//
// and the five timings are averaged. docs/methods.md gives the rules, and docs/benchmarks.md how closely they agree.

// The defaults for what a study does not state.
const (
	usualPassage         = 3 * Second
	usualDetector Metres = 50 * Foot
	// pressingShare is the part of the pedestrians who press the button (HCM chapter 31).
	pressingShare = 0.51
	// detectedLength is that of a vehicle, which holds a detector for as long as any of it is there.
	detectedLength Metres = 16 * Foot
)

// Actuation is what a signal's detectors see, whatever its plan. It is safe for concurrent use.
type Actuation struct {
	signal *Signal
	phases []actuatedPhase // as signal.Phases
	// counted is false without volumes. Nothing can then be said, and the planned times are taken.
	counted bool
}

// actuatedPhase is a phase with the traffic that calls it.
type actuatedPhase struct {
	*Phase
	minGreen  Tenths
	dualEntry bool
	// walksAlways says that its pedestrians need not call.
	walksAlways bool
	walkers     float64 // calls a second
	groups      []detected
	// occupancy is the mean time for which a vehicle holds its detectors, in seconds.
	occupancy float64
}

// detected is a lane group that calls a phase. Rates are in vehicles a second.
type detected struct {
	flow, rate float64
	// onRed is the rate at which it turns on red, and ahead the most vehicles that can in one red.
	onRed, ahead float64
	elsewhere    []otherGreen
	// opposing is the through traffic whose queue a permitted left turn in its own lane must let pass.
	opposing struct{ flow, rate float64 }
}

// otherGreen is another phase in which a lane group's queue drains.
type otherGreen struct {
	phase int // in signal.Phases
	rate  float64
}

// NewActuation prepares a signal, whose streams are given.
func NewActuation(s *Signal, streams []Stream, std *Standard) *Actuation {
	a := &Actuation{signal: s, counted: s.Control != Pretimed && everyJunctionCounted(s)}
	if !a.counted {
		return a
	}
	a.phases = make([]actuatedPhase, len(s.Phases))
	for i := range s.Phases {
		a.phases[i] = a.newPhase(&s.Phases[i], std)
	}
	flows := make([]float64, len(s.Phases))
	for k := range streams {
		st := &streams[k]
		speed := cmp.Or(st.Approach.Speed, std.AssumedSpeed)
		for _, id := range st.calls() {
			if i := a.index(id); i >= 0 && st.Flow > 0 {
				a.phases[i].groups = append(a.phases[i].groups, a.detect(st, id, streams))
				a.phases[i].occupancy += float64(st.Flow) * float64(cmp.Or(st.Group.Detector, usualDetector)+detectedLength) / float64(speed)
				flows[i] += float64(st.Flow)
			}
		}
	}
	for i, flow := range flows {
		a.phases[i].occupancy /= max(flow, slack)
	}
	return a
}

func everyJunctionCounted(s *Signal) bool {
	for j := range s.Junctions {
		one := Signal{Junctions: s.Junctions[j : j+1]}
		if len(s.Junctions[j].Approaches) > 0 && !one.HasVolumes() {
			return false
		}
	}
	return s.HasVolumes()
}

func (a *Actuation) index(id PhaseID) int {
	return slices.IndexFunc(a.signal.Phases, func(p Phase) bool { return p.ID == id })
}

func (a *Actuation) newPhase(phase *Phase, std *Standard) actuatedPhase {
	s := a.signal
	p := actuatedPhase{Phase: phase, minGreen: *cmp.Or(phase.MinGreen, &std.MinGreen)}
	p.walksAlways = s.WalksUncalled(phase)
	var counted Flow
	through := false
	for at := range s.laneGroups() {
		for _, turn := range at.group.Turns {
			if !turn.servedBy(phase.ID) {
				continue
			}
			through = through || turn.Turn == Through
			if m := at.approach.Movement(turn.Turn); m != nil && turn.Turn.Rightward() {
				counted = max(counted, m.Pedestrians)
			}
		}
	}
	p.walkers = float64(*cmp.Or(phase.PedestrianCalls, new(pressingShare*counted))) / secondsPerHour
	p.dualEntry = *cmp.Or(phase.DualEntry, &through)
	return p
}

// WalksUncalled reports whether a phase's pedestrians, if it has any, are served without pressing a button.
func (s *Signal) WalksUncalled(phase *Phase) bool {
	for _, c := range s.crossings() {
		if !c.PushButton && slices.Contains(c.Phases, phase.ID) {
			return true
		}
	}
	return phase.Recall == RecallPedestrian || !phase.PushButton && !s.servesCrossing(phase.ID)
}

// calls returns the phases that a stream's detectors call: those stated, or else the first of its
// main turn that the period does not omit.
func (st *Stream) calls() []PhaseID {
	if st.Group.Calls != nil {
		return st.Group.Calls
	}
	turn := &st.Group.Turns[st.Main]
	if turn.Free {
		return nil
	}
	for _, serving := range [][]PhaseID{turn.Protected, turn.Permitted} {
		if i := slices.IndexFunc(serving, st.signal.Sequence.runs); i >= 0 {
			return serving[i : i+1]
		}
	}
	if len(turn.Protected) > 0 {
		return turn.Protected[:1]
	}
	return turn.Permitted[:min(len(turn.Permitted), 1)]
}

func (a *Actuation) detect(st *Stream, called PhaseID, streams []Stream) detected {
	d := detected{flow: float64(st.Flow) / secondsPerHour, rate: st.rateIn(called)}
	main := &st.Group.Turns[st.Main]
	for _, id := range slices.Concat(main.Protected, main.Permitted) {
		if i := a.index(id); i >= 0 && id != called {
			d.elsewhere = append(d.elsewhere, otherGreen{i, st.rateIn(id)})
		}
	}
	if st.Group.onlyTurnsLeft() && slices.Contains(main.Permitted, called) && st.PermittedSaturationFlow == 0 && !st.statedWithWaits() {
		d.oppose(st, streams)
	}
	if turn := st.turnOnRed(); turn >= 0 {
		d.onRed = st.meanRateOnRed(turn, streams)
		share := min(st.share(turn)*st.lanes(), 1)
		d.ahead = share / max(1-share, slack)
	}
	return d
}

// oppose has a permitted left turn wait for the opposing queue, and then filter at the HCM's rate.
func (d *detected) oppose(st *Stream, streams []Stream) {
	for k := range streams {
		other := &streams[k]
		ahead := MovementID{other.Approach.Bound, Through}
		if other.junction == st.junction && other.Group.Carries(Through) && slices.Contains(st.Turns[st.Main].GivesWayTo, ahead) {
			d.opposing.flow += float64(other.Flow) / secondsPerHour
			d.opposing.rate += float64(other.SaturationFlow) / secondsPerHour
		}
	}
	if d.opposing.flow > 0 {
		filtering := st.junction.filterRate(st.opposingFlow(st.Main)) * Flow(st.lanes())
		d.rate = float64(min(filtering, st.SaturationFlow)) / secondsPerHour
	}
}

// typicalGreenShare stands in for the plan where a rate depends on another stream's green.
const typicalGreenShare = 0.45

// unblocked is the share of a typical green that is left once a queue with a flow ratio has cleared.
func unblocked(ratio float64) float64 {
	return max(typicalGreenShare-ratio, 0) / (typicalGreenShare * max(1-ratio, slack))
}

// rateIn is the mean rate at which a stream's queue leaves during a phase, in vehicles a second.
func (st *Stream) rateIn(id PhaseID) float64 {
	saturation := float64(st.SaturationFlow) / secondsPerHour
	var yielding, opposing float64
	for i, turn := range st.Group.Turns {
		waits := slices.Contains(turn.Permitted, id) || turn.Turn.Leftward() && st.Group.Carries(Through) && len(st.Turns[i].GivesWayTo) > 0
		if waits && st.PermittedSaturationFlow > 0 && (i == st.Main || turn.Turn.Leftward()) {
			return float64(st.PermittedSaturationFlow) / secondsPerHour
		}
		if waits && turn.Turn.Leftward() && !st.statedWithWaits() {
			yielding += st.share(i)
			opposing = max(opposing, float64(st.opposingFlow(i)))
		}
	}
	if opposing == 0 {
		return saturation
	}
	const opposingLanes = 1.5
	filtering := float64(st.junction.filterRate(Flow(opposing))) / secondsPerHour * unblocked(opposing/opposingLanes/float64(hcmBaseFlow))
	filtering += st.sneakers() / (typicalGreenShare * typicalCycle)
	lane := saturation / st.lanes()
	inOuter := min(yielding*st.lanes(), 1)
	outer := 1 / ((1-inOuter)/lane + inOuter/min(filtering, lane))
	if st.Group.onlyTurnsLeft() {
		return outer * st.lanes()
	}
	return outer + saturation - lane
}
