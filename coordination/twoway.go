package coordination

import (
	"context"
	"slices"

	"retime/coordination/internal/search"
	"retime/internal/rule"
	"retime/timing"
)

// search finds the best plans of a problem, and then gives their two-way streets bands.
func (r *retiming) search(ctx context.Context, problem search.Problem) []*timing.Plan {
	plans := search.Run(ctx, problem)
	least := r.Standard.Conventions.LeastBand
	if least <= 0 || ctx.Err() != nil {
		return plans
	}
	found := r.byID(plans)
	routes := r.twoWayStretches(found)
	has := r.measure(routes, found)
	if !slices.ContainsFunc(has, func(b Bands) bool { return narrower(b) < least }) {
		return plans
	}
	widest, err := Coordinate(r.Network, found, CoordinateOptions{Ratio: 1})
	if err != nil {
		return plans
	}
	// A stretch is asked only for what offsets alone are known to give it.
	nodes := map[string]int{}
	banded := slices.Clone(plans)
	for i, c := range r.signals[:r.planned] {
		nodes[c.signal.ID] = i
		if !problem.Signals[i].Locked {
			banded[i] = widest.Plans[c.signal.ID]
		}
	}
	for i, could := range r.measure(routes, r.byID(banded)) {
		if width := min(least, narrower(could)); width > 0 {
			problem.Bands = append(problem.Bands, bandAlong(routes[i].Outbound, nodes, width), bandAlong(routes[i].Inbound, nodes, width))
		}
	}
	problem.Starts = [][]*timing.Plan{plans, banded}
	return search.Improve(ctx, problem)
}

// twoWayStretches lists the stretches that should have bands both ways.
func (r *retiming) twoWayStretches(plans Plans) []Route {
	return slices.DeleteFunc(r.stretches(plans.cycles()), func(route Route) bool {
		return len(route.Outbound) < 2 || len(route.Inbound) < 2 ||
			onlyOneWay(route.Outbound, route.Inbound) || onlyOneWay(route.Inbound, route.Outbound)
	})
}

// onlyOneWay reports whether traffic was counted all along a path, and none against it.
func onlyOneWay(along, against Path) bool {
	return against.meanFlow() == 0 && !slices.ContainsFunc(along, func(s Stop) bool { return s.Flow == 0 })
}

// noteMissingBands warns of each two-way stretch that plans leave without a band in some direction.
func (r *retiming) noteMissingBands(plans Plans) {
	if r.Standard.Conventions.LeastBand <= 0 {
		return
	}
	routes := r.twoWayStretches(plans)
	for i, bands := range r.measure(routes, plans) {
		if path := routes[i].Outbound; narrower(bands) == 0 {
			r.findings = append(r.findings, timing.Finding{Severity: timing.Warning, Rule: rule.NoBand, Junction: path[0].Junction,
				Message: timing.Say("corridor %s from %s to %s does not have a band both ways", routes[i].Corridor, path[0].Junction, path[len(path)-1].Junction)})
		}
	}
}

func narrower(b Bands) timing.Seconds { return min(b.Outbound.Width, b.Inbound.Width) }

func bandAlong(path Path, nodes map[string]int, width timing.Seconds) search.Band {
	band := search.Band{Width: float64(width)}
	for _, stop := range path {
		band.Stops = append(band.Stops, search.Stop{Node: nodes[stop.Signal], Junction: stop.Junction, Movement: stop.Movement,
			Travel: float64(stop.Travel - path[0].Travel)})
	}
	return band
}

func (r *retiming) measure(routes []Route, plans Plans) []Bands {
	ruler := newRuler(r.Network, plans)
	bands := make([]Bands, len(routes))
	for i, route := range routes {
		bands[i] = ruler.measure(route)
	}
	return bands
}
