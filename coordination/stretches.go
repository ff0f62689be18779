package coordination

import "retime/timing"

const (
	// longestLink is the spacing past which a platoon has spread too far to be worth a band.
	longestLink timing.Metres = 1600
	// mostInStretch is the most signals over which an engineer expects one band each way.
	mostInStretch = 8
)

// stretches divides each corridor into the stretches (trechos) over which an engineer
// expects a band. Cycles are by the signal's id, and a signal without one is passed
// unseen. Offsets and splits play no part.
func (n *Network) stretches(cycles map[string]timing.Tenths) []Route {
	var routes []Route
	for _, t := range n.traces() {
		routes = append(routes, t.stretchRoutes(cycles)...)
	}
	return routes
}

func (t *trace) stretchRoutes(cycles map[string]timing.Tenths) []Route {
	var routes []Route
	for _, s := range t.spans(span{0, len(t.sites) - 1}, cycles) {
		// Traffic may be unable to pass the signals between, either way.
		if route := t.route(s, cycles); route.Outbound != nil || route.Inbound != nil {
			routes = append(routes, route)
		}
	}
	return routes
}

// span is the first and last of some consecutive sites of a trace.
type span struct{ first, last int }

// post is a signal on a corridor: one junction, or neighbours on one controller.
type post struct {
	span
	spacing timing.Metres // from the post before
}

// spans returns where the stretches lie within some length of the corridor.
func (t *trace) spans(within span, cycles map[string]timing.Tenths) []span {
	var spans []span
	for _, run := range t.runs(within, cycles) {
		for len(run) > 1 {
			size := firstPiece(run)
			spans = append(spans, span{run[0].first, run[size-1].last})
			run = run[size:]
		}
	}
	return spans
}

// runs breaks a corridor where a link is missing or long, and where the cycles do not
// repeat together.
func (t *trace) runs(within span, cycles map[string]timing.Tenths) [][]post {
	var (
		runs    [][]post
		common  timing.Tenths // of the open run; zero if none is open
		spacing timing.Metres
	)
	for i := within.first; i <= within.last; i++ {
		s := t.sites[i]
		spacing += t.lengths[i]
		cycle := cycles[s.signal.ID]
		if !t.linked[i] || cycle == noCycle {
			common = 0
		}
		if cycle <= 0 {
			continue
		}
		if common == 0 || spacing > longestLink || !repeatTogether(common, cycle) {
			runs = append(runs, nil)
			common = 0
		}
		common = max(common, cycle)
		run := runs[len(runs)-1]
		if last := len(run) - 1; last >= 0 && t.sites[run[last].last].signal == s.signal {
			run[last].last = i
		} else {
			runs[len(runs)-1] = append(run, post{span{i, i}, spacing})
		}
		spacing = 0
	}
	return runs
}

func repeatTogether(a, b timing.Tenths) bool { return max(a, b)%min(a, b) == 0 }

// firstPiece returns how many signals of a run make its first stretch. The run is cut
// into as few pieces as will do, each within one signal of an equal share, at the
// longest link that allows that.
func firstPiece(run []post) int {
	pieces := (len(run) + mostInStretch - 1) / mostInStretch
	if pieces == 1 {
		return len(run)
	}
	equal := (len(run) + pieces - 1) / pieces
	fewest := max(len(run)/pieces-1, len(run)-(pieces-1)*mostInStretch)
	best := equal
	for size := fewest; size <= min(equal+1, mostInStretch); size++ {
		if run[size].spacing > run[best].spacing {
			best = size
		}
	}
	return best
}

// route returns the paths over a span, through the signals that have a cycle.
func (t *trace) route(s span, cycles map[string]timing.Tenths) Route {
	timed := func(stop Stop) bool { return cycles[stop.Signal] > 0 }
	end := len(t.sites) - 1
	var paths [2]Path
	for d, travelled := range [2]span{s, {end - s.last, end - s.first}} {
		for i, whole := range t.stretches[d] {
			from := max(travelled.first-t.starts[d][i], 0)
			to := min(travelled.last-t.starts[d][i]+1, len(whole))
			if from < to {
				paths[d] = longest([]Path{paths[d], whole[from:to].only(timed)})
			}
		}
	}
	return Route{t.ID, paths[0], paths[1]}
}
