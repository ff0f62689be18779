package table

import (
	"regexp"
	"slices"
	"strings"

	"retime/internal/rule/term"
	"retime/timing"
)

// Column is a column that a reader looks for.
type Column struct {
	Name string
	// Also lists its other names, in English and Portuguese. Letter case, accents,
	// punctuation and a unit in brackets do not matter.
	Also     []string
	Required bool
}

// Table is the part of a sheet under its header.
type Table struct {
	Sheet  *Sheet
	Header Row
	// Records leaves out repeated headers, a row of units and rows of totals.
	Records []Record
	// Others lists the named columns that were not asked for.
	Others []string
	index  map[string]int
	units  Row
}

// Record is one row of data.
type Record struct {
	Row
	table *Table
}

// MissingError says that a sheet has no header with every required column.
type MissingError struct {
	Sheet   *Sheet
	Columns []Column // those that the likeliest header lacks
}

func (e *MissingError) Error() string { return e.Phrase().String() }

// Phrase lets the error be translated.
func (e *MissingError) Phrase() timing.Phrase {
	var names timing.Phrase
	for i, c := range e.Columns {
		name := timing.Say("%q", c.Name)
		if len(c.Also) > 0 {
			name = timing.Say("%q (or %s)", c.Name, strings.Join(c.Also[:min(3, len(c.Also))], ", "))
		}
		if i > 0 {
			name = timing.Say("%s and no column %s", names, name)
		}
		names = name
	}
	return timing.Say("%s: the header has no column %s", e.Sheet, names)
}

// headerDepth is how far down a header is looked for.
const headerDepth = 200

var bracketed = regexp.MustCompile(`\s*[(\[]([^)\]]*)[)\]]`)

// Bare is the [Key] of a name without what it has in brackets.
func Bare(name string) string { return Key(bracketed.ReplaceAllString(name, " ")) }

// Table finds the header that names most of the columns, which may span two rows. It
// returns a [*MissingError] if a required one is not there.
func (s *Sheet) Table(columns ...Column) (*Table, error) {
	names := map[string]string{}
	for _, c := range columns {
		for _, name := range append([]string{c.Name}, c.Also...) {
			names[Key(name)] = c.Name
		}
	}
	t := &Table{Sheet: s}
	at := -1
	for i, row := range s.Head()[:min(len(s.Head()), headerDepth)] {
		candidates := []Row{row}
		if i > 0 && !slices.ContainsFunc(row.Cells, IsNumber) && !IsUnits(row) {
			candidates = append(candidates, stack(s.Rows[i-1], row, names))
		}
		for _, header := range candidates {
			if index := match(header, names); len(index) > len(t.index) {
				t.Header, t.index, at = header, index, i
			}
		}
	}
	missing := slices.DeleteFunc(slices.Clone(columns), func(c Column) bool { return at >= 0 && (!c.Required || t.Has(c.Name)) })
	if len(missing) > 0 {
		if slices.ContainsFunc(missing, func(c Column) bool { return c.Required }) {
			missing = slices.DeleteFunc(missing, func(c Column) bool { return !c.Required })
		}
		return nil, &MissingError{s, missing}
	}
	for i, cell := range t.Header.Cells {
		switch name := lookUp(cell, names); {
		case name != "" && t.index[name] != i:
			return nil, s.Errorf(t.Header.Line, "columns %q and %q both give the %s", t.Header.Cells[t.index[name]], cell, term.Column{Name: name, Heading: cell})
		case name == "" && cell != "":
			t.Others = append(t.Others, cell)
			t.index[cell] = i
		}
	}
	return t, t.collect(s.Rows[at], s.Rows[at+1:])
}

func lookUp(cell string, names map[string]string) string {
	if name := names[Key(cell)]; name != "" {
		return name
	}
	return names[Bare(cell)]
}

func match(header Row, names map[string]string) map[string]int {
	index := map[string]int{}
	for i, cell := range slices.Backward(header.Cells) {
		if name := lookUp(cell, names); name != "" {
			index[name] = i
		}
	}
	return index
}

// stack joins two rows of a header: a name may be split across them, or merged down.
func stack(upper, lower Row, names map[string]string) Row {
	cells := make([]string, max(len(upper.Cells), len(lower.Cells)))
	for i := range cells {
		cells[i] = lower.Cell(i)
		if joined := strings.TrimSpace(upper.Cell(i) + " " + cells[i]); cells[i] == "" || lookUp(joined, names) != "" {
			cells[i] = joined
		}
	}
	return Row{lower.Line, cells}
}

func (t *Table) collect(header Row, rows []Row) error {
	if len(rows) > 0 && IsUnits(rows[0]) {
		t.units, rows = rows[0], rows[1:]
	}
	t.Records = make([]Record, 0, len(rows))
	for _, row := range rows {
		if slices.EqualFunc(row.Cells, header.Cells, strings.EqualFold) || IsSummary(row) {
			continue
		}
		if extra := row.Cell(len(t.Header.Cells)); extra != "" && (IsNumber(extra) || t.Sheet.mark == likelyPoint) {
			return t.Sheet.Errorf(row.Line, "%q is in a column without a name; if it comes of a decimal comma, separate the cells with semicolons", extra)
		}
		t.Records = append(t.Records, Record{row, t})
	}
	if len(t.Records) == 0 {
		return t.Sheet.Errorf(header.Line, "there are no rows of data under the header")
	}
	return nil
}

var unitWords = strings.Fields("s sec seg seconds segundos ms min h m km ft mi mph veh veic pcu ucp n no kg cm mm unit units")

// IsUnits reports whether a row gives only the units of its columns.
func IsUnits(row Row) bool {
	for _, cell := range row.Cells {
		first, _, _ := strings.Cut(Key(cell), " ")
		inBrackets := Bare(cell) == ""
		if IsNumber(cell) || !inBrackets && !slices.Contains(unitWords, first) {
			return false
		}
	}
	return true
}

var summaryWords = strings.Fields("total totals totais subtotal sum soma somatorio average mean media")

// IsSummary reports whether a row is labelled as a total or a mean of others.
func IsSummary(row Row) bool {
	for _, cell := range row.Cells {
		if len(cell) < len("sum") || cell[0] <= '9' {
			continue
		}
		words := strings.Fields(Key(cell))
		if len(words) > 0 && len(words) <= 3 && slices.ContainsFunc(words, func(w string) bool { return slices.Contains(summaryWords, w) }) {
			// A remark such as "mean queue" comes after a row's numbers, or beside its other labels.
			if slices.IndexFunc(row.Cells, func(c string) bool { return c != "" }) == slices.Index(row.Cells, cell) ||
				strings.Contains(Key(cell), "tota") {
				return true
			}
		}
	}
	return false
}

// Has reports whether the table has a column.
func (t *Table) Has(column string) bool {
	_, has := t.index[column]
	return has
}

// Unit returns the [Key] of a column's unit, from brackets in its name or from the row
// under the header; a percent sign is "%". It is empty if there is none.
func (t *Table) Unit(column string) string {
	if !t.Has(column) {
		return ""
	}
	name, unit := t.Header.Cell(t.index[column]), t.units.Cell(t.index[column])
	if m := bracketed.FindStringSubmatch(name); m != nil {
		unit = m[1]
	}
	if strings.Contains(name+unit, "%") {
		return "%"
	}
	return Key(unit)
}

// Text returns a cell by its column's Name, or by an entry of [Table.Others]. It is
// empty if the table lacks the column.
func (r Record) Text(column string) string {
	if i, has := r.table.index[column]; has {
		return r.Cell(i)
	}
	return ""
}

// Number reads a cell that must lie from low to high. The error names the place.
func (r Record) Number(column string, low, high float64) (float64, error) {
	value, err := r.table.Sheet.Number(r.Text(column), low, high)
	if err != nil {
		return 0, r.Errorf("%s: %w", r.Term(column), err)
	}
	return value, nil
}

// Count reads a cell that must be a whole number from 0 to high.
func (r Record) Count(column string, high int) (int, error) {
	value, err := r.table.Sheet.Count(r.Text(column), high)
	if err != nil {
		return 0, r.Errorf("%s: %w", r.Term(column), err)
	}
	return value, nil
}

// Errorf makes an error that names the record's line.
func (r Record) Errorf(format string, args ...any) error {
	return r.table.Sheet.Errorf(r.Line, format, args...)
}

// Spelling returns a column's name as the header spells it, or "" if the table lacks the column.
func (t *Table) Spelling(column string) string {
	if !t.Has(column) {
		return ""
	}
	return t.Header.Cell(t.index[column])
}

// Term is a column as a message names it.
func (t *Table) Term(column string) term.Column {
	return term.Column{Name: column, Heading: t.Spelling(column)}
}

// Term is [Table.Term] for the record's table.
func (r Record) Term(column string) term.Column { return r.table.Term(column) }
