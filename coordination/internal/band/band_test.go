package band

import (
	"math"
	"math/rand/v2"
	"testing"
)

// The oracle paints each cycle in slots, which is exact because the random arteries
// have all their times on that grid.
const slot = Second / 4

func randomArtery(rng *rand.Rand, stations int) Artery {
	a := Artery{Cycle: Time(8+rng.IntN(5)) * Second, Step: Second}
	slots := int(a.Cycle / slot)
	greens := func() []Window {
		start := Time(rng.IntN(3*slots)-slots) * slot
		switch rng.IntN(8) {
		case 0:
			return Always(a.Cycle)
		case 1, 2:
			second := Time(slots/2) * slot
			return []Window{{start, Time(4+rng.IntN(slots/2-4)) * slot}, {start + second, Time(4+rng.IntN(slots/2-4)) * slot}}
		default:
			return []Window{{start, Time(1+rng.IntN(slots*4/5)) * slot}}
		}
	}
	for range stations {
		var station Station
		for range 1 + rng.IntN(2) {
			station = append(station, Option{greens(), greens()})
		}
		a.Stations = append(a.Stations, station)
	}
	return a
}

func isGreen(a Artery, station int, s Setting, d int, at Time) bool {
	for _, w := range a.Stations[station][s.Option][d] {
		if mod(at-s.Offset-w.Start, a.Cycle) < w.Length {
			return true
		}
	}
	return false
}

func paint(a Artery, settings []Setting) (width [2]Time) {
	for d := range width {
		var run Time
		for at := Time(0); at < 2*a.Cycle; at += slot {
			run += slot
			for i, s := range settings {
				if !isGreen(a, i, s, d, at) {
					run = 0
					break
				}
			}
			width[d] = max(width[d], min(run, a.Cycle))
		}
	}
	return width
}

// everySetting calls visit with every option and offset, the first offset held at zero.
func everySetting(a Artery, chosen []Setting, visit func([]Setting)) {
	if len(chosen) == len(a.Stations) {
		visit(chosen)
		return
	}
	for o := range a.Stations[len(chosen)] {
		for offset := Time(0); offset < a.Cycle && (offset == 0 || len(chosen) > 0); offset += a.Step {
			everySetting(a, append(chosen, Setting{o, offset}), visit)
		}
	}
}

func TestWidestEqualsBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	shares := [][2]float64{{1, 1}, {1, 0.5}, {1, 1.7}, {1, 0}, {0, 1}}
	impossible := 0
	for trial := range 150 {
		a := randomArtery(rng, 2+trial%3)
		if trial%5 == 0 { // short greens, which often leave no two-way band
			for i, station := range a.Stations {
				a.Stations[i] = Station{{{{station[0][0][0].Start, 2 * Second}}, {{station[0][1][0].Start, Second}}}}
			}
		}
		var widths [][2]Time
		everySetting(a, nil, func(s []Setting) { widths = append(widths, paint(a, s)) })
		for _, share := range shares {
			g, want := goal{share: share}, 0.0
			for _, w := range widths {
				want = max(want, g.score(w))
			}
			got, found := a.Widest(share)
			if found != (want > 0) {
				t.Fatalf("trial %d, share %v: found is %v, but the best score is %v", trial, share, found, want)
			}
			if !found {
				impossible++
				continue
			}
			painted := paint(a, got.Settings)
			if painted != got.Width || g.score(painted) != want {
				t.Fatalf("trial %d, share %v: claims %v, gives %v, and the best score is %v", trial, share, got.Width, painted, want)
			}
			for _, w := range widths {
				if w != painted && w[0] >= painted[0] && w[1] >= painted[1] {
					t.Fatalf("trial %d, share %v: %v is wider than %v", trial, share, w, painted)
				}
			}
		}
	}
	if impossible == 0 {
		t.Error("no trial was without a two-way band")
	}
}

func TestSpareGreenIsSharedAroundTheBand(t *testing.T) {
	green := func(length Time) Station {
		return Station{{{{0, length * Second}}, Always(60 * Second)}}
	}
	a := Artery{Cycle: 60 * Second, Step: Second, Stations: []Station{green(20), green(40)}}
	got, _ := a.Widest([2]float64{1, 0})
	if lead := mod(got.Settings[0].Offset-got.Settings[1].Offset, a.Cycle); lead != 10*Second {
		t.Errorf("the 40 s green starts %v ms before the 20 s one, want 10 s", lead)
	}
}

func TestIntersect(t *testing.T) {
	// 50 to 90 wraps to 30 of a cycle of 60, and so meets both ends of 20 to 55.
	got := Intersect([]Window{{50, 40}}, []Window{{20, 35}}, 60)
	if len(got) != 2 || got[0] != (Window{50, 5}) || got[1] != (Window{20, 10}) {
		t.Errorf("got %v", got)
	}
}

// A change of round trip moves the inbound greens of every later station later.
func withRoundTrips(a Artery, changes []Time) Artery {
	moved, total := a, Time(0)
	moved.Stations = nil
	for i, station := range a.Stations {
		total += changes[i]
		var options Station
		for _, option := range station {
			var in []Window
			for _, w := range option[Inbound] {
				in = append(in, Window{w.Start + total, w.Length})
			}
			options = append(options, Option{option[Outbound], in})
		}
		moved.Stations = append(moved.Stations, options)
	}
	return moved
}

func TestRoundTripsAreNoWorseThanAnyOnAGrid(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	equal := [2]float64{1, 1}
	width := func(a Artery, changes []Time) Time {
		s, _ := withRoundTrips(a, changes).Widest(equal)
		return min(s.Width[0], s.Width[1])
	}
	for trial := range 60 {
		a := randomArtery(rng, 3)
		a.Step = Second / 20
		leeway := []Leeway{{}, {Second / 2, Second}, {Second, Second / 4}}
		var want Time
		for p := -leeway[1].Shrink; p <= leeway[1].Grow; p += slot {
			for q := -leeway[2].Shrink; q <= leeway[2].Grow; q += slot {
				want = max(want, width(a, []Time{0, p, q}))
			}
		}
		changes, ok := a.RoundTrips(equal, leeway)
		if !ok {
			if want > 0 {
				t.Fatalf("trial %d: found nothing, want %v", trial, want)
			}
			continue
		}
		for i, c := range changes {
			if c < -leeway[i].Shrink || c > leeway[i].Grow {
				t.Fatalf("trial %d: change %v is outside %v", trial, c, leeway[i])
			}
		}
		if got := width(a, changes); got < want-a.Step {
			t.Fatalf("trial %d: got %v, want %v", trial, got, want)
		}
	}
}

// centredWorth is MULTIBAND's objective for given settings, with the lines on the slots.
func centredWorth(a Artery, links []Link, settings []Setting) float64 {
	var halves [2][][]float64 // by direction, line and station
	for d := range halves {
	lines:
		for line := Time(0); line < a.Cycle; line += slot {
			var row []float64
			for i, s := range settings {
				if !isGreen(a, i, s, d, line) && !isGreen(a, i, s, d, line-slot) {
					continue lines
				}
				var half Time
				for half < a.Cycle && isGreen(a, i, s, d, line+half) && isGreen(a, i, s, d, line-half-slot) {
					half += slot
				}
				row = append(row, float64(min(2*half, a.Cycle)))
			}
			halves[d] = append(halves[d], row)
		}
	}
	best := 0.0
	for _, out := range halves[Outbound] {
		for _, in := range halves[Inbound] {
			worth := 0.0
			for i := 1; i < len(links); i++ {
				worth += links[i].worth(min(out[i-1], out[i]), min(in[i-1], in[i]))
			}
			best = max(best, worth)
		}
	}
	return best
}

func TestMultibandEqualsBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for trial := range 25 {
		a := randomArtery(rng, 3)
		uniform, ok := a.Widest([2]float64{1, 1})
		if !ok {
			continue
		}
		links := []Link{{}, {[2]float64{1, 0.4}, 0.4}, {[2]float64{0.2, 0.3}, 1.5}}
		want := 0.0
		everySetting(a, nil, func(s []Setting) { want = max(want, centredWorth(a, links, s)) })
		// The uniform bands' own lines may lie between two slots, and are then worth more.
		got := centredWorth(a, links, a.Multiband(links, uniform))
		if math.Abs(got-want) > 1.9*float64(slot) {
			t.Errorf("trial %d: got %v, want %v", trial, got, want)
		}
	}
}

func BenchmarkWidest(b *testing.B) {
	rng := rand.New(rand.NewPCG(7, 8))
	a := Artery{Cycle: 120 * Second, Step: Second}
	for range 50 {
		green := func() []Window { return []Window{{Time(rng.IntN(120000)), Time(65000 + rng.IntN(20000))}} }
		a.Stations = append(a.Stations, Station{{green(), green()}})
	}
	for b.Loop() {
		a.Widest([2]float64{1, 1})
	}
}
