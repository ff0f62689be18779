// Package calibration fits SUMO's drivers to a study's saturation flows, lost times and travel times.
package calibration

import (
	"math"

	"retime/internal/simulation/drivers"
	"retime/timing"
)

// Result is a set of fitted drivers, and how well they do.
type Result struct {
	Drivers *drivers.Drivers
	Targets []Target
	Lanes   []Lane
	// Interrupted says that these are the best drivers so far, and were not judged on fresh seeds.
	// If not even one trial was finished, there are no targets.
	Interrupted bool
	Findings    []timing.Finding
}

// Target is a figure that the drivers should reproduce.
type Target struct {
	// Name is stable, for scripts. Label is for people, and holds the unit.
	Name  string
	Label timing.Phrase
	// Before is with SUMO's default drivers.
	Observed, Before, After float64
	Decimals                int
	// Hourly marks a flow in vehicles an hour, to which [GEH] applies.
	Hourly bool
	// Tolerance is the gap past which the engineer is warned. Zero never warns.
	Tolerance float64
}

// Lane is what is left at one lane of a group.
type Lane struct {
	drivers.Group
	Simulated Figures
}

// Figures are those of one lane, or a mean of lanes.
type Figures struct {
	drivers.Discharge
	Capacity float64 // cars an hour
	// Travel is the running time from the junction upstream in seconds, and zero where the study gives none.
	Travel float64
}

// Observed returns the study's figures for a group.
func Observed(g drivers.Group) Figures {
	return Figures{Discharge: g.Discharge, Capacity: g.Served(g.Green) * hour / g.Cycle, Travel: g.Travel}
}

// GEH compares two hourly flows. Under 5 is the usual mark of a good match.
func GEH(simulated, observed float64) float64 {
	if simulated+observed <= 0 {
		return 0
	}
	return math.Sqrt(2 * (simulated - observed) * (simulated - observed) / (simulated + observed))
}
