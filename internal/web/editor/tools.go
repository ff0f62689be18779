package editor

import (
	"cmp"
	"path/filepath"
	"strings"

	"retime/internal/job/draft"
	"retime/timing"
)

// listed is a junction in the list at the side.
type listed struct {
	Page, Title string
	Faulty      bool
}

// ListsAll reports whether each junction has a button. A city's are in one menu, which finds a name as it is typed.
func (f *form) ListsAll() bool {
	const most = 30
	return len(f.List) <= most
}

func (f *form) addList() {
	for _, x := range f.doc.Intersections {
		f.List = append(f.List, listed{Page: junctionPage + x.ID, Title: junctionTitle(x)})
	}
}

func (f *form) addTools() {
	f.Title = cmp.Or(f.doc.Name, filepath.Base(f.draft.Path))
	f.Unsaved = f.draft.Unsaved() || f.editor.PlanUnsaved()
	f.Untimeable = f.version.Study == nil
	back, forward := f.draft.Steps()
	add := func(key, label string, enabled bool, use func() error) *control {
		c := &control{Key: key, Kind: buttonKind, Label: label, Name: label, Disabled: !enabled, use: func(Request) error { return use() }}
		f.Tools = append(f.Tools, c)
		f.register(c)
		return c
	}
	add("undo", f.Label("Undo"), back, func() error { return f.draft.Step(-1) })
	add("redo", f.Label("Redo"), forward, func() error { return f.draft.Step(+1) })
	add("download", f.Label("Download study"), true, func() error {
		f.reply.Download = &draft.Upload{Name: filepath.Base(f.draft.Path), Data: f.draft.Bytes()}
		return nil
	})
	add("save", f.Label("Save"), true, f.save).with("main")
	if f.editor.Quit != nil {
		add("quit", f.Label("Quit"), true, f.quit)
	}
}

func (f *form) save() error {
	study, err := f.editor.SaveStudy()
	if err != nil {
		return err
	}
	plan, err := f.editor.SavePlan()
	if err != nil {
		return timing.Problem("%s %w", study, err)
	}
	f.reply.Message = cmp.Or(strings.TrimSpace(study+" "+plan), f.Label("There was nothing new to save."))
	if f.version.Err != nil {
		f.reply.Message += " " + f.Label("It has faults, so no command can use it yet.")
	}
	if study != "" && plan == "" && f.editor.Folder != "" {
		f.sayIfPlanIsOlder()
	}
	if len(f.editor.refused) > 0 {
		f.reply.Failed = true
		f.reply.Message += " " + f.Sprintf("Not changed: %s", f.editor.refused[0].why)
	}
	return nil
}

// sayIfPlanIsOlder speaks while Undo can still bring back the study that a saved plan fits.
func (f *form) sayIfPlanIsOlder() {
	if planned, err := f.draft.SavedPlan(); err != nil {
		f.reply.Failed = true
		f.reply.Message += " " + f.Sprintf("Its saved plan no longer fits it: %s", f.editor.Explain(err))
	} else if planned != nil {
		f.reply.Message += " " + f.Label("Its saved plan is older than these changes; check it under Timing.")
	}
}

// quit asks twice before it loses work.
func (f *form) quit() error {
	if f.Unsaved && f.editor.warnedAt != f.version.Number+1 {
		f.editor.warnedAt = f.version.Number + 1
		return timing.Problem("There are unsaved changes. Save them, or press Quit again to lose them.")
	}
	f.reply.Message = f.Label("retime has stopped. You can close this tab.")
	f.editor.Quit()
	return nil
}
