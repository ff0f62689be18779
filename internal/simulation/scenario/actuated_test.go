package scenario

import (
	"bytes"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"retime/internal/rule"
	"retime/timing"
)

const (
	leadingLefts = "[[[1, 2], [3, 4]], [[5, 6], [7, 8]]]"
	leadAndLag   = "[[[2, 1], [3, 4]], [[5, 6], [7, 8]]]"
	laggingLefts = "[[[2, 1], [4, 3]], [[6, 5], [8, 7]]]"
)

// eightPhases has a cycle of 100 s, and more traffic than any phase can serve.
func eightPhases(rings string) crossroads {
	return crossroads{
		rings: rings, offset: 17, lanes: 1,
		greens:  map[int]int{1: 10, 2: 35, 3: 8, 4: 27, 5: 15, 6: 30, 7: 12, 8: 23},
		volumes: map[string]int{"EBT": 1100, "WBT": 1100, "NBT": 900, "SBT": 900, "EBL": 600, "WBL": 600, "NBL": 600, "SBL": 600},
	}
}

func (c crossroads) with(change func(*crossroads)) crossroads {
	c.volumes = maps.Clone(c.volumes)
	change(&c)
	return c
}

// quiet marks movements that have their lanes, and no traffic.
func (c crossroads) quiet(movements ...string) crossroads {
	return c.with(func(c *crossroads) {
		for _, name := range movements {
			c.volumes[name] = 1
		}
	})
}

// settledGreens runs ten minutes, and returns the greens that start in the last five.
func settledGreens(t *testing.T, c crossroads) map[int][]span {
	t.Helper()
	n := c.network(t)
	for _, a := range n.Signals[0].Junctions[0].Approaches {
		for i, m := range a.Movements {
			if m.Volume == 1 {
				a.Movements[i].Volume = 0
			}
		}
	}
	s := mustBuild(t, n, n.Present())
	if !bytes.Contains(s.Programs, []byte(`type="NEMA"`)) {
		t.Fatalf("not a NEMA program:\n%s", s.Programs)
	}
	greens := greensShown(t, n, simulate(t, s, recordStates, "--end", "600"))
	for phase := range greens {
		greens[phase] = slices.DeleteFunc(greens[phase], func(g span) bool { return g.start < 300 })
	}
	return greens
}

// The times are worked by hand from the offset of 17 s, which is when the earlier of phases 2 and 6 is planned to start.
func TestCoordinatedGreensInSUMO(t *testing.T) {
	floating := map[int]string{}
	for _, phase := range []int{1, 3, 4, 5, 7, 8} {
		floating[phase] = "force_off: floating"
	}
	tee := crossroads{
		rings: "[[[1, 2], []], [[6], [8]]]", offset: 17, lanes: 1, greens: map[int]int{1: 15, 2: 45, 6: 65, 8: 25},
		volumes: map[string]int{"EBT": 500, "EBR": 50, "WBT": 500, "WBL": 700, "NBL": 900, "NBR": 50},
	}
	twoStreets := crossroads{
		rings: "[[[2], [4]], [[6], [8]]]", offset: 17, greens: map[int]int{2: 60, 4: 30, 6: 60, 8: 30},
		volumes: map[string]int{"EBT": 500, "WBT": 500, "NBT": 1, "SBT": 1, "NBL": 900},
	}
	for name, c := range map[string]struct {
		crossroads
		want map[int]span
	}{
		"leading lefts": {eightPhases(leadingLefts),
			map[int]span{1: {2, 12}, 2: {17, 52}, 3: {57, 65}, 4: {70, 97}, 5: {2, 17}, 6: {22, 52}, 7: {57, 69}, 8: {74, 97}}},
		"lead and lag": {eightPhases(leadAndLag),
			map[int]span{2: {17, 52}, 1: {57, 67}, 3: {72, 80}, 4: {85, 12}, 5: {17, 32}, 6: {37, 67}, 7: {72, 84}, 8: {89, 12}}},
		"lagging lefts": {eightPhases(laggingLefts),
			map[int]span{2: {17, 52}, 1: {57, 67}, 4: {72, 99}, 3: {4, 12}, 6: {17, 47}, 5: {52, 67}, 8: {72, 95}, 7: {0, 12}}},
		"lagging lefts and an empty side street": {eightPhases(laggingLefts).quiet("NBT", "NBL", "SBT", "SBL"),
			map[int]span{2: {72, 52}, 1: {57, 67}, 6: {72, 47}, 5: {52, 67}}},
		"fixed force-offs": {eightPhases(leadingLefts).quiet("NBL", "SBL", "WBL", "EBL"),
			map[int]span{2: {2, 52}, 4: {57, 97}, 6: {2, 52}, 8: {57, 97}}},
		"floating force-offs": {eightPhases(leadingLefts).quiet("NBL", "SBL", "WBL", "EBL").with(func(c *crossroads) { c.settings = floating }),
			map[int]span{2: {89, 52}, 4: {57, 84}, 6: {89, 52}, 8: {57, 84}}},
		"recalls": {eightPhases(leadingLefts).quiet("NBT", "NBL", "SBT", "SBL", "WBL", "EBL").with(func(c *crossroads) { c.settings = map[int]string{3: "recall: max", 4: "recall: min", 8: "recall: min"} }),
			map[int]span{2: {80, 52}, 3: {57, 65}, 4: {70, 75}, 6: {80, 52}, 8: {57, 75}}},
		"a T junction":                 {tee, map[int]span{1: {17, 32}, 2: {37, 82}, 6: {17, 82}, 8: {87, 12}}},
		"a permitted left turn's call": {twoStreets, map[int]span{2: {17, 77}, 4: {82, 12}, 6: {17, 77}, 8: {82, 12}}},
	} {
		t.Run(name, func(t *testing.T) {
			greens := settledGreens(t, c.crossroads)
			for phase := range c.greens {
				want, runs := c.want[phase]
				if runs && len(greens[phase]) < 2 {
					t.Errorf("phase %d ran %d times", phase, len(greens[phase]))
				}
				for _, g := range greens[phase] {
					if got := (span{g.start % 100, g.end % 100}); got != want {
						t.Errorf("phase %d was green %v, want %v", phase, g, want)
					}
				}
			}
		})
	}
}

func TestFreeGreensInSUMO(t *testing.T) {
	free := func(rings string) crossroads { return eightPhases(rings).with(func(c *crossroads) { c.free = true }) }
	all := slices.Collect(maps.Keys(free(leadingLefts).volumes))
	for name, c := range map[string]struct {
		crossroads
		want map[int]int
	}{
		"maximum greens":        {free(leadingLefts), free(leadingLefts).greens},
		"maximum, lagging left": {free(leadAndLag), free(leadAndLag).greens},
		"recalls": {free(leadingLefts).quiet(all...).with(func(c *crossroads) { c.settings = map[int]string{4: "recall: max", 8: "recall: min"} }),
			map[int]int{2: 5, 6: 5, 4: 27, 8: 27}},
		"a pedestrian recall": {free(leadingLefts).quiet(all...).with(func(c *crossroads) { c.settings = map[int]string{4: "recall: pedestrian, walk: 7, flashing: 11"} }),
			map[int]int{2: 5, 6: 5, 4: 18, 8: 18}},
	} {
		t.Run(name, func(t *testing.T) {
			greens := settledGreens(t, c.crossroads)
			for phase := range c.greens {
				if c.want[phase] > 0 && len(greens[phase]) < 2 {
					t.Errorf("phase %d ran %d times", phase, len(greens[phase]))
				}
				for _, g := range greens[phase] {
					if g.end-g.start != c.want[phase] {
						t.Errorf("phase %d was green %v, want %d s", phase, g, c.want[phase])
					}
				}
			}
		})
	}
}

func TestWhatSUMOCannotRunIsNamed(t *testing.T) {
	setting := func(phase int, keys string) crossroads {
		return eightPhases(leadingLefts).with(func(c *crossroads) { c.settings = map[int]string{phase: keys} })
	}
	for want, c := range map[string]crossroads{
		"":                      eightPhases(leadingLefts),
		"runs in every cycle":   eightPhases(leadAndLag),
		"one kind of force-off": setting(4, "force_off: floating"),
		"leading pedestrian":    setting(4, "lpi: 3, walk: 7, flashing: 10"),
		"nobody calls the walk": setting(4, "push_button: true, walk: 7, flashing: 10, pedestrian_calls: 20"),
		"dual entry":            setting(4, "dual_entry: false"),
		"the `actuated` type":   setting(0, "").with(func(c *crossroads) { c.rings = "[[[1], [2], [3, 4]], [[5], [6], [7, 8]]]" }),
	} {
		n := c.network(t)
		findings := mustBuild(t, n, n.Present()).Findings
		named := slices.ContainsFunc(findings, func(f timing.Finding) bool {
			return f.Rule == rule.SUMOController && strings.Contains(f.Message.String(), want)
		})
		if named != (want != "") {
			t.Errorf("%q: got %v", want, findings)
		}
	}
}

func TestAPretimedSignalStaysStatic(t *testing.T) {
	n := eightPhases(leadingLefts).network(t)
	n.Signals[0].Control = timing.Pretimed
	if s := mustBuild(t, n, n.Present()); !bytes.Contains(s.Programs, []byte(`type="static"`)) || bytes.Contains(s.Programs, []byte("Detector")) {
		t.Errorf("%s", s.Programs)
	}
}

func TestAnActuatedScenarioIsReadBack(t *testing.T) {
	for _, c := range []crossroads{eightPhases(leadingLefts), eightPhases(laggingLefts), eightPhases(leadAndLag).with(func(c *crossroads) { c.free = true })} {
		c.filters = c.rings == leadingLefts
		n := c.network(t)
		read := load(t, filepath.Join(simulate(t, mustBuild(t, n, n.Present()), "", "--end", "1"), "a.sumocfg"))
		got, want := read.Signals[0].Present, n.Signals[0].Present
		if findings := timing.ValidateSafety(read.Signals[0], got, read.Standard); timing.HasErrors(findings) || got.Free != want.Free {
			t.Errorf("%s: %+v, %v", c.rings, got, findings)
		}
		for i, phase := range got.Phases {
			k := slices.IndexFunc(want.Phases, func(p timing.PhaseTime) bool { return p.ID == phase.ID })
			if phase.Green() != want.Phases[k].Green() || !c.free && got.Starts()[i] != want.Starts()[k] {
				t.Errorf("%s: phase %s starts at %s s for %s s", c.rings, phase.ID, got.Starts()[i], phase.Green())
			}
		}
	}
}
