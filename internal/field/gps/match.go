package gps

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"retime/timing"
)

const (
	// PastJunction is where a link ends, in metres beyond a junction's centre. A wait at the stop
	// line then belongs to the link before it, even if the receiver is some metres out.
	PastJunction = 15

	fastest      = float64(160 * timing.KMH)
	stopSpeed    = float64(8 * timing.KMH)
	awaySpeed    = float64(24 * timing.KMH) // must be reached before another stop counts
	shortestStop = 3                        // s
	longestPause = 10 * minute              // of a logger in a standing car
	wobble       = 30                       // m by which a standing car may seem to move
	turnRound    = 60                       // m that a car must go back
)

// Options are the limits of matching.
type Options struct {
	// Within is how far from the line a fix may lie, in metres.
	Within float64
	// Gap is the longest time, in seconds, that a moving car may go without a fix.
	Gap float64
}

// Usual are the limits that suit a phone on a city street.
func Usual() Options { return Options{Within: 30, Gap: 10} }

// Run is a drive in one direction over one or more whole links.
type Run struct {
	Inbound bool
	// Start is when it began its first link, on the track's clock.
	Start float64
	Links []Link
	// Path includes the approach to the first junction. Its speeds are in the direction of travel.
	Path []Sample
}

// Link is the drive from one junction to the next, which are given by their places on the line.
type Link struct {
	From, To      int
	Time, Stopped float64
	Stops         int
	// Cruise is the speed, in m/s, above which half of the distance was driven.
	Cruise float64
}

// Match is what a track did along a line.
type Match struct {
	Runs []Run
	// Jumps counts the fixes that no car could have reached, and Breaks the times that the track
	// was lost between two junctions and taken up again further on.
	Jumps, Breaks int
}

// piece is an unbroken part of a track along a line.
type piece struct {
	samples []Sample
	// turnedOff says that it ended because the car drove away from the line.
	turnedOff bool
}

// Match finds the runs of a track.
func (l *Line) Match(t *Track, o Options) Match {
	var m Match
	for _, p := range l.follow(t, o, &m) {
		kept := withoutSpikes(p.samples)
		m.Jumps += len(p.samples) - len(kept)
		if len(kept) < 2 {
			continue
		}
		smooth(kept)
		legs := splitAtTurns(kept)
		for i, leg := range legs {
			run := l.time(fill(leg, o.Gap), p.turnedOff && i == len(legs)-1)
			if len(run.Links) > 0 {
				m.Runs = append(m.Runs, run)
			}
		}
	}
	return m
}

// follow projects a track on the line, and cuts it where it was lost or left.
func (l *Line) follow(t *Track, o Options, m *Match) []piece {
	var pieces []piece
	var current piece
	away := false // it has been clearly off the street since the last fix on it
	for _, f := range t.Fixes {
		along, off := 0.0, math.Inf(1)
		if l.near(f.Place, 2*o.Within) {
			along, off = l.locate(f.Place)
		}
		if off > o.Within {
			away = away || off > 2*o.Within
			continue
		}
		if n := len(current.samples); n > 0 {
			last := current.samples[n-1]
			dt, moved := f.Time-last.Time, math.Abs(along-last.Along)
			stood := !away && moved <= wobble && dt <= longestPause
			switch {
			case dt > o.Gap && !stood:
				if moved > turnRound && l.inside(last.Along) && l.inside(along) {
					m.Breaks++
				}
				pieces = append(pieces, piece{current.samples, away})
				current = piece{}
			case moved > fastest*dt+wobble:
				m.Jumps++
				continue
			}
		}
		current.samples, away = append(current.samples, Sample{Time: f.Time, Along: along}), false
	}
	return append(pieces, piece{current.samples, away})
}

func (l *Line) inside(along float64) bool {
	return along > wobble && along < l.Junctions[len(l.Junctions)-1]-wobble
}

// withoutSpikes leaves out each fix that strays from its neighbours more than braking could explain.
func withoutSpikes(samples []Sample) []Sample {
	const hardBraking = 5 // m/s²
	var kept []Sample
	for i, s := range samples {
		if len(kept) > 0 && i+1 < len(samples) {
			before, after := kept[len(kept)-1], samples[i+1]
			metres, _ := stray(before, s, after)
			if metres > wobble+hardBraking*(s.Time-before.Time)*(after.Time-s.Time)/2 {
				continue
			}
		}
		kept = append(kept, s)
	}
	return kept
}

// splitAtTurns cuts at each furthest point from which the car came well back.
func splitAtTurns(samples []Sample) (legs [][]Sample) {
	start, furthest, heading := 0, 0, 0.0
	for i, s := range samples {
		gone := s.Along - samples[furthest].Along
		switch {
		case heading == 0 && math.Abs(gone) > wobble:
			heading, furthest = math.Copysign(1, gone), i
		case gone*heading > 0:
			furthest = i
		case gone*heading < -turnRound:
			legs = append(legs, samples[start:furthest+1])
			start, furthest, heading = furthest, i, -heading
		}
	}
	return append(legs, samples[start:])
}

// time measures the whole links of a leg.
func (l *Line) time(path []Sample, turnedOff bool) Run {
	run := Run{Inbound: path[len(path)-1].Along < path[0].Along, Path: path}
	heading, first, step := 1.0, 0, 1
	if run.Inbound {
		heading, first, step = -1, len(l.Junctions)-1, -1
	}
	for i := range path { // distances now grow in the direction of travel
		path[i].Along *= heading
		path[i].Speed *= heading
	}
	forward(path)
	var stops stopCounter
	entered := math.NaN()
	for j := first; j >= 0 && j < len(l.Junctions); j += step {
		left := passing(path, heading*l.Junctions[j]+PastJunction, turnedOff)
		if left > entered {
			if len(run.Links) == 0 {
				run.Start = entered
			}
			link := Link{From: j - step, To: j, Time: left - entered}
			link.measure(path, entered, left, &stops)
			run.Links = append(run.Links, link)
		}
		entered = left
	}
	for i := range path {
		path[i].Along *= heading
	}
	return run
}

// passing is when a path passes a point, or NaN. A car that turns off at the junction just before
// the point passes it on leaving the street.
func passing(path []Sample, point float64, turnedOff bool) float64 {
	i := sort.Search(len(path), func(i int) bool { return path[i].Along >= point })
	switch {
	case i == len(path) && turnedOff && point-path[i-1].Along <= wobble:
		return path[i-1].Time
	case i == 0 || i == len(path):
		return math.NaN()
	}
	from, to := path[i-1], path[i]
	return from.Time + (to.Time-from.Time)*(point-from.Along)/(to.Along-from.Along)
}

// stopCounter holds the seconds spent slow since the car last got away.
type stopCounter struct{ slow float64 }

// add reports whether some more seconds at a speed have made a stop.
func (c *stopCounter) add(seconds, speed float64) bool {
	before := c.slow
	if speed < stopSpeed {
		c.slow += seconds
	}
	if speed > awaySpeed {
		c.slow = 0
	}
	return before < shortestStop && c.slow >= shortestStop
}

func (k *Link) measure(path []Sample, entered, left float64, stops *stopCounter) {
	type stretch struct{ speed, metres float64 }
	var stretches []stretch
	var total float64
	for i := sort.Search(len(path), func(i int) bool { return path[i].Time > entered }); i < len(path) && path[i-1].Time < left; i++ {
		from, to := path[i-1], path[i]
		seconds, speed := min(to.Time, left)-max(from.Time, entered), (from.Speed+to.Speed)/2
		if stops.add(seconds, speed) {
			k.Stops++
		}
		if speed < stopSpeed {
			k.Stopped += seconds
		}
		metres := (to.Along - from.Along) * seconds / (to.Time - from.Time)
		stretches, total = append(stretches, stretch{speed, metres}), total+metres
	}
	slices.SortFunc(stretches, func(a, b stretch) int { return cmp.Compare(a.speed, b.speed) })
	slower := 0.0
	for _, s := range stretches {
		if slower <= total/2 {
			k.Cruise = max(s.speed, 0)
		}
		slower += s.metres
	}
}
