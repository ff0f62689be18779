package verification

import (
	"errors"
	"strings"

	"retime/internal/simulation/runner"
	"retime/internal/simulation/scenario"
)

// Names are those that the scenarios of [OfScenarios] must give their files.
func Names() scenario.Names {
	return scenario.Names{Network: "a.net.xml", Routes: "a.rou.xml", Programs: "a.add.xml"}
}

// OfScenarios compares two scenarios of the same junctions.
func OfScenarios(present, plan *scenario.Scenario) (*Experiment, error) {
	const hour = 3600
	edges, err := edgesOf(present)
	if err != nil {
		return nil, err
	}
	e := &Experiment{edges: edges, end: float64(present.WarmUp + hour + Clearing)}
	e.prepare = func(in runner.Folder, timing, seed int) (setup, error) {
		const config = "a.sumocfg"
		s := [timings]*scenario.Scenario{present, plan}[timing]
		routes, err := s.RoutesFor(seed)
		if err != nil {
			return setup{}, err
		}
		var byVehicle map[string]tag
		intended := func(vehicle string) []string {
			if byVehicle == nil {
				byVehicle = vehicleRoutes(routes)
			}
			return strings.Fields(byVehicle[vehicle].text("edges"))
		}
		names := Names()
		return setup{[]string{"-c", config}, intended}, errors.Join(in.Write(config, s.Config),
			in.Write(names.Network, s.Network), in.Write(names.Routes, routes), in.Write(names.Programs, s.Programs))
	}
	return e, nil
}

func edgesOf(s *scenario.Scenario) (map[string]Edge, error) {
	edges := map[string]Edge{}
	var read numbers
	var id string
	for name, t := range tags(s.Network) {
		switch name {
		case "edge":
			id = t.text("id")
		case "lane":
			edge := Edge{Length: read.of(t, "length"), Speed: max(read.of(t, "speed"), edges[id].Speed)}
			if place := s.Places[id]; place.StopLine {
				edge.Junction = place.Junction
			}
			edges[id] = edge
		}
	}
	return edges, read.err
}
