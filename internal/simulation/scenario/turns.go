package scenario

import (
	"cmp"

	"retime/internal/simulation/drivers"
	"retime/timing"
)

// A vehicle type holds for every lane, so what sets one turning lane's saturation flow apart is the
// speed of its way across the junction. In SUMO a queue that turns at a speed v leaves with the headway
//
//	h = h_through + spacing · (1/v − 1/v₀)
//
// where v₀ is the speed beyond which nothing is gained. The speeds that result are higher than a
// corner's, because SUMO's drivers keep longer gaps at low speeds than real ones.
const (
	unhinderedSpeed = 15 // m/s
	slowestTurn     = 4
	// The HCM's worth of a turning vehicle, in through vehicles (equations 19-13 and 19-14).
	leftEquivalent  = 1.05
	rightEquivalent = 1.18
	// sightDistance is how far ahead, in metres, a driver who must give way sees that nothing is coming.
	// At SUMO's 4.5 m each would nearly stop.
	sightDistance = 50
)

// paceTurns sets the speed of each way across a junction, given the headway of through cars.
func (t *town) paceTurns(through float64) {
	car := t.drivers.Of(drivers.Car)
	for _, s := range t.sites {
		for _, l := range s.links {
			l.speed = (l.from.speed + l.to.speed) / 2
			if l.turn != timing.Through {
				slower := max(t.turnHeadway(l, through)-through, 0) / (car.Length + car.MinGap)
				l.speed = max(1/(1/min(l.speed, unhinderedSpeed)+slower), min(slowestTurn, l.speed))
			}
		}
	}
}

// turnHeadway is the study's saturation headway of cars that make a turn. Pedestrians are left out of
// it, since the scenario has its own.
func (t *town) turnHeadway(l *link, through float64) float64 {
	group := &l.from.approach.Lanes[l.group]
	m := l.from.approach.Movement(l.turn)
	if group.SaturationFlow > 0 && !group.Carries(timing.Through) && m.Pedestrians == 0 {
		cars := float64(group.SaturationFlow)
		if group.SaturationInVehicles {
			cars *= cmp.Or(m.PCU, 1+m.HeavyPercent/100*(t.standard.HeavyPCU-1))
		}
		return hour * float64(group.Count) / cars
	}
	if l.turn.Leftward() {
		return through * cmp.Or(m.Equivalent, leftEquivalent)
	}
	return through * cmp.Or(m.Equivalent, rightEquivalent)
}
