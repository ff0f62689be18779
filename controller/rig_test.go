package controller_test

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"retime/configs"
	"retime/controller"
	"retime/controller/internal/mib"
	"retime/controller/modbus"
	"retime/controller/ntcip"
	"retime/controller/simulator"
	"retime/internal/fleet"
	"retime/internal/format/input"
	"retime/internal/study"
	"retime/internal/testenv"
	"retime/timing"
)

// The signals of testdata/controllers.yaml.
const (
	west = iota
	middle
	east
)

var loadStudy = sync.OnceValues(func() (*study.Study, error) {
	return input.Load(filepath.Join(testenv.Root(), "testdata", "controllers.yaml"), input.Options{})
})

// presentTargets returns the three controllers with copies of the study's own timing.
func presentTargets(t testing.TB) []*controller.Target {
	t.Helper()
	s, err := loadStudy()
	check(t, err)
	plans := fleet.Plans{}
	for _, p := range s.Periods {
		if p.Network != nil {
			plans[p.ID] = p.Network.Present()
			for id, plan := range plans[p.ID] {
				plans[p.ID][id] = plan.Clone()
			}
		}
	}
	return fleet.Targets(s, s.Periods[0].Network.Signals, plans)
}

// retime adds 10 s to the cycle and the main street, and 7 s to the offset.
func retime(plan *timing.Plan) {
	plan.Cycle, plan.Offset = plan.Cycle+100, plan.Offset+70
	for _, id := range []timing.PhaseID{"2", "6", "main"} {
		if t := plan.Phase(id); t != nil {
			t.Split += 100
		}
	}
}

var lagging = timing.Sequence{{{"2", "1"}, {"4"}}, {{"5", "6"}, {"8"}}}

// kind is a sort of controller and the way to it.
type kind struct {
	name    string
	config  simulator.Config
	snmp    simulator.SNMPOptions
	version string
	framing modbus.Framing
	plc     bool
	// linger is how long to wait for copies of a write. Most links here make none.
	linger time.Duration
}

var (
	viaNTCIP  = kind{name: "ntcip"}
	viaSpare  = kind{name: "ntcip without transactions", config: simulator.Config{NoTransactions: true, V02: true}}
	viaModbus = kind{name: "modbus tcp", framing: modbus.TCP}
	viaRTU    = kind{name: "modbus rtu over tcp", framing: modbus.RTUOverTCP}
	viaSerial = kind{name: "modbus rtu", framing: modbus.RTU}
	viaPLC    = kind{name: "plain plc", framing: modbus.TCP, plc: true}

	atomicKinds = []kind{viaNTCIP, {name: "ntcip v2c", version: "2c"}, viaModbus, viaRTU,
		{name: "ntcip v02, v1 only, small messages", config: simulator.Config{V02: true}, snmp: simulator.SNMPOptions{V1Only: true, MaxBindings: 3}}}
)

// unit is one simulated controller, served on loopback.
type unit struct {
	*simulator.Controller
	kind     kind
	host     string
	before   controller.Database
	requests atomic.Int64
	writes   atomic.Int64
	fault    atomic.Pointer[func(request int, write bool) simulator.Fault]
}

// mondayMorning keeps the simulated controllers in period am. It runs as the real clock does.
func mondayMorning() func() time.Time {
	started := time.Now()
	zone := time.FixedZone(started.Zone())
	return func() time.Time { return time.Date(2026, 3, 2, 8, 0, 0, 0, zone).Add(time.Since(started)) }
}

func serve(t testing.TB, target *controller.Target, k kind, faults simulator.Faults) *unit {
	t.Helper()
	config := k.config
	config.Target, config.Clock = target, mondayMorning()
	c, err := simulator.New(config)
	check(t, err)
	u := &unit{Controller: c, kind: k, before: c.Database()}
	faults.Choose = func(_ int, write bool) simulator.Fault {
		n := u.requests.Add(1)
		if write {
			u.writes.Add(1)
		}
		if f := u.fault.Load(); f != nil {
			return (*f)(int(n), write)
		}
		return ""
	}
	var server *simulator.Server
	served := k.framing
	if served == modbus.RTU {
		served = modbus.RTUOverTCP
	}
	if k.framing == "" {
		k.snmp.Faults = faults
		server, err = simulator.ListenSNMP("127.0.0.1:0", c, k.snmp)
	} else {
		server, err = simulator.ListenModbus("127.0.0.1:0", served, []simulator.Unit{{ID: 1, Controller: c, Map: k.registers(t)}}, faults)
	}
	check(t, err)
	t.Cleanup(func() { check(t, server.Close()) })
	if u.host = server.Address(); k.framing == modbus.RTU {
		u.host = serialLine(t, u.host)
	}
	return u
}

func (k kind) registers(t testing.TB) *modbus.Map {
	if !k.plc {
		return nil
	}
	m, err := modbus.ParseMap("plc", configs.RegisterMap("plc"))
	check(t, err)
	return m
}

func (u *unit) device(t testing.TB, link controller.Link) controller.Device {
	var d controller.Device
	if u.kind.framing == "" {
		d = ntcip.New(ntcip.Address{Host: u.host, Version: u.kind.version}, ntcip.Options{Link: link, Linger: cmp.Or(u.kind.linger, -1)})
	} else {
		d = (&modbus.Dialer{Link: link}).Device(modbus.Address{Framing: u.kind.framing, Endpoint: u.host, Unit: 1, Baud: 230400}, u.kind.registers(t))
	}
	t.Cleanup(func() { check(t, d.Close()) })
	return d
}

func (u *unit) inject(f func(request int, write bool) simulator.Fault) { u.fault.Store(&f) }

func (u *unit) heal() { u.fault.Store(nil) }

func (u *unit) onWrites(f simulator.Fault) {
	u.inject(func(_ int, write bool) simulator.Fault {
		if write {
			return f
		}
		return ""
	})
}

func (u *unit) number(object string, index ...int) int {
	return u.Read(mib.At(object, index...)).Int(object, index...)
}

func (u *unit) enter(object string, value int, index ...int) {
	u.Enter(set(object, value, index...))
	u.before = u.Database()
}

func (u *unit) unchanged() bool { return maps.Equal(u.Database(), u.before) }

func set(object string, value int, index ...int) controller.Setting {
	return controller.Setting{Key: mib.At(object, index...), Value: mib.Int(value)}
}

// rig is simulated controllers that hold the study's timing, and targets with a new plan for them.
type rig struct {
	t       testing.TB
	units   []*unit
	targets []*controller.Target
	link    controller.Link
	journal memory
}

func newRig(t testing.TB, k kind, signals ...int) *rig {
	t.Helper()
	return newFaultyRig(t, k, simulator.Faults{}, signals...)
}

func newFaultyRig(t testing.TB, k kind, faults simulator.Faults, signals ...int) *rig {
	t.Helper()
	r := &rig{t: t}
	for _, i := range signals {
		target := presentTargets(t)[i]
		r.units = append(r.units, serve(t, presentTargets(t)[i], k, faults))
		target.Address = r.units[len(r.units)-1].host
		for _, p := range target.Periods {
			retime(p.Plan)
		}
		r.targets = append(r.targets, target)
	}
	return r
}

// plan returns the first controller's new plan for period am.
func (r *rig) plan() *timing.Plan { return r.targets[0].Periods[0].Plan }

// onlyAM leaves the other period and the schedule out of the push.
func (r *rig) onlyAM() *rig {
	for _, t := range r.targets {
		t.Periods[1].Plan, t.Schedule = nil, nil
	}
	return r
}

// connect starts as a new process does: with new connections, and only what the journal has kept.
func (r *rig) connect() []*controller.Target {
	for i, t := range r.targets {
		t.Device, t.History = r.units[i].device(r.t, r.link), r.journal.history(r.t, t.Address)
	}
	return r.targets
}

func (r *rig) prepare(o controller.Options) *controller.Push {
	return controller.Prepare(context.Background(), r.connect(), o)
}

func (r *rig) push(o controller.Options) *controller.Push {
	r.t.Helper()
	p := r.prepare(o)
	if err := p.Apply(context.Background(), &r.journal); err != nil {
		r.t.Fatalf("%v\n%s", err, describe(p.Updates))
	}
	return p
}

func (r *rig) rollback() {
	r.t.Helper()
	rb := controller.PrepareRollback(context.Background(), r.connect(), false)
	if err := rb.Apply(context.Background(), &r.journal); err != nil {
		r.t.Fatalf("rollback: %v\n%s", err, describe(rb.Updates))
	}
}

func (r *rig) wantUnchanged() {
	r.t.Helper()
	for i, u := range r.units {
		for k, v := range u.Database() {
			if v != u.before[k] {
				r.t.Errorf("%s: %s is %s, and was %s", r.targets[i].Signal, k, k.Format(v), k.Format(u.before[k]))
			}
		}
	}
}

// wantRefusal checks that a push is refused by a rule, and that applying it anyway sends no write.
func (r *rig) wantRefusal(o controller.Options, rule string) {
	r.t.Helper()
	writes := r.units[0].writes.Load()
	p := r.prepare(o)
	wantFinding(r.t, p.Updates, timing.Error, rule)
	if p.Apply(context.Background(), &r.journal) == nil || r.units[0].writes.Load() != writes {
		r.t.Errorf("the push was applied, or sent a write")
	}
}

func wantFinding(t testing.TB, updates []*controller.Update, severity timing.Severity, rule string) {
	t.Helper()
	if !hasFinding(updates[0].Findings, severity, rule) {
		t.Fatalf("no %s %s in:\n%s", severity, rule, describe(updates))
	}
}

func hasFinding(findings []timing.Finding, severity timing.Severity, rule string) bool {
	return slices.ContainsFunc(findings, func(f timing.Finding) bool { return f.Severity == severity && f.Rule == rule })
}

func describe(updates []*controller.Update) string {
	var text strings.Builder
	for _, u := range updates {
		fmt.Fprintln(&text, u.Target.Signal, "error:", u.Err)
		for _, f := range u.Findings {
			fmt.Fprintln(&text, " ", f.Severity, f.Rule, f.Message)
		}
	}
	return text.String()
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantNumbers(t testing.TB, u *unit, want ...controller.Setting) {
	t.Helper()
	for _, s := range want {
		if got := u.Read(s.Key)[s.Key]; got != s.Value {
			t.Errorf("%s is %s, want %s", s.Key, s.Key.Format(got), s.Key.Format(s.Value))
		}
	}
}

// memory is a journal that keeps records as text, so that only what was saved is remembered.
type memory struct {
	mu      sync.Mutex
	pushes  int
	records map[string][]byte
	broken  error
}

func (m *memory) Begin(records []*controller.Record) error {
	m.pushes++
	for _, r := range records {
		r.Push = m.pushes
		if err := m.Save(r); err != nil {
			return err
		}
	}
	return nil
}

func (m *memory) Save(r *controller.Record) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.broken != nil {
		return m.broken
	}
	if m.records == nil {
		m.records = map[string][]byte{}
	}
	data, err := json.Marshal(r)
	m.records[fmt.Sprint(r.Push, r.Address)] = data
	return err
}

func (m *memory) history(t testing.TB, address string) (records []*controller.Record) {
	for push := 1; push <= m.pushes; push++ {
		if data := m.records[fmt.Sprint(push, address)]; data != nil {
			records = append(records, new(controller.Record))
			check(t, json.Unmarshal(data, records[len(records)-1]))
		}
	}
	return records
}
