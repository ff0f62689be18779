package street

import (
	"encoding/xml"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"retime/internal/format/input"
	"retime/internal/study"
	"retime/internal/testenv"
)

func readXML(t *testing.T, path string, into any) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err == nil {
		err = xml.Unmarshal(data, into)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// passage is a simulated vehicle crossing a stop line.
type passage struct {
	signal   string
	time     float64
	straight bool
}

// simulate runs a scenario in SUMO, and returns each vehicle's stop lines in order.
func simulate(t *testing.T, scenario string) [][]passage {
	routes := filepath.Join(t.TempDir(), "routes.xml")
	if out, err := exec.Command(testenv.Peer(t, "sumo"), "-c", scenario, "--seed", "1", "--xml-validation", "never", "--no-step-log", "--no-warnings",
		"--vehroute-output", routes, "--vehroute-output.exit-times", "--vehroute-output.last-route").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	var network struct {
		Connections []struct {
			From   string `xml:"from,attr"`
			To     string `xml:"to,attr"`
			Signal string `xml:"tl,attr"`
			Turn   string `xml:"dir,attr"`
		} `xml:"connection"`
	}
	var output struct {
		Routes []struct {
			Edges string `xml:"edges,attr"`
			Exits string `xml:"exitTimes,attr"`
		} `xml:"vehicle>route"`
	}
	readXML(t, strings.TrimSuffix(scenario, ".sumocfg")+".net.xml", &network)
	readXML(t, routes, &output)
	stopLines := map[[2]string]passage{}
	for _, c := range network.Connections {
		if c.Signal != "" {
			stopLines[[2]string{c.From, c.To}] = passage{signal: c.Signal, straight: c.Turn == "s"}
		}
	}
	trips := make([][]passage, len(output.Routes))
	for v, route := range output.Routes {
		edges, exits := strings.Fields(route.Edges), strings.Fields(route.Exits)
		for i := 1; i < len(edges); i++ {
			if p, ok := stopLines[[2]string{edges[i-1], edges[i]}]; ok {
				p.time, _ = strconv.ParseFloat(exits[i-1], 64)
				trips[v] = append(trips[v], p)
			}
		}
	}
	return trips
}

// simulatedTime is the mean from stop line to stop line, of the vehicles that carry on along the corridor.
func simulatedTime(trips [][]passage, segments []Segment, at int) float64 {
	var times []float64
	for _, trip := range trips {
		for i := 1; i < len(trip); i++ {
			carriesOn := trip[i].straight
			if at+1 < len(segments) {
				carriesOn = carriesOn || i+1 < len(trip) && trip[i+1].signal == segments[at+1].To
			}
			if trip[i-1].signal == segments[at].From && trip[i].signal == segments[at].To && carriesOn {
				times = append(times, trip[i].time-trip[i-1].time)
			}
		}
	}
	return Describe(times).Mean
}

func TestTravelTimesAgainstSUMO(t *testing.T) {
	scenario := testenv.Corpus(t, "data/sumo/ingolstadt7/ingolstadt7.sumocfg")
	trips := simulate(t, scenario)
	for _, runningTime := range []string{"hcm", "brasilia"} {
		s, err := input.Load(scenario, input.Options{})
		if err != nil {
			t.Fatal(err)
		}
		s.Document.Street = &study.Street{RunningTime: runningTime}
		corridor := present(s).Corridors[0]
		var off, count float64
		for _, f := range []*Facility{corridor.Outbound, corridor.Inbound} {
			var simulated float64
			for i, segment := range f.Segments {
				time := simulatedTime(trips, f.Segments, i)
				t.Logf("  %3.0f m: %.1f s running + %.1f s at the signal; SUMO %.1f s", segment.Length, segment.RunningTime, segment.Delay, time)
				simulated += time
				off, count = off+math.Abs(float64(segment.TravelTime)-time), count+1
			}
			t.Logf("%s: %.1f s predicted, %.1f s in SUMO (%+.0f%%)", runningTime, f.TravelTime, simulated, 100*(float64(f.TravelTime)/simulated-1))
			testenv.Near(t, runningTime+" travel time", f.TravelTime, simulated, 0.3*simulated)
		}
		t.Logf("%s: a segment is off by %.1f s on average", runningTime, off/count)
	}
}
