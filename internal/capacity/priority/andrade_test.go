package priority

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"retime/internal/testenv"
	"retime/timing"
)

const cases = "methods/cases/priority-and-highway/"

// layout builds a junction from approaches such as "EB L TR" or "NB stop LR", one word a lane.
func layout(volumes map[string]float64, heavyPercent float64, approaches ...string) *Junction {
	j := &Junction{Signs: map[timing.Compass]string{}}
	for _, text := range approaches {
		words := strings.Fields(text)
		bound, _ := timing.ParseBound(words[0])
		a := timing.Approach{Bound: bound, Speed: 60 * timing.KMH}
		for _, word := range words[1:] {
			if word == Stop || word == Yield {
				j.Signs[bound] = word
				continue
			}
			group := timing.LaneGroup{Count: 1}
			for _, letter := range word {
				turn, _ := timing.ParseTurn(string(letter))
				group.Turns = append(group.Turns, timing.LaneTurn{Turn: turn})
				if a.Movement(turn) == nil {
					a.Movements = append(a.Movements, timing.Movement{Turn: turn, Volume: timing.Flow(volumes[words[0]+string(letter)]), HeavyPercent: heavyPercent})
				}
			}
			a.Lanes = append(a.Lanes, group)
		}
		j.Approaches = append(j.Approaches, a)
	}
	return j
}

func evaluate(t *testing.T, j *Junction, o Options) *Result {
	t.Helper()
	r, err := Evaluate(j, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func (r *Result) movement(id string) Movement {
	for _, m := range r.Movements {
		if m.ID == id {
			return m
		}
	}
	return Movement{}
}

func (r *Result) lane(approach, turn string) Lane {
	for _, l := range r.Lanes {
		if l.Approach == approach && strings.Contains(l.Turns, turn) {
			return l
		}
	}
	return Lane{}
}

func (r *Result) approachDelay(name string) float64 {
	for _, a := range r.Approaches {
		if a.Approach == name {
			return a.Delay
		}
	}
	return math.NaN()
}

// joaoPessoa is Andrade's kind of site: a right turn from a stop line into a one-way road.
func joaoPessoa(row testenv.Case) *Junction {
	return layout(map[string]float64{"EBT": row.Number("through_vph"), "EBR": row.Number("right_turn_vph"), "NBR": 155}, 0, "EB T TR", "NB stop R")
}

func TestCapacityCurves(t *testing.T) {
	for _, row := range testenv.Cases(t, cases+"pj_capacity_curves.csv") {
		row.Check(t, "exp_capacity_vph", German.Capacity(row.Number("conflicting_vph"), Gaps{row.Number("critical_gap_s"), row.Number("follow_up_s")}), 2.1)
	}
}

func TestCapacityIsExactWhereTheSourceRounds(t *testing.T) {
	testenv.Near(t, "Table 4.12 at 200 veh/h, printed as 857", German.Capacity(200, Gaps{4.945, 3.504}), 859.04, 0.005)
	testenv.Near(t, "an empty major road", German.Capacity(0, Gaps{5, 3}), 1200, 0)
}

func TestSiteCapacities(t *testing.T) {
	for _, row := range testenv.Cases(t, cases+"pj_site_capacity.csv") {
		o := Options{Method: German, RightTurnWeight: new(row.Number("right_turn_weight_pct") / 100),
			Gaps: map[timing.MovementID]Gaps{{Bound: timing.North, Turn: timing.Right}: {row.Number("critical_gap_s"), row.Number("follow_up_s")}}}
		m := evaluate(t, joaoPessoa(row), o).movement("NBR")
		row.Check(t, "exp_conflicting_vph", m.Conflicting, 0.5)
		row.Check(t, "exp_capacity_vph", m.Capacity, 1)
	}
}

func TestEachMethodsOwnInputs(t *testing.T) {
	for _, row := range testenv.Cases(t, cases+"pj_method_inputs.csv") {
		m := evaluate(t, joaoPessoa(row), Options{Method: Method(row["method"]), LargeCity: true}).movement("NBR")
		row.Check(t, "exp_critical_gap_s", m.CriticalGap, 1e-9)
		row.Check(t, "exp_follow_up_s", m.FollowUp, 1e-9)
		row.Check(t, "exp_conflicting_vph", m.Conflicting, 0.5)
	}
}

func TestChartStandIns(t *testing.T) {
	for _, row := range testenv.Cases(t, cases+"pj_chart_readings.csv") {
		within := map[string]float64{"english": 0.018, "american": 0.025}[row["method"]]
		row.Check(t, "exp_capacity", Method(row["method"]).Capacity(row.Number("conflicting_vph"), Gaps{Critical: row.Number("critical_gap_s")}), within*row.Number("exp_capacity"))
	}
}

func TestGapSurvey(t *testing.T) {
	for _, site := range testenv.Cases(t, cases+"pj_field_parameters.csv")[:2] {
		var counts []GapCount
		var rows []testenv.Case
		for _, row := range testenv.Cases(t, cases+"pj_gap_counts.csv") {
			if row["junction"] == site["junction"] {
				counts, rows = append(counts, GapCount{row.Number("gap_s"), row.Number("accepted"), row.Number("rejected")}), append(rows, row)
			}
		}
		for i, c := range Cumulate(counts) {
			rows[i].Check(t, "exp_cum_accepted", c.Accepted, 0)
			rows[i].Check(t, "exp_cum_rejected", c.Rejected, 0)
		}
		var headways []HeadwayCount
		for _, row := range testenv.Cases(t, cases+"pj_follow_up_counts.csv") {
			if row["junction"] == site["junction"] {
				headways = append(headways, HeadwayCount{row.Number("headway_s"), row.Number("count")})
			}
		}
		critical, _ := CriticalGap(counts)
		followUp, _ := FollowUp(headways)
		measured, peak, _ := RightTurnWeight(site.Number("turn_unsignalled"), site.Number("turn_signal_ignored"), site.Number("turn_signal_trusted"))
		site.Check(t, "exp_critical_gap_s", critical, 0.03)
		site.Check(t, "exp_follow_up_s", followUp, 0.001)
		site.Check(t, "exp_weight_measured_pct", 100*measured, 0.001)
		site.Check(t, "exp_weight_adopted_pct", 100*peak, 0.001)
	}
}

func TestCriticalGapOfSyntheticDrivers(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for _, want := range []float64{3.8, 4.9, 6.5} {
		for _, drivers := range [][2]float64{{0, 0.02}, {0.5, 0.15}} {
			spread, within := drivers[0], drivers[1]
			var counts []GapCount
			for range 2000 {
				needs := want + spread*random.NormFloat64()
				gap := random.ExpFloat64() * 4 // 900 veh/h
				for ; gap < needs; gap = random.ExpFloat64() * 4 {
					counts = append(counts, GapCount{Gap: gap, Rejected: 1})
				}
				counts = append(counts, GapCount{Gap: gap, Accepted: 1})
			}
			got, err := CriticalGap(counts)
			if err != nil {
				t.Fatal(err)
			}
			t.Logf("%g ± %g: %.3f", want, spread, got)
			testenv.Near(t, "critical gap", got, want, within)
		}
	}
}

func TestSurveysThatShowNothing(t *testing.T) {
	for _, counts := range [][]GapCount{nil, {{3, 5, 0}}, {{3, 0, 5}}, {{3, 9, 1}, {4, 9, 0}}, {{3, 0, 9}, {4, 1, 9}}} {
		if got, err := CriticalGap(counts); err == nil {
			t.Errorf("%v gave %g", counts, got)
		}
	}
}

// Nothing is published for ranks 3 and 4. These figures come from a separate calculation of equations 2.1 to 2.9.
func TestGermanCrossroads(t *testing.T) {
	volumes := map[string]float64{"EBL": 50, "EBT": 300, "EBR": 40, "WBL": 60, "WBT": 250, "WBR": 30, "NBL": 20, "NBT": 40, "NBR": 70, "SBL": 10, "SBT": 30, "SBR": 50}
	r := evaluate(t, layout(volumes, 0, "EB L TR", "WB L TR", "NB stop LT R", "SB stop LTR"), Options{Method: German})
	for id, want := range map[string][3]float64{"EBL": {2, 280, 986.5}, "NBR": {2, 320, 616.3}, "NBT": {3, 710, 294.1}, "SBT": {3, 715, 291.9}, "NBL": {4, 775, 236.3}} {
		m := r.movement(id)
		testenv.Near(t, id+" rank", float64(m.Rank), want[0], 0)
		testenv.Near(t, id+" conflicting flow", m.Conflicting, want[1], 0)
		testenv.Near(t, id+" capacity", m.Capacity, want[2], 0.05)
	}
	testenv.Near(t, "shared lane", r.lane("NB", "LT").Capacity, 271.9, 0.05)
	testenv.Near(t, "its practical capacity", *r.lane("NB", "LT").Practical, 271.9-150, 0.05)
	testenv.Near(t, "wait to turn right", *r.lane("NB", "R").Wait, 3.08, 0.005)
}

// Turning the map changes nothing, more major traffic never helps, and every figure is finite.
func TestInvariants(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		o := Options{Method: rapid.SampledFrom(Methods()).Draw(rt, "method"), MedianStorage: rapid.IntRange(0, 2).Draw(rt, "median")}
		flows := rapid.SliceOfN(rapid.IntRange(0, 900), 12, 12).Draw(rt, "flows")
		solve := func(extra float64, bounds ...string) *Result {
			volumes := map[string]float64{}
			for i, flow := range flows {
				volumes[bounds[i/3]+"LTR"[i%3:i%3+1]] = float64(flow)
			}
			volumes[bounds[0]+"T"] += extra
			return evaluate(t, layout(volumes, 5, bounds[2]+" stop LTR", bounds[0]+" LTR", bounds[1]+" L TR", bounds[3]+" yield L TR"), o)
		}
		base, turned, busier := solve(0, "EB", "WB", "NB", "SB"), solve(0, "NW", "SE", "SW", "NE"), solve(100, "EB", "WB", "NB", "SB")
		if !(math.Abs(base.Delay-turned.Delay) <= 1e-9*base.Delay) {
			rt.Fatalf("delay %g, but %g when turned", base.Delay, turned.Delay)
		}
		for i, m := range base.Movements {
			if !(m.Capacity >= 0) || o.MedianStorage == 0 && busier.Movements[i].Capacity > m.Capacity+1e-9 {
				rt.Fatalf("%+v, then %+v", m, busier.Movements[i])
			}
		}
	})
}

func TestABlockedMovementBlocksItsLane(t *testing.T) {
	j := layout(map[string]float64{"EBT": 1500, "WBL": 900, "NBL": 80, "NBR": 100}, 0, "EB TR", "WB L T", "NB stop LR")
	if l := evaluate(t, j, Options{Method: German}).lane("NB", ""); l.Capacity != 0 || l.LOS != "F" || l.Wait != nil || math.IsInf(l.Delay, 0) {
		t.Errorf("%+v", l)
	}
}

func TestLayoutsThatNoMethodCovers(t *testing.T) {
	for reason, approaches := range map[string][]string{
		"no approach has": {"EB T", "WB T", "NB R"},
		"more than two":   {"EB T", "WB T", "NB T", "SB stop T"},
		"same side":       {"EB T", "WB T", "NB stop R", "NE stop R"},
		"not all of them": {"EB yield T", "NB stop T"},
	} {
		if _, err := Evaluate(layout(nil, 0, approaches...), Options{Method: HCM}); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("%v: %v", approaches, err)
		}
	}
}
