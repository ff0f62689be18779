package utdf

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"retime/internal/rule"
	"retime/internal/study"
	"retime/timing"
)

// controller is what [Timeplans] and [Phases] say under one node.
type controller struct {
	*node
	control   timing.Control
	reference timing.OffsetReference
	phases    []*phase     // those in use, by number
	rings     [][][]*phase // ring, barrier, position
	plan      *timing.Plan // nil if the file's timing is incomplete
	// coordinated is in the order of Reference Phase.
	coordinated    []string
	master, locked bool
}

// phase is a column of [Phases].
type phase struct {
	study.Phase
	brp            int
	maxGreen       float64
	split          timing.Tenths
	hold, vehicles bool // what [Lanes] uses it for
}

var (
	controlNames = []string{"pretimed", "actuated", "semi_actuated", "actuated_coordinated"}
	recallNames  = []string{"", "min", "pedestrian", "max", "pedestrian"} // the last is rest in walk
	// references follows the codes of Referenced To. Synchro's "start of red" comes after the all-red.
	references = []timing.OffsetReference{
		timing.LastGreen, timing.FirstYellow, timing.FirstEnd, timing.FirstGreen, timing.FirstFlashing,
	}
	defaultBRP = []int{0, 111, 112, 211, 212, 121, 122, 221, 222, 311, 312, 411, 412, 321, 322, 421, 422}
)

const (
	firstPedestrianRecall = 2 // this code and the later ones serve pedestrians every cycle
	longestTime           = 600
)

func tenths(seconds float64) timing.Tenths { return timing.Seconds(seconds).Tenths() }

func seconds(t timing.Tenths) float64 { return float64(t.Seconds()) }

func (c *controller) phase(number int) *phase {
	for _, p := range c.phases {
		if p.Number == number {
			return p
		}
	}
	return nil
}

func (m *importer) readControllers() {
	m.controllers = map[int]*controller{}
	var all []*controller
	for _, n := range m.order {
		if (n.has[timeplansSection] || n.has[phasesSection]) && m.kind(n) == typeSignal {
			m.controllers[n.id] = m.readController(n)
			all = append(all, m.controllers[n.id])
		}
	}
	for _, c := range all {
		if m.controllers[c.id] == c {
			m.claimNodes(c)
		}
	}
	m.checkLastController(all)
}

// checkLastController notices a file that breaks off between rows, which can lose a
// controller's pedestrian times: Synchro writes Start after them.
func (m *importer) checkLastController(all []*controller) {
	all = slices.DeleteFunc(all, func(c *controller) bool { return len(c.phases) == 0 })
	if n := len(all); n > 1 && all[n-1].rows[phaseStart] == nil && all[n-2].rows[phaseStart] != nil {
		m.warn(rule.CodingSlip, all[n-1].node, "", timing.Say("This controller's records end before Start; the file may have been cut short."))
	}
}

// claimNodes gives a controller the other junctions that it runs.
func (m *importer) claimNodes(c *controller) {
	for r := node0; r < node0+nodesPerController; r++ {
		m.read(c.node, r, &m.t[r])
		id := m.t[r].whole(0)
		if id == 0 && m.t[r].filled[0] && r > node0 {
			return // the end of the list
		}
		if id == 0 || m.controllers[id] == c {
			continue
		}
		other, rival := m.nodes[id], m.controllers[id]
		switch {
		case other == nil || !other.has[lanesSection]:
			m.warn(rule.CodingSlip, c.node, "", timing.Say("The controller also runs node %d, which has no lanes in the file.", id))
		case rival != nil && (len(rival.phases) > 0 || len(c.phases) == 0 || rival.node != other):
			m.warn(rule.CodingSlip, other, "", timing.Say("Controllers %s and %s both claim this junction; it is left with %s.", c.name, rival.name, rival.name))
		default:
			m.controllers[id] = c
		}
	}
}

func (m *importer) readController(n *node) *controller {
	m.t.load(m.file, n, controlType, localYield170)
	c := &controller{node: n, reference: timing.FirstGreen}
	code, _ := m.plausible(n, controlType, 0, bounds{"Control Type", 0, float64(len(controlNames) - 1)})
	c.control = timing.Control(code)
	if code, ok := m.plausible(n, referencedTo, 0, bounds{"Referenced To", 0, float64(len(references) - 1)}); ok {
		c.reference = references[int(code)]
	}
	cycle := tenths(m.t[cycleLength].number[0])
	for number := 1; number <= maxPhases; number++ {
		if m.t[maxGreen].filled[number] {
			c.phases = append(c.phases, m.readPhase(c, number))
		}
	}
	c.dropUnusedPhases(cycle)
	if len(c.phases) == 0 {
		return c
	}
	if !m.t[controlType].filled[0] {
		m.assume(timing.Say("Controller %s has no Control Type, and is taken as pretimed.", c.name))
	}
	c.locked = m.t[lockTimings].number[0] != 0
	c.master = m.t[master].number[0] != 0
	m.readReferencePhases(c)
	m.readTiming(c, cycle)
	return c
}

func (m *importer) readPhase(c *controller, number int) *phase {
	p := &phase{maxGreen: m.t[maxGreen].number[number], brp: m.readBRP(c, number)}
	p.ID, p.Number = strconv.Itoa(number), number
	time := func(r record, name string, most float64) *float64 {
		value, ok := m.plausible(c.node, r, number, bounds{name, 0, most})
		if !ok {
			return nil
		}
		value = seconds(timing.Seconds(value).RoundUp(1))
		return &value
	}
	p.MinGreen, p.Yellow, p.AllRed = time(minGreen, "MinGreen", 255), time(yellow, "Yellow", 25.5), time(allRed, "AllRed", 25.5)
	if p.Yellow != nil && p.AllRed != nil {
		p.split = tenths(p.maxGreen + m.t[yellow].number[number] + m.t[allRed].number[number])
	}
	code, _ := m.plausible(c.node, recall, number, bounds{"Recall", 0, float64(len(recallNames) - 1)})
	p.Recall = recallNames[int(code)]
	if c.control != timing.Pretimed {
		m.readActuation(c, p)
	}
	switch hasWalk, hasFlashing := m.t[walk].number[number] > 0, m.t[dontWalk].number[number] > 0; {
	case hasWalk && hasFlashing:
		p.Walk, p.Flashing = time(walk, "Walk", 255), time(dontWalk, "DontWalk", 255)
		p.PushButton = c.control != timing.Pretimed && code < firstPedestrianRecall
	case hasWalk || hasFlashing:
		m.warn(rule.CodingSlip, c.node, p.ID, timing.Say("Phase %s has only one of Walk and DontWalk, so it is read as having no pedestrian signal.", p.ID))
	}
	return p
}

// readBRP returns a phase's barrier, ring and position as three digits.
func (m *importer) readBRP(c *controller, number int) int {
	brp := m.t[barrierRingPosition].whole(number)
	if brp >= 111 && brp <= 999 && brp/10%10 > 0 {
		return brp
	}
	brp = 911 // on its own, after all others
	if number < len(defaultBRP) {
		brp = defaultBRP[number]
	}
	m.warn(rule.CodingSlip, c.node, strconv.Itoa(number), timing.Say("Phase %d has no valid BRP, so its barrier, ring and position are taken as %d.", number, brp))
	return brp
}

// dropUnusedPhases leaves out phases without green. Synchro itself writes a negative
// MaxGreen for a split shorter than its clearance: those stay if the cycle counts them.
func (c *controller) dropUnusedPhases(cycle timing.Tenths) {
	all := slices.DeleteFunc(c.phases, func(p *phase) bool { return p.maxGreen <= 0 && p.split <= 0 })
	c.phases = slices.DeleteFunc(slices.Clone(all), func(p *phase) bool { return p.maxGreen <= 0 })
	if len(c.phases) > 0 && len(c.phases) < len(all) && total(arrange(all)) == cycle &&
		(total(arrange(c.phases)) != cycle || slices.ContainsFunc(all, func(p *phase) bool { return p.maxGreen < 0 })) {
		c.phases = all
	}
	c.rings = arrange(c.phases)
}

// arrange orders phases by BRP, without the rings and barriers that hold none.
func arrange(phases []*phase) [][][]*phase {
	sorted := slices.Clone(phases)
	slices.SortStableFunc(sorted, func(a, b *phase) int { return cmp.Compare(a.brp, b.brp) })
	var barriers, ringNumbers []int
	for _, p := range sorted {
		barriers, ringNumbers = append(barriers, p.brp/100), append(ringNumbers, p.brp/10%10)
	}
	slices.Sort(ringNumbers)
	barriers, ringNumbers = slices.Compact(barriers), slices.Compact(ringNumbers)
	rings := make([][][]*phase, len(ringNumbers))
	for r := range rings {
		rings[r] = make([][]*phase, len(barriers))
	}
	for _, p := range sorted {
		group := &rings[slices.Index(ringNumbers, p.brp/10%10)][slices.Index(barriers, p.brp/100)]
		*group = append(*group, p)
	}
	return rings
}

func sumOfSplits(group []*phase) (sum timing.Tenths) {
	for _, p := range group {
		sum += p.split
	}
	return sum
}

func barrierLength(rings [][][]*phase, barrier int) (longest timing.Tenths) {
	for _, ring := range rings {
		longest = max(longest, sumOfSplits(ring[barrier]))
	}
	return longest
}

func total(rings [][][]*phase) (sum timing.Tenths) {
	for b := range rings[0] {
		sum += barrierLength(rings, b)
	}
	return sum
}

func (m *importer) readReferencePhases(c *controller) {
	code := m.t[referencePhase].whole(0)
	for _, number := range slices.Compact([]int{code / 100, code % 100}) {
		if p := c.phase(number); p != nil {
			c.coordinated = append(c.coordinated, p.ID)
		} else if number != 0 {
			m.warn(rule.CodingSlip, c.node, "", timing.Say("The offset refers to phase %d, which is not in use.", number))
		}
	}
}

// readTiming lays out today's plan from the greens, clearances and offset alone.
func (m *importer) readTiming(c *controller, cycle timing.Tenths) {
	for _, p := range c.phases {
		if p.split <= 0 || p.split > longestTime*timing.Second {
			m.warn(rule.CodingSlip, c.node, p.ID, timing.Say("Phase %s lacks a usable MaxGreen, Yellow or AllRed, so the present timing is not known.", p.ID))
			return
		}
	}
	sum := total(c.rings)
	if sum > longestTime*timing.Second {
		m.warn(rule.CodingSlip, c.node, "", timing.Say("The phases add up to %v s, so the present timing is left out.", sum))
		return
	}
	if cycle != sum {
		m.warn(rule.CodingSlip, c.node, "", timing.Say("Cycle Length is %v s, but the phases add up to %v s.", cycle, sum))
	}
	if cycle <= 0 || cycle > longestTime*timing.Second {
		cycle = sum
	}
	c.plan = &timing.Plan{Cycle: cycle, Sequence: sequenceOf[timing.PhaseID](c.rings)}
	c.stretchToBarriers()
	for _, p := range c.phases {
		t := timing.PhaseTime{ID: timing.PhaseID(p.ID), Split: p.split, Yellow: tenths(*p.Yellow), AllRed: tenths(*p.AllRed)}
		if p.Walk != nil && p.Flashing != nil {
			t.Walk, t.Flashing = tenths(*p.Walk), tenths(*p.Flashing)
		}
		c.plan.Phases = append(c.plan.Phases, t)
	}
	for _, id := range c.coordinated {
		c.plan.Coordinated = append(c.plan.Coordinated, timing.PhaseID(id))
	}
	m.placeOnClock(c)
	m.checkStarts(c)
}

// placeOnClock sets the offset. The phases' starts settle what Offset and Referenced To leave open.
func (m *importer) placeOnClock(c *controller) {
	given, stated := tenths(m.t[offset].number[0]), m.t[offset].filled[0] && m.t[referencedTo].filled[0]
	var readings []timing.OffsetReference
	switch {
	case !m.t[offset].filled[0]:
	case !stated:
		readings = slices.Concat([]timing.OffsetReference{timing.FirstGreen}, references)
	case c.reference == timing.FirstEnd: // "start of red" is known from one model, whose reference phases end together
		readings = []timing.OffsetReference{timing.FirstEnd, timing.LastEnd, timing.FirstRed, timing.LastRed}
	}
	for _, reference := range readings {
		if c.plan.SetOffsetAt(reference, given); m.startsAgree(c) {
			c.reference = reference
			return
		}
	}
	if !stated {
		c.plan.Offset = 0
		c.plan.Offset = (tenths(m.t[phaseStart].number[c.phases[0].Number]) - c.plan.Starts()[0]).Mod(c.plan.Cycle)
		if m.startsAgree(c) {
			return
		}
		m.warn(rule.CodingSlip, c.node, "", timing.Say("Offset or Referenced To is missing, so the offset is taken as %v s to %s.", m.t[offset].number[0], c.reference.String()))
	}
	c.plan.SetOffsetAt(c.reference, given)
}

// startsAgree reports whether the file gives every phase the start that the plan does.
func (m *importer) startsAgree(c *controller) bool {
	for i, start := range c.plan.Starts() {
		v, key := &m.t[phaseStart], c.phases[i].Number
		if !v.filled[key] || (tenths(v.number[key])-start+1).Mod(c.plan.Cycle) > 2 {
			return false
		}
	}
	return true
}

// stretchToBarriers lets the last phase of a short ring rest in green until the barrier.
func (c *controller) stretchToBarriers() {
	for b := range c.rings[0] {
		length := barrierLength(c.rings, b)
		for _, ring := range c.rings {
			if group := ring[b]; len(group) > 0 {
				group[len(group)-1].split += length - sumOfSplits(group)
			}
		}
	}
}

func sequenceOf[ID ~string](rings [][][]*phase) [][][]ID {
	sequence := make([][][]ID, len(rings))
	for r, ring := range rings {
		sequence[r] = make([][]ID, len(ring))
		for b, group := range ring {
			sequence[r][b] = make([]ID, len(group))
			for i, p := range group {
				sequence[r][b][i] = ID(p.ID)
			}
		}
	}
	return sequence
}

// checkStarts reports computed times that disagree with the timing. They matter because
// Synchro, on import, believes them and not the offset.
func (m *importer) checkStarts(c *controller) {
	for i, start := range c.plan.Starts() {
		p, t := c.phases[i], c.plan.Phases[i]
		for _, computed := range []struct {
			record
			name string
			want timing.Tenths
		}{
			{phaseStart, "Start", start},
			{phaseEnd, "End", start + t.Split},
			{phaseYield, "Yield", start + t.Split - t.Yellow - t.AllRed},
		} {
			v := &m.t[computed.record]
			if gap := (tenths(v.number[p.Number]) - computed.want + 1).Mod(c.plan.Cycle); v.filled[p.Number] && gap > 2 {
				m.warn(rule.StaleRecord, c.node, p.ID, timing.Say("%s of phase %s is %v s in the file, but its greens and offset give %v s, which is used.",
					computed.name, p.ID, v.number[p.Number], computed.want.Mod(c.plan.Cycle)))
				return
			}
		}
	}
}

// attachController describes the controller at its first junction.
func (m *importer) attachController(j *junction) {
	c := m.controllers[j.id]
	switch {
	case c != nil && c.node != j.node:
		j.ControlledBy = c.name
		return
	case c == nil || len(c.phases) == 0:
		j.Placeholder = true
		m.warn(rule.Placeholder, j.node, "", timing.Say("The signal has no phases in the file."))
		return
	}
	j.Control, j.Coordinated = controlNames[c.control], c.coordinated
	j.Rings = sequenceOf[string](c.rings)
	j.Controller = &study.ControllerEntry{OffsetReference: c.reference.String(), Master: c.master, LockTimings: c.locked}
	j.Phases = make([]study.Phase, len(c.phases))
	for i, p := range c.phases {
		j.Phases[i] = p.Phase
		// The file does not say what a hold phase is for (a train, a long all-red), so none is cut.
		if held := math.Min(p.maxGreen, 255); p.hold && !p.vehicles && held > 0 && (p.MinGreen == nil || held > *p.MinGreen) {
			held = seconds(tenths(held))
			j.Phases[i].MinGreen = &held
			m.assume(timing.Say("Hold phase %s at junction %s keeps its %v s of green as a minimum.", p.ID, study.At(j.ID), held))
		}
	}
	if c.plan != nil {
		today := study.Timing{Cycle: seconds(c.plan.Cycle), Offset: seconds(c.plan.Offset), Splits: make(map[string]float64, len(c.phases))}
		for _, p := range c.phases {
			today.Splits[p.ID] = seconds(p.split)
		}
		j.Timing = map[string]study.Timing{Period: today}
	}
}
