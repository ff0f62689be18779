package study

import (
	"reflect"
	"strings"
	"testing"

	"retime/internal/rule"
)

const byPeriodStudy = `version: 1
standard: mutcd
units: us
periods: [{id: am}, {id: pm}, {id: late}]
intersections:
  - id: a
    approaches:
      - id: EB
        lanes:
          - turns: TR
            count: 2
            phases: [2]
            on_red: R
            saturation_flow: 3400
            lost_time_adjust: -2
            in_period:
              pm: {saturation_flow: 3100, lost_time_adjust: 0, on_red: []}
      - {id: SB, lanes: [{turns: TR, count: 1, phases: [4]}]}
    phases:
      - {id: 2, yellow: 4, recall: max, in_period: {pm: {recall: none}}}
      - {id: 4, yellow: 4}
    stages: [2, 4]
    peak_hour_factor: 0.9
    in_period:
      pm: {peak_hour_factor: {EBT: 0.8}, control: actuated}
    timing:
      pm: {cycle: 60, splits: {2: 30, 4: 30}}
  - id: b
    controlled_by: a
    approaches:
      - {id: EB, from: a, length: 300, speed: 30, lanes: [{turns: T, count: 2, phases: [2], in_period: {pm: {phases: [2, 4]}}}]}
`

func TestAPeriodReplacesOnlyItsOwnValues(t *testing.T) {
	s := mustLoad(t, byPeriodStudy)
	for _, p := range s.Periods {
		signal := p.Network.Signals[0]
		east, south, next := signal.Junctions[0].Approaches[0], signal.Junctions[0].Approaches[1], signal.Junctions[1].Approaches[0]
		want := []string{"3400", "-2", "true", "0.9", "[2]"}
		if p.ID == "pm" {
			want = []string{"3100", "0", "false", "0.8", "[2 4]"}
		}
		expectAll(t, east.Lanes[0].SaturationFlow, want[0], east.Lanes[0].LostTimeAdjust, want[1], east.Lanes[0].Turns[1].OnRed, want[2],
			east.Movements[0].PeakHourFactor, want[3], next.Lanes[0].Turns[0].Protected, want[4],
			south.Lanes[0].Turns[1].OnRed, "false", next.From, "a", signal.Phases[0].Recall == recalls["max"], want[2])
	}
	expectAll(t, s.Period("pm").Network.Signals[0].Present.Free, "true", len(s.Findings), "0")
	written, err := Marshal(s.Document)
	if err != nil {
		t.Fatal(err)
	}
	if again := mustLoad(t, string(written)); !reflect.DeepEqual(again.Periods, s.Periods) {
		t.Errorf("the study changes when it is written and read again:\n%s", written)
	}
}

func TestFaultsOfAPeriodNameItsLine(t *testing.T) {
	read := func(text string) error {
		_, err := load(text)
		return err
	}
	for _, c := range [][3]string{
		{"saturation_flow: 3100", "saturation_flow: 0", "must be above 0"},
		{"saturation_flow: 3100", "count: 3", `unknown key "count"`},
		{"on_red: []", "phases: [9]", `unknown phase "9"`},
		{"on_red: []", "on_red: L", "the lanes do not carry"},
		{"{EBT: 0.8}", "{EBL: 0.8}", "carries that turn"},
		{"{pm: {recall", "{pn: {recall", `unknown period "pn"`},
	} {
		expectFault(t, byPeriodStudy, read, c[0], c[1], c[2])
	}
}

func TestAnIntervalByPeriodIsWarnedOf(t *testing.T) {
	expectAll(t, len(mustLoad(t, edit(t, byPeriodStudy, "recall: none", "yellow: 4")).Findings), "0")
	s := mustLoad(t, edit(t, byPeriodStudy, "recall: none", "yellow: 3.5"))
	if len(s.Findings) != 1 || s.Findings[0].Rule != rule.IntervalByPeriod {
		t.Errorf("got %v", s.Findings)
	}
}

func TestAPeriodsKeysHaveTheTagsOfThoseTheyReplace(t *testing.T) {
	for _, pair := range [][2]any{{JunctionInPeriod{}, Intersection{}}, {LanesInPeriod{}, Lanes{}}, {PhaseInPeriod{}, Phase{}}} {
		for field := range reflect.TypeOf(pair[0]).Fields() {
			own, _ := reflect.TypeOf(pair[1]).FieldByName(field.Name)
			want := strings.Replace(string(own.Tag), " priority roundabout", "", 1) // a period cannot take the signals away
			if string(field.Tag) != want || field.Type != own.Type && field.Type != reflect.PointerTo(own.Type) {
				t.Errorf("%T.%s is %v `%s`, but replaces %v `%s`", pair[0], field.Name, field.Type, field.Tag, own.Type, own.Tag)
			}
		}
	}
}
