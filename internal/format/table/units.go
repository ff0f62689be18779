package table

import (
	"maps"
	"slices"
	"strings"
)

// Units maps the [Key] of each spelling of a unit to its size.
type Units map[string]float64

// In lets a column's names end in a unit, as in length_ft.
func (c Column) In(units Units) Column {
	names := append([]string{c.Name}, c.Also...)
	c.Also = slices.Clone(c.Also)
	for _, unit := range slices.Sorted(maps.Keys(units)) {
		for _, name := range names {
			c.Also = append(c.Also, name+" "+unit)
		}
	}
	return c
}

// Scale returns the size of the unit that a column states, or zero if it states none.
func (t *Table) Scale(column string, units Units) (float64, error) {
	if !t.Has(column) {
		return 0, nil
	}
	name := t.Header.Cell(t.index[column])
	if unit := t.Unit(column); unit != "" {
		if units[unit] == 0 {
			return 0, t.Sheet.Errorf(t.Header.Line, "column %q is in %q, which is not one of: %s", name, unit, strings.Join(slices.Sorted(maps.Keys(units)), ", "))
		}
		return units[unit], nil
	}
	// The longest ending first, so that "km h" is not read as "h".
	for words := strings.Fields(Key(name)); len(words) > 1; {
		if words = words[1:]; units[strings.Join(words, " ")] != 0 {
			return units[strings.Join(words, " ")], nil
		}
	}
	return 0, nil
}

// Speeds are the units of speed, in km/h.
func Speeds() Units {
	return Units{"kmh": 1, "km h": 1, "kph": 1, "mph": 1.609344, "mi h": 1.609344, "m s": 3.6}
}

// Lengths are the units of length, in metres.
func Lengths() Units {
	return Units{"m": 1, "metres": 1, "meters": 1, "metros": 1, "km": 1000, "ft": 0.3048, "feet": 0.3048, "mi": 1609.344, "miles": 1609.344}
}

// Durations are the units of time, in seconds.
func Durations() Units {
	return Units{"s": 1, "sec": 1, "seg": 1, "seconds": 1, "segundos": 1, "min": 60}
}

// Yes reads a cell that marks something as so or not so. A blank is no.
func (r Record) Yes(column string) (bool, error) {
	switch Key(r.Text(column)) {
	case "1", "1 0", "1 00", "x", "y", "yes", "true", "s", "sim", "verdadeiro":
		return true, nil
	case "", "0", "0 0", "0 00", "n", "no", "false", "nao", "falso":
		return false, nil
	}
	return false, r.Errorf("%s: %q is neither yes nor no", r.Term(column), r.Text(column))
}
