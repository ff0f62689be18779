package job

import (
	"testing"

	"retime/internal/rule"
	"retime/internal/testenv"
	"retime/timing"
)

func TestRecomputingMendsGrandAvenueAndShortensNothing(t *testing.T) {
	path := testenv.Corpus(t, "data/utdf/us60-grand-ave-am.csv")
	s, err := Read(path, Choice{})
	if err != nil {
		t.Fatal(err)
	}
	j, err := Choose(s, path, Choice{})
	if err != nil {
		t.Fatal(err)
	}
	p := j.Periods[0]
	count := func(name string, findings []timing.Finding) (n int) {
		for _, f := range findings {
			if f.Rule == name {
				n++
			}
		}
		return n
	}
	r := p.Design(DesignOptions{RecomputeClearances: true})
	if len(r.Plans) != len(p.Design(DesignOptions{}).Plans) {
		t.Errorf("only %d signals have a plan", len(r.Plans))
	}
	for _, name := range []string{rule.LowYellow, rule.LowAllRed, rule.YellowShortened, rule.AllRedShortened} {
		if n := count(name, r.Findings); n > 0 {
			t.Errorf("the plan has %d of %s", n, name)
		}
	}
	// Counted last, to show that the study is as it was.
	if n := count(rule.LowYellow, p.Validate().Findings); n != 46 {
		t.Errorf("the study has %d short yellows, want 46", n)
	}
}
