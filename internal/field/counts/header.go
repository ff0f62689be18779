package counts

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"retime/internal/format/table"
)

// layout is what the header of one table of counts says about its columns.
type layout struct {
	start, end, minute, date, junction int // -1 if absent
	labels                             []label
	values                             []column
	// unknown holds the other columns by their heading, which may be empty.
	unknown map[int]string
	width   int
	// datedTimes says that the cells of the start column hold a date too.
	datedTimes bool
	utdf       bool
}

// label is a column that says, in a long layout, what each row counts.
type label struct {
	index int
	role  role
}

// column holds counts.
type column struct {
	meaning
	index int
	// heading is the column's own name, and group the heading above it that gave no
	// direction, such as a street's name.
	heading, group string
}

// maxHeaderRows allows for street, direction, turn, class and unit.
const maxHeaderRows = 6

// epochDay is the date that databases put before a time that has none.
var epochDay = regexp.MustCompile(`^(?:1899-12-3[01]|12/3[01]/1899|3[01]/12/1899|1900-01-0[01]|0?1/0?[01]/1900)[ T]`)

// readTime reads a cell that holds a time, perhaps after a date.
func readTime(cell string) (clock table.Clock, ok bool) {
	if clock, ok = table.ParseClock(cell); ok {
		return clock, true
	}
	if day := epochDay.FindString(cell); day != "" {
		return table.ParseClock(cell[len(day):])
	}
	if _, after, isDate := table.ParseDate(cell); isDate {
		return table.ParseClock(after)
	}
	return clock, false
}

// spelledTime reports whether a cell can be nothing but a time.
func spelledTime(cell string) bool {
	if !strings.ContainsAny(cell, ":hH") || !strings.ContainsAny(cell, "0123456789") {
		return false
	}
	_, ok := readTime(cell)
	return ok
}

func hasData(row table.Row) bool {
	return slices.ContainsFunc(row.Cells, func(cell string) bool { return table.IsNumber(cell) || spelledTime(cell) })
}

// opensHeader reports whether a row may be part of a header: it names the time, or two
// things that are counted. Numbered movements may stand beside the time's name.
func (v vocabulary) opensHeader(row table.Row) bool {
	if slices.ContainsFunc(row.Cells, spelledTime) {
		return false
	}
	numbers := slices.ContainsFunc(row.Cells, table.IsNumber)
	if numbers && !numbersInSequence(row) {
		return false
	}
	telling := 0
	for _, cell := range row.Cells {
		list := words(v.rename(cell))
		if len(row.Cells) > 1 && (timeWords.All(list) || !numbers && len(list) <= 3 && timeWords.Any(list) && !v.read(cell, true).tells() && roleOf(cell) != dateRole && len(row.Cells) > 2) {
			return true
		}
		if m := v.read(cell, false); m.tells() && !m.unknown {
			telling++
		}
	}
	return telling > 1 && !numbers
}

func numbersInSequence(row table.Row) bool {
	n := 0
	for _, cell := range row.Cells {
		if table.IsNumber(cell) {
			if n++; cell != fmt.Sprint(n) {
				return false
			}
		}
	}
	return n > 1
}

// readHeader lays out the table whose first data is in a row, from the rows above it.
// It returns nil if the table has no times.
func (v vocabulary) readHeader(above []table.Row, first table.Row) *layout {
	l := &layout{start: -1, end: -1, minute: -1, date: -1, junction: -1, unknown: map[int]string{}}
	width := len(first.Cells)
	for _, row := range above {
		width = max(width, len(row.Cells))
	}
	l.width = width
	// Columns are named in the header's last rows, from the one that names the time.
	keys, top := map[int]bool{}, len(above)-1
	for r, row := range slices.Backward(above) {
		if slices.ContainsFunc(row.Cells, func(cell string) bool { return timeWords.Any(words(v.rename(cell))) && !v.read(cell, false).tells() }) {
			top = r
			break
		}
	}
	for c := range width {
		for _, row := range slices.Backward(above[top:]) {
			if keys[c] = l.takeKey(v, c, v.rename(row.Cell(c)), first.Cell(c)); keys[c] {
				break
			}
		}
	}
	if l.start < 0 && l.end < 0 {
		if l.start = slices.IndexFunc(first.Cells, spelledTime); l.start < 0 {
			return nil
		}
		keys[l.start] = true
	}
	_, _, l.datedTimes = table.FindDate(first.Cell(l.start))
	l.takeValues(v, v.spread(above, top, keys, width), keys, width)
	return l
}

// takeKey takes a column for one that says when, where or what a row counts.
func (l *layout) takeKey(v vocabulary, c int, name, sample string) bool {
	role, list := roleOf(name), words(name)
	_, isTime := readTime(sample)
	_, _, isDate := table.FindDate(sample)
	switch {
	case isTime && role == dateRole && spelledTime(sample):
		l.date = c // its time serves if no column has a better one
		if l.start < 0 {
			l.start = c
		}
	case isTime && timeWords.Any(list) && role != minuteRole && (spelledTime(sample) || timeWords.All(list) || !v.read(name, true).count):
		l.takeTime(c, list, sample)
	case isDate && role != dateRole && l.start < 0 && timeWords.Any(list): // a date and time, at midnight
		l.start, l.date = c, c
	case role == minuteRole:
		l.minute = c
	case role == dateRole:
		if isDate || sample == "" || table.Key(name) != "dia" {
			l.date = c
		}
	case role == junctionRole:
		if l.utdf = l.utdf || table.Key(name) == "intid"; l.junction < 0 {
			l.junction = c
		}
	case role >= sideRole && role <= classRole && (!table.IsNumber(sample) || role != headingRole):
		l.labels = append(l.labels, label{c, role})
	case sample != "" && timeWords.All(list) && !table.IsNumber(sample), role == remarkRole:
	default:
		return false
	}
	return true
}

func (l *layout) takeTime(c int, name []string, sample string) {
	switch {
	case endWords.Any(name) && !slices.ContainsFunc(name, func(w string) bool { return timeWords[w] && w != "time" && !endWords[w] }),
		endWords[name[len(name)-1]], endWords[name[0]]:
		if clock, _ := readTime(sample); clock.Length == 0 {
			l.end = c
			return
		}
		fallthrough
	case l.start < 0, l.start == l.date:
		l.start = c
	case spelledTime(sample): // rather than a running number headed "Interval"
		l.start = c
	}
}

// spread returns the rows of the header with each merged heading repeated over its
// columns. Titles above it are left out.
func (v vocabulary) spread(above []table.Row, top int, keys map[int]bool, width int) [][]string {
	var levels [][]string
	for r, row := range above {
		cells := make([]string, width)
		tells, filled := false, 0
		for c := range cells {
			if cell := row.Cell(c); !keys[c] && cell != "" {
				cells[c] = cell
				m := v.read(cell, false)
				tells = tells || (m.tells() || m.total) && (!m.unknown || m.named)
				filled++
			}
		}
		isTitle := r < top && (hasData(row) || !tells && (filled < 2 || r < top-1) || strings.HasSuffix(row.Cells[0], ":") && filled < 2)
		if !isTitle && filled > 0 && !table.IsUnits(table.Row{Cells: cells}) || r == top {
			levels = append(levels, cells)
		}
	}
	leaves := levels[len(levels)-1]
	starts := make([]bool, width)
	for _, cells := range levels[:len(levels)-1] {
		v.uncentre(cells, leaves)
		heading := ""
		for c, cell := range cells {
			if cell != "" || starts[c] || keys[c] {
				heading, starts[c] = cell, true
			}
			if leaves[c] != "" {
				cells[c] = heading
			}
		}
	}
	return levels
}

// uncentre moves headings that were typed over the middle of their turns to the first.
func (v vocabulary) uncentre(cells, leaves []string) {
	var groups []int
	var seen []string
	for c, leaf := range leaves {
		if m := v.read(leaf, true); m.turn != "" && !m.hasApproach() {
			if len(groups) == 0 || slices.Contains(seen, leaf) {
				groups, seen = append(groups, c), nil
			}
			seen = append(seen, leaf)
		}
	}
	filled := func(cell string) bool { return cell != "" }
	if len(groups) == 0 || slices.IndexFunc(cells, filled) <= groups[0] {
		return
	}
	for _, from := range groups {
		if at := slices.IndexFunc(cells[from:], filled); at > 0 && !slices.ContainsFunc(groups, func(g int) bool { return g > from && g <= from+at }) {
			cells[from], cells[from+at] = cells[from+at], ""
		}
	}
}

func (l *layout) takeValues(v vocabulary, levels [][]string, keys map[int]bool, width int) {
	for c := range width {
		if keys[c] {
			continue
		}
		col, understood := v.readColumn(levels, c)
		switch {
		case col.derived:
		case understood:
			l.values = append(l.values, col)
		default:
			l.unknown[c] = strings.TrimSpace(col.group + " " + col.heading)
		}
	}
	l.dropSums()
}

func (v vocabulary) readColumn(levels [][]string, c int) (col column, understood bool) {
	col.index = c
	var stack []string
	for _, cells := range levels {
		if cells[c] != "" {
			stack = append(stack, cells[c])
		}
	}
	for i, cell := range stack {
		m := v.read(cell, col.hasApproach())
		doubtful := m.unknown && !m.named && m.user == vehicles && len(m.classes) == 0
		numbered := numberedMovement.MatchString(table.Key(v.rename(cell)))
		switch leaf := i == len(stack)-1; {
		case numbered:
			col.group, understood = cell, true
		case !leaf && m.unknown:
			col.bound = cmp.Or(m.bound, col.bound)
			col.derived = col.derived || strings.Contains(cell, "%")
			col.group = groupName(levels, c, cell)
		case doubtful && !m.total:
			// Under a direction, a street's name is no reason for doubt. "Other" is.
			col.derived, col.heading, understood = col.derived || m.derived, cell, false
		default:
			if m.total && !m.tells() && len(col.classes) > 0 && col.turn == "" {
				m.derived = true
			}
			col.meaning, understood = m.over(col.meaning), understood || m.tells() || m.total || m.count
			if leaf || len(m.classes) > 0 {
				col.heading = strings.TrimSpace(col.heading + " " + cell)
			}
		}
	}
	return col, understood
}

// groupName tells apart the two approaches of one street, where no direction does.
func groupName(levels [][]string, c int, name string) string {
	leaves := levels[len(levels)-1]
	for _, cells := range levels[:len(levels)-1] {
		if cells[c] != name {
			continue
		}
		repeats := 0
		for before := range c {
			if cells[before] == name && leaves[before] == leaves[c] {
				repeats++
			}
		}
		if repeats > 0 {
			return fmt.Sprintf("%s (%d)", name, repeats+1)
		}
	}
	return name
}

// dropSums leaves out the columns that add up others: those without a turn beside those
// with one, and likewise for approaches.
func (l *layout) dropSums() {
	var turns, approaches, others bool
	for _, col := range l.values {
		if col.user == vehicles {
			turns = turns || col.turn != "" || col.exit != 0
			approaches = approaches || col.hasApproach() || col.group != ""
		} else {
			others = others || !col.total
		}
	}
	totals := map[string]bool{}
	l.values = slices.DeleteFunc(l.values, func(col column) bool {
		if col.user != vehicles {
			return col.total && others
		}
		numbered := numberedMovement.MatchString(table.Key(col.group)) && !col.total
		if turns && col.turn == "" && col.exit == 0 && !numbered || approaches && !col.hasApproach() && col.group == "" {
			if !col.total && !col.count {
				l.unknown[col.index] = strings.TrimSpace(col.group + " " + col.heading)
			}
			return true
		}
		// A second total under the same merged heading is that of the whole row.
		key := fmt.Sprint(col.bound, col.point, col.group, col.turn, col.classes)
		repeated := totals[key] && col.total
		totals[key] = totals[key] || col.total || col.count
		return repeated
	})
}
