package cli

import (
	"encoding/json"
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"retime/timing"
)

// jsonFlag gives a command --json. With it, the console drops all text, and only
// [app.printJSON] reaches standard output.
func (a *app) jsonFlag(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&a.json, "json", false, "print one JSON object and nothing else")
}

// printJSON prints the command's one object, if --json was given.
func (a *app) printJSON(object any) error {
	if !a.json {
		return nil
	}
	encoder := json.NewEncoder(a.stdout)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(object)
}

// jsonNumber is a rounded number. The zero value means "not known": tag the field omitzero.
type jsonNumber struct {
	value float64
	known bool
}

// rounded keeps so many decimals of v. What is not a finite number is not known.
func rounded[T ~float64](v T, decimals int) jsonNumber {
	scale := math.Pow10(decimals)
	value := math.Round(float64(v)*scale) / scale
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return jsonNumber{}
	}
	if value == 0 {
		value = 0 // not −0
	}
	return jsonNumber{value, true}
}

// inSeconds gives a plan's time in seconds.
func inSeconds(t timing.Tenths) jsonNumber { return rounded(t.Seconds(), 1) }

func (n jsonNumber) MarshalJSON() ([]byte, error) {
	if !n.known {
		return []byte("null"), nil
	}
	return strconv.AppendFloat(nil, n.value, 'f', -1, 64), nil
}

// notesJSON is embedded in a command's object. Both lists are always arrays.
type notesJSON struct {
	Findings    []findingJSON `json:"findings"`
	Assumptions []string      `json:"assumptions"`
}

type findingJSON struct {
	Severity     timing.Severity `json:"severity"`
	Rule         string          `json:"rule"`
	Intersection string          `json:"intersection"`
	Message      string          `json:"message"`
	Place        string          `json:"place,omitempty"`
	Value        jsonNumber      `json:"value,omitzero"`
	Limit        jsonNumber      `json:"limit,omitzero"`
}

func (a *app) notesJSON(findings []timing.Finding, assumptions []timing.Phrase) notesJSON {
	notes := notesJSON{make([]findingJSON, len(findings)), a.sentences(distinctPhrases(assumptions))}
	for i, f := range findings {
		entry := findingJSON{Severity: f.Severity, Rule: f.Rule, Intersection: f.Junction, Message: a.lang.Phrase(f.Message), Place: f.Place}
		if f.Value != 0 || f.Limit != 0 {
			entry.Value, entry.Limit = rounded(f.Value, 3), rounded(f.Limit, 3)
		}
		notes.Findings[i] = entry
	}
	return notes
}

func (a *app) sentences(phrases []timing.Phrase) []string {
	texts := make([]string, len(phrases))
	for i, phrase := range phrases {
		texts[i] = a.lang.Phrase(phrase)
	}
	return texts
}
