package cli

import (
	"retime/internal/job"
	"retime/internal/job/sensitivity"
	"retime/internal/view"
	"retime/timing"
)

// sensitivityJSON is a junction across the intervals of its saturation flows. Each list of
// three is for the low end, the mean and the high end.
type sensitivityJSON struct {
	ID         string                 `json:"id"`
	Delay      [3]view.Number         `json:"delay"`
	LOS        [3]string              `json:"los"`
	LaneGroups []groupSensitivityJSON `json:"lane_groups"`
}

type groupSensitivityJSON struct {
	Approach       string         `json:"approach"`
	Turns          string         `json:"turns"`
	Surveyed       bool           `json:"surveyed"`
	SaturationFlow [3]view.Number `json:"saturation_flow"`
	VC             [3]view.Number `json:"vc"`
	Delay          [3]view.Number `json:"delay"`
	Failure        view.Number    `json:"cycle_failure"`
}

// trySensitivity prints how the chosen junctions fare across their saturation flows.
func (a *app) trySensitivity(j *job.Job, p job.Period) (list []sensitivityJSON, assumptions []timing.Phrase) {
	chosen := map[string]bool{}
	for _, s := range p.Chosen.Signals {
		for i := range s.Junctions {
			chosen[s.Junctions[i].ID] = p.Plans[s.ID] != nil
		}
	}
	for _, result := range sensitivity.Analyse(p.Network, p.Running, j.Study.Spreads) {
		if !chosen[result.Expected.ID] || result.Expected.Flow <= 0 {
			continue
		}
		junction := newSensitivityJSON(result)
		for _, g := range junction.LaneGroups {
			if usual := sensitivity.Usual(); !g.Surveyed {
				assumptions = []timing.Phrase{timing.Say("a saturation flow that was not surveyed is tried at %.0f%% either way, and varies by %.0f%% between cycles",
					100*(1-usual.Low), 100*usual.Variation)}
			}
		}
		a.printSensitivity(junction)
		list = append(list, junction)
	}
	return list, assumptions
}

func newSensitivityJSON(result sensitivity.Junction) sensitivityJSON {
	out := sensitivityJSON{ID: result.Expected.ID}
	ends := []timing.JunctionPerformance{result.Low, result.Expected, result.High}
	for e, end := range ends {
		out.Delay[e], out.LOS[e] = view.Rounded(end.Delay, 1), end.LOS
	}
	for i, g := range result.Expected.LaneGroups {
		group := groupSensitivityJSON{Approach: g.ID.Bound.Bound(), Turns: g.Turns, Surveyed: result.Groups[i].Surveyed, Failure: view.Rounded(result.Groups[i].Failure, 3)}
		for e, end := range ends {
			at := end.LaneGroups[i]
			group.SaturationFlow[e], group.VC[e], group.Delay[e] = view.Rounded(at.SaturationFlow, 0), view.Rounded(at.VC, 3), view.Rounded(at.Delay, 1)
		}
		out.LaneGroups = append(out.LaneGroups, group)
	}
	return out
}

func (a *app) printSensitivity(j sensitivityJSON) {
	three := func(values [3]view.Number, decimals int) timing.Phrase {
		number := func(i int) string { return a.Lang.Number(values[i].Value, decimals) }
		return timing.Say("%s / %s / %s", number(0), number(1), number(2))
	}
	g := view.NewTable(view.TextColumn("Lanes"), view.TextColumn("Interval"), view.NumberColumn("Saturation flow", "veh/h"), view.NumberColumn("v/c", ""),
		view.NumberColumn("Delay", "s"), view.NumberColumn("Greens that fail", "%"))
	for _, group := range j.LaneGroups {
		source := timing.Say("assumed")
		if group.Surveyed {
			source = timing.Say("surveyed")
		}
		g.Row(group.Approach+" "+group.Turns, source, three(group.SaturationFlow, 0), three(group.VC, 2), three(group.Delay, 1), view.Fixed(100*group.Failure.Value, 0))
	}
	g.Rule()
	g.Row(timing.Say("Junction"), nil, nil, nil, three(j.Delay, 1))
	a.Heading("Sensitivity of %s: saturation flows low / mean / high", j.ID)
	a.PrintTable(g)
}
