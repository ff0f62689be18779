package coordination

import "retime/timing"

// ScanCycles finds the bands of one corridor, taken alone, at each of several cycles.
// The splits are designed anew for each. A cycle that is too short for some signal's
// minimum times is left out. The bands are those of the [Wave] where the corridor has
// only one, so they allow for the speed tolerance and the queues.
func ScanCycles(n *Network, c Corridor, cycles []timing.Tenths, o CoordinateOptions) ([]Bands, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	for _, cycle := range cycles {
		if cycle <= 0 || cycle%timing.Second != 0 {
			return nil, timing.Problem("a cycle to scan must be a positive whole number of seconds, not %v", cycle)
		}
	}
	t := n.sites().trace(c)
	alone := &Network{Standard: n.Standard, Corridors: []Corridor{c}, Cycle: n.Cycle}
	seen := map[*timing.Signal]bool{}
	for _, s := range t.sites {
		if !seen[s.signal] {
			seen[s.signal], alone.Signals = true, append(alone.Signals, s.signal)
		}
	}
	drafts := alone.drafts([]*trace{t})
	inParallel(len(drafts), func(i int) { drafts[i].designAlone(alone, DesignOptions{}) })

	rows := make([][]Bands, len(cycles))
	inParallel(len(cycles), func(i int) { rows[i] = bandsAtCycle(alone, t, drafts, cycles[i], o) })
	var scan []Bands
	for _, row := range rows {
		scan = append(scan, row...)
	}
	return scan, nil
}

// bandsAtCycle returns the bands of a network's only corridor, or none if a signal
// cannot run the cycle.
func bandsAtCycle(n *Network, t *trace, drafts []*draft, cycle timing.Tenths, o CoordinateOptions) []Bands {
	r := &Result{Plans: Plans{}}
	for _, d := range drafts {
		if d.Plan == nil {
			continue
		}
		plan := d.Plan.Clone()
		if !d.locked() {
			plan = timing.Design(d.signal, n.Standard, d.options(DesignOptions{}, cycle)).Plan
		}
		if plan == nil || plan.Cycle != cycle && (!d.locked() || 2*plan.Cycle != cycle) {
			return nil
		}
		r.Plans[d.signal.ID] = plan
	}
	if r.coordinate(n, []*trace{t}, o); len(r.Waves) == 1 && len(r.Waves[0].Junctions) >= len(r.Bands[0].Outbound.Path) {
		return []Bands{r.Waves[0].Bands}
	}
	if len(r.Waves) == 0 {
		return nil
	}
	return r.Bands
}
