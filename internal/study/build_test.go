package study

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"retime/coordination"
	"retime/internal/testenv"
	"retime/timing"
)

var sampleDir = filepath.Join(testenv.Root(), "testdata", "v1")

func sampleText(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(sampleDir, name))
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func load(text string) (*Study, error) {
	doc, err := Parse("study.yaml", []byte(text))
	if err != nil {
		return nil, err
	}
	return Build(doc, sampleDir)
}

func mustLoad(t testing.TB, text string) *Study {
	t.Helper()
	s, err := load(text)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// edit replaces the first of each old text, given in pairs of old and new.
func edit(t testing.TB, text string, pairs ...string) string {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		if !strings.Contains(text, pairs[i]) {
			t.Fatalf("the sample has no %q", pairs[i])
		}
		text = strings.Replace(text, pairs[i], pairs[i+1], 1)
	}
	return text
}

// expectAll compares values in pairs: what was read, then how it should print.
func expectAll(t *testing.T, pairs ...any) {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		got := fmt.Sprint(pairs[i])
		if v := reflect.ValueOf(pairs[i]); v.CanFloat() {
			got = fmt.Sprint(math.Round(v.Float()*1e4) / 1e4)
		}
		if got != pairs[i+1] {
			t.Errorf("value %d: got %s, want %s", i/2+1, got, pairs[i+1])
		}
	}
}

func TestVersion1StudyOpensWhole(t *testing.T) {
	s := mustLoad(t, sampleText(t, "study.yaml"))
	am, pm, night := s.Periods[0], s.Periods[1], s.Periods[2]
	expectAll(t, s.Findings, "[]", len(s.Assumptions), "2",
		s.Assumptions[0], "where no speed_85th is given, clearances are for the limit +5 mph, and -5 mph in left-turn lanes",
		strings.HasPrefix(s.Assumptions[1].String(), "right turns may go on red"), "true",
		len(s.Periods), "3", am.Pattern, "3", pm.Pattern, "4",
		am.Schedule, fmt.Sprint([]Start{{[]time.Weekday{time.Monday, time.Friday}, 390}, {[]time.Weekday{time.Saturday}, 540}}),
		len(pm.Schedule[0].Days), "7", night.Mode, "flash", night.Network == nil, "true",
		s.Standard.Name, "Porto traffic department", s.Standard.Pedestrians.WalkingSpeed, "0.9754", s.Standard.MaxSaturation, "0.9",
		s.Files, fmt.Sprint([]string{filepath.Join(sampleDir, "agency.yaml")}),
		s.Controllers, "map[10:{ntcip://127.0.0.1:16110 last_yellow true 20   false false} ramp-w:{modbus://127.0.0.1:15030?unit=2 first_green false 0   false false}]",
		am.Network.Cycle, "{60 150}", am.Network.Corridors, "[{porto Estrada do Porto [10 ramp-w ramp-e] {80 0}}]",
		am.Unsignalised[0].Signs, "map[N:stop]", pm.Unsignalised[0].Approaches[2].Movements[0].Volume, "15")

	first, ramps, future := am.Network.Signals[0], am.Network.Signals[1], am.Network.Signals[2]
	expectAll(t, first.Control == timing.ActuatedCoordinated, "true", first.Cycle, "{0 140}", first.MaxSaturation, "0.88",
		first.Sequence, "[[[2] []] [[5 6] [8]]]", pm.Network.Signals[0].Sequence, "[[[2] []] [[6 5] [8]]]", first.Coordinated, "[2 6]",
		first.Present.Offset, "12.5", *first.Present.Phase("8"),
		fmt.Sprint(timing.PhaseTime{ID: "8", Split: 340, Yellow: 35, AllRed: 20, Walk: 100, Flashing: 170, LPI: 30}), pm.Network.Signals[0].Present.Phase("5").Split, "16",
		first.Phase("8").Number, "4", first.Phase("8").PushButton, "true", first.Phase("6").Number, "6", ramps.Phase("ramps").Number, "2",
		*first.Phase("2").MinGreen, "15", first.Phase("2").Recall == timing.RecallMax, "true", *first.Phase("2").EndLoss, "2.5",
		first.Phase("5").Passage, "2.5", first.Phase("5").MaxGreen, "20", first.Phase("5").MaxSaturation, "0.95",
		ramps.Locked, "true", ramps.Junctions[1].ID, "ramp-e", pm.Network.Signals[1].Present.Sequence, "[[[ramps main]]]", len(future.Phases), "0")

	j := first.Junctions[0]
	east := j.Approach(timing.East)
	bay, through, shared := east.Lanes[0], east.Lanes[1], east.Lanes[2]
	expectAll(t, j.CBD, "true", j.BaseSaturationFlow, "1850", j.CarLength, "6.096", j.Conflicts, "[[EBU east]]", j.Compatible, "[[EBR NBR]]",
		j.Crossings[0].Length, "15.24", j.Crossings[0].WalkingSpeed, "0.9144", j.Crossings[0].Leg, "E", j.Crossings[0].PushButton, "true",
		east.Speed, "17.8816", east.ClearDistance, "18.288", east.Grade, "-2", east.ReceivingLanes, "2",
		bay.Turns, "[{U [5] [] false false [5] <nil>} {L [5] [2] false false [5] <nil>}]", bay.Width, "3.3528", bay.Storage, "60.96",
		bay.SaturationFlow, "1700", bay.PermittedSaturationFlow, "400", bay.SaturationInVehicles, "true",
		*through.Turns[0].Share, "0.55", *through.StartLoss, "2.4", *through.EndLoss, "3", through.LostTimeAdjust, "-1",
		shared.Turns[1], "{R [] [] true false [] <nil>}", *shared.ParkingMoves, "10", shared.BusStops, "6",
		east.Movement(timing.Through).Flow(), "1000", east.Movement(timing.Through).HeavyPercent, "7", east.Movement(timing.Left).HeavyPercent, "0",
		east.Movement(timing.Left).GivesWayTo, "[WBT]", east.Movement(timing.Right).Exit, "S",
		j.Approach(timing.North).Movement(timing.Right).Pedestrians, "40", j.Approach(timing.West).Movements[0].Sources, "[{ramp-w WBT 500 24}]",
		pm.Network.Signals[0].Junctions[0].Approach(timing.West).Movements[0].Sources, "[]")
}

func TestLinksAreTracedThroughUnsignalisedJunctions(t *testing.T) {
	text := sampleText(t, "study.yaml")
	signals := mustLoad(t, text).Periods[0].Network.Signals
	west, east := signals[0].Junctions[0].Approach(timing.West), signals[1].Junctions[0].Approach(timing.East)
	// 1320 ft each way. Westbound: 500 ft at 40 mph and 820 ft at 30 mph. Eastbound: 500 ft at 40 mph, then 15 s.
	expectAll(t, west.From, "ramp-w", west.FedBy, "[WBT SBR]", west.Length, "402.336", west.Travel(), "27.1591",
		east.From, "10", east.Length, "402.336", east.Travel(), "23.5227")

	signals = mustLoad(t, edit(t, text, "{id: EB, from: 10, ", "{id: EB, ")).Periods[0].Network.Signals
	expectAll(t, signals[1].Junctions[0].Approach(timing.East).From, "")
}

func TestPeriodsComeInOrderOfFirstAppearance(t *testing.T) {
	text := edit(t, string(Starter()), "periods:", "x-periods:", "      peak: {EBT: 950,", "      tarde: {EBT: 1}\n      peak: {EBT: 950,")
	s := mustLoad(t, text)
	expectAll(t, s.periodIDs(), "[tarde peak]", s.Periods[0].Pattern, "0", len(s.Findings), "1",
		s.Findings[0].Junction, "school", s.Findings[0].Message, "no volumes are given for period tarde",
		s.Assumptions, "[period tarde: 5 movements have no volume and are taken as empty; the first is WBT at market]")
	written, _ := Marshal(s.Document)
	expectAll(t, mustLoad(t, string(written)).periodIDs(), "[tarde peak]",
		mustLoad(t, edit(t, string(Starter()), "periods:", "x-periods:")).Periods[0].Pattern, "1")
}

func TestAssumedValuesAreListed(t *testing.T) {
	s := mustLoad(t, edit(t, string(Starter()), "standard: contran", "standard: CONTRAN", "yellow: 3,", "yellow: 3.21,", "    stages: [A, B]\n", "",
		"length: 400\n        speed: 50\n", "length: 400\n", "{id: A}", "{id: A, number: 3}", "peak: {EBL: 60,", "# {"))
	market, school := s.Periods[0].Network.Signals[0], s.Periods[0].Network.Signals[1]
	expectAll(t, *school.Phase("B").Yellow, "3.3", school.Sequence, "[[[A B]]]", school.Junctions[0].Approaches[0].Travel(), "28.8",
		market.Phase("B").Number, "2", market.Phase("P").Number, "1")
	for _, want := range []string{"yellow is rounded up to 3.3 s", "in the order listed", "school has no volumes", "travel time of 28.8 s", "phase P is taken to be number 1"} {
		if !strings.Contains(fmt.Sprint(s.Assumptions), want) {
			t.Errorf("%q is not among %v", want, s.Assumptions)
		}
	}
}

func TestStarterDesignsAndValidatesAsItStands(t *testing.T) {
	s := mustLoad(t, string(Starter()))
	n := s.Periods[0].Network
	result := coordination.Design(n, coordination.DesignOptions{})
	expectAll(t, s.Findings, "[]", result.Findings, "[]", len(result.Plans), "2")
	for _, signal := range n.Signals {
		expectAll(t, timing.Validate(signal, signal.Present, s.Standard), "[]")
	}
	// The standard supplies what the study leaves out: 4 s at 50 km/h, (16 + 5) m at 13.9 m/s, and 1 s + 14 m at 1.2 m/s.
	present := n.Signals[0].Present
	expectAll(t, present.Phase("A").Yellow, "4", present.Phase("A").AllRed, "2", present.Phase("P").Flashing, "13")
}

func TestPhasingFaultsLoadForTheValidator(t *testing.T) {
	for _, change := range [][2]string{
		{"{A: 66, B: 34}", "{A: 66, B: 30}"},
		{"{A: 66, B: 34}", "{A: 100}"},
		{"yellow: 3,", "yellow: 2,"},
		{"{turns: LR, count: 1, phases: [B]}", "{turns: LR, count: 1}"},
		{"{turns: LR, count: 1, phases: [B]}", "{turns: LR, count: 1, phases: [A, B]}"},
		{"stages: [A, B]\n", "stages: [A]\n"},
	} {
		s := mustLoad(t, edit(t, string(Starter()), change[0], change[1]))
		school := s.Periods[0].Network.Signals[1]
		if !timing.HasErrors(timing.Validate(school, school.Present, s.Standard)) {
			t.Errorf("%s: the validator finds no error", change[1])
		}
	}
}

func TestStudySavedInOtherWaysIsTheSame(t *testing.T) {
	text := edit(t, sampleText(t, "study.yaml"), "Harbour Street", "São João")
	wide := []byte("\xff\xfe")
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	want := mustLoad(t, text)
	for name, saved := range map[string]string{
		"marked": "\ufeff" + text, "UTF-16": string(wide), "Windows": strings.NewReplacer("ã", "\xe3", "\n", " \r\n").Replace(text),
	} {
		if got := mustLoad(t, saved); !reflect.DeepEqual(got.Periods, want.Periods) {
			t.Errorf("%s reads differently", name)
		}
	}
}

func TestMarshalParsesBackEqual(t *testing.T) {
	for _, text := range []string{sampleText(t, "study.yaml"), string(Starter())} {
		doc := mustLoad(t, text).Document
		written, err := Marshal(doc)
		if err != nil {
			t.Fatal(err)
		}
		again := mustLoad(t, string(written)).Document
		if again.source = doc.source; !reflect.DeepEqual(again, doc) {
			t.Errorf("reads back differently:\n%s", written)
		}
	}
}

func TestSlipsInAnImportAreWarnings(t *testing.T) {
	doc := mustLoad(t, string(Starter())).Document
	doc.source = nil
	school := &doc.Intersections[1]
	school.Approaches[0].Lanes[1].Phases.All = []string{"A", "Z"}
	school.Approaches[1].Speed = math.NaN()
	school.Volumes["peak"]["NBT"] = 10
	if _, err := Marshal(doc); err == nil {
		t.Error("wrote a study that cannot be read")
	}
	s, err := Build(doc, "")
	if err != nil {
		t.Fatal(err)
	}
	built := s.Periods[0].Network.Signals[1].Junctions[0]
	expectAll(t, len(s.Findings), "3", s.Findings[2].Junction, "school", built.Approaches[0].Lanes[1].Turns[0].Protected, "[A]", built.Approaches[1].Speed, "0")

	doc.Intersections[0].Crossings[0].Length = 0
	_, err = Build(doc, "")
	expectAll(t, err, `junction "market": length in crossings must be above 0 and at most 500, not 0`)
}
