package web

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"retime/coordination"
	"retime/internal/format/files"
	"retime/internal/job"
	"retime/internal/study"
	"retime/timing"
)

// SavePlan writes the plan to the store. It does nothing if no plan has changed. The message and
// the error name no folder.
func (b *Bench) SavePlan() (message string, err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.collect()
	if !b.unsaved() {
		return "", nil
	}
	if b.Store == nil && b.now().timed() {
		return b.Label("The plan has no file: download it from the timing page."), nil
	}
	var r reply
	err = b.savePlan(&r, false)
	return r.Message, err
}

// save is the page's Save: first the study, if it is being edited, and then the plan.
func (b *Bench) save(r *reply) error {
	if b.SaveStudy == nil {
		return b.savePlan(r, false)
	}
	onlyPlan := b.StudyUnsaved != nil && !b.StudyUnsaved()
	said, err := b.SaveStudy()
	if err != nil {
		return err
	}
	if b.unsaved() || onlyPlan && b.now().timed() { // with no change at all, Save writes the timing as it stands
		err = b.savePlan(r, false)
	}
	if err != nil && said != "" {
		return timing.Problem("%s %s", said, err)
	}
	r.Message = strings.TrimSpace(said + " " + r.Message)
	return err
}

// savePlan writes the plan to the store. Without one, or if asked to, it puts the plan in the reply.
func (b *Bench) savePlan(r *reply, download bool) error {
	if !b.now().timed() {
		if download || !b.unsaved() {
			return job.ErrUntimed
		}
		b.markSaved()
		r.Message = b.Label("No timing is left, so no plan was written. An earlier plan file does not fit this study.")
		return nil
	}
	file, leftOut, err := b.KeepAll(b.now().plans())
	if err != nil {
		return err
	}
	if download || b.Store == nil {
		var data []byte
		data, err = study.MarshalPlan(b.Study, file)
		r.Download = string(data)
		r.Message = b.Label("The plan was downloaded.")
	} else {
		err = b.Store.Save(file)
		r.Message = b.Sprintf("Saved to %s.", b.PlanName())
	}
	if err != nil {
		r.Message = ""
		return timing.Problem("Not saved: %s", b.withoutFolders(err))
	}
	if !download || b.Store == nil {
		b.markSaved()
	}
	if dropped := b.sayDropped(); dropped != nil { // the study's page, where they were dropped, does not list them
		r.Message += " " + b.Sprintf("It lacks the timings that edits of the study dropped: %s.", strings.Join(dropped, "; "))
	}
	if leftOut != nil {
		r.Message += " " + b.Sprintf("The present timing at %s has errors, and was left out.",
			strings.Join(leftOut, ", "))
	}
	return nil
}

func (b *Bench) markSaved() {
	b.saved = b.now()
	b.outdated = false
}

// PlanName is the name of the plan's file without its folder, or empty if there is no store.
func (b *Bench) PlanName() string {
	if b.Store == nil {
		return ""
	}
	return filepath.Base(b.Store.Path)
}

// withoutFolders words an error about files by their names alone.
func (b *Bench) withoutFolders(err error) error {
	paths := slices.Concat([]string{b.Path}, b.Study.Files)
	if b.Store != nil {
		paths = append(paths, b.Store.Path)
	}
	slices.SortFunc(paths, func(p, q string) int { return len(filepath.Dir(q)) - len(filepath.Dir(p)) })
	text := b.Explain(err)
	for _, path := range paths {
		text = strings.ReplaceAll(text, path, filepath.Base(path))
		text = files.WithoutFolder(text, filepath.Dir(path))
	}
	return errors.New(text)
}

// plans returns each period's.
func (r *revision) plans() []coordination.Plans {
	all := make([]coordination.Plans, len(r.scenarios))
	for i, s := range r.scenarios {
		all[i] = s.Plans
	}
	return all
}

// timed reports whether any signal has a plan in any period.
func (r *revision) timed() bool {
	return slices.ContainsFunc(r.plans(), func(plans coordination.Plans) bool { return len(plans) > 0 })
}
