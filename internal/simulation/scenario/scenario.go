// Package scenario writes a study as a SUMO scenario that runs as it stands: network,
// routed vehicles, signal programs and configuration. It needs none of SUMO's tools.
package scenario

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"retime/coordination"
	"retime/internal/simulation/drivers"
	"retime/timing"
)

// Names are the files to which the configuration refers, relative to itself.
type Names struct{ Network, Routes, Programs string }

// Options shape a scenario.
type Options struct {
	Names
	// Drivers default to a first guess from the study.
	Drivers *drivers.Drivers
}

// Scenario holds the content of each file.
type Scenario struct {
	Network, Routes, Programs, Config []byte

	// Vehicles are those of the hour, which follows the warm-up.
	Junctions, Vehicles int
	// WarmUp is when the hour starts, in seconds.
	WarmUp int
	// Places say, by edge, to which junction its delay belongs. Edges inside junctions are listed too.
	Places      map[string]Place
	town        *town
	Findings    []timing.Finding
	Assumptions []timing.Phrase
}

// New builds the scenario of the signals that have a plan.
func New(n *coordination.Network, plans coordination.Plans, o Options) (*Scenario, error) {
	if strings.Contains(o.Network+o.Routes+o.Programs, ",") {
		return nil, timing.Problem("SUMO cannot read a file with a comma in its name")
	}
	if o.Drivers == nil {
		o.Drivers = drivers.Guess(n)
	}
	if err := o.Drivers.CheckClasses(); err != nil {
		return nil, err
	}
	t := newTown(n, plans, o.Drivers)
	if len(t.sites) == 0 {
		return nil, timing.Problem("no signal has both a plan and lanes")
	}
	var findings []timing.Finding
	for _, c := range t.controllers {
		findings = append(findings, c.program(t.standard)...)
	}
	const exportedSeed = 1
	routes, vehicles, err := t.demand(exportedSeed)
	if err != nil {
		return nil, err
	}
	s := &Scenario{
		Network: t.networkXML(), Routes: routes, Programs: t.programsXML(), Config: configXML(o),
		Junctions: len(t.sites), Vehicles: vehicles, WarmUp: t.warmUp(), Places: t.places(), Findings: findings, town: t,
	}
	s.Assumptions = append(t.assumptions,
		timing.Say("The scenario is schematic, with straight streets. The hour of the volumes follows a warm-up of %d s.", s.WarmUp))
	if slices.ContainsFunc(t.controllers, func(c *controller) bool { return c.rings != nil }) {
		s.Assumptions = append(s.Assumptions,
			timing.Say("Actuated signals run SUMO's NEMA controller, in whole seconds, with detectors at the stop lines. A counted pedestrian calls a phase, but no call holds it for the walk and flashing."))
	}
	if slices.ContainsFunc(t.controllers, func(c *controller) bool { return c.heldOnRed }) {
		s.Assumptions = append(s.Assumptions, timing.Say("Some turns on red wait while a turn that gives way to them may go, since SUMO refuses to show both."))
	}
	return s, nil
}

// RoutesFor returns other routes with the same volumes. They depend on the seed, and not on the plans.
func (s *Scenario) RoutesFor(seed int) ([]byte, error) {
	routes, _, err := s.town.demand(seed)
	return routes, err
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

func configXML(o Options) []byte {
	d := newDocument("configuration")
	d.line(1, "<input>")
	d.line(2, `<net-file value="%s"/>`, attribute(o.Network))
	d.line(2, `<route-files value="%s"/>`, attribute(o.Routes))
	d.line(2, `<additional-files value="%s"/>`, attribute(o.Programs))
	d.line(1, "</input>")
	d.line(1, "<time>")
	d.line(2, `<begin value="0"/>`)
	d.line(2, `<step-length value="%g"/>`, o.Drivers.Step)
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
