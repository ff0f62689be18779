package cli

import (
	"retime/internal/capacity/street"
	"retime/internal/view"
	"retime/timing"
)

type streetJSON struct {
	ID          string        `json:"id"`
	Name        string        `json:"name,omitempty"`
	LOSOutbound string        `json:"los_outbound,omitempty"`
	LOSInbound  string        `json:"los_inbound,omitempty"`
	Outbound    *facilityJSON `json:"outbound,omitempty"`
	Inbound     *facilityJSON `json:"inbound,omitempty"`
}

type streetMeasuresJSON struct {
	Length       view.Number `json:"length_m"`
	BaseFreeFlow view.Number `json:"base_free_flow_kmh"`
	RunningTime  view.Number `json:"running_time"`
	Delay        view.Number `json:"delay"`
	TravelTime   view.Number `json:"travel_time"`
	Speed        view.Number `json:"travel_speed_kmh"`
	Stops        view.Number `json:"stops"`
	StopsPerKM   view.Number `json:"stops_per_km"`
	VC           view.Number `json:"vc"`
	Perception   view.Number `json:"perception_score"`
	LOS          string      `json:"los"`
}

func newStreetMeasuresJSON(m *street.Measures) streetMeasuresJSON {
	return streetMeasuresJSON{view.Rounded(m.Length, 1), view.Rounded(m.BaseFreeFlow/timing.KMH, 2), view.Rounded(m.RunningTime, 2), view.Rounded(m.Delay, 2), view.Rounded(m.TravelTime, 2),
		view.Rounded(m.Speed/timing.KMH, 2), view.Rounded(m.Stops, 3), view.Rounded(m.StopsPerKM(), 3), view.Rounded(m.VC, 3), view.Rounded(m.Perception, 2), m.LOS}
}

type facilityJSON struct {
	streetMeasuresJSON
	modesJSON
	Segments []segmentJSON `json:"segments"`
}

type segmentJSON struct {
	From string `json:"from"`
	To   string `json:"to"`
	streetMeasuresJSON
	FreeFlow  view.Number  `json:"free_flow_kmh"`
	OnGreen   view.Number  `json:"arrivals_on_green"`
	Queue     view.Number  `json:"queue_95_m"`
	Spillback bool         `json:"spillback"`
	FillsIn   view.Number  `json:"fills_in,omitzero"`
	Highway   *highwayJSON `json:"highway,omitempty"`
	modesJSON
}

type modesJSON struct {
	Pedestrian *modeScoreJSON `json:"pedestrian,omitempty"`
	Bicycle    *modeScoreJSON `json:"bicycle,omitempty"`
	Transit    *modeScoreJSON `json:"transit,omitempty"`
}

type modeScoreJSON struct {
	Score          view.Number `json:"score"`
	LOS            string      `json:"los"`
	TravelTime     view.Number `json:"travel_time"`
	Delay          view.Number `json:"delay,omitzero"`
	CrossingDelay  view.Number `json:"crossing_delay,omitzero"`
	SidewalkSpace  view.Number `json:"sidewalk_space_m2,omitzero"`
	CornerSpace    view.Number `json:"corner_space_m2,omitzero"`
	CrosswalkSpace view.Number `json:"crosswalk_space_m2,omitzero"`
}

func newModesJSON(m street.Modes, atSignal bool) modesJSON {
	score := func(s *street.Score) *modeScoreJSON {
		if s == nil {
			return nil
		}
		return &modeScoreJSON{Score: view.Rounded(s.Value, 2), LOS: s.LOS, TravelTime: view.Rounded(s.Time, 1)}
	}
	entry := modesJSON{Bicycle: score(m.Cycling), Transit: score(m.Transit)}
	if w := m.Walking; w != nil {
		p := score(&w.Score)
		p.SidewalkSpace, p.CornerSpace, p.CrosswalkSpace = view.Rounded(w.SidewalkSpace, 2), view.Rounded(w.CornerSpace, 2), view.Rounded(w.CrosswalkSpace, 2)
		if atSignal {
			p.Delay, p.CrossingDelay = view.Rounded(w.Delay, 2), view.Rounded(w.CrossingDelay, 2)
		}
		entry.Pedestrian = p
	}
	return entry
}

func newFacilityJSON(f *street.Facility) (entry *facilityJSON, los string) {
	if f == nil {
		return nil, ""
	}
	entry = &facilityJSON{streetMeasuresJSON: newStreetMeasuresJSON(&f.Measures), modesJSON: newModesJSON(f.Modes, false)}
	for _, s := range f.Segments {
		segment := segmentJSON{s.From, s.To, newStreetMeasuresJSON(&s.Measures), view.Rounded(s.FreeFlow/timing.KMH, 2), view.Rounded(s.OnGreen, 3),
			view.Rounded(s.Queue, 1), s.Spillback, view.Number{}, newHighwayJSON(s.Highway), newModesJSON(s.Modes, true)}
		if s.FillsIn > 0 {
			segment.FillsIn = view.Rounded(s.FillsIn, 0)
		}
		entry.Segments = append(entry.Segments, segment)
	}
	return entry, f.LOS
}

func streetsJSON(graded *street.Assessment) []streetJSON {
	entries := make([]streetJSON, len(graded.Corridors))
	for i, c := range graded.Corridors {
		e := &entries[i]
		e.ID, e.Name = c.ID, c.Name
		e.Outbound, e.LOSOutbound = newFacilityJSON(c.Outbound)
		e.Inbound, e.LOSInbound = newFacilityJSON(c.Inbound)
	}
	return entries
}

type reliabilityJSON struct {
	Timing    string      `json:"timing"`
	Corridor  string      `json:"corridor"`
	Direction string      `json:"direction"`
	Mean      view.Number `json:"mean_index"`
	P50       view.Number `json:"index_50"`
	P80       view.Number `json:"index_80"`
	P95       view.Number `json:"index_95"`
	Reliable  view.Number `json:"share_reliable"`
}

func reliabilitiesJSON(trials []trialOf) []reliabilityJSON {
	var entries []reliabilityJSON
	for _, t := range trials {
		for _, c := range t.corridors {
			for i, r := range []*street.Reliability{c.Outbound, c.Inbound} {
				if r != nil {
					entries = append(entries, reliabilityJSON{t.timing, c.ID, directionName(i).String(),
						view.Rounded(r.Mean, 3), view.Rounded(r.P50, 3), view.Rounded(r.P80, 3), view.Rounded(r.P95, 3), view.Rounded(r.Reliable, 3)})
				}
			}
		}
	}
	return entries
}
