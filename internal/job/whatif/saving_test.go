package whatif

import (
	"math"
	"testing"
)

func TestSavingAgreesWithTheTotalsAsShown(t *testing.T) {
	// A table shows 20.0 and 14.9, though the totals are only 5.02 apart.
	hours, percent := Saving(Totals{VehicleHours: 19.96}, Totals{VehicleHours: 14.94})
	if math.Abs(hours-5.1) > 1e-9 || math.Abs(percent-25.15) > 0.01 {
		t.Errorf("got %v hours and %v%%, want 5.1 and 25.15", hours, percent)
	}
}
