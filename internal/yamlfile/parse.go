package yamlfile

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"sort"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"retime/internal/files"
)

const (
	maxDepth = 32
	// maxValues bounds memory: the parser holds about 200 bytes for each key and value.
	maxValues = 7_000_000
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
	return &Error{s.Name, []Fault{{Line: line, Message: fmt.Sprintf(format, args...)}}}
}

// Locate returns the error for faults known by their paths. A nil Source gives no lines.
func (s *Source) Locate(faults []Fault) error {
	if s == nil {
		return newError("", faults)
	}
	if tree, err := s.Parse(); err == nil {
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
	if err := s.screen(); err != nil {
		return nil, err
	}
	root := jsonTree(s.Text)
	isJSON := root != nil
	if !isJSON {
		first, second, err := parse(s.Text)
		switch {
		case err != nil:
			return nil, s.syntaxError(err)
		case second != nil:
			return nil, s.At(second.Line, "a second YAML document starts here; a file holds only one")
		case first == nil:
			return nil, s.At(1, "the file is empty")
		}
		root = first
	}
	if _, err := (&gauge{s, map[*yaml.Node]extent{}}).measure(root, 1); err != nil {
		return nil, err
	}
	return &Tree{Node{root}, s, isJSON}, nil
}

// parse returns the first two documents that hold anything.
func parse(text string) (first, second *yaml.Node, err error) {
	decoder := yaml.NewDecoder(strings.NewReader(text))
	for second == nil {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, nil, err
		}
		switch {
		case len(document.Content) == 0 || isNull(document.Content[0]):
		case first == nil:
			first = document.Content[0]
		default:
			second = document.Content[0]
		}
	}
	return first, second, nil
}

// screen refuses, before the parser allocates anything, what it would choke on or misread.
func (s *Source) screen() error {
	values, line := 0, 0
	for text := range strings.Lines(s.Text) {
		line++
		content := strings.TrimLeft(text, " \t")
		if line == 1 && strings.HasPrefix(content, "```") {
			return s.At(line, "the file starts with a Markdown fence; take out the lines of backquotes")
		}
		if at := strings.IndexFunc(content, isUnprintable); at >= 0 {
			return s.At(line, "the line holds the control character %U", []rune(content[at:])[0])
		}
		if values += countValues(content); values > maxValues {
			return s.At(line, "the file holds more than the limit of %d keys and values", maxValues)
		}
	}
	return nil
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
		case '[', '{', '-', '?':
			n++
		}
	}
	return n
}

var syntaxMessage = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)$`)

// plainWords replaces the parser's commonest complaints.
var plainWords = map[string]string{
	"did not find expected key":                              "this line does not line up with those above it, or text follows a closing bracket or quote",
	"did not find expected '-' indicator":                    "this line does not line up with the list above it",
	"did not find expected ',' or '}'":                       "a { that opens here is not closed, or a comma is missing inside it",
	"did not find expected ',' or ']'":                       "a [ that opens here is not closed, or a comma is missing inside it",
	"did not find expected node content":                     "a value is missing, or a bracket is not closed",
	"mapping values are not allowed in this context":         "unexpected colon: check the indentation and the line above, and put text that holds a colon in quotes",
	"could not find expected ':'":                            "a key needs a colon and a space after it",
	"found unexpected end of stream":                         "a quote that opens here is not closed",
	"found character that cannot start any token":            "a value cannot start with this character; put it in quotes",
	"found unknown escape character":                         `a backslash inside "double quotes" starts an escape; use 'single quotes' or /`,
	"did not find expected hexdecimal number":                `a backslash inside "double quotes" starts an escape; use 'single quotes' or /`,
	"exceeded max depth of 10000":                            tooDeep,
	"block sequence entries are not allowed in this context": "a list item cannot start here; put a lone - in quotes",
}

var tooDeep = fmt.Sprintf("nested deeper than the limit of %d levels", maxDepth)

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
		message = "not valid YAML: " + clip(problem)
	}
	if text := s.line(line); strings.Contains(problem, "tab character") || strings.HasPrefix(strings.TrimLeft(text, " "), "\t") {
		message = "the line is indented with a tab; YAML allows only spaces there"
	}
	return s.At(line, "%s", message)
}

// firstFailure finds by bisection the first line with which the text gives an error. A
// large file is not parsed that often.
func (s *Source) firstFailure(from int, failure error) int {
	if len(s.Text) > 512<<10 {
		return from + 1
	}
	ends := []int{0}
	for text := range strings.Lines(s.Text) {
		ends = append(ends, ends[len(ends)-1]+len(text))
	}
	return max(1, sort.Search(len(ends)-1, func(lines int) bool {
		_, _, err := parse(s.Text[:ends[lines]])
		return err != nil && err.Error() == failure.Error()
	}))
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
	anchors map[*yaml.Node]extent
}

func (g *gauge) measure(n *yaml.Node, level int) (extent, error) {
	total := extent{values: 1}
	if n.Kind == yaml.AliasNode {
		var complete bool
		if total, complete = g.anchors[n.Alias]; !complete {
			return total, g.source.At(n.Line, "the alias %s is inside its own anchor", Quote(n.Value))
		}
	} else if n.Kind != yaml.ScalarNode {
		total.levels = 1
	}
	if level-1+total.levels > maxDepth {
		return total, g.source.At(n.Line, "%s", tooDeep)
	}
	total.values += len(n.Value) / 64 // long text costs time at each use
	for _, child := range n.Content {
		inner, err := g.measure(child, level+1)
		if err != nil {
			return total, err
		}
		total = extent{total.values + inner.values, max(total.levels, inner.levels+1)}
		if total.values > maxValues {
			return total, g.source.At(child.Line, "YAML aliases expand the file past the limit of %d keys and values", maxValues)
		}
	}
	if n.Anchor != "" {
		g.anchors[n] = total
	}
	return total, nil
}
