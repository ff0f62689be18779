package street

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"retime/coordination"
	"retime/internal/study"
	"retime/timing"
)

// Reliability is the spread of the travel time index: travel time over that at the base free-flow speed.
type Reliability struct {
	Mean, P50, P80, P95 float64
	// Reliable is the share of scenarios with an index under 2.5.
	Reliable float64
}

// CorridorReliability is the result in both directions. One that cannot be graded is nil.
type CorridorReliability struct {
	ID                string
	Outbound, Inbound *Reliability
}

// Trial says which scenarios to run. The same seed gives every plan the same days.
type Trial struct {
	Scenarios int
	Seed      uint64
	// Step, if set, is called for each scenario of each corridor.
	Step func()
}

// Rely runs plans through scenarios of demand, weather and incidents, after HCM 6 chapter 17.
// Each scenario is the peak 15 minutes of one day. It also returns what it assumed.
func Rely(ctx context.Context, s *study.Study, p study.Period, plans coordination.Plans, trial Trial, o Options) ([]CorridorReliability, []timing.Phrase, error) {
	g := newGrader(s, p.Network, o)
	g.evaluatePriority(p.Unsignalised)
	g.notes = notes{}
	climate := g.climate()
	assumptions := g.Assumptions
	var results []CorridorReliability
	for i, route := range p.Network.Routes() {
		network := study.Subset(p.Network, p.Network.Corridors[i].Junctions)
		paths := [2]coordination.Path{route.Outbound, route.Inbound}
		g.index(network)
		usual := g.capacities(network, plans, paths)
		random := rand.New(rand.NewPCG(trial.Seed, 0))
		var indices [2][]float64
		for range trial.Scenarios {
			if err := ctx.Err(); err != nil {
				return nil, nil, err
			}
			if trial.Step != nil {
				trial.Step()
			}
			for d, index := range g.live(climate.draw(random, paths), network, plans, paths, usual) {
				if index > 0 {
					indices[d] = append(indices[d], index)
				}
			}
		}
		results = append(results, CorridorReliability{route.Corridor, spread(indices[0]), spread(indices[1])})
	}
	return results, assumptions, nil
}

func spread(indices []float64) *Reliability {
	if len(indices) == 0 {
		return nil
	}
	slices.Sort(indices)
	at := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, indices, nil) }
	return &Reliability{stat.Mean(indices, nil), at(0.5), at(0.8), at(0.95), stat.CDF(2.5, stat.Empirical, indices, nil)}
}

// climate is how days differ. Chances are those of any one moment of the period.
type climate struct {
	demandVariation            float64
	falling, wet, snow         float64
	rainRate                   float64 // inches per hour
	linkCrashes, signalCrashes float64 // in an hour of the period, when dry
}

func (g *grader) climate() climate {
	const (
		hoursPerYear = 8760.0
		dryingHours  = 0.67 // at 60 °F, by day
		peakFactor   = 2    // a peak hour carries about twice the traffic of the mean hour
	)
	keys, perInch := cmp.Or(g.settings.Reliability, &study.Reliability{}), 25.4
	if g.study.Units == study.US {
		perInch = 1
	}
	wetDays, inches := valueOr(keys.WetDays, 100), valueOr(keys.Rainfall, 40*perInch)/perInch
	link, signal := valueOr(keys.LinkCrashes, 5), valueOr(keys.SignalCrashes, 10)
	c := climate{demandVariation: valueOr(keys.DemandVariation, 7) / 100, rainRate: cmp.Or(keys.RainRate/perInch, 0.1), snow: keys.SnowPercent / 100}
	c.falling = min(inches/c.rainRate/hoursPerYear, wetDays/365)
	c.wet = min(wetDays*dryingHours/hoursPerYear, 1-c.falling)
	toDry := peakFactor / hoursPerYear / (1 - c.falling - c.wet + 2*c.falling + 3*c.wet)
	c.linkCrashes, c.signalCrashes = link*toDry, signal*toDry
	g.assume(timing.Say("reliability: demand varies by %.0f%%; %.0f mm of rain falls on %.0f days a year; each link has %.0f crashes a year and each signal %.0f (set street.reliability to change these)",
		100*c.demandVariation, inches*25.4, wetDays, link, signal))
	return c
}

// weather is a row of the manual's tables.
type weather struct {
	demand, saturation, speed, crashes float64
	// minutes runs from an incident to its clearance: for an injury, other damage, a breakdown and the rest.
	minutes [4]float64
}

func (c climate) weather(random *rand.Rand) weather {
	sky, snowing, rate := random.Float64(), random.Float64() < c.snow, random.ExpFloat64()*c.rainRate
	lasting := func(response float64, clearance ...float64) (minutes [4]float64) {
		const detection = 2
		for i := range minutes {
			minutes[i] = detection + response + clearance[i]
		}
		return minutes
	}
	switch {
	case sky >= c.falling+c.wet:
		return weather{1, 1, 1, 1, lasting(15, 56.4, 39.5, 10.8, 6.7)}
	case snowing && sky < c.falling:
		return weather{0.8, 1 / (1 + 0.39*rate), 1 / (1 + 1.4*rate), 1.5, lasting(20.4, 76.7, 53.7, 14.7, 9.1)}
	case snowing:
		return weather{1, 0.9, 0.9, 2.75, lasting(20.4, 76.7, 53.7, 14.7, 9.1)}
	case sky < c.falling:
		return weather{1, 1 / (1 + 0.48*rate), 1 / (1 + 0.48*rate), 2, lasting(15, 42.1, 28.6, 5.6, 2.4)}
	}
	return weather{1, 0.95, 0.95, 3, lasting(15, 43.5, 29.7, 5.7, 2.8)}
}

// incident is one under way. The zero value is none.
type incident struct{ lanes, distraction float64 }

// The shares of incidents that block one lane and two, by kind, on a street without shoulders
// (HCM 6 Exhibits 17-11 and 17-12).
var (
	linkShares   = [2][4]float64{{0.091, 0.209, 0.473, 0.093}, {0.028, 0.030, 0.059, 0.017}}
	signalShares = [2][4]float64{{0.100, 0.165, 0.503, 0.089}, {0.018, 0.026, 0.084, 0.013}}
)

// incident draws what is under way at one place. The chance of each kind is its rate times how long it lasts.
func (w weather) incident(random *rand.Rand, crashesPerHour float64, shares [2][4]float64) incident {
	rate := crashesPerHour * w.crashes * w.demand / (shares[0][0] + shares[0][1] + shares[1][0] + shares[1][1])
	draw := random.ExpFloat64()
	for lanes, kinds := range shares {
		for kind, share := range kinds {
			if draw -= rate * share * w.minutes[kind] / 60; draw < 0 {
				return incident{float64(lanes + 1), [4]float64{0.58, 0.42, 0.17, 0.17}[kind]}
			}
		}
	}
	return incident{}
}

// day is one scenario. Incidents are by direction, then by link.
type day struct {
	weather
	onLink, atSignal [2][]incident
}

func (c climate) draw(random *rand.Rand, paths [2]coordination.Path) day {
	d := day{weather: c.weather(random)}
	sigma := math.Sqrt(math.Log1p(c.demandVariation * c.demandVariation))
	d.demand *= math.Exp(sigma*random.NormFloat64() - sigma*sigma/2)
	for direction, path := range paths {
		for range max(len(path)-1, 0) {
			// A link has two directions, and a signal four approaches.
			d.onLink[direction] = append(d.onLink[direction], d.incident(random, c.linkCrashes/2, linkShares))
			d.atSignal[direction] = append(d.atSignal[direction], d.incident(random, c.signalCrashes/4, signalShares))
		}
	}
	return d
}

func (g *grader) evaluate(n *coordination.Network, plans coordination.Plans) {
	for _, performance := range coordination.Evaluate(n, plans).Signals {
		g.record(performance.Junctions)
	}
}

// capacities returns that of the corridor's lanes at each signal, on an ordinary day.
func (g *grader) capacities(n *coordination.Network, plans coordination.Plans, paths [2]coordination.Path) (all [2][]float64) {
	g.evaluate(n, plans)
	for d, path := range paths {
		for i := 1; i < len(path); i++ {
			through, _ := g.atSignal(g.hop(path[i-1], path[i]))
			all[d] = append(all[d], through.capacity)
		}
	}
	return all
}

// live returns the travel time index of each direction on one day, or zero if it has none.
func (g *grader) live(d day, usual *coordination.Network, plans coordination.Plans, paths [2]coordination.Path, capacities [2][]float64) (indices [2]float64) {
	const leastFactor = 0.1
	n := d.apply(usual)
	g.index(n)
	var hops [2][]hop
	var slowing [2][]float64
	for direction, path := range paths {
		for i := 1; i < len(path); i++ {
			h := g.hop(path[i-1], path[i])
			lanes, link, signal := float64(h.midBlockLanes()), d.onLink[direction][i-1], d.atSignal[direction][i-1]
			factor := max(1-signal.lanes/lanes, 0) * (1 - signal.distraction/lanes)
			if capacity := capacities[direction][i-1]; link.lanes > 0 && capacity > 0 {
				factor = min(factor, laneSaturation*(lanes-link.lanes)/capacity) // what gets past the blockage
			}
			if factor < 1 {
				h.choke(max(factor, leastFactor), n.Standard)
			}
			speed := d.speed * (1 - link.distraction/lanes)
			if speed < 1 {
				h.setTravel(h.travel / timing.Seconds(speed))
			}
			hops[direction], slowing[direction] = append(hops[direction], h), append(slowing[direction], speed)
		}
	}
	g.evaluate(n, plans)
	g.notes = notes{} // they would pile up, and Assess has them
	for direction := range paths {
		var time, free float64
		for i, h := range hops[direction] {
			if s, ok := g.segment(h); ok {
				base := float64(timeOver(s.Length, s.BaseFreeFlow))
				time += float64(s.TravelTime) + base*(1/slowing[direction][i]-1)
				free += base
			}
		}
		if free > 0 {
			indices[direction] = time / free
		}
	}
	return indices
}

// apply returns a copy of a network with the day's demand and weather.
func (d day) apply(usual *coordination.Network) *coordination.Network {
	n, standard := *usual, *usual.Standard
	standard.BaseSaturationFlow *= timing.Flow(d.saturation)
	n.Standard, n.Signals = &standard, nil
	for _, source := range usual.Signals {
		signal := *source
		signal.Junctions = slices.Clone(signal.Junctions)
		for j := range signal.Junctions {
			approaches := slices.Clone(signal.Junctions[j].Approaches)
			for a := range approaches {
				d.applyTo(&approaches[a])
			}
			signal.Junctions[j].Approaches = approaches
		}
		n.Signals = append(n.Signals, &signal)
	}
	return &n
}

func (d day) applyTo(a *timing.Approach) {
	a.Lanes, a.Movements = slices.Clone(a.Lanes), slices.Clone(a.Movements)
	for i := range a.Lanes {
		a.Lanes[i].SaturationFlow *= timing.Flow(d.saturation)
		a.Lanes[i].PermittedSaturationFlow *= timing.Flow(d.saturation)
	}
	for i := range a.Movements {
		m := &a.Movements[i]
		m.Volume, m.Sources = m.Volume*timing.Flow(d.demand), slices.Clone(m.Sources)
		for k := range m.Sources {
			m.Sources[k].Volume *= timing.Flow(d.demand)
		}
	}
}

// choke scales the saturation flow of the corridor's lanes at the end of a link.
func (h hop) choke(factor float64, std *timing.Standard) {
	for i := range h.approach.Lanes {
		group := &h.approach.Lanes[i]
		if !group.Carries(h.movement.Turn) {
			continue
		}
		if group.SaturationFlow == 0 {
			group.SaturationFlow, group.SaturationInVehicles = timing.EstimateSaturationFlow(*h.approach, *group, h.to.CBD, std), true
		}
		group.SaturationFlow *= timing.Flow(factor)
		group.PermittedSaturationFlow *= timing.Flow(factor)
	}
}
