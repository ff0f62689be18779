package report

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"retime/coordination"
	"retime/internal/capacity/street"
	"retime/internal/format/input"
	"retime/internal/job/whatif"
	"retime/internal/testenv"
	"retime/internal/view"
	"retime/internal/view/diagram"
	"retime/internal/view/locale"
	"retime/timing"
)

var metric = diagram.Notation{Printer: locale.English(), Length: 1, Speed: timing.KMH, LengthName: "m", SpeedName: "km/h"}

func TestChangeAddsUpAsShown(t *testing.T) {
	for _, c := range []struct {
		before, after, gain float64
		want                view.Cell
	}{
		{10.04, 10.16, lower, view.Cell{Text: "+0.2", Class: "worse"}}, // 10.0 and 10.2
		{10.06, 10.14, lower, view.Cell{Text: "0.0", Class: "quiet"}},
		{0.15, 0.35, lower, view.Cell{Text: "+0.2", Class: "worse"}}, // in binary, both lie just under the half
		{0.15, 0.45, lower, view.Cell{Text: "+0.4", Class: "worse"}}, // 0.1 and 0.5
		{26, 16, higher, view.Cell{Text: "−10.0", Class: "worse"}},
		{110, 83, neither, view.Cell{Text: "−27.0"}},
		{26, 16, lower, view.Cell{Text: "−10.0", Class: "better"}},
	} {
		if got := (writer{metric}).change(c.before, c.after, 1, c.gain); got != c.want {
			t.Errorf("from %v to %v: got %v, want %v", c.before, c.after, got, c.want)
		}
	}
}

func TestFigureNamesAreSafeAndUnique(t *testing.T) {
	p := &part{builder: &builder{named: map[string]bool{}}, Period: Period{ID: "Manhã"}}
	var names []string
	for i, id := range []string{"São João", "sao/joao", "../..", "A", "a"} {
		p.figure(nil, id, "bands")
		names = append(names, p.figures[i].Name)
	}
	want := []string{"manha-sao-joao-bands.svg", "manha-sao-joao-bands-2.svg", "manha-x-bands.svg", "manha-a-bands.svg", "manha-a-bands-2.svg"}
	if !slices.Equal(names, want) {
		t.Errorf("got %v, want %v", names, want)
	}
}

func TestLongIDsAreShortenedOnlyIfTheyStayApart(t *testing.T) {
	filler := strings.Repeat("_", 30)
	lone, twin, other := "lone"+filler+"0123456789", filler+"1"+filler, filler+"2"+filler
	brief := briefIDs(&coordination.Network{Signals: []*timing.Signal{{Junctions: []timing.Junction{{ID: "a"}, {ID: lone}, {ID: twin}, {ID: other}}}}})
	if got, want := brief.Replace("a "+lone+" "+twin), "a lone_______________…0123456789 "+twin; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestACityOfSeveralPeriodsStaysSmall(t *testing.T) {
	s, err := input.Load(testenv.Corpus(t, "data/utdf/tempe-city.csv"), input.Options{})
	if err != nil {
		t.Fatal(err)
	}
	network := s.Periods[0].Network
	scenario := whatif.Scenario{Network: network, Plans: coordination.Design(network, coordination.DesignOptions{}).Plans}
	in, measured := Input{Notation: metric}, Timing{Scenario: scenario, Outcome: scenario.Measure(), Graded: &street.Assessment{}}
	for i := range 4 {
		in.Periods = append(in.Periods, Period{ID: fmt.Sprint(i), Timing: measured})
	}
	built, err := Build(in)
	if err != nil {
		t.Fatal(err)
	}
	page := string(built.HTML)
	if sheets := strings.Count(page, "<h3>Timing sheet"); sheets != mostSignals || len(page) > 10<<20 {
		t.Errorf("%d timing sheets in %d bytes, want %d in under 10 MiB", sheets, len(page), mostSignals)
	}
	if !strings.Contains(page, "Only the 75 signals with most delay") || !strings.Contains(page, "Only the 15 longest") {
		t.Error("the report does not say what it left out")
	}
}
