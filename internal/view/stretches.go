package view

import (
	"math"

	"retime/coordination"
	"retime/internal/job/whatif"
	"retime/internal/view/diagram"
	"retime/timing"
)

type stretchJSON struct {
	Intersections []string `json:"intersections"`
	Cycle         Number   `json:"cycle"`
	BandOutbound  Number   `json:"band_outbound"`
	BandInbound   Number   `json:"band_inbound"`
}

func stretchesJSON(c whatif.Corridor) []stretchJSON {
	var entries []stretchJSON
	for _, s := range c.Stretches() {
		entries = append(entries, stretchJSON{s.Junctions, InSeconds(s.Cycle),
			Rounded(s.Outbound.Width, 2), Rounded(s.Inbound.Width, 2)})
	}
	return entries
}

// StretchName names a stretch by its ends.
func StretchName(s whatif.Stretch) timing.Phrase {
	const longestID = 24
	first, last := s.Ends()
	return timing.Say("from %s to %s", diagram.Shorten(first, longestID), diagram.Shorten(last, longestID))
}

// addStretchRows adds a row for each of a corridor's stretches, and returns how many it left out.
func (c *Console) addStretchRows(t *Table, corridor whatif.Corridor, cells func(whatif.Stretch) []any) (hidden int) {
	stretches := corridor.Stretches()
	shown := c.Capped(len(stretches), mostRows)
	for _, s := range stretches[:shown] {
		t.Row(append([]any{timing.Say("· %s", StretchName(s))}, cells(s)...)...)
	}
	return len(stretches) - shown
}

// bandWidth is a cell that is blank against a one-way street.
func bandWidth(band coordination.Band) any {
	if band.Path == nil {
		return nil
	}
	return Fixed(band.Width, 1)
}

// addStretches adds the bands of a corridor's stretches, and returns how many it left out.
// A cell is blank where a candidate's cycles divide the corridor otherwise.
func (t comparison) addStretches(id string) (hidden int) {
	corridors := make([]whatif.Corridor, len(t.candidates))
	for i, side := range t.candidates {
		for _, c := range side.Corridors {
			if c.ID == id {
				corridors[i] = c
			}
		}
	}
	stretches := whatif.MatchStretches(corridors...)
	shown := t.console.Capped(len(stretches), mostRows)
	for _, s := range stretches[:shown] {
		add := func(title timing.Phrase, band func(coordination.Bands) coordination.Band) {
			if band(s.Bands).Path == nil {
				return
			}
			widths := make([]float64, len(s.Under))
			for i, bands := range s.Under {
				widths[i] = math.NaN()
				if bands != nil {
					widths[i] = float64(band(*bands).Width)
				}
			}
			t.values(1, widths, title, "s")
		}
		name := StretchName(s.Stretch)
		add(timing.Say("· %s, outbound", name), func(b coordination.Bands) coordination.Band { return b.Outbound })
		add(timing.Say("· %s, inbound", name), func(b coordination.Bands) coordination.Band { return b.Inbound })
	}
	return len(stretches) - shown
}
