package study

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"retime/internal/rule/term"
	"retime/timing"
)

var (
	controls = map[string]timing.Control{
		"actuated": timing.Actuated, "semi_actuated": timing.SemiActuated, "actuated_coordinated": timing.ActuatedCoordinated,
	}
	recalls = map[string]timing.Recall{"min": timing.RecallMin, "max": timing.RecallMax, "pedestrian": timing.RecallPedestrian}
)

// buildSignal makes what a site's controller has in every period.
func (b *builder) buildSignal(s *site) {
	if s.owner != s {
		b.refuseControllerKeys(s)
		return
	}
	s.signal = &timing.Signal{
		ID: s.ID, Control: controls[s.Control], Cycle: b.cycleLimits(s.Cycle, s.at),
		MaxSaturation: s.MaxSaturation, Locked: s.Locked,
	}
	b.buildController(s)
	switch {
	case s.Placeholder && len(s.Phases) > 0:
		b.slip(s.at.To("placeholder"), "a placeholder has no phases")
	case !s.Placeholder && len(s.Phases) == 0:
		b.slip(s.at, "it has no `phases`; give them, or `controlled_by`, `control: priority` or `placeholder: true`")
	case !s.Placeholder:
		b.buildPhases(s)
	}
	if len(s.signal.Phases) == 0 {
		return
	}
	names := phaseNames{s.signal, b.slip, b.hint}
	s.signal.Coordinated = names.list(s.Coordinated, s.at, "coordinated")
	if s.signal.Sequence = names.sequence(s.Stages, s.Rings, s.at); s.signal.Sequence == nil {
		s.signal.Sequence = timing.Stages(phaseIDs(names.all())...)
		b.assume(timing.Say("%s: with neither stages nor rings given, the phases run one at a time in the order listed", At(s.ID)))
	}
	for _, period := range keysOf(s.Timing) {
		b.checkTiming(s, period, names)
	}
}

// refuseControllerKeys keeps a junction without a controller of its own from stating
// what would be ignored.
func (b *builder) refuseControllerKeys(s *site) {
	for _, key := range []struct {
		name  string
		given bool
	}{
		{"phases", len(s.Phases) > 0}, {"stages", len(s.Stages) > 0}, {"rings", len(s.Rings) > 0},
		{"coordinated", len(s.Coordinated) > 0}, {"timing", len(s.Timing) > 0}, {"controller", s.Controller != nil},
		{"cycle", s.Cycle != nil}, {"max_saturation", s.MaxSaturation != 0},
		{"locked", s.Locked && (s.owner == nil || !s.owner.Locked)},
		{"placeholder", s.Placeholder && (s.owner == nil || !s.owner.Placeholder)},
		{"control", s.owner != nil && s.Control != "" && controls[s.Control] != controls[s.owner.Control]},
	} {
		switch {
		case key.given && s.owner == nil:
			b.slip(s.at.To(key.name), "`%s` has no meaning with `control: %s`", key.name, s.Control)
		case key.given:
			b.slip(s.at.To(key.name), "`%s` belongs on %s, which controls this junction", key.name, quote(s.owner.ID))
		}
	}
}

func (b *builder) buildPhases(s *site) {
	s.signal.Phases = make([]timing.Phase, 0, len(s.Phases))
	for i, p := range s.Phases {
		at := s.at.To("phases", i)
		b.checkID(at, timing.Say("phase"), p.ID)
		if s.signal.Phase(timing.PhaseID(p.ID)) != nil {
			b.fail(at, "duplicate phase %s", quote(p.ID))
		}
		least := func(key string, given *float64) *timing.Tenths {
			if given == nil {
				return nil
			}
			t := timing.Seconds(*given).RoundUp(1)
			if math.Abs(float64(t.Seconds())-*given) > 1e-6 {
				b.assume(timing.Say("%s: phase %s: %s is rounded up to %v s, since controllers count in tenths", At(s.ID), p.ID, key, t))
			}
			return &t
		}
		s.signal.Phases = append(s.signal.Phases, timing.Phase{
			ID: timing.PhaseID(p.ID), Recall: recalls[p.Recall], PushButton: p.PushButton,
			MinGreen: least("min_green", p.MinGreen), Yellow: least("yellow", p.Yellow), AllRed: least("all_red", p.AllRed),
			Walk: least("walk", p.Walk), Flashing: least("flashing", p.Flashing), LPI: *least("lpi", &p.LPI),
			StartLoss: seconds(p.StartLoss), EndLoss: seconds(p.EndLoss), MaxSaturation: p.MaxSaturation,
			Passage: tenths(p.Passage), MaxGreen: tenths(p.MaxGreen),
			DualEntry: p.DualEntry, FloatingForceOff: p.ForceOff == "floating", PedestrianCalls: (*timing.Flow)(p.PedestrianCalls),
		})
	}
	b.numberPhases(s)
}

// numberPhases gives each phase its stated number, or else its numeric id, or else its
// place in the list.
func (b *builder) numberPhases(s *site) {
	const highest = 255
	var taken [highest + 1]bool
	// Ids that count from zero, as a simulator's do, are not a controller's numbers.
	fromZero := s.signal.Phase("0") != nil
	for i, p := range s.Phases {
		number := p.Number
		if n, err := strconv.Atoi(p.ID); number == 0 && err == nil && n > 0 && n <= highest && !fromZero {
			number = n
		}
		if number > 0 && taken[number] {
			b.slip(s.at.To("phases", i), "duplicate phase number %d; give phase %s its own `number`", number, quote(p.ID))
			continue
		}
		s.signal.Phases[i].Number, taken[number] = number, true
	}
	var displaced []*timing.Phase
	for i := range s.signal.Phases {
		if p := &s.signal.Phases[i]; p.Number == 0 && taken[i+1] {
			displaced = append(displaced, p)
		} else if p.Number == 0 {
			p.Number, taken[i+1] = i+1, true
		}
	}
	for _, p := range displaced {
		p.Number = 1 + slices.Index(taken[1:], false)
		taken[p.Number] = true
		b.assume(timing.Say("%s: phase %s is taken to be number %d in the controller", At(s.ID), string(p.ID), p.Number))
	}
}

func (b *builder) checkTiming(s *site, period string, names phaseNames) {
	if !b.knownPeriod(s.at.To("timing"), period) {
		return
	}
	given, at := s.Timing[period], s.at.To("timing", period)
	if mode := b.study.Period(period).Mode; mode != Coordinated {
		b.slip(at, "period %s has `mode: %s`, so it has no timing", quote(period), mode)
	}
	names.sequence(given.Stages, given.Rings, at)
	for _, id := range keysOf(given.Splits) {
		names.known(id, at, "splits", id)
	}
}

// signalIn returns a site's signal with one period's traffic and present timing.
func (b *builder) signalIn(s *site, period string) *timing.Signal {
	signal := *s.signal
	signal.Phases, signal.Coordinated = slices.Clone(signal.Phases), slices.Clone(signal.Coordinated)
	for _, member := range s.members {
		signal.Junctions = append(signal.Junctions, b.junctionIn(member, period))
	}
	b.applyModels(&signal, period)
	if len(signal.Phases) == 0 {
		return &signal
	}
	given, timed := s.Timing[period]
	checked := phaseNames{&signal, func(path, string, ...any) {}, b.hint}
	if signal.Sequence = checked.sequence(given.Stages, given.Rings, nil); signal.Sequence == nil {
		signal.Sequence = s.signal.Sequence.Clone()
	}
	for _, id := range signal.Omitted(signal.Sequence) {
		b.assume(timing.Say("%s: phase %s is in no stage or ring of period %s, so it is omitted then", At(s.ID), id, term.Period(period)))
	}
	if timed {
		signal.Present = presentPlan(&signal, given)
		for _, assumption := range timing.Complete(&signal, signal.Present, b.study.Standard) {
			b.assume(assumption)
		}
		runFree(&signal)
	}
	return &signal
}

// runFree marks the present timing of a signal that keeps no cycle, and gives it the stated maximum greens.
func runFree(s *timing.Signal) {
	s.Present.Free = s.Control == timing.Actuated || s.Control == timing.SemiActuated
	for i, t := range s.Present.Phases {
		if most := s.Phase(t.ID).MaxGreen; s.Present.Free && most > 0 && most != t.Green() {
			s.Present.Phases[i].MaxGreen = most
		}
	}
}

// presentPlan holds what the study states. A phase that runs but has no split gets a
// split of zero, for the validator to report.
func presentPlan(s *timing.Signal, given Timing) *timing.Plan {
	plan := &timing.Plan{
		Cycle: tenths(given.Cycle), Offset: tenths(given.Offset), Sequence: s.Sequence.Clone(),
		Coordinated: slices.Clone(s.Coordinated), Phases: make([]timing.PhaseTime, 0, len(s.Phases)),
	}
	stated := func(t *timing.Tenths) timing.Tenths {
		if t == nil {
			return 0
		}
		return *t
	}
	for _, p := range s.Phases {
		if split := given.Splits[string(p.ID)]; split > 0 || runs(s.Sequence, p.ID) {
			plan.Phases = append(plan.Phases, timing.PhaseTime{
				ID: p.ID, Split: tenths(split), Yellow: stated(p.Yellow), AllRed: stated(p.AllRed),
				Walk: stated(p.Walk), Flashing: stated(p.Flashing), LPI: p.LPI,
			})
		}
	}
	return plan
}

// holdsSecret matches a user, a fragment, a path after an SNMP host, and a query key that names a secret.
// The key `credential` holds only the name of one.
var holdsSecret = regexp.MustCompile(`(?i)[@#]|^ntcip://[^/?]*/[^?]|[?&;][^=&;]*(communit|comunidade|pass|pwd|senha|secret|token|key|auth|priv)`)

// buildController leaves the forms of an address to the drivers. Its messages never
// repeat the address, which may hold a secret.
func (b *builder) buildController(s *site) {
	if s.Controller == nil {
		return
	}
	at, address := s.at.To("controller", "address"), s.Controller.Address
	_, rest, hasScheme := strings.Cut(address, "://")
	switch {
	case holdsSecret.MatchString(address):
		b.fail(at, "a controller address must not hold a community, user or password; set RETIME_SNMP_COMMUNITY instead")
	case address != "" && (!hasScheme || rest == ""):
		b.fail(at, "a controller address looks like ntcip://HOST:PORT or modbus://HOST:PORT?unit=N")
	}
	controller := Controller{
		Address:      address,
		Name:         s.Controller.Name,
		Location:     s.Controller.Location,
		SparePattern: s.Controller.SparePattern,
		Master:       s.Controller.Master,
		LockTimings:  s.Controller.LockTimings,
	}
	for _, reference := range timing.OffsetReferences() {
		if reference.String() == s.Controller.OffsetReference {
			controller.OffsetReference, controller.ReferenceGiven = reference, true
		}
	}
	b.study.Controllers[s.ID] = controller
}
