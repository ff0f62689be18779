package events

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"retime/internal/testenv"
	"retime/timing"
)

type row struct {
	at              Time
	code, parameter int
}

var monday = At(time.Date(2026, 3, 2, 7, 0, 0, 0, time.UTC))

// synthetic is a signal on a 60 s cycle. Phase 2 is green from the offset for 30 s and phase 4 from 35 to 55 s
// after it, each with 3 s of yellow and 2 s of all-red. Channel 1 fires at some seconds of each cycle.
func synthetic(from, length, offset Time, arrivals ...Time) (rows []row) {
	for start := from; start < from+length; start += Minute {
		for phase, green := range map[int]Span{2: {0, 30 * Second}, 4: {35 * Second, 55 * Second}} {
			end := start + offset + green.To
			rows = append(rows, row{start + offset + green.From, GreenBegins, phase}, row{end, GreenEnds, phase}, row{end, YellowBegins, phase},
				row{end + 3*Second, YellowEnds, phase}, row{end + 3*Second, AllRedBegins, phase}, row{end + 5*Second, AllRedEnds, phase})
		}
		for _, second := range arrivals {
			rows = append(rows, row{start + second*Second, DetectorOn, 1}, row{start + second*Second + 300, DetectorOff, 1})
		}
	}
	rows = slices.DeleteFunc(rows, func(r row) bool { return r.at >= from+length })
	return inOrder(rows)
}

func inOrder(rows []row) []row {
	slices.SortFunc(rows, func(a, b row) int { return int(pack(a.at, a.code, a.parameter) - pack(b.at, b.code, b.parameter)) })
	return rows
}

var advanceOn2 = Detector{Signal: "a", Channel: 1, Phase: 2, Function: Advance}

func measured(t testing.TB, rows []row, window Window, detectors ...Detector) *Signal {
	t.Helper()
	var log Log
	recorder, _ := log.Signal("a")
	for _, r := range rows {
		if err := recorder.Add(r.at, r.code, r.parameter); err != nil {
			t.Fatal(err)
		}
	}
	signals, err := Measure(t.Context(), &log, Options{append(detectors, advanceOn2), window})
	if err != nil {
		t.Fatal(err)
	}
	return signals[0]
}

func TestArrivalsByHand(t *testing.T) {
	// Of four a cycle, those at 10 and 20 s are on green, that at 31 s is on yellow, and that at 50 s waits 10 s.
	rows := synthetic(monday, Hour, 0, 10, 20, 31, 50)
	total := measured(t, rows, nil).Phase(2).Total
	testenv.Near(t, "on green", total.Published.Share(), 0.5, 1e-9)
	testenv.Near(t, "platoon ratio", total.PlatoonRatio(), 0.5/(30.0/60), 1e-9)
	testenv.Near(t, "wait", total.Delay(), 10.0/4, 1e-9)

	// 130 m at 10 m/s, reported 1 s late, are 12 s: the arrivals are at 22, 32, 43 and 2 s.
	far := advanceOn2
	far.Distance, far.Speed, far.Latency = 130, 10, Second
	testenv.Near(t, "wait at the stop line", measured(t, rows, nil, far).Phase(2).Total.Delay(), 17.0/4, 1e-9)
}

func TestAGapIsNotZeroTraffic(t *testing.T) {
	for _, hole := range []Time{20 * Minute, 90 * Second} {
		var busy []Time
		for second := range Time(60) {
			busy = append(busy, second)
		}
		rows := synthetic(monday, Hour, 0, busy...)
		for at := monday; at < monday+Hour; at += Second / 4 { // calls, which make it as busy as a real log
			rows = append(rows, row{at, 43, 2})
		}
		rows = inOrder(rows)
		lost := Span{monday + 20*Minute + 10*Second, monday + 20*Minute + 10*Second + hole}
		rows = slices.DeleteFunc(rows, func(r row) bool { return r.at >= lost.From && r.at < lost.To })
		s := measured(t, rows, nil, Detector{Signal: "a", Channel: 1, Phase: 2, Function: Count})
		testenv.Near(t, "coverage", s.Coverage.Share(), 1-ratio(hole, Hour), 0.001)
		testenv.Near(t, "flow", s.Flow(s.Movements()[0]), 3600, 0)
		testenv.Near(t, "green", s.Phase(2).Total.MeanGreen(), 30, 0)
		testenv.Near(t, "on green", s.Phase(2).Total.Published.Share(), 0.5, 0.01)
		if s.Bins[1].Whole() || !s.Bins[0].Whole() || len(s.Phase(2).Broken) > 0 {
			t.Errorf("bins %v, broken greens %v", s.Bins, s.Phase(2).Broken)
		}
	}
}

func TestOrderAndDuplicatesChangeNothing(t *testing.T) {
	rows := synthetic(monday, 2*Hour, 7*Second, 10, 20, 50)
	want := measured(t, rows, nil)
	shuffled := slices.Clone(rows)
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(rows), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
	byCode := slices.Clone(rows)
	slices.SortStableFunc(byCode, func(a, b row) int { return a.code*100 + a.parameter - b.code*100 - b.parameter })
	half := len(rows) / 2
	for name, other := range map[string][]row{
		"shuffled": shuffled, "by code": byCode,
		"overlapping downloads": slices.Concat(rows[:half+half/2], rows[half/2:]),
		"later file first":      slices.Concat(rows[half:], rows[:half]),
	} {
		if got := measured(t, other, nil); got.Phase(2).Total != want.Phase(2).Total || got.Coverage.Share() != 1 {
			t.Errorf("%s: %+v, want %+v", name, got.Phase(2).Total, want.Phase(2).Total)
		}
	}
}

func TestAnHourLoggedTwiceIsLeftOut(t *testing.T) {
	// Summer time ends: the clock runs to 09:00, and then from 08:00 again.
	asLogged := slices.Concat(synthetic(monday, 2*Hour, 0, 10, 20), synthetic(monday+Hour, 2*Hour, 4*Second, 12, 22))
	countsOnly := slices.DeleteFunc(slices.Clone(asLogged), func(r row) bool { return r.code != DetectorOn })
	for name, rows := range map[string][]row{"as logged": asLogged, "sorted": inOrder(slices.Clone(asLogged)), "counts only": countsOnly} {
		s := measured(t, rows, nil, Detector{Signal: "a", Channel: 1, Phase: 2, Function: Count})
		testenv.Near(t, name+": minutes twice", ratio(s.Coverage.Twice.Length(), Minute), 60, 1)
		testenv.Near(t, name+": flow", s.Flow(s.Movements()[0]), 120, 0)
	}
}

func TestNothingIsMeasuredAcrossASettingOfTheClock(t *testing.T) {
	rows := synthetic(monday, Hour, 0)
	set := monday + 10*Minute + 10*Second
	for i := range rows {
		if rows[i].at > set {
			rows[i].at += 20 * Second
		}
	}
	s := measured(t, append(rows, row{set + 20*Second, clockSet, 20}), nil)
	if total := s.Phase(2).Total; total.Greens != 59 || total.MeanGreen() != 30 || len(s.Patterns) != 2 {
		t.Errorf("%d greens of %v s, in patterns %v", total.Greens, total.MeanGreen(), s.Patterns)
	}
}

func TestAMissingYellowIsNotALongGreen(t *testing.T) {
	lost := monday + 5*Minute
	rows := slices.DeleteFunc(synthetic(monday, Hour, 0, 10, 50), func(r row) bool {
		return r.parameter == 2 && r.at > lost && r.at < lost+Minute
	})
	p := measured(t, rows, nil).Phase(2)
	want := Tally{Published: Arrivals{120, 61}, Known: Arrivals{118, 59}}
	if p.Total.Published != want.Published || p.Total.Known != want.Known || p.Total.MeanGreen() != 30 || !slices.Equal(p.Broken, []Time{lost}) {
		t.Errorf("%+v, broken %v", p.Total, p.Broken)
	}
}

func TestFaultyDetectors(t *testing.T) {
	rows := synthetic(monday, 4*Hour, 0, 10, 20, 50)
	for at := monday; at < monday+4*Hour; at += 30 * Second {
		hour := (at - monday) / Hour
		if hour != 2 {
			rows = append(rows, row{at, DetectorOn, 2}, row{at + 500, DetectorOff, 2})
		}
		if at%Hour == 0 { // a driveway, whose pulses are shorter than a tenth
			rows = append(rows, row{at, DetectorOn, 3}, row{at, DetectorOff, 3})
		}
	}
	rows = append(rows, row{monday + Hour, DetectorOn, 4}, row{monday + Hour + 100*Minute, DetectorOff, 4})
	s := measured(t, inOrder(rows), nil, Detector{Signal: "a", Channel: 5, Phase: 4, Function: Presence},
		Detector{Signal: "a", Channel: 4, Phase: 4, Function: Presence})
	var got []string
	for _, c := range s.Channels {
		got = append(got, fmt.Sprint(int(c.Silent.Length()/Minute), int(c.Stuck.Length()/Minute), c.Dead()))
	}
	if want := []string{"0 0 false", "60 0 false", "0 0 false", "0 100 false", "0 0 true"}; !slices.Equal(got, want) {
		t.Errorf("minutes silent and stuck, and dead: %q, want %q", got, want)
	}
	if failures := s.Phase(4).Total.SplitFailures; failures != 99 {
		t.Errorf("a detector that is on for 100 minutes gives %d split failures, want the 99 whole cycles", failures)
	}
}

func TestCycleAndOffsetWithoutLocalZeros(t *testing.T) {
	s := measured(t, synthetic(monday, Hour, 17*Second), nil)
	if p := s.Patterns[0]; len(s.Patterns) != 1 || p.Cycle != Minute || p.Offset != 47*Second || p.Reference != 2 {
		t.Errorf("patterns %+v, want 60 s with the yellow of phase 2 at 47 s", s.Patterns)
	}
	random := rand.New(rand.NewPCG(3, 4))
	var free []row
	for at := monday; at < monday+Week; at += Time(400+random.IntN(300)) * 100 {
		free = append(free, row{at, GreenBegins, 2}, row{at + 20*Second, YellowBegins, 2})
	}
	if s := measured(t, free, nil); len(s.Patterns) > 0 {
		t.Errorf("a free signal has the patterns %v", s.Patterns)
	}
}

func TestWindow(t *testing.T) {
	overnight := Window(nil).Add(time.Saturday, 23*Hour, 2*Hour).Add(time.Tuesday, 7*Hour, Hour)
	s := measured(t, synthetic(monday, Week, 0, 10), overnight)
	if got := fmt.Sprint(s.Coverage.Covered); got != "[{2026-03-03 07:00 2026-03-03 08:00} {2026-03-07 23:00 2026-03-08 01:00}]" {
		t.Error(got)
	}
}

func TestAgainstAPlan(t *testing.T) {
	signal := &timing.Signal{Phases: []timing.Phase{{ID: "main", Number: 2}, {ID: "side", Number: 4}}}
	s := measured(t, synthetic(monday, Hour, 17*Second), nil)
	match := func(cycle, offset, main, yellow timing.Tenths) Match {
		return s.Against(signal, &timing.Plan{Cycle: cycle, Offset: offset, Sequence: timing.Sequence{{{"main", "side"}}}, Coordinated: []timing.PhaseID{"main"},
			Phases: []timing.PhaseTime{{ID: "main", Split: main, Yellow: 30, AllRed: 20}, {ID: "side", Split: cycle - main, Yellow: yellow, AllRed: 20}}})
	}
	describe := func(m Match) string {
		return fmt.Sprint(m.Pattern != nil, m.Late.Seconds(), m.Phases[1].Late.Seconds(), m.Phases[1].YellowDiffers())
	}
	for want, m := range map[string]Match{
		"true 0 0 false": match(600, 170, 350, 30), "true 20 0 false": match(600, 570, 350, 30), "false 0 0 false": match(700, 170, 350, 30),
		"true 0 1 true": match(600, 170, 350, 40), "true 0 5 false": match(600, 120, 400, 30),
	} {
		if got := describe(m); got != want {
			t.Errorf("on cycle, late, side street late, yellow differs: %s, want %s", got, want)
		}
	}
}

func TestFoldAndShift(t *testing.T) {
	s := measured(t, synthetic(monday, Hour, 0, 10, 40, 50), nil)
	p := s.Phase(2)
	profile := p.Fold(s.Patterns[0], p.Approaches...)
	// 20 s later they come at 30, 0 and 10 s; 11 s earlier, at 59, 29 and 39 s.
	for later, want := range map[int]float64{0: 60, 20: 120, -11: 60, 80: 120} {
		testenv.Near(t, fmt.Sprint("on green, ", later, " s later"), profile.OnGreen(later), want, 1e-6)
	}
	testenv.Near(t, "green", profile.MeanGreen(), 30, 1e-6)
}

// Every set of shifts is tried, on short cycles.
func TestPivotFindsTheBestShifts(t *testing.T) {
	const cycle, signals = 7, 4
	random := rand.New(rand.NewPCG(5, 6))
	profile := func() (f Profile) {
		for range cycle {
			f.Arrivals, f.Green = append(f.Arrivals, 100*random.Float64()), append(f.Green, float64(random.IntN(2)))
		}
		return f
	}
	for range 100 {
		links, held, bias := make([]Link, signals-1), make([]bool, signals), 0.5+random.Float64()
		for j := range links {
			links[j] = Link{profile(), profile(), random.IntN(5) == 0}
		}
		for j := range held {
			held[j] = random.IntN(4) == 0
		}
		worth := func(shifts []int) (total float64) {
			for j, l := range links {
				later := shifts[j] - shifts[j+1]
				total += bias*l.Onward.OnGreen(later) + l.Back.OnGreen(-later)
				if later == 0 {
					total += 0.02 * (bias*l.Onward.Flow() + l.Back.Flow())
				}
				if l.Tied && later != 0 || held[j] && shifts[j] != 0 || held[j+1] && shifts[j+1] != 0 {
					return math.Inf(-1)
				}
			}
			return total
		}
		best := 0.0
		for n := range cycle * cycle * cycle * cycle {
			best = max(best, worth([]int{n % cycle, n / cycle % cycle, n / cycle / cycle % cycle, n / cycle / cycle / cycle}))
		}
		testenv.Near(t, "the worth of the shifts", worth(Pivot(links, held, cycle, bias)), best, 1e-4)
	}
}

func TestDischargeByHand(t *testing.T) {
	// Four vehicles start up, four follow at 2 s, one at 3.2 s, and one at 4.5 s.
	rows := synthetic(monday, Hour, 0)
	for start := monday; start < monday+Hour; start += Minute {
		for _, tenths := range []Time{30, 70, 100, 120, 140, 160, 180, 200, 232, 277} {
			rows = append(rows, row{start + tenths*100, DetectorOn, 9})
		}
	}
	tight, usual, loose := measured(t, rows, nil, Detector{Signal: "a", Channel: 9, Phase: 2, Function: Count}).Phase(2).Lanes[0].Flows()
	testenv.Near(t, "at 3 s", tight, 3600*4/8.0, 1e-6)
	testenv.Near(t, "at 3.5 s", usual, 3600*5/11.2, 1e-6)
	testenv.Near(t, "at 5 s", loose, 3600*6/15.7, 1e-6)
}

// days gives an hour on each of some days. Of ten arrivals a cycle, so many come on green.
func days(from Time, onGreen ...int) (rows []row) {
	for day, count := range onGreen {
		var arrivals []Time
		for i := range 10 {
			arrivals = append(arrivals, Time(map[bool]int{true: 5, false: 40}[i < count]+i))
		}
		rows = append(rows, synthetic(from+Time(day)*Day, Hour, 0, arrivals...)...)
	}
	return rows
}

func TestBeforeAndAfterByHand(t *testing.T) {
	before := measured(t, days(monday, 3, 4, 3, 4), nil)
	c := Compare([]*Signal{before}, []*Signal{measured(t, days(monday+Week, 7, 7, 8, 8, 1), nil)})
	// Friday has no pair. The days gain 0.4, 0.3, 0.5 and 0.4: a mean of 0.4, with a deviation of 0.0816 / √4.
	// For two measures, t(0.9875, 3) = 4.177.
	row := c.Overall[1]
	testenv.Near(t, "low", row.Low, 0.4-4.177*0.0816/2, 0.001)
	testenv.Near(t, "high", row.High, 0.4+4.177*0.0816/2, 0.001)
	testenv.Near(t, "volume", c.Overall[0].After, 600, 1e-9)
	if c.Verdict != Better || !row.ByDay || row.Units != 4 {
		t.Errorf("%s over %+v", c.Verdict, row)
	}
	if c := Compare([]*Signal{before}, []*Signal{measured(t, days(monday+Week, 5, 3, 4, 4), nil)}); c.Verdict != Unclear {
		t.Errorf("a gain of 0.05 that one day in four loses is %s", c.Verdict)
	}
	if c := Compare([]*Signal{before}, []*Signal{measured(t, days(monday+5*Hour, 9, 9, 9, 9), nil)}); len(c.Overall) > 0 {
		t.Errorf("the morning is compared with noon: %+v", c.Overall)
	}
}

// FuzzMeasure takes four bytes as an event: the tenths since the last, which may be negative, and a code and parameter.
func FuzzMeasure(f *testing.F) {
	f.Add([]byte{0, 9, 1, 2, 1, 0, 82, 1, 0, 9, 8, 2, 0, 30, 10, 2, 0, 9, 81, 1, 90, 0, 1, 2, 255, 0, 181, 0, 0, 1, 150, 5})
	f.Fuzz(func(t *testing.T, data []byte) {
		rows, at := []row{{monday, 0, 0}}, monday
		for record := range slices.Chunk(data[:len(data)/4*4], 4) {
			at += Time(int16(record[0])<<8|int16(record[1])) * 100
			code := int(record[2])
			if code >= 240 {
				code += 60
			}
			rows = append(rows, row{at, code, int(record[3] % 6)})
		}
		s := measured(t, rows, nil, Detector{Signal: "a", Channel: 1, Phase: 2, Function: Presence}, Detector{Signal: "a", Channel: 1, Phase: 2, Function: Count})
		s.Coverage.FullestDay()
		Compare([]*Signal{s}, []*Signal{s})
		for _, p := range s.Phases {
			if total := p.Total; total.GreenTime < 0 || total.KnownGreen > total.KnownTime || total.GreenOccupancy > float64(total.Judged) {
				t.Errorf("phase %d: %+v", p.Number, total)
			}
		}
	})
}
