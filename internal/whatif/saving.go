package whatif

import (
	"math"

	"retime/internal/locale"
)

// Saving returns the vehicle-hours an hour that a timing saves on a base that has delay, and the size
// of that change in percent. It takes the totals to the tenth, so that it agrees with a table of them.
func Saving(base, other Totals) (hours, percent float64) {
	hours = locale.AsShown(base.VehicleHours, 1) - locale.AsShown(other.VehicleHours, 1)
	return hours, 100 * math.Abs(base.VehicleHours-other.VehicleHours) / base.VehicleHours
}

// Doubtful reports whether a saving on these totals should not be quoted unchecked. So far over
// capacity, delay is nearly all overflow, and more often a slip in the data than a fact.
func (t Totals) Doubtful() bool { return t.VC > 1.5 }
