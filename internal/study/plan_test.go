package study

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"retime/coordination"
	"retime/timing"
)

func samplePlan(t testing.TB) (*Study, *PlanFile) {
	t.Helper()
	s := mustLoad(t, sampleText(t, "study.yaml"))
	f, err := ReadPlan(filepath.Join(sampleDir, "plan.yaml"), s)
	if err != nil {
		t.Fatal(err)
	}
	return s, f
}

// expectPlan compares plans as they print, so that an empty list is as good as none.
func expectPlan(t *testing.T, got, want *timing.Plan) {
	t.Helper()
	expectAll(t, *got, fmt.Sprint(*want))
}

func TestVersion1PlanOpensWholeAndIsWrittenAlike(t *testing.T) {
	s, f := samplePlan(t)
	expectPlan(t, f.Period("am")["10"], &timing.Plan{Cycle: 900, Offset: 70,
		Sequence: timing.Sequence{{{"2"}, {}}, {{"5", "6"}, {"8"}}}, Coordinated: []timing.PhaseID{"2", "6"},
		Phases: []timing.PhaseTime{
			{ID: "2", Split: 560, Yellow: 45, AllRed: 15},
			{ID: "5", Split: 150, Yellow: 36, AllRed: 20},
			{ID: "6", Split: 410, Yellow: 45, AllRed: 15},
			{ID: "8", Split: 340, Yellow: 35, AllRed: 20, Walk: 100, Flashing: 170, LPI: 30},
		}})
	expectPlan(t, f.Period("pm")["ramp-w"], &timing.Plan{Cycle: 800, Sequence: timing.Sequence{{{"ramps", "main"}}},
		Phases: []timing.PhaseTime{{ID: "main", Split: 540, Yellow: 45, AllRed: 10}, {ID: "ramps", Split: 260, Yellow: 40, AllRed: 20}}})
	expectAll(t, len(f.Period("pm")), "1")
	f.Periods[0], f.Periods[1] = f.Periods[1], f.Periods[0]
	written, err := MarshalPlan(s, f)
	if err != nil {
		t.Fatal(err)
	}
	expectAll(t, string(written), sampleText(t, "plan.yaml"))
}

func TestPlanFaultsNameTheirLine(t *testing.T) {
	s, _ := samplePlan(t)
	read := func(text string) error { _, err := ParsePlan("plan.yaml", []byte(text), s); return err }
	for _, c := range [][3]string{
		{"version: 1", "version: 3", "newer"},
		{"plans:", "intersections:", "this is a study, not a plan"},
		{"period: pm", "period: am", "duplicate period"},
		{"period: pm", "period: PM", `did you mean "pm"?`},
		{"period: pm", "period: night", "mode: flash"},
		{"id: ramp-w", "id: rampw", `did you mean "ramp-w"?`},
		{"id: ramp-w", "id: ramp-e", `plan of "ramp-w"`},
		{"id: ramp-w", "id: 10", "duplicate junction"},
		{"cycle: 90", "cycle: 0", "must be from 1"},
		{"offset: 7", "offset: -7", "must be from 0"},
		{"[main, ramps]", "[main, ramp]", `did you mean "ramps"?`},
		{"{id: 5, split", "{id: 2, split", "duplicate phase"},
		{"{id: 5, split", "{id: 3, split", "unknown phase"},
		{"yellow: 3.6", "yellow: 3.65", "must be in tenths"},
		{"yellow: 3.6", "yellow: 3,6", "has a comma"},
		{"yellow: 3.6, ", "", `missing key "yellow"`},
	} {
		expectFault(t, sampleText(t, "plan.yaml"), read, c[0], c[1], c[2])
	}
}

func TestUnsafePlanLoadsForTheValidator(t *testing.T) {
	s, _ := samplePlan(t)
	text := sampleText(t, "plan.yaml")
	judge := func(text string) []timing.Finding {
		f, err := ParsePlan("plan.yaml", []byte(text), s)
		if err != nil {
			t.Fatal(err)
		}
		return timing.Validate(s.Periods[0].Network.Signals[0], f.Period("am")["10"], s.Standard)
	}
	if findings := judge(text); timing.HasErrors(findings) {
		t.Fatalf("the sample is unsafe as it stands: %v", findings)
	}
	for _, change := range [][2]string{
		{"yellow: 3.6", "yellow: 0"}, {"split: 15", "split: 2"}, {"cycle: 90", "cycle: 95"},
		{"[[[2], []], [[5, 6], [8]]]", "[[[2]], [[5, 6]], [[8]]]"}, {"          - {id: 5, split: 15, yellow: 3.6, all_red: 2}\n", ""},
	} {
		if !timing.HasErrors(judge(edit(t, text, change[0], change[1]))) {
			t.Errorf("%q for %q: the validator finds no error", change[1], change[0])
		}
	}
}

func TestMergePlanKeepsWhatIsNotReplaced(t *testing.T) {
	s, sample := samplePlan(t)
	text := sampleText(t, "plan.yaml")
	moved := sample.Period("am")["10"]
	moved.Offset = 80
	f := &PlanFile{[]PeriodPlans{{"am", coordination.Plans{"10": moved}}}}
	alone, _ := MarshalPlan(s, f)
	file := filepath.Join(t.TempDir(), "plan.yaml")
	merge := func(old string, only ...string) string {
		if err := os.WriteFile(file, []byte(old), 0o600); err != nil {
			t.Fatal(err)
		}
		merged, err := MergePlan(file, s, f, only)
		if err != nil {
			return err.Error()
		}
		return string(merged)
	}
	pm := text[strings.Index(text, "  - period: pm"):]
	expectAll(t, merge(text), string(alone)+pm,
		merge(text, "10"), edit(t, text, "offset: 7", "offset: 8"),
		merge(text, "10", "ramp-w"), string(alone)+pm,
		merge("some notes: [\n"), string(alone),
		merge(strings.NewReplacer("id: 10", "id: x", "ramp-w", "y").Replace(text)), string(alone),
		strings.Contains(merge(edit(t, text, "cycle: 80", "cycle: eighty")), "cannot be kept"), "true")
}

func FuzzPlan(f *testing.F) {
	s, _ := samplePlan(f)
	f.Add(sampleText(f, "plan.yaml"))
	f.Fuzz(func(t *testing.T, text string) {
		file, err := ParsePlan("plan.yaml", []byte(text), s)
		if err != nil {
			return
		}
		for _, p := range file.Periods {
			for _, signal := range s.Period(p.ID).Network.Signals {
				if plan := p.Plans[signal.ID]; plan != nil {
					timing.Validate(signal, plan, s.Standard) // must not panic on what loads
				}
			}
		}
		written, err := MarshalPlan(s, file)
		if err == nil {
			_, err = ParsePlan("again.yaml", written, s)
		}
		if err != nil {
			t.Errorf("a plan that loads is not written so that it loads: %v\n%s", err, written)
		}
	})
}
