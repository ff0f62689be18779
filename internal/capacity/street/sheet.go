package street

import (
	"cmp"
	"slices"
	"strings"

	"retime/internal/format/table"
	"retime/timing"
)

// The limits of what a sheet may hold: metres, km/h and seconds.
const (
	longestRoute = 100e3
	fastestRun   = 200
	slowestRun   = 4 * hour
)

var (
	lengthColumn   = table.Column{Name: "length", Also: []string{"distance", "comprimento", "extensão", "distância"}}.In(table.Lengths())
	freeFlowColumn = table.Column{Name: "free-flow speed", Also: []string{"ffs", "velocidade de fluxo livre", "vfl"}}.In(table.Speeds())
	segmentColumn  = table.Column{Name: "segment", Also: []string{"link", "site", "segmento", "trecho"}}
)

// Reader reads sheets of field times, and gathers what it assumes of them.
type Reader struct{ notes }

// quantity returns a reader of one column, in seconds, metres or km/h. An absent column reads as zero.
func (r *Reader) quantity(t *table.Table, column string, units table.Units, usual string, most float64) (func(table.Record) (float64, error), error) {
	scale, err := t.Scale(column, units)
	if scale == 0 && t.Has(column) {
		scale = 1
		r.assume(timing.Say("the column %s is in %s", t.Term(column), usual))
	}
	return func(row table.Record) (float64, error) {
		if !t.Has(column) {
			return 0, nil
		}
		value, err := row.Number(column, 0, most/scale)
		if err == nil && value*scale < 0.01 {
			err = row.Errorf("%s: %q must be above zero", row.Term(column), row.Text(column))
		}
		return value * scale, err
	}, err
}

// measured is a row's length, speed and time, each zero if the sheet lacks it.
type measured struct {
	length timing.Metres
	speed  timing.Speed
	time   float64
}

func (r *Reader) measures(t *table.Table, speedColumn, timeColumn string) ([]measured, error) {
	length, lengthErr := r.quantity(t, "length", table.Lengths(), "m", longestRoute)
	speed, speedErr := r.quantity(t, speedColumn, table.Speeds(), "km/h", fastestRun)
	time, timeErr := r.quantity(t, timeColumn, table.Durations(), "s", slowestRun)
	if err := cmp.Or(lengthErr, speedErr, timeErr); err != nil {
		return nil, err
	}
	if len(t.Others) > 0 {
		r.assume(timing.Say("these columns are not read: %s", strings.Join(t.Others, ", ")))
	}
	rows := make([]measured, len(t.Records))
	for i, row := range t.Records {
		l, lengthErr := length(row)
		s, speedErr := speed(row)
		seconds, timeErr := time(row)
		if err := cmp.Or(lengthErr, speedErr, timeErr); err != nil {
			return nil, err
		}
		rows[i] = measured{timing.Metres(l), timing.Speed(s) * timing.KMH, seconds}
	}
	return rows, nil
}

// Samples reads running times, one car to a row. Without a column of names, rows of equal
// length and speed make a site.
func (r *Reader) Samples(sheet *table.Sheet) ([]Site, error) {
	t, err := sheet.Table(segmentColumn, lengthColumn, freeFlowColumn,
		table.Column{Name: "running time", Also: []string{"time", "travel time", "tempo", "tempo de percurso"}, Required: true}.In(table.Durations()))
	if err != nil {
		return nil, err
	}
	rows, err := r.measures(t, "free-flow speed", "running time")
	if err != nil {
		return nil, err
	}
	var sites []Site
	index := map[string]int{}
	for i, row := range t.Records {
		id := row.Text("segment")
		if !t.Has("segment") {
			id = timing.Say("%.6g m, %.6g km/h", float64(rows[i].length), kmh(rows[i].speed)).String()
		} else if id == "" {
			return nil, row.Errorf("the segment is not named")
		}
		if _, seen := index[id]; !seen {
			index[id], sites = len(sites), append(sites, Site{ID: id, Length: rows[i].length, FreeFlow: rows[i].speed})
		}
		site := &sites[index[id]]
		if site.Length != rows[i].length || site.FreeFlow != rows[i].speed {
			return nil, row.Errorf("segment %q has another length or free-flow speed in an earlier row", id)
		}
		site.Times = append(site.Times, rows[i].time)
	}
	return sites, nil
}

// Segments gives sites their lengths and speeds from a sheet with one row for each.
func (r *Reader) Segments(sheet *table.Sheet, sites []Site) error {
	name, length := segmentColumn, lengthColumn
	name.Required, length.Required = true, true
	t, err := sheet.Table(name, length, freeFlowColumn)
	if err != nil {
		return err
	}
	rows, err := r.measures(t, "free-flow speed", "")
	if err != nil {
		return err
	}
	byID := map[string]measured{}
	for i, row := range t.Records {
		if _, twice := byID[row.Text("segment")]; twice {
			return row.Errorf("segment %q is listed twice", row.Text("segment"))
		}
		byID[row.Text("segment")] = rows[i]
	}
	for i := range sites {
		m, listed := byID[sites[i].ID]
		if !listed {
			return sheet.Errorf(t.Header.Line, "segment %q of the samples is not listed", sites[i].ID)
		}
		sites[i].Length, sites[i].FreeFlow = m.length, m.speed
	}
	return nil
}

// Route names what a floating car drove: a corridor in one direction, or a stretch between two junctions.
type Route struct{ Corridor, Direction, From, To string }

// Driven is the runs over one route.
type Driven struct {
	Route
	// Speeds are in km/h, in the order driven.
	Speeds []float64
	// Predicted is the same route under the plan; nil without a study.
	Predicted *Facility
	edition   Edition
}

// Grade returns the level of service of the measured speed. It needs a prediction, for the base speed.
func (d Driven) Grade(runs Runs) string {
	return d.edition.Grade(timing.Speed(runs.Speed)*timing.KMH, d.Predicted.BaseFreeFlow, d.Predicted.Class, 0)
}

// Runs reads floating-car runs, one to a row. With an assessment, it finds each route in it,
// and takes from there the length that a travel time needs.
func (r *Reader) Runs(sheet *table.Sheet, a *Assessment) ([]Driven, error) {
	t, err := sheet.Table(lengthColumn,
		table.Column{Name: "corridor", Also: []string{"facility", "route", "corredor", "via"}},
		table.Column{Name: "direction", Also: []string{"sentido"}},
		table.Column{Name: "from", Also: []string{"de", "origem"}}, table.Column{Name: "to", Also: []string{"para", "até", "destino"}},
		table.Column{Name: "travel speed", Also: []string{"speed", "velocidade", "velocidade média"}}.In(table.Speeds()),
		table.Column{Name: "travel time", Also: []string{"time", "tempo", "tempo de viagem", "tempo de percurso"}}.In(table.Durations()))
	if err != nil {
		return nil, err
	}
	if !t.Has("travel speed") && (!t.Has("travel time") || !t.Has("length") && a == nil) {
		return nil, sheet.Errorf(t.Header.Line, `the runs need a column "travel speed", or "travel time" with either "length" or --study`)
	}
	rows, err := r.measures(t, "travel speed", "travel time")
	if err != nil {
		return nil, err
	}
	var all []Driven
	index := map[Route]int{}
	for i, row := range t.Records {
		route := Route{row.Text("corridor"), direction(row.Text("direction")), row.Text("from"), row.Text("to")}
		if _, seen := index[route]; !seen {
			driven, err := a.find(route, row)
			if err != nil {
				return nil, err
			}
			index[route], all = len(all), append(all, driven)
		}
		driven, m := &all[index[route]], rows[i]
		if m.speed == 0 {
			if m.length == 0 {
				m.length = driven.Predicted.Length
			}
			m.speed = speedOver(m.length, timing.Seconds(m.time))
		}
		if kmh(m.speed) > fastestRun {
			return nil, row.Errorf("this run averages %.0f km/h; check the units of its time and length", kmh(m.speed))
		}
		driven.Speeds = append(driven.Speeds, kmh(m.speed))
	}
	return all, nil
}

func direction(cell string) string {
	switch table.Key(cell) {
	case "outbound", "out", "ida":
		return "outbound"
	case "inbound", "in", "volta":
		return "inbound"
	}
	return cell
}

// find returns the one stretch of a graded corridor that fits a route.
func (a *Assessment) find(route Route, row table.Record) (Driven, error) {
	if a == nil {
		return Driven{Route: route}, nil
	}
	var found []*Facility
	for _, c := range a.Corridors {
		for d, f := range []*Facility{c.Outbound, c.Inbound} {
			name := [...]string{"outbound", "inbound"}[d]
			if f == nil || cmp.Or(route.Direction, name) != name || route.Corridor != "" && route.Corridor != c.ID && route.Corridor != c.Name {
				continue
			}
			first := slices.IndexFunc(f.Segments, func(s Segment) bool { return s.From == cmp.Or(route.From, f.Segments[0].From) })
			last := slices.IndexFunc(f.Segments, func(s Segment) bool { return s.To == cmp.Or(route.To, f.Segments[len(f.Segments)-1].To) })
			if first >= 0 && last >= first {
				found = append(found, join(f.Segments[first:last+1], a.Edition))
			}
		}
	}
	if len(found) != 1 {
		return Driven{}, row.Errorf(`this run fits %d graded routes of the study; name one by "corridor" and "direction" (outbound or inbound), or by the junctions "from" and "to"`, len(found))
	}
	return Driven{Route: route, Predicted: found[0], edition: a.Edition}, nil
}
