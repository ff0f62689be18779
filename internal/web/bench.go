// Package web is the workbench: a page on which an engineer drags offsets and splits. Every figure
// and drawing comes from package job, as the command line's do. It reaches no controller.
package web

import (
	"cmp"
	"html/template"
	"maps"
	"slices"
	"sync"

	"retime/coordination"
	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/study"
	"retime/internal/view/diagram"
	"retime/timing"
)

// Config is what a workbench works on.
type Config struct {
	diagram.Notation
	*job.Job // each of whose periods has a timing
	// Store is where plans are saved. Without it they can only be downloaded.
	Store *job.PlanStore
}

// place is what the page shows at one time: a corridor, or a signal that lies on none.
type place struct {
	coordination.Corridor
	Lone bool
}

// Key tells a corridor from a signal with the same id.
func (p place) Key() string {
	if p.Lone {
		return "signal:" + p.ID
	}
	return "corridor:" + p.ID
}

// Title is the name, or else the id.
func (p place) Title() string { return cmp.Or(p.Name, p.ID) }

// position is a place in a period, by their indices.
type position struct{ period, place int }

// revision is every period's scenario after an edit. It never changes.
type revision struct {
	scenarios []whatif.Scenario
	edited    position
}

// Bench holds the work in progress, so that it outlives the page. It is safe for concurrent use.
type Bench struct {
	Config
	places    [][]place // of each period
	templates *template.Template

	mu          sync.Mutex
	base, saved *revision
	history     []*revision
	at          int             // in the history
	locked      map[string]bool // by signal
	measured    map[measurement]*whatif.Outcome
}

// New opens a workbench.
func New(c Config) *Bench {
	b := &Bench{Config: c, base: &revision{}, locked: map[string]bool{}, measured: map[measurement]*whatif.Outcome{}}
	for _, p := range c.Periods {
		b.base.scenarios = append(b.base.scenarios, whatif.Scenario{Network: p.Network, Plans: p.Running})
		b.places = append(b.places, placesOf(p))
		for _, s := range p.Chosen.Signals {
			b.locked[s.ID] = s.Locked
		}
	}
	b.parseTemplates()
	b.saved, b.history = b.base, []*revision{b.base}
	return b
}

// placesOf lists the corridors that have a timing, then the timed signals on none of them.
func placesOf(p job.Period) (places []place) {
	timed, listed := map[string]bool{}, map[string]bool{}
	for _, s := range p.Chosen.Signals {
		for j := range s.Junctions {
			timed[s.Junctions[j].ID] = p.Running[s.ID] != nil
		}
	}
	titles := diagram.Titles(p.Chosen.Corridors)
	for _, c := range p.Chosen.Corridors {
		c.Name = titles[c.ID]
		if slices.ContainsFunc(c.Junctions, func(id string) bool { return timed[id] }) {
			places = append(places, place{Corridor: c})
			for _, id := range c.Junctions {
				listed[id] = true
			}
		}
	}
	for _, s := range p.Chosen.Signals {
		if timed[s.ID] && !slices.ContainsFunc(s.Junctions, func(j timing.Junction) bool { return listed[j.ID] }) {
			places = append(places, place{coordination.Corridor{ID: s.ID, Name: s.Junctions[0].Name, Junctions: []string{s.ID}}, true})
		}
	}
	return places
}

func (b *Bench) now() *revision { return b.history[b.at] }

// part cuts a place out of a revision.
func (b *Bench) part(r *revision, at position) whatif.Scenario {
	whole, p := r.scenarios[at.period], b.places[at.period][at.place]
	network := *whole.Network
	network.Corridors = []coordination.Corridor{p.Corridor}
	part, _ := whatif.Scenario{Network: &network, Plans: whole.Plans}.Corridor(p.ID) // it has just been put there
	if p.Lone {
		part.Network.Corridors = nil
	}
	return part
}

// revise puts a changed part back. It returns the present revision if nothing differs.
func (b *Bench) revise(at position, part whatif.Scenario) *revision {
	whole, changed := b.now().scenarios[at.period], false
	network, plans := *whole.Network, maps.Clone(whole.Plans)
	network.Signals = slices.Clone(network.Signals)
	edited := make(map[string]*timing.Signal, len(part.Network.Signals))
	for _, s := range part.Network.Signals {
		edited[s.ID] = s
		if plan := part.Plans[s.ID]; plan != nil && !job.SamePlan(plan, plans[s.ID]) {
			plans[s.ID], changed = plan, true
		}
	}
	for i, s := range network.Signals {
		if other := edited[s.ID]; other != nil && other != s {
			network.Signals[i], changed = other, true
		}
	}
	if !changed {
		return b.now()
	}
	r := &revision{slices.Clone(b.now().scenarios), at}
	r.scenarios[at.period] = whatif.Scenario{Network: &network, Plans: plans}
	return r
}

func (b *Bench) commit(r *revision) {
	const longestHistory = 500
	if r != b.now() {
		b.history = append(slices.Clone(b.history[max(b.at+1-longestHistory, 0):b.at+1]), r)
		b.at = len(b.history) - 1
	}
}

// measurement names an outcome. One that is alone leaves out the platoons of the cross streets.
type measurement struct {
	*revision
	position
	alone bool
}

func (b *Bench) measure(m measurement) *whatif.Outcome {
	const remembered = 8
	if o := b.measured[m]; o != nil {
		return o
	}
	part, whole := b.part(m.revision, m.position), m.scenarios[m.period]
	if m.alone {
		whole = part
	}
	if len(b.measured) >= remembered {
		maps.DeleteFunc(b.measured, func(old measurement, _ *whatif.Outcome) bool {
			return old.revision != b.base || old.position != m.position
		})
	}
	b.measured[m] = part.MeasureWithin(whole)
	return b.measured[m]
}

// Unsaved reports whether any timing differs from the one that was opened or last saved.
func (b *Bench) Unsaved() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.unsaved()
}

func (b *Bench) unsaved() bool {
	return !slices.EqualFunc(b.now().scenarios, b.saved.scenarios, func(now, saved whatif.Scenario) bool {
		return maps.EqualFunc(now.Plans, saved.Plans, job.SamePlan)
	})
}

// planFile gathers the plans to save, and the signals that are left out.
func (b *Bench) planFile() (file *study.PlanFile, leftOut []string, err error) {
	file = &study.PlanFile{}
	for i, p := range b.Periods {
		kept := p.Keep(b.now().scenarios[i].Plans)
		if len(kept.Refused) > 0 {
			fault := kept.Refused[0]
			return nil, nil, timing.Problem("Not saved, because of an error at %s in period %s: %s", fault.Signal, p.ID, fault.Error.Message)
		}
		for _, fault := range kept.LeftOut {
			if !slices.Contains(leftOut, fault.Signal) {
				leftOut = append(leftOut, fault.Signal)
			}
		}
		if len(kept.Plans) > 0 {
			file.Set(p.ID, kept.Plans)
		}
	}
	if len(file.Periods) == 0 {
		return nil, nil, timing.Problem("Not saved, because every signal's timing has errors.")
	}
	return file, leftOut, nil
}
