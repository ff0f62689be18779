package saturation

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"retime/internal/testenv"
	"retime/timing"
)

var methods = []Method{Shanteau, HCM, ARRB, Histogram, HP}

func near[T ~float64](t *testing.T, what string, got T, want, within float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= within) {
		t.Errorf("%s: got %.4f, want %g within %g", what, float64(got), want, within)
	}
}

func cases(t *testing.T, name string) (rows [][]string, number func(string) float64) {
	rows, err := csv.NewReader(strings.NewReader(string(testenv.ReadCorpus(t, "methods/cases/saturation/"+name)))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows[1:], func(cell string) float64 {
		value, err := strconv.ParseFloat(cell, 64)
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func TestToledoIntervals(t *testing.T) {
	rows, number := cases(t, "toledo-lanes.csv")
	for _, row := range rows {
		s := Sample{int(number(row[4])), timing.Flow(number(row[5])), timing.Flow(number(row[6]))}
		low, high, _ := s.Interval()
		near(t, fmt.Sprint(row), low, number(row[8]), 1.5)
		near(t, fmt.Sprint(row), high, number(row[9]), 1.5)
		near(t, fmt.Sprint(row), 100*s.Variation(), number(row[7]), 0.05)
	}
}

func queueOf(id string, headways ...timing.Seconds) Cycle {
	c := Cycle{ID: id}
	var at timing.Seconds
	for _, h := range headways {
		at += h
		c.Passages = append(c.Passages, Passage{Time: at})
	}
	return c
}

func measure(t *testing.T, o Options, cycles ...Cycle) Measurement {
	t.Helper()
	m, err := Measure(Lane{"a", cycles}, o)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// Twelve cars pass at 3.4, 6.2, 8.5, 10.5 ... 26.5 s: on the line t = 2.5 + 2n. Of 24 s of
// green and 5 of intergreen they use 24, which leaves 2.5 s lost at the end.
func TestEveryMethodOnAnExactQueue(t *testing.T) {
	c := queueOf("1", 3.4, 2.8, 2.3, 2, 2, 2, 2, 2, 2, 2, 2, 2)
	c.Green, c.Intergreen = 24, 5
	for _, method := range methods {
		m := measure(t, Options{Method: method}, c, c)
		near(t, string(method), m.Mean, 1800, 1e-6)
		near(t, string(method), m.StartLoss, 2.5, 1e-6)
		near(t, string(method), *m.EndLoss, 2.5, 1e-6)
	}
	c.Green = 40
	if m := measure(t, Options{}, c); m.EndLoss != nil {
		t.Errorf("a queue that clears early gave an end loss of %v", *m.EndLoss)
	}
}

// The headways after the 4th are 3, 2, 2 and 1 s; the passages at 10, 13, 15, 17 and 18 s.
func TestMethodsDiffer(t *testing.T) {
	for method, want := range map[Method]float64{
		HCM:       3600 * 4.0 / 8,
		HP:        3600 * 3.0 / 5,
		Histogram: 3600 * 4.0 / 8,
		Shanteau:  3600 / ((-2*10 - 13 + 17 + 2*18) / 10.0),
	} {
		near(t, string(method), measure(t, Options{Method: method}, queueOf("1", 3, 3, 2, 2, 3, 2, 2, 1)).Mean, want, 1e-6)
	}
}

func TestCountSheets(t *testing.T) {
	// s = (10 + 6) / (20 + 12) = 0.5 a second; start loss = 10 - 3.5/0.5; end loss = 5 - 1/0.5.
	m := measure(t, Options{},
		Cycle{Counts: &Counts{3, 10, 1, 30}, Green: 30, Intergreen: 5}, Cycle{Counts: &Counts{4, 6, 0, 22}, Green: 30, Intergreen: 5})
	near(t, "ARRB flow", m.Mean, 1800, 1e-6)
	near(t, "ARRB start loss", m.StartLoss, 3, 1e-6)
	near(t, "ARRB end loss", *m.EndLoss, 3, 1e-6)

	// The plateau holds 2.5 every 5 s. The 12.5 in all take 25 s of the 30.
	m = measure(t, Options{}, Cycle{Green: 25, Intergreen: 5,
		Bins: []Bin{{0, 5, 1.5}, {5, 10, 2.5}, {10, 15, 2}, {15, 20, 3}, {20, 25, 2.5}, {25, 30, 1}}})
	near(t, "histogram flow", m.Mean, 1800, 1e-6)
	near(t, "histogram start loss", m.StartLoss, 2, 1e-6)
	near(t, "histogram end loss", *m.EndLoss, 3, 1e-6)

	if _, err := Measure(Lane{Cycles: []Cycle{{Counts: &Counts{3, 10, 1, 30}}}}, Options{Method: HCM}); err == nil {
		t.Error("HCM took ARRB counts")
	}
}

func TestDroppedCycles(t *testing.T) {
	marked := queueOf("marked", 3, 2, 2, 2, 2, 2, 2)
	marked.Spoiled = "pedestrians"
	m := measure(t, Options{}, queueOf("short", 3, 2, 2, 2, 2, 2), queueOf("stall", 3, 2, 2, 2, 12, 2, 2, 2, 2), marked,
		queueOf("late arrival", 3, 2, 2, 2, 2, 2, 2, 15))
	want := "[{short 6 queued vehicles, under 7} {stall a stall of 12.0 s before vehicle 5} {marked the observer marked it: pedestrians}]"
	if got := fmt.Sprint(m.Dropped); got != want || m.Cycles != 1 || m.Mean != 1800 {
		t.Errorf("got %s, and %+v", got, m.Sample)
	}
	if _, _, ok := m.Interval(); ok {
		t.Error("one cycle gave an interval")
	}
	if _, err := Measure(Lane{Cycles: []Cycle{marked}}, Options{}); !errors.Is(err, ErrNoCycles) {
		t.Errorf("got %v", err)
	}
}

func TestClasses(t *testing.T) {
	c := queueOf("1", 3, 3, 2, 2, 2, 2, 4, 2, 2, 2)
	c.Passages[6].Class = Bus
	hcm, _ := FindPCUSet("ARRB")
	near(t, "a bus of 2 PCU in 4 s", measure(t, Options{PCU: hcm}, c).Mean, 1800, 1e-6)
	// Car, bus, car take 6 s, and three cars 4 s.
	if got := DoubleHeadways([]Lane{{"a", []Cycle{c}}}, Options{}); len(got) != 1 || got[0] != (MeasuredFactor{Bus, 1.5, 1}) {
		t.Errorf("got %v", got)
	}
}

// With 15% variation, t(36) = 2.028 gives 5.001% for 37 cycles, and t(37) = 2.026 gives 4.93% for 38.
func TestMoreCycles(t *testing.T) {
	if more, _ := (Sample{10, 2000, 300}).MoreCycles(0.05); more != 28 {
		t.Errorf("got %d", more)
	}
	if more, ok := (Sample{30, 2000, 100}).MoreCycles(0.05); more != 0 || !ok {
		t.Errorf("got %d", more)
	}
}

// synthetic makes a survey whose headways, after the start-up, average 2 s a PCU. They
// vary by 25% from vehicle to vehicle, and by a further 10% from cycle to cycle.
func synthetic(random *rand.Rand, set PCUSet, green timing.Seconds) Lane {
	logNormal := func(cv float64) float64 { return math.Exp(cv*random.NormFloat64() - cv*cv/2) }
	var lane Lane
	for range 30 {
		c := Cycle{Green: green}
		pace, at := logNormal(0.10), 0.0
		for i, queued := 0, 8+random.IntN(10); i < queued && (green == 0 || at < float64(green)+2); i++ {
			class := []Class{Car, Car, Car, Car, Car, Car, Car, Motorcycle, Motorcycle, Bus}[random.IntN(10)]
			at += 2*pace*set.Factor(class)*logNormal(0.25) + []float64{1.4, 0.8, 0.3, 0}[min(i, 3)]
			c.Passages = append(c.Passages, Passage{timing.Seconds(math.Round(10*at) / 10), class})
		}
		lane.Cycles = append(lane.Cycles, c)
	}
	return lane
}

func TestNoisySurveysOfKnownTruth(t *testing.T) {
	const surveys, truth = 1000, 1800
	toledo, _ := FindPCUSet("toledo")
	for _, green := range []timing.Seconds{0, 25} {
		random := rand.New(rand.NewPCG(5, uint64(green)))
		var flow, loss, covered, within [5]float64
		for range surveys {
			lane := synthetic(random, toledo, green)
			for i, method := range methods {
				m := measure(t, Options{Method: method, PCU: toledo}, lane.Cycles...)
				flow[i], loss[i] = flow[i]+float64(m.Mean)/surveys, loss[i]+float64(m.StartLoss)/surveys
				if low, high, _ := m.Interval(); low <= truth && truth <= high {
					covered[i] += 100.0 / surveys
				}
				if math.Abs(float64(m.Mean)-truth) <= 0.025*truth {
					within[i] += 100.0 / surveys
				}
			}
		}
		for i, method := range methods {
			name := fmt.Sprintf("%s, green %g", method, green)
			t.Logf("%s: bias %+.2f%%, coverage %.1f%%, within 2.5%% in %.0f%% of surveys, start loss %.2f", name, 100*(flow[i]/truth-1), covered[i], within[i], loss[i])
			near(t, name+", flow", flow[i], truth, 0.025*truth)
			near(t, name+", coverage", covered[i], 95, 3)
			near(t, name+", start loss", loss[i], 2.5, 0.3)
		}
	}
}
