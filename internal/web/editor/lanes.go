package editor

import (
	"slices"
	"strings"

	"retime/internal/job/draft"
	"retime/internal/study"
	"retime/timing"
)

// usualTurns are what a lane group may be set to. One that has others keeps them as a choice.
var usualTurns = []string{"L", "LT", "T", "TR", "R", "LTR", "LR", "UL", "U"}

func (j junction) addLanes(t *tab) {
	for i := range j.Approaches {
		j.addApproach(t, i)
	}
	var missing []option
	for _, bound := range compass {
		if !slices.ContainsFunc(j.Approaches, func(a study.Approach) bool { return a.ID == bound.Bound() }) {
			missing = append(missing, option{bound.Bound(), j.Bound(bound)})
		}
	}
	b := j.block(t, j.at.To("approaches"), "")
	if missing != nil {
		j.row(b, nil, "", arg("bound", j.Label("Direction of travel"), missing...), j.change(j.Label("Add an approach"), j.at.To("approaches", "add"),
			func(doc *study.Document, x *study.Intersection, args map[string]string) error {
				bound, _ := timing.ParseBound(args["bound"])
				return draft.AddApproach(doc, x, bound)
			}))
	}
}

// approachName says both where its traffic goes and where it comes from, since people use either.
func (f *form) approachName(id string) string {
	bound, _ := timing.ParseBound(id)
	return f.Sprintf("%s, from the %s", f.ShortBound(bound), legNames[bound.Opposite()])
}

func (j junction) addApproach(t *tab, i int) {
	a, at := j.Approaches[i], j.at.To("approaches", i)
	name := j.approachName(a.ID)
	b := j.block(t, at, name)
	b.ID = "approach-" + a.ID
	if i == 0 {
		b.Hint = j.Label("The distance to clear runs from the stop line to the far edge of the conflict area, and sizes the all-red.")
	}
	j.row(b, nil, name, j.text(j.Label("Street"), at.To("name")), j.number(j.Label("Speed"), j.SpeedName, at.To("speed")),
		j.number(j.Label("Grade"), "%", at.To("grade")), j.number(j.Label("Distance to clear"), j.LengthName, at.To("clear_distance")))
	remove := j.removes(at, func(_ *study.Document, x *study.Intersection) { draft.RemoveApproach(x, i) })
	remove.Label = j.Label("Remove this approach")
	j.row(b, nil, name, j.choice(j.Label("Junction upstream"), at.To("from"), j.junctionOptions(j.ID, j.Label("no junction"))...),
		j.large(j.Label("Distance"), j.LengthName, at.To("length")),
		remove)
	// These take the place of the speed, so they are shown wherever a study has them.
	var stated []*control
	if a.Speed85 > 0 {
		stated = append(stated, j.number(j.Label("85th-percentile speed, which sizes the clearances"), j.SpeedName, at.To("speed_85th")))
	}
	if a.TravelTime > 0 {
		stated = append(stated, j.number(j.Label("Travel time, in place of distance and speed"), "s", at.To("travel_time")))
	}
	j.row(b, nil, name, stated...)

	b = j.block(t, at.To("lanes"), "", j.Label("Turns"), j.Label("Lanes"), j.Sprintf("Width, %s", j.LengthName), j.Sprintf("Bay, %s", j.LengthName),
		j.Label("Saturation flow"), j.Label("Turn"), j.Label("Protected in"), j.Label("Gives way in"), "")
	for g := range a.Lanes {
		j.addGroup(b, i, g)
	}
	var adders []*control
	for turn, label := range map[timing.Turn]string{timing.Left: j.Label("Add a left-turn lane"), timing.Through: j.Label("Add a through lane"),
		timing.Right: j.Label("Add a right-turn lane")} {
		adders = append(adders, j.change(label, at.To("lanes", "add", int(turn)), func(_ *study.Document, x *study.Intersection, _ map[string]string) error {
			draft.AddLanes(&x.Approaches[i], turn)
			return nil
		}))
	}
	slices.SortFunc(adders, func(a, b *control) int { return strings.Compare(a.Key, b.Key) })
	j.row(j.block(t, nil, ""), nil, name, adders...).Class = "adders"
}

// addGroup gives a lane group a row for each of its turns, which may run in different phases.
func (j junction) addGroup(b *block, i, g int) {
	a, at := j.Approaches[i], j.at.To("approaches", i, "lanes", g)
	lanes := a.Lanes[g]
	group := func(x *study.Intersection) *study.Lanes { return &x.Approaches[i].Lanes[g] }
	word := strings.Join(lanes.Turns, "")
	turns := &control{Key: keyOf(at.To("turns")), Kind: selectKind, Value: word, path: at.To("turns")}
	for _, option := range slices.Concat(usualTurns, []string{word}) {
		turns.offer(option, j.Turns(option))
	}
	j.does(turns, func(doc *study.Document, word string) error {
		x := junctionAt(doc, at)
		draft.SetTurns(x, &x.Approaches[i], group(x), study.Turns{}.Unspell(word))
		return nil
	})
	flow := j.large("", "", at.To("saturation_flow")).hint(j.Label("estimated")).with("long")
	if lanes.Survey != nil {
		flow.Hint = j.Label("surveyed")
	}
	cells := []*control{turns, j.number("", "", at.To("count")).with("tiny"), j.number("", "", at.To("width")).with("tiny"),
		j.number("", "", at.To("storage")).with("tiny"), flow}
	remove := j.removes(at, func(_ *study.Document, x *study.Intersection) {
		x.Approaches[i].Lanes = slices.Delete(x.Approaches[i].Lanes, g, g+1)
	})
	for k, turn := range lanes.Turns {
		phases := func(key string, permitted bool) *control {
			var shown []string
			draft.Service(&lanes, j.View.Period, permitted, func(p *study.TurnPhases) { shown = draft.PhasesOf(*p, turn) })
			c := j.phaseList(at.To(key, turn), shown, func(x *study.Intersection, ids []string) {
				draft.Service(group(x), j.View.Period, permitted, func(p *study.TurnPhases) { draft.SetPhasesOf(p, lanes.Turns, turn, ids) })
				draft.Service(group(x), j.View.Period, !permitted, func(p *study.TurnPhases) { draft.DropPhasesOf(p, lanes.Turns, turn, ids) })
			})
			c.Own = len(j.inPeriod(at.To(key))) > len(at)+1
			return c
		}
		r := j.row(b, at, j.Traffic(a.ID+turn), append(cells, plain(j.Turns(turn)), phases("phases", false), phases("permitted", true), remove)...)
		if k+1 < len(lanes.Turns) {
			r.Class = "goes-on"
		}
		cells, remove = make([]*control, len(cells)), nil
	}
}

func (c *control) offer(value, text string) {
	if !c.offers(value) {
		c.Options = append(c.Options, option{value, text})
	}
}

// phaseList is a field of phases, such as "A, B".
func (j junction) phaseList(at path, ids []string, set func(x *study.Intersection, ids []string)) *control {
	c := &control{Key: keyOf(at), Kind: textKind, Value: strings.Join(ids, ", "), Class: "short", path: at}
	return j.does(c, func(doc *study.Document, typed string) error {
		ids, err := draft.ReadPhases(j.owner, typed)
		if err == nil {
			set(junctionAt(doc, at), ids)
		}
		return err
	})
}
