package view

import (
	"retime/coordination"
	"retime/internal/capacity/street"
	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/timing"
)

// ResultJSON is the object that design, coordinate, optimize, evaluate, validate and pull
// share. Each leaves out what it does not know. docs/json.md describes it.
type ResultJSON struct {
	Period        string            `json:"period"`
	Intersections []junctionJSON    `json:"intersections"`
	Corridors     []corridorJSON    `json:"corridors"`
	Totals        *totalsJSON       `json:"totals,omitempty"`
	Priority      []priorityJSON    `json:"priority,omitempty"`
	Sensitivity   []sensitivityJSON `json:"sensitivity,omitempty"`
	Clearances    []clearanceJSON   `json:"clearances,omitempty"`
	NotesJSON
	Steps []string `json:"steps,omitempty"`
}

type junctionJSON struct {
	ID           string `json:"id"`
	Name         string `json:"name,omitempty"`
	ControlledBy string `json:"controlled_by,omitempty"`
	// Free says that it runs neither Cycle, which is then that of its maximum greens, nor Offset.
	Free      bool   `json:"free,omitempty"`
	Cycle     Number `json:"cycle"`
	MeanCycle Number `json:"mean_cycle"`
	Offset    Number `json:"offset"`
	// ControllerOffset is the same offset, counted to the controller's OffsetReference.
	ControllerOffset Number `json:"controller_offset"`
	OffsetReference  string `json:"offset_reference"`

	CalculatedCycle Number `json:"calculated_cycle,omitzero"`
	LostTime        Number `json:"lost_time,omitzero"`
	FlowRatio       Number `json:"flow_ratio,omitzero"`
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
	// PedestrianGreen is the part of Green before the flashing, in a phase without vehicles.
	PedestrianGreen Number `json:"pedestrian_green,omitzero"`
	// MeanGreen counts a skipped cycle as 0. Under fixed splits it is Green.
	MeanGreen Number `json:"mean_green"`

	Passage  timing.Seconds `json:"passage,omitzero"`
	MinGreen timing.Seconds `json:"min_green,omitzero"`
	MaxGreen timing.Seconds `json:"max_green,omitzero"`
}

type measuresJSON struct {
	Flow  Number `json:"flow,omitzero"`
	Delay Number `json:"delay,omitzero"`
	LOS   string `json:"los,omitempty"`
	Stops Number `json:"stops,omitzero"`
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
	SaturationFlow  Number `json:"saturation_flow"`
	Capacity        Number `json:"capacity"`
	VC              Number `json:"vc"`
	EffectiveGreen  Number `json:"effective_green"`
	ArrivalsOnGreen Number `json:"arrivals_on_green"`
	Queue           Number `json:"queue"`
	Queue95         Number `json:"queue_95"`
}

type corridorJSON struct {
	ID                 string   `json:"id"`
	Name               string   `json:"name,omitempty"`
	Intersections      []string `json:"intersections"`
	Cycle              Number   `json:"cycle,omitzero"`
	BandOutbound       Number   `json:"band_outbound"`
	BandInbound        Number   `json:"band_inbound"`
	TravelTimeOutbound Number   `json:"travel_time_outbound,omitzero"`
	TravelTimeInbound  Number   `json:"travel_time_inbound,omitzero"`
	LOSOutbound        string   `json:"los_outbound,omitempty"`
	LOSInbound         string   `json:"los_inbound,omitempty"`

	Stretches []stretchJSON `json:"stretches,omitempty"`
}

type totalsJSON struct {
	Flow         Number `json:"flow"`
	Delay        Number `json:"delay"`
	Stops        Number `json:"stops"`
	VehicleHours Number `json:"vehicle_hours"`
	VC           Number `json:"max_vc"`
	Queue        Number `json:"max_queue_metres"`
}

// PlanJSON describes plans and their bands, without their performance.
func (c *Console) PlanJSON(p job.Period, plans coordination.Plans, notes job.Notes) ResultJSON {
	if !c.Muted {
		return ResultJSON{}
	}
	object := ResultJSON{
		Period:        p.ID,
		Intersections: []junctionJSON{},
		Corridors:     []corridorJSON{},
		NotesJSON:     c.notesJSON(notes),
	}
	for _, s := range p.Chosen.Signals {
		plan := plans[s.ID]
		if plan == nil {
			continue
		}
		mean := p.MeanTiming(s, plan)
		for j := range s.Junctions {
			object.Intersections = append(object.Intersections, timingJSON(p, s, s.Junctions[j].ID, s.Junctions[j].Name, plan, mean))
		}
	}
	for i, bands := range coordination.MeasureBands(p.Chosen, plans) {
		if len(bands.Outbound.Path)+len(bands.Inbound.Path) > 0 {
			corridor := whatif.Corridor{Corridor: p.Chosen.Corridors[i], Bands: bands}
			object.Corridors = append(object.Corridors, corridorOutcomeJSON(corridor))
		}
	}
	return object
}

// outcomeJSON describes plans and their performance.
func (c *Console) outcomeJSON(p job.Period, outcome *whatif.Outcome, notes job.Notes) ResultJSON {
	if !c.Muted {
		return ResultJSON{}
	}
	object := ResultJSON{
		Period:        p.ID,
		Intersections: []junctionJSON{},
		Corridors:     corridorsJSON(outcome.Corridors),
		Totals:        newTotalsJSON(outcome.Totals),
		NotesJSON:     c.notesJSON(notes),
	}
	for _, junction := range outcome.Junctions {
		entry := timingJSON(p, junction.Signal, junction.Performance.ID, junction.Name, junction.Plan, junction.Mean)
		entry.addPerformance(junction.Performance)
		object.Intersections = append(object.Intersections, entry)
	}
	return object
}

// addGrades adds the corridors' levels of service, and the junctions without signals.
func (r *ResultJSON) addGrades(graded *street.Assessment) {
	grades := map[string]streetJSON{}
	for _, grade := range streetsJSON(graded) {
		grades[grade.ID] = grade
	}
	for i := range r.Corridors {
		c := &r.Corridors[i]
		c.LOSOutbound = grades[c.ID].LOSOutbound
		c.LOSInbound = grades[c.ID].LOSInbound
	}
	r.Priority = prioritiesJSON(graded.Priority)
}

func timingJSON(p job.Period, s *timing.Signal, id, name string, plan *timing.Plan, mean timing.MeanTiming) junctionJSON {
	entry := junctionJSON{
		ID:               id,
		Name:             name,
		Free:             plan.Free,
		Cycle:            InSeconds(plan.Cycle),
		MeanCycle:        InSeconds(mean.Plan.Cycle),
		Offset:           InSeconds(plan.Offset),
		ControllerOffset: InSeconds(p.Controllers.Offset(s.ID, plan)),
		OffsetReference:  p.Controllers[s.ID].OffsetReference.String(),
		Phases:           make([]phaseJSON, len(plan.Phases)),
	}
	if id != s.ID {
		entry.ControlledBy = s.ID
	}
	for i, start := range plan.Starts() {
		t := plan.Phases[i]
		entry.Phases[i] = phaseJSON{
			ID:       t.ID,
			Start:    (start + t.LPI).Mod(plan.Cycle).Seconds(),
			Split:    t.Split.Seconds(),
			Green:    t.Green().Seconds(),
			Yellow:   t.Yellow.Seconds(),
			AllRed:   t.AllRed.Seconds(),
			Walk:     t.Walk.Seconds(),
			Flashing: t.Flashing.Seconds(),
			LPI:      t.LPI.Seconds(),
		}
		if shown := s.ShownGreen(t); shown != t.Green() {
			entry.Phases[i].PedestrianGreen = InSeconds(shown)
		}
		entry.Phases[i].MeanGreen = InSeconds(t.Green())
		if mean.Greens != nil {
			entry.Phases[i].MeanGreen = Rounded(mean.Greens[i], 1)
		}
		settings := job.Settings{Passage: t.Passage, MinGreen: t.MinGreen}
		if plan.Free {
			settings = job.SettingsOf(s, plan, t)
		}
		entry.Phases[i].Passage = settings.Passage.Seconds()
		entry.Phases[i].MinGreen = settings.MinGreen.Seconds()
		entry.Phases[i].MaxGreen = settings.MaxGreen.Seconds()
	}
	return entry
}

func (j *junctionJSON) addDesign(d timing.Designed) {
	if d.CalculatedCycle > 0 {
		j.CalculatedCycle = Rounded(d.CalculatedCycle, 2)
	}
	if d.FlowRatio > 0 {
		j.LostTime = Rounded(d.LostTime, 2)
		j.FlowRatio = Rounded(d.FlowRatio, 3)
	}
}

func (j *junctionJSON) addPerformance(p timing.JunctionPerformance) {
	j.measuresJSON = newMeasuresJSON(p.Measures)
	for _, approach := range p.Approaches {
		j.Approaches = append(j.Approaches, approachJSON{approach.Bound.Bound(), newMeasuresJSON(approach.Measures)})
	}
	for _, g := range p.LaneGroups {
		j.LaneGroups = append(j.LaneGroups,
			laneGroupJSON{g.ID.Bound.Bound(), g.Turns, g.Lanes, newMeasuresJSON(g.Measures),
				Rounded(g.SaturationFlow, 1), Rounded(g.Capacity, 1), Rounded(g.VC, 3), Rounded(g.EffectiveGreen, 2),
				Rounded(g.OnGreen, 3), Rounded(g.Queue, 1), Rounded(g.Queue95, 1)})
	}
}

func newMeasuresJSON(m timing.Measures) measuresJSON {
	if m.Flow <= 0 {
		return measuresJSON{Flow: Rounded(m.Flow, 1)}
	}
	return measuresJSON{Rounded(m.Flow, 1), Rounded(m.Delay, 2), m.LOS, Rounded(m.Stops, 3)}
}

func newTotalsJSON(t whatif.Totals) *totalsJSON {
	if t.Flow <= 0 {
		return nil
	}
	return &totalsJSON{
		Flow:         Rounded(t.Flow, 1),
		Delay:        Rounded(t.Delay, 2),
		Stops:        Rounded(t.Stops, 3),
		VehicleHours: Rounded(t.VehicleHours, 2),
		VC:           Rounded(t.VC, 3),
		Queue:        Rounded(t.Queue, 1),
	}
}

func corridorsJSON(corridors []whatif.Corridor) []corridorJSON {
	entries := make([]corridorJSON, len(corridors))
	for i, c := range corridors {
		entries[i] = corridorOutcomeJSON(c)
	}
	return entries
}

func corridorOutcomeJSON(c whatif.Corridor) corridorJSON {
	entry := corridorJSON{ID: c.ID, Name: c.Name, Intersections: c.Junctions, Stretches: stretchesJSON(c),
		BandOutbound: Rounded(c.Bands.Outbound.Width, 2), BandInbound: Rounded(c.Bands.Inbound.Width, 2)}
	if c.Bands.Cycle > 0 {
		entry.Cycle = InSeconds(c.Bands.Cycle)
	}
	if c.Outbound.Time > 0 {
		entry.TravelTimeOutbound = Rounded(c.Outbound.Time, 1)
	}
	if c.Inbound.Time > 0 {
		entry.TravelTimeInbound = Rounded(c.Inbound.Time, 1)
	}
	return entry
}
