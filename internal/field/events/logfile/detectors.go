package logfile

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"retime/internal/field/events"
	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/timing"
)

// The columns of the detector table.
const (
	signalColumn    = "DeviceId"
	phaseColumn     = "Phase"
	channelColumn   = "Parameter"
	functionColumn  = "Function"
	directionColumn = "Direction"
	movementColumn  = "Movement"
	laneColumn      = "Lane"
	distanceColumn  = "Distance"
	speedColumn     = "Speed"
	latencyColumn   = "Latency"
)

// What a cell of the table may hold.
const (
	highestChannel = 1<<13 - 1
	highestPhase   = 255
	highestLane    = 20
	longestSetback = 1000 // m
	highestSpeed   = 160  // km/h
	longestLatency = 30   // s
)

var latencyUnits = table.Units{"s": 1, "sec": 1, "seg": 1, "seconds": 1, "segundos": 1, "ms": 0.001}

// measure is a column of numbers with a unit, which may also be run into its name, as in DistanceFt.
func measure(name string, units table.Units, also ...string) table.Column {
	c := table.Column{Name: name, Also: also}.In(units)
	for _, spaced := range c.Also {
		c.Also = append(c.Also, strings.ReplaceAll(spaced, " ", ""))
	}
	return c
}

func detectorColumns() []table.Column {
	names := func(list string) []string { return strings.Split(list+","+strings.ReplaceAll(list, " ", ""), ",") }
	return []table.Column{
		{Name: signalColumn, Required: true, Also: names("device id,signal id,signal,location identifier,location id,intersection,semaforo,cruzamento,controlador")},
		{Name: phaseColumn, Required: true, Also: names("phase number,protected phase number,fase")},
		{Name: channelColumn, Required: true, Also: names("channel,det channel,detector channel,detector,canal,parametro")},
		{Name: functionColumn, Required: true, Also: names("detection type,detection types,funcao")},
		{Name: directionColumn, Also: names("direction type,approach,sentido,direcao")},
		{Name: movementColumn, Also: names("movement type,turn,turns,movimento")},
		{Name: laneColumn, Also: names("lane number,faixa")},
		measure(distanceColumn, table.Lengths(), "distance from stop bar", "setback", "distancia"),
		measure(speedColumn, table.Speeds(), "velocidade", "approach speed", "mph"),
		measure(latencyColumn, latencyUnits, "latency correction", "latencia"),
	}
}

// spellings maps each word of the lists to its list's key.
func spellings[T ~string](lists map[T]string) map[string]T {
	index := map[string]T{}
	for meaning, list := range lists {
		for word := range strings.FieldsSeq(list) {
			index[word] = meaning
		}
	}
	return index
}

var (
	functions = spellings(map[events.Function]string{
		events.Advance:  "advance advanced advancecount advancedcount ac avancado avanco antecipado",
		events.Presence: "presence stopbarpresence stoplinepresence sbp presenca",
		events.Count:    "count stopbarcount stoplinecount lanebylanecount llc contagem",
		events.Other:    "other yellowred yellowandred yellowandredactuations yra outro outra amarelovermelho",
	})
	directions = spellings(map[string]string{
		"NB": "nb n north northbound norte", "SB": "sb s south southbound sul",
		"EB": "eb e east eastbound leste l", "WB": "wb w west westbound oeste o",
		"NE": "ne neb northeast northeastbound nordeste", "NW": "nw nwb northwest northwestbound noroeste no",
		"SE": "se seb southeast southeastbound sudeste", "SW": "sw swb southwest southwestbound sudoeste so",
	})
	// LT is left and through, as in a study's lanes.
	turnWords = strings.NewReplacer(
		"uturn", "U", "retorno", "U", "left", "L", "esquerda", "L", "through", "T", "thru", "T", "straight", "T",
		"emfrente", "T", "frente", "T", "reto", "T", "right", "R", "direita", "R", "turn", "", "and", "", "only", "",
		"u", "U", "l", "L", "t", "T", "r", "R",
	)
)

func squeezed(text string) string { return strings.ReplaceAll(table.Key(text), " ", "") }

// detectorTable is one sheet of detectors.
type detectorTable struct {
	*table.Table
	*Notes
	scales map[string]float64
}

// Detectors reads the table that says what each channel is.
func Detectors(path string) ([]events.Detector, Notes, error) {
	sheets, err := table.Read(path, table.Options{})
	if err != nil {
		return nil, Notes{}, err
	}
	return detectorsOf(path, sheets)
}

func detectorsOf(path string, sheets []*table.Sheet) ([]events.Detector, Notes, error) {
	notes := Notes{Files: []string{path}}
	var all []events.Detector
	listed := map[events.Detector]events.Detector{}
	for _, sheet := range sheets {
		found, err := sheet.Table(detectorColumns()...)
		if errors.As(err, new(*table.MissingError)) {
			notes.warn(rule.DetectorTable, timing.Say("%s has no header with DeviceId, Phase, Parameter and Function", sheet.String()))
			continue
		}
		if err != nil {
			return nil, notes, err
		}
		t := detectorTable{Table: found, Notes: &notes}
		if err := t.readUnits(); err != nil {
			return nil, notes, placed(sheet.String(), t.Header.Line, err)
		}
		for _, row := range t.Records {
			d, err := t.detector(row)
			use := events.Detector{Signal: d.Signal, Channel: d.Channel, Phase: d.Phase, Function: d.Function}
			first, repeated := listed[use]
			if err == nil && repeated && first != d && d.Function != events.Other {
				err = timing.Problem("channel %d of signal %s is listed before for this phase and function, with other values", d.Channel, d.Signal)
			}
			if err != nil {
				return nil, notes, placed(sheet.String(), row.Line, err)
			}
			if !repeated {
				listed[use] = d
				all = append(all, d)
			}
		}
	}
	if len(all) == 0 {
		return nil, notes, timing.Problem("%s lists no detectors under a header with DeviceId, Phase, Parameter and Function", path)
	}
	return all, notes, nil
}

func (t *detectorTable) readUnits() error {
	t.scales = map[string]float64{}
	for _, c := range []struct {
		column string
		units  table.Units
	}{{distanceColumn, table.Lengths()}, {speedColumn, table.Speeds()}, {latencyColumn, latencyUnits}} {
		scale, err := t.Scale(c.column, c.units)
		if err != nil {
			return timing.Problem("the column %s needs a unit in its name, as in DistanceFt, DistanceM, SpeedMph, SpeedKmh or LatencyS", t.Term(c.column))
		}
		t.scales[c.column] = cmp.Or(scale, t.unitInName(c.column, c.units))
	}
	t.scales[latencyColumn] = cmp.Or(t.scales[latencyColumn], 1)
	for _, other := range t.Others {
		t.warn(rule.DetectorTable, timing.Say("%s: %q is left out", t.Sheet.String(), other))
	}
	return nil
}

// unitInName finds the longest unit that ends a column's name, or 0.
func (t *detectorTable) unitInName(column string, units table.Units) (scale float64) {
	name, longest := squeezed(t.Spelling(column)), 0
	for unit, size := range units {
		unit = squeezed(unit)
		if len(unit) > longest && strings.HasSuffix(name, unit) {
			scale, longest = size, len(unit)
		}
	}
	return scale
}

func isBlank(cell string) bool {
	return table.IsBlank(cell) || slices.Contains([]string{"null", "na", "nan", "none"}, squeezed(cell))
}

// number reads an optional cell in metres, km/h or seconds.
func (t *detectorTable) number(row table.Record, column string, high float64) (float64, error) {
	cell, scale := row.Text(column), t.scales[column]
	if isBlank(cell) {
		return 0, nil
	}
	if scale == 0 {
		return 0, timing.Problem("the column %s needs a unit in its name, as in DistanceFt, DistanceM, SpeedMph, SpeedKmh or LatencyS", t.Term(column))
	}
	n, err := t.Sheet.Number(cell, 0, high/scale)
	if err != nil {
		return 0, timing.Problem("%s must be a number from 0 to %.0f, not %.40q", t.Term(column), high/scale, cell)
	}
	return n * scale, nil
}

func (t *detectorTable) whole(row table.Record, column string, low, high int) (int, error) {
	cell := row.Text(column)
	if low == 0 && isBlank(cell) {
		return 0, nil
	}
	n, err := t.Sheet.Count(cell, high)
	if err != nil || n < low {
		return 0, timing.Problem("%s must be a whole number from %d to %d, not %.40q", t.Term(column), low, high, cell)
	}
	return n, nil
}

func (t *detectorTable) detector(row table.Record) (events.Detector, error) {
	d := events.Detector{Signal: signalID(row.Text(signalColumn))}
	if d.Signal == "" {
		return d, timing.Problem("%.40q is not a signal's id", d.Signal)
	}
	var faults [6]error
	var metres, kmh, latency float64
	d.Channel, faults[0] = t.whole(row, channelColumn, 1, highestChannel)
	d.Phase, faults[1] = t.whole(row, phaseColumn, 0, highestPhase)
	d.Lane, faults[2] = t.whole(row, laneColumn, 0, highestLane)
	metres, faults[3] = t.number(row, distanceColumn, longestSetback)
	kmh, faults[4] = t.number(row, speedColumn, highestSpeed)
	latency, faults[5] = t.number(row, latencyColumn, longestLatency)
	d.Distance = timing.Metres(metres)
	d.Speed = timing.Speed(kmh) * timing.KMH
	d.Latency = events.Time(math.Round(latency * float64(events.Second)))

	word := func(column, meaning string) string {
		if cell := row.Text(column); meaning == "" && (!isBlank(cell) || column == functionColumn) {
			t.warn(rule.DetectorTable, timing.Say("%s:%d: the %s %.40q is not known, and is not used", t.Sheet.String(), row.Line, t.Term(column), cell))
		}
		return meaning
	}
	d.Function = cmp.Or(events.Function(word(functionColumn, string(functions[squeezed(row.Text(functionColumn))]))), events.Other)
	d.Direction = word(directionColumn, directions[squeezed(row.Text(directionColumn))])
	d.Turns = word(movementColumn, turns(row.Text(movementColumn)))
	if d.Distance > 0 && d.Speed == 0 {
		t.warn(rule.DetectorTable, timing.Say("%s:%d: a distance without a speed adds no travel time to the stop line", t.Sheet.String(), row.Line))
	}
	if d.Phase == 0 && (d.Function == events.Advance || d.Function == events.Presence) {
		t.warn(rule.DetectorTable, timing.Say("%s:%d: a detector without a phase gives no arrivals or split failures", t.Sheet.String(), row.Line))
	}
	return d, cmp.Or(faults[:]...)
}

// turns spells a movement in letters, from left to right. It is empty for one that is not known.
func turns(movement string) (letters string) {
	words := slices.DeleteFunc(strings.Fields(table.Key(movement)), func(word string) bool { return word == "e" || word == "a" })
	found := turnWords.Replace(strings.Join(words, ""))
	if strings.EqualFold(movement, "RT") { // "right turn"; a shared lane is TR
		return "R"
	}
	if strings.Trim(found, "ULTR") != "" {
		return ""
	}
	for _, turn := range "ULTR" {
		if strings.ContainsRune(found, turn) {
			letters += string(turn)
		}
	}
	return letters
}
