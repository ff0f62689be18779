package counts

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"retime/timing"
)

// fromSeven puts a quarter-hour before each row.
func fromSeven(header string, rows ...string) string {
	return header + "\n" + daySheet(seven, seven+15*len(rows), 15, func(at int) string { return rows[(at-seven)/15] })
}

func TestTypingSlipsAreFlagged(t *testing.T) {
	for name, c := range map[string][2]string{
		"a blank among cars":       {fromSeven("Time,Car,Bus", "40,2", ",3", "45,1", "30,2"), "blank-count"},
		"a blank in the last row":  {fromSeven("Time,Bus,Car", "2,40", "3,35", "1,45", "2,"), "blank-count"},
		"blanks for no buses":      {fromSeven("Time,Car,Bus", "90,2", "85,", "95,1", "80,"), ""},
		"a digit too many":         {fromSeven("Time,NBT", "200", "7220", "210", "190"), "unlikely-count"},
		"one in the first row":     {fromSeven("Time,NBT", "2000", "220", "210", "190"), "unlikely-count"},
		"a digit too few":          {fromSeven("Time,NBT", "200", "220", "21", "190"), "unlikely-count"},
		"a burst on a side street": {fromSeven("Time,NBT", "3", "30", "4", "2"), ""},
		"running totals":           {fromSeven("Time,NBT,EBT", "100,40", "210,75", "300,120", "390,150"), "unlikely-count"},
		"a rising morning":         {fromSeven("Time,NBT,EBT", "100,40", "120,50", "150,55", "170,70"), ""},
	} {
		if got := rules(mustParse(t, c[0], Options{})); got != c[1] {
			t.Errorf("%s: got %q, want %q", name, got, c[1])
		}
	}
}

func TestChanceRaisesNoFlag(t *testing.T) {
	random := rand.NewPCG(3, 4)
	for _, peak := range []float64{2, 20, 400} {
		sheet := "Time,Car,Bus,Truck,Heavy\n" + daySheet(0, 24*60, 15, func(at int) string {
			var cells []string
			for _, share := range []float64{1, 0.05, 0.05, 0.1} {
				mean := share * peak * (0.05 + float64(min(at, 24*60-at))/720)
				cells = append(cells, fmt.Sprint(distuv.Poisson{Lambda: mean, Src: random}.Rand()))
			}
			return strings.Join(cells, ",")
		})
		if got := rules(mustParse(t, sheet, Options{})); strings.Contains(got, "unlikely") || strings.Contains(got, "summary") {
			t.Errorf("at %g an interval: %s", peak, got)
		}
	}
}

func TestSubtotalsOfClassesAreNotCounted(t *testing.T) {
	for name, c := range map[string]struct {
		sheet  string
		volume int
	}{
		"heavy":              {fromSeven("Hora,Auto,Ônibus,Caminhão,Pesados", "90,2,3,5", "80,1,1,2", "95,4,2,6", "85,0,3,3"), 350 + 16},
		"light and heavy":    {fromSeven("Hora,Auto,Moto,Leves,Ônibus,Caminhão,Total pesados", "90,9,99,2,3,5", "80,8,88,1,1,2", "95,5,100,4,2,6", "85,8,93,0,3,3"), 380 + 16},
		"a class of trucks":  {fromSeven("Hora,Auto,Ônibus,Caminhão,Pesados", "90,2,3,5", "80,1,1,1", "95,4,2,0", "85,0,3,2"), 350 + 16 + 8},
		"a single hour":      {"Hora,Auto,Ônibus,Caminhão,Total pesados\n07:00-08:00,300,12,9,21\n", 321},
		"a slip of addition": {fromSeven("Hora,Auto,Ônibus,Caminhão,Pesados", "90,2,3,5", "80,1,1,2", "95,4,2,6", "85,0,3,3", "1,1,1,3"), 350 + 16},
	} {
		if h, _ := mustParse(t, c.sheet, Options{}).Junctions[0].Days[0].Peak(AM); h.Volume != c.volume {
			t.Errorf("%s: got %d, want %d", name, h.Volume, c.volume)
		}
	}
}

func TestOneHourOutOfBalance(t *testing.T) {
	// Over twelve hours the means are 800 and 767; from 17:00 they are 800 and 400.
	sheet := "Time,Junction,EBT\n" + daySheet(seven, 19*60, 15, func(int) string { return "a,200" }) +
		daySheet(seven, 19*60, 15, func(at int) string { return map[bool]string{true: "b,100", false: "b,200"}[at/60 == 17] })
	c := mustParse(t, sheet, Options{})
	findings := Balance([]Link{{From: c.Junctions[0], To: c.Junctions[1], Bound: timing.East}})
	if len(findings) != 1 || findings[0].Value != 400 || !strings.Contains(findings[0].Message.String(), "17:00") {
		t.Errorf("got %+v", findings)
	}
}

func TestASharedPlanIsTimedForItsBusiestHour(t *testing.T) {
	// The evening's mean, 160, is above midday's 154, but midday has an hour of 180.
	sheet := "Time,EBT\n" + daySheet(9*60, 22*60, 15, func(at int) string {
		switch {
		case at/60 == 12:
			return "180"
		case at < 16*60:
			return "150"
		case at < 19*60:
			return "400"
		}
		return "160"
	})
	periods, _ := Periods(mustParse(t, sheet, Options{}).Junctions, 8)
	if len(periods) != 3 || periods[2].ID != periods[0].ID || periods[2].Design.String() != "09:00-16:00" {
		t.Errorf("got %+v", periods)
	}
}
