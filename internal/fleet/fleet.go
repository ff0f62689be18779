// Package fleet connects a study to its controllers: real ones, or simulated.
package fleet

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"retime/configs"
	"retime/controller"
	"retime/controller/modbus"
	"retime/controller/ntcip"
	"retime/coordination"
	"retime/internal/format/files"
	"retime/internal/study"
	"retime/timing"
)

// Plans holds the plans to be stored, by period.
type Plans map[string]coordination.Plans

// Targets describes the controllers of some signals, as yet without devices. A target has
// a schedule only if it has a plan for every period that the schedule calls.
func Targets(s *study.Study, signals []*timing.Signal, plans Plans) []*controller.Target {
	targets, byID := make([]*controller.Target, len(signals)), map[string]*controller.Target{}
	for i, signal := range signals {
		c := s.Controllers[signal.ID]
		targets[i] = &controller.Target{Signal: signal.ID, Address: c.Address, Standard: s.Standard,
			OffsetReference: c.OffsetReference, ReferenceAssumed: !c.ReferenceGiven, SparePattern: c.SparePattern}
		byID[signal.ID] = targets[i]
	}
	for _, p := range s.Periods {
		if p.Network == nil || p.Pattern == 0 {
			continue
		}
		for _, signal := range p.Network.Signals {
			if t := byID[signal.ID]; t != nil {
				t.Periods = append(t.Periods, controller.Period{ID: p.ID, Pattern: p.Pattern, Signal: signal, Plan: plans[p.ID][signal.ID]})
			}
		}
	}
	for _, t := range targets {
		t.Schedule = schedule(s, func(p study.Period) bool { return p.Pattern != 0 && plans[p.ID][t.Signal] != nil })
	}
	return targets
}

// Pattern returns what a controller runs in a period; zero if the study does not say.
func Pattern(p study.Period) int {
	switch p.Mode {
	case study.Free:
		return controller.Free
	case study.Flash:
		return controller.Flash
	default:
		return p.Pattern
	}
}

func schedule(s *study.Study, planned func(study.Period) bool) []controller.Event {
	var events []controller.Event
	for _, p := range s.Periods {
		for _, start := range p.Schedule {
			if p.Network != nil && !planned(p) {
				return nil
			}
			events = append(events, controller.Event{Days: start.Days, Minute: start.Minute, Pattern: Pattern(p)})
		}
	}
	return events
}

// Access is what it takes to speak to controllers.
type Access struct {
	Link                      controller.Link
	Community, WriteCommunity string
	// Dir is the folder from which register maps are named: the study's.
	Dir string
	// Study has every controller, chosen or not. Two at one address are a mistake even if only one is written.
	Study map[string]study.Controller
}

// endpoint is a controller's address, understood.
type endpoint struct {
	snmp      ntcip.Address
	secrets   ntcip.Options
	modbus    modbus.Address
	registers *modbus.Map // nil for the default
}

func (e endpoint) isModbus() bool { return e.modbus.Framing != "" }

// name is the same however an address is spelled, and has none of its settings.
func (e endpoint) name() string {
	name := "ntcip://" + e.snmp.Host
	if e.isModbus() {
		name = fmt.Sprintf("%s://%s?unit=%d", e.modbus.Framing, e.modbus.Endpoint, e.modbus.Unit)
	}
	return strings.Replace(name, "://localhost:", "://127.0.0.1:", 1)
}

// place is the name without the framing: one port and unit are one device, however they are spoken to.
func (e endpoint) place() string {
	return strings.Replace(e.name(), string(modbus.RTUOverTCP), string(modbus.TCP), 1)
}

// Fleet is controllers that can be reached.
type Fleet struct {
	Targets []*controller.Target
	// Files lists the register maps that were read.
	Files []string

	access    Access
	endpoints []endpoint
	maps      map[string]*modbus.Map
	servers   []io.Closer
}

// Connect gives each target the device at its address, and a plain form of that address.
// Nothing is sent yet.
func Connect(targets []*controller.Target, access Access) (*Fleet, error) {
	f := &Fleet{Targets: targets, access: access, maps: map[string]*modbus.Map{}}
	var errs []error
	users, lines := unchosen(targets, access.Study), map[string]modbus.Address{}
	for _, t := range targets {
		e, err := f.understand(t.Address)
		if other, taken := users[e.place()]; err == nil && taken {
			err = timing.Problem("%s is also the controller of %s; if one controller runs both, use controlled_by", e.name(), other)
		}
		if a := e.modbus; err == nil && a.Framing == modbus.RTU {
			if first, shared := lines[a.Endpoint]; shared && (a.Baud != first.Baud || a.Parity != first.Parity || a.StopBits != first.StopBits) {
				err = timing.Problem("its baud, parity or stop_bits are not those of unit %d, which is on %s too", first.Unit, a.Endpoint)
			}
			lines[a.Endpoint] = a
		}
		if err != nil {
			errs = append(errs, timing.Problem("controller of %s: %w", t.Signal, err))
			continue
		}
		users[e.place()], t.Address = t.Signal, e.name()
		f.endpoints = append(f.endpoints, e)
	}
	if len(errs) > 0 {
		return nil, errors.Join(errs...)
	}
	f.dial()
	return f, nil
}

// unchosen returns the signals that are not targets, by the place of their controllers.
// A faulty address among them stops no work on the others.
func unchosen(targets []*controller.Target, all map[string]study.Controller) map[string]string {
	others := maps.Clone(all)
	for _, t := range targets {
		delete(others, t.Signal)
	}
	users := map[string]string{}
	for _, signal := range slices.Sorted(maps.Keys(others)) {
		if e, err := parse(others[signal].Address); err == nil {
			users[e.place()] = signal
		}
	}
	return users
}

func (f *Fleet) dial() {
	dialer := &modbus.Dialer{Link: f.access.Link}
	for i, e := range f.endpoints {
		if e.isModbus() {
			f.Targets[i].Device = dialer.Device(e.modbus, e.registers)
		} else {
			f.Targets[i].Device = ntcip.New(e.snmp, e.secrets)
		}
	}
}

func parse(address string) (e endpoint, err error) {
	if strings.HasPrefix(strings.ToLower(strings.TrimSpace(address)), "ntcip:") {
		e.snmp, err = ntcip.ParseAddress(address)
	} else {
		e.modbus, err = modbus.ParseAddress(address)
	}
	return e, err
}

// understand reads an address, and finds its register map or its secrets.
func (f *Fleet) understand(address string) (endpoint, error) {
	e, err := parse(address)
	if err != nil {
		return e, err
	}
	if e.isModbus() {
		e.registers, err = f.registerMap(e.modbus.Map)
		return e, err
	}
	e.secrets = ntcip.Options{Community: f.access.Community, WriteCommunity: f.access.WriteCommunity, Link: f.access.Link}
	if e.snmp.Credential == "" {
		return e, nil
	}
	suffix := "_" + strings.ToUpper(e.snmp.Credential)
	e.secrets.Community, e.secrets.WriteCommunity = os.Getenv("RETIME_SNMP_COMMUNITY"+suffix), os.Getenv("RETIME_SNMP_WRITE_COMMUNITY"+suffix)
	if e.secrets.Community == "" {
		return e, timing.Problem("its credential needs the variable RETIME_SNMP_COMMUNITY%s", suffix)
	}
	return e, nil
}

func (f *Fleet) registerMap(name string) (m *modbus.Map, err error) {
	if m := f.maps[name]; m != nil || name == "" {
		return m, nil
	}
	path, data := name, configs.RegisterMap(name)
	if data == nil {
		if !filepath.IsAbs(path) {
			path = filepath.Join(f.access.Dir, path)
		}
		f.Files = append(f.Files, path)
		if data, err = files.Read(path); err != nil {
			return nil, fmt.Errorf("register map: %w (the built-in maps are default and plc)", err)
		}
		text, err := files.Text(data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		data = []byte(text)
	}
	f.maps[name], err = modbus.ParseMap(path, data)
	return f.maps[name], err
}

// Has reports whether an address, in its plain form, is one of the fleet's.
func (f *Fleet) Has(address string) bool {
	return slices.ContainsFunc(f.Targets, func(t *controller.Target) bool { return t.Address == address })
}

// Loopback reports whether an address, in its plain form, is on this computer.
func Loopback(address string) bool {
	u, err := url.Parse(address)
	return err == nil && net.ParseIP(u.Hostname()).IsLoopback()
}

// Close ends the connections, and stops any simulated controllers.
func (f *Fleet) Close() {
	for _, t := range f.Targets {
		if t.Device != nil {
			_ = t.Device.Close() // all that was written has been read back
		}
	}
	for _, server := range f.servers {
		_ = server.Close()
	}
}
