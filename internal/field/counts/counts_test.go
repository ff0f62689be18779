package counts

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"retime/internal/testenv"
	"retime/timing"
	"retime/timing/saturation"
)

func peaks(c *Counts) string {
	var found []string
	for _, day := range c.Junctions[0].Days {
		for _, w := range []Window{AM, PM} {
			if h, ok := day.Peak(w); ok {
				found = append(found, fmt.Sprintf("%s %d %.3f", day.when(h.Start), h.Volume, Factor(h.Volume, h.Peak15)))
			}
		}
	}
	return strings.Join(found, ", ")
}

func TestPublishedPeaks(t *testing.T) {
	// New Jersey's are the workbook's own, in its day1-summary sheet.
	const newJersey = "2022-03-24 07:30 1571 0.911, 2022-03-24 15:45 1648 0.930"
	for files, want := range map[string]string{
		"examples/counts-utdf-layout.csv":                   "2026-03-10 07:30 2546 0.860",
		"examples/contagem.csv":                             "2026-03-10 17:30 1800 0.862",
		"data/counts/dvrpc-arena-bradford/total.csv":        newJersey,
		"data/counts/dvrpc-arena-bradford/day1-summary.csv": newJersey,
		"data/counts/dvrpc-arena-bradford/cars.csv data/counts/dvrpc-arena-bradford/heavy-vehicles.csv": newJersey,
	} {
		var paths []string
		for name := range strings.FieldsSeq(files) {
			paths = append(paths, testenv.Corpus(t, name))
		}
		c, err := Read(paths, Options{Junction: "a"})
		if err != nil {
			t.Errorf("%s: %v", files, err)
		} else if got := peaks(c); got != want {
			t.Errorf("%s: got %s, want %s", files, got, want)
		}
	}
}

// The City of Toronto publishes 08:00 with 0.866 and 16:45 with 0.974 for this count.
func TestTorontoPeaks(t *testing.T) {
	var intervals []struct {
		T    string
		Data map[string]int
	}
	if err := json.Unmarshal(testenv.ReadCorpus(t, "data/counts/toronto/countData_5_36781.json"), &intervals); err != nil {
		t.Fatal(err)
	}
	columns := slices.Sorted(maps.Keys(intervals[0].Data))
	sheet := "time," + strings.Join(columns, ",")
	for _, i := range intervals {
		sheet += "\n" + i.T
		for _, name := range columns {
			sheet += "," + strconv.Itoa(i.Data[name])
		}
	}
	got := strings.Fields(peaks(mustParse(t, sheet, Options{Times: "end"})))
	if len(got) != 8 || got[1]+got[3]+got[5]+got[7] != "08:000.866,16:450.974" {
		t.Errorf("got %v", got)
	}
}

func TestPublishedPeakHourFactors(t *testing.T) {
	rows, err := csv.NewReader(strings.NewReader(string(testenv.ReadCorpus(t, "methods/cases/urban-street/peak_hour_factor.csv")))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		volume, _ := strconv.Atoi(row[3])
		peak, _ := strconv.Atoi(row[4])
		want, _ := strconv.ParseFloat(row[5], 64)
		rest := volume - peak
		sheet := fmt.Sprintf("Time,NBT\n07:00,%d\n07:15,%d\n07:30,%d\n07:45,%d\n", rest/3, peak, (rest+1)/3, (rest+2)/3)
		h, _ := mustParse(t, sheet, Options{}).Junctions[0].Days[0].Peak(AM)
		within := 0.005 + 1e-9
		if row[0] == "T2" && row[1] == "INT-2" { // printed to one decimal
			within = 0.05
		}
		if got := Factor(h.Volume, h.Peak15); math.Abs(got-want) > within || strconv.Itoa(FlowRate(h.Peak15)) != row[6] {
			t.Errorf("%v: got %.4f and %d", row, got, FlowRate(h.Peak15))
		}
	}
}

func daySheet(from, to, step int, flows func(minute int) string) string {
	var sheet strings.Builder
	for at := from; at < to; at += step {
		fmt.Fprintf(&sheet, "%s,%s\n", Clock(at), flows(at))
	}
	return sheet.String()
}

func TestPeakRules(t *testing.T) {
	steady := mustParse(t, "Time,NBT\n"+daySheet(10*60, 14*60, 15, func(at int) string {
		return map[bool]string{true: "50", false: "10"}[at == 11*60+45 || at == 12*60]
	}), Options{})
	if got, want := peaks(steady), "11:00 80 0.400, 12:00 80 0.400"; got != want {
		t.Errorf("neither half of the day may borrow from the other: got %s, want %s", got, want)
	}
	tied := mustParse(t, "Time,NBT\n"+daySheet(seven, 9*60, 15, func(int) string { return "10" }), Options{})
	if got := peaks(tied); got != "07:00 40 1.000" {
		t.Errorf("the earliest of equal hours wins: got %s", got)
	}
	// The busiest 15 minutes, 07:10 to 07:25, are not one of the hour's four quarters.
	fives := mustParse(t, "Time,NBT\n"+daySheet(seven, 8*60, 5, func(at int) string {
		return map[bool]string{true: "20", false: "10"}[at >= seven+10 && at < seven+25]
	}), Options{})
	if got := peaks(fives); got != "07:00 150 0.625" {
		t.Errorf("five-minute counts: got %s", got)
	}
}

func TestCrosswalksAreCountedOnce(t *testing.T) {
	c := mustParse(t, "Cars\nTime,NBT,NB Peds CW,NB Peds CCW,NB Bikes\n07:00-08:00,9,2,3,4\nTotal\nTime,NBT,NB Crosswalk CW\n07:00-08:00,9,2\n", Options{})
	h, _ := c.Junctions[0].Days[0].Peak(AM)
	if onFoot, byBicycle := h.Others(); h.Volume != 9 || onFoot != 5 || byBicycle != 4 {
		t.Errorf("got %d vehicles, %d pedestrians and %d bicycles", h.Volume, onFoot, byBicycle)
	}
}

func TestPCU(t *testing.T) {
	set, _ := saturation.FindPCUSet("denatran")
	c := mustParse(t, "Hora;Auto;Moto;Ônibus;Caminhão\n07:00-08:00;100;100;4;8\n", Options{})
	h, _ := c.Junctions[0].Days[0].Peak(AM)
	if vehicles, _ := h.Movement(0); math.Abs(vehicles.PCU(set)-(100+33+9+14)) > 1e-9 {
		t.Errorf("got %g", vehicles.PCU(set))
	}
}

func TestDesignHourIsCommon(t *testing.T) {
	c := mustParse(t, "Junction,Time,NBT\na,07:00,100\na,08:00,90\nb,07:00,10\nb,08:00,50\nc,16:00,5\n", Options{})
	hours, common := DesignHour(c.Junctions, AM)
	if !common || hours[0][0].Volume != 90 || hours[1][0].Volume != 50 || hours[2] != nil {
		t.Errorf("got %+v, %v", hours, common)
	}
	hours, common = DesignHour(c.Junctions, WholeDay)
	if common || hours[0][0].Volume != 100 || hours[2][0].Volume != 5 {
		t.Errorf("with no hour in common, got %+v, %v", hours, common)
	}
}

func TestBalance(t *testing.T) {
	// 400 + 60 + 40 leave a eastbound. Its left turn from the west does not.
	c := mustParse(t, "Junction,Time,EBT,SBL,NBR,EBL\na,07:00-08:00,400,60,40,300\nb,07:00-08:00,450,0,0,30\nc,07:00-08:00,300,0,0,50\n", Options{})
	a, b, lean := c.Junctions[0], c.Junctions[1], c.Junctions[2]
	findings := Balance([]Link{{From: a, To: b, Bound: timing.East}, {From: a, To: lean, Bound: timing.East}})
	if len(findings) != 1 || findings[0].Junction != "c" || findings[0].Value != 150 {
		t.Errorf("got %+v", findings)
	}
}

func TestPeriodsFindTheChangesOfASyntheticDay(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	noisy := func(mean float64) int { return int(mean + math.Sqrt(mean)*random.NormFloat64()) }
	sheet := "Date: 2026-03-17\nTime,EBT,WBT\n" + daySheet(0, 24*60, 15, func(at int) string {
		east, west := 20.0, 20.0
		switch {
		case at >= 390 && at < 540:
			east, west = 350, 150
		case at >= 960 && at < 1140:
			east, west = 150, 350 // as busy as the morning, but the other way
		case at >= 540 && at < 1320:
			east, west = 150, 150
		}
		return fmt.Sprintf("%d,%d", noisy(east), noisy(west))
	})
	periods, _ := Periods(mustParse(t, sheet, Options{}).Junctions, 8)
	var got []string
	for _, p := range periods {
		got = append(got, fmt.Sprintf("%s %s %d", Clock(p.From), p.ID, p.Pattern))
	}
	want := []string{"00:00 night 1", "06:30 am 2", "09:00 off-peak 3", "16:00 pm 4", "19:00 off-peak 3", "22:00 night 1"}
	if !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
	steady := "Time,EBT\n" + daySheet(6*60, 20*60, 15, func(int) string { return fmt.Sprint(noisy(100)) })
	if periods, _ := Periods(mustParse(t, steady, Options{}).Junctions, 8); len(periods) != 1 {
		t.Errorf("steady traffic needs one plan, not %+v", periods)
	}
}

// BenchmarkRead reads a week of 15-minute counts, for ten and for a hundred junctions.
func BenchmarkRead(b *testing.B) {
	for _, junctions := range []int{10, 100} {
		var sheet strings.Builder
		sheet.WriteString("DATE,TIME,INTID,NBL,NBT,NBR,SBL,SBT,SBR,EBL,EBT,EBR,WBL,WBT,WBR\n")
		for i := range junctions * 7 * 96 {
			fmt.Fprintf(&sheet, "03/%d/2026,%s,%d,5,24,7,6,21,9,13,156,9,11,93,6\n", 10+i/96%7, Clock(i%96*15), i/96/7+1)
		}
		b.Run(fmt.Sprint(junctions), func(b *testing.B) {
			b.SetBytes(int64(sheet.Len()))
			for b.Loop() {
				mustParse(b, sheet.String(), Options{})
			}
		})
	}
}

func TestATAmongCrossroadsHasNoBlanks(t *testing.T) {
	for last, want := range map[string]bool{"*": false, "7": true} {
		path := filepath.Join(t.TempDir(), "count.csv")
		sheet := "Time,Intersection,EBT,SBT\n07:00,cross,10,5\n07:15,cross,11,6\n07:00,tee,12,*\n07:15,tee,13," + last + "\n"
		if err := os.WriteFile(path, []byte(sheet), 0o600); err != nil {
			t.Fatal(err)
		}
		c, err := Read([]string{path}, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Contains(fmt.Sprint(c.Findings), "blank-count"); got != want {
			t.Errorf("with %s last: %v", last, c.Findings)
		}
	}
}
