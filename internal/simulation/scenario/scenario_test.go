package scenario

import (
	"bytes"
	"encoding/xml"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"retime/coordination"
	"retime/internal/format/input"
	"retime/internal/simulation/drivers"
	"retime/internal/testenv"
	"retime/timing"
)

func load(t testing.TB, path string) *coordination.Network {
	t.Helper()
	s, err := input.Load(path, input.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return s.Periods[0].Network
}

func millRoad(t *testing.T) *coordination.Network {
	return load(t, filepath.Join(testenv.Root(), "testdata", "utdf", "mill-road.csv"))
}

var testNames = Names{"a.net.xml", "a.rou.xml", "a.add.xml"}

func mustBuild(t testing.TB, n *coordination.Network, plans coordination.Plans) *Scenario {
	t.Helper()
	s, err := New(n, plans, Options{Names: testNames})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func decode[T any](t testing.TB, data []byte) (value T) {
	t.Helper()
	if err := xml.Unmarshal(data, &value); err != nil {
		t.Fatal(err)
	}
	return value
}

type routesXML struct {
	Vehicles []struct {
		ID     string  `xml:"id,attr"`
		Depart float64 `xml:"depart,attr"`
		Route  struct {
			Edges string `xml:"edges,attr"`
		} `xml:"route"`
	} `xml:"vehicle"`
}

func TestRoutesGiveEveryTurningVolume(t *testing.T) {
	n := millRoad(t)
	turns := map[string]int{}
	for _, v := range decode[routesXML](t, mustBuild(t, n, n.Present()).Routes).Vehicles {
		edges := strings.Fields(v.Route.Edges)
		for i := 1; i < len(edges) && !strings.HasPrefix(v.ID, WarmUpPrefix); i++ {
			turns[edges[i-1]+" "+edges[i]]++
		}
	}
	for turn, want := range map[string]int{
		"1.EB 2.EB": 1100, "1.EB 1.toN": 80, "1.EB 1.toS": 50, "1.EB 1.toW": 10, "1.NB 2.EB": 40, "1.SB 2.EB": 60,
		"2.EB 2.toE": 1050, "2.EB 2.toS": 80, "2.WB 1.WB.entry": 650, "2.NB 1.WB.entry": 90, "1.WB 1.toW": 600, "1.WB 1.toN": 90,
	} {
		if turns[turn] != want {
			t.Errorf("%s: %d vehicles, want %d", turn, turns[turn], want)
		}
	}
}

func TestAnyNameGivesSoundXML(t *testing.T) {
	n := millRoad(t)
	for i, id := range []string{`São "João" <1>`, `Sõo "João" <1>`} {
		j := &n.Signals[i].Junctions[0]
		j.ID, j.Name, j.Approaches[0].Name = id, id, id
	}
	net := decode[struct {
		Lights []struct {
			ID string `xml:"id,attr"`
		} `xml:"tlLogic"`
	}](t, mustBuild(t, n, n.Present()).Network)
	if len(net.Lights) != 2 || net.Lights[0].ID == net.Lights[1].ID || strings.ContainsAny(net.Lights[0].ID, ` "<`) {
		t.Errorf("ids: %v", net.Lights)
	}
}

func TestOutputIsTheSameEveryTime(t *testing.T) {
	n := millRoad(t)
	a, b := mustBuild(t, n, n.Present()), mustBuild(t, n, n.Present())
	if !bytes.Equal(a.Network, b.Network) || !bytes.Equal(a.Routes, b.Routes) {
		t.Error("two runs differ")
	}
}

// simulate runs SUMO on the scenario, and returns its folder.
func simulate(t testing.TB, s *Scenario, extra string, args ...string) string {
	t.Helper()
	sumo, dir := testenv.Peer(t, "sumo"), t.TempDir()
	for name, data := range map[string][]byte{
		testNames.Network: s.Network, testNames.Routes: s.Routes, testNames.Programs: s.Programs,
		"a.sumocfg": s.Config, "extra.xml": []byte("<additional>" + extra + "</additional>"),
	} {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.CommandContext(t.Context(), sumo, append([]string{
		"-c", "a.sumocfg", "-a", testNames.Programs + ",extra.xml", "--no-step-log", "--xml-validation", "never", "--statistic-output", "statistics.xml",
	}, args...)...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return dir
}

func output[T any](t testing.TB, dir, name string) T {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return decode[T](t, data)
}

func TestEveryVehicleArrivesInSUMO(t *testing.T) {
	for _, name := range []string{"", "examples/two-stage.yaml", "examples/interchange.yaml", "data/utdf/i10-cortaro-diamond.csv"} {
		t.Run(name, func(t *testing.T) {
			n := millRoad(t)
			if name != "" {
				n = load(t, testenv.Corpus(t, name))
			}
			s := mustBuild(t, n, coordination.Design(n, coordination.DesignOptions{}).Plans)
			type counts struct {
				Inserted   int `xml:"inserted,attr"`
				Running    int `xml:"running,attr"`
				Total      int `xml:"total,attr"`
				Collisions int `xml:"collisions,attr"`
			}
			got := output[struct {
				Vehicles  counts `xml:"vehicles"`
				Teleports counts `xml:"teleports"`
				Safety    counts `xml:"safety"`
			}](t, simulate(t, s, ""), "statistics.xml")
			if got.Vehicles != (counts{Inserted: len(decode[routesXML](t, s.Routes).Vehicles)}) || got.Teleports.Total > 0 || got.Safety.Collisions > 0 {
				t.Errorf("of %d vehicles: %+v", s.Vehicles, got)
			}
		})
	}
}

func TestTurnsOnRedGiveWayInSUMOAndAreReadBack(t *testing.T) {
	n := millRoad(t)
	plans := coordination.Design(n, coordination.DesignOptions{}).Plans
	type statistics struct {
		Trips struct {
			Count int     `xml:"count,attr"`
			Loss  float64 `xml:"timeLoss,attr"`
		} `xml:"vehicleTripStatistics"`
		Safety struct {
			Collisions int `xml:"collisions,attr"`
		} `xml:"safety"`
	}
	run := func() (statistics, string) {
		dir := simulate(t, mustBuild(t, n, plans), "", "--collision.check-junctions", "--duration-log.statistics")
		return output[statistics](t, dir, "statistics.xml"), dir
	}
	waiting, _ := run()
	eachSignalledTurn(n, func(_ string, turn *timing.LaneTurn) { turn.OnRed = turn.Turn == timing.Right })
	turning, dir := run()
	if turning.Safety.Collisions > 0 || turning.Trips.Count != waiting.Trips.Count || turning.Trips.Loss >= waiting.Trips.Loss {
		t.Errorf("with turns on red: %+v; without: %+v", turning, waiting)
	}

	onRed := func(n *coordination.Network) (turns []string) {
		eachSignalledTurn(n, func(place string, turn *timing.LaneTurn) {
			if turn.OnRed {
				turns = append(turns, place+turn.Turn.String())
			}
		})
		slices.Sort(turns)
		return turns
	}
	if got, want := onRed(load(t, filepath.Join(dir, "a.sumocfg"))), onRed(n); !slices.Equal(got, want) {
		t.Errorf("read back %v, want %v", got, want)
	}
}

func eachSignalledTurn(n *coordination.Network, visit func(place string, turn *timing.LaneTurn)) {
	for _, s := range n.Signals {
		for _, j := range s.Junctions {
			for _, a := range j.Approaches {
				for _, g := range a.Lanes {
					for i := range g.Turns {
						if !g.Turns[i].Free {
							visit(j.ID+" "+a.Bound.Bound(), &g.Turns[i])
						}
					}
				}
			}
		}
	}
}

// The times are the Start and Yield records of the sample, which were worked by hand.
func TestGreensStartInSUMOWhenThePlanSays(t *testing.T) {
	n := millRoad(t)
	for _, s := range n.Signals {
		s.Control = timing.Pretimed
	}
	dir := simulate(t, mustBuild(t, n, n.Present()),
		`<timedEvent type="SaveTLSSwitchTimes" source="1" dest="greens.xml"/><timedEvent type="SaveTLSSwitchTimes" source="2" dest="greens.xml"/>`,
		"--end", "300", "--step-length", "0.1")
	type green struct {
		From  string  `xml:"fromLane,attr"`
		To    string  `xml:"toLane,attr"`
		Begin float64 `xml:"begin,attr"`
		End   float64 `xml:"end,attr"`
	}
	greens := output[struct {
		All []green `xml:"tlsSwitch"`
	}](t, dir, "greens.xml").All
	for _, want := range []green{
		{"1.EB_", "2.EB_", 16, 57}, {"1.EB_", "1.toN_", 2, 15}, {"1.WB_", "1.toW_", 20, 57}, {"1.NB_", "1.toN_", 62, 86.5},
		{"2.EB_", "2.toE_", 46, 5}, {"2.NB_", "2.toE_", 10, 24},
	} {
		seen := slices.DeleteFunc(slices.Clone(greens), func(g green) bool {
			return !strings.HasPrefix(g.From, want.From) || !strings.HasPrefix(g.To, want.To) || g.Begin == 0
		})
		if len(seen) < 2 {
			t.Errorf("%v is green %d times", want, len(seen))
		}
		for _, g := range seen {
			if math.Abs(math.Mod(g.Begin, 90)-want.Begin)+math.Abs(math.Mod(g.End, 90)-want.End) > 0.01 {
				t.Errorf("got %v, want %v", g, want)
			}
		}
	}
}

func TestFoesNeverBothHaveRightOfWay(t *testing.T) {
	n := load(t, testenv.Corpus(t, "data/utdf/glendale-city.csv"))
	for _, c := range newTown(n, n.Present(), drivers.Guess(n)).controllers {
		c.program(n.Standard)
		var cycle timing.Tenths
		for _, step := range c.steps {
			cycle += step.duration
			for _, s := range c.sites {
				for _, l := range s.links {
					for k, foe := range s.links {
						if l.foes[k] && step.state[l.signal] == major && step.state[foe.signal] == major {
							t.Errorf("%s and %s", l.id, foe.id)
						}
					}
				}
			}
		}
		if cycle != c.plan.Cycle {
			t.Errorf("%s runs %v s of %v s", c.id(), cycle, c.plan.Cycle)
		}
	}
}

func TestSUMOTakesTheProgramsOfRealModels(t *testing.T) {
	for _, name := range []string{"glendale-ave-pretimed", "glendale-city", "payson-no-volumes", "chattanooga-shallowford", "i19-ruby-rd", "mcdowell-7th-ave-am"} {
		n := load(t, testenv.Corpus(t, "data/utdf/"+name+".csv"))
		simulate(t, mustBuild(t, n, n.Present()), "", "--end", "5") // it fails if SUMO does
	}
}

// Junction 13 is a single-point interchange, whose ramps' left turns meet only the right turns opposite.
func TestALeftTurnThatOnlyMergesWaitsAtTheStopLine(t *testing.T) {
	n := load(t, testenv.Corpus(t, "data/utdf/glendale-ave-pretimed.csv"))
	sites := mustBuild(t, n, n.Present()).town.sites
	s := sites[slices.IndexFunc(sites, func(s *site) bool { return s.ID == "13" })]
	merging := 0
	for _, l := range s.links {
		merging += len(l.meets)
		if l.wait > 0 {
			t.Errorf("%s waits inside the junction", l.id)
		}
	}
	if merging == 0 {
		t.Error("no turn gives way")
	}
}
