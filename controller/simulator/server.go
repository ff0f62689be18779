package simulator

import (
	"io"
	"net"
	"net/netip"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"retime/timing"
)

// Fault is something that goes wrong with one request.
type Fault string

// The faults. The zero Fault is none.
const (
	LoseRequest  Fault = "lose-request"
	LoseReply    Fault = "lose-reply"
	DelayRequest Fault = "delay-request" // it is carried out late
	DelayReply   Fault = "delay-reply"
	Duplicate    Fault = "duplicate"  // it is carried out and answered twice
	Disconnect   Fault = "disconnect" // it is carried out, and the connection closes unanswered
	Restart      Fault = "restart"    // it finds the controller just restarted
	Refuse       Fault = "refuse"     // a write gets genErr or a device failure
	Forget       Fault = "forget"     // a write is acknowledged and not stored
	// DuplicateLate is carried out at once, and again after the delay.
	DuplicateLate Fault = "duplicate-late"
)

// AllFaults lists every fault.
func AllFaults() []Fault {
	return []Fault{LoseRequest, LoseReply, DelayRequest, DelayReply, Duplicate, Disconnect, Restart, Refuse, Forget, DuplicateLate}
}

// Faults makes a server's link a bad one.
type Faults struct {
	// Latency comes before every reply, and Delay is that of the faults and quirks that take time.
	Latency, Delay time.Duration
	// Choose, if set, is asked about each request; they count from 1. It may be called from
	// several goroutines.
	Choose func(request int, write bool) Fault
	// Quirks hold for every request.
	Quirks []Quirk
}

// Server serves controllers at one loopback address.
type Server struct {
	address  net.Addr
	faults   Faults
	requests atomic.Int64
	closed   chan struct{}
	tasks    sync.WaitGroup

	mu      sync.Mutex
	sockets map[io.Closer]bool // nil once closed
}

func newServer(address net.Addr, socket io.Closer, faults Faults) *Server {
	return &Server{address: address, faults: faults, closed: make(chan struct{}), sockets: map[io.Closer]bool{socket: true}}
}

// loopback checks an address without asking any name server.
func loopback(hostPort string) (string, error) {
	host, port, err := net.SplitHostPort(hostPort)
	if strings.EqualFold(host, "localhost") {
		host = "127.0.0.1"
	}
	if ip, ipErr := netip.ParseAddr(host); err != nil || ipErr != nil || !ip.IsLoopback() {
		return "", timing.Problem("%s is not a loopback address, and the simulator serves no other", hostPort)
	}
	return net.JoinHostPort(host, port), nil
}

// Address returns the host and port, which tells the port chosen for port 0.
func (s *Server) Address() string { return s.address.String() }

// Close stops serving, and waits for the requests in hand.
func (s *Server) Close() error {
	s.mu.Lock()
	if s.sockets != nil {
		close(s.closed)
	}
	for socket := range s.sockets {
		_ = socket.Close() // a peer may have closed it already
	}
	s.sockets = nil
	s.mu.Unlock()
	s.tasks.Wait()
	return nil
}

// hold has Close close a socket, until release is called.
func (s *Server) hold(socket io.Closer) (release func(), ok bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if ok = s.sockets != nil; ok {
		s.sockets[socket] = true
	}
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.sockets, socket)
		_ = socket.Close()
	}, ok
}

// keepUp advances a controller that runs faster than the clock, which would otherwise
// have too many cycles to catch up on after a long silence.
func (s *Server) keepUp(c *Controller) {
	if c.config.Speed > 1 {
		s.after(time.Second, func() {
			c.Read()
			s.keepUp(c)
		})
	}
}

// exchange is one request to a controller.
type exchange struct {
	controller *Controller
	write      bool
	// answer carries the request out, heeding Refuse and Forget, and returns any reply.
	answer func(Fault) []byte
	send   func([]byte)
}

// play handles a request with its fault, and reports whether the connection lives on.
func (s *Server) play(e exchange) bool {
	var fault Fault
	if n := s.requests.Add(1); s.faults.Choose != nil {
		fault = s.faults.Choose(int(n), e.write)
	}
	answer := func(delay time.Duration) {
		if reply := e.answer(fault); reply != nil {
			s.after(s.faults.Latency+delay, func() { e.send(reply) })
		}
	}
	switch fault {
	case LoseRequest:
	case LoseReply, Disconnect:
		e.answer(fault)
	case DelayRequest:
		s.after(s.faults.Delay, func() { answer(0) })
	case DelayReply:
		answer(s.faults.Delay)
	case Duplicate:
		answer(0)
		answer(0)
	case DuplicateLate:
		answer(0)
		s.after(s.faults.Delay, func() { answer(0) })
	case Restart:
		e.controller.Restart()
		answer(0)
	default:
		answer(0)
	}
	return fault != Disconnect && fault != Restart
}

func (s *Server) after(delay time.Duration, do func()) {
	if delay <= 0 {
		do()
		return
	}
	s.tasks.Go(func() {
		select {
		case <-time.After(delay):
			do()
		case <-s.closed:
		}
	})
}
