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
}

// phase is one state of a program, in SUMO's sense of the word.
type phase struct {
	state   string // a letter for each link
	seconds float64
	index   int
	next    string // the phases that may follow, if it names any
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
			e.fail("the scenario has more than the limit of %d junctions with signals", mostJunctions)
		}
		s.openProgram = p
	case e.name == "phase" && e.parent == "tlLogic":
		p := s.openProgram
		next := phase{e.text("state"), e.time("duration", 0), len(p.phases), strings.TrimSpace(e.text("next"))}
		switch {
		case s.reopened:
			e.fail("duplicate program %s of signal %s; give it another programID", excerpt(p.id), excerpt(p.signal))
		case next.seconds <= 0 || next.state == "" || len(p.phases) > 0 && len(next.state) != len(p.phases[0].state):
			e.fail("phase %d of signal %s needs a duration above 0 and a state as long as the others", next.index, excerpt(p.signal))
		case strings.Trim(next.state, "GgsyYruoO") != "":
			e.fail("phase %d of signal %s has the state %s; its letters must be among G g s y Y r u o O", next.index, excerpt(p.signal), excerpt(next.state))
		case len(p.phases) == mostStates:
			e.fail("the program of signal %s has more than the limit of %d states", excerpt(p.signal), mostStates)
		}
		p.phases = append(p.phases, next)
	}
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
			merged[n-1].seconds += next.seconds
		} else {
			merged = append(merged, next)
		}
	}
	start = p.offset
	if n := len(merged); n > 1 && merged[0].state == merged[n-1].state {
		merged[0].seconds += merged[n-1].seconds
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

// id is the place of the stage's green in the program.
func (s stage) id() string { return strconv.Itoa(s.index) }

// yellows counts the change intervals up to the last that shows a yellow.
func (s stage) yellows() int {
	for i, p := range slices.Backward(s.change) {
		if strings.ContainsAny(p.state, "yY") {
			return i + 1
		}
	}
	return 0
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
