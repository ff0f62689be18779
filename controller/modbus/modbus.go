// Package modbus reaches signal controllers and PLCs over Modbus TCP, RTU, and RTU over
// TCP. There is no standard register map for signals, so a [Map] says where a device keeps
// each value. It has been tried on simulators and on pymodbus, and on no real controller.
package modbus

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"retime/controller"
	"retime/controller/internal/address"
	"retime/controller/internal/mib"
	"retime/controller/internal/regmap"
	"retime/timing"
)

// Map is a checked register map. It never changes, so devices can share it. A nil Map is
// retime's own.
type Map regmap.Sealed

// ParseMap reads a register map from YAML. The name is for errors.
func ParseMap(name string, data []byte) (*Map, error) {
	m, err := regmap.Parse(name, data)
	if err != nil {
		return nil, err
	}
	return (*Map)(regmap.Seal(m)), nil
}

// Dialer makes devices. Those on one serial line, or behind one gateway, take turns on one
// connection: a gateway may accept no second one.
type Dialer struct {
	Link controller.Link

	mu    sync.Mutex
	lines map[string]*line
}

// Device returns the device at an address, with the default map if m is nil. It sends
// nothing until it is probed.
func (d *Dialer) Device(a Address, m *Map) controller.Device {
	l := &line{address: a, port: &port{}}
	l.link.Timeout, l.link.Attempts = address.Patience(cmp.Or(a.Timeout, d.Link.Timeout), d.Link.Attempts)
	return &device{line: d.join(l), unit: a.Unit, layout: (*regmap.Sealed)(m).Open(), commitTimeout: a.CommitTimeout}
}

// join returns the line to use. A unit behind a gateway keeps its own timeout.
func (d *Dialer) join(l *line) *line {
	d.mu.Lock()
	defer d.mu.Unlock()
	place := string(l.address.Framing) + l.address.Endpoint
	first := d.lines[place]
	switch {
	case d.lines == nil:
		d.lines = map[string]*line{place: l}
	case first == nil:
		d.lines[place] = l
	case l.address.Framing == TCP:
		l.port = first.port
	default:
		return first
	}
	return l
}

type device struct {
	line          *line
	unit          int
	layout        *regmap.Map
	commitTimeout time.Duration
	// inDoubt is the sequence number of a commit whose outcome is not known.
	inDoubt *uint16
}

var _ controller.Guarded = (*device)(nil)

// Settle has only a commit to think of: late staged values are inert.
func (d *device) Settle(ctx context.Context) error { return d.fence(ctx) }

func (d *device) Close() error { return d.line.close() }

// Discard has nothing to do: staged values are inert, and the next writer overwrites them.
func (d *device) Discard(context.Context) error { return nil }

func (d *device) Probe(ctx context.Context) (controller.Traits, error) {
	traits := controller.Traits{Name: d.layout.Name, Atomic: d.layout.Commit != nil}
	id := d.layout.Identity
	if id == nil {
		return traits, nil
	}
	words, err := d.readRun(ctx, regmap.Register{Address: id.Address}, len(id.Values), true)
	if err == nil && !slices.Equal(words, id.Values) {
		err = timing.Problem("its identity registers hold %v, not %v: it does not follow the register map %q", words, id.Values, d.layout.Name)
	}
	return traits, err
}

// run is registers that follow one another.
type run struct {
	first regmap.Register
	words []uint16
}

// runs joins registers in order.
func runs(registers map[regmap.Register]uint16) []run {
	order := func(r regmap.Register) int {
		if r.Input {
			return r.Address + 1<<17
		}
		return r.Address
	}
	var all []run
	for _, r := range slices.SortedFunc(maps.Keys(registers), func(a, b regmap.Register) int { return order(a) - order(b) }) {
		if n := len(all) - 1; n < 0 || order(r) != order(all[n].first)+len(all[n].words) {
			all = append(all, run{first: r})
		}
		all[len(all)-1].words = append(all[len(all)-1].words, registers[r])
	}
	return all
}

// bridge joins runs to be read that lie close together, to save requests. All between them
// must be stored values: a device may refuse an unused address, and reading a status may clear it.
func (d *device) bridge(apart []run) []run {
	const widestGap = 32 // on a serial line, about what a request of its own costs
	var joined []run
	for _, r := range apart {
		if len(joined) > 0 {
			last := &joined[len(joined)-1]
			at := regmap.Register{Input: last.first.Input, Address: last.first.Address + len(last.words)}
			for range widestGap {
				if owner, _ := d.layout.Owner(at); at != r.first && owner.Key.Valid() && mib.Find(owner.Key.Object).InDatabase() {
					at.Address++
				}
			}
			if at == r.first {
				last.words = make([]uint16, at.Address+len(r.words)-last.first.Address)
				continue
			}
		}
		joined = append(joined, r)
	}
	return joined
}

func place(registers map[regmap.Register]uint16, first regmap.Register, words []uint16) {
	for i, word := range words {
		registers[regmap.Register{Input: first.Input, Address: first.Address + i}] = word
	}
}

// batch returns how many of the registers left go in the next request. It ends between
// two values if it can: a device may refuse half of one, or act on it.
func (d *device) batch(first regmap.Register, left, most int) int {
	if left <= most {
		return left
	}
	if next, _ := d.layout.Owner(regmap.Register{Input: first.Input, Address: first.Address + most}); next.Key.Valid() && next.Word < most {
		return most - next.Word
	}
	return most
}

func (d *device) readRun(ctx context.Context, first regmap.Register, count int, steady bool) ([]uint16, error) {
	var words []uint16
	for len(words) < count {
		at := regmap.Register{Input: first.Input, Address: first.Address + len(words)}
		batch, err := d.line.read(ctx, d.unit, at, d.batch(at, count-len(words), d.layout.ReadBatch), steady)
		if err != nil {
			return nil, timing.Problem("reading register %d: %w", at.Address, err)
		}
		words = append(words, batch...)
	}
	return words, nil
}

func (d *device) Read(ctx context.Context, keys []controller.Key) (controller.Database, error) {
	if err := d.fence(ctx); err != nil {
		return nil, err
	}
	registers, steady := map[regmap.Register]uint16{}, true
	for _, k := range keys {
		if first, words := d.layout.Locate(k); words > 0 {
			place(registers, first, make([]uint16, words))
			steady = steady && !ticks(k)
		}
	}
	for _, r := range d.bridge(runs(registers)) {
		words, err := d.readRun(ctx, r.first, len(r.words), steady)
		if err != nil {
			return nil, err
		}
		place(registers, r.first, words)
	}
	db := controller.Database{}
	for _, k := range keys {
		if n, ok := d.layout.Constants[k.Object]; ok {
			db[k] = mib.Int(n)
		}
		first, count := d.layout.Locate(k)
		if count == 0 {
			continue
		}
		words := make([]uint16, count)
		for i := range words {
			words[i] = registers[regmap.Register{Input: first.Input, Address: first.Address + i}]
		}
		var err error
		if db[k], err = d.layout.Decode(k, words); err != nil {
			return nil, err
		}
	}
	return db, nil
}

// ticks reports whether a value changes from second to second.
func ticks(k mib.Key) bool {
	return slices.Contains([]string{mib.GlobalTime, mib.LocalTime, mib.CycleStatus, mib.SyncStatus}, k.Object)
}

func (d *device) Check(s controller.Setting) error {
	_, _, err := d.encode(s)
	return err
}

func (d *device) encode(s controller.Setting) (regmap.Register, []uint16, error) {
	first, _ := d.layout.Locate(s.Key)
	words, err := d.layout.Encode(s.Key, s.Value)
	if first.Input {
		err = timing.Problem("%s is in an input register, which cannot be written", mib.Name(s.Key))
	}
	return first, words, cmp.Or(s.Key.Check(s.Value), err)
}

func (d *device) Write(ctx context.Context, settings []controller.Setting) error {
	return d.WriteIf(ctx, settings, func() error { return nil })
}

func (d *device) WriteIf(ctx context.Context, settings []controller.Setting, check func() error) error {
	staged, direct := map[regmap.Register]uint16{}, map[regmap.Register]uint16{}
	for _, s := range settings {
		first, words, err := d.encode(s)
		if err != nil {
			return err
		}
		if d.layout.Commit != nil && mib.Find(s.Key.Object).InDatabase() {
			place(staged, first, words)
		} else {
			place(direct, first, words)
		}
	}
	var err error
	if len(staged) > 0 {
		err = d.commit(ctx, runs(staged), check)
	} else {
		err = check()
	}
	if err != nil {
		return err
	}
	for _, r := range runs(direct) {
		if err := d.writeRun(ctx, r.first.Address, r.words); err != nil {
			return err
		}
	}
	return nil
}

func (d *device) writeRun(ctx context.Context, address int, words []uint16) error {
	function, size := d.layout.WriteFunction, d.layout.WriteBatch
	if function == "6" {
		size = 1
	}
	for len(words) > 0 {
		batch := words[:d.batch(regmap.Register{Address: address}, len(words), size)]
		if err := d.line.write(ctx, d.unit, address, batch, len(batch) == 1 && function != "16"); err != nil {
			return timing.Problem("writing register %d: %w", address, err)
		}
		address, words = address+len(batch), words[len(batch):]
	}
	return nil
}
