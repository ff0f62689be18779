package sumo

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"retime/internal/rule"
	"retime/internal/study"
	"retime/timing"
)

// nemaProgram is a program of SUMO's NEMA controller.
type nemaProgram struct {
	*program
	// rings holds phase numbers by ring and side. Where the second repeats the first, it is empty.
	rings  [ringCount][sideCount][]int
	main   []int // the phases that it coordinates, by ring
	stages []stage
}

// numbers reads a list of phases as SUMO does: each digit is one.
func numbers(text string) (list []int) {
	for _, digit := range text {
		if digit >= '0' && digit <= '9' {
			list = append(list, int(digit-'0'))
		}
	}
	return list
}

// nema returns nil for a program whose rings are not the usual two, each with phases on both sides.
func (p *program) nema() *nemaProgram {
	n := &nemaProgram{program: p, main: numbers(cmp.Or(p.param("coordinatePhases"), p.param("barrier2Phases")))}
	for ring := range n.rings {
		places := numbers(p.param("ring" + strconv.Itoa(ring+1)))
		if len(places) > sideCount*placesPerSide || len(n.main) != ringCount || !slices.Contains(places, n.main[ring]) || n.main[ring] == 0 {
			return nil
		}
		for i, number := range places {
			if number != 0 {
				n.rings[ring][i/placesPerSide] = append(n.rings[ring][i/placesPerSide], number)
			}
		}
	}
	for side := range sideCount {
		if n.rings[0][side] == nil || n.rings[1][side] == nil {
			return nil
		}
		if slices.Equal(n.rings[0][side], n.rings[1][side]) {
			n.rings[1][side] = nil
		}
	}
	for ring, sides := range n.rings {
		for side, group := range sides {
			for _, number := range group {
				if !n.addStage(number, n.rings[1-ring][side]) {
					return nil
				}
			}
		}
	}
	n.shareTurnsOnRed()
	return n
}

// addStage reports whether the phase is defined, and has no other place in the rings.
func (n *nemaProgram) addStage(number int, beside []int) bool {
	i := slices.IndexFunc(n.phases, func(p phase) bool { return p.name == strconv.Itoa(number) })
	if i < 0 || number > highestPhase || n.stage(number) != nil {
		return false
	}
	own := n.phases[i]
	own.seconds = n.green(own, number)
	yellow := phase{state: strings.NewReplacer("G", "y", "g", "y").Replace(own.state), seconds: max(own.yellow, 0)}
	allRed := phase{state: strings.Repeat("r", len(own.state)), seconds: max(own.allRed, 0)}
	n.stages = append(n.stages, stage{phase: own, change: []phase{yellow, allRed}, number: number, beside: beside})
	return true
}

// green is the longest that a phase is planned to run. Without `vehext`, nothing extends a free signal's minimum.
func (n *nemaProgram) green(p phase, number int) float64 {
	if p.passage <= 0 && !n.coordinated() && n.recall(number) != "max" {
		return p.least
	}
	return p.most
}

func (n *nemaProgram) stage(number int) *stage {
	if i := slices.IndexFunc(n.stages, func(s stage) bool { return s.number == number }); i >= 0 {
		return &n.stages[i]
	}
	return nil
}

// shareTurnsOnRed gives a phase the turns on red that the other ring always allows beside it.
func (n *nemaProgram) shareTurnsOnRed() {
	states := make([][]byte, len(n.stages))
	for i, s := range n.stages {
		states[i] = []byte(s.state)
		for link, letter := range states[i] {
			held := func(number int) bool { return !green(n.stage(number).state[link]) }
			turnsOnRed := func(other stage) bool { return other.state[link] == stopThenGo }
			if letter == 'r' && s.beside != nil && !slices.ContainsFunc(s.beside, held) && slices.ContainsFunc(n.stages, turnsOnRed) {
				states[i][link] = stopThenGo
			}
		}
	}
	for i, state := range states {
		n.stages[i].state = string(state)
	}
}

func (n *nemaProgram) coordinated() bool { return isTrue(n.param("coordinate-mode")) }

// type170 reports whether the offset is the end of the coordinated phases, and not their start.
func (n *nemaProgram) type170() bool { return strings.Contains(n.param("controllerType"), "170") }

func (n *nemaProgram) recall(number int) string {
	listed := slices.ContainsFunc(n.params, func(p paramXML) bool { return p.Key == "minRecall" })
	switch {
	case slices.Contains(numbers(n.param("maxRecall")), number):
		return "max"
	case !listed || slices.Contains(numbers(n.param("minRecall")), number):
		return "min"
	}
	return ""
}

// layOut returns each phase's split and when it starts, counted from the first side. A ring that
// falls short of a barrier waits for the other in its last phase.
func (n *nemaProgram) layOut() (splits, starts map[int]timing.Tenths, cycle timing.Tenths) {
	splits = map[int]timing.Tenths{}
	starts = map[int]timing.Tenths{}
	for side := range sideCount {
		begin := cycle
		for _, ring := range n.rings {
			at := begin
			for _, number := range ring[side] {
				starts[number] = at
				splits[number] = n.stage(number).split()
				at += splits[number]
			}
			cycle = max(cycle, at)
		}
		for _, ring := range n.rings {
			if group := ring[side]; group != nil {
				last := group[len(group)-1]
				splits[last] = cycle - starts[last]
			}
		}
	}
	return splits, starts, cycle
}

// firstGreen is when the earlier coordinated phase is planned to start, on the common clock. SUMO counts
// from the earlier end of the two. A TS2 controller then moves its zero to the start of one of them,
// which after a lagging left turn is the later.
func (n *nemaProgram) firstGreen() timing.Tenths {
	splits, starts, cycle := n.layOut()
	a, b := n.main[0], n.main[1]
	zero := min(starts[a]+splits[a], starts[b]+splits[b])
	if !n.type170() {
		start := func(number int) timing.Tenths {
			green := timing.Seconds(n.stage(number).seconds).Tenths()
			return (starts[number] + green - zero).Mod(cycle) - green
		}
		zero += min(start(a), start(b))
	}
	return (timing.Seconds(n.offset).Tenths() + min(starts[a], starts[b]) - zero).Mod(cycle)
}

func names(numbers []int) []string {
	list := []string{}
	for _, number := range numbers {
		list = append(list, strconv.Itoa(number))
	}
	return list
}

func (m *importer) addRings(lead *study.Intersection, n *nemaProgram) {
	splits, _, cycle := n.layOut()
	present := study.Timing{Cycle: float64(cycle.Seconds()), Splits: map[string]float64{}}
	entered := slices.Concat(n.main, numbers(n.param("barrierPhases")))
	var unextended []int
	for _, s := range n.stages {
		present.Splits[s.id()] = float64(splits[s.number].Seconds())
		phase := m.phase(s, s.number, s.least)
		phase.Recall = n.recall(s.number)
		phase.Passage = min(max(round(s.passage, 1), 0), longestPassage)
		phase.DualEntry = new(slices.Contains(entered, s.number))
		switch {
		case !n.coordinated():
			phase.MaxGreen = min(round(s.seconds, 1), longestCycle)
		case !isTrue(n.param("fixForceOff")):
			phase.ForceOff = "floating"
		}
		held := phase.Recall == "max" || n.coordinated() && slices.Contains(n.main, s.number)
		if s.passage <= 0 && s.varies() && !held {
			unextended = append(unextended, s.number)
		}
		lead.Phases = append(lead.Phases, phase)
	}
	for _, ring := range n.rings {
		if ring[0] != nil || ring[1] != nil {
			lead.Rings = append(lead.Rings, [][]string{names(ring[0]), names(ring[1])})
		}
	}
	lead.Coordinated = slices.Compact(names(n.main))
	lead.Control = "actuated"
	if unextended != nil {
		m.warn(rule.CodingSlip, lead.ID, timing.Say("phase %s has no `vehext`, so SUMO never extends its minimum green", strings.Join(names(unextended), ", ")))
	}
	if n.coordinated() {
		lead.Control = "actuated_coordinated"
		present.Offset = float64(n.firstGreen().Seconds())
		stated := numberOr(cmp.Or(n.param("total-cycle-length"), n.param("cycle-length"), n.param("cycleTime")), usualNEMACycle)
		if math.Abs(stated-present.Cycle) >= 0.1 {
			m.warn(rule.CodingSlip, lead.ID, timing.Say("its rings take %s s, and not the stated cycle of %.1f s; the rings are read", cycle, stated))
		}
	}
	m.setPresent(lead, present)
}

// SUMO's defaults for a NEMA controller.
const (
	usualNEMACycle    = 60 // s
	usualNEMADetector = 20 // m
)

// detect gives a lane its detector. SUMO has it call the phases that show a major green to a lane
// for which it stands: the lane itself, or any to which the program lends it.
func (m *importer) detect(n *nemaProgram, l *lane, group *study.Lanes) {
	key := "detector-length"
	if len(l.out) == 1 && l.out[0].direction == "l" {
		key = "detector-length-leftTurnLane"
	}
	length := numberOr(n.param(key), usualNEMADetector)
	var heard []*lane
	if n.param(l.id) == "" {
		heard = append(heard, l)
	}
	for _, p := range n.params {
		if d, given := m.detectors[p.Value]; given && d.lane == l.id && m.lanes[p.Key] != nil {
			heard = append(heard, m.lanes[p.Key])
			length = cmp.Or(d.length, length)
		}
	}
	for _, s := range n.stages {
		major := func(c *connection) bool { return c.signal == n.signal && s.state[c.link] == 'G' }
		if slices.ContainsFunc(heard, func(each *lane) bool { return slices.ContainsFunc(each.out, major) }) {
			group.Calls = append(group.Calls, s.id())
		}
	}
	group.Detector = min(max(round(min(length, l.length), 1), loopLength), longestDetector)
}

// retimeRings writes a plan as a NEMA program, with the old one's states, detectors and other parameters.
func (s *scenario) retimeRings(n *nemaProgram, signal *timing.Signal, plan *timing.Plan, std *timing.Standard) (Logic, []timing.Finding, error) {
	states := map[timing.PhaseID]string{}
	for _, st := range n.stages {
		states[timing.PhaseID(st.id())] = n.phases[st.index].state
	}
	rings := NewRings(signal, plan, std, 1)
	if rings == nil || slices.ContainsFunc(rings.Phases(), func(id timing.PhaseID) bool { return states[id] == "" }) {
		return Logic{}, nil, timing.Problem("%s: the plan of signal %q does not fit the two rings of its NEMA program", s.name, n.signal)
	}
	logic := rings.Logic(states)
	if !plan.Free && n.coordinated() && !n.type170() {
		logic.Set("controllerType", "TS2")
		logic.Offset = rings.firstGreen().String()
	}
	logic.inherit(n.params, "coordinatePhases", "cycle-length", "cycleTime", "total-cycle-length")
	return logic, Warnings(signal, rings.Departures()...), nil
}
