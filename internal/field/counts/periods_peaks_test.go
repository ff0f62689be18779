package counts

import (
	"fmt"
	"strings"
	"testing"
)

func TestABreakBetweenPeaksIsNoGap(t *testing.T) {
	for spans, gaps := range map[string]int{
		"07:00-09:00 16:00-18:00":                         0,
		"07:00-09:00 11:00-18:00":                         0,
		"07:30-09:30 10:00-12:00 13:00-15:00 16:00-18:00": 0,
		"07:00-08:00 08:15-10:00 16:00-18:00":             1, // one interval is lost
		"06:00-07:30 08:30-10:00":                         1, // the rush itself is
		"07:00-12:00 13:00-19:00":                         1,
		"00:00-10:00 13:00-23:00":                         1,
	} {
		sheet := "Time,EBT\n"
		for span := range strings.FieldsSeq(spans) {
			w, _ := ParseWindow(span)
			sheet += daySheet(w.From, w.To, 15, func(int) string { return "50" })
		}
		if got := mustParse(t, sheet, Options{}).Findings; len(got) != gaps {
			t.Errorf("%s: %v", spans, got)
		}
	}
}

func TestPeriodsFollowThePeaks(t *testing.T) {
	// A plateau, from which the peaks rise by too little for a cut that only follows the variation.
	sheet := "Time,EBT\n" + daySheet(0, 24*60, 15, func(at int) string {
		switch {
		case at >= 450 && at < 540, at >= 990 && at < 1080:
			return "240"
		case at >= 360 && at < 1260:
			return "200"
		}
		return "10"
	})
	junctions := mustParse(t, sheet, Options{}).Junctions
	periods, _ := Periods(junctions, 8)
	got := ""
	for _, p := range periods {
		got += fmt.Sprintf("%s %s, ", Clock(p.From), p.ID)
	}
	if want := "00:00 night, 06:00 off-peak, 07:30 am, 09:00 off-peak, 16:30 pm, 18:00 off-peak, 21:00 night, "; got != want {
		t.Errorf("got %s", got)
	}
	for most := 1; most < 7; most++ {
		if periods, _ := Periods(junctions, most); len(periods) > most {
			t.Errorf("%d periods, where %d is the most", len(periods), most)
		}
	}
}

func TestBlanksInSeveralColumnsAreOneWarning(t *testing.T) {
	got := mustParse(t, "Time,NBL,NBR,NBT\n07:00,1,1,9\n07:15,,,9\n07:30,1,1,9\n07:45,1,1,9\n", Options{}).Findings
	if len(got) != 1 || !strings.HasSuffix(got[0].Message.String(), "other columns like it: 1") {
		t.Errorf("got %v", got)
	}
}

func TestAWindowInWordsKeepsItsEnd(t *testing.T) {
	for text, want := range map[string]string{
		"6h às 9h": "06:00-09:00", "das 16h30 até 19h": "16:30-19:00", "06:00 to 09:00": "06:00-09:00", "22h a 24h": "22:00-24:00",
		"6h-9h": "06:00-09:00", "7 am-9 am": "07:00-09:00", "7h": "07:00-08:00", "23:00": "23:00-24:00",
		"das 15 às 18": "", "6h-9": "", "6-9": "", "700": "",
	} {
		if got, err := ParseWindow(text); (err != nil) != (want == "") || err == nil && got.String() != want {
			t.Errorf("%q gives %v, %v; want %q", text, got, err, want)
		}
	}
}
