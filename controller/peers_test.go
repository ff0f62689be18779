package controller_test

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"retime/controller"
	"retime/controller/internal/mib"
	"retime/controller/modbus"
	"retime/controller/simulator"
	"retime/internal/testenv"
	"retime/timing"
)

// expect runs an independent program, and checks its success and a pattern in its output.
func expect(t *testing.T, succeeds bool, pattern, commandLine string) string {
	t.Helper()
	words := strings.Fields(strings.ReplaceAll(commandLine, " D.", " "+devices))
	cmd := exec.Command(testenv.Peer(t, words[0]), words[1:]...)
	cmd.Env = append(os.Environ(), "MIBS=", "SNMP_PERSISTENT_DIR="+t.TempDir())
	output, err := cmd.CombinedOutput()
	if (err == nil) != succeeds || !regexp.MustCompile(pattern).Match(output) {
		t.Errorf("%s: %v, want %q in:\n%.2000s", commandLine, err, pattern, output)
	}
	return string(output)
}

// background runs an independent program until the test ends.
func background(t testing.TB, program string, args ...string) {
	cmd := exec.Command(program, args...)
	cmd.Env = append(os.Environ(), "MIBS=", "SNMP_PERSISTENT_DIR="+t.TempDir())
	check(t, cmd.Start())
	t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
}

func eventually(t testing.TB, try func() error) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(50 * time.Millisecond) {
		if err := try(); err == nil || time.Now().After(deadline) {
			check(t, err)
			return
		}
	}
}

func exists(path string) func() error {
	return func() error { _, err := os.Stat(path); return err }
}

// serialLine returns a pseudo-terminal that leads to a server of RTU over TCP.
func serialLine(t testing.TB, server string) string {
	dir, err := os.MkdirTemp("", "serial") // a test's own folder may have a comma, which socat would split at
	check(t, err)
	t.Cleanup(func() { check(t, os.RemoveAll(dir)) })
	port := filepath.Join(dir, "line")
	background(t, testenv.Peer(t, "socat"), "pty,raw,echo=0,ignoreeof,link="+port, "tcp:"+server)
	eventually(t, exists(port))
	return port
}

func TestNetSNMPAgainstTheSimulator(t *testing.T) {
	t.Parallel()
	u := serve(t, presentTargets(t)[west], viaNTCIP, simulator.Faults{})
	for _, version := range []string{"1", "2c"} {
		pick := func(v1, v2c string) string { return map[string]string{"1": v1, "2c": v2c}[version] }
		at := " -v" + version + " -c public -On " + u.host
		expect(t, true, `(?s)INTEGER: 80\n.*INTEGER: 36\n.*INTEGER: 35\n.*01 02 04.*INTEGER: 4294967294\n.*OID: [.0-9]*1206.4.2.1.5.3.1.1.1\n.*Counter32`,
			"snmpget"+at+" D.1.4.7.1.2.1 D.1.4.9.1.3.1.6 D.1.1.2.1.8.4 D.1.7.3.1.3.1.1 D.6.3.3.2.1.4.1 D.6.3.3.5.1.5.1.1 D.6.3.6.0")
		expect(t, version == "2c", pick("noSuchName", "No Such Instance"), "snmpget"+at+" D.1.4.7.1.2.200")
		expect(t, false, pick("noSuchName", "notWritable"), "snmpset"+at+" D.1.4.7.1.4.1 i 2")
		expect(t, false, pick("badValue", "wrongValue"), "snmpset"+at+" D.1.4.7.1.3.1 i 9 D.1.4.7.1.2.1 i 256")
		expect(t, false, pick("badValue", "wrongType"), "snmpset"+at+" D.1.4.7.1.2.1 s 90")
		expect(t, false, "badValue", "snmpset"+at+" D.6.2.1.0 i 3")
		expect(t, false, "Timeout", "snmpget -v"+version+" -c wrong -t 0.1 -r 0 "+u.host+" D.1.1.1.0")
		if !u.unchanged() {
			t.Error("a refused SET changed something")
		}
		walk := expect(t, true, `6.3.6.0 = Counter32`, pick("snmpwalk", "snmpbulkwalk")+at+" .1.3.6.1")
		if n := strings.Count(walk, " = "); n < len(u.before) {
			t.Errorf("the walk has %d values, and the database %d", n, len(u.before))
		}
	}
	at := " -v1 -c public -On " + u.host
	expect(t, true, "", "snmpset"+at+" D.6.2.1.0 i 2")
	expect(t, true, "", "snmpset"+at+" D.1.4.7.1.3.1 i 9 D.1.7.3.1.3.1.1 x 020104 D.6.3.3.2.1.4.3 i 4294967294")
	expect(t, true, "INTEGER: 0", "snmpget"+at+" D.1.4.7.1.3.1")
	expect(t, true, "", "snmpset"+at+" D.6.2.1.0 i 3")
	expect(t, true, "(?s)INTEGER: 6.*INTEGER: 3", "snmpget"+at+" D.6.2.1.0 D.6.2.6.0")
	expect(t, true, "", "snmpset"+at+" D.6.2.1.0 i 1")
	expect(t, true, "(?s)INTEGER: 9.*02 01 04.*4294967294", "snmpget"+at+" D.1.4.7.1.3.1 D.1.7.3.1.3.1.1 D.6.3.3.2.1.4.3")
}

// The registers and the commit are those of docs/register-maps.md.
func TestMbpollAgainstTheSimulator(t *testing.T) {
	t.Parallel()
	for _, k := range []kind{viaModbus, viaRTU} {
		u := serve(t, presentTargets(t)[west], k, simulator.Faults{})
		host, port, _ := net.SplitHostPort(u.host)
		mode := "-p " + port
		if k.framing == modbus.RTUOverTCP {
			mode, host = "-m rtu -P none", serialLine(t, u.host)
		}
		poll := func(succeeds bool, pattern, options, values string) {
			t.Helper()
			expect(t, succeeds, pattern, fmt.Sprintf("mbpoll -0 -1 -o 5 %s %s %s %s", mode, options, host, values))
		}
		poll(true, `\[0\]:\s+21076\s+\[1\]:\s+1\n`, "-r 0 -c 2", "")
		poll(true, `\[1000\]:\s+80\s+\[1001\]:\s+90\n`, "-r 1000 -c 2", "")
		poll(false, "Illegal data address", "-r 60000", "")
		poll(false, "Illegal data address", "-r 1000", "99")
		poll(false, "Illegal function", "-t 0 -r 1", "")
		poll(true, "Written 2", "-r 10000", "1032 25")
		poll(true, "Written 3", "-r 10", "1 58236 1")
		poll(true, `\[13\]:\s+1\s+\[14\]:\s+1\n`, "-r 13 -c 2", "")
		poll(true, `\[1032\]:\s+25\n`, "-r 1032", "")
	}
}

func freePort(t *testing.T, network string) string {
	if network == "udp" {
		socket, err := net.ListenPacket(network, "127.0.0.1:0")
		check(t, err)
		check(t, socket.Close())
		return socket.LocalAddr().String()
	}
	listener, err := net.Listen(network, "127.0.0.1:0")
	check(t, err)
	check(t, listener.Close())
	return listener.Addr().String()
}

// snmpd has standard objects only, and few of them. In carma-streets issue 265, a missing
// private object stopped a program from starting.
func TestPushToSnmpd(t *testing.T) {
	t.Parallel()
	snmpd := testenv.Peer(t, "snmpd")
	config := "rwcommunity public 127.0.0.1\n"
	add := func(access, arcs string, values ...int) {
		for i, v := range values {
			config += fmt.Sprintf("override %s %s%s integer %d\n", access, devices, strings.Replace(arcs, "#", fmt.Sprint(i+1), 1), v)
		}
	}
	add("", "1.1.1.0", 4)
	add("", "1.1.2.1.22.#", 0, 1, 1, 1)
	add("", "1.1.2.1.4.#", 0, 12, 0, 8)
	add("", "1.1.2.1.8.#", 0, 40, 0, 30)
	add("", "1.1.2.1.9.#", 0, 20, 30, 20)
	add("", "1.4.5.0", 2)
	add("", "1.4.7.1.4.#", 2, 1)
	add("", "1.4.7.1.5.#", 1, 1)
	add("", "1.4.10.0", 2)
	add("", "1.7.1.0", 1)
	add("-rw", "1.4.7.1.2.#", 60, 60)
	add("-rw", "1.4.7.1.3.#", 0, 0)
	add("-rw", "1.4.9.1.3.2.#", 0, 20, 20, 20)
	add("-rw", "1.4.9.1.5.2.#", 0, 0, 0, 0)
	config += "override " + devices + "1.7.3.1.3.1.1 octet_str 0x020403\n"
	file, host := filepath.Join(t.TempDir(), "snmpd.conf"), freePort(t, "udp")
	check(t, os.WriteFile(file, []byte(config), 0o600))
	background(t, snmpd, "-f", "-C", "-c", file, "-I", "override,vacm_conf", "-Lf", file+".log", "udp:"+host)

	for _, version := range []string{"1", "2c"} {
		r := newRig(t, kind{version: version}, middle).onlyAM()
		r.units[0].host = host
		eventually(t, func() error { _, err := r.units[0].device(t, quick).Probe(context.Background()); return err })
		get := "snmpget -v2c -c public -Oqv " + host + " D.1.4.7.1.2.1 D.1.4.7.1.3.1 D.1.4.9.1.3.2.2 D.1.4.9.1.3.2.4 D.1.4.9.1.5.2.2"
		r.push(plain)
		expect(t, true, "90\n69\n48\n24\n1\n$", get)
		r.rollback()
		expect(t, true, "60\n0\n20\n20\n0\n$", get)
	}
}

// These are the registers of configs/registermaps/plc.yaml for the signal "east", from 40001.
var plcRegisters = map[int]int{0: 800, 1: 400, 3: 550, 7: 550, 9: 250, 11: 1, 15: 1, 21: 100, 25: 100, 27: 70,
	31: 4000, 35: 4000, 37: 3500, 41: 1000, 45: 1000, 47: 1500}

func TestPushToPymodbus(t *testing.T) {
	t.Parallel()
	python := testenv.Peer(t, "/usr/bin/python3")
	if exec.Command(python, "-c", "import pymodbus.server, serial_asyncio").Run() != nil {
		t.Skip("needs python3-pymodbus and python3-serial-asyncio, which are not installed")
	}
	registers, _ := json.Marshal(plcRegisters)
	for _, framing := range []modbus.Framing{modbus.TCP, modbus.RTUOverTCP, modbus.RTU} {
		t.Run(string(framing), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			ours := freePort(t, "tcp")
			theirs, dump := ours, filepath.Join(dir, "registers.json")
			if framing == modbus.RTU {
				ours, theirs = filepath.Join(dir, "a"), filepath.Join(dir, "b")
				background(t, testenv.Peer(t, "socat"), "pty,raw,echo=0,ignoreeof,link="+ours, "pty,raw,echo=0,link="+theirs)
				eventually(t, exists(theirs))
			}
			background(t, python, filepath.Join("testdata", "plc.py"), string(framing), theirs, string(registers), dump)
			holds := func(want map[int]int) {
				t.Helper()
				var got map[int]int
				data, err := os.ReadFile(dump)
				if err != nil || json.Unmarshal(data, &got) != nil || !maps.Equal(got, want) {
					t.Errorf("pymodbus holds %s, %v; want %v", data, err, want)
				}
			}
			r := newRig(t, viaPLC, east).onlyAM()
			r.units[0].host, r.units[0].kind.framing = ours, framing
			eventually(t, func() error {
				d := r.units[0].device(t, controller.Link{Timeout: 300 * time.Millisecond})
				defer func() { check(t, d.Close()) }()
				_, err := d.Read(context.Background(), mib.Rows(1, mib.Cycle))
				return err
			})
			wantFinding(t, r.push(plain).Updates, timing.Warning, "not-atomic")
			want := maps.Clone(plcRegisters)
			maps.Copy(want, map[int]int{0: 900, 1: 470, 3: 650, 7: 650})
			holds(want)
			check(t, r.targets[0].Device.Close())
			r.rollback()
			holds(plcRegisters)
		})
	}
}

// Units on one line take turns; in gosnmp issue 489, goroutines took each other's replies.
func TestControllersInParallelKeepTheirOwnReplies(t *testing.T) {
	var units []simulator.Unit
	for i, target := range presentTargets(t) {
		c, err := simulator.New(simulator.Config{Target: target})
		check(t, err)
		units = append(units, simulator.Unit{ID: i + 1, Controller: c})
	}
	server, err := simulator.ListenModbus("127.0.0.1:0", modbus.RTUOverTCP, units, simulator.Faults{})
	check(t, err)
	defer func() { check(t, server.Close()) }()
	var wg sync.WaitGroup
	dialer := &modbus.Dialer{}
	for i, offset := range []int{0, 52, 40} {
		shared := dialer.Device(modbus.Address{Framing: modbus.RTUOverTCP, Endpoint: server.Address(), Unit: i + 1}, nil)
		for _, d := range []controller.Device{shared, probed(t, serve(t, presentTargets(t)[i], viaNTCIP, simulator.Faults{}).device(t, controller.Link{}))} {
			wg.Go(func() {
				for range 20 {
					if db, err := d.Read(context.Background(), mib.Rows(1, mib.Offset)); err != nil || db.Int(mib.Offset, 1) != offset {
						t.Errorf("controller %d read %v, %v", i, db, err)
					}
				}
			})
		}
	}
	wg.Wait()
}
