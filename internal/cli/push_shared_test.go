package cli

// These tests share the controllers with other writers, or give them quirks. They use only
// processes and sockets, so RETIME_BINARY shows how an earlier release fares.

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.etcd.io/bbolt"

	"retime/controller"
	"retime/controller/modbus"
	"retime/controller/simulator"
	"retime/internal/testenv"
)

// Objects of the first controller, after 1.3.6.1.4.1.1206.4.2.
const (
	oidTransaction = "D.6.2.1.0"
	oidTiming      = "D.1.4.7.1.2.1 D.1.4.7.1.3.1 D.1.4.9.1.3.1.1 D.1.4.9.1.3.1.2" // cycle, offset, splits 1 and 2
	oldTiming      = "80 0 12 38"
	newTiming      = "90 0 12 48"
)

// snmp runs one of Net-SNMP's tools on the first controller, by a link that has no faults.
func (c *cabinets) snmp(tool, args string) string {
	c.t.Helper()
	server := must(simulator.ListenSNMP("127.0.0.1:0", c.controllers[0], simulator.SNMPOptions{}))
	defer func() { _ = server.Close() }()
	args = "-v1 -c public -Oqvn " + server.Address() + " " + strings.ReplaceAll(args, "D.", ".1.3.6.1.4.1.1206.4.2.")
	cmd := exec.Command(testenv.Peer(c.t, tool), strings.Fields(args)...)
	cmd.Env = append(os.Environ(), "MIBS=", "SNMP_PERSISTENT_DIR="+c.dir)
	output, err := cmd.Output()
	if err != nil {
		c.t.Errorf("%s %s: %v", tool, args, err)
	}
	return strings.Join(strings.Fields(string(output)), " ")
}

func (c *cabinets) wantStored(oids, want string) {
	c.t.Helper()
	if got := c.snmp("snmpget", oids); got != want {
		c.t.Errorf("snmpget %s gives %s, want %s", oids, got, want)
	}
}

// edit replaces text in new.yaml.
func (c *cabinets) edit(pairs ...string) {
	c.t.Helper()
	path := filepath.Join(c.dir, "new.yaml")
	text := strings.NewReplacer(pairs...).Replace(string(must(os.ReadFile(path))))
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		c.t.Fatal(err)
	}
}

// onFirstWrite has a function decide the fate of the next write.
func (c *cabinets) onFirstWrite(do func() simulator.Fault) {
	var done atomic.Bool
	c.hook.Store(new(func(_ int, write bool) simulator.Fault {
		if write && !done.Swap(true) {
			return do()
		}
		return ""
	}))
}

func oddCabinets(t *testing.T, delay time.Duration, quirks ...simulator.Quirk) *cabinets {
	t.Parallel()
	return newOddCabinets(t, "ntcip", simulator.Faults{Delay: delay, Quirks: quirks})
}

const (
	pushWest     = "push new.yaml --yes --only west"
	rollBackWest = "rollback new.yaml --yes --only west"
)

func TestSharedAPushThatCameFirstIsKept(t *testing.T) {
	c := oddCabinets(t, 0)
	testenv.Peer(t, "snmpset")
	c.onFirstWrite(func() simulator.Fault {
		c.snmp("snmpset", "D.1.4.7.1.3.1 i 10 D.1.4.9.1.3.1.1 i 14 D.1.4.9.1.3.1.2 i 36")
		return ""
	})
	c.expect(1, "not changed(?s).*has changed since it was read", pushWest+" --timeout 10s")
	c.wantStored(oidTiming+" "+oidTransaction, "80 10 14 36 1")
}

func TestSharedAPushThatCameAfterOursIsKept(t *testing.T) {
	c := oddCabinets(t, 0)
	testenv.Peer(t, "snmpset")
	cycle := controller.Key{Object: "patternCycleTime", Row: 1}
	var once sync.Once
	c.hook.Store(new(func(int, bool) simulator.Fault {
		if c.controllers[0].Read(cycle)[cycle].Number == 90 {
			once.Do(func() { c.snmp("snmpset", "D.1.4.9.1.3.1.1 i 14 D.1.4.9.1.3.1.2 i 46") })
		}
		return ""
	}))
	c.expect(1, "CHANGED BY ANOTHER(?s).*Not restored: west", pushWest+" --timeout 10s")
	c.wantStored(oidTiming, "90 0 14 46")
	c.expect(1, "--force", rollBackWest)
	c.expect(0, "undone", rollBackWest+" --force")
	c.wantOld()
}

func TestSharedALateCopyOfTheOpeningIsUndone(t *testing.T) {
	const late = 600 * time.Millisecond
	c := oddCabinets(t, late)
	c.onFirstWrite(func() simulator.Fault { return simulator.DuplicateLate })
	c.expect(0, "stored", pushWest)
	time.Sleep(late)
	c.wantStored(oidTiming+" "+oidTransaction, newTiming+" 1")
}

func TestSharedAnAbandonedTransactionCanBeDiscarded(t *testing.T) {
	c := oddCabinets(t, 0)
	c.expect(0, "No transaction is open", "unlock new.yaml")
	// It has passed its checks, so one careless command would commit it.
	for _, values := range []string{oidTransaction + " i 2", "D.1.4.7.1.3.1 i 33", oidTransaction + " i 3"} {
		c.snmp("snmpset", values)
	}
	c.expect(1, "retime unlock", pushWest)
	c.expect(2, "west .*transaction open(?s).*add --yes", "unlock new.yaml")
	c.expect(0, "Dry run", "unlock new.yaml --dry-run --yes")
	c.wantStored(oidTransaction, "6")
	c.expect(0, `"result": "discarded"(?s).*"state": "discarded".*"state": "closed"`, "unlock new.yaml --yes --json")
	c.wantStored(oidTiming+" "+oidTransaction, oldTiming+" 1")
}

// addEvent calls action 2 at noon, from a free slot of the first day plan.
func (c *cabinets) addEvent() {
	c.snmp("snmpset", "D.6.3.3.5.1.3.1.6 i 12 D.6.3.3.5.1.5.1.6 o D.1.5.3.1.1.2")
}

func TestSharedRollbackSeesAnAddedEvent(t *testing.T) {
	c := oddCabinets(t, 0)
	c.expect(0, "stored", pushWest)
	c.addEvent()
	c.expect(1, "day plan 1, event 6 action was changed", rollBackWest)
	c.wantStored(oidTiming, newTiming)
	c.expect(0, "undone", rollBackWest+" --force")
	c.wantStored(oidTiming+" D.6.3.3.5.1.5.1.6", oldTiming+" .0.0")
}

func TestSharedStatusTellsOfAChangeSinceThePush(t *testing.T) {
	c := oddCabinets(t, 0)
	c.expect(0, "stored", pushWest)
	if strings.Contains(c.expect(0, "", "status new.yaml"), "has changed") {
		t.Error("status tells of a change that nobody made")
	}
	c.snmp("snmpset", "D.1.4.7.1.3.9 i 5")
	c.expect(0, "west: its database has changed since push 1", "status new.yaml")
}

func TestSharedGatewayWithOneConnection(t *testing.T) {
	t.Parallel()
	c := newCabinets(t, "modbus")
	var units []simulator.Unit
	for i, unit := range c.controllers {
		units = append(units, simulator.Unit{ID: i + 1, Controller: unit})
	}
	gateway := must(simulator.ListenModbus("127.0.0.1:0", modbus.TCP, units, simulator.Faults{Quirks: []simulator.Quirk{simulator.OneConnection}}))
	defer func() { _ = gateway.Close() }()
	at := "modbus://" + gateway.Address() + "?unit="
	c.dir = writeStudies(t, at+"1", at+"2", at+"3")
	c.expect(0, "stored in every controller", "push new.yaml --yes")
	c.wantStored(oidTiming, newTiming)
	c.expect(0, "undone", "rollback new.yaml --yes")
	c.wantOld()
	c.edit(at+"3", at+"4&timeout=200ms")
	c.expect(1, "east: .*unit=255", "status new.yaml")
}

func TestSharedSerialPortIsExclusive(t *testing.T) {
	t.Parallel()
	c := newCabinets(t, "modbus")
	held, release := make(chan struct{}), make(chan struct{})
	var once sync.Once
	faults := simulator.Faults{Choose: func(int, bool) simulator.Fault {
		once.Do(func() { close(held); <-release })
		return ""
	}}
	server := must(simulator.ListenModbus("127.0.0.1:0", modbus.RTUOverTCP, []simulator.Unit{{ID: 1, Controller: c.controllers[0]}}, faults))
	defer func() { _ = server.Close() }()
	free := sync.OnceFunc(func() { close(release) })
	defer free()
	port := filepath.Join(t.TempDir(), "line")
	socat := exec.Command(testenv.Peer(t, "socat"), "pty,raw,echo=0,ignoreeof,link="+port, "tcp:"+server.Address())
	if err := socat.Start(); err != nil {
		t.Fatal(err)
	}
	defer func() { _, _ = socat.Process.Kill(), socat.Wait() }()
	for range 200 {
		if _, err := os.Stat(port); err != nil {
			time.Sleep(50 * time.Millisecond)
		}
	}
	c.edit(c.addresses[0], "modbus+rtu://"+port+"?unit=1&baud=230400")
	first := c.retime("status new.yaml --only west --timeout 30s")
	if err := first.Start(); err != nil {
		t.Fatal(err)
	}
	defer func() { _ = first.Process.Kill() }()
	select {
	case <-held:
	case <-time.After(time.Minute):
		t.Fatal("the first command sent nothing")
	}
	c.expect(1, "another program is using the serial port", "status new.yaml --only west --timeout 100ms")
	free()
	if err := first.Wait(); err != nil {
		t.Errorf("the first command was disturbed: %v", err)
	}
}

func TestQuirkPaddedSequences(t *testing.T) {
	c := oddCabinets(t, 0, simulator.PadSequences)
	c.edit("rings: [[[1, 2], [4]]", "rings: [[[2, 1], [4]]")
	c.expect(0, "stored", pushWest)
	c.wantStored("D.1.4.7.1.5.1 D.1.7.3.1.3.2.1", `2 "02 01 04 "`)
	c.expect(0, "undone", rollBackWest)
	c.wantOld()
}

func TestQuirkNoBlankEvent(t *testing.T) {
	c := oddCabinets(t, 0, simulator.NoBlankEvent)
	// The fourth event of the weekdays is new, and so is the day plan for Saturday.
	c.edit("  - {id: night,", `  - {id: late, mode: free, days: [mon, tue, wed, thu, fri, sat], start: "23:45"}`+"\n  - {id: night,")
	c.expect(0, "stored", pushWest)
	c.expect(0, "cannot blank(?s).*undone", rollBackWest)
	event := func(n int) string {
		return c.snmp("snmpget", fmt.Sprintf("D.6.3.3.5.1.3.1.%d D.6.3.3.5.1.4.1.%[1]d D.6.3.3.5.1.5.1.%[1]d", n))
	}
	c.wantStored(oidTiming+" D.6.3.3.2.1.5.3", oldTiming+" 0")
	if left := event(4); !slices.Contains([]string{event(1), event(2), event(3)}, left) {
		t.Errorf("the event left over, %s, is none of the old ones", left)
	}
	c.expect(0, "holds the plan", "diff old.yaml --only west")
	c.expect(0, "stored", pushWest)
	c.expect(0, "stored(?s).*cannot blank", "push old.yaml --yes --only west")
	c.expect(0, "holds the plan", "diff old.yaml --only west")
}

func TestQuirkNoBuffer(t *testing.T) {
	c := oddCabinets(t, 0, simulator.NoBuffer)
	c.edit(c.addresses[0], c.addresses[0]+"?batch=2")
	c.expect(1, "stores values at once; add transactions=off(?s).*has been restored", pushWest)
	c.wantStored(oidTiming+" "+oidTransaction, oldTiming+" 1")
	c.wantOld()
	c.edit("batch=2", "transactions=off")
	c.expect(0, "stored", pushWest+" --period am")
}

func TestQuirksThatDoNotStopAPush(t *testing.T) {
	for _, q := range []simulator.Quirk{simulator.ShowBuffer, simulator.SignedDates, simulator.SilentCommit} {
		t.Run(string(q), func(t *testing.T) {
			c := oddCabinets(t, 2*time.Second, q) // four timeouts, as 8 s is by default
			c.edit("  - {id: night,", `  - {id: late, mode: free, days: [sat], start: "21:00"}`+"\n  - {id: night,")
			c.expect(0, "stored in every", pushWest+" --timeout 500ms")
			c.wantStored(oidTiming+" D.6.3.3.2.1.4.3", newTiming+" 4294967294")
			c.expect(0, "undone", rollBackWest+" --timeout 500ms")
			c.wantOld()
		})
	}
}

func TestQuirkGenErrFromAV02Agent(t *testing.T) {
	t.Parallel()
	c := newCabinets(t, "ntcip")
	c.controllers[0] = must(simulator.New(simulator.Config{Target: sampleTargets()[0], V02: true}))
	server := must(simulator.ListenSNMP("127.0.0.1:0", c.controllers[0], simulator.SNMPOptions{Faults: simulator.Faults{Quirks: []simulator.Quirk{simulator.GenErrForAbsent}}}))
	defer func() { _ = server.Close() }()
	c.edit(c.addresses[0], "ntcip://"+server.Address())
	c.expect(0, "stored", pushWest)
	c.wantStored(oidTiming, newTiming)
}

func TestQuirkDroppedRequestsGetAHint(t *testing.T) {
	c := oddCabinets(t, 0, simulator.DropLarge)
	c.expect(1, `add batch=[1-8] `, pushWest+" --timeout 300ms")
	c.edit(c.addresses[0], c.addresses[0]+"?batch=8")
	c.expect(0, "stored", pushWest)
}

func TestQuirkSlowVerifyHasALimitThatCanBeSet(t *testing.T) {
	c := oddCabinets(t, 1500*time.Millisecond, simulator.SlowVerify)
	c.edit(c.addresses[0], c.addresses[0]+"?commit_timeout=100ms")
	c.expect(1, "still verifying after 100ms; commit_timeout", pushWest)
	c.edit("100ms", "1m")
	c.expect(0, "stored", pushWest)
	c.wantStored(oidTiming, newTiming)
}

func TestQuirkLateVerdictIsSeenByWatching(t *testing.T) {
	c := oddCabinets(t, time.Second, simulator.LateVerdict)
	unit, cycle := c.controllers[0], controller.Key{Object: "patternCycleTime", Row: 1}
	unit.Enter(controller.Setting{Key: controller.Key{Object: "coordOperationalMode"}, Value: controller.Value{Number: 1}})
	// A minimum that retime cannot see: it appears only once the plan is in.
	c.hook.Store(new(func(int, bool) simulator.Fault {
		if unit.Read(cycle)[cycle].Number == 90 {
			unit.Enter(controller.Setting{Key: controller.Key{Object: "phaseMinimumGreen", Row: 2}, Value: controller.Value{Number: 60}})
		}
		return ""
	}))
	c.expect(1, "runs free(?s).*has been restored", pushWest+" --watch 30s")
	c.wantStored(oidTiming, oldTiming)
}

// releasedJournal puts in place testdata/v1/journal.db.gz, which release 6a16b83 wrote in a push
// of new.yaml, and gives the controllers what that push left. Only the addresses are replaced.
func (c *cabinets) releasedJournal() {
	c.t.Helper()
	packed := must(os.ReadFile(filepath.Join(testenv.Root(), "testdata", "v1", "journal.db.gz")))
	path := filepath.Join(c.dir, "state", "journal.db")
	_ = os.Mkdir(filepath.Dir(path), 0o700)
	if err := os.WriteFile(path, must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(packed))))), 0o600); err != nil {
		c.t.Fatal(err)
	}
	db := must(bbolt.Open(path, 0o600, nil))
	defer func() { _ = db.Close() }()
	err := db.Update(func(tx *bbolt.Tx) error {
		const firstPush = "\x00\x00\x00\x00\x00\x00\x00\x01"
		records := tx.Bucket([]byte("records"))
		for i, then := range []string{"ntcip://127.0.0.1:26711", "ntcip://127.0.0.1:26712", "modbus://127.0.0.1:26731?unit=1"} {
			now := c.addresses[i]
			data := bytes.ReplaceAll(records.Get([]byte(firstPush+then)), []byte(then), []byte(now))
			var r controller.Record
			if err := json.Unmarshal(data, &r); err != nil {
				return fmt.Errorf("%s: %w", then, err)
			}
			for _, change := range r.Changes() {
				c.controllers[i].Enter(controller.Setting{Key: change.Key, Value: change.New})
			}
			_ = records.Delete([]byte(firstPush + then))
			if err := records.Put([]byte(firstPush+now), data); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		c.t.Fatal(err)
	}
}

func TestAReleasedJournalRollsBack(t *testing.T) {
	c := oddCabinets(t, 0)
	server := must(simulator.ListenModbus("127.0.0.1:0", modbus.TCP, []simulator.Unit{{ID: 1, Controller: c.controllers[2]}}, simulator.Faults{}))
	defer func() { _ = server.Close() }()
	c.addresses[2] = "modbus://" + server.Address() + "?unit=1"
	c.dir = writeStudies(t, c.addresses...)
	c.releasedJournal()
	c.wantStored(oidTiming, newTiming)
	// It has no record of the schedule's free slots, and an event in one is still noticed.
	c.addEvent()
	c.expect(1, "event 6 action was changed", "rollback new.yaml --yes")
	c.snmp("snmpset", "D.6.3.3.5.1.3.1.6 i 0 D.6.3.3.5.1.5.1.6 o 0.0")
	c.expect(0, "Push 1 is undone", "rollback new.yaml --yes")
	c.wantStored(oidTiming, oldTiming)
	c.wantOld()
}
