package timing

import "slices"

// laneUseRounds is ample: each round settles one movement exactly, given the others.
const laneUseRounds = 30

// laneChoice is a lane group that a movement's drivers may pick.
type laneChoice struct {
	stream *Stream
	turn   int
}

func (c laneChoice) flow() *Flow { return &c.stream.Turns[c.turn].Flow }

// shareTraffic divides each movement that several of an approach's lane groups carry.
// Stated shares hold; other drivers even out the flow ratios (HCM chapter 31, lane
// group flow rate on multiple-lane approaches). It reports whether there was any choice.
func shareTraffic(approach []Stream) bool {
	type open struct {
		flow    Flow
		choices []laneChoice
	}
	var unsettled []open
	shared := false
	for _, m := range approach[0].Approach.Movements {
		choices := laneChoices(approach, m.Turn)
		if len(choices) < 2 {
			continue
		}
		shared = true
		if rest, free := applyShares(m.Flow(), choices); len(free) > 0 {
			unsettled = append(unsettled, open{rest, free})
		}
	}
	if len(unsettled) == 0 {
		return shared
	}
	change := laneChangeChance(approach)
	for range laneUseRounds {
		for _, m := range unsettled {
			level(m.flow, m.choices, change)
		}
	}
	return true
}

func laneChoices(approach []Stream, turn Turn) []laneChoice {
	var choices []laneChoice
	for g := range approach {
		for i, t := range approach[g].Group.Turns {
			if t.Turn == turn {
				choices = append(choices, laneChoice{&approach[g], i})
			}
		}
	}
	return choices
}

// applyShares fills the lane groups that state a share, and returns what is left and who may take it.
func applyShares(flow Flow, choices []laneChoice) (Flow, []laneChoice) {
	anyServed := slices.ContainsFunc(choices, func(c laneChoice) bool { return c.stream.Group.Turns[c.turn].served() })
	var free []laneChoice
	var stated float64
	for _, c := range choices {
		*c.flow() = 0
		switch t := &c.stream.Group.Turns[c.turn]; {
		case t.Share != nil:
			stated += *t.Share
		case t.served() || !anyServed:
			free = append(free, c)
		}
	}
	if len(free) == 0 && stated == 0 {
		return flow, choices
	}
	// Shares that leave traffic with no lane, or claim more than there is, are scaled to all of it.
	scale := 1.0
	if len(free) == 0 || stated > 1 {
		scale = 1 / stated
	}
	for _, c := range choices {
		if share := c.stream.Group.Turns[c.turn].Share; share != nil {
			*c.flow() = flow * Flow(*share*scale)
		}
	}
	return flow * Flow(max(1-stated*scale, 0)), free
}

// laneChangeChance is the chance that a through driver can leave a lane to avoid a turning
// vehicle: P_lc = 1 − (2·v/s_lc − 1)², with a merge headway of 3.7 s (HCM chapter 31).
func laneChangeChance(approach []Stream) float64 {
	const mostChanges = secondsPerHour / 3.7
	var lanes, flow float64
	var counted [SharpRight + 1]bool
	for g := range approach {
		if st := &approach[g]; st.Group.Carries(Through) {
			lanes += st.lanes()
			for i, t := range st.Group.Turns {
				if m := st.movement(i); m != nil && !counted[t.Turn] {
					counted[t.Turn] = true
					flow += float64(m.Flow())
				}
			}
		}
	}
	if lanes == 0 {
		return 1
	}
	spare := 2*flow/lanes/mostChanges - 1
	return max(1-spare*spare, 0)
}

// weight is the flow ratio that one more vehicle an hour of a turn adds, as drivers see it.
func (st *Stream) weight(turn int, change float64) float64 {
	equivalent := st.Turns[turn].Equivalent
	if opposing := st.opposingFlow(turn); opposing > 0 && st.estimated() && st.Group.Turns[turn].Turn.Leftward() {
		equivalent = max(equivalent, float64(hcmBaseFlow/st.junction.filterRate(opposing)))
	}
	if st.Group.Carries(Through) {
		equivalent = 1 + (equivalent-1)*change
	}
	return equivalent / float64(st.through)
}

// level pours a movement into its lane groups, the emptiest first.
func level(flow Flow, choices []laneChoice, change float64) {
	type vessel struct {
		laneChoice
		load, weight float64
	}
	vessels := make([]vessel, len(choices))
	for i, c := range choices {
		*c.flow() = 0
		vessels[i] = vessel{laneChoice: c, weight: c.stream.weight(c.turn, change)}
		for t := range c.stream.Turns {
			vessels[i].load += float64(c.stream.Turns[t].Flow) * c.stream.weight(t, change)
		}
	}
	for {
		total, width := float64(flow), 0.0
		for _, v := range vessels {
			total += v.load / v.weight
			width += 1 / v.weight
		}
		ratio, before := total/width, len(vessels)
		vessels = slices.DeleteFunc(vessels, func(v vessel) bool { return v.load > ratio+slack })
		if len(vessels) == before {
			for _, v := range vessels {
				*v.flow() = Flow(max(ratio-v.load, 0) / v.weight)
			}
			return
		}
	}
}
