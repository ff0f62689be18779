package events

import "slices"

// Channel is what one detector channel did.
type Channel struct {
	Number int
	// Detectors are its entries in the table. It may have none.
	Detectors []Detector
	// Ons counts its actuations in each of the signal's bins. Offs are not counted: logs lose too many.
	Ons   []int32
	Total int
	// Stuck is where it stayed on, and Silent where it should have fired and did not.
	Stuck, Silent Spans
	// Alarms counts the faults that the controller logged for it.
	Alarms int

	offs                     int
	keepsOns, keepsOccupancy bool
	// Of the piece in hand.
	ons      []Time
	occupied []Span
	lastAt   Time
	lastOn   bool
	onSince  Time // zero while it is off
	strayOff Time // the last off that followed no on
}

// stuckAfter is far longer than any red. A working presence zone has stayed on for 340 s.
const stuckAfter = 15 * Minute

func (c *Channel) record(t Time, code, bin int) {
	switch {
	case code >= firstFault:
		c.Alarms++
		return
	case code == DetectorOn:
		c.Ons[bin]++
		c.Total++
		if c.keepsOns {
			c.ons = append(c.ons, t)
		}
		if t != c.strayOff { // a pulse within one tenth of a second is sorted off before on
			c.onSince = t
		}
	case code == DetectorOff:
		c.offs++
		if c.onSince == 0 {
			c.strayOff = t
		}
		c.goOff(t)
	default:
		return
	}
	if c.keepsOccupancy {
		c.repair(t, code == DetectorOn)
		c.lastAt, c.lastOn = t, code == DetectorOn
	}
}

func (c *Channel) goOff(t Time) {
	if c.onSince > 0 && t-c.onSince > stuckAfter {
		c.Stuck = append(c.Stuck, Span{c.onSince, t})
	}
	c.onSince = 0
}

func (c *Channel) closePiece(end Time) {
	if c.lastOn {
		c.occupied = append(c.occupied, Span{c.lastAt, end})
	}
	// A log that was exported without its offs says nothing of how long a channel stayed on.
	if c.keepsOccupancy || 2*c.offs >= c.Total-1 && c.offs > 0 {
		c.goOff(end)
	}
}

func (c *Channel) forgetPiece() {
	c.ons, c.occupied = nil, nil
	c.lastAt, c.lastOn, c.onSince = 0, false, 0
}

// Dead reports whether it never fired.
func (c *Channel) Dead() bool { return c.Total == 0 }

// Works reports whether its counts over a span can be trusted. A silence may have begun or ended
// within the bins next to it.
func (c *Channel) Works(s Span) bool {
	return !c.Stuck.touch(s) && !c.Silent.touch(Span{s.From - BinLength, s.To + BinLength})
}

func allWork(channels []*Channel, s Span) bool {
	return !slices.ContainsFunc(channels, func(c *Channel) bool { return !c.Works(s) })
}

// findSilences marks each run of empty bins in which a channel should have fired. What it should
// have counted follows the signal's other channels, so that the night is no fault.
func findSilences(channels []*Channel, bins []Bin) {
	const (
		nearby = 4  // bins on either side
		missed = 20 // random arrivals leave none of so many once in 500 million times
	)
	all := make([]int32, len(bins))
	for _, c := range channels {
		for i, ons := range c.Ons {
			all[i] += ons
		}
	}
	for _, c := range channels {
		// perOther is its count for each of the others', in some bins.
		perOther := func(from, to int) float64 {
			own := sum(c.Ons[from:to])
			return ratio(own, max(1, sum(all[from:to])-own))
		}
		for from := 0; from < len(bins) && !c.Dead(); from++ {
			to := from
			for to < len(bins) && c.Ons[to] == 0 {
				to++
			}
			if to == from {
				continue
			}
			var rates []float64
			if from > 0 {
				rates = append(rates, perOther(max(0, from-nearby), from))
			}
			if to < len(bins) {
				rates = append(rates, perOther(to, min(len(bins), to+nearby)))
			}
			if slices.Min(rates)*float64(sum(all[from:to])) >= missed {
				c.Silent = append(c.Silent, Span{bins[from].Start, bins[to-1].Start + BinLength})
			}
			from = to
		}
	}
}

func sum(counts []int32) (total int) {
	for _, count := range counts {
		total += int(count)
	}
	return total
}
