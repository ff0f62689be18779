package diagram

import (
	"cmp"
	"slices"
	"strings"

	"retime/coordination"
	"retime/internal/job/whatif"
	"retime/timing"
)

// The directions of a corridor. Outbound runs up the page.
const (
	outbound = iota
	inbound
)

// Corridor is a corridor under some plans, ready to be drawn.
type Corridor struct {
	whatif.Corridor
	title      string
	rows       []row
	paths      [2]coordination.Path
	evaluation *coordination.Evaluation
	cycle      timing.Tenths // the longest of its signals; a free one counts only if all are
	// guessed says that a distance is not known, and omitted lists the junctions on neither path.
	guessed bool
	omitted []string
}

// row is one junction of the diagram.
type row struct {
	*timing.Junction
	signal      *timing.Signal
	plan        *timing.Plan // nil if it has no timing
	mean        timing.MeanTiming
	performance timing.JunctionPerformance
	stops       [2]*coordination.Stop // nil where the direction does not pass
	distance    timing.Metres
}

// Corridors prepares each corridor of a scenario's outcome, in the same order.
func Corridors(s whatif.Scenario, o *whatif.Outcome) []*Corridor {
	rows := map[string]row{}
	for _, signal := range s.Network.Signals {
		for j := range signal.Junctions {
			rows[signal.Junctions[j].ID] = row{Junction: &signal.Junctions[j], signal: signal}
		}
	}
	for _, j := range o.Junctions {
		r := rows[j.Performance.ID]
		r.plan, r.performance = j.Plan, j.Performance
		r.mean = j.Mean
		rows[j.Performance.ID] = r
	}
	routes := map[string]coordination.Route{}
	for _, route := range s.Network.Routes() {
		routes[route.Corridor] = route
	}
	corridors, titles := make([]*Corridor, len(o.Corridors)), Titles(s.Network.Corridors)
	for i, measured := range o.Corridors {
		route := routes[measured.ID]
		corridors[i] = &Corridor{Corridor: measured, title: titles[measured.ID], paths: [2]coordination.Path{route.Outbound, route.Inbound}, evaluation: o.Evaluation}
		corridors[i].place(rows)
	}
	return corridors
}

// Title is the corridor's among the [Titles] of its network.
func (c *Corridor) Title() string { return c.title }

// Titles gives each corridor's name by its id. The id stands in for a missing name, and
// follows one that an earlier corridor has, as the stretches of a long street do.
func Titles(corridors []coordination.Corridor) map[string]string {
	taken, titles := map[string]bool{}, map[string]string{}
	for _, c := range corridors {
		titles[c.ID] = cmp.Or(c.Name, c.ID)
		if c.Name != "" && taken[c.Name] {
			titles[c.ID] += " [" + c.ID + "]"
		}
		taken[c.Name] = true
	}
	return titles
}

// place finds each junction's stop lines and its distance from the first.
func (c *Corridor) place(all map[string]row) {
	const unknownLink = 200 // m
	var longestFree timing.Tenths
	next := [2]int{0, len(c.paths[inbound]) - 1}
	for _, id := range c.Junctions {
		r := all[id]
		for d, step := range [2]int{1, -1} {
			if i := next[d]; i >= 0 && i < len(c.paths[d]) && c.paths[d][i].Junction == id {
				r.stops[d], next[d] = &c.paths[d][i], i+step
			}
		}
		if r.stops == [2]*coordination.Stop{} {
			c.omitted = append(c.omitted, id)
			continue
		}
		if len(c.rows) > 0 {
			before := c.rows[len(c.rows)-1]
			length := cmp.Or(linkLength(before.stops[outbound], r.stops[outbound]), linkLength(r.stops[inbound], before.stops[inbound]))
			c.guessed = c.guessed || length == 0
			r.distance = before.distance + cmp.Or(length, unknownLink)
		}
		switch {
		case r.clocked():
			c.cycle = max(c.cycle, r.plan.Cycle)
		case r.free():
			longestFree = max(longestFree, r.mean.Plan.Cycle)
		}
		c.rows = append(c.rows, r)
	}
	c.cycle = cmp.Or(c.cycle, longestFree)
}

// clocked reports whether a row's lights have their place on the common clock.
func (r row) clocked() bool { return r.plan != nil && !r.plan.Free }

func (r row) free() bool { return r.plan != nil && r.plan.Free }

func linkLength(from, to *coordination.Stop) timing.Metres {
	if from == nil || to == nil {
		return 0
	}
	return max(to.Distance-from.Distance, 0)
}

// along returns the rows that a direction passes, in the order of travel.
func (c *Corridor) along(direction int) []int {
	var order []int
	for i, r := range c.rows {
		if r.stops[direction] != nil {
			order = append(order, i)
		}
	}
	if direction == inbound {
		slices.Reverse(order)
	}
	return order
}

func (c *Corridor) band(direction int) coordination.Band { return bandOf(c.Bands, direction) }

func bandOf(b coordination.Bands, direction int) coordination.Band {
	return [2]coordination.Band{b.Outbound, b.Inbound}[direction]
}

// through returns the bands to draw in a direction: the corridor's own, or else those of its stretches.
func (c *Corridor) through(direction int) []coordination.Bands {
	if c.band(direction).Width > 0 {
		return []coordination.Bands{c.Bands}
	}
	return slices.DeleteFunc(slices.Clone(c.Bands.Stretches), func(b coordination.Bands) bool {
		return bandOf(b, direction).Width <= 0
	})
}

// driven returns the directions in which traffic runs.
func (c *Corridor) driven() []int {
	return slices.DeleteFunc([]int{outbound, inbound}, func(direction int) bool { return len(c.paths[direction]) == 0 })
}

// names gives each row its id and name. A street that it shares with a neighbour is the
// corridor's own, and is left out.
func (c *Corridor) names() []string {
	parts := make([][]string, len(c.rows))
	for i, r := range c.rows {
		for part := range strings.FieldsFuncSeq(r.Name, func(letter rune) bool { return letter == '&' || letter == '×' }) {
			parts[i] = append(parts[i], strings.TrimSpace(part))
		}
	}
	names := make([]string, len(c.rows))
	for i, r := range c.rows {
		beside := slices.Concat(slices.Concat(parts[max(i-1, 0):i]...), slices.Concat(parts[i+1:min(i+2, len(parts))]...))
		own := slices.DeleteFunc(slices.Clone(parts[i]), func(part string) bool { return slices.Contains(beside, part) })
		name := r.Name
		if len(own) > 0 && len(own) < len(parts[i]) {
			name = strings.Join(own, " & ")
		}
		const shortID = 5 // such as a node number, which says little without the name
		switch {
		case name == "" || name == r.ID:
			name = r.ID
		case len(r.ID) <= shortID && strings.ContainsAny(r.ID, "0123456789"):
			name = r.ID + " · " + name
		}
		names[i] = name
	}
	return names
}

// greens returns what a row shows to the corridor's traffic, and to the protected left turn beside it.
func (r row) greens(line *timing.Timeline, direction int) (ahead, left []timing.Green) {
	movement := r.stops[direction].Movement
	spans := line.Greens(r.ID, movement)
	for _, turn := range line.Turns {
		switch {
		case turn.Group.Junction != r.ID || turn.Group.Bound != movement.Bound:
		case turn.Turn == movement.Turn:
			if slices.EqualFunc(turn.Greens, spans, func(g timing.Green, s timing.Span) bool { return g.Span == s }) {
				ahead = turn.Greens
			}
		case turn.Turn == timing.Left && !turn.SharesThrough:
			left = turn.Protected
		}
	}
	return ahead, left
}

// spread moves ascending positions as little as possible, in the least-squares sense, to keep
// them a gap apart. It pools adjacent violators.
func spread(positions []float64, gap float64) []float64 {
	type pool struct {
		sum   float64
		count int
	}
	mean := func(p pool) float64 { return p.sum / float64(p.count) }
	var pools []pool
	for i, at := range positions {
		p := pool{at - float64(i)*gap, 1}
		for len(pools) > 0 && mean(pools[len(pools)-1]) > mean(p) {
			last := pools[len(pools)-1]
			pools, p = pools[:len(pools)-1], pool{p.sum + last.sum, p.count + last.count}
		}
		pools = append(pools, p)
	}
	var spaced []float64
	for _, p := range pools {
		for range p.count {
			spaced = append(spaced, mean(p)+float64(len(spaced))*gap)
		}
	}
	return spaced
}
