package modbus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	library "github.com/simonvetter/modbus"

	"retime/controller"
	"retime/controller/internal/regmap"
	"retime/timing"
)

// line is a connection or a serial port, which several units may share. It is the only
// user of the library.
type line struct {
	address Address
	link    controller.Link
	// answered says that some request has had a reply.
	answered atomic.Bool
	*port
}

// port is what is open of a line.
type port struct {
	mu      sync.Mutex
	client  *library.ModbusClient // nil while closed
	timeout time.Duration         // the client's
	// release lets go of a serial port, which stays ours while the client is reopened.
	release func()
}

// directUnit is the unit of a device that is not behind a gateway (Modbus Messaging on TCP/IP
// Implementation Guide, 4.4.1.2).
const directUnit = 255

var errPortInUse = timing.Problem("another program is using the serial port")

// exception is a device's refusal, after which the connection is still in step.
type exception struct{ error }

func (e exception) Error() string { return e.Phrase().String() }

// Phrase lets the error be translated.
func (e exception) Phrase() timing.Phrase { return timing.Say("Modbus exception: %v", worded(e.error)) }

var (
	// After these a request may or may not have been carried out, or may work later.
	passing = []error{library.ErrServerDeviceBusy, library.ErrAcknowledge, library.ErrGWTargetFailedToRespond, library.ErrGWPathUnavailable}
	final   = []error{library.ErrIllegalFunction, library.ErrIllegalDataAddress, library.ErrIllegalDataValue, library.ErrServerDeviceFailure, library.ErrMemoryParityError}
)

func (l *line) open() error {
	a := l.address
	scheme := map[Framing]string{TCP: "tcp", RTU: "rtu", RTUOverTCP: "rtuovertcp"}[a.Framing]
	parity := map[string]uint{"even": library.PARITY_EVEN, "odd": library.PARITY_ODD, "none": library.PARITY_NONE}[cmp.Or(a.Parity, "even")]
	config := &library.ClientConfiguration{URL: scheme + "://" + a.Endpoint, Timeout: l.link.Timeout,
		Speed: uint(cmp.Or(a.Baud, 19200)), Parity: parity, StopBits: uint(a.StopBits), Logger: log.New(io.Discard, "", 0)}
	switch a.Framing {
	case RTUOverTCP:
		config.Speed = 921600 // the serial server paces its own line
	case RTU:
		// The library's timeout includes the time on the wire: 11 bits for each byte of both frames.
		config.Timeout += 11 * 264 * time.Second / time.Duration(config.Speed)
	}
	if a.Framing == RTU && l.release == nil {
		release, err := claimSerialPort(a.Endpoint)
		if err != nil {
			return err
		}
		l.release = release
	}
	client, err := library.NewClient(config)
	if err == nil {
		err = client.Open()
	}
	if err == nil {
		l.client, l.timeout = client, l.link.Timeout
	}
	return err
}

func (l *line) close() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	err := l.drop()
	if l.release != nil {
		l.release()
		l.release = nil
	}
	return err
}

func (l *line) drop() error {
	client := l.client
	if l.client = nil; client == nil {
		return nil
	}
	return client.Close()
}

// once makes one request. Any failure but an exception closes the line, so that neither
// a dead connection nor a late reply outlives it.
func (l *line) once(unit int, request func(*library.ModbusClient) error) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.timeout != l.link.Timeout {
		_ = l.drop() // the library fixes the timeout on opening
	}
	if l.client == nil {
		if err := l.open(); err != nil {
			return err
		}
	}
	err := l.client.SetUnitId(uint8(unit))
	if err == nil {
		err = request(l.client)
	}
	switch {
	// For a code that it does not know, such as 7, the library has only this wording.
	case slices.Contains(final, err), err != nil && strings.HasPrefix(err.Error(), "unknown exception code"):
		return exception{err}
	case err == nil || slices.Contains(passing, err):
		return err
	case l.address.Framing != TCP && errors.Is(err, library.ErrRequestTimedOut):
		time.Sleep(l.link.Timeout / 2) // let a late reply arrive, to be drained on reopening
	}
	_ = l.drop() // it has failed already
	return err
}

// do repeats a request until it is answered. Every request here can be repeated safely.
func (l *line) do(ctx context.Context, unit int, request func(*library.ModbusClient) error) error {
	// An Address need not come from ParseAddress, and the library sends any unit.
	if unit < 0 || unit > 255 || l.address.Framing != TCP && (unit < 1 || unit > 247) {
		return timing.Problem("unit %d names no single device: RTU has 1 to 247, and TCP 0 to 255", unit)
	}
	for attempt := 1; ; attempt++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		err := l.once(unit, request)
		if err == nil || errors.As(err, new(exception)) {
			l.answered.Store(true)
			return err
		}
		if errors.Is(err, errPortInUse) {
			return fmt.Errorf("%s: %w", l.address.Endpoint, err)
		}
		var dial *net.OpError
		slowDial := errors.As(err, &dial) && dial.Op == "dial" && dial.Timeout() // the library has waited 5 s
		if attempt >= l.link.Attempts || slowDial {
			return timing.Problem("%w from %s unit %d: %w", controller.ErrUnreachable, l.address.Endpoint, unit, l.withUnitHint(worded(err), unit))
		}
		if !errors.Is(err, library.ErrRequestTimedOut) {
			time.Sleep(l.link.Timeout / 8 * time.Duration(attempt))
		}
	}
}

// withUnitHint adds to the silence of a device that takes the connection but has never answered.
func (l *line) withUnitHint(err error, unit int) error {
	silent := errors.Is(err, library.ErrRequestTimedOut) || errors.Is(err, library.ErrGWTargetFailedToRespond) || errors.Is(err, library.ErrGWPathUnavailable)
	if !silent || l.address.Framing != TCP || unit == directUnit || l.answered.Load() {
		return err
	}
	return timing.Problem("%w (check the unit: a device that is not behind a gateway may want unit=%d)", err, directUnit)
}

// read returns registers. An RTU reply does not say which request it answers, so there a
// read is repeated: the second reply cannot be a stray one to an earlier request. If the
// values should be steady, two replies in a row must also agree.
func (l *line) read(ctx context.Context, unit int, first regmap.Register, count int, steady bool) (words []uint16, err error) {
	table := library.HOLDING_REGISTER
	if first.Input {
		table = library.INPUT_REGISTER
	}
	err = l.do(ctx, unit, func(c *library.ModbusClient) error {
		for round := range 4 {
			before := words
			var err error
			words, err = c.ReadRegisters(uint16(first.Address), uint16(count), table)
			if err != nil || l.address.Framing == TCP || round > 0 && (!steady || slices.Equal(words, before)) {
				return err
			}
		}
		return timing.Problem("no two replies agree")
	})
	return words, err
}

// write sets registers with function 16, or one register with function 6.
func (l *line) write(ctx context.Context, unit, address int, words []uint16, single bool) error {
	return l.do(ctx, unit, func(c *library.ModbusClient) error {
		if single {
			return c.WriteRegister(uint16(address), words[0])
		}
		return c.WriteRegisters(uint16(address), words)
	})
}
