package cli

import (
	"context"

	"github.com/spf13/cobra"

	"retime/internal/simulation/calibration"
	"retime/internal/simulation/drivers"
)

// mostSeed keeps the seeds that follow from the user's within SUMO's range.
const mostSeed = 100_000

type calibrateFlags struct {
	studyFlags
	highway highwayCalibrationFlags
	tracks  trackFlags
	output  string
	seed    int
}

func newCalibrateCommand(a *app) *cobra.Command {
	var f calibrateFlags
	cmd := &cobra.Command{
		Use:     "calibrate STUDY|--highway FILE -o DRIVERS",
		GroupID: groupJudge,
		Short:   "Fit SUMO's drivers to what was measured",
		Long: `Calibrate fits SUMO's drivers to the saturation flows and lost times of the study's through
lanes, and to any travel times. It judges them on fresh seeds, and shows what is left at each lane.

` + highwayCalibrationHelp + `

It needs SUMO. Ctrl-C ends the search and keeps the best drivers so far.`,
		Example: `  retime calibrate study.yaml -o drivers.yaml
  retime export study.yaml --format sumo --drivers drivers.yaml -o study.sumocfg
  retime calibrate --highway link.csv -o drivers.yaml
  retime calibrate --highway detector.csv --lanes 2 --length 1.5 --speed-limit 80 -o drivers.yaml`,
		Args: takesAtMost("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if f.seed < 0 || f.seed > mostSeed {
				return usageError(cmd, "--seed must be from 0 to %d", mostSeed)
			}
			if err := f.highway.check(cmd, args); err != nil {
				return err
			}
			if len(args) == 0 {
				if err := refuseFlags(cmd, "needs a STUDY", "runs"); err != nil {
					return err
				}
				return a.calibrateHighway(cmd.Context(), f)
			}
			return a.calibrate(cmd.Context(), args[0], f)
		},
	}
	f.add(cmd)
	f.highway.add(cmd)
	f.tracks.addRuns(cmd, "take links' travel times from the GPS tracks in these `files`")
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "`file` of drivers to write")
	cmd.Flags().IntVar(&f.seed, "seed", 1, "`number` from which all random draws follow")
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) calibrate(ctx context.Context, path string, f calibrateFlags) error {
	s, err := a.loadStudy(path, f.studyFlags)
	if err != nil {
		return err
	}
	// One set of drivers serves every period, so --json needs no --period.
	j, err := a.choose(s, path, f.studyFlags)
	if err != nil {
		return err
	}
	if err := a.checkOutput(f.output); err != nil {
		return err
	}
	drives, err := f.tracks.match(a, j)
	if err != nil {
		return err
	}
	progress, finish := a.searchProgress()
	calibrated, err := j.Calibrate(ctx, drives, calibration.Options{Seed: f.seed, Progress: progress})
	finish()
	if err != nil {
		return err
	}
	return a.saveDrivers(ctx, f.output, calibrated.Drivers, a.PrintCalibrated(calibrated))
}

// saveDrivers writes -o, if it was given, and then the object for --json.
func (a *app) saveDrivers(ctx context.Context, output string, found *drivers.Drivers, object any) error {
	if output == "" {
		a.Gap()
		a.Say("Nothing was saved: add -o drivers.yaml to keep these drivers.")
		return a.PrintJSON(object)
	}
	// A search that was interrupted has returned its best drivers, which are worth keeping.
	if err := a.writeOutput(context.WithoutCancel(ctx), output, found.Marshal()); err != nil {
		return err
	}
	return a.PrintJSON(object)
}
