package sheet

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"retime/internal/view/locale"
	"retime/timing"
)

// CSV writes one table, with a row for each phase. Where the language has decimal
// commas, semicolons part the cells, as its spreadsheets expect.
func CSV(timings []Timing, p *locale.Printer) ([]byte, error) {
	var out bytes.Buffer
	w := csv.NewWriter(&out)
	if strings.Contains(p.Number(0.5, 1), ",") {
		w.Comma = ';'
	}
	controller, phases, offsets := controllerFields(p), phaseFields(p), offsetFields(p)
	// Scripts read the columns by their places, so a new one goes last.
	added := []any{p.Label("Streets"), p.Label("Period starts"), p.Label("Time-of-day schedule"),
		p.Label("Maximum green in free periods"), p.Label("Remark")}
	rows := [][]string{texts(p, labels(controller), labels(phases), labels(offsets), added)}
	for _, t := range acquainted(timings) {
		before, after := valuesOf(controller, t), valuesOf(offsets, t)
		starts, schedule := t.starts(p), t.wholeSchedule(p)
		remarks := t.remarks(p)
		for _, f := range t.phases() {
			last := []any{t.streetsOf(p, f), starts, schedule, t.freeMaxGreens(p, f), remarks}
			rows = append(rows, texts(p, before, valuesOf(phases, f), after, last))
		}
	}
	if err := w.WriteAll(rows); err != nil {
		return nil, err
	}
	// Without the mark, Excel reads accents in the machine's code page. The added columns do not count: an
	// accent in a street's name must not put the mark before the heading that a script looks for.
	accented := func(row []string) bool {
		return strings.ContainsFunc(strings.Join(row[:len(row)-len(added)], ""), func(letter rune) bool { return letter > unicode.MaxASCII })
	}
	if slices.ContainsFunc(rows, accented) {
		return append([]byte("\ufeff"), out.Bytes()...), nil
	}
	return out.Bytes(), nil
}

func texts(p *locale.Printer, parts ...[]any) []string {
	values := slices.Concat(parts...)
	row := make([]string, len(values))
	for i, value := range values {
		switch v := value.(type) {
		case timing.Tenths:
			row[i] = p.Number(float64(v.Seconds()), -1)
		case int:
			row[i] = strconv.Itoa(v)
		case string:
			row[i] = locale.Inert(v)
		}
	}
	return row
}
