package starter

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"retime/controller"
	"retime/internal/fleet"
	"retime/internal/job"
	"retime/internal/job/firststudy"
	"retime/internal/rule"
	"retime/internal/study"
	"retime/timing"
)

// mostPatterns leaves two of a study's 64 periods for free and flash.
const mostPatterns = 62

// draft is a study in the making.
type draft struct {
	signals []*signal
	job.Notes
}

// signal is a controller, with the patterns that a study can hold.
type signal struct {
	*controller.Inventory
	id, address string
	timed       []controller.InventoryPattern
}

func fromInspection(path string, data []byte, translate firststudy.Translator) (*Study, error) {
	file, err := fleet.ParseInspection(path, data)
	if err != nil {
		return nil, err
	}
	d := &draft{}
	for i, c := range file.Controllers {
		s := &signal{Inventory: c.Inventory, id: cmp.Or(c.ID, fmt.Sprintf("signal-%d", i+1)), address: c.Address}
		if len(s.Phases) == 0 {
			return nil, timing.Problem("%s: %s has no phase enabled", path, s.id)
		}
		d.choosePatterns(s)
		d.signals = append(d.signals, s)
	}
	d.limitPatterns()
	doc := &study.Document{Version: 1, Standard: "basic", Units: "metric", Periods: d.periods()}
	for _, s := range d.signals {
		doc.Intersections = append(doc.Intersections, d.intersection(s))
	}
	text, err := study.Marshal(doc)
	if err == nil {
		err = d.rehearse(path, text)
	}
	if err != nil {
		return nil, timing.Problem("%s does not make a valid study: %w", filepath.Base(path), err)
	}
	return &Study{Text: d.annotate(text, translate), Notes: d.Notes}, nil
}

func (d *draft) warn(rule, signal string, message timing.Phrase) {
	d.Findings = append(d.Findings, timing.Finding{Severity: timing.Warning, Rule: rule, Junction: signal, Message: message})
}

// choosePatterns takes the patterns that run. A study has one set of coordinated phases for all
// periods, so a pattern with another set is left out: its offset would mean something else.
func (d *draft) choosePatterns(s *signal) {
	uses := map[string]int{}
	var usual string
	for _, p := range s.Patterns {
		if p.Plan == nil {
			continue
		}
		set := fmt.Sprint(p.Plan.Coordinated)
		uses[set]++
		if uses[set] > uses[usual] {
			usual = set
		}
	}
	for _, p := range s.Patterns {
		switch {
		case p.Plan == nil:
			d.warn(rule.LeftOut, s.id, timing.Say("pattern %d runs free, so the study has no timing for it", p.Number))
		case fmt.Sprint(p.Plan.Coordinated) != usual:
			d.warn(rule.LeftOut, s.id, timing.Say("pattern %d coordinates other phases than the rest, which a study cannot say, so it has no timing for it", p.Number))
		default:
			s.timed = append(s.timed, p)
		}
	}
}

// patterns lists those that any signal has a timing for.
func (d *draft) patterns() []int {
	numbers := map[int]bool{}
	for _, s := range d.signals {
		for _, p := range s.timed {
			numbers[p.Number] = true
		}
	}
	return slices.Sorted(maps.Keys(numbers))
}

// limitPatterns drops the highest patterns if there are too many, the unscheduled ones first.
func (d *draft) limitPatterns() {
	scheduled := map[int]int{}
	for _, s := range d.signals {
		for _, e := range s.Schedule {
			scheduled[e.Pattern] = 1
		}
	}
	numbers := d.patterns()
	slices.SortStableFunc(numbers, func(a, b int) int { return scheduled[b] - scheduled[a] })
	for _, number := range numbers[min(len(numbers), mostPatterns):] {
		d.warn(rule.LeftOut, "", timing.Say("pattern %d is left out, as a study has too few periods", number))
		for _, s := range d.signals {
			s.timed = slices.DeleteFunc(s.timed, func(p controller.InventoryPattern) bool { return p.Number == number })
		}
	}
}

func (d *draft) intersection(s *signal) study.Intersection {
	x := study.Intersection{
		ID: s.id, Name: cmp.Or(s.Location, s.Name),
		Controller: &study.ControllerEntry{Address: s.address, Name: expected(s.Name), Location: expected(s.Location)},
	}
	if s.Reference != nil {
		x.Controller.OffsetReference = s.Reference.String()
	}
	if slices.ContainsFunc(s.timed, func(p controller.InventoryPattern) bool { return p.Reference == nil }) {
		d.warn(rule.Unverified, s.id, timing.Say("the controller does not tell from what it counts offsets, so the first green is assumed; if that is wrong, give offset_reference, inspect the study and start again"))
	}
	sequence := s.sequence()
	x.Stages, x.Rings = stagesOrRings(sequence)
	for _, p := range s.Phases {
		if runs(sequence, p.Number) {
			x.Phases = append(x.Phases, d.phase(s, p))
		} else {
			d.warn(rule.LeftOut, s.id, timing.Say("phase %d is left out, as none of the study's patterns serves it", p.Number))
		}
	}
	x.Control = s.control(x.Phases)
	x.Approaches = guessLanes(s, sequence)
	for _, p := range s.timed {
		if x.Timing == nil {
			x.Timing = map[string]study.Timing{}
			x.Coordinated = names(p.Plan.Coordinated)
		}
		x.Timing[periodID(p.Number)] = timingOf(p.Plan, sequence)
	}
	return x
}

// expected is what a study may ask a controller to say. Text from which a community was blotted out would never match.
func expected(text string) string {
	if strings.Contains(text, "***") {
		return ""
	}
	return text
}

// sequence is that of the pattern with the most phases, to which those of the others are added.
func (s *signal) sequence() timing.Sequence {
	if len(s.timed) == 0 && s.Sequence != nil {
		return s.Sequence
	}
	var inOrder []timing.PhaseID
	for _, p := range s.Phases {
		if len(s.timed) == 0 || s.timesServed(p.Number) > 0 {
			inOrder = append(inOrder, phaseID(p.Number))
		}
	}
	for _, p := range s.timed {
		if len(p.Plan.Phases) == len(inOrder) {
			return p.Plan.Sequence
		}
	}
	if s.Sequence == nil {
		return timing.Stages(inOrder...)
	}
	sequence := s.Sequence.Clone()
	for _, ring := range sequence {
		for b := range ring {
			ring[b] = slices.DeleteFunc(ring[b], func(id timing.PhaseID) bool { return !slices.Contains(inOrder, id) })
		}
	}
	return sequence
}

// timesServed counts the study's patterns that serve a phase.
func (s *signal) timesServed(phase int) int {
	n := 0
	for _, p := range s.timed {
		if p.Plan.Phase(phaseID(phase)) != nil {
			n++
		}
	}
	return n
}

// control is a guess: a phase that is not recalled in full is taken to have a detector.
func (s *signal) control(phases []study.Phase) string {
	extends := func(p study.Phase) bool { return p.Recall != "max" }
	switch {
	case !slices.ContainsFunc(phases, extends), !s.tellsRecalls():
		return "pretimed"
	case len(s.timed) == 0:
		return "actuated"
	default:
		return "actuated_coordinated"
	}
}

func (s *signal) tellsRecalls() bool {
	first := s.Phases[0].Number
	return s.Values.Has("phaseOptions", first) || s.Values.Has("splitMode", 1, first)
}

// recallOf gives the strongest. Beside a maximum, a study recalls pedestrians by having no push button.
func recallOf(p controller.InventoryPhase) string {
	switch {
	case p.Recall == timing.RecallMax:
		return "max"
	case p.Walks:
		return "pedestrian"
	case p.Recall == timing.RecallMin:
		return "min"
	default:
		return ""
	}
}

func (d *draft) phase(s *signal, p controller.InventoryPhase) study.Phase {
	phase := study.Phase{
		ID: string(phaseID(p.Number)), Recall: recallOf(p),
		MinGreen: inSeconds(p.MinGreen), Yellow: inSeconds(p.Yellow), AllRed: inSeconds(p.AllRed),
		LPI: seconds(orZero(p.LPI)), Passage: seconds(orZero(p.Passage)), MaxGreen: seconds(orZero(p.Maximum1)),
	}
	if p.MinGreen == nil || p.Yellow == nil || p.AllRed == nil {
		d.warn(rule.Unverified, s.id, timing.Say("the controller does not tell the minimum green or a clearance of phase %d; enter them from the cabinet", p.Number))
	}
	if p.RecallVaries {
		d.warn(rule.LeftOut, s.id, timing.Say("the patterns give phase %d different recalls; the study has only what they all share", p.Number))
	}
	if orZero(p.Walk)+orZero(p.Flashing) > 0 {
		phase.Walk = inSeconds(p.Walk)
		phase.Flashing = inSeconds(p.Flashing)
		phase.PushButton = !p.Walks && s.tellsRecalls()
	}
	if p.DualEntry {
		phase.DualEntry = new(true)
	}
	if s.FloatingForceOff {
		phase.ForceOff = "floating"
	}
	return phase
}

func timingOf(plan *timing.Plan, usual timing.Sequence) study.Timing {
	t := study.Timing{Cycle: seconds(plan.Cycle), Offset: seconds(plan.Offset), Splits: map[string]float64{}}
	for _, phase := range plan.Phases {
		t.Splits[string(phase.ID)] = seconds(phase.Split)
	}
	if fmt.Sprint(plan.Sequence) != fmt.Sprint(usual) {
		t.Stages, t.Rings = stagesOrRings(plan.Sequence)
	}
	return t
}

func stagesOrRings(q timing.Sequence) (stages []string, rings [][][]string) {
	if len(q) == 1 {
		return names(slices.Concat(q[0]...)), nil
	}
	for _, ring := range q {
		var groups [][]string
		for _, group := range ring {
			groups = append(groups, append([]string{}, names(group)...))
		}
		rings = append(rings, groups)
	}
	return nil, rings
}

func runs(q timing.Sequence, phase int) bool {
	return slices.Contains(slices.Concat(slices.Concat(q...)...), phaseID(phase))
}

func phaseID(number int) timing.PhaseID { return timing.PhaseID(strconv.Itoa(number)) }

func names(ids []timing.PhaseID) (list []string) {
	for _, id := range ids {
		list = append(list, string(id))
	}
	return list
}

func orZero(t *timing.Tenths) timing.Tenths { return *cmp.Or(t, new(timing.Tenths)) }

func seconds(t timing.Tenths) float64 { return float64(t.Seconds()) }

func inSeconds(t *timing.Tenths) *float64 {
	if t == nil {
		return nil
	}
	return new(seconds(*t))
}

// guesses marks a line of the study, which is known by how it starts.
var guesses = map[string]timing.Phrase{
	"standard:":       timing.Say("the least that any plan must keep; choose contran, mutcd or your agency's file"),
	"units:":          timing.Say("metric (m, km/h) or us (ft, mph)"),
	"    control:":    timing.Say("what has no recall is taken to have a detector or a push button"),
	"    approaches:": timing.Say("every direction and lane, so conflicts are not truly checked; add speeds, crossings and volumes"),
}

// annotate marks the guesses, and keeps the findings with the study, where they are read again.
func (d *draft) annotate(text []byte, t firststudy.Translator) []byte {
	heading := []timing.Phrase{
		timing.Say("Made from what the controllers hold. Phases, rings, timing and periods are theirs."),
		timing.Say("They cannot tell what is marked GUESS: check each before you evaluate or design."),
	}
	for _, f := range d.Findings {
		note := f.Message
		if f.Junction != "" {
			note = timing.Say("%s: %s", f.Junction, note)
		}
		heading = append(heading, timing.Say("Note: %s", note))
	}
	var out []byte
	for _, line := range heading {
		out = fmt.Appendln(out, t.Comment(line))
	}
	for line := range strings.Lines(string(text)) {
		key, _, _ := strings.Cut(line, ":")
		if guess, marked := guesses[key+":"]; marked {
			line = strings.TrimSuffix(line, "\n") + " " + t.Comment(timing.Say("GUESS: %s", guess)) + "\n"
		}
		out = append(out, line...)
	}
	d.Assumptions = append(d.Assumptions,
		timing.Say("a controller cannot tell its lanes, detectors or standard, so those are marked GUESS in the study; check each"),
		timing.Say("the study has no speeds, crossings or volumes; add them before you evaluate or design"))
	return out
}
