package view

import (
	"retime/internal/capacity/street"
	"retime/internal/job"
	"retime/timing"
)

type reliabilityJSON struct {
	Timing    string `json:"timing"`
	Corridor  string `json:"corridor"`
	Direction string `json:"direction"`
	Mean      Number `json:"mean_index"`
	P50       Number `json:"index_50"`
	P80       Number `json:"index_80"`
	P95       Number `json:"index_95"`
	Reliable  Number `json:"share_reliable"`
}

func reliabilitiesJSON(trials []job.Reliability) []reliabilityJSON {
	var entries []reliabilityJSON
	for _, t := range trials {
		for _, c := range t.Corridors {
			for i, r := range []*street.Reliability{c.Outbound, c.Inbound} {
				if r == nil {
					continue
				}
				entries = append(entries,
					reliabilityJSON{
						Timing:    timingName(t).String(),
						Corridor:  c.ID,
						Direction: directionName(i).String(),
						Mean:      Rounded(r.Mean, 3),
						P50:       Rounded(r.P50, 3),
						P80:       Rounded(r.P80, 3),
						P95:       Rounded(r.P95, 3),
						Reliable:  Rounded(r.Reliable, 3),
					})
			}
		}
	}
	return entries
}

func timingName(r job.Reliability) timing.Phrase {
	if r.OfPlan {
		return timing.Say("plan")
	}
	return timing.Say("present")
}

func (c *Console) printReliability(trials []job.Reliability, scenarios int) {
	if len(trials) == 0 {
		return
	}
	table := NewTable(
		TextColumn("Corridor"),
		TextColumn("Direction"),
		TextColumn("Timing"),
		NumberColumn("Mean", ""),
		NumberColumn("Median", ""),
		NumberColumn("80th", ""),
		NumberColumn("95th", ""),
		NumberColumn("Under 2.5", "%"),
	)
	for i := range trials[0].Corridors {
		for direction := range 2 {
			for _, t := range trials {
				corridor := t.Corridors[i]
				r := []*street.Reliability{corridor.Outbound, corridor.Inbound}[direction]
				if r == nil {
					continue
				}
				table.Row(corridor.ID, directionName(direction), timingName(t),
					Fixed(r.Mean, 2), Fixed(r.P50, 2), Fixed(r.P80, 2), Fixed(r.P95, 2), Fixed(percent*r.Reliable, 0))
			}
		}
	}
	c.Heading("Travel time index over %d scenarios", scenarios)
	c.PrintTable(table)
}
