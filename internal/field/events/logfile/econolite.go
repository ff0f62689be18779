package logfile

import (
	"bytes"
	"encoding/binary"
	"io"
	"regexp"

	"retime/internal/field/events"
	"retime/timing"
)

const (
	headLines  = 7
	recordSize = 4 // code, parameter, and big-endian tenths since the start
	tenth      = events.Second / 10
	lap        = 1 << 16 // tenths, after which the count starts again
)

var (
	econoliteStart = regexp.MustCompile(`^([\d/-]+ [\d:.]+),Version #`)
	textRow        = regexp.MustCompile(`^\s*\d+[/-]\d+[/-]\d+ \d`)
)

// econoliteHead cuts off the lines that start with the log's starting time.
func econoliteHead(data []byte) (start []byte, lines [][]byte, records []byte) {
	found := econoliteStart.FindSubmatch(data)
	if found == nil {
		return nil, nil, data
	}
	for len(lines) < headLines && bytes.HasPrefix(data, found[1]) {
		var line []byte
		line, data, _ = bytes.Cut(data[len(found[1]):], []byte("\n"))
		lines = append(lines, line)
	}
	return found[1], lines, data
}

// isEconolite tells the controller's file from a decoded one, which has the same head.
func isEconolite(head []byte) bool {
	start, _, records := econoliteHead(head)
	return start != nil && !textRow.Match(records)
}

// econolite reads a .dat file, which holds an hour or so. The guard bounds its size.
func (s *source) econolite(in io.Reader) error {
	data, err := io.ReadAll(in)
	if err != nil {
		return err
	}
	s.monthFirst()
	stamp, lines, records := econoliteHead(data)
	start, err := s.parse(stamp)
	if err != nil {
		return err
	}
	s.fine = true
	if len(lines) < headLines || bytes.Contains(records, []byte(",Version #")) {
		return damaged(timing.Problem("an Econolite log has one head of %d lines", headLines))
	}
	for _, line := range lines {
		if bytes.HasPrefix(line, []byte(",Intersection")) {
			s.state(decoded(line[bytes.LastIndexByte(line, ',')+1:]))
		}
	}
	for tenths := 0; len(records) >= recordSize; records = records[recordSize:] {
		var sure bool
		tenths, sure = unwrap(tenths, int(binary.BigEndian.Uint16(records[2:])))
		if !sure {
			return damaged(timing.Problem("the time of event %d jumps far back", s.rows+1))
		}
		signal, err := s.ownSignal()
		if err != nil {
			return err
		}
		if err := s.add(signal, start+events.Time(tenths)*tenth, int(records[0]), int(records[1]), unnumbered); err != nil {
			return err
		}
	}
	if len(records) > 0 {
		s.cutShort()
	}
	return nil
}

// unwrap finds the tenths since the start from their low 16 bits, and those of the event before.
func unwrap(before, low int) (tenths int, sure bool) {
	const (
		disorder = 600   // a minute
		clockSet = 36600 // an hour and a minute
		silence  = 18000 // half an hour
	)
	ahead := (low - before%lap + lap) % lap
	back := lap - ahead
	switch wraps := low < before%lap; {
	case back <= disorder && back <= before:
		return before - back, true
	case !wraps || ahead <= silence:
		return before + ahead, true
	}
	return before - back, back <= clockSet
}
