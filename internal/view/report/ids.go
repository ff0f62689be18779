package report

import (
	"slices"
	"strings"

	"retime/coordination"
	"retime/internal/view"
	"retime/internal/view/diagram"
	"retime/internal/view/locale"
)

// briefIDs shortens the ids that would fill lines, as SUMO's clusters do, where that keeps them apart.
// A junction's own heading has its whole id.
func briefIDs(n *coordination.Network) *strings.Replacer {
	const longest, kept = 40, 30
	var long []string
	uses := map[string]int{}
	for _, s := range n.Signals {
		for j := range s.Junctions {
			if id := locale.Clean(s.Junctions[j].ID); len(id) > longest {
				long = append(long, id)
				uses[diagram.Shorten(id, kept)]++
			}
		}
	}
	slices.SortFunc(long, func(a, b string) int { return len(b) - len(a) }) // one may start with another
	var pairs []string
	for _, id := range long {
		short := diagram.Shorten(id, kept)
		if uses[short] > 1 {
			short = id
		}
		pairs = append(pairs, id, short)
	}
	return strings.NewReplacer(pairs...)
}

// id is a cell that holds junctions' ids.
func (p *part) id(s string) view.Cell {
	return view.Cell{Text: p.brief.Replace(locale.Clean(s)), Class: "id"}
}

func junctionTitle(id, name string) string {
	if name == "" || name == id {
		return id
	}
	return name + " (" + id + ")"
}
