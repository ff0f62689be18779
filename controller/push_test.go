package controller_test

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"retime/controller"
	"retime/controller/internal/mib"
	"retime/controller/simulator"
	"retime/timing"
)

var (
	plain          = controller.Options{}
	withClearances = controller.Options{Clearances: true}
)

func TestPushPullAndRollBack(t *testing.T) {
	for _, k := range atomicKinds {
		t.Run(k.name, func(t *testing.T) {
			r := newRig(t, k, west, middle, east)
			r.plan().Sequence = lagging.Clone()
			r.push(plain)
			wantNumbers(t, r.units[west], set(mib.Cycle, 90, 1), set(mib.Offset, 7, 1), set(mib.SplitTime, 48, 1, 2), set(mib.Cycle, 100, 2),
				set(mib.SplitMode, mib.ModeMaxRecall, 1, 2), set(mib.SplitCoordinated, 1, 1, 6), set(mib.FreeStatus, mib.NotFree))
			// The main stage is phase 2. It starts at 27 s, and its yellow 48 − 6 s later.
			wantNumbers(t, r.units[middle], set(mib.SplitTime, 48, 1, 2), set(mib.SplitTime, 18, 1, 3), set(mib.Offset, 69, 1), set(mib.SplitCoordinated, 1, 1, 2))

			for i, h := range controller.Pull(context.Background(), r.connect(), []string{"am", "pm"}) {
				for _, p := range r.targets[i].Periods {
					if got := h.Plans[p.ID]; h.Err != nil || !slices.Equal(got.Starts(), p.Plan.Starts()) ||
						!slices.Equal(got.Phases, p.Plan.Phases) || got.Offset != p.Plan.Offset {
						t.Errorf("pulled %+v, %v\nwant %+v", got, h.Err, p.Plan)
					}
				}
			}

			writes := r.units[west].writes.Load()
			if again := r.push(plain); again.Writes() || r.units[west].writes.Load() != writes || r.journal.pushes != 1 {
				t.Error("pushing the same plan again wrote something")
			}
			r.rollback()
			r.wantUnchanged()
			if rb := controller.PrepareRollback(context.Background(), r.connect(), false); rb.Push != 0 {
				t.Errorf("push %d is still to be undone", rb.Push)
			}
		})
	}
}

func TestRefusalsSendNoWrite(t *testing.T) {
	list := func(r *rig, object string, value controller.Value, index ...int) {
		r.units[0].Enter(controller.Setting{Key: mib.At(object, index...), Value: value})
	}
	cases := []struct {
		rule, why string
		spoil     func(*rig, *unit)
	}{
		{"short-yellow", "in the plan", func(r *rig, _ *unit) { r.plan().Phase("2").Yellow = 25 }},
		{"short-yellow", "in the controller", func(_ *rig, u *unit) { u.enter(mib.Yellow, 20, 2) }},
		{"barrier", "", func(r *rig, _ *unit) { r.plan().Phase("2").Split += 10 }},
		{"whole-seconds", "split", func(r *rig, _ *unit) { r.plan().Phase("1").Split += 5; r.plan().Phase("2").Split -= 5 }},
		{"whole-seconds", "offset", func(r *rig, _ *unit) { r.plan().Offset += 5 }},
		{"does-not-fit", "cycle", func(r *rig, _ *unit) {
			for range 17 {
				retime(r.plan())
			}
		}},
		{"no-such-pattern", "", func(r *rig, _ *unit) { r.targets[0].Periods[0].Pattern = 40 }},
		{"controller-minimum", "minimum green", func(_ *rig, u *unit) { u.enter(mib.MinimumGreen, 9, 1) }},
		{"controller-minimum", "pedestrian recall", func(_ *rig, u *unit) { u.enter(mib.Walk, 9, 1); u.enter(mib.SplitMode, mib.ModePedestrianRecall, 1, 1) }},
		{"interval-too-short", "yellow", func(r *rig, _ *unit) { r.plan().Phase("2").Yellow = 45 }},
		{"interval-too-short", "all-red", func(_ *rig, u *unit) { u.enter(mib.RedClear, 19, 4) }},
		{"interval-too-short", "leading walk", func(r *rig, _ *unit) { r.plan().Phase("4").LPI = 30 }},
		{"short-flashing", "in the controller", func(_ *rig, u *unit) { u.enter(mib.PedestrianClear, 2, 4) }},
		{"crossing-time", "with the controller's longer yellow", func(_ *rig, u *unit) { u.enter(mib.Yellow, 100, 4) }},
		{"phase-not-enabled", "", func(_ *rig, u *unit) { u.enter(mib.PhaseOptions, 0, 5) }},
		{"phase-omitted", "", func(_ *rig, u *unit) { u.enter(mib.SplitMode, mib.ModeOmitted, 1, 5) }},
		{"phase-not-planned", "", func(_ *rig, u *unit) { u.enter(mib.PhaseOptions, 1, 3); u.enter(mib.PhaseRing, 1, 3) }},
		{"rings-differ", "ring", func(_ *rig, u *unit) { u.enter(mib.PhaseRing, 1, 8) }},
		{"rings-differ", "barrier", func(r *rig, _ *unit) {
			list(r, mib.Concurrency, mib.List(5, 6, 8), 2)
			list(r, mib.Concurrency, mib.List(2, 4), 8)
		}},
		{"shared-split", "with another pattern", func(_ *rig, u *unit) { u.enter(mib.PatternSplit, 1, 7); u.enter(mib.Cycle, 80, 7) }},
		{"shared-split", "between the periods", func(_ *rig, u *unit) { u.enter(mib.PatternSplit, 1, 2) }},
		{"shared-split", "three offsets to a plan", func(_ *rig, u *unit) { u.enter(mib.PatternTableType, 3); u.enter(mib.Cycle, 80, 3) }},
		{"no-free-sequence", "", func(r *rig, u *unit) { r.plan().Sequence = lagging; u.enter(mib.MaxSequences, 1); r.onlyAM() }},
		{"does-not-fit", "schedule", func(_ *rig, u *unit) { u.enter(mib.MaxDayPlanEvents, 2) }},
		{"spare-in-use", "", func(r *rig, _ *unit) { r.targets[0].SparePattern = 2 }},
	}
	for _, c := range cases {
		t.Run(c.rule+" "+c.why, func(t *testing.T) {
			r := newRig(t, viaNTCIP, west)
			c.spoil(r, r.units[0])
			r.wantRefusal(plain, c.rule)
		})
	}
}

func TestWarningsLetAPushThrough(t *testing.T) {
	cases := map[string]func(*rig, *unit){
		"running-pattern":    func(*rig, *unit) {},
		"interval-differs":   func(_ *rig, u *unit) { u.enter(mib.Yellow, 50, 2) },
		"split-at-minimum":   func(_ *rig, u *unit) { u.enter(mib.MinimumGreen, 8, 1) },
		"controller-minimum": func(_ *rig, u *unit) { u.enter(mib.Walk, 20, 1) },
		"manual-mode":        func(_ *rig, u *unit) { u.enter(mib.OperationalMode, controller.Free) },
		"offset-reference": func(r *rig, _ *unit) {
			r.targets[0].OffsetReference, r.targets[0].ReferenceAssumed = timing.FirstYellow, false
		},
		"offset-rounded": func(_ *rig, u *unit) {
			u.enter(mib.PatternSyncPoint, 5, 1)
			u.enter(mib.Yellow, 44, 2)
			u.enter(mib.Yellow, 44, 6)
		},
		"unverified":       func(_ *rig, u *unit) { u.enter(mib.Walk, 0, 4); u.enter(mib.PedestrianClear, 0, 4) },
		"shared-clearance": func(r *rig, u *unit) { r.plan().Phase("2").AllRed = 20; u.enter(mib.RedClear, 20, 2) },
		"no-schedule":      func(_ *rig, u *unit) { u.enter(mib.MaxScheduleRows, 0) },
		"clock-drift":      func(*rig, *unit) {}, // the rig's clock is in March 2026
	}
	for rule, arrange := range cases {
		t.Run(rule, func(t *testing.T) {
			r := newRig(t, viaNTCIP, west)
			arrange(r, r.units[0])
			yellow := r.units[0].number(mib.Yellow, 2)
			wantFinding(t, r.push(plain).Updates, timing.Warning, rule)
			wantNumbers(t, r.units[0], set(mib.Cycle, 90, 1), set(mib.Yellow, yellow, 2))
		})
	}
}

// Phase 6 turns green 2 s after phase 2. Both greens end 43 s after the offset of 7 s.
func TestOffsetFollowsTheControllersReference(t *testing.T) {
	for _, c := range []struct{ pattern, unit, want int }{{3, 6, 7}, {4, 2, 9}, {5, 2, 50}, {8, 2, 54}, {2, 3, 9}, {2, 6, 54}} {
		r := newRig(t, viaNTCIP, west)
		r.units[0].enter(mib.PatternSyncPoint, c.pattern, 1)
		r.units[0].enter(mib.UnitSyncPoint, c.unit)
		r.push(plain)
		wantNumbers(t, r.units[0], set(mib.Offset, c.want, 1))
	}
}

func TestWhatCannotBeJudgedIsSaid(t *testing.T) {
	says := func(r *rig, text string) bool { return strings.Contains(describe(r.prepare(plain).Updates), text) }
	for _, c := range []struct {
		kind   kind
		signal int
		want   bool
	}{{viaSpare, west, true}, {viaPLC, east, true}, {viaSpare, middle, false}, {viaNTCIP, west, false}} { // only middle declares one
		if says(newRig(t, c.kind, c.signal).onlyAM(), "declare its offset_reference") != c.want {
			t.Errorf("%s, signal %d: the warning of an assumed offset reference is not %t", c.kind.name, c.signal, c.want)
		}
	}
	r := newRig(t, viaNTCIP, west)
	before := says(r, "into yellow")
	if r.units[0].enter(mib.LateFlashing, 35, 4); before || !says(r, "flashing of phase 4 run 3.5 s into yellow") {
		t.Error("flashing that runs into the clearance is not told apart")
	}
}

func TestTheSpareTakesOverSplitOptions(t *testing.T) {
	r := newRig(t, kind{config: simulator.Config{NoTransactions: true}}, west).onlyAM()
	r.units[0].enter(mib.SplitOptions, 1, 1, 5)
	r.push(plain)
	wantNumbers(t, r.units[0], set(mib.PatternStatus, 9), set(mib.SplitOptions, 1, 9, 5))
}

func TestTheSplitTableIsTheOneThatThePatternNames(t *testing.T) {
	r := newRig(t, viaNTCIP, west).onlyAM()
	r.units[0].enter(mib.PatternSplit, 12, 1)
	r.push(plain)
	wantNumbers(t, r.units[0], set(mib.SplitTime, 48, 12, 2), set(mib.SplitTime, 38, 1, 2))
}

// In carma-streets issue 263, sequence 1 was assumed.
func TestSequencesOfOtherPatternsAreLeftAlone(t *testing.T) {
	r := newRig(t, viaNTCIP, west).onlyAM()
	u := r.units[0]
	r.plan().Sequence = lagging
	r.push(plain)
	wantNumbers(t, u, set(mib.PatternSequence, 2, 1), set(mib.PatternSequence, 1, 2),
		controller.Setting{Key: mib.At(mib.SequenceData, 1, 1), Value: mib.List(1, 2, 4)},
		controller.Setting{Key: mib.At(mib.SequenceData, 2, 1), Value: mib.List(2, 1, 4)},
		controller.Setting{Key: mib.At(mib.SequenceData, 2, 2), Value: mib.List(5, 6, 8)})
	if got := controller.Pull(context.Background(), r.connect(), []string{"am"})[0].Plans["am"]; !reflect.DeepEqual(got.Sequence, lagging) {
		t.Errorf("pulled %v", got.Sequence)
	}
	r.plan().Sequence = timing.Sequence{{{"4"}, {"1", "2"}}, {{"8"}, {"5", "6"}}} // sequence 1, from its other barrier
	r.push(plain)
	wantNumbers(t, u, set(mib.PatternSequence, 1, 1))
}

// In carma-streets pull 229, a single ring crashed code that expected two.
func TestSingleRingController(t *testing.T) {
	r := newRig(t, viaNTCIP, middle).onlyAM()
	r.units[0].enter(mib.MaxRings, 1)
	r.plan().Sequence = timing.Stages("main", "walk", "side")
	r.push(plain)
	wantNumbers(t, r.units[0], controller.Setting{Key: mib.At(mib.SequenceData, 2, 1), Value: mib.List(2, 3, 4)}, set(mib.FreeStatus, mib.NotFree))
}

func TestAnOmittedPhaseKeepsAPlaceInANewSequence(t *testing.T) {
	r := newRig(t, viaNTCIP, west).onlyAM()
	u := r.units[0]
	u.Enter(set(mib.PhaseRing, 1, 3), set(mib.PhaseOptions, 1, 3), set(mib.SplitMode, mib.ModeOmitted, 1, 3), set(mib.SplitTime, 9, 1, 3),
		controller.Setting{Key: mib.At(mib.Concurrency, 3), Value: mib.List(8)}, controller.Setting{Key: mib.At(mib.Concurrency, 8), Value: mib.List(3, 4)},
		controller.Setting{Key: mib.At(mib.SequenceData, 1, 1), Value: mib.List(1, 2, 3, 4)})
	r.plan().Sequence = lagging
	r.push(plain)
	wantNumbers(t, u, controller.Setting{Key: mib.At(mib.SequenceData, 2, 1), Value: mib.List(2, 1, 4, 3)}, set(mib.SplitTime, 0, 1, 3), set(mib.FreeStatus, mib.NotFree))
}

func TestClearancesAreWrittenOnlyOnRequest(t *testing.T) {
	r := newRig(t, viaNTCIP, west).onlyAM()
	phase := r.plan().Phase("4")
	phase.Yellow, phase.LPI, phase.Flashing = 40, 30, 125
	r.wantRefusal(plain, "interval-too-short")
	r.push(withClearances)
	wantNumbers(t, r.units[0], set(mib.Yellow, 40, 4), set(mib.AdvanceWalk, 30, 4), set(mib.PedestrianClear, 13, 4))
	r.rollback()
	r.wantUnchanged()
}

func TestOnePeriodsClearanceIsNotWrittenUnderAnothers(t *testing.T) {
	r := newRig(t, viaNTCIP, west).onlyAM()
	evening := *r.targets[0].Periods[1].Signal
	evening.Phases = slices.Clone(evening.Phases)
	evening.Phase("4").Yellow = new(timing.Tenths(50))
	r.targets[0].Periods[1].Signal = &evening
	r.plan().Phase("4").Yellow = 40
	r.wantRefusal(withClearances, "shared-clearance")
}

func TestNewClearancesMustSuitTheOtherPatterns(t *testing.T) {
	// Period pm gives phase 5 only 12 s, and its crossing 30 s.
	r := newRig(t, viaNTCIP, west).onlyAM()
	r.plan().Phase("5").AllRed = 50
	r.wantRefusal(withClearances, "other-pattern")

	r = newRig(t, viaNTCIP, west).onlyAM()
	for id, more := range map[timing.PhaseID]timing.Tenths{"2": -100, "6": -100, "4": 100, "8": 100} {
		r.plan().Phase(id).Split += more
	}
	r.plan().Phase("4").Flashing = 200
	r.wantRefusal(withClearances, "other-pattern")
	r.units[0].enter(mib.SplitMode, mib.ModeMaxRecall, 2, 4) // without the pedestrian recall it would not run free
	r.wantRefusal(withClearances, "crossing-time")
}

func TestSchedule(t *testing.T) {
	r := newRig(t, viaNTCIP, west)
	u := r.units[0]
	u.Enter(set(mib.ScheduleMonths, 1<<12, 5), set(mib.ScheduleDays, 254, 5), set(mib.ScheduleDates, 1<<25, 5), set(mib.ScheduleDayPlan, 2, 5))
	u.before = u.Database()
	weekdays := []time.Weekday{time.Monday, time.Tuesday, time.Wednesday, time.Thursday, time.Friday}
	r.targets[0].Schedule = []controller.Event{{Days: weekdays, Minute: 21 * 60, Pattern: controller.Free}, {Days: weekdays, Minute: 6*60 + 30, Pattern: 1}}
	p := r.push(plain)
	wantFinding(t, p.Updates, timing.Warning, "schedule-gap")
	if !strings.Contains(describe(p.Updates), "row 5 is for certain dates") {
		t.Error("no word of the holiday")
	}
	wantNumbers(t, u, set(mib.ScheduleMonths, 8190, 1), set(mib.ScheduleDays, 124, 1), set(mib.ScheduleDayPlan, 1, 1),
		controller.Setting{Key: mib.At(mib.ScheduleDates, 1), Value: controller.Value{Number: 4294967294}},
		set(mib.EventHour, 6, 1, 1), set(mib.EventMinute, 30, 1, 1), set(mib.ActionPattern, 1, u.number(mib.EventAction, 1, 1)),
		set(mib.EventHour, 21, 1, 2), set(mib.ActionPattern, 254, u.number(mib.EventAction, 1, 2)),
		set(mib.EventAction, 0, 1, 3), set(mib.ScheduleDayPlan, 0, 2), set(mib.ScheduleDayPlan, 0, 5))
	r.rollback()
	r.wantUnchanged()
}

func TestWithoutTransactionsOnlyIdlePatternsAreWritten(t *testing.T) {
	for _, called := range []bool{false, true} {
		r := newRig(t, viaSpare, west).restate(actuated)
		u := r.units[0]
		if called {
			u.enter(mib.PatternControl, 1)
		}
		u.enter(mib.SplitMode, mib.ModeMinRecall, 1, 8)
		r.push(plain)
		wantNumbers(t, u, set(mib.PatternStatus, 9), set(mib.Cycle, 90, 9), set(mib.SplitMode, mib.ModeMinRecall, 9, 8),
			set(mib.Cycle, 80, 1), set(mib.SplitTime, 38, 1, 2), set(mib.Cycle, 100, 2), set(mib.ActionPattern, 9, 1))
		if got := controller.Pull(context.Background(), r.connect(), []string{"am"})[0].Plans["am"]; got.Cycle != 900 || r.prepare(plain).Writes() {
			t.Errorf("the plan in the spare pattern is not recognised: pulled %v", got)
		}
		retime(r.plan())
		r.push(plain)
		wantNumbers(t, u, set(mib.PatternStatus, 1), set(mib.Cycle, 100, 1), set(mib.Cycle, 90, 9))
		r.rollback()
		wantNumbers(t, u, set(mib.PatternStatus, 9))
		r.rollback()
		r.wantUnchanged()
	}
}

func TestAScheduledPatternThatRunsFreeIsNotIdle(t *testing.T) {
	r := newRig(t, viaSpare, west).onlyAM()
	u := r.units[0]
	u.enter(mib.Offset, 200, 1)
	wantNumbers(t, u, set(mib.PatternStatus, controller.Free))
	r.push(plain)
	wantNumbers(t, u, set(mib.PatternStatus, 9), set(mib.Cycle, 90, 9), set(mib.Cycle, 80, 1))
	r.rollback()
	r.wantUnchanged()
}

func TestWithoutTransactionsSomePushesAreRefused(t *testing.T) {
	r := newRig(t, viaSpare, west)
	r.targets[0].SparePattern = 0
	r.wantRefusal(plain, "needs-spare-pattern")

	r = newRig(t, viaSpare, west)
	r.units[0].enter(mib.ActionPattern, 9, 20)
	r.wantRefusal(plain, "spare-in-use")

	r = newRig(t, viaSpare, west)
	r.plan().Phase("2").Yellow = 45
	r.wantRefusal(withClearances, "not-atomic")

	r = newRig(t, viaSpare, west)
	r.push(plain)
	r.units[0].Enter(set(mib.PatternControl, 2))
	wantFinding(t, controller.PrepareRollback(context.Background(), r.connect(), false).Updates, timing.Error, "not-atomic")
}

func TestPlainPLCIsWrittenWithAWarning(t *testing.T) {
	r := newRig(t, viaPLC, east).onlyAM()
	wantFinding(t, r.push(plain).Updates, timing.Warning, "not-atomic")
	wantNumbers(t, r.units[0], set(mib.Cycle, 90, 1), set(mib.Offset, 47, 1), set(mib.SplitTime, 65, 1, 2))
	r.rollback()
	r.wantUnchanged()

	newRig(t, viaPLC, middle).onlyAM().wantRefusal(plain, "no-free-sequence") // its stages run 2, 4, 3
}

func TestAFailureRestoresTheOthers(t *testing.T) {
	for _, k := range []kind{viaNTCIP, viaModbus, viaSpare} {
		for _, fault := range []simulator.Fault{simulator.Refuse, simulator.Forget} {
			r := newRig(t, k, west, middle, east)
			r.link = controller.Link{Timeout: 200 * time.Millisecond}
			r.units[east].inject(func(_ int, write bool) simulator.Fault {
				for write && r.units[west].writes.Load() == 0 {
					time.Sleep(time.Millisecond)
				}
				return fault
			})
			if err := r.prepare(plain).Apply(context.Background(), &r.journal); err == nil || !strings.HasPrefix(err.Error(), "east: ") {
				t.Errorf("%s, %s: error is %v", k.name, fault, err)
			}
			r.wantUnchanged()
			if controller.PrepareRollback(context.Background(), r.connect(), false).Push != 0 {
				t.Errorf("%s, %s: the failed push is still to be undone", k.name, fault)
			}
		}
	}
}

func TestAPlanThatRunsFreeIsTakenBack(t *testing.T) {
	r := newRig(t, viaNTCIP, west)
	u := r.units[0]
	p := r.prepare(plain)
	// A minimum that retime cannot see: it appears only once the plan is in.
	u.inject(func(int, bool) simulator.Fault {
		if u.number(mib.Cycle, 1) == 90 {
			u.Enter(set(mib.MinimumGreen, 60, 2))
		}
		return ""
	})
	if err := p.Apply(context.Background(), &r.journal); err == nil || !strings.Contains(err.Error(), "runs free") {
		t.Errorf("error is %v", err)
	}
	wantNumbers(t, u, set(mib.Cycle, 80, 1))
}

func TestNothingIsWrittenUnlessItIsRecordedAndCurrent(t *testing.T) {
	for name, meanwhile := range map[string]func(*rig){
		"full disk":     func(r *rig) { r.journal.broken = errors.New("no space left") },
		"split edited":  func(r *rig) { r.units[1].enter(mib.SplitTime, 25, 1, 4) },
		"yellow edited": func(r *rig) { r.units[1].enter(mib.Yellow, 30, 2) },
	} {
		r := newRig(t, viaNTCIP, west, middle)
		p := r.prepare(plain)
		meanwhile(r)
		if p.Apply(context.Background(), &r.journal) == nil || r.units[0].writes.Load()+r.units[1].writes.Load() > 0 {
			t.Errorf("%s: the push passed or wrote", name)
		}
	}
}

func TestRollbackRespectsLaterChanges(t *testing.T) {
	ctx := context.Background()
	r := newRig(t, viaNTCIP, west)
	u := r.units[0]
	r.push(plain)
	u.Enter(set(mib.SplitTime, 31, 1, 4)) // a value that the push left as it was, in the same pattern
	writes := u.writes.Load()
	rb := controller.PrepareRollback(ctx, r.connect(), false)
	wantFinding(t, rb.Updates, timing.Error, "changed-since")
	if rb.Apply(ctx, &r.journal) == nil || u.writes.Load() != writes {
		t.Fatal("the rollback passed or wrote")
	}
	rb = controller.PrepareRollback(ctx, r.connect(), true)
	wantFinding(t, rb.Updates, timing.Warning, "changed-since")
	check(t, rb.Apply(ctx, &r.journal))
	r.wantUnchanged()
}

func TestRollbackRestoresWhatItCanReach(t *testing.T) {
	ctx := context.Background()
	r := newRig(t, viaModbus, west, east)
	r.push(plain)
	r.units[1].inject(func(int, bool) simulator.Fault { return simulator.LoseRequest })
	targets := r.connect()
	targets[1].Device = r.units[1].device(t, quick)
	if err := controller.PrepareRollback(ctx, targets, false).Apply(ctx, &r.journal); !errors.Is(err, controller.ErrUnreachable) || !r.units[0].unchanged() {
		t.Fatalf("error is %v", err)
	}
	r.units[1].heal()
	r.rollback()
	r.wantUnchanged()
}

func TestCompareShowsDrift(t *testing.T) {
	r := newRig(t, viaModbus, west)
	r.push(plain)
	r.units[0].Enter(set(mib.Offset, 11, 2), set(mib.Yellow, 45, 6))
	got := controller.Compare(context.Background(), r.connect())[0].Record.Changes()
	want := []controller.Change{{Key: mib.At(mib.Offset, 2), Old: mib.Int(11), New: mib.Int(12)}, {Key: mib.At(mib.Yellow, 6), Old: mib.Int(45), New: mib.Int(40)}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestAFaultyPlanThatIsHeldIsNoDrift(t *testing.T) {
	r := newRig(t, viaNTCIP, west)
	r.push(plain)
	r.units[0].enter(mib.MinimumGreen, 20, 1)
	if u := controller.Compare(context.Background(), r.connect())[0]; u.Differs() || !hasFinding(u.Findings, timing.Error, "controller-minimum") {
		t.Errorf("differs is %t with:\n%v", u.Differs(), u.Findings)
	}
	r.units[0].enter(mib.PhaseRing, 1, 8)
	if !controller.Compare(context.Background(), r.connect())[0].Differs() {
		t.Error("other rings are no difference")
	}
}

// Phase 1 has 12 s, and a push button that takes 7 + 10 + 3 + 1 s.
func TestAPlansOwnWarningsAreSaidOnceAndAreNoDrift(t *testing.T) {
	r := newRig(t, viaNTCIP, west).onlyAM()
	p := &r.targets[0].Periods[0]
	signal := *p.Signal
	signal.Phases = slices.Clone(signal.Phases)
	signal.Phase("1").PushButton, p.Signal = true, &signal
	p.Plan.Phase("1").Walk, p.Plan.Phase("1").Flashing = 70, 100
	r.units[0].enter(mib.Walk, 7, 1)
	r.units[0].enter(mib.PedestrianClear, 10, 1)
	updates := r.push(plain).Updates
	if wantFinding(t, updates, timing.Warning, "crossing-time"); hasFinding(updates[0].Findings, timing.Warning, "controller-minimum") {
		t.Errorf("it is said twice:\n%s", describe(updates))
	}
	r.units[0].Enter(set(mib.GlobalTime, int(time.Now().Unix())+1))
	if updates = controller.Compare(context.Background(), r.connect()); len(updates[0].Findings) > 0 {
		t.Errorf("the comparison has findings:\n%s", describe(updates))
	}
}

func TestAPatternThatRunsFreeNamesItsPhase(t *testing.T) {
	r := newRig(t, viaNTCIP, west)
	r.units[0].enter(mib.MinimumGreen, 9, 1)
	findings := controller.Pull(context.Background(), r.connect(), []string{"am"})[0].Findings
	if len(findings) != 1 || findings[0].Message.String() != "pattern 1 runs free: phase 1 has 12 s, and its minimums need 13 s" {
		t.Errorf("findings are %v", findings)
	}
}
