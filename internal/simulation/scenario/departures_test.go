package scenario

import (
	"bytes"
	"strings"
	"testing"

	"retime/internal/testenv"
	"retime/timing"
)

func TestThePeakQuarterFollowsThePeakHourFactor(t *testing.T) {
	n := millRoad(t)
	n.Signals[0].Junctions[0].Approach(timing.East).Movement(timing.Through).PeakHourFactor = 0.8
	s := mustBuild(t, n, n.Present())
	var warm, peak, whole float64
	for _, v := range decode[routesXML](t, s.Routes).Vehicles {
		at := v.Depart - float64(s.WarmUp)
		switch {
		case at < 0 != strings.HasPrefix(v.ID, WarmUpPrefix) || at > hour:
			t.Fatalf("vehicle %s leaves at %v s", v.ID, v.Depart)
		case !strings.Contains(v.Route.Edges, "1.EB 2.EB"):
		case at < 0:
			warm++
		case at >= 900 && at < 1800:
			peak++
			whole++
		default:
			whole++
		}
	}
	testenv.Near(t, "the hour", whole, 1100, 0)
	testenv.Near(t, "the peak quarter", peak, 1100/(4*0.8), 1)
	// A third of a quarter off the peak has 84 vehicles, give or take three times 9.
	testenv.Near(t, "the warm-up", warm, 84, 27)
}

func TestRoutesDependOnTheSeedAlone(t *testing.T) {
	n := millRoad(t)
	routes := func(seed int) []byte {
		data, err := mustBuild(t, n, n.Present()).RoutesFor(seed)
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	before := routes(2)
	n.Signals[0].Present.Offset += 10 * timing.Second
	if !bytes.Equal(before, routes(2)) || bytes.Equal(before, routes(3)) {
		t.Error("the same seed must give the same traffic under any plan, and another seed other traffic")
	}
}
