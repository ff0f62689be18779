package study

import (
	"retime/coordination"
	"retime/internal/format/files"
	"retime/timing"
)

// PlanFile holds the plans of one or more periods.
type PlanFile struct{ Periods []PeriodPlans }

// PeriodPlans holds the plans of one period.
type PeriodPlans struct {
	ID    string
	Plans coordination.Plans
}

// Period returns a period's plans, or nil if the file lacks the period.
func (f *PlanFile) Period(id string) coordination.Plans {
	for _, p := range f.Periods {
		if p.ID == id {
			return p.Plans
		}
	}
	return nil
}

// Set adds or replaces a period's plans.
func (f *PlanFile) Set(id string, plans coordination.Plans) {
	for i := range f.Periods {
		if f.Periods[i].ID == id {
			f.Periods[i].Plans = plans
			return
		}
	}
	f.Periods = append(f.Periods, PeriodPlans{id, plans})
}

// planDocument is a plan file as it is written, with times in seconds.
type planDocument struct {
	Version int           `yaml:"version" range:"1..1"`
	Study   string        `yaml:"study,omitempty"` // the name, for the reader only
	Plans   []periodEntry `yaml:"plans" most:"64"`
}

type periodEntry struct {
	Period        string        `yaml:"period"`
	Intersections []signalEntry `yaml:"intersections" most:"20000"`
}

type signalEntry struct {
	ID          string       `yaml:"id"`
	Cycle       float64      `yaml:"cycle" range:"1..3600 tenths" unit:"s"`
	Offset      float64      `yaml:"offset" range:"0..3600 tenths" unit:"s"`
	Free        bool         `yaml:"free,omitempty"` // it keeps no cycle or offset, and its splits hold its maximum greens
	Stages      []string     `yaml:"stages,omitempty" most:"64"`
	Rings       [][][]string `yaml:"rings,omitempty" most:"64"`
	Coordinated []string     `yaml:"coordinated,omitempty" most:"64"`
	Phases      []phaseEntry `yaml:"phases,row" most:"64"`
}

type phaseEntry struct {
	ID       string  `yaml:"id"`
	Split    float64 `yaml:"split" range:"0..3600 tenths" unit:"s"`
	Yellow   float64 `yaml:"yellow" range:"0..600 tenths" unit:"s"`
	AllRed   float64 `yaml:"all_red" range:"0..600 tenths" unit:"s"`
	Walk     float64 `yaml:"walk,omitempty" range:"0..3600 tenths" unit:"s"`
	Flashing float64 `yaml:"flashing,omitempty" range:"0..3600 tenths" unit:"s"`
	LPI      float64 `yaml:"lpi,omitempty" range:"0..600 tenths" unit:"s"`
	Passage  float64 `yaml:"passage,omitempty" range:"0..60 tenths" unit:"s"`
	MinGreen float64 `yaml:"min_green,omitempty" range:"0..600 tenths" unit:"s"`
	MaxGreen float64 `yaml:"max_green,omitempty" range:"0..3600 tenths" unit:"s"`
}

// ReadPlan reads a plan file, as [ParsePlan] does.
func ReadPlan(file string, s *Study) (*PlanFile, error) {
	data, err := files.Read(file)
	if err != nil {
		return nil, err
	}
	return ParsePlan(file, data, s)
}

// ParsePlan reads a plan and checks its names against a study. It does not judge the
// times: an unsafe plan loads, so that [timing.Validate] can say what is wrong with it.
func ParsePlan(name string, data []byte, s *Study) (*PlanFile, error) {
	var doc planDocument
	source, err := planKind.decode(name, data, &doc)
	if err != nil {
		return nil, err
	}
	r, file := &planReader{}, &PlanFile{}
	if len(doc.Plans) == 0 {
		r.fail(path{"plans"}, "the file holds no plans")
	}
	for i, entry := range doc.Plans {
		switch period, at := s.Period(entry.Period), (path{"plans", i}); {
		case period == nil:
			r.fail(at.To("period"), "the study has no period %s%s", quote(entry.Period), r.hint(entry.Period, s.periodIDs))
		case period.Network == nil:
			r.fail(at.To("period"), "period %s has `mode: %s` in the study, so it has no plan", quote(period.ID), period.Mode)
		case file.Period(period.ID) != nil:
			r.fail(at.To("period"), "duplicate period %s", quote(period.ID))
		default:
			file.Set(period.ID, r.plans(period.Network, entry.Intersections, at.To("intersections")))
		}
	}
	if len(r.list) > 0 {
		return nil, source.Locate(r.list)
	}
	return file, nil
}

type planReader struct{ faults }

func (r *planReader) fail(at path, format string, args ...any) {
	r.add(at, "", timing.Say(format, args...))
}

func (r *planReader) plans(n *coordination.Network, entries []signalEntry, at path) coordination.Plans {
	var ids []string
	signals := make(map[string]*timing.Signal, len(n.Signals)) // by junction
	for _, s := range n.Signals {
		ids = append(ids, s.ID)
		for j := range s.Junctions {
			signals[s.Junctions[j].ID] = s
		}
	}
	plans := make(coordination.Plans, len(entries))
	for i, entry := range entries {
		switch s := signals[entry.ID]; {
		case s == nil:
			r.fail(at.To(i), "the study has no signal %s%s", quote(entry.ID), r.hint(entry.ID, func() []string { return ids }))
		case s.ID != entry.ID:
			r.fail(at.To(i), "junction %s is timed by the plan of %s, which controls it", quote(entry.ID), quote(s.ID))
		case plans[s.ID] != nil:
			r.fail(at.To(i), "duplicate junction %s", quote(s.ID))
		default:
			plans[s.ID] = r.plan(s, entry, at.To(i))
		}
	}
	return plans
}

// plan takes from the study a sequence or coordinated phases that the entry leaves out.
func (r *planReader) plan(s *timing.Signal, entry signalEntry, at path) *timing.Plan {
	report := func(at path, format string, args ...any) {
		r.add(at, s.ID, timing.Say(format, args...))
	}
	names := phaseNames{s, report, r.hint}
	plan := &timing.Plan{
		Cycle: tenths(entry.Cycle), Offset: tenths(entry.Offset), Free: entry.Free,
		Sequence: names.sequence(entry.Stages, entry.Rings, at), Coordinated: names.list(entry.Coordinated, at, "coordinated"),
	}
	if plan.Free && s.Control == timing.Pretimed {
		report(at.To("free"), "a pretimed signal cannot run free; give it an actuated `control` in the study")
	}
	if plan.Sequence == nil {
		plan.Sequence = s.Sequence.Clone()
	}
	if entry.Coordinated == nil {
		plan.Coordinated = append(plan.Coordinated, s.Coordinated...)
	}
	for i, p := range entry.Phases {
		id := timing.PhaseID(p.ID)
		if names.known(p.ID, at, "phases", i) && plan.Phase(id) != nil {
			report(at.To("phases", i), "duplicate phase %s", quote(p.ID))
		}
		plan.Phases = append(plan.Phases, timing.PhaseTime{
			ID: id, Split: tenths(p.Split), Yellow: tenths(p.Yellow), AllRed: tenths(p.AllRed),
			Walk: tenths(p.Walk), Flashing: tenths(p.Flashing), LPI: tenths(p.LPI),
			Passage: tenths(p.Passage), MinGreen: tenths(p.MinGreen), MaxGreen: tenths(p.MaxGreen),
		})
	}
	return plan
}
