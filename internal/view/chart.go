package view

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"retime/timing"
)

// PrintChart draws y against evenly spaced x, which is in seconds. The axis spans only the
// values, so that a small effect shows; both ends are labelled.
func (c *Console) PrintChart(title timing.Phrase, x, y []float64) {
	const rows, columns, eighths = 6, 72, 8
	if len(y) < 2 {
		return
	}
	low := slices.Min(y)
	high := slices.Max(y)
	labels := make([]string, rows+1)
	labels[0] = c.Lang.Number(high, 1)
	labels[rows-1] = c.Lang.Number(low, 1)
	c.Heading("%s", title)
	if labels[0] == labels[rows-1] {
		c.Say("  %s throughout", labels[0])
		return
	}
	align(labels, true)
	width := columns
	if len(y) < columns {
		width -= columns % len(y)
	}
	blocks := []rune(" ▁▂▃▄▅▆▇█")
	for row := range rows {
		line := make([]rune, width)
		for i := range line {
			height := 1 + int(math.Round((y[i*len(y)/width]-low)/(high-low)*(rows*eighths-1)))
			line[i] = blocks[min(max(height-(rows-1-row)*eighths, 0), eighths)]
		}
		fmt.Fprintln(c, strings.TrimRight(tableIndent+labels[row]+" │"+string(line), " "))
	}
	axis := []rune(strings.Repeat(" ", width+eighths))
	const labelRoom = 8
	every := (labelRoom*len(x) + width - 1) / width
	for i := 0; i < len(x); i += every {
		copy(axis[(i*width+len(x)-1)/len(x):], []rune(c.Lang.Sprintf("%v", timing.Seconds(x[i]).Tenths())))
	}
	fmt.Fprintln(c, tableIndent+labels[rows]+" └"+strings.Repeat("─", width))
	fmt.Fprintln(c, tableIndent+labels[rows]+"  "+strings.TrimRight(string(axis), " ")+" s")
}
