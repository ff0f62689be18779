package cli

import (
	"fmt"
	"math"
	"strings"

	"retime/internal/field/counts"
	"retime/internal/view"
	"retime/timing"
	"retime/timing/saturation"
)

type countsJSON struct {
	Peaks   []peakJSON           `json:"peaks"`
	Periods []proposedPeriodJSON `json:"periods"`
	view.NotesJSON
}

type peakJSON struct {
	Intersection string `json:"intersection"`
	Date         string `json:"date"`
	Period       string `json:"period"`
	Start        string `json:"start"`
	countedJSON
	Pedestrians int           `json:"pedestrians,omitempty"`
	Bicycles    int           `json:"bicycles,omitempty"`
	Movements   []countedJSON `json:"movements"`
}

// countedJSON is the traffic of one hour, at a junction or in one of its movements.
type countedJSON struct {
	Movement     string      `json:"id,omitempty"`
	Volume       int         `json:"volume"`
	PHF          view.Number `json:"phf,omitzero"`
	FlowRate     int         `json:"flow_rate,omitempty"`
	PCU          view.Number `json:"pcu,omitzero"`
	HeavyPercent view.Number `json:"heavy_percent,omitzero"`
}

type proposedPeriodJSON struct {
	ID      string      `json:"id"`
	Pattern int         `json:"pattern"`
	Days    []string    `json:"days"`
	Start   string      `json:"start"`
	End     string      `json:"end"`
	Flow    view.Number `json:"flow"`
}

// rows gives the traffic of each movement, and then of the whole junction.
func (p peak) rows(pcu saturation.PCUSet) (movements []countedJSON, total countedJSON) {
	row := func(name string, vehicles counts.ByClass, peak15 int) countedJSON {
		r := countedJSON{Movement: name, Volume: vehicles.Total(), FlowRate: counts.FlowRate(peak15)}
		if peak15 > 0 {
			r.PHF = view.Rounded(counts.Factor(r.Volume, peak15), 3)
		}
		if p.day.Classified {
			r.PCU, r.HeavyPercent = view.Rounded(vehicles.PCU(pcu), 1), view.Rounded(100*float64(vehicles.Heavy())/float64(r.Volume), 1)
		}
		return r
	}
	var all counts.ByClass
	for m, movement := range p.junction.Movements {
		vehicles, peak15 := p.Movement(m)
		movements = append(movements, row(movement.String(), vehicles, peak15))
		all = all.Plus(vehicles)
	}
	counts.SortByMovement(movements, func(r countedJSON) string { return r.Movement })
	return movements, row("", all, p.Peak15)
}

func peaksJSON(peaks []peak, pcu saturation.PCUSet) []peakJSON {
	list := make([]peakJSON, len(peaks))
	for i, p := range peaks {
		list[i] = peakJSON{Intersection: p.junction.ID, Date: p.day.DateText(), Period: p.period, Start: counts.Clock(p.Start)}
		list[i].Movements, list[i].countedJSON = p.rows(pcu)
		list[i].Pedestrians, list[i].Bicycles = p.Others()
	}
	return list
}

func (r countedJSON) cells() []any {
	return []any{r.Volume, r.PHF.Cell(3), view.UnlessZero(r.FlowRate), r.PCU.Cell(0), r.HeavyPercent.Cell(1)}
}

func (a *app) printPeaks(peaks []peak, pcu saturation.PCUSet) {
	// Beyond this many peaks, their movements would bury the summary.
	const mostInDetail = 4
	if a.json {
		return
	}
	traffic := []view.Column{view.NumberColumn("Volume", "veh/h"), view.NumberColumn("PHF", ""), view.NumberColumn("Peak rate", "veh/h"),
		view.NumberColumn("PCU", "pcu/h"), view.NumberColumn("Heavy", "%"), view.NumberColumn("Pedestrians", "/h"), view.NumberColumn("Bicycles", "/h")}
	summary := view.NewTable(append([]view.Column{view.TextColumn("Junction"), view.TextColumn("Date"), view.TextColumn("Period"), view.TextColumn("Hour")}, traffic...)...)
	for _, p := range peaksJSON(peaks, pcu) {
		summary.Row(append(append([]any{p.Intersection, p.Date, p.Period, p.Start}, p.cells()...), view.UnlessZero(p.Pedestrians), view.UnlessZero(p.Bicycles))...)
	}
	a.Heading("Peak hours")
	a.PrintTable(summary)
	if len(peaks) > mostInDetail && !a.Verbose {
		a.Say("  --verbose lists the movements of each.")
		return
	}
	for _, p := range peaks {
		detail := view.NewTable(append([]view.Column{view.TextColumn("Movement")}, traffic...)...)
		movements, _ := p.rows(pcu)
		for _, m := range movements {
			detail.Row(append([]any{m.Movement}, m.cells()...)...)
		}
		a.Heading("Junction %s, %s to %s", p.junction.ID, strings.TrimSpace(p.day.DateText()+" "+counts.Clock(p.Start)), counts.Clock(p.Start+60))
		a.PrintTable(detail)
	}
}

func periodsJSON(periods []counts.Period) []proposedPeriodJSON {
	list := make([]proposedPeriodJSON, len(periods))
	for i, p := range periods {
		list[i] = proposedPeriodJSON{ID: p.ID, Pattern: p.Pattern, Start: counts.Clock(p.From), End: counts.Clock(p.To), Flow: view.Rounded(p.Flow, 0)}
		for _, day := range p.Days {
			list[i].Days = append(list[i].Days, strings.ToLower(day.String()[:3]))
		}
	}
	return list
}

func (a *app) printPeriods(periods []counts.Period) {
	if len(periods) == 0 {
		return
	}
	g := view.NewTable(view.TextColumn("Period"), view.NumberColumn("Pattern", ""), view.TextColumn("Days"), view.TextColumn("From"), view.TextColumn("To"),
		view.NumberColumn("Mean flow", "veh/h"), view.TextColumn(""))
	most := 0.0
	for _, p := range periods {
		most = max(most, p.Flow)
	}
	for i, p := range periodsJSON(periods) {
		const longestBar = 24
		days := timing.Say("%s", p.Days[0])
		if len(p.Days) > 1 {
			days = timing.Say("weekdays")
		}
		g.Row(p.ID, p.Pattern, days, p.Start, p.End, p.Flow.Cell(0), strings.Repeat("█", int(math.Ceil(longestBar*periods[i].Flow/max(most, 1)))))
	}
	a.Heading("Proposed periods")
	a.PrintTable(g)
}

func periodsYAML(periods []counts.Period) []byte {
	out := []byte("# Proposed from counts, for a study. Each is timed for the busiest hour within its `count`.\nperiods:\n")
	stated := map[string]bool{}
	for i, p := range periodsJSON(periods) {
		out = fmt.Appendf(out, "  - {id: %s, pattern: %d, days: [%s], start: %q", p.ID, p.Pattern, strings.Join(p.Days, ", "), p.Start)
		if !stated[p.ID] {
			out, stated[p.ID] = fmt.Appendf(out, ", count: %q", periods[i].Design), true
		}
		out = append(out, "}\n"...)
	}
	return out
}
