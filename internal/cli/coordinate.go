package cli

import (
	"context"

	"github.com/spf13/cobra"

	"retime/coordination"
	"retime/internal/job"
	"retime/timing"
)

type coordinateFlags struct {
	studyFlags
	wave             coordination.CoordinateOptions
	tolerancePercent float64
	queue, scan      string
}

func newCoordinateCommand(a *app) *cobra.Command {
	var f coordinateFlags
	var output string
	cmd := &cobra.Command{
		Use:     "coordinate STUDY",
		GroupID: groupPlan,
		Short:   "Set the offsets of the widest green bands, keeping cycles and splits",
		Long: `Set the whole-second offsets that give each corridor its widest bands. Cycles and splits
stay as they are. Where corridors cross, the busier goes first.

A two-way street gets bands both ways, in proportion to the volumes. A corridor too long
for that gets them stretch by stretch. --scan compares cycles instead, with splits
designed for each.`,
		Example: `  retime coordinate study.yaml -o plan.yaml
  retime coordinate study.yaml --plan plan.yaml --ratio 1 --sequence -o plan.yaml
  retime coordinate study.yaml --multiband --queue-clearance auto
  retime coordinate study.yaml --scan 60:120:5 --speed-tolerance 10`,
		Args: takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			options, err := f.options(cmd)
			if err != nil {
				return err
			}
			if cmd.Flags().Changed("scan") {
				return a.scanCycles(cmd, args[0], f, options)
			}
			j, err := a.loadTimed(args[0], f.studyFlags)
			if err != nil {
				return err
			}
			return a.coordinate(cmd.Context(), j, options, output)
		},
	}
	f.addPlan(cmd)
	f.addControl(cmd)
	a.planFlags(cmd, &output)
	flags := cmd.Flags()
	flags.Float64Var(&f.wave.Ratio, "ratio", 0,
		"inbound over outbound band, `K`; 1 asks for equal bands (default from the volumes)")
	oneWayFlag(cmd, &f.wave.OneWay)
	flags.BoolVar(&f.wave.Sequence, "sequence", false,
		"let protected left turns lead or lag, without making a yellow trap")
	flags.Float64Var(&f.tolerancePercent, "speed-tolerance", 0,
		"let each link's speed differ from the study's by this `percent`")
	flags.StringVar(&f.queue, "queue-clearance", "",
		"keep the band out of the first `seconds` of each green, or auto to estimate the queues")
	flags.BoolVar(&f.wave.Multiband, "multiband", false, "give each link its own bands, weighted by its volume")
	flags.Float64Var(&f.wave.WeightPower, "weight-power", 1,
		"with --multiband, weigh a link by flow / saturation flow to this `power`, from 0 to 4")
	flags.StringVar(&f.scan, "scan", "", "compare the bands at the cycles `from:to[:step]`, in seconds, and make no plan")
	flags.BoolVar(&f.wave.Explain, "explain", false, "print each step with its numbers")
	completeWith(cmd, "queue-clearance", "auto")
	return cmd
}

var errOneWayAndRatio = timing.Problem("--ratio asks for bands both ways, so it cannot go with --one-way")

func oneWayFlag(cmd *cobra.Command, oneWay *bool) {
	cmd.Flags().BoolVar(oneWay, "one-way", false, "give a two-way street a band one way only, where that serves more traffic")
}

func (f coordinateFlags) options(cmd *cobra.Command) (coordination.CoordinateOptions, error) {
	o := f.wave
	changed := cmd.Flags().Changed
	o.SpeedTolerance = f.tolerancePercent / percent
	o.EstimateQueues = f.queue == "auto"
	if changed("queue-clearance") && !o.EstimateQueues {
		seconds, err := parseNumber(f.queue)
		if err != nil {
			return o, timing.Problem("--queue-clearance must be auto or a number of seconds, not %q", f.queue)
		}
		o.QueueClearance = timing.Seconds(seconds)
	}
	switch {
	case changed("ratio") && o.Ratio == 0:
		return o, timing.Problem("--ratio must be above 0; leave it out to follow the volumes")
	case changed("ratio") && o.OneWay:
		return o, errOneWayAndRatio
	case f.tolerancePercent > 0 && f.tolerancePercent < 1:
		return o, timing.Problem("--speed-tolerance is in percent: for %.4g%%, give %.4[1]g", percent*f.tolerancePercent)
	case changed("weight-power") && !o.Multiband:
		return o, timing.Problem("--weight-power needs --multiband")
	}
	return o, nil
}

func (a *app) coordinate(ctx context.Context, j *job.Job, o coordination.CoordinateOptions, output string) error {
	return a.makePlans(ctx, j, output, func(p job.Period) (coordination.Plans, any, error) {
		r, err := p.Coordinate(o)
		if err != nil {
			return nil, nil, err
		}
		return r.Plans, a.PrintCoordinated(j, r, o), nil
	})
}
