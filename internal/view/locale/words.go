package locale

import (
	"strings"

	"retime/internal/rule"
)

// words has the Portuguese of every [term.Word].
var words = map[string]string{
	"histogram": "do histograma", "shanteau": "de Shanteau", "hcm": "do HCM", "arrb": "do ARRB", "hp": "HP",
	"german": "alemão", "english": "inglês", "american": "americano", "not stated": "não informado",
	"car": "automóvel", "motorcycle": "motocicleta", "light_truck": "caminhão leve", "heavy_truck": "caminhão pesado",
	"minibus": "micro-ônibus", "bus": "ônibus",
	"sat": "sábado", "sun": "domingo",
	"level": "plano", "rolling": "ondulado", "suburban": "suburbano",
	"hcm6": "HCM 6", "hcm2010": "HCM 2010", "hcm2000": "HCM 2000",
}

// Word translates one of retime's fixed words, such as a method or a class of vehicle.
func (p *Printer) Word(english string) string {
	if word, known := words[english]; known && p.brazilian() {
		return word
	}
	return Clean(english)
}

// Rule heads the findings of a rule. Its name is English words, so another language leads with its title.
func (p *Printer) Rule(name string) string {
	if title := p.Label(rule.Title(name)); p.brazilian() && title != name {
		return Clean(title + " (" + name + ")")
	}
	return Clean(name)
}

// List joins texts that are already worded: "a, b and c".
func (p *Printer) List(items []string) string {
	last := len(items) - 1
	if last < 1 {
		return Clean(strings.Join(items, ""))
	}
	and := " and "
	if p.brazilian() {
		and = " e "
	}
	return Clean(strings.Join(items[:last], ", ") + and + items[last])
}
