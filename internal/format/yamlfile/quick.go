package yamlfile

import (
	"strconv"
	"strings"

	"retime/timing"
)

// quick parses the YAML that studies and plans are written in: block and flow collections,
// values on one line, comments and anchors. The library needs six times the time and four
// times the memory, which a city cannot spare. At anything else, valid or not, quick gives
// up and the library decides, so its only messages are of limits. FuzzQuick compares the two.
type quick struct {
	text      string
	at        int
	line      int
	lineStart int
	lineFirst int // where the first token of the line is

	depth   int
	limit   timing.Phrase    // the one that was passed, if that is why it gave up
	anchors map[string]*node // nil while the value is being read
	arena
	// sound holds long runs of list items that parsed, and that nothing after them needs.
	sound []span
	// wanted, if set, holds the places in block lists of the only items that will be looked at.
	wanted map[int]bool
}

type span struct{ from, to int }

func newQuick(text string) *quick {
	return &quick{text: text, line: 1, anchors: map[string]*node{}}
}

// document returns nil if it gives up, with at and line where it did.
func (q *quick) document() *node {
	if strings.Contains(q.text, "\ufeff") {
		return nil
	}
	if q.skip(); q.column() == 0 && strings.HasPrefix(q.text[q.at:], "---\n") {
		q.at += len("---")
		q.skip()
	}
	root := q.block()
	if root == nil || root.Kind == scalarNode {
		return nil
	}
	if q.skip(); q.at < len(q.text) {
		return nil
	}
	return root
}

// peek takes the end of the text for the end of a line.
func (q *quick) peek(ahead int) byte {
	if q.at+ahead < len(q.text) {
		return q.text[q.at+ahead]
	}
	return '\n'
}

func isBlank(c byte) bool { return c == ' ' || c == '\n' }

func (q *quick) column() int { return q.at - q.lineStart }

func (q *quick) indicator(c byte) bool { return q.peek(0) == c && isBlank(q.peek(1)) }

func (q *quick) skipSpaces() {
	for q.peek(0) == ' ' {
		q.at++
	}
}

// skip moves past spaces, comments and line ends.
func (q *quick) skip() {
	for line := q.line; q.at < len(q.text); q.at++ {
		switch c := q.text[q.at]; {
		case c == ' ':
		case c == '\n':
			q.line, q.lineStart = q.line+1, q.at+1
		case c == '#' && (q.at == 0 || isBlank(q.text[q.at-1])):
			for q.peek(1) != '\n' {
				q.at++
			}
		default:
			if q.line > line {
				q.lineFirst = q.at
			}
			return
		}
	}
}

// block reads a value that starts a line or follows a dash.
func (q *quick) block() *node {
	column := q.column()
	if q.indicator('-') {
		return q.blockList(column)
	}
	if c := q.peek(0); c == '[' || c == '{' || c == '*' {
		return q.inline(false)
	}
	start := q.at
	first := q.scalar(false)
	if first == nil || !q.indicator(':') {
		return first
	}
	q.at = start
	return q.blockMapping(column)
}

// open starts a collection. Its members go on the stack, from the place returned.
func (q *quick) open(k kind) (n *node, mark int) {
	if q.depth++; q.depth > maxDepth {
		q.limit = tooDeep
		return nil, 0
	}
	return q.node(k, q.line), len(q.stack)
}

func (q *quick) close(n *node, mark int) *node {
	q.depth--
	q.adopt(n, mark)
	return n
}

// continues reports whether another member starts in a block's column, and whether the
// text makes sense there at all.
func (q *quick) continues(column int) (more, ok bool) {
	if q.skip(); q.at == len(q.text) {
		return false, true
	}
	return q.column() == column, q.at == q.lineFirst && q.column() <= column
}

func (q *quick) blockMapping(column int) *node {
	n, mark := q.open(mappingNode)
	for ok := n != nil; ok; {
		key := q.key(false)
		if key == nil || !q.push(key) || !q.push(q.blockValue(column, false)) {
			return nil
		}
		var more bool
		if more, ok = q.continues(column); ok && !more {
			return q.close(n, mark)
		}
	}
	return nil
}

func (q *quick) blockList(column int) *node {
	n, mark := q.open(listNode)
	var items run
	defer q.keep(&items)
	for ok := n != nil; ok; {
		q.extend(&items, len(q.stack)-mark)
		if q.at++; !q.push(q.item(column, len(q.stack)-mark)) {
			return nil
		}
		var more bool
		if more, ok = q.continues(column); ok && (!more || !q.indicator('-')) {
			return q.close(n, mark)
		}
	}
	return nil
}

// item reads a list's item, and gives back the memory of one that is not wanted.
func (q *quick) item(column, place int) *node {
	before, anchors := q.arena, len(q.anchors)
	n := q.blockValue(column, true)
	// An alias may be one of the mappings that a << merges.
	if n == nil || q.wanted == nil || q.wanted[place] || len(q.anchors) > anchors || n.Kind == aliasNode {
		return n
	}
	q.rewind(before)
	return unwanted
}

var unwanted = &node{null: true}

// blockValue reads what follows a key's colon or an item's dash.
func (q *quick) blockValue(column int, item bool) *node {
	line := q.line
	q.skipSpaces()
	anchor, ok := q.anchor()
	if !ok {
		return nil
	}
	q.skip()
	var n *node
	switch ended := q.at == len(q.text); {
	case !ended && q.line == line && (!item || anchor != ""):
		n = q.inline(false)
	case !ended && (q.column() > column || q.column() == column && !item && q.indicator('-')):
		n = q.block()
	default:
		n = q.node(scalarNode, line)
		n.null = true
	}
	return q.name(n, anchor, line)
}

func (q *quick) inline(flow bool) *node {
	switch q.peek(0) {
	case '[':
		return q.flow(listNode, ']')
	case '{':
		return q.flow(mappingNode, '}')
	case '*':
		name := q.word()
		if q.anchors[name] == nil {
			return nil
		}
		n := q.node(aliasNode, q.line)
		n.Value, n.Content = name, []*node{q.anchors[name]}
		return n
	}
	return q.scalar(flow)
}

func (q *quick) flow(k kind, end byte) *node {
	n, mark := q.open(k)
	if n == nil {
		return nil
	}
	var items run
	defer q.keep(&items)
	q.at++
	for q.skip(); q.peek(0) != end; {
		if k == listNode {
			q.extend(&items, len(q.stack)-mark)
		} else if !q.push(q.key(true)) {
			return nil
		}
		q.skip()
		line := q.line
		anchor, ok := q.anchor()
		if q.skip(); !ok || !q.push(q.name(q.inline(true), anchor, line)) {
			return nil
		}
		if q.skip(); q.peek(0) == ',' {
			q.at++
			q.skip()
		} else if q.peek(0) != end {
			return nil
		}
	}
	q.at++
	return q.close(n, mark)
}

// key reads a key and its colon.
func (q *quick) key(flow bool) *node {
	const longest = 1000 // YAML looks no further for the colon
	start := q.at
	n := q.scalar(flow)
	if n == nil || q.peek(0) != ':' || !flow && !isBlank(q.peek(1)) || q.at-start > longest {
		return nil
	}
	q.at++
	return n
}

// scalar reads a lone value and the spaces after it.
func (q *quick) scalar(flow bool) *node {
	rest := q.text[q.at:]
	switch q.peek(0) {
	case '"', '\'':
		return q.quoted()
	case '-', '.':
		if q.indicator('-') || q.column() == 0 && (strings.HasPrefix(rest, "---") || strings.HasPrefix(rest, "...")) {
			return nil
		}
	case '?', ':', ',', '[', ']', '{', '}', '#', '&', '*', '!', '|', '>', '%', '@', '`', '\n':
		return nil
	}
	start := q.at
	for ended := false; !ended; {
		switch q.peek(0) {
		case '\t':
			return nil
		case '\n':
			ended = true
		case ':':
			ended = isBlank(q.peek(1))
		case '#':
			ended = q.text[q.at-1] == ' '
		case ',', '[', ']', '{', '}', '?':
			ended = flow
		}
		if !ended {
			q.at++
		}
	}
	n := q.node(scalarNode, q.line)
	switch n.Value = strings.TrimRight(q.text[start:q.at], " "); n.Value {
	case "~", "null", "Null", "NULL":
		n.null = true
	case "<<":
		n.merge = true
	}
	return n
}

func (q *quick) quoted() *node {
	mark, end, escaped := q.peek(0), 1, false
	for ; q.peek(end) != mark || mark == '\'' && q.peek(end+1) == mark; end++ {
		switch c := q.peek(end); {
		case c == '\n':
			return nil
		case c == mark, c == '\\' && mark == '"':
			// These escapes mean in Go what they do in YAML.
			if end, escaped = end+1, true; c != mark && !strings.ContainsRune(`"\ntuU`, rune(q.peek(end))) {
				return nil
			}
		}
	}
	n := q.node(scalarNode, q.line)
	if n.Value = q.text[q.at+1 : q.at+end]; escaped && mark == '\'' {
		n.Value = strings.ReplaceAll(n.Value, "''", "'")
	} else if escaped {
		var err error
		if n.Value, err = strconv.Unquote(q.text[q.at : q.at+end+1]); err != nil {
			return nil
		}
	}
	q.at += end + 1
	q.skipSpaces()
	return n
}

// word reads the name after a & or *.
func (q *quick) word() string {
	q.at++
	start := q.at
	for c := q.peek(0); c == '_' || c == '-' || c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z'; c = q.peek(0) {
		q.at++
	}
	return q.text[start:q.at]
}

// anchor reads an anchor, if one is next. It gives up on a name that is used again.
func (q *quick) anchor() (name string, ok bool) {
	if q.peek(0) != '&' {
		return "", true
	}
	name = q.word()
	if len(q.anchors) == maxAnchors {
		q.limit = timing.Say("the file has more than the limit of %d anchors", maxAnchors)
		return "", false
	}
	_, taken := q.anchors[name]
	q.anchors[name] = nil
	return name, name != "" && !taken && isBlank(q.peek(0))
}

// name gives a value its anchor, at which it then starts.
func (q *quick) name(n *node, anchor string, line int) *node {
	if n == nil || anchor == "" {
		return n
	}
	if n.Kind == aliasNode {
		return nil
	}
	n.Line, n.anchored, q.anchors[anchor] = int32(line), true, n
	return n
}

// run is a stretch of a list's items, none of which defines an anchor.
type run struct {
	span
	anchors int // how many were defined at its start
}

// extend takes a run up to the item that starts here. The first item is in none, since it
// may share its line with what holds the list.
func (q *quick) extend(r *run, index int) {
	if index <= 1 || r.anchors != len(q.anchors) {
		q.keep(r)
		r.from, r.anchors = q.at, len(q.anchors)
	}
	r.to = q.at
}

func (q *quick) keep(r *run) {
	const worthwhile = 4096
	if r.to-r.from < worthwhile {
		return
	}
	for len(q.sound) > 0 && q.sound[len(q.sound)-1].from >= r.from && q.sound[len(q.sound)-1].to <= r.to {
		q.sound = q.sound[:len(q.sound)-1]
	}
	q.sound = append(q.sound, r.span)
}
