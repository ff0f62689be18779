package utdf

import (
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"retime/coordination"
	"retime/internal/rule"
	"retime/internal/study"
	"retime/internal/testenv"
)

// sample returns the synthetic file with each old text replaced by the new one after it.
func sample(t testing.TB, oldNew ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(testenv.Root(), "testdata", "utdf", "mill-road.csv"))
	if err != nil {
		t.Fatal(err)
	}
	text := strings.ReplaceAll(string(data), "\r\n", "\n")
	for i := 0; i < len(oldNew); i += 2 {
		if !strings.Contains(text, oldNew[i]) {
			t.Fatalf("the sample has no %q", oldNew[i])
		}
		text = strings.ReplaceAll(text, oldNew[i], oldNew[i+1])
	}
	return text
}

func mustImport(t testing.TB, text string) *study.Document {
	t.Helper()
	doc, err := Import("mill.csv", []byte(text), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func equal(t *testing.T, what string, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}

func without(text string, sections ...string) string {
	for _, name := range sections {
		text = regexp.MustCompile(`(?s)\[`+name+`\].*?(\n\n|$)`).ReplaceAllString(text, "")
	}
	return text
}

func TestLaneGroups(t *testing.T) {
	doc := mustImport(t, sample(t))
	equal(t, "findings", len(doc.Findings), 0)
	type each = map[string][]string
	all := func(ids ...string) study.TurnPhases { return study.TurnPhases{All: ids} }
	first := doc.Intersections[0]
	equal(t, "one lane for everything", first.Approaches[0].Lanes, []study.Lanes{{
		Turns: study.Turns{"L", "T", "R"}, Count: 1, Width: 12, SaturationFlow: 1780, PermittedSaturationFlow: 1600, SaturationUnit: "vehicles",
		Phases: study.TurnPhases{Each: each{"T": {"8"}, "R": {"8"}}}, Permitted: study.TurnPhases{Each: each{"L": {"8"}}},
	}})
	south, east, west := first.Approaches[1].Lanes, first.Approaches[2].Lanes, first.Approaches[3].Lanes
	equal(t, "traffic in the shared lane", []any{south[1].Share, south[2].Share}, []any{map[string]float64{"R": 30}, map[string]float64{"R": 70}})
	equal(t, "U-turn", []any{east[0].Turns, east[0].Phases, east[0].Storage}, []any{study.Turns{"U", "L"}, all("5"), 150.0})
	equal(t, "right turn without a lane", []any{east[1].Turns, east[1].Phases, east[1].LostTimeAdjust}, []any{study.Turns{"T", "R"}, all("2"), -1.0})
	equal(t, "protected and permitted", []any{west[0].Phases, west[0].Permitted, west[0].PermittedSaturationFlow}, []any{all("1"), all("6"), 480.0})
	equal(t, "free right", []any{west[2].Free, west[2].Permitted}, []any{study.Turns{"R"}, study.TurnPhases{}})
	equal(t, "growth", first.Volumes[Period]["EBT"], 1100.0)
	equal(t, "stem of a T", doc.Intersections[1].Approaches[0].Lanes, []study.Lanes{{Turns: study.Turns{"L", "R"}, Count: 1, Phases: all("2")}})
	equal(t, "names", []any{first.Name, first.CBD, doc.Intersections[1].CBD}, []any{"Mill Road & First Street", false, true})
	side := doc.Intersections[2]
	equal(t, "unsignalised", []string{side.Control, side.Approaches[0].Sign, side.Approaches[1].Sign}, []string{"priority", "stop", ""})
}

func TestRightTurnsOnRed(t *testing.T) {
	// Synchro marks every column. Here the eastbound right is forbidden, and the westbound one is free.
	doc := mustImport(t, sample(t, "Right Channeled,1,", "Allow RTOR,1,1,1,1,1,1,1,1,1,1,0,1,1,1,,\nRight Channeled,1,"))
	var got []string
	for _, j := range doc.Intersections {
		for _, a := range j.Approaches {
			for _, g := range a.Lanes {
				for _, turn := range g.OnRed {
					got = append(got, j.ID+" "+a.ID+" "+turn+" from "+strings.Join(g.Turns, ""))
				}
			}
		}
	}
	equal(t, "on red", got, []string{"1 NB R from LTR", "1 SB R from TR", "1 SB R from R"})
	equal(t, "findings", len(doc.Findings), 0)
}

func TestLinksPassBendsAndSideStreets(t *testing.T) {
	doc := mustImport(t, sample(t))
	east, west := doc.Intersections[1].Approaches[1], doc.Intersections[0].Approaches[3]
	// 30 mph is 44 ft/s: 440 ft and 660 ft take 10 s and 15 s, and the last piece is set to 18 s.
	equal(t, "eastbound", []any{east.From, east.FedBy, east.Length, east.TravelTime}, []any{"1", []string{"NBR", "SBL", "EBT"}, 1760.0, 43.0})
	equal(t, "westbound", []any{west.From, west.FedBy, west.Length, west.TravelTime}, []any{"2", []string{"NBL", "WBT"}, 1760.0, 0.0})
	equal(t, "corridors", doc.Corridors, []study.Corridor{{ID: "mill-road", Name: "Mill Road", Intersections: []string{"1", "2"}}})

	stopped := mustImport(t, sample(t, "SignControl,3,1,,,,,,,,0,,,0", "SignControl,3,1,,,,,,,,1,,,1"))
	equal(t, "an all-way stop breaks the platoon", []any{stopped.Intersections[1].Approaches[1].From, len(stopped.Corridors)}, []any{"", 0})

	metric := mustImport(t, sample(t, "Metric,0", "Metric,1"))
	// 30 km/h covers 1100 m in 132 s.
	equal(t, "metric", []any{metric.Units, metric.Intersections[1].Approaches[1].TravelTime, len(metric.Corridors)}, []any{study.Metric, 150.0, 0})
}

func TestOffsetsReferToTheEarliestGreen(t *testing.T) {
	// From the start of phase 2, phase 6 starts at 4 s; both flash at 29 s, yield at 41 s and end at 46 s.
	for code, want := range []struct {
		reference string
		offset    float64
	}{{"last_green", 16}, {"first_yellow", 69}, {"first_end", 64}, {"first_green", 20}, {"first_flashing", 81}} {
		j := mustImport(t, sample(t, "Referenced To,1,0", fmt.Sprint("Referenced To,1,", code))).Intersections[0]
		equal(t, want.reference, []any{j.Controller.OffsetReference, j.Timing[Period].Offset}, []any{want.reference, want.offset})
	}
}

func TestPhases(t *testing.T) {
	doc := mustImport(t, sample(t))
	first, second := doc.Intersections[0], doc.Intersections[1]
	equal(t, "rings", first.Rings, [][][]string{{{"1", "2"}, {"4"}}, {{"5", "6"}, {"8"}}})
	equal(t, "phase 8 is stretched", first.Timing[Period].Splits, map[string]float64{"1": 14, "2": 46, "4": 30, "5": 18, "6": 42, "8": 30})
	equal(t, "push buttons", []bool{first.Phases[1].PushButton, first.Phases[2].PushButton, second.Phases[2].PushButton}, []bool{false, true, false})

	lagging := mustImport(t, sample(t, "BRP,1,111,112", "BRP,1,112,111"))
	equal(t, "lagging left", lagging.Intersections[0].Rings[0][0], []string{"2", "1"})
	held := mustImport(t, sample(t, ",1,,3,\n", ",1,,,3\n"))
	equal(t, "hold phase", *held.Intersections[1].Phases[2].MinGreen, 15.0)
}

func TestTwoJunctionsOnOneController(t *testing.T) {
	text := regexp.MustCompile(`(?m)^(Control Type|Cycle Length|Referenced To|Reference Phase|Offset|Master|Node \d|BRP|M..Green|Yellow|AllRed|Recall|Walk|DontWalk|Start),2,.*\n`).
		ReplaceAllString(sample(t, "Node 1,1,0", "Node 1,1,2"), "")
	second := mustImport(t, text).Intersections[1]
	equal(t, "second junction", []any{second.ControlledBy, len(second.Phases), second.Approaches[0].Lanes[0].Phases.All}, []any{"1", 0, []string{"2"}})
}

func TestMissingSections(t *testing.T) {
	doc := mustImport(t, without(sample(t), "Network", "Nodes"))
	equal(t, "units", []any{doc.Units, len(doc.Assumptions)}, []any{study.US, 1})
	whole := mustImport(t, sample(t)).Intersections
	equal(t, "position", []float64{*whole[1].X, *whole[1].Y}, []float64{1760, 0})
	for i := range whole { // only [Nodes] has positions
		whole[i].X, whole[i].Y = nil, nil
	}
	equal(t, "junctions", doc.Intersections, whole)

	doc = mustImport(t, without(sample(t,
		"CBD,2,", "Distance,2,,,,,,,,,660,,,800\nSpeed,2,,,,,,,,,30,,,30\nDistance,1,,,,,,,,,800,,,440\nSpeed,1,,,,,,,,,30,,,30\n"+
			"Distance,3,,,,,,,,,660,,,660\nSpeed,3,,,,,,,,,30,,,30\nCBD,2,"), "Network", "Nodes", "Links"))
	east := doc.Intersections[1].Approaches[1]
	equal(t, "a bend without [Links]", []any{east.From, east.Length}, []any{"1", 1760.0})
}

func TestSlipsAreFindings(t *testing.T) {
	for _, c := range []struct{ old, new, rule, junction, message string }{
		{"Shared,2,2", "Shared,2,0", rule.CodingSlip, "2", "NBR has 60 veh/h but no lane; it is counted in the lanes of NBL"},
		{"Phase1,2,2", "Phase1,2,7", rule.CodingSlip, "2", "NBL names phase 7"},
		{"PHF,2,0.90", "PHF,2,92", rule.CodingSlip, "2", "PHF of NBL is 92 at line"},
		{"Cycle Length,2,90.0", "Cycle Length,2,100", rule.CodingSlip, "2", "add up to 90 s"},
		{"Reference Phase,1,206", "Reference Phase,1,306", rule.CodingSlip, "1", "phase 3, which is not in use"},
		{"Node 1,1,0", "Node 1,1,2", rule.CodingSlip, "2", "Controllers 1 and 2 both claim"},
		{"Node 1,1,0", "Node 1,1,99", rule.CodingSlip, "1", "node 99"},
		{"Yellow,2,4,", "Yellow,2,,", rule.CodingSlip, "2", "present timing is not known"},
		{"Distance,4,,,440,660", "Distance,4,,,,660", rule.CodingSlip, "2", "lacks a distance or a speed"},
		{"MaxGreen,2,49,14,15", "MaxGreen,2,,,", rule.Placeholder, "2", "no phases"},
		{"Walk,2,,,5,,,,\nDontWalk,2,,,10,,,,\nStart,2,46,10,29,,,,\n", "", rule.CodingSlip, "2", "cut short"},
		{"Offset,2,5.0", "Offset,2,15", rule.StaleRecord, "2", "Start of phase 1 is 46 s in the file, but its greens and offset give 56 s"},
		{"Volume,1,30,120", "Volume,1,30,212", rule.StaleRecord, "1", "Lane Group Flow of NB is 206 veh/h in the file, but its volumes give 306"},
		{"LostTime,1,4,5.5", "LostTime,1,4,3", rule.StaleRecord, "1", "LostTime of NBT"},
	} {
		doc := mustImport(t, sample(t, c.old, c.new))
		if len(doc.Findings) == 0 {
			t.Errorf("%s: no finding", c.new)
		} else if f := doc.Findings[0]; f.Rule != c.rule || f.Junction != c.junction || !strings.Contains(f.Message.String(), c.message) {
			t.Errorf("%s: got %s at %s: %v", c.new, f.Rule, f.Junction, f.Message)
		}
		if _, err := study.Build(doc, "."); err != nil {
			t.Errorf("%s stops the rest: %v", c.new, err)
		}
	}
}

func TestBadCellsNameTheirLine(t *testing.T) {
	for _, c := range []struct{ old, new, cause string }{
		{"Volume,2,90", "Volume,2,9O", `Volume of NBL: "9O" is not a number`},
		{"Volume,2,90", "Volume,2,NaN", "is not a number"},
		{"Volume,2,90", "Volume,2,Inf", "is not a number"},
		{"Volume,2,90", "Volume,2,1e99", "is too large"},
		{"Volume,2,90", "Volume,2,90000", "more than any road carries"},
		{"Volume,2,90", `Volume,2,"9,0"`, "is not a number"},
		{"Yellow,2,4", "Yellow,2,-4", "cannot be negative"},
		{"Lanes,2,1", "Lanes,2,1.5", "not a whole number"},
		{"Lanes,2,1", "Lanes,two,1", "not a node number"},
		{"Offset,2,5.0", "Offset,2,5,5", "more cells than its header"},
		{"Master,2,0", "Offset,2,6", "also at line"},
		{"DontWalk,2,,,10,,,,\nStart,2,46,10,29,,,,\n", "DontWalk,2,,,1", "ends in the middle of a row"},
		{"RECORDNAME,INTID,DATA\nControl Type,1,3", "Control Type,1,0", "before the header row"},
		{"Metric,0", "Metric,2", "Metric must be"},
		{"RECORDNAME,INTID,NBL,NBT", "RECORDNAME,INTID,NBL,NBL", "occurs twice"},
		{"RECORDNAME,INTID,NBL,NBT", "RECORDNAME,INTID,NBL,NBX", "not a movement"},
		{"RECORDNAME,INTID,D1", "RECORDNAME,INTID,D65", "limit of 64 phases"},
	} {
		text := sample(t, c.old, c.new)
		before, _, _ := strings.Cut(text, c.new)
		place := fmt.Sprintf("mill.csv:%d: ", strings.Count(before, "\n")+1)
		if _, err := Import("mill.csv", []byte(text), Options{}); err == nil || !strings.HasPrefix(err.Error(), place) || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%s: got %v, want %s... %s", c.new, err, place, c.cause)
		}
	}
	if _, err := Import("mill.csv", []byte(without(sample(t), "Phases")), Options{}); err == nil || !strings.Contains(err.Error(), "[Phases] section is missing") {
		t.Errorf("without [Phases]: got %v", err)
	}
}

// spellings are the ways in which a file comes back from other programs.
func spellings(t testing.TB, text string) map[string]string {
	t.Helper()
	rows := func(delimiter string, cell func(string) string, pad int) string {
		reader := csv.NewReader(strings.NewReader(strings.ReplaceAll(text, "\n\n", "\n,\n")))
		reader.FieldsPerRecord = -1
		all, err := reader.ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		var out strings.Builder
		for _, row := range all {
			row = append(row, make([]string, max(pad-len(row), 0))...)
			for i := range row {
				row[i] = cell(row[i])
			}
			out.WriteString(strings.Join(row, delimiter) + "\r\n")
		}
		return out.String()
	}
	quoted := func(cell string) string { return `"` + cell + `"` }
	comma := func(cell string) string { return strings.Replace(cell, ".", ",", 1) }
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(rows("\t", strings.Clone, 0))
	windows, _ := charmap.Windows1252.NewEncoder().String(text)
	return map[string]string{
		"plain":             text,
		"padded":            rows(",", strings.Clone, 20),
		"trimmed":           regexp.MustCompile(`(?m),+$`).ReplaceAllString(text, ""),
		"quoted":            rows(",", quoted, 0),
		"spaced":            rows(" , ", strings.Clone, 0),
		"semicolons":        rows(";", comma, 20),
		"quoted commas":     rows(",", func(cell string) string { return quoted(comma(cell)) }, 0),
		"UTF-16 with tabs":  utf16,
		"Windows-1252":      windows,
		"byte-order mark":   "\ufeff" + text,
		"carriage returns":  strings.ReplaceAll(text, "\n", "\r"),
		"no last line end":  strings.TrimSpace(text),
		"thousands":         strings.Replace(text, ",1050,80", `,"1,050",80`, 1),
		"note across lines": strings.Replace(text, "2,0,1760,0,0,", "2,0,1760,0,0,\"see\n[Lanes], \"\"first\"\"\"", 1),
		"inch mark":         strings.Replace(text, "2,0,1760,0,0,", `2,0,1760,0,0,"12 heads, 8" too`, 1),
		"stars":             strings.Replace(text, "SatFlow,1,0,1780", "SatFlow,1,0,*1780", 1),
	}
}

func TestEverySpellingGivesTheSameStudy(t *testing.T) {
	text := sample(t, "First Street", "Rua São João")
	want := mustImport(t, text)
	for name, spelt := range spellings(t, text) {
		if !Detect([]byte(spelt)) {
			t.Errorf("%s is not detected", name)
		}
		equal(t, name, mustImport(t, spelt), want)
	}
}

func TestDetectLeavesOtherFilesAlone(t *testing.T) {
	for _, text := range []string{"", "version: 1\nname: \"[Lanes]\"\n", "# [Network]\n# RECORDNAME\nversion: 1\n", "Counts\n15 Minute\nDATE,TIME,INTID,NBL\n", "<configuration/>"} {
		if Detect([]byte(text)) {
			t.Errorf("%q is taken for UTDF", text)
		}
	}
}

// PTV Vistro leaves computed cells empty, writes the cycle's end as the cycle, and adds records.
func TestVistroExport(t *testing.T) {
	doc := mustImport(t, sample(t,
		"D6,D8", "D6,D8,D9,D32", "Node 1,2,0", "Node 1,2,\nNode 2,2,\nYield,2,", "Yield,1,11,57,,86.5,15,57,86.5", "Yield,1,,,,,,,\nStartTime,1,0:00",
		"Offset,2,5.0", "Offset,2,49", "Start,2,46,10,29", "Start,2,0,54,73\nEnd,2,54,73,90"))
	equal(t, "findings", len(doc.Findings), 0)
	equal(t, "offset", doc.Intersections[1].Timing[Period].Offset, 0.0)
}

func TestChosenCorridors(t *testing.T) {
	doc, err := Import("mill.csv", []byte(sample(t)), Options{Corridors: [][]string{{"2", " 1"}}})
	if err != nil || !slices.Equal(doc.Corridors[0].Intersections, []string{"2", "1"}) {
		t.Errorf("got %v, %v", doc, err)
	}
	for list, cause := range map[string]string{"1,3": "not a signalled node", "1,2,1": "listed twice", "1": "two signals or more"} {
		if _, err := Import("mill.csv", []byte(sample(t)), Options{Corridors: [][]string{strings.Split(list, ",")}}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", list, err)
		}
	}
}

// survives holds that whatever is read can be built, designed and written back.
func survives(t *testing.T, data []byte) {
	t.Helper()
	Detect(data)
	doc, err := Import("spoilt.csv", data, Options{})
	if err != nil {
		return
	}
	s, err := study.Build(doc, ".")
	if err != nil {
		t.Fatalf("%v\n%s", err, data)
	}
	plans := coordination.Design(s.Periods[0].Network, coordination.DesignOptions{}).Plans
	exported, err := Export("spoilt.csv", data, plans)
	if err != nil {
		return // it may lack a record to hold the plan
	}
	present := build(t, exported.Data).Periods[0].Network.Present()
	for id, plan := range plans {
		if present[id] == nil || !SameTiming(present[id], plan) {
			t.Fatalf("controller %s:\n got %+v\nwant %+v\n%s", id, present[id], plan, data)
		}
	}
}

func TestSpoiltCellsNeverStopTheRest(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	lines := strings.Split(sample(t), "\n")
	slips := []string{"", "", "0", "0", "1", "2", "3", "4", "-1", "8", "0.04", "3.55", "99", "206", "311", "5000"}
	for range 600 {
		spoilt := slices.Clone(lines)
		for range 1 + random.IntN(12) {
			i := random.IntN(len(spoilt))
			if cells := strings.Split(spoilt[i], ","); len(cells) < 3 || cells[0] == "RECORDNAME" || cells[0] == "INTID" {
				continue
			} else if column := random.IntN(len(cells)); column == 0 {
				spoilt[i] = ""
			} else {
				cells[column] = slips[random.IntN(len(slips))]
				spoilt[i] = strings.Join(cells, ",")
			}
		}
		survives(t, []byte(strings.Join(spoilt, "\n")))
	}
}

func FuzzImport(f *testing.F) {
	for _, name := range []string{"plain", "semicolons", "quoted commas", "note across lines"} {
		f.Add([]byte(spellings(f, sample(f))[name]))
	}
	f.Fuzz(survives)
}

func TestStartsSettleAnOpenOffset(t *testing.T) {
	// Phases 2 and 6 start at 16 and 20, and turn red at 61.
	for _, c := range [][3]string{
		{"Referenced To,1,0\n", "", "last_green"},
		{"Offset,1,20.0\n", "", "last_green"},
		{"Referenced To,1,0\nReference Phase,1,206\nOffset,1,20.0", "Referenced To,1,2\nReference Phase,1,206\nOffset,1,61", "first_red"},
		{"Referenced To,1,0\nReference Phase,1,206\nOffset,1,20.0", "Referenced To,1,2\nReference Phase,1,206\nOffset,1,62", "first_end"},
	} {
		doc := mustImport(t, sample(t, c[0], c[1]))
		first := doc.Intersections[0]
		equal(t, c[0]+c[1], []any{first.Timing[Period].Offset, first.Controller.OffsetReference, len(doc.Findings)}, []any{16.0, c[2], 0})
	}
}

func TestRecordsOfHandMadeFiles(t *testing.T) {
	doc := mustImport(t, sample(t, "CBD,2,", "IdealFlow,2,1700,,,,,,,,1800,,,1750\nGrowth,2,1.05\nCBD,2,", "Node 1,1,0\n", "Node 1,1,0\nNode 2,1,2\n"))
	equal(t, "the base rate of the busiest lanes", doc.Intersections[1].BaseSaturationFlow, 1800.0)
	if len(doc.Findings) != 1 || !strings.HasPrefix(doc.Findings[0].Message.String(), "Growth of NBL is 1.05 percent") {
		t.Errorf("findings %v", doc.Findings)
	}
	_, err := Import("f", []byte(sample(t, "Name,1,", "Name,1"+strings.Repeat(",", maxRowSize))), Options{})
	equal(t, "a long row", fmt.Sprint(err), "f:25: a row is over the limit of 64 KiB")
}
