package survey

import (
	"maps"
	"slices"
	"strings"

	"retime/internal/format/table"
	"retime/timing"
)

const longestSignalTime = 300 // s

var signalNames = []string{"green", "yellow", "all red", "intergreen"}

// heading is what a form says outside its table, as in "Verde: 40 Amarelo: 4". It holds
// from its line until the next heading.
type heading struct {
	line  int
	lane  string
	times map[string]timing.Seconds
}

// takeHeadings returns a sheet without the rows that give the signal's times, and what they say.
func takeHeadings(sheet *table.Sheet) (*table.Sheet, []heading, error) {
	rest := *sheet
	rest.Rows = make([]table.Row, 0, len(sheet.Rows))
	var headings []heading
	h := heading{times: map[string]timing.Seconds{}}
	for i, row := range sheet.Rows {
		fields := formFields(row)
		if len(fields) == 0 {
			rest.Rows = append(rest.Rows, row)
			continue
		}
		// Rows that follow one another are one heading.
		if i > 0 && h.line == sheet.Rows[i-1].Line && len(headings) > 0 {
			headings = headings[:len(headings)-1]
		}
		h.line, h.times = row.Line, maps.Clone(h.times)
		for _, field := range fields {
			if field.name == "lane" {
				h.lane = field.value
				continue
			}
			seconds, err := sheet.Number(strings.TrimRight(field.value, " s"), 0, longestSignalTime)
			if err != nil {
				return nil, nil, sheet.Errorf(row.Line, "%s: %w", signalTime(field.name), err)
			}
			h.times[field.name] = timing.Seconds(seconds)
		}
		headings = append(headings, h)
	}
	return &rest, headings, nil
}

type field struct{ name, value string }

// formFields returns the lane and the signal's times that a row names. A row of data, which
// has numbers side by side, and a row of column names give none.
func formFields(row table.Row) (fields []field) {
	cells := slices.DeleteFunc(slices.Clone(row.Cells), func(cell string) bool { return cell == "" })
	for i, cell := range cells {
		if table.IsNumber(cell) {
			if i == 0 || table.IsNumber(cells[i-1]) {
				return nil
			}
			continue
		}
		label, value, colon := strings.Cut(cell, ":")
		value = strings.TrimSpace(value)
		if value == "" && i+1 < len(cells) && !strings.Contains(cells[i+1], ":") {
			value = cells[i+1]
		}
		switch name := columnName(label); {
		case value == "":
		case name == "lane" && colon, slices.Contains(signalNames, name) && (colon && value[0] >= '0' && value[0] <= '9' || table.IsNumber(value)):
			fields = append(fields, field{name, value})
		}
	}
	return fields
}

func columnName(label string) string {
	key := table.Bare(label)
	for _, c := range sheetColumns {
		if c.Name == key || slices.Contains(c.Also, key) {
			return c.Name
		}
	}
	return ""
}

// headingAt returns the heading over a line. One at the foot of a form serves the rows above it.
func headingAt(headings []heading, line int) heading {
	if len(headings) == 0 {
		return heading{}
	}
	after, _ := slices.BinarySearchFunc(headings, line, func(h heading, line int) int { return h.line - line })
	return headings[max(after-1, 0)]
}

// signalTime words one of signalNames.
func signalTime(name string) timing.Phrase {
	return map[string]timing.Phrase{
		"green": timing.Say("green"), "yellow": timing.Say("yellow"),
		"all red": timing.Say("all red"), "intergreen": timing.Say("intergreen"),
	}[name]
}
