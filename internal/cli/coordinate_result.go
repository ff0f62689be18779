package cli

import (
	"slices"

	"retime/coordination"
	"retime/internal/job"
	"retime/internal/view"
	"retime/timing"
)

// printOffsets prints what coordinate changes: offsets and, with --sequence, the order of phases.
func (a *app) printOffsets(p job.Period, result *job.Retimed) {
	g := view.NewTable(view.TextColumn("Junction"), view.TextColumn("Name"), view.NumberColumn("Cycle", "s"), view.NumberColumn("Offset before", "s"), view.NumberColumn("Offset", "s"), view.TextColumn("New sequence"))
	signals := slices.DeleteFunc(p.Timed(), func(s *timing.Signal) bool { return result.Plans[s.ID] == nil })
	if len(signals) == 0 {
		return
	}
	shown := signals[:a.Capped(len(signals), mostRows)]
	for _, s := range shown {
		before, after := p.Plans[s.ID], result.Plans[s.ID]
		sequence := spellSequence(after.Sequence)
		if sequence == spellSequence(before.Sequence) {
			sequence = ""
		}
		g.Row(s.ID, shorten(s.Junctions[0].Name), after.Cycle, before.Offset, after.Offset, sequence)
	}
	if len(shown) < len(signals) {
		a.Heading("Offsets: the first %d, of %d (--verbose shows all)", len(shown), len(signals))
	} else {
		a.Heading("Offsets")
	}
	a.PrintTable(g)
}

// printPlainBands prints bands as evaluate measures them.
func (a *app) printPlainBands(bands []coordination.Bands) {
	g := view.NewTable(append([]view.Column{view.TextColumn("Corridor")}, bandColumns()...)...)
	for _, b := range bands {
		if b.Cycle > 0 && g.Len() < a.Capped(len(bands), mostRows) {
			g.Row(append([]any{b.Corridor}, bandCells(b)...)...)
		}
	}
	if g.Len() > 0 {
		a.Heading("Bands at the study's speeds, on the whole green")
		a.PrintTable(g)
	}
}

func (a *app) printWaves(j *job.Job, result *job.Retimed, o coordination.CoordinateOptions) {
	waves := result.Waves
	if len(waves) == 0 {
		return
	}
	g := view.NewTable(slices.Concat([]view.Column{view.TextColumn("Corridor"), view.TextColumn("From"), view.TextColumn("To"), view.NumberColumn("Ratio", "in/out")},
		bandColumns(), []view.Column{view.TextColumn("Best")})...)
	shown := waves[:a.Capped(len(waves), mostRows)]
	for _, w := range shown {
		var ratio any = timing.Say("one way")
		if w.Ratio > 0 {
			ratio = view.Fixed(w.Ratio, 2)
		}
		proof := timing.Say("not proven")
		if w.Proven {
			proof = timing.Say("proven")
		}
		g.Row(slices.Concat([]any{w.Corridor, w.Junctions[0], w.Junctions[len(w.Junctions)-1], ratio}, bandCells(w.Bands), []any{proof})...)
	}
	if len(shown) < len(waves) {
		a.Heading("Green waves: the %d busiest, of %d (--verbose shows all)", len(shown), len(waves))
	} else {
		a.Heading("Green waves")
	}
	a.PrintTable(g)
	adjusted := o.SpeedTolerance > 0 || o.QueueClearance > 0 || o.EstimateQueues
	if adjusted {
		a.Say("  These bands are at the speeds below, after the queues have cleared.")
	}
	if adjusted || o.Multiband {
		for _, w := range shown {
			a.printLinks(j, w)
		}
	}
	if adjusted {
		a.printPlainBands(coordination.MeasureBands(result.Period.Chosen, result.Plans))
	}
}

func bandColumns() []view.Column {
	return []view.Column{view.NumberColumn("Cycle", "s"), view.NumberColumn("Band out", "s"), view.NumberColumn("Band in", "s"), view.NumberColumn("Efficiency", "%"), view.NumberColumn("Attainability", "%")}
}

func bandCells(b coordination.Bands) []any {
	width := func(band coordination.Band) any {
		if band.Path == nil {
			return nil
		}
		return view.Fixed(band.Width, 1)
	}
	return []any{b.Cycle, width(b.Outbound), width(b.Inbound), view.Fixed(100*b.Efficiency(), 0), view.Fixed(100*b.Attainability(), 0)}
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

func (a *app) printLinks(j *job.Job, w coordination.Wave) {
	units := unitsOf(j)
	g := view.NewTable(view.TextColumn("From"), view.TextColumn("To"), view.NumberColumn("Speed", units.speedName), view.NumberColumn("Travel", "s"), view.NumberColumn("Queue", "s"), view.NumberColumn("Band", "s"))
	for _, b := range []coordination.Band{w.Outbound, w.Inbound} {
		if g.Len() > 0 && b.Path != nil {
			g.Rule()
		}
		for _, l := range waveLinks(b) {
			var speed, queue any
			if l.speed > 0 {
				speed = view.Fixed(l.speed/units.speed, 1)
			}
			if l.queue > 0 {
				queue = view.Fixed(l.queue, 1)
			}
			g.Row(l.from, l.to, speed, view.Fixed(l.travel, 1), queue, view.Fixed(l.band, 1))
		}
	}
	a.Heading("Links of %s", w.Corridor)
	a.PrintTable(g)
}

type coordinateJSON struct {
	resultJSON
	Waves []waveJSON `json:"waves"`
}

type bandsJSON struct {
	Cycle         view.Number `json:"cycle"`
	BandOutbound  view.Number `json:"band_outbound"`
	BandInbound   view.Number `json:"band_inbound"`
	Efficiency    view.Number `json:"efficiency"`
	Attainability view.Number `json:"attainability"`
}

type waveJSON struct {
	Corridor      string   `json:"corridor"`
	Intersections []string `json:"intersections"`
	bandsJSON
	Ratio         view.Number    `json:"ratio,omitzero"`
	Proven        bool           `json:"proven_best"`
	LinksOutbound []waveLinkJSON `json:"links_outbound"`
	LinksInbound  []waveLinkJSON `json:"links_inbound"`
}

type waveLinkJSON struct {
	From       string      `json:"from"`
	To         string      `json:"to"`
	Speed      view.Number `json:"speed_kmh,omitzero"`
	TravelTime view.Number `json:"travel_time"`
	Queue      view.Number `json:"queue_clearance"`
	Band       view.Number `json:"band"`
}

func newBandsJSON(b coordination.Bands) bandsJSON {
	return bandsJSON{view.InSeconds(b.Cycle), view.Rounded(b.Outbound.Width, 2), view.Rounded(b.Inbound.Width, 2), view.Rounded(b.Efficiency(), 3), view.Rounded(b.Attainability(), 3)}
}

func wavesJSON(waves []coordination.Wave) []waveJSON {
	links := func(b coordination.Band) []waveLinkJSON {
		entries := make([]waveLinkJSON, len(b.Links))
		for i, l := range waveLinks(b) {
			entries[i] = waveLinkJSON{From: l.from, To: l.to, TravelTime: view.Rounded(l.travel, 2), Queue: view.Rounded(l.queue, 2), Band: view.Rounded(l.band, 2)}
			if l.speed > 0 {
				entries[i].Speed = view.Rounded(l.speed/timing.KMH, 2)
			}
		}
		return entries
	}
	entries := make([]waveJSON, len(waves))
	for i, w := range waves {
		entries[i] = waveJSON{Corridor: w.Corridor, Intersections: w.Junctions, bandsJSON: newBandsJSON(w.Bands), Proven: w.Proven,
			LinksOutbound: links(w.Outbound), LinksInbound: links(w.Inbound)}
		if w.Ratio > 0 {
			entries[i].Ratio = view.Rounded(w.Ratio, 3)
		}
	}
	return entries
}
