package utdf

import (
	"slices"

	"retime/internal/study"
	"retime/timing"
)

// placeBays moves each turn's Storage to the lanes that it describes. Those are the outermost StLanes on
// its side of the approach, whichever columns own them. Owners are the columns of the groups.
func (m *importer) placeBays(j *junction, columns []column, groups []study.Lanes) {
	owners := slices.DeleteFunc(slices.Clone(columns), func(c column) bool { return c.lanes == 0 })
	for _, c := range columns {
		inBay := int(m.optional(j.node, bayLanes, c.key, bounds{"StLanes", 0, mostLanes}))
		if inBay == 0 || c.turn == timing.Through {
			continue
		}
		own := slices.IndexFunc(owners, func(o column) bool { return o.turn == c.turn })
		var length float64
		if own < 0 {
			length = m.storage(j, c.key)
		} else {
			length = groups[own].Storage
			groups[own].Storage = 0
		}
		for k := 0; k < len(owners) && inBay > 0 && length > 0; k++ {
			i := k
			if c.turn.Rightward() {
				i = len(owners) - 1 - k
			}
			if owners[i].turn.Leftward() != c.turn.Leftward() || owners[i].turn == timing.Through || owners[i].lanes > inBay {
				m.partialBays = true
				break
			}
			inBay -= owners[i].lanes
			if groups[i].Storage == 0 {
				groups[i].Storage = length
			}
		}
	}
}

func (m *importer) storage(j *junction, key int) float64 {
	return m.optional(j.node, storage, key, bounds{"Storage", 0, round(10000*m.foot(), 1)})
}
