package testenv

import (
	"bytes"
	"encoding/csv"
	"math"
	"strconv"
	"testing"
)

// Case is a row of a table of published cases, by column name.
type Case map[string]string

// Cases returns the rows of a CSV file in the reference corpus. There is at least one.
func Cases(t testing.TB, name string) []Case {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(ReadCorpus(t, name))).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%s: %d rows, %v", name, len(rows), err)
	}
	cases := make([]Case, len(rows)-1)
	for i, row := range rows[1:] {
		cases[i] = Case{}
		for k, cell := range row {
			cases[i][rows[0][k]] = cell
		}
	}
	return cases
}

// Number returns a cell's value, or NaN if it has none, which no tolerance accepts.
func (c Case) Number(column string) float64 {
	value, err := strconv.ParseFloat(c[column], 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

// Check compares a result with a column. A blank cell was not published, and passes.
func (c Case) Check(t testing.TB, column string, got, within float64) {
	t.Helper()
	if cell, has := c[column]; (cell != "" || !has) && !(math.Abs(got-c.Number(column)) <= within) {
		t.Errorf("%s is %.4f, want %q within %g, in %v", column, got, cell, within, c)
	}
}

// Near fails a test unless got is within a tolerance of want.
func Near[T ~float64](t testing.TB, what string, got T, want, within float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= within) {
		t.Errorf("%s is %.4f, want %g within %g", what, float64(got), want, within)
	}
}
