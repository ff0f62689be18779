// Package scenario writes a study as a SUMO scenario that runs as it stands: network,
// routed vehicles, signal programs and configuration. It needs none of SUMO's tools.
package scenario

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"retime/coordination"
	"retime/timing"
)

// Names are the files to which the configuration refers, relative to itself.
type Names struct{ Network, Routes, Programs string }

// Scenario holds the content of each file.
type Scenario struct {
	Network, Routes, Programs, Config []byte

	Junctions, Vehicles int
	Findings            []timing.Finding
	Assumptions         []timing.Phrase
}

// New builds the scenario of the signals that have a plan.
func New(n *coordination.Network, plans coordination.Plans, names Names) (*Scenario, error) {
	if strings.Contains(names.Network+names.Routes+names.Programs, ",") {
		return nil, errors.New("SUMO cannot read a file with a comma in its name")
	}
	t := newTown(n, plans)
	if len(t.sites) == 0 {
		return nil, errors.New("no signal has both a plan and lanes")
	}
	var findings []timing.Finding
	for _, c := range t.controllers {
		findings = append(findings, c.program(t.standard)...)
	}
	trips, err := t.route()
	if err != nil {
		return nil, err
	}
	s := &Scenario{
		Network: t.networkXML(), Routes: t.routesXML(trips), Programs: t.programsXML(), Config: configXML(names),
		Junctions: len(t.sites), Vehicles: len(trips), Findings: findings,
	}
	s.Assumptions = append(t.assumptions,
		timing.Say("The scenario is schematic: straight streets, one hour of the volumes at an even rate, and no pedestrians."))
	if slices.ContainsFunc(t.controllers, func(c *controller) bool { return c.rings != nil }) {
		s.Assumptions = append(s.Assumptions,
			timing.Say("Actuated signals run SUMO's NEMA controller, in whole seconds, with detectors at the stop lines. Nobody presses a button."))
	}
	if slices.ContainsFunc(t.controllers, func(c *controller) bool { return c.heldOnRed }) {
		s.Assumptions = append(s.Assumptions, timing.Say("Some turns on red wait while a turn that gives way to them may go, since SUMO refuses to show both."))
	}
	return s, nil
}

// document writes XML. Ids hold only safe characters, so they need no escaping.
type document struct{ bytes.Buffer }

func newDocument(root string) *document {
	d := &document{}
	d.WriteString(xml.Header)
	d.line(0, "<%s>", root)
	return d
}

func (d *document) line(depth int, format string, args ...any) {
	d.WriteString(strings.Repeat("    ", depth))
	fmt.Fprintf(d, format, args...)
	d.WriteByte('\n')
}

// element writes a value by its XML tags.
func (d *document) element(value any) {
	text, _ := xml.MarshalIndent(value, "    ", "    ") // a struct of strings never fails
	d.line(0, "%s", text)
}

func (d *document) end(root string) []byte {
	d.line(0, "</%s>", root)
	return d.Bytes()
}

// attribute makes users' text safe between double quotes.
func attribute(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder never fails
	return escaped.String()
}

func configXML(names Names) []byte {
	d := newDocument("configuration")
	d.line(1, "<input>")
	d.line(2, `<net-file value="%s"/>`, attribute(names.Network))
	d.line(2, `<route-files value="%s"/>`, attribute(names.Routes))
	d.line(2, `<additional-files value="%s"/>`, attribute(names.Programs))
	d.line(1, "</input>")
	d.line(1, "<time>")
	d.line(2, `<begin value="0"/>`)
	d.line(1, "</time>")
	return d.end("configuration")
}

// identifiers hands out ids that SUMO accepts, each once.
type identifiers map[string]bool

func (taken identifiers) from(name string) string {
	// An underscore would let a junction's id run into the number of an internal lane.
	stem := strings.Map(func(r rune) rune {
		if r >= '0' && r <= '9' || r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' {
			return r
		}
		return '-'
	}, name)
	id := stem
	for n := 2; taken[id] || id == ""; n++ {
		id = stem + "-" + strconv.Itoa(n)
	}
	taken[id] = true
	return id
}
