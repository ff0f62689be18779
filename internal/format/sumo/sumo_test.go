package sumo

import (
	"bytes"
	"compress/gzip"
	"encoding/xml"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"retime/coordination"
	"retime/internal/study"
	"retime/internal/testenv"
	"retime/timing"
)

// avenue copies the sample scenario, with an edit made to each file, and returns its configuration.
func avenue(t testing.TB, edit func(name string, data []byte) []byte) (path string, data []byte) {
	t.Helper()
	dir := t.TempDir()
	for _, name := range []string{"avenue.net.xml", "avenue.rou.xml", "avenue.add.xml", "avenue.sumocfg"} {
		var err error
		if data, err = os.ReadFile(filepath.Join(testenv.Root(), "testdata", "sumo", name)); err != nil {
			t.Fatal(err)
		}
		if path = filepath.Join(dir, name); edit != nil {
			data = edit(name, data)
		}
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return path, data
}

func replacing(pairs ...string) func(string, []byte) []byte {
	return func(_ string, data []byte) []byte { return []byte(strings.NewReplacer(pairs...).Replace(string(data))) }
}

func load(t testing.TB, path string, data []byte) (*study.Document, *coordination.Network) {
	t.Helper()
	doc, _, err := Import(path, data)
	if err != nil {
		t.Fatal(err)
	}
	s, err := study.Build(doc, "")
	if err != nil {
		t.Fatal(err)
	}
	return doc, s.Periods[0].Network
}

func TestImport(t *testing.T) {
	path, data := avenue(t, nil)
	doc, n := load(t, path, data)
	if len(n.Signals) != 2 || len(n.Signals[1].Junctions) != 2 || len(n.Corridors) != 1 || len(n.Corridors[0].Junctions) != 3 {
		t.Fatalf("signals %v, corridors %v", n.Signals, n.Corridors)
	}
	// A quarter of an hour: 480 + 4·10 buses from the west, 0.05 a second from the south. The
	// vehicle before seven and the bicycles do not count.
	if got := doc.Intersections[0].Volumes[Period]; !reflect.DeepEqual(got, map[string]float64{"EBT": 520, "WBT": 360, "NBR": 180, "NBL": 0}) {
		t.Errorf("volumes %v", got)
	}
	first := n.Signals[0].Present
	want := []timing.PhaseTime{{ID: "1", Split: 550, Yellow: 40, AllRed: 10}, {ID: "5", Split: 350, Yellow: 30, AllRed: 20}}
	if first.Cycle != 900 || first.Offset != 120 || !slices.Equal(first.Phases, want) {
		t.Errorf("the program of the additional file was read as %+v", first)
	}
	i := slices.IndexFunc(n.Signals[1].Junctions, func(j timing.Junction) bool { return j.Approach(timing.East).From == "A" })
	east := n.Signals[1].Junctions[i].Approach(timing.East)
	through, left := east.Movement(timing.Through), east.Movement(timing.Left)
	if east.Length != 250 || east.Lanes[0].Storage != 50 || east.Lanes[1].Storage != 0 || through.Volume != 584 || left.Volume != 120 {
		t.Errorf("past the side road: %+v", east)
	}
	if len(through.Sources) != 2 || through.Sources[0].Volume != 400 || math.Abs(float64(through.Sources[0].TravelTime)-250/13.9-pullAway) > 0.1 {
		t.Errorf("sources %+v", through.Sources)
	}
	if math.Abs(through.HeavyPercent-100*40.0/584) > 0.1 || !slices.Contains(left.GivesWayTo, timing.MovementID{Bound: timing.West, Turn: timing.Through}) {
		t.Errorf("through %+v, left %+v", through, left)
	}
	if findings := coordination.Evaluate(n, n.Present()).Findings; timing.HasErrors(findings) {
		t.Error(findings)
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	path, data := avenue(t, nil)
	want, _ := load(t, path, data)
	for name, edit := range map[string]func(string, []byte) []byte{
		"CRLF":    replacing("\n", "\r\n"),
		"BOM":     func(_ string, data []byte) []byte { return append([]byte("\xef\xbb\xbf"), data...) },
		"Latin-1": replacing("<routes>", "<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?><!-- S\xe3o Jo\xe3o --><routes>"),
		"gzip": func(name string, data []byte) []byte {
			if strings.HasSuffix(name, ".sumocfg") {
				return data
			}
			var zipped bytes.Buffer
			w := gzip.NewWriter(&zipped)
			if _, err := w.Write(data); err != nil || w.Close() != nil {
				t.Fatal(err)
			}
			return zipped.Bytes()
		},
	} {
		path, data := avenue(t, edit)
		if got, _ := load(t, path, data); !Detect(data) || !reflect.DeepEqual(got, want) {
			t.Errorf("%s was read differently", name)
		}
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for _, c := range [][3]string{
		{`<vehicle id="early" route="east"`, `<trip id="early" fromTaz="1" toTaz="2"`, "avenue.rou.xml:10: trip \"early\" has no route, and no edges to go from and to. Route the demand first: duarouter"},
		{`</routes>`, `<trip id="t" depart="25300" from="Ce" to="wA"/></routes>`, `"t" has no way from edge "Ce" to edge "wA"`},
		{`type="bus" route="east"`, `type="bus" from="wA" to="sea"`, `avenue.rou.xml:12: a flow names the edge "sea"`},
		{`programID="street"`, `programID="off"`, `avenue.add.xml:4: the program "off" of signal "A" cannot have phases`},
		{`</additional>`, `<wautJunction wautID="w" junctionID="A"/></additional>`, `needs its WAUT "w"`},
		{`</additional>`, `<WAUT id="w" startProg="x"/><wautJunction wautID="w" junctionID="A"/></additional>`, `in the program "x", which is not defined`},
		{`</time>`, `<step-length value="0"/></time>`, `the step-length must be at least`},
		{`</time>`, `<tls.all-off value="true"/></time>`, `every signal is switched off`},
		{`vClass="bus"`, `speedFactor="normc(a,b)"`, `speedFactor="a", which is not a number`},
		{`id="buses"`, `id="west"`, `avenue.rou.xml:12: duplicate flow "west"`},
		{`id="north"`, `id="east"`, `avenue.rou.xml:5: duplicate route "east"`},
		{`id="bike"`, `id="bus"`, `avenue.rou.xml:3: duplicate vehicle type "bus"`},
		{`<edge id="Am"`, `<edge id="wA"`, `duplicate edge "wA"`},
		{`programID="street"`, `programID="0"`, `avenue.add.xml:4: duplicate program "0" of signal "A"`},
		{`type="bus"`, `type="coach"`, `avenue.rou.xml:12: <flow> names the type "coach"`},
		{`period="10"`, `period="-10"`, `period="-10", which cannot be negative`},
		{`period="10"`, `period="0"`, `flow "back" needs a number`},
		{`depart="25300"`, `depart="NaN"`, `depart="NaN", which is not a time`},
		{`end="28800"`, `end="100"`, `flow "west" ends before it begins`},
		{`probability="0.05"`, `probability="5"`, `probability above 1`},
		{`number="10"`, `number="1e8"`, `more than any road carries`},
		{`state="ryyr"`, `state="rxxr"`, `its letters must be among`},
		{`tl="A"`, `tl="Z"`, `signal "Z" has no program`},
		{`<routes>`, `<routes><include href="avenue.rou.xml"/>`, `which the scenario has loaded already`},
		{`<routes>`, `<!DOCTYPE r [<!ENTITY a "b">]><routes>`, `declares entities`},
		{`<routes>`, `<routes` + strings.Repeat(` a=""`, 1001) + `>`, `limit of 1000 attributes`},
		{`</routes>`, doubling(40) + `</routes>`, `limit of 2000000 routes`},
		{`edges="qC Ce"`, `edges="qC nowhere"`, `avenue.rou.xml:21: a route names the edge "nowhere"`},
		{`route="fromWest"`, `route="lost"`, `avenue.rou.xml:11: <flow> names the route "lost"`},
		{`vehsPerHour="480"`, `vehsPerHour="NaN"`, `vehsPerHour="NaN", which is not a number`},
		{`duration="4" state="yrry"`, `duration="4" state="yry"`, "avenue.add.xml:7: phase 3"},
		{`linkIndex="7"`, `linkIndex="8"`, "no state for its link 8"},
		{`avenue.rou.xml`, `missing.rou.xml`, `names "missing.rou.xml"`},
		{`net-file`, `other`, "give the scenario's .sumocfg"},
		{`</routes>`, ``, "unexpected EOF"},
		{`<routes>`, strings.Repeat("<a>", 40), "limit of 32 levels"},
		{`<net `, `<net lefthand="true" `, "keeps to the left"},
	} {
		if _, _, err := Import(avenue(t, replacing(c[0], c[1]))); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: got %v, want %s", c[1], err, c[2])
		}
	}
}

// doubling makes distributions that each hold the one before twice.
func doubling(times int) string {
	text, last := "", "east"
	for i := range times {
		text, last = text+fmt.Sprintf(`<routeDistribution id="d%d" routes="%s %[2]s"/>`, i, last), fmt.Sprint("d", i)
	}
	return text
}

func TestOtherWaysToSayTheSame(t *testing.T) {
	path, data := avenue(t, nil)
	want, _ := load(t, path, data)
	for name, edit := range map[string]func(string, []byte) []byte{
		"short options":  replacing(`<begin value=`, `<b v=`, `<end value="7:15:00"/>`, `<end>26100</end>`, "avenue.rou", "avenue%2Erou"),
		"an include":     replacing(`<additional-files value="avenue.add.xml"/>`, ``, `<routes>`, `<routes><include href="avenue.add.xml"/>`),
		"the usual next": replacing(`state="ryyr"/>`+"\n    </tlLogic>\n</add", `state="ryyr" next="0"/></tlLogic></add`),
		"an interval": replacing(`<flow id="buses" type="bus" route="east" begin="25200" end="26100" number="10"/>`,
			`<interval begin="25200" end="27000"><flow id="buses" type="bus" route="east" number="20"/></interval>`),
	} {
		path, data := avenue(t, edit)
		if got, _ := load(t, path, data); !reflect.DeepEqual(got.Intersections, want.Intersections) {
			t.Errorf("%s was read differently", name)
		}
	}
}

func TestAnUnusedTurnThatIsNeverGreenIsClosed(t *testing.T) {
	path, data := avenue(t, replacing(`"rGGr"`, `"rGrr"`, `"ryyr"`, `"ryrr"`))
	doc, n := load(t, path, data)
	if _, counted := doc.Intersections[0].Volumes[Period]["NBL"]; counted || coordination.Design(n, coordination.DesignOptions{}).Plans["A"] == nil {
		t.Errorf("no plan for volumes %v", doc.Intersections[0].Volumes)
	}
}

// SUMO itself says when each stage of an exported plan starts.
func TestSUMORunsThePlanOnTime(t *testing.T) {
	sumo := testenv.Peer(t, "sumo")
	path, data := avenue(t, nil)
	_, n := load(t, path, data)
	changed := coordination.Design(n, coordination.DesignOptions{Cycle: 71 * timing.Second}).Plans
	changed["A"].Offset = 13 * timing.Second
	for name, plans := range map[string]coordination.Plans{"present": n.Present(), "changed": changed} {
		dir := filepath.Dir(path)
		programs, findings, err := Export(path, data, n, plans)
		if err != nil || findings != nil {
			t.Fatal(err, findings)
		}
		if name == "present" {
			programs = []byte("<additional/>") // so that the import is judged too
		}
		recorder := `<additional><timedEvent type="SaveTLSSwitchStates" source="A" dest="states.xml"/></additional>`
		if os.WriteFile(filepath.Join(dir, "plan.xml"), programs, 0o600) != nil || os.WriteFile(filepath.Join(dir, "record.xml"), []byte(recorder), 0o600) != nil {
			t.Fatal("cannot write to", dir)
		}
		run := exec.Command(sumo, "-c", path, "-X", "never", "-W", "--no-step-log", "-a", "avenue.add.xml,plan.xml,record.xml")
		run.Dir = dir
		if out, err := run.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		var record struct {
			States []struct {
				Time  timing.Seconds `xml:"time,attr"`
				State string         `xml:"state,attr"`
			} `xml:"tlsState"`
		}
		if states, err := os.ReadFile(filepath.Join(dir, "states.xml")); err != nil || xml.Unmarshal(states, &record) != nil || len(record.States) < 40 {
			t.Fatal("no record of the states", err)
		}
		plan := plans["A"]
		for i, s := range record.States[1:] {
			if stage := slices.Index([]string{"GrrG", "rGGr"}, s.State); stage >= 0 && record.States[i].State != s.State && s.Time.Tenths().Mod(plan.Cycle) != plan.Starts()[stage] {
				t.Fatalf("%s: stage %d started at %v; the plan says %s in %s s", name, stage, s.Time, plan.Starts()[stage], plan.Cycle)
			}
		}
	}
}

func TestExportLengthensAYellowAndRefusesAnotherOrder(t *testing.T) {
	path, data := avenue(t, replacing(`duration="3" state="ryyr"`, `duration="2" state="ryyr"`))
	_, n := load(t, path, data)
	plans := coordination.Design(n, coordination.DesignOptions{}).Plans
	if programs, _, err := Export(path, data, n, plans); err != nil || !strings.Contains(string(programs), `duration="3" state="ryyr"`) {
		t.Errorf("%v\n%s", err, programs)
	}
	plans["J"].Sequence = timing.Stages("0", "4", "2")
	if _, _, err := Export(path, data, n, plans); err == nil {
		t.Error("stages in another order were exported")
	}
}

func TestExportWarnsOfLinksThatGiveWayToEachOther(t *testing.T) {
	path, data := avenue(t, replacing(`state="GrrG"`, `state="grrg"`))
	s, err := read(path, data)
	if err != nil {
		t.Fatal(err)
	}
	if s.deadlocks() != nil {
		t.Error("opposing through movements were taken to give way to each other")
	}
	s.nodes["A"].responses = []string{"1000", "0000", "0000", "0001"}
	if !s.deadlocks()["A"] {
		t.Error("links 0 and 3 give way to each other")
	}
}

func FuzzImport(f *testing.F) {
	path, config := avenue(f, nil)
	names := []string{"avenue.net.xml", "avenue.rou.xml", "avenue.add.xml"}
	f.Add(uint8(1), []byte(`<routes><interval begin="25200" end="25900"><flow id="f" from="wA" via="mB" to="Ce" number="90"/></interval></routes>`))
	var clean [3][]byte
	for i, name := range names {
		clean[i], _ = os.ReadFile(filepath.Join(filepath.Dir(path), name))
		f.Add(uint8(i), clean[i])
	}
	f.Fuzz(func(t *testing.T, which uint8, data []byte) {
		for i, name := range names {
			content := clean[i]
			if int(which)%len(names) == i {
				content = data
			}
			if err := os.WriteFile(filepath.Join(filepath.Dir(path), name), content, 0o600); err != nil {
				t.Fatal(err)
			}
		}
		plannedOrRefused(t, path, config)
	})
}

func plannedOrRefused(t rapid.TB, path string, config []byte) {
	doc, _, err := Import(path, config)
	if err != nil {
		return
	}
	if s, err := study.Build(doc, ""); err == nil {
		n := s.Periods[0].Network
		plans := coordination.Design(n, coordination.DesignOptions{}).Plans
		if e := coordination.Evaluate(n, plans); timing.HasErrors(e.Findings) || math.IsNaN(e.Delay+e.Model.Delay) {
			t.Fatal(e.Findings, e.Delay, e.Model)
		}
		_, _, _ = Export(path, config, n, plans)
	}
}

// Random bytes seldom leave XML well formed, so this changes whole values and lines.
func TestAnyEditIsPlannedOrRefused(t *testing.T) {
	path, config := avenue(t, nil)
	names, clean := []string{"avenue.net.xml", "avenue.rou.xml", "avenue.add.xml"}, map[string]string{}
	for _, name := range names {
		data, _ := os.ReadFile(filepath.Join(filepath.Dir(path), name))
		clean[name] = string(data)
	}
	attribute := regexp.MustCompile(`(\w+)="([^"]*)"`)
	rapid.Check(t, func(t *rapid.T) {
		texts, random := maps.Clone(clean), rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for range 1 + random.IntN(3) {
			name := names[random.IntN(4)%3]
			text := texts[name]
			found := attribute.FindAllStringSubmatchIndex(text, -1)
			at := found[random.IntN(len(found))]
			values := []string{"", "0", "1", "1e9", "1e-9", "internal", "crossing"}
			for _, other := range attribute.FindAllStringSubmatch(text, -1) {
				if other[1] == text[at[2]:at[3]] {
					values = append(values, other[2])
				}
			}
			if texts[name] = text[:at[4]] + values[random.IntN(len(values))] + text[at[5]:]; random.IntN(5) == 0 {
				_, after, _ := strings.Cut(text[at[0]:], "\n")
				texts[name] = text[:strings.LastIndexByte(text[:at[0]], '\n')+1] + after
			}
		}
		for name, text := range texts {
			if err := os.WriteFile(filepath.Join(filepath.Dir(path), name), []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		plannedOrRefused(t, path, config)
	})
}
