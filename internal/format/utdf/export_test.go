package utdf

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"testing"

	"retime/coordination"
	"retime/internal/rule"
	"retime/timing"
)

// retimed gives signal 1 a cycle of 100 s, a lagging phase 1 and a longer yellow.
func retimed(t *testing.T) coordination.Plans {
	t.Helper()
	plans := build(t, []byte(sample(t))).Periods[0].Network.Present()
	plan := plans["1"]
	plan.Cycle, plan.Offset, plan.Sequence[0][0] = 1000, 300, []timing.PhaseID{"2", "1"}
	plan.Phase("2").Split, plan.Phase("6").Split, plan.Phase("2").Yellow = 560, 520, 45
	return plans
}

// By hand: phase 2 starts at 30 s with phase 5, so phase 6, the later green, starts at 48 s.
var retimedRecords = []string{
	"Cycle Length,1,90.0", "Cycle Length,1,100.0",
	"Offset,1,20.0", "Offset,1,48.0",
	"BRP,1,111,112", "BRP,1,112,111",
	"MaxGreen,1,9,41,,24.5,13,37,22.5", "MaxGreen,1,9,50.5,,24.5,13,47,24.5",
	"Yellow,1,3.5,4,", "Yellow,1,3.5,4.5,",
	"\nStart,1,2,16,,62,2,20,62", "\nStart,1,86,30,,0,30,48,0",
	"End,1,16,62,,2,20,62,2", "End,1,0,86,,30,48,0,30",
	"Yield,1,11,57,,86.5,15,57,86.5", "Yield,1,95,80.5,,24.5,43,95,24.5",
	"Yield170,1,11,45,,86.5,15,45,86.5", "Yield170,1,95,68.5,,24.5,43,83,24.5",
	"LocalStart,1,72,86,,42,72,0,42", "LocalStart,1,38,82,,52,82,0,52",
}

func TestExportChangesOnlyTheTiming(t *testing.T) {
	accents := []string{"First Street", "Rua São João"}
	want := spellings(t, sample(t, slices.Concat(accents, retimedRecords)...))
	for name, text := range spellings(t, sample(t, accents...)) {
		got, err := Export("mill.csv", []byte(text), retimed(t))
		if err != nil || string(got.Data) != want[name] || got.Changed != 1 {
			t.Errorf("%s: got %v and\n%+v", name, err, got)
		}
	}
}

func TestExportRefusesWhatUTDFCannotHold(t *testing.T) {
	for cause, spoil := range map[string]func(coordination.Plans){
		`no controller "3"`:  func(p coordination.Plans) { p["3"] = p["1"] },
		"leading pedestrian": func(p coordination.Plans) { p["1"].Phase("4").LPI = 30 },
		"leaves out phase 8": func(p coordination.Plans) { p["1"].Phases = p["1"].Phases[:5] },
		"rings and barriers": func(p coordination.Plans) { p["1"].Sequence = timing.Stages("1", "2", "4", "5", "6", "8") },
	} {
		plans := retimed(t)
		spoil(plans)
		if _, err := Export("mill.csv", []byte(sample(t)), plans); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %s", err, cause)
		}
	}
}

func TestExportWarnsOfAMasterController(t *testing.T) {
	got, err := Export("mill.csv", []byte(sample(t, "Master,1,0", "Master,1,1")), retimed(t))
	if err != nil || len(got.Findings) != 1 || !strings.Contains(got.Findings[0].Message.String(), "Master") {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestOwnTimingKeepsEveryByte(t *testing.T) {
	eachCorpusFile(t, func(t *testing.T, name string, data []byte) {
		got, err := Export(name, data, build(t, data).Periods[0].Network.Present())
		if err != nil || !bytes.Equal(got.Data, data) {
			t.Errorf("the file changed: %v", err)
		}
	})
}

// Moving every offset and then moving it back makes Export compute each of Synchro's records anew.
func TestComputedRecordsMatchSynchros(t *testing.T) {
	eachCorpusFile(t, func(t *testing.T, name string, data []byte) {
		own, moved := build(t, data).Periods[0].Network.Present(), coordination.Plans{}
		for id, plan := range own {
			moved[id] = plan.Clone()
			moved[id].Offset = (plan.Offset + 7*timing.Second).Mod(plan.Cycle)
		}
		there, err := Export(name, data, moved)
		if err != nil {
			t.Fatal(err)
		}
		back, err := Export(name, there.Data, own)
		if err != nil || back.Changed != len(own) {
			t.Fatalf("%v", err)
		}
		got := plainCells(t, back.Data)
		for at, want := range plainCells(t, data) {
			stretched := at[1] == "MaxGreen" && plainNumber(got[at]) > plainNumber(want)
			if got[at] != want && (plainNumber(got[at]) != plainNumber(want) || got[at] == "") && !stretched {
				t.Errorf("%v is %s, and in Synchro %s", at, got[at], want)
			}
		}
	})
}

var timingRecords = regexp.MustCompile(`(?m)^(Cycle Length|Offset|BRP|MinGreen|VehExt|ActGreen|MaxGreen|Yellow|AllRed|Walk|DontWalk|Start|End|Yield|Yield170|Local\w+),.*\n`)

func TestDesignsSurviveExportAndImport(t *testing.T) {
	var controllers, planned int
	eachCorpusFile(t, func(t *testing.T, name string, data []byte) {
		network := build(t, data).Periods[0].Network
		result := coordination.Design(network, coordination.DesignOptions{})
		exported, err := Export(name, data, result.Plans)
		if err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(timingRecords.ReplaceAll(exported.Data, nil), timingRecords.ReplaceAll(data, nil)) {
			t.Error("other records changed")
		}
		again := build(t, exported.Data)
		for _, f := range again.Findings {
			if f.Rule == rule.StaleRecord && !strings.HasPrefix(f.Message.Format, "LostTime") {
				t.Errorf("junction %s: %v", f.Junction, f.Message)
			}
		}
		var withPhases int
		for i, s := range network.Signals {
			if len(s.Phases) > 0 {
				withPhases++
			}
			plan := result.Plans[s.ID]
			if plan == nil {
				continue
			}
			wantSameRun(t, again.Periods[0].Network.Signals[i], s, plan, network.Standard)
			if findings := timing.Validate(s, plan, network.Standard); timing.HasErrors(findings) {
				t.Errorf("controller %s: %v", s.ID, findings)
			}
			for _, today := range s.Present.Phases {
				if now := plan.Phase(today.ID); now.Yellow < today.Yellow || now.AllRed < today.AllRed || now.Flashing < today.Flashing {
					t.Errorf("controller %s, phase %s: a clearance is shortened", s.ID, today.ID)
				}
			}
		}
		if 100*len(result.Plans) < 95*withPhases {
			t.Errorf("only %d of %d controllers are planned", len(result.Plans), withPhases)
		}
		controllers, planned = controllers+withPhases, planned+len(result.Plans)
	})
	t.Logf("%d of %d controllers with phases are planned", planned, controllers)
}
