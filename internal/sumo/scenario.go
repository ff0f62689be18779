// Package sumo reads a scenario of Eclipse SUMO as a study, and writes a plan back as
// signal programs. It never runs SUMO.
package sumo

import (
	"bytes"
	"compress/gzip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/ianaindex"

	"retime/internal/files"
)

// deepest is the limit on nesting.
const deepest = 32

// scenario is what a .sumocfg and its files say.
type scenario struct {
	name       string
	files      []string
	begin, end float64 // of the demand; the end is infinite if the scenario sets none
	scale      float64
	network
	demand
	programs     map[string]*program // the last that was loaded for each signal
	loaded       map[[2]string]*program
	programOrder []string
	openProgram  *program
}

// Detect reports whether data is XML, which of the inputs only a SUMO file is.
func Detect(data []byte) bool {
	text, err := files.Text(data[:min(len(data), 512)&^1])
	return err == nil && strings.HasPrefix(strings.TrimSpace(text), "<") && !strings.HasPrefix(strings.TrimSpace(text), "<<")
}

// read loads the configuration and the files that it names, in SUMO's order.
func read(name string, data []byte) (*scenario, error) {
	s := &scenario{name: name, end: math.Inf(1), scale: 1, network: newNetwork(), demand: newDemand(),
		programs: map[string]*program{}, loaded: map[[2]string]*program{}}
	lists := map[string][]string{}
	err := scan(name, data, func(e *element) {
		switch e.name {
		case "net-file", "net", "n", "additional-files", "additional", "a", "route-files", "routes", "r":
			for file := range strings.SplitSeq(e.text("value")+e.text("v"), ",") {
				if file = strings.TrimSpace(file); file != "" {
					lists[e.name[:1]] = append(lists[e.name[:1]], file)
				}
			}
		case "begin":
			s.begin = e.time("value", 0)
		case "end":
			if end := e.time("value", -1); end >= 0 {
				s.end = end
			}
		case "scale":
			s.scale = e.number("value", 1)
		}
	})
	switch {
	case err != nil:
		return nil, err
	case len(lists["n"]) == 0:
		return nil, fmt.Errorf("%s: this XML names no net-file; give the scenario's .sumocfg", name)
	case s.end <= s.begin:
		return nil, fmt.Errorf("%s: the scenario ends at %g s, no later than it begins", name, s.end)
	}
	for _, kind := range [...]string{"n", "a", "r"} {
		for _, file := range lists[kind] {
			if err := s.readFile(file); err != nil {
				return nil, err
			}
		}
	}
	return s, nil
}

func (s *scenario) readFile(file string) error {
	path := filepath.FromSlash(strings.ReplaceAll(file, `\`, "/"))
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(s.name), path)
	}
	data, err := files.Read(path)
	if err == nil && bytes.HasPrefix(data, []byte{0x1f, 0x8b}) {
		var unzipped io.Reader
		if unzipped, err = gzip.NewReader(bytes.NewReader(data)); err == nil {
			data, err = files.ReadAll(unzipped)
		}
	}
	if err != nil {
		return fmt.Errorf("%s names %s: %w", s.name, file, err)
	}
	s.files = append(s.files, path)
	return scan(path, data, func(e *element) {
		s.readNetwork(e)
		s.readProgram(e)
		s.readDemand(e)
	})
}

// element is a start tag, or an end tag, whose name begins with a slash.
type element struct {
	name, parent string
	attributes   []xml.Attr
	err          error
}

// scan visits each tag of a file. The first fault stops it, and is reported with its line.
func scan(path string, data []byte, visit func(*element)) error {
	declared := func(label string, input io.Reader) (io.Reader, error) {
		charset, err := ianaindex.IANA.Encoding(label)
		if err != nil || charset == nil || strings.HasPrefix(strings.ToLower(label), "utf-16") {
			return input, nil //nolint:nilerr // the text is UTF-8 by now, or fails below as invalid
		}
		return charset.NewDecoder().Reader(input), nil
	}
	if len(data) > 0 && data[0] != '<' || len(data) > 1 && data[1] == 0 {
		text, err := files.Text(data)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		data, declared = []byte(text), func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	}
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = declared
	open := []string{""}
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		e := element{err: err}
		switch tag := token.(type) {
		case xml.StartElement:
			e = element{name: tag.Name.Local, parent: open[len(open)-1], attributes: tag.Attr}
			if open = append(open, e.name); len(open) > deepest+1 {
				e.fail("the XML is nested more than %d levels deep", deepest)
			}
			visit(&e)
		case xml.EndElement:
			open = open[:len(open)-1]
			e = element{name: "/" + tag.Name.Local, parent: open[len(open)-1]}
			visit(&e)
		}
		if e.err != nil {
			line, _ := decoder.InputPos()
			return fmt.Errorf("%s:%d: %w", path, line, e.err)
		}
	}
}

func (e *element) fail(format string, args ...any) {
	if e.err == nil {
		e.err = fmt.Errorf(format, args...)
	}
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
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !(value >= 0 && value <= largest) {
		e.fail("<%s> has %s=%q, which is not a number from 0 to %g", e.name, name, text, largest)
		return absent
	}
	return value
}

// time reads seconds, h:m:s or d:h:m:s.
func (e *element) time(name string, absent float64) float64 {
	text := e.text(name)
	if text == "" {
		return absent
	}
	units, parts := [...]float64{1, 60, 3600, 86400}, strings.Split(strings.TrimSpace(text), ":")
	var seconds float64
	for i, part := range parts {
		value, err := strconv.ParseFloat(part, 64)
		if err != nil || len(parts) > len(units) || !(math.Abs(value) <= largest) {
			e.fail("<%s> has %s=%q, which is not a time", e.name, name, text)
			return absent
		}
		seconds += value * units[len(parts)-1-i]
	}
	return seconds
}
