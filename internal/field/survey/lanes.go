package survey

import (
	"maps"
	"slices"
	"strings"

	"retime/internal/format/table"
	"retime/timing"
	"retime/timing/saturation"
)

// Measured is a table of lanes whose saturation flows are known.
type Measured struct {
	Lanes []saturation.Observation
	// Predictors lists the columns that describe the lanes. A column of words gives a
	// 0-or-1 predictor, such as position_left, for each word but the first.
	Predictors  []string
	Assumptions []timing.Phrase
}

var otherNames = map[string]string{
	"width": "largura,lane width,largura da faixa,width m", "approach_width": "largura da aproximacao",
	"lanes": "faixas,numero de faixas,number of lanes", "grade": "declividade,greide,inclinacao,gradient,grade percent",
	"turn_share": "conversoes,proporcao de conversoes", "turn_radius": "raio,raio de giro,radius", "turn_lanes": "faixas de conversao",
	"right_turns": "conversao a direita", "right_turn_radius": "raio a direita,raio de giro a direita",
	"centre": "center,centro,cbd", "free_exit": "saida livre", "left_lane": "faixa da esquerda",
	"median_width": "canteiro,largura do canteiro", "parking_width": "estacionamento,largura do estacionamento",
	"free_lane_width": "largura da faixa livre", "speed_limit": "velocidade,limite de velocidade", "green": "verde,tempo de verde",
	"volume": "fluxo,demanda", "degree_of_saturation": "grau de saturacao,x,vc",
	"truck_share": "caminhoes,trucks", "bus_share": "onibus,buses", "motorcycle_share": "motos,motorcycles",
}

// unitScales converts the units that a heading may give to those of the models.
var unitScales = map[string]float64{"ft": float64(timing.Foot), "feet": float64(timing.Foot), "cm": 0.01, "mph": float64(timing.MPH / timing.KMH)}

// MeasuredLanes reads a table with one row for each lane.
func MeasuredLanes(sheet *table.Sheet) (*Measured, error) {
	flow := column("saturation_flow", "fluxo de saturacao,measured,observed,s,fs,saturation flow pcu h,mean pcu h,mean,medido,observado")
	flow.Required = true
	// The rest of a survey's own results say nothing about the site.
	columns := slices.Concat(places, []table.Column{flow, column("id", "name,nome"), column("cycles", "ciclos"),
		column("sd", "sd pcu h,desvio padrao"), column("cv", "cv percent"), column("ci95_low", "ci low"), column("ci95_high", "ci high")})
	var names []string
	for _, v := range saturation.Variables() {
		columns, names = append(columns, column(v.Name, otherNames[v.Name])), append(names, v.Name)
	}
	t, err := sheet.Table(columns...)
	if err != nil {
		return nil, err
	}
	m := &Measured{}
	for _, record := range t.Records {
		value, err := record.Number(flow.Name, leastFlow, mostFlow)
		if err != nil {
			return nil, err
		}
		m.Lanes = append(m.Lanes, saturation.Observation{Site: saturation.Site{}, Flow: timing.Flow(value)})
	}
	const mostPredictors = 200
	for _, name := range append(slices.DeleteFunc(slices.Clone(names), func(n string) bool { return !t.Has(n) }), slices.Sorted(slices.Values(t.Others))...) {
		if err := m.readColumn(t, name, slices.Contains(names, name)); err != nil {
			return nil, err
		}
		if len(m.Predictors) > mostPredictors {
			return nil, timing.Problem("%s: is over the limit of %d predictors", sheet, mostPredictors)
		}
	}
	for i, lane := range m.Lanes {
		if err := lane.Site.Check(); err != nil {
			return nil, t.Records[i].Errorf("%w", err)
		}
	}
	return m, nil
}

// VariableName spells a heading as a model's variable.
func VariableName(heading string) string { return strings.ReplaceAll(table.Bare(heading), " ", "_") }

func (m *Measured) readColumn(t *table.Table, column string, known bool) error {
	numeric := slices.ContainsFunc(t.Records, func(r table.Record) bool {
		return table.IsNumber(strings.TrimSuffix(r.Text(column), "%"))
	}) || !slices.ContainsFunc(t.Records, func(r table.Record) bool {
		return !yesWords[table.Key(r.Text(column))] && !noWords[table.Key(r.Text(column))]
	})
	name := VariableName(column)
	if !known && (!numeric || name == "") {
		m.readCategories(t, column, name)
		return nil
	}
	if slices.Contains(m.Predictors, name) {
		return t.Sheet.Errorf(t.Header.Line, "two columns give %s", name)
	}
	for i, record := range t.Records {
		value, err := readVariable(t, record, column)
		if err != nil {
			return record.Errorf("%s: %w", record.Term(column), err)
		}
		m.Lanes[i].Site[name] = value
	}
	m.Predictors = append(m.Predictors, name)
	return nil
}

func readVariable(t *table.Table, record table.Record, column string) (float64, error) {
	const limit = 1e9
	cell, isPercent := strings.CutSuffix(record.Text(column), "%")
	if key := table.Key(cell); !table.IsNumber(cell) && (yesWords[key] || noWords[key]) {
		return map[bool]float64{true: 1}[yesWords[key]], nil
	}
	value, err := t.Sheet.Number(strings.TrimSpace(cell), -limit, limit)
	if scale, converts := unitScales[t.Unit(column)]; converts {
		value *= scale
	}
	if (isPercent || t.Unit(column) == "%") && strings.HasSuffix(column, "_share") {
		value /= 100
	}
	return value, err
}

func (m *Measured) readCategories(t *table.Table, column, name string) {
	const most = 5 // more is a column of names or remarks
	levels := map[string]bool{}
	for _, record := range t.Records {
		levels[VariableName(record.Text(column))] = true
	}
	if len(levels) > most || 2*len(levels) > len(t.Records) || levels[""] || name == "" {
		m.Assumptions = append(m.Assumptions, timing.Say("column %q holds names or remarks, and is not used", column))
		return
	}
	for _, level := range slices.Sorted(maps.Keys(levels))[1:] {
		dummy := name + "_" + level
		m.Predictors = append(m.Predictors, dummy)
		for i, record := range t.Records {
			m.Lanes[i].Site[dummy] = map[bool]float64{true: 1}[VariableName(record.Text(column)) == level]
		}
	}
}
