// Package firststudy writes a study from turning counts alone. What a count cannot tell,
// it guesses by rules of thumb and marks as a guess.
package firststudy

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"retime/configs"
	"retime/internal/field/counts"
	"retime/internal/format/files"
	"retime/internal/format/table"
	"retime/internal/job"
	"retime/internal/study"
	"retime/timing"
)

// Options steer [FromCounts].
type Options struct {
	counts.Options
	// Output is where the study will be, since it names other files from there.
	Output string
	// Standard and Units follow the sheet's language if empty.
	Standard, Units string
	PCU             string
	// Translate words the study's comments. Without it they are in English.
	Translate Translator
}

// Translator puts a phrase into the reader's language.
type Translator func(timing.Phrase) string

// Comment words a phrase as a YAML comment of one line.
func (t Translator) Comment(p timing.Phrase) string {
	if t == nil {
		t = timing.Phrase.String
	}
	return "# " + strings.Join(strings.Fields(t(p)), " ")
}

// draft is a study before it is written.
type draft struct {
	Options
	sheet     string // from the study's folder
	guesses   []string
	periods   []counts.Period
	junctions []*junction
}

// FromCounts returns the text of a study, and the notes that reading it gives.
func FromCounts(path string, o Options) ([]byte, job.Notes, error) {
	sheets, err := table.Read(path, o.Options.Options)
	if err != nil {
		return nil, job.Notes{}, err
	}
	counted, err := counts.FromSheets([][]*table.Sheet{sheets}, o.Options)
	if err != nil {
		return nil, job.Notes{}, err
	}
	d := &draft{Options: o, sheet: relative(path, o.Output), periods: periodsOf(counted.Junctions)}
	if len(d.periods) == 0 {
		return nil, job.Notes{}, timing.Problem("%s: a study needs a whole hour of counts", path)
	}
	d.chooseStandard(counts.InPortuguese(sheets))
	d.guesses = append(d.guesses, "periods")
	hours := designHours(counted.Junctions, d.periods)
	for i, count := range counted.Junctions {
		if err := checkDirections(path, count); err != nil {
			return nil, job.Notes{}, err
		}
		d.junctions = append(d.junctions, guessJunction(idOf(counted, count), count, hours[i]))
	}
	text := d.write()
	doc, err := study.Parse(o.Output, text)
	if err != nil {
		return nil, job.Notes{}, err
	}
	made, err := study.Build(doc, filepath.Dir(o.Output))
	if err != nil {
		return nil, job.Notes{}, err
	}
	return text, job.Notes{}.Add(made.Findings, made.Assumptions), nil
}

func (d *draft) chooseStandard(portuguese bool) {
	if d.Standard == "" {
		d.guesses = append(d.guesses, "standard")
		d.Standard = "mutcd"
		if portuguese {
			d.Standard = "contran"
		}
	}
	name := strings.ToLower(d.Standard)
	builtIn := slices.Contains(configs.StandardNames(), name)
	if _, err := os.Stat(d.Standard); err == nil && !builtIn {
		d.Standard = relative(d.Standard, d.Output)
	}
	usual := study.Metric
	if name == "mutcd" || !builtIn && !portuguese {
		usual = study.US
	}
	d.Units = cmp.Or(d.Units, string(usual))
}

// checkDirections asks about a movement that cannot be placed. A guess could put two
// crossing streams in one green.
func checkDirections(path string, j *counts.Junction) error {
	for m, movement := range j.Movements {
		if _, known := movement.ID(); known || !j.Carries(m) {
			continue
		}
		name, example := movement.Approach, "NBT"
		_, hasBound := timing.ParseBound(movement.Approach)
		_, hasTurn := timing.ParseTurn(movement.Turn)
		switch {
		case name == "" && (hasTurn || movement.Turn == ""):
			return timing.Problem("%s: a study needs counts by direction and turn, and these give no direction", path)
		case hasTurn:
			example = "NB"
		case movement.Turn != "":
			name = movement.Turn
		case hasBound:
			example = movement.Approach + "T"
		}
		return timing.Problem("%s: a study needs the direction and turn of %q; give them with --read-as, as in --read-as \"%s=%s\"",
			path, movement.String(), name, example)
	}
	return nil
}

// idOf returns an id that is easy to type, and that still finds the junction's count.
func idOf(c *counts.Counts, j *counts.Junction) string {
	id := table.Slug(j.ID)
	if id == "" || c.Junction(id) != j {
		return j.ID
	}
	return id
}

// relative names a file from the folder of another. Only where no such path leads to it,
// as on another drive, is the name absolute.
func relative(file, from string) string {
	dir := filepath.Dir(from)
	whole := files.Absolute(file)
	wanted, _ := os.Stat(file) // it has just been read
	for _, ends := range [][2]string{{files.Absolute(dir), whole}, {resolved(dir), resolved(file)}} {
		path, err := filepath.Rel(ends[0], ends[1])
		if err != nil {
			continue
		}
		if found, err := os.Stat(filepath.Join(dir, path)); err == nil && os.SameFile(found, wanted) {
			return filepath.ToSlash(path)
		}
	}
	return whole
}

func resolved(path string) string {
	target, _ := filepath.EvalSymlinks(files.Absolute(path)) // empty if it fails
	return cmp.Or(target, path)
}
