package utdf

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"retime/timing"
)

const (
	maxNodeID = 1e9
	// maxValue is far above any flow, length or time, and keeps sums within an int32.
	maxValue = 1e6
)

// values holds the numbers of one row, by column key. An empty cell means "not
// applicable", which differs from zero.
type values struct {
	number         [keyCount]float64
	filled, manual [keyCount]bool // manual: marked with a star, as an override
}

func (v *values) or(key int, otherwise float64) float64 {
	if v.filled[key] {
		return v.number[key]
	}
	return otherwise
}

func (v *values) whole(key int) int { return int(v.number[key]) }

// table holds the numbers of one node. It is large, so one is used for every node in turn.
type table [recordCount]values

// load reads the records from first to last.
func (t *table) load(f *file, n *node, first, last record) {
	for r := first; r <= last; r++ {
		f.read(n, r, &t[r])
	}
}

func (r record) signed() bool {
	switch r {
	case linkGrade, laneGrade, lostTime, lostTimeAdjust, maxGreen, offset, parking:
		return true
	}
	return r >= phaseStart && r < node0 // clock times, and phase -1 for a free turn
}

func (r record) namesNode() bool { return r == linkUp || r == upNode || r == destNode || r >= node0 }

func (r record) whole() bool {
	switch r {
	case metricUnits, nodeType, laneCount, shared, rightChanneled, signControl,
		controlType, referencedTo, referencePhase, barrierRingPosition, recall:
		return true
	}
	return r >= phase1 || r.namesNode()
}

// read fills v with a record's numbers. It leaves v empty if the node lacks the record.
func (f *file) read(n *node, r record, v *values) {
	*v = values{}
	row := n.rows[r]
	if row == nil {
		return
	}
	keys := row.header.keys
	text := strings.TrimRight(row.text, string(f.delimiter))
	for i, more := 0, true; more; i++ {
		for len(text) > 0 && text[0] == f.delimiter {
			text, i = text[1:], i+1
		}
		var cell string
		cell, text, more = cutCell(text, f.delimiter)
		if cell = content(cell); cell == "" {
			continue
		}
		if i >= len(keys) && r != nodeType {
			f.failf(row, "the row has more cells than its header; is a comma or a column out of place?")
		}
		if i >= len(keys) {
			return
		}
		if key := keys[i]; key >= 0 {
			v.number[key], v.filled[key], v.manual[key] = f.number(row, r, i, cell), true, cell[0] == '*'
		}
	}
}

func (f *file) number(row *row, r record, column int, cell string) float64 {
	value, ok := parseNumber(cell, f.decimalComma)
	var fault timing.Phrase
	switch {
	case !ok:
		fault = timing.Say("%s is not a number", excerpt(cell))
	case value < 0 && !r.signed():
		fault = timing.Say("%s cannot be negative", excerpt(cell))
	case math.Abs(value) > maxNodeID || math.Abs(value) > maxValue && !r.namesNode():
		fault = timing.Say("%s is too large", excerpt(cell))
	case value != math.Trunc(value) && r.whole():
		fault = timing.Say("%s is not a whole number", excerpt(cell))
	default:
		return value
	}
	label, _, _ := cutCell(row.text, f.delimiter)
	label = content(label)
	if r == nodeType {
		f.failf(row, "node %s of %s: %s", label, row.header.names[column], fault)
	} else {
		f.failf(row, "%s of %s: %s", label, row.header.names[column], fault)
	}
	return 0
}

func (f *file) failf(row *row, format string, args ...any) {
	if f.err == nil {
		f.err = f.errorAt(row.number, format, args...)
	}
}

// names returns a row of street names by column key. Synchro does not quote a comma in a
// name, so a row with too many cells cannot be told apart, and gives no names.
func (f *file) names(row *row) (names [keyCount]string) {
	if row == nil {
		return names
	}
	cells, keys := splitCells(make([]string, 0, 64), row.text, f.delimiter), row.header.keys
	if len(cells) > len(keys) && slices.ContainsFunc(cells[len(keys):], func(c string) bool { return content(c) != "" }) {
		return names
	}
	for i, cell := range cells[:min(len(cells), len(keys))] {
		if keys[i] >= 0 && cell != "" {
			names[keys[i]] = strings.Join(strings.Fields(content(cell)), " ")
		}
	}
	return names
}

// parseNumber reads a number as Synchro or a spreadsheet writes it.
func parseNumber(cell string, decimalComma bool) (float64, bool) {
	cell = strings.TrimPrefix(cell, "*")
	if value, ok := parseDigits(cell); ok {
		return value, true
	}
	switch {
	case strings.EqualFold(cell, "true"):
		return 1, true
	case strings.EqualFold(cell, "false"):
		return 0, true
	}
	cell = strings.ReplaceAll(strings.TrimSpace(cell), "\u2212", "-")
	if decimalComma {
		cell = strings.Replace(ungroup(cell, ".", ","), ",", ".", 1)
	} else {
		cell = ungroup(cell, ",", ".")
	}
	if strings.ContainsAny(cell, "xXnN_") { // hexadecimal, NaN, Inf
		return 0, false
	}
	value, err := strconv.ParseFloat(cell, 64)
	return value, err == nil
}

// parseDigits is the short way for the small whole numbers that fill most cells.
func parseDigits(cell string) (float64, bool) {
	if cell == "" || len(cell) > 9 {
		return 0, false
	}
	value := 0
	for i := range len(cell) {
		digit := cell[i] - '0'
		if digit > 9 {
			return 0, false
		}
		value = 10*value + int(digit)
	}
	return float64(value), true
}

// ungroup removes thousands separators, if they stand where such separators do.
func ungroup(cell, separator, point string) string {
	if !strings.Contains(cell, separator) {
		return cell
	}
	whole, _, _ := strings.Cut(cell, point)
	groups := strings.Split(strings.TrimPrefix(whole, "-"), separator)
	if groups[0] == "" || len(groups[0]) > 3 || groups[0][0] == '0' ||
		slices.ContainsFunc(groups[1:], func(g string) bool { return len(g) != 3 }) {
		return cell
	}
	return strings.ReplaceAll(whole, separator, "") + cell[len(whole):]
}
