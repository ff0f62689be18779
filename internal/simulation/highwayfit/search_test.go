package highwayfit

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"testing"

	"retime/internal/simulation/calibration"
	"retime/internal/testenv"
)

// Samboni's segment 1 has count errors of 2.39% and 5.19%, and a printed fitness of 90.92.
func TestFitness(t *testing.T) {
	testenv.Near(t, "segment 1", Errors{Entry: 0.0239, Exit: 0.0519}.Fitness(), 90.9, 0.02)
	testenv.Near(t, "50 + 50/e", Errors{Speeds: 0.2}.Fitness(), 68.394, 0.001)
	testenv.Near(t, "(20/e + 50)/0.7", Errors{Entry: 0.2, Exit: math.NaN()}.Fitness(), 81.939, 0.001)
}

func TestTermsByHand(t *testing.T) {
	observed := []Interval{{Entry: counts{100, 4, 0, 6}}, {Entry: counts{50}}}
	simulated := []Interval{{Entry: counts{90, 0, 13, 0}}, {Entry: counts{60, 1}}}
	// Light (0.1 + 0.2)/2, and heavy 0.3 in the one interval that has any.
	testenv.Near(t, "MER", countError(observed, simulated, func(i Interval) counts { return i.Entry }), 0.225, 1e-9)
	testenv.Near(t, "1.36·√(125/2500)", criticalGap(100, 25), 0.30411, 1e-5)
	testenv.Near(t, "√(2·200²/2200)", calibration.GEH(1200, 1000), 6.0302, 1e-4)

	// Speeds of 1 to 100 against 31 to 130: gaps of 0.1, 0.3 and 0.25, of which two are over 0.192.
	var slow, fast []float64
	for i := 1.0; i <= 100; i++ {
		slow = append(slow, i)
		fast = append(fast, i+30)
	}
	testenv.Near(t, "RSR", failedGaps(slow, fast, []float64{10, 50, 105}), 0.55, 1e-9)

	// With two degrees of freedom, p = exp(−H/2). Rank sums of 6, 15 and 24 give H = 7.2. With the ties,
	// sums of 7, 14 and 24 give 6.489/(1 − 30/720) = 6.771.
	testenv.Near(t, "apart", kruskalWallis([][]float64{{1, 2, 3}, {4, 5, 6}, {7, 8, 9}}), math.Exp(-3.6), 1e-9)
	testenv.Near(t, "tied", kruskalWallis([][]float64{{1, 2, 3}, {3, 3, 6}, {7, 7, 9}}), math.Exp(-6.771/2), 1e-4)
	testenv.Near(t, "alike", kruskalWallis([][]float64{{1, 1}, {1, 1}, {1, 1}}), 1, 0)

	// Samboni's cars on segment 1 (table 5.6), by the mid-points of his bands.
	cars := curve{[...]float64{40, 60, 80, 90, 100, 110, 125, 150}, [...]float64{0, 0.029, 0.184, 0.544, 0.721, 0.949, 0.999, 1}}
	mean, deviation := cars.moments()
	testenv.Near(t, "mean", mean, 89.7, 0.05)
	testenv.Near(t, "deviation", deviation, 15.1, 0.4)
	testenv.Near(t, "half way from 80 to 90", cars.quantile(0.364), 85, 1e-9)
}

// steadySurvey has cars at 70 to 109 km/h.
func steadySurvey() Survey {
	s := Survey{Link: Link{2, 1000, 80}, Minutes: 5}
	for range 6 {
		interval := Interval{Follows: true, Entry: counts{100}}
		for i := range 40 {
			interval.Speeds[Car] = append(interval.Speeds[Car], 70+float64(i))
		}
		s.Intervals = append(s.Intervals, interval)
	}
	return s
}

// toy stands in for SUMO. Drivers keep nine tenths of their desired speed, less as sigma rises, and those
// who desire over 100 km/h lose more. No shift and stretch of a curve can undo that bend.
func toy(ctx context.Context, s Survey, c candidate, seed int) (run, error) {
	t := s.timetable()
	vehicles := s.traffic(t, c, seed)
	var passages []passage
	for _, v := range vehicles {
		desired := v.factor * s.SpeedLimit
		entry := v.depart + kmhPerMS*leadIn/desired
		speed := (desired - 0.6*max(desired-100, 0)) * (1 - 0.2*c.vehicleType(Car).Sigma)
		passages = append(passages, passage{entry, entry + kmhPerMS*s.Length/speed})
	}
	return s.observe(t, vehicles, passages), ctx.Err()
}

func toySearch(ctx context.Context, s Survey, o Options) (*Result, error) {
	search := newSearch(nil, s, o)
	search.simulate = toy
	return search.calibrate(ctx)
}

func TestGeneticSearchImprovesOnTheDirectSolution(t *testing.T) {
	direct, err := toySearch(t.Context(), steadySurvey(), Options{})
	must(t, err)
	testenv.Near(t, "mean speed, solved directly", direct.Unseen.Speeds[0].Simulated.After, 89.5, 0.3)
	o := Options{Population: UsualPopulation, Generations: UsualGenerations}
	evolved, err := toySearch(t.Context(), steadySurvey(), o)
	must(t, err)
	if before, after := direct.Unseen.Speeds[0].Gap.After, evolved.Unseen.Speeds[0].Gap.After; after >= before || direct.Evolved || !evolved.Evolved {
		t.Errorf("the largest gap went from %.3f to %.3f", before, after)
	}
	if evolved.Runs != o.runs() {
		t.Errorf("%d runs, but the progress bar expects %d", evolved.Runs, o.runs())
	}
	for _, s := range evolved.Screened {
		if s.Matters() != (s.Name == "sigma") {
			t.Errorf("only sigma moves the toy, but the screening gives %+v", s)
		}
	}
}

func TestDriversDependOnNeitherCoresNorUnseenData(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	o := Options{Seed: 3, Population: 6, Generations: 3}
	one, err := toySearch(t.Context(), steadySurvey(), o)
	must(t, err)
	runtime.GOMAXPROCS(8)
	eight, err := toySearch(t.Context(), steadySurvey(), o)
	must(t, err)
	if !reflect.DeepEqual(one, eight) {
		t.Errorf("one core: %+v\neight: %+v", one, eight)
	}
	changed := steadySurvey()
	changed.Intervals[4].Speeds[Car] = []float64{30, 31}
	changed.Intervals[5].Speeds[Car] = []float64{30, 31}
	other, err := toySearch(t.Context(), changed, o)
	must(t, err)
	if !reflect.DeepEqual(one.Drivers, other.Drivers) || len(one.Findings) > 0 || len(other.Findings) == 0 {
		t.Errorf("other unseen speeds must change the verdict alone:\n%+v\n%+v", one, other)
	}
}

func TestInterruptKeepsTheBestSoFar(t *testing.T) {
	for _, at := range []int{0, 8, 30, 90} {
		ctx, stop := context.WithCancel(t.Context())
		if at == 0 {
			stop()
		}
		done := 0
		r, err := toySearch(ctx, steadySurvey(), Options{Population: 10, Generations: 50, Progress: func(float64) {
			done++
			if done == at {
				stop()
			}
		}})
		stop()
		switch {
		case at == 0 && errors.Is(err, context.Canceled):
		case at == 0 || err != nil:
			t.Errorf("after %d runs: %v", at, err)
		case !r.Interrupted || r.Generations > 3 || r.Unseen.Fitness.After <= r.Unseen.Fitness.Before:
			t.Errorf("after %d runs: %+v", at, r)
		}
	}
}
