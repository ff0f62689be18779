package flow

// A lane whose turns are not all free to go. It serves in order, so whoever is at its head holds up
// the rest. With h_i the chance that the head vehicle makes turn i, p_i that turn's share, s the
// saturation flow and g_i the share of it at which that turn can go (0 on red, 1 with right of way,
// and between them through gaps), a standing queue leaves at
//
//	service = Σ h_i·g_i·s        and        Δh_i = p_i·service − h_i·g_i·s
//
// So (1 − p)/p vehicles get by before a turn with share p that is held, and a lane of one turn runs at
// g·s, as in the HCM's chapter 31. A turn that is still waiting as its green ends sneaks out.

const (
	// usualGap is the part of a critical gap that the turn's and the opposing stream's own
	// headways already account for: half a follow-up time of 2.5 s, and 2 s.
	usualGap = 3.25
	// trickle is the service of a step that is green but shut, so that zero always means red.
	trickle = 1e-6
	// laneChoiceRounds is enough for through drivers to settle on how far they shun the outer lane.
	laneChoiceRounds = 3
	// mostTurns is the number of turns that a lane can carry.
	mostTurns = 6
)

// headTurn is one turn's part in the queue of a lane.
type headTurn struct {
	share  float32 // p
	green  profile // the part of each step that is green for it
	gaps   profile // nil if it gives way to nobody
	atHead float32 // h
	inside float32 // vehicles that wait for a gap inside the junction, clear of the lane
}

// holdUp cuts a lane's service where its turns wait for a green or a gap. It returns the seconds that
// each departure then waits for a gap, or nil if none gives way.
func (s *State) holdUp(own *lane, f *laneFlow, shown *laneLights, clock *lights) (waits profile) {
	if shown.turns == nil {
		return nil
	}
	var store [mostTurns]headTurn
	turns := store[:0]
	for i, green := range shown.turns {
		if green == nil {
			continue
		}
		turn := headTurn{share: float32(own.Turns[i].Flow / own.Flow), green: green}
		if opponents := own.opponents[i]; opponents != nil {
			turn.gaps = s.scratch.gaps[len(turns)].of(clock.steps)
			s.findGaps(turn.gaps, opponents, clock, max(own.criticalGap-usualGap, 0))
			addRestarts(turn.gaps, (1-turn.share)*float32(float64(s.std.StartLoss)*own.saturation/own.count))
			if waits == nil {
				waits = s.scratch.waits.of(clock.steps)
				clear(waits)
			}
			addGapWaits(waits, turn, float32(own.saturation/own.count), float32(clock.step))
		}
		turns = append(turns, turn)
	}
	rate := float32(own.saturation / own.count * clock.step)
	main := shown.turns[own.Main]
	if own.count == 1 || len(turns) == 1 || main == nil {
		f.uncertain = own.serveInOrder(f.service, turns, rate, shown.differ) * float32(own.count)
		scale(f.service, float32(own.count))
	} else {
		own.serveOuterLane(f, turns, main, rate, shown.differ)
	}
	return waits
}

// serveInOrder fills in the service of one lane, whose saturation flow is rate vehicles a step. It
// returns how many of the period's vehicles depend on chance.
func (own *lane) serveInOrder(service profile, turns []headTurn, rate float32, greensDiffer bool) (uncertain float32) {
	start, rounds := 0, 2 // the first round finds who is at the head as the second starts
	if red := firstRed(turns[0].green); red >= 0 && !greensDiffer {
		start, rounds = red, 1
	}
	for i := range turns {
		turns[i].atHead = turns[i].share
		turns[i].inside = 0
	}
	for range rounds {
		uncertain = 0
		for i := range service {
			t := wrap(start+i, len(service))
			if !greensDiffer && turns[0].green[t] == 0 {
				service[t] = 0
				continue
			}
			var leaving, sneaking, anyGreen float32
			for k := range turns {
				turn := &turns[k]
				goes, sneaks := own.leave(turn, t, rate)
				leaving += goes
				sneaking += sneaks
				if turn.green[t] > anyGreen {
					anyGreen = turn.green[t]
				}
			}
			for k := range turns {
				turns[k].atHead += turns[k].share * (leaving + sneaking)
			}
			if anyGreen == 0 {
				service[t] = 0
				continue
			}
			service[t] = leaving + sneaking*(1+(own.sneakers-1)*own.yielding) + trickle
			if leaving < fullLoad*rate*anyGreen {
				uncertain += leaving
			}
		}
	}
	return uncertain
}

// leave takes from the head of the lane the vehicles of one turn that go in a step, and those that
// sneak out because the step ends their green.
func (own *lane) leave(turn *headTurn, t int, rate float32) (goes, sneaks float32) {
	green := turn.green[t]
	if green == 0 {
		turn.inside = 0
		return 0, 0
	}
	if turn.gaps == nil {
		goes = turn.atHead * rate * green
		turn.atHead -= goes
		return goes, 0
	}
	gaps := turn.gaps[t]
	pace := gaps
	if own.waitingRoom > 0 {
		pace += (1 - gaps) * min(own.waitingRoom-turn.inside, 1)
	}
	goes = turn.atHead * rate * green * pace
	turn.atHead -= goes
	if own.waitingRoom > 0 {
		turn.inside = min(max(turn.inside+goes-rate*green*gaps, 0), own.waitingRoom)
	}
	steps := len(turn.green)
	if turn.green[wrap(t+1, steps)] == 0 {
		// The last step is only partly green for the opposing traffic too, so the one before tells more.
		// Like the HCM, count a whole sneaker, unless the turn is more often free than held.
		held := 1 - min(gaps, turn.gaps[wrap(t+steps-1, steps)])
		noRoom := 1 - min(own.waitingRoom-turn.inside, 1)
		sneaks = (turn.atHead + turn.share*goes) * min(2*held, 1) * noRoom
		turn.atHead -= sneaks
	}
	return goes, sneaks
}

// serveOuterLane serves a group of several lanes, of which only the outermost holds the turns that wait.
// Through drivers shun it until all lanes are equally loaded (HCM chapter 31). Once it holds nothing
// but those turns, it alone limits the group.
func (own *lane) serveOuterLane(f *laneFlow, turns []headTurn, main profile, rate float32, greensDiffer bool) {
	var shares [mostTurns]float32
	var turning float32
	isMain := func(turn *headTurn) bool { return &turn.green[0] == &main[0] && turn.gaps == nil }
	for k := range turns {
		shares[k] = turns[k].share
		if !isMain(&turns[k]) {
			turning += shares[k]
		}
	}
	others := (float32(own.count) - 1) * rate * sum(main)
	outer := rate * sum(main)
	for range laneChoiceRounds {
		inOuter := min(turning*(others+outer)/max(outer, trickle), 1)
		for k := range turns {
			if isMain(&turns[k]) {
				turns[k].share = shares[k] * (1 - inOuter) / (1 - turning)
			} else {
				turns[k].share = shares[k] * inOuter / turning
			}
		}
		f.uncertain = own.serveInOrder(f.service, turns, rate, greensDiffer)
		outer = sum(f.service)
	}
	limit := min(outer/turning/max(others+outer, trickle), 1)
	for t, green := range main {
		f.service[t] = limit * (f.service[t] + (float32(own.count)-1)*rate*green)
	}
}

func firstRed(green profile) int {
	for t, part := range green {
		if part == 0 {
			return t
		}
	}
	return -1
}

func scale(p profile, factor float32) {
	if factor != 1 {
		for t := range p {
			p[t] *= factor
		}
	}
}

// findGaps sets each step to the share of the saturation flow at which a turn can filter. Against a
// flow q with a least headway Δ that is (1 − q·Δ)·e^(−q·margin), after Tanner (1962), so no gap opens in
// a queue that is discharging.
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
		green := s.shown(o.laneRef).service[:len(gaps)] // those who turn on red give way themselves
		for t, leaving := range opposing.lanes[o.lane].departures[:len(gaps)] {
			if leaving > 0 && green[t] > 0 {
				rate := share * leaving
				x := margin * rate
				gaps[t] *= max(1-rate*headway, 0) / (1 + x + x*x/2 + x*x*x/6) // the series stands in for e^−x
			}
		}
	}
}

// addRestarts charges a turn that finds no gap at once with the start loss of the queue that it has
// stopped, given in vehicles. A following turn is not charged, since its follow-up time holds that.
func addRestarts(gaps profile, loss float32) {
	if loss > 0 {
		for t, g := range gaps {
			gaps[t] = g / (1 + g*(1-g)*loss)
		}
	}
}

// addGapWaits adds the mean wait of those who reach the head of the lane in each step and find no gap
// at once. They go at the filtering rate, or as the green ends.
func addGapWaits(waits profile, turn headTurn, laneRate, step float32) {
	longest := float32(len(waits)) * step
	var wait float32
	for round := range 2 { // backwards; the first round finds the wait at the period's end
		for t := len(waits) - 1; t >= 0; t-- {
			if turn.green[t] == 0 {
				wait = 0
				if round == 0 {
					break
				}
				continue
			}
			wait = min((step+wait)*(1-turn.gaps[t]*laneRate*step), longest)
			if round == 1 {
				waits[t] += turn.share * (1 - turn.gaps[t]) * wait
			}
		}
	}
}

// addTurnsOnRed adds what can turn on red to a lane's service.
func (f *laneFlow) addTurnsOnRed(onRed profile) {
	service := f.service[:len(onRed)]
	for t, vehicles := range onRed {
		service[t] += vehicles
	}
	f.uncertain += sum(onRed)
}

// stopsOnRed returns the vehicles of a period that stop to turn on red although no queue holds them,
// and the vehicle-seconds for which they wait: the mean headway of such turns, or until the green.
func (f *laneFlow) stopsOnRed(onRed profile, step float32) (stops, waiting float32) {
	var untilGreen float32
	for t := len(onRed) - 1; t >= 0; t-- {
		if onRed[t] == 0 {
			untilGreen = 0
			continue
		}
		untilGreen += step
		alone := f.departures[t] * (1 - min(f.queue[t], 1))
		stops += alone
		waiting += alone * min(step/onRed[t], untilGreen)
	}
	return stops, waiting
}
