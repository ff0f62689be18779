package simulator

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"slices"
	"sync/atomic"

	"retime/controller/internal/regmap"
	"retime/controller/modbus"
	"retime/timing"
)

// Unit is a controller behind a Modbus server.
type Unit struct {
	ID         int
	Controller *Controller
	Map        *modbus.Map // nil for the default
}

// ListenModbus serves units on a loopback TCP address, framed as Modbus TCP or as RTU over TCP.
func ListenModbus(address string, framing modbus.Framing, units []Unit, faults Faults) (*Server, error) {
	if framing != modbus.TCP && framing != modbus.RTUOverTCP {
		return nil, timing.Problem("%s is a serial port, and the simulator serves loopback addresses only", address)
	}
	address, err := loopback(address)
	if err != nil {
		return nil, err
	}
	slaves := map[byte]*slave{}
	for _, u := range units {
		if slaves[byte(u.ID)], err = newSlave(u); err != nil {
			return nil, err
		}
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, err
	}
	s := newServer(listener.Addr(), listener, faults)
	for _, u := range units {
		s.keepUp(u.Controller)
	}
	var connections atomic.Int64
	s.tasks.Go(func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			s.tasks.Go(func() {
				release, ok := s.hold(conn)
				defer release()
				first := connections.Add(1) == 1
				defer connections.Add(-1)
				if ok && (first || !faults.has(OneConnection)) {
					s.converse(conn, framing == modbus.RTUOverTCP, slaves)
				}
			})
		}
	})
	return s, nil
}

// frame is a request, and the way to wrap its reply.
type frame struct {
	unit byte
	pdu  []byte
	wrap func(pdu []byte) []byte
}

var errFrame = errors.New("not a Modbus frame")

func (s *Server) converse(conn io.ReadWriter, rtu bool, slaves map[byte]*slave) {
	reader, read := bufio.NewReader(conn), readTCPFrame
	if rtu {
		read = readRTUFrame
	}
	for {
		f, err := read(reader)
		if rtu && errors.Is(err, errFrame) {
			_, _ = reader.Discard(reader.Buffered()) // a spoilt frame gets no answer
			continue
		}
		if err != nil {
			return
		}
		send := func(pdu []byte) { _, _ = conn.Write(f.wrap(pdu)) } // the next read notices a failure
		switch u := slaves[f.unit]; {
		case u != nil:
			write := f.pdu[0] == writeOne || f.pdu[0] == writeMany
			if !s.play(exchange{u.Controller, write, func(fault Fault) []byte { return u.answer(f.pdu, fault) }, send}) {
				return
			}
		case !rtu:
			send([]byte{f.pdu[0] | 0x80, targetSilent})
		case f.unit == 0: // a broadcast: all obey, and none answers
			for _, u := range slaves {
				u.answer(f.pdu, "")
			}
		}
	}
}

func readTCPFrame(r *bufio.Reader) (frame, error) {
	header := make([]byte, 7)
	if _, err := io.ReadFull(r, header); err != nil {
		return frame{}, err
	}
	length := int(binary.BigEndian.Uint16(header[4:]))
	if header[2] != 0 || header[3] != 0 || length < 2 || length > 254 {
		return frame{}, errFrame
	}
	pdu := make([]byte, length-1)
	_, err := io.ReadFull(r, pdu)
	return frame{header[6], pdu, func(reply []byte) []byte {
		return slices.Concat(header[:4], []byte{0, byte(len(reply) + 1), header[6]}, reply)
	}}, err
}

// readRTUFrame finds a frame's end from its function, as TCP does not keep the silences.
func readRTUFrame(r *bufio.Reader) (frame, error) {
	head, err := r.Peek(2)
	if err != nil {
		return frame{}, err
	}
	length := max(r.Buffered(), 4)
	switch function := head[1]; {
	case function >= 1 && function <= writeOne:
		length = 8
	case function == 15 || function == writeMany:
		if head, err = r.Peek(7); err != nil {
			return frame{}, err
		}
		length = 9 + int(head[6])
	}
	data := make([]byte, length)
	if _, err := io.ReadFull(r, data); err != nil {
		return frame{}, err
	}
	if regmap.CRC(data) != 0 { // a frame with its own CRC, low byte first, sums to zero
		return frame{}, errFrame
	}
	return frame{data[0], data[1 : length-2], func(reply []byte) []byte {
		reply = slices.Concat(data[:1], reply)
		return binary.LittleEndian.AppendUint16(reply, regmap.CRC(reply))
	}}, nil
}
