package timing

import "slices"

// OffsetReference is the event in the cycle from which a controller counts its offset.
// "First" and "last" choose among the coordinated phases.
type OffsetReference int

// The conventions in use (Signal Timing Manual 2, section 7.3).
const (
	FirstGreen    OffsetReference = iota // NEMA TS 2, NTCIP; that of a [Plan], plus any leading walk
	LastGreen                            // NEMA TS 1
	FirstYellow                          // Type 170
	LastYellow                           //
	FirstRed                             // the end of yellow
	LastRed                              //
	FirstEnd                             // the end of all-red
	LastEnd                              //
	FirstFlashing                        // the start of the flashing hand
)

// splitStart is the event from which a [Plan] counts its own offset.
const splitStart OffsetReference = -1

var referenceNames = []string{
	"first_green", "last_green", "first_yellow", "last_yellow",
	"first_red", "last_red", "first_end", "last_end", "first_flashing",
}

// OffsetReferences lists every convention.
func OffsetReferences() []OffsetReference {
	all := make([]OffsetReference, len(referenceNames))
	for i := range all {
		all[i] = OffsetReference(i)
	}
	return all
}

func (r OffsetReference) String() string { return nameAt(referenceNames, int(r)) }

// OffsetAt returns the plan's offset in another convention.
func (p *Plan) OffsetAt(reference OffsetReference) Tenths {
	return (p.Offset + p.referenceLag(reference)).Mod(p.Cycle)
}

// SetOffsetAt sets the plan's offset from one given in another convention.
func (p *Plan) SetOffsetAt(reference OffsetReference, offset Tenths) {
	p.Offset = (offset - p.referenceLag(reference)).Mod(p.Cycle)
}

func (p *Plan) referenceLag(reference OffsetReference) Tenths {
	starts := p.layOut()
	return p.referenceTime(starts, reference) - p.referenceTime(starts, splitStart)
}

// referenceTime finds the reference event among phases laid out from the first barrier.
func (p *Plan) referenceTime(starts []Tenths, reference OffsetReference) Tenths {
	var events []Tenths
	for i, t := range p.Phases {
		if slices.Contains(p.Coordinated, t.ID) {
			events = append(events, starts[i]+t.event(reference))
		}
	}
	if len(events) == 0 {
		for r := range p.Sequence {
			if first := p.Sequence.group(r, 0); len(first) > 0 && p.Phase(first[0]) != nil {
				return p.Phase(first[0]).event(reference)
			}
		}
		return 0
	}
	if reference == LastGreen || reference == LastYellow || reference == LastRed || reference == LastEnd {
		return slices.Max(events)
	}
	return slices.Min(events)
}

// event returns how far into the phase a reference event falls.
func (t PhaseTime) event(reference OffsetReference) Tenths {
	switch reference {
	case FirstGreen, LastGreen:
		return t.LPI // NTCIP 1202 counts from the green indication, before which the walk starts
	case FirstYellow, LastYellow:
		return t.Split - t.AllRed - t.Yellow
	case FirstRed, LastRed:
		return t.Split - t.AllRed
	case FirstEnd, LastEnd:
		return t.Split
	case FirstFlashing:
		return t.Split - t.AllRed - t.Yellow - t.Flashing
	default:
		return 0
	}
}
