package timing_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"strconv"
	"strings"
	"testing"

	"retime/internal/testenv"
	. "retime/timing" //nolint:revive // the tests read as the package's own
)

type hcmPhase struct {
	Number   int     `json:"phase_no"`
	Duration float64 `json:"duration_s"`
	Yellow   float64 `json:"yellow_s"`
	Red      float64 `json:"red_clearance_s"`
	MaxGreen float64 `json:"max_green_s"`
	Passage  float64 `json:"passage_time_s"`
	Walk     float64 `json:"walk_s"`
	Flashing float64 `json:"ped_clear_s"`
}

type hcmApproach struct {
	Direction    string
	Left         Flow      `json:"volume_left"`
	Through      Flow      `json:"volume_through"`
	Right        Flow      `json:"volume_right"`
	OnRed        Flow      `json:"volume_rtor"`
	Heavy        float64   `json:"pct_heavy_vehicles_through"`
	Pedestrians  Flow      `json:"ped_flow_ph"`
	Width        Metres    `json:"lane_width_ft"`
	Receiving    int       `json:"receiving_lanes"`
	Parking      bool      `json:"parking_present"`
	Moves        float64   `json:"parking_maneuvers_h"`
	Speed        Speed     `json:"speed_limit_mph"`
	LeftPhase    *hcmPhase `json:"left_phase"`
	ThroughPhase *hcmPhase `json:"through_phase"`
}

func hcmExampleOne(t *testing.T, std *Standard) (*Signal, *Plan) {
	var example struct{ Approaches []hcmApproach }
	if err := json.Unmarshal(testenv.ReadCorpus(t, "data/hcm/signal-ch31-ep1.json"), &example); err != nil {
		t.Fatal(err)
	}
	s := signal("2 | 3 4", "6 | 7 8")
	s.Control, s.Junctions[0].CBD = Actuated, true
	splits := map[PhaseID]float64{}
	use := func(p *hcmPhase) string {
		if p == nil {
			return ""
		}
		id := PhaseID(strconv.Itoa(p.Number))
		*s.Phase(id) = Phase{ID: id, Yellow: tenths(p.Yellow), AllRed: tenths(p.Red), Walk: tenths(p.Walk), Flashing: tenths(p.Flashing),
			Passage: *tenths(p.Passage), MaxGreen: *tenths(p.MaxGreen)}
		splits[id] = p.Duration
		return string(id)
	}
	for i, in := range example.Approaches {
		through := use(in.ThroughPhase)
		lane(s, in.Direction+" L", use(in.LeftPhase)+"/"+through, in.Left)
		lane(s, in.Direction+" T", through, in.Through)
		if kerb := lane(s, in.Direction+" TR", through, 0, in.Right-in.OnRed); in.Parking {
			kerb.ParkingMoves = &in.Moves
		}
		a := &s.Junctions[0].Approaches[i]
		a.Speed, a.ReceivingLanes = in.Speed*MPH, in.Receiving
		for k := range a.Lanes {
			a.Lanes[k].SaturationFlow, a.Lanes[k].Width = 0, in.Width*Foot
			a.Movements[k].HeavyPercent, a.Movements[k].Pedestrians = in.Heavy, in.Pedestrians
		}
	}
	return s, planOf(s, std, 101.8, splits["2"], splits["3"], splits["4"], splits["6"], splits["7"], splits["8"])
}

func TestExampleOneOfTheHCM(t *testing.T) {
	std := standard(t, "mutcd")
	s, p := hcmExampleOne(t, std)
	published := MeanTiming{Plan: p}
	for _, phase := range p.Phases {
		published.Spare = append(published.Spare, max(s.Phase(phase.ID).MaxGreen-phase.Green(), 0).Seconds())
	}
	junction := EvaluateMean(s, published, std).Junctions[0]
	results := map[string]LaneGroupPerformance{"intersection": {Measures: junction.Measures}}
	for _, a := range junction.Approaches {
		results[a.Bound.Bound()] = LaneGroupPerformance{Measures: a.Measures}
	}
	for _, g := range junction.LaneGroups {
		results[g.ID.Bound.Bound()+" "+g.Turns] = g
	}
	rows, err := csv.NewReader(bytes.NewReader(testenv.ReadCorpus(t, "data/hcm/expected.csv"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	checked := 0
	for _, row := range rows {
		if row[0] != "signal-ch31-ep1" {
			continue
		}
		checked++
		got, what := results[row[1]], row[1]+" "+row[2]
		want, _ := strconv.ParseFloat(row[3], 64)
		delayTolerance := 0.5
		if strings.HasSuffix(row[1], " L") || got.VC > 1 {
			delayTolerance = 1.5
		}
		switch row[2] {
		case "flow":
			near(t, what, got.Flow, want, 2)
		case "saturation_flow":
			near(t, what, got.SaturationFlow, want, 10)
		case "capacity":
			near(t, what, got.Capacity, want, 5)
		case "v_c":
			near(t, what, got.VC, want, 0.02)
		case "control_delay":
			near(t, what, got.Delay, want, delayTolerance)
		case "back_of_queue_50":
			near(t, what, got.Queue, want, 0.3)
		default:
			if got.LOS != row[3] {
				t.Errorf("%s = %s, want %s", what, got.LOS, row[3])
			}
		}
	}
	if checked < 80 {
		t.Errorf("only %d published values were found", checked)
	}
}

// C = 60, g = 30, v = 600 and s = 1800, so X = 2/3 and y = 1/3.
func TestOneLaneByHand(t *testing.T) {
	std, s := standard(t, "mutcd"), twoStreets(600, 0)
	p := planOf(s, std, 60, 34, 26)
	g := Evaluate(s, p, std, nil).Junctions[0].LaneGroups[0]
	near(t, "d1", g.UniformDelay, 11.25, 1e-6)     // 0.5·60·0.25 / (1 − 1/3)
	near(t, "d2", g.IncrementalDelay, 3.899, 1e-3) // 225·(−1/3 + √(1/9 + 4·(2/3)/225))
	near(t, "stops", g.Stops, 0.75+0.0975, 1e-3)   // 0.5 / (1 − 1/3), and 900·d2/3600 in 10 vehicles

	// P = 0.8: PF = (0.2/0.5)·(2/3)/(1 − 0.8·2/3)·(1 + (1/3)·(1 − 1.6)/0.5) = 0.3429.
	g = Evaluate(s, p, std, map[LaneGroupID]Arrivals{g.ID: {OnGreen: 0.8, Filtering: 0.5}}).Junctions[0].LaneGroups[0]
	near(t, "d1 in a platoon", g.UniformDelay, 11.25*0.34286, 1e-3)
	near(t, "d2 behind a signal", g.IncrementalDelay, 1.974, 1e-3)

	s.Junctions[0].Approaches[0].Movements[0] = Movement{Turn: Through, Volume: 540, PeakHourFactor: 0.9, HeavyPercent: 20}
	near(t, "v/c with trucks", Evaluate(s, p, std, nil).Junctions[0].LaneGroups[0].VC, 600*1.2/900, 1e-9)
}

func TestEstimatedSaturationFlow(t *testing.T) {
	std := standard(t, "mutcd")
	s := signal("A")
	group := lane(s, "EB TR", "A", 900, 100)
	group.Count, group.Width, group.BusStops = 2, 9*Foot, 25
	a := s.Junctions[0].Approaches[0]
	a.Grade = 4
	want := 1900 * 2 * 0.96 * (100 - 0.31*16) / 100 * (2 - 0.1) / 2 * 0.9 * 0.952 / (1 + 0.1*0.18)
	near(t, "saturation flow", EstimateSaturationFlow(a, *group, true, std), want, 1e-6)
}

func TestLeftTurnsBlockASharedLane(t *testing.T) {
	std := standard(t, "mutcd")
	capacity := func(lefts, opposing Flow) Flow {
		s := signal("A B")
		lane(s, "EB LT", "A", lefts, 400-lefts).SaturationFlow = 0
		lane(s, "WB T", "A", opposing)
		return Evaluate(s, planOf(s, std, 60, 34, 26), std, nil).Junctions[0].LaneGroups[0].Capacity
	}
	near(t, "no left turns", capacity(0, 900), 950, 1e-6)
	// The opposing queue fills the green. One through car, on average, precedes the first left
	// turn, and 1.5 vehicles sneak out: 2.5 a cycle.
	near(t, "half turn left", capacity(200, 900), 150, 1)
}

func TestDriversEvenOutTheLanes(t *testing.T) {
	s := signal("A")
	lane(s, "EB L", "A", 600)
	lane(s, "EB LT", "A", 0, 200)
	streams := Streams(s, standard(t, "mutcd"))
	near(t, "left turns in the shared lane", streams[1].Turns[0].Flow, 200, 1e-6)
	s.Junctions[0].Approaches[0].Lanes[1].Turns[0].Share = new(0.1)
	near(t, "with a stated share", Streams(s, standard(t, "mutcd"))[0].Flow, 540, 1e-6)
}

func TestTurnsThatWaitInsideTheJunctionAddToTheSneakers(t *testing.T) {
	std := standard(t, "basic")
	for _, phases := range []string{"/ A", "B / A"} {
		s := signal("A B C")
		lane(s, "EB L", phases, 100)
		lane(s, "WB T", "A", 1000)
		perCycle := func() Flow {
			return Evaluate(s, planOf(s, std, 60, 20, 20, 20), std, nil).Junctions[0].LaneGroups[0].Capacity / 60
		}
		without := perCycle()
		s.Junctions[0].Approaches[0].WaitingRoom = 1.5
		near(t, "more vehicles a cycle with phases "+phases, perCycle()-without, 1.5, 1e-9)
	}
}
