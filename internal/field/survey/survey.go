// Package survey reads saturation-flow surveys, tables of measured lanes and fitted
// models, and draws a survey's curves.
package survey

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"retime/internal/format/table"
	"retime/timing"
	"retime/timing/saturation"
)

// Options supply what a sheet does not say.
type Options struct {
	table.Options
	// Green and Intergreen serve for cycles that have none of their own.
	Green, Intergreen timing.Seconds
	// Interval is the length of a histogram's numbered intervals. Zero means 5 s.
	Interval timing.Seconds
	// ReadAs replaces a vehicle class by one that is understood, or by "ignore".
	ReadAs map[string]string
}

// Survey is what a file holds.
type Survey struct {
	File  string
	Lanes []Lane
	// Classified says that some vehicle is not a car.
	Classified bool
	// InVehicles says that passages have no classes, so that flows are in vehicles, not PCU.
	InVehicles  bool
	Findings    []timing.Finding
	Assumptions []timing.Phrase
}

// Lane holds cycles, or only the summary of a survey that was worked out elsewhere.
type Lane struct {
	saturation.Lane
	Summary *saturation.Sample
}

// Measure is [saturation.Measure], with an error that names the lane and its first cause.
func (l Lane) Measure(o saturation.Options) (saturation.Measurement, error) {
	if l.Summary != nil {
		return saturation.Measurement{Sample: *l.Summary}, nil
	}
	m, err := saturation.Measure(l.Lane, o)
	if errors.Is(err, saturation.ErrNoCycles) && len(m.Dropped) > 0 {
		return m, timing.Problem("lane %s: %w; in cycle %s, %s", l.ID, err, m.Dropped[0].ID, m.Dropped[0].Reason)
	}
	if err != nil {
		return m, timing.Problem("lane %s: %w", l.ID, err)
	}
	return m, nil
}

func column(name, also string) table.Column {
	return table.Column{Name: name, Also: strings.Split(also, ",")}
}

// places are the columns that together name a lane.
var places = []table.Column{
	column("intersection", "cruzamento,intersecao,junction,site,local"),
	column("date", "data"),
	column("period", "periodo,peak,pico"),
	column("approach", "aproximacao,direction,sentido"),
	column("carriageway", "pista,roadway"),
	column("lane", "faixa,lane id,id da faixa,faixa de rolamento"),
}

var sheetColumns = slices.Concat(places, []table.Column{
	column("cycle", "ciclo,cycle no,cycle number,cycle id,n ciclo,no ciclo,numero do ciclo"),
	column("position", "posicao,vehicle no,vehicle number,queue position,posicao na fila,ordem,n"),
	column("time", "tempo,instante,t,time s,tempo s,seconds,segundos,passage,passage time,crossing time,passagem,tempo de passagem"),
	column("headway", "headway s,intervalo entre veiculos"),
	column("green start", "start of green,inicio do verde"),
	column("class", "classe,tipo,type,vehicle class,vehicle type,tipo de veiculo,categoria"),
	column("vehicle", "veiculo"),
	column("queued", "in queue,em fila,na fila"),
	column("drop", "exclude,discard,descartar,descarte,excluir"),
	column("valid", "valido,use,usar"),
	column("notes", "note,remarks,comments,obs,observacao,observacoes"),
	column("green", "verde,green time,tempo de verde"),
	column("yellow", "amarelo,amber"),
	column("all red", "vermelho geral,red clearance"),
	column("intergreen", "entreverdes,entreverde"),
	column("first", "primeiro,first interval,first 10 s,initial,inicial,intervalo inicial,primeiro intervalo"),
	column("middle", "intermediario,middle interval,meio,intervalo intermediario"),
	column("last", "final,ultimo,last interval,after green,intervalo final,ultimo intervalo"),
	column("saturated", "verde saturado,saturated time,saturated green,saturation time,tempo saturado"),
	column("interval", "intervalo,bin"),
	column("count", "veiculos,vehicles,contagem,pcu,ucp,volume"),
	column("cycles", "ciclos"),
	column("mean", "media,mean pcu h,saturation flow,fluxo de saturacao"),
	column("sd", "desvio padrao,sd pcu h,standard deviation,deviation"),
})

// Read reads a survey: passage times, ARRB counts, a histogram's counts, or each lane's
// mean and deviation. Sheets of a workbook that are none of these are passed over.
func Read(path string, o Options) (*Survey, error) {
	sheets, err := table.Read(path, o.Options)
	if err != nil {
		return nil, err
	}
	return FromSheets(sheets, o)
}

// FromSheets is [Read] for a file that is already parsed.
func FromSheets(sheets []*table.Sheet, o Options) (*Survey, error) {
	r := &reader{o: o, survey: &Survey{File: sheets[0].File}, lanes: map[string]int{}, cycles: map[[2]string]int{}, manySheets: len(sheets) > 1}
	for _, whole := range sheets {
		sheet, headings, err := takeHeadings(whole)
		if err != nil {
			return nil, err
		}
		t, err := sheet.Table(sheetColumns...)
		var missing *table.MissingError
		if err != nil && !errors.As(err, &missing) {
			return nil, err
		}
		var read func(table.Record) error
		if err == nil {
			read = r.start(t)
		}
		if read == nil {
			r.assume(timing.Say("%s holds no survey, and is passed over", sheet.String()))
			continue
		}
		for _, record := range t.Records {
			r.heading = headingAt(headings, record.Line)
			r.follow(record)
			if err := read(record); err != nil {
				return nil, err
			}
		}
		r.noteUnused()
	}
	if len(r.survey.Lanes) == 0 {
		return nil, timing.Problem("%s: no survey found: it needs the columns cycle and time or headway (passages, with \"green start\" if times run on "+
			"from cycle to cycle); cycle, first, middle and saturated (ARRB); or cycle, interval and count (histogram)", sheets[0].File)
	}
	if first := r.survey.Lanes[0]; len(first.Cycles) > 0 && len(first.Cycles[0].Passages) > 0 && !r.classNamed {
		r.survey.InVehicles = true
		r.assume(timing.Say("%s gives no classes, so its flows are in vehicles, not PCU", r.survey.File))
	}
	return r.survey, r.finish()
}

type reader struct {
	o          Options
	survey     *Survey
	manySheets bool
	classNamed bool
	lanes      map[string]int
	cycles     map[[2]string]int

	table   *table.Table
	heading heading           // of the current record
	naming  []string          // the columns that tell lanes apart
	cells   map[string]string // the last value of each merged column
	spread  []string          // the columns of a wide sheet, one for each vehicle, interval or cycle
	// greenStart is the last one read, on the clock of a video.
	greenStart struct {
		at   float64
		line int
	}
}

func (r *reader) assume(p timing.Phrase) {
	if n := len(r.survey.Assumptions); n == 0 || !reflect.DeepEqual(r.survey.Assumptions[n-1], p) {
		r.survey.Assumptions = append(r.survey.Assumptions, p)
	}
}

// start returns the reader for a table's rows, or nil if it is not a survey.
func (r *reader) start(t *table.Table) func(table.Record) error {
	r.table, r.cells, r.naming, r.spread = t, map[string]string{}, nil, nil
	for _, place := range places {
		first := t.Records[0].Text(place.Name)
		varies := slices.ContainsFunc(t.Records, func(record table.Record) bool {
			return record.Text(place.Name) != first && record.Text(place.Name) != ""
		})
		if varies || first != "" && (place.Name == "lane" || place.Name == "approach" && (r.manySheets || !t.Has("lane"))) {
			r.naming = append(r.naming, place.Name)
		}
	}
	switch {
	case t.Has("cycles") && t.Has("mean") && t.Has("sd"):
		return r.readSummary
	case t.Has("cycle") && t.Has("first") && t.Has("middle"):
		return r.readCounts
	case t.Has("cycle") && t.Has("count") && (t.Has("interval") || t.Has("time")):
		return r.readBin
	case t.Has("cycle") && (t.Has("time") || t.Has("headway")):
		return r.readPassage
	case t.Has("cycle") && r.spreads(rangeHeading), t.Has("interval") && r.spreads(numberHeading):
		return r.readBinRow
	case t.Has("cycle") && r.spreads(numberHeading), (t.Has("position") || t.Has("vehicle")) && r.spreads(numberHeading):
		return r.readPassageRow
	}
	return nil
}

// follow carries the lane and the cycle down over merged cells.
func (r *reader) follow(record table.Record) {
	for _, name := range append([]string{"cycle"}, r.naming...) {
		r.cells[name] = cmp.Or(record.Text(name), r.cells[name])
	}
}

func (r *reader) lane() int {
	var parts []string
	if r.manySheets && !r.table.Has("lane") {
		parts = append(parts, r.table.Sheet.Name)
	}
	if r.heading.lane != "" && !r.table.Has("lane") {
		parts = append(parts, r.heading.lane)
	}
	for _, name := range r.naming {
		parts = append(parts, r.cells[name])
	}
	id := cmp.Or(strings.TrimSpace(strings.Join(parts, " ")), "1")
	key := strings.ToLower(id)
	if _, seen := r.lanes[key]; !seen {
		r.lanes[key] = len(r.survey.Lanes)
		r.survey.Lanes = append(r.survey.Lanes, Lane{Lane: saturation.Lane{ID: id}})
	}
	return r.lanes[key]
}

// cycle returns a cycle of the current lane, with what the record says of all of it.
func (r *reader) cycle(record table.Record, id string) (*saturation.Cycle, error) {
	if number, err := r.table.Sheet.Count(id, 1<<30); err == nil {
		id = strconv.Itoa(number)
	} else if id == "" || id[0] == '#' && !table.IsNumber(id[1:]) {
		return nil, record.Errorf("the row has no cycle")
	}
	l := r.lane()
	lane := &r.survey.Lanes[l]
	// Each sheet, and each form on it, numbers its own cycles.
	key := [2]string{lane.ID, fmt.Sprintln(r.table.Sheet.Name, r.heading.line, id)}
	if _, seen := r.cycles[key]; !seen {
		r.cycles[key] = len(lane.Cycles)
		lane.Cycles = append(lane.Cycles, saturation.Cycle{ID: id, Green: r.o.Green, Intergreen: r.o.Intergreen})
		setSignal(&lane.Cycles[r.cycles[key]], r.heading.times)
	}
	cycle := &lane.Cycles[r.cycles[key]]
	if err := readSignal(record, cycle); err != nil {
		return nil, err
	}
	cycle.Spoiled = cmp.Or(cycle.Spoiled, spoiled(record))
	return cycle, nil
}

func readSignal(record table.Record, cycle *saturation.Cycle) error {
	times := map[string]timing.Seconds{}
	for _, name := range signalNames {
		if !table.IsBlank(record.Text(name)) {
			value, err := record.Number(name, 0, longestSignalTime)
			if err != nil {
				return err
			}
			times[name] = timing.Seconds(value)
		}
	}
	setSignal(cycle, times)
	return nil
}

func setSignal(cycle *saturation.Cycle, times map[string]timing.Seconds) {
	cycle.Green = cmp.Or(times["green"], cycle.Green)
	// The end loss includes the all-red, so a yellow alone does not give it.
	if allRed, given := times["all red"]; given && times["yellow"] > 0 {
		cycle.Intergreen = times["yellow"] + allRed
	}
	cycle.Intergreen = cmp.Or(times["intergreen"], cycle.Intergreen)
}

var (
	noWords    = table.NewWords("no n nao false falso 0")
	yesWords   = table.NewWords("yes y sim s true verdadeiro 1 x")
	spoilWords = table.NewWords(`stall stalled stalls blocked blockage blocking pedestrian pedestrians spillback discard drop
		parado parou morreu bloqueio bloqueado obstrucao pedestre pedestres descartar descartado`)
)

func spoiled(record table.Record) string {
	drop, notes := record.Text("drop"), record.Text("notes")
	remark := strings.Fields(table.Key(notes))
	switch {
	case noWords[table.Key(record.Text("valid"))]:
		return cmp.Or(notes, "not valid")
	case !table.IsBlank(drop) && !noWords[table.Key(drop)]:
		return cmp.Or(notes, drop)
	case spoilWords.Any(remark) && !slices.Contains([]string{"no", "sem", "nao"}, remark[0]):
		return notes
	}
	return ""
}

func (r *reader) noteUnused() {
	for _, name := range r.table.Others {
		holdsNumbers := slices.ContainsFunc(r.table.Records, func(record table.Record) bool { return table.IsNumber(record.Text(name)) })
		if holdsNumbers && !slices.Contains(r.spread, name) {
			r.assume(timing.Say("%s: column %q holds numbers that are not used", r.table.Sheet.String(), name))
		}
	}
}

func (r *reader) readSummary(record table.Record) error {
	cycles, err := record.Count("cycles", 1e6)
	mean, meanErr := record.Number("mean", leastFlow, mostFlow)
	deviation, deviationErr := record.Number("sd", 0, mostFlow)
	if err := cmp.Or(err, meanErr, deviationErr); err != nil {
		return err
	}
	l := r.lane()
	if r.survey.Lanes[l].Summary != nil {
		return record.Errorf("lane %s is given twice", r.survey.Lanes[l].ID)
	}
	r.survey.Lanes[l].Summary = &saturation.Sample{Cycles: cycles, Mean: timing.Flow(mean), Deviation: timing.Flow(deviation)}
	return nil
}

// The saturation flows that a table may give for a lane.
const leastFlow, mostFlow = 100, 10_000
