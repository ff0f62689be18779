package typed

import (
	"slices"
	"strings"

	"retime/timing"
)

// bounds takes only what speaks of travel. A bare point does not: Brazil's "aproximação oeste" is eastbound.
var bounds = glossary{
	"NB": "northbound, sentido norte, para norte, para o norte, sul norte, sentido sul norte",
	"SB": "southbound, sentido sul, para sul, para o sul, norte sul, sentido norte sul",
	"EB": "eastbound, sentido leste, para leste, para o leste, oeste leste, sentido oeste leste",
	"WB": "westbound, sentido oeste, para oeste, para o oeste, leste oeste, sentido leste oeste",
	"NE": "northeastbound, sentido nordeste", "SE": "southeastbound, sentido sudeste",
	"NW": "northwestbound, sentido noroeste, no", "SW": "southwestbound, sentido sudoeste, so",
}

// Point reads a point of the compass, which as an approach's name could be its side or its heading.
func Point(text string) (timing.Compass, bool) {
	leg, _ := Word(text, []string{"N", "NE", "E", "SE", "S", "SW", "W", "NW"})
	return timing.ParseLeg(leg)
}

var (
	turnNames = []string{"U", "L2", "L", "T", "R", "R2"}
	turns     = glossary{
		"U": "u turn, uturn, retorno", "L": "left, esquerda, esq", "R": "right, direita",
		"T": "through, thru, straight, frente, em frente, reto",
	}
	// Of the Portuguese initials, R may be retorno, D direto and E em frente. Beside F (frente), E and D have one meaning.
	portugueseTurns = map[string]string{"F": "T", "EF": "LT", "FD": "TR", "EFD": "LTR"}
)

// Turn returns the name of a turn, or else the text.
func Turn(text string) string {
	if slices.Contains(turnNames, text) {
		return text
	}
	if name, ok := turns.find(text, turnNames); ok {
		return name
	}
	return text
}

// Turns returns the letters of a lane group's turns, such as TR, or else the text.
func Turns(text string) string {
	upper := strings.ToUpper(text)
	if strings.Trim(upper, "ULTR2") == "" {
		return upper
	}
	if letters, ok := portugueseTurns[upper]; ok {
		return letters
	}
	return Turn(text)
}

// Movement returns the name of a movement, such as EBT, or else the text.
func Movement(text string) string {
	name := strings.ToUpper(text)
	if strings.HasPrefix(name, "NO") || strings.HasPrefix(name, "SO") {
		name = name[:1] + "W" + name[2:]
	}
	if name == text {
		return text
	}
	if _, ok := timing.ParseMovement(name); ok {
		return name
	}
	return text
}
