package modbus_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"retime/controller"
	"retime/controller/modbus"
)

// Most of the adapter's behaviour is tested with the others', in package controller.

func ExampleParseMap() {
	registers, err := modbus.ParseMap("plc.yaml", []byte(plc))
	if err != nil {
		fmt.Println(err)
		return
	}
	address, _ := modbus.ParseAddress("modbus://127.0.0.1:1502?unit=1")
	device := new(modbus.Dialer).Device(address, registers)
	fmt.Println(device.Check(controller.Setting{Key: split(1), Value: controller.Value{Number: 40}}))
	// Output: split table 1, phase 1 of 40 s would be 40000, and its register holds -32768 to 32767
}

const plc = `
version: 1
base: 1
constants: {maxPhases: 4, maxPatterns: 1, patternSplitNumber: 1}
objects:
  patternCycleTime: {address: 1, rows: 1}
  splitTime: {address: 11, rows: 1, columns: 4, scale: 1000, signed: true}
`

func split(phase int) controller.Key {
	return controller.Key{Object: "splitTime", Row: 1, Column: phase}
}

// scripted returns a device whose Modbus TCP server answers each request's PDU through a function.
func scripted(t *testing.T, registerMap string, answer func(pdu []byte) []byte) controller.Device {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			for header := make([]byte, 7); ; {
				if _, err := io.ReadFull(conn, header); err != nil {
					break
				}
				pdu := make([]byte, header[5]-1)
				_, _ = io.ReadFull(conn, pdu)
				reply := answer(pdu)
				_, _ = conn.Write(slices.Concat(header[:5], []byte{byte(len(reply) + 1), header[6]}, reply))
			}
			_ = conn.Close()
		}
	}()
	m, err := modbus.ParseMap("map", []byte(registerMap))
	if err != nil {
		t.Fatal(err)
	}
	dialer := &modbus.Dialer{Link: controller.Link{Timeout: 400 * time.Millisecond}}
	d := dialer.Device(modbus.Address{Framing: modbus.TCP, Endpoint: listener.Addr().String(), Unit: 1}, m)
	t.Cleanup(func() { _, _ = d.Close(), listener.Close() })
	return d
}

// In FUXA issue 1776 a PLC lacks function 6. In gosunspec pull 14 a device rejects function 16 for one register.
func TestTheMapChoosesTheWriteFunction(t *testing.T) {
	for option, want := range map[string][]byte{"16": {16, 16}, "6": {6, 6, 6}, "auto": {16, 6}, "16\nwrite_batch: 1": {16, 16, 16}} {
		functions := make(chan byte, 9)
		d := scripted(t, plc+"write_function: "+option, func(pdu []byte) []byte {
			functions <- pdu[0]
			return pdu[:5]
		})
		err := d.Write(context.Background(), []controller.Setting{{Key: split(1)}, {Key: split(2)}, {Key: split(4)}})
		var got []byte
		for len(functions) > 0 {
			got = append(got, <-functions)
		}
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: functions are %v, %v", option, got, err)
		}
	}
}

func TestNoRequestCutsAValueInTwo(t *testing.T) {
	counts := make(chan byte, 9)
	d := scripted(t, strings.Replace(plc, "signed: true", "words: 2", 1)+"read_batch: 5\nwrite_batch: 3", func(pdu []byte) []byte {
		if counts <- pdu[4]; pdu[0] == 3 {
			return append([]byte{3, 2 * pdu[4]}, make([]byte, 2*pdu[4])...)
		}
		return pdu[:5]
	})
	_, err := d.Read(context.Background(), []controller.Key{split(1), split(2), split(3), split(4)})
	err = errors.Join(err, d.Write(context.Background(), []controller.Setting{{Key: split(1)}, {Key: split(2)}}))
	var got []byte
	for len(counts) > 0 {
		got = append(got, <-counts)
	}
	if err != nil || !slices.Equal(got, []byte{4, 4, 2, 2}) {
		t.Errorf("requests are for %v registers, %v", got, err)
	}
}

// Unit 0, and 256 once it is cut to a byte, would write to every device on a serial line.
func TestNothingIsBroadcast(t *testing.T) {
	for _, a := range []modbus.Address{{Framing: modbus.RTU}, {Framing: modbus.RTU, Unit: 248}, {Framing: modbus.RTUOverTCP}, {Framing: modbus.TCP, Unit: 256}} {
		a.Endpoint = "127.0.0.1:0"
		call := controller.Setting{Key: controller.Key{Object: "systemPatternControl"}}
		if err := new(modbus.Dialer).Device(a, nil).Write(context.Background(), []controller.Setting{call}); err == nil || !strings.Contains(err.Error(), "no single device") {
			t.Errorf("%+v: error is %v", a, err)
		}
	}
}

func TestOddReplies(t *testing.T) {
	good := []byte{3, 4, 0x4E, 0x20, 0x75, 0x30} // 20,000 and 30,000 ms
	for name, c := range map[string]struct {
		replies [][]byte
		want    string
	}{
		"busy, then ready":   {[][]byte{{0x83, 6}, good}, ""},
		"too few registers":  {[][]byte{{3, 2, 0x4E, 0x20}}, "protocol error"},
		"illegal address":    {[][]byte{{0x83, 2}, good}, "illegal data address"},
		"unlisted exception": {[][]byte{{0x83, 7}, good}, "Modbus exception: unknown exception code (7)"},
		"gateway, no answer": {[][]byte{{0x83, 11}}, "no answer"},
	} {
		n := -1
		d := scripted(t, plc, func([]byte) []byte { n++; return c.replies[min(n, len(c.replies)-1)] })
		db, err := d.Read(context.Background(), []controller.Key{split(1), split(2)})
		if c.want == "" && (err != nil || db[split(2)].Number != 30) || c.want != "" && (err == nil || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%s: read %v, %v", name, db, err)
		}
	}
}

func TestAnotherDeviceIsNotMistakenForOurs(t *testing.T) {
	d := scripted(t, plc+"identity: {address: 100, values: [7]}", func([]byte) []byte { return []byte{3, 2, 0, 8} })
	if _, err := d.Probe(context.Background()); err == nil || !strings.Contains(err.Error(), "identity") {
		t.Errorf("error is %v", err)
	}
}

func TestFaultyAddresses(t *testing.T) {
	for text, want := range map[string]string{
		"modbus+rtu://COM3?unit=1&baud=14400": "baud must be one of",
		"modbus+rtutcp://127.0.0.1:4001":      "RTU needs a unit",
		"modbus://127.0.0.1?baud=9600":        "unknown option",
		"bacnet://127.0.0.1":                  "must start with",
	} {
		if _, err := modbus.ParseAddress(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error is %v", text, err)
		}
	}
}

func FuzzParseAddress(f *testing.F) {
	for _, seed := range []string{"modbus://127.0.0.1", "modbus+rtu://COM3?unit=0", "modbus+rtutcp://127.0.0.1:4001", "modbus+rtu:///dev/ttyS0?unit=248"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if a, err := modbus.ParseAddress(text); err == nil && (a.Endpoint == "" || a.Framing != modbus.TCP && (a.Unit < 1 || a.Unit > 247)) {
			t.Errorf("%q passed as %+v, which could broadcast", text, a)
		}
	})
}
