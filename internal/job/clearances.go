package job

import (
	"slices"

	"retime/coordination"
	"retime/timing"
)

// Clearances sets the yellows and all-reds of a study and a plan beside those that the standard asks.
type Clearances struct {
	Rows []Clearance
	// Assumptions are those of the calculation.
	Assumptions []timing.Phrase
}

// Clearance is the row of one phase.
type Clearance struct {
	Signal         string
	Phase          timing.PhaseID
	Yellow, AllRed Interval
}

// Interval is a yellow or an all-red.
type Interval struct {
	// Present is nil if the study states none, and New if there is no plan.
	Present, New *timing.Tenths
	Needed       timing.Need
}

// Short reports whether the study states less than is needed.
func (i Interval) Short() bool { return i.Present != nil && *i.Present < i.Needed.Time }

// Lengthened reports whether the plan has more than the study states.
func (i Interval) Lengthened() bool { return i.Present != nil && i.New != nil && *i.New > *i.Present }

// Clearances tabulates the chosen signals, with the times of any plans as the new ones.
func (p Period) Clearances(plans coordination.Plans) *Clearances {
	table := &Clearances{}
	for _, s := range p.Chosen.Signals {
		rows, assumed := ClearancesOf(s, plans[s.ID], p.Chosen.Standard)
		table.Rows = append(table.Rows, rows...)
		table.Assumptions = append(table.Assumptions, assumed...)
	}
	level := func(c Clearance) bool { return c.Yellow.Needed.Grade == 0 }
	if slices.ContainsFunc(table.Rows, level) {
		table.Assumptions = append(table.Assumptions, timing.Say("an approach that states no grade is level"))
	}
	return table
}

// ClearancesOf returns the rows of one signal, and what they assume. The plan may be nil.
func ClearancesOf(s *timing.Signal, plan *timing.Plan, std *timing.Standard) ([]Clearance, []timing.Phrase) {
	needs, assumed := timing.Clearances(s, sequenceOf(s, plan), std)
	rows := make([]Clearance, len(needs))
	for i, need := range needs {
		stated := s.Phase(need.Phase)
		rows[i] = Clearance{
			Signal: s.ID,
			Phase:  need.Phase,
			Yellow: Interval{Present: stated.Yellow, Needed: need.Yellow},
			AllRed: Interval{Present: stated.AllRed, Needed: need.AllRed},
		}
		if plan != nil && plan.Phase(need.Phase) != nil {
			planned := *plan.Phase(need.Phase)
			rows[i].Yellow.New = &planned.Yellow
			rows[i].AllRed.New = &planned.AllRed
		}
	}
	return rows, assumed
}

func sequenceOf(s *timing.Signal, plan *timing.Plan) timing.Sequence {
	if plan == nil {
		return s.Sequence
	}
	return plan.Sequence
}

// noteClearances adds the table of the new plans' clearances.
func (r *Retimed) noteClearances() {
	r.Clearances = r.Period.Clearances(r.Plans)
	r.Notes = r.Assume(r.Clearances.Assumptions...)
}
