package verification

import (
	"path/filepath"
	"slices"
	"strings"

	"retime/internal/format/sumo"
	"retime/internal/simulation/runner"
	"retime/timing"
)

// OfConfiguration compares two timings of a user's own scenario. Each is an additional file of
// programs, loaded after the scenario's own, or nil for the scenario as it stands.
func OfConfiguration(s *sumo.Outline, present, plan []byte) (*Experiment, error) {
	for _, path := range append(slices.Clone(s.Additional), s.Path) {
		if strings.Contains(path, ",") {
			return nil, timing.Problem("SUMO cannot read a file with a comma in its path: %s", path)
		}
	}
	e := &Experiment{edges: map[string]Edge{}, end: s.End}
	if !s.HasEnd {
		e.end += Clearing
	}
	for id, edge := range s.Edges {
		e.edges[id] = Edge(edge)
	}
	e.prepare = func(in runner.Folder, timing, _ int) (setup, error) {
		// Dropping a vehicle that waits to enter would hide its delay. The others only shape the outputs.
		arguments := []string{"-c", s.Path, "--output-prefix", prefixInto(in), "--max-depart-delay", "-1", "--precision", "2",
			"--human-readable-time", "false", "--vehroute-output.dua", "false", "--vehroute-output.skip-ptlines", "false"}
		programs := [timings][]byte{present, plan}[timing]
		if programs == nil {
			return setup{arguments, s.Route}, nil
		}
		const added = "retime-programs.add.xml"
		arguments = append(arguments, "--additional-files", strings.Join(append(slices.Clone(s.Additional), added), ","))
		return setup{arguments, s.Route}, in.Write(added, programs)
	}
	return e, nil
}

// prefixInto sends every output of a scenario to a folder, wherever its files ask for it. SUMO puts the
// prefix between an output's folder and its name, so it climbs to the root, which is its own parent.
func prefixInto(folder runner.Folder) string {
	const deepest = 32
	path := strings.TrimPrefix(string(folder), filepath.VolumeName(string(folder)))
	return strings.Repeat("../", deepest) + strings.TrimPrefix(filepath.ToSlash(path), "/") + "/"
}
