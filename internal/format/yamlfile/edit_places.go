package yamlfile

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"retime/timing"
)

// places finds where in a text each value starts and ends. The library tells only the line and column of its start.
type places struct {
	text  string
	lines []int // where each starts
}

func (p *places) open(text string) (*yaml.Node, error) {
	root, _, err := parse(strings.NewReader(strings.ReplaceAll(text, "\u00a0", " ")))
	if err != nil || root == nil || strings.ContainsAny(text, "\u0085\u2028\u2029") { // the library counts those as lines
		return nil, timing.Problem("the file is written in a way that cannot be changed safely; edit it as text")
	}
	p.text, p.lines = text, []int{0}
	for line := range strings.Lines(text) {
		p.lines = append(p.lines, p.lines[len(p.lines)-1]+len(line))
	}
	return root, nil
}

func isBlock(n *yaml.Node) bool {
	return (n.Kind == yaml.MappingNode || n.Kind == yaml.SequenceNode) && n.Style&yaml.FlowStyle == 0
}

// position is where a value starts, with its anchor or tag.
func (p *places) position(n *yaml.Node) int {
	at := p.lines[min(n.Line, len(p.lines))-1]
	for range n.Column - 1 {
		_, size := utf8.DecodeRuneInString(p.text[at:])
		at += size
	}
	return at
}

// skip passes over spaces, comments and some other characters.
func (p *places) skip(at int, also string) int {
	for at < len(p.text) {
		letter, size := utf8.DecodeRuneInString(p.text[at:])
		switch {
		case letter == '#':
			at = p.endOfLine(at)
		case unicode.IsSpace(letter) || strings.ContainsRune(also, letter):
			at += size
		default:
			return at
		}
	}
	return at
}

func (p *places) endOfLine(at int) int {
	if length := strings.IndexByte(p.text[at:], '\n'); length >= 0 {
		return at + length
	}
	return len(p.text)
}

// span is a value's own text, after its anchor. That of a block ends with its last line, comment included.
func (p *places) span(n *yaml.Node) (from, to int) {
	from = p.position(n)
	if n.Kind == yaml.ScalarNode && n.Value == "" && n.Style == 0 {
		return from, from
	}
	for from < len(p.text) && (p.text[from] == '&' || p.text[from] == '!') {
		from = p.skip(from+strings.IndexFunc(p.text[from:]+" ", unicode.IsSpace), "")
	}
	switch {
	case n.Kind == yaml.AliasNode:
		return from, from + len("*") + len(n.Value)
	case n.Kind == yaml.ScalarNode:
		return from, p.endOfScalar(n, from)
	case len(n.Content) == 0:
		return from, min(p.skip(from+1, "")+1, len(p.text))
	}
	_, to = p.span(n.Content[len(n.Content)-1])
	if isBlock(n) {
		return from, p.endOfLine(to)
	}
	return from, min(p.skip(to, ",:")+1, len(p.text))
}

func (p *places) endOfScalar(n *yaml.Node, at int) int {
	if n.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0 {
		quote := p.text[at]
		for at++; at < len(p.text); at++ {
			if quote == '"' && p.text[at] == '\\' || quote == '\'' && strings.HasPrefix(p.text[at:], "''") {
				at++
			} else if p.text[at] == quote {
				return at + 1
			}
		}
		return len(p.text)
	}
	if n.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0 {
		at = p.endOfLine(at)
	}
	for word := range strings.FieldsSeq(n.Value) { // the lines between them may have been folded
		if start := strings.Index(p.text[at:], word); start >= 0 {
			at += start + len(word)
		}
	}
	return at
}

// collection is a list or mapping as it is written.
type collection struct {
	from, to int
	flow     bool
	indent   string // of a block's entries
	entries  []written
}

// written is an entry. It runs from its key or dash to the end of its value, or in a block to the end of that line.
type written struct {
	from, to   int
	key, value *yaml.Node
}

func (p *places) collection(n *yaml.Node) collection {
	c := collection{flow: !isBlock(n)}
	c.from, c.to = p.span(n)
	c.indent = strings.Repeat(" ", c.from-strings.LastIndexByte(p.text[:c.from], '\n')-1)
	last := c.from
	for i := 0; i < len(n.Content); i++ {
		e := written{from: p.position(n.Content[i])}
		if n.Kind == yaml.MappingNode {
			e.key = n.Content[i]
			i++
		} else if !c.flow {
			e.from = p.skip(last, "")
		}
		e.value = n.Content[i]
		if _, e.to = p.span(e.value); !c.flow {
			e.to = p.endOfLine(e.to)
		}
		c.entries, last = append(c.entries, e), e.to
	}
	return c
}

// join puts a collection together again. Each entry that stays keeps the spaces and comments before it, and
// the comments before one that goes are kept too.
func (p *places) join(c collection, pieces []piece) string {
	gap := func(i int) string {
		if i <= 0 || i >= len(c.entries) {
			return ""
		}
		return p.text[c.entries[i-1].to:c.entries[i].from]
	}
	usual := "\n" + c.indent
	if c.flow {
		usual = ", "
	}
	if last := gap(len(c.entries) - 1); last != "" && !strings.Contains(last, "#") && (c.flow || c.entries[0].key == nil) {
		usual = last
	}
	var out strings.Builder
	out.WriteString(p.text[c.from:c.entries[0].from])
	next := 0
	// orphans writes the comments before the entries that were dropped, up to one that stays.
	orphans := func(upTo int) {
		for ; next < upTo; next++ {
			for line := range strings.Lines(gap(next)) {
				if comment := strings.IndexByte(line, '#'); comment >= 0 && c.flow {
					out.WriteString(" " + line[comment:] + c.indent)
				} else if comment >= 0 {
					out.WriteString("\n" + strings.TrimSuffix(line, "\n"))
				}
			}
		}
		next++
	}
	for i, piece := range pieces {
		before := usual
		if piece.old >= 0 {
			orphans(piece.old)
		}
		if piece.old > 0 {
			before = gap(piece.old)
		}
		switch {
		case i > 0:
			out.WriteString(before)
		case !c.flow && (out.Len() > 0 || strings.Contains(before, "#")):
			out.WriteString(before)
		}
		out.WriteString(piece.text)
	}
	orphans(len(c.entries))
	return out.String() + p.text[c.entries[len(c.entries)-1].to:c.to]
}
