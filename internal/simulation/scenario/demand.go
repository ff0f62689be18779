package scenario

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"retime/internal/simulation/drivers"
	"retime/timing"
)

const (
	hour = 3600
	// mostPassages bounds the size of the routes, at some twenty times a city's peak hour.
	mostPassages = 10_000_000
	// midblock is the longest run, in metres, of a vehicle that leaves by a driveway.
	midblock = 30
)

// trip is one vehicle's way through the town.
type trip struct {
	depart float64
	heavy  bool
	// early marks a vehicle of the warm-up.
	early bool
	roads []*road
}

// traffic is what an hour brings to a road, as two shuffled decks from which each vehicle
// draws. Drawing without replacement makes every turning volume come out exactly.
type traffic struct {
	stays   []bool  // for each vehicle from upstream: does it reach the stop line?
	turns   []*road // for each vehicle at the stop line: where it goes
	arrives int
	heavy   float64 // share
}

func draw[T any](deck *[]T) T {
	last := len(*deck) - 1
	card := (*deck)[last]
	*deck = (*deck)[:last]
	return card
}

func shuffle[T any](random *rand.Rand, deck []T) {
	random.Shuffle(len(deck), func(i, k int) { deck[i], deck[k] = deck[k], deck[i] })
}

func (t *town) count() (map[*road]*traffic, error) {
	on, passages := map[*road]*traffic{}, 0
	for _, r := range t.roads {
		on[r] = &traffic{}
	}
	for _, r := range t.roads {
		if r.approach == nil {
			continue
		}
		for _, m := range r.approach.Movements {
			to, vehicles := r.exit(m.Turn), int(math.Round(float64(m.Volume)))
			if passages += vehicles; passages > mostPassages {
				return nil, timing.Problem("the volumes add up to more than the limit of %d vehicles; choose fewer junctions", mostPassages)
			}
			if to != nil {
				on[r].turns = append(on[r].turns, slices.Repeat([]*road{to}, vehicles)...)
				on[r].heavy += float64(vehicles) * m.HeavyPercent / 100
				on[to].arrives += vehicles
			}
		}
		on[r].heavy /= max(float64(len(on[r].turns)), 1)
	}
	return on, nil
}

// route makes an hour of vehicles. Where neighbouring counts do not balance, the
// difference enters or leaves between the two junctions.
func (t *town) route(random *rand.Rand) ([]trip, error) {
	on, err := t.count()
	if err != nil {
		return nil, err
	}
	var trips []trip
	start := func(r *road) trip { return trip{heavy: random.Float64() < on[r].heavy, roads: []*road{r}} }
	for _, r := range t.roads {
		here := on[r]
		for i := range here.arrives {
			here.stays = append(here.stays, i < len(here.turns))
		}
		shuffle(random, here.stays)
		shuffle(random, here.turns)
		for range len(here.turns) - here.arrives {
			trips = append(trips, start(r))
		}
	}
	for i := range trips {
		trips[i].drive(on)
	}
	// What is left goes round in closed loops, which no vehicle from outside happened to draw.
	for _, r := range t.roads {
		for here := on[r]; len(here.turns) > 0; {
			i := slices.Index(here.stays, true)
			here.stays[i] = false
			trips = append(trips, start(r))
			trips[len(trips)-1].drive(on)
		}
	}
	return trips, nil
}

func (v *trip) drive(on map[*road]*traffic) {
	for r, stays := v.roads[0], true; stays; {
		r = draw(&on[r].turns)
		v.roads, stays = append(v.roads, r), draw(&on[r].stays)
	}
}

func (t *town) routesXML(trips []trip, walkers []walker) []byte {
	d := newDocument("routes")
	t.writeTypes(d)
	for i, v := range trips {
		walkers = writeWalkers(d, walkers, v.depart)
		var edges []string
		first, last := v.roads[0], v.roads[len(v.roads)-1]
		for _, r := range v.roads[:len(v.roads)-1] {
			edges = append(edges, r.edges()...)
		}
		edges = append(edges, last.edges()[0])
		kind, more := drivers.Car, ""
		if v.heavy {
			kind = drivers.Heavy
		}
		if first.from != nil {
			more += ` departPos="free"`
			edges = edges[first.driveway():]
		}
		if last.to != nil {
			more += fmt.Sprintf(` arrivalPos="%s"`, metres(min(last.stretches[0].length()/2, midblock)))
		}
		prefix := ""
		if v.early {
			prefix = WarmUpPrefix
		}
		d.line(1, `<vehicle id="%s%d" type="%s" depart="%.2f" departLane="best" departSpeed="max"%s><route edges="%s"/></vehicle>`,
			prefix, i, kind, v.depart, more, strings.Join(edges, " "))
	}
	writeWalkers(d, walkers, math.Inf(1))
	return d.end("routes")
}
