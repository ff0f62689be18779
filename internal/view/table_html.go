package view

import (
	"html/template"
	"strings"

	"retime/internal/view/locale"
)

// HTML writes the table for a page, or nothing if it has no rows. All its text is escaped.
func (t *Table) HTML(lang *locale.Printer) template.HTML {
	if t == nil || len(t.rows) == 0 {
		return ""
	}
	escape := template.HTMLEscapeString
	columns := t.worded(lang)
	var page strings.Builder
	page.WriteString(`<div class="table">` + openTag("table", t.Class) + "<thead><tr>")
	for _, column := range columns {
		page.WriteString(openTag("th", string(column.align)) + escape(column.Title))
		if column.Unit != "" {
			page.WriteString("<small>" + escape(column.Unit) + "</small>")
		}
	}
	page.WriteString("<tbody>")
	for r, row := range t.rows {
		if row.rule {
			continue
		}
		page.WriteString("\n" + openTag("tr", row.class))
		for _, column := range columns {
			cell, _ := row.cell(column.index).(Cell) // other values have no class or link
			content := escape(column.texts[r])
			if cell.Link != "" {
				content = `<a href="#` + escape(cell.Link) + `">` + content + "</a>"
			}
			class := cell.Class
			if content != "" { // a city has thousands of blank cells, with nothing to align
				class = strings.TrimSpace(string(column.align) + " " + class)
			}
			page.WriteString(openTag("td", class) + content)
		}
	}
	return template.HTML(page.String() + "</table></div>")
}

func openTag(name, class string) string {
	if class == "" {
		return "<" + name + ">"
	}
	return "<" + name + ` class="` + template.HTMLEscapeString(class) + `">`
}
