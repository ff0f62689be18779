package study

import (
	"strings"
	"testing"

	"retime/timing"
)

func firstExample(t *testing.T, page string) string {
	t.Helper()
	_, rest, _ := strings.Cut(sampleText(t, "../../docs/"+page), "```yaml\n")
	example, _, _ := strings.Cut(rest, "```")
	return example
}

func TestExamplesInTheDocsWork(t *testing.T) {
	expectAll(t, mustLoad(t, firstExample(t, "study.md")).periodIDs(), "[peak]")

	s := mustLoad(t, string(Starter()))
	f, err := ParsePlan("plan.md", []byte(firstExample(t, "plan.md")), s)
	if err != nil {
		t.Fatal(err)
	}
	expectAll(t, timing.Validate(s.Periods[0].Network.Signals[0], f.Period("peak")["market"], s.Standard), "[]")

	std, err := parseStandard("standards.md", []byte(firstExample(t, "standards.md")))
	if err != nil {
		t.Fatal(err)
	}
	expectAll(t, std.Pedestrians.WalkingSpeed, "0.9144", std.Cycle, "{30 150}")
}
