package cli

import (
	"encoding/csv"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"retime/internal/job"
	"retime/internal/study"
	"retime/internal/testenv"
	"retime/timing"
)

// retimedArterial is a synthetic street that was logged under bad offsets, retimed by Link Pivot, and logged again.
// A seed is a day.
type retimedArterial struct {
	loggedArterial
	before, after []*loggedHour
	pivoted       string // the JSON of Link Pivot, from the first day
}

// readLogs runs `events` with the street's detectors, and returns its JSON.
func readLogs(t *testing.T, line string) string {
	t.Helper()
	return retime(t, strings.Fields("events "+line+" --detectors detectors.csv --json")...)
}

func numberIn(t *testing.T, object, path string) float64 {
	t.Helper()
	number, ok := valueAt(t, object, path).(float64)
	if !ok {
		t.Fatalf("%s is not a number", path)
	}
	return number
}

func TestEventsRetimeAStreetInSUMO(t *testing.T) {
	testenv.Peer(t, "sumo")
	t.Chdir(t.TempDir())
	t.Setenv("RETIME_SETTINGS", os.DevNull)
	street := loggedArterial{Spacing: []int{260, 480, 350}, Speed: 50, Cycle: 80, Eastbound: 750, Westbound: 450, Control: "pretimed"}
	r := retimedArterial{loggedArterial: street.withRandomOffsets(1)}
	putFile(t, "study.yaml", r.study(r.signals()))
	putFile(t, "detectors.csv", r.detectorTable())
	for seed := 1; seed <= 6; seed++ {
		r.before = append(r.before, r.runLogged(t, "study.yaml", "", seed))
	}
	putFile(t, "before.csv", weeklyLog(0, r.before[0]))
	r.pivoted = readLogs(t, "before.csv --study study.yaml --pivot -o new.yaml")
	retime(t, "validate", "study.yaml", "--plan", "new.yaml")
	for seed := 7; seed <= 9; seed++ {
		r.after = append(r.after, r.runLogged(t, "study.yaml", "new.yaml", seed))
	}
	putFile(t, "after.csv", weeklyLog(len(r.before), r.after[0]))

	t.Run("the plan does as predicted", r.checkPrediction)
	t.Run("before and after", r.checkVerdicts)
	t.Run("the reversed corridor", r.checkReversed)
	t.Run("which plan runs", r.checkWhichPlan)
	t.Run("counts", r.checkCounts)
}

// onGreen counts the share of arrivals between neighbours that meet a green, one by one from SUMO's records.
func (r retimedArterial) onGreen(h *loggedHour) float64 {
	travel := advanceSetback / (float64(r.Speed) / 3.6)
	ids := r.signals()
	entries := map[int]string{2: ids[0], 6: ids[len(ids)-1]} // by phase, where traffic comes from no signal
	lights := slices.DeleteFunc(slices.Clone(h.events), func(e loggedEvent) bool { return e.code != 1 && e.code != 8 })
	var all, onGreen float64
	for _, e := range h.events {
		if e.code != 82 || e.parameter >= presenceChannels || !h.holds(e.at) {
			continue
		}
		phase := loggedLanes[e.parameter-advanceChannels].phase
		if entries[phase] == e.signal {
			continue
		}
		green := false
		for _, light := range lights {
			if light.at <= e.at+travel && light.parameter == phase && light.signal == e.signal {
				green = light.code == 1
			}
		}
		all++
		if green {
			onGreen++
		}
	}
	return onGreen / all
}

func (r retimedArterial) checkPrediction(t *testing.T) {
	measured := numberIn(t, r.pivoted, "pivot.measured")
	predicted := numberIn(t, r.pivoted, "pivot.predicted")
	// Link Pivot leaves out the part cycles at the two ends of the hour.
	if counted := r.onGreen(r.before[0]); math.Abs(measured-counted) > 0.01 {
		t.Errorf("measured %.3f on green, but SUMO's records give %.3f", measured, counted)
	}
	for _, after := range r.after {
		achieved := r.onGreen(after)
		t.Logf("on green: measured %.3f, predicted %.3f, achieved %.3f; delay from %.1f to %.1f s",
			measured, predicted, achieved, r.before[0].delay, after.delay)
		if math.Abs(achieved-predicted) > 0.05 {
			t.Errorf("achieved %.3f on green, over 5 points from the prediction of %.3f", achieved, predicted)
		}
		for _, before := range r.before {
			if was := r.onGreen(before); achieved <= was || after.delay >= before.delay {
				t.Errorf("on green went from %.3f to %.3f, and delay from %.1f to %.1f s", was, achieved, before.delay, after.delay)
			}
		}
	}
}

func (r retimedArterial) checkVerdicts(t *testing.T) {
	for _, c := range []struct {
		name           string
		earlier, later []*loggedHour
		want           string
	}{
		{"retimed, three days", r.before[:3], r.after, "better"},
		{"retimed, one day", r.before[:1], r.after[:1], "better"},
		{"put back", r.after, r.before[:3], "worse"},
		{"one plan, three days", r.before[:3], r.before[3:], "unclear"},
		{"one plan, one day", r.before[:1], r.before[1:2], "unclear"},
		{"the new plan, one day", r.after[:1], r.after[1:2], "unclear"},
	} {
		putFile(t, "earlier.csv", weeklyLog(0, c.earlier...))
		putFile(t, "later.csv", weeklyLog(len(c.earlier), c.later...))
		change := readLogs(t, "later.csv --before earlier.csv")
		if got := valueAt(t, change, "change.verdict"); got != c.want {
			t.Errorf("%s: %v, want %s", c.name, got, c.want)
		}
		// Unclear must come from an interval, and not from the lack of one.
		const row = "change.overall.measure=arrivals_on_green."
		if width := numberIn(t, change, row+"ci95_high") - numberIn(t, change, row+"ci95_low"); width <= 0 {
			t.Errorf("%s: the interval is %v wide", c.name, width)
		}
	}
}

// relativeOffsets are those of a plan file, counted from the first signal's.
func (r retimedArterial) relativeOffsets(file string) (offsets []timing.Tenths) {
	plans := must(study.ReadPlan(file, must(job.Read("study.yaml", job.Choice{})))).Period("am")
	first := plans[r.signals()[0]]
	for _, id := range r.signals() {
		offsets = append(offsets, (plans[id].Offset - first.Offset).Mod(first.Cycle))
	}
	return offsets
}

func (r retimedArterial) checkReversed(t *testing.T) {
	corridor := r.signals()
	slices.Reverse(corridor)
	putFile(t, "reversed.yaml", r.study(corridor))
	readLogs(t, "before.csv --study reversed.yaml --pivot -o reversed-plan.yaml")
	if got, want := r.relativeOffsets("reversed-plan.yaml"), r.relativeOffsets("new.yaml"); !slices.Equal(got, want) {
		t.Errorf("relative offsets %v, but %v when listed from the west", got, want)
	}
}

func (r retimedArterial) checkWhichPlan(t *testing.T) {
	for line, want := range map[string]bool{
		"before.csv": true, "before.csv --plan new.yaml": false,
		"after.csv": false, "after.csv --plan new.yaml": true,
	} {
		if got := valueAt(t, readLogs(t, line+" --study study.yaml"), "study.runs_plan"); got != want {
			t.Errorf("%s: runs the plan is %v, want %v", line, got, want)
		}
	}
	// The first signal's left turns get 4 s from its side street, which leaves the coordinated green in place.
	const splits, others = "1: 13, 5: 13, 2: 43, 6: 43, 4: 24, 8: 24", "1: 17, 5: 17, 2: 43, 6: 43, 4: 20, 8: 20"
	putFile(t, "splits.yaml", strings.Replace(r.study(r.signals()), splits, others, 1))
	expectValues(t, readLogs(t, "before.csv --study splits.yaml"), map[string]any{
		"study.runs_plan": false, "study.intersections.id=101.runs_plan": false, "study.intersections.id=104.runs_plan": true,
	})
}

func (r retimedArterial) checkCounts(t *testing.T) {
	want := map[string]int{}
	for signal, totals := range r.before[0].loopTotals {
		for i, lane := range loggedLanes {
			turn := "T" // a shared lane counts as through
			if lane.turns == "L" {
				turn = "L"
			}
			want[fmt.Sprint(signal, " ", lane.bound, turn)] += totals[i]
		}
	}
	readLogs(t, "before.csv --counts counts.csv --survey survey.csv")
	got := map[string]int{}
	for _, row := range must(csv.NewReader(strings.NewReader(string(must(os.ReadFile("counts.csv"))))).ReadAll())[1:] {
		got[row[2]+" "+row[3]] += must(strconv.Atoi(row[4]))
	}
	if len(want) == 0 || !maps.Equal(got, want) {
		t.Errorf("counted %v, but SUMO's loops give %v", got, want)
	}
	retime(t, "counts", "counts.csv")
	retime(t, "saturation", "measure", "survey.csv", "--method", "hcm")
}
