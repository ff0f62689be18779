package timing

import (
	"cmp"
	"strings"
)

// Junction is the layout of one intersection, with one period's traffic.
type Junction struct {
	ID, Name   string
	Approaches []Approach
	Crossings  []Crossing
	// Conflicts and Compatible override what the geometry implies. Each pair holds
	// movement names, such as EBL, or crossing ids.
	Conflicts, Compatible [][2]string
	// CBD marks a central business district, where saturation flows are lower.
	CBD bool
	// BaseSaturationFlow, for one lane, and CarLength, of queue, replace the standard's if set.
	BaseSaturationFlow Flow
	CarLength          Metres
	// CriticalGap is the least gap that a permitted turn accepts, and Sneakers the vehicles
	// that complete it as a green ends. Zero takes the HCM's. See [Junction.Drivers].
	CriticalGap Seconds
	Sneakers    float64
	// CriticalGapOnRed and FollowUpOnRed describe the drivers who turn on red. Zero takes the HCM's.
	CriticalGapOnRed, FollowUpOnRed Seconds
}

// Drivers returns the critical gap and the sneakers that hold at the junction.
func (j *Junction) Drivers() (criticalGap Seconds, sneakers float64) {
	return cmp.Or(j.CriticalGap, hcmCriticalGap), cmp.Or(j.Sneakers, hcmSneakers)
}

// Approach is the traffic that enters a junction from one side (aproximação).
// A zero speed or distance means "not known".
type Approach struct {
	Bound Compass // direction of travel
	Name  string  // of the street
	Speed Speed   // the limit
	Grade float64 // percent, uphill positive
	// Speed85 is the 85th-percentile speed. It sizes the clearances in place of the limit and its margins.
	Speed85 Speed
	// ClearDistance runs from the stop line to the far edge of the conflict area.
	ClearDistance Metres

	From       string       // the upstream junction, if it is in the network
	FedBy      []MovementID // the movements there that lead here; empty follows the geometry
	Length     Metres
	TravelTime Seconds // from the upstream stop line; zero means Length / Speed

	// ReceivingLanes counts the lanes that leave the junction by this approach's own leg.
	ReceivingLanes int
	// WaitingRoom is the left turns that can wait for a gap inside the junction, clear of the lane behind.
	WaitingRoom float64

	Lanes     []LaneGroup // left to right
	Movements []Movement  // one for each turn that a lane group carries
}

// Movement is the demand for one turn.
type Movement struct {
	Turn           Turn
	Exit           Compass // the leg that it leaves by; zero follows the geometry
	Volume         Flow    // in the hour
	PeakHourFactor float64 // zero means 1
	HeavyPercent   float64
	// PCU is the mean of passenger-car units per vehicle, from a classified count.
	// Zero derives it from HeavyPercent.
	PCU float64
	// Equivalent is how many through vehicles' worth of green the turn takes, where the
	// saturation flow is estimated. Zero takes the HCM's.
	Equivalent float64
	// Profile holds the count of each five minutes of the period, if known. Only its shape is used.
	Profile []float64
	// Pedestrians cross the exit leg in the way of this turn.
	Pedestrians Flow
	// GivesWayTo lists the movements that have priority when this one is only
	// permitted. Nil follows the geometry.
	GivesWayTo []MovementID
	// Sources say where the traffic comes from, if routes are known. Without any, it
	// comes from the approach's upstream junction in proportion to the volumes there.
	Sources []Source
}

// Source is traffic that makes a movement after one at another signalled junction.
type Source struct {
	Junction   string
	Movement   MovementID
	Volume     Flow    // in the hour
	TravelTime Seconds // from stop line to stop line
}

// Flow is the rate of the peak 15 minutes, in vehicles per hour.
func (m Movement) Flow() Flow {
	if m.PeakHourFactor > 0 {
		return m.Volume / Flow(m.PeakHourFactor)
	}
	return m.Volume
}

// LaneGroup is one lane, or several that carry the same turns (grupo de movimentos).
type LaneGroup struct {
	Turns   []LaneTurn // left to right
	Count   int
	Width   Metres // of one lane; zero means standard
	Storage Metres // length of a turn bay; zero for a full lane

	// SaturationFlow is for the whole group, in passenger-car units per hour of green.
	// Zero has it estimated.
	SaturationFlow Flow
	// PermittedSaturationFlow is the mean rate over a green in which the group gives way.
	// Zero has it derived from the opposing traffic.
	PermittedSaturationFlow Flow
	// SaturationInVehicles says that both rates already allow for heavy vehicles.
	SaturationInVehicles bool
	// SaturationSource says where a given saturation flow came from, for the worked calculation.
	SaturationSource Phrase

	// StartLoss and EndLoss, if measured on this group, replace those of its phases.
	StartLoss, EndLoss *Seconds
	// LostTimeAdjust is added to the end loss. It may be negative.
	LostTimeAdjust Seconds

	// Calls lists the phases that its detectors call and extend. Nil is the first of its main turn.
	Calls []PhaseID
	// Detector is the length of lane that they span. Zero takes a usual one. DetectorSetback is
	// from the stop line to the nearest.
	Detector, DetectorSetback Metres

	ParkingMoves *float64 // per hour in an adjacent parking lane; nil without one
	BusStops     float64  // per hour
}

// Name spells the group's turns, as in TR.
func (g *LaneGroup) Name() string {
	var name strings.Builder
	for _, t := range g.Turns {
		name.WriteString(t.Turn.String())
	}
	return name.String()
}

// Carries reports whether a turn may be made from the group.
func (g *LaneGroup) Carries(turn Turn) bool {
	for _, t := range g.Turns {
		if t.Turn == turn {
			return true
		}
	}
	return false
}

// LaneGroupID names a lane group by its place among the lanes of its approach.
type LaneGroupID struct {
	Junction string
	Bound    Compass
	Index    int
}

// LaneTurn is a turn made from a lane group, and the phases that let it go.
type LaneTurn struct {
	Turn      Turn
	Protected []PhaseID
	Permitted []PhaseID // green, but giving way
	Free      bool      // not signalled, as on a slip road
	OnRed     bool      // may go on red, after stopping and giving way
	// StopsAfter lists phases that end in yellow for this turn although the next
	// phase serves it too.
	StopsAfter []PhaseID
	// Share is the part of the movement, from 0 to 1, that uses this group when
	// several carry it. Nil lets drivers even out the queues.
	Share *float64
}

// Crossing is a signalled crosswalk (travessia).
type Crossing struct {
	ID     string
	Leg    Compass // the leg that it spans; zero if not known
	Length Metres
	Phases []PhaseID
	// PushButton means that it is served on demand only, not every cycle.
	PushButton   bool
	WalkingSpeed Speed // zero takes the standard's
}

// Approach returns the approach that travels in a direction, or nil.
func (j *Junction) Approach(bound Compass) *Approach {
	for i := range j.Approaches {
		if j.Approaches[i].Bound == bound {
			return &j.Approaches[i]
		}
	}
	return nil
}

// Movement returns the demand for a turn, or nil.
func (a *Approach) Movement(turn Turn) *Movement {
	for i := range a.Movements {
		if a.Movements[i].Turn == turn {
			return &a.Movements[i]
		}
	}
	return nil
}

// Travel returns the time from the upstream stop line, or zero if it is not known.
func (a *Approach) Travel() Seconds {
	if a.TravelTime > 0 || a.Speed <= 0 {
		return a.TravelTime
	}
	return Seconds(float64(a.Length) / float64(a.Speed))
}
