package controllers

import (
	"io"
	"testing"

	"retime/internal/fleet"
	"retime/internal/job"
	"retime/internal/view"
	"retime/timing"
)

func TestRollbackJSONHasTheFindingsOfApplying(t *testing.T) {
	r := &fleet.Result{
		Notes: job.Notes{Findings: []timing.Finding{{Junction: "prepared"}}},
		Later: []timing.Finding{{Junction: "applied"}},
	}
	findings := Console{view.NewConsole(io.Discard)}.ControllersJSON(r).(pushJSON).Findings
	if len(findings) != 2 || findings[0].Intersection != "prepared" || findings[1].Intersection != "applied" {
		t.Errorf("findings: %+v", findings)
	}
}
