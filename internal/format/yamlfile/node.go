package yamlfile

import (
	"iter"
	"slices"
	"strings"
)

// Node is a value in a [Tree], seen through aliases and merge keys. The zero Node is
// a value that is not there.
type Node struct{ n *node }

// Exists reports whether the value is there.
func (n Node) Exists() bool { return n.n != nil }

// Text returns a lone value as it is written.
func (n Node) Text() string {
	if n.n == nil {
		return ""
	}
	return resolve(n.n).Value
}

// Get returns the value of a key.
func (n Node) Get(key string) Node {
	for k, value := range n.Entries() {
		if k == key {
			return value
		}
	}
	return Node{}
}

// Entries ranges over a mapping in the order written.
func (n Node) Entries() iter.Seq2[string, Node] {
	return func(yield func(string, Node) bool) {
		pairs := pairsOf(n.n)
		for i := 0; i < len(pairs) && yield(resolve(pairs[i]).Value, Node{pairs[i+1]}); i += 2 {
			continue
		}
	}
}

// Items returns the values of a list.
func (n Node) Items() []Node {
	if n.n == nil || resolve(n.n).Kind != listNode {
		return nil
	}
	items := make([]Node, len(resolve(n.n).Content))
	for i, item := range resolve(n.n).Content {
		items[i] = Node{item}
	}
	return items
}

// Line returns the line of the value at a path, or of the nearest that encloses it.
func (n Node) Line(path Path) int {
	at, line := n.n, n.n.Line
	for _, step := range path {
		at = resolve(at)
		if i, isPlace := step.(int); isPlace && at.Kind == listNode && i < len(at.Content) {
			at, line = at.Content[i], at.Content[i].Line
			continue
		}
		if key, value := entry(pairsOf(at), step); key != nil {
			at, line = value, key.Line
		}
	}
	return int(line)
}

// entry finds a key. Failing that it takes one in another letter case, as ebt is read for EBT.
func entry(pairs []*node, step any) (key, value *node) {
	name, isKey := step.(string)
	for i := 0; isKey && i < len(pairs); i += 2 {
		written := resolve(pairs[i]).Value
		if written == name {
			return pairs[i], pairs[i+1]
		}
		if key == nil && strings.EqualFold(written, name) {
			key, value = pairs[i], pairs[i+1]
		}
	}
	return key, value
}

func resolve(n *node) *node {
	if n.Kind == aliasNode {
		return n.Content[0]
	}
	return n
}

func isMerge(key *node) bool { return key.merge }

// pairsOf returns a mapping's keys and values in turn. Merged keys follow its own, which
// override them. A merge key that names no mapping is left in, to be refused.
func pairsOf(n *node) []*node {
	if n == nil || resolve(n).Kind != mappingNode {
		return nil
	}
	content := resolve(n).Content
	if !slices.ContainsFunc(content, isMerge) {
		return content
	}
	var pairs, merged []*node
	seen := map[string]bool{}
	for i := 0; i < len(content); i += 2 {
		if sources := mergeSources(content[i], content[i+1]); sources != nil {
			merged = append(merged, sources...)
		} else {
			pairs, seen[resolve(content[i]).Value] = append(pairs, content[i], content[i+1]), true
		}
	}
	for _, source := range merged {
		inherited, start := pairsOf(source), len(pairs)
		for i := 0; i < len(inherited); i += 2 {
			if !seen[resolve(inherited[i]).Value] {
				pairs = append(pairs, inherited[i], inherited[i+1])
			}
		}
		for i := start; i < len(pairs); i += 2 {
			seen[resolve(pairs[i]).Value] = true
		}
	}
	return pairs
}

func mergeSources(key, value *node) []*node {
	if !isMerge(key) {
		return nil
	}
	sources := []*node{value}
	if resolve(value).Kind == listNode {
		sources = resolve(value).Content
	}
	if slices.ContainsFunc(sources, func(n *node) bool { return resolve(n).Kind != mappingNode }) {
		return nil
	}
	return sources
}
