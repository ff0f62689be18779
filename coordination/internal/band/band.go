// Package band finds the offsets of the widest green bands along an artery.
//
// Time is read in the frame of the platoon: a green is shifted back by the travel
// time to its stop line, so that a band is one interval that lies within a green of
// every station. Once the starts of the two bands are chosen, the stations no longer
// depend on each other, and the MAXBAND program (Little, Kelson and Gartner 1981)
// needs no solver.
package band

// Time is in milliseconds.
type Time int64

// Second is one second.
const Second Time = 1000

// The directions, as indexes.
const (
	Outbound = iota
	Inbound
)

// Window is a green that repeats every cycle. One that lasts a cycle never ends.
type Window struct{ Start, Length Time }

func (w Window) end() Time { return w.Start + w.Length }

// Option is one way to run a station: its greens in each direction, at offset zero.
type Option [2][]Window

// Station is one or more stop lines that move together. Its first option is preferred.
type Station []Option

// Artery is stations on a common cycle.
type Artery struct {
	Cycle Time
	// Step divides the cycle. Every offset is a multiple of it.
	Step     Time
	Stations []Station
}

// Setting is how one station runs.
type Setting struct {
	Option int
	Offset Time
}

// Solution is a setting for each station, and the bands that they give.
type Solution struct {
	Settings     []Setting
	Start, Width [2]Time
}

// Always returns the greens of a movement that never stops.
func Always(cycle Time) []Window { return []Window{{0, cycle}} }

// Intersect returns the times that lie in both sets of windows.
func Intersect(a, b []Window, cycle Time) []Window {
	var both []Window
	for _, p := range a {
		for _, q := range b {
			if p.Length >= cycle {
				both = append(both, q)
				continue
			}
			if q.Length >= cycle {
				both = append(both, p)
				continue
			}
			next := p.Start + mod(q.Start-p.Start, cycle)
			for _, at := range [2]Time{next - cycle, next} {
				if from, to := max(p.Start, at), min(p.end(), at+q.Length); from < to {
					both = append(both, Window{mod(from, cycle), to - from})
				}
			}
		}
	}
	return both
}

// unrolled returns a copy in which an endless green is long enough to hold a band of
// a whole cycle wherever it starts, and the directions not in use are endless.
func (a Artery) unrolled(use [2]bool) Artery {
	endless := []Window{{0, 4 * a.Cycle}}
	stations := make([]Station, len(a.Stations))
	for i, station := range a.Stations {
		stations[i] = append(Station{}, station...)
		for o := range station {
			for d, windows := range station[o] {
				if !use[d] || len(windows) > 0 && windows[0].Length >= a.Cycle {
					stations[i][o][d] = endless
				}
			}
		}
	}
	a.Stations = stations
	return a
}

func mod(t, period Time) Time {
	if t %= period; t < 0 {
		return t + period
	}
	return t
}

func floor(t, step Time) Time { return t - mod(t, step) }
