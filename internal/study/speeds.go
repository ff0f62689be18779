package study

import (
	"cmp"

	"retime/timing"
)

// SpeedsDriven says that a document's speeds are what traffic drives, and not the limits.
const SpeedsDriven = "driven"

// speed85 returns the speed that sizes an approach's clearances with no margin, or zero if only
// its limit is known. Where the standard has margins, it lists what was assumed of them.
func (b *builder) speed85(s *site, given *Approach) timing.Speed {
	driven := b.doc.Speeds == SpeedsDriven
	yellow := b.study.Standard.Yellow
	unit := "km/h"
	if b.doc.Units == US {
		unit = "mph"
	}
	switch {
	case given.Speed85 > 0, given.Speed == 0, s.unsignalised():
	case yellow.SpeedMargin == 0 && yellow.TurnSpeedMargin == 0:
	case driven:
		b.assume(timing.Say("speeds are taken as driven, so clearances have no margin on them; if they are limits, give the study `speeds: limits`"))
	default:
		b.assume(timing.Say("where no speed_85th is given, clearances are for the limit %+.0f %s, and %+.0f %s in left-turn lanes",
			float64(yellow.SpeedMargin/b.speed), unit, float64(yellow.TurnSpeedMargin/b.speed), unit))
	}
	if driven {
		return timing.Speed(cmp.Or(given.Speed85, given.Speed)) * b.speed
	}
	return timing.Speed(given.Speed85) * b.speed
}
