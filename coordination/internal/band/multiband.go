package band

// Link is what the bands between a station and the one before are worth.
type Link struct {
	Weight [2]float64
	// Ratio is the target of inbound over outbound width. The favoured direction earns
	// nothing beyond it.
	Ratio float64
}

// worth applies the ratio constraint of MULTIBAND, (1 − k)·b' ≥ (1 − k)·k·b.
func (l Link) worth(out, in float64) float64 {
	if l.Ratio <= 1 && l.Ratio > 0 {
		out = min(out, in/l.Ratio)
	}
	if l.Ratio >= 1 {
		in = min(in, out*l.Ratio)
	}
	return l.Weight[Outbound]*out + l.Weight[Inbound]*in
}

// linesPerStep is the fineness of the grid on which progression lines are tried.
const linesPerStep = 4

// Multiband gives each link its own bands, centred on one progression line each way,
// and maximises their weighted sum (Gartner, Assmann, Lasaga and Hou 1991). links[i]
// ends at station i. For each pair of lines the best settings follow exactly, by
// dynamic programming. The lines are tried on a grid and through the middle of the
// given two-way bands, so the result is no worse than those but is not proven best.
func (a Artery) Multiband(links []Link, uniform Solution) []Setting {
	a = a.unrolled([2]bool{true, true})
	best, settings := a.alongLines(links, [2]Time{
		uniform.Start[Outbound] + uniform.Width[Outbound]/2,
		uniform.Start[Inbound] + uniform.Width[Inbound]/2,
	})
	grid := max(a.Step, Second) / linesPerStep
	for out := Time(0); out < a.Step; out += grid {
		for in := Time(0); in < a.Cycle; in += grid {
			if worth, found := a.alongLines(links, [2]Time{out, in}); worth > best {
				best, settings = worth, found
			}
		}
	}
	if settings == nil {
		return uniform.Settings
	}
	return settings
}

// state is a setting that has both lines on green.
type state struct {
	Setting
	width    [2]float64 // of the widest bands centred on the lines
	worth    float64    // of the best chain of settings that ends here
	previous int
}

func (a Artery) alongLines(links []Link, line [2]Time) (float64, []Setting) {
	states := make([][]state, len(a.Stations))
	for i, station := range a.Stations {
		if states[i] = a.statesOn(station, line); states[i] == nil {
			return 0, nil
		}
	}
	for i := 1; i < len(states); i++ {
		for k := range states[i] {
			here := &states[i][k]
			for p, before := range states[i-1] {
				worth := before.worth + links[i].worth(min(here.width[0], before.width[0]), min(here.width[1], before.width[1]))
				if worth > here.worth {
					here.worth, here.previous = worth, p
				}
			}
		}
	}
	last, k := states[len(states)-1], 0
	for p := range last {
		if last[p].worth > last[k].worth {
			k = p
		}
	}
	worth, settings := last[k].worth, make([]Setting, len(states))
	for i := len(states) - 1; i >= 0; i-- {
		settings[i], k = states[i][k].Setting, states[i][k].previous
	}
	return worth, settings
}

// statesOn lists the settings of a station that no other beats in both directions.
func (a Artery) statesOn(station Station, line [2]Time) []state {
	var states []state
	for o, option := range station {
		for offset := Time(0); offset < a.Cycle; offset += a.Step {
			out := a.centredWidth(option[Outbound], line[Outbound]-offset)
			if out < 0 {
				continue
			}
			if in := a.centredWidth(option[Inbound], line[Inbound]-offset); in >= 0 {
				states = keepBest(states, state{Setting: Setting{o, offset}, width: [2]float64{float64(out), float64(in)}})
			}
		}
	}
	return states
}

func keepBest(states []state, next state) []state {
	covers := func(p, q state) bool { return p.width[0] >= q.width[0] && p.width[1] >= q.width[1] }
	for _, s := range states {
		if covers(s, next) {
			return states
		}
	}
	kept := states[:0]
	for _, s := range states {
		if !covers(next, s) {
			kept = append(kept, s)
		}
	}
	return append(kept, next)
}

// centredWidth returns the widest band centred on a moment, or -1 on red.
func (a Artery) centredWidth(windows []Window, at Time) Time {
	for _, w := range windows {
		if w.Length >= a.Cycle {
			return a.Cycle
		}
		if into := mod(at-w.Start, a.Cycle); into <= w.Length {
			return 2 * min(into, w.Length-into)
		}
	}
	return -1
}
