package sumo

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"retime/internal/rule"
	"retime/internal/study"
	"retime/timing"
)

// Period is the id of a scenario's only period.
const Period = "peak"

// SUMO's default driver, as a survey would measure it; doc.go gives the method.
const (
	yellowUse   = 1.0  // s of the yellow in which vehicles still cross
	criticalGap = 10.0 // s
	// A turn on red comes to a full stop, which makes it slow to follow the one before.
	criticalGapOnRed = 10.0 // s
	followUpOnRed    = 6.4  // s
	// partingLength is how far, in metres, a left turn runs into the junction before others can pass it.
	partingLength = 10.0
	sneakers      = 1
	// pullAway is the time, beyond free speed, that a platoon takes to reach the next stop line.
	pullAway = 2.0
)

// importer turns a scenario into a study.
type importer struct {
	*scenario
	traffic   *traffic
	doc       *study.Document
	movements map[turn]movement
	// signalled lists, by signal, the edges that end at it.
	signalled map[string][]*edge
	// walks lists, by signal, its links for pedestrians.
	walks map[string][]int
	off   map[string]bool // the signals that are switched off
}

// movement is a turn's name in the study.
type movement struct {
	junction string
	id       timing.MovementID
}

// Import reads the scenario of a .sumocfg. It also returns the other files that it read.
func Import(name string, data []byte) (*study.Document, []string, error) {
	s, err := read(name, data)
	if err != nil {
		return nil, nil, err
	}
	m := importer{scenario: s, traffic: s.count(), movements: map[turn]movement{}, signalled: map[string][]*edge{}, walks: map[string][]int{},
		doc: &study.Document{Version: 1, Name: strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)), Standard: "basic", Units: study.Metric}}
	m.doc.TurnsOnRed = study.OnRedListed // whatever standard the study is given later
	m.doc.Findings = s.findings
	if err := m.findSignals(); err != nil {
		return nil, nil, err
	}
	junctions := map[string][]*junction{}
	for _, id := range s.programOrder {
		if stages, _ := s.programs[id].stages(); len(stages) > mostPhases {
			return nil, nil, timing.Problem("%s: signal %s has %d stages, more than the limit of %d phases", name, excerpt(id), len(stages), mostPhases)
		}
		junctions[id] = m.layOut(id)
	}
	for _, id := range s.programOrder {
		m.addSignal(s.programs[id], junctions[id])
	}
	if len(m.doc.Intersections) == 0 {
		if m.off != nil {
			return nil, nil, s.faultf("every signal is switched off, by tls.all-off or the program \"off\"")
		}
		return nil, nil, timing.Problem("%s: the network has no traffic signals", name)
	}
	m.doc.Corridors = m.corridors()
	m.explainTraffic()
	m.explainOmissions()
	m.explainUnread()
	return m.doc, s.files, nil
}

func (m *importer) assume(p timing.Phrase) { m.doc.Assumptions = append(m.doc.Assumptions, p) }

func (m *importer) explainTraffic() {
	warn := func(p timing.Phrase) { m.warn(rule.CodingSlip, "", p) }
	if len(m.trips) == 0 {
		warn(timing.Say("no motor vehicle starts between the scenario's begin and end, so there are no volumes"))
		for i := range m.doc.Intersections {
			m.doc.Intersections[i].Volumes = nil
		}
		return
	}
	if m.traffic.car.isUsual() {
		m.assume(timing.Say("volumes are the routed vehicles of %.0f minutes, as hourly rates; saturation flows and lost times are those of SUMO's default driver", m.traffic.hours*60))
	} else {
		m.assume(timing.Say("volumes are the routed vehicles of %.0f minutes, as hourly rates; saturation flows and lost times are estimated from the scenario's drivers and step length", m.traffic.hours*60))
	}
	if m.period.busiest {
		m.assume(timing.Say("the demand lasts over an hour, so its busiest is taken, from %.0f s; set begin and end to choose another", m.period.begin))
	}
	if m.period.padded {
		m.warn(rule.SUMOScenario, "", timing.Say("all vehicles start within a minute, which gives no rate, so they are spread over %.0f minutes", m.traffic.hours*60))
	}
	var bicycles, routed, rivaled float64
	for _, t := range m.bicycles {
		if m.period.busiest {
			t.clip(m.period.begin, m.period.end)
		}
		bicycles += t.vehicles
	}
	for _, t := range m.trips {
		if t.waypoints != nil {
			routed += t.vehicles
		}
		if t.rivaled {
			rivaled += t.vehicles
		}
	}
	if bicycles > 0 {
		m.assume(timing.Say("%.0f bicycles are left out of the volumes", bicycles))
	}
	if routed > 0 {
		m.assume(timing.Say("%.0f vehicles without a route take the quickest way on empty streets", routed))
	}
	if rivaled > 0 {
		m.warn(rule.SUMOScenario, "", timing.Say("%.0f vehicles without a route have another way that is nearly as quick, which SUMO may choose as queues form; fix their routes with duarouter", rivaled))
	}
	if m.traffic.astray > 0 {
		warn(timing.Say("routes make %.0f turns for which the network has no connection; those are not counted", m.traffic.astray))
	}
}

// explainOmissions names what SUMO itself does not run.
func (m *importer) explainOmissions() {
	warn := func(p timing.Phrase) { m.warn(rule.SUMOScenario, "", p) }
	if m.off != nil {
		warn(timing.Say("these signals are switched off, so they are taken as unsignalised and are not retimed: %s", listed(m.off)))
	}
	if m.unsorted > 0 {
		warn(timing.Say("%.0f vehicles are left out, as SUMO leaves them out: their route file is not sorted by departure", m.unsorted))
	}
	if m.stranded > 0 {
		warn(timing.Say("%.0f vehicles are left out: they have no way to their destination", m.stranded))
	}
}

// checkSignal refuses what no junction has.
func (m *importer) checkSignal(id string, e *edge) error {
	const mostVolume = 100000
	if len(m.signalled[id]) > mostLinks {
		return timing.Problem("%s: signal %s has more than the limit of %d approaches", m.name, excerpt(id), mostLinks)
	}
	for _, l := range e.lanes {
		for _, c := range l.out {
			if c.signal != "" && c.signal != id && c.street() {
				return timing.Problem("%s: edge %s ends at two signals, %s and %s", m.name, excerpt(e.id), excerpt(id), excerpt(c.signal))
			}
			if volume := m.traffic.vehicles(turn{e, c.to.edge}) / m.traffic.hours; !(volume <= mostVolume) {
				return timing.Problem("%s: %.0f vehicles an hour from edge %s are more than any road carries", m.name, volume, excerpt(e.id))
			}
		}
	}
	return nil
}

func (m *importer) findSignals() error {
	for _, e := range m.edgeOrder {
		for _, l := range e.lanes {
			for _, c := range l.out {
				p := m.programs[c.signal]
				switch {
				case p == nil && c.signal != "" && m.nodes[e.to] != nil && m.nodes[e.to].signalled:
					return timing.Problem("%s: signal %s has no program", m.name, excerpt(c.signal))
				case p == nil: // no signal, or a railway's, which has no program
					c.signal = ""
				case p.isOff():
					put(&m.off, c.signal, true)
					c.signal = ""
				case len(p.phases) == 0 || c.link >= len(p.phases[0].state):
					return timing.Problem("%s: the program of signal %s has no state for its link %d", m.name, excerpt(c.signal), c.link)
				case c.to.edge.function == "crossing" || e.function == "crossing":
					m.walks[c.signal] = append(m.walks[c.signal], c.link)
				default:
					c.closed = m.traffic.vehicles(turn{e, c.to.edge}) == 0 && !slices.ContainsFunc(p.phases, func(at phase) bool { return green(at.state[c.link]) })
				}
			}
		}
		if id := e.signal(); id != "" {
			m.signalled[id] = append(m.signalled[id], e)
			if err := m.checkSignal(id, e); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *importer) addSignal(p *program, junctions []*junction) {
	if len(junctions) == 0 {
		return
	}
	stages, start := p.stages()
	var rings *nemaProgram
	var unread timing.Phrase
	switch {
	case p.kind == nemaType:
		stages = nil
		rings = p.nema()
		if rings != nil {
			stages = rings.stages
		}
		unread = timing.Say("its NEMA program is left as it is: only two rings are read, with phases 1 to 8 on both sides of the barrier, each in one place")
	case p.jumps():
		stages = nil
		unread = timing.Say("its program is left as it is: stages whose `next` jumps out of order are not read")
	case slices.ContainsFunc(stages, stage.changesTooLong):
		stages = nil
		unread = timing.Say("its program is left as it is: it has over %d s of yellow or %d s of all-red after a stage", longestYellow, longestAllRed)
	default:
		unread = timing.Say("its program is left as it is: it has no green stage")
	}
	first := len(m.doc.Intersections)
	for i, j := range junctions {
		j.rings = rings
		j.loops = p.responds()
		entry := m.intersection(j, stages)
		if i > 0 {
			entry.ControlledBy = p.signal
		}
		m.doc.Intersections = append(m.doc.Intersections, entry)
	}
	lead := &m.doc.Intersections[first]
	switch {
	case stages == nil:
		lead.Placeholder = true
		m.warn(rule.SUMOController, lead.ID, unread)
	case rings != nil:
		m.addRings(lead, rings)
	case p.responds():
		m.addActuated(lead, p, stages, start)
	case p.kind != "" && p.kind != staticType:
		m.assume(timing.Say("%s: its %s program is read as fixed time, at its nominal durations", study.At(lead.ID), p.kind))
		fallthrough
	default:
		m.addStages(lead, stages, start)
	}
}

func (m *importer) warn(name, junction string, message timing.Phrase) {
	m.doc.Findings = append(m.doc.Findings, timing.Finding{Severity: timing.Warning, Rule: name, Junction: junction, Message: message})
}

// The most that a study takes.
const (
	longestCycle    = 3600 // s
	longestMinimum  = 600  // s
	longestPassage  = 60   // s
	longestDetector = 2000 // m
	longestYellow   = 60   // s
	longestAllRed   = 120  // s
	longestLoss     = 60   // s
)

func (s stage) changesTooLong() bool {
	yellow, allRed := s.clearances()
	return yellow > longestYellow*timing.Second || allRed > longestAllRed*timing.Second
}

func (m *importer) addStages(lead *study.Intersection, stages []stage, start float64) {
	walks := make([]bool, len(stages[0].state))
	for _, link := range m.walks[lead.ID] {
		walks[link] = true
	}
	present := study.Timing{Splits: map[string]float64{}}
	var cycle timing.Tenths
	for i, s := range stages {
		cycle += s.split()
		present.Splits[s.id()] = float64(s.split().Seconds())
		lead.Stages = append(lead.Stages, s.id())
		lead.Phases = append(lead.Phases, m.phase(s, i+1, s.minGreen(stages[(i+len(stages)-1)%len(stages)], walks)))
	}
	present.Cycle = float64(cycle.Seconds())
	present.Offset = float64(timing.Seconds(start).Tenths().Mod(cycle).Seconds())
	m.setPresent(lead, present)
}

func (m *importer) phase(s stage, number int, minGreen float64) study.Phase {
	yellow, allRed := s.clearances()
	entry := study.Phase{
		ID: s.id(), Number: number, MinGreen: new(min(round(minGreen, 1), longestMinimum)),
		Yellow: new(float64(yellow.Seconds())), AllRed: new(float64(allRed.Seconds())), StartLoss: m.traffic.car.lostAtStart(),
	}
	// A longer loss is left to the standard, which also takes it from the clearances.
	if loss := round(*entry.AllRed+max(*entry.Yellow-yellowUse, 0), 1); loss <= longestLoss {
		entry.EndLoss = &loss
	}
	return entry
}

func (m *importer) setPresent(lead *study.Intersection, present study.Timing) {
	if present.Cycle > longestCycle {
		m.assume(timing.Say("%s: its program takes over an hour, so it is not read as a present timing", study.At(lead.ID)))
		return
	}
	lead.Timing = map[string]study.Timing{Period: present}
}

func round(value float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	return math.Round(value*scale) / scale
}

// corridors chains the junctions along their busiest links.
func (m *importer) corridors() []study.Corridor {
	type link struct {
		a, b   string
		volume float64
	}
	var links []link
	index := map[[2]string]int{}
	for _, j := range m.doc.Intersections {
		for _, a := range j.Approaches {
			if a.From == "" {
				continue
			}
			key := [2]string{min(a.From, j.ID), max(a.From, j.ID)}
			if _, ok := index[key]; !ok {
				index[key] = len(links)
				links = append(links, link{a: key[0], b: key[1]})
			}
			for _, name := range []string{"U", "L2", "L", "T", "R", "R2"} {
				links[index[key]].volume += j.Volumes[Period][a.ID+name]
			}
		}
	}
	slices.SortStableFunc(links, func(x, y link) int { return cmp.Compare(y.volume, x.volume) })
	// chains holds each chain under the ids of its two ends.
	chains := map[string][]string{}
	for _, j := range m.doc.Intersections {
		chains[j.ID] = []string{j.ID}
	}
	for _, l := range links {
		left, right := chains[l.a], chains[l.b]
		if left == nil || right == nil || slices.Contains(left, l.b) {
			continue
		}
		if left[0] == l.a {
			slices.Reverse(left)
		}
		if right[0] != l.b {
			slices.Reverse(right)
		}
		delete(chains, l.a)
		delete(chains, l.b)
		joined := slices.Concat(left, right)
		chains[joined[0]], chains[joined[len(joined)-1]] = joined, joined
	}
	var corridors []study.Corridor
	for _, j := range m.doc.Intersections {
		if chain := chains[j.ID]; len(chain) > 1 && chain[0] == j.ID {
			corridors = append(corridors, study.Corridor{ID: fmt.Sprintf("corridor-%d", len(corridors)+1), Intersections: chain})
		}
	}
	return corridors
}
