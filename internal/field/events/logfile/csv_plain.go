package logfile

import "retime/internal/field/events"

const recentBits = 10

// recentSignal is a short id, packed into a number, since a map would take a third of a row's time.
type recentSignal struct {
	key    uint64
	signal *events.Recorder
}

// plainRow reads the row at b[i:] if it has the date of the one before, a known signal and
// nothing unusual. It returns where the line ends, or 0 if it has read nothing. b ends in a line break.
func (f *csvFile) plainRow(b []byte, i int) (end int, err error) {
	prefix, separator := f.today.prefix, f.separator
	if prefix == "" || len(f.roles) == 0 {
		return 0, nil
	}
	var t events.Time
	numbers := [ofNothing]int{ofNumber: unnumbered}
	signal := f.own
	for column, r := range f.roles {
		if column > 0 {
			if b[i] != separator {
				return 0, nil
			}
			i++
		}
		start := i
		switch r {
		case ofTime:
			t, i = f.plainTime(b, i)
		case ofSignal:
			signal, i = f.plainSignal(b, i)
		case ofNothing, ofDate:
			i = cellEnd(b, i, separator)
			continue
		default:
			numbers[r], i = digits(b, i)
		}
		if i <= start {
			return 0, nil
		}
	}
	if signal == nil || b[i] != '\n' && b[i] != '\r' {
		return 0, nil
	}
	f.last, f.fine = t, true
	return i, f.add(signal, t, numbers[ofCode], numbers[ofParameter], numbers[ofNumber])
}

func (f *csvFile) plainTime(b []byte, i int) (t events.Time, end int) {
	hour := i + len(f.today.prefix)
	if hour >= len(b) || string(b[i:hour]) != f.today.prefix {
		return 0, 0
	}
	mark := byte(',')
	if f.separator == mark {
		mark = '.'
	}
	t, end, fraction := timeOfDay(b, hour, mark)
	if !fraction {
		return 0, 0
	}
	return f.today.midnight + t, end
}

func (f *csvFile) plainSignal(b []byte, start int) (signal *events.Recorder, end int) {
	const spread = 0x9e3779b97f4a7c15 // Knuth's multiplicative hash
	key := uint64(1)
	for end = start; b[end] != f.separator && b[end] > '\r'; end++ {
		key = key<<8 | uint64(b[end])
	}
	if end-start >= 8 {
		return f.spellings[string(b[start:end])], end
	}
	slot := &f.recent[key*spread>>(64-recentBits)]
	if slot.key != key || slot.signal == nil {
		*slot = recentSignal{key, f.spellings[string(b[start:end])]}
	}
	return slot.signal, end
}

// cellEnd skips a cell. It stops at a quote, which makes the row an unusual one.
func cellEnd(b []byte, i int, separator byte) int {
	for b[i] != separator && b[i] > '\r' && b[i] != '"' {
		i++
	}
	return i
}

// digits reads a number from b[i:], up to a length that cannot overflow.
func digits(b []byte, i int) (n, end int) {
	const most = 18
	for end = i; end < min(len(b), i+most) && b[end]-'0' <= 9; end++ {
		n = n*10 + int(b[end]-'0')
	}
	return n, end
}
