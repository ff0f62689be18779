package job

import (
	"cmp"
	"math"
	"slices"
	"time"

	"retime/coordination"
	"retime/internal/field/gps"
	"retime/internal/format/files"
	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/internal/study"
	"retime/timing"
)

// Tracks names the files of floating cars, and says how to read them.
type Tracks struct {
	Files []string
	gps.Options
	// Sheet picks one sheet of a workbook, and Zone replaces the study's time zone.
	Sheet, Zone string
}

// Drives is what floating cars measured on a job's corridors.
type Drives struct {
	Runs   []Drive // in the order of their tracks
	Tracks []TrackUse
	Notes
}

// TrackUse accounts for a track's fixes.
type TrackUse struct {
	Name string
	// Used counts those within runs, and Faulty those that were unusable or impossible.
	Fixes, Used, Faulty, Runs int
}

// Way is a stretch of a corridor in one direction.
type Way struct {
	Corridor, From, To string
	Inbound            bool
	// Period is empty unless the study's schedule tells it.
	Period string
}

// Trip is one drive over a [Way], in metres, seconds and m/s.
type Trip struct {
	Way
	Length, Time, Stopped, Cruise float64
	Stops                         int
	// Delay is the time beyond the study's free travel time, and NaN if the study has none.
	Delay float64
}

// Drive is a run, as a whole and link by link.
type Drive struct {
	Trip
	Links   []Trip
	Track   string
	Partial bool
	// Start is on the local clock if Local is set. Otherwise it is in UTC, if Clock is universal.
	Start time.Time
	Clock gps.Clock
	Local bool
	// Trace is its path, in seconds after local midnight and metres along the corridor, on which
	// Junctions places each junction.
	Trace     []gps.Sample
	Junctions map[string]float64
}

// course is a corridor with its place on the earth.
type course struct {
	coordination.Corridor
	line  *gps.Line
	along map[string]float64
}

// matcher sets tracks against a job's corridors.
type matcher struct {
	*Job
	Drives
	options   gps.Options
	zone      *time.Location
	courses   []course
	junctions map[string]*timing.Junction
}

// MatchTracks reads tracks and finds their runs. It is an error if there are none at all.
func (j *Job) MatchTracks(t Tracks) (*Drives, error) {
	m := &matcher{Job: j, options: t.Options, zone: j.Study.Zone, junctions: map[string]*timing.Junction{}}
	if t.Zone != "" {
		zone, err := study.ParseZone(t.Zone)
		if err != nil {
			return nil, err
		}
		m.zone = zone
	}
	if err := m.layCourses(); err != nil {
		return nil, err
	}
	for _, path := range t.Files {
		if err := m.matchFile(path, table.Options{Sheet: t.Sheet}); err != nil {
			return nil, err
		}
	}
	for _, f := range m.Findings {
		if len(m.Runs) == 0 && f.Rule == rule.UnmatchedTrack {
			return nil, timing.Problem("no run was found: %s", f.Message)
		}
	}
	m.checkLengths()
	m.notePeriods()
	return &m.Drives, nil
}

func (m *matcher) flag(name, place string, message timing.Phrase) {
	m.Findings = append(m.Findings, timing.Finding{Severity: timing.Warning, Rule: name, Place: place, Message: message})
}

func (m *matcher) layCourses() error {
	network, atlas := m.Periods[0].Chosen, m.Study.Atlas()
	for _, s := range network.Signals {
		for i := range s.Junctions {
			m.junctions[s.Junctions[i].ID] = &s.Junctions[i]
		}
	}
	var lacking []string
	for _, c := range network.Corridors {
		line, unplaced := atlas.Line(c.Junctions)
		if lacking = append(lacking, unplaced...); line == nil {
			continue
		}
		along := map[string]float64{}
		for i, id := range c.Junctions {
			if i > 0 && line.Junctions[i] == line.Junctions[i-1] {
				return timing.Problem("%s: junctions %s and %s have the same coordinates", m.Path, c.Junctions[i-1], id)
			}
			along[id] = line.Junctions[i]
		}
		m.courses = append(m.courses, course{c, line, along})
	}
	switch {
	case len(network.Corridors) == 0:
		return timing.Problem("%s has no corridor to match tracks to; name one with --corridor a,b,c", m.Path)
	case len(m.courses) == 0:
		return timing.Problem("%s: tracks need the latitude and longitude of a corridor's junctions, which these lack: %s", m.Path, SomeOf(lacking))
	case len(lacking) > 0:
		m.flag(rule.DoubtfulPlace, "", timing.Say("corridors through these junctions are left out, as they have no latitude and longitude: %s", SomeOf(lacking)))
	}
	return nil
}

func (m *matcher) matchFile(path string, o table.Options) error {
	data, err := files.Read(path)
	if err != nil {
		return err
	}
	tracks, assumed, err := gps.Parse(path, data, o)
	m.Notes = m.Assume(assumed...)
	for _, t := range tracks {
		err = cmp.Or(err, m.matchTrack(t))
	}
	return err
}

func (m *matcher) matchTrack(t *gps.Track) error {
	use := TrackUse{Name: t.Title(), Fixes: len(t.Fixes) + t.Unusable, Faulty: t.Unusable}
	used, found, jumps := make([]bool, len(t.Fixes)), 0, 0
	for _, c := range m.courses {
		match := c.line.Match(t, m.options)
		found, jumps = found+len(match.Runs), max(jumps, match.Jumps)
		if match.Breaks > 0 && len(match.Runs) > 0 {
			m.flag(rule.DoubtfulRun, use.Name, timing.Say("%s loses corridor %s between junctions %d times, and those links are not timed; for a curve add a shape, and for poor reception raise --within or --gap", use.Name, c.ID, match.Breaks))
		}
		for _, run := range match.Runs {
			d := m.drive(t, c, run)
			if !m.wanted(d) {
				continue
			}
			m.Runs = append(m.Runs, d)
			use.Runs++
			first, _ := slices.BinarySearchFunc(t.Fixes, run.Start, func(f gps.Fix, at float64) int { return cmp.Compare(f.Time, at) })
			for i := first; i < len(used) && t.Fixes[i].Time <= run.Start+d.Time; i++ {
				used[i] = true
			}
		}
	}
	use.Used = len(slices.DeleteFunc(used, func(is bool) bool { return !is }))
	use.Faulty += jumps
	m.Tracks = append(m.Tracks, use)
	if found > 0 {
		return nil
	}
	return m.explainMiss(t)
}

// wanted leaves out, and says so, a run of another period or one that was read before.
func (m *matcher) wanted(d Drive) bool {
	const parked = 300 // s on one link, longer than any red
	if d.Period != "" && m.Choice.Period != "" && d.Period != m.Choice.Period {
		m.flag(rule.UnmatchedTrack, d.Track, timing.Say("a run of %s is left out: it was driven in period %s", d.Track, term.Period(d.Period)))
		return false
	}
	for _, earlier := range m.Runs {
		if earlier.Time == d.Time && earlier.Way == d.Way && earlier.Start.Equal(d.Start) {
			m.flag(rule.DoubtfulRun, d.Track, timing.Say("a run of %s is left out: it is also in %s", d.Track, earlier.Track))
			return false
		}
	}
	for _, link := range d.Links {
		if link.Stopped > parked {
			m.flag(rule.DoubtfulRun, d.Track, timing.Say("%s stands for %.0f s between %s and %s, which counts as delay; if it was parked, cut that from the track", d.Track, link.Stopped, link.From, link.To))
		}
	}
	return true
}

// explainMiss says why a track has no run.
func (m *matcher) explainMiss(t *gps.Track) error {
	const kilometre = 1000
	nearest, swapped, corridor := math.Inf(1), math.Inf(1), ""
	for _, c := range m.courses {
		distance, ifSwapped := c.line.Distance(t)
		if distance < nearest {
			nearest, corridor = distance, c.ID
		}
		swapped = min(swapped, ifSwapped)
	}
	name := t.Title()
	var why timing.Phrase
	switch {
	case len(t.Fixes) < 2:
		why = timing.Say("%s has fewer than two points with both a time and a place; a planned route has no times", name)
	case nearest > kilometre && swapped < kilometre:
		return timing.Problem("%s lies %.0f km from the corridors, but beside them with latitude and longitude swapped; swap them in the track or in the study", name, nearest/kilometre)
	case nearest > kilometre:
		why = timing.Say("%s comes no nearer than %.1f km to corridor %s; check the signs of the coordinates", name, nearest/kilometre, corridor)
	case nearest > m.options.Within:
		why = timing.Say("%s comes no nearer than %.0f m to corridor %s, and --within is %g m", name, nearest, corridor, m.options.Within)
	case usualStep(t) > m.options.Gap:
		why = timing.Say("%s has a fix every %.0f s, and --gap is %g s; log one every second", name, usualStep(t), m.options.Gap)
	default:
		why = timing.Say("%s touches corridor %s, but follows no link from one junction to beyond the next; a curved link needs a shape", name, corridor)
	}
	m.flag(rule.UnmatchedTrack, name, why)
	return nil
}

func usualStep(t *gps.Track) float64 {
	var steps []float64
	for i := 1; i < len(t.Fixes); i++ {
		steps = append(steps, t.Fixes[i].Time-t.Fixes[i-1].Time)
	}
	slices.Sort(steps)
	return steps[len(steps)/2]
}

func (m *matcher) drive(t *gps.Track, c course, run gps.Run) Drive {
	d := Drive{Track: t.Title(), Partial: len(run.Links) < len(c.Junctions)-1, Clock: t.Clock, Junctions: c.along}
	d.Start, d.Local = t.Wall(run.Start, m.zone)
	d.Way = Way{Corridor: c.ID, Inbound: run.Inbound, From: c.Junctions[run.Links[0].From]}
	if d.Local && t.Clock != gps.TimeOfDay {
		d.Period = scheduledAt(m.Study.Periods, d.Start)
	}
	var cruising float64 // seconds that the links would take at their cruise speeds
	for _, k := range run.Links {
		link := Trip{Way: d.Way, Time: k.Time, Stopped: k.Stopped, Stops: k.Stops, Cruise: k.Cruise, Delay: math.NaN()}
		link.From, link.To = c.Junctions[k.From], c.Junctions[k.To]
		link.Length = math.Abs(c.along[link.To] - c.along[link.From]) // as timed, so that its speed is true
		free := m.stated(link.Way).Travel()
		if free > 0 {
			link.Delay = k.Time - float64(free)
		}
		d.Links, d.To = append(d.Links, link), link.To
		d.Length += link.Length
		d.Time += link.Time
		d.Stopped += link.Stopped
		d.Stops += link.Stops
		d.Delay += link.Delay
		cruising += link.Length / link.Cruise
	}
	d.Cruise = d.Length / cruising
	hours, minutes, seconds := d.Start.Clock()
	sinceMidnight := float64((hours*60+minutes)*60+seconds) + float64(d.Start.Nanosecond())/1e9
	d.Trace = run.Path
	for i := range d.Trace {
		d.Trace[i].Time += sinceMidnight - run.Start
	}
	return d
}

// stated is what the study says of a link, which it may describe from the other end only.
func (m *matcher) stated(link Way) *timing.Approach {
	for _, ends := range [][2]string{{link.From, link.To}, {link.To, link.From}} {
		approaches := m.junctions[ends[1]].Approaches
		i := slices.IndexFunc(approaches, func(a timing.Approach) bool { return a.From == ends[0] })
		if i >= 0 {
			return &approaches[i]
		}
	}
	return &timing.Approach{}
}

// checkLengths warns of a driven link whose coordinates disagree with its length.
func (m *matcher) checkLengths() {
	const share, junctionWidth = 0.1, 40
	for _, d := range m.Runs {
		for _, link := range d.Links {
			stated := float64(m.stated(link.Way).Length)
			if stated > 0 && math.Abs(stated-link.Length) > max(share*stated, junctionWidth) {
				m.flag(rule.DoubtfulPlace, link.From+" → "+link.To,
					timing.Say("the link from %s to %s is %.0f m long, but %.0f m by its coordinates; check both, or give it a shape", link.From, link.To, stated, link.Length))
			}
		}
	}
	m.Findings = DistinctFindings(m.Findings)
}

// notePeriods says where runs cannot be put with the plan under which they were driven.
func (m *matcher) notePeriods() {
	for _, d := range m.Runs {
		switch {
		case d.Period == "" && len(m.Study.Periods) > 1:
			m.Assumptions = append(m.Assumptions, timing.Say("the period of a run is not known without its local date and each period's start, so such runs count in every period"))
		case d.Period != "" && !slices.ContainsFunc(m.Periods, func(p Period) bool { return p.ID == d.Period }):
			m.Assumptions = append(m.Assumptions, timing.Say("runs of period %s are on no diagram, as it has no plan here", term.Period(d.Period)))
		}
	}
	m.Assumptions = DistinctPhrases(m.Assumptions)
}

// NeedClock refuses runs that cannot be set against the signals' clock.
func (d *Drives) NeedClock() error {
	for _, run := range d.Runs {
		switch {
		case run.Clock == gps.Elapsed:
			return timing.Problem("%s cannot be drawn against the signals: its times do not give the local time of day", run.Track)
		case !run.Local:
			return timing.Problem("%s is in UTC, and plans run on local time: give the study a time_zone, or use --time-zone", run.Track)
		}
	}
	return nil
}

// On returns the runs to draw on a corridor's diagram for a period. d may be nil.
func (d *Drives) On(corridor, period string) []Drive {
	if d == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(d.Runs), func(run Drive) bool {
		return run.Corridor != corridor || run.Period != "" && run.Period != period
	})
}
