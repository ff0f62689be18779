package view

import (
	"retime/internal/job/sensitivity"
	"retime/internal/rule/term"
	"retime/timing"
)

// sensitivityJSON is a junction across the intervals of its saturation flows. Each list of
// three is for the low end, the mean and the high end.
type sensitivityJSON struct {
	ID         string                 `json:"id"`
	Delay      [3]Number              `json:"delay"`
	LOS        [3]string              `json:"los"`
	LaneGroups []groupSensitivityJSON `json:"lane_groups"`
}

type groupSensitivityJSON struct {
	Approach       string    `json:"approach"`
	Turns          string    `json:"turns"`
	Surveyed       bool      `json:"surveyed"`
	SaturationFlow [3]Number `json:"saturation_flow"`
	VC             [3]Number `json:"vc"`
	Delay          [3]Number `json:"delay"`
	Failure        Number    `json:"cycle_failure"`
}

func newSensitivityJSON(result sensitivity.Junction) sensitivityJSON {
	out := sensitivityJSON{ID: result.Expected.ID}
	ends := []timing.JunctionPerformance{result.Low, result.Expected, result.High}
	for e, end := range ends {
		out.Delay[e] = Rounded(end.Delay, 1)
		out.LOS[e] = end.LOS
	}
	for i, g := range result.Expected.LaneGroups {
		group := groupSensitivityJSON{
			Approach: g.ID.Bound.Bound(),
			Turns:    g.Turns,
			Surveyed: result.Groups[i].Surveyed,
			Failure:  Rounded(result.Groups[i].Failure, 3),
		}
		for e, end := range ends {
			at := end.LaneGroups[i]
			group.SaturationFlow[e] = Rounded(at.SaturationFlow, 0)
			group.VC[e] = Rounded(at.VC, 3)
			group.Delay[e] = Rounded(at.Delay, 1)
		}
		out.LaneGroups = append(out.LaneGroups, group)
	}
	return out
}

func (c *Console) printSensitivity(j sensitivityJSON) {
	three := func(values [3]Number, decimals int) timing.Phrase {
		number := func(i int) string { return c.Lang.Number(values[i].Value, decimals) }
		return timing.Say("%s / %s / %s", number(0), number(1), number(2))
	}
	table := NewTable(
		TextColumn("Lanes"),
		TextColumn("Interval"),
		NumberColumn("Saturation flow", "veh/h"),
		NumberColumn("v/c", ""),
		NumberColumn("Delay", "s"),
		NumberColumn("Greens that fail", "%"),
	)
	for _, group := range j.LaneGroups {
		source := timing.Say("assumed")
		if group.Surveyed {
			source = timing.Say("surveyed")
		}
		table.Row(term.Traffic(group.Approach+" "+group.Turns), source, three(group.SaturationFlow, 0), three(group.VC, 2),
			three(group.Delay, 1), Fixed(percent*group.Failure.Value, 0))
	}
	table.Rule()
	table.Row(timing.Say("Junction"), nil, nil, nil, three(j.Delay, 1))
	c.Heading("Sensitivity of %s: saturation flows low / mean / high", j.ID)
	c.PrintTable(table)
}
