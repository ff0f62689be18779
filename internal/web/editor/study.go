package editor

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"retime/configs"
	"retime/internal/format/yamlfile"
	"retime/internal/job"
	"retime/internal/job/draft"
	"retime/internal/study"
	"retime/timing"
)

// addStudy is the page of what belongs to no one junction.
func (f *form) addStudy() {
	t := f.tab("study", f.Label("Study"))
	b := f.block(t, nil, "")
	f.row(b, nil, "", f.text(f.Label("Name"), path{"name"}).with("wide"), f.standard(), f.units())
	f.row(b, path{"cycle"}, "", f.number(f.Label("Shortest cycle"), "s", path{"cycle", "min"}), f.number(f.Label("Longest cycle"), "s", path{"cycle", "max"}),
		f.number(f.Label("Target degree of saturation"), "", path{"max_saturation"}))
	if len(f.doc.Guesses) > 0 {
		f.row(b, path{"guesses"}, "", plain(f.Label("I have checked:")),
			f.checked(f.Label("the standard and units"), nil, f.doc.Guesses, "standard"), f.checked(f.Label("the periods"), nil, f.doc.Guesses, "periods"))
	}
	f.addPeriods(t)
	f.addCorridors(t)
	f.addProject(t)
	f.addLoading(t)
	if f.version.Study != nil {
		for _, found := range f.version.Study.Findings {
			if found.Junction == "" {
				f.General = append(f.General, note{Text: f.editor.forPage(f.Phrase(found.Message))})
			}
		}
		f.addAssumed(t, f.version.Study.Assumptions)
	}
}

// addAssumed gives the first of each kind. The report has them all.
func (f *form) addAssumed(t *tab, assumptions []timing.Phrase) {
	if len(assumptions) == 0 {
		return
	}
	b := f.block(t, nil, f.Label("Assumed"))
	for _, alike := range job.GroupBy(assumptions, job.KindOf) {
		text := f.editor.forPage(f.Phrase(alike[0]))
		if len(alike) > 1 {
			text += " (" + f.Sprintf("and %d more", len(alike)-1) + ")"
		}
		f.row(b, nil, "", plain(text)).Class = "assumed"
	}
}

// standard offers only those that are built in: an agency's is a path.
func (f *form) standard() *control {
	names := map[string]string{"contran": f.Label("CONTRAN (Brazil)"), "mutcd": f.Label("MUTCD (United States)"), "basic": f.Label("Basic")}
	var options []option
	for _, name := range configs.StandardNames() {
		options = append(options, option{name, cmp.Or(names[name], name)})
	}
	c := f.choice(f.Label("Standard"), path{"standard"}, options...)
	if len(c.Options) > len(options) {
		c.Options[len(options)].Text = baseName(c.Value)
	}
	return c
}

func baseName(file string) string { return file[strings.LastIndexAny(file, `/\`)+1:] }

// units are fixed once there is a junction, whose numbers would change their meaning.
func (f *form) units() *control {
	c := f.choice(f.Label("Units"), path{"units"}, option{string(study.Metric), "m, km/h"}, option{string(study.US), "ft, mph"})
	if len(f.doc.Intersections) > 0 {
		c.Disabled, c.use = true, nil
	}
	return c
}

// checked is ticked unless something is among the guesses, of the junction at a path or with none of the study.
func (f *form) checked(label string, at path, guesses []string, what string) *control {
	c := &control{Key: keyOf(at.To("checked", what)), Kind: checkKind, Label: label}
	if !slices.Contains(guesses, what) {
		c.Value = "true"
	}
	return f.does(c, func(doc *study.Document, ticked string) error {
		list := &doc.Guesses
		if at != nil {
			list = &junctionAt(doc, at).Guesses
		}
		draft.SetGuess(list, what, ticked == "")
		return nil
	})
}

func (f *form) addPeriods(t *tab) {
	columns := []string{f.Label("Period"), f.Label("Start"), f.Label("Mode"), f.Label("Pattern")}
	week := []time.Weekday{time.Monday, time.Tuesday, time.Wednesday, time.Thursday, time.Friday, time.Saturday, time.Sunday}
	for _, day := range week {
		columns = append(columns, f.Day(day))
	}
	b := f.block(t, path{"periods"}, f.Label("Periods"), append(columns, f.Label("Counted hours"), "")...)
	implied := f.version.PeriodIDs()
	shown := *f.doc
	draft.DeclarePeriods(&shown, implied)
	written := f.doc
	f.doc = &shown
	defer func() { f.doc = written }()
	// declared first writes out the periods that the study only implies.
	declared := func(c *control, change func(doc *study.Document, typed string) error) *control {
		return f.does(c, func(doc *study.Document, typed string) error {
			draft.DeclarePeriods(doc, implied)
			if change == nil {
				return yamlfile.Set(doc, c.path, typed)
			}
			return change(doc, typed)
		})
	}
	for i, p := range shown.Periods {
		at := path{"periods", i}
		mode := f.choice("", at.To("mode"), option{"", f.Label("coordinated plan")}, option{"free", f.Label("free")}, option{"flash", f.Label("flashing yellow")})
		cells := []*control{
			declared(f.text("", at.To("id")), func(doc *study.Document, id string) error { return draft.RenamePeriod(doc, p.ID, id) }),
			declared(f.text("", at.To("start")), nil).hint("06:30").with("short"),
			declared(orDefault(mode, string(study.Coordinated)), nil),
			declared(f.number("", "", at.To("pattern")), nil),
		}
		for _, day := range week {
			runs := &control{Key: keyOf(at.To("days", int(day))), Kind: checkKind}
			if draft.RunsOn(p, day) {
				runs.Value = "true"
			}
			cells = append(cells, declared(runs, func(doc *study.Document, ticked string) error {
				return draft.SetDay(&doc.Periods[i], day, ticked != "")
			}))
		}
		remove := declared(f.remover(at, nil), func(doc *study.Document, _ string) error { return draft.RemovePeriod(doc, i) })
		r := f.row(b, at, p.ID, append(cells, declared(f.text("", at.To("count")), nil).hint(f.Label("all of its hours")), remove)...)
		if p.Start == "" && len(shown.Periods) > 1 {
			f.show(anchor{block: b, row: r}, note{Text: f.Label("it has no start, so it is in no schedule, and a count may give it the busiest hour of the whole day")})
		}
	}
	f.row(f.block(t, nil, ""), nil, "", arg("period", f.Label("New period")), f.button(f.Label("Add the period"), path{"periods", "add"},
		func(doc *study.Document, args map[string]string) error {
			draft.DeclarePeriods(doc, implied)
			return draft.AddPeriod(doc, args["period"])
		}))
}

// orDefault shows a value that is stated, and is the default, as the blank choice.
func orDefault(c *control, usual string) *control {
	if c.Value == usual {
		c.Value, c.Options = "", c.Options[:len(c.Options)-1]
	}
	return c
}

func (f *form) addCorridors(t *tab) {
	if len(f.doc.Corridors) == 0 {
		return
	}
	b := f.block(t, path{"corridors"}, f.Label("Corridors"), f.Label("Name"), f.Label("Junctions"), f.Label("Shortest cycle"), f.Label("Longest cycle"), "")
	for i, c := range f.doc.Corridors {
		at := path{"corridors", i}
		f.row(b, at, cmp.Or(c.Name, c.ID), f.text("", at.To("name")).hint(c.ID).with("wide"), plain(strings.Join(c.Intersections, " – ")),
			f.number("", "", at.To("cycle", "min")), f.number("", "", at.To("cycle", "max")),
			f.remover(at, func(doc *study.Document) error {
				doc.Corridors = slices.Delete(doc.Corridors, i, i+1)
				return nil
			}))
	}
}

func (f *form) addProject(t *tab) {
	at := path{"project"}
	b := f.block(t, at, f.Label("For the report's cover"))
	f.row(b, nil, "", f.text(f.Label("Client"), at.To("client")).with("wide"), f.text(f.Label("Project"), at.To("name")).with("wide"),
		f.text(f.Label("Number"), at.To("number")))
	logo, _ := yamlfile.Get(f.doc, at.To("logo"))
	cells := []*control{f.text(f.Label("Engineer"), at.To("engineer")).with("wide"), f.text(f.Label("Date"), at.To("date")),
		{Key: "logo", Kind: fileKind, Label: f.Label("Load a logo"), use: func(q Request) error { return f.draft.LoadLogo(q.File) }},
	}
	if logo != "" {
		cells = append(cells, plain(baseName(logo)), f.remover(at.To("logo"), func(doc *study.Document) error { return yamlfile.Set(doc, at.To("logo"), "") }))
	}
	f.row(b, nil, "", cells...)
}
