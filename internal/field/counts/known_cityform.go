package counts

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"retime/internal/format/table"
	"retime/timing"
)

var (
	numberedTurn = regexp.MustCompile(`^([1-8]) ?-?(\pL[\pL .-]*)$`)
	boundOn      = regexp.MustCompile(`(?is)^(.*?)\s*\bon\b(.*)$`)
)

// cityFormPages reads Boston's Traffic Movement Summary Table. Its hourly sheets have no
// turns, and only repeat these.
//
//	Location:  Alder & Quince Sts.
//	Cars                   Date  5  14  14
//	Direction  E.B. on            S.B. on
//	Street     Alder St.          Quince St.
//	           1L  1T  1R  Tot.   2L  2T  2R  Tot.
func (r *reader) cityFormPages(sheets []*table.Sheet) (pages []*page) {
	for _, sheet := range sheets {
		var titles []table.Row
		for _, s := range sections(sheet, isCityFormHeader) {
			titles = append(titles, s.above...)
			at := lastIndex(titles, statesBoundOn)
			if at < 0 {
				break
			}
			p := newPage(sheet, 0)
			p.body, p.group = s.body, r.groupOf(sheet.Name)
			p.junction, p.date = titleValue(titles, "location"), cityFormDate(titles)
			if own := r.cityFormGroup(titles); p.group.all && own.name != "" && strings.Trim(table.Key(sheet.Name), "shet 0123456789") == "" {
				p.group = own
			}
			r.addCityFormColumns(p, s.header, titles[at:])
			p.timeColumn, p.timesEnd = cityFormTimes(p)
			pages = append(pages, p)
		}
	}
	return pages
}

func lastIndex(rows []table.Row, match func(table.Row) bool) int {
	for i, row := range slices.Backward(rows) {
		if match(row) {
			return i
		}
	}
	return absent
}

func isCityFormHeader(row table.Row) bool {
	const least = 3
	turns := 0
	for _, cell := range row.Cells {
		if len(cell) == len("1L") && cell[0] >= '1' && cell[0] <= '8' && strings.Contains("LTRltr", cell[1:]) {
			turns++
		}
	}
	return turns >= least
}

func statesBoundOn(row table.Row) bool {
	return slices.ContainsFunc(row.Cells, func(cell string) bool {
		bound, _ := splitBoundOn(cell)
		return bound != 0 && boundOn.MatchString(cell)
	})
}

func splitBoundOn(cell string) (bound timing.Compass, street string) {
	if parts := boundOn.FindStringSubmatch(cell); parts != nil {
		return statedBound(parts[1]), strings.TrimSpace(parts[2])
	}
	return statedBound(cell), ""
}

// cityFormDate reads a date that has a cell each for its month, day and year.
func cityFormDate(titles []table.Row) string {
	const parts = 3
	cells, _ := afterTitle(titles, "date")
	if len(cells) > 0 && stampOf(cells[0], 0).text != "" {
		return cells[0]
	}
	cells = slices.DeleteFunc(cells, func(cell string) bool { return !table.IsNumber(cell) })
	return strings.Join(cells[:min(len(cells), parts)], "/")
}

// cityFormGroup reads the class from the form itself, for a sheet that has no name.
func (r *reader) cityFormGroup(titles []table.Row) userGroup {
	for _, row := range slices.Backward(titles) {
		if g := r.groupOf(row.Cell(0)); g.name != "" && !g.unknown {
			return g
		}
	}
	return userGroup{}
}

// addCityFormColumns groups the turns by their number. An approach's direction and street
// stand anywhere over its columns, in the first of the rows and the next.
func (r *reader) addCityFormColumns(p *page, header table.Row, above []table.Row) {
	numbers := make([]string, len(header.Cells))
	for c, heading := range header.Cells {
		if parts := numberedTurn.FindStringSubmatch(heading); parts != nil {
			numbers[c] = parts[1]
		} else if c > 0 {
			numbers[c] = numbers[c-1]
		}
	}
	legs := map[string]*leg{}
	for c, heading := range header.Cells {
		number := numbers[c]
		if number == "" || heading == "" {
			continue
		}
		if legs[number] == nil {
			over := func(row table.Row) (cells []string) {
				for i := c; i < len(numbers) && numbers[i] == number; i++ {
					cells = append(cells, row.Cell(i))
				}
				return cells
			}
			direction := oneLine(strings.Join(over(above[0]), " "))
			bound, street := splitBoundOn(direction)
			if street == "" && len(above) > 1 && !strings.HasPrefix(joined(strings.Join(over(above[1]), "")), "approach") {
				street = strings.Join(over(above[1]), " ")
				direction += " " + street
			}
			legs[number] = r.addLeg(p, cmp.Or(strings.TrimSpace(direction), "approach "+number), street, bound)
		}
		kind := r.kindOf(heading)
		if kind == unknownKind {
			kind = r.kindOf(strings.TrimPrefix(heading, number))
		}
		p.columns = append(p.columns, pageColumn{c, oneLine(heading), kind, legs[number]})
	}
}

// cityFormTimes finds the column of times, which has no heading. They end their intervals
// if the first hour's total follows 7:15, 7:30, 7:45 and 8:00.
func cityFormTimes(p *page) (column int, end bool) {
	const quarters = 4
	for i, row := range p.body {
		column = firstFilled(row)
		first, timed := readTime(row.Cell(column))
		if !timed || column >= p.columns[0].index {
			continue
		}
		if i+quarters < len(p.body) {
			_, goesOn := readTime(p.body[i+quarters].Cell(column))
			end = !goesOn && first.Start%hour == hour/quarters
		}
		return column, end
	}
	return 0, false
}
