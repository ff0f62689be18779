package scenario

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"retime/coordination"
	"retime/timing"
)

// randomCrossroads draws a junction's layout, traffic and settings. Its greens are shared out by flow
// ratio, and one draw in two runs free.
func randomCrossroads(seed uint64) crossroads {
	random := rand.New(rand.NewPCG(seed, 0))
	between := func(low, high int) int { return low + random.IntN(high-low+1) }
	c := crossroads{
		free: seed%2 == 0, lanes: between(1, 2), passage: float64(between(2, 3)), onRed: random.IntN(2) == 0, filters: random.IntN(3) == 0,
		volumes: map[string]int{}, settings: map[int]string{},
	}
	for _, bound := range []string{"EB", "WB"} {
		c.volumes[bound+"T"] = c.lanes * between(200, 450)
		c.volumes[bound+"L"] = between(30, 150)
		c.volumes[bound+"R"] = between(20, 80)
	}
	for _, bound := range []string{"NB", "SB"} {
		c.volumes[bound+"T"] = between(50, 260)
		c.volumes[bound+"L"] = between(20, 90)
		c.volumes[bound+"R"] = between(20, 60)
	}
	main, side := between(28, 42), between(22, 30)
	left := func() int { return between(10, 16) }
	g1, g5, g3, g7 := left(), left(), left()-2, left()-2
	switch layout := seed / 2 % 5; layout {
	case 0:
		c.rings = leadingLefts
		c.greens = map[int]int{1: g1, 2: main + g5 - 10, 5: g5, 6: main + g1 - 10, 3: g3, 4: side + g7 - 10, 7: g7, 8: side + g3 - 10}
	case 1, 2:
		c.rings = "[[[1, 2], [4]], [[5, 6], [8]]]"
		if layout == 2 {
			c.rings = "[[[2, 1], [4]], [[5, 6], [8]]]"
			c.filters = false // it would be a yellow trap
		}
		c.greens = map[int]int{1: g1, 2: main + g5 - 10, 5: g5, 6: main + g1 - 10, 4: side, 8: side}
	case 3:
		c.rings = "[[[2], [4]], [[6], [8]]]"
		c.greens = map[int]int{2: main, 6: main, 4: side, 8: side}
		c.volumes["EBL"] /= 3
		c.volumes["WBL"] /= 3
	case 4:
		c.rings = "[[[1, 2], []], [[6], [8]]]"
		c.greens = map[int]int{1: g1, 2: main, 6: main + g1 + change, 8: side}
		c.volumes["NBL"] += c.volumes["NBT"]
		for _, name := range []string{"SBL", "SBT", "SBR", "NBT", "EBL", "WBR"} {
			delete(c.volumes, name)
		}
	}
	if random.IntN(2) == 0 {
		for _, phase := range []int{1, 3, 4, 5, 7, 8} {
			c.settings[phase] = "force_off: floating"
		}
	}
	return c
}

type tripsXML struct {
	All []struct {
		Loss    float64 `xml:"timeLoss,attr"`
		Waiting float64 `xml:"departDelay,attr"`
	} `xml:"tripinfo"`
}

// meanDelay is the time that a vehicle lost on the road or waiting to enter it.
func meanDelay(t testing.TB, dir string) (seconds float64) {
	trips := output[tripsXML](t, dir, "trips.xml").All
	for _, trip := range trips {
		seconds += (trip.Loss + trip.Waiting) / float64(len(trips))
	}
	return seconds
}

// observed is what SUMO made of a junction in an hour.
type observed struct {
	greens map[int]float64 // mean, by phase, with a skipped cycle as 0
	delay  float64
}

func observe(t testing.TB, c crossroads, n *coordination.Network) observed {
	dir := simulate(t, mustBuild(t, n, n.Present()), recordStates, "--end", "3600", "--tripinfo-output", "trips.xml")
	greens := greensShown(t, n, dir)
	cycles := float64(hour) / float64(c.cycle())
	if c.free {
		cycles = float64(len(greens[8])) // dual entry runs it whenever the barrier is crossed, unless its left turn takes its place
		for _, left := range greens[7] {
			followed := slices.ContainsFunc(greens[8], func(g span) bool { return g.start == left.end+change })
			if !followed {
				cycles++
			}
		}
	}
	seen := observed{map[int]float64{}, meanDelay(t, dir)}
	for phase, spans := range greens {
		for _, g := range spans {
			seen.greens[phase] += float64(g.end-g.start) / cycles
		}
	}
	return seen
}

// agreement compares the model with SUMO. Errors are means, in seconds.
type agreement struct {
	phases, near, greenError     float64
	delay, delayError, delayBias float64
}

func agreeWithSUMO(t testing.TB) (a agreement) {
	const junctions, within = 30, 3
	for seed := range uint64(junctions) {
		c := randomCrossroads(seed)
		n := c.network(t)
		s := n.Signals[0]
		seen := observe(t, c, n)
		model := timing.Evaluate(s, s.Present, n.Standard, nil)
		for i, phase := range s.Present.Phases {
			shown := seen.greens[s.Phase(phase.ID).Number]
			off := math.Abs(float64(model.Mean.Greens[i]) - shown)
			a.phases++
			a.greenError += off
			if off <= within {
				a.near++
			} else {
				t.Logf("seed %d, phase %s: %.1f s, and %.1f s in SUMO", seed, phase.ID, model.Mean.Greens[i], shown)
			}
		}
		off := float64(model.Junctions[0].Delay) - seen.delay
		a.delay += seen.delay / junctions
		a.delayError += math.Abs(off) / junctions
		a.delayBias += off / junctions
	}
	a.greenError /= a.phases
	return a
}

// BenchmarkMeanGreensAgainstSUMO reports its results as metrics; its time means nothing.
func BenchmarkMeanGreensAgainstSUMO(b *testing.B) {
	a := agreeWithSUMO(b)
	b.ReportMetric(a.phases, "phases")
	b.ReportMetric(100*a.near/a.phases, "%-within-3s")
	b.ReportMetric(a.greenError, "s-green-error")
	b.ReportMetric(a.delay, "s-SUMO-delay")
	b.ReportMetric(a.delayError, "s-delay-error")
	b.ReportMetric(a.delayBias, "s-delay-bias")
}

func TestMeanGreensAgreeWithSUMO(t *testing.T) {
	const leastShare = 0.8
	if a := agreeWithSUMO(t); a.near < leastShare*a.phases {
		t.Errorf("only %.0f of %.0f mean greens are within 3 s of SUMO's", a.near, a.phases)
	}
}
