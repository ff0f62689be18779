package cli

import (
	"github.com/spf13/cobra"

	"retime/internal/job"
)

type fitFlags struct {
	sheetFlags
	job.FitOptions
	output string
}

func newFitCommand(a *app) *cobra.Command {
	var f fitFlags
	cmd := &cobra.Command{
		Use:   "fit FILE",
		Short: "Rank the models on a city's own lanes, calibrate one, or fit a regression",
		Long: `Reads a table with a row for each measured lane: its saturation_flow, and columns that
describe it, named as the flags of "saturation estimate" or as you like. Ranks the published
models on it. -o saves a calibrated or fitted model, which a study names in saturation_model.`,
		Example: `  retime saturation fit lanes.csv
  retime saturation fit lanes.csv --calibrate kimber-semmens -o city.yaml
  retime saturation fit lanes.csv --regress --predictors width,grade,volume -o city.yaml`,
		Args: takes("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			f.Regress = f.Regress || len(f.Predictors) > 0
			switch {
			case f.Regress && f.Calibrate != "":
				return usageError(cmd, "choose --calibrate or --regress, not both")
			case f.output != "" && !f.Regress && f.Calibrate == "":
				return usageError(cmd, "-o needs a model to save: add --calibrate MODEL or --regress")
			}
			return a.runFit(cmd, args[0], f)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.Calibrate, "calibrate", "", "add its mean error to this model")
	flags.BoolVar(&f.Regress, "regress", false, "fit a local regression by backward elimination")
	flags.StringSliceVar(&f.Predictors, "predictors", nil, "the columns that the regression starts from (default all)")
	flags.Float64Var(&f.Significance, "significance", 0.05, "keep predictors whose p-value is under this")
	flags.StringVarP(&f.output, "output", "o", "", "save the calibrated or fitted model")
	f.add(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) runFit(cmd *cobra.Command, path string, f fitFlags) error {
	sheet, err := f.readOne(a, path)
	if err != nil {
		return err
	}
	fit, err := job.FitSaturation(path, sheet, f.FitOptions)
	if err != nil {
		return err
	}
	object := a.PrintFittedLanes(fit)
	if f.output != "" {
		if err := a.writeOutput(cmd.Context(), f.output, fit.Model.Marshal()); err != nil {
			return err
		}
	}
	return a.PrintJSON(object)
}
