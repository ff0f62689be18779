package counts

import (
	"cmp"
	"slices"
	"strconv"

	"retime/internal/format/table"
)

// miovisionColumns are the places of a long table's columns. Those that it lacks are absent.
type miovisionColumns struct {
	junction, time, street, direction, turn, class, count int
	// bare is what a direction such as "North" means.
	bare string
}

func findMiovisionColumns(row table.Row) (miovisionColumns, bool) {
	at := func(name string) int {
		return slices.IndexFunc(row.Cells, func(cell string) bool { return table.Key(cell) == name })
	}
	c := miovisionColumns{at("intersection name"), at("dt bin"), absent, at("direction"), at("movement type"), at("vehicle classification"), at("number of vehicles"), ""}
	others := []int{c.junction, at("intersection id")}
	if c.time == absent {
		c = miovisionColumns{absent, at("time"), at("entry"), at("entry direction"), at("movement"), at("class"), at("volume"), "from"}
		others = []int{c.street, at("exit"), at("exit direction")}
	}
	needed := []int{c.time, c.direction, c.turn, c.class, c.count}
	others = slices.DeleteFunc(others, func(place int) bool { return place == absent })
	return c, !slices.Contains(needed, absent) && len(filledCells(row)) == len(needed)+len(others)
}

// miovisionLongPages reads Miovision's tables with a row for each interval, movement and
// class. They leave out the rows of zeros.
func (r *reader) miovisionLongPages(sheets []*table.Sheet) (pages []*page) {
	for _, sheet := range sheets {
		for i, row := range titleRows(sheet) {
			c, found := findMiovisionColumns(row)
			if !found {
				continue
			}
			own := r.spread(sheet, c, sheet.Rows[i+1:])
			if own == nil {
				return nil
			}
			for _, p := range own {
				p.junction = cmp.Or(p.junction, titleValue(sheet.Rows[:i], petraNames...))
				p.date = titleValue(sheet.Rows[:i], "start date", "date")
			}
			pages = append(pages, own...)
			break
		}
	}
	return pages
}

// spread makes a page for each junction and class. It returns nil for rows that no export
// has, such as subtotals or merged cells, which are the general reader's.
func (r *reader) spread(sheet *table.Sheet, c miovisionColumns, rows []table.Row) (pages []*page) {
	const mostPages, mostColumns = 5000, 100
	type key [4]string
	bins, times := map[key]int{}, map[string][]table.Row{}
	for _, row := range rows {
		junction, when := row.Cell(c.junction), row.Cell(c.time)
		if _, seen := bins[key{junction, when}]; !seen {
			if _, timed := readTime(when); !timed && !isBareDate(when) {
				return nil
			}
			bins[key{junction, when}] = len(times[junction])
			times[junction] = append(times[junction], table.Row{Line: row.Line, Cells: []string{when}})
		}
	}
	byClass, legs, columns := map[key]*page{}, map[key]*leg{}, map[key]int{}
	for _, row := range rows {
		junction, class, direction, turn := row.Cell(c.junction), row.Cell(c.class), row.Cell(c.direction), row.Cell(c.turn)
		count, err := sheet.Count(row.Cell(c.count), maxCount)
		if err != nil || class == "" || direction == "" || turn == "" || len(pages) > mostPages {
			return nil
		}
		p := byClass[key{junction, class}]
		if p == nil {
			p = newPage(sheet, 0)
			p.junction, p.ownID, p.blankIsZero = junction, junction != "", true
			p.group, p.body = r.groupOf(class), slices.Clone(times[junction])
			byClass[key{junction, class}], pages = p, append(pages, p)
		}
		if legs[key{junction, class, direction}] == nil {
			legs[key{junction, class, direction}] = r.addLeg(p, direction, row.Cell(c.street), cmp.Or(statedBound(direction), r.bareBound(direction, c.bare)))
		}
		column := key{junction, class, direction, turn}
		if columns[column] == 0 {
			columns[column] = len(p.columns) + 1
			p.columns = append(p.columns, pageColumn{columns[column], turn, r.kindOf(turn), legs[key{junction, class, direction}]})
		}
		bin := &p.body[bins[key{junction, row.Cell(c.time)}]]
		l := legs[key{junction, class, direction}]
		if bin.Cell(columns[column]) != "" || len(p.columns) > mostColumns || l.bound == 0 && !l.ignored {
			return nil
		}
		bin.Cells = append(slices.Clip(bin.Cells), make([]string, len(p.columns)+1-len(bin.Cells))...)
		bin.Cells[columns[column]] = strconv.Itoa(count)
	}
	return pages
}
