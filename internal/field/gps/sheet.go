package gps

import (
	"math"
	"slices"
	"strings"

	"retime/internal/format/table"
	"retime/timing"
)

// Loggers often write the time in several ways. The first of these columns that a sheet has is read.
var timeColumns = []string{
	"datetime", "date time", "data hora", "data e hora", "datahora", "utc time", "time utc", "time", "hora", "horário",
	"local time", "timestamp", "time stamp", "timestamp utc", "timestamp ms", "time ms", "gps time", "fix time",
	"unix time", "epoch", "epoch ms", "utc", "tempo", "instante", "seconds", "time s", "date", "data",
}

var dateColumns = []string{"utc date", "date", "data", "dia", "local date"}

var idColumns = []string{
	"vehicle", "vehicle id", "veículo", "placa", "device", "device id", "run", "run id", "trip", "trip id",
	"track", "track id", "viagem", "corrida", "percurso", "id",
}

func trackColumns() []table.Column {
	columns := []table.Column{
		{Name: "latitude", Also: []string{"lat", "latitude deg", "gps latitude", "latitude n/s"}, Required: true},
		{Name: "longitude", Also: []string{"lon", "lng", "long", "longitude deg", "gps longitude", "longitude e/w"}, Required: true},
	}
	for _, name := range slices.Concat(timeColumns, dateColumns, idColumns, []string{"n/s", "e/w"}) {
		columns = append(columns, table.Column{Name: name})
	}
	return columns
}

// sheetReader reads one sheet of fixes.
type sheetReader struct {
	*table.Table
	time, date string // the columns; date may be empty
	ids        []string
	assumed    []timing.Phrase
}

func parseSheets(name string, data []byte, o table.Options) (tracks []*Track, assumed []timing.Phrase, err error) {
	sheets, err := table.Parse(name, data, o)
	if err != nil {
		return nil, nil, err
	}
	for _, sheet := range sheets {
		t, err := sheet.Table(trackColumns()...)
		if err != nil {
			return nil, nil, err
		}
		r := sheetReader{Table: t}
		found, err := r.tracks()
		if err != nil {
			return nil, nil, err
		}
		tracks = append(tracks, found...)
		assumed = append(assumed, r.assumed...)
	}
	return tracks, assumed, nil
}

func (r *sheetReader) chooseColumns() error {
	i := slices.IndexFunc(timeColumns, r.Has)
	if i < 0 {
		return timing.Problem("%s: the header has no column \"time\" (or timestamp, datetime, hora)", r.Sheet.String())
	}
	r.time = timeColumns[i]
	for _, column := range slices.Backward(dateColumns) {
		if r.Has(column) && column != r.time {
			r.date = column
		}
	}
	for _, column := range idColumns {
		if r.Has(column) && r.namesRuns(column) {
			r.ids = append(r.ids, column)
		}
	}
	return nil
}

// namesRuns tells a column of runs from one that numbers the rows, or gives the heading as "track".
func (r *sheetReader) namesRuns(column string) bool {
	const fewestFixes = 5 // of a run, on average
	seen, returns := map[string]bool{}, false
	for i, row := range r.Records {
		id := row.Text(column)
		returns = returns || seen[id] && id != r.Records[i-1].Text(column)
		seen[id] = true
	}
	return len(seen)*fewestFixes <= len(r.Records) && (column != "track" || !returns)
}

func (r *sheetReader) tracks() ([]*Track, error) {
	if len(r.Records) > mostFixes {
		return nil, timing.Problem("%s has more than the limit of %d points", r.Sheet.String(), mostFixes)
	}
	if err := r.chooseColumns(); err != nil {
		return nil, err
	}
	var tracks, owners []*Track
	var places []Place
	var stamps []stamp
	byName := map[string]*Track{}
	for _, row := range r.Records {
		name := ""
		for _, column := range r.ids {
			name = strings.TrimSpace(name + " " + row.Text(column))
		}
		if byName[name] == nil {
			byName[name] = &Track{File: r.Sheet.String(), Name: name}
			tracks = append(tracks, byName[name])
		}
		if slices.ContainsFunc([]string{row.Text("latitude"), row.Text("longitude"), row.Text(r.time)}, table.IsBlank) {
			byName[name].Unusable++
			continue
		}
		place, at, err := r.read(row)
		if err == nil && len(stamps) > 0 && at.clock != stamps[0].clock {
			err = timing.Problem("the time %.40q is not written like the first", row.Text(r.time))
		}
		if err != nil {
			return nil, timing.Problem("%s:%d: %w", r.Sheet.String(), row.Line, err)
		}
		owners, places, stamps = append(owners, byName[name]), append(places, place), append(stamps, at)
	}
	if len(stamps) == 0 {
		return tracks, nil
	}
	times, clock, err := r.times(stamps)
	for i, seconds := range times {
		t := owners[i]
		if clock <= TimeOfDay && !numberCell.MatchString(r.Records[0].Text(r.time)) && len(t.Fixes) > 0 { // it may run past midnight
			last := t.Fixes[len(t.Fixes)-1].Time
			seconds = last + math.Remainder(seconds-last, day)
		}
		t.Clock = clock
		t.add(Fix{places[i], seconds})
	}
	return tracks, err
}

func (r *sheetReader) read(row table.Record) (Place, stamp, error) {
	place, err := parsePlace(row.Text("latitude")+row.Text("n/s"), row.Text("longitude")+row.Text("e/w"))
	if err != nil {
		return place, stamp{}, err
	}
	at, err := parseStamp(row.Text(r.time))
	if err != nil || at.clock >= Local || r.date == "" || !strings.Contains(row.Text(r.time), ":") {
		return place, at, err
	}
	date, _, found := table.ParseDate(row.Text(r.date))
	if !found {
		return place, at, notATime(row.Text(r.date) + " " + row.Text(r.time))
	}
	dated := stamp{[2]float64{midnight(date.DayFirst) + at.readings[0], midnight(date.MonthFirst) + at.readings[1]}, Local}
	if at.clock == Elapsed { // it named its zone
		dated.clock = Universal
	}
	return place, dated, nil
}

// times settles what only the whole column shows: the order of day and month, and the clock.
func (r *sheetReader) times(stamps []stamp) ([]float64, Clock, error) {
	var readings [2][]float64
	var spans [2]float64
	for k := range readings {
		for _, s := range stamps {
			readings[k] = append(readings[k], s.readings[k])
		}
		spans[k] = slices.Max(readings[k]) - slices.Min(readings[k])
	}
	name, times, clock := r.Sheet.String(), readings[0], stamps[0].clock
	switch {
	case math.IsNaN(spans[0]) && math.IsNaN(spans[1]):
		return nil, clock, timing.Problem("%s: some dates have the day first, and others the month", name)
	case math.IsNaN(spans[0]) || spans[1] < spans[0]:
		times = readings[1]
	case spans[0] == spans[1] && readings[0][0] != readings[1][0]:
		r.assumed = append(r.assumed, timing.Say("%s: the dates are taken to have the day before the month", name))
	}
	inUTC := strings.Contains(r.time, "utc") || r.Unit(r.time) == "utc" || r.Unit(r.time) == "gmt" // but not UTC-3
	switch {
	case clock == Elapsed && r.Unit(r.time) == "ms":
		for i := range times {
			times[i] /= 1000
		}
	case clock == Elapsed && (spans[0] < 1 || packedClock(times)):
		return nil, clock, timing.Problem("%s: the times are not seconds, but a spreadsheet's days or a clock without its colons; write them as 07:15:02", name)
	case clock == Local && inUTC:
		clock = Universal
	case clock == TimeOfDay && inUTC:
		clock = Elapsed
	case clock == Local || clock == TimeOfDay:
		r.assumed = append(r.assumed, timing.Say("%s: the times name no zone, and are taken as local", name))
	}
	return times, clock, nil
}

// packedClock reports whether numbers are hhmmss: they pass a hundred, but never through 60 to 99.
func packedClock(times []float64) bool {
	const hundred = 100
	return math.Floor(slices.Min(times)/hundred) != math.Floor(slices.Max(times)/hundred) &&
		!slices.ContainsFunc(times, func(t float64) bool { return math.Mod(t, hundred) >= minute })
}
