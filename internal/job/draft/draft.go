// Package draft is a study that is being edited: its text, its history, and the changes that a person can
// make to it. An edit changes the typed document, and the text then follows with as few changes as it can.
package draft

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"retime/internal/format/files"
	"retime/internal/job"
	"retime/internal/study"
	"retime/timing"
)

// Draft is safe for concurrent use.
type Draft struct {
	// Path is where it is saved.
	Path   string
	choice job.Choice

	mu       sync.Mutex
	original []byte // the file as it was opened, whose encoding is kept
	onDisk   []byte // as it was last seen; nil if there is none yet
	saved    string
	history  []string
	at       int
	now      *Version
	// loaded holds the files that were loaded into the page, by their names in the study. Until a save puts
	// them beside it, they are in a temporary folder.
	loaded    map[string][]byte
	temporary string
	counted   map[string][]string // the junctions of each count that has been read
	// The copy that is saved where another has changed the file, and its last content.
	copyPath string
	copied   []byte
}

// Version is the study after an edit. It never changes.
type Version struct {
	// Number differs between the versions that a draft has shown.
	Number int
	Text   string
	// Document is as it is written, with no flag applied.
	Document *study.Document
	// Study is nil if Err says why it does not load, or if it has no junction yet.
	Study *study.Study
	Err   error
}

const longestHistory = 200

// Now returns the present version.
func (d *Draft) Now() *Version {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.now
}

// show makes a text the present version.
func (d *Draft) show(text string) error {
	doc, err := d.parse(text)
	if err != nil {
		return err
	}
	v := &Version{Text: text, Document: doc}
	if d.now != nil {
		v.Number = d.now.Number + 1
	}
	if len(doc.Intersections) > 0 {
		own, _ := d.parse(text) // flags and loaded files change the one that is built
		d.pointAtLoaded(own)
		v.Study, v.Err = job.Build(own, d.Path, d.choice)
	}
	d.now = v
	return nil
}

func (d *Draft) parse(text string) (*study.Document, error) {
	return study.Parse(filepath.Base(d.Path), []byte(text))
}

// Edit changes the document. If the change fails, or gives a value that no study may hold, nothing is changed.
// A study that then does not load is kept, since a person passes through such states; its version says why.
func (d *Draft) Edit(change func(*study.Document) error) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	doc, err := d.parse(d.now.Text)
	if err != nil {
		return err
	}
	if err := change(doc); err != nil {
		return err
	}
	followEdit(d.now.Document, doc)
	text, err := study.Rewrite(filepath.Base(d.Path), d.now.Text, doc)
	if err != nil {
		return err
	}
	return d.commit(text)
}

func (d *Draft) commit(text string) error {
	if text == d.now.Text {
		return nil
	}
	if err := d.show(text); err != nil {
		return err
	}
	d.history = append(slices.Clone(d.history[max(d.at+1-longestHistory, 0):d.at+1]), text)
	d.at = len(d.history) - 1
	return nil
}

// Step undoes an edit for −1, and does it again for +1.
func (d *Draft) Step(by int) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.at+by < 0 || d.at+by >= len(d.history) {
		return nil
	}
	d.at += by
	return d.show(d.history[d.at])
}

// Steps reports whether there is an edit to undo, and one to do again.
func (d *Draft) Steps() (back, forward bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.at > 0, d.at+1 < len(d.history)
}

// Unsaved reports whether the study differs from the one that was opened or last saved.
func (d *Draft) Unsaved() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.now.Text != d.saved
}

// Bytes is the content of the study's file.
func (d *Draft) Bytes() []byte {
	d.mu.Lock()
	defer d.mu.Unlock()
	return files.Like(d.original, d.now.Text)
}

// Save writes the files that were loaded, and then the study. It replaces nothing that another has written.
func (d *Draft) Save() error {
	d.mu.Lock()
	defer d.mu.Unlock()
	data, err := d.write(d.Path, d.onDisk)
	if err == nil {
		d.onDisk, d.saved = data, d.now.Text
	}
	return err
}

// SaveCopy keeps the work under another name, which it returns, when [Draft.Save] finds that the file has changed.
func (d *Draft) SaveCopy() (string, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.copyPath == "" {
		d.copyPath = freePath(filepath.Dir(d.Path), stemOf(d.Path))
	}
	data, err := d.write(d.copyPath, d.copied)
	if err == nil {
		d.copied = data
	}
	return filepath.Base(d.copyPath), err
}

func (d *Draft) write(path string, known []byte) ([]byte, error) {
	var names []string
	d.now.Document.EachFile(func(name *string) { names = append(names, *name) })
	for _, name := range slices.Sorted(maps.Keys(d.loaded)) {
		if !slices.Contains(names, name) {
			continue
		}
		if err := files.WriteIfUnchanged(filepath.Join(filepath.Dir(path), name), d.loaded[name], d.loaded[name]); err != nil {
			return nil, timing.Problem("%s: %w", name, err)
		}
	}
	data := files.Like(d.original, d.now.Text)
	if err := files.WriteIfUnchanged(path, known, data); err != nil {
		return nil, timing.Problem("%s: %w", filepath.Base(path), err)
	}
	return data, nil
}

// Folders are those whose paths may appear in the draft's errors.
func (d *Draft) Folders() []string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return []string{d.temporary, filepath.Dir(d.Path)}
}

// Close removes the temporary copies of loaded files.
func (d *Draft) Close() {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.temporary != "" {
		_ = os.RemoveAll(d.temporary) // the system clears what is left
	}
}

// Job returns the job of a version that loads, without any plan file. Where an edit has taken away what the
// flags chose, it is of the whole study.
func (d *Draft) Job(v *Version) (*job.Job, error) {
	choice := d.choice
	choice.Plan = ""
	if j, err := job.Choose(v.Study, d.Path, choice); err == nil {
		return j, nil
	}
	choice.Only, choice.Period = nil, ""
	return job.Choose(v.Study, d.Path, choice)
}

// SavedPlan returns the job of the plan at [PlanPath]. It is nil if there is none, or if the study has faults.
func (d *Draft) SavedPlan() (*job.Job, error) {
	s := d.Now().Study
	if s == nil || !exists(PlanPath(d.Path)) {
		return nil, nil
	}
	return job.Choose(s, d.Path, job.Choice{Plan: PlanPath(d.Path)})
}
