package draft

import (
	"slices"
	"strings"

	"retime/internal/format/table"
	"retime/internal/format/typed"
	"retime/internal/format/yamlfile"
	"retime/timing"
)

// heading is what the texts around a cell say of it.
type heading struct {
	bound, turn string
	// point is a bare point of the compass, which may be where traffic goes or where it comes from.
	point        string
	total, clash bool
}

func (h heading) movement() string {
	if h.bound == "" || h.turn == "" || h.clash {
		return ""
	}
	return h.bound + h.turn
}

func (h heading) doubt(volume string) error {
	if h.bound == "" && h.point != "" {
		return timing.Problem("%s may be where traffic goes or where it comes from; head it as in Northbound or From the north", yamlfile.Quote(h.point))
	}
	return timing.Problem("the headings give %s no single direction and turn; head it as in Northbound and Left, or copy the numbers alone", volume)
}

var (
	boundNames = []string{"NB", "NE", "EB", "SE", "SB", "SW", "WB", "NW"}
	// respelt holds short forms, and with no spelling the words that add nothing.
	respelt = map[string]string{"sent": "sentido", "dir": "direita", "vem": "from", "vindo": "from",
		"a": "", "do": "", "em": "", "the": "", "turn": "", "conversao": "", "aproximacao": "", "approach": ""}
)

// readHeading reads a text such as EBT, Esquerda, or "Sent. leste, vindo do oeste". One that it does not wholly know says nothing.
func readHeading(cell string) (h heading) {
	if m, ok := timing.ParseMovement(typed.Movement(strings.ReplaceAll(cell, " ", ""))); ok {
		return heading{bound: m.Bound.Bound(), turn: m.Turn.String()}
	}
	var words []string
	for word := range strings.FieldsSeq(table.Key(cell)) {
		if usual, found := respelt[word]; found {
			word = usual
		}
		words = append(words, strings.Fields(word)...)
	}
	switch {
	case len(words) == 0:
		return h
	case slices.Contains([]string{"total", "totais", "totals", "soma", "sum"}, words[0]):
		return heading{total: true}
	}
	if turn, ok := timing.ParseTurn(typed.Turn(words[len(words)-1])); ok {
		h.turn, words = turn.String(), words[:len(words)-1]
	}
	toward, from, _ := strings.Cut(strings.Join(words, " "), "from ")
	toward = strings.TrimSpace(toward)
	if _, bare := typed.Point(toward); bare && from == "" && !slices.Contains(boundNames, strings.ToUpper(toward)) {
		return heading{turn: h.turn, point: cell}
	}
	bound, hasBound := typed.Word(toward, boundNames)
	side, hasSide := typed.Point(from)
	switch {
	case toward != "" && !hasBound, from != "" && !hasSide, hasBound && hasSide && bound != side.Opposite().Bound():
		return heading{}
	case hasSide:
		bound = side.Opposite().Bound()
	}
	h.bound = bound
	return h
}
