package counts

import (
	"slices"

	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/timing"
)

// gridSmartPages reads GridSmart's turning movement report. A table of the day's totals
// comes first, a blank is a zero, and "Unassigned" is what zones outside any approach saw.
//
//	Intersection  Alder Rd & Quince Dr
//	Date          7/25/2023
//	        Northbound   Eastbound   Unassigned
//	        R  T  L      R  T  L     R  T  L
//	07:00   2     3      3  91 7     7  623 21
func (r *reader) gridSmartPages(sheets []*table.Sheet) (pages []*page) {
	for _, sheet := range sheets {
		var titles []table.Row
		for _, s := range sections(sheet, isGridSmartHeader) {
			titles = append(titles, s.above...)
			if len(s.above) == 0 || firstFilled(s.header) == 0 {
				return nil
			}
			directions := s.above[len(s.above)-1]
			_, named := afterTitle(titles, "intersection")
			_, titled := afterTitle(titles, "turning movement counts")
			_, unassigned := afterTitle([]table.Row{directions}, "unassigned")
			if !unassigned && (!named || !titled) || firstFilled(directions) != firstFilled(s.header) {
				return nil
			}
			p := newPage(sheet, firstFilled(s.header)-1)
			p.body, p.blankIsZero = s.body, true
			p.junction, p.date = titleValue(titles, "intersection"), titleValue(titles, "date")
			r.addColumns(p, s.header, directions, table.Row{})
			pages = append(pages, p)
		}
	}
	for _, p := range pages {
		r.leaveUnassigned(p)
	}
	return pages
}

func isGridSmartHeader(row table.Row) bool {
	if cell := row.Cell(firstFilled(row)); len(cell) != 1 || table.IsNumber(cell) {
		return false
	}
	cells := slices.DeleteFunc(filledCells(row), func(cell string) bool { return sumWords[table.Key(cell)] })
	return len(cells) > 1 && turnsIn(row) == len(cells)
}

func (r *reader) leaveUnassigned(p *page) {
	for _, l := range p.legs {
		if table.Key(l.label) == "unassigned" && l.bound == 0 && !l.ignored {
			l.ignored = true
			r.warn(rule.UnknownColumn, "", timing.Say("%s: \"Unassigned\" is no approach, and is not counted; if it is one, give its direction of travel, "+
				"as in --read-as Unassigned=northbound, or else say Unassigned=ignore", p.sheet.File))
		}
	}
}
