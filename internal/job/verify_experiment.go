package job

import (
	"maps"

	"retime/coordination"
	"retime/internal/format/files"
	"retime/internal/format/sumo"
	"retime/internal/format/utdf"
	"retime/internal/simulation/scenario"
	"retime/internal/simulation/verification"
	"retime/timing"
)

// experiment gets two timings ready for SUMO, and notes how they will run.
func (j *Job) experiment(v *Verified, present, planned Period, o VerifyOptions) (*verification.Experiment, error) {
	data, err := files.Read(j.Path)
	switch {
	case err != nil:
		return nil, err
	case !sumo.Detect(data):
		return v.buildScenarios(present, planned, o)
	case o.Drivers != nil:
		return nil, timing.Problem("%s is a SUMO scenario, which keeps its own drivers; leave out --drivers", j.Path)
	}
	return j.addToScenario(v, data, present, planned)
}

func (v *Verified) buildScenarios(present, planned Period, o VerifyOptions) (*verification.Experiment, error) {
	options := scenario.Options{Names: verification.Names(), Drivers: o.Drivers}
	var scenarios []*scenario.Scenario
	for _, p := range []Period{present, planned} {
		s, err := scenario.New(p.Chosen, p.Plans, options)
		if err != nil {
			return nil, err
		}
		scenarios = append(scenarios, s)
		v.Notes = v.Add(s.Findings, s.Assumptions)
	}
	return verification.OfScenarios(scenarios[0], scenarios[1])
}

// addToScenario runs a SUMO configuration as it is, but for the programs that a timing changes.
func (j *Job) addToScenario(v *Verified, config []byte, present, planned Period) (*verification.Experiment, error) {
	outline, err := sumo.ReadOutline(j.Path, config)
	if err != nil {
		return nil, err
	}
	var programs [2][]byte
	for i, p := range []Period{present, planned} {
		changed := j.changedPrograms(p, present.Plans)
		if len(changed) == 0 {
			continue
		}
		var findings []timing.Finding
		programs[i], findings, err = sumo.Export(j.Path, config, p.Chosen, changed)
		if err != nil {
			return nil, err
		}
		v.Notes = v.Add(findings, nil)
	}
	v.cutShort = outline.HasEnd
	if v.cutShort {
		v.Notes = v.Assume(timing.Say("the runs stop at the scenario's own end, so vehicles on their way count with their delay until then"))
	}
	return verification.OfConfiguration(outline, programs[0], programs[1])
}

// changedPrograms returns the plans that a scenario does not run already. With --control, that is all of them.
func (j *Job) changedPrograms(p Period, present coordination.Plans) coordination.Plans {
	changed := maps.Clone(p.Plans)
	if j.Choice.Control != Pretimed {
		maps.DeleteFunc(changed, func(id string, plan *timing.Plan) bool { return utdf.SameTiming(present[id], plan) })
	}
	return changed
}
