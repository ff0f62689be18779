package web_test

import (
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"retime/internal/job"
	"retime/internal/view"
	"retime/internal/view/locale"
	"retime/internal/web"
)

func configOf(t *testing.T, path string) web.Config {
	t.Helper()
	s, err := job.Read(path, job.Choice{})
	must(t, err)
	j, err := job.Choose(s, path, job.Choice{})
	must(t, err)
	return web.Config{Notation: (&view.Console{Lang: locale.English()}).Notation(s.Units), Job: j}
}

func listen(t *testing.T, b *web.Bench) string {
	server := httptest.NewServer(b.Handler())
	t.Cleanup(server.Close)
	return server.URL + "/"
}

var offsetBox = regexp.MustCompile(`value="([\d.]+)" data-kind="controller-offset"`)

// offsetAtB is what the panel shows in the morning.
func offsetAtB(t *testing.T, b *web.Bench) (offset string, r reply) {
	t.Helper()
	r = ask(t, listen(t, b), `{"view": {"period": "am", "junction": "b"}}`)
	return offsetBox.FindStringSubmatch(r.Regions["signal"])[1], r
}

func TestWorkOutlivesOnlyTheEditsThatLeaveItSafe(t *testing.T) {
	for name, c := range map[string]struct{ old, new, why string }{
		"volumes":    {"EBT: 600", "EBT: 700", ""},
		"yellow":     {"{id: A, yellow: 3,", "{id: A, yellow: 4,", "a stated clearance"},
		"stages":     {"stages: [A, B]", "stages: [B, A]", "its phasing"},
		"a crossing": {"    stages:", "    crossings: [{id: x, leg: N, length: 9, phases: [A]}]\n    stages:", "its crossings"},
		"a conflict": {"phases: [B]}", "phases: [A, B]}", "b (am): "},
		"standard":   {"standard: basic", "standard: mutcd", "of yellow"},
	} {
		t.Run(name, func(t *testing.T) {
			first := web.New(configOf(t, pair()))
			address := listen(t, first)
			ask(t, address, `{"action": "change", "change": {"kind": "offset", "junction": "b", "value": 33}}`)
			ask(t, address, `{"view": {"junction": "b"}, "action": "lock"}`)

			edited := first.Reopen(configOf(t, variant(t, c.old, c.new)))
			offset, r := offsetAtB(t, edited)
			if kept := c.why == ""; (offset == "33") != kept || !strings.Contains(r.Regions["notices"], c.why) ||
				strings.Contains(r.Regions["notices"], "dropped") == kept {
				t.Errorf("the offset is %s, and the page says %q", offset, r.Regions["notices"])
			}
			if !edited.Unsaved() || !strings.Contains(r.Regions["signal"], `data-key="lock" checked`) {
				t.Error("the lock or the unsaved state was lost")
			}
			if offset, r = offsetAtB(t, edited.Reopen(configOf(t, pair()))); offset != "33" || r.Regions["notices"] != "" {
				t.Errorf("undoing the edit gives an offset of %s, and says %q", offset, r.Regions["notices"])
			}
		})
	}
}

func TestAPlanFileIsCarriedWhileItFits(t *testing.T) {
	plan := filepath.Join(t.TempDir(), "plan.yaml")
	output(t, "whatif", pair(), "--period", "am", "--offset", "b=33", "-o", plan)
	c := configOf(t, pair())
	var err error
	c.Job, err = job.Choose(c.Study, c.Path, job.Choice{Plan: plan})
	must(t, err)
	b := web.New(c).Reopen(configOf(t, variant(t, "EBT: 600", "EBT: 700")))
	if offset, r := offsetAtB(t, b); offset != "33" || b.Unsaved() || !strings.Contains(r.Regions["toolbar"], `value="pm"`) {
		t.Errorf("new volumes leave an offset of %s, unsaved %v, and the periods %s", offset, b.Unsaved(), r.Regions["toolbar"])
	}
	b = b.Reopen(configOf(t, variant(t, "all_red: 1", "all_red: 2")))
	if offset, _ := offsetAtB(t, b); offset != "20" || !b.Unsaved() {
		t.Errorf("a longer all-red leaves an offset of %s, unsaved %v", offset, b.Unsaved())
	}
	if r := ask(t, listen(t, b), `{"action": "reset"}`); !strings.Contains(r.Regions["notices"], "dropped") {
		t.Error("going back to the base brought the stale plan back")
	}
}

func TestAnUntimedStudyIsDesignedAndSavedAfterItsStudy(t *testing.T) {
	study := variant(t, "    timing:\n", "", "      am: {cycle", "# ", "      pm: {cycle", "# ")
	plan := filepath.Join(t.TempDir(), "plan.yaml")
	c := configOf(t, study)
	var err error
	c.Store, err = c.OpenPlanStore(plan)
	must(t, err)
	c.SaveStudy = func() (string, error) { return "Study saved.", nil }
	address := listen(t, web.New(c))
	for _, action := range []string{"", "bands", "reset", "lock", "undo", "download", "save"} {
		if r := ask(t, address, `{"action": "`+action+`"}`); !strings.Contains(r.Regions["notices"], "No timing in this period: a, b.") {
			t.Errorf("after %q the page offers no design: %q", action, r.Regions["notices"])
		}
	}
	ask(t, address, `{"action": "design"}`)
	if r := ask(t, address, `{"action": "save"}`); r.Message != "Study saved. Saved to plan.yaml." {
		t.Errorf("Save says %q", r.Message)
	}
	wanted := filepath.Join(t.TempDir(), "plan.yaml")
	output(t, "design", study, "-o", wanted)
	got, _ := os.ReadFile(plan)
	if want, _ := os.ReadFile(wanted); string(got) != string(want) {
		t.Errorf("the page saved\n%s\nand design wrote\n%s", got, want)
	}
}
