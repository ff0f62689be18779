package highway

import (
	"testing"

	"retime/internal/format/table"
)

func FuzzSheet(f *testing.F) {
	f.Add("flow,speed\n100,99\n300,99\n500,98\n800,97\n1100,95\n1400,92\n1700,88\n2000,82\n1900,30\n")
	f.Add("date,count,heavy,speed (mph),rain\n2026-03-10,200,20,55,0\n")
	f.Fuzz(func(t *testing.T, text string) {
		sheets, _ := table.Parse("fuzz.csv", []byte(text), table.Options{})
		for _, sheet := range sheets {
			records, _, _ := Detector{}.Read(sheet)
			counted, _, _ := Detector{Lanes: 2, Minutes: 5}.Read(sheet)
			points, _ := Clean(append(records, counted...), false)
			if fit, err := Fit(points, 0); err == nil && !fit.CapacityOnly && fit.Check() != nil {
				t.Errorf("%+v", fit)
			}
		}
	})
}
