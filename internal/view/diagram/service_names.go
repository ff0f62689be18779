package diagram

import (
	"slices"

	"retime/internal/view/locale"
	"retime/timing"
)

// SpellsMovements reports whether a language words movements, having no codes such as EBT.
func SpellsMovements(p *locale.Printer) bool { return p.ShortBound(timing.East) != timing.East.Bound() }

// Movements names what a phase lets go, with those that give way in brackets. Spelt out, the
// turns of an approach share one name, or they would fill a table.
func (s Service) Movements(p *locale.Printer, withJunctions bool) (names []string) {
	spelt := SpellsMovements(p)
	for kind, served := range [][]Served{s.Protected, s.Permitted} {
		for len(served) > 0 {
			first := served[0]
			count := 1
			name := first.String()
			if spelt {
				count = slices.IndexFunc(served, func(m Served) bool { return m.Junction != first.Junction || m.Bound != first.Bound })
				if count < 0 {
					count = len(served)
				}
				turns := ""
				for _, m := range served[:count] {
					turns += m.Turn.String()
				}
				name = p.Lanes(first.Bound, turns)
			}
			if withJunctions {
				name = first.Junction + ":" + name
			}
			names = append(names, [2]string{name, "(" + name + ")"}[kind])
			served = served[count:]
		}
	}
	return names
}
