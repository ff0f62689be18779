package counts

import (
	"slices"
	"strconv"
	"strings"

	"retime/internal/format/table"
	"retime/timing"
)

// synchroPages reads Synchro's UTDF volume file, where "*" is a movement that is not there.
//
//	15 Minute Counts
//	DATE,TIME,INTID,NBL,NBT,NBR
//	03/10/2026,="0700",1,*,24,7
func (r *reader) synchroPages(sheets []*table.Sheet) (pages []*page) {
	for _, sheet := range sheets {
		at := slices.IndexFunc(titleRows(sheet), func(row table.Row) bool {
			return table.Key(strings.Join(row.Cells[:min(len(row.Cells), synchroLabels)], " ")) == "date time intid"
		})
		if at < 0 {
			return nil
		}
		own := r.synchroSheet(sheet, at)
		if own == nil {
			return nil
		}
		pages = append(pages, own...)
	}
	return pages
}

// The columns before Synchro's movements.
const (
	synchroDate = iota
	synchroTime
	synchroID
	synchroLabels
)

// synchroSheet returns nil for a file with columns or rows that Synchro does not write.
func (r *reader) synchroSheet(sheet *table.Sheet, header int) (pages []*page) {
	step := 0
	for _, row := range sheet.Rows[:header] {
		if minutes, found := strings.CutSuffix(table.Key(row.Cell(0)), " minute counts"); found {
			step, _ = strconv.Atoi(minutes) // without one, the times tell
		} else if !r.groupOf(row.Cell(0)).unknown && len(filledCells(row)) == 1 && row.Cell(0) != "" {
			return nil // a title that names a class
		}
	}
	if g := r.groupOf(sheet.Name); !g.all && !g.unknown || sheet.Name != "" && step == 0 {
		return nil
	}
	byID, times := map[string]*page{}, timeCells{}
	for _, row := range sheet.Rows[header+1:] {
		id := row.Cell(synchroID)
		if m := times.read(row.Cell(synchroTime), row.Cell(synchroDate)); !m.timed || m.date.text == "" || id == "" {
			return nil
		}
		if byID[id] == nil {
			p := newPage(sheet, synchroTime)
			p.dateColumn, p.junction, p.ownID, p.step = synchroDate, id, true, step
			if !r.addSynchroColumns(p, sheet.Rows[header]) {
				return nil
			}
			byID[id], pages = p, append(pages, p)
		}
		byID[id].body = append(byID[id].body, row)
	}
	return pages
}

func (r *reader) addSynchroColumns(p *page, header table.Row) bool {
	legs := map[string]*leg{}
	for c := synchroLabels; c < len(header.Cells); c++ {
		id, known := timing.ParseMovement(strings.ToUpper(r.renamed(header.Cells[c])))
		if !known {
			return false
		}
		name := id.Bound.Bound()
		if legs[name] == nil {
			legs[name] = r.addLeg(p, name, "", id.Bound)
		}
		p.columns = append(p.columns, pageColumn{c, header.Cells[c], turnHeadings[joined(id.Turn.String())], legs[name]})
	}
	return len(p.columns) > 0
}
