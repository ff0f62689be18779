package fleet

import (
	"path/filepath"
	"slices"
	"testing"

	"retime/controller"
	"retime/internal/job"
	"retime/internal/rule"
	"retime/internal/study"
	"retime/internal/testenv"
	"retime/timing"
)

// withAFreeSignal has the coordinated signals a and b, and the free one c.
func withAFreeSignal(t *testing.T) *job.Job {
	t.Helper()
	path := filepath.Join(testenv.Root(), "testdata", "actuated.yaml")
	s, err := job.Read(path, job.Choice{})
	if err != nil {
		t.Fatal(err)
	}
	j, err := job.Choose(s, path, job.Choice{})
	if err != nil {
		t.Fatal(err)
	}
	return j
}

func signalsOf(targets []*controller.Target) (ids []string) {
	for _, t := range targets {
		ids = append(ids, t.Signal)
	}
	return ids
}

func TestAFreePlanIsNeitherAPatternNorScheduled(t *testing.T) {
	j := withAFreeSignal(t)
	if got := signalsOf(plannedTargets(j)); !slices.Equal(got, []string{"a", "b"}) {
		t.Errorf("%v would be pushed", got)
	}
	if got := signalsOf(freeTargets(j)); !slices.Equal(got, []string{"c"}) {
		t.Errorf("%v would be simulated without patterns", got)
	}
	j.Study.Periods[0].Schedule = []study.Start{{}}
	p := j.Periods[0]
	for _, target := range Targets(j.Study, p.Chosen.Signals, Plans{p.ID: p.Plans}) {
		free := target.Signal == "c"
		if (target.Periods[0].Plan == nil) != free || (target.Schedule == nil) != free {
			t.Errorf("%s gets the plan %v and the schedule %v", target.Signal, target.Periods[0].Plan, target.Schedule)
		}
	}
}

func TestACallSaysWhatItDoesWithAFreeSignal(t *testing.T) {
	for _, c := range []struct {
		plan            string
		pattern, called int
		rules           []string
	}{
		{"plan.yaml", 1, 2, []string{rule.NotPushed}},
		{"", 1, 3, []string{rule.ModeChange}},
		{"plan.yaml", Release, 3, nil},
		{"", controller.Flash, 3, nil},
	} {
		j := withAFreeSignal(t)
		j.Choice.Plan = c.plan
		targets, findings := Call{j, c.pattern}.targets()
		atC := func(f timing.Finding, name string) bool { return f.Rule == name && f.Junction == "c" }
		if len(targets) != c.called || !slices.EqualFunc(findings, c.rules, atC) {
			t.Errorf("%+v: calls %v, with %v", c, signalsOf(targets), findings)
		}
	}
}
