package utdf

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"retime/timing"
)

const (
	maxJunctions = 20000
	maxNodes     = 5 * maxJunctions // bends and external ends too
	maxPhases    = 64
	maxColumns   = 1024
	maxRowSize   = 64 << 10
)

// file is a UTDF file with its rows indexed by node and record. Cells are split on use.
type file struct {
	name         string
	text         string
	delimiter    byte
	decimalComma bool
	has          [sectionCount]bool
	network      node
	nodes        map[int]*node
	order        []*node // by id
	// err is the first cell that could not be read. Readers carry on past it, and
	// whoever started them checks it once.
	err error
}

// node holds the rows of one INTID.
type node struct {
	id   int
	name string
	rows [recordCount]*row
	has  [sectionCount]bool
}

// row is a record, and the header that stands above it.
type row struct {
	line
	header *header
}

// header finds columns by what they stand for, as the set varies from file to file.
type header struct {
	section section
	names   []string
	// keys holds, for each column, the index of its direction, movement or phase; or -1.
	keys []int
}

// Column keys in [Lanes] run through the turns of each direction, then PED and HOLD.
const (
	turnCount = int(timing.SharpRight) + 1
	pedKey    = (int(timing.NorthWest) + 1) * turnCount
	holdKey   = pedKey + 1
	keyCount  = maxPhases + 1
)

func movementKey(m timing.MovementID) int { return int(m.Bound)*turnCount + int(m.Turn) }

func (f *file) errorAt(number int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", f.name, number, timing.Problem(format, args...))
}

func parse(name, text string) (*file, error) {
	s := newScanner(text)
	p := parser{file: &file{name: name, text: text, delimiter: s.delimiter, nodes: map[int]*node{}}}
	var before, last line
	for l, ok := s.next(); ok; l, ok = s.next() {
		if err := p.add(l); err != nil {
			return nil, err
		}
		before, last = last, l
	}
	if p.cutShort(before, last) {
		return nil, p.errorAt(last.number, "the file ends in the middle of a row; was it copied whole?")
	}
	for _, needed := range []section{lanesSection, timeplansSection, phasesSection} {
		if !p.has[needed] {
			return nil, timing.Problem("%s: the [%s] section is missing or has no header row; a UTDF file needs [Lanes], [Timeplans] and [Phases]",
				name, sectionNames[needed])
		}
	}
	slices.SortFunc(p.order, func(a, b *node) int { return a.id - b.id })
	return p.file, nil
}

// parser is the state of reading a file from top to bottom.
type parser struct {
	*file
	section section
	header  *header
	records map[string]record // of this section, as the file spells them
	last    *node
	spare   []row
}

// cutShort reports whether the last row breaks off, in a file that writes its rows in full.
// A flashing time of 18 s must not be read as 1 s.
func (p *parser) cutShort(before, last line) bool {
	if p.header == nil || last.at+len(last.text) < len(p.text) || strings.Trim(last.text, " \x1a"+string(p.delimiter)) == "" {
		return false
	}
	width := len(p.header.keys)
	return strings.HasSuffix(before.text, string(p.delimiter)) &&
		len(splitCells(nil, before.text, p.delimiter)) >= width && len(splitCells(nil, last.text, p.delimiter)) < width
}

func (p *parser) add(l line) error {
	if len(l.text) > maxRowSize {
		return p.errorAt(l.number, "a row is over the limit of %d KiB", maxRowSize>>10)
	}
	first, rest, _ := cutCell(l.text, p.delimiter)
	if first = content(first); first == "" {
		return nil
	}
	if s, ok := sectionNamed(first); ok {
		p.section, p.header, p.records = s, nil, map[string]record{}
		return nil
	}
	switch {
	case p.section == otherSection:
		return nil
	case strings.EqualFold(first, "RECORDNAME") || strings.EqualFold(first, "INTID"):
		return p.readHeader(l)
	case p.header == nil && recordNamed(p.section, first) != unread:
		return p.errorAt(l.number, "this record comes before the header row of [%s], which starts with RECORDNAME", sectionNames[p.section])
	case p.header == nil:
		return nil // the title
	case p.section == nodesSection:
		if first[0] == '#' {
			return nil
		}
		return p.keep(l, nodeType, first)
	}
	r, known := p.records[first]
	if !known {
		const mostSpellings = 1000
		if r = recordNamed(p.section, first); len(p.records) < mostSpellings {
			p.records[first] = r
		}
	}
	if r == unread {
		return nil
	}
	id, _, _ := cutCell(rest, p.delimiter)
	return p.keep(l, r, content(id))
}

func (p *parser) keep(l line, r record, id string) error {
	n := &p.network
	if p.section != networkSection {
		var err error
		if n, err = p.nodeNamed(id, l); err != nil {
			return err
		}
	}
	if earlier := n.rows[r]; earlier != nil {
		if padding := string(p.delimiter) + " "; strings.TrimRight(earlier.text, padding) == strings.TrimRight(l.text, padding) {
			return nil
		}
		return p.errorAt(l.number, "this record is also at line %d, with other values; remove one", earlier.number)
	}
	if len(p.spare) == 0 {
		p.spare = make([]row, 256)
	}
	p.spare[0] = row{l, p.header}
	n.rows[r], n.has[p.section] = &p.spare[0], true
	p.spare = p.spare[1:]
	if !p.decimalComma && (r == peakHourFactor || r == cycleLength || p.section == phasesSection) {
		p.decimalComma = p.showsDecimalComma(l.text)
	}
	return nil
}

// showsDecimalComma looks at a row whose values are all under a thousand.
func (f *file) showsDecimalComma(text string) bool {
	if f.delimiter != ',' {
		return strings.Contains(text, ",")
	}
	return strings.Contains(text, `"`) &&
		slices.ContainsFunc(splitCells(nil, text, ','), func(cell string) bool { return strings.Contains(cell, ",") })
}

func (p *parser) nodeNamed(id string, l line) (*node, error) {
	if p.last != nil && p.last.name == id {
		return p.last, nil
	}
	value, ok := parseNumber(id, p.decimalComma)
	if !ok || value < 0 || value > maxNodeID || value != float64(int(value)) {
		return nil, p.errorAt(l.number, "INTID is %s, which is not a node number", excerpt(id))
	}
	n := p.nodes[int(value)]
	if n == nil {
		if len(p.order) == maxNodes {
			return nil, p.errorAt(l.number, "more than the limit of %d nodes", maxNodes)
		}
		n = &node{id: int(value), name: strconv.Itoa(int(value))}
		p.nodes[n.id] = n
		p.order = append(p.order, n)
	}
	p.last = n
	return n, nil
}

func (p *parser) readHeader(l line) error {
	h := &header{section: p.section, names: splitCells(nil, l.text, p.delimiter)}
	for len(h.names) > 0 && content(h.names[len(h.names)-1]) == "" {
		h.names = h.names[:len(h.names)-1]
	}
	if len(h.names) > maxColumns {
		return p.errorAt(l.number, "more than the limit of %d columns", maxColumns)
	}
	labels := 2 // RECORDNAME and INTID
	if p.section == networkSection || p.section == nodesSection {
		labels = 1
	} else if len(h.names) < labels || !strings.EqualFold(content(h.names[1]), "INTID") {
		return p.errorAt(l.number, "the header of [%s] must start with RECORDNAME and INTID", sectionNames[p.section])
	}
	for i := range h.names {
		name := strings.ToUpper(content(h.names[i]))
		key := columnKey(p.section, name)
		switch {
		case key >= keyCount:
			return p.errorAt(l.number, "column %s is past the limit of %d phases", excerpt(name), maxPhases)
		case key >= 0 && slices.Contains(h.keys, key):
			return p.errorAt(l.number, "column %s occurs twice", excerpt(name))
		case key < 0 && i >= labels && p.section == lanesSection && misspeltMovement(name):
			return p.errorAt(l.number, "column %s is not a movement, such as NBL or SET", excerpt(name))
		}
		h.names[i], h.keys = name, append(h.keys, key)
	}
	p.header, p.has[p.section] = h, true
	return nil
}

// misspeltMovement tells a slip in a movement's name, which would lose its traffic,
// from a column of notes.
func misspeltMovement(name string) bool {
	_, ok := timing.ParseBound(name[:min(2, len(name))])
	return ok && len(name) <= len("NBL2")
}

func columnKey(s section, name string) int {
	switch s {
	case nodesSection:
		if name == "TYPE" {
			return 0
		}
	case linksSection:
		if bound, ok := timing.ParseBound(name); ok {
			return int(bound)
		}
	case lanesSection:
		if m, ok := timing.ParseMovement(name); ok {
			return movementKey(m)
		}
		if i := slices.Index([]string{"PED", "HOLD"}, name); i >= 0 {
			return pedKey + i
		}
	case phasesSection:
		if number, err := strconv.Atoi(strings.TrimPrefix(name, "D")); err == nil && number > 0 {
			return number
		}
	default:
		if name == "DATA" {
			return 0
		}
	}
	return -1
}

func (h *header) name(key int) string { return h.names[slices.Index(h.keys, key)] }
