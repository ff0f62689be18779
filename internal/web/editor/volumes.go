package editor

import (
	"slices"

	"retime/internal/field/counts"
	"retime/internal/job/draft"
	"retime/internal/study"
	"retime/timing"
)

// grid has a row for each approach and a column for each turn. It names the movements that lanes carry,
// and those that have a volume and no lane, so that it can be cleared.
func (j junction) grid() (turns []timing.Turn, rows [][]string) {
	has := func(a study.Approach, turn timing.Turn) bool {
		_, stated := j.Volumes[j.View.Period][a.ID+turn.String()]
		return stated || slices.ContainsFunc(a.Lanes, func(l study.Lanes) bool { return slices.Contains(l.Turns, turn.String()) })
	}
	for turn := timing.UTurn; turn <= timing.SharpRight; turn++ {
		usual := turn >= timing.Left && turn <= timing.Right
		if usual || slices.ContainsFunc(j.Approaches, func(a study.Approach) bool { return has(a, turn) }) {
			turns = append(turns, turn)
		}
	}
	for _, a := range j.Approaches {
		row := make([]string, len(turns))
		for i, turn := range turns {
			if has(a, turn) {
				row[i] = a.ID + turn.String()
			}
		}
		rows = append(rows, row)
	}
	return turns, rows
}

func (j junction) addVolumes(t *tab) {
	turns, grid := j.grid()
	columns := []string{j.Label("Approach"), j.Label("Street")}
	for _, turn := range turns {
		columns = append(columns, j.Phrase(turnNames[turn]))
	}
	b := j.block(t, j.at.To("volumes"), j.Sprintf("Vehicles an hour: %s", j.Period(j.View.Period)), columns...)
	b.Hint = j.Label("Paste from a spreadsheet into a cell: rows and columns as here, or with headings such as Northbound and Left, or NBL. Counted volumes are shown in grey.")
	if s := j.version.Study; s != nil && len(s.Counts[j.ID].Hours[j.View.Period]) > 0 {
		const hour = 60
		start := s.Counts[j.ID].Hours[j.View.Period][0].Start
		b.Hint += " " + j.Sprintf("Counted from %s to %s.", counts.Clock(start), counts.Clock(start+hour))
	}
	for r, a := range j.Approaches {
		name := j.approachName(a.ID)
		cells := []*control{plain(name), plain(a.Name)}
		for c := range turns {
			cells = append(cells, j.volume(grid, r, c))
		}
		j.row(b, nil, name, cells...)
	}
	b = j.block(t, nil, "")
	j.row(b, nil, "", j.number(j.Label("Peak-hour factor"), "", j.at.To("peak_hour_factor")), j.number(j.Label("Heavy vehicles"), "%", j.at.To("heavy_percent")),
		j.large(j.Label("Pedestrians an hour"), "", j.at.To("pedestrians")))

	j.addCount(t)
}

var turnNames = map[timing.Turn]timing.Phrase{
	timing.UTurn: timing.Say("U-turn"), timing.SharpLeft: timing.Say("Sharp left"), timing.Left: timing.Say("Left"),
	timing.Through: timing.Say("Through"), timing.Right: timing.Say("Right"), timing.SharpRight: timing.Say("Sharp right"),
}

func (j junction) volume(grid [][]string, r, c int) *control {
	id, ok := timing.ParseMovement(grid[r][c])
	if !ok {
		return nil
	}
	field := j.large("", "", j.at.To("volumes", j.View.Period, grid[r][c]))
	if model := j.model.Junction; model != nil && model.Approach(id.Bound) != nil {
		if m := model.Approach(id.Bound).Movement(id.Turn); m != nil && m.Volume > 0 {
			field.Hint = j.Number(float64(m.Volume), 0)
		}
	}
	field.paste = func(cells string) error {
		paste := draft.Paste{Text: cells, DecimalComma: j.decimalComma(), Known: slices.DeleteFunc(slices.Concat(grid...), func(name string) bool { return name == "" })}
		for _, row := range grid[r:] {
			paste.Grid = append(paste.Grid, row[c:])
		}
		return j.draft.Edit(func(doc *study.Document) error {
			count, err := draft.PasteVolumes(junctionAt(doc, j.at), j.View.Period, paste)
			j.reply.Message = j.Sprintf("Volumes pasted: %d. Check them on the sketch.", count)
			return err
		})
	}
	return field
}
