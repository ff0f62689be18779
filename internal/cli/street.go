package cli

import (
	"context"

	"github.com/spf13/cobra"

	"retime/internal/capacity/street"
	"retime/internal/job"
	"retime/internal/study"
	"retime/timing"
)

func newStreetCommand(a *app) *cobra.Command {
	var f studyFlags
	var o street.Options
	var reliability bool
	scenarios := 500.0
	seed := 1.0
	cmd := &cobra.Command{
		Use:     "street STUDY",
		GroupID: groupOther,
		Short:   "Grade corridors by travel speed, for every mode and for reliability",
		Long: `Grade each corridor as an urban street: running time, travel speed, stops, drivers' perception
and level of service, by segment and direction. Links that describe a sidewalk, a bicycle lane
or a bus service are scored for those modes too.`,
		Example: `  retime street study.yaml --plan plan.yaml
  retime street study.yaml --running-time brasilia --modes
  retime street study.yaml --plan plan.yaml --reliability`,
		Args: takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			var trial street.Trial
			if reliability || cmd.Flags().Changed("scenarios") || cmd.Flags().Changed("seed") {
				trial = street.Trial{Scenarios: int(scenarios), Seed: uint64(seed)}
			}
			j, err := a.loadStreet(args[0], f, o)
			if err != nil {
				return err
			}
			return a.gradeStreets(cmd.Context(), j, job.StreetOptions{Options: o, Trial: trial})
		},
	}
	addStreetFlags(cmd, &o)
	cmd.Flags().BoolVar(&o.Modes, "modes", false,
		"score walking and cycling on every link, assuming what the study does not say")
	cmd.Flags().BoolVar(&reliability, "reliability", false, "run scenarios of demand, weather and incidents")
	wholeFlag(cmd, &scenarios, "scenarios", 20, 100000, "`number` of scenarios")
	wholeFlag(cmd, &seed, "seed", 0, 1e9, "`number` from which the scenarios are drawn")
	f.addPlan(cmd)
	f.addControl(cmd)
	a.jsonFlag(cmd)
	cmd.AddCommand(newSegmentCommand(a), newStreetFitCommand(a), newRunsCommand(a))
	return cmd
}

func addStreetFlags(cmd *cobra.Command, o *street.Options) {
	wordFlag(cmd, &o.Edition, "edition", "`edition` of the Highway Capacity Manual (default hcm6)", "hcm6", "hcm2010",
		"hcm2000")
	wordFlag(cmd, &o.RunningTime, "running-time", "running-time `model`", "hcm", "brasilia", "local")
}

// loadStreet reads a study that has timing and a corridor.
func (a *app) loadStreet(path string, f studyFlags, o street.Options) (*job.Job, error) {
	j, err := a.loadTimed(path, f)
	if err != nil {
		return nil, err
	}
	return j, j.NeedStreet(o)
}

func (a *app) gradeStreets(ctx context.Context, j *job.Job, o job.StreetOptions) error {
	o.Progress = func(steps int) func() {
		bar := a.newBar(timing.Say("Scenarios"), steps)
		return func() { _ = bar.Add(1) } // a bar that cannot be drawn is no reason to stop
	}
	var object any
	for _, p := range j.Periods {
		streets, err := j.GradeStreets(ctx, p, o)
		if err != nil {
			return err
		}
		object = a.PrintStreets(j, streets)
	}
	return a.PrintJSON(object)
}

func newSegmentCommand(a *app) *cobra.Command {
	var o street.Options
	var b street.Boundary
	var length, width, limit, ffs, flow, median, parking, access, opposite, accessDelay, delay float64
	lanes := 2.0
	curb := 100.0
	leftLanes := 0.0
	units := "metric"
	cmd := &cobra.Command{
		Use:     "segment",
		Short:   "Grade one segment from its length, traffic and signal delay",
		Example: "  retime street segment --length 400 --speed-limit 60 --flow 1200 --delay 18 --stops 0.5",
		Args:    takes(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := requireFlags(cmd, "length", "speed-limit", "flow", "delay"); err != nil {
				return err
			}
			method, err := o.Method()
			if err != nil {
				return err
			}
			u := a.Notation(study.Units(units))
			l := street.Link{
				Length:         timing.Metres(length) * u.Length,
				UpstreamWidth:  timing.Metres(width) * u.Length,
				SpeedLimit:     timing.Speed(limit) * u.Speed,
				Measured:       timing.Speed(ffs) * u.Speed,
				Lanes:          int(lanes),
				Flow:           flow,
				Median:         median / percent,
				Curb:           curb / percent,
				Parking:        parking / percent,
				Access:         access,
				OppositeAccess: opposite,
			}
			l.AccessDelay = ifGiven(cmd, "access-delay", timing.Seconds(accessDelay))
			b.Delay = timing.Seconds(delay)
			b.LeftLanes = leftLanes / percent
			segment, notes := job.RateSegment(method, l, b)
			return a.PrintJSON(a.PrintSegment(segment, notes, u))
		},
	}
	wordFlag(cmd, &units, "units", "`units` of the lengths and speeds", "metric", "us")
	boundedFlag(cmd, &length, "length", 10, 20000, "`length` from stop line to stop line")
	boundedFlag(cmd, &width, "upstream-width", 0, 500, "`width` of the junction at the start")
	boundedFlag(cmd, &limit, "speed-limit", 5, 130, "posted `speed`")
	boundedFlag(cmd, &ffs, "ffs", 5, 200, "free-flow `speed`, if measured")
	wholeFlag(cmd, &lanes, "lanes", 1, 10, "through `lanes`")
	boundedFlag(cmd, &flow, "flow", 0, 20000, "mid-block flow, in `veh/h`")
	boundedFlag(cmd, &median, "median", 0, 100, "`percent` of the length with a raised median")
	boundedFlag(cmd, &curb, "curb", 0, 100, "`percent` of the length with a curb")
	boundedFlag(cmd, &parking, "parking", 0, 100, "`percent` of the length with parking")
	boundedFlag(cmd, &access, "access", 0, 1000, "access `points` on the right")
	boundedFlag(cmd, &opposite, "opposite-access", 0, 1000, "access `points` on the left")
	boundedFlag(cmd, &accessDelay, "access-delay", 0, 600, "`seconds` lost at all of them (default the HCM's table)")
	boundedFlag(cmd, &delay, "delay", 0, 3600, "control delay at the signal, in `seconds`")
	boundedFlag(cmd, &b.Stops, "stops", 0, 20, "`stops` for each vehicle at the signal")
	boundedFlag(cmd, &b.VC, "vc", 0, 10, "volume-to-capacity `ratio` at the signal")
	boundedFlag(cmd, &leftLanes, "left-lanes", 0, 100, "`percent` of the junctions with a left-turn lane")
	addStreetFlags(cmd, &o)
	a.jsonFlag(cmd)
	return cmd
}
