package diagram

import (
	"cmp"
	"math"
	"slices"

	"retime/coordination"
	"retime/timing"
)

const queueStyle = `fill="#39434e" fill-opacity="0.75"`

// traffic is what the flow model has at a stop line, in each step of its period.
type traffic struct {
	step       float64
	departures []float64 // vehicles of the corridor's movement
	queue      []float64 // metres, in the longest of its lanes
}

func (t traffic) period() float64 { return t.step * float64(len(t.departures)) }

// trafficAt gathers the lane groups that carry the corridor on. It is zero without volumes.
func (c *Corridor) trafficAt(r row, stop *coordination.Stop) (t traffic) {
	approach := r.Approach(stop.Movement.Bound)
	var carried timing.Flow
	for _, g := range r.performance.LaneGroups {
		if g.ID.Bound != stop.Movement.Bound || !approach.Lanes[g.ID.Index].Carries(stop.Movement.Turn) {
			continue
		}
		profile, ok := c.evaluation.Profile(g.ID)
		if !ok {
			continue
		}
		if t.departures == nil {
			t = traffic{float64(profile.Step), make([]float64, len(profile.Departures)), make([]float64, len(profile.Departures))}
		}
		carried += g.Flow
		for i := range t.departures {
			t.departures[i] += profile.Departures[i]
			t.queue[i] = max(t.queue[i], (profile.Queue[i]+profile.Overflow)*float64(g.Spacing)/float64(max(g.Lanes, 1)))
		}
	}
	for i := range t.departures {
		t.departures[i] *= min(float64(stop.Flow/carried), 1)
	}
	return t
}

// HasTraffic reports whether [Corridor.Traffic] has any to draw.
func (c *Corridor) HasTraffic() bool {
	return slices.ContainsFunc(c.rows, func(r row) bool {
		return r.plan != nil && slices.ContainsFunc(r.stops[:], func(s *coordination.Stop) bool { return s != nil && s.Flow > 0 })
	})
}

// Traffic draws the flow model's platoons and queues, with a plot for each direction.
func (c *Corridor) Traffic(o Options) []byte {
	const gutter, linesPerCycle = 26, 14
	d := c.begin(o, 1)
	driven, cycle := c.driven(), seconds(c.cycle)
	var flows [2][]traffic
	var busiest timing.Flow
	for _, direction := range driven {
		flows[direction] = make([]traffic, len(c.rows))
		for _, i := range c.along(direction) {
			flows[direction][i] = c.trafficAt(c.rows[i], c.rows[i].stops[direction])
			busiest = max(busiest, c.rows[i].stops[direction].Flow)
		}
	}
	perLine := max(math.Ceil(float64(busiest)*cycle/3600/linesPerCycle), 1)

	zoom := d.queueZoom(flows)

	d.selection()
	var plots []axis
	width := (d.right - d.left - gutter*float64(len(driven)-1)) / float64(len(driven))
	for k, direction := range driven {
		time := axis{math.Round(d.left + float64(k)*(width+gutter)), width, float64(cmp.Or(o.Cycles, 2)) * cycle}
		plots = append(plots, time)
		d.text(time.left+width/2, d.top-6, strong+centred, d.directionName(direction))
		d.frame(time)
		d.clipped(time, func() {
			d.platoons(time, direction, flows[direction], perLine)
			d.queues(time, direction, flows[direction], zoom)
		})
		d.bars(time, direction)
	}
	d.notes = append(d.notes, o.Label("Lines leave each stop line as the flow model discharges it, and run at the link's speed. Queues include traffic that joins from the side, and the mean overflow."))
	return d.end(o.Sprintf("Platoons and queues: %s", c.Title()), plots, func(key *legend) {
		x, y := key.entry(o.Sprintf("One line: %.0f veh", perLine))
		d.draw(line(x, y+4, x+swatchWidth, y-4), stroke(directionStyles[driven[0]].colour, 0.9))
		name := o.Label("Queue, to scale")
		if zoom > 1 {
			name = o.Sprintf("Queue, enlarged %.0f times", zoom)
		}
		x, y = key.entry(name)
		var wedge path
		wedge.polygon(x, y+4, x+swatchWidth*0.7, y-5, x+swatchWidth, y+4)
		d.draw(wedge, queueStyle)
	})
}

func (d *timeSpace) platoons(time axis, direction int, flows []traffic, perLine float64) {
	var lines path
	order := d.along(direction)
	for k := 1; k < len(order); k++ {
		from, to := order[k-1], order[k]
		flow, travel := flows[from], float64(d.rows[to].stops[direction].Travel-d.rows[from].stops[direction].Travel)
		for _, leaves := range flow.leaving(perLine) {
			for t := earliest(leaves, travel, flow.period()); t < time.span; t += flow.period() {
				lines.line(time.x(t), d.y[from], time.x(t+travel), d.y[to])
			}
		}
	}
	d.draw(lines, stroke(directionStyles[direction].colour, 0.6)+` stroke-opacity="0.75"`)
}

// leaving returns when the middle vehicle of each successive group of so many crosses the stop line.
func (t traffic) leaving(group float64) (times []float64) {
	gone, next := 0.0, group/2
	for i, vehicles := range t.departures {
		for ; vehicles > 0 && gone+vehicles >= next; next += group {
			times = append(times, t.step*(float64(i)+(next-gone)/vehicles))
		}
		gone += vehicles
	}
	return times
}

// room is how far back from its bar the queue at the kth stop of a direction can be drawn.
func (d *timeSpace) room(order []int, k int) float64 {
	if k == 0 {
		return plotMargin - d.barHeight
	}
	return math.Abs(d.y[order[k]]-d.y[order[k-1]]) - d.barHeight
}

// queueZoom enlarges queues that a long corridor's scale would hide, but never so far that one
// seems to reach the junction before.
func (d *timeSpace) queueZoom(flows [2][]traffic) float64 {
	const most, visible = 10, 20
	zoom := float64(most)
	for _, direction := range d.driven() {
		order := d.along(direction)
		for k, i := range order {
			longest := slices.Max(append([]float64{0}, flows[direction][i].queue...)) * d.perMetre
			zoom = min(zoom, min(visible, 0.8*d.room(order, k))/longest)
		}
	}
	return max(math.Floor(zoom), 1)
}

// queues draws each queue back from its bar, no further than the junction before.
func (d *timeSpace) queues(time axis, direction int, flows []traffic, zoom float64) {
	var shapes path
	back := [2]float64{1, -1}[direction]
	order := d.along(direction)
	for k, i := range order {
		flow, room := flows[i], d.room(order, k)
		if len(flow.queue) == 0 {
			continue
		}
		base := d.y[i] + back*d.barHeight
		points := []float64{time.left, base}
		stride := max(int(2*time.span/time.width/flow.step), 1) // a point every two pixels is enough
		for step := 0; float64(step-stride)*flow.step < time.span; step += stride {
			length := flow.queue[(step+len(flow.queue)-1)%len(flow.queue)] * d.perMetre * zoom
			d.cutQueue = d.cutQueue || length > room
			y := base + back*math.Round(10*min(length, room))/10
			if n := len(points); n >= 4 && points[n-1] == y && points[n-3] == y {
				points = points[:n-2]
			}
			points = append(points, time.x(float64(step)*flow.step), y)
		}
		shapes.polygon(append(points, points[len(points)-2], base)...)
	}
	d.draw(shapes, queueStyle)
}
