package timing

import "slices"

// layOut gives each phase its green, side by side and ring by ring.
func (r *cycleRun) layOut() {
	var at float64
	for k, rings := range r.sides {
		switch {
		case r.free || k > 0 && k < len(r.sides)-1:
			at = r.layOutSide(rings, at, false)
		case k == 0:
			at = r.layOutSide(rings, at, true)
			r.firstEnd = at
		default:
			r.layOutCoordinated(rings, at)
		}
	}
	if r.free {
		r.cycle = max(at+r.rest(), 1)
	}
}

// serve runs a phase from a time, if it is called, and returns when it ends. Under coordination it
// is forced off at the planned end of its green, and with a floating force-off also after its split.
func (r *cycleRun) serve(s *slotted, from float64) float64 {
	s.start = from
	s.runs = s.called
	switch {
	case r.free && s.walking:
		s.limit = max(s.most, s.crossing)
	case r.free || s.FloatingForceOff && !s.coordinated:
		s.limit = s.most
	default:
		s.limit = max(s.plannedEnd-s.change-from, s.most)
	}
	if !s.runs {
		s.green = 0
		return from
	}
	s.green = min(s.need, s.limit)
	if s.coordinated {
		s.green = s.limit
	}
	return from + s.green + s.change
}

// layOutSide returns when the side ends, which is when its longest ring does. The other ring's last
// phase holds until then, and a ring without a call runs its dual-entry phase.
func (r *cycleRun) layOutSide(rings side, from float64, afterYield bool) (end float64) {
	end = from
	for _, ring := range rings {
		at := from
		if afterYield && len(ring) > 0 {
			at = r.phases[ring[0]].plannedStart
		}
		for _, i := range ring {
			at = r.serve(&r.phases[i], at)
		}
		end = max(end, at)
	}
	for _, ring := range rings {
		if r.lastToRun(ring) == nil && end > from && !afterYield {
			end = max(end, r.enterDual(ring, from))
		}
	}
	for _, ring := range rings {
		if last := r.lastToRun(ring); last != nil {
			last.green = end - last.start - last.change
		}
	}
	return end
}

func (r *cycleRun) lastToRun(ring []int) *slotted {
	for _, i := range slices.Backward(ring) {
		if r.phases[i].runs {
			return &r.phases[i]
		}
	}
	return nil
}

// enterDual starts a ring's dual-entry phase, and returns when its minimum ends.
func (r *cycleRun) enterDual(ring []int, from float64) float64 {
	for _, i := range slices.Backward(ring) {
		if s := &r.phases[i]; s.dualEntry {
			s.runs = true
			s.start = from
			return from + s.least + s.change
		}
	}
	return from
}

// layOutCoordinated runs the side that ends at the yield point. A coordinated phase starts as early as
// it can, and keeps its planned end. It also takes the time of a lagging phase that is skipped.
func (r *cycleRun) layOutCoordinated(rings side, from float64) {
	for k, ring := range rings {
		at := from
		for _, i := range ring {
			at = r.serve(&r.phases[i], at)
		}
		last := r.lastToRun(ring)
		if last == nil {
			r.enterDual(ring, from)
			last = r.lastToRun(ring)
		}
		if last == nil {
			continue
		}
		end := r.cycle + r.firstEnd
		if following := r.sides[0][k]; r.lastToRun(following) != nil {
			end = r.cycle + r.phases[following[0]].plannedStart
		}
		last.green = end - last.start - last.change
	}
}

// rest lengthens the greens of a free signal at which only one phase in each ring is called.
func (r *cycleRun) rest() float64 {
	onRecall := false
	for ring := range r.plan.Sequence {
		running := 0
		for _, rings := range r.sides {
			for _, i := range rings[ring] {
				if s := &r.phases[i]; s.runs {
					running++
					onRecall = onRecall || s.Recall != RecallNone || s.toMaximum
				}
			}
		}
		if running > 1 {
			return 0
		}
	}
	if !onRecall {
		return 0
	}
	for i := range r.phases {
		if r.phases[i].runs {
			r.phases[i].green += restingGreen
		}
	}
	return restingGreen
}
