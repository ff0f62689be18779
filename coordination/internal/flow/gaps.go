package flow

// In a shared lane, a waiting turn does not stop all who follow it. Both were fitted to SUMO.
const (
	// passBy is the share of the hindrance that remains where hardly any vehicle turns.
	passBy = 0.5
	// getBy is the turning vehicles that those behind can get round, inside the junction.
	getBy = 2
)

// usualGap is the part of a critical gap that the turn's and the opposing stream's own
// headways already account for: half a follow-up time of 2.5 s, and 2 s.
const usualGap = 3.25

// giveWay cuts a lane's service where its turning vehicles must find gaps, and returns the
// seconds that each departure then waits for one, or nil if none gives way.
func (s *State) giveWay(own *lane, f *laneFlow, clock *lights) profile {
	if own.yielding == nil {
		return nil
	}
	steps := clock.steps
	step := float32(clock.step)
	gaps := s.scratch.gaps.of(steps)
	slower := s.scratch.slower.of(steps)
	waits := s.scratch.waits.of(steps)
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
		s.findGaps(gaps, y.opponents, clock, max(own.criticalGap-usualGap, 0))
		share := float32(y.share)
		var wait float32
		for round := range 2 { // backwards; the first round finds the wait at the period's end
			for t := steps - 1; t >= 0; t-- {
				if f.service[t] == 0 {
					wait = 0
					if round == 0 {
						break
					}
					continue
				}
				// Those who find no gap at once wait, and then go at the filtering rate.
				wait = (step + wait) * (1 - gaps[t]*perLane*step)
				wait = min(wait, float32(steps)*step)
				if round == 1 {
					waits[t] += share * (1 - gaps[t]) * wait
					slower[t] += share / affected * (1/max(gaps[t], 1e-3) - 1)
				}
			}
		}
	}
	turning /= affected
	throttle(f.service, slower, affected, turning, (own.sneakers+getBy*(1-turning)/turning)*affected*float32(own.count))
	return waits
}

// findGaps sets each step to the share of the saturation flow at which a turn can filter. No gap
// opens in a queue that is discharging; otherwise they follow Tanner (1962).
func (s *State) findGaps(gaps profile, opponents []source, clock *lights, margin float32) {
	for t := range gaps {
		gaps[t] = 1
	}
	for _, o := range opponents {
		opposing := s.flows[o.link]
		if opposing == nil {
			continue
		}
		share := float32(o.share / clock.step)
		headway := float32(1 / s.lane(o.laneRef).saturation)
		for t, leaving := range opposing.lanes[o.lane].departures[:len(gaps)] {
			if leaving > 0 {
				rate := share * leaving
				x := margin * rate
				gaps[t] *= max(1-rate*headway, 0) / (1 + x + x*x/2) // the series stands in for e^−x
			}
		}
	}
}

// throttle slows the lanes that hold turning vehicles. They run freely until the room inside
// the junction is full, which lets holds vehicles by, and then at the pace of the gaps.
func throttle(service, slower profile, affected, turning, holds float32) {
	first := 0
	for t, r := range service {
		if r == 0 {
			first = t
			break
		}
	}
	unblocked := float32(1)
	if service[first] > 0 {
		unblocked = 0 // never red, so the waiting room never empties
	}
	for i := range service {
		t := first + i
		if t >= len(service) {
			t -= len(service)
		}
		if service[t] == 0 {
			unblocked = 1
			continue
		}
		if slower[t] == 0 {
			continue
		}
		full := service[t] * affected
		lost := full * (1 - 1/(1+slower[t]*(passBy+(1-passBy)*turning)))
		early := min(lost*min(2*unblocked, 1), unblocked*holds)
		unblocked -= early / holds
		service[t] -= lost - early
	}
}
