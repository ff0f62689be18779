package scenario

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"retime/coordination"
	"retime/internal/simulation/drivers"
)

// crossroads is a synthetic junction with NEMA's usual phases: 2 eastbound, 6 westbound, 4 southbound
// and 8 northbound, whose left turns have 5, 1, 7 and 3. A left turn without its phase is permitted.
type crossroads struct {
	rings    string
	greens   map[int]int // planned, by phase; each is followed by 3 s of yellow and 2 s of red
	volumes  map[string]int
	free     bool
	offset   int
	lanes    int            // through, on the main street; 2 if not given
	passage  float64        // 2 s if not given
	settings map[int]string // more keys for a phase
	filters  bool           // a left turn with a phase is also permitted
	onRed    bool
}

const change = 5 // s

// The saturation flows of a lane are those of SUMO's driver, as docs/sumo.md gives them.
const throughFlow, leftFlow = 1860, 1650

func (c crossroads) approach(bound string, through, left, lanes int) string {
	var groups []string
	opposed := c.volumes[map[string]string{"EB": "WBT", "WB": "EBT", "NB": "SBT", "SB": "NBT"}[bound]] > 0
	if c.volumes[bound+"L"] > 0 {
		service := fmt.Sprintf("phases: [%d]", left)
		switch {
		case c.greens[left] == 0 && opposed:
			service = fmt.Sprintf("permitted: [%d]", through)
		case c.greens[left] == 0:
			service = fmt.Sprintf("phases: [%d]", through)
		case c.filters:
			service += fmt.Sprintf(", permitted: [%d]", through)
		}
		const mostInBay = 300 // more would block the through lane
		if c.volumes[bound+"L"] <= mostInBay {
			service += ", storage: 80"
		}
		groups = append(groups, fmt.Sprintf("{turns: L, count: 1, saturation_flow: %d, %s}", leftFlow, service))
	}
	turns, more := "", ""
	for _, turn := range []string{"T", "R"} {
		if c.volumes[bound+turn] > 0 {
			turns += turn
		}
	}
	if c.onRed && strings.HasSuffix(turns, "R") {
		more = ", on_red: R"
	}
	if turns == "" {
		return ""
	}
	groups = append(groups, fmt.Sprintf("{turns: %s, count: %d, saturation_flow: %d, phases: [%d]%s}", turns, lanes, lanes*throughFlow, through, more))
	return fmt.Sprintf("      - {id: %s, speed: 50, lanes: [%s]}\n", bound, strings.Join(groups, ", "))
}

func (c crossroads) cycle() int {
	var rings [2]int
	for phase, green := range c.greens {
		rings[(phase-1)/4] += green + change
	}
	return max(rings[0], rings[1])
}

func (c crossroads) network(t testing.TB) *coordination.Network {
	t.Helper()
	control := "actuated_coordinated"
	if c.free {
		control = "actuated"
	}
	var phases, splits, volumes []string
	for _, phase := range slices.Sorted(maps.Keys(c.greens)) {
		more := c.settings[phase]
		if more == "" && phase%4 == 2 {
			more = "recall: min"
		}
		phases = append(phases, fmt.Sprintf("{id: %d, min_green: 5, yellow: 3, all_red: 2, start_loss: 1.7, end_loss: 4, passage: %g, %s}", phase, cmp.Or(c.passage, 2), more))
		splits = append(splits, fmt.Sprintf("%d: %d", phase, c.greens[phase]+change))
	}
	for _, name := range slices.Sorted(maps.Keys(c.volumes)) {
		volumes = append(volumes, fmt.Sprintf("%s: %d", name, c.volumes[name]))
	}
	lanes := cmp.Or(c.lanes, 2)
	text := fmt.Sprintf(`version: 1
standard: basic
units: metric
intersections:
  - id: X
    control: %s
    peak_hour_factor: 1
    heavy_percent: 0
    critical_gap: 10
    sneakers: 1
    critical_gap_on_red: 10
    follow_up_on_red: 6.4
    approaches:
%s    phases: [%s]
    rings: %s
    coordinated: [2, 6]
    volumes: {peak: {%s}}
    timing: {peak: {cycle: %d, offset: %d, splits: {%s}}}
`, control, c.approach("EB", 2, 5, lanes)+c.approach("WB", 6, 1, lanes)+c.approach("SB", 4, 7, 1)+c.approach("NB", 8, 3, 1),
		strings.Join(phases, ", "), c.rings, strings.Join(volumes, ", "), c.cycle(), c.offset, strings.Join(splits, ", "))
	return loadText(t, text)
}

// span is a green that SUMO showed, in seconds.
type span struct{ start, end int }

const recordStates = `<timedEvent type="SaveTLSStates" source="X" dest="states.xml"/>`

// greensShown reads the record of a run as each phase's whole greens, by the light of the turn that it protects.
func greensShown(t testing.TB, n *coordination.Network, dir string) map[int][]span {
	t.Helper()
	states := output[struct {
		All []struct {
			State string `xml:"state,attr"`
		} `xml:"tlsState"`
	}](t, dir, "states.xml").All
	c := newTown(n, n.Present(), drivers.Guess(n)).controllers[0]
	c.program(n.Standard)
	greens := map[int][]span{}
	for _, phase := range c.signal.Phases {
		var own *link
		for _, l := range c.sites[0].links {
			if slices.Contains(l.served().Protected, phase.ID) && (own == nil || l.rank() < own.rank()) {
				own = l
			}
		}
		start := 0
		for at := 1; at < len(states); at++ {
			was, is := states[at-1].State[own.signal] == major, states[at].State[own.signal] == major
			if is && !was {
				start = at
			}
			if was && !is && start > 0 {
				greens[phase.Number] = append(greens[phase.Number], span{start, at})
			}
		}
	}
	for at, each := range states {
		for _, l := range c.sites[0].links {
			for k, foe := range c.sites[0].links {
				if l.foes[k] && each.State[l.signal] == major && each.State[foe.signal] == major {
					t.Fatalf("at %d s, %s gives right of way to both %s and %s", at, each.State, l.id, foe.id)
				}
			}
		}
	}
	return greens
}
