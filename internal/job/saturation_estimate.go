package job

import (
	"strings"

	"retime/internal/field/survey"
	"retime/timing"
	"retime/timing/saturation"
)

// Estimated is one lane's saturation flow by several models.
type Estimated struct {
	Estimates []ModelEstimate
	Notes
}

// ModelEstimate is what one model gives.
type ModelEstimate struct {
	Model saturation.Model
	saturation.Estimate
}

// EstimateSaturation applies the named models to a lane, or else all the published ones. A model that
// was named must have every variable that it needs.
func EstimateSaturation(site saturation.Site, names []string) (*Estimated, error) {
	models, err := loadModels(names)
	if err != nil {
		return nil, err
	}
	if err := survey.CheckNames(site, models...); err != nil {
		return nil, err
	}
	result := &Estimated{}
	var defaults []string
	for _, m := range models {
		e, err := m.Estimate(site)
		if err != nil {
			return nil, err
		}
		if len(e.Missing) > 0 && len(names) > 0 {
			return nil, timing.Problem("model %s needs %s", m.Name, FlagsFor(e.Missing))
		}
		result.Estimates = append(result.Estimates, ModelEstimate{m, e})
		defaults = append(defaults, e.Assumed...)
	}
	result.Notes = result.assumeDefaults(defaults)
	return result, nil
}

func loadModels(names []string) ([]saturation.Model, error) {
	if len(names) == 0 {
		return saturation.Models(), nil
	}
	var models []saturation.Model
	for _, name := range names {
		m, err := survey.LoadModel(name)
		if err != nil {
			return nil, err
		}
		models = append(models, m)
	}
	return models, nil
}

// assumeDefaults lists the variables of saturation models that took their default values.
func (n Notes) assumeDefaults(variables []string) Notes {
	if len(variables) == 0 {
		return n
	}
	return n.Assume(timing.Say("not given, and taken as: %s", survey.Defaults(variables)))
}

// VariableFlag names the flag that gives a published model's variable.
func VariableFlag(name string) string { return strings.ReplaceAll(name, "_", "-") }

// FlagsFor names the flags that give some variables.
func FlagsFor(variables []string) string {
	var flags []string
	for _, name := range variables {
		flag := "--" + VariableFlag(name)
		if survey.CheckNames(saturation.Site{name: 0}) != nil {
			flag = "--set " + name + "=..."
		}
		flags = append(flags, flag)
	}
	return strings.Join(flags, ", ")
}
