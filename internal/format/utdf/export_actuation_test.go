package utdf

import (
	"cmp"
	"math"
	"reflect"
	"strings"
	"testing"

	"retime/coordination"
	"retime/internal/rule"
	"retime/timing"
)

// inForce spells out the settings that a plan leaves to its signal.
func inForce(s *timing.Signal, given *timing.Plan) *timing.Plan {
	plan := given.Clone()
	for i, t := range plan.Phases {
		phase := s.Phase(t.ID)
		plan.Phases[i].Passage = cmp.Or(t.Passage, phase.Passage)
		plan.Phases[i].MinGreen = cmp.Or(t.MinGreen, *cmp.Or(phase.MinGreen, new(timing.Tenths)))
		plan.Phases[i].MaxGreen = cmp.Or(t.MaxGreen, t.Green())
	}
	return plan
}

// wantSameRun checks that a signal read back from an export has a plan's settings, mean greens and delays.
func wantSameRun(t *testing.T, again, s *timing.Signal, plan *timing.Plan, std *timing.Standard) {
	t.Helper()
	if got, want := inForce(again, again.Present), inForce(s, plan); !SameTiming(got, want) {
		t.Errorf("controller %s:\n got %+v\nwant %+v", s.ID, got, want)
		return
	}
	got := timing.Evaluate(again, again.Present, std, nil)
	want := timing.Evaluate(s, plan, std, nil)
	if !reflect.DeepEqual(got.Mean.Greens, want.Mean.Greens) {
		t.Errorf("controller %s has mean greens of %v, want %v", s.ID, got.Mean.Greens, want.Mean.Greens)
	}
	for j := range want.Junctions {
		if math.Abs(float64(got.Junctions[j].Delay-want.Junctions[j].Delay)) > 1e-6 {
			t.Errorf("controller %s has a delay of %v, want %v", s.ID, got.Junctions[j].Delay, want.Junctions[j].Delay)
		}
	}
}

// exportAndImport sends one plan for signal 1 of a sample through a file.
func exportAndImport(t *testing.T, text string, change func(*timing.Plan)) *Exported {
	t.Helper()
	network := build(t, []byte(text)).Periods[0].Network
	plan := network.Signals[0].Present.Clone()
	change(plan)
	exported, err := Export("mill.csv", []byte(text), coordination.Plans{"1": plan})
	if err != nil {
		t.Fatal(err)
	}
	wantSameRun(t, build(t, exported.Data).Periods[0].Network.Signals[0], network.Signals[0], plan, network.Standard)
	return exported
}

func wantRecords(t *testing.T, e *Exported, records ...string) {
	t.Helper()
	for _, record := range records {
		if !strings.Contains(strings.ReplaceAll(string(e.Data), "\r", ""), "\n"+record+"\n") {
			t.Errorf("the export has no %q", record)
		}
	}
}

func TestExportFreesASignal(t *testing.T) {
	exported := exportAndImport(t, sample(t), func(plan *timing.Plan) {
		plan.Free = true
		plan.Phase("1").Passage = 15
		plan.Phase("4").MinGreen = 90
		plan.Phase("8").MaxGreen = 200
	})
	wantRecords(t, exported, "Control Type,1,1", "VehExt,1,1.5,3,,2.5,2,3,2.5", "MinGreen,1,5,10,,9,5,10,7", "MaxGreen,1,9,41,,24.5,13,37,20")
	if len(exported.Findings) != 1 || exported.Findings[0].Rule != rule.SynchroSetting {
		t.Errorf("the new mode gives %v", exported.Findings)
	}
}

func TestExportCoordinatesAFreeSignal(t *testing.T) {
	exported := exportAndImport(t, sample(t, "Control Type,1,3", "Control Type,1,2"), func(plan *timing.Plan) {
		plan.Free = false
		plan.Phase("8").MaxGreen = 0
	})
	// Phase 8 may now use all of its 30 s split, less 5.5 s of clearance.
	wantRecords(t, exported, "Control Type,1,3", "MaxGreen,1,9,41,,24.5,13,37,24.5")
}

// On maximum recall every phase runs its split, so its mean green is the split less the clearance.
func TestExportRenewsActGreen(t *testing.T) {
	const stale = "ActGreen,1,1,1,,1,1,1,1"
	text := sample(t, "Recall,1,0,3,,0,0,3,0", "Recall,1,3,3,,3,3,3,3\n"+stale)
	longer := exportAndImport(t, text, func(plan *timing.Plan) {
		plan.Cycle += 100
		plan.Phase("2").Split += 100
		plan.Phase("6").Split += 100
	})
	wantRecords(t, longer, "ActGreen,1,9,51,,24.5,13,47,24.5")
	wantRecords(t, exportAndImport(t, text, func(plan *timing.Plan) { plan.Offset += 50 }), stale)
}

func TestExportRefusesASettingWithoutARecord(t *testing.T) {
	text := sample(t, "VehExt,1,", "Remark,1,")
	plans := retimed(t)
	plans["1"].Phase("1").Passage = 15
	if _, err := Export("mill.csv", []byte(text), plans); err == nil || !strings.Contains(strings.ToLower(err.Error()), "vehext") {
		t.Errorf("got %v", err)
	}
}
