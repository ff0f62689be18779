package inventory

import (
	"slices"

	"retime/controller/internal/mib"
	"retime/timing"
)

// Lack is some objects that a controller does not have, and what follows from that.
type Lack struct {
	Objects     []string
	Consequence timing.Phrase
	// Needed is false for the objects that retime only shows.
	Needed bool
}

// needs holds what a push, a call or a status rests on, the gravest first.
var needs = []struct {
	objects     []string
	consequence timing.Phrase
}{
	{[]string{mib.MaxPatterns, mib.Cycle, mib.Offset, mib.PatternSplit, mib.SplitTime},
		timing.Say("no plan can be pushed or pulled")},
	{[]string{mib.Yellow, mib.RedClear},
		timing.Say("plans are judged with their own clearances; check the controller's on site")},
	{[]string{mib.MinimumGreen},
		timing.Say("a split under the controller's minimums is not caught before it is written")},
	{[]string{mib.Walk, mib.PedestrianClear, mib.AdvanceWalk, mib.LateFlashing, mib.WalkDelay},
		timing.Say("these pedestrian times are not checked; check them on site")},
	{[]string{mib.Transaction, mib.VerifyStatus},
		timing.Say("a push needs a spare_pattern, or is not atomic")},
	{[]string{mib.PhaseRing, mib.Concurrency, mib.MaxRings},
		timing.Say("the study's rings and barriers are not checked")},
	{[]string{mib.MaxSequences, mib.PatternSequence, mib.SequenceData},
		timing.Say("phases are taken to run in the order of their numbers, and a push cannot change that")},
	{[]string{mib.PhaseOptions, mib.SplitMode},
		timing.Say("recalls are not checked in full; without split modes, no period can omit a phase")},
	{[]string{mib.SplitCoordinated},
		timing.Say("the coordinated phases are neither checked nor written")},
	{[]string{mib.UnitSyncPoint, mib.PatternSyncPoint},
		timing.Say("unless one of them tells the offset reference, the study must give offset_reference")},
	{[]string{mib.Maximum1, mib.Maximum2, mib.Maximum3, mib.MaximumMode, mib.PatternOptions},
		timing.Say("a maximum green may end a split early, unnoticed")},
	{[]string{mib.Passage, mib.ForceMode},
		timing.Say("the study's actuation may differ from the controller's, unnoticed")},
	{[]string{mib.PatternTableType},
		timing.Say("patterns are taken to be independent of each other")},
	{[]string{
		mib.MaxActions, mib.ActionPattern, mib.MaxScheduleRows, mib.ScheduleMonths, mib.ScheduleDays, mib.ScheduleDates,
		mib.ScheduleDayPlan, mib.MaxDayPlans, mib.MaxDayPlanEvents, mib.EventHour, mib.EventMinute, mib.EventAction,
	}, timing.Say("the schedule cannot be pushed; enter it on site")},
	{[]string{mib.ActionAuxiliary, mib.ActionSpecial},
		timing.Say("a new schedule may move the outputs that an action switches, unnoticed")},
	{[]string{mib.PatternControl},
		timing.Say("activate cannot call a pattern")},
	{[]string{mib.SyncControl, mib.PatternSync},
		timing.Say("the moment from which cycles count is not checked in full")},
	{[]string{mib.BackupTime},
		timing.Say("activate may not know when its call lapses")},
	{[]string{mib.PatternStatus, mib.FreeStatus, mib.OperationalMode, mib.ControlStatus},
		timing.Say("status and push cannot tell in full what runs, or why")},
	{[]string{mib.FlashStatus, mib.AlarmStatus1, mib.AlarmStatus2, mib.ShortAlarmStatus},
		timing.Say("an alarm or a transition may go unseen")},
	{[]string{mib.GlobalTime, mib.LocalTime},
		timing.Say("a wrong clock or time zone may go unseen")},
	{[]string{mib.SystemName, mib.SystemLocation},
		timing.Say("a swapped address may go unnoticed")},
}

// consequences groups objects by what follows from their lack. Those that nothing rests on come last.
func consequences(lacking []string, atomic bool) []Lack {
	var lacks []Lack
	rest := slices.Clone(lacking)
	for _, need := range needs {
		objects := slices.DeleteFunc(slices.Clone(need.objects), func(o string) bool { return !slices.Contains(lacking, o) })
		if atomic && slices.Contains(objects, mib.Transaction) {
			continue // a register map's commit step does the same job
		}
		if len(objects) > 0 {
			lacks = append(lacks, Lack{objects, need.consequence, true})
		}
		rest = slices.DeleteFunc(rest, func(o string) bool { return slices.Contains(objects, o) })
	}
	if len(rest) > 0 {
		slices.Sort(rest)
		lacks = append(lacks, Lack{rest, timing.Say("retime does without them"), false})
	}
	return lacks
}

func (v *Inventory) lacking() []string {
	objects := []string{}
	for _, lack := range v.Lacks {
		objects = append(objects, lack.Objects...)
	}
	return objects
}
