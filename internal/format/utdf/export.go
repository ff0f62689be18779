package utdf

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"retime/coordination"
	"retime/internal/rule"
	"retime/internal/study"
	"retime/timing"
)

// Exported is a UTDF file with plans written into it.
type Exported struct {
	Data     []byte
	Changed  int // controllers
	Findings []timing.Finding
}

// Export writes plans into a UTDF file. Only the cells whose values change are
// replaced: every other byte stays, and so do the encoding and the line ends.
func Export(name string, data []byte, plans coordination.Plans) (*Exported, error) {
	m, err := read(name, data)
	if err != nil {
		return nil, err
	}
	text, wide, err := narrow(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	raw, err := parse(name, text)
	if err != nil {
		return nil, err
	}
	e := &editor{file: raw, edits: map[*row]map[int]timing.Tenths{}}
	e.study = sync.OnceValues(func() (*study.Study, error) { return study.Build(m.doc, ".") })
	out := &Exported{}
	for _, id := range slices.Sorted(maps.Keys(plans)) {
		number, _ := strconv.Atoi(id)
		c := m.controllers[number]
		if c == nil || c.name != id || raw.nodes[number] == nil {
			return nil, timing.Problem("%s has no controller %s", name, excerpt(id))
		}
		plan, err := c.adopt(plans[id])
		if err != nil {
			return nil, timing.Problem("%s: controller %s: %w", name, id, err)
		}
		today := c.present()
		if today != nil && SameTiming(today, plan) {
			continue
		}
		out.Changed++
		keepsGreens := sameButForOffset(plan, today)
		if plan.Free {
			plan = atMaximums(plan)
		}
		e.write(raw.nodes[number], c, plan)
		e.writeActuation(raw.nodes[number], c, plan)
		if !keepsGreens {
			if err := e.writeMeanGreens(raw.nodes[number], c, plan); err != nil {
				return nil, err
			}
		}
		out.Findings = append(out.Findings, e.cautions(raw.nodes[number], c, plan)...)
	}
	if e.err != nil {
		return nil, e.err
	}
	if out.Data = e.apply(); wide != nil {
		out.Data, err = wide.NewEncoder().Bytes(out.Data)
	}
	return out, err
}

// narrow returns text in which ASCII is one byte a character. Only UTF-16 and UTF-32
// need decoding for that; their byte-order mark stays in the text.
func narrow(data []byte) (string, encoding.Encoding, error) {
	if bytes.IndexByte(data, 0) < 0 {
		return string(data), nil, nil
	}
	for _, wide := range []encoding.Encoding{
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
	} {
		if text, err := wide.NewDecoder().Bytes(data); err == nil && bytes.Contains(bytes.ToUpper(text), []byte("RECORDNAME")) {
			return string(text), wide, nil
		}
	}
	return "", nil, timing.Problem("the file's encoding cannot be kept")
}

// SameTiming reports whether two plans show the same signals at the same times, in the same mode
// and with the same passage times, minimum and maximum greens.
func SameTiming(a, b *timing.Plan) bool {
	if a.Cycle != b.Cycle || a.Free != b.Free || len(a.Phases) != len(b.Phases) {
		return false
	}
	startsA, startsB := a.Starts(), b.Starts()
	for i, t := range a.Phases {
		if k := slices.Index(b.Phases, t); k < 0 || startsA[i] != startsB[k] {
			return false
		}
	}
	return true
}

// adopt puts a plan in the controller's terms: its phases in order, its reference
// phases, and its pedestrian times where the plan has none.
func (c *controller) adopt(given *timing.Plan) (*timing.Plan, error) {
	plan := &timing.Plan{Cycle: given.Cycle, Sequence: given.Sequence, Free: given.Free}
	for _, p := range c.phases {
		t := given.Phase(timing.PhaseID(p.ID))
		switch {
		case t == nil:
			return nil, timing.Problem("the plan leaves out phase %s, which the file runs; remove the phase in Synchro, and export into that file", p.ID)
		case t.LPI > 0:
			return nil, timing.Problem("phase %s has a leading pedestrian interval, for which UTDF has no record", p.ID)
		}
		own := p.withoutRepeats(*t, given.Free)
		if own.Flashing == 0 && p.Walk != nil && p.Flashing != nil {
			own.Walk, own.Flashing = tenths(*p.Walk), tenths(*p.Flashing)
		}
		plan.Phases = append(plan.Phases, own)
	}
	if len(given.Phases) != len(c.phases) || len(c.phases) == 0 {
		return nil, timing.Problem("the plan has phases that are not in use in the file")
	}
	if !slices.EqualFunc(plan.Sequence, c.rings, func(ring [][]timing.PhaseID, own [][]*phase) bool {
		return slices.EqualFunc(ring, own, func(group []timing.PhaseID, own []*phase) bool { return len(group) == len(own) })
	}) {
		return nil, timing.Problem("the plan's rings and barriers differ from the file's; only the order of phases may change")
	}
	if slices.ContainsFunc(slices.Concat(slices.Concat(plan.Sequence...)...), func(id timing.PhaseID) bool { return plan.Phase(id) == nil }) {
		return nil, timing.Problem("the plan's rings have phases that are not in use in the file")
	}
	for _, id := range c.coordinated {
		plan.Coordinated = append(plan.Coordinated, timing.PhaseID(id))
	}
	first := slices.IndexFunc(given.Phases, func(t timing.PhaseTime) bool { return t.ID == plan.Phases[0].ID })
	plan.Offset = (given.Starts()[first] - plan.Starts()[0]).Mod(plan.Cycle)
	return plan, nil
}

// editor collects new values for cells, by row and column key.
type editor struct {
	*file
	edits map[*row]map[int]timing.Tenths
	old   values
	study func() (*study.Study, error) // the file's own, built when first needed
}

// write changes all of a controller's timing records together, because Synchro lets the
// phases' start times override the offset.
func (e *editor) write(n *node, c *controller, plan *timing.Plan) {
	zero := plan.OffsetAt(c.reference)
	e.set(n, cycleLength, 0, plan.Cycle)
	e.set(n, offset, 0, zero)
	for r, ring := range plan.Sequence {
		for b, group := range ring {
			for i, id := range group {
				if slot := c.rings[r][b][i]; slot.ID != string(id) {
					number, _ := strconv.Atoi(string(id))
					e.set(n, barrierRingPosition, number, timing.Tenths(slot.brp)*timing.Second)
				}
			}
		}
	}
	for i, start := range plan.Starts() {
		p, t := c.phases[i], plan.Phases[i]
		e.set(n, maxGreen, p.Number, cmp.Or(t.MaxGreen, t.Green()))
		e.set(n, yellow, p.Number, t.Yellow)
		e.set(n, allRed, p.Number, t.AllRed)
		if t.Flashing > 0 {
			e.set(n, walk, p.Number, t.Walk)
			e.set(n, dontWalk, p.Number, t.Flashing)
		}
		yield := start + t.Green()
		yield170 := yield
		if p.Recall == "pedestrian" || p.Recall == "max" || c.controlUnder(plan) == timing.ActuatedCoordinated && slices.Contains(c.coordinated, p.ID) {
			e.read(n, dontWalk, &e.old)
			if yield170 -= t.Flashing; t.Flashing == 0 {
				yield170 -= tenths(e.old.number[p.Number])
			}
		}
		for r, at := range map[record]timing.Tenths{
			phaseStart: start, phaseEnd: start + t.Split, phaseYield: yield, phaseYield170: yield170,
			localStart: start - zero, localYield: yield - zero, localYield170: yield170 - zero,
		} {
			// A writer that leaves out a computed record has it left out again.
			if e.read(n, r, &e.old); e.old.filled[p.Number] {
				e.set(n, r, p.Number, at.Mod(plan.Cycle))
			}
		}
	}
}

func (e *editor) set(n *node, r record, key int, value timing.Tenths) {
	row := n.rows[r]
	if row == nil || !slices.Contains(row.header.keys, key) {
		if e.err == nil {
			e.err = timing.Problem("%s: controller %s has no %s record to hold the plan; add an empty one", e.name, n.name, excerpt(r.name()))
		}
		return
	}
	if e.read(n, r, &e.old); e.old.filled[key] && e.old.number[key] == seconds(value) {
		return
	}
	if e.edits[row] == nil {
		e.edits[row] = map[int]timing.Tenths{}
	}
	e.edits[row][key] = value
}

// cautions tell of settings that would make Synchro undo a new offset, and of a new mode.
func (e *editor) cautions(n *node, c *controller, plan *timing.Plan) (findings []timing.Finding) {
	warn := func(message timing.Phrase) {
		findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: rule.SynchroSetting, Junction: c.name, Message: message})
	}
	zero := plan.OffsetAt(c.reference)
	if e.read(n, master, &e.old); e.old.number[0] != 0 && zero != 0 && !plan.Free {
		warn(timing.Say("Master holds this offset at zero in Synchro; clear it there to keep the plan's %v s.", zero))
	}
	switch {
	case plan.Free && !c.runsFree():
		warn(timing.Say("Control Type is changed to actuated-uncoordinated, because the plan runs this signal free."))
	case !plan.Free && c.runsFree():
		warn(timing.Say("Control Type is changed to actuated-coordinated, because the plan has a cycle and an offset; check the recall of the reference phases."))
	}
	return findings
}

func (e *editor) apply() []byte {
	out := make([]byte, 0, len(e.text)+len(e.text)/16)
	done := 0
	for _, row := range slices.SortedFunc(maps.Keys(e.edits), func(a, b *row) int { return a.at - b.at }) {
		cells := splitCells(nil, row.text, e.delimiter)
		for key, value := range e.edits[row] {
			column := slices.Index(row.header.keys, key)
			for len(cells) <= column {
				cells = append(cells, "")
			}
			cells[column] = e.respell(cells[column], value)
		}
		out = append(append(out, e.text[done:row.at]...), strings.Join(cells, string(e.delimiter))...)
		done = row.at + len(row.text)
	}
	return append(out, e.text[done:]...)
}

// respell puts a value in a cell, and keeps its quotes, padding, star and style.
func (e *editor) respell(cell string, value timing.Tenths) string {
	old, text := strings.TrimPrefix(content(cell), "*"), value.String()
	if strings.HasSuffix(old, ".0") || strings.HasSuffix(old, ",0") {
		text = strconv.FormatFloat(seconds(value), 'f', 1, 64)
	}
	if e.decimalComma {
		text = strings.Replace(text, ".", ",", 1)
	}
	switch {
	case strings.IndexByte(text, e.delimiter) >= 0 && !strings.Contains(cell, `"`):
		return `"` + text + `"`
	case old == "":
		return text
	}
	return strings.Replace(cell, old, text, 1)
}
