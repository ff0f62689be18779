// Package counts reads turning-movement counts (contagens volumétricas) in the layouts
// that people and vendors use, and finds peak hours and time-of-day periods in them.
package counts

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"retime/internal/format/table"
	"retime/timing"
	"retime/timing/saturation"
)

// Options settle what sheets leave ambiguous.
type Options struct {
	table.Options
	// Dates is "dmy" or "mdy". Empty takes the order from the sheet.
	Dates string
	// Approaches says what a bare North means: "from" that side, or "toward" it.
	Approaches string
	// Times is "end" if a single time marks the end of its interval, not the "start".
	Times string
	// Afternoon reads times before noon that say neither am nor pm as pm.
	Afternoon bool
	// Junction names the junction of sheets that do not.
	Junction string
	// ReadAs replaces a heading or label by one that is understood, or by "ignore".
	ReadAs map[string]string
}

// Counts is what a set of sheets holds.
type Counts struct {
	Junctions   []*Junction // in order of appearance
	Findings    []timing.Finding
	Assumptions []timing.Phrase
	byName      map[string]*Junction
}

// Junction is every count of one junction.
type Junction struct {
	ID        string
	Movements []Movement // in order of appearance
	Days      []*Day     // in order
	// Streets names the street of each [Movement.Approach], where the sheets do.
	Streets map[string]string
	// Name is what a known layout calls the junction, or its streets. It may be empty.
	Name string
}

// Movement is a stream of vehicles. It keeps the sheet's own names where they are not
// directions and turns, and either part may be empty.
type Movement struct {
	Approach, Turn string
}

// ID returns the movement in the signal model, if the sheet gave its direction and turn.
func (m Movement) ID() (timing.MovementID, bool) {
	bound, isBound := timing.ParseBound(m.Approach)
	turn, isTurn := timing.ParseTurn(m.Turn)
	return timing.MovementID{Bound: bound, Turn: turn}, isBound && isTurn
}

func (m Movement) String() string {
	if _, known := m.ID(); known || m.Approach == "" || m.Turn == "" {
		return cmp.Or(m.Approach+m.Turn, "all")
	}
	return m.Approach + " " + m.Turn
}

// Day is one calendar day at a junction.
type Day struct {
	Date       time.Time // zero if the sheet gives none
	Step       int       // minutes in an interval
	Intervals  []Interval
	Classified bool
}

// Interval is what was counted in one step of a day.
type Interval struct {
	Start int // minutes after midnight
	// Vehicles follows the junction's Movements.
	Vehicles              []ByClass
	Pedestrians, Bicycles int
}

// ByClass counts vehicles by [saturation.Class]. Unclassified ones are under Car.
type ByClass [saturation.Bus + 1]int32

// Total is the number of vehicles.
func (b ByClass) Total() (vehicles int) {
	for _, n := range b {
		vehicles += int(n)
	}
	return vehicles
}

// Plus adds two counts.
func (b ByClass) Plus(other ByClass) ByClass {
	for class, n := range other {
		b[class] += n
	}
	return b
}

// PCU is the number of passenger-car units.
func (b ByClass) PCU(set saturation.PCUSet) (units float64) {
	for class, n := range b {
		units += float64(n) * set.Factor(saturation.Class(class))
	}
	return units
}

// Heavy is the number of trucks and buses.
func (b ByClass) Heavy() int { return b.Total() - int(b[saturation.Car]+b[saturation.Motorcycle]) }

func (i Interval) total() (vehicles int) {
	for _, b := range i.Vehicles {
		vehicles += b.Total()
	}
	return vehicles
}

// DateText is the ISO date, or empty if it is not known.
func (d *Day) DateText() string {
	if d.Date.IsZero() {
		return ""
	}
	return d.Date.Format(time.DateOnly)
}

// Junction returns the junction with a name, whatever its case and accents, or nil.
func (c *Counts) Junction(name string) *Junction {
	return c.byName[junctionKey(name)]
}

func junctionKey(name string) string { return cmp.Or(table.Key(name), name) }

// WorkingDays returns Monday to Friday.
func WorkingDays() []time.Weekday {
	return []time.Weekday{time.Monday, time.Tuesday, time.Wednesday, time.Thursday, time.Friday}
}

// Clock spells minutes after midnight, as in 07:30.
func Clock(minute int) string { return fmt.Sprintf("%02d:%02d", minute/60, minute%60) }

func (o Options) check() error {
	for _, c := range []struct {
		what              timing.Phrase
		given, one, other string
	}{
		{timing.Say("the order of dates"), o.Dates, "dmy", "mdy"},
		{timing.Say("the naming of approaches"), o.Approaches, "from", "toward"},
		{timing.Say("what a time marks"), o.Times, "start", "end"},
	} {
		if c.given != "" && c.given != c.one && c.given != c.other {
			return timing.Problem("%s is %s or %s, not %q", c.what, c.one, c.other, c.given)
		}
	}
	return nil
}

// notes gathers findings and assumptions, each once.
type notes struct {
	counts *Counts
	seen   map[string]bool
}

func (n *notes) first(key string) bool {
	first := !n.seen[key]
	n.seen[key] = true
	return first
}

func (n *notes) warn(rule, junction string, message timing.Phrase) {
	if n.first(junction + message.String()) {
		n.counts.Findings = append(n.counts.Findings,
			timing.Finding{Severity: timing.Warning, Rule: rule, Junction: junction, Message: message})
	}
}

func (n *notes) assume(message timing.Phrase) {
	if n.first(message.String()) {
		n.counts.Assumptions = append(n.counts.Assumptions, message)
	}
}

// SortByMovement orders items by approach, and within one from left to right, so that the
// order of a sheet's columns does not show. Names that are not movements come last.
func SortByMovement[T any](items []T, name func(T) string) {
	rank := func(item T) int {
		const turns, last = 10, 1000
		if id, known := timing.ParseMovement(name(item)); known {
			return turns*int(id.Bound) + int(id.Turn)
		}
		return last
	}
	slices.SortStableFunc(items, func(a, b T) int { return rank(a) - rank(b) })
}
