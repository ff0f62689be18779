package job

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"retime/coordination"
	"retime/internal/rule"
	"retime/internal/testenv"
	"retime/timing"
)

// millRoad opens the sample of two signals, with pairs of old and new text replaced.
func millRoad(t *testing.T, only []string, edits ...string) *Job {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(testenv.Root(), "testdata", "utdf", "mill-road.csv"))
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "mill.csv")
	if err := os.WriteFile(path, []byte(strings.NewReplacer(edits...).Replace(string(data))), 0o600); err != nil {
		t.Fatal(err)
	}
	s, err := Read(path, Choice{})
	if err != nil {
		t.Fatal(err)
	}
	j, err := Choose(s, path, Choice{Only: only})
	if err != nil {
		t.Fatal(err)
	}
	return j
}

func TestMasterGoesToZeroWithItsGroup(t *testing.T) {
	plain := millRoad(t, nil).Periods[0].Design(DesignOptions{}).Plans
	apart := func(plans coordination.Plans) timing.Tenths {
		return (plans["2"].Offset - plans["1"].Offset).Mod(plans["1"].Cycle)
	}
	for _, reference := range timing.OffsetReferences() {
		p := millRoad(t, nil, "Master,2,0", "Master,2,1").Periods[0]
		master := p.Controllers["2"]
		master.OffsetReference = reference
		p.Controllers["2"] = master
		plans := p.Design(DesignOptions{}).Plans
		const half = timing.Second / 2
		if off := (plans["2"].OffsetAt(reference) + half).Mod(plans["2"].Cycle); off >= timing.Second {
			t.Errorf("%s: the master is at %s s", reference, off-half)
		}
		if apart(plans) != apart(plain) || !plans["1"].InWholeSeconds() || !plans["2"].InWholeSeconds() {
			t.Errorf("%s: offsets of %s and %s s", reference, plans["1"].Offset, plans["2"].Offset)
		}
	}
}

func TestMasterStaysWhereItsGroupIsHeld(t *testing.T) {
	moved := func(p Period) coordination.Plans {
		plans := overlay(p.Plans, coordination.Plans{"2": p.Plans["2"].Clone()})
		plans["2"].SetOffsetAt(p.Controllers["2"].OffsetReference, 17*timing.Second)
		return plans
	}
	unchosen := millRoad(t, []string{"2"}, "Master,2,0", "Master,2,1").Periods[0]
	whole := millRoad(t, nil, "Master,2,0", "Master,2,1").Periods[0]
	locked := whole
	locked.Chosen = WithLocks(whole.Chosen, func(s *timing.Signal) bool { return s.ID == "1" })
	for name, c := range map[string]struct {
		period      Period
		plans       coordination.Plans
		assumptions int
	}{
		"unchosen": {unchosen, moved(unchosen), 1},
		"locked":   {locked, moved(locked), 1},
		"left out": {whole, coordination.Plans{"2": moved(whole)["2"]}, 1},
		"as today": {whole, whole.Plans, 0},
	} {
		got, assumed := c.period.zeroMasters(c.plans)
		if got["2"].Offset != c.plans["2"].Offset || len(assumed) != c.assumptions {
			t.Errorf("%s: offset %s s, with %v", name, got["2"].Offset, assumed)
		}
	}
}

// 48th Street, Priest, Hardy, Mill, Rural, McClintock and the Price Freeway cross Southern Avenue at these signals.
func TestSharedSignalsAreNamedOrHeld(t *testing.T) {
	shared := []string{"118", "120", "121", "124", "127", "130", "135"}
	j := corpusJob(t, "tempe-city.csv", "southern-ave")
	findings := j.Periods[0].Design(DesignOptions{}).Findings
	named := slices.IndexFunc(findings, func(f timing.Finding) bool { return f.Rule == rule.SharedSignal })
	if err := j.Hold(Holds{Shared: true}); err != nil || named < 0 {
		t.Fatal(named, err)
	}
	p := j.Periods[0]
	held := p.Design(DesignOptions{})
	for _, s := range p.Chosen.Signals {
		want := slices.Contains(shared, s.ID)
		if strings.Contains(findings[named].Message.String(), s.ID+" (") != want {
			t.Errorf("%s: %s", s.ID, findings[named].Message)
		}
		if s.Locked != want || want && !sameTiming(held.Plans[s.ID], s.Present) {
			t.Errorf("%s: locked is %v, with %v", s.ID, s.Locked, held.Plans[s.ID])
		}
	}
	if junctionsWith(held.Findings, rule.SharedSignal) != nil {
		t.Error("held signals are warned of")
	}
}
