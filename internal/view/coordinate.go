package view

import (
	"slices"

	"retime/coordination"
	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/timing"
)

// PrintCoordinated prints new offsets and their bands, and returns the object for --json.
func (c *Console) PrintCoordinated(j *job.Job, r *job.Retimed, o coordination.CoordinateOptions) any {
	c.PrintTitle(j, r.Period)
	c.printSteps(r)
	c.printOffsets(r.Period, r)
	c.printWaves(j, r, o)
	c.PrintNotes(r.Notes)
	if !c.Muted {
		return nil
	}
	object := coordinateJSON{c.PlanJSON(r.Period, r.Plans, r.Notes), wavesJSON(r.Waves)}
	object.Steps = c.Sentences(r.Steps)
	return object
}

// printOffsets prints what coordinate changes: offsets and, with --sequence, the order of phases.
func (c *Console) printOffsets(p job.Period, result *job.Retimed) {
	table := NewTable(
		TextColumn("Junction"),
		TextColumn("Name"),
		NumberColumn("Cycle", "s"),
		NumberColumn("Offset before", "s"),
		NumberColumn("Offset", "s"),
		EventColumn(),
		TextColumn("New sequence"),
	)
	signals := slices.DeleteFunc(p.Timed(), func(s *timing.Signal) bool { return result.Plans[s.ID] == nil })
	if len(signals) == 0 {
		return
	}
	shown := signals[:c.Capped(len(signals), mostRows)]
	event := EventCells(p.Controllers)
	for _, s := range shown {
		before := p.Plans[s.ID]
		after := result.Plans[s.ID]
		sequence := spellSequence(after.Sequence)
		if sequence == spellSequence(before.Sequence) {
			sequence = ""
		}
		table.Row(s.ID, shorten(s.Junctions[0].Name), CycleOf(after, p.MeanTiming(s, after)), OffsetOf(p.Controllers, s.ID, before),
			OffsetOf(p.Controllers, s.ID, after), event(s.ID, after), sequence)
	}
	if len(shown) < len(signals) {
		c.Heading("Offsets: the first %d, of %d (--verbose shows all)", len(shown), len(signals))
	} else {
		c.Heading("Offsets")
	}
	c.PrintTable(table)
}

// printPlainBands prints bands as evaluate measures them.
func (c *Console) printPlainBands(bands []coordination.Bands) {
	table := NewTable(append([]Column{TextColumn("Corridor")}, bandColumns()...)...)
	bands = slices.DeleteFunc(bands, func(b coordination.Bands) bool { return b.Cycle == 0 && b.Stretches == nil })
	shown := c.Capped(len(bands), mostRows)
	hidden := len(bands) - shown
	for _, b := range bands[:shown] {
		cells := []any{timing.Say("mixed")}
		if b.Cycle > 0 {
			cells = bandCells(b)
		}
		table.Row(append([]any{b.Corridor}, cells...)...)
		hidden += c.addStretchRows(table, whatif.Corridor{Bands: b}, func(s whatif.Stretch) []any { return bandCells(s.Bands) })
	}
	if table.Len() > 0 {
		c.Heading("Bands at the study's speeds, on the whole green")
		c.PrintTable(table)
		c.noteHiddenRows(hidden)
	}
}

func (c *Console) printWaves(j *job.Job, result *job.Retimed, o coordination.CoordinateOptions) {
	waves := result.Waves
	if len(waves) == 0 {
		return
	}
	table := NewTable(slices.Concat([]Column{
		TextColumn("Corridor"),
		TextColumn("From"),
		TextColumn("To"),
		NumberColumn("Ratio", "in/out"),
	},
		bandColumns(), []Column{TextColumn("Best")})...)
	shown := waves[:c.Capped(len(waves), mostRows)]
	for _, w := range shown {
		var ratio any = timing.Say("one way")
		if w.Ratio > 0 {
			ratio = Fixed(w.Ratio, 2)
		}
		proof := timing.Say("not proven")
		if w.Proven {
			proof = timing.Say("proven")
		}
		table.Row(slices.Concat([]any{w.Corridor, w.Junctions[0], w.Junctions[len(w.Junctions)-1], ratio},
			bandCells(w.Bands), []any{proof})...)
	}
	if len(shown) < len(waves) {
		c.Heading("Green waves: the %d busiest, of %d (--verbose shows all)", len(shown), len(waves))
	} else {
		c.Heading("Green waves")
	}
	c.PrintTable(table)
	adjusted := o.SpeedTolerance > 0 || o.QueueClearance > 0 || o.EstimateQueues
	if adjusted {
		c.Say("  These bands are at the speeds below, after the queues have cleared.")
	}
	if adjusted || o.Multiband {
		for _, w := range shown {
			c.printLinks(j, w)
		}
	}
	bands := coordination.MeasureBands(result.Period.Chosen, result.Plans)
	if adjusted || slices.ContainsFunc(bands, func(b coordination.Bands) bool { return b.Stretches != nil }) {
		c.printPlainBands(bands)
		if len(result.Plans) < len(result.Period.Timed()) {
			c.Say("  These bands take no account of the signals that are left out of the plan.")
		}
	}
}

func bandColumns() []Column {
	return []Column{
		NumberColumn("Cycle", "s"),
		NumberColumn("Band out", "s"),
		NumberColumn("Band in", "s"),
		NumberColumn("Efficiency", "%"),
		NumberColumn("Attainability", "%"),
	}
}

func bandCells(b coordination.Bands) []any {
	return []any{b.Cycle, bandWidth(b.Outbound), bandWidth(b.Inbound), Fixed(percent*b.Efficiency(), 0),
		Fixed(percent*b.Attainability(), 0)}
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
		from := b.Path[i]
		to := b.Path[i+1]
		travel := to.Travel - from.Travel
		links[i] = waveLink{
			from:   from.Junction,
			to:     to.Junction,
			speed:  timing.Speed(to.Distance-from.Distance) / timing.Speed(travel),
			travel: travel,
			queue:  to.Queue,
			band:   link.Width,
		}
	}
	return links
}

func (c *Console) printLinks(j *job.Job, w coordination.Wave) {
	units := c.Notation(j.Study.Units)
	table := NewTable(
		TextColumn("From"),
		TextColumn("To"),
		NumberColumn("Speed", units.SpeedName),
		NumberColumn("Travel", "s"),
		NumberColumn("Queue", "s"),
		NumberColumn("Band", "s"),
	)
	for _, b := range []coordination.Band{w.Outbound, w.Inbound} {
		if table.Len() > 0 && b.Path != nil {
			table.Rule()
		}
		for _, l := range waveLinks(b) {
			var speed, queue any
			if l.speed > 0 {
				speed = Fixed(l.speed/units.Speed, 1)
			}
			if l.queue > 0 {
				queue = Fixed(l.queue, 1)
			}
			table.Row(l.from, l.to, speed, Fixed(l.travel, 1), queue, Fixed(l.band, 1))
		}
	}
	c.Heading("Links of %s", w.Corridor)
	c.PrintTable(table)
}
