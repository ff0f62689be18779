package priority

import (
	"testing"

	"retime/internal/format/table"
)

func FuzzSheet(f *testing.F) {
	f.Add("site,gap_s,accepted,rejected\n1,3,0,9\n1,4,5,5\n1,5,9,-\n")
	f.Add("brecha;aceita\n2,5;não\n6,1;sim\n")
	f.Add("headway,count\n2,12\n3,10\n")
	f.Fuzz(func(t *testing.T, text string) {
		sheets, _ := table.Parse("fuzz.csv", []byte(text), table.Options{})
		for _, sheet := range sheets {
			surveys, _, _ := ReadSurveys([]*table.Sheet{sheet})
			for _, s := range surveys {
				if gap, err := CriticalGap(s.Gaps); err == nil && !(gap >= 0 && gap <= longestGap) {
					t.Errorf("critical gap %g", gap)
				}
			}
		}
	})
}
