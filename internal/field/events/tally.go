package events

// Tally totals a phase's measures over a bin, or over the log. A mean of nothing is NaN.
type Tally struct {
	// Greens belong to the bin in which they start. Unended counts those with no gap-out, max-out or force-off.
	Greens, Unended int
	GreenTime       Time
	// Endings counts codes 4, 5 and 6 as they were logged.
	Endings [3]int

	// Published is the count of Oregon's `atspm`: it takes the light to be red until the log first
	// tells of it, and to stay as it is where an event is missing. Known leaves all those arrivals out.
	Published, Known Arrivals
	// KnownTime is how long the light was known, and KnownGreen how long it was then green.
	KnownTime, KnownGreen Time
	// Waiting is the wait for green of the Timed arrivals, which are those in whole cycles.
	Timed   int
	Waiting Time

	// Judged counts the cycles that were tried for a split failure. The rest are sums over them.
	Judged, SplitFailures        int
	JudgedGreen                  Time
	GreenOccupancy, RedOccupancy float64
}

// Arrivals counts vehicles at the stop line.
type Arrivals struct{ All, OnGreen int }

// Share is P, the part that arrives on green. Yellow is not green.
func (a Arrivals) Share() float64 { return ratio(a.OnGreen, a.All) }

func (a *Arrivals) add(other Arrivals) {
	a.All += other.All
	a.OnGreen += other.OnGreen
}

// Ended counts the greens that ended by [GapOut], [MaxOut] or [ForceOff].
func (t Tally) Ended(code int) int { return t.Endings[code-GapOut] }

// MeanGreen is over the greens that ran, in seconds.
func (t Tally) MeanGreen() float64 { return ratio(t.GreenTime.Seconds(), t.Greens) }

// PlatoonRatio is P / (g / C), as in the HCM. At 1, vehicles come as though at random.
func (t Tally) PlatoonRatio() float64 { return t.Known.Share() / ratio(t.KnownGreen, t.KnownTime) }

// Delay is UDOT's approach delay, in seconds a vehicle: an arrival on red waits for the green.
// It ignores the time that the queue takes to leave, and so is less than the HCM's.
func (t Tally) Delay() float64 { return ratio(t.Waiting.Seconds(), t.Timed) }

// FailureRate is the share of the judged cycles that failed.
func (t Tally) FailureRate() float64 { return ratio(t.SplitFailures, t.Judged) }

func (t *Tally) addService(s Service) {
	t.Greens++
	t.GreenTime += s.GreenTime()
	if s.Ending == 0 {
		t.Unended++
	}
}

func (t *Tally) add(other Tally) {
	t.Greens += other.Greens
	t.Unended += other.Unended
	t.GreenTime += other.GreenTime
	for i, count := range other.Endings {
		t.Endings[i] += count
	}
	t.Published.add(other.Published)
	t.Known.add(other.Known)
	t.KnownTime += other.KnownTime
	t.KnownGreen += other.KnownGreen
	t.Timed += other.Timed
	t.Waiting += other.Waiting
	t.Judged += other.Judged
	t.SplitFailures += other.SplitFailures
	t.JudgedGreen += other.JudgedGreen
	t.GreenOccupancy += other.GreenOccupancy
	t.RedOccupancy += other.RedOccupancy
}
