package cli

import (
	"cmp"
	"encoding/asn1"
	"encoding/binary"
	"encoding/json"
	"io"
	"maps"
	"net"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"sync"
	"testing"

	"retime/controller"
	"retime/controller/modbus"
	"retime/controller/simulator"
	"retime/internal/fleet"
	"retime/internal/format/input"
	"retime/internal/study"
	"retime/internal/testenv"
	"retime/timing"
)

// bench is the controllers of testdata/inspect.yaml, each behind a tap, and a working folder
// that has their study as old.yaml.
type bench struct {
	*testing.T
	units     []*simulator.Controller
	addresses []string

	mu sync.Mutex
	// sent counts requests by the tag of their SNMP PDU, or by their Modbus function.
	sent map[int]int
}

func newBench(t *testing.T, protocol string, config simulator.Config, community string) *bench {
	b := &bench{T: t, sent: map[int]int{}}
	path := filepath.Join(testenv.Root(), "testdata", "inspect.yaml")
	s, plans := must(input.Load(path, input.Options{})), fleet.Plans{}
	for _, id := range []string{"am", "day", "pm"} {
		plans[id] = s.Period(id).Network.Present()
	}
	for _, config.Target = range fleet.Targets(s, s.Periods[0].Network.Signals, plans) {
		unit := must(simulator.New(config))
		var server *simulator.Server
		if protocol == "ntcip" {
			server = must(simulator.ListenSNMP("127.0.0.1:0", unit, simulator.SNMPOptions{Community: community}))
			b.addresses = append(b.addresses, "ntcip://"+b.tapSNMP(server.Address()))
		} else {
			server = must(simulator.ListenModbus("127.0.0.1:0", modbus.TCP, []simulator.Unit{{ID: 1, Controller: unit}}, simulator.Faults{}))
			b.addresses = append(b.addresses, "modbus://"+b.tapModbus(server.Address()))
		}
		t.Cleanup(func() { _ = server.Close() })
		b.units = append(b.units, unit)
	}
	n := 0
	text := anyAddress.ReplaceAllStringFunc(string(must(os.ReadFile(path))), func(string) string { n++; return b.addresses[n-1] })
	t.Chdir(t.TempDir())
	t.Setenv("RETIME_STATE_DIR", t.TempDir())
	t.Setenv("RETIME_SETTINGS", os.DevNull)
	t.Setenv("RETIME_SNMP_COMMUNITY", community)
	b.write("old.yaml", text)
	return b
}

func (b *bench) write(name, text string) {
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		b.Fatal(err)
	}
}

func (b *bench) count(kind int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.sent[kind]++
}

// kinds returns the counts so far, and starts again.
func (b *bench) kinds() map[int]int {
	b.mu.Lock()
	defer b.mu.Unlock()
	sent := b.sent
	b.sent = map[int]int{}
	return sent
}

// tapSNMP relays datagrams, and reads each with the standard library's decoder (RFC 1157, section 4).
func (b *bench) tapSNMP(agent string) string {
	front, back := must(net.ListenPacket("udp", "127.0.0.1:0")), must(net.Dial("udp", agent))
	b.Cleanup(func() { _, _ = front.Close(), back.Close() })
	var client sync.Map
	go func() {
		for data := make([]byte, 1<<16); ; {
			n, from, err := front.ReadFrom(data)
			if err != nil {
				return
			}
			var message struct {
				Version   int
				Community []byte
				PDU       asn1.RawValue
			}
			if _, err := asn1.Unmarshal(data[:n], &message); err != nil {
				message.PDU.Tag = -1
			}
			b.count(message.PDU.Tag)
			client.Store(0, from)
			_, _ = back.Write(data[:n])
		}
	}()
	go func() {
		for data := make([]byte, 1<<16); ; {
			n, err := back.Read(data)
			if err != nil {
				return
			}
			to, _ := client.Load(0)
			_, _ = front.WriteTo(data[:n], to.(net.Addr))
		}
	}()
	return front.LocalAddr().String()
}

// tapModbus relays frames: seven octets of header, whose length counts the unit, and then the function.
func (b *bench) tapModbus(server string) string {
	front := must(net.Listen("tcp", "127.0.0.1:0"))
	b.Cleanup(func() { _ = front.Close() })
	relay := func(client, back net.Conn) {
		defer func() { _, _ = client.Close(), back.Close() }()
		go func() { _, _ = io.Copy(client, back) }()
		for header := make([]byte, 7); ; {
			if _, err := io.ReadFull(client, header); err != nil {
				return
			}
			request := make([]byte, binary.BigEndian.Uint16(header[4:])-1)
			if _, err := io.ReadFull(client, request); err != nil {
				return
			}
			b.count(int(request[0]))
			_, _ = back.Write(append(header[:7:7], request...))
		}
	}
	go func() {
		for {
			client, err := front.Accept()
			if err != nil {
				return
			}
			go relay(client, must(net.Dial("tcp", server)))
		}
	}()
	return front.Addr().String()
}

// expect runs a command, and checks its status and some patterns in its output.
func (b *bench) expect(status int, command string, patterns ...string) string {
	b.Helper()
	var output strings.Builder
	if got := run(b.Context(), strings.Fields(command), strings.NewReader(""), &output, &output); got != status {
		b.Fatalf("retime %s: status %d, want %d:\n%s", command, got, status, &output)
	}
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(output.String()) {
			b.Fatalf("retime %s: no %q in:\n%s", command, pattern, &output)
		}
	}
	return output.String()
}

// enter keys values in at a controller's panel, each given as its key and a number or a text.
func (b *bench) enter(unit int, values map[string]any) {
	for name, value := range values {
		var s controller.Setting
		if err := s.Key.UnmarshalText([]byte(name)); err != nil {
			b.Fatal(err)
		}
		if number, ok := value.(int); ok {
			s.Value.Number = int64(number)
		} else {
			s.Value.Octets = value.(string)
		}
		b.units[unit].Enter(s)
	}
}

// pushBack makes a study of the controllers, and pushes it. They must be left as they were.
func (b *bench) pushBack(notes ...string) *study.Study {
	b.Helper()
	before := []controller.Database{b.units[0].Database(), b.units[1].Database()}
	b.expect(0, "inspect old.yaml -o held.json")
	if printed := b.expect(0, "init -o new.yaml --from held.json", notes...); strings.Contains(printed, "not-as-held") {
		b.Error(printed)
	}
	b.expect(0, "push new.yaml --yes", "already holds the plan")
	for i, unit := range b.units {
		if !maps.Equal(before[i], unit.Database()) {
			b.Errorf("controller %d has changed", i)
		}
	}
	return must(input.Load("new.yaml", input.Options{}))
}

func TestInspectAndPushBackSendNoWrite(t *testing.T) {
	const snmpGet, snmpSet, readHolding, writeRegisters = 0, 3, 3, 16
	for protocol, kind := range map[string]struct{ read, write int }{"ntcip": {snmpGet, snmpSet}, "modbus": {readHolding, writeRegisters}} {
		t.Run(protocol, func(t *testing.T) {
			b := newBench(t, protocol, simulator.Config{}, "public")
			b.expect(0, "inspect "+b.addresses[0], `Rings +1 2 \| 4 / 5 6 \| 8`, `7 +90 +\d+ +last_green +2 1 \| 4 / 5 6 \| 8`, `23:00 +\d+ +free`)
			made := b.pushBack()
			b.expect(0, "diff new.yaml")
			b.expect(0, "inspect new.yaml --compare held.json")
			if sent := b.kinds(); len(sent) != 1 || sent[kind.read] == 0 {
				t.Errorf("requests by kind: %v, want only kind %d", sent, kind.read)
			}
			wantTimingOfSample(t, made)

			// The tap does see a write, and a comparison what it changed.
			b.write("new.yaml", strings.Replace(string(must(os.ReadFile("new.yaml"))), "offset: 20,", "offset: 25,", 1))
			b.expect(0, "push new.yaml --yes")
			if sent := b.kinds(); sent[kind.write] == 0 {
				t.Errorf("a real push sent %v", sent)
			}
			// 20 s, and then 38 s of split less 6 s of clearance, to the yellow.
			b.expect(1, "inspect new.yaml --compare held.json", `pattern 1 offset +52 s +57 s`, `: 0\n(?s:.*): 1\n`, "not as in held.json: stages")
		})
	}
}

// wantTimingOfSample compares a study with testdata/inspect.yaml, from which the controllers were set up.
func wantTimingOfSample(t *testing.T, made *study.Study) {
	sample := must(input.Load(filepath.Join(testenv.Root(), "testdata", "inspect.yaml"), input.Options{}))
	for id, madeID := range map[string]string{"am": "p1", "day": "p3", "pm": "p7", "night": "free"} {
		want, got := sample.Period(id), made.Period(madeID)
		if got == nil || got.Pattern != want.Pattern || got.Mode != want.Mode || !reflect.DeepEqual(got.Schedule, want.Schedule) {
			t.Fatalf("period %s is %+v, want %+v", madeID, got, want)
		}
		if want.Network == nil {
			continue
		}
		for i, signal := range want.Network.Signals {
			if want, got := timesByNumber(signal), timesByNumber(got.Network.Signals[i]); !maps.Equal(want, got) {
				t.Errorf("%s in %s has %v, want %v", signal.ID, id, got, want)
			}
		}
	}
	for id, want := range sample.Controllers {
		if got := made.Controllers[id]; got.OffsetReference != want.OffsetReference || !got.ReferenceGiven {
			t.Errorf("%s has the controller %+v", id, got)
		}
	}
}

// timesByNumber gives each phase's start on the common clock, and its times.
func timesByNumber(s *timing.Signal) map[int][9]timing.Tenths {
	times := map[int][9]timing.Tenths{}
	for i, start := range s.Present.Starts() {
		p := s.Present.Phases[i]
		phase := s.Phase(p.ID)
		times[phase.Number] = [9]timing.Tenths{s.Present.Cycle, start, p.Split, p.Yellow, p.AllRed, p.Walk, p.Flashing, p.LPI, *cmp.Or(phase.MinGreen, new(timing.Tenths))}
	}
	return times
}

func TestInspectAnOlderController(t *testing.T) {
	b := newBench(t, "ntcip", simulator.Config{V02: true, NoTransactions: true}, "public")
	b.expect(0, "inspect -o bare.json "+b.addresses[1], "Offsets count from +not told",
		"Lacks .*phasePedAdvanceWalkTime.*: these pedestrian times", "Lacks dbCreateTransaction.*spare_pattern", "Lacks unitCoordSyncPoint.*offset_reference")
	b.expect(0, "init bare.yaml --from bare.json", "the first green is assumed")
	b.expect(0, "push bare.yaml --yes", "already holds the plan")
	if made := b.pushBack(); made.Controllers["stages"].OffsetReference != timing.FirstYellow {
		t.Errorf("the study's own reference was lost: %+v", made.Controllers)
	}
}

func TestInspectedStudyLeavesOutWhatItCannotHold(t *testing.T) {
	const december, christmas, everyDay = 1 << 12, 1 << 25, 254
	for note, values := range map[string]map[string]any{
		"row 9 is for certain dates": {"timeBaseScheduleMonth.9": december, "timeBaseScheduleDate.9": christmas, "timeBaseScheduleDay.9": everyDay, "timeBaseScheduleDayPlan.9": 2},
		"switches outputs":           {"timebaseAscSpecialFunction.1": 1},
		"not that of the other":      {"dayPlanMinute.1.1": 15},
		"pattern 7 runs free":        {"patternOffsetTime.7": 255},
		"pattern 3 coordinates":      {"splitCoordPhase.3.6": 0},
		"phase 4 different recalls":  {"splitMode.1.4": 3},
	} {
		t.Run(note, func(t *testing.T) {
			b := newBench(t, "ntcip", simulator.Config{}, "public")
			b.enter(0, values)
			b.pushBack(note)
			if text := string(must(os.ReadFile("new.yaml"))); !strings.Contains(text, note) || !strings.Contains(text, "approaches: # GUESS") {
				t.Errorf("the study lacks the note or the guess:\n%s", text)
			}
		})
	}
}

func TestInspectedStudyWarnsOfWhatAPushWouldChange(t *testing.T) {
	b := newBench(t, "ntcip", simulator.Config{}, "public")
	b.enter(0, map[string]any{"splitTime.1.3": 9})
	b.enter(1, map[string]any{"splitTime.1.4": 20})
	b.expect(0, "inspect old.yaml -o held.json")
	b.expect(0, "init --from held.json", `rings: a push of this study would change values \(1\).*phase 3 from 9 s to 0 s`, "stages: .*refused: the splits add up to 76 s")
}

func TestInspectKeepsAControllersTextAsText(t *testing.T) {
	const community = "s3cr3t-word"
	b := newBench(t, "ntcip", simulator.Config{}, community)
	b.enter(0, map[string]any{"sysName": "\x1b[2J%s\n- id: {x} # \"y\"", "sysLocation": "Pra\xe7a da Rep\xfablica", "sysDescr": "agent " + community})
	b.enter(1, map[string]any{"sysName": "cabinet " + community})
	made := b.pushBack()
	if c := made.Controllers["rings"]; c.Name != `[2J%s - id: {x} # "y"` || c.Location != "Praça da República" {
		t.Errorf("the study expects %+v", c)
	}
	shown := b.expect(0, "inspect old.yaml --verbose") + b.expect(0, "inspect old.yaml --json") + string(must(os.ReadFile("held.json"))) + string(must(os.ReadFile("new.yaml")))
	if strings.Contains(shown, community) || strings.Contains(shown, "\x1b") {
		t.Errorf("a secret or an escape is in:\n%s", shown)
	}
	b.enter(0, map[string]any{"sysLocation": "elsewhere"})
	b.expect(0, "inspect "+b.addresses[0]+" --json", `"location": "elsewhere"`)
	b.expect(1, "inspect "+b.addresses[0]+" --compare held.json", `"Praça da República" +"elsewhere"`)
	b.expect(1, "inspect "+b.addresses[0]+" --compare held.json --json", `"key": "sysLocation"`, `"new": "elsewhere"`)
	b.expect(1, "push new.yaml --yes", "wrong-controller")
	b.expect(1, "inspect new.yaml -o wrong.json", "wrong-controller", "wrong.json was not written")
}

func TestInspectShowsTheAlarmThatItClears(t *testing.T) {
	for _, protocol := range []string{"ntcip", "modbus"} {
		b := newBench(t, protocol, simulator.Config{}, "public")
		b.units[0].Restart()
		const restart = "power was lost"
		if kept := b.expect(0, "inspect --keep-alarms "+b.addresses[0]); strings.Contains(kept, restart) || strings.Contains(kept, "unitAlarmStatus2") {
			t.Errorf("%s: %s", protocol, kept)
		}
		b.expect(0, "inspect "+b.addresses[0], "Alarms +"+restart, "Reading has cleared")
		var object struct{ Controllers []struct{ Alarms []string } }
		if err := json.Unmarshal([]byte(b.expect(0, "inspect --json "+b.addresses[0])), &object); err != nil || len(object.Controllers[0].Alarms) > 0 {
			t.Errorf("%s: %+v, %v", protocol, object, err)
		}
	}
}

func TestInspectSavesAllOrNothing(t *testing.T) {
	b := newBench(t, "ntcip", simulator.Config{}, "public")
	silent := must(net.ListenPacket("udp", "127.0.0.1:0"))
	t.Cleanup(func() { _ = silent.Close() })
	b.write("down.yaml", strings.Replace(string(must(os.ReadFile("old.yaml"))), b.addresses[1], "ntcip://"+silent.LocalAddr().String()+"?timeout=20ms", 1))
	b.write("held.json", "earlier")
	b.expect(1, "inspect down.yaml -o held.json", "Mill Road", "stages: no answer", "held.json was not written")
	if text := string(must(os.ReadFile("held.json"))); text != "earlier" {
		t.Errorf("the file now holds %s", text)
	}
	b.expect(2, "inspect old.yaml -o old.yaml")
	b.expect(0, "inspect old.yaml --only rings -o held.json")
	b.expect(2, "inspect old.yaml --compare held.json", "no controller with the id or address of stages")
	b.expect(2, "init --from held.json -o held.json")
}

func TestInspectionOfVersion1StillOpens(t *testing.T) {
	sample := string(must(os.ReadFile(filepath.Join(testenv.Root(), "testdata", "v1", "inspection.json"))))
	b := &bench{T: t}
	t.Chdir(t.TempDir())
	b.write("held.txt", "\ufeff"+strings.ReplaceAll(sample, "\n", "\r\n"))
	b.expect(0, "init --from held.txt")
	wantTimingOfSample(t, must(input.Load("study.yaml", input.Options{})))
	b.expect(0, "validate study.yaml")
	for want, text := range map[string]string{
		`bad:\d+: the file is damaged`: sample[:len(sample)/2],
		"has version 2":                strings.Replace(sample, `"version": 1`, `"version": 2`, 1),
		`controller 1: "phaseWlk"`:     strings.Replace(sample, `"phaseWalk"`, `"phaseWlk"`, 1),
		"phaseWalk.1 has the wrong":    strings.Replace(sample, `"phaseWalk": [0`, `"phaseWalk": [0.5`, 1),
		"does not make a valid study":  strings.Replace(sample, `"phaseWalk": [0,7`, `"phaseWalk": [0,7000`, 1),
		"bad.*no counts found":         "version: 1\n",
	} {
		b.write("bad", text)
		b.expect(2, "init other.yaml --from bad", want)
	}
	if _, err := os.Stat("other.yaml"); err == nil {
		t.Error("a study was made of a bad file")
	}
}
