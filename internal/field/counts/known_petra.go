package counts

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"retime/internal/format/table"
)

var groupsPrinted = regexp.MustCompile(`(?i)^groups? printed\W*`)

// petraPages reads JAMAR's PetraPro workbooks, and Miovision's wide exports, which copy them:
//
//	Start Date:  10/25/2012
//	Site Code:   0001
//	             Alder St⏎From North          Quince Ave⏎From East
//	Start Time   Left  Thru  Right  Peds      Left  Thru  Right  Peds
//
// Each class has a sheet, or in Miovision's CSV a block after "***NewClass". Miovision also
// gives the streets and the directions a row each.
func (r *reader) petraPages(sheets []*table.Sheet) (pages []*page) {
	signed := false
	var cover []table.Row // Miovision may keep the titles on a sheet of their own
	for _, sheet := range sheets {
		found := sections(sheet, isPetraHeader)
		if len(found) == 0 {
			cover = append(cover, titleRows(sheet)...)
		}
		last := &page{group: r.groupOf(sheet.Name)}
		for _, s := range found {
			p := r.petraPage(sheet, s, last)
			if p == nil {
				if last.sheet != nil {
					return nil
				}
				break
			}
			_, titled := afterTitle(s.above, "file name", "site code", "study name", "leg")
			pages, last, signed = append(pages, p), p, signed || titled
		}
	}
	for _, p := range pages {
		p.junction = cmp.Or(p.junction, titleValue(cover, petraNames...))
		p.date = cmp.Or(p.date, titleValue(cover, "start date", "date"))
	}
	if _, titled := afterTitle(cover, "study name"); !signed && !titled {
		return nil
	}
	return pages
}

var petraNames = []string{"study name", "intersection", "intersection name"}

func isPetraHeader(row table.Row) bool {
	cell := row.Cell(firstFilled(row))
	return cell != "" && cell[0] > '9' && table.Key(cell) == "start time" && len(filledCells(row)) > 2 && turnsIn(row) > 0
}

// petraPage reads a section. What its titles leave unsaid carries over from the one before.
func (r *reader) petraPage(sheet *table.Sheet, s section, before *page) *page {
	p := newPage(sheet, firstFilled(s.header))
	p.body, p.group = s.body, before.group
	p.junction = cmp.Or(titleValue(s.above, petraNames...), before.junction)
	p.date = cmp.Or(titleValue(s.above, "start date", "date"), before.date)
	p.startsAt = titleValue(s.above, "start time")
	for i, row := range s.above {
		cells := filledCells(row)
		if len(cells) != 1 {
			continue
		}
		g := r.groupOf(groupsPrinted.ReplaceAllString(cells[0], ""))
		announced := groupsPrinted.MatchString(cells[0]) || i > 0 && joined(s.above[i-1].Cell(0)) == "newclass"
		if announced || !g.unknown && !g.all && (before.sheet != nil || p.group.all) && !strings.Contains(cells[0], ":") {
			p.group = g
		}
	}
	directions, streets := directionRow(s.above, p.timeColumn)
	r.addColumns(p, s.header, directions, streets)
	if len(p.columns) == 0 || p.columns[0].leg == nil {
		return nil
	}
	return p
}

// directionRow picks, of the rows just over a header, the one that states the directions,
// and the one with the streets. A street may end in "Southbound", but is seldom only that.
func directionRow(above []table.Row, timeColumn int) (directions, streets table.Row) {
	const near = 3
	rows := slices.DeleteFunc(slices.Clone(above[max(0, len(above)-near):]), func(row table.Row) bool {
		return !slices.Contains([]string{"", "leg", "direction", "street", "street name", "approach"}, table.Key(row.Cell(timeColumn)))
	})
	best, bestScore := absent, 0
	for i, row := range rows {
		score := 0
		for _, cell := range filledCells(row) {
			score += directionScore(cell)
		}
		if score > 0 && score >= bestScore {
			best, bestScore = i, score
		}
	}
	if best == absent {
		return directions, streets
	}
	for i, row := range rows {
		if i != best && len(filledCells(row)) > 1 {
			streets = row
		}
	}
	return rows[best], streets
}

// directionScore is how surely a cell belongs to the row of directions.
func directionScore(cell string) int {
	const ending, short, spelled, labelled = 1, 4, 6, 100
	street, bound := splitDirection(cell)
	switch {
	case table.Key(cell) == "direction":
		return labelled
	case bound != 0 && street == "" && len(joined(cell)) > len("neb"):
		return spelled
	case bound != 0 && street == "", compassNames[joined(cell)] != 0:
		return short
	case bound != 0, compassNames[joined(cell[strings.LastIndex(cell, " ")+1:])] != 0:
		return ending
	}
	return 0
}

// addColumns reads a header. Each approach runs from its cell to the next, or to a gap.
func (r *reader) addColumns(p *page, header, directions, streets table.Row) {
	var open *leg
	bare := ""
	if table.Key(directions.Cell(p.timeColumn)) == "leg" {
		bare = "from"
	}
	for c := p.timeColumn + 1; c < len(header.Cells); c++ {
		heading := header.Cell(c)
		if cell := directions.Cell(c); cell != "" {
			street, bound := splitDirection(cell)
			label := cell
			if compassNames[joined(cell)] != 0 {
				street = ""
			}
			if street == "" && compassNames[joined(streets.Cell(c))] == 0 {
				street, label = streets.Cell(c), streets.Cell(c)+" "+cell
			}
			open = r.addLeg(p, label, street, cmp.Or(bound, r.bareBound(cell, bare)))
		}
		if heading == "" {
			open = nil
			continue
		}
		p.columns = append(p.columns, pageColumn{c, heading, r.kindOf(heading), open})
	}
}
