package simulator

import (
	"cmp"
	"errors"
	"net"
	"slices"
	"time"

	"github.com/gosnmp/gosnmp"

	"retime/controller/internal/mib"
	"retime/controller/internal/snmp"
)

// SNMPOptions set up an agent.
type SNMPOptions struct {
	// Community may read and write; it is "public" if empty. ReadOnly and Administrator are
	// two more, if set. The administrator may end anyone's transaction.
	Community, ReadOnly, Administrator string
	// V1Only ignores SNMP v2c, as many controllers do.
	V1Only bool
	// MaxBindings, if set, makes a request for more values tooBig.
	MaxBindings int
	Faults      Faults
}

// maxMessage is the largest datagram that one Ethernet frame carries.
const maxMessage = 1472

// ListenSNMP serves a controller as an NTCIP agent on a loopback UDP address.
func ListenSNMP(address string, c *Controller, o SNMPOptions) (*Server, error) {
	address, err := loopback(address)
	if err != nil {
		return nil, err
	}
	socket, err := net.ListenPacket("udp", address)
	if err != nil {
		return nil, err
	}
	s, a := newServer(socket.LocalAddr(), socket, o.Faults), newAgent(c, o)
	s.keepUp(c)
	s.tasks.Go(func() {
		buffer := make([]byte, 16<<10)
		for {
			n, from, err := socket.ReadFrom(buffer)
			if errors.Is(err, net.ErrClosed) {
				return
			}
			o.Faults.carry(n)
			if request := a.accept(buffer[:n]); err == nil && request != nil {
				s.play(exchange{c, request.PDUType == gosnmp.SetRequest,
					func(f Fault) []byte { return a.answer(request, f) },
					func(reply []byte) {
						o.Faults.carry(len(reply))
						_, _ = socket.WriteTo(reply, from) // as lost as any datagram
					}})
			}
		}
	})
	return s, nil
}

type agent struct {
	*Controller
	options SNMPOptions
	keys    []mib.Key // in the order of their identifiers
	// verifying and committed are when those commands last came.
	verifying, committed time.Time
}

func newAgent(c *Controller, o SNMPOptions) *agent {
	o.Community = cmp.Or(o.Community, "public")
	a := &agent{Controller: c, options: o}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.eachKey(func(k mib.Key) { a.keys = append(a.keys, k) })
	return a
}

// accept returns a request that deserves an answer. A wrong community gets none (RFC 1157, 4.1).
func (a *agent) accept(data []byte) *gosnmp.SnmpPacket {
	p, err := snmp.Decode(data)
	o := a.options
	if err != nil || p.Community == "" || !slices.Contains([]string{o.Community, o.ReadOnly, o.Administrator}, p.Community) {
		return nil
	}
	kinds := []gosnmp.PDUType{gosnmp.GetRequest, gosnmp.GetNextRequest, gosnmp.SetRequest}
	if p.Version == gosnmp.Version2c {
		kinds = append(kinds, gosnmp.GetBulkRequest)
	}
	if !slices.Contains(kinds, p.PDUType) || o.V1Only && p.Version != gosnmp.Version1 {
		return nil
	}
	return p
}

func (a *agent) answer(request *gosnmp.SnmpPacket, fault Fault) []byte {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.advance()
	reply := &gosnmp.SnmpPacket{Version: request.Version, Community: request.Community, PDUType: gosnmp.GetResponse,
		RequestID: request.RequestID, Variables: request.Variables}
	echo, err := snmp.Encode(reply)
	at := 0
	switch limit := cmp.Or(a.options.MaxBindings, 255); {
	case err != nil, a.ignores(request):
		return nil
	case len(request.Variables) > limit || len(echo) > maxMessage:
		reply.Error = gosnmp.TooBig
	case request.PDUType == gosnmp.SetRequest:
		reply.Error, at = a.set(request, fault)
	case request.PDUType == gosnmp.GetBulkRequest:
		reply.Variables = a.bulk(request)
	default:
		reply.Variables = a.read(request.Variables, request.PDUType == gosnmp.GetNextRequest)
		if at = slices.IndexFunc(reply.Variables, snmp.Absent) + 1; at > 0 && a.options.Faults.has(GenErrForAbsent) {
			reply.Error, reply.Variables = gosnmp.GenErr, request.Variables
		} else if at > 0 && request.Version == gosnmp.Version1 {
			reply.Error, reply.Variables = gosnmp.NoSuchName, request.Variables
		}
	}
	if reply.Error != gosnmp.NoError {
		reply.ErrorIndex = uint8(at)
	}
	data, _ := snmp.Encode(reply) // its names were encoded above, or are our own
	for len(data) > maxMessage && request.PDUType == gosnmp.GetBulkRequest && reply.Error == gosnmp.NoError && len(reply.Variables) > 0 {
		reply.Variables = reply.Variables[:len(reply.Variables)*3/4]
		data, _ = snmp.Encode(reply)
	}
	if len(data) > maxMessage || reply.Error == gosnmp.TooBig {
		reply.Error, reply.ErrorIndex, reply.Variables = gosnmp.TooBig, 0, nil
		if request.Version == gosnmp.Version1 {
			reply.Variables = request.Variables
		}
		data, _ = snmp.Encode(reply)
	}
	return data
}

// find returns the place of an identifier among the keys, and whether it is one of them.
func (a *agent) find(oid string) (int, bool) {
	return slices.BinarySearchFunc(a.keys, snmp.Arcs(oid), snmp.Compare)
}

func (a *agent) read(names []gosnmp.SnmpPDU, next bool) []gosnmp.SnmpPDU {
	bindings := make([]gosnmp.SnmpPDU, len(names))
	for i, name := range names {
		at, found := a.find(name.Name)
		if next && found {
			at++
		}
		switch {
		case next && at == len(a.keys):
			bindings[i] = gosnmp.SnmpPDU{Name: name.Name, Type: gosnmp.EndOfMibView}
		case next || found:
			value, _ := a.get(a.keys[at])
			bindings[i] = snmp.Binding(a.keys[at], a.shown(a.keys[at], value))
			if a.config.V02 && a.keys[at].Object == mib.GlobalTime {
				bindings[i].Type = gosnmp.Counter32
			}
		default:
			bindings[i] = gosnmp.SnmpPDU{Name: name.Name, Type: a.absence(name.Name, at)}
		}
	}
	return bindings
}

// absence tells a missing row of a known object from an unknown object (RFC 3416, 4.2.1).
func (a *agent) absence(oid string, at int) gosnmp.Asn1BER {
	for _, k := range a.keys[max(at-1, 0):min(at+1, len(a.keys))] {
		if snmp.Within(k.Object, snmp.Arcs(oid)) {
			return gosnmp.NoSuchInstance
		}
	}
	return gosnmp.NoSuchObject
}

func (a *agent) bulk(request *gosnmp.SnmpPacket) []gosnmp.SnmpPDU {
	const mostBindings = 100
	once := min(int(request.NonRepeaters), len(request.Variables))
	bindings, last := a.read(request.Variables[:once], true), request.Variables[once:]
	for range min(request.MaxRepetitions, mostBindings) {
		last = a.read(last, true)
		if bindings = append(bindings, last...); len(bindings) >= mostBindings || slices.ContainsFunc(last, snmp.Absent) {
			break
		}
	}
	return bindings
}

var errType = errors.New("wrong type")

func (a *agent) set(request *gosnmp.SnmpPacket, fault Fault) (gosnmp.SNMPError, int) {
	w := writer{request.Community, request.Community == a.options.Administrator}
	switch {
	case request.Community != a.options.Community && !w.administrator:
		return errorCode(request.Version, errNoAccess), min(1, len(request.Variables))
	case fault == Refuse:
		return gosnmp.GenErr, 0
	}
	var settings []mib.Setting
	for i, b := range request.Variables {
		at, found := a.find(b.Name)
		if !found {
			return errorCode(request.Version, errNoSuchName), i + 1
		}
		key := a.keys[at]
		value, ok := snmp.Value(key, b)
		if !mib.Find(key.Object).Writable() {
			return errorCode(request.Version, errReadOnly), i + 1
		}
		if !ok || b.Type != snmp.Binding(key, value).Type && key.Object != mib.GlobalTime {
			return errorCode(request.Version, errType), i + 1
		}
		setting, err := a.taken(mib.Setting{Key: key, Value: value})
		if err != nil {
			return errorCode(request.Version, err), i + 1
		}
		settings = append(settings, setting)
	}
	if fault == Forget {
		return gosnmp.NoError, 0
	}
	before := a.transaction.state
	at, err := a.write(w, settings)
	a.afterWrite(before)
	return errorCode(request.Version, err), at
}

var errNoAccess = errors.New("no access")

// errorCode gives v2c's code, or the one that v1 has in its place (RFC 3584, 4.4).
func errorCode(version gosnmp.SnmpVersion, err error) gosnmp.SNMPError {
	codes := map[error][2]gosnmp.SNMPError{
		errNoSuchName: {gosnmp.NoSuchName, gosnmp.NoCreation},
		errNoAccess:   {gosnmp.NoSuchName, gosnmp.NoAccess},
		errReadOnly:   {gosnmp.NoSuchName, gosnmp.NotWritable},
		errType:       {gosnmp.BadValue, gosnmp.WrongType},
		errRange:      {gosnmp.BadValue, gosnmp.WrongValue},
		errState:      {gosnmp.BadValue, gosnmp.BadValue},
		errGeneral:    {gosnmp.GenErr, gosnmp.GenErr},
	}
	return codes[err][version]
}
