package view

import (
	"slices"

	"retime/internal/capacity/priority"
	"retime/internal/capacity/street"
	"retime/internal/job"
	"retime/internal/rule/term"
	"retime/timing"
)

// ControlName words the control of a junction without signals.
func ControlName(r *priority.Result) timing.Phrase {
	switch r.Control {
	case priority.Roundabout:
		return timing.Say("roundabout")
	case priority.AllWayStop:
		return timing.Say("all-way stop")
	}
	methods := map[priority.Method]timing.Phrase{
		priority.German:   timing.Say("German"),
		priority.English:  timing.Say("English"),
		priority.American: timing.Say("American"),
		priority.HCM:      timing.Say("HCM"),
	}
	return timing.Say("priority (%s)", methods[r.Method])
}

// PrintUnsignalled prints the junctions without signals, and returns the object for --json.
func (c *Console) PrintUnsignalled(j *job.Job, u *job.Unsignalled) any {
	c.PrintTitle(j, u.Period)
	c.printPriorityMovements(u.Junctions)
	c.printPriority(u.Junctions)
	c.printControls(u.Controls)
	c.PrintNotes(u.Notes)
	return unsignalledJSON{u.Period.ID, prioritiesJSON(u.Junctions), controlsJSON(u.Controls), c.notesJSON(u.Notes)}
}

// PrintMovement prints the capacity of one movement, and with a flow its reserve and delay too. It
// returns the object for --json.
func (c *Console) PrintMovement(m job.RatedMovement, withFlow bool) any {
	object := loneMovementJSON{m.Method, priorityLaneJSON{Capacity: Rounded(m.Lane.Capacity, 2)}, c.notesJSON(m.Notes)}
	c.Say("Capacity: %.0f an hour (%s method, critical gap %.4g s, follow-up %.4g s)",
		m.Lane.Capacity, term.Word(m.Method), m.Gaps.Critical, m.Gaps.FollowUp)
	if withFlow {
		table := NewTable(priorityLaneColumns()...)
		table.Row(priorityLaneCells(m.Lane)...)
		c.Gap()
		c.PrintTable(table)
		object.priorityLaneJSON = newPriorityLaneJSON(m.Lane)
	}
	c.PrintNotes(m.Notes)
	return object
}

func (c *Console) printPriorityMovements(results []*priority.Result) {
	if !c.Verbose && len(results) > MostDetailed {
		return
	}
	table := NewTable(
		TextColumn("Junction"),
		TextColumn("Movement"),
		NumberColumn("Rank", ""),
		NumberColumn("Flow", "/h"),
		NumberColumn("Conflicting", "/h"),
		NumberColumn("Critical gap", "s"),
		NumberColumn("Follow-up", "s"),
		NumberColumn("Unimpeded", "/h"),
		NumberColumn("Capacity", "/h"),
	)
	for _, r := range results {
		var id any = r.ID
		for _, m := range r.Movements {
			table.Row(id, term.Traffic(m.ID), m.Rank, Fixed(m.Flow, 0), Fixed(m.Conflicting, 0), Fixed(m.CriticalGap, 2),
				Fixed(m.FollowUp, 2), Fixed(m.Basic, 0), Fixed(m.Capacity, 0))
			id = nil
		}
	}
	c.Gap()
	c.PrintTable(table)
}

func priorityLaneColumns() []Column {
	return []Column{
		NumberColumn("Flow", "/h"),
		NumberColumn("Capacity", "/h"),
		NumberColumn("Practical", "/h"),
		NumberColumn("Reserve", "/h"),
		NumberColumn("v/c", ""),
		NumberColumn("Wait", "s"),
		NumberColumn("Delay", "s/veh"),
		NumberColumn("Queue", "veh"),
		TextColumn("LOS"),
	}
}

func priorityLaneCells(l priority.Lane) []any {
	return []any{Fixed(l.Flow, 0), Fixed(l.Capacity, 0), fixedIfAny(l.Practical, 0), Fixed(l.Reserve, 0),
		Fixed(l.VC, 2), fixedIfAny(l.Wait, 1), Fixed(l.Delay, 1), Fixed(l.Queue95, 1), l.LOS}
}

// printPriority prints the lanes that give way at each junction, or nothing if there are none.
func (c *Console) printPriority(results []*priority.Result) {
	if len(results) == 0 {
		return
	}
	c.Heading("Junctions without signals")
	table := NewTable(append([]Column{TextColumn("Junction"), TextColumn("Control"), TextColumn("Lane")},
		priorityLaneColumns()...)...)
	shown := worstFirst(c, results, func(r *priority.Result) float64 { return r.Flow * r.Delay })
	for _, r := range shown {
		first := []any{r.ID, ControlName(r)}
		for _, l := range r.Lanes {
			table.Row(slices.Concat(first, []any{term.Traffic(l.Approach + " " + l.Turns)}, priorityLaneCells(l))...)
			first = []any{nil, nil}
		}
		table.Row(first[0], first[1], timing.Say("all"), Fixed(r.Flow, 0), nil, nil, nil, nil, nil, Fixed(r.Delay, 1),
			nil, r.LOS)
	}
	c.PrintTable(table)
	c.noteHiddenRows(len(results) - len(shown))
}

// printControls sets signs against signals, or prints nothing if there are no junctions.
func (c *Console) printControls(controls []street.Control) {
	if len(controls) == 0 {
		return
	}
	c.Heading("Signs against a designed signal")
	table := NewTable(
		TextColumn("Junction"),
		TextColumn("Control"),
		NumberColumn("Cycle", "s"),
		NumberColumn("v/c", "max"),
		NumberColumn("Mean delay", "s/veh"),
		NumberColumn("Worst lane", "s/veh"),
		TextColumn("LOS"),
	)
	shown := worstFirst(c, controls, func(control street.Control) float64 {
		return control.Signs.Flow * (control.Signs.Delay - control.Signal.Delay)
	})
	for _, control := range shown {
		signs := control.Signs.Summary()
		signal := control.Signal
		table.Row(control.ID, ControlName(control.Signs), nil, Fixed(signs.VC, 2), Fixed(signs.Delay, 1),
			Fixed(signs.WorstDelay, 1), signs.LOS)
		table.Row(nil, timing.Say("signal"), control.Plan.Cycle, Fixed(signal.VC, 2), Fixed(signal.Delay, 1),
			Fixed(signal.WorstDelay, 1), signal.LOS)
	}
	c.PrintTable(table)
	c.noteHiddenRows(len(controls) - len(shown))
}
