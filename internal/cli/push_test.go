package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"maps"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"retime/controller"
	"retime/controller/modbus"
	"retime/controller/simulator"
	"retime/internal/fleet"
	"retime/internal/format/input"
	"retime/internal/testenv"
)

// cabinets is the three controllers of testdata/controllers.yaml, simulated in this process,
// and a folder with their study: old.yaml as they hold it, and new.yaml with other timing.
type cabinets struct {
	t           *testing.T
	dir         string
	controllers []*simulator.Controller
	old         []controller.Database
	requests    atomic.Int64
	hook        atomic.Pointer[func(request int, write bool) simulator.Fault]
	addresses   []string
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var anyAddress = regexp.MustCompile(`(ntcip|modbus)://[^"]*`)

// writeStudies puts addresses in the sample study.
func writeStudies(t *testing.T, addresses ...string) (dir string) {
	text := anyAddress.ReplaceAllStringFunc(string(must(os.ReadFile(filepath.Join(testenv.Root(), "testdata", "controllers.yaml")))), func(string) (next string) {
		next, addresses = addresses[0], addresses[1:]
		return next
	})
	retimed := strings.NewReplacer("cycle: 80", "cycle: 90", "2: 38", "2: 48", "6: 36", "6: 46", "main: 38", "main: 48", "2: 55, 6: 55", "2: 65, 6: 65", `"06:00"`, `"06:15"`)
	dir = t.TempDir()
	for name, content := range map[string]string{"old.yaml": text, "new.yaml": retimed.Replace(text)} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func sampleTargets() []*controller.Target {
	s := must(input.Load(filepath.Join(testenv.Root(), "testdata", "controllers.yaml"), input.Options{}))
	return fleet.Targets(s, s.Periods[0].Network.Signals, fleet.Plans{"am": s.Periods[0].Network.Present(), "pm": s.Periods[1].Network.Present()})
}

func newCabinets(t *testing.T, protocol string) *cabinets {
	return newOddCabinets(t, protocol, simulator.Faults{})
}

func newOddCabinets(t *testing.T, protocol string, faults simulator.Faults) *cabinets {
	c := &cabinets{t: t}
	faults.Choose = func(_ int, write bool) simulator.Fault {
		if n, hook := c.requests.Add(1), c.hook.Load(); hook != nil {
			return (*hook)(int(n), write)
		}
		return ""
	}
	var addresses []string
	for _, target := range sampleTargets() {
		unit := must(simulator.New(simulator.Config{Target: target}))
		var server *simulator.Server
		if protocol == "ntcip" {
			server = must(simulator.ListenSNMP("127.0.0.1:0", unit, simulator.SNMPOptions{Faults: faults}))
		} else {
			server = must(simulator.ListenModbus("127.0.0.1:0", modbus.TCP, []simulator.Unit{{ID: 1, Controller: unit}}, faults))
		}
		t.Cleanup(func() { _ = server.Close() })
		c.controllers, c.old, addresses = append(c.controllers, unit), append(c.old, unit.Database()), append(addresses, protocol+"://"+server.Address())
	}
	c.dir, c.addresses = writeStudies(t, addresses...), addresses
	return c
}

// retime prepares a process of its own, which can be killed. RETIME_BINARY tries another release.
func (c *cabinets) retime(args string) *exec.Cmd {
	cmd := exec.Command(cmp.Or(os.Getenv("RETIME_BINARY"), "retime"), strings.Fields(args)...)
	cmd.Dir, cmd.Env = c.dir, append(os.Environ(), "HOME="+c.dir, "XDG_CONFIG_HOME="+c.dir, "RETIME_STATE_DIR="+filepath.Join(c.dir, "state"))
	return cmd
}

// expect runs a command, and checks its status and a pattern in its output.
func (c *cabinets) expect(status int, pattern, args string) string {
	c.t.Helper()
	cmd := c.retime(args)
	output, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != status || !regexp.MustCompile(pattern).Match(output) {
		c.t.Fatalf("retime %s: status %d, want %d and %q in:\n%s", args, cmd.ProcessState.ExitCode(), status, pattern, output)
	}
	return string(output)
}

func (c *cabinets) wantOld() {
	c.t.Helper()
	state := controller.Key{Object: "dbCreateTransaction"}
	for i, unit := range c.controllers {
		if !maps.Equal(unit.Database(), c.old[i]) || unit.Read(state)[state].Number != 1 {
			c.t.Errorf("controller %d is not as it was, or is in a transaction", i)
		}
	}
}

// interrupt runs a command, and calls act with its process at the request that at picks.
func (c *cabinets) interrupt(args string, at func(request int, write bool) bool, act func(*os.Process) simulator.Fault) (cmd *exec.Cmd, reached bool) {
	cmd = c.retime(args)
	var mu sync.Mutex
	c.requests.Store(0)
	c.hook.Store(new(func(request int, write bool) simulator.Fault {
		mu.Lock()
		defer mu.Unlock()
		if reached || !at(request, write) {
			return ""
		}
		reached = true
		return act(cmd.Process)
	}))
	mu.Lock()
	err := cmd.Start()
	mu.Unlock()
	if err != nil {
		c.t.Fatal(err)
	}
	_ = cmd.Wait() // the caller looks at its status
	c.hook.Store(nil)
	mu.Lock()
	defer mu.Unlock()
	return cmd, reached
}

func nthWrite(n int) func(int, bool) bool {
	return func(_ int, write bool) bool {
		if write {
			n--
		}
		return n == 0
	}
}

// TestKillAtEveryStep kills a three-controller push, and then its rollback, at one write
// after another. RETIME_SWEEP=full does so at every request, both before and after it is carried out.
func TestKillAtEveryStep(t *testing.T) {
	full := os.Getenv("RETIME_SWEEP") == "full"
	for _, protocol := range []string{"ntcip", "modbus"} {
		t.Run(protocol, func(t *testing.T) {
			t.Parallel()
			c := newCabinets(t, protocol)
			c.expect(0, "stored", "push new.yaml --yes")
			var fresh []controller.Database
			for _, unit := range c.controllers {
				fresh = append(fresh, unit.Database())
			}
			c.expect(0, "undone", "rollback new.yaml --yes")
			kills := 0
			for step := 2; !t.Failed(); step++ {
				at, fault := nthWrite(step-1), simulator.LoseReply
				if step%2 == 0 {
					fault = simulator.LoseRequest
				}
				if full {
					at = func(request int, _ bool) bool { return request == step/2 }
				}
				kill := func(p *os.Process) simulator.Fault { _ = p.Kill(); return fault }
				whole := func() {
					for i, unit := range c.controllers {
						if db := unit.Database(); !maps.Equal(db, c.old[i]) && !maps.Equal(db, fresh[i]) {
							t.Errorf("step %d: controller %d holds half a plan", step, i)
						}
					}
				}
				_, reached := c.interrupt("push new.yaml --yes", at, kill)
				whole()
				c.interrupt("rollback new.yaml --yes", nthWrite(1+step%7), kill)
				whole()
				c.expect(0, "", "rollback new.yaml --yes")
				c.wantOld()
				if !reached {
					break
				}
				kills++
			}
			if t.Logf("%d pushes killed", kills); kills < 6 {
				t.Error("too few steps were reached")
			}
		})
	}
}

func TestCtrlCRestores(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send an interrupt to one process")
	}
	t.Parallel()
	c := newCabinets(t, "ntcip")
	// The lost reply keeps the push waiting until the signal has arrived.
	cmd, _ := c.interrupt("push new.yaml --yes --timeout 1s --retries 0", nthWrite(9), func(p *os.Process) simulator.Fault {
		_ = p.Signal(os.Interrupt)
		return simulator.LoseReply
	})
	if cmd.ProcessState.ExitCode() != 1 {
		t.Errorf("status is %d", cmd.ProcessState.ExitCode())
	}
	c.wantOld()
	c.expect(0, "nothing to undo", "rollback new.yaml --yes")
}

func TestPushesDoNotOverlap(t *testing.T) {
	t.Parallel()
	c := newCabinets(t, "modbus")
	outputs := ""
	cmd, _ := c.interrupt("push new.yaml --yes --timeout 1m", nthWrite(1), func(*os.Process) simulator.Fault {
		for _, args := range []string{"push old.yaml --yes", "rollback old.yaml --yes", "history old.yaml"} {
			output, _ := c.retime(args).CombinedOutput()
			outputs += string(output)
		}
		return ""
	})
	if !cmd.ProcessState.Success() || strings.Count(outputs, "another push or rollback is running") != 2 || !strings.Contains(outputs, "Push 1") {
		t.Errorf("the first push ended with %v, and the others said:\n%s", cmd.ProcessState, outputs)
	}
}

func TestAnUnreachableControllerChangesNothing(t *testing.T) {
	t.Parallel()
	c := newCabinets(t, "ntcip")
	silent := must(net.ListenPacket("udp", "127.0.0.1:0"))
	defer func() { _ = silent.Close() }()
	text := string(must(os.ReadFile(filepath.Join(c.dir, "new.yaml"))))
	text = strings.Replace(text, anyAddress.FindString(text), "ntcip://"+silent.LocalAddr().String()+"?timeout=50ms", 1)
	if err := os.WriteFile(filepath.Join(c.dir, "new.yaml"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	c.expect(1, "west: no answer(?s).*nothing was changed.*--fallback simulator", "push new.yaml --yes")
	c.expect(3, "REHEARSAL(?s).*NO REAL CONTROLLER", "push new.yaml --yes --fallback simulator")
	c.expect(0, "no push", "history new.yaml")
	c.wantOld()
}

func TestNoJournalMeansNoWrite(t *testing.T) {
	t.Parallel()
	c := newCabinets(t, "ntcip")
	c.hook.Store(new(func(_ int, write bool) simulator.Fault {
		if write {
			t.Error("a write was sent")
		}
		return ""
	}))
	c.expect(2, "cannot make the journal's folder", "push new.yaml --yes --state-dir old.yaml/state")
	if shell, err := exec.LookPath("sh"); err == nil && runtime.GOOS == "linux" {
		// A limit on the size of files stands in for a full disk. An empty database takes four pages.
		for pages := range 5 {
			cmd := c.retime("")
			cmd.Path, cmd.Args = shell, []string{"sh", "-c", fmt.Sprintf("ulimit -f %d; exec retime push new.yaml --yes", pages*os.Getpagesize()/512)}
			if output, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != 2 || !strings.Contains(string(output), "recording the old values") {
				t.Errorf("with room for %d pages: %v\n%s", pages, cmd.ProcessState, output)
			}
		}
	}
	c.wantOld()
	c.hook.Store(nil)
	c.expect(0, "Push 1 is stored", "push new.yaml --yes") // the full disk has spoilt nothing
}

func TestAnAnswerIsNeeded(t *testing.T) {
	a := newApp(strings.NewReader("y\n"), &bytes.Buffer{}, &bytes.Buffer{})
	if err := a.confirm(context.Background(), false, controller.PatternName(1)); err == nil || exitStatus(err, &bytes.Buffer{}) != exitBadInput {
		t.Errorf("a piped answer gives %v", err)
	}
}

// TestADayWithTheSimulator runs every controller command against the simulate command.
func TestADayWithTheSimulator(t *testing.T) {
	t.Parallel()
	const secret = "c0rridor-s3cret"
	udp, first, second := must(net.ListenPacket("udp", "127.0.0.1:0")), must(net.Listen("tcp", "127.0.0.1:0")), must(net.Listen("tcp", "127.0.0.1:0"))
	c := &cabinets{t: t, dir: writeStudies(t, fmt.Sprint("ntcip://", udp.LocalAddr()), fmt.Sprint("modbus+rtutcp://", first.Addr(), "?unit=7"), fmt.Sprint("modbus://", second.Addr()))}
	_, _, _ = udp.Close(), first.Close(), second.Close()
	settings := filepath.Join(t.TempDir(), "settings.yaml")
	if err := os.WriteFile(settings, []byte("log_level: debug\nsnmp_community: "+secret), 0o600); err != nil {
		t.Fatal(err)
	}
	simulate := c.retime("simulate old.yaml --speed 1000 --fault duplicate@5 --settings " + settings)
	lines := bufio.NewScanner(must(simulate.StdoutPipe()))
	if err := simulate.Start(); err != nil {
		t.Fatal(err)
	}
	defer func() { _, _ = simulate.Process.Kill(), simulate.Wait() }()
	for lines.Scan() && !strings.HasPrefix(lines.Text(), "Ready") {
		t.Log(lines.Text())
	}
	everything := c.expect(1, "wrong SNMP community", "status old.yaml --timeout 50ms")
	for _, step := range []struct {
		status        int
		pattern, args string
	}{
		{0, "holds the plan", "diff old.yaml"},
		{0, "already holds", "push old.yaml --yes"},
		{0, "Wrote street.yaml", "pull old.yaml -o street.yaml"},
		{1, "Study(?s).*pattern 1 cycle +80 s +90 s.*add --plan", "diff new.yaml"},
		{0, "day plan 1, event 1 minute +0 +15(?s).*Dry run", "push new.yaml --dry-run"},
		{2, "add --yes", "push new.yaml"},
		{0, "nothing to undo", "rollback old.yaml"},
		{0, `"result": "stored"`, "push new.yaml --yes --period am --only west --json"},
		{0, "Push 2 is stored(?s).*Next: retime status new.yaml --only west,middle,east", "push new.yaml --yes --only west,middle,east"},
		{0, "Wrote west.yaml", "pull new.yaml --only west -o west.yaml"},
		{0, "east: it has no plan for period pm, so it is not called", "activate new.yaml --period pm --plan west.yaml --wait 1m"},
		{0, "west .*a central call(?s).*east [^\n]*the schedule", "status new.yaml"},
		{0, "", "diff new.yaml"},
		{0, `"id": "middle",\s+"cycle": 90,\s+"mean_cycle": 90,\s+"offset": 20,(?s).*"start": 23,\s+"split": 48`, "pull old.yaml --period am --json"},
		{2, "needs --period", "activate new.yaml"},
		{2, `no period "noon"`, "activate new.yaml --period noon"},
		{1, "not what these controllers hold", "activate new.yaml --period am --plan street.yaml"},
		{0, "pattern 2 +pm +in step +a central call", "activate new.yaml --period pm --wait 1m"},
		{0, `"pattern": 2,\s+"period": "pm",\s+"in_step": true`, "status new.yaml --json"},
		{0, "flashing", "activate new.yaml --period night --wait 1m"},
		{0, "the schedule", "activate new.yaml --release"},
		{2, "add --yes", "rollback new.yaml"},
		{0, "Push 2 is undone", "rollback new.yaml --yes"},
		{0, "(?s)Push 1.*stored.*Push 2.*restored", "history new.yaml --verbose"},
		{0, "Push 1 is undone", "rollback new.yaml --yes"},
		{0, "", "diff old.yaml --plan street.yaml"},
	} {
		everything += c.expect(step.status, step.pattern, step.args+" --settings "+settings)
	}
	_ = filepath.WalkDir(c.dir, func(path string, _ fs.DirEntry, _ error) error {
		data, _ := os.ReadFile(path)
		everything += string(data)
		return nil
	})
	if strings.Contains(everything, secret) || !strings.Contains(everything, `"patternCycleTime.1"`) {
		t.Error("the community is in the output or a file, or the journal was not searched")
	}
}
