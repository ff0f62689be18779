package scenario

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"retime/timing"
)

// leastStretch is a car's length, in metres. Bays that differ by less open together.
const leastStretch = 5

// stretch is one edge of a road. A new one starts wherever a bay opens.
type stretch struct {
	id string
	// lanes holds, from the right, the lane that each of its own is at the road's end.
	lanes []int
	// from and to are the distances of its two ends from the road's end.
	from, to float64
}

func (s stretch) length() float64 { return s.from - s.to }

// edges lists the road's edges in order.
func (r *road) edges() (ids []string) {
	for _, s := range r.stretches {
		ids = append(ids, s.id)
	}
	return ids
}

// entryLanes counts the lanes at the start of the road.
func (r *road) entryLanes() int { return len(r.stretches[0].lanes) }

// groups returns the group of each lane at the stop line, from the right.
func (r *road) groups() (groups []*timing.LaneGroup) {
	for i, g := range slices.Backward(r.approach.Lanes) {
		groups = append(groups, slices.Repeat([]*timing.LaneGroup{&r.approach.Lanes[i]}, g.Count)...)
	}
	return groups
}

// reaches returns how far back from the road's end each lane goes, and how many bays had to become full
// lanes: the road must start with as many lanes as the widest movement that enters it.
func (r *road) reaches() (reach []float64, lengthened int) {
	reach = slices.Repeat([]float64{math.Inf(1)}, r.lanes)
	if r.approach == nil {
		return reach, 0
	}
	groups := r.groups()
	var bays []int
	for lane, g := range slices.Backward(groups) {
		if g.Storage > 0 {
			reach[lane] = max(float64(g.Storage), leastStretch)
			bays = append(bays, lane)
		}
	}
	needed := 1
	if r.from != nil {
		needed = r.from.widestInto(r.fromLeg)
	}
	// A short through lane is the likeliest to go on upstream, and then the longest bay.
	claim := func(lane int) float64 {
		if groups[lane].Carries(timing.Through) {
			return math.Inf(1)
		}
		return reach[lane]
	}
	slices.SortStableFunc(bays, func(a, b int) int { return cmp.Compare(claim(b), claim(a)) })
	lengthened = min(max(needed-(r.lanes-len(bays)), 0), len(bays))
	for _, lane := range bays[:lengthened] {
		reach[lane] = math.Inf(1)
	}
	return reach, lengthened
}

// openBays cuts the road into stretches, and counts the bays that cannot have their length. One that is too
// long for its link opens just inside it, so that drivers still reach it without changing lanes.
func (r *road) openBays() (shortened, lengthened int) {
	reach, lengthened := r.reaches()
	var openings []float64
	for lane, length := range reach {
		if math.IsInf(length, 1) {
			continue
		}
		reach[lane] = min(length, r.length-leastStretch)
		if length-reach[lane] > leastStretch {
			shortened++
		}
		openings = append(openings, reach[lane])
	}
	slices.Sort(openings)
	r.stretches = []stretch{{from: r.length}}
	for _, at := range slices.Backward(openings) {
		last := &r.stretches[len(r.stretches)-1]
		if len(r.stretches) == 1 || last.from-at >= leastStretch {
			last.to = at
			r.stretches = append(r.stretches, stretch{from: at})
		}
	}
	for i := range r.stretches {
		s := &r.stretches[i]
		s.id = r.stretchID(i)
		for lane, length := range reach {
			if length > s.to {
				s.lanes = append(s.lanes, lane)
			}
		}
	}
	return shortened, lengthened
}

// stretchID leaves the road's own id to the edge that ends at the stop line.
func (r *road) stretchID(i int) string {
	switch i {
	case len(r.stretches) - 1:
		return r.id
	case 0:
		return r.id + ".entry"
	}
	return r.id + ".entry" + strconv.Itoa(i+1)
}

// feeder returns the lane of a stretch that leads to one of the lanes at the road's end. A bay that opens
// between two lanes is entered from the one that shares a turn with it, or else from the middle of the road.
func (r *road) feeder(s stretch, lane int) int {
	left, found := slices.BinarySearch(s.lanes, lane)
	right := left - 1
	switch {
	case found || right < 0:
		return left
	case left == len(s.lanes):
		return right
	}
	groups := r.groups()
	turns := groups[lane].Turns
	shares := func(beside int) bool {
		return slices.ContainsFunc(turns, func(t timing.LaneTurn) bool { return groups[s.lanes[beside]].Carries(t.Turn) })
	}
	if shares(right) || !shares(left) && turns[0].Turn.Leftward() {
		return right
	}
	return left
}

// entryLane returns the lane at the start of the road that leads to one at its end.
func (r *road) entryLane(lane int) (entry int) {
	for _, s := range slices.Backward(r.stretches) {
		entry = r.feeder(s, lane)
		lane = s.lanes[entry]
	}
	return entry
}

// along is where a lane of the road's end lies, some distance before that end.
func (r *road) along(lane int, before float64) point {
	first := r.stretches[0].lanes[0]
	return r.end(lane).plus(r.start(0).plus(r.end(first), -1), before/r.length)
}

// course is the line of one of a stretch's lanes.
func (r *road) course(s stretch, lane int) shape {
	line := shape{r.along(s.lanes[lane], s.from), r.along(s.lanes[lane], s.to)}
	if s.id == r.stretches[0].id {
		line[0] = r.start(lane)
	}
	return line
}

// driveway returns the stretch on which traffic joins between two junctions: the first with room to
// find a gap, or else the longest.
func (r *road) driveway() (best int) {
	for i, s := range r.stretches {
		if min(s.length(), midblock) > min(r.stretches[best].length(), midblock) {
			best = i
		}
	}
	return best
}

// openBays gives every road its stretches, and says where the study's bays do not fit.
func (t *town) openBays() {
	var shortened, lengthened int
	for _, r := range t.roads {
		short, long := r.openBays()
		shortened += short
		lengthened += long
	}
	if shortened > 0 {
		t.assumptions = append(t.assumptions, timing.Say("%d lanes of turn bays are longer than their link, and are cut to its length.", shortened))
	}
	if lengthened > 0 {
		t.assumptions = append(t.assumptions, timing.Say("%d lanes of turn bays run the whole link, since more lanes enter it than it has full lanes.", lengthened))
	}
}
