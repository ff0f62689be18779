package locale

import (
	"regexp"
	"strings"

	"retime/timing"
)

// English keeps the codes that its engineers know: EB, EBT and WB TR. Brazil has none, so
// Portuguese spells them. "Sentido" always means where traffic goes, never where it comes from.

var compassWords = map[timing.Compass]string{
	timing.North: "norte", timing.NorthEast: "nordeste", timing.East: "leste", timing.SouthEast: "sudeste",
	timing.South: "sul", timing.SouthWest: "sudoeste", timing.West: "oeste", timing.NorthWest: "noroeste",
}

var turnWords = map[timing.Turn]struct{ full, short string }{
	timing.UTurn:      {"retorno", "ret."},
	timing.SharpLeft:  {"esquerda fechada", "esq. fech."},
	timing.Left:       {"esquerda", "esq."},
	timing.Through:    {"frente", "frente"},
	timing.Right:      {"direita", "dir."},
	timing.SharpRight: {"direita fechada", "dir. fech."},
}

var (
	turnCode    = regexp.MustCompile(`[LR]2|[ULTR]`)
	trafficCode = regexp.MustCompile(`^(NB|SB|EB|WB|NE|NW|SE|SW) ?((?:[LR]2|[ULTR])*)( #?\d+| \(\d+\))?$`)
)

// Leg names a side of a junction: W, or oeste.
func (p *Printer) Leg(leg timing.Compass) string {
	if word, known := compassWords[leg]; known && p.brazilian() {
		return word
	}
	return leg.String()
}

// Bound names a direction of travel: EB, or sentido leste.
func (p *Printer) Bound(bound timing.Compass) string { return p.Traffic(bound.Bound()) }

// ShortBound is [Printer.Bound] for a table or a drawing: EB, or Sent. leste.
func (p *Printer) ShortBound(bound timing.Compass) string { return p.ShortTraffic(bound.Bound()) }

// Turn names a turn: L, or esquerda.
func (p *Printer) Turn(turn timing.Turn) string { return p.Turns(turn.String()) }

// Turns words the name of a lane group within its approach: TR, or frente+direita.
func (p *Printer) Turns(code string) string { return p.turns(code, false) }

func (p *Printer) turns(code string, short bool) string {
	codes := turnCode.FindAllString(code, -1)
	if !p.brazilian() || strings.Join(codes, "") != code {
		return Clean(code)
	}
	words := make([]string, len(codes))
	for i, name := range codes {
		turn, _ := timing.ParseTurn(name) // the pattern finds only turns
		words[i] = turnWords[turn].full
		if short && len(codes) > 1 {
			words[i] = turnWords[turn].short
		}
	}
	return strings.Join(words, "+")
}

// Movement names a movement, for a table or a label: EBT, or Sent. leste frente.
func (p *Printer) Movement(id timing.MovementID) string { return p.ShortTraffic(id.String()) }

// TurnOf names a movement beneath the name of its approach, in little room: EBL, or esq.
func (p *Printer) TurnOf(id timing.MovementID) string {
	if p.brazilian() {
		return turnWords[id.Turn].short
	}
	return id.String()
}

// Lanes names a lane group, for a table or a label: WB TR, or Sent. oeste frente+dir.
// Its turns are as [timing.LaneGroup.Name] spells them.
func (p *Printer) Lanes(bound timing.Compass, turns string) string {
	return p.ShortTraffic(bound.Bound() + " " + turns)
}

// Traffic words the code of an approach, a movement or a lane group within a sentence, as in
// "sentido oeste (frente+direita)". Any other text stays.
func (p *Printer) Traffic(code string) string {
	bound, turns, number := p.readTraffic(code)
	switch {
	case bound == "":
		return Clean(code)
	case turns == "":
		return "sentido " + bound + number
	}
	return "sentido " + bound + " (" + p.Turns(turns) + ")" + number
}

// ShortTraffic is [Printer.Traffic] for a table or a drawing.
func (p *Printer) ShortTraffic(code string) string {
	bound, turns, number := p.readTraffic(code)
	if bound == "" {
		return Clean(code)
	}
	return strings.TrimSpace("Sent. "+bound+" "+p.turns(turns, true)) + number
}

// readTraffic takes a code apart. The bound is in words, and is empty if the code is to stay.
func (p *Printer) readTraffic(code string) (bound, turns, number string) {
	if !p.brazilian() {
		return "", "", ""
	}
	parts := trafficCode.FindStringSubmatch(code)
	if parts == nil {
		return "", "", ""
	}
	compass, _ := timing.ParseBound(parts[1]) // the pattern finds only bounds
	return compassWords[compass], parts[2], parts[3]
}

// OnStreet puts a street's name, if there is one, after an approach or a movement that is already worded.
func (p *Printer) OnStreet(worded, street string) string {
	if street == "" {
		return worded
	}
	return worded + " · " + Clean(street)
}

// Place words the place of a finding, such as "phase 2", "crossing x" or "EBL and WBT".
func (p *Printer) Place(place string) string {
	if !p.brazilian() {
		return Clean(place)
	}
	if first, second, joined := strings.Cut(place, " and "); joined && trafficCode.MatchString(first) {
		return p.Place(first) + " e " + p.Place(second)
	}
	kind, id, _ := strings.Cut(place, " ")
	if word, known := placeWords[kind]; known && id != "" {
		return word + " " + Clean(id)
	}
	return p.Traffic(place)
}

var placeWords = map[string]string{"phase": "fase", "crossing": "travessia", "channel": "canal", "pattern": "padrão"}
