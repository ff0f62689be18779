package job

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"retime/coordination"
	"retime/internal/rule"
	"retime/internal/testenv"
	"retime/timing"
)

func corpusJob(t *testing.T, name string, only ...string) *Job {
	t.Helper()
	path := testenv.Corpus(t, "data/utdf/"+name)
	s, err := Read(path, Choice{})
	if err != nil {
		t.Fatal(err)
	}
	j, err := Choose(s, path, Choice{Only: only})
	if err != nil {
		t.Fatal(err)
	}
	return j
}

func junctionsWith(findings []timing.Finding, name string) (junctions []string) {
	for _, f := range findings {
		if f.Rule == name {
			junctions = append(junctions, f.Junction)
		}
	}
	return junctions
}

// The expected saving is summed here from every lane group of the city.
func TestSavingCoversTheWholeNetwork(t *testing.T) {
	p := corpusJob(t, "tempe-city.csv", "southern-ave").Periods[0]
	r := p.Design(DesignOptions{})
	delay := func(plans coordination.Plans) (hours float64) {
		for _, signal := range coordination.Evaluate(p.Network, plans).Signals {
			for _, junction := range signal.Junctions {
				for _, g := range junction.LaneGroups {
					hours += float64(g.Flow) * float64(g.Delay) / 3600
				}
			}
		}
		return hours
	}
	want := delay(p.Network.Present()) - delay(overlay(p.Network.Present(), r.Plans))
	if got := r.Saving.Hours(); math.Abs(got-want) > 1e-6 {
		t.Errorf("saving %v, want %v", got, want)
	}
	onCorridor := p.Measure(p.Plans).VehicleHours - r.Outcome.VehicleHours
	if r.Saving.Elsewhere == 0 || math.Abs(onCorridor+r.Saving.Elsewhere-want) > 1e-6 {
		t.Errorf("%v on the corridor and %v elsewhere do not make %v", onCorridor, r.Saving.Elsewhere, want)
	}
}

// Junction 44 is the only one of the file whose Control Type is uncoordinated.
func TestFreeSignalChangesItsModeOnlyIfAsked(t *testing.T) {
	p := corpusJob(t, "us60-grand-ave-am.csv", "44").Periods[0]
	if left := p.Design(DesignOptions{}); !left.Plans["44"].Free || junctionsWith(left.Findings, rule.ModeChange) != nil {
		t.Errorf("unasked, it gets %+v and %v", left.Plans["44"], left.Findings)
	}
	var coordinate DesignOptions
	coordinate.CoordinateFree = true
	r := p.Design(coordinate)
	if got := junctionsWith(r.Findings, rule.ModeChange); !slices.Equal(got, []string{"44"}) {
		t.Errorf("the mode must change at %v", got)
	}
	want := p.Measure(p.Plans).VehicleHours - r.Outcome.VehicleHours
	if !slices.Equal(r.Saving.Free, []string{"44"}) || math.Abs(r.Saving.AtFree-want) > 1e-6 {
		t.Errorf("%v saved at %v, want %v at 44", r.Saving.AtFree, r.Saving.Free, want)
	}
	if got := modeChanges(p.Chosen, p.Plans); got != nil {
		t.Errorf("today's timing needs %v", got)
	}
}

func TestMoreDelayIsAFinding(t *testing.T) {
	for after, warnings := range map[float64]int{90: 0, 100.04: 0, 118: 1} {
		if got := (&Saving{Before: 100, After: after}).findings(); len(got) != warnings {
			t.Errorf("from 100 to %v: %v", after, got)
		}
	}
}

func TestHarmAtAJunction(t *testing.T) {
	junction := func(delay, east, north timing.Seconds, vc ...float64) timing.JunctionPerformance {
		j := timing.JunctionPerformance{ID: "a", Measures: timing.Measures{Flow: 1, Delay: delay}}
		j.Approaches = []timing.ApproachPerformance{
			{Bound: timing.East, Measures: timing.Measures{Flow: 1, Delay: east}},
			{Bound: timing.North, Measures: timing.Measures{Flow: 1, Delay: north}},
		}
		for i, v := range vc {
			id := timing.LaneGroupID{Junction: "a", Bound: timing.East, Index: i}
			j.LaneGroups = append(j.LaneGroups, timing.LaneGroupPerformance{ID: id, Turns: "LTR"[i : i+1], VC: v})
		}
		return j
	}
	// Northbound rises by 15 s, which is less than a fifth of 100 s.
	before := junction(20, 25, 100, 0.9, 1.2, 1.1)
	after := junction(26, 60, 115, 1.05, 1.3, 1)
	var got Harm
	got.compareCapacity(before, after)
	got.compareDelay(before, after)
	want := Harm{
		OverBefore: 2,
		OverAfter:  2,
		Overloaded: []Loss{{"a", "EB L", 0.9, 1.05}},
		Junctions:  []Loss{{"a", "", 20, 26}},
		Approaches: []Loss{{"a", "EB", 25, 60}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func TestOnlyNewMisfitsAreHarm(t *testing.T) {
	old := timing.Finding{Rule: rule.CrossingTime, Junction: "a", Place: "phase 2", Value: 20, Limit: 30}
	fresh := timing.Finding{Rule: rule.CrossingTime, Junction: "a", Place: "phase 4", Value: 16, Limit: 58}
	got := newMisfits([]timing.Finding{old}, []timing.Finding{old, fresh, {Rule: rule.Overload}})
	if !slices.Equal(got, []Misfit{{"a", "phase 4", 16, 58}}) {
		t.Errorf("got %v", got)
	}
}

// Mill Road's two signals share a cycle today. On cycles that do not repeat, no band is left.
func TestAnotherCyclePartsNeighboursAndLosesBands(t *testing.T) {
	p := millRoad(t, nil).Periods[0]
	today := p.Network.Present()
	other := today["2"].Clone()
	other.Cycle += 7 * timing.Second
	changed := overlay(today, coordination.Plans{"2": other})
	if got := partedNeighbours(p.Network, today, changed); len(got) != 1 {
		t.Errorf("parted: %v", got)
	}
	if got := lostBands(p.Network, today, changed); len(got) == 0 || got[0].After != 0 {
		t.Errorf("lost: %v", got)
	}
	other.Cycle = 2 * today["1"].Cycle
	if got := partedNeighbours(p.Network, today, changed); got != nil {
		t.Errorf("a half cycle parts %v", got)
	}
}

// 67th Avenue's signals from 3900 to 3999 have bands both ways. At 3950 the inbound green is 56.5 s
// of 120, so moving it by half a cycle leaves nothing of it where the band was.
func TestAStretchLosesItsBand(t *testing.T) {
	p := corpusJob(t, "67th-ave-am.csv").Periods[0]
	moved := p.Plans["3950"].Clone()
	moved.Offset = (moved.Offset + moved.Cycle/2).Mod(moved.Cycle)
	lost := lostBands(p.Network, p.Plans, overlay(p.Plans, coordination.Plans{"3950": moved}))
	gone := func(b LostBand) bool { return b.From == "3900" && b.To == "3999" && b.Inbound && b.After == 0 }
	if !slices.ContainsFunc(lost, gone) {
		t.Errorf("lost: %v", lost)
	}
}
