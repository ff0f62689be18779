package report

import (
	"cmp"
	"fmt"
	"html/template"
	"slices"

	"retime/internal/view"
	"retime/internal/view/diagram"
	"retime/internal/view/locale"
	"retime/timing"
)

// sketchSection shows how a junction is coded, and its volumes in every period.
type sketchSection struct {
	Anchor, Title, Caption string
	Sketch                 template.HTML
	Volumes                *view.Table
}

// layout is the junction as the study codes it, with the period's traffic.
func (s showing) layout() *timing.Junction {
	i := slices.IndexFunc(s.Signal.Junctions, func(j timing.Junction) bool { return j.ID == s.Performance.ID })
	return &s.Signal.Junctions[i]
}

// describeSketches draws, once, each junction that has a page in some period.
func (b *builder) describeSketches(junctions [][]showing) {
	for _, periods := range junctions {
		id := periods[0].Performance.ID
		if !slices.ContainsFunc(periods, func(s showing) bool { return s.anchors[id] != "" }) {
			continue
		}
		busiest := slices.MaxFunc(periods, func(a, b showing) int { return cmp.Compare(a.Flow, b.Flow) })
		section := sketchSection{
			Anchor: fmt.Sprintf("s%d", len(b.Sketches)+1),
			Title:  junctionTitle(id, busiest.Name),
			Sketch: b.keep(diagram.Sketch(b.Input.Notation, busiest.layout(), diagram.SketchOptions{}), slug(id)+"-sketch"),
		}
		if busiest.Flow > 0 {
			section.Caption = b.Sprintf("Volumes in the sketch: %s", busiest.PeriodName)
			section.Volumes = b.volumes(periods)
		}
		b.sketched[id] = section.Anchor
		b.Sketches = append(b.Sketches, section)
	}
}

// volumes tabulates the hour's volume of each movement, with a column for each period.
func (b *builder) volumes(periods []showing) *view.Table {
	columns := []view.Column{view.TextColumn("Movement")}
	for _, s := range periods {
		columns = append(columns, view.NumberColumn(s.PeriodName, "veh/h"))
	}
	t := view.NewTable(columns...)
	junction := make([]float64, len(periods))
	add := func(class string, name view.Cell, volumes []float64) {
		row := []view.Cell{name}
		for i, s := range periods {
			row = append(row, when(s.Flow > 0, b.number(volumes[i], 0))...)
		}
		t.StyledRow(class, row...)
	}
	for _, a := range periods[0].layout().Approaches {
		movements := slices.SortedFunc(slices.Values(a.Movements), func(a, b timing.Movement) int { return cmp.Compare(a.Turn, b.Turn) })
		approach := make([]float64, len(periods))
		turns := make([][]float64, len(movements))
		for k, m := range movements {
			for i, s := range periods {
				volume := locale.AsShown(float64(s.layout().Approach(a.Bound).Movement(m.Turn).Volume), 0) // so that a column adds up
				turns[k] = append(turns[k], volume)
				approach[i] += volume
				junction[i] += volume
			}
		}
		if len(movements) > 0 {
			add("total", text(b.ShortBound(a.Bound)), approach)
		}
		for k, m := range movements {
			add("", text(b.Turn(m.Turn)), turns[k])
		}
	}
	add("total", text(b.Label("All")), junction)
	return t
}
