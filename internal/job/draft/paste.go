package draft

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"retime/internal/format/table"
	"retime/internal/format/yamlfile"
	"retime/internal/rule/term"
	"retime/internal/study"
	"retime/timing"
)

// Paste is cells copied from a spreadsheet, and the grid of movements that they are pasted on.
type Paste struct {
	Text string
	// Grid starts at the cell that was pasted into. A cell is empty where the junction has no such movement.
	Grid [][]string
	// Known are all the junction's movements.
	Known []string
	// DecimalComma says that the page writes 1.200,5 and not 1,200.5.
	DecimalComma bool
}

// grouped is by whether decimals follow a comma. It stops short of 20 000: a length of 80.500 is more likely 80.5.
var grouped = map[bool]*regexp.Regexp{
	true:  regexp.MustCompile(`^([1-9]|1\d)[.\pZ](\d{3}(?:,\d+)?)$`),
	false: regexp.MustCompile(`^([1-9]|1\d)[,\pZ](\d{3}(?:\.\d+)?)$`),
}

// Ungroup takes the page's own mark of thousands out of a flow or a street's length. The other mark stays in doubt.
func Ungroup(typed string, decimalComma bool) string {
	return grouped[decimalComma].ReplaceAllString(typed, "$1$2")
}

// PasteVolumes sets a period's volumes, all or none, and counts them. Cells headed by a direction and a turn go to
// that movement. Bare numbers fill the grid, as in a spreadsheet; they are refused if they do not fit it, since
// the order of a row of them cannot be guessed. A blank cell takes out what was typed there before.
func PasteVolumes(x *study.Intersection, period string, p Paste) (int, error) {
	var rows [][]string
	for line := range strings.Lines(strings.TrimRight(p.Text, "\r\n")) {
		cells := strings.Split(line, "\t")
		for i := range cells {
			cells[i] = Ungroup(strings.TrimSpace(cells[i]), p.DecimalComma)
		}
		rows = append(rows, cells)
	}
	placed, err := byPosition(rows, p.Grid), error(nil)
	if slices.ContainsFunc(slices.Concat(rows...), isText) {
		placed, err = byHeading(rows)
	}
	if err != nil {
		return 0, err
	}
	count := 0
	for _, cell := range placed {
		known := slices.Contains(p.Known, cell.movement)
		switch {
		case !known && (cell.text == "0" || table.IsBlank(cell.text)):
			continue
		case cell.movement == "":
			return 0, timing.Problem("%s falls outside the junction's movements; paste rows of approaches and columns of turns, or head the cells with names such as EBT", cell.text)
		case !known:
			return 0, timing.Problem("no lane carries %s, which has a volume of %s", term.Traffic(cell.movement), cell.text)
		case table.IsBlank(cell.text):
			cell.text = ""
		default:
			count++
		}
		if err := yamlfile.Set(x, yamlfile.Path{"volumes", period, cell.movement}, cell.text); err != nil {
			return 0, err
		}
	}
	return count, nil
}

type pasted struct{ movement, text string }

func isText(cell string) bool { return !table.IsBlank(cell) && !table.IsNumber(cell) }

func byPosition(rows, grid [][]string) (placed []pasted) {
	for r, row := range rows {
		for c, text := range row {
			cell := pasted{text: text}
			if r < len(grid) && c < len(grid[r]) {
				cell.movement = grid[r][c]
			}
			placed = append(placed, cell)
		}
	}
	return placed
}

// byHeading gives each number to the movement that is named above it or to its left. Only totals are passed over.
func byHeading(rows [][]string) ([]pasted, error) {
	var blanks, placed []pasted
	for r, row := range rows {
		for c, text := range row {
			h := headingOf(rows, r, c)
			cell := pasted{h.movement(), text}
			switch {
			case h.total:
			case table.IsBlank(text):
				blanks = append(blanks, cell)
			case isText(text) && cell.movement != "" && readHeading(text) == heading{}:
				return nil, notAVolume(text)
			case isText(text):
			case cell.movement == "":
				return nil, h.doubt(text)
			case slices.ContainsFunc(placed, func(other pasted) bool { return other.movement == cell.movement }):
				return nil, timing.Problem("paste one volume for each movement that is named; a count of many intervals is loaded as a file")
			default:
				placed = append(placed, cell)
			}
		}
	}
	if placed == nil {
		cells := slices.Concat(rows...)
		return nil, notAVolume(cells[slices.IndexFunc(cells, isText)])
	}
	return append(blanks, placed...), nil
}

func notAVolume(text string) error { return timing.Problem("%s is not a volume", yamlfile.Quote(text)) }

// headingOf gathers what the texts to the left of a cell and above it say. A direction may be merged over its turns.
func headingOf(rows [][]string, r, c int) (h heading) {
	for _, cell := range rows[r][:c] {
		h = h.and(readHeading(cell))
	}
	for _, row := range rows[:r] {
		if slices.ContainsFunc(row, table.IsNumber) {
			break
		}
		first := min(c, len(row)-1)
		for first > 0 && row[first] == "" {
			first--
		}
		above := readHeading(row[first])
		if first == c || above.turn == "" {
			h = h.and(above)
		}
	}
	return h
}

func (h heading) and(other heading) heading {
	differ := func(a, b string) bool { return a != "" && b != "" && a != b }
	return heading{bound: cmp.Or(h.bound, other.bound), turn: cmp.Or(h.turn, other.turn), point: cmp.Or(h.point, other.point),
		total: h.total || other.total, clash: h.clash || differ(h.bound, other.bound) || differ(h.turn, other.turn)}
}
