package controller

import (
	"slices"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/timing"
)

// cutGreen is a green of a plan that the controller's maximum would end early.
type cutGreen struct {
	phase          int
	green, maximum timing.Tenths
	coordinated    bool
}

// cutGreens compares a period's greens with the maximums that apply in a pattern.
func (d *drafter) cutGreens(pattern int, p Period) []cutGreen {
	d.load(mib.At(mib.MaximumMode), mib.At(mib.PatternOptions, pattern))
	d.relyOn(mib.At(mib.MaximumMode), mib.At(mib.PatternOptions, pattern))
	object, told := asc.Maximum(d.draft, pattern)
	if !told {
		d.cannotCheck(timing.Say("maximum greens"))
	}
	if object == "" {
		return nil
	}
	d.load(mib.Rows(mib.Size(d.stored, mib.MaxPhases), object)...)
	plan := asc.Numbered(p.Signal, effective(d.draft, p.Signal, p.Plan))
	var cuts []cutGreen
	for _, t := range plan.Phases {
		phase := asc.Number(t.ID)
		if !d.stored.Has(object, phase) {
			d.cannotCheck(timing.Say("maximum greens"))
			continue
		}
		d.relyOn(mib.At(object, phase))
		// No maximum cuts a minimum green, or a crossing that is being timed.
		maximum := asc.Time(d.stored, object, phase)
		if t.Green() > maximum && t.Split > asc.MinimumService(d.draft, asc.SplitTable(d.draft, pattern), phase) {
			cuts = append(cuts, cutGreen{phase, t.Green(), maximum, slices.Contains(asc.Coordinated(plan), t.ID)})
		}
	}
	return cuts
}

// draftMaximums inhibits the maximum greens in a pattern whose splits they would cut. Only v03
// can do that for one pattern; the maximums themselves also time the signal when it runs free.
func (d *drafter) draftMaximums(pattern int, p Period) {
	cuts := d.cutGreens(pattern, p)
	writable := d.stored.Has(mib.PatternOptions, pattern)
	for _, c := range cuts {
		severity, remedy := timing.Warning, timing.Say("push inhibits the maximums in this pattern")
		if !writable {
			remedy = timing.Say("on the controller's panel, raise it or inhibit the maximums in coordination")
		}
		// The coordinator holds its own phases until their yield point, which on most makes outranks a maximum.
		if !writable && !c.coordinated {
			severity, d.mismatch = timing.Error, true
		}
		d.compare(severity, rule.MaximumGreen, c.phase, c.maximum, c.green,
			timing.Say("pattern %d gives phase %d a green of %s s, and the controller's maximum is %s s; %s", pattern, c.phase, c.green, c.maximum, remedy))
	}
	if writable && cuts != nil {
		d.set(mib.At(mib.PatternOptions, pattern), mib.Int(mib.PatternMaxInhibit))
	}
}

// draftForceOff gives the controller the study's force-off mode. It has one for all phases and patterns.
func (d *drafter) draftForceOff(periods []Period) {
	var fixed, floating []int
	for _, p := range periods {
		someFixed, someFloating := asc.ForceOffs(p.Signal, p.Plan)
		fixed, floating = append(fixed, someFixed...), append(floating, someFloating...)
	}
	if fixed == nil && floating == nil {
		return
	}
	key := mib.At(mib.ForceMode)
	d.load(key)
	d.relyOn(key)
	has, other, differing := d.stored[key], mib.Int(mib.ForceFloating), floating
	if has == mib.Int(mib.ForceFloating) {
		other, differing = mib.Int(mib.ForceFixed), fixed
	}
	foreign := d.foreignPattern()
	switch {
	case has != mib.Int(mib.ForceFixed) && has != mib.Int(mib.ForceFloating):
		d.cannotCheck(timing.Say("force-off mode"))
	case differing == nil:
	case fixed != nil && floating != nil:
		d.warn(rule.ForceOff, "", timing.Say("the controller has one force-off mode, %s, and the study gives %s another; give all phases the same force_off", mib.Show(key, has), d.namePhases(differing)))
	case foreign != 0 && !d.comparing:
		d.refuse(rule.ForceOff, "", timing.Say("the controller's force-off mode is %s and the study's is %s, and pattern %d would change with it; change force_off in the study, or the mode on the controller's panel",
			mib.Show(key, has), mib.Show(key, other), foreign))
	default:
		d.warn(rule.ForceOff, "", timing.Say("the controller's force-off mode is %s and the study's is %s; push writes it, for all patterns", mib.Show(key, has), mib.Show(key, other)))
		d.beginStep(draftStep{})
		d.set(key, other)
	}
}

// foreignPattern returns a pattern with a plan of which the target knows nothing, or zero.
func (s *survey) foreignPattern() int {
	for _, pattern := range s.patternsInUse() {
		known := pattern == s.SparePattern || slices.ContainsFunc(s.Periods, func(p Period) bool { return p.Pattern == pattern })
		if !known && !s.blank(pattern) {
			return pattern
		}
	}
	return 0
}
