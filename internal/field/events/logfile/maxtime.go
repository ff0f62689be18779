package logfile

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"retime/timing"
)

const deepestXML = 32

// tokenLimit keeps the decoder from gathering a token without end.
type tokenLimit struct {
	*bufio.Reader
	used int
}

func (l *tokenLimit) ReadByte() (byte, error) {
	l.used++
	if l.used > longestLine {
		return 0, timing.Problem("a line or tag is longer than the limit of %d KiB", longestLine>>10)
	}
	return l.Reader.ReadByte()
}

// maxTime reads the XML of a MaxTime controller.
func (s *source) maxTime(in *bufio.Reader) error {
	s.monthFirst()
	limit := &tokenLimit{Reader: in}
	decoder := xml.NewDecoder(limit)
	// UTF-16 is decoded by now, and all that is read of other encodings is ASCII.
	decoder.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) { return in, nil }
	depth, element, known := 0, "", false
	for {
		limit.used = 0
		token, err := decoder.Token()
		s.line, _ = decoder.InputPos()
		switch token := token.(type) {
		case xml.StartElement:
			depth++
			element = token.Name.Local
			known = known || strings.HasPrefix(element, "Event")
			err = s.element(token)
		case xml.EndElement:
			depth--
			element = ""
		case xml.CharData:
			if element == "IntersectionNumber" {
				s.state(string(token))
			}
		}
		switch {
		case !known && (err != nil || depth > 1):
			s.line = 0
			return unknownFormat()
		case depth > deepestXML:
			return timing.Problem("elements are nested deeper than the limit of %d", deepestXML)
		case errors.Is(err, io.EOF):
			return nil
		case errors.As(err, new(*xml.SyntaxError)):
			return damaged(err)
		case err != nil:
			return err
		}
	}
}

func (s *source) element(e xml.StartElement) error {
	if e.Name.Local == "EventResponses" {
		s.state("")
	}
	if e.Name.Local != "Event" {
		return nil
	}
	attribute := func(name string) []byte {
		for _, a := range e.Attr {
			if strings.EqualFold(a.Name.Local, name) {
				return []byte(strings.TrimSpace(a.Value))
			}
		}
		return nil
	}
	t, errTime := s.parse(attribute("TimeStamp"))
	code, errCode := integer(attribute("EventTypeID"))
	parameter, errParameter := integer(attribute("Parameter"))
	signal, errSignal := s.ownSignal()
	if err := cmp.Or(errTime, errCode, errParameter, errSignal); err != nil {
		return err
	}
	number, err := integer(attribute("ID"))
	if err != nil {
		number = unnumbered
	}
	return s.add(signal, t, code, parameter, number)
}
