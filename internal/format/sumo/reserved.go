package sumo

import (
	"maps"
	"math"
	"slices"

	"retime/internal/study"
)

// stream is some traffic, and the heavy vehicles in it.
type stream struct{ vehicles, heavy float64 }

func (l *stream) add(other stream, share float64) {
	l.vehicles += share * other.vehicles
	l.heavy += share * other.heavy
}

// reserved finds the lanes, such as a bus lane, that make a turn beside the cars' lanes, and their traffic.
// It has those who may use no other lane, and those who may use either until it is as busy as the others.
func (m *importer) reserved(step turn) (ways []*connection, carried stream) {
	made := m.traffic.turns[step]
	if made == nil {
		return nil, stream{}
	}
	general := step.from.connections(step.to)
	var must, may stream
	for _, class := range slices.Sorted(maps.Keys(made.classes)) {
		takes := func(c *connection) bool { return c.admits(class) }
		own := slices.DeleteFunc(step.from.besideCars(step.to, general), func(c *connection) bool { return !takes(c) })
		switch {
		case len(own) == 0:
		case slices.ContainsFunc(general, takes):
			may.add(made.classes[class], 1)
		default:
			must.add(made.classes[class], 1)
		}
		for _, c := range own {
			if !slices.Contains(ways, c) {
				ways = append(ways, c)
			}
		}
	}
	carried = must
	if may.vehicles > 0 {
		even := made.vehicles * float64(lanesOf(ways)) / float64(lanesOf(ways)+lanesOf(general))
		carried.add(may, min(max(even-must.vehicles, 0)/may.vehicles, 1))
	}
	return ways, carried
}

// besideCars lists the ways to another edge from lanes that are closed to cars, other than the general ones.
func (e *edge) besideCars(to *edge, general []*connection) (ways []*connection) {
	for _, l := range e.lanes {
		for _, c := range l.out {
			if !l.cars && c.to.edge == to && c.street() && !slices.Contains(general, c) {
				ways = append(ways, c)
			}
		}
	}
	return ways
}

func lanesOf(ways []*connection) int {
	lanes := map[*lane]bool{}
	for _, c := range ways {
		lanes[c.from] = true
	}
	return len(lanes)
}

// ways lists every connection by which a turn's traffic goes.
func (m *importer) ways(step turn) []*connection {
	reserved, _ := m.reserved(step)
	return append(step.from.connections(step.to), reserved...)
}

// reserve gives a reserved lane its shares. A study has one heavy share for a movement, which is
// that of the cars' lanes, so this lane's heavy vehicles go into a saturation flow of its own.
func (m *importer) reserve(l *lane, group *study.Lanes) {
	const heavyInCars = 2
	var all stream
	for _, exit := range l.edge.exits() {
		step := turn{l.edge, exit}
		ways, carried := m.reserved(step)
		if !slices.ContainsFunc(ways, func(c *connection) bool { return c.from == l }) {
			continue
		}
		part := 1 / float64(lanesOf(ways))
		all.add(carried, part)
		put(&group.Share, m.movements[step].id.Turn.String(), round(100*part*carried.vehicles/m.traffic.vehicles(step), 2))
	}
	if group.Share == nil {
		return
	}
	group.Storage = 0 // its traffic never queued with the cars
	if all.vehicles > 0 {
		cars := 1 + (heavyInCars-1)*all.heavy/all.vehicles
		group.SaturationFlow = max(math.Round(m.saturationFlow(l.speed)/cars), 1)
		group.SaturationUnit = "vehicles"
	}
}
