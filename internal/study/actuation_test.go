package study

import (
	"strings"
	"testing"
)

const actuatedStudy = `version: 1
standard: mutcd
units: us
intersections:
  - id: a
    control: actuated
    approaches:
      - {id: EB, speed: 35, lanes: [{turns: T, count: 2, phases: [A]}]}
      - {id: NB, speed: 25, lanes: [{turns: T, count: 1, phases: [B], calls: [B, A], detector: 40, detector_setback: 100}]}
    phases:
      - {id: A, yellow: 4, all_red: 1, max_green: 35}
      - {id: B, yellow: 3, all_red: 2, passage: 2.5, max_green: 18, dual_entry: false, force_off: floating, pedestrian_calls: 12}
    timing:
      peak: {cycle: 65, splits: {A: 40, B: 25}}
`

const freePlan = `version: 1
plans:
  - period: peak
    intersections:
      - id: a
        cycle: 70
        offset: 0
        free: true
        stages: [A, B]
        phases:
          - {id: A, split: 45, yellow: 4, all_red: 1}
          - {id: B, split: 25, yellow: 3, all_red: 2, passage: 1.8, min_green: 11, max_green: 16}
`

func TestActuationKeysReachTheSignal(t *testing.T) {
	s := mustLoad(t, actuatedStudy).Periods[0].Network.Signals[0]
	plain := s.Junctions[0].Approaches[0].Lanes[0]
	detected := s.Junctions[0].Approaches[1].Lanes[0]
	// 40 ft and 100 ft, at 0.3048 m.
	expectAll(t, detected.Calls, "[B A]", detected.Detector, "12.192", detected.DetectorSetback, "30.48",
		plain.Calls == nil, "true", plain.Detector, "0", plain.DetectorSetback, "0")
	a := s.Phase("A")
	b := s.Phase("B")
	expectAll(t, b.Passage, "2.5", *b.DualEntry, "false", b.FloatingForceOff, "true", *b.PedestrianCalls, "12",
		a.Passage, "0", a.DualEntry == nil, "true", a.FloatingForceOff, "false", a.PedestrianCalls == nil, "true")
	// A's split leaves 40 − 5 = 35 s, which is its maximum. B's leaves 20 s, which is not.
	expectAll(t, s.Present.Phase("A").MaxGreen, "0", s.Present.Phase("B").MaxGreen, "18")
}

func TestOnlyUncoordinatedControlRunsFree(t *testing.T) {
	for control, free := range map[string]bool{"actuated": true, "semi_actuated": true, "actuated_coordinated": false, "pretimed": false} {
		present := mustLoad(t, edit(t, actuatedStudy, "control: actuated", "control: "+control)).Periods[0].Network.Signals[0].Present
		if present.Free != free || (present.Phase("B").MaxGreen > 0) != free {
			t.Errorf("%s: got %+v", control, present)
		}
	}
}

func TestActuationFaultsNameTheirLine(t *testing.T) {
	read := func(text string) error {
		_, err := load(text)
		return err
	}
	for _, c := range [][3]string{
		{"calls: [B, A]", "calls: [C]", `"C"`},
		{"detector: 40", "detector: -40", "detector"},
		{"detector_setback: 100", "detector_setback: -1", "detector_setback"},
		{"force_off: floating", "force_off: flaoting", "floating"},
		{"pedestrian_calls: 12", "pedestrian_calls: -12", "pedestrian_calls"},
	} {
		expectFault(t, actuatedStudy, read, c[0], c[1], c[2])
	}
}

func TestFreePlanOpensWholeAndIsWrittenAlike(t *testing.T) {
	s := mustLoad(t, actuatedStudy)
	f, err := ParsePlan("plan.yaml", []byte(freePlan), s)
	if err != nil {
		t.Fatal(err)
	}
	plans := f.Period("peak")
	b := plans["a"].Phase("B")
	expectAll(t, plans["a"].Free, "true", b.Passage, "1.8", b.MinGreen, "11", b.MaxGreen, "16")
	written, err := MarshalPlan(s, f)
	if err != nil {
		t.Fatal(err)
	}
	if !strings.HasSuffix(string(written), freePlan) {
		t.Errorf("it is written as\n%s", written)
	}
}

func TestPretimedSignalCannotRunFree(t *testing.T) {
	s := mustLoad(t, edit(t, actuatedStudy, "control: actuated", "control: pretimed"))
	_, err := ParsePlan("plan.yaml", []byte(freePlan), s)
	if err == nil || !strings.Contains(err.Error(), `plan.yaml:8: junction "a": a pretimed signal cannot run free`) {
		t.Errorf("got %v", err)
	}
}
