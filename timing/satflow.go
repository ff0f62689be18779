package timing

import (
	"cmp"
	"math"
)

const hcmBaseFlow Flow = 1900

// The constants of the HCM, 6th and 7th editions, chapters 19 and 31.
const (
	leftEquivalent  = 1.05
	rightEquivalent = 1.18
	hcmCriticalGap  = 4.5 // s, for a permitted left
	followUp        = 2.5 // s
	hcmSneakers     = 2.0 // left turns that clear at the end of each green
	leastFactor     = 0.05
)

// EstimateSaturationFlow returns the HCM saturation flow of a lane group with nothing in
// its way, in vehicles per hour of green (HCM equation 19-8). The approach gives the grade,
// and its movements the mix of turns and heavy vehicles.
func EstimateSaturationFlow(approach Approach, group LaneGroup, cbd bool, std *Standard) Flow {
	group.SaturationFlow = 0
	approach.Lanes = []LaneGroup{group}
	alone := Signal{Junctions: []Junction{{CBD: cbd, Approaches: []Approach{approach}}}}
	return Streams(&alone, std)[0].SaturationFlow
}

// setRates derives the saturation flows from the flows of the turns.
func (st *Stream) setRates(std *Standard) {
	st.Flow = 0
	for _, t := range st.Turns {
		st.Flow += t.Flow
	}
	st.Main = st.mainTurn()
	var heavy, classified, equivalent float64
	st.pcu = 0
	for i := range st.Turns {
		share, m := st.share(i), st.movement(i)
		st.Turns[i].Equivalent = st.turnEquivalent(i, typicalCycle, typicalCycle/3, typicalCycle/3)
		equivalent += share * st.Turns[i].Equivalent
		if m == nil {
			m = &Movement{}
		}
		heavy += share * m.HeavyPercent
		if m.PCU > 0 {
			classified += share
			st.pcu += share * m.PCU
		} else {
			st.pcu += share * (1 + m.HeavyPercent/100*(std.HeavyPCU-1))
		}
	}
	st.heavyPercent, st.classified = heavy, classified > 0
	car := cmp.Or(st.junction.CarLength, std.CarLength)
	st.Spacing = car + Metres(heavy/100)*(std.HeavyLength-car)

	perVehicle := Flow(1 / st.pcu)
	if st.Group.SaturationInVehicles {
		perVehicle = 1
	}
	st.PermittedSaturationFlow = st.Group.PermittedSaturationFlow * perVehicle
	switch {
	case !st.estimated():
		st.through = st.Group.SaturationFlow * perVehicle
	case st.classified:
		st.through = st.base(std) * Flow(st.lanes()*st.siteFactors(0).product()/st.pcu)
	default:
		st.through = st.base(std) * Flow(st.lanes()*st.siteFactors(heavy).product())
	}
	st.SaturationFlow = st.through / Flow(st.evenedOut(equivalent))
}

func (st *Stream) base(std *Standard) Flow {
	return cmp.Or(st.junction.BaseSaturationFlow, std.BaseSaturationFlow)
}

// share is a turn's part of the group's traffic; of an empty group, all is the main turn.
func (st *Stream) share(turn int) float64 {
	switch {
	case st.Flow > 0:
		return float64(st.Turns[turn].Flow / st.Flow)
	case turn == st.Main:
		return 1
	default:
		return 0
	}
}

// evenedOut raises the group's mean equivalent where a turn, being confined to the
// outermost lane, loads that lane more than the through traffic can load the others.
func (st *Stream) evenedOut(equivalent float64) float64 {
	if st.Group.Count < 2 || !st.estimated() || !st.Group.Carries(Through) {
		return equivalent
	}
	for i, t := range st.Group.Turns {
		if t.Turn != Through {
			equivalent = max(equivalent, st.share(i)*st.Turns[i].Equivalent*st.lanes()*st.laneUseFactor())
		}
	}
	return equivalent
}

// turnEquivalent allows for pedestrians who walk for a part of the green, against a right turn.
func (st *Stream) turnEquivalent(i int, cycle, green, walking float64) float64 {
	var given float64
	if m := st.movement(i); m != nil {
		given = m.Equivalent
	}
	switch turn := st.Group.Turns[i].Turn; {
	case !st.estimated():
		return 1
	case turn == Through:
		return cmp.Or(given, 1)
	case turn.Leftward():
		return cmp.Or(given, leftEquivalent)
	default:
		return cmp.Or(given, rightEquivalent) / st.pedestrianFactor(i, st.occupancy(i, cycle, green, walking))
	}
}

// typicalCycle stands in for the plan, with a third of it for pedestrians, while lanes are chosen.
const typicalCycle = 90.0

// siteFactors are the adjustments of HCM equation 19-8 that do not depend on the turns.
type siteFactors struct{ laneUse, width, heavyAndGrade, parking, buses, area float64 }

func (f siteFactors) product() float64 {
	return f.laneUse * f.width * f.heavyAndGrade * f.parking * f.buses * f.area
}

func (st *Stream) siteFactors(heavyPercent float64) siteFactors {
	group, lanes := st.Group, st.lanes()
	f := siteFactors{laneUse: st.laneUseFactor(), width: 1, parking: 1, area: 1}
	if feet := float64(group.Width / Foot); feet > 12.9+slack {
		f.width = 1.04
	} else if feet > 0 && feet < 10-slack {
		f.width = 0.96
	}
	// The regression covers grades of −4 to 10% and up to 50% of heavy vehicles.
	if grade := min(max(st.Approach.Grade, -4), 10); grade < 0 {
		f.heavyAndGrade = (100 - 0.79*min(heavyPercent, 50) - 2.07*grade) / 100
	} else {
		f.heavyAndGrade = (100 - 0.78*min(heavyPercent, 50) - 0.31*grade*grade) / 100
	}
	f.heavyAndGrade *= 1.5 / (1 + max(heavyPercent, 50)/100) // beyond that range, two cars to a truck
	if group.ParkingMoves != nil {
		f.parking = max((lanes-0.1-18*min(*group.ParkingMoves, 180)/secondsPerHour)/lanes, leastFactor)
	}
	f.buses = max((lanes-14.4*min(group.BusStops, 250)/secondsPerHour)/lanes, leastFactor)
	if st.junction.CBD {
		f.area = 0.90
	}
	return f
}

// laneUseFactor is HCM exhibit 19-15.
func (st *Stream) laneUseFactor() float64 {
	switch group := st.Group; {
	case group.Count < 2:
		return 1
	case group.Carries(Through) && group.Count == 2:
		return 0.952
	case group.Carries(Through):
		return 0.908
	case group.Turns[0].Turn.Leftward():
		return 0.971
	default:
		return 0.885
	}
}

// occupancy is the share of a green in which pedestrians fill a turn's path (HCM chapter 31).
func (st *Stream) occupancy(turn int, cycle, green, walking float64) float64 {
	m := st.movement(turn)
	if m == nil || m.Pedestrians <= 0 || walking <= 0 {
		return 0
	}
	rate := min(5000, float64(m.Pedestrians)*cycle/walking)
	if rate <= 1000 {
		return rate / 2000 * walking / green
	}
	return min(0.9, 0.4+rate/10000) * walking / green
}

// pedestrianFactor is milder where the exit has a spare lane in which to go round them.
func (st *Stream) pedestrianFactor(turn int, occupancy float64) float64 {
	if occupancy == 0 {
		return 1
	}
	turning := 1
	if len(st.Turns) == 1 {
		turning = st.Group.Count
	}
	leg := st.junction.Exit(MovementID{st.ID.Bound, st.Group.Turns[turn].Turn})
	if exit := st.junction.Approach(leg.Opposite()); exit != nil && exit.ReceivingLanes > turning {
		return 1 - 0.6*occupancy
	}
	return 1 - occupancy
}

// filterRate is how fast a left turn gets through random opposing traffic (HCM equation 31-100).
func (j *Junction) filterRate(opposing Flow) Flow {
	gap, _ := j.Drivers()
	q := max(float64(opposing), 0.1) / secondsPerHour
	return Flow(secondsPerHour * q * math.Exp(-float64(gap)*q) / (1 - math.Exp(-followUp*q)))
}
