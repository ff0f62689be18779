package cli

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"retime/internal/testenv"
)

// The synthetic corridor runs east through these signals, at 23.55° S, where a degree has these metres.
var gpsSignals = []float64{0, 320, 520, 970, 1350}

const gpsNorth, gpsEast = 110753.0, 102104.0

func gpsPlace(x, y float64) (latitude, longitude float64) {
	return -23.55 + y/gpsNorth, -46.63 + x/gpsEast
}

func writeIn(t *testing.T, folder, name, text string) string {
	t.Helper()
	path := filepath.Join(folder, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func gpsStudy(t *testing.T, folder string) string {
	text := "version: 1\nstandard: basic\nunits: metric\ntime_zone: America/Sao_Paulo\ncorridors: [{id: main, intersections: [s0, s1, s2, s3, s4]}]\nintersections:\n"
	for i, x := range gpsSignals {
		link := func(k int) string {
			if k < 0 || k == len(gpsSignals) {
				return ""
			}
			return fmt.Sprintf("from: s%d, length: %g, ", k, math.Abs(x-gpsSignals[k]))
		}
		latitude, longitude := gpsPlace(x, 0)
		text += fmt.Sprintf(`  - id: s%d
    latitude: %.7f
    longitude: %.7f
    approaches:
      - {id: EB, %sspeed: 50, clear_distance: 15, lanes: [{turns: T, count: 2, phases: [A]}]}
      - {id: WB, %sspeed: 50, clear_distance: 15, lanes: [{turns: T, count: 2, phases: [A]}]}
      - {id: NB, speed: 50, clear_distance: 15, lanes: [{turns: T, count: 1, phases: [B]}]}
    phases: [{id: A, yellow: 4, all_red: 2}, {id: B, yellow: 4, all_red: 2}]
    stages: [A, B]
    volumes: {am: {EBT: 700, WBT: 700, NBT: 200}}
    timing: {am: {cycle: 70, offset: %d, splits: {A: 42, B: 28}}}
`, i, latitude, longitude, link(i-1), link(i+1), i*19%70)
	}
	return writeIn(t, folder, "study.yaml", text)
}

// fcdPoint is where SUMO had a car.
type fcdPoint struct {
	ID    string  `xml:"id,attr"`
	X     float64 `xml:"x,attr"`
	Y     float64 `xml:"y,attr"`
	Speed float64 `xml:"speed,attr"`
	time  float64
}

const fcdStep = 0.5

// driveInSUMO returns the paths of cars in both directions, by id.
func driveInSUMO(t *testing.T, folder string) map[string][]fcdPoint {
	var nodes, edges, lights, east, west string
	xs := slices.Concat([]float64{-300}, gpsSignals, []float64{1650})
	for i, x := range xs {
		kind := "priority"
		if i > 0 && i < len(xs)-1 {
			kind = "traffic_light"
			lights += fmt.Sprintf(`<tlLogic id="n%d" type="static" programID="a" offset="%d"><phase duration="36" state="GGGG"/><phase duration="4" state="yyyy"/><phase duration="30" state="rrrr"/></tlLogic>`, i, (i-1)*19%70)
		}
		nodes += fmt.Sprintf(`<node id="n%d" x="%g" y="0" type="%s" shape="%g,-7 %g,-7 %[5]g,7 %[4]g,7"/>`, i, x, kind, x-8, x+8)
		if i > 0 {
			edges += fmt.Sprintf(`<edge id="e%[1]d" from="n%[2]d" to="n%[1]d" numLanes="2" speed="13.89"/><edge id="w%[1]d" from="n%[1]d" to="n%[2]d" numLanes="2" speed="13.89"/>`, i, i-1)
			east, west = fmt.Sprintf("%s e%d", east, i), fmt.Sprintf("w%d %s", i, west)
		}
	}
	const flow = `<flow id="%s" end="420" probability="0.2" departLane="random" departSpeed="max"><route edges="%s"/></flow>`
	writeIn(t, folder, "n.xml", "<nodes>"+nodes+"</nodes>")
	writeIn(t, folder, "e.xml", "<edges>"+edges+"</edges>")
	writeIn(t, folder, "a.xml", "<additional>"+lights+"</additional>")
	writeIn(t, folder, "r.xml", "<routes>"+fmt.Sprintf(flow+flow, "east", east, "west", west)+"</routes>")
	for _, line := range []string{
		"netconvert -X never -n n.xml -e e.xml -o net.xml --no-turnarounds --offset.disable-normalization",
		"sumo -X never -n net.xml -r r.xml -a a.xml --step-length 0.5 --seed 1 --fcd-output fcd.xml --fcd-output.attributes x,y,speed",
	} {
		words := strings.Fields(line)
		cmd := exec.CommandContext(t.Context(), testenv.Peer(t, words[0]), words[1:]...)
		cmd.Dir = folder
		if output, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", line, err, output)
		}
	}
	var fcd struct {
		Steps []struct {
			Time float64    `xml:"time,attr"`
			Cars []fcdPoint `xml:"vehicle"`
		} `xml:"timestep"`
	}
	data, err := os.ReadFile(filepath.Join(folder, "fcd.xml"))
	if err != nil || xml.Unmarshal(data, &fcd) != nil {
		t.Fatal("cannot read SUMO's trajectories", err)
	}
	cars := map[string][]fcdPoint{}
	for _, step := range fcd.Steps {
		for _, p := range step.Cars {
			p.time = step.Time
			cars[p.ID] = append(cars[p.ID], p)
		}
	}
	return cars
}

// trueRun applies the manual's definitions to SUMO's own places and speeds.
func trueRun(path []fcdPoint) (seconds float64, stops [4]int) {
	signals, heading := slices.Clone(gpsSignals), 1.0
	if path[0].X > 0 {
		slices.Reverse(signals)
		heading = -1
	}
	var passed []float64
	slow := 0.0
	for i := 1; i < len(path) && len(passed) < len(signals); i++ {
		before, p := path[i-1], path[i]
		if end := signals[len(passed)] + 15*heading; (p.X-end)*heading >= 0 {
			passed = append(passed, before.time+fcdStep*(end-before.X)/(p.X-before.X))
		}
		switch {
		case len(passed) == 0 || len(passed) == len(signals) || p.Speed > 24/3.6:
			slow = 0
		case p.Speed < 8/3.6:
			if slow += fcdStep; slow == 3 {
				stops[len(passed)-1]++
			}
		}
	}
	return passed[len(passed)-1] - passed[0], stops
}

// noisyTracks adds errors of 5 m on each axis, which fade over memory seconds, or at once if that is zero.
func noisyTracks(cars map[string][]fcdPoint, every, memory float64) string {
	random, kept := rand.New(rand.NewPCG(1, 2)), math.Exp(-every/memory)
	var text strings.Builder
	text.WriteString("vehicle,time,lat,lon\n")
	for _, id := range slices.Sorted(maps.Keys(cars)) {
		dx, dy := 5*random.NormFloat64(), 5*random.NormFloat64()
		for i := 0; i < len(cars[id]); i += int(every / fcdStep) {
			p, fresh := cars[id][i], 5*math.Sqrt(1-kept*kept)
			dx, dy = kept*dx+fresh*random.NormFloat64(), kept*dy+fresh*random.NormFloat64()
			latitude, longitude := gpsPlace(p.X+dx, p.Y+dy)
			at := time.Date(2026, 3, 10, 10, 0, 0, 0, time.UTC).Add(time.Duration(p.time * float64(time.Second))) // 07:00 local is a whole number of cycles
			fmt.Fprintf(&text, "%s,%s,%.6f,%.6f\n", id, at.Format(time.RFC3339Nano), latitude, longitude)
		}
	}
	return text.String()
}

func TestGPSAgainstSUMO(t *testing.T) {
	folder := t.TempDir()
	study, cars := gpsStudy(t, folder), driveInSUMO(t, folder)
	for _, noise := range []struct{ every, memory float64 }{{1, 0}, {1, 30}, {2, 0}, {3, 0}, {3, 30}} {
		tracks := writeIn(t, folder, "tracks.csv", noisyTracks(cars, noise.every, noise.memory))
		var got struct {
			Runs []struct {
				Track, Direction string
				Partial          bool
				Time             float64 `json:"travel_time"`
				Links            []struct{ Stops int }
			}
		}
		if err := json.Unmarshal([]byte(retime(t, "gps", study, tracks, "--json")), &got); err != nil || len(got.Runs) != len(cars) {
			t.Fatalf("%+v: %d runs of %d cars: %v", noise, len(got.Runs), len(cars), err)
		}
		var worst float64
		var stops, found, invented int
		for _, run := range got.Runs {
			id := strings.Trim(strings.TrimPrefix(run.Track, tracks), " []")
			if run.Partial || (run.Direction == "outbound") != strings.HasPrefix(id, "east") {
				t.Fatalf("%+v: %+v", noise, run)
			}
			seconds, want := trueRun(cars[id])
			worst = max(worst, math.Abs(run.Time/seconds-1))
			for i, link := range run.Links {
				stops, found, invented = stops+want[i], found+min(want[i], link.Stops), invented+max(link.Stops-want[i], 0)
			}
		}
		t.Logf("%+v: %d runs, worst time %.2f%% out, %d of %d stops found, %d false", noise, len(cars), 100*worst, found, stops, invented)
		if worst > 0.02 || stops < 100 || found*10 < stops*9 || invented*10 > stops {
			t.Errorf("%+v misses the target", noise)
		}
	}
}

// TestGPSFeedsOtherCommands drives east at 36 km/h from 07:00 local time, and stands for 30 s before the third signal.
func TestGPSFeedsOtherCommands(t *testing.T) {
	folder := t.TempDir()
	study, gpx := gpsStudy(t, folder), "<gpx><trk><trkseg>"
	for second := range 200 {
		latitude, longitude := gpsPlace(float64(10*(second-min(max(second-60, 0), 30))-100), -3)
		gpx += fmt.Sprintf(`<trkpt lat="%.7f" lon="%.7f"><time>2026-03-10T10:%02d:%02dZ</time></trkpt>`, latitude, longitude, second/60, second%60)
	}
	track := writeIn(t, folder, "run.gpx", gpx+"</trkseg></trk></gpx>")
	sheet, drawing, page := filepath.Join(folder, "runs.csv"), filepath.Join(folder, "runs.svg"), filepath.Join(folder, "report.html")
	has := func(text string, wanted ...string) {
		t.Helper()
		for _, want := range wanted {
			if !strings.Contains(text, want) {
				t.Errorf("no %s in:\n%.3000s", want, text)
			}
		}
	}
	// 1350 m take 135 s and the stop, against 97.2 s at 50 km/h.
	has(retime(t, "gps", study, track, "--json", "-o", sheet, "-o", drawing), `"start": "2026-03-10T07:00:11-03:00"`,
		`"travel_time": 165,`, `"stops": 1,`, `"delay": 67.8,`, `"cruise_speed_kmh": 36`, `"too-few-runs"`)
	has(retime(t, "street", "runs", sheet, "--study", study, "--json"), `"travel_speed_kmh": 29.45`, `"predicted_speed_kmh"`)
	retime(t, "report", study, "--runs", track, "-o", page)
	for _, path := range []string{drawing, page} {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		has(string(data), "GPS run, outbound")
	}
}
