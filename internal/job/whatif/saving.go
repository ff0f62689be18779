package whatif

import (
	"math"
	"strconv"
)

// Saving returns the vehicle-hours an hour that a timing saves on a base that has delay, and the size
// of that change in percent. It takes the totals to the tenth, so that it agrees with a table of them.
func Saving(base, other Totals) (hours, percent float64) {
	hours = toTheTenth(base.VehicleHours) - toTheTenth(other.VehicleHours)
	return hours, 100 * math.Abs(base.VehicleHours-other.VehicleHours) / base.VehicleHours
}

// toTheTenth rounds exactly as printing does.
func toTheTenth(v float64) float64 {
	shown, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'f', 1, 64), 64) // it reads all that it writes
	return shown
}

// Doubtful reports whether a saving on these totals should not be quoted unchecked. So far over
// capacity, delay is nearly all overflow, and more often a slip in the data than a fact.
func (t Totals) Doubtful() bool { return t.VC > 1.5 }
