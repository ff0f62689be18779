package yamlfile

import "go.yaml.in/yaml/v3"

type kind uint8

const (
	scalarNode kind = iota
	listNode
	mappingNode
	aliasNode
)

// node is a value as parsed. It is a third of the size of the library's.
type node struct {
	Value string // an alias's is the anchor's name
	// Content holds a list's items, a mapping's keys and values in turn, or what an alias stands for.
	Content []*node
	Line    int32
	Kind    kind

	null, merge, anchored bool
}

// arena allocates nodes in blocks, as a city has millions.
type arena struct {
	nodes []node
	links []*node
	stack []*node // the members of the collections that are open
}

const arenaBlock = 1024

func (a *arena) node(k kind, line int) *node {
	if len(a.nodes) == 0 {
		a.nodes = make([]node, arenaBlock)
	}
	n := &a.nodes[0]
	*n, a.nodes = node{Kind: k, Line: int32(line)}, a.nodes[1:]
	return n
}

// rewind frees what was allocated since an earlier state.
func (a *arena) rewind(to arena) {
	a.nodes, a.links = earlier(to.nodes, a.nodes), earlier(to.links, a.links)
}

// earlier goes back within a block only: what was left of the one before was too little.
func earlier[T any](then, now []T) []T {
	if len(then) > 0 && len(now) > 0 && &then[len(then)-1] == &now[len(now)-1] {
		return then
	}
	return now
}

func (a *arena) push(n *node) bool {
	a.stack = append(a.stack, n)
	return n != nil
}

// adopt makes what was pushed since mark the content of n.
func (a *arena) adopt(n *node, mark int) {
	members := a.stack[mark:]
	if len(members) > len(a.links) {
		a.links = make([]*node, max(len(members), arenaBlock))
	}
	size := copy(a.links, members)
	n.Content, a.links, a.stack = a.links[:size:size], a.links[size:], a.stack[:mark]
}

// convert copies the library's tree.
func (a *arena) convert(from *yaml.Node, anchors map[*yaml.Node]*node) *node {
	n := a.node(scalarNode, from.Line)
	n.Value, n.merge, n.anchored = from.Value, from.Tag == "!!merge", from.Anchor != ""
	if n.anchored {
		anchors[from] = n
	}
	switch from.Kind {
	case yaml.SequenceNode:
		n.Kind = listNode
	case yaml.MappingNode:
		n.Kind = mappingNode
	case yaml.AliasNode:
		n.Kind, n.Content = aliasNode, []*node{anchors[from.Alias]}
		if n.Content[0] == nil { // the anchor is on an empty document before this one
			n.Content[0] = a.convert(from.Alias, anchors)
		}
		return n
	default:
		n.null = from.Tag == "!!null"
	}
	mark := len(a.stack)
	for _, member := range from.Content {
		a.push(a.convert(member, anchors))
	}
	a.adopt(n, mark)
	return n
}
