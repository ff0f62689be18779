package controller_test

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"retime/controller"
	"retime/controller/internal/mib"
	"retime/controller/simulator"
	"retime/timing"
)

// The codes in this file are written out from NTCIP 1202, and the identifiers given to Net-SNMP too.

// restate changes the study's signal in every period of the first target.
func (r *rig) restate(change func(*timing.Signal)) *rig {
	for i := range r.targets[0].Periods {
		p := &r.targets[0].Periods[i]
		signal := *p.Signal
		signal.Phases = slices.Clone(signal.Phases)
		change(&signal)
		p.Signal = &signal
	}
	return r
}

func actuated(s *timing.Signal) { s.Control = timing.ActuatedCoordinated }

var westPhases = []int{1, 2, 4, 5, 6, 8}

// setModes gives the phases of signal west their modes in a split table.
func (u *unit) setModes(split int, modes ...int) {
	for i, mode := range modes {
		u.enter(mib.SplitMode, mode, split, westPhases[i])
	}
}

func (r *rig) compare() []*controller.Update {
	return controller.Compare(context.Background(), r.connect())
}

// wantStored asks Net-SNMP for some objects below NTCIP's devices node.
func (u *unit) wantStored(t *testing.T, values, arcs string) {
	t.Helper()
	pattern := `(?m)^` + strings.ReplaceAll(values, " ", `\n`) + `\n\z`
	expect(t, true, pattern, "snmpget -v1 -c public -Oqv "+u.host+strings.ReplaceAll(" "+arcs, " ", " D."))
}

func wantText(t *testing.T, updates []*controller.Update, text string) {
	t.Helper()
	if !strings.Contains(describe(updates), text) {
		t.Errorf("no %q in:\n%s", text, describe(updates))
	}
}

func TestAPretimedStudyGetsItsRecalls(t *testing.T) {
	for _, k := range []kind{viaNTCIP, viaModbus, viaSpare} {
		t.Run(k.name, func(t *testing.T) {
			r := newRig(t, k, west)
			u := r.units[0]
			u.setModes(1, 2, 2, 2, 2, 2, 2)
			u.setModes(2, 2, 2, 2, 2, 2, 2)
			u.enter(mib.Cycle, 0, 2) // a new period
			wantFinding(t, r.compare(), timing.Warning, "recall-missing")
			wantText(t, r.push(plain).Updates, "control: actuated_coordinated")
			for _, split := range []int{u.number(mib.PatternStatus), 2} {
				// The crossing of phase 4 has no button.
				wantNumbers(t, u, set(mib.SplitMode, 4, split, 1), set(mib.SplitMode, 6, split, 4), set(mib.SplitMode, 4, split, 8))
			}
			if r.compare()[0].Differs() {
				t.Error("it still differs")
			}
			r.rollback()
			r.wantUnchanged()
		})
	}
}

func TestOnlyTheRecallsDiffer(t *testing.T) {
	r := newRig(t, viaNTCIP, west).restate(actuated)
	u := r.units[0]
	r.push(plain)
	u.setModes(1, 2, 2, 3, 2, 2, 2)
	u.enter(mib.PhaseOptions, 1|1<<7, 6) // max recall in every pattern
	u.enter(mib.PhaseOptions, 1|1<<9, 2) // soft recall, which is none
	want := []controller.Change{
		{Key: mib.At(mib.SplitMode, 1, 2), Old: mib.Int(2), New: mib.Int(4)},
		{Key: mib.At(mib.SplitMode, 1, 4), Old: mib.Int(3), New: mib.Int(5)},
	}
	if got := r.compare()[0].Record.Changes(); !slices.Equal(got, want) {
		t.Errorf("the differences are %v", got)
	}
	r.push(plain)
	u.wantStored(t, "2 4 5 2", "1.4.9.1.4.1.1 1.4.9.1.4.1.2 1.4.9.1.4.1.4 1.4.9.1.4.1.6")
	r.rollback()
	u.wantStored(t, "2 2 3 2", "1.4.9.1.4.1.1 1.4.9.1.4.1.2 1.4.9.1.4.1.4 1.4.9.1.4.1.6")
}

func TestANewPatternTakesTheRecallsThatAllOthersHave(t *testing.T) {
	r := newRig(t, viaNTCIP, west).restate(actuated)
	u := r.units[0]
	u.setModes(1, 3, 4, 5, 2, 4, 4)
	u.setModes(2, 2, 2, 2, 2, 2, 2)
	u.setModes(3, 2, 4, 5, 2, 4, 3)
	u.enter(mib.Cycle, 0, 2)
	u.enter(mib.Cycle, 70, 3)
	wantText(t, r.push(plain).Updates, "pattern 1 has more recall on phases 1, 8 than the study")
	u.wantStored(t, "3 4 2 3", "1.4.9.1.4.1.1 1.4.9.1.4.1.8 1.4.9.1.4.2.1 1.4.9.1.4.2.8")
}

// lacking is a controller without some objects.
type lacking struct {
	controller.Device
	objects []string
}

func (d lacking) Read(ctx context.Context, keys []controller.Key) (controller.Database, error) {
	return d.Device.Read(ctx, slices.DeleteFunc(slices.Clone(keys), func(k controller.Key) bool { return slices.Contains(d.objects, k.Object) }))
}

func TestNoUncalledPhaseIsScheduledInSilence(t *testing.T) {
	ctx := context.Background()
	r := newRig(t, viaNTCIP, west)
	targets := r.connect()
	targets[0].Device = lacking{targets[0].Device, []string{mib.SplitMode}}
	wantFinding(t, controller.Prepare(ctx, targets, plain).Updates, timing.Error, "recall-missing")

	r.targets[0].Schedule[len(r.targets[0].Schedule)-1].Pattern = controller.Free
	wantText(t, r.prepare(plain).Updates, "running free, the controller lacks the recall that the study needs on phases 1, 2, 4, 5, 6, 8")

	r.units[0].enter(mib.SplitMode, 2, 2, 8)
	for pattern, want := range map[int]bool{1: false, 2: true, controller.Free: true} {
		if s := controller.PrepareCall(ctx, r.connect(), pattern).Statuses[0]; hasFinding(s.Findings, timing.Warning, "recall-missing") != want {
			t.Errorf("calling pattern %d finds %v", pattern, s.Findings)
		}
	}
}

func TestARegisterMapSaysWhatWasNotChecked(t *testing.T) {
	wantText(t, newRig(t, viaPLC, east).onlyAM().push(plain).Updates, "check them on site: recalls, maximum greens, alarms, clock")
	wantText(t, newRig(t, viaModbus, east).push(plain).Updates, "check them on site: maximum greens, outputs that the schedule switches\n")
}

// Phase 8 has a green of 30 − 5.5 s.
func TestAMaximumThatCutsAGreen(t *testing.T) {
	r := newRig(t, viaNTCIP, west).onlyAM()
	u := r.units[0]
	u.enter(mib.MaximumMode, 3)
	for _, phase := range westPhases {
		u.enter(mib.Maximum1, 5, phase)
		u.enter(mib.Maximum2, 60, phase)
	}
	u.enter(mib.Maximum2, 25, 8)
	r.push(plain)
	u.wantStored(t, "2", "1.4.7.1.7.1")
	u.enter(mib.Maximum2, 24, 8)
	if updates := r.compare(); !updates[0].Differs() || !hasFinding(updates[0].Findings, timing.Warning, "maximum-green") {
		t.Errorf("no difference in:\n%s", describe(updates))
	}
	r.push(plain)
	u.wantStored(t, "3 2 3", "1.4.7.1.7.1 1.4.7.1.7.2 1.4.3.0")
	r.rollback()
	r.wantUnchanged()

	r = newRig(t, kind{config: simulator.Config{V02: true}}, west)
	r.units[0].enter(mib.MaximumMode, 2)
	r.units[0].enter(mib.Maximum1, 10, 8)
	r.wantRefusal(plain, "maximum-green")
}

func TestAMaximumIsInhibitedOnlyInAnIdlePattern(t *testing.T) {
	r := newRig(t, kind{config: simulator.Config{NoTransactions: true}}, west).onlyAM()
	r.targets[0].Periods[0].Plan = presentTargets(t)[west].Periods[0].Plan
	r.units[0].enter(mib.PatternOptions, 4, 1)
	r.units[0].enter(mib.Maximum1, 10, 8)
	r.push(plain)
	wantNumbers(t, r.units[0], set(mib.PatternStatus, 9), set(mib.PatternOptions, 3, 9), set(mib.PatternOptions, 4, 1))
}

func TestTheForceOffMode(t *testing.T) {
	r := newRig(t, viaNTCIP, west)
	u := r.units[0]
	u.enter(mib.ForceMode, 2)
	r.push(plain) // pretimed, so it makes no difference
	u.wantStored(t, "2", "1.4.4.0")
	u.before = u.Database()
	wantFinding(t, r.restate(actuated).compare(), timing.Warning, "force-off")
	r.push(plain)
	u.wantStored(t, "3", "1.4.4.0")
	r.rollback()
	r.wantUnchanged()

	u.enter(mib.Cycle, 60, 7)
	r.wantRefusal(plain, "force-off")
	r.restate(func(s *timing.Signal) { s.Phase("4").FloatingForceOff = true })
	wantText(t, r.push(plain).Updates, "one force-off mode, floating, and the study gives phases 1, 5, 8 another")
}

func TestAScheduleThatSwitchesOutputsIsNotReplaced(t *testing.T) {
	for _, column := range []string{"timebaseAscAuxiliaryFunction", "timebaseAscSpecialFunction"} {
		r := newRig(t, viaNTCIP, west)
		u := r.units[0]
		// A school flasher comes on at 07:30.
		u.Enter(set(mib.EventHour, 7, 1, 4), set(mib.EventMinute, 30, 1, 4), set(mib.EventAction, 9, 1, 4), set(column, 1, 9))
		r.wantRefusal(plain, "schedule-outputs")
		wantText(t, r.compare(), "at 07:30 day plan 1 runs action 9")

		// Once that action keeps the morning's pattern, the schedule is the study's, and stays.
		u.enter(mib.ActionPattern, 1, 9)
		r.push(plain)
		wantNumbers(t, u, set(mib.Cycle, 90, 1), set(mib.EventAction, 9, 1, 4), set(mib.EventMinute, 30, 1, 4))
		r.targets[0].Schedule[0].Minute += 15
		r.wantRefusal(plain, "schedule-outputs")
	}
}

func TestAnActionWithOutputsIsNeverTaken(t *testing.T) {
	r := newRig(t, kind{config: simulator.Config{Blank: true}}, west)
	u := r.units[0]
	u.enter("timebaseAscSpecialFunction", 1, 1)
	u.enter("timebaseAscAuxiliaryFunction", 4, 2)
	u.enter(mib.ActionPattern, 2, 2)
	r.push(plain)
	u.wantStored(t, "0 2 1 2 1", "1.5.3.1.2.1 1.5.3.1.2.2 1.5.3.1.2.3 1.5.3.1.2.4 1.5.3.1.4.1")
	wantNumbers(t, u, set(mib.EventAction, 3, 1, 1), set(mib.EventAction, 4, 1, 2))
}

func TestACallCountsFromTheClock(t *testing.T) {
	ctx := context.Background()
	r := newRig(t, kind{config: simulator.Config{Speed: 1000}}, west)
	u := r.units[0]
	u.enter(mib.PatternControl, 1)
	if s := controller.ReadStatus(ctx, r.connect())[0]; !hasFinding(s.Findings, timing.Warning, "clock-sync") {
		t.Errorf("a call without a sync has the findings %v", s.Findings)
	}
	check(t, controller.PrepareCall(ctx, r.connect(), 2).Apply(ctx, time.Minute))
	u.wantStored(t, "2 255", "1.4.14.0 1.4.15.0")

	r = newRig(t, viaSpare, west)
	r.units[0].enter(mib.PatternControl, 1)
	r.push(plain)
	r.units[0].wantStored(t, "9 255", "1.4.14.0 1.4.15.0")
	r.rollback()
	r.wantUnchanged()
}

func TestAlarmsAreShown(t *testing.T) {
	r := newRig(t, viaNTCIP, west)
	for _, c := range []struct {
		object string
		bits   int
		words  string
		inStep bool
	}{
		{mib.AlarmStatus2, 1 << 4, "stop time", false}, {mib.AlarmStatus1, 1<<7 | 1, "cycle fault", false},
		{mib.ShortAlarmStatus, 1, "preemption", false}, {mib.ShortAlarmStatus, 1 << 5, "detector", true},
		{mib.AlarmStatus2, 1 << 1, "battery", true}, {mib.AlarmStatus2, 1, "power", true},
	} {
		targets := r.connect()
		targets[0].Device = told{targets[0].Device, controller.Database{mib.At(c.object): mib.Int(c.bits)}}
		s := controller.ReadStatus(context.Background(), targets)[0]
		if s.InStep != c.inStep || !c.inStep && !strings.Contains(s.State.String(), c.words) {
			t.Errorf("%s: the state is %s", c.words, s.State)
		}
		wantText(t, []*controller.Update{{Target: targets[0], Findings: s.Findings}}, c.words)
		wantText(t, controller.Compare(context.Background(), targets), c.words)
	}
}

func TestActivateIsNotConfirmedUnderStopTime(t *testing.T) {
	r := newRig(t, viaNTCIP, west)
	r.units[0].enter(mib.AlarmStatus2, 1<<4)
	err := controller.PrepareCall(context.Background(), r.connect(), 1).Apply(context.Background(), time.Millisecond)
	if err == nil || !strings.Contains(err.Error(), "stop time") {
		t.Errorf("error is %v", err)
	}
}

func TestOneControllersLocalTimeIsChecked(t *testing.T) {
	r := newRig(t, viaNTCIP, west)
	_, zone := time.Now().Zone()
	for wrong, want := range map[int]bool{0: false, -3 * 3600: true} {
		r.units[0].enter(mib.TimeZone, zone+wrong)
		status := controller.ReadStatus(context.Background(), r.connect())[0]
		if hasFinding(status.Findings, timing.Warning, "clock-zone") != want || hasFinding(r.compare()[0].Findings, timing.Warning, "clock-zone") != want {
			t.Errorf("%d s out, it has the findings %v", wrong, status.Findings)
		}
	}
}

func TestASharedSplitTableNamesItsRemedy(t *testing.T) {
	r := newRig(t, viaNTCIP, west)
	r.units[0].enter(mib.PatternSplit, 1, 2)
	wantText(t, r.prepare(plain).Updates, "give it a split table of its own")
	r.targets[0].Periods[0].Plan, r.targets[0].Schedule = nil, nil
	wantText(t, r.prepare(plain).Updates, "give pattern 2 a split table of its own")
}

// The main stage starts at 27 s, with a leading walk of 3 s.
func TestTheOffsetCountsFromTheGreenAfterALeadingWalk(t *testing.T) {
	r := newRig(t, viaNTCIP, middle).onlyAM()
	r.units[0].enter(mib.PatternSyncPoint, 3, 1)
	r.push(plain)
	r.units[0].wantStored(t, "30", "1.4.7.1.3.1")
	if got := controller.Pull(context.Background(), r.connect(), []string{"am"})[0].Plans["am"]; got.Offset != 270 {
		t.Errorf("the offset is pulled as %s", got.Offset)
	}

	r = newRig(t, kind{config: simulator.Config{V02: true}}, middle).onlyAM()
	r.targets[0].OffsetReference = timing.FirstGreen
	r.push(plain)
	if got := controller.Pull(context.Background(), r.connect(), []string{"am"})[0].Plans["am"]; got.Offset != 270 {
		t.Errorf("from v02 the offset is pulled as %s", got.Offset)
	}
}

func TestAPhaseThatOnlyObeysAnInputNeedNotHoldItsWalk(t *testing.T) {
	r := newRig(t, viaNTCIP, west)
	r.units[0].enter(mib.Walk, 20, 1)
	r.units[0].enter(mib.PhaseOptions, 1|1<<3, 1)
	wantText(t, r.push(plain).Updates, "while the cabinet's non-actuated input is on it needs 24 s")
}

// Phase 4 has 30 s, of which walk, flashing and clearance take 24.5 s.
func TestADelayedWalk(t *testing.T) {
	r := newRig(t, viaNTCIP, west)
	r.units[0].enter("phasePedDelayTime", 50, 4)
	wantFinding(t, r.push(plain).Updates, timing.Warning, "walk-delay")
	r.units[0].enter("phasePedDelayTime", 60, 4)
	r.wantRefusal(plain, "controller-minimum")

	r = newRig(t, viaNTCIP, middle)
	r.units[0].enter("phasePedDelayTime", 10, 2)
	r.wantRefusal(plain, "walk-delay")
}

func TestPullInventsNoSplits(t *testing.T) {
	for split, rule := range map[int]string{200: "no-such-object", 12: "runs-free"} {
		r := newRig(t, viaNTCIP, west)
		r.units[0].enter(mib.PatternSplit, split, 1)
		h := controller.Pull(context.Background(), r.connect(), []string{"am"})[0]
		if h.Plans["am"] != nil || len(h.Findings) != 1 || h.Findings[0].Rule != rule {
			t.Errorf("split table %d gives %v, %v", split, h.Plans["am"], h.Findings)
		}
	}
}
