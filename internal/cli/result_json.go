package cli

import (
	"retime/coordination"
	"retime/internal/capacity/street"
	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/view"
	"retime/timing"
)

// resultJSON is the object that design, coordinate, optimize, evaluate, validate and pull
// share. Each leaves out what it does not know. docs/json.md describes it.
type resultJSON struct {
	Period        string            `json:"period"`
	Intersections []junctionJSON    `json:"intersections"`
	Corridors     []corridorJSON    `json:"corridors"`
	Totals        *totalsJSON       `json:"totals,omitempty"`
	Priority      []priorityJSON    `json:"priority,omitempty"`
	Sensitivity   []sensitivityJSON `json:"sensitivity,omitempty"`
	view.NotesJSON
	Steps []string `json:"steps,omitempty"`
}

type junctionJSON struct {
	ID           string      `json:"id"`
	Name         string      `json:"name,omitempty"`
	ControlledBy string      `json:"controlled_by,omitempty"`
	Cycle        view.Number `json:"cycle"`
	Offset       view.Number `json:"offset"`

	CalculatedCycle view.Number `json:"calculated_cycle,omitzero"`
	LostTime        view.Number `json:"lost_time,omitzero"`
	FlowRatio       view.Number `json:"flow_ratio,omitzero"`
	measuresJSON

	Phases     []phaseJSON     `json:"phases"`
	Approaches []approachJSON  `json:"approaches,omitempty"`
	LaneGroups []laneGroupJSON `json:"lane_groups,omitempty"`
	Steps      []string        `json:"steps,omitempty"`
}

type phaseJSON struct {
	ID       timing.PhaseID `json:"id"`
	Start    timing.Seconds `json:"start"`
	Split    timing.Seconds `json:"split"`
	Green    timing.Seconds `json:"green"`
	Yellow   timing.Seconds `json:"yellow"`
	AllRed   timing.Seconds `json:"all_red"`
	Walk     timing.Seconds `json:"walk,omitzero"`
	Flashing timing.Seconds `json:"flashing,omitzero"`
	LPI      timing.Seconds `json:"lpi,omitzero"`
}

type measuresJSON struct {
	Flow  view.Number `json:"flow,omitzero"`
	Delay view.Number `json:"delay,omitzero"`
	LOS   string      `json:"los,omitempty"`
	Stops view.Number `json:"stops,omitzero"`
}

type approachJSON struct {
	ID string `json:"id"`
	measuresJSON
}

type laneGroupJSON struct {
	Approach string `json:"approach"`
	Turns    string `json:"turns"`
	Lanes    int    `json:"lanes"`
	measuresJSON
	SaturationFlow  view.Number `json:"saturation_flow"`
	Capacity        view.Number `json:"capacity"`
	VC              view.Number `json:"vc"`
	EffectiveGreen  view.Number `json:"effective_green"`
	ArrivalsOnGreen view.Number `json:"arrivals_on_green"`
	Queue           view.Number `json:"queue"`
	Queue95         view.Number `json:"queue_95"`
}

type corridorJSON struct {
	ID                 string      `json:"id"`
	Name               string      `json:"name,omitempty"`
	Intersections      []string    `json:"intersections"`
	Cycle              view.Number `json:"cycle,omitzero"`
	BandOutbound       view.Number `json:"band_outbound"`
	BandInbound        view.Number `json:"band_inbound"`
	TravelTimeOutbound view.Number `json:"travel_time_outbound,omitzero"`
	TravelTimeInbound  view.Number `json:"travel_time_inbound,omitzero"`
	LOSOutbound        string      `json:"los_outbound,omitempty"`
	LOSInbound         string      `json:"los_inbound,omitempty"`
}

type totalsJSON struct {
	Flow         view.Number `json:"flow"`
	Delay        view.Number `json:"delay"`
	Stops        view.Number `json:"stops"`
	VehicleHours view.Number `json:"vehicle_hours"`
	VC           view.Number `json:"max_vc"`
	Queue        view.Number `json:"max_queue_metres"`
}

// planJSON describes plans and their bands, without their performance.
func (a *app) planJSON(p job.Period, plans coordination.Plans, findings []timing.Finding, assumptions []timing.Phrase) resultJSON {
	object := resultJSON{Period: p.ID, Intersections: []junctionJSON{}, Corridors: []corridorJSON{}, NotesJSON: a.Notes(findings, assumptions)}
	for _, s := range p.Chosen.Signals {
		for j := range s.Junctions {
			if plan := plans[s.ID]; plan != nil {
				object.Intersections = append(object.Intersections, timingJSON(s, s.Junctions[j].ID, s.Junctions[j].Name, plan))
			}
		}
	}
	for i, bands := range coordination.MeasureBands(p.Chosen, plans) {
		if len(bands.Outbound.Path)+len(bands.Inbound.Path) > 0 {
			object.Corridors = append(object.Corridors, corridorOutcomeJSON(whatif.Corridor{Corridor: p.Chosen.Corridors[i], Bands: bands}))
		}
	}
	return object
}

// outcomeJSON describes plans and their performance.
func (a *app) outcomeJSON(p job.Period, outcome *whatif.Outcome, notes job.Notes) resultJSON {
	if !a.json {
		return resultJSON{}
	}
	object := resultJSON{Period: p.ID, Intersections: []junctionJSON{}, Corridors: corridorsJSON(outcome.Corridors), Totals: newTotalsJSON(outcome.Totals),
		NotesJSON: a.Notes(notes.Findings, notes.Assumptions)}
	for _, junction := range outcome.Junctions {
		entry := timingJSON(junction.Signal, junction.Performance.ID, junction.Name, junction.Plan)
		entry.addPerformance(junction.Performance)
		object.Intersections = append(object.Intersections, entry)
	}
	return object
}

// addGrades adds the corridors' levels of service, and the junctions without signals.
func (r *resultJSON) addGrades(graded *street.Assessment) {
	grades := map[string]streetJSON{}
	for _, grade := range streetsJSON(graded) {
		grades[grade.ID] = grade
	}
	for i := range r.Corridors {
		c := &r.Corridors[i]
		c.LOSOutbound, c.LOSInbound = grades[c.ID].LOSOutbound, grades[c.ID].LOSInbound
	}
	r.Priority = prioritiesJSON(graded.Priority)
}

func timingJSON(s *timing.Signal, id, name string, plan *timing.Plan) junctionJSON {
	entry := junctionJSON{ID: id, Name: name, Cycle: view.InSeconds(plan.Cycle), Offset: view.InSeconds(plan.Offset), Phases: make([]phaseJSON, len(plan.Phases))}
	if id != s.ID {
		entry.ControlledBy = s.ID
	}
	for i, start := range plan.Starts() {
		t := plan.Phases[i]
		entry.Phases[i] = phaseJSON{t.ID, (start + t.LPI).Mod(plan.Cycle).Seconds(), t.Split.Seconds(), t.Green().Seconds(),
			t.Yellow.Seconds(), t.AllRed.Seconds(), t.Walk.Seconds(), t.Flashing.Seconds(), t.LPI.Seconds()}
	}
	return entry
}

func (j *junctionJSON) addDesign(d timing.Designed) {
	if d.CalculatedCycle > 0 {
		j.CalculatedCycle = view.Rounded(d.CalculatedCycle, 2)
	}
	if d.FlowRatio > 0 {
		j.LostTime, j.FlowRatio = view.Rounded(d.LostTime, 2), view.Rounded(d.FlowRatio, 3)
	}
}

func (j *junctionJSON) addPerformance(p timing.JunctionPerformance) {
	j.measuresJSON = newMeasuresJSON(p.Measures)
	for _, approach := range p.Approaches {
		j.Approaches = append(j.Approaches, approachJSON{approach.Bound.Bound(), newMeasuresJSON(approach.Measures)})
	}
	for _, g := range p.LaneGroups {
		j.LaneGroups = append(j.LaneGroups, laneGroupJSON{g.ID.Bound.Bound(), g.Turns, g.Lanes, newMeasuresJSON(g.Measures),
			view.Rounded(g.SaturationFlow, 1), view.Rounded(g.Capacity, 1), view.Rounded(g.VC, 3), view.Rounded(g.EffectiveGreen, 2),
			view.Rounded(g.OnGreen, 3), view.Rounded(g.Queue, 1), view.Rounded(g.Queue95, 1)})
	}
}

func newMeasuresJSON(m timing.Measures) measuresJSON {
	if m.Flow <= 0 {
		return measuresJSON{Flow: view.Rounded(m.Flow, 1)}
	}
	return measuresJSON{view.Rounded(m.Flow, 1), view.Rounded(m.Delay, 2), m.LOS, view.Rounded(m.Stops, 3)}
}

func newTotalsJSON(t whatif.Totals) *totalsJSON {
	if t.Flow <= 0 {
		return nil
	}
	return &totalsJSON{view.Rounded(t.Flow, 1), view.Rounded(t.Delay, 2), view.Rounded(t.Stops, 3), view.Rounded(t.VehicleHours, 2), view.Rounded(t.VC, 3), view.Rounded(t.Queue, 1)}
}

func corridorsJSON(corridors []whatif.Corridor) []corridorJSON {
	entries := make([]corridorJSON, len(corridors))
	for i, c := range corridors {
		entries[i] = corridorOutcomeJSON(c)
	}
	return entries
}

func corridorOutcomeJSON(c whatif.Corridor) corridorJSON {
	entry := corridorJSON{ID: c.ID, Name: c.Name, Intersections: c.Junctions,
		BandOutbound: view.Rounded(c.Bands.Outbound.Width, 2), BandInbound: view.Rounded(c.Bands.Inbound.Width, 2)}
	if c.Bands.Cycle > 0 {
		entry.Cycle = view.InSeconds(c.Bands.Cycle)
	}
	if c.Outbound.Time > 0 {
		entry.TravelTimeOutbound = view.Rounded(c.Outbound.Time, 1)
	}
	if c.Inbound.Time > 0 {
		entry.TravelTimeInbound = view.Rounded(c.Inbound.Time, 1)
	}
	return entry
}
