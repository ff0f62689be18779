package scenario

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"retime/coordination"
	"retime/timing"
)

func loadText(t testing.TB, text string) *coordination.Network {
	t.Helper()
	path := filepath.Join(t.TempDir(), "study.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return load(t, path)
}

// threeBays is a synthetic junction whose eastbound approach has bays of 90, 40 and 8 m.
func threeBays(t testing.TB, control string) *coordination.Network {
	return loadText(t, fmt.Sprintf(`version: 1
standard: basic
units: metric
intersections:
  - id: X
    control: %s
    heavy_percent: 0
    approaches:
      - id: EB
        speed: 50
        lanes:
          - {turns: U, count: 1, storage: 40, phases: [2]}
          - {turns: L, count: 1, storage: 90, phases: [2]}
          - {turns: T, count: 1, phases: [2]}
          - {turns: R, count: 1, storage: 8, phases: [2]}
      - {id: NB, speed: 50, lanes: [{turns: T, count: 1, phases: [4]}]}
    phases: [{id: 2, yellow: 3, all_red: 2}, {id: 4, yellow: 3, all_red: 2}]
    rings: [[[2], [4]]]
    volumes: {peak: {EBU: 40, EBL: 150, EBT: 300, EBR: 100, NBT: 200}}
    timing: {peak: {cycle: 60, splits: {2: 35, 4: 25}}}
`, control))
}

type networkXML struct {
	Edges []struct {
		ID    string `xml:"id,attr"`
		Lanes []struct {
			Length float64 `xml:"length,attr"`
		} `xml:"lane"`
	} `xml:"edge"`
}

// laneMetres adds up the lengths of all lanes of a road.
func laneMetres(t *testing.T, s *Scenario, road string) (byEdge []string, sum float64) {
	for _, e := range decode[networkXML](t, s.Network).Edges {
		if strings.HasPrefix(e.ID, road) {
			byEdge = append(byEdge, fmt.Sprintf("%d x %g", len(e.Lanes), e.Lanes[0].Length))
			sum += float64(len(e.Lanes)) * e.Lanes[0].Length
		}
	}
	return byEdge, sum
}

func TestEachBayHasItsLength(t *testing.T) {
	n := threeBays(t, "pretimed")
	s := mustBuild(t, n, n.Present())
	got, _ := laneMetres(t, s, "X.EB")
	if want := []string{"1 x 210", "2 x 50", "3 x 32", "4 x 8"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	dir := simulate(t, s, "", "--lanechange-output", "changes.xml")
	changes := output[struct {
		All []struct {
			Reason string `xml:"reason,attr"`
		} `xml:"change"`
	}](t, dir, "changes.xml").All
	needed := 0
	for _, change := range changes {
		if strings.HasPrefix(change.Reason, "strategic") {
			needed++
		}
	}
	if needed > s.Vehicles/50 {
		t.Errorf("%d of %d vehicles had to change lanes", needed, s.Vehicles)
	}

	read := load(t, filepath.Join(dir, "a.sumocfg")).Signals[0].Junctions[0].Approach(timing.East)
	for i, want := range []timing.Metres{40, 90, 0, 8} {
		if got := read.Lanes[i].Storage; got != want {
			t.Errorf("lane %d is read back with %v m, want %v", i, got, want)
		}
	}
	for turn, want := range map[timing.Turn]timing.Flow{timing.Left: 150, timing.Through: 300, timing.Right: 100} {
		if got := read.Movement(turn).Volume; math.Abs(float64(got/want)-1) > 0.1 {
			t.Errorf("%v is read back with %v veh/h, want %v", turn, got, want)
		}
	}
}

func TestADetectorReachesBackPastAShortBay(t *testing.T) {
	n := threeBays(t, "actuated")
	s := mustBuild(t, n, n.Present())
	// The usual 15.24 m are 8 on the last edge, and 7.24 of the 32 before it.
	for _, want := range []string{`lanes="X.EB.entry3_0 X.EB_1" pos="24.76" endPos="8.00"`, `lane="X.EB_0" pos="0.00" endPos="8.00"`} {
		if !strings.Contains(string(s.Programs), want) {
			t.Errorf("no %s in\n%s", want, s.Programs)
		}
	}
	greens := greensShown(t, n, simulate(t, s, recordStates, "--end", "900"))
	length := func(a, b span) int { return (a.end - a.start) - (b.end - b.start) }
	if len(greens[2]) < 10 || length(slices.MaxFunc(greens[2], length), slices.MinFunc(greens[2], length)) < 5 {
		t.Errorf("phase 2 does not follow its traffic: %v", greens[2])
	}
}

func TestABayTooLongForItsLinkIsCutAndNamed(t *testing.T) {
	n := millRoad(t)
	a := n.Signals[0].Junctions[0].Approach(timing.West)
	for i := range a.Lanes {
		a.Lanes[i].Storage = 0
	}
	_, full := laneMetres(t, mustBuild(t, n, n.Present()), "1.WB")
	a.Lanes[0].Storage = 2 * a.Length
	s := mustBuild(t, n, n.Present())
	if _, got := laneMetres(t, s, "1.WB"); math.Abs(full-got-leastStretch) > 0.1 {
		t.Errorf("%v m of lanes, and %v m with no bay", got, full)
	}
	if !strings.Contains(fmt.Sprint(s.Assumptions), "longer than their link") {
		t.Errorf("assumptions: %v", s.Assumptions)
	}
}

func TestPlacesCoverEveryEdge(t *testing.T) {
	for _, n := range []*coordination.Network{millRoad(t), threeBays(t, "actuated")} {
		s := mustBuild(t, n, n.Present())
		for _, e := range decode[networkXML](t, s.Network).Edges {
			if s.Places[e.ID].Junction == "" {
				t.Errorf("%s has no place", e.ID)
			}
		}
	}
}
