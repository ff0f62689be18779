package logfile

import (
	"cmp"
	"net/netip"
	"path/filepath"
	"regexp"
	"strings"
	"unicode/utf8"

	"retime/internal/field/events"
	"retime/internal/format/files"
	"retime/internal/rule"
	"retime/timing"
)

const (
	byteOrderMark = "\ufeff"
	longestID     = 100
	// With this many events, it is no chance that none falls between whole seconds.
	telltaleRows = 20
	// A channel's events step back by up to 0.9 s in real logs. A longer step is the clock's.
	longestStepBack = events.Second
	unnumbered      = -1
)

// source is the file being read.
type source struct {
	*reader
	clock
	path       string
	line, rows int
	offSecond  bool // an event falls between whole seconds
	spellings  map[string]*events.Recorder
	stated     string // the intersection number in the file's head
	own        *events.Recorder
	channels   map[channel]switching
}

type channel struct {
	signal *events.Recorder
	number int
}

// switching is a channel's latest on or off.
type switching struct {
	logged, kept events.Time
	code, number int
}

func newSource(r *reader, path string) *source {
	return &source{
		reader: r, path: path, clock: clock{order: &r.calendar},
		spellings: map[string]*events.Recorder{}, channels: map[channel]switching{},
	}
}

// add records an event. Its number is its place in the controller's own order.
func (s *source) add(signal *events.Recorder, t events.Time, code, parameter, number int) error {
	s.rows++
	s.offSecond = s.offSecond || t%events.Second != 0
	if number != unnumbered && (code == events.DetectorOn || code == events.DetectorOff) {
		t = s.inOrder(channel{signal, parameter}, switching{t, t, code, number})
	}
	return signal.Add(t, code, parameter)
}

// inOrder gives an on or off a time by which it sorts after the channel's one before.
func (s *source) inOrder(c channel, now switching) events.Time {
	const mostChannels = 1 << 20
	before, found := s.channels[c]
	switch {
	case !found && len(s.channels) == mostChannels:
		return now.logged
	case !found || now.number < before.number: // a second download of the same events
	case now.code == before.code && now.logged == before.logged:
		now.kept = before.kept // a duplicate must stay one
	case now.logged <= before.kept && before.logged-now.logged <= longestStepBack:
		now.kept = before.kept + 1
	}
	s.channels[c] = now
	return now.kept
}

// check judges the file as a whole.
func (s *source) check() error {
	switch {
	case s.rows == 0:
		return noLog{timing.Problem("the log holds no events")}
	case s.coarse != "" && !s.fine && (s.rounded || s.rows >= telltaleRows):
		return timing.Problem("no time has tenths of a second (%q), as when a spreadsheet has saved the log; give the original file", s.coarse)
	case !s.offSecond && s.rows >= telltaleRows:
		s.warn(rule.LogWithoutTenths, timing.Say("%s: every time is a whole second, so occupancy and headways are rough", s.path))
	}
	if s.zoned {
		s.assume(timing.Say("times with a zone, or counted from 1970, are taken as the controller's clock, with no shift"))
	}
	return nil
}

func (s *source) cutShort() {
	s.warn(rule.LogCutShort, timing.Say("%s: the last event is cut short, as in an unfinished download, and is left out", s.path))
}

var wholeNumber = regexp.MustCompile(`^0*(\d+)(?:[.,]0+)?$`)

// signalID makes 007 and 7.0 the same signal as 7.
func signalID(text string) string {
	return wholeNumber.ReplaceAllString(strings.TrimSpace(text), "$1")
}

// decoded is a cell as text, which Windows may have saved in its own encoding.
func decoded(cell []byte) string {
	if utf8.Valid(cell) {
		return string(cell)
	}
	text, _ := files.Text(cell) // what is not text comes back empty, and names nothing
	return text
}

// signal finds the recorder for an id as the file spells it.
func (s *source) signal(spelling []byte) (*events.Recorder, error) {
	if known := s.spellings[string(spelling)]; known != nil {
		return known, nil
	}
	id := signalID(decoded(spelling))
	if id == "" || len(spelling) > longestID || strings.EqualFold(id, "null") {
		return nil, timing.Problem("%.40q is not a signal's id", spelling)
	}
	signal, err := s.log.Signal(id)
	if len(s.spellings) < 2*events.MaxSignals {
		s.spellings[string(spelling)] = signal
	}
	return signal, err
}

// state takes the intersection number that a file's head gives for the events after it.
func (s *source) state(number string) {
	s.stated, s.own = signalID(number), nil
	if s.stated == "0" || s.stated == "0.0.0.0" {
		s.stated = ""
	}
}

// ownSignal is the signal of events that do not each name theirs.
func (s *source) ownSignal() (*events.Recorder, error) {
	if s.own != nil {
		return s.own, nil
	}
	id := s.stated
	_, err := netip.ParseAddr(id)
	if id == "" || err == nil {
		id = cmp.Or(signalID(s.options.Signal), numberInPath(s.path), s.stated, baseName(s.path))
		other, known := s.addresses[id]
		if other != "" && s.stated != "" && other != s.stated {
			return nil, timing.Problem("the controllers at %s and %s would both be signal %s; put each one's files in a folder named by its number", other, s.stated, id)
		}
		s.addresses[id] = cmp.Or(s.stated, other)
		if !known && s.options.Signal == "" {
			s.assume(timing.Say("%s gives no signal's number, and is taken for signal %s", s.path, id))
		}
	}
	s.own, err = s.signal([]byte(id))
	return s.own, err
}

var (
	extensions     = regexp.MustCompile(`(?i)(\.[a-z]+)+$`)
	numberedName   = regexp.MustCompile(`(?i)^(?:(?:signal|signalid|deviceid|sig|intersection|int|traf|id|semaforo|cruzamento)[ _=-]?)?(\d{1,6})(?:$|[ _-])`)
	startsWithDate = regexp.MustCompile(`^((19|20)\d\d[_-][01]?\d($|\D)|\d\d?[_-]\d\d?[_-](\d\d|\d{4})($|\D))`)
	dateInName     = regexp.MustCompile(`((?:19|20)\d\d)[_-]?([01]\d)[_-]?([0-3]\d)`)
)

func baseName(path string) string {
	name := filepath.Base(path)
	return cmp.Or(extensions.ReplaceAllString(name, ""), name)
}

// numberInPath finds a signal's number at the start of a file's name, or of its folder's. A date is none.
func numberInPath(path string) string {
	number := func(name string) string {
		if found := numberedName.FindStringSubmatch(name); found != nil && !startsWithDate.MatchString(name) {
			return signalID(found[1])
		}
		return ""
	}
	if full, err := filepath.Abs(path); err == nil {
		path = full
	}
	name := baseName(path)
	folder := number(filepath.Base(filepath.Dir(path)))
	for _, part := range dateInName.FindStringSubmatch(name) {
		if signalID(part) == folder { // logs filed by year, month or day
			folder = ""
		}
	}
	return cmp.Or(number(name), folder)
}
