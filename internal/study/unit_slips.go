package study

import (
	"slices"

	"retime/internal/rule"
	"retime/timing"
)

// findUnitSlips warns of values that are possible, but far likelier in another unit. Each
// would shorten a yellow or skew the splits without any other sign.
func (b *builder) findUnitSlips(s *site) {
	const (
		leastGrade   = 0.2 // %
		slowest      = 20  // km/h; 70 km/h is 19.4 m/s
		leastHeavy   = 0.5 // %
		leastPerLane = 1100
		mostPerLane  = 3000
	)
	if b.doc.source == nil { // another program's file has its own checks
		return
	}
	warn := func(place string, message timing.Phrase) { b.warn(rule.UnlikelyValue, s, place, message) }
	for _, a := range s.Approaches {
		if a.Grade != 0 && max(a.Grade, -a.Grade) < leastGrade {
			warn(a.ID, timing.Say("%s has a grade of %v%%; for %.4g%%, write %.4g", a.ID, a.Grade, 100*a.Grade, 100*a.Grade))
		}
		if b.doc.Units == Metric && a.Speed > 0 && a.Speed < slowest {
			warn(a.ID, timing.Say("%s has a speed of %v km/h; for %v m/s, write %.0f", a.ID, a.Speed, a.Speed, 3.6*a.Speed))
		}
		if b.doc.Units == Metric && a.Speed85 > 0 && a.Speed85 < slowest {
			warn(a.ID, timing.Say("%s has a speed of %v km/h; for %v m/s, write %.0f", a.ID, a.Speed85, a.Speed85, 3.6*a.Speed85))
		}
		for _, g := range a.Lanes {
			// A turn, or a lane that gives way, may truly be that slow.
			through := slices.Contains(g.Turns, "T") && len(g.Permitted.All)+len(g.Permitted.Each) == 0
			perLane := g.SaturationFlow / float64(g.Count)
			if perLane > mostPerLane || perLane > 0 && perLane < leastPerLane && g.Count > 1 && through {
				warn(a.ID, timing.Say("%s has a saturation flow of %.0f for each lane; `saturation_flow` is for the whole group, whose `count` is %d", a.ID, perLane, g.Count))
			}
		}
	}
	var heavy float64
	for _, name := range s.movementNames() {
		heavy = max(heavy, s.HeavyPercent.of(name))
	}
	if heavy > 0 && heavy < leastHeavy {
		warn("", timing.Say("heavy vehicles are at most %v%%; for %.4g%%, write %.4g", heavy, 100*heavy, 100*heavy))
	}
}
