package priority

import (
	"math"
	"math/bits"
	"slices"

	"retime/timing"
)

// The all-way stop method of HCM 7, chapter 21. Each driver's headway depends on which
// other stop lines are occupied, and that on their headways, so the two are iterated.

// stopLine is one lane of an all-way stop.
type stopLine struct {
	arm, group          int
	flow                float64
	adjustment, headway float64
}

func (s *stopLine) occupancy() float64 { return s.flow * s.headway / hour }

// The geometry groups of Exhibit 21-11 that have headways of their own.
const (
	groupSingle  = iota // 1 and 2
	groupOpposed        // 3a and 4a
	groupTee            // 3b
	groupCross          // 4b
	group5
	group6
)

func geometryGroup(own, opposing, conflicting int, threeLegs bool) int {
	switch {
	case own == 1 && opposing <= 1 && conflicting <= 2:
		return groupSingle
	case own == 1 && opposing == 2 && conflicting <= 1:
		return groupOpposed
	case own == 1 && opposing == 2 && conflicting == 2 && threeLegs:
		return groupTee
	case own == 1 && opposing == 2 && conflicting == 2:
		return groupCross
	case own == 2 && opposing <= 2 && conflicting <= 2, own != 2 && (opposing <= 1 || conflicting <= 1):
		return group5
	}
	return group6
}

// baseHeadway is Exhibit 21-15, by degree of conflict (0 to 4) and the vehicles waiting elsewhere.
func baseHeadway(group, conflict, vehicles int) float64 {
	if group < group5 {
		return [...]float64{3.9, 4.7, 5.8, 7.0, 9.6}[conflict] + [...]float64{0, 0.1, 0.4, 0.6}[group]
	}
	row := multilaneHeadways[group-group5][conflict]
	fewest := [...]int{0, 1, 1, 2, 3}[conflict]
	return row[min(vehicles-fewest, len(row)-1)]
}

var multilaneHeadways = [2][5][]float64{
	{{4.5}, {5.0, 6.2}, {6.4, 7.2}, {7.6, 7.8, 9.0}, {9.7, 9.7, 10.0, 11.5}},
	{{4.5}, {6.0, 6.8, 7.4}, {6.6, 7.3, 7.8}, {8.1, 8.7, 9.6, 12.3}, {10.0, 11.1, 11.4, 13.3}},
}

func allWayStop(j *Junction, entries []*entry, r *Result) error {
	first, second := straightest(entries)
	c, err := arrange(j, entries, first, second)
	if err != nil {
		return err
	}
	var counts [armCount]int
	for i, a := range c {
		if a.entry != nil {
			counts[i] = len(a.entry.lanes)
		}
	}
	widest := slices.Max(counts[:])
	if widest > 3 {
		return &Uncovered{timing.Say("an all-way stop has a method for up to three lanes on an approach, not %d", widest)}
	}
	var lines []stopLine
	var lanes []lane
	for i, a := range c {
		if a.entry == nil {
			continue
		}
		group := geometryGroup(counts[i], counts[(i+2)%armCount], max(counts[(i+1)%armCount], counts[(i+3)%armCount]), len(entries) < 4)
		for _, l := range a.entry.lanes {
			if l.flow() > 0 {
				lines, lanes = append(lines, stopLine{arm: i, group: group, flow: l.flow(), adjustment: headwayAdjustment(l, group), headway: 3.2}), append(lanes, l)
			}
		}
	}
	frame := max(widest, 2)
	settle(lines, frame)
	for i, s := range lines {
		moveUp, x := 2.0, s.occupancy()
		if s.group >= group5 {
			moveUp = 2.3
		}
		e := c[s.arm].entry
		l := newLane(e.Bound.Bound(), lanes[i].name(), s.flow, stopLineCapacity(lines, i, frame))
		l.Delay = s.headway - moveUp + overflow(x, s.headway, 450) + stopDelay // equation 21-30
		l.Queue95 = overflow(x, s.headway, 150) / s.headway                    // equation 21-33
		l.LOS = gradeByDelay(l.Delay, x)
		r.Lanes = append(r.Lanes, l)
		e.lost += l.Delay * l.Flow
	}
	return nil
}

// headwayAdjustment is equation 21-13.
func headwayAdjustment(l lane, group int) float64 {
	leftward, rightward := 0.2, -0.6
	if group >= group5 {
		leftward, rightward = 0.5, -0.7
	}
	var sum float64
	for _, part := range l.loads {
		sum += part.flow * 1.7 * part.HeavyPercent / 100
		if part.Turn.Leftward() {
			sum += part.flow * leftward
		} else if part.Turn.Rightward() {
			sum += part.flow * rightward
		}
	}
	return sum / l.flow()
}

func settle(lines []stopLine, frame int) {
	for range 100 {
		var change float64
		for i := range lines {
			headway := departureHeadway(lines, &lines[i], frame)
			change = max(change, math.Abs(headway-lines[i].headway))
			lines[i].headway = headway
		}
		if change < 0.001 {
			return
		}
	}
}

// departureHeadway averages over every way that the other stop lines may be occupied
// (equations 21-15 to 21-28). The frame is the lanes per approach of the HCM's table of states.
func departureHeadway(lines []stopLine, own *stopLine, frame int) float64 {
	others := slices.DeleteFunc(slices.Clone(lines), func(s stopLine) bool { return s.arm == own.arm })
	var mean float64
	var chances, headways [5]float64
	for state := range uint(1) << len(others) {
		chance, arms := 1.0, uint(0)
		for i := range others {
			x := min(others[i].occupancy(), 1)
			if state>>i&1 == 1 {
				chance, arms = chance*x, arms|1<<others[i].arm
			} else {
				chance *= 1 - x
			}
		}
		conflict := bits.OnesCount(arms)
		if arms != 0 && arms != 1<<((own.arm+2)%armCount) {
			conflict++
		}
		headway := baseHeadway(own.group, conflict, bits.OnesCount(state)) + own.adjustment
		mean += chance * headway
		chances[conflict] += chance
		headways[conflict] += headway
	}
	// The allowance for serial correlation.
	const alpha = 0.01
	m, p := float64(int(1)<<frame-1), chances
	for conflict, shift := range [...]float64{p[1] + 2*p[2] + 3*p[3] + 4*p[4], (p[2] + 2*p[3] + 3*p[4] - p[1]) / m,
		(p[3] + 2*p[4] - 3*p[2]) / (2 * m), (p[4] - 6*p[3]) / (3 * m * m), -10 * p[4] / (m * m * m)} {
		mean += alpha * shift * headways[conflict]
	}
	return mean
}

// stopLineCapacity is the flow at which one stop line is never empty, the others' demand being as it is.
func stopLineCapacity(lines []stopLine, i, frame int) float64 {
	trial := slices.Clone(lines)
	trial[i].flow = hour // more than any lane can serve
	settle(trial, frame)
	return hour / trial[i].headway
}
