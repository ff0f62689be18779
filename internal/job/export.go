package job

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"retime/internal/format/sumo"
	"retime/internal/format/utdf"
	"retime/internal/rule"
	"retime/internal/simulation/drivers"
	"retime/internal/simulation/scenario"
	"retime/timing"
)

// Exported is a period's plans as other programs' files.
type Exported struct {
	Files []File
	// Changed counts the controllers with a new timing, in a UTDF file.
	Changed *int
	// Scenario is set if a whole SUMO scenario was made.
	Scenario *scenario.Scenario
	Notes
}

// File is a path, and what to write there.
type File struct {
	Path string
	Data []byte
}

// ExportUTDF puts the plans into a copy of a UTDF file, whose path and content are given.
func (p Period) ExportUTDF(source string, data []byte, output string) (*Exported, error) {
	if !utdf.Detect(data) {
		return nil, timing.Problem("%s is not a UTDF file: --format utdf writes the plan into yours, given as STUDY or with --into",
			source)
	}
	plans := p.Plans
	if p.asStated != nil { // a way of judging must not change the modes in a model
		plans = maps.Clone(plans)
		for id := range plans {
			plans[id] = p.asStated[id]
		}
	}
	exported, err := utdf.Export(source, data, plans)
	if err != nil {
		return nil, err
	}
	return &Exported{
		Files:   []File{{output, exported.Data}},
		Changed: &exported.Changed,
		Notes:   Notes{}.Add(exported.Findings, nil),
	}, nil
}

// ExportSUMO writes signal programs for the study, whose path and content are given. Unless that is
// a SUMO configuration, it also makes a scenario to run them in, with some drivers or else a first guess.
func (p Period) ExportSUMO(source string, data []byte, output string, who *drivers.Drivers) (*Exported, error) {
	if !sumo.Detect(data) {
		return p.exportScenario(output, who)
	}
	if who != nil {
		return nil, timing.Problem("%s is a SUMO scenario, which keeps its own drivers; leave out --drivers", source)
	}
	programs, findings, err := sumo.Export(source, data, p.Chosen, p.Plans)
	if err != nil {
		return nil, err
	}
	return &Exported{Files: []File{{output, programs}}, Notes: Notes{}.Add(findings, nil)}, nil
}

func (p Period) exportScenario(output string, who *drivers.Drivers) (*Exported, error) {
	stem := scenarioStem(output)
	network := stem + ".net.xml"
	routes := stem + ".rou.xml"
	config := stem + ".sumocfg"
	programs := output
	if output == config {
		programs = stem + ".add.xml"
	}
	s, err := scenario.New(p.Chosen, p.Running, scenario.Options{Drivers: who, Names: scenario.Names{
		Network: filepath.Base(network), Routes: filepath.Base(routes), Programs: filepath.Base(programs),
	}})
	if err != nil {
		return nil, err
	}
	files := []File{{network, s.Network}, {routes, s.Routes}, {programs, s.Programs}, {config, s.Config}}
	return &Exported{Files: files, Scenario: s, Notes: Notes{}.Add(s.Findings, s.Assumptions)}, nil
}

// ReadDrivers reads the drivers for a scenario of signals. Without a path there are none.
func ReadDrivers(path string) (*drivers.Drivers, error) {
	if path == "" {
		return nil, nil
	}
	who, err := drivers.Load(path)
	if err != nil {
		return nil, err
	}
	if err := who.CheckClasses(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return who, nil
}

// scenarioStem is what the files of a scenario have in common.
func scenarioStem(output string) string {
	for _, ending := range []string{".add.xml", ".tll.xml", ".sumocfg", ".xml"} {
		if stem, found := strings.CutSuffix(output, ending); found {
			return stem
		}
	}
	return output
}

// unreadProgram says why a SUMO scenario has no phases to design, and is nil if it has any.
func (p Period) unreadProgram() *timing.Finding {
	i := slices.IndexFunc(p.Findings, func(f timing.Finding) bool { return f.Rule == rule.SUMOController })
	if i < 0 || slices.ContainsFunc(p.Chosen.Signals, func(s *timing.Signal) bool { return len(s.Phases) > 0 }) {
		return nil
	}
	return &p.Findings[i]
}
