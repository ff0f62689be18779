package diagram

import (
	"bytes"
	"encoding/xml"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"retime/coordination"
	"retime/internal/format/input"
	"retime/internal/job/whatif"
	"retime/internal/testenv"
	"retime/internal/view/locale"
	"retime/timing"
)

var metric = Options{Notation: Notation{locale.English(), 1, timing.KMH, "m", "km/h"}}

func load(t *testing.T, path string) whatif.Scenario {
	t.Helper()
	s, err := input.Load(path, input.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return whatif.Scenario{Network: s.Periods[0].Network, Plans: s.Periods[0].Network.Present()}
}

// pair loads the sample of two signals, 200 m and 20 s apart, with some text replaced.
func pair(t *testing.T, oldNew ...string) whatif.Scenario {
	source, err := os.ReadFile(filepath.Join(testenv.Root(), "testdata", "pair.yaml"))
	path := filepath.Join(t.TempDir(), "pair.yaml")
	if err == nil {
		err = os.WriteFile(path, []byte(strings.NewReplacer(oldNew...).Replace(string(source))), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	return load(t, path)
}

func first(s whatif.Scenario) *Corridor { return Corridors(s, s.Measure())[0] }

// shapes returns the numbers of each shape in the first path that has a style.
func shapes(svg []byte, style string) (all [][]float64) {
	found := regexp.MustCompile(`<path d="([^"]*)" ` + regexp.QuoteMeta(style)).FindSubmatch(svg)
	if found == nil {
		return nil
	}
	for _, shape := range strings.Split(string(found[1]), "M")[1:] {
		var numbers []float64
		for _, text := range regexp.MustCompile(`-?[\d.]+`).FindAllString(shape, -1) {
			v, _ := strconv.ParseFloat(text, 64)
			numbers = append(numbers, v)
		}
		all = append(all, numbers)
	}
	return all
}

// clock turns a drawing's x back into seconds, given the time that its bars span.
func clock(svg []byte, span float64) func(x float64) float64 {
	bar := shapes(svg, fill(redFill))[0]
	return func(x float64) float64 { return math.Round((x - bar[0]) / bar[2] * span) }
}

func greensOf(svg []byte, span float64) (greens [][2]float64) {
	at := clock(svg, span)
	for _, box := range shapes(svg, fill(greenFill)) {
		greens = append(greens, [2]float64{at(box[0]), at(box[0] + box[2])})
	}
	return greens
}

func TestGreensAndBandsAreWhereTheyBelong(t *testing.T) {
	svg := first(pair(t)).TimeSpace(metric)
	if got, want := greensOf(svg, 120), [][2]float64{{0, 26}, {60, 86}, {20, 46}, {80, 106}}; !slices.Equal(got, want) {
		t.Errorf("the outbound greens are %v, want %v", got, want)
	}
	// Inbound, only those who leave b in its last 6 s of green reach a's next green.
	at := clock(svg, 120)
	for direction, want := range [][4]float64{{0, 20, 46, 26}, {40, 60, 66, 46}} {
		if !slices.ContainsFunc(shapes(svg, fill(directionStyles[direction].colour)), func(p []float64) bool {
			return [4]float64{at(p[0]), at(p[2]), at(p[4]), at(p[6])} == want && (p[3] < p[1]) == (direction == outbound)
		}) {
			t.Errorf("direction %d has no band with corners at %v s", direction, want)
		}
	}
	wantText(t, svg, "Outbound (EB): band 26.0 s at 36 km/h", "Inbound (WB): band 6.0 s at 36 km/h")
}

func TestBandsAreDrawnByStretchWhereNoneRunsThrough(t *testing.T) {
	svg := first(load(t, filepath.Join(testenv.Root(), "testdata", "stretches.yaml"))).TimeSpace(metric)
	at := clock(svg, 240)
	// Inbound, the green of d is from 15 to 29 s, and that of b from 30 to 44 s. Each is 30 s from the next.
	bands := shapes(svg, fill(directionStyles[inbound].colour)+` fill-opacity="0.2"`)
	for _, want := range [][4]float64{{15, 45, 59, 29}, {30, 60, 74, 44}} {
		if !slices.ContainsFunc(bands, func(p []float64) bool { return [4]float64{at(p[0]), at(p[2]), at(p[4]), at(p[6])} == want }) {
			t.Errorf("no inbound band has corners at %v s", want)
		}
	}
	wantText(t, svg, "Outbound (EB): band 14.0 s", "2 stretches have bands of 14.0 to 14.0 s")
}

func wantText(t *testing.T, svg []byte, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !bytes.Contains(svg, []byte(text)) {
			t.Errorf("the diagram does not say %q", text)
		}
	}
}

func TestHalfCycleOneWayAndUntimed(t *testing.T) {
	half := first(pair(t, "am: {cycle: 60, offset: 20, splits: {A: 30, B: 30}}", "am: {cycle: 30, offset: 20, splits: {A: 16, B: 14}}")).TimeSpace(metric)
	if got, want := greensOf(half, 120)[2:], [][2]float64{{0, 2}, {20, 32}, {50, 62}, {80, 92}, {110, 120}}; !slices.Equal(got, want) {
		t.Errorf("the greens at half cycle are %v, want %v", got, want)
	}
	wantText(t, half, ">20/30<", "band 12.0 s")

	oneWay := first(pair(t, "- {id: WB", "# ", "WBT: 300, ", "", "WBT: 600, ", ""))
	for _, svg := range [][]byte{oneWay.TimeSpace(metric), oneWay.Traffic(metric)} {
		if wantText(t, svg, "one-way"); bytes.Contains(svg, []byte("Inbound")) {
			t.Error("a one-way street has an inbound direction")
		}
	}

	untimed := load(t, testenv.Corpus(t, "data/utdf/apache-trail.csv"))
	delete(untimed.Plans, "3")
	wantText(t, first(untimed).TimeSpace(metric), "a signal without a timing")
	wantText(t, first(untimed).Traffic(metric), "a signal without a timing")
}

func TestPlatoonsLeaveInGreen(t *testing.T) {
	svg := first(pair(t)).Traffic(metric)
	at, leaving := clock(svg, 120), 0
	for _, l := range shapes(svg, stroke(directionStyles[outbound].colour, 0.6)) {
		if start := at(l[0]); start >= 0 && start < 60 {
			if leaving++; start > 30 || math.Abs(at(l[2])-start-20) > 1 {
				t.Errorf("a line runs from %v to %v s", start, at(l[2]))
			}
		}
	}
	if leaving != 10 { // 600 an hour
		t.Errorf("%d vehicles leave in a cycle, want 10", leaving)
	}
}

func TestTitlesTellCorridorsApart(t *testing.T) {
	got := Titles([]coordination.Corridor{{ID: "a", Name: "Main"}, {ID: "b"}, {ID: "c"}, {ID: "d", Name: "Main"}})
	if want := map[string]string{"a": "Main", "b": "b", "c": "c", "d": "Main [d]"}; !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestFramedAddsAMargin(t *testing.T) {
	wantText(t, Framed(new(canvas).finish(100, 50, "", false)), `width="128" height="78" viewBox="0 0 128 78"`, `<g transform="translate(14 14)"><svg `)
}

func TestSpread(t *testing.T) {
	if got, want := spread([]float64{0, 100, 102, 104, 200}, 10), []float64{0, 92, 102, 112, 200}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Every diagram of a city and of a SUMO scenario, with its long ids, is sound XML in which no text
// lies on another or outside the drawing.
func TestRealNetworksAreLegible(t *testing.T) {
	for _, name := range []string{"data/utdf/tempe-city.csv", "data/utdf/i10-cortaro-diamond.csv", "data/sumo/ingolstadt7/ingolstadt7.sumocfg"} {
		s := load(t, testenv.Corpus(t, name))
		for _, lang := range []string{"en", "pt-BR"} {
			o := metric
			o.Printer, _ = locale.New(lang)
			for _, c := range Corridors(s, s.Measure()) {
				checkText(t, c.ID, c.TimeSpace(o))
				checkText(t, c.ID, c.Traffic(o))
			}
			checkPhases(t, s.Network, o)
		}
	}
}

func checkPhases(t *testing.T, n *coordination.Network, o Options) {
	for _, signal := range n.Signals {
		if signal.Present != nil {
			checkText(t, signal.ID, Phases(signal, signal.Present, o))
		}
	}
}

func checkText(t *testing.T, name string, svg []byte) {
	t.Helper()
	var drawing struct {
		Width float64 `xml:"width,attr"`
		Texts []struct {
			X      float64 `xml:"x,attr"`
			Y      float64 `xml:"y,attr"`
			Anchor string  `xml:"text-anchor,attr"`
			Text   string  `xml:",chardata"`
		} `xml:"text"`
	}
	if err := xml.Unmarshal(svg, &drawing); err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	var placed [][3]float64
	for _, text := range drawing.Texts {
		width := textWidth(text.Text)
		left := text.X - width*map[string]float64{"middle": 0.5, "end": 1}[text.Anchor]
		collides := slices.ContainsFunc(placed, func(p [3]float64) bool { return math.Abs(p[2]-text.Y) < fontSize && p[0] < left+width && left < p[1] })
		if collides || left < 0 || left+width > drawing.Width {
			t.Errorf("%s: %q lies on other text or outside the drawing", name, text.Text)
		}
		placed = append(placed, [3]float64{left, left + width, text.Y})
	}
}
