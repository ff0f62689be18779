package job

import (
	"context"

	"retime/internal/rule/term"
	"retime/internal/simulation/calibration"
	"retime/internal/simulation/drivers"
	"retime/internal/simulation/runner"
	"retime/timing"
)

// Calibrated is a set of drivers for SUMO, with how well they match what was observed.
type Calibrated struct {
	*calibration.Result
	Notes Notes
}

// Calibrate fits one set of drivers to the chosen junctions, over all of the job's periods.
// Drives, which may be nil, give the travel times of the links that they cover.
func (j *Job) Calibrate(ctx context.Context, drives *Drives, o calibration.Options) (*Calibrated, error) {
	sumo, err := runner.Find()
	if err != nil {
		return nil, err
	}
	var groups []drivers.Group
	var notes Notes
	for _, p := range j.Periods {
		found := drivers.Groups(p.Chosen)
		if drives != nil {
			given := drives.giveTravelTimes(p, found)
			notes = notes.Add(drives.Findings, drives.Assumptions).
				Assume(timing.Say("In period %s, %d lane groups take their link's travel time from the cruise speed of the GPS runs.", term.Period(p.ID), given))
		}
		for _, g := range found {
			g.Period = p.ID
			groups = append(groups, g)
		}
		notes = notes.Add(p.Findings, p.Assumptions)
	}
	if len(groups) == 0 {
		return nil, timing.Problem("%s has no lane at the chosen junctions that a signal stops, so there is nothing to calibrate to", j.Path)
	}
	for _, g := range groups {
		if g.Estimated {
			notes = notes.Assume(timing.Say("Where the study states no saturation flow, the drivers are fitted to an estimate of it."))
			break
		}
	}
	result, err := calibration.Signals(ctx, sumo, groups, j.Periods[0].Chosen.Standard, o)
	if err != nil {
		return nil, err
	}
	return &Calibrated{Result: result, Notes: notes.Add(result.Findings, nil)}, nil
}
