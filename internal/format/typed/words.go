// Package typed reads values as people type them, in English or Portuguese. It takes a
// spelling only if that has one meaning, and returns the one that retime writes.
package typed

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// fold drops what does not tell words apart: letter case, accents, hyphens and underscores.
func fold(text string) string {
	text = strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r):
			return -1
		case r == '-', r == '_':
			return ' '
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(text))
	return strings.Join(strings.Fields(text), " ")
}

// glossary holds, for each of the format's words, its other spellings: folded, and parted by commas.
type glossary map[string]string

func (g glossary) spells(word, folded string) bool {
	return folded != "" && slices.Contains(strings.Split(g[word], ", "), folded)
}

// find returns the only one of the choices that a text spells.
func (g glossary) find(text string, choices []string) (string, bool) {
	folded := fold(text)
	var found []string
	for _, choice := range choices {
		if fold(choice) == folded || g.spells(choice, folded) {
			found = append(found, choice)
		}
	}
	if len(found) != 1 {
		return "", false
	}
	return found[0], true
}

var words = glossary{
	"metric": "metrico, metrica, metricas, si", "us": "eua, imperial",
	"limits": "limites, limite, regulamentadas, regulamentada", "driven": "praticadas, praticada",
	"right": "direita", "listed": "listadas, listados",
	"coordinated": "coordenado, coordenada", "free": "livre, isolado, isolada, isolated",
	"flash": "flashing, piscante, intermitente, amarelo piscante, amarelo intermitente",

	"standard": "norma", "periods": "periodos", "lanes": "faixas", "speeds": "velocidades",
	"crossings": "travessias", "phases": "fases, estagios",

	"pretimed": "pre timed, fixed time, tempo fixo, fixo", "actuated": "fully actuated, atuado, totalmente atuado",
	"semi_actuated": "semiactuated, semiatuado, semi atuado", "actuated_coordinated": "coordinated actuated, atuado coordenado",
	"priority": "prioridade, preferencial", "roundabout": "rotatoria, rotula",
	"none": "nenhum, nenhuma", "stop": "pare, parada obrigatoria", "yield": "give way, de a preferencia",
	"min": "minimum, minimo", "max": "maximum, maximo", "pedestrian": "ped, pedestre, pedestres",
	"fixed": "fixo", "floating": "flutuante",
	"pcu": "ucp, uvp", "vehicles": "veiculos",

	"first_green": "primeiro verde", "last_green": "ultimo verde", "first_yellow": "primeiro amarelo", "last_yellow": "ultimo amarelo",
	"first_red": "primeiro vermelho", "last_red": "ultimo vermelho", "first_end": "primeiro fim", "last_end": "ultimo fim",
	"first_flashing": "primeiro intermitente",

	"dmy": "dma", "mdy": "mda", "from": "origem", "toward": "towards, sentido", "start": "inicio", "end": "fim",
	"point": "ponto", "comma": "virgula", "histogram": "histograma",
	"suburban": "suburbana, suburbano", "level": "plano", "rolling": "ondulado",
	"german": "alemao", "english": "ingles", "american": "americano", "basic": "basica, basico",

	// Legs. E stays east, and L, which is no English point, is leste.
	"N": "north, norte", "S": "south, sul", "E": "east, l, leste", "W": "west, o, oeste",
	"NE": "northeast, north east, nordeste", "SE": "southeast, south east, sudeste",
	"NW": "northwest, north west, no, noroeste", "SW": "southwest, south west, so, sudoeste",
}

// Word returns the one of a key's choices that a text means.
func Word(text string, choices []string) (string, bool) {
	for _, choice := range choices {
		if strings.EqualFold(choice, text) {
			return choice, true
		}
	}
	switch {
	case text == "no" || text == "No": // more likely a refusal than noroeste
		return "", false
	case slices.Contains(choices, "NB"):
		return bounds.find(text, choices)
	}
	return words.find(text, choices)
}

// Flag reads yes or no.
func Flag(text string) (value, ok bool) {
	switch strings.ToLower(text) {
	case "true", "yes", "on", "sim", "verdadeiro":
		return true, true
	case "false", "no", "off", "não", "na\u0303o", "nao", "falso":
		return false, true
	}
	return false, false
}

// HasCurlyQuotes reports a text inside the quotes that word processors put in, which to YAML are letters.
func HasCurlyQuotes(text string) bool {
	return strings.Trim(text, "“”‘’„«»") != text
}
