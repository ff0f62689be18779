package whatif

import (
	"path/filepath"
	"slices"
	"testing"

	"retime/coordination"
	"retime/internal/format/input"
	"retime/internal/rule"
	"retime/internal/testenv"
	"retime/timing"
)

// saidToRunFree reports whether a design names a free signal as what divides a corridor.
func saidToRunFree(r *coordination.Result, junction, corridor string) bool {
	want := "junction " + junction + " runs free, so corridor " + corridor + " is coordinated on each side of it"
	return slices.ContainsFunc(r.Assumptions, func(p timing.Phrase) bool { return p.String() == want })
}

func TestDesignGivesRealStreetsBandsBothWaysOrSaysWhy(t *testing.T) {
	files, err := filepath.Glob(filepath.Join(testenv.Corpus(t, "data/utdf"), "*.csv"))
	if err != nil || len(files) == 0 {
		t.Fatal("no networks", err)
	}
	for _, file := range files {
		s, err := input.Load(file, input.Options{})
		if err != nil {
			t.Fatal(err)
		}
		n := s.Periods[0].Network
		r := coordination.Design(n, coordination.DesignOptions{})
		for _, bands := range r.Bands {
			stretches := Corridor{Bands: bands}.Stretches()
			if stretches == nil {
				stretches = []Stretch{stretchOf(bands)}
			}
			for _, stretch := range stretches {
				const millisecond = 0.001 // to which the search rounds travel times
				narrower := min(stretch.Outbound.Width, stretch.Inbound.Width)
				if stretch.Outbound.Path == nil || stretch.Inbound.Path == nil || narrower >= n.Standard.Conventions.LeastBand-millisecond {
					continue
				}
				if slices.ContainsFunc(stretch.Junctions, func(id string) bool { return saidToRunFree(r, id, bands.Corridor) }) {
					continue
				}
				if !slices.ContainsFunc(r.Findings, func(f timing.Finding) bool {
					return f.Rule == rule.NoBand && f.Junction == stretch.Junctions[0]
				}) {
					t.Errorf("%s: %s %v has a band of %v s and no finding", filepath.Base(file), bands.Corridor, stretch.Junctions, narrower)
				}
			}
		}
	}
}
