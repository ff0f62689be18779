package editor

import (
	"retime/internal/job/draft"
	"retime/internal/study"
	"retime/timing"
)

func (j junction) addPhases(t *tab) {
	at := j.at.To("phases")
	b := j.block(t, at, "", j.Label("Phase"), j.Label("Number"), j.Label("Min. green"), j.Label("Yellow"), j.Label("All-red"), j.Label("Walk"),
		j.Label("Flashing"), j.Label("Leading walk"), j.Label("Recall"), "")
	b.Hint = j.Label("Times are in seconds. One that is left blank comes from the standard, and is shown in grey.")
	for i, p := range j.Phases {
		at := at.To(i)
		var planned timing.PhaseTime
		if plan := j.model.Plan; plan != nil && plan.Phase(timing.PhaseID(p.ID)) != nil {
			planned = *plan.Phase(timing.PhaseID(p.ID))
		}
		time := func(key string, usual timing.Tenths) *control {
			c := j.number("", "", at.To(key)).with("tiny")
			if usual > 0 {
				c.Hint = j.Sprintf("%v", usual)
			}
			return c
		}
		recall := j.choice("", at.To("recall"), option{"", j.Label("no recall")}, option{"min", j.Label("minimum")}, option{"max", j.Label("maximum")},
			option{"pedestrian", j.Label("pedestrian")})
		r := j.row(b, at, j.Sprintf("phase %s", p.ID), plain(p.ID).with("key"), time("number", 0), time("min_green", 0), time("yellow", planned.Yellow),
			time("all_red", planned.AllRed), time("walk", planned.Walk), time("flashing", planned.Flashing), time("lpi", 0), orDefault(recall, "none"),
			j.removes(at, func(doc *study.Document, x *study.Intersection) { draft.RemovePhase(doc, x, p.ID) }))
		if draft.Idle(j.doc, j.Intersection, p.ID) {
			j.show(anchor{block: b, row: r}, note{Text: j.Label("it takes time from the cycle and serves nobody; name it under Lanes or Crossings")})
		}
	}
	j.row(j.block(t, nil, ""), nil, "", j.change(j.Label("Add a phase"), at.To("add"), func(_ *study.Document, x *study.Intersection, _ map[string]string) error {
		draft.AddPhase(x, "")
		return nil
	}))

	b = j.block(t, j.at.To("rings"), j.Label("Sequence"))
	b.Hint = j.Label("Stages run one after another: A, B, P. For rings, put | at each barrier and / between rings: 1, 2 | 3, 4 / 5, 6 | 7, 8.")
	order := j.sequence(j.at, j.Stages, j.Rings, func(x *study.Intersection, stages []string, rings [][][]string) { x.Stages, x.Rings = stages, rings })
	own, shown := j.InPeriod[j.View.Period], j.Coordinated
	if own.Coordinated != nil {
		shown = own.Coordinated
	}
	coordinated := j.phaseList(j.at.To("coordinated"), shown, func(x *study.Intersection, ids []string) { draft.SetCoordinated(x, j.View.Period, ids) })
	coordinated.Own = own.Coordinated != nil
	coordinated.Label = j.Label("Coordinated phases")
	j.row(b, nil, "", order.hint(j.Label("as listed")), coordinated)
}

func (j junction) sequence(at path, stages []string, rings [][][]string, set func(*study.Intersection, []string, [][][]string)) *control {
	c := &control{Key: keyOf(at.To("stages")), Kind: textKind, Label: j.Label("Sequence"), Value: draft.SpellRings(stages, rings), Class: "wide", path: at.To("stages")}
	return j.does(c, func(doc *study.Document, typed string) error {
		stages, rings, err := draft.ReadRings(j.Intersection, typed)
		if err == nil {
			set(junctionAt(doc, at), stages, rings)
		}
		return err
	})
}

// addTiming is what runs today, with which plans are compared.
func (j junction) addTiming(t *tab) {
	period := j.View.Period
	at := j.at.To("timing", period)
	b := j.block(t, j.at.To("timing"), j.Sprintf("Period: %s", j.Period(period)))
	b.Hint = j.Label("What runs today, to compare plans with. Give its cycle first; clear the cycle if it is not known. A split includes yellow and all-red.")
	cycle := j.number(j.Label("Cycle"), "s", at.To("cycle"))
	today, timed := j.Timing[period]
	typeCycle := cycle.use
	cycle.use = func(q Request) error {
		if q.Value != "" {
			return typeCycle(q)
		}
		return j.draft.Edit(func(doc *study.Document) error {
			draft.ForgetTiming(junctionAt(doc, at), period)
			return nil
		})
	}
	if !timed {
		j.row(b, nil, "", cycle)
		return
	}
	order := j.sequence(at, today.Stages, today.Rings, func(x *study.Intersection, stages []string, rings [][][]string) {
		own := x.Timing[period]
		own.Stages, own.Rings = stages, rings
		x.Timing[period] = own
	})
	j.row(b, nil, "", cycle, j.number(j.Label("Offset"), "s", at.To("offset")), order.hint(j.Label("as under Phases")))
	b = j.block(t, at.To("splits"), "", j.Label("Phase"), j.Label("Split"))
	for _, p := range j.Phases {
		j.row(b, nil, j.Sprintf("phase %s", p.ID), plain(p.ID).with("key"), j.number("", "s", at.To("splits", p.ID)))
	}
}
