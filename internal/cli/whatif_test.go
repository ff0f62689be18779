package cli

import (
	"path/filepath"
	"strings"
	"testing"

	"retime/internal/format/input"
	"retime/internal/job/whatif"
	"retime/internal/testenv"
	"retime/internal/view"
	"retime/timing"
)

func TestParseChange(t *testing.T) {
	isJunction := func(id string) bool { return id == "NE" }
	for text, want := range map[string]whatif.Change{
		"a=12,5":      {Kind: whatif.Offset, Junction: "a", Value: 12.5},
		"-1:2=-5":     {Kind: whatif.Offset, Junction: "-1:2", Value: -5, Relative: true},
		"x:y:2=+5:4":  {Kind: whatif.Split, Junction: "x:y", Phase: "2", From: "4", Value: 5, Relative: true},
		"a:1":         {Kind: whatif.Swap, Junction: "a", Phase: "1"},
		"-25%":        {Kind: whatif.Demand, Value: 0.75},
		"eb=150%":     {Kind: whatif.Demand, Approach: timing.East, Value: 1.5},
		"NE=1.5":      {Kind: whatif.Demand, Junction: "NE", Value: 1.5},
		"first:WB=40": {Kind: whatif.Speed, Junction: "first", Approach: timing.West, Value: 40},
	} {
		if got, err := parseChange(want.Kind, text, isJunction); err != nil || got != want {
			t.Errorf("%s: got %+v, %v; want %+v", text, got, err, want)
		}
	}
	for text, kind := range map[string]whatif.Kind{"12": whatif.Offset, "a=12": whatif.Split, "+10": whatif.Demand, "+5": whatif.Cycle, "a=90": whatif.Cycle, "fast": whatif.Speed} {
		if got, err := parseChange(kind, text, isJunction); err == nil {
			t.Errorf("--%s %s gives %+v", kind, text, got)
		}
	}
}

func FuzzChange(f *testing.F) {
	s, err := input.Load(filepath.Join(testenv.Root(), "testdata", "pair.yaml"), input.Options{})
	if err != nil {
		f.Fatal(err)
	}
	base := whatif.Scenario{Network: s.Periods[0].Network, Plans: s.Periods[0].Network.Present()}
	for _, seed := range []string{"offset b=+5", "split a:A=20:B", "swap a:A", "cycle 90", "speed b:EB=40", "demand +10%", "saturation-flow a=0.9"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, flag string) {
		kind, text, _ := strings.Cut(flag, " ")
		change, err := parseChange(whatif.Kind(kind), text, func(string) bool { return false })
		if err != nil {
			return
		}
		if changed, err := base.Apply(change); err == nil {
			if delay := changed.Measure().Delay; !view.Rounded(delay, 1).Known || delay <= 0 {
				t.Errorf("%s gives a delay of %v", flag, delay)
			}
		}
	})
}
