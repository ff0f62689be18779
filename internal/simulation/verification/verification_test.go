package verification

import (
	"math"
	"testing"
)

func near(t *testing.T, name string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %g, want %g", name, got, want)
	}
}

func resultOf(present, plan []float64) (r Result) {
	for timing, delays := range [][]float64{present, plan} {
		for _, delay := range delays {
			r[timing] = append(r[timing], Run{Trips: Tally{Vehicles: 1000, Delay: 1000 * delay}})
		}
	}
	return r
}

// Student's sleep data, whose paired interval R's t.test gives as 0.7001142 to 2.4598858.
func TestPairedInterval(t *testing.T) {
	c := paired([]float64{0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2}, []float64{1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4})
	near(t, "mean", c.Mean, 1.58, 1e-9)
	near(t, "low", c.Low, 0.7001142, 1e-6)
	near(t, "high", c.High, 2.4598858, 1e-6)
}

func TestVerdicts(t *testing.T) {
	low, high := []float64{20, 30, 40}, []float64{22, 32.1, 41.9}
	spoil := func(r Result, timing, teleports int) Result {
		r[timing][1].Teleports = teleports
		return r
	}
	for name, c := range map[string]struct {
		result Result
		want   Verdict
	}{
		"a steady gain among varied seeds": {resultOf(high, low), Better},
		"a steady loss":                    {resultOf(low, high), Worse},
		"the same":                         {resultOf(low, low), Unclear},
		"a gain within chance":             {resultOf(low, []float64{15, 31, 38}), Unclear},
		"one seed":                         {resultOf([]float64{90}, []float64{10}), Unclear},
		"a few teleports":                  {spoil(resultOf(high, low), Plan, 5), Better},
		"a spoiled winner":                 {spoil(resultOf(high, low), Plan, 6), Unclear},
		"a spoiled present that wins":      {spoil(resultOf(low, high), Present, 6), Unclear},
		"a spoiled loser":                  {spoil(resultOf(low, high), Plan, 6), Worse},
	} {
		if got := c.result.Trips().Verdict; got != c.want {
			t.Errorf("%s: %s, want %s", name, got, c.want)
		}
	}
}

// Each street takes 10 s at free speed, and each junction 1 s.
func TestEveryVehicleOfTheHourIsCharged(t *testing.T) {
	street, inside := Edge{Length: 100, Speed: 10}, Edge{Length: 10, Speed: 10}
	e := &Experiment{end: 100, edges: map[string]Edge{
		"in": {100, 10, "a"}, ":a": inside, "mid": {100, 10, "b"}, ":b": inside, "out": street,
	}}
	const rest = `departPos="0" speedFactor="1"`
	infos := `<tripinfos>
	<tripinfo id="warm.1" depart="0" arrival="90" arrivalPos="100" departDelay="0" timeLoss="58" waitingCount="1" ` + rest + `/>
	<tripinfo id="done" depart="4" arrival="76" arrivalPos="100" departDelay="4" timeLoss="40" waitingCount="2" ` + rest + `/>
	<tripinfo id="stuck" depart="50" arrival="-1" arrivalPos="-1" departDelay="0" timeLoss="32" waitingCount="1" ` + rest + `/>
	<tripinfo id="outside" depart="-1" arrival="-1" arrivalPos="-1" departDelay="25" timeLoss="0" waitingCount="0" ` + rest + `/>`
	const route = `<route edges="in :a mid :b out" exitTimes=`
	routes := `<routes><vehicle id="warm.1">` + route + `"68 69 79 80 90"/></vehicle>
	<vehicle id="done">` + route + `"34 45 65 66 76"/></vehicle>
	<vehicle id="stuck">` + route + `"60 61 -1 -1 -1"/></vehicle>`
	trips, err := parseTrips([]byte(infos), []byte(routes))
	if err != nil {
		t.Fatal(err)
	}
	intended := func(string) []string { return []string{"mid", "out"} }
	run, err := e.tally(trips, statistics{inserted: 3}, intended)
	if err != nil || run.Unentered != 1 || run.Unfinished != 1 {
		t.Fatalf("%+v: %v", run, err)
	}
	// "done" waits 4 s to enter, and loses 20 s before a, 10 s inside it and 10 s before b.
	for name, c := range map[string][2]Tally{
		"trips": {run.Trips, {3, 44 + 32 + 25, 3}},
		"a":     {run.Junctions["a"], {2, 34, 1}},
		"b":     {run.Junctions["b"], {3, 10 + 32 + 25, 2}},
	} {
		if c[0] != c[1] {
			t.Errorf("%s: %+v, want %+v", name, c[0], c[1])
		}
	}
	if _, err := e.tally(trips[:2], statistics{inserted: 3}, intended); err == nil {
		t.Error("a missing trip went unnoticed")
	}
}
