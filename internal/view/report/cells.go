package report

import (
	"math"

	"retime/internal/view"
	"retime/internal/view/diagram"
	"retime/internal/view/locale"
	"retime/timing"
)

// writer puts values into the reader's language and units.
type writer struct{ diagram.Notation }

func text(s string) view.Cell { return view.Cell{Text: locale.Clean(s)} }

func (w writer) number(v float64, decimals int) view.Cell {
	return view.Cell{Text: w.Number(v, decimals)}
}

func (w writer) optional(v *float64, decimals int) view.Cell {
	if v == nil {
		return view.Cell{}
	}
	return w.number(*v, decimals)
}

func (w writer) time(t timing.Tenths) view.Cell { return w.number(float64(t.Seconds()), -1) }

func (w writer) length(l timing.Metres) view.Cell { return w.number(float64(l/w.Length), 0) }

func (w writer) speed(v timing.Speed) view.Cell { return w.number(float64(v/w.Speed), 1) }

// saturation is a volume-to-capacity ratio, which stands out above 1.
func (w writer) saturation(vc float64) view.Cell {
	c := w.number(vc, 2)
	if vc > 1 {
		c.Class = "bad"
	}
	return c
}

// grade is a level of service. E and F stand out.
func grade(los string) view.Cell {
	if los == "E" || los == "F" {
		return view.Cell{Text: los, Class: "bad"}
	}
	return view.Cell{Text: los}
}

// when blanks cells that do not apply.
func when(applies bool, cells ...view.Cell) []view.Cell {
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
func (w writer) change(before, after float64, decimals int, gain float64) view.Cell {
	by := difference(before, after, decimals)
	c := view.Cell{Text: "+" + w.Number(by, decimals)}
	switch {
	case by == 0 || math.IsNaN(by):
		return view.Cell{Text: w.Number(by, decimals), Class: "quiet"}
	case by < 0:
		c.Text = "−" + w.Number(-by, decimals)
	}
	switch {
	case by*gain > 0:
		c.Class = "better"
	case by*gain < 0:
		c.Class = "worse"
	}
	return c
}
