package timing

import "slices"

// Stream is a lane group with the traffic that uses it. All rates are in vehicles.
type Stream struct {
	ID       LaneGroupID
	Approach *Approach
	Group    *LaneGroup
	Flow     Flow         // of the peak 15 minutes
	Turns    []StreamTurn // as Group.Turns
	// SaturationFlow is for the whole group and its mix of turns, with nothing in the way.
	SaturationFlow Flow
	// PermittedSaturationFlow is the mean rate while the group gives way, if one was given.
	PermittedSaturationFlow Flow
	// Main is the turn whose green moves the queue.
	Main int
	// Spacing is the length of queue that one vehicle takes.
	Spacing Metres

	junction *Junction
	signal   *Signal
	// through is the group's rate if every vehicle went straight on.
	through      Flow
	pcu          float64
	heavyPercent float64
	classified   bool // a count by class gave the pcu, which then allows for heavy vehicles
	firstTurn    int  // in Timeline.Turns
}

// StreamTurn is the part of a movement that uses one lane group.
type StreamTurn struct {
	Flow Flow
	// Equivalent is how many through vehicles' worth of green one of these takes.
	// It is 1 where the group's saturation flow is given.
	Equivalent float64
	// GivesWayTo lists the counted movements that can be green while this one must find a gap.
	GivesWayTo []MovementID
}

func (st *Stream) at() laneGroupAt { return laneGroupAt{st.ID, st.junction, st.Approach, st.Group} }

func (st *Stream) estimated() bool { return st.Group.SaturationFlow <= 0 }

func (st *Stream) lanes() float64 { return float64(max(st.Group.Count, 1)) }

// Streams shares the signal's traffic among its lane groups and finds their saturation
// flows. The order is that of a [Timeline].
func Streams(s *Signal, std *Standard) []Stream {
	streams := make([]Stream, 0, 12*len(s.Junctions))
	firstTurn := 0
	for at := range s.laneGroups() {
		st := Stream{ID: at.id, Approach: at.approach, Group: at.group, junction: at.junction, signal: s,
			Turns: make([]StreamTurn, len(at.group.Turns)), firstTurn: firstTurn}
		firstTurn += len(st.Turns)
		for i := range st.Turns {
			st.Turns[i].GivesWayTo = s.opposers(at, &at.group.Turns[i])
			if m := st.movement(i); m != nil {
				st.Turns[i].Flow = m.Flow()
			}
		}
		st.setRates(std)
		streams = append(streams, st)
	}
	for first := 0; first < len(streams); first += len(streams[first].Approach.Lanes) {
		approach := streams[first : first+len(streams[first].Approach.Lanes)]
		if shareTraffic(approach) {
			for i := range approach {
				approach[i].setRates(std)
			}
		}
	}
	return streams
}

func (st *Stream) movement(turn int) *Movement {
	return st.Approach.Movement(st.Group.Turns[turn].Turn)
}

// opposers narrows the movements that a turn gives way to down to those that it can meet.
func (s *Signal) opposers(at laneGroupAt, turn *LaneTurn) []MovementID {
	yielding := turn.Permitted
	if turn.Turn.Leftward() && at.group.Carries(Through) {
		yielding = slices.Concat(turn.Permitted, turn.Protected)
	}
	if len(yielding) == 0 || turn.Free {
		return nil
	}
	var met []MovementID
	for _, m := range at.junction.GivesWayTo(MovementID{at.id.Bound, turn.Turn}) {
		approach := at.junction.Approach(m.Bound)
		if approach != nil && approach.Movement(m.Turn) != nil && approach.Movement(m.Turn).Volume > 0 && s.runsDuring(approach, m.Turn, yielding) {
			met = append(met, m)
		}
	}
	return met
}

// runsDuring reports whether a turn can have a green while one of the phases runs.
func (s *Signal) runsDuring(approach *Approach, turn Turn, phases []PhaseID) bool {
	beside := func(id PhaseID) bool {
		return slices.ContainsFunc(phases, func(other PhaseID) bool { return s.Sequence.concurrent(id, other) })
	}
	for g := range approach.Lanes {
		for _, t := range approach.Lanes[g].Turns {
			if t.Turn == turn && !t.Free && (slices.ContainsFunc(t.Protected, beside) || slices.ContainsFunc(t.Permitted, beside)) {
				return true
			}
		}
	}
	return false
}

// opposingFlow adds up the traffic that a turn gives way to.
func (st *Stream) opposingFlow(turn int) Flow {
	var total Flow
	for _, m := range st.Turns[turn].GivesWayTo {
		total += st.junction.Approach(m.Bound).Movement(m.Turn).Flow()
	}
	return total
}

// mainTurn picks the signalled through movement if it has traffic, and else the busiest turn.
func (st *Stream) mainTurn() int {
	best, bestRank := 0, Flow(-1)
	for i := range st.Turns {
		turn, rank := &st.Group.Turns[i], st.Turns[i].Flow
		if turn.Turn == Through && (rank > 0 || st.Flow == 0) {
			rank = st.Flow + 1
		}
		if !turn.Free && turn.served() && rank > bestRank {
			best, bestRank = i, rank
		}
	}
	return best
}
