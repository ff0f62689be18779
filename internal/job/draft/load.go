package draft

import (
	"bytes"
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"retime/internal/format/files"
	"retime/internal/format/table"
	"retime/internal/format/utdf"
	"retime/internal/job"
	"retime/internal/job/firststudy"
	"retime/internal/study"
	"retime/timing"
)

// Upload is a file that a person loads into the page.
type Upload struct {
	Name string
	Data []byte
}

// Load takes a file for the whole study. A Synchro file replaces the study. A count gives an empty study its
// junctions, with guessed lanes, and any other the volumes of the junctions that it names.
func (d *Draft) Load(file Upload, first firststudy.Options) (job.Notes, error) {
	switch {
	case utdf.Detect(file.Data):
		return d.loadUTDF(file)
	case len(d.Now().Document.Intersections) == 0:
		return d.startFromCount(file, first)
	}
	return job.Notes{}, d.attach(file, func(doc *study.Document, name string) {
		doc.Counts = cmp.Or(doc.Counts, &study.CountSheets{})
		if !slices.Contains(doc.Counts.Files, name) {
			doc.Counts.Files = append(doc.Counts.Files, name)
		}
	})
}

// LoadCount gives a junction its own count, in place of any that it had. Its typed volumes go, since they
// would hide the counted ones.
func (d *Draft) LoadCount(file Upload, junction int) error {
	if utdf.Detect(file.Data) {
		return timing.Problem("%s is a Synchro model, not a count; load it for the whole study", filepath.Base(file.Name))
	}
	return d.attach(file, func(doc *study.Document, name string) {
		doc.Intersections[junction].Counts = &study.CountSheets{Files: []string{name}}
		doc.Intersections[junction].Volumes = nil
	})
}

// LoadLogo puts a picture on the report's cover.
func (d *Draft) LoadLogo(file Upload) error {
	if _, err := study.RecogniseLogo(filepath.Base(file.Name), file.Data); err != nil {
		return err
	}
	return d.attach(file, func(doc *study.Document, name string) {
		doc.Project = cmp.Or(doc.Project, &study.Project{})
		doc.Project.Logo = name
	})
}

func (d *Draft) loadUTDF(file Upload) (job.Notes, error) {
	doc, err := utdf.Import(filepath.Base(file.Name), file.Data, utdf.Options{})
	if err != nil {
		return job.Notes{}, err
	}
	imported, err := study.Build(doc, "")
	if err != nil {
		return job.Notes{}, err
	}
	text, err := study.Marshal(doc)
	if err != nil {
		return job.Notes{}, err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	return job.Notes{}.Add(imported.Findings, imported.Assumptions), d.commit(string(text))
}

func (d *Draft) startFromCount(file Upload, o firststudy.Options) (job.Notes, error) {
	name, err := d.keep(file)
	if err != nil {
		return job.Notes{}, err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	o.Output, o.Standard, o.Units = filepath.Join(d.temporary, filepath.Base(d.Path)), d.now.Document.Standard, string(d.now.Document.Units)
	text, notes, err := firststudy.FromCounts(filepath.Join(d.temporary, name), o)
	if err != nil {
		return notes, err
	}
	doc, err := d.parse(string(text))
	if err != nil {
		return notes, err
	}
	keepTyped(d.now.Document, doc)
	merged, err := study.Rewrite(filepath.Base(d.Path), string(text), doc)
	if err != nil {
		return notes, err
	}
	return notes, d.commit(merged)
}

// keepTyped gives a study that was made from a count what had been typed into the empty one.
func keepTyped(typed, made *study.Document) {
	made.Name, made.Project = cmp.Or(typed.Name, made.Name), typed.Project
	made.Cycle, made.MaxSaturation = typed.Cycle, typed.MaxSaturation
	if slices.ContainsFunc(typed.Periods, func(p study.PeriodEntry) bool { return p.Start != "" || p.Count != "" }) {
		made.Periods = typed.Periods
		SetGuess(&made.Guesses, "periods", false)
	}
}

// attach keeps a file, and has the study point at it.
func (d *Draft) attach(file Upload, point func(doc *study.Document, name string)) error {
	name, err := d.keep(file)
	if err != nil {
		return err
	}
	return d.Edit(func(doc *study.Document) error {
		point(doc, name)
		return nil
	})
}

// The page chooses nothing of a path but a plain name, with one of these endings.
var sheetEndings = []string{".csv", ".tsv", ".txt", ".xls", ".xlsx", ".xlsm", ".xml", ".png", ".jpg", ".jpeg", ".svg"}

// keep copies a file to the temporary folder, under a name that no other file beside the study has.
func (d *Draft) keep(file Upload) (name string, err error) {
	const longestStem = 60
	d.mu.Lock()
	defer d.mu.Unlock()
	ending := strings.ToLower(filepath.Ext(file.Name))
	if !slices.Contains(sheetEndings, ending) {
		ending = ".txt" // readers go by content
	}
	stem := []rune(cmp.Or(table.Slug(stemOf(file.Name)), "file"))
	name = numbered(string(stem[:min(len(stem), longestStem)]), func(stem string) bool {
		other, loaded := d.loaded[stem+ending]
		beside := filepath.Join(filepath.Dir(d.Path), stem+ending)
		if !loaded && exists(beside) {
			other, _ = files.Read(beside)
		}
		return (loaded || exists(beside)) && !bytes.Equal(other, file.Data)
	}) + ending
	if d.temporary == "" {
		if d.temporary, err = os.MkdirTemp("", "retime-"); err != nil {
			return "", err
		}
	}
	if err := files.Write(filepath.Join(d.temporary, name), file.Data); err != nil {
		return "", err
	}
	d.loaded[name] = file.Data
	return name, nil
}

func (d *Draft) pointAtLoaded(doc *study.Document) {
	if doc.Project != nil {
		doc.LoadedLogo = d.loaded[doc.Project.Logo]
	}
	doc.EachFile(func(name *string) {
		if _, loaded := d.loaded[*name]; loaded {
			*name = filepath.Join(d.temporary, *name)
		}
	})
}
