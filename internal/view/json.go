package view

import (
	"encoding/json"
	"math"
	"strconv"

	"retime/internal/job"
	"retime/timing"
)

// PrintJSON prints the command's one object, if the console was muted for it.
func (c *Console) PrintJSON(object any) error {
	if !c.Muted {
		return nil
	}
	encoder := json.NewEncoder(c.stdout)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(object)
}

// Number is a rounded number. The zero value means "not known": tag the field omitzero.
type Number struct {
	Value float64
	Known bool
}

// Rounded keeps so many decimals of v. What is not a finite number is not known.
func Rounded[T ~float64](v T, decimals int) Number {
	scale := math.Pow10(decimals)
	value := math.Round(float64(v)*scale) / scale
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return Number{}
	}
	if value == 0 {
		value = 0 // not −0
	}
	return Number{value, true}
}

// InSeconds gives a plan's time in seconds.
func InSeconds(t timing.Tenths) Number { return Rounded(t.Seconds(), 1) }

// MarshalJSON writes null for a number that is not known.
func (n Number) MarshalJSON() ([]byte, error) {
	if !n.Known {
		return []byte("null"), nil
	}
	return strconv.AppendFloat(nil, n.Value, 'f', -1, 64), nil
}

// NotesJSON is embedded in a command's object. Both lists are always arrays.
type NotesJSON struct {
	Findings    []FindingJSON `json:"findings"`
	Assumptions []string      `json:"assumptions"`
}

// FindingJSON is a finding, with its message in the reader's language.
type FindingJSON struct {
	Severity     timing.Severity `json:"severity"`
	Rule         string          `json:"rule"`
	Intersection string          `json:"intersection"`
	Message      string          `json:"message"`
	Place        string          `json:"place,omitempty"`
	Value        Number          `json:"value,omitzero"`
	Limit        Number          `json:"limit,omitzero"`
}

// Notes words findings and assumptions for a command's object.
func (c *Console) Notes(findings []timing.Finding, assumptions []timing.Phrase) NotesJSON {
	notes := NotesJSON{make([]FindingJSON, len(findings)), c.Sentences(job.DistinctPhrases(assumptions))}
	for i, f := range findings {
		entry := FindingJSON{
			Severity:     f.Severity,
			Rule:         f.Rule,
			Intersection: f.Junction,
			Message:      c.Lang.Phrase(f.Message),
			Place:        f.Place,
		}
		if f.Value != 0 || f.Limit != 0 {
			entry.Value = Rounded(f.Value, 3)
			entry.Limit = Rounded(f.Limit, 3)
		}
		notes.Findings[i] = entry
	}
	return notes
}

// Sentences puts phrases into the reader's language.
func (c *Console) Sentences(phrases []timing.Phrase) []string {
	texts := make([]string, len(phrases))
	for i, phrase := range phrases {
		texts[i] = c.Lang.Phrase(phrase)
	}
	return texts
}

// Cell is blank for a number that is not known.
func (n Number) Cell(decimals int) any {
	if !n.Known {
		return nil
	}
	return Fixed(n.Value, decimals)
}

func (c *Console) notesJSON(n job.Notes) NotesJSON { return c.Notes(n.Findings, n.Assumptions) }

// roundedIfAny is not known for nil.
func roundedIfAny(value *float64, decimals int) Number {
	if value == nil {
		return Number{}
	}
	return Rounded(*value, decimals)
}
