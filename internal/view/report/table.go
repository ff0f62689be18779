package report

import (
	"html/template"
	"math"
	"slices"
	"strings"

	"retime/internal/view/diagram"
	"retime/internal/view/locale"
	"retime/timing"
)

// Table is a table of a page. A column whose cells are all blank is left out.
type Table struct {
	class   string
	columns []column
	rows    []tableRow
}

type column struct {
	title, unit string // translated
	class       string
}

type tableRow struct {
	class string
	cells []cell
}

type cell struct{ text, class, link string }

// writer puts values into the reader's language and units.
type writer struct{ diagram.Notation }

func (w writer) textColumn(title string) column { return column{title: w.Label(title)} }

func (w writer) numberColumn(title, unit string) column {
	return column{w.Label(title), w.Label(unit), "n"}
}

func (w writer) gradeColumn(title string) column { return column{title: w.Label(title), class: "c"} }

func newTable(columns ...column) *Table { return &Table{columns: columns} }

func (t *Table) row(cells ...cell) { t.rows = append(t.rows, tableRow{cells: cells}) }

func (t *Table) styledRow(class string, cells ...cell) {
	t.rows = append(t.rows, tableRow{class, cells})
}

func text(s string) cell { return cell{text: locale.Clean(s)} }

func (w writer) number(v float64, decimals int) cell { return cell{text: w.Number(v, decimals)} }

func (w writer) optional(v *float64, decimals int) cell {
	if v == nil {
		return cell{}
	}
	return w.number(*v, decimals)
}

func (w writer) time(t timing.Tenths) cell { return w.number(float64(t.Seconds()), -1) }

func (w writer) length(l timing.Metres) cell { return w.number(float64(l/w.Length), 0) }

func (w writer) speed(v timing.Speed) cell { return w.number(float64(v/w.Speed), 1) }

// saturation is a volume-to-capacity ratio, which stands out above 1.
func (w writer) saturation(vc float64) cell {
	c := w.number(vc, 2)
	if vc > 1 {
		c.class = "bad"
	}
	return c
}

// grade is a level of service. E and F stand out.
func grade(los string) cell {
	if los == "E" || los == "F" {
		return cell{text: los, class: "bad"}
	}
	return cell{text: los}
}

// when blanks cells that do not apply.
func when(applies bool, cells ...cell) []cell {
	if !applies {
		clear(cells)
	}
	return cells
}

// difference is that of two figures as shown, so that a row adds up.
func difference(before, after float64, decimals int) float64 {
	return locale.AsShown(after, decimals) - locale.AsShown(before, decimals)
}

// change shows a difference. gain is the sign of an improvement, or zero if neither sign is one.
func (w writer) change(before, after float64, decimals int, gain float64) cell {
	by := difference(before, after, decimals)
	c := cell{text: "+" + w.Number(by, decimals)}
	switch {
	case by == 0 || math.IsNaN(by):
		return cell{text: w.Number(by, decimals), class: "quiet"}
	case by < 0:
		c.text = "−" + w.Number(-by, decimals)
	}
	switch {
	case by*gain > 0:
		c.class = "better"
	case by*gain < 0:
		c.class = "worse"
	}
	return c
}

// HTML writes the table, or nothing if it has no rows. All its text is escaped.
func (t *Table) HTML() template.HTML {
	if t == nil || len(t.rows) == 0 {
		return ""
	}
	var shown []int
	var page strings.Builder
	page.WriteString(`<div class="table">` + openTag("table", t.class) + "<thead><tr>")
	for i, c := range t.columns {
		if slices.ContainsFunc(t.rows, func(r tableRow) bool { return i < len(r.cells) && r.cells[i].text != "" }) {
			shown = append(shown, i)
			page.WriteString(openTag("th", c.class) + template.HTMLEscapeString(c.title) + "<small>" + template.HTMLEscapeString(c.unit) + "</small>")
		}
	}
	page.WriteString("<tbody>")
	for _, r := range t.rows {
		page.WriteString("\n" + openTag("tr", r.class))
		for _, i := range shown {
			var c cell
			if i < len(r.cells) {
				c = r.cells[i]
			}
			content := template.HTMLEscapeString(c.text)
			if c.link != "" {
				content = `<a href="#` + c.link + `">` + content + "</a>"
			}
			page.WriteString(openTag("td", strings.TrimSpace(t.columns[i].class+" "+c.class)) + content)
		}
	}
	return template.HTML(page.String() + "</table></div>")
}

func openTag(name, class string) string {
	if class == "" {
		return "<" + name + ">"
	}
	return "<" + name + ` class="` + class + `">`
}
