package study

import (
	"reflect"
	"slices"
	"strings"

	"retime/internal/rule"
	"retime/timing"
)

// JunctionInPeriod holds the keys that replace an [Intersection]'s own in one period. Here and in
// the other two such types, a field has the name and the tags of the one that it replaces.
type JunctionInPeriod struct {
	Control            string             `yaml:"control,omitempty" oneof:"pretimed actuated semi_actuated actuated_coordinated"`
	MaxSaturation      *float64           `yaml:"max_saturation,omitempty" range:"0.1..1" unit:"share"`
	BaseSaturationFlow *float64           `yaml:"base_saturation_flow,omitempty" range:"100..5000"`
	Coordinated        []string           `yaml:"coordinated,omitempty" most:"64"`
	PeakHourFactor     PerMovement        `yaml:"peak_hour_factor,omitempty" range:"0.25..1" unit:"share" keys:"movement"`
	HeavyPercent       PerMovement        `yaml:"heavy_percent,omitempty" range:"0..100" unit:"%" keys:"movement"`
	Pedestrians        PerMovement        `yaml:"pedestrians,omitempty" range:"0..50000" keys:"movement"`
	TurnEquivalents    map[string]float64 `yaml:"turn_equivalents,omitempty" range:"0.5..10" keys:"movement"`
}

// LanesInPeriod holds the keys that replace those of [Lanes] in one period.
type LanesInPeriod struct {
	SaturationFlow          *float64           `yaml:"saturation_flow,omitempty" range:">0..50000"`
	PermittedSaturationFlow *float64           `yaml:"permitted_saturation_flow,omitempty" range:">0..50000"`
	SaturationUnit          string             `yaml:"saturation_unit,omitempty" oneof:"pcu vehicles"`
	Phases                  TurnPhases         `yaml:"phases,omitempty" most:"64" keys:"turn"`
	Permitted               TurnPhases         `yaml:"permitted,omitempty" most:"64" keys:"turn"`
	StopsAfter              TurnPhases         `yaml:"stops_after,omitempty" most:"64" keys:"turn"`
	Free                    Turns              `yaml:"free,omitempty" most:"6" as:"turn"`
	OnRed                   Turns              `yaml:"on_red,omitempty" most:"6" as:"turn"`
	Share                   map[string]float64 `yaml:"share,omitempty" range:"0..100" unit:"%" keys:"turn"`
	Calls                   []string           `yaml:"calls,omitempty" most:"64"`
	StartLoss               *float64           `yaml:"start_loss,omitempty" range:"0..60" unit:"s"`
	EndLoss                 *float64           `yaml:"end_loss,omitempty" range:"0..60" unit:"s"`
	LostTimeAdjust          *float64           `yaml:"lost_time_adjust,omitempty" range:"-60..60" unit:"s"`
	ParkingMoves            *float64           `yaml:"parking_moves,omitempty" range:"0..1000"`
	BusStops                *float64           `yaml:"bus_stops,omitempty" range:"0..1000"`
}

// PhaseInPeriod holds the keys that replace a [Phase]'s own in one period.
type PhaseInPeriod struct {
	Recall          string   `yaml:"recall,omitempty" oneof:"none min max pedestrian"`
	MinGreen        *float64 `yaml:"min_green,omitempty" range:"0..600" unit:"s"`
	Yellow          *float64 `yaml:"yellow,omitempty" range:"0..60" unit:"s"`
	AllRed          *float64 `yaml:"all_red,omitempty" range:"0..120" unit:"s"`
	Walk            *float64 `yaml:"walk,omitempty" range:"0..600" unit:"s"`
	Flashing        *float64 `yaml:"flashing,omitempty" range:"0..255" unit:"s"`
	PushButton      *bool    `yaml:"push_button,omitempty"`
	MaxSaturation   *float64 `yaml:"max_saturation,omitempty" range:"0.1..1" unit:"share"`
	Passage         *float64 `yaml:"passage,omitempty" range:"0..60" unit:"s"`
	MaxGreen        *float64 `yaml:"max_green,omitempty" range:"0..3600" unit:"s"`
	DualEntry       *bool    `yaml:"dual_entry,omitempty"`
	ForceOff        string   `yaml:"force_off,omitempty" oneof:"fixed floating"`
	PedestrianCalls *float64 `yaml:"pedestrian_calls,omitempty" range:"0..5000"`
}

const inPeriodKey = "in_period"

// replaceKeys gives the struct that target points to each value that a period states.
func replaceKeys(target, inPeriod any) {
	stated := reflect.ValueOf(inPeriod)
	for i := range stated.NumField() {
		value := stated.Field(i)
		if value.IsZero() {
			continue
		}
		own := reflect.ValueOf(target).Elem().FieldByName(stated.Type().Field(i).Name)
		if value.Type() != own.Type() {
			value = value.Elem() // a pointer only so that a period can state a zero
		}
		own.Set(value)
	}
}

// in returns a copy of the junction with the values of one period.
func (x *Intersection) in(period string) *Intersection {
	own := *x
	replaceKeys(&own, x.InPeriod[period])
	own.Phases = slices.Clone(x.Phases)
	for i, p := range x.Phases {
		replaceKeys(&own.Phases[i], p.InPeriod[period])
	}
	own.Approaches = slices.Clone(x.Approaches)
	for i, a := range x.Approaches {
		own.Approaches[i].Lanes = slices.Clone(a.Lanes)
		for g := range a.Lanes {
			stated := a.Lanes[g].InPeriod[period]
			replaceKeys(&own.Approaches[i].Lanes[g], stated)
			if stated.OnRed != nil {
				own.TurnsOnRed = OnRedListed // or `on_red: []` would let every right turn go
			}
		}
	}
	return &own
}

// MaxGreens returns the maximum greens that the study states for a signal's phases in a period,
// which may be one that runs free and so has no network.
func (s *Study) MaxGreens(signal, period string) map[timing.PhaseID]timing.Tenths {
	greens := map[timing.PhaseID]timing.Tenths{}
	if s.Document == nil {
		return greens
	}
	i := slices.IndexFunc(s.Document.Intersections, func(x Intersection) bool { return x.ID == signal })
	if i < 0 {
		return greens
	}
	for _, p := range s.Document.Intersections[i].in(period).Phases {
		if p.MaxGreen > 0 {
			greens[timing.PhaseID(p.ID)] = tenths(p.MaxGreen)
		}
	}
	return greens
}

// eachInPeriod visits the place of everything at a site that has `in_period`, with each period named there.
func (s *site) eachInPeriod(visit func(at path, period string)) {
	for _, period := range keysOf(s.InPeriod) {
		visit(s.at, period)
	}
	for i := range s.Approaches {
		for g := range s.Approaches[i].Lanes {
			for _, period := range keysOf(s.Approaches[i].Lanes[g].InPeriod) {
				visit(s.at.To("approaches", i, "lanes", g), period)
			}
		}
	}
	for i := range s.Phases {
		for _, period := range keysOf(s.Phases[i].InPeriod) {
			visit(s.at.To("phases", i), period)
		}
	}
}

// checkInPeriod notes the periods in which a site is to be laid out again. A controller and its
// junctions go together, since their lanes name its phases.
func (b *builder) checkInPeriod(s *site) {
	together := []*site{s}
	if s.owner != nil {
		together = s.owner.members
	}
	s.eachInPeriod(func(at path, period string) {
		if !b.knownPeriod(at.To(inPeriodKey), period) {
			return
		}
		for _, other := range together {
			if !slices.Contains(other.ownPeriods, period) {
				other.ownPeriods = append(other.ownPeriods, period)
			}
		}
		if s.unsignalised() && s.InPeriod[period].Control != "" {
			b.fail(s.at.To(inPeriodKey, period, "control"), "a junction with `control: %s` has no controller", s.Control)
		}
	})
	b.warnOfIntervals(s)
}

// warnOfIntervals tells, once for a controller, of times that it cannot change with its pattern.
func (b *builder) warnOfIntervals(s *site) {
	var phases []string
	for i := range s.Phases {
		p := &s.Phases[i]
		if len(p.InPeriod) > 0 && b.intervalsDiffer(p) {
			phases = append(phases, p.ID)
		}
	}
	if len(phases) > 0 {
		b.warn(rule.IntervalByPeriod, s, "", timing.Say("a clearance, pedestrian time or minimum green differs by period (phases: %s), but a controller holds one for all patterns; settle on one before programming it",
			strings.Join(phases, ", ")))
	}
}

func (b *builder) intervalsDiffer(p *Phase) bool {
	intervals := func(period Period) []*float64 {
		own := *p
		replaceKeys(&own, p.InPeriod[period.ID])
		return []*float64{own.MinGreen, own.Yellow, own.AllRed, own.Walk, own.Flashing}
	}
	first := intervals(b.study.Periods[0])
	return slices.ContainsFunc(b.study.Periods[1:], func(period Period) bool { return !reflect.DeepEqual(first, intervals(period)) })
}

// enterPeriod lays out again, with the same checks, each site that has values of its own in a
// period. The function that it returns puts the sites back.
func (b *builder) enterPeriod(period string) (leave func()) {
	var changed []*site
	var usual []site
	for _, s := range b.sites {
		if slices.Contains(s.ownPeriods, period) {
			changed = append(changed, s)
			usual = append(usual, *s)
			s.Intersection = s.in(period)
			s.sources = nil
		}
	}
	known := len(b.study.Findings)
	for _, step := range []func(*site){b.buildSignal, b.layOut, b.findUnitSlips, b.checkReferences, b.readSurveys} {
		for _, s := range changed {
			if len(b.list) == 0 {
				step(s)
				b.blamePeriod(s, period)
			}
		}
	}
	b.dropRepeatedFindings(known)
	for i, s := range changed {
		s.keepLinks(&usual[i].layout)
	}
	return func() {
		for i, s := range changed {
			*s = usual[i]
		}
	}
}

// keepLinks takes the links from the usual layout, for which they were traced.
func (s *site) keepLinks(usual *timing.Junction) {
	for i := range usual.Approaches {
		a, traced := &s.layout.Approaches[i], &usual.Approaches[i]
		a.From, a.FedBy = traced.From, traced.FedBy
		a.Length, a.TravelTime = traced.Length, traced.TravelTime
	}
}

// blamePeriod moves a site's faults to the period's own lines, since its usual values had none.
func (b *builder) blamePeriod(s *site, period string) {
	if len(b.list) == 0 {
		return
	}
	placed := true
	for i, fault := range b.list {
		var holder path
		s.eachInPeriod(func(at path, named string) {
			if named == period && len(fault.Path) >= len(at) && slices.Equal(fault.Path[:len(at)], at) {
				holder = at // the innermost comes last
			}
		})
		if holder == nil {
			placed = false
			continue
		}
		b.list[i].Path = holder.To(inPeriodKey, period).To(fault.Path[len(holder):]...)
	}
	if !placed {
		b.fail(s.at, "its fault arises only in period %s, from the values in `in_period`", quote(period))
	}
}

// dropRepeatedFindings keeps, of the findings after those known, the ones that say something new.
func (b *builder) dropRepeatedFindings(known int) {
	all := b.study.Findings
	if len(all) == known {
		return
	}
	key := func(f timing.Finding) [3]string { return [3]string{f.Junction, f.Place, f.Message.String()} }
	told := make(map[[3]string]bool, known)
	for _, f := range all[:known] {
		told[key(f)] = true
	}
	fresh := slices.DeleteFunc(all[known:], func(f timing.Finding) bool { return told[key(f)] })
	b.study.Findings = all[:known+len(fresh)]
}
