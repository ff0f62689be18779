package diagram

import (
	"cmp"
	"math"
	"slices"

	"retime/internal/job"
)

// runs draws each floating car from the cycle in which it sets out. One that leaves the plot on
// the right comes in again on the left, as the plot is a whole number of cycles.
func (d *timeSpace) runs(time axis) {
	var lines [2]path
	for _, run := range d.Runs {
		direction := outbound
		if run.Inbound {
			direction = inbound
		}
		d.trace(&lines[direction], time, run)
	}
	for direction, line := range lines {
		d.draw(line, runStyle(direction))
	}
}

func runStyle(direction int) string {
	return stroke([2]string{"#0b2a52", "#b0246c"}[direction], 1.3) + ` stroke-linejoin="round"`
}

func (d *timeSpace) trace(line *path, time axis, run job.Drive) {
	const leastStep = 1.5 // px
	height, cycle := d.heights(run), seconds(d.cycle)
	if height == nil || cycle <= 0 {
		return
	}
	origin, lastX, lastY := math.NaN(), 0.0, 0.0
	for _, s := range run.Trace {
		y := height(s.Along)
		if y < d.top || y > d.bottom {
			continue
		}
		if math.IsNaN(origin) {
			origin = cycle * math.Floor(s.Time/cycle)
			line.add('M', time.x(s.Time-origin), y)
		}
		for s.Time-origin > time.span {
			line.add('L', time.x(s.Time-origin), y)
			origin += time.span
			line.add('M', lastX-time.width, lastY)
		}
		x := time.x(s.Time - origin)
		if math.Hypot(x-lastX, y-lastY) >= leastStep {
			line.add('L', x, y)
			lastX, lastY = x, y
		}
	}
}

// heights maps a run's distances to the page, link by link, so that it meets each junction's row.
func (d *timeSpace) heights(run job.Drive) func(along float64) float64 {
	type mark struct{ along, y float64 }
	var marks []mark
	for i, r := range d.rows {
		along, known := run.Junctions[r.ID]
		if known {
			marks = append(marks, mark{along, d.y[i]})
		}
	}
	if len(marks) < 2 {
		return nil
	}
	return func(along float64) float64 {
		i, _ := slices.BinarySearchFunc(marks, along, func(m mark, at float64) int { return cmp.Compare(m.along, at) })
		i = min(max(i, 1), len(marks)-1)
		from, to := marks[i-1], marks[i]
		return from.y + (to.y-from.y)*(along-from.along)/(to.along-from.along)
	}
}

func (d *timeSpace) runKeys(key *legend) {
	if len(d.Runs) == 0 {
		return
	}
	for direction, name := range []string{d.Label("GPS run, outbound"), d.Label("GPS run, inbound")} {
		d.draw(swatchLine(key.entry(name)), runStyle(direction))
	}
	d.notes = append(d.notes, d.Label("Runs are folded by the cycle, counted from local midnight. Runs that cross on red show a clock or a timing other than this one."))
}
