package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"retime/internal/capacity/street"
	"retime/internal/job"
)

func newStreetFitCommand(a *app) *cobra.Command {
	var sheet sheetFlags
	var segments string
	var keepAll bool
	cmd := &cobra.Command{
		Use:   "fit FILE",
		Short: "Fit a running-time model to a city's own samples",
		Long: `Describe running times, one car to a row, and fit time = a + b·length + c·speed to them.
The columns are segment, running time, length and free-flow speed. The last two may be in a
sheet of their own, with one row for each segment. Time the cars that no signal held up.`,
		Example: "  retime street fit samples.csv\n  retime street fit samples.csv --segments segments.csv",
		Args:    takes("FILE"),
		RunE: func(_ *cobra.Command, args []string) error {
			var reader street.Reader
			samples, err := sheet.readOne(a, args[0])
			if err != nil {
				return err
			}
			sites, err := reader.Samples(samples)
			if err != nil {
				return err
			}
			if segments != "" {
				list, err := sheet.readOne(a, segments)
				if err != nil {
					return err
				}
				if err := reader.Segments(list, sites); err != nil {
					return err
				}
			}
			times, err := job.FitRunningTimes(sites, reader.Assumptions, keepAll)
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			return a.PrintJSON(a.PrintRunningTimes(times))
		},
	}
	cmd.Flags().StringVar(&segments, "segments", "", "sheet `file` with each segment's length and free-flow speed")
	cmd.Flags().BoolVar(&keepAll, "keep-outliers", false,
		"keep times that lie over three standard deviations from their segment's mean")
	sheet.add(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func newRunsCommand(a *app) *cobra.Command {
	var sheet sheetFlags
	var f studyFlags
	var o street.Options
	var path string
	tolerance := 5.0
	cmd := &cobra.Command{
		Use:   "runs FILE",
		Short: "Sum up floating-car runs, and set them against the prediction",
		Long: `Sum up floating-car runs, one to a row in the order driven, and say how many are needed. Give
the column travel speed, or travel time and length. The columns corridor and direction, or from
and to, keep routes apart. With --study, each route is set against its predicted speed.`,
		Example: "  retime street runs runs.csv --tolerance 3.5\n  retime street runs runs.csv --study study.yaml --period am",
		Args:    takes("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			predicted, err := a.predictRuns(cmd, path, f, o)
			if err != nil {
				return err
			}
			runs, err := sheet.readOne(a, args[0])
			if err != nil {
				return err
			}
			driven, err := job.SumRuns(runs, predicted, tolerance)
			if err != nil {
				return err
			}
			return a.PrintJSON(a.PrintDriven(driven))
		},
	}
	cmd.Flags().StringVar(&path, "study", "", "study `file` whose prediction the runs are set against")
	boundedFlag(cmd, &tolerance, "tolerance", street.LeastTolerance, street.MostTolerance,
		"error in `km/h` to which the mean speed is wanted")
	addStreetFlags(cmd, &o)
	f.addPlan(cmd)
	f.addControl(cmd)
	sheet.add(cmd)
	a.jsonFlag(cmd)
	return cmd
}

// predictRuns grades the study of --study. Without one it returns nil.
func (a *app) predictRuns(cmd *cobra.Command, path string, f studyFlags, o street.Options) (*street.Assessment, error) {
	if path == "" {
		return nil, refuseFlags(cmd, "needs --study", "plan", "period", "only", "standard", "corridor", "edition",
			"running-time")
	}
	j, err := a.loadStreet(path, f, o)
	if err != nil {
		return nil, err
	}
	return j.PredictRuns(o)
}
