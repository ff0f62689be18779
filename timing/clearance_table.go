package timing

import "slices"

// Clearance is what a standard asks of a phase, whatever the phase states.
type Clearance struct {
	Phase          PhaseID
	Yellow, AllRed Need
}

// Need is the least time of a yellow or an all-red, and the figures of the lane group that needs most.
type Need struct {
	Time            Tenths
	Junction, Group string  // the group is named as in "EB TR"
	Speed           Speed   // with any margin
	Grade           float64 // percent
	Distance        Metres  // zero for a yellow
	// SpeedAssumed and DistanceAssumed say that the approach states none. MarginAssumed says
	// that the standard's margin stands in for a measured speed.
	SpeedAssumed, MarginAssumed, DistanceAssumed bool
}

// Clearances computes those of the phases that stop vehicles in a sequence, and returns what it assumed.
// Each all-red follows the longer of the stated and the needed yellow.
func Clearances(s *Signal, q Sequence, std *Standard) ([]Clearance, []Phrase) {
	v := intervals{s, q, std, &notes{}}
	var all []Clearance
	for i := range s.Phases {
		phase := &s.Phases[i]
		var stated Tenths
		if phase.Yellow != nil {
			stated = *phase.Yellow
		}
		stopsNobody := phase.Yellow != nil && stated == 0 && v.carriesOn(phase.ID)
		if q.runs(phase.ID) && s.servesVehicles(phase.ID) && !stopsNobody {
			yellow := v.yellow(phase.ID)
			all = append(all, Clearance{phase.ID, yellow, v.allRed(phase.ID, max(yellow.Time, stated))})
		}
	}
	return all, v.assumptions
}

// need starts the record of a time that was computed for some traffic at a speed.
func (s slowing) need(time Tenths, speed Speed) Need {
	approach := s.at.approach
	return Need{
		Time:          time,
		Junction:      s.at.id.Junction,
		Group:         s.at.name(),
		Speed:         speed,
		Grade:         approach.Grade,
		SpeedAssumed:  approach.Speed <= 0 && approach.Speed85 <= 0,
		MarginAssumed: s.approach != s.limit,
	}
}

// longestNeed returns the first of those that take the most time. There must be one.
func longestNeed(needs []Need) Need {
	return slices.MaxFunc(needs, func(a, b Need) int { return int(a.Time - b.Time) })
}
