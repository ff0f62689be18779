package controller

import (
	"slices"

	"retime/controller/internal/asc"
	"retime/controller/internal/mib"
	"retime/internal/rule"
	"retime/timing"
)

// runsInOrder reports whether a pattern serves its phases in the order of q. A device
// without sequences is taken to run them in the order of their numbers.
func (d *drafter) runsInOrder(pattern int, q timing.Sequence) bool {
	sequence := d.draft.Int(mib.PatternSequence, pattern)
	d.load(d.sequenceKeys(sequence)...)
	if d.draft.Has(mib.SequenceData, sequence, 1) {
		return asc.Runs(d.draft, sequence, q)
	}
	assumed := Database{mib.At(mib.MaxRings): mib.Int(len(q))}
	for r := range q {
		assumed[mib.At(mib.SequenceData, 1, r+1)] = mib.List(slices.Sorted(slices.Values(asc.Numbers(asc.Phases(q[r : r+1]))))...)
	}
	d.warn(rule.Unverified, "sequence", timing.Say("the controller does not tell the order of its phases, which is taken to be that of their numbers"))
	return asc.Runs(assumed, 1, q)
}

// draftSequence makes a pattern run in the order of q, and leaves every other pattern's order alone.
func (d *drafter) draftSequence(pattern int, q timing.Sequence) {
	pointer := mib.At(mib.PatternSequence, pattern)
	if !d.runsInOrder(pattern, q) {
		sequence := d.chooseSequence(pattern, q)
		if sequence == 0 {
			d.refuse(rule.NoFreeSequence, "", timing.Say("pattern %d needs another order of phases, and the controller has no sequence that is free to take it", pattern))
			return
		}
		if !asc.Runs(d.draft, sequence, q) {
			rings := asc.Arrange(d.draft, q)
			for _, key := range d.sequenceKeys(sequence) {
				if order := rings[key.Column]; !slices.Equal(order, d.draft[key].Phases()) {
					d.set(key, mib.List(order...))
				}
			}
		}
		d.set(pointer, mib.Int(sequence))
	}
	d.keep(pointer)
}

// chooseSequence prefers a sequence that already has the order, then the pattern's own,
// then a blank one, then any that nothing uses. Sequence 1 comes last, as controllers
// commonly use it when they run free.
func (d *drafter) chooseSequence(pattern int, q timing.Sequence) int {
	var keys []Key
	for sequence := 1; sequence <= mib.Size(d.stored, mib.MaxSequences); sequence++ {
		keys = append(keys, d.sequenceKeys(sequence)...)
	}
	d.load(keys...)
	own := d.draft.Int(mib.PatternSequence, pattern)
	blank := func(sequence int) bool {
		return !slices.ContainsFunc(d.sequenceKeys(sequence), func(k Key) bool { return len(d.draft[k].Phases()) > 0 })
	}
	for _, suits := range []func(int) bool{
		func(n int) bool { return asc.Runs(d.draft, n, q) },
		func(n int) bool { return n == own && n > 1 && d.sequenceIsFree(n, pattern) },
		func(n int) bool { return blank(n) && d.sequenceIsFree(n, pattern) },
		func(n int) bool { return n > 1 && d.sequenceIsFree(n, pattern) },
		func(n int) bool { return d.sequenceIsFree(n, pattern) || d.comparing && n == own },
	} {
		for n := 1; n <= mib.Size(d.stored, mib.MaxSequences); n++ {
			if d.draft.Has(mib.SequenceData, n, 1) && suits(n) {
				return n
			}
		}
	}
	return 0
}

// sequenceIsFree reports whether no pattern but this one depends on a sequence. One that
// is drafted later in the same atomic write will find itself another.
func (d *drafter) sequenceIsFree(sequence, pattern int) bool {
	return !slices.ContainsFunc(d.patternsInUse(), func(other int) bool {
		later := d.direct() && !slices.Contains(d.patterns, other) &&
			slices.ContainsFunc(d.planned(), func(p Period) bool { return p.Pattern == other })
		uses := d.draft.Int(mib.PatternSequence, other) == sequence || !d.direct() && d.stored.Int(mib.PatternSequence, other) == sequence
		return other != pattern && uses && !later
	})
}
