package simulator

import (
	"cmp"
	"slices"
	"time"

	"retime/controller"
	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/timing"
)

// program fills the database, as the technician who installs a controller does.
func (c *Controller) program() error {
	t := c.config.Target
	var periods []controller.Period
	var plans []*timing.Plan
	for _, p := range t.Periods {
		if p.Plan != nil && len(p.Plan.Phases) > 0 {
			periods, plans = append(periods, p), append(plans, asc.Numbered(p.Signal, p.Plan))
		}
	}
	if len(plans) == 0 {
		return timing.Problem("it has no timing from which to set up its phases")
	}
	signal := periods[0].Signal
	wiring := everyPhase(plans)
	c.size(signal, wiring)
	for i, plan := range plans {
		if err := c.checkProgram(periods[i], plan); err != nil {
			return err
		}
	}
	c.programPhases(signal, wiring, plans)
	for key, longest := range asc.LongestIntervals(plans) {
		if c.exists(key) {
			c.db[key] = mib.Int(min(asc.Value(key.Object, longest).Number, 255))
		}
	}
	for _, pair := range timing.ConflictingPhases(signal) {
		if a, b := signal.Phase(pair[0]).Number, signal.Phase(pair[1]).Number; a != b {
			c.monitor.conflicts = append(c.monitor.conflicts, [2]int{a, b})
		}
	}
	c.programSequence(plans[0].Sequence)
	c.programActuation(signal, periods[0].Plan)
	if c.config.Blank {
		return nil
	}
	for i, plan := range plans {
		c.programRecalls(periods[i].Pattern, periods[i].Signal, periods[i].Plan)
		c.programPattern(periods[i].Pattern, plan)
	}
	return c.programSchedule(periods[0].Pattern)
}

// everyPhase returns rings that hold the phases of all the plans. A phase that the fullest plan omits
// takes the ring and barrier group that it has in another.
func everyPhase(plans []*timing.Plan) timing.Sequence {
	fullest := slices.MaxFunc(plans, func(a, b *timing.Plan) int { return len(a.Phases) - len(b.Phases) })
	all := fullest.Sequence.Clone()
	for _, plan := range plans {
		for r, ring := range plan.Sequence {
			for b, group := range ring {
				for _, id := range group {
					if slices.Contains(asc.Phases(all), id) {
						continue
					}
					all = append(all, make(timing.Sequence, max(r+1-len(all), 0))...)
					all[r] = append(all[r], make([][]timing.PhaseID, max(b+1-len(all[r]), 0))...)
					all[r][b] = append(all[r][b], id)
				}
			}
		}
	}
	return all
}

func (c *Controller) checkProgram(p controller.Period, plan *timing.Plan) error {
	switch {
	case p.Pattern < 1 || p.Pattern > c.db.Int(mib.MaxPatterns):
		return timing.Problem("period %s has no pattern from 1 to 253", p.ID)
	case !c.config.Blank && p.Plan.Free:
		return timing.Problem("the plan of period %s runs free, which no pattern can hold", p.ID)
	case !c.config.Blank && plan.Cycle > 255*timing.Second:
		return timing.Problem("period %s has a cycle of %s s, and a controller holds at most 255 s", p.ID, plan.Cycle)
	}
	for _, id := range asc.Phases(plan.Sequence) {
		if n := asc.Number(id); n < 1 || n > c.db.Int(mib.MaxPhases) || plan.Phase(id) == nil {
			return timing.Problem("every phase needs a split in period %s, and a number from 1 to 255", p.ID)
		}
	}
	return nil
}

func (c *Controller) set(object string, value int, index ...int) {
	if k := mib.At(object, index...); c.exists(k) {
		c.db[k] = mib.Int(value)
	}
}

// size makes the tables, no smaller than a usual controller's, and fills them with defaults.
func (c *Controller) size(signal *timing.Signal, wiring timing.Sequence) {
	t := c.config.Target
	phases, patterns := 16, max(32, t.SparePattern)
	for _, phase := range signal.Phases {
		phases = max(phases, min(phase.Number, 255))
	}
	for _, p := range t.Periods {
		patterns = max(patterns, p.Pattern)
	}
	patterns = min(patterns, 253)
	_, zone := c.epoch.Zone()
	defaults := map[string]int{
		mib.MaxPhases: phases, mib.MaxPhaseGroups: (phases + 7) / 8, mib.MaxPatterns: patterns, mib.MaxSplits: patterns,
		mib.MaxRings: max(4, len(wiring)), mib.MaxSequences: max(16, len(t.Periods)), mib.MaxActions: max(32, len(t.Periods)+2), mib.MaxModules: 1,
		mib.MaxScheduleRows: 16, mib.MaxDayPlans: 8, mib.MaxDayPlanEvents: 16,
		mib.PhaseStartup: 2, mib.CorrectionMode: mib.CorrectShortway, mib.MaximumMode: mib.UnitMaxInhibit, mib.ForceMode: mib.ForceFixed, mib.PatternTableType: 2,
		mib.PatternSequence: 1, mib.PatternSyncPoint: asc.FollowUnit, mib.PatternOptions: mib.PatternFollowsUnit, mib.SplitMode: mib.ModeNone,
		mib.UnitSyncPoint: asc.UnitSyncPoint(t.OffsetReference), mib.ModuleType: 3,
		mib.DaylightSaving: 2, mib.TimeZone: max(-43200, min(zone, 43200)),
	}
	c.db = mib.Database{}
	for object, value := range defaults {
		c.set(object, value)
	}
	texts := map[string]string{
		mib.SystemDescription: "retime simulator", mib.SystemName: cmp.Or(t.Name, t.Signal), mib.SystemLocation: cmp.Or(t.Location, placeOf(signal)),
		mib.ModuleDevice: mib.Devices + ".1", mib.ModuleMake: "retime", mib.ModuleModel: "simulator",
		mib.BaseStandards: "NTCIP 1201 v03\r\nNTCIP 1202 v03",
	}
	if c.config.V02 {
		texts[mib.BaseStandards] = "NTCIP 1201 v02\r\nNTCIP 1202 v02"
	}
	c.eachKey(func(k mib.Key) {
		switch o := mib.Find(k.Object); {
		case o.Class == mib.Status || k.Object == mib.Transaction || k.Object == mib.GlobalTime:
		case slices.Contains([]string{mib.SplitPhase, mib.SequenceRing, mib.EventNumber}, k.Object):
			c.db[k] = mib.Int(k.Column)
		case o.Class == mib.Fixed && o.Syntax == mib.Integer && defaults[k.Object] == 0:
			c.db[k] = mib.Int(k.Row) // an index column, or patternSplitNumber
		default:
			c.db[k] = mib.Value{Number: int64(defaults[k.Object]), Octets: texts[k.Object]}
		}
	})
}

// placeOf names a signal's first junction.
func placeOf(signal *timing.Signal) string {
	if len(signal.Junctions) == 0 {
		return ""
	}
	return signal.Junctions[0].Name
}

// programPhases sets rings, concurrency, minimums and maximums.
func (c *Controller) programPhases(signal *timing.Signal, q timing.Sequence, plans []*timing.Plan) {
	for r, ring := range q {
		for b, group := range ring {
			var beside []int
			for other := range q {
				if other != r && b < len(q[other]) {
					beside = append(beside, asc.Numbers(q[other][b])...)
				}
			}
			slices.Sort(beside)
			for _, phase := range asc.Numbers(group) {
				c.set(mib.PhaseRing, r+1, phase)
				c.db[mib.At(mib.Concurrency, phase)] = mib.List(beside...)
			}
		}
	}
	for _, phase := range signal.Phases {
		shortest, longest := 255*timing.Second, timing.Tenths(0)
		for _, plan := range plans {
			if t := plan.Phase(asc.ID(phase.Number)); t != nil {
				shortest, longest = min(shortest, t.Green()), max(longest, t.Green())
			}
		}
		least := min(c.config.Target.Standard.MinGreen, shortest)
		if phase.MinGreen != nil {
			least = *phase.MinGreen
		}
		c.set(mib.PhaseOptions, mib.OptionEnabled, phase.Number)
		c.set(mib.MinimumGreen, minimumGreen(&phase, least, plans[0]), phase.Number)
		c.set(mib.Maximum1, min(int(asc.Value(mib.Maximum1, max(longest, phase.MaxGreen)).Number), 255), phase.Number)
		c.set(mib.Maximum2, c.db.Int(mib.Maximum1, phase.Number), phase.Number)
		c.set(mib.Passage, min(int(phase.Passage), 255), phase.Number)
	}
}

// minimumGreen is in whole seconds. A stage without yellow serves no vehicles, and has none of its own.
func minimumGreen(phase *timing.Phase, least timing.Tenths, plan *timing.Plan) int {
	if t := plan.Phase(asc.ID(phase.Number)); t != nil && t.Yellow == 0 && phase.MinGreen == nil {
		return 0
	}
	return max(0, min(int(least/timing.Second), 255))
}

// programSequence returns a sequence that runs q, storing it if need be.
func (c *Controller) programSequence(q timing.Sequence) int {
	n := 1
	for ; n < c.db.Int(mib.MaxSequences) && !blankSequence(c.db, n); n++ {
		if asc.Runs(c.db, n, q) {
			return n
		}
	}
	for ring, order := range asc.Arrange(c.db, q) {
		if ring > 0 {
			c.db[mib.At(mib.SequenceData, n, ring)] = mib.List(order...)
		}
	}
	return n
}

func blankSequence(db mib.Database, n int) bool {
	return !slices.ContainsFunc(mib.Columns(n, db.Int(mib.MaxRings), mib.SequenceData), func(k mib.Key) bool { return len(db[k].Phases()) > 0 })
}

// programPattern stores a plan. An imported timing may have tenths, which a controller
// cannot hold, so each change of phase is moved to the nearest second.
func (c *Controller) programPattern(pattern int, plan *timing.Plan) {
	nearest := func(t timing.Tenths) int { return max(0, min(int((t+timing.Second/2)/timing.Second), 255)) }
	lengths := asc.GroupLengths(plan.Sequence, func(id timing.PhaseID) timing.Tenths { return plan.Phase(id).Split })
	for _, ring := range plan.Sequence {
		var barrier timing.Tenths
		for b, group := range ring {
			at := barrier
			for _, id := range group {
				t := plan.Phase(id)
				c.set(mib.SplitTime, max(0, nearest(at+t.Split)-nearest(at)), pattern, asc.Number(id))
				asc.Overlay(c.db, asc.Number(id), t)
				at += t.Split
			}
			barrier += lengths[b]
		}
	}
	for _, phase := range asc.Enabled(c.db) {
		if plan.Phase(asc.ID(phase)) == nil {
			c.set(mib.SplitMode, mib.ModeOmitted, pattern, phase)
		}
	}
	for _, id := range asc.Coordinated(plan) {
		c.set(mib.SplitCoordinated, 1, pattern, asc.Number(id))
	}
	cycle := nearest(plan.Cycle) + rounding{c, pattern, plan}.keepMinimums()
	c.set(mib.Cycle, min(cycle, 255), pattern)
	c.set(mib.Offset, nearest(plan.OffsetAt(c.config.Target.OffsetReference))%max(cycle, 1), pattern)
	c.set(mib.PatternSequence, c.programSequence(plan.Sequence), pattern)
}

func (c *Controller) programSchedule(first int) error {
	events := c.config.Target.Schedule
	if len(events) == 0 {
		events = []controller.Event{{Days: []time.Weekday{0, 1, 2, 3, 4, 5, 6}, Pattern: first}}
	}
	settings, err := asc.Schedule(c.db, asc.DayPlans(events))
	if err != nil {
		return timing.Problem("the schedule does not fit: %w", err)
	}
	c.store(settings)
	return nil
}
