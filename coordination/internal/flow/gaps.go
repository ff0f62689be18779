package flow

var (
	// waitingRoom is how many turning vehicles wait for a gap before they block their lane,
	// and leave as the green ends (the HCM's sneakers).
	waitingRoom float32 = 2
	// gapMargin is the part of the critical gap beyond half a follow-up time and the
	// opposing stream's own headway, in seconds: 4.5 − 2.5/2 − 2.
	gapMargin  float32 = 1.25
	waitWeight float32 = 1
	passBy     float32 = 1
)

// giveWay cuts a lane's room where its turning vehicles must find gaps, and returns the
// seconds that each departure then waits for one, or nil if none gives way.
func (s *State) giveWay(own *lane, f *laneFlow, clock *lights) profile {
	if own.yielding == nil {
		return nil
	}
	steps, step := clock.steps, float32(clock.step)
	gaps, slower, waits := s.buffer(1, steps), s.buffer(2, steps), s.buffer(3, steps)
	clear(slower)
	clear(waits)
	// Turns keep to the outermost of several lanes, unless all of them turn.
	var turning float32
	for _, y := range own.yielding {
		turning += float32(y.share)
	}
	affected := min(max(1/float32(own.count), turning), 1)
	perLane := float32(own.saturation / own.count)
	for _, y := range own.yielding {
		s.findGaps(gaps, y.opponents, clock)
		share, wait := float32(y.share), float32(0)
		for round := range 2 { // backwards; the first round finds the wait at the period's end
			for t := steps - 1; t >= 0; t-- {
				if f.room[t] == 0 {
					if wait = 0; round == 0 {
						break
					}
					continue
				}
				// Those who find no gap at once wait, and then go at the filtering rate.
				wait = (step + wait) * (1 - gaps[t]*perLane*step)
				wait = min(wait, float32(steps)*step)
				if round == 1 {
					waits[t] += share * (1 - gaps[t]) * wait * waitWeight
					slower[t] += share / affected * (1/max(gaps[t], 1e-3) - 1)
				}
			}
		}
	}
	throttle(f.room, slower, affected, turning/affected, float32(own.count))
	return waits
}

// findGaps sets each step to the share of the saturation flow at which a turn can filter. No gap
// opens in a queue that is discharging; otherwise they follow Tanner (1962).
func (s *State) findGaps(gaps profile, opponents []tap, clock *lights) {
	for t := range gaps {
		gaps[t] = 1
	}
	for _, o := range opponents {
		source := s.flows[o.link]
		if source == nil {
			continue
		}
		share := float32(o.share / clock.step)
		headway := float32(1 / s.lane(o.laneRef).saturation)
		for t, leaving := range source.lanes[o.lane].out[:len(gaps)] {
			if leaving > 0 {
				rate := share * leaving
				x := gapMargin * rate
				gaps[t] *= max(1-rate*headway, 0) / (1 + x + x*x/2) // the series stands in for e^−x
			}
		}
	}
}

// throttle slows the lanes that hold turning vehicles. They run freely until the waiting room
// is full, which takes waitingRoom/turning vehicles, and then at the pace of the gaps.
func throttle(room, slower profile, affected, turning, lanes float32) {
	first := 0
	for t, r := range room {
		if r == 0 {
			first = t
			break
		}
	}
	unblocked := float32(1)
	if room[first] > 0 {
		unblocked = 0 // never red, so the waiting room never empties
	}
	holds := waitingRoom * affected * lanes / turning
	for i := range room {
		t := first + i
		if t >= len(room) {
			t -= len(room)
		}
		if room[t] == 0 {
			unblocked = 1
			continue
		}
		if slower[t] == 0 {
			continue
		}
		full := room[t] * affected
		lost := full * (1 - 1/(1+slower[t]*(passBy+(1-passBy)*turning)))
		early := min(lost*min(2*unblocked, 1), unblocked*holds)
		unblocked -= early / holds
		room[t] -= lost - early
	}
}
