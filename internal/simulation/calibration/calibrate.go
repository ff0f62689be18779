package calibration

import (
	"cmp"
	"context"
	"math"
	"slices"

	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/internal/simulation/drivers"
	"retime/internal/simulation/runner"
	"retime/timing"
)

const (
	hour = 3600
	// mostRounds of trial and correction. One or two are usual.
	mostRounds = 4
	// closeEnough ends them: it is about the error of a trial, as a share.
	closeEnough = 0.01
	// mostFitted is how many lane groups stand for a larger study while drivers are fitted.
	mostFitted = 32

	// A result is warned of beyond these: a share of a flow, seconds of lost time, a share of a travel time, and cars.
	flowTolerance, lossTolerance, travelTolerance, pcuTolerance = 0.04, 1, 0.15, 0.25
	goodGEH                                                     = 5
)

// Options steer a calibration.
type Options struct {
	Seed int
	// Progress, if set, is told the share that is done. It may be called from several goroutines.
	Progress func(done float64)
}

// Signals fits drivers to some lane groups, of which there must be one.
//
// [drivers.Fit] solves for a street on a model of the queue. Each round measures in SUMO how far that model
// is out, and aims it off by as much. All rounds share their seeds, and the winner is judged on others.
func Signals(ctx context.Context, sumo *runner.SUMO, groups []drivers.Group, std *timing.Standard, o Options) (*Result, error) {
	sampled := sample(groups)
	c := &calibration{
		bench:  bench{sumo: sumo, progress: o.Progress, stages: mostRounds + 2},
		street: drivers.NewStreet(groups, std), sampled: sampled, seed: o.Seed,
		observed: outcome{Figures: mean(sampled, func(i int) Figures { return Observed(sampled[i]) }), pcu: std.HeavyPCU},
	}
	if len(sampled) < len(groups) {
		c.stages++
	}
	c.Drivers = drivers.Fit(c.street, 1)
	err := c.fit(ctx)
	if err == nil {
		err = c.judge(ctx, groups)
	}
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	c.Interrupted = err != nil
	if c.after != nil {
		c.Targets = c.targets()
	}
	c.warn()
	return &c.Result, nil
}

type calibration struct {
	bench
	Result
	street        drivers.Street
	sampled       []drivers.Group
	seed          int
	observed      outcome
	before, after *outcome
}

// outcome is how some drivers do on the sampled lanes.
type outcome struct {
	Figures
	pcu   float64
	lanes []Figures
}

// The seeds of the search and of the judgement never meet, for any seed of the user's.
func (c *calibration) searchSeed() int { return 2 * c.seed }
func (c *calibration) freshSeed() int  { return 2*c.seed + 1 }

func (c *calibration) fit(ctx context.Context) (err error) {
	const rough = 0.25 // nothing hangs on this figure
	c.before, err = c.try(ctx, drivers.SUMODefaults(), c.sampled, c.street.Lane, c.freshSeed(), rough)
	if err != nil {
		return err
	}
	candidate, pace := c.Drivers, 1.0
	for range mostRounds {
		got, err := c.try(ctx, candidate, c.sampled, c.street.Lane, c.searchSeed(), 1)
		if err != nil {
			return err
		}
		if c.after != nil && c.miss(got) >= c.miss(c.after) {
			break // what is left is chance, or out of reach
		}
		c.Drivers = candidate
		c.after = got
		if c.miss(got) < closeEnough {
			break
		}
		if got.Travel > 0 {
			pace *= got.Travel / c.observed.Travel
		}
		next := drivers.Fit(c.aimOff(candidate, got), pace)
		if slices.Equal(next.Types, candidate.Types) {
			break // at a limit
		}
		candidate = next
	}
	c.stage = mostRounds + 1
	return nil
}

// miss is the error of an outcome, as a share. Capacity counts most.
func (c *calibration) miss(got *outcome) float64 {
	off := func(got, want float64) float64 {
		if want <= 0 {
			return 0
		}
		return math.Abs(got/want - 1)
	}
	const minor = 0.3
	return off(got.Capacity, c.observed.Capacity) + minor*(off(got.Flow, c.observed.Flow)+off(got.Travel, c.observed.Travel)+
		drivers.HeavyShare*off(got.pcu, c.observed.pcu))
}

// aimOff returns the street to ask of the model: what it says of some drivers, plus what they lacked in SUMO.
func (c *calibration) aimOff(tried *drivers.Drivers, got *outcome) drivers.Street {
	aim := c.street
	if got.Capacity <= 0 {
		return aim
	}
	model := tried.Predict(aim.Lane, 0)
	aim.Flow = model.Discharge().Flow * c.observed.Flow / got.Flow
	aim.StartLoss = model.Discharge().StartLoss + c.observed.StartLoss - got.StartLoss
	served := model.Served() * c.observed.Capacity / got.Capacity
	aim.Extension = served*hour/aim.Flow + aim.StartLoss - aim.Green
	aim.HeavyPCU = tried.PredictPCU(aim.Lane) + c.observed.pcu - got.pcu
	return aim
}

func (c *calibration) judge(ctx context.Context, groups []drivers.Group) error {
	after, err := c.try(ctx, c.Drivers, c.sampled, c.street.Lane, c.freshSeed(), 1)
	if err != nil {
		return err
	}
	all := after
	if len(c.sampled) < len(groups) {
		all, err = c.try(ctx, c.Drivers, groups, c.street.Lane, c.freshSeed(), 1)
		if err != nil {
			return err
		}
	}
	c.after = after
	for i, g := range groups {
		c.Lanes = append(c.Lanes, Lane{g, all.lanes[i]})
	}
	return nil
}

func (c *calibration) targets() []Target {
	target := func(name string, label timing.Phrase, decimals int, tolerance float64, of func(*outcome) float64) Target {
		return Target{Name: name, Label: label, Observed: of(&c.observed), Before: of(c.before), After: of(c.after),
			Decimals: decimals, Tolerance: tolerance}
	}
	capacity := target("capacity", timing.Say("Capacity of a lane (veh/h)"), 0, flowTolerance*c.observed.Capacity,
		func(o *outcome) float64 { return o.Capacity })
	capacity.Hourly = true
	flow := target("saturation_flow", timing.Say("Saturation flow (veh/h)"), 0, flowTolerance*c.observed.Flow,
		func(o *outcome) float64 { return o.Flow })
	flow.Hourly = true
	targets := []Target{
		capacity, flow,
		target("start_loss", timing.Say("Start loss (s)"), 1, lossTolerance, func(o *outcome) float64 { return o.StartLoss }),
		target("yellow_used", timing.Say("Yellow used (s)"), 1, lossTolerance, func(o *outcome) float64 { return o.Extension }),
		target("heavy_pcu", timing.Say("Heavy vehicle (PCU)"), 2, pcuTolerance, func(o *outcome) float64 { return o.pcu }),
	}
	if c.observed.Travel > 0 {
		targets = append(targets, target("travel_time", timing.Say("Travel time of a link (s)"), 1, travelTolerance*c.observed.Travel,
			func(o *outcome) float64 { return o.Travel }))
	}
	return targets
}

func (c *calibration) warn() {
	add := func(junction, place string, message timing.Phrase) {
		c.Findings = append(c.Findings,
			timing.Finding{Severity: timing.Warning, Rule: rule.CalibrationGap, Junction: junction, Place: place, Message: message})
	}
	for _, t := range c.Targets {
		if t.Tolerance > 0 && math.Abs(t.After-t.Observed) > t.Tolerance {
			add("", t.Name, timing.Say("%s: the drivers give %.1f, against the study's %.1f", t.Label, t.After, t.Observed))
		}
	}
	const noticeable = 0.95
	if car := c.Drivers.Of(drivers.Car); car.Length+car.MinGap < noticeable*c.street.Spacing {
		add("", "spacing", timing.Say("to reach this flow at this speed, a car takes %.1f m of queue and not %.1f m, so simulated queues are too short",
			car.Length+car.MinGap, c.street.Spacing))
	}
	for _, l := range c.Lanes {
		if want := Observed(l.Group).Capacity; l.Volume > 0 && GEH(l.Simulated.Capacity, want) >= goodGEH {
			add(l.ID.Junction, l.Name, timing.Say("a lane of %s carries %.0f veh/h in SUMO, against the study's %.0f", term.Traffic(l.Name), l.Simulated.Capacity, want))
		}
	}
}

// sample picks groups at even steps of the traffic, from the slowest street to the fastest.
// The volume of each stays, since it sets the running time; its weight is how often it was picked.
func sample(groups []drivers.Group) []drivers.Group {
	if len(groups) <= mostFitted {
		return groups
	}
	sorted := slices.Clone(groups)
	slices.SortStableFunc(sorted, func(a, b drivers.Group) int {
		return cmp.Or(cmp.Compare(math.Round(a.Speed), math.Round(b.Speed)), cmp.Compare(a.Flow, b.Flow))
	})
	var picked []drivers.Group
	var passed float64
	for i, weight := range drivers.Weights(sorted) {
		g := sorted[i]
		g.Weight = math.Round((passed+weight)*mostFitted) - math.Round(passed*mostFitted)
		passed += weight
		if g.Weight > 0 {
			picked = append(picked, g)
		}
	}
	return picked
}

// mean weighs the figures of groups by their traffic.
func mean(groups []drivers.Group, of func(i int) Figures) (m Figures) {
	var linked float64
	for i, weight := range drivers.Weights(groups) {
		f := of(i)
		m.Flow += weight * f.Flow
		m.StartLoss += weight * f.StartLoss
		m.Extension += weight * f.Extension
		m.Capacity += weight * f.Capacity
		if f.Travel > 0 {
			m.Travel += weight * f.Travel
			linked += weight
		}
	}
	if linked > 0 {
		m.Travel /= linked
	}
	return m
}
