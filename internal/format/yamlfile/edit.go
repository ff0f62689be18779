package yamlfile

import (
	"encoding/json"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"retime/timing"
)

// Rewrite changes a file's text as little as it can, so that it decodes to want. Comments, order and
// the spelling of all that stays are kept. decode reads a text as the file is read, and gives the same type
// as want. The result is checked with it, so a text that cannot be changed safely is refused.
func Rewrite[T any](text string, want *T, first []string, decode func(string) (*T, error)) (string, error) {
	// A change under an anchor reaches its aliases too. The next round gives those their own values back.
	const rounds = 4
	r := rewriter{order: newEncoder(nil, first).rank, json: json.Valid([]byte(text))}
	wanted := part{reflect.ValueOf(want).Elem(), &field{}}
	for round := range rounds + 1 {
		have, err := decode(text)
		if err != nil {
			if round > 0 && strings.Contains(r.text, "*") {
				break
			}
			return "", err
		}
		had := part{reflect.ValueOf(have).Elem(), &field{}}
		if r.flow(had) == r.flow(wanted) {
			return text, nil
		}
		root, err := r.open(text)
		if err != nil {
			return "", err
		}
		if inner, ok := r.inside(root, had, wanted); ok {
			from, to := r.span(root)
			text = text[:from] + inner + text[to:]
		}
	}
	return "", timing.Problem("this part of the file is shared through a YAML anchor, or is written in a way that cannot be changed safely; edit it as text")
}

// part is a value, with the field whose tags say how it is written.
type part struct {
	value reflect.Value
	field *field
}

type rewriter struct {
	places
	order map[string]int // of the keys of maps
	json  bool
}

func (r *rewriter) flow(p part) string {
	e := &encoder{rank: r.order}
	e.flow(p.value, p.field)
	return string(e.out)
}

// member is an entry of a mapping, or an item of a list, which has no key.
type member struct {
	key string
	part
}

func (r *rewriter) members(p part) (all []member, kind yaml.Kind) {
	switch v := p.value; v.Kind() {
	case reflect.Struct, reflect.Map:
		(&encoder{rank: r.order}).members(v, p.field, func(key string, v reflect.Value, f *field) {
			all = append(all, member{key, part{simplest(v), f}})
		})
		return all, yaml.MappingNode
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			all = append(all, member{"", part{simplest(v.Index(i)), p.field}})
		}
		return all, yaml.SequenceNode
	}
	return nil, yaml.ScalarNode
}

// piece is a member of a rewritten collection. Its place among the old entries is negative if it is new.
type piece struct {
	old  int
	text string
}

// inside rewrites a collection member by member. It fails where the whole must be written anew.
func (r *rewriter) inside(node *yaml.Node, had, want part) (string, bool) {
	old, oldKind := r.members(had)
	wanted, kind := r.members(want)
	if kind == yaml.ScalarNode || kind != oldKind || kind != node.Kind || len(wanted) == 0 || len(node.Content) == 0 {
		return "", false
	}
	c := r.collection(node)
	match := r.matchItems
	if kind == yaml.MappingNode {
		match = r.matchKeys
	}
	pieces, ok := match(c, old, wanted)
	if !ok {
		return "", false
	}
	return r.join(c, pieces), true
}

func (r *rewriter) matchKeys(c collection, old, wanted []member) (pieces []piece, ok bool) {
	for i, e := range c.entries {
		pieces = append(pieces, piece{i, r.text[e.from:e.to]})
	}
	find := func(key string) int {
		if plain, err := strconv.Unquote(key); err == nil {
			key = plain
		}
		for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
			if i := slices.IndexFunc(pieces, func(p piece) bool { return p.old >= 0 && same(c.entries[p.old].key.Value, key) }); i >= 0 {
				return i
			}
		}
		return -1
	}
	merges := find("<<") >= 0
	for _, was := range old {
		at := find(was.key)
		kept := slices.ContainsFunc(wanted, func(m member) bool { return m.key == was.key })
		switch {
		case at < 0 && (!kept || !merges && was.field.omitEmpty): // it is spelt otherwise, or comes from a merge
			return nil, false
		case !kept:
			pieces = slices.Delete(pieces, at, at+1)
		}
	}
	after := len(pieces) - 1 // a new key follows the one before it in the usual order
	for _, m := range wanted {
		was := slices.IndexFunc(old, func(o member) bool { return o.key == m.key })
		changed := was < 0 || r.flow(old[was].part) != r.flow(m.part)
		at := find(m.key)
		switch {
		case at >= 0 && changed:
			var before part // a key that the file gives as zero is among no members
			if was >= 0 {
				before = old[was].part
			}
			pieces[at].text = r.change(c, pieces[at].old, before, m)
		case changed:
			at = after + 1
			pieces = slices.Insert(pieces, at, piece{-1, r.render(c, m)})
		case at < 0:
			continue
		}
		after = at
	}
	return pieces, len(pieces) > 0
}

// matchItems pairs the items that are alike or have the same id, and then those that are left between them.
func (r *rewriter) matchItems(c collection, old, wanted []member) (pieces []piece, ok bool) {
	if len(old) != len(c.entries) { // as where a range of days stands for several
		return nil, false
	}
	names := func(items []member) (all []string) {
		for _, item := range items {
			all = append(all, r.identity(item.part))
		}
		return all
	}
	oldNames, newNames := names(old), names(wanted)
	next := 0
	for i, m := range wanted {
		at := slices.Index(oldNames[next:], newNames[i])
		switch {
		case len(old) == len(wanted), at < 0 && next < len(old) && !slices.Contains(newNames[i:], oldNames[next]):
			at = next
		case at < 0:
			pieces = append(pieces, piece{-1, r.render(c, m)})
			continue
		default:
			at += next
		}
		text := r.text[c.entries[at].from:c.entries[at].to]
		if r.flow(old[at].part) != r.flow(m.part) {
			text = r.change(c, at, old[at].part, m)
		}
		pieces, next = append(pieces, piece{at, text}), at+1
	}
	return pieces, true
}

func (r *rewriter) identity(p part) string {
	if p.value.Kind() == reflect.Struct {
		if id := p.value.FieldByName("ID"); id.IsValid() {
			return id.String()
		}
	}
	return r.flow(p)
}

// change returns the new text of an entry.
func (r *rewriter) change(c collection, i int, had part, want member) string {
	e := c.entries[i]
	from, to := r.span(e.value)
	inner, ok := r.inside(e.value, had, want.part)
	if !ok {
		if from == to || isBlock(e.value) || !c.flow && !onOneLine(want.value, want.field) {
			return r.render(c, want)
		}
		inner = r.inline(want.part)
	}
	return r.text[e.from:from] + inner + r.text[to:e.to]
}

func (r *rewriter) inline(p part) string {
	if r.json {
		return asJSON(r.flow(p))
	}
	return r.flow(p)
}

// render writes a whole entry of a collection.
func (r *rewriter) render(c collection, m member) string {
	lead := m.key + ": "
	switch {
	case m.key != "" && r.json && m.key[0] != '"':
		lead = `"` + m.key + `": `
	case m.key == "" && c.flow:
		lead = ""
	case m.key == "":
		lead = "- "
	}
	if c.flow || onOneLine(m.value, m.field) {
		return lead + r.inline(m.part)
	}
	e := &encoder{rank: r.order}
	e.block(m.value, m.field, 1, m.key == "")
	if m.key != "" {
		lead = m.key + ":\n"
	}
	return strings.ReplaceAll(lead+strings.TrimSuffix(string(e.out), "\n"), "\n", "\n"+c.indent)
}

// asJSON turns one line of YAML into JSON, so that a file in JSON stays so.
func asJSON(flow string) string {
	var node yaml.Node
	if yaml.Unmarshal([]byte(flow), &node) != nil {
		return flow
	}
	var write func(n *yaml.Node, key bool) string
	write = func(n *yaml.Node, key bool) string {
		var parts []string
		for i, child := range n.Content {
			text := write(child, n.Kind == yaml.MappingNode && i%2 == 0)
			if n.Kind == yaml.MappingNode && i%2 == 1 {
				parts[len(parts)-1] += ": " + text
			} else {
				parts = append(parts, text)
			}
		}
		switch {
		case n.Kind == yaml.MappingNode:
			return "{" + strings.Join(parts, ", ") + "}"
		case n.Kind == yaml.SequenceNode:
			return "[" + strings.Join(parts, ", ") + "]"
		case key || n.Tag == "!!str":
			quoted, _ := json.Marshal(n.Value) // a string cannot fail
			return string(quoted)
		}
		return n.Value
	}
	return write(node.Content[0], false)
}
