package view

import (
	"retime/internal/capacity/street"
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
	Length       Number `json:"length_m"`
	BaseFreeFlow Number `json:"base_free_flow_kmh"`
	RunningTime  Number `json:"running_time"`
	Delay        Number `json:"delay"`
	TravelTime   Number `json:"travel_time"`
	Speed        Number `json:"travel_speed_kmh"`
	Stops        Number `json:"stops"`
	StopsPerKM   Number `json:"stops_per_km"`
	VC           Number `json:"vc"`
	Perception   Number `json:"perception_score"`
	LOS          string `json:"los"`
}

func newStreetMeasuresJSON(m *street.Measures) streetMeasuresJSON {
	return streetMeasuresJSON{
		Length:       Rounded(m.Length, 1),
		BaseFreeFlow: Rounded(m.BaseFreeFlow/timing.KMH, 2),
		RunningTime:  Rounded(m.RunningTime, 2),
		Delay:        Rounded(m.Delay, 2),
		TravelTime:   Rounded(m.TravelTime, 2),
		Speed:        Rounded(m.Speed/timing.KMH, 2),
		Stops:        Rounded(m.Stops, 3),
		StopsPerKM:   Rounded(m.StopsPerKM(), 3),
		VC:           Rounded(m.VC, 3),
		Perception:   Rounded(m.Perception, 2),
		LOS:          m.LOS,
	}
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
	FreeFlow  Number       `json:"free_flow_kmh"`
	OnGreen   Number       `json:"arrivals_on_green"`
	Queue     Number       `json:"queue_95_m"`
	Spillback bool         `json:"spillback"`
	FillsIn   Number       `json:"fills_in,omitzero"`
	Highway   *highwayJSON `json:"highway,omitempty"`
	modesJSON
}

type modesJSON struct {
	Pedestrian *modeScoreJSON `json:"pedestrian,omitempty"`
	Bicycle    *modeScoreJSON `json:"bicycle,omitempty"`
	Transit    *modeScoreJSON `json:"transit,omitempty"`
}

type modeScoreJSON struct {
	Score          Number `json:"score"`
	LOS            string `json:"los"`
	TravelTime     Number `json:"travel_time"`
	Delay          Number `json:"delay,omitzero"`
	CrossingDelay  Number `json:"crossing_delay,omitzero"`
	SidewalkSpace  Number `json:"sidewalk_space_m2,omitzero"`
	CornerSpace    Number `json:"corner_space_m2,omitzero"`
	CrosswalkSpace Number `json:"crosswalk_space_m2,omitzero"`
}

func newModesJSON(m street.Modes, atSignal bool) modesJSON {
	score := func(s *street.Score) *modeScoreJSON {
		if s == nil {
			return nil
		}
		return &modeScoreJSON{Score: Rounded(s.Value, 2), LOS: s.LOS, TravelTime: Rounded(s.Time, 1)}
	}
	entry := modesJSON{Bicycle: score(m.Cycling), Transit: score(m.Transit)}
	if w := m.Walking; w != nil {
		p := score(&w.Score)
		p.SidewalkSpace = Rounded(w.SidewalkSpace, 2)
		p.CornerSpace = Rounded(w.CornerSpace, 2)
		p.CrosswalkSpace = Rounded(w.CrosswalkSpace, 2)
		if atSignal {
			p.Delay = Rounded(w.Delay, 2)
			p.CrossingDelay = Rounded(w.CrossingDelay, 2)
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
		segment := segmentJSON{
			From:               s.From,
			To:                 s.To,
			streetMeasuresJSON: newStreetMeasuresJSON(&s.Measures),
			FreeFlow:           Rounded(s.FreeFlow/timing.KMH, 2),
			OnGreen:            Rounded(s.OnGreen, 3),
			Queue:              Rounded(s.Queue, 1),
			Spillback:          s.Spillback,
			FillsIn:            Number{},
			Highway:            newHighwayJSON(s.Highway),
			modesJSON:          newModesJSON(s.Modes, true),
		}
		if s.FillsIn > 0 {
			segment.FillsIn = Rounded(s.FillsIn, 0)
		}
		entry.Segments = append(entry.Segments, segment)
	}
	return entry, f.LOS
}

func streetsJSON(graded *street.Assessment) []streetJSON {
	entries := make([]streetJSON, len(graded.Corridors))
	for i, c := range graded.Corridors {
		e := &entries[i]
		e.ID = c.ID
		e.Name = c.Name
		e.Outbound, e.LOSOutbound = newFacilityJSON(c.Outbound)
		e.Inbound, e.LOSInbound = newFacilityJSON(c.Inbound)
	}
	return entries
}
