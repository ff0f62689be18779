package fleet

import (
	"fmt"
	"path/filepath"
	"strings"

	"retime/configs"
	"retime/controller"
	"retime/controller/modbus"
	"retime/controller/simulator"
	"retime/internal/format/files"
	"retime/timing"
)

// standInUnit is the unit number of a rehearsal's controller, which has a port to itself.
const standInUnit = 1

type modbusTransport struct {
	fleet    *fleet
	dialer   *modbus.Dialer
	maps     map[string]*modbus.Map    // by the name that addresses give them
	lines    map[string]modbus.Address // the last unit seen on each serial port
	gateways []*gateway
}

// gateway is the simulated units at one port. They share the faults of the first one's signal.
type gateway struct {
	signal  string
	address modbus.Address
	units   []simulator.Unit
}

func openModbus(f *fleet) transport {
	return &modbusTransport{
		fleet:  f,
		dialer: &modbus.Dialer{Link: f.access.Link},
		maps:   map[string]*modbus.Map{},
		lines:  map[string]modbus.Address{},
	}
}

func (t *modbusTransport) parse(text string) (endpoint, error) {
	address, err := modbus.ParseAddress(text)
	return &modbusEndpoint{transport: t, address: address}, err
}

func (t *modbusTransport) standIn(c *simulator.Controller) (endpoint, string, error) {
	units := []simulator.Unit{{ID: standInUnit, Controller: c}}
	server, err := simulator.ListenModbus(anyLoopbackPort, modbus.TCP, units, simulator.Faults{})
	if err != nil {
		return nil, "", err
	}
	t.fleet.servers = append(t.fleet.servers, server)
	address := modbus.Address{Framing: modbus.TCP, Endpoint: server.Address(), Unit: standInUnit}
	return &modbusEndpoint{transport: t, address: address}, "simulator, Modbus TCP", nil
}

func (t *modbusTransport) listen(o SimulationOptions) error {
	for _, g := range t.gateways {
		server, err := simulator.ListenModbus(g.address.Endpoint, g.address.Framing, g.units, o.faultsAt(g.signal))
		if err != nil {
			return cannotSimulate(g.signal, err)
		}
		t.fleet.servers = append(t.fleet.servers, server)
	}
	return nil
}

// registerMap returns a built-in map, or else reads a file. No name gives nil, the default map.
func (t *modbusTransport) registerMap(name string) (*modbus.Map, error) {
	if known := t.maps[name]; known != nil || name == "" {
		return known, nil
	}
	path := name
	data := configs.RegisterMap(name)
	if data == nil {
		if !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(t.fleet.studyPath), path)
		}
		t.fleet.files = append(t.fleet.files, path)
		raw, err := files.Read(path)
		if err != nil {
			return nil, timing.Problem("register map: %w (the built-in maps are default and plc)", err)
		}
		text, err := files.Text(raw)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		data = []byte(text)
	}
	registers, err := modbus.ParseMap(path, data)
	t.maps[name] = registers
	return registers, err
}

type modbusEndpoint struct {
	transport *modbusTransport
	address   modbus.Address
	registers *modbus.Map
}

func (e *modbusEndpoint) name() string {
	return plainHost(fmt.Sprintf("%s://%s?unit=%d", e.address.Framing, e.address.Endpoint, e.address.Unit))
}

// place is the name without the framing: one port and unit are one device, however they are spoken to.
func (e *modbusEndpoint) place() string {
	return strings.Replace(e.name(), string(modbus.RTUOverTCP), string(modbus.TCP), 1)
}

func (e *modbusEndpoint) resolve() (err error) {
	e.registers, err = e.transport.registerMap(e.address.Map)
	return err
}

func (e *modbusEndpoint) joinLine() error {
	own := e.address
	if own.Framing != modbus.RTU {
		return nil
	}
	other, shared := e.transport.lines[own.Endpoint]
	e.transport.lines[own.Endpoint] = own
	if shared && (own.Baud != other.Baud || own.Parity != other.Parity || own.StopBits != other.StopBits) {
		return timing.Problem("its baud, parity or stop_bits are not those of unit %d, which is on %s too",
			other.Unit, own.Endpoint)
	}
	return nil
}

func (e *modbusEndpoint) device() controller.Device {
	return e.transport.dialer.Device(e.address, e.registers)
}

func (e *modbusEndpoint) simulate(signal string, c *simulator.Controller, _ SimulationOptions) error {
	unit := simulator.Unit{ID: e.address.Unit, Controller: c, Map: e.registers}
	for _, g := range e.transport.gateways {
		if g.address.Endpoint == e.address.Endpoint && g.address.Framing == e.address.Framing {
			g.units = append(g.units, unit)
			return nil
		}
	}
	e.transport.gateways = append(e.transport.gateways, &gateway{signal, e.address, []simulator.Unit{unit}})
	return nil
}
