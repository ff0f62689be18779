package editor

import (
	"path/filepath"
	"slices"
	"strings"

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
	b.Hint = j.Label("Paste from a spreadsheet into a cell: rows and columns as here, or cells headed EBL, EBT and so on. Counted volumes are shown in grey.")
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
		j.number(j.Label("Pedestrians an hour"), "", j.at.To("pedestrians")))

	b = j.block(t, j.at.To("counts"), j.Label("Turning count"))
	j.row(b, nil, "", &control{Key: keyOf(j.at.To("counts", "load")), Kind: fileKind, Label: j.Label("Load a count for this junction"), use: func(q Request) error {
		err := j.draft.LoadCount(q.File, j.at[1].(int))
		j.reply.Message = j.Sprintf("%s was loaded. Each period takes its busiest hour, in place of any volumes that were typed.", filepath.Base(q.File.Name))
		return err
	}})
	j.addCountSettings(b, j.at.To("counts"), j.Counts)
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
	field := j.number("", "", j.at.To("volumes", j.View.Period, grid[r][c]))
	if model := j.model.Junction; model != nil && model.Approach(id.Bound) != nil {
		if m := model.Approach(id.Bound).Movement(id.Turn); m != nil && m.Volume > 0 {
			field.Hint = j.Number(float64(m.Volume), 0)
		}
	}
	field.paste = func(cells string) error {
		paste := draft.Paste{Text: cells, Known: slices.DeleteFunc(slices.Concat(grid...), func(name string) bool { return name == "" })}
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

func (f *form) dateOrders() []option {
	return []option{{"", f.Label("as the sheet shows")}, {"dmy", f.Label("day first")}, {"mdy", f.Label("month first")}}
}

func (f *form) approachSenses() []option {
	return []option{{"", f.Label("as the sheet shows")}, {"from", f.Label("comes from the north")}, {"toward", f.Label("heads north")}}
}

// addCountSettings has what a sheet may leave in doubt.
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
	f.row(b, nil, "", f.choice(f.Label("Dates"), at.To("dates"), f.dateOrders()...), f.choice(f.Label("An approach called North"), at.To("approaches"), f.approachSenses()...))
	meanings := &control{Key: keyOf(at.To("read_as")), Kind: textKind, Label: f.Label("Read as"), Value: draft.SpellMeanings(sheets.ReadAs),
		Hint: "Kombi=auto; Mov. 1=EBT", Class: "wide", path: at.To("read_as")}
	cells := []*control{f.text(f.Label("Sheet"), at.To("sheet")), f.does(meanings, func(doc *study.Document, typed string) (err error) {
		(*of(doc)).ReadAs, err = draft.ReadMeanings(typed)
		return err
	})}
	if len(at) > 1 {
		cells = append(cells, f.text(f.Label("The junction's name in the sheet"), at.To("intersection")))
	}
	f.row(b, nil, "", cells...)
}
