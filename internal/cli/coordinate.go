package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"retime/coordination"
	"retime/timing"
)

type coordinateFlags struct {
	studyFlags
	wave             coordination.CoordinateOptions
	tolerancePercent float64
	queue, scan      string
}

func newCoordinateCommand(a *app) *cobra.Command {
	var f coordinateFlags
	var m planner
	cmd := &cobra.Command{
		Use:     "coordinate STUDY",
		GroupID: groupPlan,
		Short:   "Set the offsets of the widest green bands, keeping cycles and splits",
		Long: `Set the whole-second offsets that give each corridor its widest bands. Cycles and splits
stay as they are. Where corridors cross, the busier goes first.

Without --ratio the bands follow the volumes, and a corridor gets a one-way band if that
serves more traffic. --scan compares cycles instead, with splits designed for each.`,
		Example: `  retime coordinate study.yaml -o plan.yaml
  retime coordinate study.yaml --plan plan.yaml --ratio 1 --sequence -o plan.yaml
  retime coordinate study.yaml --multiband --queue-clearance auto
  retime coordinate study.yaml --scan 60:120:5 --speed-tolerance 10`,
		Args: takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			options, err := f.options(cmd)
			if err != nil {
				return err
			}
			if cmd.Flags().Changed("scan") {
				return a.scanCycles(cmd, args[0], f, options)
			}
			j, err := a.loadTimed(args[0], f.studyFlags)
			if err != nil {
				return err
			}
			m.plan = func(p period) (*coordination.Result, error) {
				return coordination.Coordinate(lockFaulty(p), p.plans, options)
			}
			m.extend = func(_ period, result *coordination.Result, object resultJSON) any {
				a.printWaves(j, result.Waves, options)
				return coordinateJSON{object, wavesJSON(result.Waves)}
			}
			return a.makePlans(cmd.Context(), j, m)
		},
	}
	f.addPlan(cmd)
	m.addFlags(a, cmd)
	flags := cmd.Flags()
	flags.Float64Var(&f.wave.Ratio, "ratio", 0, "inbound over outbound band, `K`; 1 asks for equal bands (default from the volumes)")
	flags.BoolVar(&f.wave.Sequence, "sequence", false, "let protected left turns lead or lag, without making a yellow trap")
	flags.Float64Var(&f.tolerancePercent, "speed-tolerance", 0, "let each link's speed differ from the study's by this `percent`")
	flags.StringVar(&f.queue, "queue-clearance", "", "keep the band out of the first `seconds` of each green, or auto to estimate the queues")
	flags.BoolVar(&f.wave.Multiband, "multiband", false, "give each link its own bands, weighted by its volume")
	flags.Float64Var(&f.wave.WeightPower, "weight-power", 1, "with --multiband, weigh a link by flow / saturation flow to this `power`, from 0 to 4")
	flags.StringVar(&f.scan, "scan", "", "compare the bands at the cycles `from:to[:step]`, in seconds, and make no plan")
	flags.BoolVar(&f.wave.Explain, "explain", false, "print each step with its numbers")
	completeWith(cmd, "queue-clearance", "auto")
	return cmd
}

func (f coordinateFlags) options(cmd *cobra.Command) (coordination.CoordinateOptions, error) {
	o, changed := f.wave, cmd.Flags().Changed
	o.SpeedTolerance, o.EstimateQueues = f.tolerancePercent/100, f.queue == "auto"
	if changed("queue-clearance") && !o.EstimateQueues {
		seconds, err := strconv.ParseFloat(f.queue, 64)
		if err != nil {
			return o, fmt.Errorf("--queue-clearance must be auto or a number of seconds, not %q", f.queue)
		}
		o.QueueClearance = timing.Seconds(seconds)
	}
	switch {
	case changed("ratio") && o.Ratio == 0:
		return o, errors.New("--ratio must be above 0; leave it out to follow the volumes")
	case f.tolerancePercent > 0 && f.tolerancePercent < 1:
		return o, fmt.Errorf("--speed-tolerance is in percent: for %.4g%%, give %.4[1]g", 100*f.tolerancePercent)
	case changed("weight-power") && !o.Multiband:
		return o, errors.New("--weight-power needs --multiband")
	}
	return o, nil
}

// lockFaulty locks each signal whose timing has an error. It will be left out of the plan
// and so go on running as it does, and the waves must fit round it.
func lockFaulty(p period) *coordination.Network {
	n := *p.network
	n.Signals = slices.Clone(n.Signals)
	for i, s := range n.Signals {
		if plan := p.plans[s.ID]; plan != nil && timing.HasErrors(timing.ValidateSafety(s, plan, n.Standard)) {
			locked := *s
			locked.Locked, n.Signals[i] = true, &locked
		}
	}
	return &n
}

func (a *app) printWaves(j *job, waves []coordination.Wave, o coordination.CoordinateOptions) {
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
