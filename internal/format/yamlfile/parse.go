package yamlfile

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"retime/internal/format/files"
	"retime/timing"
)

const (
	maxDepth   = 32
	maxAnchors = 200_000
	// These bound memory: each key and value takes 56 bytes, or 250 by way of the library.
	maxValues        = 7_000_000
	maxLibraryValues = 1_500_000
)

// Source is the text of a file. It is kept, in place of the far larger tree, to find
// the lines of faults that show only after decoding.
type Source struct{ Name, Text string }

// NewSource decodes a file's bytes. No-break spaces, which come with text copied from a
// web page, become plain ones.
func NewSource(name string, data []byte) (*Source, error) {
	if len(data) > files.MaxSize {
		return nil, fmt.Errorf("%s: %w", name, files.ErrTooLarge)
	}
	text, err := files.Text(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return &Source{name, strings.ReplaceAll(text, "\u00a0", " ")}, nil
}

// At returns the error for one fault at a line.
func (s *Source) At(line int, format string, args ...any) error {
	return &Error{s.Name, []Fault{{Line: line, Message: timing.Say(format, args...)}}}
}

// Locate returns the error for faults known by their paths. A nil Source gives no lines.
func (s *Source) Locate(faults []Fault) error {
	if s == nil {
		return newError("", faults)
	}
	wanted := map[int]bool{}
	for _, fault := range faults {
		for _, step := range fault.Path {
			if place, ok := step.(int); ok {
				wanted[place] = true
			}
		}
	}
	if tree, err := s.tree(0, wanted); err == nil { // the limits were checked the first time
		for i := range faults {
			if faults[i].Path != nil {
				faults[i].Line = tree.Root.Line(faults[i].Path)
			}
		}
	}
	return newError(s.Name, faults)
}

// Tree is a parsed file whose depth and size, with aliases expanded, are within the limits.
type Tree struct {
	Root   Node
	source *Source
	isJSON bool
}

// Parse checks the syntax and the limits.
func (s *Source) Parse() (*Tree, error) {
	values, err := s.screen()
	if err != nil {
		return nil, err
	}
	tree, err := s.tree(values, nil)
	if err != nil {
		return nil, err
	}
	if _, err := (&gauge{s, map[*node]extent{}}).measure(tree.Root.n, 1); err != nil {
		return nil, err
	}
	return tree, nil
}

// tree parses a text that holds about so many keys and values. Given the places that are
// wanted, it may leave out the other items of lists.
func (s *Source) tree(values int, wanted map[int]bool) (*Tree, error) {
	if root := jsonTree(s.Text); root != nil {
		return &Tree{Node{root}, s, true}, nil
	}
	q := newQuick(s.Text)
	q.wanted = wanted
	if root := q.document(); root != nil {
		return &Tree{Node{root}, s, false}, nil
	}
	if q.limit.Format != "" {
		return nil, s.At(q.line, "%s", q.limit)
	}
	if len(q.sound) > 0 || isLarge(s.Text) {
		if err := s.faultNear(q); err != nil {
			return nil, err
		}
	}
	if values > maxLibraryValues {
		return nil, s.At(q.line, "a file of more than %d keys and values is limited to plain YAML: each value on one line, "+
			"no tabs or tags, and each anchor's name used once", maxLibraryValues)
	}
	first, second, err := parse(strings.NewReader(s.Text))
	switch {
	case err != nil:
		return nil, s.syntaxError(err)
	case second != nil:
		return nil, s.At(second.Line, "a second YAML document starts here; a file holds only one")
	case first == nil:
		return nil, s.At(1, "the file is empty")
	}
	return &Tree{Node{new(arena).convert(first, map[*yaml.Node]*node{})}, s, false}, nil
}

// parse returns the first two documents that hold anything, by the library.
func parse(text io.Reader) (first, second *yaml.Node, err error) {
	decoder := yaml.NewDecoder(text)
	for second == nil {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, nil, err
		}
		switch {
		case len(document.Content) == 0 || document.Content[0].Kind == yaml.ScalarNode && document.Content[0].Tag == "!!null":
		case first == nil:
			first = document.Content[0]
		default:
			second = document.Content[0]
		}
	}
	return first, second, nil
}

// screen refuses, before a parser allocates anything, what it would choke on or misread.
// It returns an estimate of the keys and values.
func (s *Source) screen() (values int, err error) {
	line := 0
	for text := range strings.Lines(s.Text) {
		line++
		content := strings.TrimLeft(text, " \t")
		if line == 1 && strings.HasPrefix(content, "```") {
			return 0, s.At(line, "the file starts with a Markdown fence; take out the lines of backquotes")
		}
		for _, r := range content {
			if isUnprintable(r) {
				return 0, s.At(line, "the line holds the control character %U", r)
			}
		}
		if values += countValues(content); values > maxValues {
			return 0, s.At(line, "the file holds more than the limit of %d keys and values", maxValues)
		}
	}
	return values, nil
}

// isUnprintable includes the Unicode line breaks, which would put the parser's line count out.
func isUnprintable(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' || r >= 0x7f && r < 0xa0 || r == 0x2028 || r == 0x2029 || r == 0xfffe || r == 0xffff
}

// countValues estimates, by punctuation, the nodes that a line makes.
func countValues(line string) int {
	if line == "" || line == "\n" {
		return 0
	}
	if line[0] == '#' {
		return 1
	}
	n, keyed := 1, false
	for i := range len(line) {
		switch line[i] {
		case ':':
			n, keyed = n+1, true
		case ',':
			if n++; !keyed {
				n++ // in a mapping, a bare word is a key and an empty value
			}
			keyed = false
		case '[', '{', '?':
			n++
		case '-':
			if i+1 == len(line) || line[i+1] <= ' ' { // not the hyphen of a name
				n++
			}
		}
	}
	return n
}

var syntaxMessage = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)$`)

// plainWords replaces the parser's commonest complaints.
var plainWords = map[string]timing.Phrase{
	"did not find expected key":                              timing.Say("this line does not line up with those above it, or text follows a closing bracket or quote"),
	"did not find expected '-' indicator":                    timing.Say("this line does not line up with the list above it"),
	"did not find expected ',' or '}'":                       timing.Say("a { that opens here is not closed, or a comma is missing inside it"),
	"did not find expected ',' or ']'":                       timing.Say("a [ that opens here is not closed, or a comma is missing inside it"),
	"did not find expected node content":                     timing.Say("a value is missing, or a bracket is not closed"),
	"mapping values are not allowed in this context":         timing.Say("unexpected colon: check the indentation and the line above, and put text that holds a colon in quotes"),
	"could not find expected ':'":                            timing.Say("a key needs a colon and a space after it"),
	"found unexpected end of stream":                         timing.Say("a quote that opens here is not closed"),
	"found character that cannot start any token":            timing.Say("a value cannot start with this character; put it in quotes"),
	"found unknown escape character":                         timing.Say(`a backslash inside "double quotes" starts an escape; use 'single quotes' or /`),
	"did not find expected hexdecimal number":                timing.Say(`a backslash inside "double quotes" starts an escape; use 'single quotes' or /`),
	"exceeded max depth of 10000":                            tooDeep,
	"block sequence entries are not allowed in this context": timing.Say("a list item cannot start here; put a lone - in quotes"),
}

// rareComplaints are the parser's own words, listed so that they are translated.
var rareComplaints = []timing.Phrase{
	timing.Say("did not find expected <document start>"),
	timing.Say("did not find expected alphabetic or numeric character"),
	timing.Say("did not find expected comment or line break"),
	timing.Say("did not find expected whitespace or line break"),
	timing.Say("did not find expected tag URI"),
	timing.Say("did not find the expected '>'"),
	timing.Say("did not find URI escaped octet"),
	timing.Say("found undefined tag handle"),
	timing.Say("found unknown directive name"),
	timing.Say("could not find expected directive name"),
	timing.Say("found unexpected non-alphabetical character"),
	timing.Say("found incompatible YAML document"),
	timing.Say("found unexpected document indicator"),
	timing.Say("found invalid Unicode character escape code"),
	timing.Say("found an indentation indicator equal to 0"),
	timing.Say("mapping keys are not allowed in this context"),
	timing.Say("control characters are not allowed"),
}

var unknownAnchor = regexp.MustCompile(`^unknown anchor '(.*)' referenced$`)

func complaint(problem string) timing.Phrase {
	if parts := unknownAnchor.FindStringSubmatch(problem); parts != nil {
		return timing.Say("unknown anchor '%s' referenced", clip(parts[1]))
	}
	if i := slices.IndexFunc(rareComplaints, func(p timing.Phrase) bool { return p.Format == problem }); i >= 0 {
		return rareComplaints[i]
	}
	return timing.Say("%s", clip(problem))
}

var tooDeep = timing.Say("nested deeper than the limit of %d levels", maxDepth)

func (s *Source) syntaxError(err error) error {
	line, problem := 0, err.Error()
	if parts := syntaxMessage.FindStringSubmatch(problem); parts != nil {
		line, _ = strconv.Atoi(parts[1])
		problem = parts[2]
	}
	switch {
	case strings.HasPrefix(problem, "did not find expected ',"), problem == "did not find expected node content":
		line++ // the parser counts these from zero
	case line == 0, problem == "did not find expected key", problem == "did not find expected '-' indicator", strings.Contains(problem, "tab character"):
		line = s.firstFailure(line, err) // these name the start of the block, or no line at all
	}
	message, known := plainWords[problem]
	if !known {
		message = timing.Say("not valid YAML: %s", complaint(problem))
	}
	if text := s.line(line); strings.Contains(problem, "tab character") || strings.HasPrefix(strings.TrimLeft(text, " "), "\t") {
		message = timing.Say("the line is indented with a tab; YAML allows only spaces there")
	}
	return s.At(line, "%s", message)
}

// firstFailure finds by bisection the first line with which the text gives an error. A
// large file is not parsed that often.
func (s *Source) firstFailure(from int, failure error) int {
	if isLarge(s.Text) {
		return from + 1
	}
	var ends []int // of the lines that hold anything
	end := 0
	for text := range strings.Lines(s.Text) {
		if end += len(text); text != "\n" {
			ends = append(ends, end)
		}
	}
	first := sort.Search(len(ends)-1, func(i int) bool {
		_, _, err := parse(strings.NewReader(s.Text[:ends[i]]))
		return err != nil && err.Error() == failure.Error()
	})
	return 1 + strings.Count(s.Text[:ends[first]-1], "\n")
}

func (s *Source) line(number int) string {
	for text := range strings.Lines(s.Text) {
		if number--; number == 0 {
			return text
		}
	}
	return ""
}

// extent is the size and depth of a value with its aliases expanded.
type extent struct{ values, levels int }

// gauge measures a tree without expanding it.
type gauge struct {
	source  *Source
	anchors map[*node]extent
}

func (g *gauge) measure(n *node, level int) (extent, error) {
	total := extent{values: 1}
	if n.Kind == aliasNode {
		var complete bool
		if total, complete = g.anchors[resolve(n)]; !complete {
			return total, g.source.At(int(n.Line), "the alias %s is inside its own anchor", Quote(n.Value))
		}
	} else if n.Kind != scalarNode {
		total.levels = 1
	}
	if level-1+total.levels > maxDepth {
		return total, g.source.At(int(n.Line), "%s", tooDeep)
	}
	total.values += len(n.Value) / 64 // long text costs time at each use
	if n.Kind == aliasNode {
		return total, nil
	}
	for _, child := range n.Content {
		inner, err := g.measure(child, level+1)
		if err != nil {
			return total, err
		}
		total = extent{total.values + inner.values, max(total.levels, inner.levels+1)}
		if total.values > maxValues {
			return total, g.source.At(int(child.Line), "YAML aliases expand the file past the limit of %d keys and values", maxValues)
		}
	}
	if n.anchored {
		g.anchors[n] = total
	}
	return total, nil
}
