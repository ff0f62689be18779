package counts

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"retime/internal/format/table"
	"retime/internal/testenv"
	"retime/timing"
)

// The right values are from the corpus's READMEs; those of the real files were computed with xlrd.
func TestKnownFiles(t *testing.T) {
	for file, want := range map[string]string{
		"faults/counts/gridsmart-unassigned.xlsx":      "2023-07-25 07:30 1546 0.838",
		"faults/counts/jamar-compass-street.xlsx":      "07:30 1620 0.854",
		"faults/counts/jamar-five-legs.xlsx":           "2014-09-30 07:30 1993 0.858",
		"faults/counts/jamar-abbreviations.xlsx":       "07:30 1996 0.863",
		"faults/counts/jamar-bikes-sheet.xlsx":         "07:30 1557 0.901",
		"faults/counts/city-form-1L-1T-1R.xlsx":        "2014-05-14 07:30 1662 0.843",
		"faults/counts/miovision-movement-present.csv": "2026-05-19 07:30 1575 0.901",
		"faults/counts/miovision-long-dt-bin.csv":      "2020-02-04 07:30 1272 0.866",
		"data/counts/boston/otis-summer.xls":           "2014-03-11 08:45 454 0.894, 2014-03-11 17:00 437 0.888",
		"data/counts/boston/brainard-reservation.xls":  "2012-10-25 07:15 271 0.941, 2012-10-25 16:45 267 0.824",
		"data/counts/boston/exeter-huntington.xls":     "2014-09-30 08:00 1634 0.900, 2014-09-30 17:15 1885 0.920",
		"data/counts/boston/rutherford-austin.xls":     "2013-06-04 08:00 2330 0.953, 2013-06-04 17:00 2884 0.896",
	} {
		c, err := Read([]string{testenv.Corpus(t, file)}, Options{})
		if err != nil {
			t.Errorf("%s: %v", file, err)
			continue
		}
		if got := peaks(c); !strings.HasSuffix(got, want) || len(c.Junctions) != 1 {
			t.Errorf("%s: got %s at %d junctions, want %s", file, got, len(c.Junctions), want)
		}
		if got := rules(c); got != "" && (got != "unknown-column" || !strings.Contains(file, "unassigned")) {
			t.Errorf("%s: got the warnings %v", file, c.Findings)
		}
		for _, m := range c.Junctions[0].Movements {
			if _, placed := m.ID(); !placed {
				t.Errorf("%s: %s is not a movement", file, m)
			}
		}
	}
}

// book makes sheets from names and CSV text.
func book(t *testing.T, o Options, parts ...string) (*Counts, error) {
	t.Helper()
	var sheets []*table.Sheet
	for i := 0; i < len(parts); i += 2 {
		parsed, err := table.Parse("count.xls", []byte(parts[i+1]), table.Options{})
		if err != nil {
			t.Fatal(err)
		}
		parsed[0].Name = parts[i]
		sheets = append(sheets, parsed[0])
	}
	return FromSheets([][]*table.Sheet{sheets}, o)
}

const petraTitles = "File Name:,,a.ppd\nStart Date:,,6/4/2013\nSite Code:,,7\n"

// petra is a sheet whose four quarters from 07:00 are alike.
func petra(legs, turns, cells string) string {
	text := petraTitles + "," + legs + "\nStart Time," + turns + "\n"
	for _, at := range []string{"00", "15", "30", "45"} {
		text += "07:" + at + " AM," + cells + "\n"
	}
	return text
}

func TestKnownSheets(t *testing.T) {
	const north = "\"West St\nFrom North\""
	one := func(cells string) string { return petra(north, "Left,Thru", cells) }
	twins := petra(north+",,\"Elm St\nFrom North\"", "Left,Thru,Left,Thru", "1,2,3,4")
	as := func(name, meaning string) Options { return Options{ReadAs: map[string]string{name: meaning}} }
	for name, c := range map[string]struct {
		sheets         []string
		options        Options
		want, warnings string // the end of the digest, or part of the error
	}{
		"a sum and its parts":       {sheets: []string{"Cars & Trucks", one("3,9"), "Cars", one("2,7"), "Trucks", one("1,2")}, want: "2013-06-04|07:00|SBL=12 SBT=36|heavy 12"},
		"a sum and its cars":        {sheets: []string{"Cars  Trucks", one("3,9"), "Cars", one("2,7")}, want: "SBL=12 SBT=36|heavy 12"},
		"a sum and its trucks":      {sheets: []string{"Combined", one("3,9"), "Trucks", one("1,2")}, want: "SBL=12 SBT=36|heavy 12"},
		"a sum and another class":   {sheets: []string{"Cars & Trucks", one("3,9"), "Buses", one("1,0")}, want: "SBL=16 SBT=36|heavy 4"},
		"a sum that is wrong":       {sheets: []string{"Total", one("3,8"), "Cars", one("2,7"), "Trucks", one("1,2")}, want: "SBL=12 SBT=36|heavy 12", warnings: "total-mismatch"},
		"a sum with bicycles":       {sheets: []string{"Totals", one("4,9"), "Lights", one("3,9"), "Bicycles on Road", one("1,0")}, want: "SBL=12 SBT=36|heavy 0"},
		"a sum of unknown name":     {sheets: []string{"Cars", one("2,7"), "Trucks", one("1,2"), "Both", one("3,9")}, want: "SBL=12 SBT=36|heavy 12"},
		"two sums":                  {sheets: []string{"Total", one("3,9"), "Cars & Trucks", one("3,9"), "Cars", one("2,7"), "Trucks", one("1,2")}, want: "SBL=12 SBT=36|heavy 12"},
		"a bank":                    {sheets: []string{"Unshifted", one("2,7"), "Bank 1", one("1,2"), "Bank 2", one("0,0")}, want: `--read-as "Bank 1=MEANING"`},
		"a bank, explained":         {sheets: []string{"Unshifted", one("2,7"), "Bank 1", one("1,2"), "Bank 2", one("0,0")}, options: as("Bank 1", "truck"), want: "SBL=12 SBT=36|heavy 12"},
		"a bank, ignored":           {sheets: []string{"Unshifted", one("2,7"), "Bank 1", one("1,2")}, options: as("Bank 1", "ignore"), want: "SBL=8 SBT=28|heavy 0"},
		"the spare key":             {sheets: []string{"Cars & Peds", petra(north, "Thru,Peds", "5,9"), "Trucks & Bikes", petra(north, "Thru,Peds", "1,7")}, want: "SBT=24|heavy 4"},
		"an old date":               {sheets: []string{"Cars", one("2,7"), "Trucks", strings.Replace(one("1,2"), "2013", "2012", 1)}, want: "2013-06-04|07:00|SBL=12 SBT=36|heavy 12", warnings: "unlikely-count"},
		"the day first":             {sheets: []string{"Cars", one("2,7")}, options: Options{Dates: "dmy"}, want: "2013-04-06|07:00|SBL=8 SBT=28|heavy 0"},
		"a class cut short":         {sheets: []string{"Cars", one("2,7"), "Trucks", strings.TrimSuffix(one("1,0"), "07:45 AM,1,0\n")}, want: "SBL=11 SBT=28|heavy 3", warnings: "count-gap"},
		"a class laid out apart":    {sheets: []string{"Cars", one("2,7"), "Trucks", "Time,A,B\n07:00,1,2\n"}, want: `--read-as "Trucks=ignore"`},
		"two legs from one side":    {sheets: []string{"Cars", twins}, want: "West St From North L=4 West St From North T=8 Elm St From North L=12 Elm St From North T=16|heavy 0", warnings: "unknown-movement unknown-movement"},
		"the same, placed":          {sheets: []string{"Cars", twins}, options: as("Elm St From North", "southwestbound"), want: "SBL=4 SBT=8 SWL=12 SWT=16|heavy 0"},
		"a bare point":              {sheets: []string{"Cars", petra("\"NB Ramp\nNorth\"", "Left,Thru", "1,2")}, want: "NB Ramp North T=8|heavy 0", warnings: "unknown-movement"},
		"a bare point, explained":   {sheets: []string{"Cars", petra("Route 9 Eastbound\n,North", "Left,Thru", "1,2")}, options: Options{Approaches: "from"}, want: "SBL=4 SBT=8|heavy 0"},
		"a bear turn beside":        {sheets: []string{"Cars", petra(north, "Left,BrLt,BrRt,Right", "1,2,3,0")}, want: "SBL2=4 SBL=8 SBR=12|heavy 0"},
		"three lefts":               {sheets: []string{"Cars", petra(north, "HdLt,Left,BrLt,RTOR,Right", "1,2,3,4,5")}, want: "SBL2=4 SBL=20 SBR=36|heavy 0"},
		"an unknown turn":           {sheets: []string{"Cars", petra(north, "Left,To Garage", "1,2")}, want: `--read-as "To Garage=MEANING"`},
		"the same, explained":       {sheets: []string{"Cars", petra(north, "Left,To Garage", "1,2")}, options: as("To Garage", "hard right"), want: "SBL=4 SBR2=8|heavy 0"},
		"totals":                    {sheets: []string{"Cars", petra(north, "Left,Thru,Peds,App. Total,Int. Total,%", "1,2,4,7,3,0.5") + "*** BREAK ***\nTotal,4,8,16,28,12\nApprch %,33.3,66.7\n"}, want: "SBL=4 SBT=8|heavy 0"},
		"a wrong total":             {sheets: []string{"Cars", petra(north, "Left,Thru,App. Total", "1,2,4")}, want: "SBL=4 SBT=8|heavy 0", warnings: "total-mismatch"},
		"numbers with no heading":   {sheets: []string{"Cars", one("1,2,,9")}, want: "SBL=4 SBT=8|heavy 0", warnings: "unknown-column"},
		"a spoilt cell":             {sheets: []string{"Cars", one("1,#REF!")}, want: `"#REF!" is not a number`},
		"a spoilt time":             {sheets: []string{"Cars", one("1,2") + "08:75 AM,1,2\n"}, want: "is not a time of day"},
		"an afternoon by its title": {sheets: []string{"Cars", "Start Time:,4:00:00 PM\n" + strings.NewReplacer("07:", "4:", " AM", "").Replace(one("1,2"))}, want: "16:00|SBL=4 SBT=8|heavy 0"},
		"two junctions": {sheets: []string{"A", one("1,2"), "B", petra("\"Elm St\nFrom East\"", "Left,Thru", "3,4")},
			want: "A|2013-06-04|07:00|SBL=4 SBT=8|heavy 0\nB|2013-06-04|07:00|WBL=12 WBT=16|heavy 0"},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := book(t, c.options, c.sheets...)
			switch {
			case err != nil && !strings.Contains(err.Error(), c.want):
				t.Errorf("got %v, want %s", err, c.want)
			case err == nil && (!strings.HasSuffix(digest(got), c.want) || rules(got) != c.warnings):
				t.Errorf("got %s with %v, want %s with %q", digest(got), got.Findings, c.want, c.warnings)
			}
		})
	}
}

// sample is a synthetic count, which each method writes in one layout.
type sample struct {
	random  *rand.Rand
	bounds  []timing.Compass
	streets []string
	starts  []int
	// counts is by class (cars, trucks), interval, approach and turn (L, T, R).
	counts [2][][4][3]int
}

var (
	sampleSides = map[timing.Compass]string{timing.North: "South", timing.South: "North", timing.East: "West", timing.West: "East"}
	sampleTurns = []string{"Left", "Thru", "Right"}
)

func travel(bound timing.Compass) string { return sampleSides[bound.Opposite()] + "bound" }

func newSample(seed uint64) sample {
	streets := []string{"West Street", "Alder Rd (WB)", "NB Onramp", "S. Quince Ave", "North East Blvd", "Route 9 Eastbound", "Ramp from North", "Truck Route", "Left Bank Crossing"}
	s := sample{random: rand.New(rand.NewPCG(seed, 16))}
	for _, i := range s.random.Perm(4)[:2+s.random.IntN(3)] {
		s.bounds, s.streets = append(s.bounds, timing.Compass(1+2*i)), append(s.streets, streets[s.random.IntN(len(streets))])
	}
	step := []int{5, 15}[s.random.IntN(2)]
	for _, from := range []int{7 * hour, 12 * hour, 16 * hour}[:1+s.random.IntN(3)] {
		for at := from; at < from+2*hour; at += step {
			s.starts = append(s.starts, at)
		}
	}
	for class, most := range []int{40, 3} {
		s.counts[class] = make([][4][3]int, len(s.starts))
		for i := range s.starts {
			for k := range 3 * len(s.bounds) {
				s.counts[class][i][k/3][k%3] = s.random.IntN(most)
			}
		}
	}
	return s
}

// row has a label, then a cell for each approach and turn.
func (s sample) row(label string, cell func(approach, turn int) any) string {
	cells := []string{label}
	for k := range 3 * len(s.bounds) {
		cells = append(cells, fmt.Sprint(cell(k/3, k%3)))
	}
	var text strings.Builder
	_ = csv.NewWriter(&text).WriteAll([][]string{cells}) // a builder takes all
	return text.String()
}

func (s sample) over(label string, cell func(approach int) string) string {
	return s.row(label, func(a, turn int) any { return []string{cell(a), "", ""}[turn] })
}

func (s sample) body(clock func(int) string, zero string, classes ...int) (text string) {
	for i, at := range s.starts {
		text += s.row(clock(at), func(a, turn int) any {
			n := 0
			for _, class := range classes {
				n += s.counts[class][i][a][turn]
			}
			return cmp.Or(strings.TrimPrefix(fmt.Sprint(n), "0"), zero)
		})
	}
	return text
}

func twelve(at int) string { return fmt.Sprintf("%d:%02d", (at/60+11)%12+1, at%60) }
func amPM(at int) string   { return twelve(at) + []string{" AM", " PM"}[at/halfDay] }

func (s sample) layouts() map[string][]string {
	title := []string{"", "Survey of the North End\n", "East District,Page 1\n\nWestbound detour in place\n"}[s.random.IntN(3)]
	street := func(a int) string { return s.streets[a] }
	bound := func(a int) string { return travel(s.bounds[a]) }
	turns := s.row("Start Time", func(_, turn int) any { return sampleTurns[turn] })
	jamar := func(gap string) string {
		return title + petraTitles + s.over("", func(a int) string { return s.streets[a] + gap + "From " + sampleSides[s.bounds[a]] }) + turns
	}
	study := title + "Study Name,A & B\nStart Date,06/04/2013\n"
	block := s.over("", bound) + s.over("", street) + turns + s.row("Movement Present", func(int, int) any { return 1 })
	wide := study + s.over("Leg", street) + s.over("Direction", bound) + turns
	dated := func(at int) string { return "2013-06-04 " + Clock(at) + ":00" }
	form := title + "Location:,A & B\n,,Date,6,4,13\n" + s.over("Direction", func(a int) string { return bound(a)[:1] + ".B. on" }) +
		s.over("Street", street) + s.row("", func(a, turn int) any { return fmt.Sprint(a+1, sampleTurns[turn][:1]) })
	long := title + "Intersection Name,Intersection ID,dt_bin,Direction,Movement Type,Vehicle Classification,Number of Vehicles\n"
	for i, at := range s.starts {
		for k := range 6 * len(s.bounds) {
			if n := s.counts[k%2][i][k/6][k/2%3]; n > 0 {
				long += fmt.Sprintf("West & North,1,%s,%s,%s,%s,%d\n", dated(at), s.bounds[k/6].Bound(),
					[]string{"LT", "THRU", "RT"}[k/2%3], []string{"PickupTruck", "ArticulatedTruck"}[k%2], n)
			}
		}
	}
	synchro := title + "Turning Movement Count\n" + s.row("DATE,TIME,INTID", func(a, turn int) any { return s.bounds[a].Bound() + sampleTurns[turn][:1] }) +
		s.body(func(at int) string { return "06/04/2013," + strings.Replace(Clock(at), ":", "", 1) + ",1" }, "0", 0, 1)
	return map[string][]string{
		"JAMAR": {"Cars", jamar("\n") + s.body(amPM, "0", 0), "Trucks", jamar("\n") + s.body(amPM, "0", 1),
			"Cars & Trucks", jamar("\n") + s.body(amPM, "0", 0, 1), "Bikes  Peds", jamar("\n") + s.body(amPM, "0", 1)},
		"JAMAR as text":  {"", jamar(" ") + s.body(twelve, "0", 0, 1)},
		"Miovision CSV":  {"", study + "***NewClass\nLights\n" + block + s.body(amPM, "0", 0) + "***NewClass\nMediums\n" + block + s.body(amPM, "0", 1)},
		"Miovision book": {"Totals", wide + s.body(dated, "0", 0, 1), "Lights", wide + s.body(dated, "0", 0), "Buses", wide + s.body(dated, "0", 1)},
		"Miovision long": {"", long},
		"GridSmart": {"Count_642013", title + "Turning Movement Counts\nIntersection,A & B\nDate,6/4/2013\n" + s.over("", bound) +
			s.row("", func(_, turn int) any { return sampleTurns[turn][:1] }) + s.body(Clock, "", 0, 1)},
		"Synchro": {"", strings.ReplaceAll(synchro, `"`, "")},
		"city form": {"15-min. Cars", form + s.body(twelve, "0", 0), "15-min. Heavy Vehicle", form + s.body(twelve, "0", 1),
			"15' all Motors", form + s.body(twelve, "0", 0, 1)},
	}
}

func TestEveryLayoutGivesTheSameMovements(t *testing.T) {
	for seed := range uint64(20) {
		s := newSample(seed)
		want := map[string]int{}
		for i, at := range s.starts {
			for k := range 3 * len(s.bounds) {
				name := fmt.Sprint("2013-06-04 ", Clock(at), " ", s.bounds[k/3].Bound(), sampleTurns[k%3][:1])
				want[name] = s.counts[0][i][k/3][k%3] + s.counts[1][i][k/3][k%3]
			}
		}
		for layout, sheets := range s.layouts() {
			c, err := book(t, Options{}, sheets...)
			if err != nil {
				t.Fatalf("seed %d, %s: %v", seed, layout, err)
			}
			j, got := c.Junctions[0], map[string]int{}
			for _, interval := range j.Days[0].Intervals {
				for m, movement := range j.Movements {
					got[string(j.Days[0].when(interval.Start))+" "+movement.String()] = interval.Vehicles[m].Total()
				}
			}
			if len(c.Junctions) != 1 || len(j.Days) != 1 || fmt.Sprint(got) != fmt.Sprint(want) {
				t.Fatalf("seed %d, %s: got %.300s, want %.300s", seed, layout, fmt.Sprint(got), fmt.Sprint(want))
			}
			named := layout != "Miovision long" && layout != "GridSmart" && layout != "Synchro"
			if street := j.Streets[s.bounds[0].Bound()]; named && street != s.streets[0] {
				t.Errorf("seed %d, %s: got the street %q, want %q", seed, layout, street, s.streets[0])
			}
		}
	}
}
