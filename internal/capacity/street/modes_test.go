package street

import (
	"math"
	"testing"

	"retime/internal/testenv"
	"retime/timing"
)

// collector is the street of HCM 7, chapter 30, examples 2 to 4.
var collector = roadside{length: 1320, lane: 12, bicycleLane: 5, parkingLane: 9.5, parked: 0.2, flow: 940, heavyPercent: 8, lanes: 2, runningMPH: 33, pavement: 2, accessPoints: 3}

func TestPedestrianExample(t *testing.T) {
	footway := sidewalk{width: 10, buffer: 5, fences: 0.5, flow: 2000}
	speed, area := footway.space()
	testenv.Near(t, "walking speed", speed, 4.19, 0.005)
	testenv.Near(t, "space", area, 32.0, 0.05)
	testenv.Near(t, "link score", HCM6.walkingLinkScore(collector, footway), 2.35, 0.01)
	// By hand: the plain score is 3.145, so a crossing delay of 60 s or more makes the difficulty 1.2.
	testenv.Near(t, "HCM 2010 segment", HCM2010.walkingScore(2.35, 3.6, 740, 315, 40), 3.774, 0.001)
	testenv.Near(t, "HCM 6 segment", HCM6.walkingScore(2.35, 3.6, 740, 315, 40), 0.125+0.75*math.Cbrt((55.743*315+97.336*40)/355), 0.001)
	if _, area := (sidewalk{width: 1, flow: 10}).space(); gradeSpace(area) != "F" {
		t.Errorf("a sidewalk narrower than its shy distance has %g ft² a person", area)
	}
}

func TestBicycleExample(t *testing.T) {
	link := collector.cyclingLinkScore()
	testenv.Near(t, "link score", link, 3.62, 0.01)
	testenv.Near(t, "segment score", HCM6.cyclingScore(collector, link, 0.08, 60, 40), 2.88, 0.01)
	// By hand: 4.1324 + 0.0153 × 70 - 0.2144 × 17 + 0.0066 × 1086 / 8.
	testenv.Near(t, "junction score", collector.cyclingJunctionScore(70, 1086), 2.4546, 0.0001)
}

func TestTransitExample(t *testing.T) {
	bus := busService{perHour: 4, stops: 1, dwell: 20, reEntry: 16.17, nearSide: true, load: 0.83, onTime: 0.92, benches: 1}
	time := bus.travelTime(collector, 0.4729, 19.4)
	testenv.Near(t, "running time", time-19.4, 59.9, 0.1)
	testenv.Near(t, "score", bus.score(mph(speedOver(inFeet(1320), time)), 3.53), 2.83, 0.01)
}

// HCM 7, chapter 31, example 2. The areas are by hand, for 900 people an hour on each crosswalk:
// (28 × 16 × 11 - 40 × 16 × 1.6) / (20 × 11.02), and (80 × 207.6 - 2 × 1487.8) / 160.
func TestCrosswalkExample(t *testing.T) {
	c := crosswalk{cycle: 80, walk: 11, length: 28, width: 16, lanes: 2, traffic: 986, turning: 72, mph: 35, people: 900}
	testenv.Near(t, "delay", c.delay(), 29.8, 0.05)
	testenv.Near(t, "score", c.score(), 2.37, 0.005)
	testenv.Near(t, "crosswalk space", c.space(), 17.71, 0.01)
	testenv.Near(t, "corner space", cornerSpace(16, 15, c, c), 85.21, 0.01)
}

// By hand, for a gap of 8 s in 0.24 veh/s on two lanes: (e^1.92 - 2.92) / 0.24, and with half
// of the drivers giving way, 4.17 × 0.3315 + 12.5 × 0.2027 + 19.05 × 0.3192.
func TestMidBlockWait(t *testing.T) {
	testenv.Near(t, "nobody yields", midBlockWait(22, 2, 864, 0), 16.25, 0.01)
	testenv.Near(t, "half yield", midBlockWait(22, 2, 864, 0.5), 4.1667*0.3315+12.5*0.2027+19.05*0.3192, 0.02)
}

// The lecture notes print three times a square root, which would not return a lone segment's own score.
func TestFacilityScoreOfOneSegmentIsItsOwn(t *testing.T) {
	m := joinModes([]Segment{{Measures: Measures{Length: 100}, Modes: Modes{Cycling: &Score{Value: 3.02, Time: 60}}}})
	testenv.Near(t, "score", m.Cycling.Value, 3.02, 1e-9)
}

func TestAccessDelayIsFiniteAndBaysHelp(t *testing.T) {
	for lanes := 1; lanes <= 4; lanes++ {
		for _, through := range []float64{1, 400, 1500, 6000} {
			for _, turning := range []float64{0, 5, 150, 900} {
				p := AccessPoint{Left: turning, Through: through, Right: 100, Opposing: through, Lanes: lanes}
				open := p.Delay(60 * timing.KMH)
				p.LeftBay, p.RightBay = 60, true
				if bays := p.Delay(60 * timing.KMH); !(bays >= 0 && open >= 0 && open < 1e7) || turning <= 150 && through <= 1500 && bays > open+1e-6 {
					t.Errorf("%+v: %g s, and %g s without the bays", p, bays, open)
				}
			}
		}
	}
}
