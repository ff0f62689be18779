package coordination

import (
	"context"
	"slices"

	"retime/coordination/internal/flow"
	"retime/coordination/internal/search"
	"retime/internal/rule"
	"retime/timing"
)

// A search finds the places where its model is too hopeful. So what it finds must then win against
// today's timing before a second judge, the HCM, and on lighter and heavier days as well. Each part of
// the network is judged alone, so that a gain in one hides no harm in another.

const (
	// leastGain is the share of the flow model's index that a change must save. Less is within its error.
	leastGain = 0.02
	// ownError is the share of the spread by which the model may overstate one plan's capacities and
	// not another's. The rest is common to both.
	ownError = 0.5
	// cautiousMargin keeps the second search's lane groups further from capacity.
	cautiousMargin = 0.95
)

// cautiousWeights are those of the HCM's delay beside the flow model's index, in the searches that
// follow a dispute.
var cautiousWeights = [...]float64{1, 5}

// days are the shares of the counted traffic on which plans are judged. The first is the mean day.
var days = [...]float64{1, 1 - daySpread, 1 + daySpread}

const heavyDay = 2

// byDay is in vehicle-hours an hour.
type byDay [len(days)]float64

func (d byDay) mean() (mean float64) {
	for _, value := range d {
		mean += value / float64(len(d))
	}
	return mean
}

// atRisk is what the mean day's traffic would lose if capacities were lower by the spread.
func (d byDay) atRisk() float64 { return d[heavyDay]/days[heavyDay] - d[0] }

// rating is how a signal fares.
type rating struct {
	index, delay byDay  // in the flow model, and by the HCM
	overloaded   []bool // by junction, on the mean day
	pastCaps     bool   // of the conventions
}

// jury holds the network on each day.
type jury struct {
	*retiming
	signals [len(days)][]*timing.Signal
	models  [len(days)]*flow.Model
}

func (r *retiming) jury() *jury {
	if r.jurors != nil {
		return r.jurors
	}
	j := &jury{retiming: r}
	r.jurors = j
	inParallel(len(days), func(day int) {
		for _, s := range slices.Concat(r.timingSignals(), r.distant) {
			j.signals[day] = append(j.signals[day], withTraffic(s, days[day]))
		}
		j.models[day], _ = newModel(allStoppingAtRed(j.signals[day]), r.Standard)
	})
	return j
}

// withTraffic returns a signal with a multiple of its volumes.
func withTraffic(s *timing.Signal, factor float64) *timing.Signal {
	scaled := withOwnMovements(s)
	for _, j := range scaled.Junctions {
		for _, a := range j.Approaches {
			for i := range a.Movements {
				m := &a.Movements[i]
				m.Volume *= timing.Flow(factor)
				m.Sources = slices.Clone(m.Sources)
				for k := range m.Sources {
					m.Sources[k].Volume *= timing.Flow(factor)
				}
			}
		}
	}
	return scaled
}

func (j *jury) rate(plans []*timing.Plan) []rating {
	ratings := make([]rating, len(plans))
	all := slices.Clone(plans)
	for _, s := range j.distant {
		all = append(all, s.Present)
	}
	inParallel(len(days), func(day int) {
		state := j.models[day].NewState(all, float64(j.stopPenalty))
		for i, plan := range plans {
			ratings[i].index[day] = state.IndexAt(i)
			if breach := j.retiming.signals[i].Breach; day == 0 && breach != nil {
				ratings[i].pastCaps = breach(plan) > 0
			}
			for _, junction := range timing.Evaluate(j.signals[day][i], plan, j.Standard, state.Arrivals(i)).Junctions {
				ratings[i].delay[day] += float64(junction.Flow) * float64(junction.Delay) / secondsPerHour
				if day == 0 {
					over := slices.ContainsFunc(junction.LaneGroups, func(g timing.LaneGroupPerformance) bool { return g.VC > 1 })
					ratings[i].overloaded = append(ratings[i].overloaded, over)
				}
			}
		}
	})
	return ratings
}

// verdict is what the jury finds of a change to one part.
type verdict int

const (
	accepted verdict = iota
	tooSmall         // the flow model finds too little gain
	disputed         // the flow model finds a gain, but the HCM finds a loss or a new overload
)

func (j *jury) judge(part []int, before, after []rating) verdict {
	var indexSaved, delaySaved byDay
	var retimed, atRisk float64
	overloads := false
	pushable := true
	pastCaps := false
	for _, i := range part {
		for day := range days {
			indexSaved[day] += before[i].index[day] - after[i].index[day]
			delaySaved[day] += before[i].delay[day] - after[i].delay[day]
		}
		for k, over := range after[i].overloaded {
			// Repairing an unsafe timing comes first, even where that takes capacity.
			overloads = overloads || over && !before[i].overloaded[k] && j.retiming.signals[i].mayStay
		}
		if c := &j.retiming.signals[i]; !c.Locked {
			retimed += before[i].index.mean()
			atRisk += after[i].index.atRisk()
			pastCaps = pastCaps || after[i].pastCaps
			pushable = pushable && c.signal.Present.InWholeSeconds()
		}
	}
	// The search has chosen the plan whose capacities the model overstates most, so the gain must
	// be more than such an error would take back. Near capacity that is a great deal.
	needed := max(leastGain*retimed, ownError*atRisk)
	if !pushable && !pastCaps {
		needed = 0 // a controller cannot hold today's tenths, so a plan that is as good will do
	}
	switch {
	case indexSaved[0] < 0 || indexSaved.mean() < needed || pushable && indexSaved.mean() == 0:
		return tooSmall
	case delaySaved[0] < 0 || delaySaved.mean() < 0 || overloads && j.Standard.Conventions.UnderCapacity:
		return disputed
	}
	return accepted
}

// decide returns the plans to run in each part: those found, those of a more cautious search, or today's.
func (r *retiming) decide(ctx context.Context, found []*timing.Plan) []*timing.Plan {
	today := r.today()
	for i := range r.signals {
		if r.signals[i].free() {
			today[i] = found[i] // it is judged on its own, afterwards
		}
	}
	parts := slices.DeleteFunc(search.Parts(r.problem), func(part []int) bool {
		untimed := slices.ContainsFunc(part, func(i int) bool { return today[i] == nil })
		return untimed || !slices.ContainsFunc(part, func(i int) bool { return !r.signals[i].Locked })
	})
	if len(parts) == 0 {
		return found
	}
	for i := range today {
		if today[i] == nil {
			today[i] = found[i]
		}
	}
	j := r.jury()
	before := j.rate(today)
	after := j.rate(found)
	plans := slices.Clone(found)
	var doubted [][]int
	for _, part := range parts {
		switch j.judge(part, before, after) {
		case tooSmall:
			r.stay(plans, part, timing.Say("no plan was found that is clearly better"))
		case disputed:
			doubted = append(doubted, part)
		case accepted:
		}
	}
	for _, weight := range cautiousWeights {
		if len(doubted) == 0 {
			break
		}
		cautious := r.search(ctx, r.cautiousProblem(plans, slices.Concat(doubted...), weight))
		after = j.rate(cautious)
		doubted = slices.DeleteFunc(doubted, func(part []int) bool {
			if j.judge(part, before, after) != accepted {
				return false
			}
			for _, i := range part {
				plans[i] = cautious[i]
			}
			r.notePart(part, rule.ModelsDisagree,
				timing.Say("the HCM finds the flow model's best plan worse than today's, so this is a plan that both accept"))
			return true
		})
	}
	for _, part := range doubted {
		r.stay(plans, part, timing.Say("the flow model and the HCM accept no change together"))
	}
	return plans
}

// stay puts today's timing back in a part, if it is valid and within the limits.
func (r *retiming) stay(plans []*timing.Plan, part []int, why timing.Phrase) {
	if slices.ContainsFunc(part, func(i int) bool { return !r.signals[i].mayStay }) {
		return
	}
	for _, i := range part {
		if !r.signals[i].Locked {
			plans[i] = r.signals[i].signal.Present
		}
	}
	r.notePart(part, rule.TimingKept, timing.Say("the timing stays as it is: %s", why))
}

// notePart raises a warning at the first of a part's signals that could be retimed.
func (r *retiming) notePart(part []int, name string, message timing.Phrase) {
	free := slices.DeleteFunc(slices.Clone(part), func(i int) bool { return r.signals[i].Locked })
	if len(free) > 1 {
		message = timing.Say("here and at the signals linked to it (%d in all), %s", len(free), message)
	}
	r.findings = append(r.findings, timing.Finding{Severity: timing.Warning, Rule: name, Junction: r.signals[free[0]].signal.ID, Message: message})
}

// cautiousProblem searches some nodes again, for the least weighted sum of both models. The others keep their plans.
func (r *retiming) cautiousProblem(plans []*timing.Plan, nodes []int, weight float64) search.Problem {
	problem := r.problem
	problem.Progress = nil
	problem.Signals = make([]search.Signal, len(plans))
	again := make([]bool, len(plans))
	for _, i := range nodes {
		again[i] = true
	}
	for i, c := range r.signals {
		if !again[i] {
			c.keep(plans[i])
			c.Locked = true
		}
		c.priceWaits(r.Standard, cautiousMargin)
		problem.Signals[i] = c.Signal
		if c.Fixed {
			continue
		}
		light := withTraffic(c.signal, 1-daySpread)
		heavy := withTraffic(c.signal, 1+daySpread)
		problem.Signals[i].Price = remembered(func(p *timing.Plan) float64 {
			price := weight * (hcmDelay(light, p, r.Standard) + hcmDelay(heavy, p, r.Standard)) / 2
			if c.Price != nil {
				price += c.Price(p)
			}
			return price
		})
	}
	problem.Starts = [][]*timing.Plan{plans}
	for _, start := range r.problem.Starts {
		start = slices.Clone(start)
		for i := range start {
			if !again[i] {
				start[i] = plans[i]
			}
		}
		problem.Starts = append(problem.Starts, start)
	}
	return problem
}

// hcmDelay is that of a signal with random arrivals, in vehicle-hours an hour.
func hcmDelay(s *timing.Signal, p *timing.Plan, std *timing.Standard) float64 {
	_, traffic := worstOf(s, p, std, nil)
	return float64(traffic.Flow) * float64(traffic.Delay) / secondsPerHour
}
