package study

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"retime/internal/field/counts"
	"retime/internal/field/survey"
	"retime/internal/format/table"
	"retime/timing"
	"retime/timing/saturation"
)

// CountSheets points at turning counts. It is written as a file, a list of them, or with its settings.
type CountSheets struct {
	Files []string `yaml:"files,short,single" most:"20000"`
	// Intersection is the junction's name in the sheets, where that is not its id or name.
	Intersection string            `yaml:"intersection,omitempty"`
	Dates        string            `yaml:"dates,omitempty" oneof:"dmy mdy"`
	Approaches   string            `yaml:"approaches,omitempty" oneof:"from toward"`
	Times        string            `yaml:"times,omitempty" oneof:"start end"`
	PM           bool              `yaml:"pm,omitempty"`
	Decimal      string            `yaml:"decimal,omitempty" oneof:"point comma"`
	Sheet        string            `yaml:"sheet,omitempty"`
	ReadAs       map[string]string `yaml:"read_as,omitempty" most:"200"`
}

// SurveySheet points at a saturation-flow survey. It is written as a file, or with its settings.
type SurveySheet struct {
	File       string            `yaml:"file,short"`
	Lanes      []string          `yaml:"lanes,omitempty,single" most:"64"`
	Method     string            `yaml:"method,omitempty" oneof:"shanteau hcm arrb histogram hp"`
	Green      float64           `yaml:"green,omitempty" range:"1..300" unit:"s"`
	Intergreen float64           `yaml:"intergreen,omitempty" range:"1..30" unit:"s"`
	Interval   float64           `yaml:"interval,omitempty" range:"1..30" unit:"s"`
	Decimal    string            `yaml:"decimal,omitempty" oneof:"point comma"`
	Sheet      string            `yaml:"sheet,omitempty"`
	ReadAs     map[string]string `yaml:"read_as,omitempty" most:"200"`
}

// Spread is how far a surveyed lane group's saturation flow may be from its mean.
type Spread struct {
	// Low and High are the ends of its 95% interval, as multiples of the mean.
	Low, High float64
	// Variation is the coefficient of variation between cycles.
	Variation float64
}

// fieldData holds what has been read of the files that a study points at, each once.
type fieldData struct {
	dir     string
	pcu     saturation.PCUSet
	counts  map[string]*counts.Counts
	surveys map[string]*survey.Survey
	// surveyed counts, by file, the lane groups that name it. It is filled when first needed.
	surveyed map[string]int
	models   map[string]*saturation.Model // nil for one that failed
}

// locate finds a file that the study names, which may have been written on Windows.
func locate(dir, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, filepath.FromSlash(strings.ReplaceAll(name, `\`, "/")))
}

// open locates a file, and lists it among those that no output may replace.
func (b *builder) open(name string) string {
	file := locate(b.field.dir, name)
	if !slices.Contains(b.study.Files, file) {
		b.study.Files = append(b.study.Files, file)
	}
	return file
}

// readField reads the sheets that the study points at, once its sites are laid out.
func (b *builder) readField(dir string) {
	b.field = fieldData{dir: dir, counts: map[string]*counts.Counts{}, surveys: map[string]*survey.Survey{}, models: map[string]*saturation.Model{}}
	usual := "hcm"
	if b.study.Standard.Name == "contran" || b.doc.Standard == "contran" {
		usual = "denatran"
	}
	var err error
	if b.field.pcu, err = survey.ParsePCU(cmp.Or(b.doc.PCU, usual)); err != nil {
		b.fail(path{"pcu"}, "%v", err)
		return
	}
	b.model(b.doc.SaturationModel, path{"saturation_model"})
	b.each(b.readSurveys)
	if b.readCounts(); len(b.list) == 0 {
		b.applyCounts()
	}
}

func (b *builder) assumePCU() {
	if b.doc.PCU == "" {
		b.assume(timing.Say("PCU are those of the %s set; `pcu` picks another", b.field.pcu.Name))
	}
}

func (b *builder) warn(rule string, s *site, place string, message timing.Phrase) {
	b.study.Findings = append(b.study.Findings, timing.Finding{Severity: timing.Warning, Rule: rule, Junction: s.ID, Place: place, Message: message})
}

// inStudy ends a reader's message that names a flag, which here is a key.
func inStudy(err error) error {
	if errors.As(err, &table.OptionError{}) {
		return timing.Problem("%w (in a study, as a key beside the file's name)", err)
	}
	return err
}
