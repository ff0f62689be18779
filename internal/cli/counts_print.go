package cli

import (
	"fmt"
	"math"
	"strings"

	"retime/internal/field/counts"
	"retime/timing"
	"retime/timing/saturation"
)

type countsJSON struct {
	Peaks   []peakJSON           `json:"peaks"`
	Periods []proposedPeriodJSON `json:"periods"`
	notesJSON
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
	Movement     string     `json:"id,omitempty"`
	Volume       int        `json:"volume"`
	PHF          jsonNumber `json:"phf,omitzero"`
	FlowRate     int        `json:"flow_rate,omitempty"`
	PCU          jsonNumber `json:"pcu,omitzero"`
	HeavyPercent jsonNumber `json:"heavy_percent,omitzero"`
}

type proposedPeriodJSON struct {
	ID      string     `json:"id"`
	Pattern int        `json:"pattern"`
	Days    []string   `json:"days"`
	Start   string     `json:"start"`
	End     string     `json:"end"`
	Flow    jsonNumber `json:"flow"`
}

// rows gives the traffic of each movement, and then of the whole junction.
func (p peak) rows(pcu saturation.PCUSet) (movements []countedJSON, total countedJSON) {
	row := func(name string, vehicles counts.ByClass, peak15 int) countedJSON {
		r := countedJSON{Movement: name, Volume: vehicles.Total(), FlowRate: counts.FlowRate(peak15)}
		if peak15 > 0 {
			r.PHF = rounded(counts.Factor(r.Volume, peak15), 3)
		}
		if p.day.Classified {
			r.PCU, r.HeavyPercent = rounded(vehicles.PCU(pcu), 1), rounded(100*float64(vehicles.Heavy())/float64(r.Volume), 1)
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

// cell is blank for a number that is not known.
func (n jsonNumber) cell(decimals int) any {
	if !n.known {
		return nil
	}
	return fixed(n.value, decimals)
}

func (r countedJSON) cells() []any {
	return []any{r.Volume, r.PHF.cell(3), unlessZero(r.FlowRate), r.PCU.cell(0), r.HeavyPercent.cell(1)}
}

func (a *app) printPeaks(peaks []peak, pcu saturation.PCUSet) {
	// Beyond this many peaks, their movements would bury the summary.
	const mostInDetail = 4
	if a.json {
		return
	}
	traffic := []column{numberColumn("Volume", "veh/h"), numberColumn("PHF", ""), numberColumn("Peak rate", "veh/h"),
		numberColumn("PCU", "pcu/h"), numberColumn("Heavy", "%"), numberColumn("Pedestrians", "/h"), numberColumn("Bicycles", "/h")}
	summary := newGrid(append([]column{textColumn("Junction"), textColumn("Date"), textColumn("Period"), textColumn("Hour")}, traffic...)...)
	for _, p := range peaksJSON(peaks, pcu) {
		summary.row(append(append([]any{p.Intersection, p.Date, p.Period, p.Start}, p.cells()...), unlessZero(p.Pedestrians), unlessZero(p.Bicycles))...)
	}
	a.heading("Peak hours")
	a.printGrid(summary)
	if len(peaks) > mostInDetail && !a.verbose {
		a.say("  --verbose lists the movements of each.")
		return
	}
	for _, p := range peaks {
		detail := newGrid(append([]column{textColumn("Movement")}, traffic...)...)
		movements, _ := p.rows(pcu)
		for _, m := range movements {
			detail.row(append([]any{m.Movement}, m.cells()...)...)
		}
		a.heading("Junction %s, %s to %s", p.junction.ID, strings.TrimSpace(p.day.DateText()+" "+counts.Clock(p.Start)), counts.Clock(p.Start+60))
		a.printGrid(detail)
	}
}

func periodsJSON(periods []counts.Period) []proposedPeriodJSON {
	list := make([]proposedPeriodJSON, len(periods))
	for i, p := range periods {
		list[i] = proposedPeriodJSON{ID: p.ID, Pattern: p.Pattern, Start: counts.Clock(p.From), End: counts.Clock(p.To), Flow: rounded(p.Flow, 0)}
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
	g := newGrid(textColumn("Period"), numberColumn("Pattern", ""), textColumn("Days"), textColumn("From"), textColumn("To"),
		numberColumn("Mean flow", "veh/h"), textColumn(""))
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
		g.row(p.ID, p.Pattern, days, p.Start, p.End, p.Flow.cell(0), strings.Repeat("█", int(math.Ceil(longestBar*periods[i].Flow/max(most, 1)))))
	}
	a.heading("Proposed periods")
	a.printGrid(g)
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
