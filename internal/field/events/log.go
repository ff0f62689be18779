package events

import (
	"cmp"
	"maps"
	"runtime"
	"slices"

	"retime/timing"
)

// The limits of one run. A busy signal logs about 15 million events in a month, and each takes 8 bytes.
const (
	MaxEvents  = 500_000_000
	MaxSignals = 2000
)

// Log gathers the events of many files, by signal. The zero value is empty. It is not safe for concurrent use.
type Log struct {
	signals map[string]*Recorder
	events  int
}

// Recorder takes one signal's events, in any order.
type Recorder struct {
	id   string
	log  *Log
	read int
	// Events are kept in blocks, because one growing slice would be copied again and again.
	full  [][]event
	block []event
}

// Blocks grow from the first size to the last, so that a signal with few events takes little room.
const (
	firstBlock = 1 << 8
	lastBlock  = 1 << 16
	largeLog   = 1 << 20
)

// Signal returns the recorder of a signal, which it adds if it is new.
func (l *Log) Signal(id string) (*Recorder, error) {
	if r := l.signals[id]; r != nil {
		return r, nil
	}
	if len(l.signals) == MaxSignals {
		return nil, timing.Problem("the logs hold more signals than the limit of %d", MaxSignals)
	}
	if l.signals == nil {
		l.signals = map[string]*Recorder{}
	}
	l.signals[id] = &Recorder{id: id, log: l}
	return l.signals[id], nil
}

// Signals returns the recorders in the order of their ids, with 9 before 10.
func (l *Log) Signals() []*Recorder {
	return slices.SortedFunc(maps.Values(l.signals), func(a, b *Recorder) int {
		return cmp.Or(cmp.Compare(len(a.id), len(b.id)), cmp.Compare(a.id, b.id))
	})
}

// ID is the signal's number or name in the logs.
func (r *Recorder) ID() string { return r.id }

// Read is how many events were added, those of unknown codes too.
func (r *Recorder) Read() int { return r.read }

// Add records an event. One whose code or parameter no measure knows is only counted.
func (r *Recorder) Add(t Time, code, parameter int) error {
	if t <= 0 || t > MaxTime {
		return timing.Problem("the time is not between the years 1970 and 2109")
	}
	if r.log.events == MaxEvents {
		return timing.Problem("the logs hold more events than the limit of %d; give fewer days or signals", MaxEvents)
	}
	r.log.events++
	r.read++
	if code < 0 || code >= codes || parameter < 0 || parameter >= parameters {
		return nil
	}
	if len(r.block) == cap(r.block) {
		r.full = append(r.full, r.block)
		r.block = make([]event, 0, min(max(2*cap(r.block), firstBlock), lastBlock))
	}
	r.block = append(r.block, pack(t, code, parameter))
	return nil
}

// Each visits the events that were kept, in the order in which they were added.
func (r *Recorder) Each(visit func(t Time, code, parameter int)) {
	for _, block := range append(slices.Clip(r.full), r.block) {
		for _, e := range block {
			visit(e.time(), e.code(), e.parameter())
		}
	}
}

// take hands over the events, and empties the recorder.
func (r *Recorder) take() []event {
	all := slices.Concat(append(r.full, r.block)...)
	r.full, r.block = nil, nil
	if len(all) > largeLog {
		runtime.GC() // the measures then take the blocks' memory; the collector would first let it double
	}
	return all
}
