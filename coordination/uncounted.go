package coordination

import (
	"slices"

	"retime/coordination/internal/flow"
	"retime/timing"
)

// newModel builds the flow model. A junction that was not counted is given the through traffic
// that its neighbours send it, so that platoons pass it and its offset matters.
func newModel(signals []*timing.Signal, std *timing.Standard) (*flow.Model, []timing.Phrase) {
	signals = slices.Clone(signals)
	junctions := map[string]*timing.Junction{}
	var uncounted []*timing.Junction
	for i, s := range signals {
		for j := range s.Junctions {
			if alone := (timing.Signal{Junctions: s.Junctions[j : j+1]}); !alone.HasVolumes() {
				if signals[i] == s {
					signals[i] = withOwnMovements(s)
				}
				uncounted = append(uncounted, &signals[i].Junctions[j])
			}
		}
		for j := range s.Junctions {
			junctions[s.Junctions[j].ID] = &signals[i].Junctions[j]
		}
	}
	done := map[*timing.Approach]bool{}
	var carry func(j *timing.Junction, a *timing.Approach)
	isUncounted := map[*timing.Junction]bool{}
	for _, j := range uncounted {
		isUncounted[j] = true
	}
	var assumptions []timing.Phrase
	carry = func(j *timing.Junction, a *timing.Approach) {
		upstream, through := junctions[a.From], a.Movement(timing.Through)
		if done[a] || !isUncounted[j] || upstream == nil || through == nil {
			return
		}
		done[a] = true
		for _, m := range linkFeeders(upstream, j, a) {
			carry(upstream, upstream.Approach(m.Bound))
			through.Volume += upstream.Approach(m.Bound).Movement(m.Turn).Flow()
		}
		if through.Volume, through.PeakHourFactor = min(through.Volume, mostCarried(a)), 1; through.Volume > 0 && assumptions == nil {
			assumptions = append(assumptions, timing.Say("in the flow model, a junction without volumes carries the through traffic that its neighbours send it"))
		}
	}
	for _, j := range uncounted {
		for a := range j.Approaches {
			carry(j, &j.Approaches[a])
		}
	}
	return flow.New(signals, std, linkFeeders), assumptions
}

// mostCarried keeps assumed traffic well within what a main street's green can serve.
func mostCarried(a *timing.Approach) (most timing.Flow) {
	const perLane = 500
	for i := range a.Lanes {
		if a.Lanes[i].Carries(timing.Through) {
			most += perLane * timing.Flow(a.Lanes[i].Count)
		}
	}
	return most
}

func withOwnMovements(s *timing.Signal) *timing.Signal {
	own := *s
	own.Junctions = slices.Clone(s.Junctions)
	for j := range own.Junctions {
		approaches := slices.Clone(own.Junctions[j].Approaches)
		for a := range approaches {
			approaches[a].Movements = slices.Clone(approaches[a].Movements)
		}
		own.Junctions[j].Approaches = approaches
	}
	return &own
}

func linkFeeders(upstream, at *timing.Junction, into *timing.Approach) []timing.MovementID {
	from := site{Junction: upstream}
	return feeders(from, into, approachFrom(from, site{Junction: at}))
}
