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
	"contran": "CONTRAN", "mutcd": "MUTCD", "brasilia": "de Brasília",
	"simulator, NTCIP": "simulador, NTCIP", "simulator, Modbus TCP": "simulador, Modbus TCP",

	// The events to which offsets count keep their names, which a study's offset_reference takes.
	"first_green": "primeiro verde (first_green)", "last_green": "último verde (last_green)",
	"first_yellow": "primeiro amarelo (first_yellow)", "last_yellow": "último amarelo (last_yellow)",
	"first_red": "primeiro vermelho (first_red)", "last_red": "último vermelho (last_red)",
	"first_end": "primeiro fim de vermelho geral (first_end)", "last_end": "último fim de vermelho geral (last_end)",
	"first_flashing": "primeiro vermelho intermitente (first_flashing)",

	// What the models of saturation flow read, and the mark between the ends of a range.
	"width": "largura", "approach_width": "largura da aproximação", "lanes": "faixas", "grade": "rampa",
	"turn_share": "fração de conversões", "turn_radius": "raio de conversão", "turn_lanes": "faixas de conversão",
	"right_turns": "conversão à direita", "right_turn_radius": "raio à direita", "centre": "área central",
	"free_exit": "saída livre", "left_lane": "faixa da esquerda", "median_width": "largura do canteiro",
	"parking_width": "largura do estacionamento", "free_lane_width": "largura da faixa livre",
	"speed_limit": "limite de velocidade", "green": "verde", "volume": "volume", "degree_of_saturation": "grau de saturação",
	"truck_share": "fração de caminhões", "bus_share": "fração de ônibus", "motorcycle_share": "fração de motocicletas",
	"constant": "constante", "intercept": "constante", "..": " a ",

	"hcm6": "HCM 6", "hcm2010": "HCM 2010", "hcm2000": "HCM 2000",
	"not valid": "não válido",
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
