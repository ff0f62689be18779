package editor

import (
	"path/filepath"
	"slices"

	"retime/internal/format/yamlfile"
	"retime/internal/job"
	"retime/internal/job/draft"
	"retime/internal/job/firststudy"
	"retime/internal/study"
	"retime/timing"
)

// addNew is the page that adds a junction, and on which an empty study starts.
func (f *form) addNew() {
	t := f.tab("new", f.Label("Add a junction"))
	b := f.block(t, nil, f.Label("From a template"))
	b.Hint = f.Label("A template's lanes, speeds and distances are guesses. Every result says so until you have checked them.")
	main := arg("main", f.Label("Main street")).with("wide")
	joinTo := arg("to", f.Label("Comes after"), f.junctionOptions("", f.Label("no junction"))...)
	heading := arg("heading", f.Label("Heading"), f.legOptions(timing.East, timing.North, timing.West, timing.South)...)
	if n := len(f.doc.Intersections); n > 0 && len(f.doc.Intersections[n-1].Approaches) > 0 {
		last := f.doc.Intersections[n-1]
		bound, _ := timing.ParseBound(last.Approaches[0].ID)
		joinTo.Value, main.Value, heading.Value = last.ID, last.Approaches[0].Name, bound.String()
	}
	f.row(b, nil, "", arg("shape", f.Label("Shape"), option{string(draft.Crossroads), f.Label("Crossroads")}, option{string(draft.Tee), f.Label("T junction")},
		option{string(draft.OneWayPair), f.Label("Pair of one-way streets")},
		option{string(draft.OneWayMain), f.Label("One-way main street, two-way cross street")}),
		arg("rings", f.Label("Phasing"), option{"", f.Label("Stages")}, option{"dual", f.Label("Dual ring (NEMA)")}))
	f.row(b, nil, "", main, heading)
	f.row(b, nil, "", arg("side", f.Label("Cross street")).with("wide"),
		arg("left", f.Label("At a T or one-way street, it comes from"), option{"", f.Label("the right")}, option{"left", f.Label("the left")}))
	if len(f.doc.Intersections) > 0 {
		f.row(b, nil, "", joinTo, f.distanceArg())
	}
	f.row(b, nil, "", f.button(f.Label("Add the junction"), path{"add"}, f.addFromTemplate).with("main"))
	f.addLoading(t)
	if len(f.doc.Intersections) == 0 {
		f.row(f.block(t, nil, f.Label("Standard")), nil, "", f.standard(), f.units())
		f.addOpening(t)
	}
}

func (f *form) addFromTemplate(doc *study.Document, args map[string]string) error {
	heading, ok := timing.ParseLeg(args["heading"])
	if !ok {
		return timing.Problem("that is not one of the choices")
	}
	i := draft.AddJunction(doc, draft.Template{Shape: draft.Shape(args["shape"]), DualRing: args["rings"] != "", Main: args["main"], Side: args["side"],
		Heading: heading, FromLeft: args["left"] != ""})
	id := doc.Intersections[i].ID
	if args["to"] != "" {
		if err := f.join(doc, args["to"], id, args); err != nil {
			return err
		}
	}
	f.View.Page, f.View.Tab = junctionPage+id, ""
	return nil
}

func (f *form) distanceArg() *control {
	c := arg("length", f.Label("Distance between stop lines"))
	c.Kind, c.Unit = numberKind, f.LengthName
	return c
}

func (f *form) join(doc *study.Document, from, to string, args map[string]string) error {
	heading, _ := timing.ParseLeg(args["heading"])
	var link study.Approach // which reads the distance as a study would
	if err := yamlfile.Set(&link, path{"length"}, draft.Ungroup(args["length"], f.decimalComma())); err != nil {
		return err
	}
	return draft.Join(doc, from, to, heading, link.Length)
}

func (f *form) legOptions(legs ...timing.Compass) (options []option) {
	for _, leg := range legs {
		options = append(options, option{leg.String(), f.Phrase(legNames[leg])})
	}
	return options
}

// junctionOptions lists the junctions but one, after a blank.
func (f *form) junctionOptions(except, blank string) []option {
	options := []option{{"", blank}}
	for _, x := range f.doc.Intersections {
		if x.ID != except {
			options = append(options, option{x.ID, junctionTitle(x)})
		}
	}
	return options
}

func (f *form) addLoading(t *tab) {
	b := f.block(t, path{"counts"}, f.Label("From a file"))
	b.Hint = f.Label("A Synchro UTDF file replaces the study. A turning count gives its volumes to the junctions that it names, and makes them if there are none yet.")
	f.row(b, nil, "", &control{Key: "load", Kind: fileKind, Label: f.Label("Load a count or a UTDF file"), use: f.load})
	if len(f.doc.Intersections) == 0 {
		f.askBeforeLoading(b)
		return
	}
	if f.doc.Counts != nil {
		b.Hint += " " + f.Label("If a junction has another name in the sheet, choose it under that junction's Volumes.")
	}
	f.addCountSettings(b, path{"counts"}, f.doc.Counts)
}

func (f *form) load(q Request) error {
	answers, err := f.answers(q.Args)
	if err != nil {
		return err
	}
	notes, err := f.draft.Load(q.File, firststudy.Options{Options: answers, Translate: f.Phrase})
	if err != nil {
		return err
	}
	f.reply.Message = f.Sprintf("%s was loaded.", filepath.Base(q.File.Name))
	// What an import leaves out is in no study, so this is the one time that it can be said.
	const mostSaid = 3
	lost := slices.DeleteFunc(notes.Findings, f.stillFound)
	for _, found := range lost[:min(len(lost), mostSaid)] {
		f.reply.Message += " " + f.editor.forPage(f.Sprintf("%s: %s", found.Junction, found.Message)) + "."
	}
	if len(lost) > mostSaid {
		f.reply.Message += " " + f.Sprintf("There are %d more such warnings, which retime import lists.", len(lost)-mostSaid)
	}
	if hiding := f.draft.Now().HidingCounts(); hiding != nil {
		f.reply.Message += " " + f.Sprintf("Typed volumes stand in place of the counted ones until you clear them, at %s.", f.Printer.List(hiding))
	}
	f.sayIfFaulty(q.File)
	if f.View.Page == newPage && f.draft.Now().Err == nil {
		f.View.Page = ""
	}
	return nil
}

func (f *form) stillFound(found timing.Finding) bool {
	s := f.draft.Now().Study
	return s != nil && slices.ContainsFunc(s.Findings, func(other timing.Finding) bool { return other.Rule == found.Rule && other.Junction == found.Junction })
}

// addOpening offers the studies of the working folder, by their names alone.
func (f *form) addOpening(t *tab) {
	if f.editor.Folder == "" {
		return
	}
	var options []option
	for _, name := range draft.Studies(f.editor.Folder) {
		options = append(options, option{name, name})
	}
	if options == nil {
		return
	}
	studies := arg("study", f.Label("Study"), options...)
	f.row(f.block(t, nil, f.Label("Go on with a saved study")), nil, "", studies, &control{Key: "open", Kind: buttonKind, Label: f.Label("Open"),
		use: func(q Request) error {
			if !studies.offers(q.Args["study"]) {
				return timing.Problem("that is not one of the choices")
			}
			return f.open(q.Args["study"])
		}})
}

func (f *form) open(name string) error {
	opened, err := draft.Open(filepath.Join(f.editor.Folder, name), job.Choice{})
	if err != nil {
		return err
	}
	f.editor.draft.Swap(opened).Close()
	f.View = View{}
	if _, err := opened.SavedPlan(); err != nil {
		f.reply.Failed = true
		f.reply.Message = f.Sprintf("Its plan does not fit it, and is not opened; saving a new one replaces it. %s", f.editor.Explain(err))
	}
	return nil
}
