package timing

import (
	"math"
	"slices"

	"retime/internal/rule"
	"retime/internal/rule/term"
)

// report records the figures and warnings of the last pass, and its worked steps.
func (d *designer) report(demands []demand, s solution) {
	d.result.LostTime, d.result.FlowRatio = Seconds(s.lost), s.ratio
	if !math.IsInf(s.calculated, 1) {
		d.result.CalculatedCycle = Seconds(s.calculated)
	}
	d.warnOfMinimums(s.allowed)
	d.warnOfOverload(demands, s)
	for _, need := range demands {
		if need.stream.Group.StartLoss == nil && d.signal.Phase(need.first).StartLoss == nil {
			d.assume(Say("where no losses were measured, the lost time of a green is its yellow plus all-red"))
			break
		}
	}
	if d.explain {
		d.explainDemands(demands)
		d.result.FirstSteps = len(d.steps)
		d.explainCycle(demands, s)
		d.explainSplits(s)
	}
}

// pathName spells a chain of needs: lane groups by name, and minimum times by their phase.
func (d *designer) pathName(demands []demand, arcs []arc, chain []int, withMinimums bool) term.List {
	var names term.List
	for _, i := range chain {
		a := arcs[i]
		phase := slices.IndexFunc(d.bounds.graph.phases, func(p arc) bool { return p.from == a.from && p.to == a.to })
		switch {
		case a.demand > 0 && (withMinimums || a.share > 0):
			names = append(names, d.streamName(demands[a.demand-1].stream))
		case withMinimums && phase >= 0 && a.fixed > 0:
			names = append(names, "["+string(d.plan.Phases[phase].ID)+"]")
		}
	}
	return names
}

func (d *designer) streamName(st *Stream) Phrase {
	name := term.Traffic(st.at().name())
	if len(d.signal.Junctions) > 1 {
		return Say("%s %s", st.ID.Junction, name)
	}
	return Say("%s", name)
}

// warnOfOverload names the critical movements if the cycle was held below what they need.
func (d *designer) warnOfOverload(demands []demand, s solution) {
	cycle := d.plan.Cycle.sec()
	if cycle >= s.recomputed-tolerance {
		return
	}
	arcs := append(d.trafficArcs(demands, atTarget), d.bounds.arcs...)
	scale, critical := d.bounds.graph.headroom(arcs, cycle)
	if critical == nil || scale >= 1-slack {
		return
	}
	var target float64
	for _, i := range critical {
		if arcs[i].share > 0 {
			target = max(target, demands[arcs[i].demand-1].target)
		}
	}
	saturation := target / max(scale, 0.01)
	d.warn(rule.Overload, saturation, target, Say("the critical movements (%s) run at a degree of saturation of %.2f in a %s s cycle; the target is %.2f",
		d.pathName(demands, arcs, critical, false), saturation, d.plan.Cycle, target))
}

func (d *designer) explainDemands(demands []demand) {
	for _, need := range demands {
		st := need.stream
		if st.Flow == 0 {
			continue
		}
		name := d.streamName(st)
		d.explainSaturation(name, st)
		phases := string(need.first)
		if need.last != need.first {
			phases += "–" + string(need.last)
		}
		if need.elsewhere > 0 {
			d.step(Say("%s: its other green serves %.0f of its %.0f veh/h at the target.", name, need.elsewhere, float64(st.Flow)))
		}
		if math.Abs(need.saturation-float64(st.SaturationFlow)) >= 1 {
			d.step(Say("%s: giving way brings its mean rate over the green to %.0f veh/h.", name, need.saturation))
		}
		d.step(Say("%s, phase %s: y = %.0f / %.0f = %.4f; lost time %.1f s.", name, phases, float64(st.Flow)-need.elsewhere, need.saturation, need.ratio, need.span.fixed))
	}
}

func (d *designer) explainSaturation(name Phrase, st *Stream) {
	if st.estimated() {
		d.step(Say("%s: saturation flow by the HCM = %s = %.0f veh/h.", name, st.factors(d.std), float64(st.SaturationFlow)))
		return
	}
	source := st.Group.SaturationSource
	if source.Format == "" {
		source = Say("as given")
	}
	d.step(Say("%s: saturation flow %.0f an hour, %s.", name, float64(st.Group.SaturationFlow), source))
	if st.SaturationFlow != st.Group.SaturationFlow {
		d.step(Say("%s: at %.3f PCU a vehicle, that is %.0f veh/h.", name, st.pcu, float64(st.SaturationFlow)))
	}
}

// factors spells an estimated saturation flow as a product, with each factor that is not 1 and its cause.
func (st *Stream) factors(std *Standard) Phrase {
	const shown = 0.0005 // the least departure from 1 that three decimals show
	product := Say("%.0f × %d lanes", float64(st.base(std)), st.Group.Count)
	times := func(factor float64, cause Phrase) {
		if math.Abs(factor-1) >= shown {
			product = Say("%s × %.3f (%s)", product, factor, cause)
		}
	}
	heavy := st.heavyPercent
	if st.classified {
		heavy = 0
	}
	site := st.siteFactors(heavy)
	times(site.laneUse, Say("lane use"))
	times(site.width, Say("lane width"))
	if st.classified {
		times(site.heavyAndGrade, Say("a grade of %.1f%%", st.Approach.Grade))
		times(1/st.pcu, Say("%.3f PCU a vehicle, as counted", st.pcu))
	} else {
		times(site.heavyAndGrade, Say("%.1f%% heavy vehicles on a grade of %.1f%%", heavy, st.Approach.Grade))
	}
	times(site.parking, Say("parking"))
	times(site.buses, Say("bus stops"))
	times(site.area, Say("business district"))
	times(float64(st.SaturationFlow/st.through), Say("turns"))
	return product
}

func (d *designer) explainCycle(demands []demand, s solution) {
	d.step(Say("Critical path: %s. Lost time L = %.1f s; flow ratio Y = %.4f.", d.pathName(demands, s.arcs, s.critical, true), s.lost, s.ratio))
	for _, i := range s.critical {
		if a := s.arcs[i]; a.share > 0 && d.options.Method == MaxSaturation {
			need := demands[a.demand-1]
			d.step(Say("%s: p = y / x = %.4f / %.2f = %.4f.", d.streamName(need.stream), need.ratio, need.target, a.share))
		}
	}
	switch {
	case math.IsInf(s.calculated, 1):
		d.step(Say("The traffic needs %.4f of the cycle as green, so no cycle is long enough.", s.shares))
	case d.options.Method == Webster:
		d.step(Say("Webster: C = (1.5 × %.1f + 5) / (1 − %.4f) = %.2f s.", s.lost, s.ratio, s.calculated))
	default:
		d.step(Say("Maximum saturation: C = %.1f / (1 − %.4f) = %.2f s.", s.lost, s.shares, s.calculated))
	}
	switch {
	case s.shortest >= 0:
		a := s.arcs[s.shortest]
		d.step(Say("%s falls short of its minimum. Method 1: C = %.1f × %.4f / %.4f + %.1f = %.2f s.",
			d.streamName(demands[a.demand-1].stream), d.bounds.least(a)-a.fixed, s.shares, a.share, s.lost, s.recomputed))
	case s.recomputed > s.calculated+tolerance && !math.IsInf(s.recomputed, 1):
		total := sum(s.arcs, s.pinned)
		fixed := total.fixed / float64(total.laps)
		d.step(Say("A minimum binds on the path %s, where brackets mark a phase at its minimum. Method 2: C = %.1f / (1 − %.4f) = %.2f s.",
			d.pathName(demands, s.arcs, s.pinned, true), fixed, 1-fixed/s.recomputed, s.recomputed))
	}
	if d.options.Cycle > 0 {
		d.step(Say("The cycle is set to %s s.", d.plan.Cycle))
	} else {
		d.step(Say("Rounded up, within the limits of %s to %s s and the minimum times: cycle %s s.", d.limits.Min, s.allowed, d.plan.Cycle))
	}
}

func (d *designer) explainSplits(s solution) {
	d.step(Say("The cycle less the lost time is shared in proportion to need, and rounded by largest remainder."))
	if s.covered > 0 {
		d.step(Say("Push-button crossings that fit without passing any target, and so are covered: %d.", s.covered))
	}
	for i, t := range d.plan.Phases {
		d.step(Say("Phase %s: %.2f s, at least %.0f s; split %s s, of which %s s is green.", t.ID, s.exact[i], d.bounds.arcs[i].fixed, t.Split, d.signal.ShownGreen(t)))
	}
}
