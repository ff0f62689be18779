package sumo

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/encoding/ianaindex"

	"retime/internal/format/files"
	"retime/internal/rule/term"
	"retime/timing"
)

// element is a start tag, or an end tag, whose name begins with a slash.
type element struct {
	name, parent string
	attributes   []xml.Attr
	content      string // of an end tag: the text before it
	err          error
}

// newDecoder reads the encoding that a file declares, unless its bytes show otherwise.
func newDecoder(path string, data []byte) (*xml.Decoder, error) {
	declared := func(label string, input io.Reader) (io.Reader, error) {
		charset, err := ianaindex.IANA.Encoding(label)
		if err != nil || charset == nil || strings.HasPrefix(strings.ToLower(label), "utf-") {
			return input, nil //nolint:nilerr // the text is UTF-8 by now, or fails later as invalid
		}
		return charset.NewDecoder().Reader(input), nil
	}
	if len(data) > 0 && data[0] != '<' || files.IsWide(data) {
		text, err := files.Text(data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		data, declared = []byte(text), func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	}
	const mostElements, slowToDecode = 2_000_000, 1 << 20
	switch m, err := files.ScreenXML(data); {
	case err != nil:
		return nil, fmt.Errorf("%s:%d: %w", path, m.Line, err)
	case m.Elements > mostElements:
		return nil, timing.Problem("%s: the XML has more than the limit of %d elements", path, mostElements)
	case m.Open > 0 && len(data) > slowToDecode:
		return nil, timing.Problem("%s: the XML ends with a tag still open; was the file copied whole?", path)
	}
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = declared
	return decoder, nil
}

// scan visits each tag of a file. The first fault stops it, and is reported with its line.
func scan(path string, data []byte, visit func(*element)) error {
	decoder, err := newDecoder(path, data)
	if err != nil {
		return err
	}
	open, tags, content := []string{""}, 0, ""
	var e element
	for {
		token, err := decoder.Token()
		e = element{err: err}
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			e.err = timing.Problem("not valid XML: %.100s", term.Library(strings.Map(printable, syntax.Msg)))
		} else if errors.Is(err, io.EOF) && tags == 0 {
			return timing.Problem("%s: the file is empty, or is not XML", path)
		} else if errors.Is(err, io.EOF) {
			return nil
		}
		switch tag := token.(type) {
		case xml.StartElement:
			e = element{name: tag.Name.Local, parent: open[len(open)-1], attributes: tag.Attr}
			open, tags, content = append(open, e.name), tags+1, ""
			visit(&e)
		case xml.EndElement:
			open = open[:len(open)-1]
			e, content = element{name: "/" + tag.Name.Local, parent: open[len(open)-1], content: content}, ""
			visit(&e)
		case xml.CharData:
			content = string(bytes.TrimSpace(tag))
		}
		if e.err != nil {
			line, _ := decoder.InputPos()
			return fmt.Errorf("%s:%d: %w", path, line, e.err)
		}
	}
}

func printable(r rune) rune {
	if unicode.IsControl(r) {
		return ' '
	}
	return r
}

// excerpt quotes users' text for a message.
func excerpt(text string) string { return fmt.Sprintf("%.200q", text) }

func (e *element) failf(format string, args ...any) {
	if e.err == nil {
		e.err = timing.Problem(format, args...)
	}
}

// mostWords bounds a list in an attribute, such as a route's edges or a lane's shape.
const mostWords = 100_000

func (e *element) words(name string) []string {
	var words []string
	for word := range strings.FieldsSeq(e.text(name)) {
		if words = append(words, word); len(words) > mostWords {
			e.failf("<%s> has more than the limit of %d entries in %s", e.name, mostWords, name)
			return nil
		}
	}
	return words
}

func (e *element) text(name string) string {
	for _, a := range e.attributes {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// largest bounds every number, so that sums and products stay finite.
const largest = 1e9

// number reads an attribute that may not be negative.
func (e *element) number(name string, absent float64) float64 {
	text := e.text(name)
	if text == "" {
		return absent
	}
	return e.parse(name, text)
}

func (e *element) parse(name, text string) float64 {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !(value >= 0 && value <= largest) {
		e.failf("<%s> has %s=%s, which is not a number from 0 to %g", e.name, name, excerpt(text), largest)
		return 0
	}
	return value
}

// time reads seconds, h:m:s or d:h:m:s.
func (e *element) time(name string, absent float64) float64 {
	text := e.text(name)
	if text == "" {
		return absent
	}
	seconds := e.parseTime(name, text)
	if seconds < 0 {
		e.failf("<%s> has %s=%s, which cannot be negative", e.name, name, excerpt(text))
	}
	return seconds
}

// parseTime also takes a negative time.
func (e *element) parseTime(name, text string) float64 {
	seconds, isTime := parseClock(text)
	if !isTime {
		e.failf("<%s> has %s=%s, which is not a time of up to %g s", e.name, name, excerpt(text), largest)
	}
	return seconds
}

func parseClock(text string) (seconds float64, isTime bool) {
	digits, negative := strings.CutPrefix(strings.TrimSpace(text), "-")
	units := [...]float64{1, 60, 3600, 86400}
	parts := strings.SplitN(digits, ":", len(units))
	for i, part := range parts {
		value, err := strconv.ParseFloat(part, 64)
		seconds += value * units[len(parts)-1-i]
		if err != nil || !(value >= 0 && seconds <= largest) {
			return 0, false
		}
	}
	if negative {
		return -seconds, true
	}
	return seconds, true
}
