package counts

import (
	"math"
	"slices"

	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/timing"
)

// Link is a street from one counted junction to the next, in one direction.
type Link struct {
	From, To *Junction
	Bound    timing.Compass // of the approach at To
	// FedBy lists the movements at From that lead onto it. Empty follows the compass.
	FedBy []timing.MovementID
}

// Driveways and counting errors explain a difference up to both of these, and up to twice
// as much in a single hour.
const (
	balanceShare = 0.10
	balanceFlow  = 50 // vehicles an hour
)

// Balance warns where the traffic that leaves one junction is not what reaches the next:
// over all the times of day at which both were counted, or else in the worst hour, since
// a plan is made for one hour.
func Balance(links []Link) []timing.Finding {
	var findings []timing.Finding
	for _, l := range links {
		leaving := l.From.profile(l.feeds)
		arriving := l.To.profile(func(m Movement) bool { return m.Approach == l.Bound.Bound() })
		f := timing.Finding{Severity: timing.Warning, Rule: rule.CountImbalance, Junction: l.To.ID, Place: l.Bound.Bound()}
		all := compare(leaving[:], arriving[:], 1)
		var worst comparison
		var start int
		for q := 0; q+hour/quarter <= quartersPerDay; q++ {
			c := compare(leaving[q:q+hour/quarter], arriving[q:], 2)
			if c.quarters == hour/quarter && c.difference > c.limit && c.difference > worst.difference {
				worst, start = c, q*quarter
			}
		}
		describe := func(c comparison) timing.Phrase {
			f.Value, f.Limit = c.difference, c.limit
			return timing.Say("%.0f vehicles an hour leave %s %s and %.0f reach %s; look for a side street between them, or a wrong count",
				c.out, l.From.ID, term.Traffic(l.Bound.Bound()), c.in, l.To.ID)
		}
		switch {
		case all.quarters == 0:
			f.Message = timing.Say("%s and %s were not counted at the same time of day, so they cannot be compared", l.From.ID, l.To.ID)
		case all.difference > all.limit:
			f.Message = describe(all)
		case worst.quarters > 0:
			f.Message = timing.Say("in the hour from %s, %s", Clock(start), describe(worst))
		default:
			continue
		}
		findings = append(findings, f)
	}
	return findings
}

// comparison holds mean hourly rates, over the quarter-hours that both ends counted.
type comparison struct {
	out, in, difference, limit float64
	quarters                   int
}

func compare(leaving, arriving []float64, allowance float64) (c comparison) {
	for q := range leaving {
		if !math.IsNaN(leaving[q] + arriving[q]) {
			c.out, c.in, c.quarters = c.out+leaving[q], c.in+arriving[q], c.quarters+1
		}
	}
	c.out, c.in = c.out/float64(c.quarters), c.in/float64(c.quarters)
	c.difference, c.limit = math.Abs(c.in-c.out), allowance*max(balanceFlow, balanceShare*max(c.out, c.in))
	return c
}

func (l Link) feeds(m Movement) bool {
	id, known := m.ID()
	if len(l.FedBy) > 0 {
		return known && slices.Contains(l.FedBy, id)
	}
	return known && turnBetween(id.Bound, l.Bound) == m.Turn
}

const (
	quarter        = 15
	quartersPerDay = 96
)

// profile returns the hourly rate of some movements in each quarter-hour of the day, as
// a mean over the days. It is NaN where the quarter was never counted.
func (j *Junction) profile(include func(Movement) bool) (rates [quartersPerDay]float64) {
	var minutes [quartersPerDay]float64
	var chosen []int
	for m, movement := range j.Movements {
		if include(movement) {
			chosen = append(chosen, m)
		}
	}
	for _, day := range j.Days {
		for _, interval := range day.Intervals {
			vehicles := 0
			for _, m := range chosen {
				vehicles += interval.Vehicles[m].Total()
			}
			end := interval.Start + day.Step
			for q := interval.Start / quarter; q*quarter < end && q < quartersPerDay; q++ {
				overlap := float64(min(end, (q+1)*quarter) - max(interval.Start, q*quarter))
				rates[q] += float64(vehicles) * overlap / float64(day.Step)
				minutes[q] += overlap
			}
		}
	}
	for q := range rates {
		rates[q] *= hour / minutes[q] // 0 times infinity is NaN
	}
	return rates
}
