package flow

const (
	// startWaveSpeed is how fast the start of a queue's discharge travels back, in m/s.
	startWaveSpeed = 6
	// heldBackLoss is the share of a cycle that a vehicle loses when a full link holds it back.
	// It comes from no publication; docs/methods.md says how it was set.
	heldBackLoss = 0.3
)

// spillback is the delay that a full link causes upstream, where green goes unused and vehicles
// that would have crossed wait for the next.
func (s *State) spillback(own *link, f *linkFlow, clock *lights) (delay float64) {
	full := s.scratch.linkFull.of(clock.steps)
	for k := range own.lanes {
		group := &own.lanes[k]
		flow := &f.lanes[k]
		storage := float32(own.length/float64(group.Spacing)) + halfVehicle
		residual := flow.residualQueue(group)
		lanes := float32(group.count)
		if group.flow == 0 || chanceOver((flow.longest+residual)/lanes, storage) == 0 {
			continue
		}
		// The tail reaches the entry a travel time before its last vehicle would reach the stop
		// line, and stays until the wave from the green gets back to it.
		ahead := int(own.travel/clock.step) % clock.steps
		behind := int(own.length/startWaveSpeed/clock.step) % clock.steps
		for t := range full {
			full[t] = 0
			q := max(flow.queue[wrap(t+ahead, clock.steps)], flow.queue[wrap(t+clock.steps-behind, clock.steps)])
			if q > 0 {
				full[t] = chanceOver((q+residual)/lanes, storage)
			}
		}
		for _, from := range own.inflows[group.inflow].sources {
			delay += s.blockUpstream(own.node, from, from.share*group.flow, full)
		}
	}
	return delay
}

// blockUpstream prices one upstream lane, which sends a flow into a link that is full with a
// chance in each step.
func (s *State) blockUpstream(node int, from source, flow float64, full profile) float64 {
	if s.flows[from.link] == nil {
		return 0
	}
	upstream := s.links[from.link].node
	own := s.lane(from.laneRef)
	f := &s.flows[from.link].lanes[from.lane]
	clock := s.lights[upstream]
	var lostService, heldBack float32
	if lag, together := s.lag(upstream, node, 0); together {
		for t, service := range f.service {
			chance := full[wrap(t+lag, len(full))]
			lostService += chance * service
			heldBack += chance * f.departures[t]
		}
	} else {
		var mean float32
		for _, chance := range full {
			mean += chance / float32(len(full))
		}
		lostService = mean * float32(f.capacity) * float32(clock.period.Seconds())
		heldBack = mean * f.departed
	}
	// A lane stops as soon as one of its first three vehicles is bound for the full link.
	elsewhere := 1 - min(flow/own.flow, 1)
	stopped := 1 - elsewhere*elsewhere*elsewhere
	period := float64(clock.period.Seconds())
	capacity := max(f.capacity-stopped*float64(lostService)/period, blockedCapacityFloor*f.capacity)
	moreOverflow := f.overflowWith(own, capacity) - f.overflowWith(own, f.capacity)
	return moreOverflow + stopped*float64(heldBack)/period*heldBackLoss*float64(clock.plan.Cycle.Seconds())
}
