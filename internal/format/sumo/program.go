package sumo

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"retime/timing"
)

// program is a <tlLogic>.
type program struct {
	signal, id, kind string
	offset           float64 // when its first phase starts
	phases           []phase
	params           []paramXML
	steered          bool // conditions of its own decide when it switches
}

// phase is one state of a program, in SUMO's sense of the word.
type phase struct {
	state   string // a letter for each link
	seconds float64
	index   int
	next    string // the phases that may follow, if it names any

	// The rest is read unless the program is static. A time that is not given is below zero.
	name                    string
	least, most             float64 // its duration, if not given
	open                    bool    // it has a minDur and no maxDur
	earliestEnd, latestEnd  float64
	passage, yellow, allRed float64
}

func (s *scenario) readProgram(e *element) {
	switch {
	case e.name == "tlLogic":
		key := [2]string{e.text("id"), e.text("programID")}
		p := s.loaded[key]
		if s.reopened = p != nil; p == nil { // otherwise it only moves the offset of a loaded program
			p = &program{signal: key[0], id: key[1], kind: e.text("type")}
			s.loaded[key] = p
			if s.programs[p.signal] == nil {
				s.programOrder = append(s.programOrder, p.signal)
			}
			s.programs[p.signal] = p
		}
		if p.offset = s.begin; e.text("offset") != "begin" {
			p.offset = e.parseTime("offset", cmp.Or(e.text("offset"), "0"))
		}
		if len(s.programOrder) > mostJunctions {
			e.failf("the scenario has more than the limit of %d junctions with signals", mostJunctions)
		}
		s.openProgram = p
	case e.name == "phase" && e.parent == "tlLogic":
		p := s.openProgram
		next := phase{state: e.text("state"), seconds: e.time("duration", 0), index: len(p.phases), next: strings.TrimSpace(e.text("next"))}
		if p.responds() || p.kind == nemaType {
			next.readActuation(e)
			p.steered = p.steered || e.text("earlyTarget") != "" || e.text("finalTarget") != ""
		}
		switch {
		case p.isOff():
			e.failf("the program \"off\" of signal %s cannot have phases", excerpt(p.signal))
		case s.reopened:
			e.failf("duplicate program %s of signal %s; give it another programID", excerpt(p.id), excerpt(p.signal))
		case next.seconds <= 0 || next.state == "" || len(p.phases) > 0 && len(next.state) != len(p.phases[0].state):
			e.failf("phase %d of signal %s needs a duration above 0 and a state as long as the others", next.index, excerpt(p.signal))
		case strings.Trim(next.state, "GgsyYruoO") != "":
			e.failf("phase %d of signal %s has the state %s; its letters must be among G g s y Y r u o O", next.index, excerpt(p.signal), excerpt(next.state))
		case len(p.phases) == mostStates:
			e.failf("the program of signal %s has more than the limit of %d states", excerpt(p.signal), mostStates)
		}
		p.phases = append(p.phases, next)
	case e.name == "param" && e.parent == "tlLogic":
		p := s.openProgram
		if len(p.params) == mostParams {
			e.failf("the program of signal %s has more than the limit of %d parameters", excerpt(p.signal), mostParams)
		}
		p.params = slices.DeleteFunc(p.params, func(old paramXML) bool { return old.Key == e.text("key") })
		p.params = append(p.params, paramXML{e.text("key"), e.text("value")})
		if slices.Contains(numericParams, e.text("key")) && (p.responds() || p.kind == nemaType) {
			e.parse(e.text("key"), e.text("value"))
		}
	case e.name == "condition" && e.parent == "tlLogic":
		s.openProgram.steered = true
	case e.name == "laneAreaDetector" || e.name == "e2Detector":
		s.readDetector(e)
	}
}

const mostParams = 4 * mostLinks

var numericParams = []string{"max-gap", "cycleTime", "cycle-length", "total-cycle-length", "detector-length", "detector-length-leftTurnLane"}

func (p *phase) readActuation(e *element) {
	given := func(name string) float64 { return e.parseTime(name, cmp.Or(e.text(name), "-1")) }
	p.name = strings.TrimSpace(e.text("name"))
	p.earliestEnd = given("earliestEnd")
	p.latestEnd = given("latestEnd")
	p.passage = given("vehext")
	p.yellow = given("yellow")
	p.allRed = given("red")
	p.least = given("minDur")
	p.most = given("maxDur")
	p.open = p.least >= 0 && p.most < 0
	switch {
	case p.open:
		p.most = max(p.least, openGreen)
	case p.most < 0:
		p.most = p.seconds
	case p.least > p.most:
		e.failf("phase %d has a minDur above its maxDur", p.index)
	}
	if p.least < 0 {
		p.least = min(p.seconds, p.most)
	}
}

// detector is a <laneAreaDetector>. Its length is zero if it is not known.
type detector struct {
	lane   string
	length float64
}

func (s *scenario) readDetector(e *element) {
	// A detector that no signal uses bears on nothing, so a fault in it is no error.
	number := func(name string) float64 {
		value, err := strconv.ParseFloat(e.text(name), 64)
		if err != nil || !(math.Abs(value) <= largest) {
			return 0
		}
		return value
	}
	d := detector{e.text("lane"), math.Abs(number("length"))}
	if d.length == 0 && number("pos") >= 0 {
		d.length = max(number("endPos")-number("pos"), 0)
	}
	put(&s.detectors, e.text("id"), d)
}

func (p *program) param(key string) string {
	if i := slices.IndexFunc(p.params, func(given paramXML) bool { return given.Key == key }); i >= 0 {
		return p.params[i].Value
	}
	return ""
}

// numberOr reads the value of one of the numericParams, which was checked with its file.
func numberOr(text string, absent float64) float64 {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil {
		return absent
	}
	return value
}

func isTrue(text string) bool {
	return slices.Contains([]string{"true", "1", "yes", "on", "x", "t"}, strings.ToLower(text))
}

// mostStates allows a state for each second of an hour, as recorded programs have.
const mostStates = 3600

// jumps reports whether some phase is followed by another than the next in order.
func (p *program) jumps() bool {
	return slices.ContainsFunc(p.phases, func(at phase) bool { return at.next != "" && at.next != strconv.Itoa((at.index+1)%len(p.phases)) })
}

// shortestStage is the time under which SUMO's tools take a green state for part of a change.
const shortestStage = 5

// stage is a green state and the change intervals that follow it.
type stage struct {
	phase
	change []phase
	// A NEMA phase has its number, and the phases of the other ring that may be green beside it.
	number int
	beside []int
}

// extend adds a later phase of the same state.
func (p *phase) extend(next phase) {
	p.seconds += next.seconds
	p.least += next.least
	p.most += next.most
	p.earliestEnd = next.earliestEnd
	p.latestEnd = next.latestEnd
}

func green(letter byte) bool { return strings.IndexByte("GgsOo", letter) >= 0 }

func (p phase) isStage() bool {
	return strings.ContainsAny(p.state, "Gg") && !strings.ContainsAny(p.state, "yYu")
}

// stages groups the program's phases, with equal neighbours merged. It also returns when the first stage starts.
func (p *program) stages() (stages []stage, start float64) {
	var merged []phase
	for _, next := range p.phases {
		if n := len(merged); n > 0 && merged[n-1].state == next.state {
			merged[n-1].extend(next)
		} else {
			merged = append(merged, next)
		}
	}
	start = p.offset
	if n := len(merged); n > 1 && merged[0].state == merged[n-1].state {
		joined := merged[n-1]
		joined.extend(merged[0])
		joined.index = merged[0].index
		merged[0] = joined
		start -= merged[n-1].seconds
		merged = merged[:n-1]
	}
	first := slices.IndexFunc(merged, phase.isStage)
	if first < 0 {
		return nil, 0
	}
	start += total(merged[:first])
	for _, next := range slices.Concat(merged[first:], merged[:first]) {
		if next.isStage() {
			stages = append(stages, stage{phase: next})
		} else {
			stages[len(stages)-1].change = append(stages[len(stages)-1].change, next)
		}
	}
	return stages, start
}

func total(phases []phase) (seconds float64) {
	for _, p := range phases {
		seconds += p.seconds
	}
	return seconds
}

// id is a NEMA phase's number, or else the place of the stage's green in the program.
func (s stage) id() string { return strconv.Itoa(cmp.Or(s.number, s.index)) }

func (s stage) split() timing.Tenths {
	yellow, allRed := s.clearances()
	return max(timing.Seconds(s.seconds).Tenths(), 1) + yellow + allRed
}

// yellows counts the change intervals up to the last in which a yellow ends a green. One that
// follows a red announces a green, and nobody drives in it.
func (s stage) yellows() int {
	for i, p := range slices.Backward(s.change) {
		for link := range len(p.state) {
			if yellow(p.state[link]) && s.greenBefore(i, link) {
				return i + 1
			}
		}
	}
	return 0
}

func yellow(letter byte) bool { return letter == 'y' || letter == 'Y' }

// greenBefore reports whether the last light but yellow that a link had before a change interval was a green.
func (s stage) greenBefore(interval, link int) bool {
	for _, p := range slices.Backward(s.change[:interval]) {
		if !yellow(p.state[link]) {
			return green(p.state[link])
		}
	}
	return green(s.state[link])
}

func (s stage) clearances() (yellow, allRed timing.Tenths) {
	n := s.yellows()
	return timing.Seconds(total(s.change[:n])).RoundUp(1), timing.Seconds(total(s.change[n:])).RoundUp(1)
}

// interrupts reports whether a link loses its green during the change.
func (s stage) interrupts(link int) bool {
	return slices.ContainsFunc(s.change, func(p phase) bool { return !green(p.state[link]) })
}

// minGreen keeps a stage that is a clearance in all but name as long as it was found: one that
// lets no vehicle start, and is short or follows the end of a walk.
func (s stage) minGreen(before stage, walks []bool) float64 {
	const longestClearance = 10
	if s.varies() {
		return min(s.least, s.seconds)
	}
	starts, walkEnded := false, false
	for link := range len(s.state) {
		now, was := s.state[link], before.state[link]
		starts = starts || !walks[link] && (green(now) && (!green(was) || before.interrupts(link)) || now == 'G' && was != 'G')
		walkEnded = walkEnded || walks[link] && green(was) && !green(now)
	}
	if !starts && (walkEnded || s.seconds <= longestClearance) {
		return math.Floor(s.seconds*10) / 10
	}
	return math.Floor(min(s.seconds, shortestStage)*10) / 10
}
