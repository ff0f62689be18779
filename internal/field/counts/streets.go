package counts

import (
	"regexp"
	"slices"

	"retime/internal/format/table"
)

var (
	// In Portuguese the kind of a street comes before its name, and in English after it.
	streetPrefixes = table.NewWords("rua av avenida alameda rodovia estrada praca viaduto ponte")
	streetSuffixes = table.NewWords("st street ave avenue rd road blvd boulevard dr drive hwy highway pkwy parkway way")
	rampWords      = table.NewWords("ramp ramps onramp offramp")
	shortRua       = regexp.MustCompile(`(^|\s)R\. ?([A-SU-Z\d]|T[^u])`)
)

func namesStreet(list []string) bool { return streetPrefixes.Any(list) || streetSuffixes.Any(list) }

// withoutName takes a street's name out of a heading, so that the West of "West Street From
// East" and the Direita of "Rua Direita" say nothing. Beside a name, only a phrase that can be
// nothing but a direction is one. It reports whether there was a name.
func (v vocabulary) withoutName(list []string) ([]string, bool) {
	first, last := -1, -1
	for i, word := range list {
		if v.isNameWord(word) || i > 0 && streetPrefixes[list[i-1]] && !headingWords[word] && boundWords[word] == 0 {
			if last = i; first < 0 {
				first = i
			}
		}
	}
	if first < 0 {
		return list, false
	}
	var direction []string
	tail := list[last+1:]
	for i := range tail {
		if phrase := v.directionAt(tail[i:]); phrase != nil {
			direction = phrase
		}
	}
	headed := direction == nil // a direction, if any, comes before the name
	// "From North" may begin "From North Main Street", but "Sentido Norte" cannot begin "Av. Brasil".
	if phrase := v.directionAt(list[:first]); headed && phrase != nil && !rampWords.Any(list) &&
		(!v.isPoint(phrase[len(phrase)-1]) || len(phrase) < first || streetPrefixes[list[first]] || !namesStreet(list) && phrase[0] != "from") {
		direction = phrase
	}
	var kept []string
	for i, word := range list {
		switch {
		case boundWords[word] != 0, pointWords[word] != 0:
		case len(word) == 1 && (i <= last || direction == nil || i < len(list)-1 || slices.Contains(direction, word) || streetSuffixes.Any(list) && v.isPoint(word)):
		case i <= last && namesStreet(list) && (i >= first && streetPrefixes.Any(list[:i+1]) || streetSuffixes.Any(list[i:]) && (!headed || i >= first)):
		default:
			kept = append(kept, word)
		}
	}
	return slices.Concat(direction, kept), true
}

// isNameWord reports whether a word is none of the trade's, nor a movement's number.
func (v vocabulary) isNameWord(word string) bool {
	var m meaning
	return !v.readPlace(&m, word, false, 1) && !m.readKind(word) && !numberedMovement.MatchString(word) && !subclass.MatchString(word) &&
		word != "m" && word != "min"
}

func (v vocabulary) isPoint(word string) bool {
	return pointWords[word] != 0 || pointLetters[v.portuguese][word] != 0
}

// directionAt returns the direction that some words begin with: NB, From North, Sentido
// Norte-Sul or North Leg.
func (v vocabulary) directionAt(list []string) []string {
	switch {
	case len(list) > 0 && boundWords[list[0]] != 0:
		return list[:1]
	case len(list) < 2:
	case (sideWords[list[0]] || headingWords[list[0]]) && v.isPoint(list[1]):
		if len(list) > 2 && pointWords[list[2]] != 0 {
			return list[:3]
		}
		return list[:2]
	case list[0] == "from" && len(list) > 2 && list[1] == "the" && v.isPoint(list[2]):
		return list[:3]
	case v.isPoint(list[0]) && (list[1] == "leg" || list[1] == "approach" || list[1] == "appr"):
		return list[:2]
	}
	return nil
}

// directionEnd returns the place after the last word that may give a direction.
func (v vocabulary) directionEnd(list []string) int {
	for i := range slices.Backward(list) {
		if v.directionAt(list[i:]) != nil {
			return i + 1
		}
	}
	return 0
}
