package job

import (
	"maps"
	"slices"

	"retime/coordination"
	"retime/internal/field/events"
	"retime/internal/rule"
	"retime/timing"
)

// Pivoted is a plan whose offsets come from measured arrivals.
type Pivoted struct {
	*Retimed
	// Links are those that were measured.
	Links []PivotLink
}

// PivotLink is the traffic between two neighbours, and what the new offsets do to it.
type PivotLink struct {
	Corridor, From, To string
	events.Link
	// Later is how many seconds From moves against To.
	Later int
	// Outbound and Inbound are the shares on green that the new offsets should give.
	Outbound, Inbound float64
}

// Predicted is the arrivals on green of both directions in an hour, under the new offsets.
func (l PivotLink) Predicted() float64 { return l.Outbound*l.Onward.Flow() + l.Inbound*l.Back.Flow() }

// OnGreen is the share of the arrivals between neighbours that is on green, as measured and as predicted.
func (p *Pivoted) OnGreen() (measured, predicted float64) {
	var flow float64
	for _, link := range p.Links {
		flow += link.Flow()
		measured += link.OnGreen(0)
		predicted += link.Predicted()
	}
	return measured / flow, predicted / flow
}

// fewestPivotCycles is how many cycles in step make a profile that an offset can rest on.
const fewestPivotCycles = 10

// pivoter works through a period's corridors. A signal that one has settled is held by the later ones.
type pivoter struct {
	Period
	logged  map[string]*StreetSignal
	bias    float64
	plans   coordination.Plans
	settled map[string]bool
	links   []PivotLink
	warnings
}

// Pivot sets offsets from the arrivals that were logged, and keeps cycles and splits. bias weighs outbound
// traffic against inbound. It refuses a street that does not run the plan's cycle and offsets: the arrivals
// say how far to move from what ran, and from nothing else.
func (s *Street) Pivot(bias float64) (*Pivoted, error) {
	p := s.Period
	v := &pivoter{Period: p, logged: map[string]*StreetSignal{}, bias: bias, plans: maps.Clone(p.Plans), settled: map[string]bool{}}
	for i := range s.Signals {
		v.logged[s.Signals[i].Signal.ID] = &s.Signals[i]
	}
	_, faults := sift(p.Chosen, p.Plans)
	for _, signal := range holdStill(p.Chosen, faults).Signals {
		v.settled[signal.ID] = signal.Locked
	}
	for i, route := range p.Chosen.Routes() {
		if err := v.corridor(p.Chosen.Corridors[i], route); err != nil {
			return nil, err
		}
	}
	if len(v.links) == 0 {
		why := timing.Say("it needs a corridor whose neighbours share a cycle")
		if len(v.found) > 0 {
			why = v.found[0].Message
		}
		return nil, Failure(timing.Problem("Link Pivot has no link to work on: %s", why))
	}
	return &Pivoted{p.measured(&coordination.Result{Plans: v.plans, Findings: v.found}), v.links}, nil
}

// corridor parts a corridor into chains of signals on one cycle.
func (v *pivoter) corridor(c coordination.Corridor, route coordination.Route) error {
	at := signalsByJunction(v.Chosen)
	var signals []*timing.Signal
	for _, junction := range c.Junctions {
		if at[junction] != nil && !slices.Contains(signals, at[junction]) {
			signals = append(signals, at[junction])
		}
	}
	plans := withoutFree(v.Plans)
	var chains [][]*timing.Signal
	for i, s := range signals {
		if i > 0 && repeatTogether(plans[signals[i-1].ID], plans[s.ID]) {
			if before := signals[i-1].ID; plans[before].Cycle == plans[s.ID].Cycle {
				chains[len(chains)-1] = append(chains[len(chains)-1], s)
				continue
			}
			// One runs twice in the other's cycle. That link is not searched, so neither end may move.
			v.settled[signals[i-1].ID], v.settled[s.ID] = true, true
		}
		chains = append(chains, []*timing.Signal{s})
	}
	for _, chain := range chains {
		if err := v.chain(chain, route); err != nil {
			return err
		}
	}
	return nil
}

func (v *pivoter) chain(signals []*timing.Signal, route coordination.Route) error {
	links := make([]events.Link, len(signals)-1)
	held := make([]bool, len(signals))
	for i, s := range signals {
		if logged := v.logged[s.ID]; logged != nil && !logged.InStep && len(signals) > 1 {
			return Failure(timing.Problem("Link Pivot starts from the timing that ran, and signal %s does not run this one's cycle and "+
				"offset; give that timing with --plan, or leave the signal out with --only", s.ID))
		}
		held[i] = v.settled[s.ID]
		if i > 0 {
			links[i-1] = v.link(signals[i-1].ID, s.ID, route)
		}
	}
	if !slices.ContainsFunc(links, func(l events.Link) bool { return !l.Tied }) {
		return nil
	}
	cycle := v.Plans[signals[0].ID].Cycle
	shifts := events.Pivot(links, held, int(cycle/timing.Second), v.bias)
	moved := v.predict(signals, links, shifts, route)
	if measured, predicted := (&Pivoted{Links: moved}).OnGreen(); predicted < measured {
		clear(shifts)
		moved = v.predict(signals, links, shifts, route)
	}
	v.links = append(v.links, moved...)
	v.plans = shifted(v.plans, signals, shifts)
	for _, s := range signals {
		v.settled[s.ID] = true
	}
	return nil
}

// link measures the traffic between two neighbours. Every direction that has any must be measured, or a
// gain one way could hide a loss the other.
func (v *pivoter) link(from, to string, route coordination.Route) events.Link {
	if v.logged[from] == nil || v.logged[to] == nil {
		if v.logged[from] != nil || v.logged[to] != nil {
			v.keep(from, to, timing.Say("one of them has no log"))
		}
		return events.Link{Tied: true}
	}
	if v.Plans[from].Cycle%timing.Second != 0 {
		v.keep(from, to, timing.Say("the cycle is not in whole seconds"))
		return events.Link{Tied: true}
	}
	onward, onwardOK := v.arrivals(route.Outbound, from, to)
	back, backOK := v.arrivals(route.Inbound, to, from)
	link := events.Link{Onward: onward, Back: back}
	if !onwardOK || !backOK || link.Flow() == 0 {
		return events.Link{Tied: true}
	}
	return link
}

func (v *pivoter) keep(from, to string, why timing.Phrase) {
	v.add(rule.NotPivoted, "", timing.Say("the offset between %s and %s stays: %s", from, to, why))
}

// arrivals returns the profile of the traffic that a path takes from one signal to another. It is empty,
// and no fault, where the path does not run that way.
func (v *pivoter) arrivals(path coordination.Path, from, to string) (events.Profile, bool) {
	stop, driven := stopAfter(path, from, to)
	if !driven {
		return events.Profile{}, true
	}
	profile, found := v.logged[to].profile(stop)
	switch {
	case !found:
		v.keep(from, to, timing.Say("%s at %s needs Advance detectors that all work, with their Direction if its phase serves "+
			"other approaches too", stop.Movement, to))
	case profile.Cycles < fewestPivotCycles:
		v.keep(from, to, timing.Say("%s has fewer than %d cycles in step with working detectors", to, fewestPivotCycles))
	}
	return profile, found && profile.Cycles >= fewestPivotCycles
}

// profile folds the arrivals at a stop line, and the greens of all the phases that serve its movement.
func (s *StreetSignal) profile(stop coordination.Stop) (profile events.Profile, found bool) {
	var others []*events.Phase
	for _, phase := range s.Phases {
		served, alone := serves(s.Signal, phase.Planned.ID, stop)
		if !served || phase.Logged == nil {
			continue
		}
		approaches := slices.DeleteFunc(slices.Clone(phase.Logged.Approaches), func(a *events.Approach) bool {
			return !alone && a.Direction != stop.Movement.Bound.Bound()
		})
		dead := func(a *events.Approach) bool { return slices.ContainsFunc(a.Channels, (*events.Channel).Dead) }
		if found || len(approaches) == 0 || slices.ContainsFunc(approaches, dead) {
			others = append(others, phase.Logged)
			continue
		}
		profile, found = phase.Logged.Fold(*s.Pattern, approaches...), true
	}
	for i := 0; i < len(others) && found; i++ {
		profile.AddGreen(others[i].Fold(*s.Pattern))
	}
	return profile, found
}

// serves reports whether a phase gives a stop's movement its green, and whether it is the only approach
// whose through traffic the phase serves.
func serves(signal *timing.Signal, id timing.PhaseID, stop coordination.Stop) (served, alone bool) {
	alone = true
	for _, junction := range signal.Junctions {
		for _, a := range junction.Approaches {
			own := junction.ID == stop.Junction && a.Bound == stop.Movement.Bound
			for _, group := range a.Lanes {
				for _, turn := range group.Turns {
					green := slices.Contains(turn.Protected, id) || slices.Contains(turn.Permitted, id)
					served = served || green && own && turn.Turn == stop.Movement.Turn
					alone = alone && (own || !green || turn.Turn != timing.Through)
				}
			}
		}
	}
	return served, alone
}
