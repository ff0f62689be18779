package cli

import (
	"slices"

	"retime/internal/capacity/street"
)

// printGradeChange sets assessments of the same corridors side by side, one for each candidate.
// Highway links and junctions without signals are shown once, since no timing changes them.
func (a *app) printGradeChange(j *job, candidates []candidate, grades []*street.Assessment) {
	u, base := j.units(), grades[0]
	columns := []column{textColumn("Corridor"), textColumn("Direction")}
	for _, c := range candidates {
		columns = append(columns, numberColumn(shorten(c.name), u.speedName), textColumn("LOS"))
	}
	g := newGrid(columns...)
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
				cells = append(cells, fixed(f.Speed/u.speed, 1), f.LOS)
			}
			g.row(cells...)
		}
	}
	if all := len(g.rows); all > 0 {
		g.rows = g.rows[:a.capped(all, mostRows)]
		a.heading("Urban street (%s, %s running times)", string(base.Edition), base.RunningTime)
		a.printGrid(g)
		a.noteHiddenRows(all - len(g.rows))
	}
	a.printHighways(base.Highways)
	a.printPriority(base.Priority)
	if len(base.Highways)+len(base.Priority) > 0 {
		a.gap()
		a.say("Highway links and junctions without signals are graded alike under every timing.")
	}
}
