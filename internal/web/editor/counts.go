package editor

import (
	"cmp"
	"path/filepath"
	"strings"

	"retime/internal/field/counts"
	"retime/internal/job/draft"
	"retime/internal/study"
	"retime/timing"
)

// question is something that a sheet may leave in doubt, by its key in a study.
type question struct {
	key, label string
	answers    []option
}

func (f *form) questions() []question {
	unsaid := option{"", f.Label("as the sheet shows")}
	return []question{
		{"dates", f.Label("Dates"), []option{unsaid, {"dmy", f.Label("day first")}, {"mdy", f.Label("month first")}}},
		{"approaches", f.Label("An approach called North"), []option{unsaid, {"from", f.Label("comes from the north")}, {"toward", f.Label("heads north")}}},
		{"decimal", f.Label("Decimals"), []option{unsaid, {"comma", "1,5"}, {"point", "1.5"}}},
		{"times", f.Label("A row's time is its"), []option{unsaid, {"start", f.Label("beginning")}, {"end", f.Label("ending")}}},
		{"pm", f.Label("The count starts"), []option{unsaid, {"true", f.Label("after noon")}}},
	}
}

func (f *form) meaningsHint() string { return f.Label("Kombi=car; Mov. 1=EBT; Notes=ignore") }

// askBeforeLoading has the questions of an empty study, which cannot hold a count until it has been read.
func (f *form) askBeforeLoading(b *block) {
	var cells []*control
	for _, q := range f.questions() {
		cells = append(cells, arg(q.key, q.label, q.answers...))
	}
	f.row(b, nil, "", cells...)
	f.row(b, nil, "", arg("sheet", f.Label("Sheet")), arg("read_as", f.Label("Read as")).hint(f.meaningsHint()).with("widest"))
}

// answers reads the fields of [form.askBeforeLoading].
func (f *form) answers(args map[string]string) (o counts.Options, err error) {
	for _, q := range f.questions() {
		if !(&control{Options: q.answers}).offers(args[q.key]) {
			return o, timing.Problem("that is not one of the choices")
		}
	}
	o.Dates, o.Approaches, o.Times, o.Afternoon = args["dates"], args["approaches"], args["times"], args["pm"] != ""
	o.Decimal, o.Sheet = args["decimal"], args["sheet"]
	o.ReadAs, err = draft.ReadMeanings(args["read_as"])
	return o, err
}

// addCountSettings has the questions of a count that the study holds.
func (f *form) addCountSettings(b *block, at path, sheets *study.CountSheets) {
	if sheets == nil {
		return
	}
	of := func(doc *study.Document) **study.CountSheets {
		if len(at) == 1 {
			return &doc.Counts
		}
		return &junctionAt(doc, at).Counts
	}
	var names []string
	for _, file := range sheets.Files {
		names = append(names, baseName(file))
	}
	f.row(b, nil, f.Label("Turning count"), plain(strings.Join(names, ", ")).with("key"), f.remover(at, func(doc *study.Document) error {
		*of(doc) = nil
		return nil
	}))
	var cells []*control
	for _, q := range f.questions() {
		cells = append(cells, f.choice(q.label, at.To(q.key), q.answers...))
	}
	f.row(b, nil, "", cells...)
	meanings := &control{Key: keyOf(at.To("read_as")), Kind: textKind, Label: f.Label("Read as"), Value: draft.SpellMeanings(sheets.ReadAs),
		Hint: f.meaningsHint(), Class: "widest", path: at.To("read_as")}
	f.row(b, nil, "", f.text(f.Label("Sheet"), at.To("sheet")), f.does(meanings, func(doc *study.Document, typed string) (err error) {
		(*of(doc)).ReadAs, err = draft.ReadMeanings(typed)
		return err
	}))
}

func (j junction) addCount(t *tab) {
	at := j.at.To("counts")
	b := j.block(t, at, j.Label("Turning count"))
	j.row(b, nil, "", &control{Key: keyOf(at.To("load")), Kind: fileKind, Label: j.Label("Load a count for this junction"), use: func(q Request) error {
		if err := j.draft.LoadCount(q.File, j.at[1].(int)); err != nil {
			return err
		}
		j.reply.Message = j.Sprintf("%s was loaded. Each period takes its busiest hour, in place of any volumes that were typed.", filepath.Base(q.File.Name))
		j.sayIfFaulty(q.File)
		return nil
	}})
	if sheets := cmp.Or(j.Counts, j.doc.Counts); sheets != nil {
		name := j.choice(j.Label("The junction's name in the sheet"), at.To("intersection"), option{"", j.Label("the same as here")})
		for _, counted := range j.draft.Counted(*sheets) {
			name.offer(counted, counted)
		}
		j.row(b, nil, "", j.does(name, func(doc *study.Document, counted string) error {
			draft.NameInCount(doc, junctionAt(doc, at), counted)
			return nil
		}))
	}
	j.addCountSettings(b, at, j.Counts)
}

// sayIfFaulty replaces the news of a load that gave no volumes. The fault itself may be on another tab.
func (f *form) sayIfFaulty(file draft.Upload) {
	if err := f.draft.Now().Err; err != nil {
		f.reply.Failed = true
		f.reply.Message = f.Sprintf("%s was loaded, but cannot be used yet: %s", filepath.Base(file.Name), f.editor.Explain(err))
	}
}
