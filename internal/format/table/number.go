package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"retime/timing"
)

// likelyPoint stands for the decimal mark of a comma-separated file with no other clue.
const likelyPoint = 1

var (
	plainNumber = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
	grouped     = map[byte]*regexp.Regexp{
		'.': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?$`),
		',': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([. ]\d{3})+(,\d*)?$`),
	}
	ungroup = map[byte]*strings.Replacer{
		'.': strings.NewReplacer(",", "", " ", ""),
		',': strings.NewReplacer(".", "", " ", "", ",", "."),
	}
)

// readNumber reads a cell with a given decimal mark.
func readNumber(cell string, mark byte) (float64, bool) {
	if whole, err := strconv.Atoi(cell); err == nil {
		return float64(whole), true
	}
	cell = strings.Replace(cell, "−", "-", 1)
	if cell == "" || !strings.ContainsRune("0123456789+-.,", rune(cell[0])) {
		return 0, false
	}
	switch {
	case grouped[mark].MatchString(cell):
		cell = ungroup[mark].Replace(cell)
	case mark == ',' && strings.Contains(cell, "."):
		return 0, false
	case mark == ',':
		cell = strings.Replace(cell, ",", ".", 1)
	}
	value, err := strconv.ParseFloat(cell, 64)
	return value, err == nil && plainNumber.MatchString(cell)
}

// IsNumber reports whether a cell is a finite number with either decimal mark.
func IsNumber(cell string) bool {
	if _, ok := readNumber(cell, '.'); ok {
		return true
	}
	_, ok := readNumber(cell, ',')
	return ok
}

// decimalMark returns the mark on which the unambiguous numbers agree, or zero.
func decimalMark(rows []Row) byte {
	var points, commas bool
	for _, row := range rows {
		for _, cell := range row.Cells {
			if !strings.ContainsAny(cell, ".,") {
				continue
			}
			_, point := readNumber(cell, '.')
			_, comma := readNumber(cell, ',')
			points = points || point && !comma
			commas = commas || comma && !point
		}
	}
	switch {
	case points == commas:
		return 0
	case points:
		return '.'
	}
	return ','
}

// Number reads a cell that must lie from low to high. Where the sheet does not show what
// 1.234 means, the range may; otherwise that is an error.
func (s *Sheet) Number(cell string, low, high float64) (float64, error) {
	within := func(v float64) bool { return v >= low && v <= high }
	value, err := s.number(cell, within)
	if err == nil && !within(value) {
		err = timing.Problem("%s is not between %.10g and %.10g", cell, low, high)
	}
	return value, err
}

// Count reads a cell that must be a whole number from 0 to high.
func (s *Sheet) Count(cell string, high int) (int, error) {
	const hair = 1e-9 // by which a formula's result may miss the whole number that it shows
	fits := func(v float64) bool { return v >= 0 && v <= float64(high) && math.Abs(v-math.Round(v)) <= hair }
	value, err := s.number(cell, fits)
	if err == nil && !fits(value) {
		return 0, timing.Problem("%s is not a whole number from 0 to %d", cell, high)
	}
	return int(math.Round(value)), err
}

func (s *Sheet) number(cell string, fits func(float64) bool) (float64, error) {
	if whole, err := strconv.Atoi(cell); err == nil {
		return float64(whole), nil
	}
	point, isPoint := readNumber(cell, '.')
	comma, isComma := readNumber(cell, ',')
	switch {
	case cell == "":
		return 0, timing.Problem("the cell is empty")
	case !isPoint && !isComma:
		return 0, timing.Problem("%q is not a number", cell)
	case !isComma, isPoint && (s.mark == '.' || point == comma):
		return point, nil
	case !isPoint, s.mark == ',', fits(comma) && !fits(point):
		return comma, nil
	case !fits(comma), s.mark == likelyPoint && !strings.Contains(cell, ","):
		return point, nil
	}
	return 0, NeedsOption(timing.Problem("%s may be %g or %g; say which with --decimal point or --decimal comma", cell, point, comma))
}

// IsBlank reports whether a cell is empty, or holds a sign for "does not apply".
func IsBlank(cell string) bool { return strings.Trim(cell, "-–—*") == "" }
