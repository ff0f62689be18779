package ntcip

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"net"
	"os"
	"slices"
	"time"

	"github.com/gosnmp/gosnmp"

	"retime/controller"
	"retime/controller/internal/snmp"
	"retime/timing"
)

// session exchanges messages with one agent. It does not use gosnmp's client, which
// resends a SET blindly, and cannot send an INTEGER above 2³¹−1.
type session struct {
	host    string
	link    controller.Link
	version gosnmp.SnmpVersion

	// The socket is not connected, as a device may answer from its other address.
	socket *net.UDPConn
	peer   *net.UDPAddr
	buffer []byte
	lastID uint32
	// roundTrip is how long the last read took, and roundTripValues how many values it had.
	roundTrip       time.Duration
	roundTripValues int
	// mostAnswered is the most values in a request of each kind that has had an answer.
	mostAnswered map[gosnmp.PDUType]int
	// unanswered holds the requests that timed out, with any reply that has come since.
	unanswered map[uint32]*gosnmp.SnmpPacket
	// inDoubtUntil is how long a write that got no answer may still be on its way.
	inDoubtUntil time.Time
	// lastWrite is when a write was last sent.
	lastWrite time.Time
	// quietUntil is how long the controller may be too busy with a commit to answer.
	quietUntil time.Time
}

func (s *session) open(ctx context.Context) error {
	if s.socket != nil {
		return nil
	}
	host, port, err := net.SplitHostPort(s.host)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, s.patience())
	defer cancel()
	ips, err := net.DefaultResolver.LookupIP(ctx, "ip", host)
	if err != nil {
		return timing.Problem("%w from %s: %w", controller.ErrUnreachable, s.host, err)
	}
	ip := ips[max(0, slices.IndexFunc(ips, func(ip net.IP) bool { return ip.To4() != nil }))]
	if s.peer, err = net.ResolveUDPAddr("udp", net.JoinHostPort(ip.String(), port)); err != nil {
		return err
	}
	local := &net.UDPAddr{}
	if ip.IsLoopback() {
		local.IP = net.IPv6loopback
		if ip.To4() != nil {
			local.IP = net.IPv4(127, 0, 0, 1)
		}
	}
	s.buffer, s.lastID, s.unanswered = make([]byte, 16<<10), rand.Uint32N(1<<30), map[uint32]*gosnmp.SnmpPacket{}
	s.mostAnswered = map[gosnmp.PDUType]int{}
	s.socket, err = net.ListenUDP("udp", local)
	return err
}

func (s *session) close() error {
	if s.socket == nil {
		return nil
	}
	socket := s.socket
	s.socket = nil
	return socket.Close()
}

func (s *session) request(kind gosnmp.PDUType, community string, bindings []gosnmp.SnmpPDU) *gosnmp.SnmpPacket {
	s.lastID++
	return &gosnmp.SnmpPacket{Version: s.version, Community: community, PDUType: kind, RequestID: s.lastID, Variables: bindings}
}

// exchange sends a request once and waits for its reply. A request that has been sent is
// waited for even if ctx is cancelled, so that the caller knows what became of it.
func (s *session) exchange(ctx context.Context, request *gosnmp.SnmpPacket) (*gosnmp.SnmpPacket, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if s.socket == nil {
		return nil, timing.Problem("the controller has not been probed")
	}
	if late := s.unanswered[request.RequestID]; late != nil && answers(late, request) {
		return late, nil
	}
	data, err := snmp.Encode(request)
	if err != nil {
		return nil, err
	}
	if _, err := s.socket.WriteToUDP(data, s.peer); err != nil {
		return nil, timing.Problem("%w from %s: %w", controller.ErrUnreachable, s.host, err)
	}
	if request.PDUType == gosnmp.SetRequest {
		s.lastWrite = time.Now()
	}
	wait := s.wait(request)
	if err := s.socket.SetReadDeadline(time.Now().Add(wait)); err != nil {
		return nil, err
	}
	for {
		n, _, err := s.socket.ReadFromUDP(s.buffer)
		if errors.Is(err, os.ErrDeadlineExceeded) {
			s.unanswered[request.RequestID] = nil
			if request.PDUType == gosnmp.SetRequest {
				s.inDoubtUntil = time.Now().Add(wait * time.Duration(s.link.Attempts-1))
			}
			return nil, timing.Problem("%w from %s", controller.ErrUnreachable, s.host)
		}
		if err != nil {
			return nil, timing.Problem("%w from %s: %w", controller.ErrUnreachable, s.host, err)
		}
		reply, err := snmp.Decode(s.buffer[:n])
		if err != nil || reply.PDUType != gosnmp.GetResponse {
			continue
		}
		if reply.RequestID == request.RequestID && answers(reply, request) {
			return reply, nil
		}
		if _, waited := s.unanswered[reply.RequestID]; waited && !s.succeededLate(reply.RequestID) {
			s.unanswered[reply.RequestID] = reply
		}
	}
}

func (s *session) succeededLate(id uint32) bool {
	reply := s.unanswered[id]
	return reply != nil && reply.Error == gosnmp.NoError
}

// wait is how long to wait before a request counts as lost. Datagrams do get lost, and a
// read does no harm, so it goes again after a few round trips; a reply to any copy counts.
func (s *session) wait(request *gosnmp.SnmpPacket) time.Duration {
	switch {
	case request.PDUType == gosnmp.SetRequest:
		return s.link.Timeout
	case s.roundTrip == 0:
		return s.link.Timeout / 2
	default:
		due := s.due(request)
		return min(s.link.Timeout, max(s.link.Timeout/8, min(4*due, s.link.Timeout/2), due*3/2))
	}
}

// due is how long a read should take. On a slow line that grows with its length.
func (s *session) due(request *gosnmp.SnmpPacket) time.Duration {
	const header = 2 // is about as long as so many values
	values := max(len(request.Variables), s.roundTripValues)
	return s.roundTrip * time.Duration(values+header) / time.Duration(s.roundTripValues+header)
}

// timeRead learns from a read. After a resend it is not known which copy was answered, so the
// estimate then only doubles.
func (s *session) timeRead(request *gosnmp.SnmpPacket, took time.Duration, resent bool) {
	if resent {
		took = min(took, cmp.Or(2*s.due(request), s.link.Timeout/2))
	}
	s.roundTrip, s.roundTripValues = took, len(request.Variables)
}

// withBatchHint adds to the silence after a request that was larger than any answered before.
func (s *session) withBatchHint(err error, request *gosnmp.SnmpPacket) error {
	most := max(s.mostAnswered[request.PDUType], 1)
	if len(request.Variables) <= most {
		return err
	}
	return timing.Problem("%w to a request for %d values; if it drops large requests, add batch=%d to its address", err, len(request.Variables), most)
}

// patience is how long a read may go unanswered.
func (s *session) patience() time.Duration { return s.link.Timeout * time.Duration(s.link.Attempts) }

// tries is how often a write is sent, while reads in between show that the agent is alive.
func (s *session) tries() int { return 2 * s.link.Attempts }

// answers reports whether a reply is about the objects that were asked for.
func answers(reply, request *gosnmp.SnmpPacket) bool {
	return reply.Error != gosnmp.NoError ||
		slices.EqualFunc(reply.Variables, request.Variables, func(a, b gosnmp.SnmpPDU) bool { return a.Name == b.Name })
}

// repeat sends a request until it is answered. Before each resend it calls mayResend, if set.
func (s *session) repeat(ctx context.Context, request *gosnmp.SnmpPacket, mayResend func() error) (*gosnmp.SnmpPacket, error) {
	started, waited := time.Now(), time.Duration(0)
	for attempt := 1; ; attempt++ {
		waited += s.wait(request)
		reply, err := s.exchange(ctx, request)
		if err == nil && request.PDUType == gosnmp.GetRequest {
			s.timeRead(request, time.Since(started), attempt > 1)
		}
		if err == nil {
			s.mostAnswered[request.PDUType] = max(s.mostAnswered[request.PDUType], len(request.Variables))
		}
		spent := waited >= s.patience() && time.Now().After(s.quietUntil)
		if request.PDUType == gosnmp.SetRequest && mayResend != nil {
			spent = attempt >= s.tries()
		}
		if !errors.Is(err, controller.ErrUnreachable) {
			return reply, err
		}
		if spent {
			return nil, s.withBatchHint(err, request)
		}
		if mayResend != nil {
			if err := mayResend(); err != nil {
				return nil, err
			}
		}
	}
}
