package web

import (
	"maps"

	"retime/internal/job/whatif"
)

// measurement names an outcome. One that is alone leaves out the platoons of the cross streets.
type measurement struct {
	*revision
	position
	alone bool
}

func (b *Bench) measure(m measurement) *whatif.Outcome {
	const remembered = 8
	if o := b.measured[m]; o != nil {
		return o
	}
	part := b.part(m.revision, m.position)
	whole := m.scenarios[m.period]
	if m.alone {
		whole = part
	}
	if len(b.measured) >= remembered {
		maps.DeleteFunc(b.measured, func(old measurement, _ *whatif.Outcome) bool {
			return old.revision != b.base || old.position != m.position
		})
	}
	b.measured[m] = part.MeasureWithin(whole)
	return b.measured[m]
}
