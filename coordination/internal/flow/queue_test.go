package flow

import (
	"testing"

	"retime/timing"
)

func TestTheQueueThatRepeats(t *testing.T) {
	// 0.2 veh/s leave 6 vehicles after 30 s of red, which clear in 6/(0.5 − 0.2) = 20 s.
	_, f := settle(signal("j", through(timing.East, 720, "A"))).eastbound("j", 0)
	near(t, "capacity", f.capacity, 0.25, 1e-6)
	near(t, "longest queue", f.longest, 6, 1e-4)
	near(t, "departures while it clears", f.departures[10], 0.5, 1e-5)
	near(t, "departures afterwards", f.departures[25], 0.2, 1e-5)
	near(t, "mean queue", f.cost.Delay-f.overflow, 6.0*50/2/60, 1e-3)
	// Of the 50 steps with a queue, the first four hold 0.2 to 0.8 of a vehicle and the last four 0.9 to 0,
	// so 42 + 2 + 1.8 steps of arrivals stop. The overflow stops once more in each cycle.
	near(t, "stops", f.cost.Stops, (45.8*0.2+f.overflow)/60, 1e-4)
}

func TestOverflowIsTheIncrementalDelay(t *testing.T) {
	own := &lane{flow: 0.2, hourly: 0.2}
	// 225·(−0.2 + √(0.04 + 4·0.8/225)) = 7.3927 s
	near(t, "random arrivals", own.overflow(0.25, 1), 0.2*7.3927, 1e-4)
	// With I = 0.3: 225·(−0.2 + √(0.04 + 1.2·0.8/225)) = 2.3392 s
	near(t, "platoons", own.overflow(0.25, own.arrivalVariance(1)), 0.2*2.3392, 1e-4)
	// 225·(0.25 + √(0.0625 + 4·1.25/144)) = 126.406 s, and 0.04 veh/s pile up for 2700 s more.
	near(t, "overload", own.overflow(0.16, 1), 0.2*126.406+0.04*2700/2, 1e-3)
}

func TestASteadyQueueReachesPollaczekKhinchine(t *testing.T) {
	rates := make([]float64, 288)
	for i := range rates {
		rates[i] = 0.2
	}
	near(t, "mean queue", waiting(rates, 0.25, 0.5)/(288*slice), 0.5*0.8*0.8/0.2, 0.01)
}

func TestASurgeIsCarriedIntoTheNextSlice(t *testing.T) {
	// 0.5 veh/s for 300 s against 0.25 leave 75 vehicles, which clear in 300 s: 75·600/2 vehicle-seconds.
	near(t, "waiting", waiting([]float64{0.5, 0}, 0.25, 0), 22500, 1)
}

func TestUpstreamFiltering(t *testing.T) {
	id := timing.LaneGroupID{Junction: "down", Bound: timing.East}
	// Xu = 720/900, and 1 − 0.91·0.8^2.68 = 0.4996.
	near(t, "I at 400 m", pair(720, 400, 30).Arrivals(1)[id].Filtering, 0.4996, 1e-4)
	near(t, "I at 1100 m", pair(720, 1100, 80).Arrivals(1)[id].Filtering, 1, 0)
	near(t, "I behind an overload", pair(1000, 400, 30).Arrivals(1)[id].Filtering, 0.09, 1e-9)
}

func TestOnlyRealCountsShowTheirOwnRandomness(t *testing.T) {
	variance := func(profile ...float64) float64 {
		east := through(timing.East, 720, "A")
		east.Movements[0].Profile = profile
		_, f := settle(signal("j", east)).eastbound("j", 0)
		return f.variance
	}
	near(t, "expected values", variance(60, 60), 1, 1e-9)
	// A variance of 36 on a mean of 60 is 0.6 of a Poisson count's, and half of that is in the slices.
	near(t, "scattered counts", variance(54, 66), 1-0.5*0.6, 1e-9)
}

func TestTheSpreadPricesBothDays(t *testing.T) {
	// At 0.25/1.25 and 0.25/0.75 veh/s, x is 1 and 0.6, and d2 is 225·√(4/180) = 33.541 s and 2.2227 s.
	own := &lane{flow: 0.2, hourly: 0.2, spread: 0.25}
	near(t, "overflow", own.overflow(0.25, 1), 0.2*(33.541+2.2227)/2, 1e-3)
}
