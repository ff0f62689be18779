package merge

import (
	"cmp"
	"maps"
	"reflect"
	"slices"

	"retime/internal/format/utdf"
	"retime/internal/format/yamlfile"
	"retime/internal/rule/term"
	"retime/internal/study"
	"retime/timing"
)

type junctionVersion = version[study.Intersection]

func isTimed(j *study.Intersection) bool { return len(j.Phases) > 0 || j.ControlledBy != "" }

// controlOf says what runs a junction, in the study's words. Files that disagree on it share no phasing.
func controlOf(j *study.Intersection) any {
	switch {
	case j.ControlledBy != "":
		return "controlled_by: " + j.ControlledBy
	case j.Placeholder:
		return "placeholder"
	case len(j.Phases) > 0:
		return "phases"
	}
	return j.Control
}

func (m *merger) mergeJunctions() {
	var docs []version[study.Document]
	for _, s := range m.sources {
		docs = append(docs, version[study.Document]{s.Period, s.doc})
	}
	ids, found := parts(docs, func(d *study.Document) []study.Intersection { return d.Intersections }, func(j *study.Intersection) string { return j.ID })
	m.doc.Intersections = make([]study.Intersection, len(ids))
	merged := make(map[string]*study.Intersection, len(ids))
	for i, id := range ids {
		m.doc.Intersections[i] = m.junction(found[id])
		merged[id] = &m.doc.Intersections[i]
		m.noteMissing(merged[id], found[id], lacking(docs, found[id]))
	}
	for _, untimed := range m.untimed {
		delete(merged[untimed[0]].Timing, untimed[1])
	}
	for _, j := range merged {
		dropLostFeeders(j, merged)
	}
}

func (m *merger) noteMissing(j *study.Intersection, versions []junctionVersion, periods []string) {
	if len(periods) == 0 {
		return
	}
	values, _ := compare(versions, func(*study.Intersection) any { return j.ID })
	for _, period := range periods {
		values[period] = nil
		m.warn(j.ID, "", timing.Say("it is not in the file of period %s, so it has no volumes or timing then", period))
	}
	m.differ(place{junction: j.ID}, "intersections", Street, values, versions[0].period)
}

func (m *merger) junction(all []junctionVersion) study.Intersection {
	all = bestFirst(all, func(j *study.Intersection) int {
		if isTimed(j) {
			return 1
		}
		return 0
	})
	j := *all[0].of
	at := place{junction: j.ID}
	alike := m.controlledAlike(all)
	m.mergeApproaches(&j, alike)
	for _, v := range all {
		m.dropTrafficWithoutLanes(v, &j)
	}
	// Whatever runs it, its traffic is each file's own.
	compared := make([]junctionVersion, len(all))
	for i, v := range all {
		own := *v.of
		if controlOf(&own) != controlOf(&j) {
			own.Control, own.Coordinated = j.Control, j.Coordinated
		}
		compared[i] = junctionVersion{v.period, &own}
	}
	j.PeakHourFactor, j.HeavyPercent, j.Pedestrians = all[0].of.PeakHourFactor, all[0].of.HeavyPercent, all[0].of.Pedestrians
	j.InPeriod = mergeKeys[study.JunctionInPeriod](m, at, &j, compared,
		"name", "x", "y", // these bear on no result
		"controlled_by", "placeholder", "approaches", "phases", "rings", "volumes", "timing", "controller")
	j.Volumes = nil
	for _, v := range all {
		if volumes := v.of.Volumes[utdf.Period]; len(volumes) > 0 {
			j.Volumes = with(j.Volumes, v.period, volumes)
		}
	}
	if len(j.Phases) > 0 {
		m.mergePhases(&j, alike)
		m.mergeTiming(&j, alike)
	}
	return j
}

func with[V any](byPeriod map[string]V, period string, value V) map[string]V {
	if byPeriod == nil {
		byPeriod = map[string]V{}
	}
	byPeriod[period] = value
	return byPeriod
}

// controlledAlike returns the versions in which a junction is run as in the first. In the other
// periods its controller is left without timing, since the lanes would be on phases not their own.
func (m *merger) controlledAlike(all []junctionVersion) []junctionVersion {
	first := all[0].of
	values, differ := compare(all, controlOf)
	if differ {
		m.differ(place{junction: first.ID}, "control", Street, values, all[0].period)
	}
	var alike []junctionVersion
	for _, v := range all {
		if controlOf(v.of) == controlOf(first) {
			alike = append(alike, v)
			continue
		}
		m.warn(first.ID, "", timing.Say("it is controlled otherwise in period %s, so only its traffic is read from that file; its lanes are those of period %s", v.period, all[0].period))
		if isTimed(first) {
			controller := cmp.Or(first.ControlledBy, first.ID)
			m.untimed = append(m.untimed, [2]string{controller, v.period})
			m.warn(controller, "", timing.Say("the controller has no timing in period %s, since it does not run junction %s then", v.period, first.ID))
		}
	}
	return alike
}

func (m *merger) mergePhases(j *study.Intersection, versions []junctionVersion) {
	ids, found := parts(versions, func(j *study.Intersection) []study.Phase { return j.Phases }, func(p *study.Phase) string { return p.ID })
	slices.SortFunc(ids, yamlfile.Natural)
	j.Phases = make([]study.Phase, len(ids))
	for i, id := range ids {
		p := *found[id][0].of
		p.InPeriod = mergeKeys[study.PhaseInPeriod](m, place{junction: j.ID, phase: id}, &p, found[id])
		j.Phases[i] = p
		for _, period := range lacking(versions, found[id]) {
			m.warn(j.ID, "phase "+id, timing.Say("phase %s is not in the file of period %s, so it is omitted then; `retime validate` says if a turn or pedestrians need it", id, period))
		}
	}
	var settings []version[study.ControllerEntry]
	for _, v := range versions {
		settings = append(settings, version[study.ControllerEntry]{v.period, v.of.Controller})
	}
	mergeKeys[nothingByPeriod](m, place{junction: j.ID}, j.Controller, settings)
}

// mergeTiming gives each period its timing, with its own rings where they are not the junction's.
func (m *merger) mergeTiming(j *study.Intersection, versions []junctionVersion) {
	fullest := bestFirst(versions, func(j *study.Intersection) int { return len(j.Phases) })[0]
	j.Rings, j.Timing = fullest.of.Rings, nil
	values, differ := compare(versions, func(j *study.Intersection) any { return spell(reflect.ValueOf(j.Rings)) })
	if differ {
		m.differ(place{junction: j.ID}, "rings", Phasing, values, "")
	}
	for _, v := range versions {
		today, timed := v.of.Timing[utdf.Period]
		if values[v.period] != values[fullest.period] {
			today.Rings = v.of.Rings
		}
		if timed {
			j.Timing = with(j.Timing, v.period, today)
		} else if today.Rings != nil {
			m.warn(j.ID, "", timing.Say("period %s has no timing to hold its own rings, so it is designed on those of period %s", v.period, fullest.period))
		}
	}
}

func movementsOf(j *study.Intersection) map[string]bool {
	carried := map[string]bool{}
	for i := range j.Approaches {
		for _, turn := range turnsOf(&j.Approaches[i]) {
			carried[j.Approaches[i].ID+turn] = true
		}
	}
	return carried
}

// dropTrafficWithoutLanes takes out of a version the movements that the merged lanes do not carry.
func (m *merger) dropTrafficWithoutLanes(v junctionVersion, merged *study.Intersection) {
	carried := movementsOf(merged)
	volumes := v.of.Volumes[utdf.Period]
	for _, name := range slices.Sorted(maps.Keys(volumes)) {
		if !carried[name] && volumes[name] > 0 {
			m.warn(merged.ID, name, timing.Say("the %v veh/h of %s in period %s are left out, since the lanes taken do not carry that turn", volumes[name], term.Traffic(name), v.period))
		}
	}
	for _, byMovement := range []map[string]float64{volumes, v.of.PeakHourFactor.Each, v.of.HeavyPercent.Each, v.of.Pedestrians.Each} {
		maps.DeleteFunc(byMovement, func(name string, _ float64) bool { return !carried[name] })
	}
}

// dropLostFeeders keeps a link from naming a movement that the lanes taken upstream do not carry.
func dropLostFeeders(j *study.Intersection, merged map[string]*study.Intersection) {
	for i := range j.Approaches {
		a := &j.Approaches[i]
		if len(a.FedBy) > 0 && merged[a.From] != nil {
			carried := movementsOf(merged[a.From])
			a.FedBy = slices.DeleteFunc(a.FedBy, func(name string) bool { return !carried[name] })
		}
	}
}
