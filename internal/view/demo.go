package view

import (
	"path/filepath"
	"slices"

	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/study/demo"
	"retime/timing"
)

// PrintDemoSheets opens the demo, and sums up what the sheets gave each junction of the avenue.
func (c *Console) PrintDemoSheets(j *job.Job, p job.Period) {
	c.PrintTitle(j, p)
	c.Say("A synthetic avenue of five signals. Today they all turn green together, every 110 s.")
	c.Heading("1. Read the field sheets, %s and %s", demo.Counts, demo.Survey)
	t := NewTable(TextColumn("Junction"), TextColumn("Name"), NumberColumn("Peak hour", "veh"), NumberColumn("PHF", ""),
		NumberColumn("Saturation EB", "pcu/h a lane"), NumberColumn("Saturation WB", "pcu/h a lane"))
	for _, s := range p.Chosen.Signals {
		junction := &s.Junctions[0]
		var volume, flow timing.Flow
		for _, approach := range junction.Approaches {
			for _, m := range approach.Movements {
				volume += m.Volume
				flow += m.Flow()
			}
		}
		t.Row(junction.ID, junction.Name, Fixed(volume, 0), Fixed(volume/flow, 2),
			Fixed(throughLaneSaturation(junction, timing.East), 0), Fixed(throughLaneSaturation(junction, timing.West), 0))
	}
	c.Gap()
	c.PrintTable(t)
}

// throughLaneSaturation is the saturation flow of one lane of the avenue, which runs through every junction.
func throughLaneSaturation(junction *timing.Junction, bound timing.Compass) timing.Flow {
	lanes := junction.Approach(bound).Lanes
	through := lanes[slices.IndexFunc(lanes, func(g timing.LaneGroup) bool { return g.Carries(timing.Through) })]
	return through.SaturationFlow / timing.Flow(through.Count)
}

// PrintDemoDesign prints the demo's plan and its verdict.
func (c *Console) PrintDemoDesign(designed *job.Retimed) {
	c.Heading("2. Design clearances, cycle, splits and offsets")
	c.PrintPhases(designed.Outcome)
	c.Heading("3. Validate the plan")
	c.PrintVerdict(len(designed.Plans), designed.Findings)
	c.PrintAssumptions(designed.Assumptions)
}

// PrintDemoComparison prints what the demo's plan saves.
func (c *Console) PrintDemoComparison(j *job.Job, present *whatif.Outcome, designed *job.Retimed) {
	c.Heading("4. Compare it with the present timing")
	c.printComparison(j, []candidate{{c.Lang.Label("Present"), present}, {c.Lang.Label("Plan"), designed.Outcome}})
	c.printSaving(timing.Say("Plan"), designed.Saving)
}

// PrintDemoStoring heads the demo's rehearsal.
func (c *Console) PrintDemoStoring() { c.Heading("5. Store it in the controllers, and read it back") }

// PrintDemoReporting heads the demo's last step.
func (c *Console) PrintDemoReporting() {
	c.Heading("6. Write the report, with its time-space diagrams")
}

// PrintDemoKept closes a demo whose files stay in a folder.
func (c *Console) PrintDemoKept(dir, plan string) {
	c.Gap()
	c.Say("Wrote %s, %s, %s and %s in %s", demo.Study, demo.Counts, demo.Survey, plan, dir)
	c.Next("whatif", filepath.Join(dir, demo.Study), "--plan", filepath.Join(dir, plan), "--sweep", "offset:estacao")
}

// PrintDemoNotKept closes a demo whose files were removed.
func (c *Console) PrintDemoNotKept() {
	c.Gap()
	c.Say("To try your own changes, keep the demo's files.")
	c.Next("demo", "--dir", "avenida")
}
