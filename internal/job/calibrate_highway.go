package job

import (
	"context"
	"fmt"

	"retime/internal/format/table"
	"retime/internal/simulation/highwayfit"
	"retime/internal/simulation/runner"
)

// HighwayDrivers are drivers calibrated to a highway link.
type HighwayDrivers struct {
	Link   highwayfit.Link
	Result *highwayfit.Result
	Notes
}

// CalibrateHighway fits SUMO's drivers to the counts and speeds in a sheet.
func CalibrateHighway(ctx context.Context, sheet *table.Sheet, layout highwayfit.Layout, o highwayfit.Options) (*HighwayDrivers, error) {
	survey, assumed, err := layout.Read(sheet)
	if err != nil {
		return nil, err
	}
	sumo, err := runner.Find()
	if err != nil {
		return nil, err
	}
	result, err := highwayfit.Calibrate(ctx, sumo, survey, o)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", sheet, err)
	}
	return &HighwayDrivers{survey.Link, result, Notes{}.Add(result.Findings, assumed)}, nil
}
