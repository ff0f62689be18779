package scenario

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"retime/internal/format/sumo"
)

// WarmUpPrefix starts the id of each vehicle that only fills the streets before the hour.
const WarmUpPrefix = sumo.WarmUpPrefix

const (
	quarter = hour / 4
	// peakQuarter is the second, so that its queues have time to clear within the hour.
	peakQuarter = 1
	// A warm-up is in whole units, in seconds.
	warmUpUnit    = 300
	longestWarmUp = 900
)

// demand returns the routes file for a seed, and how many of its vehicles belong to the hour.
func (t *town) demand(seed int) (routes []byte, vehicles int, err error) {
	random := rand.New(rand.NewPCG(uint64(seed), 1))
	trips, err := t.route(random)
	if err != nil {
		return nil, 0, err
	}
	vehicles = len(trips)
	trips = schedule(trips, float64(t.warmUp()), random)
	walkers, err := t.walkers(seed)
	if err != nil {
		return nil, 0, err
	}
	return t.routesXML(trips, walkers), vehicles, nil
}

// warmUp is long enough for traffic to cross the town, which fills its streets.
func (t *town) warmUp() int {
	const signalledSpeed = 10 // m/s, with the stops
	var across float64
	for _, s := range t.sites {
		across = max(across, s.centre.distance(t.sites[0].centre))
	}
	return min(int(across/signalledSpeed/warmUpUnit)*warmUpUnit+warmUpUnit, longestWarmUp)
}

// schedule gives the hour's trips their times, and adds a warm-up at the rate of the first quarter. Of
// each movement by which traffic enters, the peak quarter has 1 / (4·PHF), and the others share the rest.
func schedule(trips []trip, warmUp float64, random *rand.Rand) []trip {
	shuffle(random, trips)
	// owed carries each movement's fractions of a vehicle, so that its peak is exact.
	owed := map[[2]*road]float64{}
	for i := range len(trips) {
		v := &trips[i]
		entry := [2]*road{v.roads[0], v.roads[1]}
		if _, seen := owed[entry]; !seen {
			owed[entry] = random.Float64()
		}
		owed[entry] += 1 / (4 * v.peakHourFactor())
		var at float64
		if owed[entry] >= 1 {
			owed[entry]--
			at = (peakQuarter + random.Float64()) * quarter
		} else {
			at = math.Mod((peakQuarter+1+3*random.Float64())*quarter, hour)
		}
		v.depart = warmUp + at
		if at >= hour-warmUp {
			trips = append(trips, trip{depart: warmUp * random.Float64(), heavy: v.heavy, early: true, roads: v.roads})
		}
	}
	slices.SortStableFunc(trips, func(a, b trip) int { return cmp.Compare(a.depart, b.depart) })
	return trips
}

// peakHourFactor is that of the trip's first movement.
func (v *trip) peakHourFactor() float64 {
	from := v.roads[0]
	for _, m := range from.approach.Movements {
		if from.exit(m.Turn) == v.roads[1] && m.PeakHourFactor > 0 {
			return m.PeakHourFactor
		}
	}
	return 1
}
