// Package sumo reads a scenario of Eclipse SUMO as a study, and writes a plan back as
// signal programs. It never runs SUMO.
package sumo

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"retime/internal/format/files"
	"retime/timing"
)

const (
	mostFiles     = 1000
	mostJunctions = 20000
	mostPhases    = 64
)

// scenario is what a .sumocfg and its files say.
type scenario struct {
	name       string
	files      []string
	begin, end float64 // of the demand; the end is infinite if the scenario sets none
	settings
	period period
	// lastDeparture is when the whole demand ends, or else the scenario.
	lastDeparture float64
	unread        unread
	findings      []timing.Finding
	network
	demand
	programs     map[string]*program // the one that runs at each signal
	loaded       map[[2]string]*program
	programOrder []string
	detectors    map[string]detector
	openProgram  *program
	reopened     bool // the open program had been loaded before
	schedules    map[string]*schedule
	scheduled    map[string]*schedule // by signal
	openSchedule *schedule
}

// settings are the options that are read, other than files and times.
type settings struct {
	scale              float64
	step               float64 // s
	speedDeviation     float64 // of types that state none; below zero leaves it to their class
	allOff             bool
	ignoresRouteErrors bool
}

func (s *scenario) faultf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", s.name, timing.Problem(format, args...))
}

// Detect reports whether data is XML, which of the inputs only a SUMO file is.
func Detect(data []byte) bool {
	head := data[:min(len(data), 512)&^3]
	if files.IsWide(head) { // the cut may part a surrogate pair, so look at the bytes
		head = bytes.TrimLeft(bytes.ReplaceAll(head, []byte{0}, nil), "\xff\xfe")
	}
	head = bytes.TrimLeft(head, "\ufeff \t\r\n")
	return bytes.HasPrefix(head, []byte("<")) && !bytes.HasPrefix(head, []byte("<<"))
}

// options maps each name that SUMO takes for an option to the usual one.
var options = map[string]string{
	"net-file": "net-file", "net": "net-file", "n": "net-file",
	"additional-files": "additional-files", "additional": "additional-files", "a": "additional-files",
	"route-files": "route-files", "routes": "route-files", "r": "route-files",
	"begin": "begin", "b": "begin", "end": "end", "e": "end", "scale": "scale",
	"step-length": "step-length", "default.speeddev": "default.speeddev", "tls.all-off": "tls.all-off", "ignore-route-errors": "ignore-route-errors",
}

// read loads the configuration and the files that it names, in SUMO's order.
func read(name string, data []byte) (*scenario, error) {
	s := &scenario{name: name, end: math.Inf(1), settings: settings{scale: 1, step: 1, speedDeviation: -1}, network: newNetwork(), demand: newDemand(),
		programs: map[string]*program{}, loaded: map[[2]string]*program{}}
	given := map[string]string{}
	err := scan(name, data, func(e *element) {
		if e.parent == "" && slices.Contains([]string{"net", "routes", "additional"}, e.name) {
			e.failf("this is one of a scenario's files; give the scenario's .sumocfg")
		}
		tag := strings.TrimPrefix(e.name, "/")
		option := options[tag]
		value := strings.TrimSpace(cmp.Or(e.text("value"), e.text("v"), e.content))
		if value != "" && isUnreadOption(tag, value) {
			put(&s.unread.options, tag, true)
		}
		if option == "" || value == "" {
			return
		}
		if given[option] != "" {
			e.failf("the option %s is given twice", option)
		}
		given[option] = value
		s.setOption(e, option, value)
	})
	switch {
	case err != nil:
		return nil, err
	case given["net-file"] == "":
		return nil, timing.Problem("%s: this XML names no net-file; give the scenario's .sumocfg", name)
	case s.end <= s.begin:
		return nil, timing.Problem("%s: the scenario ends at %g s, no later than it begins", name, s.end)
	}
	for _, option := range [...]string{"net-file", "additional-files", "route-files"} {
		for file := range strings.SplitSeq(given[option], ",") {
			if file = strings.TrimSpace(file); file == "" {
				continue
			}
			s.streamed = option == "route-files"
			s.latestStart = 0
			if err := s.readFile(name, file); err != nil {
				return nil, err
			}
		}
	}
	if err := s.settle(); err != nil {
		return nil, err
	}
	return s, nil
}

// settle works out what the files leave open: the routes, the period, and the programs that run in it.
func (s *scenario) settle() error {
	s.markStreets()
	if err := s.routeTrips(); err != nil {
		return err
	}
	s.lastDeparture = s.end
	if len(s.trips) > 0 && math.IsInf(s.end, 1) {
		_, s.lastDeparture = span(s.trips)
	}
	s.period = s.choosePeriod()
	return s.followSchedules()
}

func (s *scenario) setOption(e *element, option, value string) {
	e.name = option
	switch option {
	case "begin":
		if s.begin = e.parseTime("value", value); s.begin < 0 {
			e.failf("the scenario cannot begin at a negative time")
		}
	case "end":
		if end := e.parseTime("value", value); end >= 0 { // -1 is SUMO's word for none
			s.end = end
		}
	case "scale":
		s.scale = e.parse("value", value)
	case "step-length":
		const shortestStep = 0.001 // s
		s.step = e.parseTime("value", value)
		if s.step < shortestStep {
			e.failf("the step-length must be at least %g s", shortestStep)
		}
		if s.step > 1 {
			put(&s.unread.options, "step-length > 1", true)
		}
	case "default.speeddev":
		if !strings.HasPrefix(value, "-") { // -1 is SUMO's word for none
			s.speedDeviation = e.parse("value", value)
		}
	case "tls.all-off":
		s.allOff = isTrue(value)
	case "ignore-route-errors":
		s.ignoresRouteErrors = isTrue(value)
	}
}

// locate finds a file from the one that names it. SUMO escapes the spaces in names that it saves.
func locate(from, file string) string {
	path := filepath.FromSlash(strings.ReplaceAll(file, `\`, "/"))
	beside := func(path string) string {
		if filepath.IsAbs(path) {
			return filepath.Clean(path)
		}
		return filepath.Join(filepath.Dir(from), path)
	}
	if _, err := os.Stat(beside(path)); err != nil {
		if plain, err := url.PathUnescape(path); err == nil {
			return beside(plain)
		}
	}
	return beside(path)
}

func (s *scenario) readFile(from, file string) error {
	path := locate(from, file)
	switch {
	case len(s.files) == mostFiles:
		return timing.Problem("%s: the scenario has more than the limit of %d files", s.name, mostFiles)
	case slices.Contains(s.files, path):
		return timing.Problem("%s names %s, which the scenario has loaded already", from, excerpt(file))
	}
	data, err := files.Read(path)
	if err == nil && bytes.HasPrefix(data, []byte{0x1f, 0x8b}) {
		var unzipped io.Reader
		if unzipped, err = gzip.NewReader(bytes.NewReader(data)); err == nil {
			data, err = files.ReadAll(unzipped)
		}
		if err != nil {
			err = timing.Problem("on unzipping: %w", err)
		}
	}
	if err != nil {
		return timing.Problem("%s names %s: %w", from, excerpt(file), err)
	}
	s.files = append(s.files, path)
	return scan(path, data, func(e *element) {
		if e.name == "include" {
			e.err = s.readFile(path, e.text("href"))
		}
		s.readNetwork(e)
		s.readProgram(e)
		s.readSchedule(e)
		s.readTypes(e)
		s.readDemand(e)
		s.noteUnread(e)
	})
}
