package priority

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"retime/internal/testenv"
	"retime/timing"
)

// numbered names the movements 1 to 12 of HCM Exhibit 20-1.
var numbered = strings.Fields("- EBL EBT EBR WBL WBT WBR NBL NBT NBR SBL SBT SBR")

func byNumber(text string) string {
	n, _ := strconv.Atoi(text)
	return numbered[n]
}

func hcmExample(t *testing.T, name string, approaches ...string) *Result {
	var input struct {
		Demand  map[string]float64
		Heavy   float64            `json:"heavy_vehicle_pct"`
		Blocked map[string]float64 `json:"platoon_blockage"`
	}
	if err := json.Unmarshal(testenv.ReadCorpus(t, "data/hcm/"+name+".json"), &input); err != nil {
		t.Fatal(err)
	}
	volumes, o := map[string]float64{}, Options{Method: HCM, PlatoonBlocked: map[timing.MovementID]float64{}}
	for key, volume := range input.Demand {
		volumes[byNumber(key[1:])] = volume
	}
	for key, share := range input.Blocked {
		id, _ := timing.ParseMovement(byNumber(key[2:]))
		o.PlatoonBlocked[id] = share
	}
	return evaluate(t, layout(volumes, input.Heavy, approaches...), o)
}

func TestHCMTwoWayStopExamples(t *testing.T) {
	results := map[string]*Result{
		"twsc-ch32-ep1": hcmExample(t, "twsc-ch32-ep1", "EB TR", "WB L T", "NB stop LR"),
		"twsc-ch32-ep4": hcmExample(t, "twsc-ch32-ep4", "EB LT TR", "WB LT TR", "NB stop L R", "SB stop L R"),
	}
	for _, row := range testenv.Cases(t, "data/hcm/expected.csv") {
		r := results[row["case"]]
		if r == nil {
			continue
		}
		l, m := r.lane(row["element"], ""), Movement{}
		delay := r.approachDelay(row["element"])
		if number, ok := strings.CutPrefix(row["element"], "movement "); ok {
			m = r.movement(byNumber(number))
			l = r.lane(m.ID[:2], m.ID[2:])
			l.Capacity, delay = m.Capacity, l.Delay
		} else if row["element"] == "intersection" {
			delay = r.Delay
		}
		switch row["measure"] {
		case "los":
			if l.LOS != row["value"] {
				t.Errorf("level %s in %v", l.LOS, row)
			}
		case "control_delay":
			// The book rounds a capacity of 47 veh/h, which moves its 529 s by 2 %.
			row.Check(t, "value", delay, max(0.1, 0.02*row.Number("value")))
		case "queue_95":
			row.Check(t, "value", l.Queue95, 0.1)
		default:
			row.Check(t, "value", map[string]float64{"capacity": l.Capacity, "conflicting_flow": m.Conflicting, "potential_capacity": m.Basic}[row["measure"]], 1)
		}
	}
}

// HCM 7, chapter 32, two-way stop example 3.
func TestTwoStagesAndFlares(t *testing.T) {
	volumes := map[string]float64{"EBL": 33, "EBT": 250, "EBR": 50, "WBL": 66, "WBT": 300, "WBR": 100, "NBL": 44, "NBT": 132, "NBR": 55, "SBL": 11, "SBT": 110, "SBR": 28}
	r := evaluate(t, layout(volumes, 10, "EB L T TR", "WB L T TR", "NB stop LTR", "SB stop LTR"), Options{Method: HCM, MedianStorage: 2, Flare: 1})
	testenv.Near(t, "NBT", r.movement("NBT").Capacity, 390, 1)
	testenv.Near(t, "SBT", r.movement("SBT").Capacity, 405, 1)
	testenv.Near(t, "NBL", r.movement("NBL").Capacity, 365, 5)
	testenv.Near(t, "SBL", r.movement("SBL").Capacity, 342, 5)
	testenv.Near(t, "NB delay", r.approachDelay("NB"), 18.3, 0.3)
	testenv.Near(t, "SB delay", r.approachDelay("SB"), 15.6, 0.3)
}

// HCM 7, chapter 32, all-way stop example 2.
func TestAllWayStop(t *testing.T) {
	volumes := map[string]float64{"EBL": 56, "EBT": 152, "EBR": 64, "WBL": 156, "WBT": 92, "WBR": 72, "NBL": 76, "NBT": 164, "NBR": 116, "SBL": 48, "SBT": 124, "SBR": 88}
	r := evaluate(t, layout(volumes, 2, "EB stop L TR", "WB stop L TR", "NB stop L T R", "SB stop L T R"), Options{Method: German})
	for name, want := range map[string]float64{"EB": 15.3, "WB": 14.3, "NB": 13.1, "SB": 12.6} {
		testenv.Near(t, name, r.approachDelay(name), want, 0.5)
	}
	testenv.Near(t, "junction", r.Delay, 14.0, 0.3)
}

// The same chapter's example 1.
func TestAllWayStopAtATee(t *testing.T) {
	volumes := map[string]float64{"EBL": 53, "EBT": 316, "WBT": 316, "WBR": 105, "SBL": 105, "SBR": 53}
	r := evaluate(t, layout(volumes, 2, "EB stop LT", "WB stop TR", "SB stop LR"), Options{Method: HCM})
	for name, want := range map[string]float64{"EB": 13.0, "WB": 13.5, "SB": 10.6} {
		testenv.Near(t, name, r.approachDelay(name), want, 0.3)
	}
	testenv.Near(t, "EB capacity", r.lane("EB", "").Capacity, 720, 20)
}

// By hand: EBT, EBL and SBL pass the south entry, 500 in all; 1380 exp(-0.51) = 828.7.
// At x = 0.4827 the delay is 4.34 + 3.99 + 2.41 s.
func TestRoundabout(t *testing.T) {
	j := layout(map[string]float64{"EBL": 100, "EBT": 300, "EBR": 70, "SBL": 100, "SBT": 80, "WBL": 90, "NBT": 400}, 0, "EB LTR", "WB LTR", "NB LTR", "SB LTR")
	j.Roundabout = true
	l := evaluate(t, j, Options{Method: HCM}).lane("NB", "")
	testenv.Near(t, "capacity", l.Capacity, 828.7, 0.05)
	testenv.Near(t, "delay", l.Delay, 10.74, 0.02)
}

// synchroPages returns the two-way stop pages of a Synchro report, as cells by row title.
func synchroPages(report string) []map[string][]string {
	var pages []map[string][]string
	for _, text := range strings.Split(report, "Int Delay, s/veh")[1:] {
		page := map[string][]string{}
		for line := range strings.Lines(text) {
			cells := strings.Split(line, "\t")
			for i := range cells {
				cells[i] = strings.TrimSpace(cells[i])
			}
			if _, seen := page[cells[0]]; !seen && len(cells) > 2 {
				page[cells[0]] = cells[2:]
			}
		}
		pages = append(pages, page)
	}
	return pages
}

func synchroJunction(page map[string][]string) *Junction {
	j := &Junction{Signs: map[timing.Compass]string{}}
	number := func(row string, i int) float64 { v, _ := strconv.ParseFloat(page[row][i], 64); return v }
	lanes := page["Lane Configurations"]
	for i, name := range page["Movement"] {
		id, ok := timing.ParseMovement(name)
		if !ok {
			continue
		}
		if j.Approach(id.Bound) == nil {
			j.Approaches = append(j.Approaches, timing.Approach{Bound: id.Bound})
		}
		a := j.Approach(id.Bound)
		a.Grade += number("Grade, %", i)
		a.Movements = append(a.Movements, timing.Movement{Turn: id.Turn, Volume: timing.Flow(number("Traffic Vol, veh/h", i)),
			PeakHourFactor: number("Peak Hour Factor", i) / 100, HeavyPercent: number("Heavy Vehicles, %", i), Pedestrians: timing.Flow(number("Conflicting Peds, #/hr", i))})
		if page["Sign Control"][i] == "Stop" {
			j.Signs[id.Bound] = Stop
		}
		count, _ := strconv.Atoi(strings.Trim(lanes[i], "<>"))
		group := timing.LaneGroup{Count: count}
		for k := i - strings.Count(lanes[i], "<"); count > 0 && k <= i+strings.Count(lanes[i], ">"); k++ {
			shared, _ := timing.ParseMovement(page["Movement"][k])
			group.Turns = append(group.Turns, timing.LaneTurn{Turn: shared.Turn, Free: page["RT Channelized"][k] == "Yield"})
		}
		if count > 0 {
			a.Lanes = append(a.Lanes, group)
		}
	}
	return j
}

func TestSynchroTwoWayStops(t *testing.T) {
	junctions, lanes := 0, 0
	for _, file := range []string{"gidney-ave", "ny17m-pm", "us6-am"} {
		for n, page := range synchroPages(string(testenv.ReadCorpus(t, "data/synchro-reports/"+file+".report.txt"))) {
			junctions++
			r := evaluate(t, synchroJunction(page), Options{Method: HCM})
			compare := func(name, row string, i int, got, within float64) {
				if want, err := strconv.ParseFloat(strings.Trim(page[row][i], "~$ "), 64); err == nil {
					testenv.Near(t, fmt.Sprint(file, " ", n+1, " ", name, " ", row), got, want, within)
				}
			}
			for i, name := range page["Movement"] {
				if m := r.movement(name); m.Flow > 0 {
					compare(name, "Conflicting Flow All", i, m.Conflicting, 1)
					compare(name, "Mov Cap-1 Maneuver", i, m.Capacity, 1)
				}
			}
			for i, name := range page["Minor Lane/Major Mvmt"] {
				if len(name) < 3 || name[2] != 'L' {
					continue
				}
				if l := r.lane(name[:2], ""); l.Flow > 0 {
					lanes++
					compare(name, "HCM Control Delay (s/veh)", i, l.Delay, 0.1)
					compare(name, "HCM 95th %tile Q(veh)", i, l.Queue95, 0.1)
					if want := page["HCM Lane LOS"][i]; l.LOS != want {
						t.Errorf("%s %d %s: level %s, want %s", file, n+1, name, l.LOS, want)
					}
				}
			}
		}
	}
	if junctions != 11 || lanes < 20 {
		t.Errorf("compared %d lanes at %d junctions", lanes, junctions)
	}
	t.Log(lanes, "lanes")
}
