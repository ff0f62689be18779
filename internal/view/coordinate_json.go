package view

import (
	"retime/coordination"
	"retime/timing"
)

type coordinateJSON struct {
	ResultJSON
	Waves []waveJSON `json:"waves"`
}

type bandsJSON struct {
	Cycle         Number `json:"cycle"`
	BandOutbound  Number `json:"band_outbound"`
	BandInbound   Number `json:"band_inbound"`
	Efficiency    Number `json:"efficiency"`
	Attainability Number `json:"attainability"`
}

type waveJSON struct {
	Corridor      string   `json:"corridor"`
	Intersections []string `json:"intersections"`
	bandsJSON
	Ratio         Number         `json:"ratio,omitzero"`
	Proven        bool           `json:"proven_best"`
	LinksOutbound []waveLinkJSON `json:"links_outbound"`
	LinksInbound  []waveLinkJSON `json:"links_inbound"`
}

type waveLinkJSON struct {
	From       string `json:"from"`
	To         string `json:"to"`
	Speed      Number `json:"speed_kmh,omitzero"`
	TravelTime Number `json:"travel_time"`
	Queue      Number `json:"queue_clearance"`
	Band       Number `json:"band"`
}

func newBandsJSON(b coordination.Bands) bandsJSON {
	return bandsJSON{
		Cycle:         InSeconds(b.Cycle),
		BandOutbound:  Rounded(b.Outbound.Width, 2),
		BandInbound:   Rounded(b.Inbound.Width, 2),
		Efficiency:    Rounded(b.Efficiency(), 3),
		Attainability: Rounded(b.Attainability(), 3),
	}
}

func wavesJSON(waves []coordination.Wave) []waveJSON {
	links := func(b coordination.Band) []waveLinkJSON {
		entries := make([]waveLinkJSON, len(b.Links))
		for i, l := range waveLinks(b) {
			entries[i] = waveLinkJSON{
				From:       l.from,
				To:         l.to,
				TravelTime: Rounded(l.travel, 2),
				Queue:      Rounded(l.queue, 2),
				Band:       Rounded(l.band, 2),
			}
			if l.speed > 0 {
				entries[i].Speed = Rounded(l.speed/timing.KMH, 2)
			}
		}
		return entries
	}
	entries := make([]waveJSON, len(waves))
	for i, w := range waves {
		entries[i] = waveJSON{
			Corridor:      w.Corridor,
			Intersections: w.Junctions,
			bandsJSON:     newBandsJSON(w.Bands),
			Proven:        w.Proven,
			LinksOutbound: links(w.Outbound),
			LinksInbound:  links(w.Inbound),
		}
		if w.Ratio > 0 {
			entries[i].Ratio = Rounded(w.Ratio, 3)
		}
	}
	return entries
}
