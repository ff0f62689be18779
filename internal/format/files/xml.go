package files

import (
	"bytes"

	"retime/timing"
)

const (
	maxDepth      = 32
	maxAttributes = 1000
)

// Markup is what [ScreenXML] has seen of a file.
type Markup struct {
	Elements int
	Open     int // elements that are not closed at the end
	Line     int // of the fault, if there is one
}

// ScreenXML refuses XML on which a decoder would spend far more than its size. It
// leaves the syntax to the decoder.
func ScreenXML(data []byte) (Markup, error) {
	var m Markup
	for rest := data; ; {
		at := bytes.IndexByte(rest, '<')
		if at < 0 || at+1 == len(rest) {
			return m, nil
		}
		rest = rest[at+1:]
		length, err := m.tag(rest)
		if err != nil {
			m.Line = 1 + bytes.Count(data[:len(data)-len(rest)], []byte("\n"))
			return m, err
		}
		rest = rest[length:]
	}
}

// tag looks at what follows a "<", and returns how much of it to pass over.
func (m *Markup) tag(text []byte) (int, error) {
	until := func(end string) int {
		before, _, _ := bytes.Cut(text, []byte(end))
		return len(before)
	}
	switch {
	case text[0] == '/':
		m.Open--
		return 0, nil
	case text[0] == '?':
		return until("?>"), nil
	case text[0] != '!':
		return m.start(text)
	case bytes.HasPrefix(text, []byte("!--")):
		return until("-->"), nil
	case bytes.HasPrefix(text, []byte("![CDATA[")):
		return until("]]>"), nil
	case bytes.HasPrefix(text, []byte("!ENTITY")):
		return 0, timing.Problem("the XML declares entities, which are not expanded; write their values out")
	}
	return 0, nil
}

func (m *Markup) start(text []byte) (int, error) {
	if m.Elements++; m.Open >= maxDepth {
		return 0, timing.Problem("the XML is nested deeper than the limit of %d levels", maxDepth)
	}
	attributes := 0
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '"', '\'':
			if attributes++; attributes > maxAttributes {
				return 0, timing.Problem("a tag has more than the limit of %d attributes", maxAttributes)
			}
			i += 1 + bytes.IndexByte(text[i+1:], text[i])
		case '<':
			return i, nil
		case '>':
			if i == 0 || text[i-1] != '/' {
				m.Open++
			}
			return i, nil
		}
	}
	return len(text), nil
}
