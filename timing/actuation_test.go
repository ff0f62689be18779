package timing_test

import (
	"encoding/json"
	"math/rand/v2"
	"strconv"
	"testing"

	"retime/internal/rule"
	"retime/internal/testenv"
	. "retime/timing" //nolint:revive // the tests read as the package's own
)

// sideStreet is a main street A on 60 s of a 100 s cycle, and a side street B whose detector holds each
// vehicle for 2 s. Its passage time is 3 s, and its minimum green 5 s.
func sideStreet(std *Standard, volume Flow) (*Signal, *Plan) {
	s := signal("A B")
	s.Control = ActuatedCoordinated
	s.Coordinated = ids("A")
	s.Phases[1].MinGreen = tenths(5)
	lane(s, "EB T", "A", 600)
	lane(s, "NB T", "B", volume).Detector = 20 - 16*Foot
	s.Junctions[0].Approaches[1].Speed = 10
	return s, planOf(s, std, 100, 60, 40)
}

func meanGreens(s *Signal, p *Plan, std *Standard) []Seconds {
	return Evaluate(s, p, std, nil).Mean.Greens
}

// With 180 veh/h, 5 come in a cycle, so q = 0.0786, 0.0616, 0.05, 0.0384 and 0.0214 veh/s. The wait for a
// gap of 5 s is w = 1.125, 0.856, 0.680, 0.512 and 0.277 s. G = 5.5 + 0.75·w + q·(100 − G)/(0.5 − q) then
// gives 21.07, 17.71, 15.41, 13.11 and 9.74 s.
func TestAPhaseServesItsQueueAndGapsOut(t *testing.T) {
	std := standard(t, "basic")
	s, p := sideStreet(std, 180)
	greens := meanGreens(s, p, std)
	near(t, "side street", greens[1], 15.41, 0.1)
	near(t, "main street", greens[0], 100-8-15.41, 0.1)
}

func TestTheMainStreetReturnsEarlyAndEndsOnTime(t *testing.T) {
	std := standard(t, "basic")
	s, p := sideStreet(std, 180)
	p.Offset = 20 * Second
	green := NewTimeline(s, Evaluate(s, p, std, nil).Mean.Plan).Turns[0].Greens[0]
	near(t, "start", green.Start.Seconds(), 100+20-(36-15.41), 0.2)
	near(t, "end", (green.Start + green.Length).Mod(p.Cycle).Seconds(), 20+56, 1e-9)
}

func TestRecallsAndLimits(t *testing.T) {
	std := standard(t, "basic")
	for name, c := range map[string]struct {
		volume Flow
		recall Recall
		want   float64
	}{
		"skipped without a call": {0, RecallNone, 0},
		"minimum recall":         {0, RecallMin, 5},
		"maximum recall":         {0, RecallMax, 36},
		"pedestrian recall":      {0, RecallPedestrian, 7 + 13},
		"forced off":             {1200, RecallNone, 36},
	} {
		s, p := sideStreet(std, c.volume)
		s.Phases[1].Recall = c.recall
		s.Phases[1].PushButton = true
		p.Phases[1].Walk = 7 * Second
		p.Phases[1].Flashing = 13 * Second
		near(t, name, meanGreens(s, p, std)[1], c.want, 0.01)
	}
}

// With 18 calls an hour, e^−0.5 = 61% of cycles have none. So the crossing runs at the 90th and 70th percentiles.
func TestPedestrianCallsHoldTheGreenInBusyCycles(t *testing.T) {
	std := standard(t, "basic")
	s, p := sideStreet(std, 0)
	s.Phases[1].PushButton = true
	s.Phases[1].PedestrianCalls = new(Flow(18))
	p.Phases[1].Walk = 7 * Second
	p.Phases[1].Flashing = 13 * Second
	near(t, "green", meanGreens(s, p, std)[1], 20*2.0/5, 0.01)
}

func TestOnlyAFixedForceOffInheritsUnusedTime(t *testing.T) {
	std := standard(t, "basic")
	for floating, want := range map[bool]float64{false: 16 + 20, true: 16} {
		s := signal("A B C")
		s.Control = ActuatedCoordinated
		s.Coordinated = ids("A")
		s.Phases[2].FloatingForceOff = floating
		lane(s, "EB T", "A", 600)
		lane(s, "SB T", "B", 0)
		lane(s, "NB T", "C", 1200)
		near(t, "green", meanGreens(s, planOf(s, std, 100, 60, 20, 20), std)[2], want, 0.01)
	}
}

func TestDualEntryRunsAPhaseWithoutACall(t *testing.T) {
	std := standard(t, "basic")
	for dual, want := range map[bool]float64{true: 36, false: 0} {
		s := signal("2 | 4", "6 | 8")
		s.Control = ActuatedCoordinated
		s.Coordinated = ids("2 6")
		s.Phase("8").DualEntry = &dual
		lane(s, "EB T", "2", 600)
		lane(s, "WB T", "6", 600)
		lane(s, "SB T", "4", 1200)
		lane(s, "NB T", "8", 0)
		near(t, "phase 8", meanGreens(s, planOf(s, std, 100, 60, 40, 60, 40), std)[3], want, 0.01)
	}
}

// The HCM finds its durations by another method. A public program of that one misses them by up to 6.1 s.
func TestAFreeSignalAgreesWithExampleOneOfTheHCM(t *testing.T) {
	std := standard(t, "mutcd")
	s, published := hcmExampleOne(t, std)
	for i := range s.Phases {
		s.Phases[i].PushButton = true
	}
	p := planOf(s, std, 117, 34, 29, 54, 34, 29, 54)
	p.Free = true
	got := Evaluate(s, p, std, nil)
	near(t, "cycle", got.Mean.Plan.Cycle.Seconds(), 101.8, 6.1)
	for i, phase := range got.Mean.Plan.Phases {
		near(t, "phase "+string(phase.ID), phase.Split.Seconds(), float64(published.Phases[i].Split.Seconds()), 6.1)
	}
	near(t, "delay", got.Junctions[0].Delay, 45.9, 0.15*45.9)
	t.Log(got.Junctions[0].Delay)
}

func TestMeanTimingsAreWholePlans(t *testing.T) {
	std := standard(t, "mutcd")
	random := rand.New(rand.NewPCG(1, 3))
	for trial := range 500 {
		s := signal([]string{"1 2 | 3 4", "2 1 | 4 3"}[random.IntN(2)], []string{"5 6 | 7 8", "6 5 | 8 7"}[random.IntN(2)])
		s.Control = ActuatedCoordinated
		s.Coordinated = ids("2 6")
		for i, name := range []string{"WB L", "EB T", "NB L", "SB T", "EB L", "WB T", "SB L", "NB T"} {
			lane(s, name, strconv.Itoa(i+1), Flow(random.IntN(3)*random.IntN(350)))
			s.Phases[i].Recall = Recall(random.IntN(4) * random.IntN(2))
			s.Phases[i].FloatingForceOff = random.IntN(2) == 0
		}
		var splits []float64
		for range 4 {
			first := float64(12 + random.IntN(26))
			splits = append(splits, first, 50-first)
		}
		p := planOf(s, std, 100, splits...)
		p.Free = random.IntN(3) == 0
		mean := Evaluate(s, p, std, nil).Mean.Plan
		if !p.Free && mean.Cycle != p.Cycle {
			t.Fatalf("trial %d: a coordinated cycle of %s s", trial, mean.Cycle)
		}
		for _, ring := range mean.Sequence {
			var length Tenths
			for _, side := range ring {
				for _, id := range side {
					length += mean.Phase(id).Split
					if mean.Phase(id).Green() < 0 {
						t.Fatalf("trial %d: phase %s has a green of %s s", trial, id, mean.Phase(id).Green())
					}
				}
			}
			if length > mean.Cycle {
				t.Fatalf("trial %d: a ring of %s s in a cycle of %s s", trial, length, mean.Cycle)
			}
		}
	}
}

func readActuatedCases(t *testing.T, into any) {
	t.Helper()
	if err := json.Unmarshal(testenv.ReadCorpus(t, "methods/cases/actuated.json"), into); err != nil {
		t.Fatal(err)
	}
}

func TestIncrementalDelayOfAnActuatedPhase(t *testing.T) {
	var file struct {
		Delay struct {
			Tolerance float64
			Cases     []struct {
				Group                   string
				Flow, Capacity, Passage float64
				Available               float64 `json:"available_capacity"`
				MaxRecall               bool    `json:"max_recall"`
				Published               float64 `json:"published_d2"`
			}
		} `json:"incremental_delay"`
	}
	readActuatedCases(t, &file)
	if len(file.Delay.Cases) == 0 {
		t.Fatal("no cases")
	}
	for _, c := range file.Delay.Cases {
		k := 0.5
		if !c.MaxRecall {
			k = ActuatedK(c.Passage, c.Flow/c.Available)
		}
		near(t, c.Group, IncrementalDelay(c.Flow/c.Capacity, Flow(c.Capacity), k, 1), c.Published, file.Delay.Tolerance)
	}
}

func TestPassageTimesOfTheTimingManual(t *testing.T) {
	var file struct {
		Table struct {
			Speeds     []Speed              `json:"speeds_mph"`
			ByDetector map[string][]float64 `json:"published_by_detector_ft"`
		} `json:"passage_time"`
	}
	readActuatedCases(t, &file)
	if len(file.Table.ByDetector) == 0 {
		t.Fatal("no cases")
	}
	for feet, published := range file.Table.ByDetector {
		length, _ := strconv.Atoi(feet)
		for i, mph := range file.Table.Speeds {
			near(t, feet+" ft", PassageTime(Metres(length)*Foot, mph*MPH).Seconds(), published[i], 1e-9)
		}
	}
}

func TestTheSettingsOfAFreeSignal(t *testing.T) {
	std := standard(t, "mutcd")
	s := signal("A B")
	s.Control = Actuated
	lane(s, "EB T", "A", 900)
	side := lane(s, "NB T", "B", 300)
	side.Detector = 6 * Foot
	side.DetectorSetback = 100 * Foot
	s.Junctions[0].Approaches[1].Speed = 30 * MPH
	p := DesignFree(s, std, DesignOptions{Cycle: 60 * Second}).Plan
	if p == nil || !p.Free || HasErrors(Validate(s, p, std)) {
		t.Fatalf("%+v", p)
	}
	// The fixed plan shares 52 s as 39 and 13 s. Four cars wait ahead of the detector.
	near(t, "maximum green", p.Phases[0].Green().Seconds(), 59, 0)
	near(t, "the least maximum of a through phase", p.Phases[1].Green().Seconds(), 20, 0)
	near(t, "minimum green", p.Phases[1].MinGreen.Seconds(), 3+2*4, 0)
	near(t, "passage", p.Phases[1].Passage.Seconds(), 2.3, 1e-9)
}

func TestAPlanCannotCutTheStudysMinimumGreen(t *testing.T) {
	std := standard(t, "basic")
	s, p := sideStreet(std, 180)
	p.Phases[1].MinGreen = 4 * Second
	if found(Validate(s, p, std), Error, rule.ShortSplit) == nil {
		t.Error("4 s passed for a minimum of 5 s")
	}
	p.Phases[1].MinGreen = 0
	if found(Validate(s, p, standard(t, "contran")), Warning, rule.SafetyGreen) == nil {
		t.Error("a phase can gap out after 5 s, under a safety green of 10 s, without a warning")
	}
}
