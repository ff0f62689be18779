// Package utdf reads Synchro's combined UTDF file as a study, and writes plans back into it.
package utdf

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"retime/internal/format/files"
	"retime/internal/rule"
	"retime/internal/study"
	"retime/timing"
)

// Period is the id of the one period that a UTDF file holds.
const Period = "peak"

// Options change what [Import] makes of a file.
type Options struct {
	// Corridors replace those found in the file. Each lists node numbers in outbound order.
	Corridors [][]string
}

var sectionStart = regexp.MustCompile(`(?i)(?:^|[\r\n])[ \t"]*\[(?:Network|Nodes|Links|Lanes|Timeplans|Phases)\][\s",;|]*(?:.*[\r\n][\s",;|]*){0,3}?(?:RECORDNAME|INTID)`)

// Detect reports whether data starts like a UTDF file.
func Detect(data []byte) bool {
	const head = 1 << 14
	// Without its zero bytes, wide text shows the same ASCII as any other.
	text := strings.ReplaceAll(string(data[:min(len(data), head)]), "\x00", "")
	// Its byte-order mark is not valid UTF-8, and is trimmed as U+FFFD.
	return sectionStart.MatchString(strings.TrimLeft(text, "\ufeff\ufffd"))
}

// Import reads a UTDF file. Its name is for messages. A cell that cannot be read is an
// error; a slip in the coding of a junction is one of the document's findings.
func Import(name string, data []byte, o Options) (*study.Document, error) {
	m, err := read(name, data)
	if err != nil {
		return nil, err
	}
	if len(o.Corridors) == 0 {
		m.doc.Corridors = m.findCorridors()
	} else if m.doc.Corridors, err = m.chosenCorridors(o.Corridors); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return m.doc, nil
}

// Values of TYPE in [Nodes].
const (
	typeSignal       = 0
	typeUnsignalised = 3
	typeRoundabout   = 4
)

// importer turns a file into a document.
type importer struct {
	// partialBays says that some bay holds only a part of a lane group.
	partialBays bool
	*file
	doc *study.Document
	t   table

	controllers map[int]*controller // by each node that one runs
	junctions   map[int]*junction
	signals     []*junction // by id
	links       map[int][]link
}

func read(name string, data []byte) (*importer, error) {
	text, err := files.Text(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	f, err := parse(name, text)
	if err != nil {
		return nil, err
	}
	m := &importer{file: f, doc: &study.Document{
		Version:  1,
		Name:     strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)),
		Standard: "mutcd",
		// A link's speed is the one at which its traffic travels. UTDF has no record of the limit.
		Speeds:     study.SpeedsDriven,
		TurnsOnRed: study.OnRedListed,
	}}
	m.readUnits()
	m.readControllers()
	m.readLinks()
	if err := m.readJunctions(); err != nil {
		return nil, err
	}
	m.connect()
	if m.partialBays {
		m.assume(timing.Say("a lane group of which only some lanes are a bay is taken to have full lanes"))
	}
	return m, nil
}

func (m *importer) readUnits() {
	m.t.load(m.file, &m.network, metricUnits, version)
	m.doc.Units = study.US
	switch metric := &m.t[metricUnits]; {
	case !metric.filled[0]:
		m.assume(timing.Say("The file does not state its units, so they are taken as feet and mph."))
	case metric.number[0] == 1:
		m.doc.Units = study.Metric
	case metric.number[0] != 0:
		m.failf(m.network.rows[metricUnits], "Metric must be 0 (feet and mph) or 1 (metres and km/h)")
	}
	if v := m.t[version].or(0, 8); v != 8 {
		m.assume(timing.Say("The file is UTDF version %v, and is read as version 8.", v))
	}
}

// kind returns a node's TYPE. Without one it goes by the records that the node has.
func (m *importer) kind(n *node) int {
	m.read(n, nodeType, &m.t[nodeType])
	switch {
	case m.t[nodeType].filled[0]:
		return m.t[nodeType].whole(0)
	case n.has[timeplansSection] || n.has[phasesSection] || n.rows[signControl] == nil && n.has[lanesSection]:
		return typeSignal
	case n.has[lanesSection]:
		return typeUnsignalised
	}
	return -1
}

func (m *importer) readJunctions() error {
	var junctions []*node
	for _, n := range m.order {
		kind := m.kind(n)
		if kind == typeSignal || (kind == typeUnsignalised || kind == typeRoundabout) && n.has[lanesSection] {
			junctions = append(junctions, n)
		}
	}
	if len(junctions) > maxJunctions {
		return timing.Problem("%s: %d junctions are more than the limit of %d", m.name, len(junctions), maxJunctions)
	}
	m.junctions = make(map[int]*junction, len(junctions))
	m.doc.Intersections = make([]study.Intersection, len(junctions))
	for i, n := range junctions {
		j := &junction{node: n, Intersection: &m.doc.Intersections[i], kind: m.kind(n)}
		m.junctions[n.id] = j
		if j.kind == typeSignal {
			m.signals = append(m.signals, j)
		}
		m.readJunction(j)
		j.X, j.Y = m.position(n)
	}
	for _, j := range m.signals {
		m.attachController(j)
	}
	if m.err == nil && len(junctions) == 0 {
		return timing.Problem("%s: the file holds no junction", m.name)
	}
	return m.err
}

// position returns a node's X and Y, or nil. They bear on no result, so a bad one is no fault.
// UTDF names no projection, so they give no latitude and longitude.
func (m *importer) position(n *node) (x, y *float64) {
	const furthest = 1e9
	row := n.rows[nodeType]
	if row == nil {
		return nil, nil
	}
	cells := splitCells(nil, row.text, m.delimiter)
	var at [2]float64
	for axis, name := range []string{"X", "Y"} {
		i := slices.Index(row.header.names, name)
		if i < 0 || i >= len(cells) {
			return nil, nil
		}
		value, ok := parseNumber(content(cells[i]), m.decimalComma)
		if !ok || value < -furthest || value > furthest {
			return nil, nil
		}
		at[axis] = value
	}
	return &at[0], &at[1]
}

func (m *importer) assume(p timing.Phrase) { m.doc.Assumptions = append(m.doc.Assumptions, p) }

func (m *importer) warn(rule string, n *node, place string, message timing.Phrase) {
	m.doc.Findings = append(m.doc.Findings, timing.Finding{
		Severity: timing.Warning, Rule: rule, Junction: n.name, Place: place, Message: message,
	})
}

// bounds are the values that a record can sensibly take.
type bounds struct {
	name     string
	min, max float64
}

// plausible returns a value within its bounds. It reports any other, and leaves it out.
func (m *importer) plausible(n *node, r record, key int, b bounds) (float64, bool) {
	value := m.t[r].number[key]
	if !m.t[r].filled[key] {
		return 0, false
	}
	if value >= b.min && value <= b.max {
		return value, true
	}
	row := n.rows[r]
	column := row.header.name(key)
	m.warn(rule.CodingSlip, n, column, timing.Say("%s of %s is %v at line %d, outside %v to %v, and is left out.",
		b.name, column, value, row.number, b.min, b.max))
	return 0, false
}

// optional is plausible for a record in which zero means "not known".
func (m *importer) optional(n *node, r record, key int, b bounds) float64 {
	if m.t[r].number[key] == 0 {
		return 0
	}
	value, _ := m.plausible(n, r, key, b)
	return value
}
