package sumo

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"retime/coordination"
	"retime/internal/rule"
	"retime/internal/study"
	"retime/internal/testenv"
	"retime/timing"
)

// These tests hold the reader to what SUMO does with the same files.

// sketch is a scenario on the avenue's network, or on another.
type sketch struct{ network, routes, additional, options string }

func (k sketch) write(t *testing.T) (path string, config []byte) {
	t.Helper()
	dir := t.TempDir()
	config = fmt.Appendf(nil, `<configuration><net-file value="%s"/><route-files value="r.xml"/><additional-files value="a.xml"/>%s</configuration>`,
		cmp.Or(k.network, filepath.Join(testenv.Root(), "testdata", "sumo", "avenue.net.xml")), k.options)
	for name, text := range map[string]string{
		"s.sumocfg": string(config), "r.xml": "<routes>" + k.routes + "</routes>", "a.xml": "<additional>" + k.additional + "</additional>",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, "s.sumocfg"), config
}

func (k sketch) load(t *testing.T) *study.Document {
	t.Helper()
	path, config := k.write(t)
	doc, _ := load(t, path, config)
	return doc
}

func mustRead(t *testing.T, path string, config []byte) *scenario {
	t.Helper()
	s, err := read(path, config)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// runPeer runs one of SUMO's programs in a folder, and decodes the out.xml that it is told to write.
func runPeer(t *testing.T, dir string, out any, program string, args ...string) {
	t.Helper()
	run := exec.Command(testenv.Peer(t, program), append([]string{"-X", "never", "-W"}, args...)...)
	run.Dir = dir
	if text, err := run.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, text)
	}
	if out == nil {
		return
	}
	data, err := os.ReadFile(filepath.Join(dir, "out.xml"))
	if err != nil || xml.Unmarshal(data, out) != nil {
		t.Fatal("no output from", program, err)
	}
}

func reported(t *testing.T, name string) (path string, config []byte) {
	t.Helper()
	name = "faults/sumo/" + name + "/s.sumocfg"
	return testenv.Corpus(t, name), testenv.ReadCorpus(t, name)
}

func warnings(findings []timing.Finding) (text string) {
	for _, f := range findings {
		text += fmt.Sprintln(f.Rule, f.Message)
	}
	return text
}

func eastbound(doc *study.Document) float64 { return doc.Intersections[0].Volumes[Period]["EBT"] }

func flow(id string, begin, end int, more string) string {
	return fmt.Sprintf(`<flow id="%s" begin="%d" end="%d" from="wA" to="Ce" %s/>`, id, begin, end, more)
}

// vehicles start at even gaps.
func vehicles(prefix string, count int, first, gap float64) (text string) {
	for i := range count {
		text += fmt.Sprintf(`<trip id="%s%d" depart="%g" from="wA" to="Ce"/>`, prefix, i, first+float64(i)*gap)
	}
	return text
}

func TestAsManyVehiclesAsSUMOLoads(t *testing.T) {
	const triple = `<vType id="c" scale="3"/>`
	for name, k := range map[string]sketch{
		"both scales":           {routes: triple + flow("a", 0, 600, `number="20" type="c"`), options: `<scale value="2"/>`},
		"a scaled vehicle":      {routes: triple + `<trip id="a" depart="0" from="wA" to="Ce" type="c"/>`},
		"a scaled distribution": {routes: `<vTypeDistribution id="d">` + triple + `<vType id="e" scale="3"/></vTypeDistribution>` + flow("a", 0, 600, `number="20" type="d"`)},
		"a scale of none":       {routes: `<vType id="c" scale="0"/>` + vehicles("v", 2, 0, 1) + `<trip id="a" depart="9" from="wA" to="Ce" type="c"/>`},
		"out of order":          {routes: vehicles("v", 3, 100, 10) + flow("a", 0, 600, `number="20"`) + vehicles("w", 4, 105, 10)},
		"a flow with no begin":  {routes: vehicles("v", 3, 100, 10) + `<flow id="a" end="600" number="9" from="wA" to="Ce"/>`},
		"after a line":          {routes: `<trip id="a" depart="100" line="1" from="wA" to="Ce"/>` + vehicles("v", 3, 0, 10)},
		"after a person":        {routes: `<person id="p" depart="15"><stop edge="wA" duration="1"/></person>` + vehicles("v", 3, 0, 10)},
		"any order, if added":   {additional: vehicles("v", 3, 100, 10) + vehicles("w", 4, 0, 10)},
		"before the begin":      {routes: vehicles("v", 1, 100, 0) + flow("a", 0, 600, `period="20"`), options: `<begin value="200"/>`},
		"a period":              {routes: flow("a", 0, 600, `period="30"`) + `<flow id="b" begin="0" period="15" number="7" from="wA" to="Ce"/>`},
	} {
		path, config := k.write(t)
		var statistics struct {
			Vehicles struct {
				Inserted float64 `xml:"inserted,attr"`
			} `xml:"vehicles"`
		}
		runPeer(t, filepath.Dir(path), &statistics, "sumo", "-c", path, "--statistic-output", "out.xml")
		var counted float64
		for _, each := range mustRead(t, path, config).trips {
			counted += each.vehicles
		}
		testenv.Near(t, name, counted, statistics.Vehicles.Inserted, 1e-6)
	}
}

func TestHourlyVolumes(t *testing.T) {
	const mixed = `<vTypeDistribution id="d"><vType id="c" probability="3"/><vType id="b" vClass="bicycle"/></vTypeDistribution>`
	for name, c := range map[string]struct {
		sketch
		want float64
	}{
		"a short flow":            {sketch{routes: flow("a", 0, 327, `vehsPerHour="600"`), options: `<end value="3600"/>`}, 600},
		"most of an hour":         {sketch{routes: flow("a", 0, 3300, `vehsPerHour="600"`), options: `<end value="3600"/>`}, 600},
		"five minutes of cars":    {sketch{routes: vehicles("v", 300, 0, 300.0/299)}, 3600},
		"time to clear":           {sketch{routes: vehicles("v", 360, 3, 10), options: `<end value="3900"/>`}, 360},
		"a few cars":              {sketch{routes: vehicles("v", 3, 100, 50)}, 3},
		"all at once":             {sketch{routes: vehicles("v", 50, 0, 0)}, 200},
		"a day's flow":            {sketch{routes: `<flow id="a" begin="0" period="exp(0.1)" from="wA" to="Ce"/>`}, 360},
		"a peak across hours":     {sketch{routes: flow("a", 0, 10800, `vehsPerHour="100"`) + flow("b", 5000, 8600, `vehsPerHour="500"`)}, 600},
		"a peak of single cars":   {sketch{routes: vehicles("v", 60, 0, 90) + vehicles("w", 400, 5400, 9) + vehicles("x", 30, 9000, 90)}, 400},
		"a peak away from lights": {sketch{routes: flow("a", 0, 3600, `number="100"`) + `<flow id="b" begin="3600" end="7200" number="900" from="side" to="mB"/>`}, 100},
		"a warm-up":               {sketch{routes: vehicles(WarmUpPrefix, 100, 0, 3) + vehicles("v", 200, 304, 18)}, 200},
		"bicycles in a mix":       {sketch{routes: mixed + flow("a", 0, 3600, `number="400" type="d"`)}, 300},
		"a later first edge":      {sketch{routes: flow("a", 0, 3600, `number="40"`) + `<flow id="b" begin="0" end="3600" number="9" departEdge="1"><route edges="wA Am mB"/></flow>`}, 40},
	} {
		testenv.Near(t, name, eastbound(c.load(t)), c.want, 0.1)
	}
}

// The figures are those of each case's own note.
func TestReportedVolumesAndFlows(t *testing.T) {
	for name, want := range map[string][3]float64{ // eastbound volume, saturation flow and peak-hour factor
		"motorcycle-class": {1200, 2219, 1}, "short-demand": {600, 1862, 1}, "vtype-scale": {900, 1862, 1},
		"unrouted-flows": {600, 1862, 0.81}, "program-off": {600, 1862, 1},
	} {
		path, config := reported(t, name)
		doc, _ := load(t, path, config)
		j := doc.Intersections[0]
		if got := [3]float64{eastbound(doc), j.BaseSaturationFlow, *cmp.Or(j.PeakHourFactor.All, new(1.0))}; got != want || len(doc.Intersections) != 1 {
			t.Errorf("%s: %v at %d junctions, want %v at one", name, got, len(doc.Intersections), want)
		}
	}
}

func TestATransitLaneHasItsOwnTraffic(t *testing.T) {
	path, config := reported(t, "transit-lane")
	_, n := load(t, path, config)
	var flows, rates []float64
	for _, st := range timing.Streams(n.Signals[0], n.Standard) {
		if st.Approach.Bound == timing.East {
			flows = append(flows, math.Round(float64(st.Flow)))
			rates = append(rates, math.Round(float64(st.SaturationFlow)))
		}
	}
	// A bus or tram takes the time of two cars.
	if !slices.Equal(flows, []float64{140, 600}) || !slices.Equal(rates, []float64{931, 1862}) {
		t.Errorf("flows %v, saturation flows %v", flows, rates)
	}
	// Buses that may use either lane fill theirs only until both are as busy.
	routes := `<vType id="b" vClass="bus"/><flow id="a" end="3600" number="100" from="WC" to="CE"/><flow id="b" type="b" end="3600" number="300" from="WC" to="CE"/>`
	j := sketch{network: filepath.Join(filepath.Dir(path), "n.net.xml"), routes: routes}.load(t).Intersections[0]
	east := j.Approaches[slices.IndexFunc(j.Approaches, func(a study.Approach) bool { return a.ID == "EB" })]
	if east.Lanes[0].Share["T"] != 50 || j.HeavyPercent.Each["EBT"] != 50 {
		t.Errorf("lanes %+v, heavy %v", east.Lanes, j.HeavyPercent)
	}
}

func TestAYellowBeforeGreenIsNoClearance(t *testing.T) {
	path, config := reported(t, "yellow-before-green")
	_, n := load(t, path, config)
	if got := n.Signals[0].Present.Phases; !slices.Equal(got, []timing.PhaseTime{{ID: "1", Split: 1050, Yellow: 30, AllRed: 620}}) {
		t.Errorf("present %+v", got)
	}
	plans := coordination.Design(n, coordination.DesignOptions{}).Plans
	programs, _, err := Export(path, config, n, plans)
	if want := fmt.Sprintf(`duration="%s" state="G"`, plans["C"].Phases[0].Green()); err != nil || !strings.Contains(string(programs), want) {
		t.Errorf("%v: no %s in\n%s", err, want, programs)
	}
	doc := sketch{additional: `<tlLogic id="A" programID="x"><phase duration="30" state="GGGG"/><phase duration="3" state="yyyy"/><phase duration="200" state="rrrr"/></tlLogic>`}.load(t)
	if !doc.Intersections[0].Placeholder || !strings.Contains(warnings(doc.Findings), "120 s of all-red") {
		t.Errorf("a red too long for a study gave %s", warnings(doc.Findings))
	}
}

func twoStages(id string, green int) string {
	return fmt.Sprintf(`<tlLogic id="A" type="static" programID="%s"><phase duration="%d" state="GrrG"/><phase duration="3" state="yrry"/>`+
		`<phase duration="20" state="rGGr"/><phase duration="3" state="ryyr"/></tlLogic>`, id, green)
}

func TestTheProgramThatSUMORunsLongest(t *testing.T) {
	waut := func(more, to string) string {
		return twoStages("am", 40) + twoStages("night", 10) + `<WAUT id="w" startProg="night" ` + more + `><wautSwitch time="200" to="` + to +
			`"/><wautSwitch time="700" to="night"/></WAUT><wautJunction wautID="w" junctionID="A"/>`
	}
	for name, c := range map[string]struct {
		additional string
		begin      int
	}{
		"before a switch": {waut("", "am"), 0}, "on one": {waut("", "am"), 200}, "mostly after one": {waut("", "am"), 150},
		"after the last": {waut("", "am"), 800}, "a later zero": {waut(`refTime="500"`, "am"), 800}, "off": {waut("", "off"), 150},
		"loaded later": {waut("", "am") + twoStages("late", 30), 200}, "repeated": {waut(`period="750"`, "am"), 690},
		"not repeated": {waut(`period="750"`, "am"), 1000},
	} {
		seconds := 300
		if name == "repeated" {
			seconds = 700
		}
		path, config := sketch{
			additional: c.additional + `<timedEvent type="SaveTLSStates" source="A" dest="out.xml"/>`,
			options:    fmt.Sprintf(`<begin value="%d"/><end value="%d"/>`, c.begin, c.begin+seconds),
		}.write(t)
		var record struct {
			States []struct {
				Program string `xml:"programID,attr"`
			} `xml:"tlsState"`
		}
		runPeer(t, filepath.Dir(path), &record, "sumo", "-c", path)
		ran := map[string]int{}
		for _, state := range record.States {
			ran[state.Program]++
		}
		s := mustRead(t, path, config)
		if id := s.programs["A"].id; ran[id] <= seconds/2 || (len(ran) > 1) != (len(s.findings) == 1) || (len(ran) > 1) != (s.overruled("A") != nil) {
			t.Errorf("%s: read %s, with %v; SUMO ran %v", name, id, s.findings, ran)
		}
	}
}

func TestExportWarnsOfAWAUT(t *testing.T) {
	for name, want := range map[string]bool{"waut-overrides-export": true, "waut-wrong-program": false} {
		path, config := reported(t, name)
		_, n := load(t, path, config)
		_, findings, err := Export(path, config, n, n.Present())
		if err != nil || n.Signals[0].Present.Cycle != 90*timing.Second || strings.Contains(warnings(findings), `with "am" at 25200 s`) != want {
			t.Errorf("%s: %v, a cycle of %s, %s", name, err, n.Signals[0].Present.Cycle, warnings(findings))
		}
	}
}

func TestRoutesAreThoseOfDuarouter(t *testing.T) {
	// A synthetic town, in which random lengths and speeds leave no ties.
	dir := t.TempDir()
	runPeer(t, dir, nil, "netgenerate", "--rand", "--rand.iterations", "60", "--seed", "3", "--random-lanenumber", "-L", "2", "--tls.guess", "-o", "n.xml")
	network := filepath.Join(dir, "n.xml")
	text, err := os.ReadFile(network)
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	edges := strings.SplitAfter(string(text), "</edge>")
	for i, edge := range edges {
		if !strings.Contains(edge, "internal") {
			barred := [...]string{` disallow="truck"`, ` allow="bus"`, 12: ""}[random.IntN(13)]
			edges[i] = strings.ReplaceAll(edge, `speed="13.89"`, fmt.Sprintf(`speed="%.2f"%s`, 8+12*random.Float64(), barred))
		}
	}
	if err := os.WriteFile(network, []byte(strings.Join(edges, "")), 0o600); err != nil {
		t.Fatal(err)
	}
	k := sketch{network: network, options: `<ignore-route-errors value="true"/>`}
	path, config := k.write(t)
	streets := slices.DeleteFunc(mustRead(t, path, config).edgeOrder, func(e *edge) bool { return e.function != "" || e.lanes[0].classes != allClasses })
	pick := func() string { return streets[random.IntN(len(streets))].id }
	k.routes = `<vType id="0"/><vType id="1" vClass="truck" maxSpeed="10"/><vType id="2" vClass="bus"/>`
	for i := range 300 {
		via := ""
		if i%5 == 0 {
			via = `via="` + pick() + `"`
		}
		k.routes += fmt.Sprintf(`<trip id="%d" depart="%[1]d" type="%d" from="%s" to="%s" %s/>`, i, i%3, pick(), pick(), via)
	}
	path, config = k.write(t)
	var routed struct {
		Vehicles []struct {
			ID    string `xml:"id,attr"`
			Route struct {
				Edges string `xml:"edges,attr"`
			} `xml:"route"`
		} `xml:"vehicle"`
	}
	runPeer(t, filepath.Dir(path), &routed, "duarouter", "-n", network, "-r", "r.xml", "-o", "out.xml", "--ignore-errors")
	ours := map[string]string{}
	for _, each := range mustRead(t, path, config).trips {
		for _, e := range each.routes[0].edges {
			ours[each.id] = strings.TrimSpace(ours[each.id] + " " + e.id)
		}
	}
	if len(ours) != len(routed.Vehicles) || len(ours) < 200 {
		t.Errorf("routed %d trips, and duarouter %d", len(ours), len(routed.Vehicles))
	}
	for _, v := range routed.Vehicles {
		if ours[v.ID] != v.Route.Edges {
			t.Errorf("trip %s takes %s; duarouter gives %s", v.ID, ours[v.ID], v.Route.Edges)
		}
	}
	if doc := k.load(t); !strings.Contains(warnings(doc.Findings), "nearly as quick") {
		t.Error("no warning of rival ways in a town")
	}
}

func TestATripPassesItsStops(t *testing.T) {
	doc := sketch{additional: `<busStop id="s" lane="wA_0"/>`, routes: `<flow id="a" end="3600" number="12" to="Ce"><stop busStop="s" duration="9"/></flow>`}.load(t)
	if eastbound(doc) != 12 {
		t.Errorf("volumes %v", doc.Intersections[0].Volumes)
	}
}

// The figures are SUMO 1.15's, on a saturated lane at 50 km/h. The last three are no part of the tables.
func TestDriversChangeSaturationFlowAndStartLoss(t *testing.T) {
	const usualLoss = 1.2 // s, by that method
	for _, c := range []struct {
		attributes, step string
		flow, loss       float64
	}{
		{`sigma="0.25"`, "1", 2010, 0.9}, {`sigma="1" tau="1.6"`, "1", 1126, 0.5}, {`tau="2"`, "1", 1276, -0.3},
		{`accel="1.5"`, "1", 1835, 2.7}, {`speedFactor="normc(1,0.2,0.2,2)"`, "1", 1682, 0.5}, {`speedFactor="1.2"`, "1", 1973, 1.6},
		{`startupDelay="0.5"`, "1", 1842, 1.6}, {`startupDelay="0.75"`, "1", 1733, 1.7}, {`startupDelay="2"`, "1", 994, 1.4},
		{``, "0.5", 2059, 1.1}, {``, "0.1", 2190, 0.8}, {`startupDelay="2"`, "0.5", 1158, 2.2},
		{`tau="1.15" accel="1.5"`, "1", 1717, 2.65}, {`tau="1.4" startupDelay="1"`, "1", 1375, 1.5},
		{`sigma="0.2" speedFactor="0.85" minGap="2"`, "1", 1932, 0.3},
	} {
		j := sketch{routes: `<vType id="DEFAULT_VEHTYPE" ` + c.attributes + `/>` + flow("a", 0, 3600, `number="99"`), options: `<step-length value="` + c.step + `"/>`}.load(t).Intersections[0]
		what := c.attributes + " at steps of " + c.step
		testenv.Near(t, "saturation flow with "+what, j.BaseSaturationFlow, c.flow, 0.04*c.flow)
		testenv.Near(t, "start loss with "+what, *j.Phases[0].StartLoss-usualStartLoss, c.loss-usualLoss, 0.75)
	}
}

func TestSlowDriversTakeLongerBetweenSignals(t *testing.T) {
	for _, attributes := range []string{`speedFactor="0.5"`, `maxSpeed="6.95"`} {
		doc := sketch{routes: `<vType id="DEFAULT_VEHTYPE" ` + attributes + `/>` + flow("a", 0, 3600, `number="99"`)}.load(t)
		i := slices.IndexFunc(doc.Intersections, func(j study.Intersection) bool {
			return j.Routes[Period]["EBT"] != nil && j.Routes[Period]["EBT"][0].From == "A"
		})
		testenv.Near(t, attributes, doc.Intersections[i].Routes[Period]["EBT"][0].TravelTime, 250/6.95+pullAway, 0.1)
	}
}

func TestUnreadSettingsAreNamed(t *testing.T) {
	cars := flow("a", 0, 3600, `number="99"`)
	typed := func(text string) sketch {
		return sketch{routes: `<vType id="DEFAULT_VEHTYPE" ` + text + `</vType>` + cars}
	}
	for want, k := range map[string]sketch{
		"rerouter":                     {additional: `<rerouter id="r" edges="wA"><interval begin="0" end="9"/></rerouter>`},
		"calibrator":                   {additional: `<calibrator id="c" edge="wA" pos="1"><flow begin="0" end="9" vehsPerHour="1"/></calibrator>`},
		"variableSpeedSign":            {additional: `<variableSpeedSign id="v" lanes="wA_0"/>`},
		"load-state":                   {options: `<load-state value="state.xml"/>`},
		"mesosim":                      {options: `<mesosim value="true"/>`},
		"default.carfollowmodel":       {options: `<default.carfollowmodel value="IDM"/>`},
		"device.rerouting.probability": {options: `<device.rerouting.probability value="0.5"/>`},
		"switched off":                 {additional: `<tlLogic id="J" programID="off"/>`},
		"persons":                      {routes: `<personFlow id="p" begin="0" end="9" number="2"><walk edges="wA"/></personFlow>` + cars},
		"repeat":                       {routes: `<route id="r" edges="wA Am" repeat="3"/><vehicle id="v" depart="0" route="r"/>`},
		": stop":                       {routes: `<route id="r" edges="wA Am"><stop edge="Am" duration="9"/></route><vehicle id="v" depart="0" route="r"/>`},
		"not sorted":                   {routes: vehicles("v", 1, 9, 0) + cars},
		"no way":                       {routes: cars + `<trip id="t" depart="1" from="Ce" to="wA"/>`, options: `<ignore-route-errors value="true"/>`},
		"carFollowModel=IDM":           typed(`carFollowModel="IDM">`),
		"carFollowModel=W99":           typed(`><carFollowing-W99/>`),
		"impatience, jmTimegapMinor":   typed(`jmTimegapMinor="0" impatience="1">`),
		"has.glosa.device":             typed(`><param key="has.glosa.device" value="true"/>`),
		"tau < step-length":            typed(`tau="0.6">`),
	} {
		k.routes = cmp.Or(k.routes, cars)
		if got := warnings(k.load(t).Findings); !strings.Contains(got, want) || !strings.HasPrefix(got, rule.SUMOScenario) {
			t.Errorf("want a warning with %q, got %q", want, got)
		}
	}
	harmless := sketch{
		routes:  `<vType id="unused" carFollowModel="IDM"/><vType id="DEFAULT_VEHTYPE" color="red"><param key="has.emissions.device" value="true"/></vType>` + cars,
		options: `<mesosim value="false"/><max-depart-delay value="-1.00"/><device.rerouting.probability value="-1"/><tripinfo-output value="t.xml"/>`,
	}
	if got := harmless.load(t).Findings; got != nil {
		t.Error(warnings(got))
	}
}
