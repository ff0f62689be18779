package highwayfit

import (
	"context"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"retime/internal/simulation/drivers"
	"retime/internal/simulation/runner"
	"retime/internal/testenv"
)

var update = flag.Bool("update", false, "rewrite the synthetic sample")

// hidden are the drivers behind the synthetic survey. The search is told none of this.
var hidden = []struct {
	class, vClass, rest string
	factor, deviation   float64
	share               float64
}{
	{"car", "passenger", `tau="1.2" sigma="0.4"`, 1.22, 0.14, 0.76},
	{"bus", "bus", `tau="1.3"`, 0.93, 0.06, 0.06},
	{"light truck", "truck", `tau="1.3"`, 1.08, 0.08, 0.09},
	{"heavy truck", "trailer", `tau="1.5"`, 0.86, 0.07, 0.09},
}

// syntheticSheet surveys an hour of a 1.5 km link in SUMO. It shares no code with the search's scenario:
// netconvert builds the road, SUMO draws arrivals and speeds, and vehicles are timed as they leave edges.
// Of the cars, one in four is timed.
func syntheticSheet(t *testing.T, sumo *runner.SUMO, seed int) string {
	const warmUp, seconds, intervals = 300, 300, 12
	folder := runner.Folder(t.TempDir())
	routes := `<routes><route id="r" edges="in link out"/>`
	for i, h := range hidden {
		routes += fmt.Sprintf(`<vType id="%d" vClass="%s" maxSpeed="60" speedFactor="normc(%g,%g,0.5,1.8)" %s/>`, i, h.vClass, h.factor, h.deviation, h.rest)
	}
	for part, flow := range []float64{900, 1100, 1500, 1700, 1300} {
		for i, h := range hidden {
			routes += fmt.Sprintf(`<flow id="%d_%d" type="%[1]d" route="r" begin="%[3]d" end="%d" probability="%f" departLane="free" departSpeed="max"/>`,
				i, part, part*780, (part+1)*780, flow*h.share/3600)
		}
	}
	for name, text := range map[string]string{
		"routes.xml": routes + "</routes>",
		"nodes.xml":  `<nodes><node id="a" x="0" y="0"/><node id="b" x="800" y="0"/><node id="c" x="2300" y="0"/><node id="d" x="2600" y="0"/></nodes>`,
		"edges.xml":  `<edges><edge id="in" from="a" to="b"/><edge id="link" from="b" to="c"/><edge id="out" from="c" to="d"/></edges>`,
	} {
		must(t, folder.Write(name, []byte(text)))
	}
	build := exec.Command(testenv.Peer(t, "netconvert"), "-X", "never", "-n", "nodes.xml", "-e", "edges.xml", "-o", "net.xml",
		"--default.lanenumber", "2", "--default.speed", "22.222", "--no-internal-links")
	build.Dir = string(folder)
	must(t, build.Run())
	must(t, sumo.Run(context.Background(), folder, seed, "-n", "net.xml", "-r", "routes.xml", "--vehroute-output", "out.xml", "--vehroute-output.exit-times"))
	var out struct {
		Vehicles []struct {
			Type  int `xml:"type,attr"`
			Route struct {
				Times string `xml:"exitTimes,attr"`
			} `xml:"route"`
		} `xml:"vehicle"`
	}
	must(t, readXML(folder, "out.xml", &out))
	var entered, left [intervals][classes]int
	timed := ""
	for n, v := range out.Vehicles {
		var in, exit float64
		_, err := fmt.Sscan(v.Route.Times, &in, &exit)
		must(t, err)
		if i := int(exit-warmUp) / seconds; exit >= warmUp && i < intervals {
			left[i][v.Type]++
		}
		if i := int(in-warmUp) / seconds; in >= warmUp && i < intervals {
			entered[i][v.Type]++
			if v.Type > 0 || n%4 == 0 {
				timed += fmt.Sprintf("07:%02d,%s,,,%.1f\n", int(in-warmUp)/60, hidden[v.Type].class, 1500*3.6/(exit-in))
			}
		}
	}
	sheet := "Synthetic survey of a highway link\ntime,class,count,exit,speed (km/h),lanes,length (km),speed limit\n"
	link := ",,2,1.5,80"
	for i := range intervals {
		for class, h := range hidden {
			sheet += fmt.Sprintf("07:%02d,%s,%d,%d%s\n", 5*i, h.class, entered[i][class], left[i][class], link)
			link = ""
		}
	}
	return sheet + timed
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func findSUMO(t *testing.T) *runner.SUMO {
	testenv.Peer(t, "sumo")
	sumo, err := runner.Find()
	must(t, err)
	return sumo
}

func TestSearchRecoversHiddenDrivers(t *testing.T) {
	sumo := findSUMO(t)
	sheet := syntheticSheet(t, sumo, 1)
	if *update {
		must(t, os.WriteFile(filepath.Join(testenv.Root(), "testdata", "highway-link.csv"), []byte(sheet), 0o600))
	}
	survey, _, err := read(sheet, Layout{})
	must(t, err)
	// The screening would double this test's time. The command's own test runs it in SUMO, on less traffic.
	search := newSearch(sumo, survey, Options{Seed: 1, Population: 4, Generations: 2})
	must(t, search.solveDirectly(t.Context()))
	must(t, search.evolve(t.Context()))
	unseen, err := search.agreement(t.Context(), search.unseen)
	must(t, err)
	for _, s := range unseen.Speeds {
		t.Logf("%s: observed %.1f km/h, before %.1f, after %.1f", s.Class, s.Observed, s.Simulated.Before, s.Simulated.After)
		testenv.Near(t, "mean speed of "+s.Class.String(), s.Simulated.After, s.Observed, 0.03*s.Observed)
	}
	if f := unseen.Fitness; len(unseen.Speeds) != len(hidden) || f.After <= f.Before {
		t.Errorf("unseen intervals: %+v", unseen)
	}

	path := filepath.Join(t.TempDir(), "drivers.yaml")
	must(t, os.WriteFile(path, search.best.drivers(counts{1, 1, 1, 1}).Marshal(), 0o600))
	written, err := drivers.Load(path)
	must(t, err)
	for class, h := range hidden {
		found := written.Of(Class(class).String())
		t.Logf("%s: desired speed %.3f of the limit, hidden %.2f (%+.1f%%)", h.class, found.SpeedFactor, h.factor, 100*(found.SpeedFactor/h.factor-1))
		if math.Abs(found.SpeedFactor/h.factor-1) > 0.03 || len(found.SpeedCurve.Shares) != curvePoints {
			t.Errorf("%s: %+v, want a factor of %g", h.class, found, h.factor)
		}
	}
}

func TestSUMOThatLeavesNoResultsIsAnError(t *testing.T) {
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	for program, want := range map[string]string{"true": "left no usable results", "false": "failed"} {
		sumo := &runner.SUMO{Path: testenv.Peer(t, program), Patience: 1e10}
		_, err := Calibrate(context.Background(), sumo, steadySurvey(), Options{})
		left, _ := os.ReadDir(scratch)
		if err == nil || !strings.Contains(err.Error(), want) || len(left) > 0 {
			t.Errorf("%s: error %v, and %d files left", program, err, len(left))
		}
	}
}
