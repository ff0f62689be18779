package street

import (
	"retime/internal/capacity/highway"
	"retime/timing"
)

// Measures are the results for through traffic over a segment or a facility.
type Measures struct {
	Length       timing.Metres
	BaseFreeFlow timing.Speed
	// TravelTime is RunningTime plus the Delay at the signals.
	RunningTime, Delay, TravelTime timing.Seconds
	Speed                          timing.Speed
	Stops                          float64 // for each vehicle
	VC                             float64 // the highest of any through movement
	Perception                     float64 // from 1 (best) to 6
	LOS                            string
	Class                          int // of HCM 2000

	leftLanes float64 // the share of the junctions with a left-turn lane
}

// StopsPerKM is the spatial stop rate.
func (m *Measures) StopsPerKM() float64 { return m.Stops / km(m.Length) }

func (m *Measures) finish(e Edition) {
	m.TravelTime = m.RunningTime + m.Delay
	m.Speed = speedOver(m.Length, m.TravelTime)
	m.Perception = Perception(m.StopsPerKM(), m.leftLanes)
	m.LOS = e.Grade(m.Speed, m.BaseFreeFlow, m.Class, m.VC)
}

// Segment is one direction of a link, with the signal at its end.
type Segment struct {
	From, To string
	Measures
	FreeFlow timing.Speed
	Flow     float64 // mid-block, vehicles per hour
	OnGreen  float64 // the share of through traffic that arrives on green
	// Queue is the 95th-percentile back of the through queue, and Spillback whether it reaches
	// the junction behind. FillsIn is how long demand over capacity takes to fill the link; else zero.
	Queue     timing.Metres
	Spillback bool
	FillsIn   timing.Seconds
	// Highway is set for a link too long to be an urban street. It then gives the level of service.
	Highway *highway.Result
	Modes
}

// Modes are the scores of those who do not drive. One that the study does not describe is nil.
type Modes struct {
	Walking          *Walking
	Cycling, Transit *Score
}

// Score rates a trip from about 1 (best) to 6.
type Score struct {
	Value float64
	LOS   string
	Time  timing.Seconds // to make the trip
}

// Walking is a pedestrian's trip along the right-hand side. Areas are in square metres
// for each person, and are infinite where nobody walks.
type Walking struct {
	Score
	SidewalkSpace float64
	// The rest is at the signal that ends a segment, and means nothing for a facility. Delay is the
	// wait to cross the side street, and CrossingDelay that to cross the street itself.
	Delay, CrossingDelay        timing.Seconds
	CornerSpace, CrosswalkSpace float64
}

// Facility is one direction of a corridor.
type Facility struct {
	Measures
	Modes
	Segments []Segment
}

// join sums up segments (HCM 6 equations 16-2 to 16-4). Highway links count toward the
// totals, but the grade is that of the urban street alone, if there is any.
func join(segments []Segment, e Edition) *Facility {
	f := &Facility{Measures: total(segments, e), Modes: joinModes(segments), Segments: segments}
	var urban []Segment
	worst := "A"
	for _, s := range segments {
		if s.Highway == nil {
			urban = append(urban, s)
		}
		worst = max(worst, s.LOS)
	}
	switch {
	case len(urban) == 0:
		f.LOS = worst
	case f.VC <= 1:
		f.LOS = total(urban, e).LOS
	}
	return f
}

func total(segments []Segment, e Edition) Measures {
	var m Measures
	var freeTime timing.Seconds
	var longest timing.Metres
	for _, s := range segments {
		m.Length += s.Length
		m.RunningTime += s.RunningTime
		m.Delay += s.Delay
		m.Stops += s.Stops
		m.VC = max(m.VC, s.VC)
		m.leftLanes += s.leftLanes / float64(len(segments))
		freeTime += timeOver(s.Length, s.BaseFreeFlow)
		if s.Length > longest {
			longest, m.Class = s.Length, s.Class
		}
	}
	m.BaseFreeFlow = speedOver(m.Length, freeTime)
	m.finish(e)
	return m
}

// Boundary is what the signal at the end of a link does to through traffic.
type Boundary struct {
	Delay     timing.Seconds
	Stops, VC float64
	LeftLanes float64 // the share of the link's junctions that have a left-turn lane
}

// Rate grades a link whose signal has been analysed elsewhere.
func (m Method) Rate(l Link, b Boundary) (Segment, []timing.Phrase) {
	run := m.Run(l)
	s := newSegment(l, run, b)
	s.finish(m.Edition)
	return s, run.OutOfRange
}

func newSegment(l Link, run Running, b Boundary) Segment {
	return Segment{FreeFlow: run.FreeFlow, Flow: l.Flow, Measures: Measures{Length: l.Length, BaseFreeFlow: run.BaseFreeFlow,
		RunningTime: run.Time, Class: run.Class, Delay: b.Delay, Stops: b.Stops, VC: b.VC, leftLanes: b.LeftLanes}}
}
