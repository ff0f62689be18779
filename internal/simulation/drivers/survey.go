package drivers

// The HCM's field method (chapter 31): headways count from the fourth vehicle of the queue.
const (
	startingVehicles = 4
	// surveyGreen is the shortest green, in seconds, that passes enough vehicles to time.
	surveyGreen = 25
)

// Greens lists those to show a lane in turn: its own, and a longer one if that is too short for headways.
func (l Lane) Greens() []float64 {
	if l.Green >= surveyGreen {
		return []float64{l.Green}
	}
	return []float64{l.Green, surveyGreen}
}

// Survey adds up the greens of a lane whose queue never clears.
type Survey struct {
	// Green is the lane's own, in seconds.
	Green float64

	greens, served    float64 // of the lane's own green
	timed, starting   float64 // greens with headways, and the time that their first vehicles took
	headways, seconds float64
}

// Add takes a green, and when each rear bumper crossed the line, in seconds from its start.
func (s *Survey) Add(green float64, crossings []float64) {
	if green == s.Green {
		s.greens++
		s.served += float64(len(crossings))
	}
	for len(crossings) > 0 && crossings[len(crossings)-1] > green {
		crossings = crossings[:len(crossings)-1]
	}
	if green < surveyGreen || len(crossings) <= startingVehicles {
		return
	}
	s.timed++
	s.starting += crossings[startingVehicles-1]
	s.headways += float64(len(crossings) - startingVehicles)
	s.seconds += crossings[len(crossings)-1] - crossings[startingVehicles-1]
}

// Served is the mean of the vehicles that left in the lane's own green and its yellow.
func (s *Survey) Served() float64 { return s.served / max(s.greens, 1) }

// Discharge is the survey's result. Where too few vehicles passed to time, all of the green counts as effective.
func (s *Survey) Discharge() Discharge {
	if s.timed == 0 {
		return Discharge{Flow: hour * s.Served() / s.Green}
	}
	headway := s.seconds / s.headways
	startLoss := s.starting/s.timed - startingVehicles*headway
	return Discharge{Flow: hour / headway, StartLoss: startLoss, Extension: s.Served()*headway + startLoss - s.Green}
}
