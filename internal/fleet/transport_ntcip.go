package fleet

import (
	"os"
	"strings"

	"retime/controller"
	"retime/controller/ntcip"
	"retime/controller/simulator"
	"retime/timing"
)

const ntcipScheme = "ntcip"

// The communities that a controller has as it leaves the factory (NTCIP 1103).
const (
	factoryCommunity     = "public"
	factoryAdministrator = "administrator"
)

type ntcipTransport struct{ fleet *fleet }

func openNTCIP(f *fleet) transport { return ntcipTransport{f} }

func (t ntcipTransport) parse(text string) (endpoint, error) {
	address, err := ntcip.ParseAddress(text)
	return &ntcipEndpoint{fleet: t.fleet, address: address}, err
}

func (t ntcipTransport) standIn(c *simulator.Controller) (endpoint, string, error) {
	server, err := simulator.ListenSNMP(anyLoopbackPort, c, simulator.SNMPOptions{})
	if err != nil {
		return nil, "", err
	}
	t.fleet.servers = append(t.fleet.servers, server)
	noCopies := ntcip.Options{Linger: -1}
	return &ntcipEndpoint{fleet: t.fleet, address: ntcip.Address{Host: server.Address()}, options: noCopies}, "simulator, NTCIP", nil
}

// listen has nothing to do: each agent has a port of its own.
func (ntcipTransport) listen(SimulationOptions) error { return nil }

type ntcipEndpoint struct {
	fleet   *fleet
	address ntcip.Address
	options ntcip.Options
}

func (e *ntcipEndpoint) name() string { return plainHost(ntcipScheme + "://" + e.address.Host) }

func (e *ntcipEndpoint) place() string { return e.name() }

// resolve finds the communities: the user's own, or those of the credential that the address names.
func (e *ntcipEndpoint) resolve() error {
	access := e.fleet.access
	e.options = ntcip.Options{Community: access.Community, WriteCommunity: access.WriteCommunity, Link: access.Link}
	if e.address.Credential == "" {
		return nil
	}
	suffix := "_" + strings.ToUpper(e.address.Credential)
	e.options.Community = os.Getenv("RETIME_SNMP_COMMUNITY" + suffix)
	e.options.WriteCommunity = os.Getenv("RETIME_SNMP_WRITE_COMMUNITY" + suffix)
	if e.options.Community == "" {
		return timing.Problem("its credential needs the variable RETIME_SNMP_COMMUNITY%s", suffix)
	}
	return nil
}

func (*ntcipEndpoint) joinLine() error { return nil }

func (e *ntcipEndpoint) device() controller.Device { return ntcip.New(e.address, e.options) }

func (e *ntcipEndpoint) simulate(signal string, c *simulator.Controller, o SimulationOptions) error {
	agent := simulator.SNMPOptions{
		Community:   e.options.Community,
		V1Only:      o.V1Only,
		MaxBindings: o.MaxBindings,
		Faults:      o.faultsAt(signal),
	}
	if write := e.options.WriteCommunity; write != "" && write != agent.Community {
		agent.ReadOnly = agent.Community
		agent.Community = write
	}
	if agent.Community == factoryCommunity {
		agent.Administrator = factoryAdministrator
	}
	server, err := simulator.ListenSNMP(e.address.Host, c, agent)
	if err != nil {
		return err
	}
	e.fleet.servers = append(e.fleet.servers, server)
	return nil
}
