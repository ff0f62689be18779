package view

import (
	"fmt"
	"math"
	"strings"

	"retime/internal/field/counts"
	"retime/internal/rule/term"
	"retime/timing"
)

type proposedPeriodJSON struct {
	ID      string   `json:"id"`
	Pattern int      `json:"pattern"`
	Days    []string `json:"days"`
	Start   string   `json:"start"`
	End     string   `json:"end"`
	Flow    Number   `json:"flow"`
}

func periodsJSON(periods []counts.Period) []proposedPeriodJSON {
	list := make([]proposedPeriodJSON, len(periods))
	for i, p := range periods {
		list[i] = proposedPeriodJSON{
			ID:      p.ID,
			Pattern: p.Pattern,
			Start:   counts.Clock(p.From),
			End:     counts.Clock(p.To),
			Flow:    Rounded(p.Flow, 0),
		}
		for _, day := range p.Days {
			list[i].Days = append(list[i].Days, strings.ToLower(day.String()[:3]))
		}
	}
	return list
}

func (c *Console) printPeriods(periods []counts.Period) {
	if len(periods) == 0 {
		return
	}
	table := NewTable(
		TextColumn("Period"),
		NumberColumn("Pattern", ""),
		TextColumn("Days"),
		TextColumn("From"),
		TextColumn("To"),
		NumberColumn("Mean flow", "veh/h"),
		TextColumn(""),
	)
	most := 0.0
	for _, p := range periods {
		most = max(most, p.Flow)
	}
	for i, p := range periodsJSON(periods) {
		const longestBar = 24
		days := timing.Say("%s", term.Word(p.Days[0]))
		if len(p.Days) > 1 {
			days = timing.Say("weekdays")
		}
		bar := strings.Repeat("█", int(math.Ceil(longestBar*periods[i].Flow/max(most, 1))))
		table.Row(term.Period(p.ID), p.Pattern, days, p.Start, p.End, p.Flow.Cell(0), bar)
	}
	c.Heading("Proposed periods")
	c.PrintTable(table)
}

// PeriodsYAML writes proposed periods as the periods key of a study.
func PeriodsYAML(periods []counts.Period) []byte {
	out := []byte("# Proposed from counts, for a study. Each is timed for the busiest hour within its `count`.\nperiods:\n")
	stated := map[string]bool{}
	for i, p := range periodsJSON(periods) {
		out = fmt.Appendf(out, "  - {id: %s, pattern: %d, days: [%s], start: %q", p.ID, p.Pattern,
			strings.Join(p.Days, ", "), p.Start)
		if !stated[p.ID] {
			out = fmt.Appendf(out, ", count: %q", periods[i].Design)
			stated[p.ID] = true
		}
		out = append(out, "}\n"...)
	}
	return out
}
