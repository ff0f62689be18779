package view

import (
	"strconv"
	"time"

	"retime/internal/field/gps"
	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/rule/term"
	"retime/internal/view/diagram"
	"retime/internal/view/locale"
	"retime/timing"
)

type gpsJSON struct {
	Runs       []gpsRunJSON   `json:"runs"`
	Directions []gpsMeanJSON  `json:"directions"`
	Links      []gpsMeanJSON  `json:"links"`
	Tracks     []gpsTrackJSON `json:"tracks"`
	NotesJSON
}

type gpsTripJSON struct {
	Corridor  string `json:"corridor"`
	Direction string `json:"direction"`
	From      string `json:"from"`
	To        string `json:"to"`
	Period    string `json:"period,omitempty"`
	Length    Number `json:"length_m"`
	Time      Number `json:"travel_time"`
	Stops     Number `json:"stops"`
	Stopped   Number `json:"stopped_time"`
	Delay     Number `json:"delay,omitzero"`
	Cruise    Number `json:"cruise_speed_kmh"`
}

type gpsRunJSON struct {
	Track   string `json:"track"`
	Start   string `json:"start,omitempty"`
	Partial bool   `json:"partial"`
	gpsTripJSON
	Links []gpsTripJSON `json:"links"`
}

type gpsMeanJSON struct {
	gpsTripJSON
	Runs   int    `json:"runs"`
	Low    Number `json:"ci95_low,omitzero"`
	High   Number `json:"ci95_high,omitzero"`
	Needed int    `json:"runs_needed,omitempty"`
}

type gpsTrackJSON struct {
	Name   string `json:"track"`
	Fixes  int    `json:"fixes"`
	Used   int    `json:"used"`
	Faulty int    `json:"faulty"`
	Runs   int    `json:"runs"`
}

func wayDirection(w job.Way) (word string, shown timing.Phrase) {
	if w.Inbound {
		return "inbound", timing.Say("Inbound")
	}
	return "outbound", timing.Say("Outbound")
}

func gpsMean(m job.MeanTrip) gpsTripJSON {
	direction, _ := wayDirection(m.Way)
	return gpsTripJSON{m.Corridor, direction, m.From, m.To, m.Period, Rounded(m.Length, 1), Rounded(m.Time, 1),
		Rounded(m.Stops, 2), Rounded(m.Stopped, 1), Rounded(m.Delay, 1), Rounded(m.Cruise/float64(timing.KMH), 1)}
}

func gpsTrip(t job.Trip) gpsTripJSON {
	return gpsMean(job.MeanTrip{Way: t.Way, Length: t.Length, Time: t.Time, Stops: float64(t.Stops), Stopped: t.Stopped, Delay: t.Delay, Cruise: t.Cruise})
}

// startOf spells when a run began, for JSON and for a table, as far as its track tells.
func startOf(run job.Drive) (exact, shown string) {
	clock := run.Start.Format(time.TimeOnly)
	switch {
	case run.Clock == gps.Elapsed:
		return "", ""
	case run.Clock == gps.TimeOfDay:
		return clock, clock
	case run.Clock == gps.Local:
		return run.Start.Format("2006-01-02T15:04:05"), clock
	case !run.Local:
		clock += " UTC"
	}
	return run.Start.Format(time.RFC3339), clock
}

// PrintDrives prints GPS runs with their means, and returns the object for --json.
func (c *Console) PrintDrives(d job.DriveMeans, n diagram.Notation) any {
	object := gpsJSON{NotesJSON: c.notesJSON(d.Notes)}
	runs := NewTable(TextColumn("Track"), TextColumn("Start"), TextColumn("Corridor"), TextColumn("Route"), NumberColumn("Time", "s"),
		NumberColumn("Stops", ""), NumberColumn("Stopped", "s"), NumberColumn("Delay", "s"), NumberColumn("Cruise", n.SpeedName), TextColumn(""))
	for _, run := range d.Runs {
		exact, shown := startOf(run)
		entry := gpsRunJSON{Track: run.Track, Start: exact, Partial: run.Partial, gpsTripJSON: gpsTrip(run.Trip)}
		for _, link := range run.Links {
			entry.Links = append(entry.Links, gpsTrip(link))
		}
		var remark any
		if run.Partial {
			remark = timing.Say("partial run")
		}
		object.Runs = append(object.Runs, entry)
		runs.Row(run.Track, shown, run.Corridor, run.From+" → "+run.To, Fixed(run.Time, 1), run.Stops, Fixed(run.Stopped, 0),
			entry.Delay.Cell(1), Fixed(run.Cruise/float64(n.Speed), 1), remark)
	}
	c.Heading("Runs")
	c.PrintTable(runs)
	c.Heading("Means by direction")
	object.Directions = c.printMeanTrips(d.Directions, n)
	c.Heading("Means by link")
	object.Links = c.printMeanTrips(d.Links, n)
	tracks := NewTable(TextColumn("Track"), NumberColumn("Fixes", ""), NumberColumn("In runs", ""), NumberColumn("Faulty", ""), NumberColumn("Runs", ""))
	for _, t := range d.Tracks {
		tracks.Row(t.Name, t.Fixes, t.Used, t.Faulty, t.Runs)
		object.Tracks = append(object.Tracks, gpsTrackJSON(t))
	}
	c.Gap()
	c.PrintTable(tracks)
	c.PrintNotes(d.Notes)
	return object
}

func (c *Console) printMeanTrips(means []job.MeanTrip, n diagram.Notation) (list []gpsMeanJSON) {
	table := NewTable(TextColumn("Corridor"), TextColumn("Period"), TextColumn("Direction"), TextColumn("Route"), NumberColumn("Runs", ""),
		NumberColumn("Needed", ""), NumberColumn("Time", "s"), NumberColumn("± 95%", "s"), NumberColumn("Stops", ""),
		NumberColumn("Stopped", "s"), NumberColumn("Delay", "s"), NumberColumn("Cruise", n.SpeedName))
	for _, m := range means {
		_, direction := wayDirection(m.Way)
		table.Row(m.Corridor, term.Period(m.Period), direction, m.From+" → "+m.To, m.Runs, UnlessZero(m.Needed), Fixed(m.Time, 1), Rounded(m.Margin, 1).Cell(1),
			Fixed(m.Stops, 1), Fixed(m.Stopped, 0), Rounded(m.Delay, 1).Cell(1), Fixed(m.Cruise/float64(n.Speed), 1))
		list = append(list, gpsMeanJSON{gpsMean(m), m.Runs, Rounded(m.Time-m.Margin, 1), Rounded(m.Time+m.Margin, 1), m.Needed})
	}
	c.PrintTable(table)
	return list
}

// RunsSheet is the CSV file that `street runs` reads, which compares the runs of one period.
func RunsSheet(d *job.Drives) ([]byte, error) {
	rows := [][]string{{"corridor", "direction", "from", "to", "length (m)", "travel time (s)"}}
	for _, run := range d.Runs {
		if run.Period != d.Runs[0].Period {
			return nil, timing.Problem("the runs are of periods %s and %s; choose one with --period", d.Runs[0].Period, run.Period)
		}
		direction, _ := wayDirection(run.Way)
		rows = append(rows, []string{locale.Inert(run.Corridor), direction, locale.Inert(run.From), locale.Inert(run.To),
			strconv.FormatFloat(run.Length, 'f', 1, 64), strconv.FormatFloat(run.Time, 'f', 1, 64)})
	}
	return asCSV(rows)
}

// RunsDiagram draws runs on the time-space diagram of their one corridor and period.
func RunsDiagram(j *job.Job, d *job.Drives, n diagram.Notation) ([]byte, error) {
	if err := d.NeedClock(); err != nil {
		return nil, err
	}
	var drawings [][]byte
	for _, p := range j.Periods {
		for _, c := range diagram.Corridors(whatif.Scenario{Network: p.Chosen, Plans: p.Plans}, p.Measure(p.Plans)) {
			runs := d.On(c.ID, p.ID)
			if len(runs) > 0 {
				drawings = append(drawings, c.TimeSpace(diagram.Options{Notation: n, Caption: p.ID, Controllers: p.Controllers, Runs: runs}))
			}
		}
	}
	if len(drawings) != 1 {
		return nil, timing.Problem("the runs fit %d timed diagrams; choose one with --period and --only, or draw all with report --runs", len(drawings))
	}
	return diagram.Framed(drawings[0]), nil
}
