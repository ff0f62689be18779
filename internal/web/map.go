package web

import (
	"cmp"

	"retime/internal/job/whatif"
	"retime/internal/view/diagram"
	"retime/timing"
)

// drawMap shows a whole scenario, with the levels of service that an outcome's evaluation has.
func (s *screen) drawMap(at position, whole whatif.Scenario, o *whatif.Outcome, options diagram.Options) []byte {
	network := diagram.Network{Chosen: s.Place.Key(), Zoom: s.View.MapZoom, Centre: diagram.Point{X: s.View.MapX, Y: s.View.MapY}}
	// A junction picks the corridor that is shown if it lies on it, and else the first that it does.
	keys := map[string]string{}
	for _, p := range s.Places {
		for _, id := range p.Junctions {
			if keys[id] == "" || p.Key() == network.Chosen {
				keys[id] = p.Key()
			}
		}
		if !p.Lone {
			network.Routes = append(network.Routes, diagram.Route{Key: p.Key(), Title: p.Title(), Junctions: p.Junctions})
		}
	}
	for _, signal := range whole.Network.Signals {
		results := o.Evaluation.Signals[signal.ID].Junctions
		key := ""
		for j := range signal.Junctions {
			node := diagram.Node{Junction: &signal.Junctions[j], Plan: whole.Plans[signal.ID]}
			key = cmp.Or(keys[node.ID], key, keys[signal.ID]) // a controller's other junctions go with it
			node.Key = key
			if j < len(results) {
				node.LOS = results[j].LOS
			}
			network.Nodes = append(network.Nodes, node)
		}
	}
	for i := range s.Periods[at.period].Unsignalised {
		network.Nodes = append(network.Nodes, diagram.Node{Junction: &s.Periods[at.period].Unsignalised[i].Junction})
	}
	s.layOut(network.Nodes)
	return network.Draw(options)
}

func (b *Bench) layOut(nodes []diagram.Node) {
	known := map[string]diagram.Point{}
	for id, p := range b.Study.Positions() {
		known[id] = diagram.Point{X: p.X, Y: p.Y}
	}
	junctions := make([]*timing.Junction, len(nodes))
	for i, n := range nodes {
		junctions[i] = n.Junction
	}
	places := diagram.Layout(junctions, known)
	for i := range nodes {
		nodes[i].At = places[nodes[i].ID]
	}
}
