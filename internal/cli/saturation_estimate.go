package cli

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/field/survey"
	"retime/internal/view"
	"retime/timing"
	"retime/timing/saturation"
)

func variableFlag(name string) string { return strings.ReplaceAll(name, "_", "-") }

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
				if cmd.Flags().Changed(variableFlag(name)) {
					site[name] = *value
				}
			}
			for _, pair := range own {
				name, text, _ := strings.Cut(pair, "=")
				value, err := strconv.ParseFloat(text, 64)
				if err != nil {
					return fmt.Errorf("--set takes NAME=NUMBER, not %q", pair)
				}
				site[survey.VariableName(name)] = value
			}
			return a.runEstimate(site, names)
		},
	}
	for _, v := range saturation.Variables() {
		meaning, isSwitch := strings.CutPrefix(v.Meaning, "1 ")
		values[v.Name] = cmd.Flags().Float64(variableFlag(v.Name), 0, meaning)
		if isSwitch {
			cmd.Flags().Lookup(variableFlag(v.Name)).NoOptDefVal = "1"
		}
	}
	cmd.Flags().StringArrayVar(&names, "model", nil, "only this model: a name, or a file from \"saturation fit\" (repeatable)")
	cmd.Flags().StringArrayVar(&own, "set", nil, "a fitted model's own variable, as in bus_bay=1 (repeatable)")
	a.jsonFlag(cmd)
	return cmd
}

type estimateJSON struct {
	Model          string      `json:"model"`
	Source         string      `json:"source"`
	SaturationFlow view.Number `json:"saturation_flow"`
	Residual       view.Number `json:"toledo_residual_percent,omitzero"`
	Range          string      `json:"range,omitempty"`
	Outside        string      `json:"outside,omitempty"`
	Missing        []string    `json:"missing,omitempty"`
}

func (a *app) runEstimate(site saturation.Site, names []string) error {
	models := saturation.Models()
	if len(names) > 0 {
		models = make([]saturation.Model, len(names))
	}
	for i, name := range names {
		var err error
		if models[i], err = survey.LoadModel(name); err != nil {
			return err
		}
	}
	if err := survey.CheckNames(site, models...); err != nil {
		return err
	}
	g := view.NewTable(view.TextColumn("Model"), view.NumberColumn("Saturation flow", "pcu/h"), view.NumberColumn("Toledo error", "%"), view.TextColumn("Range"), view.TextColumn("Note"))
	var rows []estimateJSON
	var assumed []string
	for _, m := range models {
		e, err := m.Estimate(site)
		if err != nil {
			return err
		}
		row := estimateJSON{Model: m.Name, Source: m.Source, Range: survey.Ranges(m.Ranges), Outside: survey.Ranges(e.Outside), Missing: e.Missing}
		var note any
		switch {
		case len(e.Missing) > 0 && len(names) > 0:
			return fmt.Errorf("model %s needs %s", m.Name, flagsFor(e.Missing))
		case len(e.Missing) > 0:
			note = timing.Say("needs %s", flagsFor(e.Missing))
		case len(e.Outside) > 0:
			note = timing.Say("outside %s", row.Outside)
		}
		if e.Flow > 0 {
			row.SaturationFlow = view.Rounded(e.Flow, 1)
		}
		if m.Residual > 0 {
			row.Residual = view.Rounded(100*m.Residual, 2)
		}
		g.Row(m.Name, row.SaturationFlow.Cell(0), row.Residual.Cell(1), row.Range, note)
		rows, assumed = append(rows, row), append(assumed, e.Assumed...)
	}
	var assumptions []timing.Phrase
	if len(assumed) > 0 {
		assumptions = append(assumptions, timing.Say("not given, and taken as: %s", survey.Defaults(assumed)))
	}
	a.Heading("Estimated saturation flow of one lane")
	a.PrintTable(g)
	a.PrintAssumptions(assumptions)
	return a.PrintJSON(struct {
		Models []estimateJSON `json:"models"`
		view.NotesJSON
	}{rows, a.Notes(nil, assumptions)})
}

// flagsFor names the flags that give some variables.
func flagsFor(variables []string) string {
	var flags []string
	for _, name := range variables {
		flag := "--" + variableFlag(name)
		if survey.CheckNames(saturation.Site{name: 0}) != nil {
			flag = "--set " + name + "=..."
		}
		flags = append(flags, flag)
	}
	return strings.Join(flags, ", ")
}
