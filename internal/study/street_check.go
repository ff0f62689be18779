package study

import "retime/timing"

// checkStreet finds the faults that the ranges of single keys cannot.
func (b *builder) checkStreet() {
	if s, at := b.doc.Street, (path{"street"}); s != nil {
		if s.RunningTime == "local" && s.Model == nil {
			b.fail(at.To("running_time"), "`running_time: local` needs a `model`, which `retime street fit` prints")
		}
		if s.Model != nil {
			b.checkSpan(at.To("model", "km"), s.Model.KM)
			b.checkSpan(at.To("model", "kmh"), s.Model.KMH)
		}
		b.checkLink(at.To("links"), s.Links)
	}
	b.each(func(s *site) {
		for i, a := range s.Approaches {
			b.checkLink(s.at.To("approaches", i, "link"), a.Link)
		}
		b.checkPriority(s)
	})
}

func (b *builder) checkSpan(at path, span []float64) {
	if span != nil && (len(span) != 2 || span[0] > span[1]) {
		b.fail(at, "a model's range is two numbers, the least and the greatest")
	}
}

func (b *builder) checkLink(at path, l *Link) {
	if l == nil {
		return
	}
	if w := l.Sidewalk; w != nil && w.Buffer > w.Width {
		b.fail(at.To("sidewalk", "buffer"), "the buffer is part of the sidewalk's width, so it cannot be wider")
	}
	switch h := l.Highway; {
	case h == nil:
	case h.Curve == nil && h.Model == "local":
		b.fail(at.To("highway", "model"), "`model: local` needs a `curve`, which `retime highway fit` prints")
	case h.Curve == nil:
	case h.Model != "" && h.Model != "local":
		b.fail(at.To("highway", "curve"), "a curve of your own goes with `model: local`, not %s", h.Model)
	case h.Curve.Breakpoint >= h.Curve.Capacity || h.Curve.SpeedAtCapacity > h.Curve.FreeFlow:
		b.fail(at.To("highway", "curve"), "the breakpoint must be below the capacity, and the speed at capacity no higher than in free flow")
	}
}

func (b *builder) checkPriority(s *site) {
	if s.Priority == nil {
		return
	}
	check := func(key, name string) {
		id, ok := timing.ParseMovement(name)
		if a := s.layout.Approach(id.Bound); !ok || a == nil || a.Movement(id.Turn) == nil {
			b.fail(s.at.To("priority", key, name), "%s names %s, which is not a movement of this junction", key, quote(name))
		}
	}
	for _, name := range keysOf(s.Priority.Gaps) {
		check("gaps", name)
		if g := s.Priority.Gaps[name]; g.Critical > 0 && g.FollowUp > g.Critical {
			b.fail(s.at.To("priority", "gaps", name), "the follow-up time of %g s is longer than the critical gap of %g s", g.FollowUp, g.Critical)
		}
	}
	for _, name := range keysOf(s.Priority.PlatoonBlocked) {
		check("platoon_blocked", name)
	}
}
