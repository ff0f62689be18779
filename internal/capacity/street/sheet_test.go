package street

import (
	"testing"

	"retime/internal/format/table"
)

func FuzzSheet(f *testing.F) {
	f.Add("segment,length_m,ffs_kmh,time\na,100,50,10\na,100,50,11\nb,300,60,22\nb,300,60,23\nc,600,62,44\n")
	f.Add("corredor;sentido;velocidade (km/h)\nw3;ida;36,2\nw3;ida;28,3\n")
	f.Fuzz(func(t *testing.T, text string) {
		sheets, _ := table.Parse("fuzz.csv", []byte(text), table.Options{})
		for _, sheet := range sheets {
			var r Reader
			if sites, err := r.Samples(sheet); err == nil && sites[0].Length > 0 {
				if fit, err := Fit(sites, false); err == nil && !(fit.PerKM > 0 && fit.Residual >= 0) {
					t.Errorf("%+v", fit)
				}
			}
			routes, _ := r.Runs(sheet, nil)
			for _, route := range routes {
				if runs := SumRuns(route.Speeds, 5); !(runs.Speed > 0 && runs.Speed <= fastestRun+1e-9) {
					t.Errorf("%+v", runs)
				}
			}
		}
	})
}
