package scenario

import (
	"bytes"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"retime/coordination"
	"retime/internal/simulation/drivers"
	"retime/timing"
)

// rightTurnLane is a synthetic junction with 40 s of green in 90 s for one lane that turns right.
func rightTurnLane(t *testing.T, control, phase string, vehicles, pedestrians int) *coordination.Network {
	return loadText(t, fmt.Sprintf(`version: 1
standard: basic
units: metric
intersections:
  - id: X
    control: %s
    heavy_percent: 0
    peak_hour_factor: 1
    approaches:
      - {id: EB, speed: 50, lanes: [{turns: R, count: 1, phases: [2]}]}
      - {id: SB, speed: 50, lanes: [{turns: T, count: 1, phases: [4]}]}
    phases: [{id: 2, yellow: 3, all_red: 2, %s}, {id: 4, yellow: 3, all_red: 2, recall: max}]
    rings: [[[2], [4]]]
    pedestrians: {EBR: %d}
    volumes: {peak: {EBR: %d, SBT: 100}}
    timing: {peak: {cycle: 90, splits: {2: 45, 4: 45}}}
`, control, phase, pedestrians, vehicles))
}

// walk runs a scenario until a time, and fails on any mishap. It returns the folder and the mean delay of a person.
func walk(t *testing.T, s *Scenario, extra, end string) (dir string, delay float64) {
	t.Helper()
	dir = simulate(t, s, extra, "--end", end, "--collision.check-junctions", "--collision.action", "warn",
		"--collision-output", "collisions.xml", "--duration-log.statistics")
	type counts struct {
		Total  int     `xml:"total,attr"`
		Jammed int     `xml:"jammed,attr"`
		Loss   float64 `xml:"timeLoss,attr"`
	}
	got := output[struct {
		Teleports counts `xml:"teleports"`
		Persons   counts `xml:"persons"`
		Walks     counts `xml:"pedestrianStatistics"`
	}](t, dir, "statistics.xml")
	collisions := output[struct {
		All []struct {
			Victim string `xml:"victim,attr"`
		} `xml:"collision"`
	}](t, dir, "collisions.xml").All
	if got.Teleports.Total+got.Persons.Jammed+len(collisions) > 0 {
		t.Errorf("%+v, and collisions with %v", got, collisions)
	}
	return dir, got.Walks.Loss
}

// The factors are 1 − OCC·g_ped/g of HCM chapter 31, worked by hand. With v = flow·90/g_ped,
// OCC is v/2000 up to 1000 an hour, and 0.4 + v/10000 above.
func TestPedestriansTakeCapacityAsTheHCMSays(t *testing.T) {
	const signalled = "walk: 7, flashing: 18"
	capacity := func(control, phase string, pedestrians int) float64 {
		n := rightTurnLane(t, control, phase, 1000, pedestrians)
		dir, _ := walk(t, mustBuild(t, n, n.Present()), `<edgeData id="all" file="edges.xml" begin="300" edges="X.EB"/>`, "3900")
		return output[struct {
			Edge struct {
				Left float64 `xml:"left,attr"`
			} `xml:"interval>edge"`
		}](t, dir, "edges.xml").Edge.Left
	}
	unhindered := capacity("pretimed", "", 0)
	for _, c := range []struct {
		control, phase string
		pedestrians    int
		want           float64
	}{
		{"pretimed", signalled, 100, 0.89},
		{"pretimed", signalled, 400, 0.66},
		{"pretimed", signalled, 800, 0.57},
		{"pretimed", "", 200, 0.78},
		{"actuated", "recall: max", 400, 0.55},
	} {
		got := capacity(c.control, c.phase, c.pedestrians) / unhindered
		t.Logf("%+v: %.2f", c, got)
		if math.Abs(got-c.want) > 0.1 {
			t.Errorf("%+v: the lane keeps %.2f of its capacity", c, got)
		}
	}
}

func TestAPersonWhoWaitsCallsThePhase(t *testing.T) {
	n := rightTurnLane(t, "actuated", "walk: 7, flashing: 18, push_button: true", 0, 20)
	// The other phase's green and change take 45 s.
	if _, delay := walk(t, mustBuild(t, n, n.Present()), "", "3900"); delay == 0 || delay > 45 {
		t.Errorf("people wait %v s", delay)
	}
}

// busyCorners has protected left turns, turns on red, and 120 people an hour on every leg.
func busyCorners(t *testing.T, rings string, control timing.Control) *coordination.Network {
	c := eightPhases(rings)
	c.onRed = true
	for _, bound := range []string{"EB", "WB", "NB", "SB"} {
		c.volumes[bound+"L"] = 60
		c.volumes[bound+"T"] = 150
		c.volumes[bound+"R"] = 60
	}
	n := c.network(t)
	n.Signals[0].Control = control
	for _, a := range n.Signals[0].Junctions[0].Approaches {
		a.Movement(timing.Left).Pedestrians = 120
		a.Movement(timing.Right).Pedestrians = 120
	}
	return n
}

func TestPeopleWalkBesideThroughTrafficUnderEveryProgram(t *testing.T) {
	for kind, n := range map[string]*coordination.Network{
		"static":   busyCorners(t, leadingLefts, timing.Pretimed),
		"NEMA":     busyCorners(t, leadingLefts, timing.ActuatedCoordinated),
		"actuated": busyCorners(t, "[[[1], [2], [3, 4]], [[5], [6], [7, 8]]]", timing.ActuatedCoordinated),
	} {
		t.Run(kind, func(t *testing.T) {
			s := mustBuild(t, n, n.Present())
			if !bytes.Contains(s.Programs, []byte(`type="`+kind+`"`)) {
				t.Fatalf("%s", s.Programs)
			}
			dir, delay := walk(t, s, recordStates, "1500")
			if delay == 0 || delay > 60 {
				t.Errorf("people wait %v s in a cycle of 100 s", delay)
			}
			states := output[struct {
				All []struct {
					State string `xml:"state,attr"`
				} `xml:"tlsState"`
			}](t, dir, "states.xml").All
			site := s.town.sites[0]
			green := func(letter byte) bool { return letter == major || letter == minor }
			for _, w := range site.crosswalks {
				want := map[timing.Compass]timing.PhaseID{timing.South: "2", timing.West: "4", timing.North: "6", timing.East: "8"}[w.over.fromLeg]
				if !slices.Equal(w.phases, []timing.PhaseID{want}) {
					t.Errorf("leg %v walks in %v, want %v", w.over.fromLeg, w.phases, want)
				}
				for _, l := range site.links {
					for at, each := range states {
						if l.to == w.over && l.turn != timing.Right && green(each.State[l.signal]) && green(each.State[w.signal]) {
							t.Fatalf("at %d s, %s is green into the walk of leg %v", at, l.id, w.over.fromLeg)
						}
					}
				}
			}
			for _, e := range decode[networkXML](t, s.Network).Edges {
				if s.Places[e.ID].Junction == "" {
					t.Errorf("%s has no place", e.ID)
				}
			}
			for _, a := range load(t, filepath.Join(dir, "a.sumocfg")).Signals[0].Junctions[0].Approaches {
				if got := a.Movement(timing.Through).Volume; len(a.Movements) != 3 || math.Abs(float64(got)-150) > 15 {
					t.Errorf("%v is read back as %+v", a.Bound, a.Movements)
				}
			}
		})
	}
}

func TestAStatedCrossingWalksInItsOwnPhase(t *testing.T) {
	n := busyCorners(t, leadingLefts, timing.Pretimed)
	n.Signals[0].Junctions[0].Crossings = []timing.Crossing{{ID: "P", Leg: timing.South, Length: 8, Phases: []timing.PhaseID{"5"}}}
	for _, w := range newTown(n, n.Present(), drivers.Guess(n)).sites[0].crosswalks {
		if (w.over.fromLeg == timing.South) != (w.phases[0] == "5") {
			t.Errorf("leg %v walks in %v", w.over.fromLeg, w.phases)
		}
	}
}

func TestPersonsFollowTheCountAndTheSeedButNotThePlan(t *testing.T) {
	persons := func(n *coordination.Network, seed int) string {
		routes, err := mustBuild(t, n, n.Present()).RoutesFor(seed)
		if err != nil {
			t.Fatal(err)
		}
		return strings.Join(regexp.MustCompile(`<person .*`).FindAllString(string(routes), -1), "\n")
	}
	n := busyCorners(t, leadingLefts, timing.Pretimed)
	got := persons(n, 7)
	// Four legs of 120 an hour, and a warm-up of five minutes.
	if all, early := strings.Count(got, "<person "), strings.Count(got, `id="`+WarmUpPrefix); all != 520 || early != 40 {
		t.Errorf("%d persons, %d of them in the warm-up", all, early)
	}
	if got != persons(busyCorners(t, laggingLefts, timing.ActuatedCoordinated), 7) || got == persons(n, 8) {
		t.Error("the persons must change with the seed alone")
	}
}

func TestAJunctionWithoutPedestriansGetsNothingForThem(t *testing.T) {
	n := rightTurnLane(t, "actuated", "walk: 7, flashing: 18", 100, 0)
	s := mustBuild(t, n, n.Present())
	if found := regexp.MustCompile(`(?i)pedestrian|person|walk`).Find(slices.Concat(s.Network, s.Routes, s.Programs)); found != nil {
		t.Errorf("found %s", found)
	}
}
