package cli

import (
	"slices"

	"retime/internal/capacity/street"
	"retime/internal/job"
	"retime/internal/view"
)

// printGradeChange sets assessments of the same corridors side by side, one for each candidate.
// Highway links and junctions without signals are shown once, since no timing changes them.
func (a *app) printGradeChange(j *job.Job, candidates []candidate, grades []*street.Assessment) {
	u, base := unitsOf(j), grades[0]
	columns := []view.Column{view.TextColumn("Corridor"), view.TextColumn("Direction")}
	for _, c := range candidates {
		columns = append(columns, view.NumberColumn(shorten(c.name), u.speedName), view.TextColumn("LOS"))
	}
	g := view.NewTable(columns...)
	for i, c := range base.Corridors {
		for direction := range 2 {
			ways := make([]*street.Facility, len(grades))
			for k, graded := range grades {
				ways[k] = []*street.Facility{graded.Corridors[i].Outbound, graded.Corridors[i].Inbound}[direction]
			}
			// A link that only some of the timings cover would make the speeds unlike.
			if slices.ContainsFunc(ways, func(f *street.Facility) bool { return f == nil || f.Length != ways[0].Length }) {
				continue
			}
			cells := []any{c.ID, directionName(direction)}
			for _, f := range ways {
				cells = append(cells, view.Fixed(f.Speed/u.speed, 1), f.LOS)
			}
			g.Row(cells...)
		}
	}
	if all := g.Len(); all > 0 {
		g.Cut(a.Capped(all, mostRows))
		a.Heading("Urban street (%s, %s running times)", string(base.Edition), base.RunningTime)
		a.PrintTable(g)
		a.noteHiddenRows(all - g.Len())
	}
	a.printHighways(base.Highways)
	a.printPriority(base.Priority)
	if len(base.Highways)+len(base.Priority) > 0 {
		a.Gap()
		a.Say("Highway links and junctions without signals are graded alike under every timing.")
	}
}
