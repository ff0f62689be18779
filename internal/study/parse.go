package study

import (
	"strconv"
	"strings"

	"retime/internal/format/yamlfile"
	"retime/timing"
)

// formatVersion is that of the study and plan files that this program reads and writes.
const formatVersion = 1

const maxJunctions = 20_000

// Parse reads a study in YAML or JSON. The name is for messages. It checks keys, types
// and ranges; [Build] checks what the values refer to.
func Parse(name string, data []byte) (*Document, error) {
	source, err := yamlfile.NewSource(name, data)
	if err != nil {
		return nil, err
	}
	if err := limitJunctions(source); err != nil {
		return nil, err
	}
	tree, err := studyKind.parse(source)
	if err != nil {
		return nil, err
	}
	doc := &Document{source: source}
	if err := tree.Decode(doc); err != nil {
		return nil, err
	}
	doc.periodOrder = periodsAsWritten(tree.Root)
	return doc, nil
}

// limitJunctions counts junctions by a key that each must have, so as to refuse too many
// before spending seconds on parsing them.
func limitJunctions(source *yamlfile.Source) error {
	junctions, line := 0, 0
	for text := range strings.Lines(source.Text) {
		line++
		text, _, _ = strings.Cut(text, "#")
		if junctions += strings.Count(text, "approaches:") + strings.Count(text, `"approaches":`); junctions > maxJunctions {
			return source.At(line, "the study has more than the limit of %d junctions", maxJunctions)
		}
	}
	return nil
}

// kind is a sort of YAML file, known by a key that only it has.
type kind struct {
	key                string
	noun, name, advice timing.Phrase
}

var (
	studyKind    = kind{"intersections", timing.Say("study"), timing.Say("a study"), timing.Say("give the study first, and a plan with --plan")}
	planKind     = kind{"plans", timing.Say("plan"), timing.Say("a plan"), timing.Say("`retime design STUDY -o PLAN` writes one")}
	standardKind = kind{"extends", timing.Say("standard"), timing.Say("a standard"), timing.Say("it starts with a line such as `extends: contran`")}
)

// decode reads a file of this kind into the struct that target points to.
func (want kind) decode(name string, data []byte, target any) (*yamlfile.Source, error) {
	source, err := yamlfile.NewSource(name, data)
	if err != nil {
		return nil, err
	}
	tree, err := want.parse(source)
	if err != nil {
		return nil, err
	}
	return source, tree.Decode(target)
}

func (want kind) parse(source *yamlfile.Source) (*yamlfile.Tree, error) {
	// A small file is parsed in any case, so that a misspelt key gets its hint.
	if len(source.Text) > 1<<20 && !strings.Contains(source.Text, want.key) {
		return nil, want.missing(source, 1)
	}
	tree, err := source.Parse()
	if err != nil {
		return nil, err
	}
	return tree, want.expect(source, tree.Root)
}

func (want kind) missing(source *yamlfile.Source, line int) error {
	return source.At(line, "this is not %s: it has no `%s` key", want.name, want.key)
}

// expect refuses another sort of file, or a newer one, before its keys flood the output.
func (want kind) expect(source *yamlfile.Source, root yamlfile.Node) error {
	if !root.Get(want.key).Exists() {
		for _, other := range []kind{studyKind, planKind, standardKind} {
			if root.Get(other.key).Exists() {
				return source.At(root.Line(yamlfile.Path{other.key}), "this is %s, not %s; %s", other.name, want.name, want.advice)
			}
		}
	}
	if root.Text() != "" || root.Items() != nil {
		return want.missing(source, root.Line(nil))
	}
	if version, err := strconv.ParseFloat(root.Get("version").Text(), 64); err == nil && version > formatVersion {
		return source.At(root.Line(yamlfile.Path{"version"}),
			"the %s has format version %g, newer than the version %d that this retime reads; update retime", want.noun, version, formatVersion)
	}
	return nil
}

func periodsAsWritten(root yamlfile.Node) []string {
	var order []string
	seen := map[string]bool{}
	for _, junction := range root.Get("intersections").Items() {
		for key, byPeriod := range junction.Entries() {
			if key != "volumes" && key != "timing" && key != "routes" {
				continue
			}
			for id := range byPeriod.Entries() {
				if !seen[id] {
					order, seen[id] = append(order, id), true
				}
			}
		}
	}
	return order
}

// Marshal writes a study that [Parse] reads back as an equal document.
func Marshal(doc *Document) ([]byte, error) {
	if breaches := yamlfile.Check(doc); len(breaches) > 0 {
		b := &builder{doc: doc}
		for _, breach := range breaches {
			b.fail(breach.Path, "%s", breach.Message)
		}
		return nil, b.err()
	}
	return yamlfile.Append(nil, doc, doc.keyOrder()), nil
}

// keyOrder is the order in which periods, turns and movements are written.
func (d *Document) keyOrder() (first []string) {
	for _, p := range d.Periods {
		first = append(first, p.ID)
	}
	first = append(append(first, d.periodOrder...), turnNames...)
	for _, bound := range []string{"EB", "WB", "NB", "SB", "NE", "NW", "SE", "SW"} {
		for _, turn := range turnNames {
			first = append(first, bound+turn)
		}
	}
	return first
}
