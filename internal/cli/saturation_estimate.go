package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/field/survey"
	"retime/internal/job"
	"retime/timing"
	"retime/timing/saturation"
)

func newEstimateCommand(a *app) *cobra.Command {
	var names, own []string
	values := map[string]*float64{}
	cmd := &cobra.Command{
		Use:   "estimate",
		Short: "Estimate a lane's saturation flow from published or fitted models",
		Long: `Applies 13 published models and the 4 fitted in Toledo (Ferreira 2016) to one lane, or a
model saved by "saturation fit". Each is listed with its range, and with its error on the
Toledo lanes: under 20% counts as applicable. Lengths are in metres.`,
		Example: `  retime saturation estimate --width 3.3 --grade 2 --volume 450
  retime saturation estimate --width 3 --turn-share 0.3 --turn-radius 8 --right-turns --model queiroz-jacques
  retime saturation estimate --model city.yaml --width 3.2 --set bus_bay=1`,
		Args: takes(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			site := saturation.Site{}
			for name, value := range values {
				if cmd.Flags().Changed(job.VariableFlag(name)) {
					site[name] = *value
				}
			}
			for _, pair := range own {
				name, text, _ := strings.Cut(pair, "=")
				value, err := parseNumber(text)
				if err != nil {
					return timing.Problem("--set takes NAME=NUMBER, not %q", pair)
				}
				site[survey.VariableName(name)] = value
			}
			estimated, err := job.EstimateSaturation(site, names)
			if err != nil {
				return err
			}
			return a.PrintJSON(a.PrintEstimated(estimated))
		},
	}
	for _, v := range saturation.Variables() {
		meaning, isSwitch := strings.CutPrefix(v.Meaning, "1 ")
		values[v.Name] = cmd.Flags().Float64(job.VariableFlag(v.Name), 0, meaning)
		if v.Max >= takesThousands {
			cmd.Flags().Lookup(job.VariableFlag(v.Name)).Annotations = map[string][]string{thousandsNote: nil}
		}
		if isSwitch {
			cmd.Flags().Lookup(job.VariableFlag(v.Name)).NoOptDefVal = "1"
		}
	}
	cmd.Flags().StringArrayVar(&names, "model", nil,
		"only this model: a name, or a file from \"saturation fit\" (repeatable)")
	cmd.Flags().StringArrayVar(&own, "set", nil, "a fitted model's own variable, as in bus_bay=1 (repeatable)")
	a.jsonFlag(cmd)
	return cmd
}
