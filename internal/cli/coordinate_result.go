package cli

import (
	"slices"

	"retime/coordination"
	"retime/timing"
)

// printOffsets prints what coordinate changes: offsets and, with --sequence, the order of phases.
func (a *app) printOffsets(p period, result *coordination.Result) {
	g := newGrid(textColumn("Junction"), textColumn("Name"), numberColumn("Cycle", "s"), numberColumn("Offset before", "s"), numberColumn("Offset", "s"), textColumn("New sequence"))
	signals := slices.DeleteFunc(p.timed(), func(s *timing.Signal) bool { return result.Plans[s.ID] == nil })
	if len(signals) == 0 {
		return
	}
	shown := signals[:a.capped(len(signals), mostRows)]
	for _, s := range shown {
		before, after := p.plans[s.ID], result.Plans[s.ID]
		sequence := spellSequence(after.Sequence)
		if sequence == spellSequence(before.Sequence) {
			sequence = ""
		}
		g.row(s.ID, shorten(s.Junctions[0].Name), after.Cycle, before.Offset, after.Offset, sequence)
	}
	if len(shown) < len(signals) {
		a.heading("Offsets: the first %d, of %d (--verbose shows all)", len(shown), len(signals))
	} else {
		a.heading("Offsets")
	}
	a.printGrid(g)
}

// printPlainBands prints bands as evaluate measures them.
func (a *app) printPlainBands(bands []coordination.Bands) {
	g := newGrid(append([]column{textColumn("Corridor")}, bandColumns()...)...)
	for _, b := range bands {
		if b.Cycle > 0 && len(g.rows) < a.capped(len(bands), mostRows) {
			g.row(append([]any{b.Corridor}, bandCells(b)...)...)
		}
	}
	if len(g.rows) > 0 {
		a.heading("Bands at the study's speeds, on the whole green")
		a.printGrid(g)
	}
}

func (a *app) printWaves(j *job, result *coordination.Result, o coordination.CoordinateOptions) {
	waves := result.Waves
	if len(waves) == 0 {
		return
	}
	g := newGrid(slices.Concat([]column{textColumn("Corridor"), textColumn("From"), textColumn("To"), numberColumn("Ratio", "in/out")},
		bandColumns(), []column{textColumn("Best")})...)
	shown := waves[:a.capped(len(waves), mostRows)]
	for _, w := range shown {
		var ratio any = timing.Say("one way")
		if w.Ratio > 0 {
			ratio = fixed(w.Ratio, 2)
		}
		proof := timing.Say("not proven")
		if w.Proven {
			proof = timing.Say("proven")
		}
		g.row(slices.Concat([]any{w.Corridor, w.Junctions[0], w.Junctions[len(w.Junctions)-1], ratio}, bandCells(w.Bands), []any{proof})...)
	}
	if len(shown) < len(waves) {
		a.heading("Green waves: the %d busiest, of %d (--verbose shows all)", len(shown), len(waves))
	} else {
		a.heading("Green waves")
	}
	a.printGrid(g)
	adjusted := o.SpeedTolerance > 0 || o.QueueClearance > 0 || o.EstimateQueues
	if adjusted {
		a.say("  These bands are at the speeds below, after the queues have cleared.")
	}
	if adjusted || o.Multiband {
		for _, w := range shown {
			a.printLinks(j, w)
		}
	}
	if adjusted {
		a.printPlainBands(result.Bands)
	}
}

func bandColumns() []column {
	return []column{numberColumn("Cycle", "s"), numberColumn("Band out", "s"), numberColumn("Band in", "s"), numberColumn("Efficiency", "%"), numberColumn("Attainability", "%")}
}

func bandCells(b coordination.Bands) []any {
	width := func(band coordination.Band) any {
		if band.Path == nil {
			return nil
		}
		return fixed(band.Width, 1)
	}
	return []any{b.Cycle, width(b.Outbound), width(b.Inbound), fixed(100*b.Efficiency(), 0), fixed(100*b.Attainability(), 0)}
}

// waveLink is one link of a wave, in one direction.
type waveLink struct {
	from, to            string
	speed               timing.Speed // zero if the link has no length
	travel, queue, band timing.Seconds
}

func waveLinks(b coordination.Band) []waveLink {
	links := make([]waveLink, len(b.Links))
	for i, link := range b.Links {
		from, to := b.Path[i], b.Path[i+1]
		travel := to.Travel - from.Travel
		links[i] = waveLink{from.Junction, to.Junction, timing.Speed(to.Distance-from.Distance) / timing.Speed(travel), travel, to.Queue, link.Width}
	}
	return links
}

func (a *app) printLinks(j *job, w coordination.Wave) {
	units := j.units()
	g := newGrid(textColumn("From"), textColumn("To"), numberColumn("Speed", units.speedName), numberColumn("Travel", "s"), numberColumn("Queue", "s"), numberColumn("Band", "s"))
	for _, b := range []coordination.Band{w.Outbound, w.Inbound} {
		if len(g.rows) > 0 && b.Path != nil {
			g.rule()
		}
		for _, l := range waveLinks(b) {
			var speed, queue any
			if l.speed > 0 {
				speed = fixed(l.speed/units.speed, 1)
			}
			if l.queue > 0 {
				queue = fixed(l.queue, 1)
			}
			g.row(l.from, l.to, speed, fixed(l.travel, 1), queue, fixed(l.band, 1))
		}
	}
	a.heading("Links of %s", w.Corridor)
	a.printGrid(g)
}

type coordinateJSON struct {
	resultJSON
	Waves []waveJSON `json:"waves"`
}

type bandsJSON struct {
	Cycle         jsonNumber `json:"cycle"`
	BandOutbound  jsonNumber `json:"band_outbound"`
	BandInbound   jsonNumber `json:"band_inbound"`
	Efficiency    jsonNumber `json:"efficiency"`
	Attainability jsonNumber `json:"attainability"`
}

type waveJSON struct {
	Corridor      string   `json:"corridor"`
	Intersections []string `json:"intersections"`
	bandsJSON
	Ratio         jsonNumber     `json:"ratio,omitzero"`
	Proven        bool           `json:"proven_best"`
	LinksOutbound []waveLinkJSON `json:"links_outbound"`
	LinksInbound  []waveLinkJSON `json:"links_inbound"`
}

type waveLinkJSON struct {
	From       string     `json:"from"`
	To         string     `json:"to"`
	Speed      jsonNumber `json:"speed_kmh,omitzero"`
	TravelTime jsonNumber `json:"travel_time"`
	Queue      jsonNumber `json:"queue_clearance"`
	Band       jsonNumber `json:"band"`
}

func newBandsJSON(b coordination.Bands) bandsJSON {
	return bandsJSON{inSeconds(b.Cycle), rounded(b.Outbound.Width, 2), rounded(b.Inbound.Width, 2), rounded(b.Efficiency(), 3), rounded(b.Attainability(), 3)}
}

func wavesJSON(waves []coordination.Wave) []waveJSON {
	links := func(b coordination.Band) []waveLinkJSON {
		entries := make([]waveLinkJSON, len(b.Links))
		for i, l := range waveLinks(b) {
			entries[i] = waveLinkJSON{From: l.from, To: l.to, TravelTime: rounded(l.travel, 2), Queue: rounded(l.queue, 2), Band: rounded(l.band, 2)}
			if l.speed > 0 {
				entries[i].Speed = rounded(l.speed/timing.KMH, 2)
			}
		}
		return entries
	}
	entries := make([]waveJSON, len(waves))
	for i, w := range waves {
		entries[i] = waveJSON{Corridor: w.Corridor, Intersections: w.Junctions, bandsJSON: newBandsJSON(w.Bands), Proven: w.Proven,
			LinksOutbound: links(w.Outbound), LinksInbound: links(w.Inbound)}
		if w.Ratio > 0 {
			entries[i].Ratio = rounded(w.Ratio, 3)
		}
	}
	return entries
}
