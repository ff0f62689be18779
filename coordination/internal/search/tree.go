package search

import (
	"cmp"
	"slices"

	"retime/timing"
)

// branch is a node of a spanning tree, with the pair that ties it to its parent.
type branch struct {
	node, parent int // places in the part; the parent of a root is −1
	tie          *pair
}

// span returns the tree of a part's strongest ties, parents first. Locked signals are its roots.
func (s *searcher) span(p *part) []branch {
	place := make(map[int]int, len(p.nodes))
	for i, n := range p.nodes {
		place[n] = i
	}
	var ties []*pair
	for _, n := range p.nodes {
		for _, i := range s.joins[n] {
			if _, inside := place[s.pairs[i].b]; inside && s.pairs[i].a == n {
				ties = append(ties, &s.pairs[i])
			}
		}
	}
	slices.SortStableFunc(ties, func(a, b *pair) int { return cmp.Compare(b.most, a.most) })
	kept := strongestForest(ties, place)

	roots := make([]int, len(p.nodes))
	for i := range roots {
		roots[i] = i
	}
	slices.SortStableFunc(roots, func(a, b int) int { return rank(p.signals[b].Locked) - rank(p.signals[a].Locked) })
	var tree []branch
	reached := make([]bool, len(p.nodes))
	for _, root := range roots {
		if reached[root] {
			continue
		}
		reached[root], tree = true, append(tree, branch{root, -1, nil})
		for at := len(tree) - 1; at < len(tree); at++ {
			parent := tree[at].node
			for _, tie := range kept[parent] {
				if child := place[tie.other(p.nodes[parent])]; !reached[child] && !p.signals[child].Locked {
					reached[child], tree = true, append(tree, branch{child, parent, tie})
				}
			}
		}
	}
	return tree
}

func rank(first bool) int {
	if first {
		return 1
	}
	return 0
}

// strongestForest is Kruskal's method, on ties that are in order. It lists each place's ties.
func strongestForest(ties []*pair, place map[int]int) [][]*pair {
	leader := make([]int, len(place))
	for i := range leader {
		leader[i] = i
	}
	find := func(i int) int {
		for ; leader[i] != i; i = leader[i] {
			leader[i] = leader[leader[i]]
		}
		return i
	}
	kept := make([][]*pair, len(place))
	for _, tie := range ties {
		if a, b := place[tie.a], place[tie.b]; find(a) != find(b) {
			leader[find(a)] = find(b)
			kept[a], kept[b] = append(kept[a], tie), append(kept[b], tie)
		}
	}
	return kept
}

// blocksOf lists the sets of nodes to shift together: each alone, and each branch of the
// tree, which changes one link's offset and leaves those beyond it as they are.
func blocksOf(p *part, tree []branch) (blocks [][]int) {
	const largest = 24
	below := make([][]int, len(p.nodes))
	for _, b := range slices.Backward(tree) {
		if p.signals[b.node].Locked || len(p.model.Nodes[b.node].Neighbours) == 0 {
			continue
		}
		below[b.node] = append(below[b.node], b.node)
		blocks = append(blocks, []int{b.node})
		if size := len(below[b.node]); size > 1 && size <= largest && size < len(p.nodes)-1 {
			blocks = append(blocks, below[b.node])
		}
		if b.parent >= 0 && len(below[b.parent]) <= largest {
			below[b.parent] = append(below[b.parent], below[b.node]...)
		}
	}
	slices.Reverse(blocks)
	return blocks
}

// alongTree times a part at a candidate cycle, with each tie of the tree at its own best offset.
func (s *searcher) alongTree(p *part, tree []branch, c int) []*timing.Plan {
	plans := make([]*timing.Plan, len(p.nodes))
	for _, b := range tree {
		plan := *s.inGroup(p.nodes[b.node], c).plans[0]
		if b.tie != nil {
			lead := b.tie.lead[c]
			if b.tie.a == p.nodes[b.node] {
				lead = -lead
			}
			plan.Offset = (plans[b.parent].Offset + lead + timing.Second/2).Mod(s.cycles[c]) / timing.Second * timing.Second
		}
		plans[b.node] = &plan
	}
	return plans
}
