package coordination_test

import (
	"fmt"
	"reflect"
	"runtime"
	"testing"

	"retime/coordination"
	"retime/timing"
)

// unevenAvenue has three signals, of which the second needs the longest cycle.
func unevenAvenue(t *testing.T) *coordination.Network {
	t.Helper()
	n := avenue(t, alike(3, 70*sec, 36*sec), 28, 33)
	setVolume(n.Signals[1:2], timing.East, 1600)
	setVolume(n.Signals[1:2], timing.North, 1100)
	return n
}

func ownDesign(n *coordination.Network, i int) timing.Designed {
	return timing.Design(n.Signals[i], n.Standard, timing.DesignOptions{})
}

func uncount(s *timing.Signal) {
	for _, a := range s.Junctions[0].Approaches {
		a.Movements[0].Volume = 0
	}
}

func TestCommonCycle(t *testing.T) {
	needed := ownDesign(unevenAvenue(t), 1).Plan.Cycle
	if needed <= 60*sec || needed >= 100*sec || needed == 70*sec {
		t.Fatalf("the cases assume that the busy signal needs between 60 and 100 s, not %v", needed)
	}
	for _, c := range []struct {
		name    string
		change  func(n *coordination.Network)
		want    [3]timing.Tenths
		warning string
	}{
		{"the longest needed", func(*coordination.Network) {}, [3]timing.Tenths{needed, needed, needed}, ""},
		{"the study's maximum", func(n *coordination.Network) { n.Cycle.Max = 60 * sec }, [3]timing.Tenths{600, 600, 600}, ""},
		{"the corridor's minimum", func(n *coordination.Network) {
			n.Cycle.Max, n.Corridors[0].Cycle.Min = 60*sec, 100*sec
		}, [3]timing.Tenths{1000, 1000, 1000}, ""},
		{"another junction's maximum", func(n *coordination.Network) { n.Signals[0].Cycle.Max = 55 * sec }, [3]timing.Tenths{550, 550, 550}, ""},
		{"minimum times override the maximum", func(n *coordination.Network) {
			n.Signals[0].Cycle.Max = 55 * sec
			n.Signals[2].Phases[0].MinGreen, n.Signals[2].Phases[1].MinGreen = new(30*sec), new(27*sec)
			n.Signals[2].Cycle.Max = 65 * sec
		}, [3]timing.Tenths{650, 650, 650}, "common-cycle"},
		{"no volumes at one junction", func(n *coordination.Network) { uncount(n.Signals[0]) }, [3]timing.Tenths{700, 700, 700}, ""},
		{"no volumes at half cycle", func(n *coordination.Network) {
			uncount(n.Signals[0])
			n.Signals[0].Present = twoStage("j1", 35*sec, 15*sec).Present
		}, [3]timing.Tenths{350, 700, 700}, ""},
		{"a locked signal", func(n *coordination.Network) { n.Signals[2].Locked = true }, [3]timing.Tenths{700, 700, 700}, ""},
		{"a locked signal at half cycle", func(n *coordination.Network) {
			n.Signals[2].Locked, n.Signals[2].Present = true, twoStage("j3", 40*sec, 16*sec).Present
		}, [3]timing.Tenths{800, 800, 400}, ""},
		{"a placeholder", func(n *coordination.Network) {
			n.Signals[0].Phases, n.Signals[0].Sequence, n.Signals[0].Present = nil, nil, nil
		}, [3]timing.Tenths{0, needed, needed}, "not-retimed"},
		{"locked to an unsafe timing", func(n *coordination.Network) {
			n.Signals[0].Locked, n.Signals[0].Present.Phases[0].Yellow = true, 2*sec
		}, [3]timing.Tenths{0, needed, needed}, "not-retimed"},
	} {
		t.Run(c.name, func(t *testing.T) {
			n := unevenAvenue(t)
			c.change(n)
			r := coordination.Design(n, coordination.DesignOptions{Explain: true})
			var got [3]timing.Tenths
			for i, s := range n.Signals {
				if p := r.Plans[s.ID]; p != nil {
					got[i] = p.Cycle
					if s.Locked && !reflect.DeepEqual(p, s.Present.Clone()) {
						t.Errorf("%s is locked, but became %+v", s.ID, p)
					}
				}
			}
			if got != c.want || timing.HasErrors(r.Findings) || c.warning != "" && countRule(r, c.warning) == 0 {
				t.Errorf("cycles %v, want %v; findings %v", got, c.want, r.Findings)
			}
			if b := r.Bands[0]; b.Outbound.Width+b.Inbound.Width == 0 || len(r.Steps) == 0 {
				t.Errorf("bands %+v, steps %v", b, r.Steps)
			}
		})
	}
}

func TestDesignAtAnImposedCycleAndRatio(t *testing.T) {
	n := unevenAvenue(t)
	n.Cycle.Max = 80 * sec
	uncount(n.Signals[0])
	r := coordination.Design(n, coordination.DesignOptions{Cycle: 100 * sec, Ratio: 2})
	for id, p := range r.Plans {
		if p.Cycle != 100*sec {
			t.Errorf("%s runs %v s", id, p.Cycle)
		}
	}
	if got, want := r.Designs["j2"].CalculatedCycle, ownDesign(n, 1).CalculatedCycle; got != want || r.Waves[0].Ratio != 2 {
		t.Errorf("calculated cycle %v, want %v; ratio %v", got, want, r.Waves[0].Ratio)
	}
}

func TestDesignKeepsEachSignalsOwnFigures(t *testing.T) {
	n := unevenAvenue(t)
	lone := twoStage("lone", 70*sec, 30*sec)
	lone.Present.Offset, n.Signals = 17*sec, append(n.Signals, lone)
	uncount(lone)
	r := coordination.Design(n, coordination.DesignOptions{})
	for i, s := range n.Signals {
		if got, want := r.Designs[s.ID].CalculatedCycle, ownDesign(n, i).CalculatedCycle; got != want {
			t.Errorf("%s: calculated cycle %v, want %v", s.ID, got, want)
		}
	}
	if p := r.Plans["lone"]; p.Offset != 0 || p.Cycle != 70*sec || lone.Present.Offset != 17*sec {
		t.Errorf("the lone signal got %+v", p)
	}
}

func TestDesignReportsEachValidatorFindingOnce(t *testing.T) {
	n := unevenAvenue(t)
	n.Cycle.Max = 30 * sec // overloads the second signal
	r := coordination.Design(n, coordination.DesignOptions{})
	want := timing.Validate(n.Signals[1], r.Plans["j2"], n.Standard)
	if len(want) == 0 {
		t.Fatal("the validator finds nothing")
	}
	for _, w := range want {
		count := 0
		for _, f := range r.Findings {
			if reflect.DeepEqual(f, w) {
				count++
			}
		}
		if count != 1 {
			t.Errorf("%v is reported %d times", w.Message, count)
		}
	}
}

func TestAGridSharesOneCycleOnAnyNumberOfCores(t *testing.T) {
	n := streetGrid(t, 6, 7, true)
	setVolume(n.Signals[10:11], timing.North, 2100)
	r := coordination.Design(n, coordination.DesignOptions{Explain: true})
	want := ownDesign(n, 10).Plan.Cycle
	for id, p := range r.Plans {
		if p.Cycle != want || p.Offset%sec != 0 {
			t.Errorf("%s has cycle %v and offset %v, want cycle %v", id, p.Cycle, p.Offset, want)
		}
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if !reflect.DeepEqual(r, coordination.Design(n, coordination.DesignOptions{Explain: true})) {
		t.Error("one core gives another result")
	}
}

// Signals 30 s apart alternate perfectly on a cycle of 60 s.
func TestScanCycles(t *testing.T) {
	n := avenue(t, alike(4, 70*sec, 36*sec), 30)
	scan, err := coordination.ScanCycles(n, n.Corridors[0], []timing.Tenths{10 * sec, 50 * sec, 60 * sec, 80 * sec}, equalBands)
	if err != nil || len(scan) != 3 {
		t.Fatalf("got %v, %v; want every cycle but the one under the minimum times", scan, err)
	}
	for _, b := range scan {
		if perfect := b.Attainability() == 1; perfect != (b.Cycle == 60*sec) || b.Efficiency() > scan[1].Efficiency() {
			t.Errorf("cycle %v: efficiency %.2f, attainability %.2f", b.Cycle, b.Efficiency(), b.Attainability())
		}
	}
	if _, err := coordination.ScanCycles(n, n.Corridors[0], []timing.Tenths{0}, equalBands); err == nil {
		t.Error("a cycle of zero was accepted")
	}
}

// BenchmarkDesign shows, in ns/signal, that time grows with the network and no faster.
func BenchmarkDesign(b *testing.B) {
	for _, c := range []struct {
		shape         string
		rows, columns int
	}{{"corridors", 50, 10}, {"corridors", 500, 10}, {"grid", 22, 23}, {"grid", 71, 71}, {"one-corridor", 1, 500}, {"one-corridor", 1, 5000}} {
		b.Run(fmt.Sprintf("%s/%d", c.shape, c.rows*c.columns), func(b *testing.B) {
			n := streetGrid(b, c.rows, c.columns, c.shape == "grid")
			n.Cycle.Min = 80 * sec
			for b.Loop() {
				coordination.Design(n, coordination.DesignOptions{})
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(n.Signals)), "ns/signal")
		})
	}
}
