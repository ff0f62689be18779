package saturation

import (
	"maps"
	"math"
	"slices"

	"retime/timing"
)

// Site describes a lane by the names of [Variables], and by any of a local model's own.
type Site map[string]float64

// Variable is something about a lane that a model reads.
type Variable struct {
	Name, Meaning string
	Min, Max      float64 // of what is possible, not of what a model covers
	// Default is assumed if the site does not say. Without one, a model that needs the
	// variable gives no result.
	Default *float64
}

// variable takes its meaning as a phrase, so that the catalogs of translations hold it.
func variable(name string, meaning timing.Phrase, least, most float64, assumed *float64) Variable {
	return Variable{name, meaning.Format, least, most, assumed}
}

var variables = []Variable{
	variable("width", timing.Say("lane width, m"), 1.5, 18, nil),
	variable("approach_width", timing.Say("width of the whole approach, m; without it the lane stands alone"), 1.5, 40, nil),
	variable("lanes", timing.Say("lanes on the approach"), 1, 12, new(1.0)),
	variable("grade", timing.Say("grade, percent, uphill positive"), -30, 30, new(0.0)),
	variable("turn_share", timing.Say("share of the lane's traffic that turns, 0 to 1"), 0, 1, new(0.0)),
	variable("turn_radius", timing.Say("radius of that turn, m"), 1, 500, nil),
	variable("turn_lanes", timing.Say("lanes that make that turn side by side"), 1, 2, new(1.0)),
	variable("right_turns", timing.Say("1 if the lane carries right turns"), 0, 1, new(0.0)),
	variable("right_turn_radius", timing.Say("radius of the right turn, m; 0 without one"), 0, 500, new(0.0)),
	variable("centre", timing.Say("1 if the junction is in the city centre"), 0, 1, new(0.0)),
	variable("free_exit", timing.Say("1 if nothing hinders traffic that leaves"), 0, 1, new(0.0)),
	variable("left_lane", timing.Say("1 for the left lane"), 0, 1, new(0.0)),
	variable("median_width", timing.Say("width of the median, m"), 0, 100, new(0.0)),
	variable("parking_width", timing.Say("width of the parking lane, m"), 0, 10, new(0.0)),
	variable("free_lane_width", timing.Say("width of a lane that flows freely past the signal, m"), 0, 18, new(0.0)),
	variable("speed_limit", timing.Say("speed limit, km/h"), 5, 130, nil),
	variable("green", timing.Say("green time, s"), 1, 300, nil),
	variable("volume", timing.Say("the lane's volume, PCU/h"), 0, 4000, nil),
	variable("degree_of_saturation", timing.Say("the lane's volume over its capacity"), 0, 3, nil),
	variable("truck_share", timing.Say("share of trucks, 0 to 1"), 0, 1, new(0.0)),
	variable("bus_share", timing.Say("share of buses, 0 to 1"), 0, 1, new(0.0)),
	variable("motorcycle_share", timing.Say("share of motorcycles, 0 to 1"), 0, 1, new(0.0)),
}

// Variables lists what the published models read.
func Variables() []Variable { return slices.Clone(variables) }

// Check refuses a value that no lane can have.
func (s Site) Check() error {
	for _, name := range slices.Sorted(maps.Keys(s)) {
		if math.IsNaN(s[name]) || math.IsInf(s[name], 0) {
			return timing.Problem("%s is not a finite number", name)
		}
	}
	for _, v := range variables {
		if value, given := s[v.Name]; given && (value < v.Min || value > v.Max) {
			return timing.Problem("%s is %g, and must be from %g to %g (%s)", v.Name, value, v.Min, v.Max, timing.Phrase{Format: v.Meaning})
		}
	}
	if whole, given := s["approach_width"]; given && whole < s["width"] {
		return timing.Problem("approach_width is %g, less than the lane's own width", whole)
	}
	return nil
}

// reading hands a site's values to a formula, and notes those that it did not have.
type reading struct {
	site             Site
	missing, assumed []string
}

func (r *reading) get(name string) float64 {
	if value, given := r.site[name]; given {
		return value
	}
	note, value := &r.missing, math.NaN()
	if i := slices.IndexFunc(variables, func(v Variable) bool { return v.Name == name }); i >= 0 && variables[i].Default != nil {
		note, value = &r.assumed, *variables[i].Default
	}
	if !slices.Contains(*note, name) {
		*note = append(*note, name)
	}
	return value
}

// turning is the divisor by which turns slow a lane.
func (r *reading) turning(coefficient float64) float64 {
	if share := r.get("turn_share"); share > 0 {
		return 1 + coefficient*share/r.get("turn_radius")
	}
	return 1
}

// shareOf gives the lane its part, by width, of a flow for the whole approach.
func (r *reading) shareOf(flow func(approachWidth float64) float64) float64 {
	width := r.get("width")
	if whole, given := r.site["approach_width"]; given {
		return flow(whole) * width / whole
	}
	return flow(width)
}
