package web_test

import (
	"encoding/json"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"retime/internal/testenv"
)

// Grand Avenue's controllers count their offsets to the last green.
func TestTypedOffsetAndSavingAreThoseOfTheCommands(t *testing.T) {
	study := testenv.Corpus(t, "data/utdf/us60-grand-ave-am.csv")
	plan := filepath.Join(t.TempDir(), "plan.yaml")
	output(t, "design", study, "--only", "9,11,13", "-o", plan)
	address := serve(t, study, "--only", "9,11,13", "--plan", plan)
	r := ask(t, address, `{"view": {"junction": "9"}, "action": "change",
		"change": {"kind": "controller-offset", "junction": "9", "value": 29}}`)
	if !regexp.MustCompile(`Offset to last green <input[^>]* value="29"`).MatchString(r.Regions["signal"]) {
		t.Errorf("%q; the panel is %.400s", r.Message, r.Regions["signal"])
	}
	ask(t, address, `{"action": "save"}`)

	var saved struct {
		Intersections []struct {
			Offset float64 `json:"controller_offset"`
		}
	}
	must(t, json.Unmarshal(output(t, "evaluate", study, "--plan", plan, "--only", "9", "--json"), &saved))
	if got := saved.Intersections[0].Offset; got != 29 {
		t.Errorf("the saved plan has %v s", got)
	}
	want := regexp.MustCompile(`(saves|adds) [\d.]+ vehicle-hours.*`).Find(output(t, "compare", study, plan))
	if want == nil || !strings.Contains(r.Regions["saving"], string(want)) {
		t.Errorf("the page has %s, want %s", r.Regions["saving"], want)
	}
}
