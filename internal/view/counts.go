package view

import (
	"slices"
	"strings"

	"retime/internal/field/counts"
	"retime/internal/job"
	"retime/internal/rule/term"
	"retime/timing/saturation"
)

const minutesPerHour = 60

type countsJSON struct {
	Peaks   []peakJSON           `json:"peaks"`
	Periods []proposedPeriodJSON `json:"periods"`
	NotesJSON
}

// PrintCounted prints peak hours and proposed periods, and returns the object for --json.
func (c *Console) PrintCounted(counted *job.Counted) any {
	peaks := peaksJSON(counted.Peaks, counted.PCU)
	if !c.Muted {
		c.printPeaks(counted.Peaks, peaks)
	}
	c.printPeriods(counted.Periods)
	c.PrintNotes(counted.Notes)
	return countsJSON{peaks, periodsJSON(counted.Periods), c.notesJSON(counted.Notes)}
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
	Movement     string `json:"id,omitempty"`
	Volume       int    `json:"volume"`
	PHF          Number `json:"phf,omitzero"`
	FlowRate     int    `json:"flow_rate,omitempty"`
	PCU          Number `json:"pcu,omitzero"`
	HeavyPercent Number `json:"heavy_percent,omitzero"`
}

// trafficOf gives the traffic of each movement, and then of the whole junction.
func trafficOf(p job.Peak, pcu saturation.PCUSet) (movements []countedJSON, total countedJSON) {
	row := func(name string, vehicles counts.ByClass, peak15 int) countedJSON {
		r := countedJSON{Movement: name, Volume: vehicles.Total(), FlowRate: counts.FlowRate(peak15)}
		if peak15 > 0 {
			r.PHF = Rounded(counts.Factor(r.Volume, peak15), 3)
		}
		if p.Day.Classified {
			r.PCU = Rounded(vehicles.PCU(pcu), 1)
			r.HeavyPercent = Rounded(percent*float64(vehicles.Heavy())/float64(r.Volume), 1)
		}
		return r
	}
	var all counts.ByClass
	for m, movement := range p.Junction.Movements {
		vehicles, peak15 := p.Movement(m)
		movements = append(movements, row(movement.String(), vehicles, peak15))
		all = all.Plus(vehicles)
	}
	counts.SortByMovement(movements, func(r countedJSON) string { return r.Movement })
	return movements, row("", all, p.Peak15)
}

func peaksJSON(peaks []job.Peak, pcu saturation.PCUSet) []peakJSON {
	list := make([]peakJSON, len(peaks))
	for i, p := range peaks {
		list[i] = peakJSON{
			Intersection: p.Junction.ID,
			Date:         p.Day.DateText(),
			Period:       p.Period,
			Start:        counts.Clock(p.Start),
		}
		list[i].Movements, list[i].countedJSON = trafficOf(p, pcu)
		list[i].Pedestrians, list[i].Bicycles = p.Others()
	}
	return list
}

func (r countedJSON) cells() []any {
	return []any{r.Volume, r.PHF.Cell(3), UnlessZero(r.FlowRate), r.PCU.Cell(0), r.HeavyPercent.Cell(1)}
}

func (c *Console) printPeaks(peaks []job.Peak, rows []peakJSON) {
	// Beyond this many peaks, their movements would bury the summary.
	const mostInDetail = 4
	traffic := []Column{
		NumberColumn("Volume", "veh/h"),
		NumberColumn("PHF", ""),
		NumberColumn("Peak rate", "veh/h"),
		NumberColumn("PCU", "pcu/h"),
		NumberColumn("Heavy", "%"),
		NumberColumn("Pedestrians", "/h"),
		NumberColumn("Bicycles", "/h"),
	}
	summary := NewTable(append([]Column{
		TextColumn("Junction"),
		TextColumn("Date"),
		TextColumn("Period"),
		TextColumn("Hour"),
	},
		traffic...)...)
	for _, p := range rows {
		when := []any{p.Intersection, term.Date(p.Date), term.Period(p.Period), p.Start}
		others := []any{UnlessZero(p.Pedestrians), UnlessZero(p.Bicycles)}
		summary.Row(slices.Concat(when, p.cells(), others)...)
	}
	c.Heading("Peak hours")
	c.PrintTable(summary)
	if len(peaks) > mostInDetail && !c.Verbose {
		c.Say("  --verbose lists the movements of each.")
		return
	}
	for i, p := range peaks {
		detail := NewTable(append([]Column{TextColumn("Movement")}, traffic...)...)
		for _, m := range rows[i].Movements {
			detail.Row(append([]any{term.Traffic(m.Movement)}, m.cells()...)...)
		}
		c.Heading("Junction %s, %s to %s", p.Junction.ID, term.Date(strings.TrimSpace(p.Day.DateText()+" "+counts.Clock(p.Start))),
			counts.Clock(p.Start+minutesPerHour))
		c.PrintTable(detail)
	}
}
