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
	// sums add up other columns, and ignored are worked out from them or left out by the user.
	sums, ignored []column
	unknown       map[int]column
	// byMovement says that the columns, and not the rows, tell movements apart.
	byMovement bool
	width      int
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
	// fullName is all its headings, and name the part by which --read-as knows it.
	name, fullName string
	isSum          bool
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

// readHeader lays out the table whose first rows are a sample, from the rows above it.
// It returns nil if the table has no times.
func (v vocabulary) readHeader(above, sample []table.Row) *layout {
	first := sample[0]
	l := &layout{start: -1, end: -1, minute: -1, date: -1, junction: -1, unknown: map[int]column{}}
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
	sample = slices.DeleteFunc(slices.Clone(sample), func(row table.Row) bool {
		_, timed := readTime(row.Cell(max(l.start, l.end)))
		return !timed
	})
	levels := v.levels(above, top, keys, width)
	v.alignClasses(levels, sample)
	v.spread(levels, keys, sample)
	l.takeValues(v, levels, keys, width)
	l.setSumsApart(sample)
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
	case isTime && timeWords.Any(list) && role != minuteRole && (spelledTime(sample) || timeWords.All(list) || !v.read(name, true).count && !v.read(name, true).tells()):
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

// levels returns the rows of the header, without the titles above it.
func (v vocabulary) levels(above []table.Row, top int, keys map[int]bool, width int) [][]string {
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
		isTitle := r < top && (hasData(row) || v.isForm(row) || !tells && (filled < 2 || r < top-1) || strings.HasSuffix(row.Cells[0], ":") && filled < 2)
		if !isTitle && filled > 0 && !table.IsUnits(table.Row{Cells: cells}) || r == top {
			levels = append(levels, cells)
		}
	}
	return levels
}

// isForm reports whether a row holds a form's fields, as in "Data: … Pesquisador: …", and
// not headings that begin alike, as in "Sentido: Norte … Sentido: Sul".
func (v vocabulary) isForm(row table.Row) bool {
	names, roles, directed := map[string]bool{}, map[role]bool{}, map[bool]int{}
	for _, cell := range row.Cells {
		name, _, colon := strings.Cut(cell, ":")
		switch {
		case colon:
			names[table.Key(name)] = true
		case cell != "":
			directed[v.read(cell, false).hasApproach()]++
		}
		roles[roleOf(name)] = true
	}
	// "Sentido: | N-S | Movimento 1" is one value and a remark.
	remark := strings.HasSuffix(row.Cells[0], ":") && directed[true] == 1 && directed[false] > 0 && roles[headingRole]
	return len(names) > 1 && len(names) == fields(row) || roles[dateRole] && fields(row) > 0 || roles[junctionRole] && fields(row) == 1 || remark
}

func fields(row table.Row) int {
	return len(slices.DeleteFunc(slices.Clone(row.Cells), func(cell string) bool { return !strings.Contains(cell, ":") }))
}

// alignClasses moves a class that is merged over several cells to the one with its numbers.
// The others are for tally marks.
func (v vocabulary) alignClasses(levels [][]string, sample []table.Row) {
	from := -1
	for c := range levels[0] {
		named := slices.ContainsFunc(levels, func(cells []string) bool { return cells[c] != "" })
		switch filled := holdsNumbers(sample, c); {
		case named && !filled && slices.ContainsFunc(levels, func(cells []string) bool { return len(v.read(cells[c], true).classes) > 0 }):
			from = c
		case !named && filled && from >= 0:
			for _, cells := range levels {
				cells[from], cells[c] = "", cells[from]
			}
			from = -1
		case named || filled:
			from = -1
		}
	}
}

// spread repeats each merged heading over its columns. One that is merged downward, over its
// own numbers, covers no others.
func (v vocabulary) spread(levels [][]string, keys map[int]bool, sample []table.Row) {
	leaves := levels[len(levels)-1]
	starts := make([]bool, len(leaves))
	for _, cells := range levels[:len(levels)-1] {
		v.uncentre(cells, leaves)
		heading := ""
		for c, cell := range cells {
			if cell != "" || starts[c] || keys[c] {
				heading, starts[c] = cell, true
			}
			if leaves[c] != "" {
				cells[c] = heading
			} else if cell != "" && holdsNumbers(sample, c) {
				heading = ""
			}
		}
	}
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
			l.ignored = append(l.ignored, col)
		case col.isSum:
			l.sums = append(l.sums, col)
		case understood:
			l.values = append(l.values, col)
		default:
			l.unknown[c] = col
		}
	}
}

// stack returns a column's headings from the top, with what the user said of them.
func (v vocabulary) stack(levels [][]string, col *column) (stack []string) {
	for _, cells := range levels {
		if cells[col.index] != "" {
			stack = append(stack, cells[col.index])
		}
	}
	if len(stack) == 0 {
		return nil
	}
	last := len(stack) - 1
	col.name, col.fullName = stack[last], strings.Join(strings.Fields(strings.Join(stack, " ")), " ")
	if said := v.rename(col.fullName); said != col.fullName && last > 0 {
		return []string{said}
	}
	for i, cell := range stack[:last] {
		if name := groupName(levels, col.index, cell); v.rename(name) != name {
			stack[i] = name
		}
	}
	return stack
}

func (v vocabulary) readColumn(levels [][]string, c int) (col column, understood bool) {
	col.index = c
	stack := v.stack(levels, &col)
	for i, cell := range stack {
		m := v.read(cell, col.hasApproach())
		switch leaf := i == len(stack)-1; {
		case len(col.classes) > 0 && isSubclass(v.rename(cell)):
			col.heading += " " + cell
			col.classes = table.Classes(v.rename(stack[i-1]) + " " + col.heading)
			understood = true
		case numberedMovement.MatchString(table.Key(v.rename(cell))):
			col.group, understood = cell, true
		case !leaf && m.unknown && measureWords.Any(words(cell)) && !namesStreet(words(cell)):
			col.name = cell
			return col, false
		case !leaf && m.unknown:
			col.bound, col.user = cmp.Or(m.bound, col.bound), cmp.Or(leadingUser(words(cell)), col.user)
			col.derived = col.derived || strings.Contains(cell, "%")
			col.group = groupName(levels, c, cell)
		case m.unknown && !m.named && m.user == vehicles && len(m.classes) == 0 && !m.total:
			// Under a direction, a street's name is no reason for doubt. "Other" is.
			col.derived, col.heading, understood = col.derived || m.derived, cell, false
		default:
			if leaf && col.isOrigin() && m.bound == 0 && m.exit == 0 && m.turn == "" && m.user == vehicles {
				m.point, m.exit = 0, m.point // as Leste is under Norte
			}
			col.narrow(m)
			understood = understood || m.tells() || m.total || m.count
			if leaf || len(m.classes) > 0 {
				col.heading = strings.TrimSpace(col.heading + " " + cell)
			}
		}
	}
	if col.group != "" && !col.hasApproach() && !understood {
		col.name = col.fullName
	}
	return col, understood
}

// isOrigin reports whether the headings so far give an approach and no more.
func (col column) isOrigin() bool {
	return col.hasApproach() && col.group == "" && col.turn == "" && col.exit == 0 && col.user == vehicles
}

// narrow adds what a lower heading says.
func (col *column) narrow(m meaning) {
	col.isSum = col.isSum || m.total && !m.tells() && len(col.classes) > 0 && col.turn == ""
	if m.point != 0 && col.group != "" && m.user == vehicles && col.user == vehicles {
		col.bound = 0 // it came of a street's name, such as I-95 NB
	}
	col.meaning = m.over(col.meaning)
}

// isSubclass reports whether a heading under a class only gives its size, as "2C" or "Leves" does.
func isSubclass(cell string) bool {
	list := words(cell)
	return sizeWords.All(list) || len(list) > 0 && !table.IsNumber(cell) && !slices.ContainsFunc(list, func(w string) bool { return !subclass.MatchString(w) })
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
