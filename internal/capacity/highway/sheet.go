package highway

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"retime/internal/format/table"
	"retime/timing"
)

// Detector says how to read a sheet of detector records.
type Detector struct {
	// Lanes and Minutes turn a count for the whole direction into a flow.
	Lanes   int
	Minutes float64
	Rolling bool
	// Dates is day-first or month-first. Empty takes it from the sheet.
	Dates string
}

var flowUnits = table.Units{"pcphpl": 1, "pc h ln": 1, "pc h lane": 1, "pcu h ln": 1, "pcu h lane": 1, "ucp h faixa": 1, "cp h faixa": 1}

// DetectorColumns are those of a detector's sheet, with the speed first.
func DetectorColumns() []table.Column {
	return []table.Column{
		table.Column{Name: "speed", Also: []string{"velocidade", "mean speed", "velocidade média"}}.In(table.Speeds()),
		table.Column{Name: "flow", Also: []string{"fluxo", "flow rate", "taxa de fluxo"}}.In(flowUnits),
		{Name: "count", Also: []string{"volume", "vehicles", "contagem", "veículos"}},
		{Name: "heavy", Also: []string{"trucks", "heavy vehicles", "pesados"}},
		{Name: "motorcycles", Also: []string{"motos", "motocicletas"}},
		{Name: "date", Also: []string{"data", "timestamp", "datetime", "data hora"}},
		{Name: "rain", Also: []string{"chuva"}},
		{Name: "holiday", Also: []string{"feriado"}},
	}
}

// Read returns the records of a sheet, and what it assumed of them.
func (d Detector) Read(sheet *table.Sheet) ([]Record, []timing.Phrase, error) {
	columns := DetectorColumns()
	columns[0].Required = true
	t, err := sheet.Table(columns...)
	if err != nil {
		return nil, nil, err
	}
	perKMH, assumed, err := d.checkColumns(t)
	if err != nil {
		return nil, nil, err
	}
	dates, err := d.readDates(t)
	if err != nil {
		return nil, nil, err
	}
	records := make([]Record, len(t.Records))
	for i, row := range t.Records {
		r := Record{Date: dates[i]}
		var faults [4]error
		r.Speed, faults[0] = reading(row, "speed", math.NaN())
		r.Flow, faults[1] = d.flow(t, row)
		r.Rain, faults[2] = rained(row)
		r.Holiday, faults[3] = row.Yes("holiday")
		if err := cmp.Or(faults[:]...); err != nil {
			return nil, nil, err
		}
		r.Speed *= perKMH
		records[i] = r
	}
	return records, assumed, nil
}

func (d Detector) checkColumns(t *table.Table) (perKMH float64, assumed []timing.Phrase, err error) {
	perKMH, speedErr := t.Scale("speed", table.Speeds())
	perFlow, flowErr := t.Scale("flow", flowUnits)
	switch counted := !t.Has("flow"); {
	case speedErr != nil || flowErr != nil:
		return 0, nil, cmp.Or(speedErr, flowErr)
	case counted && !t.Has("count"):
		return 0, nil, t.Sheet.Errorf(t.Header.Line, `the header has no column "flow" (passenger cars per hour and lane) or "count" (vehicles in an interval)`)
	case counted && (d.Lanes == 0 || d.Minutes == 0):
		return 0, nil, timing.Problem("a sheet of counts needs --lanes and --interval")
	case counted && t.Unit("heavy") == "%":
		return 0, nil, t.Sheet.Errorf(t.Header.Line, "give the heavy vehicles as a count, not a percentage")
	case !counted && (d.Lanes != 0 || d.Minutes != 0):
		return 0, nil, timing.Problem(`--lanes and --interval apply to a "count" column; this sheet's "flow" is already per hour and lane`)
	case !counted && perFlow == 0:
		assumed = append(assumed, timing.Say("flows are in passenger cars per hour and lane"))
	}
	if len(t.Others) > 0 {
		assumed = append(assumed, timing.Say("these columns are not read: %s", strings.Join(t.Others, ", ")))
	}
	if perKMH == 0 {
		perKMH, assumed = 1, append(assumed, timing.Say("speeds are in km/h"))
	}
	return perKMH, assumed, nil
}

// reading takes any number, since detectors write their faults as such and cleaning drops them.
func reading(row table.Record, column string, blank float64) (float64, error) {
	if table.IsBlank(row.Text(column)) {
		return blank, nil
	}
	if slices.Contains([]string{"nan", "na", "n a", "null"}, table.Key(row.Text(column))) {
		return math.NaN(), nil
	}
	return row.Number(column, -1e6, 1e6)
}

// flow leaves out motorcycles, as Samboni does.
func (d Detector) flow(t *table.Table, row table.Record) (float64, error) {
	if t.Has("flow") {
		return reading(row, "flow", math.NaN())
	}
	count, countErr := reading(row, "count", math.NaN())
	heavy, heavyErr := reading(row, "heavy", 0)
	motorcycles, motorcycleErr := reading(row, "motorcycles", 0)
	if count -= motorcycles; heavy < 0 || motorcycles < 0 || heavy > count {
		count = math.NaN()
	}
	return Road{Lanes: d.Lanes, Rolling: d.Rolling}.Flow(count*60/d.Minutes, 100*heavy/count), cmp.Or(countErr, heavyErr, motorcycleErr)
}

// rained takes a depth, or yes or no.
func rained(row table.Record) (bool, error) {
	if table.IsNumber(row.Text("rain")) {
		depth, err := row.Number("rain", 0, 1000)
		return depth > 0, err
	}
	return row.Yes("rain")
}

// readDates settles the order of day and month for the whole sheet.
func (d Detector) readDates(t *table.Table) ([]time.Time, error) {
	dayFirst, monthFirst := make([]time.Time, len(t.Records)), make([]time.Time, len(t.Records))
	if !t.Has("date") {
		return dayFirst, nil
	}
	for i, row := range t.Records {
		date, _, found := table.ParseDate(row.Text("date"))
		if !found {
			return nil, row.Errorf("%q is not a date", row.Text("date"))
		}
		dayFirst[i], monthFirst[i] = date.DayFirst, date.MonthFirst
	}
	notDayFirst, notMonthFirst := slices.IndexFunc(dayFirst, time.Time.IsZero), slices.IndexFunc(monthFirst, time.Time.IsZero)
	switch {
	case notDayFirst < 0 && (d.Dates == "day-first" || d.Dates == "" && (notMonthFirst >= 0 || slices.EqualFunc(dayFirst, monthFirst, time.Time.Equal))):
		return dayFirst, nil
	case notMonthFirst < 0 && (d.Dates == "month-first" || d.Dates == "" && notDayFirst >= 0):
		return monthFirst, nil
	case notDayFirst < 0 && notMonthFirst < 0:
		return nil, t.Records[0].Errorf("dates such as %q can be read two ways; give --dates day-first or month-first", t.Records[0].Text("date"))
	}
	row := t.Records[max(notDayFirst, notMonthFirst)]
	return nil, row.Errorf("%q has its day and month in the other order", row.Text("date"))
}
