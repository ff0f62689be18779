package job

import (
	"retime/coordination"
	"retime/internal/format/utdf"
	"retime/internal/rule"
	"retime/timing"
)

// sameTiming reports whether two plans exist, and show the same lights at the same times.
func sameTiming(p, q *timing.Plan) bool {
	return p != nil && q != nil && (p == q || utdf.SameTiming(p, q))
}

// modeChanges warns of each signal that runs free today, and has a plan with a cycle.
func modeChanges(n *coordination.Network, plans coordination.Plans) []timing.Finding {
	var findings []timing.Finding
	for _, s := range n.Signals {
		plan := plans[s.ID]
		if plan == nil || !s.RunsFree() || plan.Free {
			continue
		}
		findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: rule.ModeChange, Junction: s.ID,
			Message: timing.Say("it runs free today; its mode must change to coordinated "+
				"to keep the plan's %s s cycle and its offset", plan.Cycle)})
	}
	return findings
}
