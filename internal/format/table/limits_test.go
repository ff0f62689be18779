package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strings"
	"testing"
)

func TestLimitsAreNamed(t *testing.T) {
	zipped := func(part, content string) string {
		var out bytes.Buffer
		archive := zip.NewWriter(&out)
		w, _ := archive.Create(part)
		if _, err := w.Write([]byte(content)); err != nil || archive.Close() != nil {
			t.Fatal(err)
		}
		return out.String()
	}
	const sheet = "xl/worksheets/sheet1.xml"
	for _, c := range [][2]string{
		{"a\n" + strings.Repeat("\n", 1<<20) + strings.Repeat(",", maxRowSize-1) + "b", "<nil>"},
		{"a\n" + strings.Repeat(",", maxRowSize) + "b", "f:2: a row is over the limit of 64 KiB"},
		{"a\n" + strings.Repeat(",", 20*maxRowSize), "f:2: a row is over the limit of 64 KiB"},
		{strings.Repeat(",\n", maxRows) + "a", "limit of 1048576 rows"},
		{strings.Repeat(strings.Repeat(",", 1023)+"\n", maxCells/1024) + "a", "limit of 8388608 cells"},
		{zipped(sheet, strings.Repeat("<a>", 33)), "limit of 32 levels"},
		{zipped(sheet, "<a"+strings.Repeat(` b=">"`, 1001)+"/>"), "limit of 1000 attributes"},
		{zipped(sheet, `<!DOCTYPE a [<!ENTITY b "c">]><a/>`), "declares entities"},
		{zipped(sheet, "<worksheet><sheetData><row/>"), "breaks off"},
		{zipped("xl/styles.xml", strings.Repeat("<xf/>", 500_001)), "limit of 500000 XML elements"},
	} {
		if _, err := Parse("f", []byte(c[0]), Options{}); !strings.Contains(fmt.Sprint(err), c[1]) {
			t.Errorf("got %v, want %s", err, c[1])
		}
	}
}

func TestSharedTextCountsEachTime(t *testing.T) {
	left, row := room{maxRows, maxCells, maxText}, []string{strings.Repeat("a", maxRowSize)}
	for range maxText / maxRowSize {
		must(t, left.take(row))
	}
	if err := left.take(row); !strings.Contains(fmt.Sprint(err), "256 MiB of text") {
		t.Errorf("got %v", err)
	}
}

func TestColourCodesAreNotText(t *testing.T) {
	if got := clean("\x1b[1;31mEB-1\x1b[0m"); got != "EB-1" {
		t.Errorf("got %q", got)
	}
}
