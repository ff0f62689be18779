package cli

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
	Length       jsonNumber `json:"length_m"`
	BaseFreeFlow jsonNumber `json:"base_free_flow_kmh"`
	RunningTime  jsonNumber `json:"running_time"`
	Delay        jsonNumber `json:"delay"`
	TravelTime   jsonNumber `json:"travel_time"`
	Speed        jsonNumber `json:"travel_speed_kmh"`
	Stops        jsonNumber `json:"stops"`
	StopsPerKM   jsonNumber `json:"stops_per_km"`
	VC           jsonNumber `json:"vc"`
	Perception   jsonNumber `json:"perception_score"`
	LOS          string     `json:"los"`
}

func newStreetMeasuresJSON(m *street.Measures) streetMeasuresJSON {
	return streetMeasuresJSON{rounded(m.Length, 1), rounded(m.BaseFreeFlow/timing.KMH, 2), rounded(m.RunningTime, 2), rounded(m.Delay, 2), rounded(m.TravelTime, 2),
		rounded(m.Speed/timing.KMH, 2), rounded(m.Stops, 3), rounded(m.StopsPerKM(), 3), rounded(m.VC, 3), rounded(m.Perception, 2), m.LOS}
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
	FreeFlow  jsonNumber   `json:"free_flow_kmh"`
	OnGreen   jsonNumber   `json:"arrivals_on_green"`
	Queue     jsonNumber   `json:"queue_95_m"`
	Spillback bool         `json:"spillback"`
	FillsIn   jsonNumber   `json:"fills_in,omitzero"`
	Highway   *highwayJSON `json:"highway,omitempty"`
	modesJSON
}

type modesJSON struct {
	Pedestrian *modeScoreJSON `json:"pedestrian,omitempty"`
	Bicycle    *modeScoreJSON `json:"bicycle,omitempty"`
	Transit    *modeScoreJSON `json:"transit,omitempty"`
}

type modeScoreJSON struct {
	Score          jsonNumber `json:"score"`
	LOS            string     `json:"los"`
	TravelTime     jsonNumber `json:"travel_time"`
	Delay          jsonNumber `json:"delay,omitzero"`
	CrossingDelay  jsonNumber `json:"crossing_delay,omitzero"`
	SidewalkSpace  jsonNumber `json:"sidewalk_space_m2,omitzero"`
	CornerSpace    jsonNumber `json:"corner_space_m2,omitzero"`
	CrosswalkSpace jsonNumber `json:"crosswalk_space_m2,omitzero"`
}

func newModesJSON(m street.Modes, atSignal bool) modesJSON {
	score := func(s *street.Score) *modeScoreJSON {
		if s == nil {
			return nil
		}
		return &modeScoreJSON{Score: rounded(s.Value, 2), LOS: s.LOS, TravelTime: rounded(s.Time, 1)}
	}
	entry := modesJSON{Bicycle: score(m.Cycling), Transit: score(m.Transit)}
	if w := m.Walking; w != nil {
		p := score(&w.Score)
		p.SidewalkSpace, p.CornerSpace, p.CrosswalkSpace = rounded(w.SidewalkSpace, 2), rounded(w.CornerSpace, 2), rounded(w.CrosswalkSpace, 2)
		if atSignal {
			p.Delay, p.CrossingDelay = rounded(w.Delay, 2), rounded(w.CrossingDelay, 2)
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
		segment := segmentJSON{s.From, s.To, newStreetMeasuresJSON(&s.Measures), rounded(s.FreeFlow/timing.KMH, 2), rounded(s.OnGreen, 3),
			rounded(s.Queue, 1), s.Spillback, jsonNumber{}, newHighwayJSON(s.Highway), newModesJSON(s.Modes, true)}
		if s.FillsIn > 0 {
			segment.FillsIn = rounded(s.FillsIn, 0)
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
	Timing    string     `json:"timing"`
	Corridor  string     `json:"corridor"`
	Direction string     `json:"direction"`
	Mean      jsonNumber `json:"mean_index"`
	P50       jsonNumber `json:"index_50"`
	P80       jsonNumber `json:"index_80"`
	P95       jsonNumber `json:"index_95"`
	Reliable  jsonNumber `json:"share_reliable"`
}

func reliabilitiesJSON(trials []trialOf) []reliabilityJSON {
	var entries []reliabilityJSON
	for _, t := range trials {
		for _, c := range t.corridors {
			for i, r := range []*street.Reliability{c.Outbound, c.Inbound} {
				if r != nil {
					entries = append(entries, reliabilityJSON{t.timing, c.ID, directionName(i).String(),
						rounded(r.Mean, 3), rounded(r.P50, 3), rounded(r.P80, 3), rounded(r.P95, 3), rounded(r.Reliable, 3)})
				}
			}
		}
	}
	return entries
}
