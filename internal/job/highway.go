package job

import (
	"retime/internal/capacity/highway"
	"retime/internal/capacity/street"
	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/timing"
)

// Road is one direction of a highway that belongs to no study.
type Road struct {
	highway.Road
	Model highway.Model
	// MeasuredSpeed is the free-flow speed in km/h. Zero has it estimated from the road.
	MeasuredSpeed float64
	// FlowRate is in passenger cars an hour and lane. Volume, in veh/h, replaces it unless nil.
	FlowRate          float64
	Volume            *float64
	PHF, HeavyPercent float64
}

// Rate finds the road's speed, density and level of service.
func (r Road) Rate() (highway.Result, Notes, error) {
	var notes Notes
	freeFlow := r.MeasuredSpeed
	if freeFlow == 0 {
		freeFlow = r.FreeFlowSpeed()
		notes = notes.Assume(timing.Say(
			"unless a flag says otherwise, the road is divided, with 3.6 m lanes, ample clearances and no access points"))
	}
	flow := r.FlowRate
	if r.Volume != nil {
		flow = r.Flow(*r.Volume/r.PHF, r.HeavyPercent)
		terrain := "level"
		if r.Rolling {
			terrain = "rolling"
		}
		notes = notes.Assume(timing.Say(
			"the flow is for %d lanes, a peak-hour factor of %.2f, %.0f%% of heavy vehicles and %s terrain",
			r.Lanes, r.PHF, r.HeavyPercent, term.Word(terrain)))
	}
	curve, findings, err := r.Model.Curve(freeFlow)
	if err != nil {
		return highway.Result{}, notes, err
	}
	notes = notes.Add(findings, nil).Add(r.Scope(r.HeavyPercent), nil)
	result := curve.At(flow)
	if result.Speed == nil {
		notes = notes.warn(timing.Finding{Rule: rule.Overload, Value: flow, Limit: curve.Capacity,
			Message: timing.Say("the flow is above capacity, where the method gives no speed or density")})
	}
	return result, notes, nil
}

// Highways grades the links of a period's corridors that are multilane highways.
func (j *Job) Highways(p Period) ([]street.HighwayLink, Notes) {
	result := street.Highways(j.Study, p.Part())
	return result.Highways, Notes{}.Add(result.Findings, result.Assumptions)
}

// CurveOptions steer [FitCurve].
type CurveOptions struct {
	highway.Detector
	// AnyDay keeps every day of the week.
	AnyDay bool
	// ClusterFrom is the least flow at which to look for capacity, in pc/h/lane.
	ClusterFrom float64
}

// FittedCurve is a speed-flow curve from a detector's records.
type FittedCurve struct {
	Fitted  highway.Fitted
	Dropped highway.Dropped
	Notes
}

// FitCurve cleans the records of a sheet, read from a path, and fits a curve to those that are left.
func FitCurve(path string, sheet *table.Sheet, o CurveOptions) (*FittedCurve, error) {
	records, assumed, err := o.Read(sheet)
	if err != nil {
		return nil, err
	}
	points, dropped := highway.Clean(records, o.AnyDay)
	fitted, err := highway.Fit(points, o.ClusterFrom)
	if err != nil {
		return nil, timing.Problem("%s: %d of %d records are left after cleaning, and %w", path, len(points), len(records),
			err)
	}
	return &FittedCurve{fitted, dropped, Notes{}.Add(fitted.Findings, assumed)}, nil
}
