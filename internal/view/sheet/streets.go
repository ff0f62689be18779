package sheet

import (
	"slices"
	"strings"

	"retime/internal/view/diagram"
	"retime/internal/view/locale"
	"retime/timing"
)

// streets names the approaches that a phase lets go, and the streets that its crossings span.
// It is empty where the study names none of them.
func streets(p *locale.Printer, s *timing.Signal, id timing.PhaseID) string {
	service := diagram.ServiceOf(s, id)
	moving := slices.Concat(service.Protected, service.Permitted)
	var names []string
	for i := range s.Junctions {
		j := &s.Junctions[i]
		prefix := ""
		if len(s.Junctions) > 1 {
			prefix = j.ID + ": "
		}
		for _, a := range j.Approaches {
			if a.Name != "" && slices.ContainsFunc(moving, func(m diagram.Served) bool { return m.Junction == j.ID && m.Bound == a.Bound }) {
				names = append(names, prefix+p.ShortBound(a.Bound)+" "+a.Name) // plain, so that a CSV file gains no byte-order mark
			}
		}
		for _, c := range j.Crossings {
			if c.Leg == 0 || !slices.Contains(c.Phases, id) {
				continue
			}
			if spanned := j.Approach(c.Leg.Opposite()); spanned != nil && spanned.Name != "" {
				names = append(names, prefix+p.Sprintf("[%s] across %s", c.ID, spanned.Name))
			}
		}
	}
	return strings.Join(names, ", ")
}

// servedInWords is [served] for a language that has no codes for movements.
func servedInWords(p *locale.Printer, s *timing.Signal, id timing.PhaseID) string {
	service := diagram.ServiceOf(s, id)
	names := service.Movements(p, len(s.Junctions) > 1)
	for _, c := range service.Crossings {
		names = append(names, "["+c.ID+"]")
	}
	return strings.Join(names, ", ")
}

// streetsOf is nil for a phase that is omitted, or whose streets have no names.
func (t Timing) streetsOf(p *locale.Printer, f phase) any {
	if f.omitted {
		return nil
	}
	return someText(streets(p, t.Signal, f.ID))
}
