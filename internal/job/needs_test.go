package job_test

import (
	"slices"
	"testing"

	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/rule"
	"retime/internal/testenv"
	"retime/timing"
)

// The validator has its own formulas. It must pass a split of exactly what is said to be needed,
// and fault one that is a tenth shorter.
func TestNeedsAreWhereTheValidatorBeginsToObject(t *testing.T) {
	checked := map[string]int{}
	for _, path := range []string{testenv.Corpus(t, "data/utdf/us60-grand-ave-am.csv"), testenv.Corpus(t, "data/utdf/tempe-city.csv")} {
		s, err := job.Read(path, job.Choice{})
		if err != nil {
			t.Fatal(err)
		}
		j, err := job.Choose(s, path, job.Choice{})
		if err != nil {
			t.Fatal(err)
		}
		p := j.Periods[0]
		whole := whatif.Scenario{Network: p.Network, Plans: p.Plans}
		for _, signal := range p.Network.Signals {
			if plan := whole.Plans[signal.ID]; plan != nil && !plan.Free {
				checkNeeds(t, whole, signal, checked)
			}
		}
	}
	if checked[rule.ShortSplit] < 30 || checked[rule.CrossingTime] < 10 {
		t.Errorf("only %v were checked", checked)
	}
}

func checkNeeds(t *testing.T, whole whatif.Scenario, s *timing.Signal, checked map[string]int) {
	std := whole.Network.Standard
	for id, need := range job.Needs(s, whole.Plans[s.ID], std, timing.Performance{}, nil) {
		check := func(least timing.Tenths, rules ...string) {
			for _, split := range []timing.Tenths{least, least - 1} {
				changed, err := whole.Apply(whatif.Change{Kind: whatif.Split, Junction: s.ID, Phase: id, Value: float64(split.Seconds())})
				if err != nil {
					return
				}
				plan := changed.Plans[s.ID]
				findings := job.Needs(s, plan, std, timing.Evaluate(s, plan, std, nil), timing.ValidateSafety(s, plan, std))[id].Findings
				faulted := slices.ContainsFunc(findings, func(f timing.Finding) bool {
					return slices.Contains(rules, f.Rule) && (f.Rule != rule.SafetyGreen || f.Severity == timing.Error)
				})
				if faulted != (split < least) {
					t.Errorf("%s phase %s is said to need %s s for %s, and at %s s the validator finds %v", s.ID, id, least, rules[0], split, findings)
				}
			}
			checked[rules[0]]++
		}
		check(need.Minimum, rule.ShortSplit, rule.SafetyGreen)
		if need.Pedestrians > 0 {
			check(need.Pedestrians, rule.CrossingTime)
		}
	}
}
