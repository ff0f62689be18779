// Package highwayfit calibrates SUMO's drivers to the counts and speeds of a highway link, by the
// genetic algorithm of Samboni (2020, chapters 4 and 5). Speeds are in km/h.
package highwayfit

import (
	"math"
	"slices"

	"retime/timing"
)

// Class is one of Samboni's classes of vehicle.
type Class int

// The classes. Mixed stands for the speeds of a sheet that does not tell them apart.
const (
	Car Class = iota
	Bus
	LightTruck
	HeavyTruck
	Mixed
)

const classes = Mixed

// String is the class's name in a file of drivers.
func (c Class) String() string {
	if c == Mixed {
		return "all"
	}
	return usualTypes[c].name
}

// Phrase names the class.
func (c Class) Phrase() timing.Phrase {
	return [...]timing.Phrase{timing.Say("cars"), timing.Say("buses"), timing.Say("light trucks"),
		timing.Say("heavy trucks"), timing.Say("all vehicles")}[c]
}

// Link is one direction of a highway, between the two places where it was counted.
type Link struct {
	Lanes      int
	Length     float64 // m
	SpeedLimit float64
}

// Survey is what was measured on a link.
type Survey struct {
	Link
	Minutes   float64 // in each interval
	Intervals []Interval
	HasExit   bool
	// Means says that each speed is an interval's mean, and not one vehicle's.
	Means bool
}

// Interval holds the vehicles that passed each end, and the speeds of some that entered.
type Interval struct {
	// Follows says that it starts as the one before it ends.
	Follows     bool
	Entry, Exit counts
	Speeds      [Mixed + 1][]float64
}

type counts [classes]int

func (c counts) heavy() int { return c[Bus] + c[LightTruck] + c[HeavyTruck] }
func (c counts) total() int { return c[Car] + c.heavy() }

func (i Interval) timed() bool {
	return slices.ContainsFunc(i.Speeds[:], func(speeds []float64) bool { return len(speeds) > 0 })
}

// split keeps the last third of the intervals from the search.
func (s Survey) split() (seen, unseen Survey) {
	cut := len(s.Intervals) - len(s.Intervals)/3
	seen, unseen = s, s
	seen.Intervals = s.Intervals[:cut]
	unseen.Intervals = s.Intervals[cut:]
	return seen, unseen
}

// peak returns the busiest quarter of an hour.
func (s Survey) peak() Survey {
	const minutes = 15
	count := min(int(math.Ceil(minutes/s.Minutes)), len(s.Intervals))
	var busiest Survey
	most := -1
	for first := range len(s.Intervals) - count + 1 {
		part := s
		part.Intervals = s.Intervals[first : first+count]
		entered, _ := part.totals()
		if entered.total() > most {
			busiest = part
			most = entered.total()
		}
	}
	return busiest
}

// speeds returns those of a class, in rising order.
func (s Survey) speeds(class Class) []float64 {
	var all []float64
	for _, interval := range s.Intervals {
		all = append(all, interval.Speeds[class]...)
	}
	slices.Sort(all)
	return all
}

func (s Survey) totals() (entry, exit counts) {
	for _, interval := range s.Intervals {
		for class := range classes {
			entry[class] += interval.Entry[class]
			exit[class] += interval.Exit[class]
		}
	}
	return entry, exit
}

func (s Survey) hourly(count int) float64 {
	return float64(count) * 60 / (s.Minutes * float64(len(s.Intervals)))
}
