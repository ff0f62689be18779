package web

import (
	"maps"
	"slices"
	"strings"

	"retime/coordination"
	"retime/internal/job"
	"retime/internal/rule"
)

// design times every period by the manuals' method.
func (b *Bench) design(at position) (*revision, string) {
	next := &revision{slices.Clone(b.now().scenarios), at}
	said := []string{b.Label("The signals that are not locked were retimed.")}
	for i, p := range b.Periods {
		designed := p.Holding(next.scenarios[i].Plans, b.locked).Design(job.DesignOptions{})
		plans := coordination.Plans{}
		maps.Copy(plans, next.scenarios[i].Plans)
		maps.Copy(plans, designed.Plans)
		next.scenarios[i].Plans = plans
		for _, f := range designed.Findings {
			if f.Rule == rule.NotRetimed {
				said = append(said, b.Sprintf("%s: %s", f.Junction, f.Message)+".")
			}
		}
	}
	return next, strings.Join(said, " ")
}
