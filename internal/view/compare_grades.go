package view

import (
	"slices"

	"retime/internal/capacity/street"
	"retime/internal/job"
	"retime/internal/rule/term"
)

// printGradeChange sets assessments of the same corridors side by side, one for each candidate.
// Highway links and junctions without signals are shown once, since no timing changes them.
func (c *Console) printGradeChange(j *job.Job, candidates []candidate, grades []*street.Assessment) {
	u := c.Notation(j.Study.Units)
	base := grades[0]
	columns := []Column{TextColumn("Corridor"), TextColumn("Direction")}
	for _, side := range candidates {
		columns = append(columns, NumberColumn(shorten(side.name), u.SpeedName), TextColumn("LOS"))
	}
	table := NewTable(columns...)
	for i, corridor := range base.Corridors {
		for direction := range 2 {
			ways := make([]*street.Facility, len(grades))
			for k, graded := range grades {
				ways[k] = []*street.Facility{graded.Corridors[i].Outbound, graded.Corridors[i].Inbound}[direction]
			}
			// A link that only some of the timings cover would make the speeds unlike.
			unlike := func(f *street.Facility) bool { return f == nil || f.Length != ways[0].Length }
			if slices.ContainsFunc(ways, unlike) {
				continue
			}
			cells := []any{corridor.ID, directionName(direction)}
			for _, f := range ways {
				cells = append(cells, Fixed(f.Speed/u.Speed, 1), f.LOS)
			}
			table.Row(cells...)
		}
	}
	if all := table.Len(); all > 0 {
		table.Cut(c.Capped(all, mostRows))
		c.Heading("Urban street (%s, %s running times)", term.Word(base.Edition), term.Word(base.RunningTime))
		c.PrintTable(table)
		c.noteHiddenRows(all - table.Len())
	}
	c.printHighways(base.Highways)
	c.printPriority(base.Priority)
	if len(base.Highways)+len(base.Priority) > 0 {
		c.Gap()
		c.Say("Highway links and junctions without signals are graded alike under every timing.")
	}
}
