package simulator

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"maps"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gosnmp/gosnmp"
	"pgregory.net/rapid"

	"retime/controller"
	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/controller/internal/regmap"
	"retime/controller/internal/snmp"
	"retime/internal/format/input"
	"retime/internal/testenv"
	"retime/timing"
)

// targets returns the signals of testdata/controllers.yaml, with patterns 1 and 2.
func targets(t testing.TB) (all []*controller.Target) {
	s, err := input.Load(filepath.Join(testenv.Root(), "testdata", "controllers.yaml"), input.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i, signal := range s.Periods[0].Network.Signals {
		target := &controller.Target{Standard: s.Standard, OffsetReference: s.Controllers[signal.ID].OffsetReference}
		for _, p := range s.Periods[:2] {
			target.Periods = append(target.Periods, controller.Period{Pattern: p.Pattern, Signal: p.Network.Signals[i], Plan: p.Network.Signals[i].Present})
		}
		all = append(all, target)
	}
	return all
}

// bench is a controller with a clock that the test moves. It starts on a Monday at 08:00,
// which is a whole number of 80 s and 90 s cycles after midnight.
type bench struct {
	*Controller
	time time.Time
}

func newBench(target *controller.Target) *bench {
	b := &bench{time: time.Date(2026, 3, 2, 8, 0, 0, 0, time.UTC)}
	var err error
	if b.Controller, err = New(Config{Target: target, Clock: func() time.Time { return b.time }}); err != nil {
		panic(err)
	}
	return b
}

func (b *bench) pass(d time.Duration) { b.time = b.time.Add(d) }

func (b *bench) number(object string, index ...int) int {
	return b.Read(mib.At(object, index...)).Int(object, index...)
}

func set(object string, value int, index ...int) mib.Setting {
	return mib.Setting{Key: mib.At(object, index...), Value: mib.Int(value)}
}

func list(object string, phases []int, index ...int) mib.Setting {
	return mib.Setting{Key: mib.At(object, index...), Value: mib.List(phases...)}
}

func (b *bench) want(t *testing.T, settings ...mib.Setting) {
	t.Helper()
	for _, s := range settings {
		if got := b.Read(s.Key)[s.Key]; got != s.Value {
			t.Errorf("at %s, %s is %v, want %v", b.time.Format("Mon 15:04:05"), s.Key, got, s.Value)
		}
	}
}

func TestLampsFollowThePlan(t *testing.T) {
	for _, target := range targets(t) {
		b, p := newBench(target), target.Periods[0]
		for at := timing.Tenths(0); at < 2*p.Plan.Cycle; at += 5 {
			var greens, yellows int
			for i, start := range p.Plan.Starts() {
				phase, into := p.Plan.Phases[i], (at - start).Mod(p.Plan.Cycle)
				lamp := 1 << (p.Signal.Phase(phase.ID).Number - 1)
				greens |= bit(lamp, into >= phase.LPI && into < phase.LPI+phase.Green())
				yellows |= bit(lamp, into >= phase.LPI+phase.Green() && into < phase.Split-phase.AllRed)
			}
			b.want(t, set(mib.Greens, greens, 1), set(mib.Yellows, yellows, 1), set(mib.AlarmStatus2, 0))
			if left := (b.number(mib.Offset, 1) - b.number(mib.SyncStatus) + 80) % 80; at%10 == 0 && b.number(mib.CycleStatus)%80 != left {
				t.Fatalf("at %s s the cycle counter is %d, want %d", at, b.number(mib.CycleStatus), left)
			}
			b.pass(500 * time.Millisecond)
		}
	}
}

func TestTransitionsCutNoMinimum(t *testing.T) {
	all := targets(t)
	rapid.Check(t, func(t *rapid.T) {
		b := newBench(all[rapid.IntRange(0, 2).Draw(t, "signal")])
		change, offset := rapid.IntRange(0, 160).Draw(t, "half seconds before the change"), rapid.IntRange(0, 89).Draw(t, "offset")
		since, shown := map[int]timing.Tenths{}, map[int]string{}
		for step := range change + 4*180 {
			if step == change {
				b.Enter(set(mib.Offset, offset, 2), set(mib.PatternControl, 2))
			}
			greens, yellows, now := b.number(mib.Greens, 1), b.number(mib.Yellows, 1), timing.Tenths(5*step)
			for phase := 1; phase <= 8; phase++ {
				lamp := ""
				if mask := 1 << (phase - 1); greens&mask != 0 {
					lamp = "green"
				} else if yellows&mask != 0 {
					lamp = "yellow"
				}
				if lamp == shown[phase] {
					continue
				}
				lasted, yellow := int(now-since[phase]), b.number(mib.Yellow, phase)
				switch {
				case since[phase] == 0:
				case shown[phase] == "green" && (lasted < 10*b.number(mib.MinimumGreen, phase) || yellow > 0 && lamp != "yellow"),
					shown[phase] == "yellow" && lasted != yellow:
					t.Fatalf("phase %d showed %s for %d tenths, then %q", phase, shown[phase], lasted, lamp)
				}
				since[phase], shown[phase] = now, lamp
			}
			b.pass(500 * time.Millisecond)
		}
		left := (offset - b.number(mib.SyncStatus) + 90) % 90
		if b.number(mib.AlarmStatus2) != 0 || b.number(mib.FlashStatus) != mib.NotFlash || b.number(mib.CycleStatus)%90 != left {
			t.Fatalf("not in step after four cycles: alarms %d, cycle counter %d, want %d", b.number(mib.AlarmStatus2), b.number(mib.CycleStatus), left)
		}
	})
}

func TestABadPlanRunsFree(t *testing.T) {
	west := targets(t)[0]
	for want, spoil := range map[int]mib.Setting{
		mib.InvalidOffset: set(mib.Offset, 80, 1), mib.SplitOverrun: set(mib.SplitTime, 39, 1, 2), mib.BadPlan: set(mib.SplitTime, 8, 1, 1),
		mib.BadCycleTime: set(mib.Cycle, 30, 1), mib.CoordFree: set(mib.Cycle, 0, 1),
	} {
		b := newBench(west)
		b.Enter(spoil)
		b.Detect([]int{1, 4, 5, 8}, nil)
		b.want(t, set(mib.FreeStatus, want), set(mib.PatternStatus, mib.PatternFree))
		served := 0
		for range 300 {
			b.pass(time.Second)
			served |= b.number(mib.Greens, 1)
		}
		if served != 0b10111011 {
			t.Errorf("running free, it served phases %08b", served)
		}
	}
}

// Phase 1 needs 5 + 3 + 1.1 s, so its 9.2 s must not go to the nearest second.
func TestRoundingKeepsTheMinimums(t *testing.T) {
	target := targets(t)[0]
	plan := target.Periods[0].Plan
	plan.Phase("1").Split, plan.Phase("1").AllRed, plan.Phase("2").Split = 92, 11, 408
	newBench(target).want(t, set(mib.SplitTime, 10, 1, 1), set(mib.SplitTime, 40, 1, 2), set(mib.FreeStatus, mib.NotFree))
}

// Every phase but the first needs 5 + 3.3 + 1 s, which is 10 s in a controller.
func TestRoundingReachesBeyondABarrier(t *testing.T) {
	for _, c := range []struct {
		first        timing.Tenths
		split, cycle int
	}{{314, 30, 50}, {93, 10, 30}} {
		target := targets(t)[0]
		signal := &timing.Signal{}
		plan := &timing.Plan{Cycle: c.first + 186, Sequence: timing.Sequence{{{"2"}, {"3", "4"}}, {{"6"}, {"7", "8"}}}}
		for _, n := range []int{2, 3, 4, 6, 7, 8} {
			split := map[bool]timing.Tenths{true: c.first, false: 93}[n == 2 || n == 6]
			signal.Phases = append(signal.Phases, timing.Phase{ID: asc.ID(n), Number: n, MinGreen: new(5 * timing.Second)})
			plan.Phases = append(plan.Phases, timing.PhaseTime{ID: asc.ID(n), Split: split, Yellow: 33, AllRed: 10})
		}
		target.Periods = []controller.Period{{Pattern: 1, Signal: signal, Plan: plan}}
		newBench(target).want(t, set(mib.FreeStatus, mib.NotFree), set(mib.Cycle, c.cycle, 1),
			set(mib.SplitTime, c.split, 1, 2), set(mib.SplitTime, c.split, 1, 6), set(mib.SplitTime, 10, 1, 3), set(mib.SplitTime, 10, 1, 8))
	}
}

func TestTheMonitorTripsAndLatches(t *testing.T) {
	west := targets(t)[0]
	for name, miswire := range map[string][]mib.Setting{
		"short yellow": {set(mib.Yellow, 20, 2)},
		"cross street beside the main one": {list(mib.Concurrency, []int{5, 6, 8}, 2), list(mib.Concurrency, []int{2, 4}, 8),
			list(mib.SequenceData, []int{8, 5, 6}, 1, 2)},
	} {
		b := newBench(west)
		sound := b.Database()
		b.Enter(miswire...)
		b.pass(3 * time.Minute)
		for _, s := range miswire {
			b.Enter(mib.Setting{Key: s.Key, Value: sound[s.Key]})
		}
		b.pass(3 * time.Minute)
		if b.number(mib.FlashStatus) != mib.FlashMonitor || b.number(mib.Greens, 1) != 0 {
			t.Errorf("%s: the monitor did not hold the signal in flash", name)
		}
		b.Restart()
		b.pass(5 * time.Minute)
		b.want(t, set(mib.FlashStatus, mib.NotFlash), set(mib.AlarmStatus2, mib.Alarm2PowerRestart), set(mib.AlarmStatus2, 0))
	}
}

func TestWhoChoosesThePattern(t *testing.T) {
	west := targets(t)[0]
	west.Schedule = []controller.Event{{Days: []time.Weekday{1, 2}, Minute: 7 * 60, Pattern: 1}, {Days: []time.Weekday{1}, Minute: 9 * 60, Pattern: controller.Flash}}
	b := newBench(west)
	b.Enter(set(mib.BackupTime, 600), set(mib.PatternControl, 2))
	b.pass(599 * time.Second)
	b.want(t, set(mib.PatternStatus, 2), set(mib.ControlStatus, mib.BySystem))
	b.pass(time.Second)
	b.want(t, set(mib.PatternStatus, 1), set(mib.ControlStatus, mib.ByBackup), set(mib.PatternControl, 0))
	b.pass(22 * time.Hour)
	b.want(t, set(mib.PatternStatus, mib.PatternFlash), set(mib.FlashStatus, mib.FlashAutomatic))
	b.Enter(set(mib.TimeZone, 3600))
	b.want(t, set(mib.PatternStatus, 1))
	b.Enter(set(mib.PatternControl, 1), set(mib.OperationalMode, 2))
	b.want(t, set(mib.PatternStatus, 2), set(mib.ControlStatus, mib.ByManual))
}

func TestTransactionStates(t *testing.T) {
	b := newBench(targets(t)[0])
	us, them, admin := writer{community: "us"}, writer{community: "them"}, writer{"admin", true}
	command := func(state int) mib.Setting { return set(mib.Transaction, state) }
	for i, step := range []struct {
		who          writer
		setting      mib.Setting
		err          error
		state, cycle int
	}{
		{us, command(1), errState, 1, 80}, {us, command(3), errState, 1, 80}, {us, command(6), errState, 1, 80},
		{us, list(mib.SequenceData, []int{2, 1, 4}, 1, 1), errGeneral, 1, 80},
		{us, set(mib.Cycle, 81, 1), nil, 1, 81},
		{us, command(2), nil, 2, 81}, {us, command(2), errState, 2, 81},
		{us, set(mib.Cycle, 82, 1), nil, 2, 81}, {us, set(mib.Cycle, 256, 1), errRange, 2, 81},
		{them, set(mib.Cycle, 83, 1), errGeneral, 2, 81}, {them, command(1), errGeneral, 2, 81}, {them, set(mib.PatternControl, 1), nil, 2, 81},
		{us, command(3), nil, 6, 81}, {us, set(mib.Cycle, 84, 1), errGeneral, 6, 81},
		{us, command(2), nil, 2, 81}, {us, command(3), nil, 6, 81}, {us, command(1), nil, 1, 82},
		{us, command(2), nil, 2, 82}, {us, set(mib.Cycle, 85, 1), nil, 2, 82}, {admin, command(1), nil, 1, 82},
		{us, command(2), nil, 2, 82}, {us, set(mib.Cycle, 86, 1), nil, 2, 82}, {us, set(mib.PhaseRing, 2, 1), nil, 2, 82},
		{us, command(3), nil, 6, 82}, {us, command(1), nil, 1, 82},
	} {
		_, err := b.write(step.who, []mib.Setting{step.setting})
		if !errors.Is(err, step.err) || b.number(mib.Transaction) != step.state || b.number(mib.Cycle, 1) != step.cycle {
			t.Fatalf("step %d: error %v, state %d, cycle %d", i, err, b.number(mib.Transaction), b.number(mib.Cycle, 1))
		}
	}
}

func TestConsistencyChecks(t *testing.T) {
	b := newBench(targets(t)[0])
	for want, s := range map[string]mib.Setting{
		"PHASE 01 CONCURRENCY FAULT": list(mib.Concurrency, []int{2, 5, 6}, 1),
		"PHASE 01 MUTUAL FAULT":      list(mib.Concurrency, []int{5, 6, 8}, 1),
		"SEQ 01 SAME PHASE FAULT":    list(mib.SequenceData, []int{1, 2, 2, 4}, 1, 1),
		"SEQ 01 RING 1 FAULT":        list(mib.SequenceData, []int{1, 2, 4, 8}, 1, 1),
		"SEQ 02 RING 2 PHS OMITTED":  list(mib.SequenceData, []int{1, 2, 4}, 2, 1),
		"SEQ 01 RING SEQ FAULT":      list(mib.SequenceData, []int{1, 4, 2}, 1, 1),
		"SEQ 01 CG SEQ FAULT":        list(mib.SequenceData, []int{4, 1, 2}, 1, 1),
		"":                           set(mib.Offset, 255, 1),
	} {
		if got := b.inconsistency([]mib.Setting{s}); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestOnlyLoopbackIsServed(t *testing.T) {
	for address, ok := range map[string]bool{"127.0.0.1:1": true, "[::1]:1": true, "LocalHost:1": true, "0.0.0.0:1": false, ":1": false, "192.0.2.1:1": false, "example.invalid:1": false} {
		if _, err := loopback(address); (err == nil) != ok {
			t.Errorf("%s: %v", address, err)
		}
	}
}

func TestACommitIsWholeAndOnce(t *testing.T) {
	b := newBench(targets(t)[0])
	s, _ := newSlave(Unit{Controller: b.Controller})
	commit := func(sequence, spoil uint16, staged ...uint16) uint16 {
		s.writeRegisters(10000, staged)
		s.writeRegisters(10, []uint16{uint16(len(staged) / 2), regmap.Checksum(sequence, staged) ^ spoil, sequence})
		return s.own[14]
	}
	const cycle, offset, splitNumber = 1000, 1032, 1064
	for i, c := range []struct{ got, want uint16 }{
		{commit(1, 1, cycle, 99), regmap.ResultBadChecksum},
		{commit(2, 0, cycle, 99, offset, 256), regmap.ResultBadValue},
		{commit(3, 0, cycle, 99, splitNumber, 2), regmap.ResultBadAddress},
		{commit(4, 0, offset, 7), regmap.ResultStored},
		{commit(4, 0, cycle, 99), regmap.ResultStored}, // a repeated number does nothing
		{uint16(s.writeRegisters(cycle, []uint16{99})), illegalAddress},
	} {
		if c.got != c.want {
			t.Errorf("case %d gives %d, want %d", i, c.got, c.want)
		}
	}
	b.want(t, set(mib.Cycle, 80, 1), set(mib.Offset, 7, 1))
}

func FuzzAgent(f *testing.F) {
	west := targets(f)[0]
	for _, kind := range []gosnmp.PDUType{gosnmp.GetRequest, gosnmp.GetNextRequest, gosnmp.GetBulkRequest, gosnmp.SetRequest} {
		data, _ := snmp.Encode(&gosnmp.SnmpPacket{Version: gosnmp.Version2c, Community: "public", PDUType: kind, ErrorIndex: 9, Variables: []gosnmp.SnmpPDU{
			snmp.Binding(mib.At(mib.Cycle, 1), mib.Int(99)), snmp.Binding(mib.At(mib.Concurrency, 1), mib.List(5))}})
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := snmp.Decode(data); err != nil {
			return
		}
		b := newBench(west)
		b.config.NoTransactions = true // so that any object can be spoilt
		a, before := newAgent(b.Controller, SNMPOptions{}), b.Database()
		if request := a.accept(data); request != nil {
			reply, err := snmp.Decode(a.answer(request, ""))
			if err == nil && reply.Error != gosnmp.NoError && !maps.Equal(before, b.Database()) {
				t.Error("a refused request changed something")
			}
		}
		b.pass(10 * time.Minute)
		b.number(mib.CycleStatus)
	})
}

func FuzzModbus(f *testing.F) {
	b := newBench(targets(f)[0]) // once, as programming it takes far longer than a request
	programmed := b.Database()
	f.Add([]byte{1, 3, 0, 0, 0, 10, 0xC5, 0xCD}, true)
	f.Add([]byte{0, 1, 0, 0, 0, 13, 1, 16, 0, 10, 0, 3, 6, 0, 0, 0, 0, 0, 1}, false)
	f.Fuzz(func(t *testing.T, data []byte, rtu bool) {
		b.db = maps.Clone(programmed)
		s, _ := newSlave(Unit{Controller: b.Controller})
		var replies bytes.Buffer
		(&Server{}).converse(struct {
			io.Reader
			io.Writer
		}{bytes.NewReader(data), &replies}, rtu, map[byte]*slave{1: s})
		for r := bufio.NewReader(&replies); !rtu && (replies.Len() > 0 || r.Buffered() > 0); {
			if _, err := readTCPFrame(r); err != nil {
				t.Fatalf("a reply is not a frame: %v", err)
			}
		}
	})
}

// Whatever is typed in at the cabinet, the rings keep turning.
func TestAnyDatabaseRuns(t *testing.T) {
	all := targets(t)
	objects := strings.Fields("phaseRing phaseOptions phaseYellowChange phaseMinimumGreen phaseWalk patternCycleTime patternSequenceNumber systemPatternControl splitTime splitMode splitCoordPhase")
	rapid.Check(t, func(t *rapid.T) {
		b := newBench(all[rapid.IntRange(0, 2).Draw(t, "signal")])
		for range 6 {
			o := mib.Find(rapid.SampledFrom(objects).Draw(t, "object"))
			index := []int{bit(rapid.IntRange(1, 8).Draw(t, "row"), o.Rows != "")}
			if o.Columns != "" {
				index = []int{1, index[0]}
			}
			b.Enter(set(o.Name, rapid.IntRange(0, 9).Draw(t, "value"), index...))
			b.pass(2 * time.Minute)
			if b.number(mib.PatternStatus) == 0 || b.cycle.end <= b.now {
				t.Fatal("it has stopped")
			}
		}
	})
}
