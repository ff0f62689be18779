package view

import (
	"slices"
	"strings"

	"retime/internal/job"
	"retime/internal/view/diagram"
	"retime/timing"
)

// PrintClearances prints a period's table of clearances in full, and returns the object for --json.
func (c *Console) PrintClearances(j *job.Job, p job.Period, table *job.Clearances) any {
	c.PrintTitle(j, p)
	c.printClearances(j, table.Rows, table.Rows)
	notes := p.Notes().Assume(table.Assumptions...)
	c.PrintNotes(notes)
	return clearancesJSON{p.ID, clearanceRowsJSON(table.Rows), c.notesJSON(notes)}
}

// printRecomputed prints the clearances of new plans. Of a large study, it shows some that changed.
func (c *Console) printRecomputed(j *job.Job, r *job.Retimed) {
	if r.Clearances == nil {
		return
	}
	all := r.Clearances.Rows
	shown := all
	if !c.detailed(r.Outcome) {
		shown = slices.DeleteFunc(slices.Clone(all), func(row job.Clearance) bool {
			return !row.Yellow.Lengthened() && !row.AllRed.Lengthened()
		})
		shown = shown[:c.Capped(len(shown), mostRows)]
	}
	c.printClearances(j, shown, all)
}

func (c *Console) printClearances(j *job.Job, shown, all []job.Clearance) {
	c.Heading("Clearances")
	c.PrintTable(ClearanceTable(c.Notation(j.Study.Units), shown, true))
	c.noteHiddenRows(len(all) - len(shown))
	count := func(holds func(job.Interval) bool) (yellows, allReds int) {
		for _, row := range all {
			if holds(row.Yellow) {
				yellows++
			}
			if holds(row.AllRed) {
				allReds++
			}
		}
		return yellows, allReds
	}
	c.Gap()
	yellows, allReds := count(job.Interval.Short)
	c.Say("Phases: %d. Short yellows in the study: %d. Short all-reds: %d.", len(all), yellows, allReds)
	if yellows, allReds = count(job.Interval.Lengthened); yellows+allReds > 0 {
		c.Say("Yellows that the plan lengthens: %d. All-reds: %d. 'retime push' writes them only with --clearances.",
			yellows, allReds)
	}
}

// ClearanceTable has a row for each phase: its yellow, then its all-red, each with the figures behind it.
func ClearanceTable(n diagram.Notation, rows []job.Clearance, withSignals bool) *Table {
	table := NewTable(
		TextColumn("Junction"),
		TextColumn("Phase"),
		NumberColumn("Yellow", "present"),
		NumberColumn("Yellow", "needed"),
		NumberColumn("Yellow", "new"),
		NumberColumn("Speed", n.SpeedName),
		NumberColumn("Gradient", "%"),
		NumberColumn("All-red", "present"),
		NumberColumn("All-red", "needed"),
		NumberColumn("All-red", "new"),
		NumberColumn("Speed", n.SpeedName),
		NumberColumn("Distance", n.LengthName),
		TextColumn("Assumed"),
	)
	for i, row := range rows {
		var signal string
		if withSignals && (i == 0 || rows[i-1].Signal != row.Signal) {
			signal = row.Signal
		}
		yellow, allRed := row.Yellow.Needed, row.AllRed.Needed
		table.Row(signal, row.Phase,
			timeIfAny(row.Yellow.Present), yellow.Time, timeIfAny(row.Yellow.New),
			Fixed(yellow.Speed/n.Speed, 0), Fixed(yellow.Grade, 1),
			timeIfAny(row.AllRed.Present), allRed.Time, timeIfAny(row.AllRed.New),
			Fixed(allRed.Speed/n.Speed, 0), Fixed(allRed.Distance/n.Length, 0),
			Cell{Text: assumedWords(n, row)})
	}
	return table
}

func timeIfAny(t *timing.Tenths) any {
	if t == nil {
		return nil
	}
	return *t
}

func assumedWords(n diagram.Notation, row job.Clearance) string {
	yellow, allRed := row.Yellow.Needed, row.AllRed.Needed
	var words []string
	if yellow.SpeedAssumed || allRed.SpeedAssumed {
		words = append(words, n.Label("speed"))
	}
	if yellow.MarginAssumed || allRed.MarginAssumed {
		words = append(words, n.Label("margin"))
	}
	if allRed.DistanceAssumed {
		words = append(words, n.Label("distance"))
	}
	return strings.Join(words, ", ")
}

type clearancesJSON struct {
	Period     string          `json:"period"`
	Clearances []clearanceJSON `json:"clearances"`
	NotesJSON
}

type clearanceJSON struct {
	Signal string         `json:"intersection"`
	Phase  timing.PhaseID `json:"phase"`
	Yellow intervalJSON   `json:"yellow"`
	AllRed intervalJSON   `json:"all_red"`
}

type intervalJSON struct {
	Present  Number   `json:"present,omitzero"`
	Needed   Number   `json:"needed"`
	New      Number   `json:"new,omitzero"`
	Junction string   `json:"intersection"`
	Group    string   `json:"lane_group"`
	Speed    Number   `json:"speed_kmh"`
	Grade    Number   `json:"grade"`
	Distance Number   `json:"distance,omitzero"`
	Assumed  []string `json:"assumed"`
}

func clearanceRowsJSON(rows []job.Clearance) []clearanceJSON {
	entries := make([]clearanceJSON, len(rows))
	for i, row := range rows {
		entries[i] = clearanceJSON{row.Signal, row.Phase, newIntervalJSON(row.Yellow), newIntervalJSON(row.AllRed)}
	}
	return entries
}

func newIntervalJSON(i job.Interval) intervalJSON {
	need := i.Needed
	entry := intervalJSON{
		Needed:   InSeconds(need.Time),
		Junction: need.Junction,
		Group:    need.Group,
		Speed:    Rounded(need.Speed/timing.KMH, 1),
		Grade:    Rounded(need.Grade, 2),
		Assumed:  []string{},
	}
	if i.Present != nil {
		entry.Present = InSeconds(*i.Present)
	}
	if i.New != nil {
		entry.New = InSeconds(*i.New)
	}
	if need.Distance > 0 {
		entry.Distance = Rounded(need.Distance, 1)
	}
	if need.SpeedAssumed {
		entry.Assumed = append(entry.Assumed, "speed")
	}
	if need.MarginAssumed {
		entry.Assumed = append(entry.Assumed, "margin")
	}
	if need.DistanceAssumed {
		entry.Assumed = append(entry.Assumed, "distance")
	}
	return entry
}
