package events

import (
	"cmp"
	"slices"
)

// Movement is the traffic over the stop-line counters of one turn. Where the table gives no direction, it
// is that of a whole phase. It is the flow that was served, which is less than the demand if a queue is left.
type Movement struct {
	// Direction and Turn are empty, and Phase is set, where the table lacks either.
	Direction, Turn string
	Phase           int
	// Shared says that some lane carries other turns too, which are counted with it.
	Shared   bool
	Channels []*Channel
}

// Movements groups the signal's counters. A channel is counted once, whatever the phases that it serves.
func (s *Signal) Movements() []Movement {
	var movements []Movement
	for _, c := range s.Channels {
		i := slices.IndexFunc(c.Detectors, func(d Detector) bool { return d.Function == Count })
		if i < 0 {
			continue
		}
		d := c.Detectors[i]
		m := Movement{Phase: d.Phase}
		if d.Direction != "" && d.Turns != "" {
			m = Movement{Direction: d.Direction, Turn: mainTurn(d.Turns)}
		}
		at := slices.IndexFunc(movements, func(other Movement) bool { return compareMovements(m, other) == 0 })
		if at < 0 {
			at = len(movements)
			movements = append(movements, m)
		}
		movements[at].Channels = append(movements[at].Channels, c)
		movements[at].Shared = movements[at].Shared || m.Turn != "" && m.Turn != d.Turns
	}
	slices.SortFunc(movements, compareMovements)
	return movements
}

func compareMovements(a, b Movement) int {
	return cmp.Or(cmp.Compare(a.Phase, b.Phase), cmp.Compare(a.Direction, b.Direction), cmp.Compare(a.Turn, b.Turn))
}

// mainTurn is the turn to which a shared lane's count goes: a counter cannot tell them apart.
func mainTurn(turns string) string {
	for _, turn := range []rune{'T', 'L', 'R'} {
		if len(turns) > 1 && slices.Contains([]rune(turns), turn) && turns[1] != '2' {
			return string(turn)
		}
	}
	return turns
}

// Count returns the vehicles in one of the signal's bins.
func (m Movement) Count(bin int) (vehicles int) {
	for _, c := range m.Channels {
		vehicles += int(c.Ons[bin])
	}
	return vehicles
}

// Total is all the vehicles that were seen.
func (m Movement) Total() (vehicles int) {
	for _, c := range m.Channels {
		vehicles += c.Total
	}
	return vehicles
}

// Dead reports whether any of its counters never fired, which leaves every count short.
func (m Movement) Dead() bool { return slices.ContainsFunc(m.Channels, (*Channel).Dead) }

// Counted reports whether a bin's count is whole, and from working detectors.
func (m Movement) Counted(bin Bin) bool { return bin.Whole() && allWork(m.Channels, bin.Span()) }

// LaneUtilization is f_LU = total / (lanes × the busiest lane's total), as in the HCM.
func (m Movement) LaneUtilization() float64 {
	busiest := slices.MaxFunc(m.Channels, func(a, b *Channel) int { return cmp.Compare(a.Total, b.Total) })
	return ratio(m.Total(), len(m.Channels)*busiest.Total)
}

// Flow is a movement's mean in vehicles an hour, over the bins in which it was counted.
func (s *Signal) Flow(m Movement) float64 {
	vehicles, counted := 0, Time(0)
	for i, bin := range s.Bins {
		if m.Counted(bin) && !m.Dead() {
			vehicles += m.Count(i)
			counted += BinLength
		}
	}
	return ratio(Time(vehicles)*Hour, counted)
}
