package modbus

import (
	"strconv"
	"time"

	"retime/controller/internal/address"
)

// Framing is how requests travel. Its values are the schemes of addresses.
type Framing string

// The framings.
const (
	TCP        Framing = "modbus"
	RTU        Framing = "modbus+rtu"
	RTUOverTCP Framing = "modbus+rtutcp"
)

// Address is where a controller is.
type Address struct {
	Framing Framing
	// Endpoint is a host with its port, or a serial port.
	Endpoint string
	Unit     int
	// Map names a built-in register map, or a file. Empty is the default map.
	Map string
	// Timeout, if set, replaces that of the link.
	Timeout time.Duration
	// Baud and Parity (even, odd or none) set up a serial port. Left empty they are 19200
	// and even, with one stop bit, or two without parity.
	Baud     int
	Parity   string
	StopBits int
	// CommitTimeout is how long it may take, or be silent, to commit. Zero means 15 s.
	CommitTimeout time.Duration
}

// ParseAddress reads modbus://HOST[:PORT], modbus+rtutcp://HOST[:PORT] or
// modbus+rtu://PORT, with the options unit, map, timeout and commit_timeout, and for a serial port
// baud, parity and stop_bits.
func ParseAddress(text string) (Address, error) {
	u := address.Parse(text)
	a := Address{Framing: Framing(u.Scheme), Map: u.Text("map"), Timeout: u.Timeout(), CommitTimeout: u.CommitTimeout()}
	switch a.Framing {
	case TCP:
		a.Endpoint, a.Unit = u.HostPort(502), u.Number("unit", 1, 0, 255)
		return a, u.Err()
	case RTUOverTCP:
		a.Endpoint = u.HostPort(502)
	case RTU:
		// These are the rates that the serial library can set on every system.
		a.Baud, _ = strconv.Atoi(u.Choice("baud", "19200", "300", "600", "1200", "2400", "4800", "9600", "38400", "57600", "115200", "230400"))
		a.Endpoint = u.Device()
		a.Parity, a.StopBits = u.Choice("parity", "even", "odd", "none"), u.Number("stop_bits", 0, 1, 2)
	default:
		u.Fail("the address must start with ntcip://, modbus://, modbus+rtu:// or modbus+rtutcp://")
	}
	if a.Unit = u.Number("unit", 0, 1, 247); a.Unit == 0 {
		u.Fail("RTU needs a unit from 1 to 247, as in ?unit=1; unit 0 would write to every device on the line")
	}
	return a, u.Err()
}
