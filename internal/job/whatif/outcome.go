package whatif

import (
	"slices"

	"retime/coordination"
	"retime/internal/rule"
	"retime/timing"
)

const secondsPerHour = 3600

// Outcome is how a scenario performs.
type Outcome struct {
	Totals
	// Junctions are those with a plan, in the network's order.
	Junctions []Junction
	Corridors []Corridor
	// Findings are those of [timing.Validate], but with capacity judged on the arrivals
	// that the offsets give.
	Findings    []timing.Finding
	Assumptions []timing.Phrase
	// Evaluation has the profiles of platoons and queues. It covers the wider scenario, if any.
	Evaluation *coordination.Evaluation
}

// Totals sum up junctions, at the rate of the peak 15 minutes. A vehicle counts once at
// each junction that it passes.
type Totals struct {
	timing.Measures
	// VehicleHours is the delay of all vehicles in an hour.
	VehicleHours float64
	// VC and Queue are the worst of any lane group. The queue is the 95th percentile.
	VC    float64
	Queue timing.Metres
}

// Junction is the outcome at one junction.
type Junction struct {
	Totals
	Performance timing.JunctionPerformance
	Name        string
	Signal      *timing.Signal
	Plan        *timing.Plan
	// Mean is what the controller runs on average under Plan.
	Mean timing.MeanTiming
}

// Corridor is the outcome along one corridor.
type Corridor struct {
	coordination.Corridor
	Bands             coordination.Bands
	Outbound, Inbound Trip
}

// Trip is a drive from the first stop line of a path to the last. It is zero against a
// one-way street.
type Trip struct {
	Distance timing.Metres
	// Time is the running time plus the mean delay at every signal, the first included.
	Time  timing.Seconds
	Stops float64
}

// Measure validates and evaluates the scenario.
func (s Scenario) Measure() *Outcome { return s.MeasureWithin(s) }

// MeasureWithin is [Scenario.Measure] for a part of a wider scenario, whose other signals
// send it their platoons. The whole must hold the part's plans.
func (s Scenario) MeasureWithin(whole Scenario) *Outcome {
	o := &Outcome{Evaluation: coordination.Evaluate(whole.Network, whole.Plans)}
	within := map[string]bool{}
	for _, signal := range s.Network.Signals {
		plan, performance := s.Plans[signal.ID], o.Evaluation.Signals[signal.ID]
		if plan == nil {
			continue
		}
		for j := range signal.Junctions {
			within[signal.Junctions[j].ID] = true
		}
		o.Assumptions = append(o.Assumptions, performance.Assumptions...)
		if performance.Mean.Greens != nil {
			o.Assumptions = append(o.Assumptions, signal.ActuationDefaults(plan, s.Network.Standard)...)
		}
		for j, p := range performance.Junctions {
			junction := Junction{totalsOf(p), p, signal.Junctions[j].Name, signal, plan, performance.Mean}
			o.Junctions = append(o.Junctions, junction)
			o.include(junction.Totals)
		}
	}
	o.Findings = slices.DeleteFunc(slices.Clone(o.Evaluation.Findings), func(f timing.Finding) bool { return !within[f.Junction] })
	o.measureCorridors(s)
	return o
}

// OnCapacity reports whether a finding is about one lane group's capacity or queue.
func OnCapacity(f timing.Finding) bool {
	return f.Place != "" && (f.Rule == rule.Overload || f.Rule == rule.Spillback)
}

func totalsOf(p timing.JunctionPerformance) Totals {
	t := Totals{Measures: p.Measures, VehicleHours: vehicleHours(p.Measures)}
	for _, g := range p.LaneGroups {
		t.VC = max(t.VC, g.VC)
		t.Queue = max(t.Queue, timing.Metres(g.Queue95)*g.Spacing)
	}
	return t
}

func vehicleHours(m timing.Measures) float64 {
	return float64(m.Flow) * float64(m.Delay) / secondsPerHour
}

// include takes a junction that has traffic into the totals.
func (t *Totals) include(part Totals) {
	if part.Flow <= 0 {
		return
	}
	t.Add(part.Measures)
	t.VehicleHours = vehicleHours(t.Measures)
	t.VC = max(t.VC, part.VC)
	t.Queue = max(t.Queue, part.Queue)
}

func (o *Outcome) measureCorridors(s Scenario) {
	at := make(map[string]*Junction, len(o.Junctions))
	for i := range o.Junctions {
		at[o.Junctions[i].Performance.ID] = &o.Junctions[i]
	}
	for i, bands := range coordination.MeasureBands(s.Network, s.Plans) {
		if len(bands.Outbound.Path)+len(bands.Inbound.Path) == 0 {
			continue
		}
		o.Corridors = append(o.Corridors, Corridor{s.Network.Corridors[i], bands, trip(bands.Outbound.Path, at), trip(bands.Inbound.Path, at)})
	}
}

func trip(path coordination.Path, at map[string]*Junction) Trip {
	if len(path) == 0 {
		return Trip{}
	}
	t := Trip{Distance: path[len(path)-1].Distance, Time: path[len(path)-1].Travel}
	for _, stop := range path {
		if junction := at[stop.Junction]; junction != nil {
			delay, stops := junction.meets(stop.Movement)
			t.Time += delay
			t.Stops += stops
		}
	}
	return t
}

// meets returns the flow-weighted delay and stops of the lane groups that carry a movement.
func (j *Junction) meets(m timing.MovementID) (timing.Seconds, float64) {
	layout := slices.IndexFunc(j.Signal.Junctions, func(other timing.Junction) bool { return other.ID == j.Performance.ID })
	approach := j.Signal.Junctions[layout].Approach(m.Bound)
	var carried timing.Measures
	for _, g := range j.Performance.LaneGroups {
		if g.ID.Bound == m.Bound && approach.Lanes[g.ID.Index].Carries(m.Turn) {
			carried.Add(g.Measures)
		}
	}
	return carried.Delay, carried.Stops
}

// Over sums up some of the junctions.
func (o *Outcome) Over(junctions []string) Totals {
	var t Totals
	for i := range o.Junctions {
		if slices.Contains(junctions, o.Junctions[i].Performance.ID) {
			t.include(o.Junctions[i].Totals)
		}
	}
	return t
}
