package sumo

import (
	"cmp"
	"math"
	"path/filepath"
	"strings"

	"retime/internal/study"
)

// Outline is what it takes to run a scenario, and to tell where its vehicles lose time.
type Outline struct {
	// Path is the configuration's, and Additional its additional files in order. All are absolute.
	Path       string
	Additional []string
	// End is the scenario's own if it has one, and else the last departure.
	End    float64
	HasEnd bool
	Edges  map[string]Edge
	routes map[string][]*edge // by vehicle, or by flow
}

// Edge is a street, or a way across a junction, in metres and seconds.
type Edge struct {
	Length, Speed float64
	// Junction is the study's name for the one at whose stop line it ends, if any.
	Junction string
}

// ReadOutline reads that of a .sumocfg.
func ReadOutline(name string, data []byte) (*Outline, error) {
	path, err := filepath.Abs(name)
	if err != nil {
		return nil, err
	}
	s, err := read(name, data)
	if err != nil {
		return nil, err
	}
	o := &Outline{Path: path, End: s.lastDeparture, HasEnd: !math.IsInf(s.end, 1), Edges: map[string]Edge{}, routes: map[string][]*edge{}}
	junctions, err := s.junctionsByEdge()
	if err != nil {
		return nil, err
	}
	for _, e := range s.edgeOrder {
		described := Edge{Junction: junctions[e]}
		for _, l := range e.lanes {
			described.Length = l.length
			described.Speed = max(described.Speed, l.speed)
		}
		o.Edges[e.id] = described
	}
	for _, t := range s.trips {
		if len(t.routes) > 0 {
			o.routes[t.id] = t.routes[0].edges
		}
	}
	o.Additional, err = additionalFiles(path, data)
	return o, err
}

// junctionsByEdge names the junction that each signalled edge ends at, as [Import] does.
func (s *scenario) junctionsByEdge() (map[*edge]string, error) {
	m := importer{scenario: s, traffic: s.count(), movements: map[turn]movement{}, signalled: map[string][]*edge{}, walks: map[string][]int{},
		doc: &study.Document{}}
	if err := m.findSignals(); err != nil {
		return nil, err
	}
	names := map[*edge]string{}
	for _, id := range s.programOrder {
		for _, j := range m.layOut(id) {
			for _, e := range j.edges {
				names[e] = j.id
			}
		}
	}
	return names, nil
}

func additionalFiles(config string, data []byte) (paths []string, err error) {
	err = scan(config, data, func(e *element) {
		if options[strings.TrimPrefix(e.name, "/")] != "additional-files" {
			return
		}
		for file := range strings.SplitSeq(cmp.Or(e.text("value"), e.text("v"), e.content), ",") {
			file = strings.TrimSpace(file)
			if file != "" {
				paths = append(paths, locate(config, file))
			}
		}
	})
	return paths, err
}

// Route returns the edges that a vehicle means to take: the first, if it has a choice of routes. It is
// nil if that is not known.
func (o *Outline) Route(vehicle string) []string {
	edges, known := o.routes[vehicle]
	if dot := strings.LastIndex(vehicle, "."); !known && dot >= 0 { // SUMO numbers a flow's vehicles after a dot
		edges = o.routes[vehicle[:dot]]
	}
	var ids []string
	for _, e := range edges {
		ids = append(ids, e.id)
	}
	return ids
}
