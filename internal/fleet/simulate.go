package fleet

import (
	"fmt"
	"slices"
	"strings"

	"retime/controller"
	"retime/controller/modbus"
	"retime/controller/ntcip"
	"retime/controller/simulator"
)

// Simulation says what kind of controllers to simulate.
type Simulation struct {
	Speed                       int
	V02, NoTransactions, V1Only bool
	MaxBindings                 int
	// Faults gives those of a signal's link. Units at one address share the first one's.
	Faults func(signal string) simulator.Faults
}

// Serve starts a simulated controller at each address, holding its target's plans.
func (f *Fleet) Serve(o Simulation) error {
	type gateway struct {
		first int
		units []simulator.Unit
	}
	var gateways []gateway
	for i, t := range f.Targets {
		e := f.endpoints[i]
		c, err := simulator.New(simulator.Config{Target: t, Speed: o.Speed, V02: o.V02, NoTransactions: o.NoTransactions})
		if err == nil && !e.isModbus() {
			err = f.keep(simulator.ListenSNMP(e.snmp.Host, c, agentOptions(e, o, o.Faults(t.Signal))))
		}
		if err != nil {
			return fmt.Errorf("cannot simulate %s: %w", t.Signal, err)
		}
		if !e.isModbus() {
			continue
		}
		at := slices.IndexFunc(gateways, func(g gateway) bool {
			other := f.endpoints[g.first].modbus
			return other.Endpoint == e.modbus.Endpoint && other.Framing == e.modbus.Framing
		})
		if at < 0 {
			at, gateways = len(gateways), append(gateways, gateway{first: i})
		}
		gateways[at].units = append(gateways[at].units, simulator.Unit{ID: e.modbus.Unit, Controller: c, Map: e.registers})
	}
	for _, g := range gateways {
		a, signal := f.endpoints[g.first].modbus, f.Targets[g.first].Signal
		if err := f.keep(simulator.ListenModbus(a.Endpoint, a.Framing, g.units, o.Faults(signal))); err != nil {
			return fmt.Errorf("cannot simulate %s: %w", signal, err)
		}
	}
	return nil
}

func agentOptions(e endpoint, o Simulation, faults simulator.Faults) simulator.SNMPOptions {
	options := simulator.SNMPOptions{Community: e.secrets.Community, V1Only: o.V1Only, MaxBindings: o.MaxBindings, Faults: faults}
	if write := e.secrets.WriteCommunity; write != "" && write != options.Community {
		options.Community, options.ReadOnly = write, options.Community
	}
	// As it leaves the factory, a controller has these two (NTCIP 1103).
	if options.Community == "public" {
		options.Administrator = "administrator"
	}
	return options
}

func (f *Fleet) keep(server *simulator.Server, err error) error {
	if err == nil {
		f.servers = append(f.servers, server)
	}
	return err
}

// Rehearse puts a simulated controller, on a free loopback port, in the place of each
// target's own. It has the phases and clearances of the target's plans, and no patterns.
// It speaks NTCIP if the real one does or if it outgrows the default register map, and
// otherwise Modbus TCP. The targets must have passed [controller.Check].
func Rehearse(targets []*controller.Target) (*Fleet, error) {
	const anyPort = "127.0.0.1:0"
	f := &Fleet{}
	for _, original := range targets {
		t := *original
		t.History = nil
		c, err := simulator.New(simulator.Config{Target: &t, Blank: true})
		if err != nil {
			f.Close()
			return nil, fmt.Errorf("cannot simulate %s: %w", t.Signal, err)
		}
		var server *simulator.Server
		var e endpoint
		if !strings.HasPrefix(t.Address, "ntcip:") {
			if server, err = simulator.ListenModbus(anyPort, modbus.TCP, []simulator.Unit{{ID: 1, Controller: c}}, simulator.Faults{}); err == nil {
				e = endpoint{modbus: modbus.Address{Framing: modbus.TCP, Endpoint: server.Address(), Unit: 1}}
				t.Address = "simulator, Modbus TCP"
			}
		}
		if server == nil {
			if server, err = simulator.ListenSNMP(anyPort, c, simulator.SNMPOptions{}); err == nil {
				e, t.Address = endpoint{snmp: ntcip.Address{Host: server.Address()}}, "simulator, NTCIP"
			}
		}
		if f.keep(server, err) != nil {
			f.Close()
			return nil, fmt.Errorf("cannot simulate %s: %w", t.Signal, err)
		}
		f.Targets, f.endpoints = append(f.Targets, &t), append(f.endpoints, e)
	}
	f.dial()
	return f, nil
}
