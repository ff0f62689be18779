package controllers

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"retime/controller"
	"retime/internal/fleet"
	"retime/internal/rule/term"
	"retime/internal/view"
	"retime/timing"
)

// PrintInspections prints what each controller holds or, if it is compared with a file, how it differs.
func (c Console) PrintInspections(all *fleet.Inspections) {
	for _, found := range all.Controllers {
		if found.Inventory == nil {
			continue
		}
		c.printIdentity(found)
		if found.Earlier != nil {
			c.printChangesSince(found)
			continue
		}
		c.printPhaseSettings(found.Inventory.Phases)
		c.printPatterns(found.Inventory.Patterns)
		c.printSchedule(found.Inventory)
		c.printLacks(found.Inventory)
	}
	c.PrintFindings(all.Findings)
}

func (c Console) printIdentity(found fleet.Inspected) {
	v := found.Inventory
	c.Heading("%s", strings.TrimPrefix(found.Signal+" · "+found.Address, " · "))
	t := view.NewTable(view.TextColumn("Setting"), view.TextColumn("Controller"))
	row := func(label timing.Phrase, value any) {
		if text := c.Lang.Sprintf("%v", value); text != "" {
			t.Row(label, text)
		} else {
			t.Row(label, timing.Say("not told"))
		}
	}
	row(timing.Say("Name"), v.Name)
	row(timing.Say("Location"), v.Location)
	row(timing.Say("Make and model"), strings.TrimSpace(v.Make+" "+v.Model))
	row(timing.Say("Firmware"), v.Firmware)
	row(timing.Say("Standards"), v.Standards)
	row(timing.Say("Rings"), sequenceText(v.Sequence))
	row(timing.Say("Offsets count from"), term.Word(referenceText(v.Reference)))
	row(timing.Say("Maximum greens in coordination"), v.MaximumMode)
	row(timing.Say("Force-off"), v.ForceOff)
	row(timing.Say("Offset correction"), v.Correction)
	row(timing.Say("State"), runningText(found.Status))
	row(timing.Say("Clock"), c.clockText(found))
	if found.Alarms != nil && len(found.Alarms) == 0 {
		row(timing.Say("Alarms"), timing.Say("none reported"))
	} else {
		row(timing.Say("Alarms"), strings.Join(c.Sentences(found.Alarms), "; "))
	}
	c.PrintTable(t)
	if found.Restarted {
		c.Say("  Reading has cleared the power-restart alarm, so no other system will see it; --keep-alarms leaves it.")
	}
}

func runningText(s controller.Status) timing.Phrase {
	if s.Pattern == 0 || s.Pattern >= controller.Free {
		return s.State
	}
	return timing.Say("%s, %s, chosen by %s", controller.PatternName(s.Pattern), s.State, s.Source)
}

func (c Console) clockText(found fleet.Inspected) string {
	var parts []timing.Phrase
	if local := found.LocalTime; local != nil {
		parts = append(parts, timing.Say("%s local time", term.Date(local.Format(time.DateTime))))
	}
	if found.Drift != nil {
		parts = append(parts, timing.Say("drift %d s", int64(found.Drift.Seconds())))
	}
	return c.joined(parts)
}

func (c Console) joined(phrases []timing.Phrase) string {
	return strings.Join(c.Sentences(phrases), ", ")
}

func (c Console) printPhaseSettings(phases []controller.InventoryPhase) {
	t := view.NewTable(
		view.NumberColumn("Phase", ""),
		view.NumberColumn("Ring", ""),
		view.TextColumn("Runs with"),
		view.NumberColumn("Minimum", "s"),
		view.NumberColumn("Passage", "s"),
		view.NumberColumn("Max 1", "s"),
		view.NumberColumn("Max 2", "s"),
		view.NumberColumn("Max 3", "s"),
		view.NumberColumn("Yellow", "s"),
		view.NumberColumn("All-red", "s"),
		view.NumberColumn("Walk", "s"),
		view.NumberColumn("Flashing", "s"),
		view.NumberColumn("LPI", "s"),
		view.TextColumn("Options"),
	)
	for _, p := range phases {
		t.Row(p.Number, view.UnlessZero(p.Ring), numbersText(p.Concurrent),
			told(p.MinGreen), told(p.Passage), told(p.Maximum1), used(p.Maximum2), used(p.Maximum3),
			told(p.Yellow), told(p.AllRed), used(p.Walk), used(p.Flashing), used(p.LPI), c.joined(p.Options))
	}
	c.Gap()
	c.PrintTable(t)
}

// told is a cell that is blank for a time that the controller does not tell.
func told(t *timing.Tenths) any {
	if t == nil {
		return nil
	}
	return *t
}

// used is also blank for zero.
func used(t *timing.Tenths) any {
	if t == nil {
		return nil
	}
	return view.UnlessZero(*t)
}

func (c Console) printPatterns(patterns []controller.InventoryPattern) {
	t := view.NewTable(
		view.NumberColumn("Pattern", ""),
		view.NumberColumn("Cycle", "s"),
		view.NumberColumn("Offset", "s"),
		view.TextColumn("Offsets count from"),
		view.TextColumn("Order"),
		view.NumberColumn("Phase", ""),
		view.NumberColumn("Split", "s"),
		view.TextColumn("Options"),
		view.TextColumn("Note"),
	)
	for _, p := range patterns {
		head := []any{p.Number, p.Cycle, p.Offset, term.Word(referenceText(p.Reference)), sequenceText(p.Sequence)}
		note := c.joined(patternNotes(p))
		for _, split := range p.Splits {
			var options []timing.Phrase
			if split.Coordinated {
				options = append(options, timing.Say("coordinated"))
			}
			if split.Mode.Format != "" {
				options = append(options, split.Mode)
			}
			t.Row(append(head, split.Phase, split.Time, c.joined(options), note)...)
			head = make([]any, len(head))
			note = ""
		}
	}
	c.Gap()
	c.PrintTable(t)
}

func patternNotes(p controller.InventoryPattern) (notes []timing.Phrase) {
	if p.Plan == nil {
		notes = append(notes, timing.Say("runs free"))
	}
	if p.MaximumMode.Format != "" {
		notes = append(notes, timing.Say("maximum greens: %s", p.MaximumMode))
	}
	return notes
}

var weekdayNames = []timing.Phrase{
	timing.Say("Sun"), timing.Say("Mon"), timing.Say("Tue"), timing.Say("Wed"), timing.Say("Thu"), timing.Say("Fri"), timing.Say("Sat"),
}

func (c Console) printSchedule(v *controller.Inventory) {
	t := view.NewTable(
		view.TextColumn("Days"),
		view.TextColumn("Months"),
		view.TextColumn("Dates"),
		view.TextColumn("Start"),
		view.NumberColumn("Action", ""),
		view.TextColumn("Pattern"),
		view.TextColumn("Note"),
	)
	for i, e := range v.Schedule {
		head := make([]any, 3)
		if i == 0 || v.Schedule[i-1].Row != e.Row {
			var days []timing.Phrase
			for _, day := range e.Days {
				days = append(days, weekdayNames[day])
			}
			head = []any{strings.Join(c.Sentences(days), " "), numbersText(e.Months), numbersText(e.Dates)}
		}
		var pattern, note any = timing.Say("no pattern"), nil
		if e.Pattern != 0 {
			pattern = controller.PatternName(e.Pattern)
		}
		if e.Outputs {
			note = timing.Say("switches outputs")
		}
		t.Row(append(head, timeOfDay(e.Minute), view.UnlessZero(e.Action), pattern, note)...)
	}
	c.Gap()
	c.PrintTable(t)
}

func (c Console) printLacks(v *controller.Inventory) {
	c.Gap()
	needed := false
	for _, lack := range v.Lacks {
		if lack.Needed || c.Verbose {
			c.Say("  Lacks %s: %s.", strings.Join(lack.Objects, ", "), lack.Consequence)
		}
		needed = needed || lack.Needed
	}
	if !needed {
		c.Say("  It has every object that retime needs.")
	}
}

func (c Console) printChangesSince(found fleet.Inspected) {
	t := view.NewTable(view.TextColumn("Setting"), view.NumberColumn("File", ""), view.NumberColumn("Controller", ""))
	for _, d := range found.Inventory.Since(found.Earlier.Inventory) {
		t.Row(d.Setting, d.Was, d.Now)
	}
	c.Gap()
	c.Say("  Settings changed since %s: %d", term.Date(found.Earlier.ReadAt.Format(time.DateTime)), t.Len())
	if t.Len() > 0 {
		c.Gap()
		c.PrintTable(t)
	}
}

// sequenceText parts rings with a stroke, and marks barriers with a bar: 1 2 | 4 / 5 6 | 8.
func sequenceText(q timing.Sequence) string {
	var rings []string
	for _, ring := range q {
		var groups []string
		for _, group := range ring {
			text := strings.Trim(fmt.Sprint(group), "[]")
			if text == "" {
				text = "–"
			}
			groups = append(groups, text)
		}
		rings = append(rings, strings.Join(groups, " | "))
	}
	return strings.Join(rings, " / ")
}

func referenceText(r *timing.OffsetReference) string {
	if r == nil {
		return ""
	}
	return r.String()
}

func numbersText(numbers []int) string {
	var texts []string
	for _, n := range slices.Sorted(slices.Values(numbers)) {
		texts = append(texts, strconv.Itoa(n))
	}
	return strings.Join(texts, " ")
}

func timeOfDay(minute int) string { return fmt.Sprintf("%02d:%02d", minute/60, minute%60) }
