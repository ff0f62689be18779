package survey

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"retime/internal/format/files"
	"retime/internal/format/yamlfile"
	"retime/internal/rule/term"
	"retime/timing"
	"retime/timing/saturation"
)

// ModelFile is a fitted model as it is saved: a published model and its offset, or a
// regression.
type ModelFile struct {
	Version      int                `yaml:"version" range:"1..1"`
	Calibrates   string             `yaml:"calibrates,omitempty"`
	Offset       float64            `yaml:"offset,omitempty" range:"-10000..10000"`
	Intercept    *float64           `yaml:"intercept,omitempty" range:"-1e12..1e12"`
	Coefficients map[string]float64 `yaml:"coefficients,omitempty" range:"-1e12..1e12" most:"200"`
	Ranges       []VariableRange    `yaml:"ranges,omitempty,row" most:"200"`
}

// VariableRange is what the fitted lanes covered of a variable.
type VariableRange struct {
	Variable string  `yaml:"variable"`
	Min      float64 `yaml:"min" range:"-1e12..1e12"`
	Max      float64 `yaml:"max" range:"-1e12..1e12"`
}

// Calibration saves a published model with its mean error added.
func Calibration(s saturation.Score) ModelFile {
	return ModelFile{Version: 1, Calibrates: s.Model.Name, Offset: float64(s.MeanError)}
}

// Fitted saves a regression.
func Fitted(r *saturation.Regression) ModelFile {
	f := ModelFile{Version: 1, Intercept: new(r.Intercept.Coefficient), Coefficients: map[string]float64{}}
	for _, t := range r.Terms {
		f.Coefficients[t.Variable] = t.Coefficient
	}
	for _, bounds := range r.Ranges {
		f.Ranges = append(f.Ranges, VariableRange(bounds))
	}
	return f
}

// Marshal writes the file.
func (f ModelFile) Marshal() []byte {
	return yamlfile.Append([]byte("# A saturation-flow model, in PCU per hour of green for one lane. Lengths are in metres.\n"), &f, nil)
}

// IsModelFile tells the path of a saved model from the name of a published one.
func IsModelFile(name string) bool { return strings.ContainsAny(name, `./\`) }

// LoadModel returns a published model by its name, or a saved one by its path.
func LoadModel(name string) (saturation.Model, error) {
	if !IsModelFile(name) {
		return saturation.FindModel(name)
	}
	data, err := files.Read(name)
	if err != nil {
		return saturation.Model{}, err
	}
	return parseModel(name, data)
}

func parseModel(path string, data []byte) (m saturation.Model, err error) {
	source, err := yamlfile.NewSource(path, data)
	if err != nil {
		return m, err
	}
	tree, err := source.Parse()
	if err != nil {
		return m, err
	}
	var f ModelFile
	if err := tree.Decode(&f); err != nil {
		return m, err
	}
	switch {
	case (f.Calibrates == "") == (f.Intercept == nil), f.Calibrates != "" && len(f.Coefficients) > 0:
		return m, timing.Problem("%s: a model has either `calibrates`, or `intercept` and `coefficients`", path)
	case f.Intercept != nil:
		m = saturation.Linear(filepath.Base(path), timing.Flow(*f.Intercept), f.Coefficients, nil)
	default:
		if m, err = saturation.FindModel(f.Calibrates); err != nil {
			return m, fmt.Errorf("%s: %w", path, err)
		}
		m.Name, m.Source, m.Residual = filepath.Base(path), m.Source+", calibrated", 0
	}
	m.Offset = timing.Flow(f.Offset)
	for _, bounds := range f.Ranges {
		m.Ranges = append(m.Ranges, saturation.Range(bounds))
	}
	return m, nil
}

// CheckNames refuses a variable that none of the models reads: it is misspelt, and the
// right one would take its default unnoticed.
func CheckNames(site saturation.Site, models ...saturation.Model) error {
	var known []string
	for _, v := range saturation.Variables() {
		known = append(known, v.Name)
	}
	for _, m := range models {
		e, err := m.Estimate(nil)
		if err != nil {
			return err
		}
		known = append(known, e.Missing...)
	}
	for _, name := range slices.Sorted(maps.Keys(site)) {
		if !slices.Contains(known, name) {
			return timing.Problem("unknown variable %s%s", yamlfile.Quote(name), yamlfile.Hint(name, known))
		}
	}
	return nil
}

// Defaults spells the values that a model assumed for some variables.
func Defaults(names []string) string {
	var parts []string
	for _, v := range saturation.Variables() {
		if slices.Contains(names, v.Name) && v.Default != nil {
			parts = append(parts, fmt.Sprintf("%s %g", v.Name, *v.Default))
		}
	}
	return strings.Join(parts, ", ")
}

// Ranges spells the ranges of a model.
func Ranges(ranges []saturation.Range) term.List {
	var parts term.List
	for _, r := range ranges {
		if r.Min == r.Max {
			parts = append(parts, timing.Say("%s %.4g", term.Word(r.Variable), r.Min))
		} else {
			parts = append(parts, timing.Say("%s %.4g%s%.4g", term.Word(r.Variable), r.Min, term.Word(".."), r.Max))
		}
	}
	return parts
}
