package sheet

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"retime/internal/view/locale"
	"retime/timing"
)

// dualRing has a cycle of 90 s. Phase 2 starts at 16 s and phase 6 at 20 s; both yield at 57 s.
func dualRing(name string, control timing.Control, reference timing.OffsetReference) []Timing {
	plan := &timing.Plan{
		Cycle: 900, Offset: 160, Coordinated: []timing.PhaseID{"2", "6"},
		Sequence: timing.Sequence{{{"1", "2"}, {"4"}}, {{"5", "6"}, {}}},
		Phases: []timing.PhaseTime{
			{ID: "1", Split: 140, Yellow: 35, AllRed: 15}, {ID: "2", Split: 460, Yellow: 40, AllRed: 10, Walk: 70, Flashing: 120},
			{ID: "4", Split: 300, Yellow: 35, AllRed: 20}, {ID: "5", Split: 180, Yellow: 35, AllRed: 15}, {ID: "6", Split: 420, Yellow: 40, AllRed: 10},
		},
	}
	signal := &timing.Signal{ID: "a", Control: control, Junctions: []timing.Junction{{
		ID: "a", Name: name, Crossings: []timing.Crossing{{ID: "south", Phases: []timing.PhaseID{"2"}}},
		Approaches: []timing.Approach{{Bound: timing.East, Lanes: []timing.LaneGroup{{Turns: []timing.LaneTurn{
			{Turn: timing.Left, Permitted: []timing.PhaseID{"2"}}, {Turn: timing.Through, Protected: []timing.PhaseID{"2"}},
		}}}}},
	}}}
	for _, t := range plan.Phases {
		signal.Phases = append(signal.Phases, timing.Phase{ID: t.ID})
	}
	return []Timing{{Period: "am", Pattern: 1, Signal: signal, Plan: plan, Reference: reference}}
}

func column(t *testing.T, timings []Timing, label string) string {
	t.Helper()
	data, err := CSV(timings, locale.English())
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(data, []byte("\ufeff")))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var cells []string
	for _, row := range rows[1:] {
		cells = append(cells, row[slices.Index(rows[0], label)])
	}
	return strings.Join(cells, "|")
}

func TestTimesByHand(t *testing.T) {
	// The local clock starts at the first yellow, 57 s on the common one.
	timings := dualRing("", timing.ActuatedCoordinated, timing.FirstYellow)
	for label, want := range map[string]string{
		"Phase": "1|2|4|5|6", "Serves": "|(EBL) EBT [south]|||", "Offset": "57|57|57|57|57",
		"Local start": "35|49|5|35|53", "Maximum green": "9|41|24.5|13|37",
		"Force-off": "44||29.5|48|", "Yield point": "|0|||0", "Pedestrian yield point": "|78|||",
		"Offset to first green": "16|16|16|16|16", "Offset to last green": "20|20|20|20|20", "Offset to first red": "61|61|61|61|61",
	} {
		if got := column(t, timings, label); got != want {
			t.Errorf("%s: got %s, want %s", label, got, want)
		}
	}
	if got := column(t, dualRing("", timing.Pretimed, timing.FirstGreen), "Force-off"); got != "||||" {
		t.Errorf("a pretimed signal has force-offs: %s", got)
	}
}

func TestPortugueseCSVHasDecimalCommas(t *testing.T) {
	portuguese, err := locale.New("pt-BR")
	if err != nil {
		t.Fatal(err)
	}
	data, err := CSV(dualRing("São João", timing.Pretimed, timing.FirstGreen), portuguese)
	if text := string(data); err != nil || !strings.HasPrefix(text, "\ufeff") || !strings.Contains(text, ";14;;9;3,5;1,5;") {
		t.Errorf("got %v\n%s", err, text)
	}
}

func TestNamesStayText(t *testing.T) {
	for name, inCSV := range map[string]string{
		"=2+5": "'=2+5", "@SUM(A1)": "'@SUM(A1)", "\t-1": "'-1", "São João": "São João", `<img onerror="x">`: `<img onerror="x">`,
	} {
		timings := dualRing(name, timing.Pretimed, timing.FirstGreen)
		if got, _, _ := strings.Cut(column(t, timings, "Name"), "|"); got != inCSV {
			t.Errorf("CSV: got %q, want %q", got, inCSV)
		}
		book := open(t, timings)
		value, _ := book.GetCellValue("Offsets", "B2")
		if formula, _ := book.GetCellFormula("Offsets", "B2"); value != locale.Clean(name) || formula != "" {
			t.Errorf("workbook: %q became %q with formula %q", name, value, formula)
		}
	}
}

func open(t *testing.T, timings []Timing) *excelize.File {
	t.Helper()
	data, err := XLSX(timings, locale.English())
	if err != nil {
		t.Fatal(err)
	}
	if again, _ := XLSX(timings, locale.English()); !bytes.Equal(data, again) {
		t.Error("two runs differ")
	}
	book, err := excelize.OpenReader(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = book.Close() })
	return book
}

func TestWorkbookHasPhasesSideBySide(t *testing.T) {
	rows, err := open(t, dualRing("Mill Road", timing.ActuatedCoordinated, timing.FirstGreen)).GetRows("Timing sheets")
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"Mill Road", "Cycle|90", "Phase|1|2|4|5|6", "Yellow|3.5|4|3.5|3.5|4", "Force-off|85||70.5|89", "Offset to first yellow|57"} {
		if !slices.ContainsFunc(rows, func(row []string) bool { return strings.Join(row, "|") == want }) {
			t.Errorf("no row %s in %q", want, rows)
		}
	}
}

func TestTimesThatAControllerCannotHoldAreNamed(t *testing.T) {
	timings := slices.Concat(dualRing("", timing.ActuatedCoordinated, timing.FirstGreen), dualRing("", timing.ActuatedCoordinated, timing.FirstGreen))
	timings[1].Period = "pm"
	timings[1].Plan.Phases[0].Split += 10 // splits are a pattern's own
	timings[1].Plan.Phases[1].Split -= 10
	if got := strings.Trim(column(t, timings, "Remark"), "|"); got != "" {
		t.Errorf("the intervals agree, but: %s", got)
	}
	timings[1].Plan.Phases[0].AllRed = 0
	timings[1].Plan.Phases[2].AllRed = 25
	timings[1].Plan.Phases[1].Walk = 100
	const want = "All-red (1, 4); Walk (2)."
	if got := strings.Count(column(t, timings, "Remark"), want); got != 10 {
		t.Errorf("%d rows of 10 have %s", got, want)
	}
	rows, _ := open(t, timings).GetRows("Timing sheets")
	if got := strings.Count(strings.Join(slices.Concat(rows...), "|"), want); got != 2 {
		t.Errorf("%d pages of 2 have %s", got, want)
	}
	timings[0].Unsettled = true
	if got := column(t, timings[:1], "Remark"); !strings.Contains(got, "another period") {
		t.Errorf("one period alone: %s", got)
	}
}
