package diagram

import (
	"math"

	"retime/internal/field/counts"
	"retime/internal/rule/term"
)

// Mark names an hour of the day.
type Mark struct {
	Name  string
	Start int // minutes after midnight
}

// The day's profile, in pixels.
const (
	profileWidth = 720
	profileLeft  = 44
	profileTop   = 56
	profileFoot  = 196
)

// Profile draws the flow that enters a junction through the day, with a line for each day
// and no line where nothing was counted. The marked hours are shaded.
func Profile(n Notation, title string, j *counts.Junction, marks []Mark) []byte {
	const hour, mostDays = 60, 31
	days := j.Days[:min(len(j.Days), mostDays)]
	from, to, most := math.MaxInt, 0, 1.0
	for _, day := range j.Days {
		for _, interval := range day.Intervals {
			from = min(from, interval.Start/hour*hour)
			to = max(to, (interval.Start+day.Step+hour-1)/hour*hour)
			most = max(most, flowOf(day, interval))
		}
	}
	across := axis{profileLeft, profileWidth - profileLeft - 18, float64(to - from)}
	x := func(minute int) float64 { return across.x(float64(minute - from)) }
	step := flowStep(most)
	top := step * math.Ceil(most/step)
	y := func(flow float64) float64 { return profileFoot - (profileFoot-profileTop)*flow/top }

	var c canvas
	c.label(0, lineHeight, profileWidth, strong, title)
	dates := n.DateText(days[0].DateText())
	if len(days) > 1 {
		dates = n.Sprintf("A line for each day from %s to %s", dates, term.Date(days[len(days)-1].DateText()))
	}
	c.text(0, 2*lineHeight, quiet, n.Label("Vehicles that enter, veh/h"))
	c.text(profileWidth, 2*lineHeight, quiet+trailing, dates)
	for _, mark := range marks {
		width := x(mark.Start+hour) - x(mark.Start)
		c.draw(box(x(mark.Start), profileTop, width, profileFoot-profileTop), fill(highlight))
		c.label(x(mark.Start)+width/2, profileTop-5, max(width, 48), centred, n.Period(mark.Name))
	}
	var grid, flows path
	for flow := 0.0; flow <= top; flow += step {
		grid.line(x(from), y(flow), x(to), y(flow))
		c.text(profileLeft-6, y(flow)+4, quiet+trailing, number(flow))
	}
	for minute := from; minute <= to; minute += hour * (1 + (to-from)/(16*hour)) {
		grid.line(x(minute), profileFoot, x(minute), profileFoot+4)
		c.text(x(minute), profileFoot+lineHeight+2, quiet+centred, counts.Clock(minute))
	}
	c.draw(grid, stroke(hairline, 1))
	for _, day := range days {
		for i, interval := range day.Intervals {
			if i == 0 || day.Intervals[i-1].Start+day.Step != interval.Start {
				flows.add('M', x(interval.Start), y(flowOf(day, interval)))
			} else {
				flows.add('V', y(flowOf(day, interval)))
			}
			flows.add('H', x(interval.Start+day.Step))
		}
	}
	c.draw(flows, stroke(approachColours[0], max(1.8/float64(len(days)), 0.6)))
	return c.finish(profileWidth, profileFoot+2*lineHeight, n.Sprintf("The day's profile: %s", title), false)
}

// flowOf scales an interval's vehicles to an hour.
func flowOf(day *counts.Day, interval counts.Interval) (flow float64) {
	for _, vehicles := range interval.Vehicles {
		flow += float64(vehicles.Total()) * 60 / float64(day.Step)
	}
	return flow
}

// flowStep returns a round flow that divides an axis into five parts or fewer.
func flowStep(most float64) float64 {
	for power := 1.0; ; power *= 10 {
		for _, step := range []float64{power, 2 * power, 5 * power} {
			if most <= 5*step {
				return step
			}
		}
	}
}
