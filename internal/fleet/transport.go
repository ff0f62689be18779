package fleet

import (
	"net"
	"net/url"
	"slices"
	"strings"

	"retime/controller"
	"retime/controller/modbus"
	"retime/controller/simulator"
)

// protocols gives the transport for each scheme of an address. A new protocol is a line here,
// and a file like transport_ntcip.go.
var protocols = []struct {
	schemes []string
	open    func(*fleet) transport
}{
	{[]string{ntcipScheme}, openNTCIP},
	{[]string{string(modbus.TCP), string(modbus.RTU), string(modbus.RTUOverTCP)}, openModbus},
}

// defaultScheme takes an address that has no known scheme. Its parser's error lists them all.
const defaultScheme = string(modbus.TCP)

// anyLoopbackPort lets the system choose a free port on this computer.
const anyLoopbackPort = "127.0.0.1:0"

// transport is one protocol, with what a fleet's controllers share of it.
type transport interface {
	// parse reads an address, and does no I/O.
	parse(address string) (endpoint, error)
	// standIn serves a simulated controller on a free loopback port. The label is shown in
	// the place of its address.
	standIn(c *simulator.Controller) (e endpoint, label string, err error)
	// listen starts the servers that several endpoints share, once all have been simulated.
	listen(o SimulationOptions) error
}

// endpoint is a controller's address, understood.
type endpoint interface {
	// name is the same however an address is spelled, and has none of its settings. The
	// journal knows a controller by it.
	name() string
	// place is the same for all names that lead to one device.
	place() string
	// resolve finds what the address refers to, such as a register map or a secret.
	resolve() error
	// joinLine refuses settings that differ from those of another controller on the same line.
	joinLine() error
	device() controller.Device
	// simulate puts a simulated controller at the address.
	simulate(signal string, c *simulator.Controller, o SimulationOptions) error
}

func (f *fleet) transportOf(address string) transport {
	scheme, _, found := strings.Cut(strings.ToLower(strings.TrimSpace(address)), ":")
	if t := f.transportFor(scheme); found && t != nil {
		return t
	}
	return f.transportFor(defaultScheme)
}

func (f *fleet) transportFor(scheme string) transport {
	for i, p := range protocols {
		if slices.Contains(p.schemes, scheme) {
			return f.transports[i]
		}
	}
	return nil
}

// plainHost gives this computer one spelling in an address.
func plainHost(address string) string {
	return strings.Replace(address, "://localhost:", "://127.0.0.1:", 1)
}

// isLoopback reports whether an address, in its plain form, is on this computer.
func isLoopback(address string) bool {
	u, err := url.Parse(address)
	return err == nil && net.ParseIP(u.Hostname()).IsLoopback()
}
