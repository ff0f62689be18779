package report

import (
	"retime/internal/job/whatif"
	"retime/internal/view"
	"retime/internal/view/diagram"
)

// Figures is [Compare] for a timing that has no base.
func Figures(n diagram.Notation, now *whatif.Outcome) *view.Table {
	c := writer{n}.newComparison(n.Label("Base"), n.Label("Now"), false)
	if len(now.Corridors) > 0 {
		c.addCorridor(now.Corridors[0], now.Corridors[0])
	}
	c.addTotals(now.Totals, now.Totals)
	return c.Table
}
