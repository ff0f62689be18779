package verification

import (
	"cmp"
	"slices"
	"strings"
)

// Edge is a street, or a way across a junction, in metres and seconds.
type Edge struct {
	Length, Speed float64
	// Junction is the one at whose stop line it ends, if any.
	Junction string
}

// Tally sums up vehicles: their delay in seconds, and their stops.
type Tally struct{ Vehicles, Delay, Stops float64 }

func (t *Tally) add(other Tally) {
	t.Vehicles += other.Vehicles
	t.Delay += other.Delay
	t.Stops += other.Stops
}

// crossing is one vehicle's share at one junction.
type crossing struct {
	junction string
	Tally
}

// charge shares a trip's delay and stops among the junctions on its route, reached or not, so that
// every timing is judged on the same crossings. The shares add up to SUMO's own totals for the trip.
func (v *trip) charge(edges map[string]Edge, end float64) []crossing {
	var crossings []crossing
	for i, id := range v.edges {
		// A trip ends short of its last edge's stop line.
		if junction := edges[id].Junction; junction != "" && i < len(v.edges)-1 {
			crossings = append(crossings, crossing{junction, Tally{Vehicles: 1}})
		}
	}
	if len(crossings) == 0 {
		return nil
	}
	v.placeLoss(crossings, edges, end)
	placeHalts(crossings, v.halts)
	crossings[0].Delay += v.waited
	return crossings
}

// placeLoss finds where the time was lost, from the time on each edge less that at the driver's
// free speed. An edge belongs to the junction that it crosses or leads to, or else to the last.
func (v *trip) placeLoss(crossings []crossing, edges map[string]Edge, end float64) {
	at, entered, crossed := 0, v.depart, false
	for i, id := range v.edges[:min(len(v.edges), len(v.exits))] {
		if crossed && !strings.HasPrefix(id, ":") { // SUMO's mark of an edge inside a junction
			at = min(at+1, len(crossings)-1)
			crossed = false
		}
		edge, left := edges[id], v.exits[i]
		if left < 0 {
			left = end
		}
		length := edge.Length
		if i == len(v.edges)-1 && v.arrival >= 0 {
			length = v.arrivalPos
		}
		if i == 0 {
			length -= v.departPos
		}
		crossings[at].Delay += left - entered
		if edge.Speed > 0 {
			crossings[at].Delay -= length / (edge.Speed * v.speedFactor)
		}
		entered = left
		crossed = crossed || edge.Junction != ""
		if v.exits[i] < 0 {
			break
		}
	}
	var sum float64
	for i := range crossings {
		crossings[i].Delay = max(crossings[i].Delay, 0)
		sum += crossings[i].Delay
	}
	if sum == 0 {
		crossings[0].Delay = v.lost
		return
	}
	for i := range crossings {
		crossings[i].Delay *= v.lost / sum
	}
}

// leastHalt is the least time, in seconds, that braking to a halt and pulling away loses in a town.
const leastHalt = 5

// placeHalts shares out the halts, which SUMO counts only by trip. Each junction that cost enough
// gets one, the costliest first, and the rest are shared among those by delay.
func placeHalts(crossings []crossing, halts float64) {
	costliest := make([]*crossing, len(crossings))
	for i := range crossings {
		costliest[i] = &crossings[i]
	}
	slices.SortStableFunc(costliest, func(a, b *crossing) int { return cmp.Compare(b.Delay, a.Delay) })
	var halted int
	var delay float64
	for _, c := range costliest {
		if halts < 1 || halted > 0 && c.Delay < leastHalt {
			break
		}
		c.Stops = 1
		halts--
		halted++
		delay += c.Delay
	}
	if delay == 0 {
		costliest[0].Stops += halts
		return
	}
	for _, c := range costliest[:halted] {
		c.Stops += halts * c.Delay / delay
	}
}
