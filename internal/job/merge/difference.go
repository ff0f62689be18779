package merge

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/internal/study"
	"retime/timing"
)

// Kind says what becomes of a difference.
type Kind string

// The kinds of difference.
const (
	// Street cannot change by time of day, so one file's is taken.
	Street Kind = "street"
	// Interval is a time that a controller holds for all patterns. Each period keeps its own.
	Interval Kind = "interval"
	// Phasing is kept by period.
	Phasing Kind = "phasing"
	// Traffic is all else that is kept by period: flows, losses and actuation.
	Traffic Kind = "traffic"
)

var (
	kinds        = []Kind{Street, Phasing, Interval, Traffic} // as they are listed
	intervalKeys = []string{"min_green", "yellow", "all_red", "walk", "flashing"}
	phasingKeys  = []string{"control", "coordinated", "phases", "permitted", "free", "on_red"}
)

func kindByPeriod(key string) Kind {
	switch {
	case slices.Contains(intervalKeys, key):
		return Interval
	case slices.Contains(phasingKeys, key):
		return Phasing
	}
	return Traffic
}

// Difference is a key of the study on which the files disagree. Volumes and timing are not listed.
type Difference struct {
	Kind     Kind
	Junction string
	// Lanes names an approach or a lane group, and Phase a phase. At most one is set.
	Lanes, Phase string
	Key          string
	Values       []Value
	// Taken is the period whose value stands for all, and is empty where each keeps its own.
	Taken string
}

// Value is what one period's file gives: a number, a flag, a text, or nil for nothing.
type Value struct {
	Period string
	Value  any
}

// Shown is the value for a sentence or a table.
func (v Value) Shown() any {
	switch value := v.Value.(type) {
	case nil:
		return "–"
	case float64:
		return timing.Say("%v", value)
	}
	return fmt.Sprint(v.Value)
}

// Place names the part of the junction, as a finding does.
func (d Difference) Place() string {
	if d.Phase != "" {
		return "phase " + d.Phase
	}
	return d.Lanes
}

type place struct{ junction, lanes, phase string }

func (m *merger) differ(at place, key string, kind Kind, values map[string]any, taken string) {
	d := Difference{Kind: kind, Junction: at.junction, Lanes: at.lanes, Phase: at.phase, Key: key, Taken: taken}
	for _, period := range m.periods {
		if value, compared := values[period]; compared {
			d.Values = append(d.Values, Value{period, value})
		}
	}
	m.differences = append(m.differences, d)
}

func (m *merger) warn(junction, place string, message timing.Phrase) {
	m.doc.Findings = append(m.doc.Findings, timing.Finding{
		Severity: timing.Warning, Rule: rule.FilesDiffer, Junction: junction, Place: place, Message: message,
	})
}

// finding words a difference that the engineer must settle. The others are in the study as the files have them.
func (d Difference) finding() (f timing.Finding, toSettle bool) {
	f = timing.Finding{Severity: timing.Warning, Junction: d.Junction, Place: d.Place()}
	values := timing.Say("%s in period %s", d.Values[0].Shown(), d.Values[0].Period)
	for _, v := range d.Values[1:] {
		values = timing.Say("%s, and %s in period %s", values, v.Shown(), v.Period)
	}
	switch d.Kind {
	case Street:
		f.Rule = rule.FilesDiffer
		f.Message = timing.Say("`%s` is %s; that of %s is taken for every period", d.Key, values, d.Taken)
	case Interval:
		f.Rule = rule.IntervalByPeriod
		f.Message = timing.Say("`%s` is %s; each period keeps its own, but a controller holds one for all patterns", d.Key, values)
	default:
		return f, false
	}
	if d.Phase != "" {
		f.Message = timing.Say("phase %s: %s", d.Phase, f.Message)
	} else if d.Lanes != "" {
		f.Message = timing.Say("%s: %s", term.Traffic(d.Lanes), f.Message)
	}
	return f, true
}

// spell gives a key's value for a [Value].
func spell(v reflect.Value) any {
	if v.IsZero() && v.Kind() != reflect.Bool {
		return nil
	}
	switch value := reflect.Indirect(v).Interface().(type) {
	case float64, bool, string:
		return value
	case int:
		return float64(value)
	case study.Turns:
		return strings.Join(value, "")
	case study.TurnPhases:
		if value.Each == nil {
			return spell(reflect.ValueOf(value.All))
		}
		return spell(reflect.ValueOf(value.Each))
	case study.PerMovement:
		if value.Each == nil {
			return spell(reflect.ValueOf(value.All))
		}
		return spell(reflect.ValueOf(value.Each))
	default:
		return strings.TrimPrefix(fmt.Sprint(value), "map")
	}
}
