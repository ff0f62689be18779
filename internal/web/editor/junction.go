package editor

import (
	"cmp"
	"html/template"
	"slices"
	"strconv"

	"retime/internal/job/draft"
	"retime/internal/study"
	"retime/internal/view/diagram"
	"retime/timing"
)

var legNames = map[timing.Compass]timing.Phrase{
	timing.North: timing.Say("north"), timing.NorthEast: timing.Say("northeast"), timing.East: timing.Say("east"), timing.SouthEast: timing.Say("southeast"),
	timing.South: timing.Say("south"), timing.SouthWest: timing.Say("southwest"), timing.West: timing.Say("west"), timing.NorthWest: timing.Say("northwest"),
}

var compass = []timing.Compass{timing.North, timing.East, timing.South, timing.West, timing.NorthEast, timing.SouthEast, timing.SouthWest, timing.NorthWest}

// junctionTitle adds an id that is a number, by which Synchro's users know a junction.
func junctionTitle(x study.Intersection) string {
	if _, err := strconv.Atoi(x.ID); err == nil && x.Name != "" {
		return x.Name + " (" + x.ID + ")"
	}
	return cmp.Or(x.Name, x.ID)
}

// junctionAt returns the junction that a path leads into.
func junctionAt(doc *study.Document, at path) *study.Intersection {
	return &doc.Intersections[at[1].(int)]
}

// junction is the part of the form that is about one.
type junction struct {
	*form
	*study.Intersection
	at path
	// owner has its controller's phases.
	owner *study.Intersection
	model draft.Checked
}

func (f *form) addJunction(i int) {
	x := &f.doc.Intersections[i]
	j := junction{f, x, path{"intersections", i}, x, f.version.Check(x.ID, f.View.Period)}
	if x.ControlledBy != "" {
		j.owner = cmp.Or(draft.Junction(f.doc, x.ControlledBy), x)
	}
	j.addVolumes(f.tab("volumes", f.Label("Volumes")))
	j.addLanes(f.tab("lanes", f.Label("Lanes")))
	j.addCrossings(f.tab("crossings", f.Label("Crossings")))
	if j.owner == x {
		j.addPhases(f.tab("phases", f.Label("Phases")))
		j.addTiming(f.tab("timing", f.Label("Present timing")))
	}
	j.addGeneral(f.tab("junction", f.Label("Junction")))
	f.placeFindings(j.at, j.model.Findings)
	j.draw()
}

// change is a button that changes this junction.
func (j junction) change(label string, at path, change func(doc *study.Document, x *study.Intersection, args map[string]string) error) *control {
	return j.button(label, at, func(doc *study.Document, args map[string]string) error {
		return change(doc, junctionAt(doc, j.at), args)
	})
}

func (j junction) removes(at path, remove func(doc *study.Document, x *study.Intersection)) *control {
	return j.remover(at, func(doc *study.Document) error {
		remove(doc, junctionAt(doc, j.at))
		return nil
	})
}

func (j junction) draw() {
	j.Lit = []option{{"", j.Label("all phases")}}
	for _, p := range j.owner.Phases {
		j.Lit = append(j.Lit, option{p.ID, p.ID})
	}
	if !(&control{Options: j.Lit}).offers(j.View.Phase) {
		j.View.Phase = ""
	}
	if j.model.Junction != nil {
		options := diagram.SketchOptions{Phase: timing.PhaseID(j.View.Phase), Interactive: true}
		j.Sketch = template.HTML(diagram.Sketch(j.Notation, j.model.Junction, options)) // diagram escapes its text
	}
}

func (j junction) addGeneral(t *tab) {
	b := j.block(t, nil, "")
	kind := j.choice(j.Label("Control"), j.at.To("control"), option{"", j.Label("pretimed")}, option{"actuated_coordinated", j.Label("actuated and coordinated")},
		option{"semi_actuated", j.Label("semi-actuated")}, option{"actuated", j.Label("actuated")})
	j.row(b, nil, "", j.text(j.Label("Name"), j.at.To("name")).with("wide"), orDefault(kind, "pretimed"))
	j.row(b, nil, "", j.check(j.Label("In a central business district"), j.at.To("cbd")), j.check(j.Label("Keep its present timing"), j.at.To("locked")))
	j.row(b, nil, "", j.number(j.Label("Latitude"), "", j.at.To("latitude")).with("long"), j.number(j.Label("Longitude"), "", j.at.To("longitude")).with("long"))

	b = j.block(t, j.at.To("guesses"), j.Label("I have checked:"))
	b.Hint = j.Label("Yellow, all-red and crossing times rest on the speeds and distances.")
	tick := func(label, what string) *control { return j.checked(label, j.at, j.Guesses, what) }
	j.row(b, nil, "", tick(j.Label("the lanes"), "lanes"), tick(j.Label("the speeds and distances"), "speeds"), tick(j.Label("the crossings"), "crossings"),
		tick(j.Label("the phases"), "phases"))

	if others := j.junctionOptions(j.ID, "")[1:]; len(others) > 0 {
		b = j.block(t, nil, j.Label("Join it to another junction"))
		j.row(b, nil, "", arg("to", j.Label("Junction"), others...), arg("heading", j.Label("which lies to the"), j.legOptions(compass...)...))
		j.row(b, nil, "", j.distanceArg(), j.button(j.Label("Join"), j.at.To("join"), func(doc *study.Document, args map[string]string) error {
			return j.join(doc, j.ID, args["to"], args)
		}))
	}
	j.row(j.block(t, nil, ""), nil, "", j.button(j.Label("Remove this junction"), j.at.To("remove"), func(doc *study.Document, _ map[string]string) error {
		return draft.RemoveJunction(doc, j.ID)
	}).with("danger"))
}

func (j junction) addCrossings(t *tab) {
	at := j.at.To("crossings")
	b := j.block(t, at, "", j.Label("Name"), j.Label("Across the leg"), j.Sprintf("Length, %s", j.LengthName), j.Label("Phases"), j.Label("Push button"), "")
	for i, c := range j.Crossings {
		at := at.To(i)
		j.row(b, at, c.ID, j.text("", at.To("id")), j.choice("", at.To("leg"), j.legOptions(compass...)...), j.number("", "", at.To("length")),
			j.phaseList(at.To("phases"), c.Phases, func(x *study.Intersection, ids []string) { x.Crossings[i].Phases = ids }),
			j.check("", at.To("push_button")),
			j.removes(at, func(_ *study.Document, x *study.Intersection) { x.Crossings = slices.Delete(x.Crossings, i, i+1) }))
	}
	legs := j.legOptions(draft.Legs(j.Intersection)...)
	if legs == nil {
		return
	}
	name := func(leg timing.Compass) string { return j.Phrase(legNames[leg]) }
	b = j.block(t, nil, "")
	j.row(b, nil, "", arg("leg", j.Label("Across the leg"), legs...), j.change(j.Label("Add a crossing"), at.To("add"),
		func(doc *study.Document, x *study.Intersection, args map[string]string) error {
			leg, ok := timing.ParseLeg(args["leg"])
			if ok {
				draft.AddCrossing(doc, x, leg, name(leg))
			}
			return nil
		}))
	if j.owner == j.Intersection {
		j.row(b, nil, "", j.change(j.Label("Add a pedestrian stage"), at.To("stage"), func(doc *study.Document, x *study.Intersection, _ map[string]string) error {
			draft.AddPedestrianStage(doc, x, name)
			return nil
		}), plain(j.Label("All traffic stops, and every leg is crossed.")))
	}
}
