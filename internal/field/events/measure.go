package events

import (
	"context"
	"maps"
	"runtime"
	"slices"
	"sync"
)

// The highest phase and channel that are measured. NTCIP numbers both in a byte.
const (
	maxPhase   = 255
	maxChannel = 255
)

// Options choose what is measured.
type Options struct {
	Detectors []Detector
	Window    Window
}

// Signal is what one controller's log shows.
type Signal struct {
	ID string
	// Events counts the rows that were read, and Duplicates those that were dropped for repeating another.
	Events, Duplicates int
	Coverage           Coverage
	// Bins are in order of time. Those of each phase and channel follow them.
	Bins []Bin
	// Patterns are the cycles and offsets that ran, the longest-running first. A free signal has none.
	Patterns    []Pattern
	Preemptions int
	// Phases and Channels are in order of number.
	Phases   []*Phase
	Channels []*Channel
}

// Phase returns the phase of a number, or nil.
func (s *Signal) Phase(number int) *Phase {
	if i := slices.IndexFunc(s.Phases, func(p *Phase) bool { return p.Number == number }); i >= 0 {
		return s.Phases[i]
	}
	return nil
}

// Measure measures each signal of a log, which it empties. The results follow [Log.Signals].
func Measure(ctx context.Context, log *Log, o Options) ([]*Signal, error) {
	detectors := map[string][]Detector{}
	for _, d := range o.Detectors {
		detectors[d.Signal] = append(detectors[d.Signal], d)
	}
	recorders := log.Signals()
	signals := make([]*Signal, len(recorders))
	var workers sync.WaitGroup
	cores := make(chan struct{}, runtime.GOMAXPROCS(0))
	for i, r := range recorders {
		if ctx.Err() != nil {
			break
		}
		cores <- struct{}{}
		workers.Go(func() {
			signals[i] = measureSignal(r, detectors[r.id], o.Window)
			<-cores
		})
	}
	workers.Wait()
	return signals, ctx.Err()
}

func measureSignal(r *Recorder, detectors []Detector, window Window) *Signal {
	logged := r.take()
	twice := repeats(logged)
	sortEvents(logged)
	all := slices.Compact(logged)
	s := &Signal{ID: r.id, Events: r.read, Duplicates: len(logged) - len(all)}
	var pieces []piece
	pieces, s.Coverage = cutUp(all, merged(append(twice, muddles(all)...)), window)
	s.Bins = binsOver(s.Coverage.Covered)
	w := newWalker(s, detectors)
	for _, p := range pieces {
		w.walk(p)
	}
	w.finish()
	return s
}

// walker goes once through each piece of a signal's log.
type walker struct {
	signal   *Signal
	phases   map[int]*Phase
	channels [maxChannel + 1]*Channel
	// Of the piece in hand.
	piece    piece
	firstBin int
	// Of all pieces.
	zeros     []Span // from each local zero to the next
	disturbed []Span // by preemption or transition
}

func newWalker(s *Signal, detectors []Detector) *walker {
	w := &walker{signal: s, phases: map[int]*Phase{}}
	for _, d := range detectors {
		if d.Channel < 0 || d.Channel > maxChannel {
			continue
		}
		c := w.channel(d.Channel)
		c.Detectors = append(c.Detectors, d)
		if d.Phase > 0 && d.Function != Other {
			w.phase(d.Phase).attach(c, d)
		}
	}
	return w
}

func (w *walker) phase(number int) *Phase {
	if w.phases[number] == nil {
		w.phases[number] = &Phase{Number: number, Bins: make([]Tally, len(w.signal.Bins))}
	}
	return w.phases[number]
}

func (w *walker) channel(number int) *Channel {
	if w.channels[number] == nil {
		w.channels[number] = &Channel{Number: number, Ons: make([]int32, len(w.signal.Bins))}
	}
	return w.channels[number]
}

// bin is the index of the bin of a time within the piece.
func (w *walker) bin(t Time) int { return w.firstBin + int((t-binOf(w.piece.From))/BinLength) }

func (w *walker) walk(p piece) {
	w.piece = p
	w.firstBin, _ = w.signal.binAt(binOf(p.From))
	var lastZero, preempted Time
	for _, e := range p.events {
		t, code, parameter := e.time(), e.code(), e.parameter()
		switch {
		case code >= DetectorOff && code <= lastFault && parameter <= maxChannel:
			w.channel(parameter).record(t, code, w.bin(t))
		case code >= GreenBegins && code <= AllRedEnds && parameter > 0 && parameter <= maxPhase:
			phase := w.phase(parameter)
			phase.logged = append(phase.logged, e)
		case code == CycleState && parameter == LocalZero:
			if lastZero > 0 {
				w.zeros = append(w.zeros, Span{lastZero, t})
			}
			lastZero = t
		case code == CycleState && parameter >= firstTransition && parameter <= lastTransition:
			w.disturbed = append(w.disturbed, Span{t, t + 1})
		case code == preemptCall:
			w.signal.Preemptions++
		case code == preemptEntry:
			preempted = t
			w.disturbed = append(w.disturbed, Span{t, t + 1})
		case code == preemptExit && preempted > 0:
			// An exit is not always logged, so it may be that of a much later preemption.
			w.disturbed = append(w.disturbed, Span{max(preempted, t-longSilence), t + 1})
			preempted = 0
		case code >= firstSplitAsRun && code < firstSplitAsRun+asRunCodes:
			mean := &w.signal.Bins[w.bin(t)].AsRun[code-firstSplitAsRun]
			mean.Count++
			mean.Sum += int32(parameter)
		}
	}
	w.closePiece()
}

func (w *walker) closePiece() {
	for _, c := range w.channels {
		if c != nil {
			c.closePiece(w.piece.To)
		}
	}
	for _, p := range w.phases {
		first := len(p.Services)
		p.logged = withTwins(p.logged)
		lights := w.serve(p)
		w.arrive(p, lights, p.Services[first:])
		w.occupy(p)
		for _, lane := range p.Lanes {
			lane.discharge(p.Services[first:])
		}
		p.logged = p.logged[:0]
	}
	for _, c := range w.channels {
		if c != nil {
			c.forgetPiece()
		}
	}
}

func (w *walker) finish() {
	s := w.signal
	s.Channels = slices.DeleteFunc(slices.Clone(w.channels[:]), func(c *Channel) bool { return c == nil })
	findSilences(s.Channels, s.Bins)
	for _, number := range slices.Sorted(maps.Keys(w.phases)) {
		p := w.phases[number]
		p.logged = nil
		p.Doubts = merged(p.Doubts)
		for _, bin := range p.Bins {
			p.Total.add(bin)
		}
		s.Phases = append(s.Phases, p)
	}
	s.Patterns = w.patterns()
}
