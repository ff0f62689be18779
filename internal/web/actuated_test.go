package web_test

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"retime/internal/testenv"
)

func TestAFreeSignalHasGreensButNoOffset(t *testing.T) {
	address := serve(t, filepath.Join(testenv.Root(), "testdata", "actuated.yaml"))
	at := func(action string) reply { return ask(t, address, `{"view": {"junction": "c"}, `+action+`}`) }
	page := func(r reply) string { return strings.Join(slices.Collect(maps.Values(r.Regions)), "") }

	// Both streets run to their maximums: 36 + 4 + 26 + 4.
	shown := page(at(`"action": ""`))
	for _, want := range []string{"Its mean cycle is 70 s", "Mean green", "Usual early green"} {
		if !strings.Contains(shown, want) {
			t.Errorf("the page does not say %q", want)
		}
	}
	if strings.Contains(shown, `data-key="offset"`) {
		t.Error("a free signal has a box for its offset")
	}
	if r := at(`"action": "change", "change": {"kind": "offset", "junction": "c", "value": 5}`); !r.Failed || !strings.Contains(r.Message, "runs free") {
		t.Errorf("a new offset gives %q", r.Message)
	}
	r := at(`"action": "change", "change": {"kind": "cycle", "value": 80}`)
	if r.Failed || !strings.Contains(r.Message, "(c) keep no cycle") || !strings.Contains(page(r), "Its mean cycle is 70 s") {
		t.Errorf("a new cycle gives %q, and must leave c as it is", r.Message)
	}
	for _, action := range []string{"bands", "offsets", "optimize"} {
		if r := at(`"action": "` + action + `"`); r.Failed || !strings.Contains(page(r), "It runs free") {
			t.Errorf("%s gives %q, and must leave c free", action, r.Message)
		}
	}
}
