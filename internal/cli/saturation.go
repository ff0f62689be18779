package cli

import (
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/field/survey"
	"retime/internal/job"
	"retime/timing"
)

func newSaturationCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "saturation COMMAND",
		GroupID: groupField,
		Short:   "Measure saturation flow, estimate it, or fit a local model",
		Example: `  retime saturation measure discharge.csv
  retime saturation estimate --width 3.3
  retime saturation fit lanes.csv`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return usageError(cmd, "unknown command %q; there are measure, estimate and fit", args[0])
			}
			return usageError(cmd, "missing COMMAND: measure, estimate or fit")
		},
	}
	cmd.AddCommand(newMeasureCommand(a), newEstimateCommand(a), newFitCommand(a))
	return cmd
}

type measureFlags struct {
	job.SurveyOptions
	vehicleFlags
	sheet     sheetFlags
	output    string
	minQueue  float64
	precision float64
}

func newMeasureCommand(a *app) *cobra.Command {
	f := measureFlags{precision: 5}
	cmd := &cobra.Command{
		Use:   "measure FILE",
		Short: "Find saturation flow and lost times from a stop-line survey",
		Long: `Reads the times at which queued vehicles cross the stop line, counted from the start of
green (columns lane, cycle, time, class), or the count sheets of the ARRB and histogram
methods. Prints each lane's saturation flow with its 95% interval, and its lost times.`,
		Example: `  retime saturation measure discharge.csv
  retime saturation measure survey.xlsx --method hcm --pcu toledo -o curves.svg
  retime saturation measure discharge.csv --green 30 --intergreen 5`,
		Args: takes("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error { return a.runMeasure(cmd, args[0], f) },
	}
	wordFlag(cmd, &f.Method, "method", "`method`, by default shanteau for passage times", "shanteau", "hcm", "arrb",
		"histogram", "hp")
	boundedFlag(cmd, (*float64)(&f.Green), "green", 1, 300, "displayed green in `seconds`, for the end loss")
	boundedFlag(cmd, (*float64)(&f.Intergreen), "intergreen", 1, 30, "yellow plus all-red in `seconds`, for the end loss")
	boundedFlag(cmd, (*float64)(&f.Interval), "interval", 1, 30,
		"`seconds` in a histogram's numbered intervals (default 5)")
	wholeFlag(cmd, &f.minQueue, "min-queue", 1, 500, "drop cycles with fewer queued `vehicles` (default 7, and 6 for hp)")
	boundedFlag(cmd, (*float64)(&f.MaxHeadway), "max-headway", 1, 600,
		"a gap of more `seconds` is a stall (default four median headways)")
	boundedFlag(cmd, &f.precision, "precision", 0.1, 50,
		"say how many more cycles give an interval within this `percentage`")
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "draw the cumulative curves and the spread in an SVG `file`")
	f.add(cmd)
	f.sheet.add(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) runMeasure(cmd *cobra.Command, path string, f measureFlags) error {
	weights, names, err := f.parse(cmd)
	if err != nil {
		return err
	}
	if f.output != "" && !strings.EqualFold(filepath.Ext(f.output), ".svg") {
		return timing.Problem("-o writes an SVG picture, so its name must end in .svg")
	}
	f.Weights = weights
	f.ReadAs = names
	f.Options.Options = f.sheet.Options
	f.MinQueue = int(f.minQueue)
	a.protect(path)
	surveyed, err := job.MeasureSaturation(path, f.SurveyOptions)
	if err != nil {
		return err
	}
	object := a.PrintSurveyed(surveyed, f.precision)
	if f.output != "" {
		if surveyed.Method == "" {
			return timing.Problem("%s has only each lane's summary, so there are no curves to draw", path)
		}
		if err := a.writeOutput(cmd.Context(), f.output, survey.Picture(surveyed.Lanes, a.Lang.Phrase)); err != nil {
			return err
		}
	}
	return a.PrintJSON(object)
}
