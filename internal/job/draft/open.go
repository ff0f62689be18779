package draft

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"retime/internal/format/files"
	"retime/internal/job"
	"retime/internal/study"
	"retime/timing"
)

// largestText is the largest study that is edited. Each edit reads the whole of it several times.
const largestText = 4 << 20

// Blank is how a new study starts.
type Blank struct {
	// Stem names its file, and Period its first period.
	Stem, Period string
	Brazilian    bool
}

// New starts a study with no junction. It will be saved in a folder, under a name that no file has.
func New(folder string, b Blank) (*Draft, error) {
	doc := &study.Document{Version: 1, Standard: "mutcd", Units: study.US, Periods: []study.PeriodEntry{{ID: b.Period, Pattern: 1}}}
	if b.Brazilian {
		doc.Standard, doc.Units = "contran", study.Metric
	}
	text, err := study.Marshal(doc)
	if err != nil {
		return nil, err
	}
	return start(&Draft{Path: freePath(folder, b.Stem)}, string(text))
}

// Of returns the draft of a job's study. Another program's file is never written: its study is saved beside it.
func Of(j *job.Job) (*Draft, error) {
	if !j.Study.Document.Imported() {
		return Open(j.Path, j.Choice)
	}
	text, err := study.Marshal(j.Study.Document)
	if err != nil {
		return nil, err
	}
	choice := j.Choice
	choice.Corridors = nil // the importer has written them
	return start(&Draft{Path: freePath(filepath.Dir(j.Path), stemOf(j.Path)), choice: choice}, string(text))
}

// Open reads a study's file. It may have faults in what its values refer to, but not in the values themselves.
func Open(path string, choice job.Choice) (*Draft, error) {
	data, err := files.Read(path)
	if err != nil {
		return nil, err
	}
	text, err := files.Text(data)
	if err != nil {
		return nil, timing.Problem("%s: %w", path, err)
	}
	return start(&Draft{Path: path, choice: choice, original: data, onDisk: data}, text)
}

func start(d *Draft, text string) (*Draft, error) {
	if len(text) > largestText {
		return nil, timing.Problem("a study of over %d MiB cannot be edited here", largestText>>20)
	}
	d.saved, d.history, d.loaded = text, []string{text}, map[string][]byte{}
	d.counted = map[string][]string{}
	return d, d.show(text)
}

func stemOf(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// PlanPath is where the plan of a study that was started or chosen in the page is kept.
func PlanPath(path string) string {
	return filepath.Join(filepath.Dir(path), stemOf(path)+".plan.yaml")
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// numbered returns the first of stem, stem-2, stem-3 and so on that is not taken.
func numbered(stem string, taken func(string) bool) string {
	name := stem
	for n := 2; taken(name); n++ {
		name = fmt.Sprintf("%s-%d", stem, n)
	}
	return name
}

func freePath(folder, stem string) string {
	path := func(stem string) string { return filepath.Join(folder, stem+".yaml") }
	return path(numbered(stem, func(stem string) bool { return exists(path(stem)) || exists(PlanPath(path(stem))) }))
}

// studyKey tells a study from a plan or a standard, in YAML or JSON.
var studyKey = regexp.MustCompile(`(?m)^intersections *:|"intersections"\s*:\s*\[`)

// Studies lists the names of the studies in a folder.
func Studies(folder string) (names []string) {
	const most = 50
	entries, _ := os.ReadDir(folder) // one that cannot be read offers none
	for _, entry := range entries {
		info, err := entry.Info()
		if ext := strings.ToLower(filepath.Ext(entry.Name())); err != nil || ext != ".yaml" && ext != ".yml" ||
			!info.Mode().IsRegular() || info.Size() > largestText || len(names) == most {
			continue
		}
		data, _ := files.Read(filepath.Join(folder, entry.Name()))
		if text, _ := files.Text(data); studyKey.MatchString(text) {
			names = append(names, entry.Name())
		}
	}
	return names
}
