package saturation

import (
	"maps"
	"math"
	"slices"
	"strings"

	"retime/timing"
)

// Model estimates the saturation flow of one lane.
type Model struct {
	Name   string
	Source string
	// Residual is the total absolute error over the observed total on the Toledo lanes
	// (Table 16), as a fraction. Under 0.2 counts as applicable. It is zero if not known.
	Residual float64
	// Ranges are where the model is known to hold.
	Ranges []Range
	// Offset is added to every result. [Rank] finds the one that calibrates a model.
	Offset timing.Flow

	formula func(*reading) float64
}

// Range bounds a variable.
type Range struct {
	Variable string
	Min, Max float64
}

// Estimate is a model's result.
type Estimate struct {
	// Flow is zero if variables are Missing, or if the formula gives nothing positive.
	Flow    timing.Flow
	Missing []string
	// Assumed lists the variables that took their default.
	Assumed []string
	// Outside lists the ranges that the site, or the result, is not within.
	Outside []Range
}

// Estimate applies the model to a lane.
func (m Model) Estimate(site Site) (Estimate, error) {
	if m.formula == nil {
		return Estimate{}, timing.Problem("model %q has no formula", m.Name)
	}
	if err := site.Check(); err != nil {
		return Estimate{}, err
	}
	r := reading{site: site}
	flow := m.formula(&r) + float64(m.Offset)
	if len(r.missing) > 0 {
		return Estimate{Missing: r.missing}, nil
	}
	e := Estimate{Assumed: r.assumed}
	for _, bounds := range m.Ranges {
		if value, given := site[bounds.Variable]; given && (value < bounds.Min || value > bounds.Max) {
			e.Outside = append(e.Outside, bounds)
		}
	}
	if !(flow >= leastLikely && flow <= mostLikely) {
		e.Outside = append(e.Outside, Range{"saturation_flow", leastLikely, mostLikely})
	}
	if flow > 0 && !math.IsInf(flow, 0) {
		e.Flow = timing.Flow(flow)
	}
	return e, nil
}

// Linear returns a model of one's own: an intercept, plus a coefficient times each variable.
func Linear(name string, intercept timing.Flow, coefficients map[string]float64, ranges []Range) Model {
	coefficients = maps.Clone(coefficients)
	return Model{Name: name, Source: "local regression", Ranges: ranges, formula: func(r *reading) float64 {
		flow := float64(intercept)
		for _, variable := range slices.Sorted(maps.Keys(coefficients)) {
			flow += coefficients[variable] * r.get(variable)
		}
		return flow
	}}
}

// FindModel returns one of [Models] by its name.
func FindModel(name string) (Model, error) {
	var names []string
	for _, m := range Models() {
		if strings.EqualFold(m.Name, name) {
			return m, nil
		}
		names = append(names, m.Name)
	}
	return Model{}, timing.Problem("there is no model %q; the models are %s", name, strings.Join(names, ", "))
}

// Models returns the 13 published models that Ferreira compares, and the 4 fitted in Toledo.
func Models() []Model {
	model := func(name, source string, residual float64, formula func(*reading) float64, ranges ...Range) Model {
		return Model{Name: name, Source: source, Residual: residual / 100, Ranges: ranges, formula: formula}
	}
	byWidth := func(flow func(float64) float64) func(*reading) float64 {
		return func(r *reading) float64 { return r.shareOf(flow) }
	}
	// The widths of the Toledo lanes follow from the extremes of Table 12.
	toledo := Range{"width", 2.53, 3.4}
	return []Model{
		model("queiroz-jacques", "Queiroz and Jacques, eq. 9", 12.88, queirozJacques),
		model("andrade-1", "Andrade, eq. 10", 23.08, andrade(1621, 23, 200, 150)),
		model("andrade-2", "Andrade, eq. 11", 17.50, andrade(1735, 18, 202, 183)),
		model("ribeiro", "Ribeiro, eq. 12", 33.35, byWidth(func(l float64) float64 { return 400 * l })),
		model("magalhaes", "Magalhães, eq. 13", 31.07, byWidth(func(l float64) float64 { return 1005 + 432*l })),
		model("webster", "Webster, eq. 14", 14.34, byWidth(webster), Range{"approach_width", 0, 18}),
		model("webster-cobbe", "Webster and Cobbe, eqs. 15 and 16", 0, websterCobbe, Range{"turn_share", 1, 1}),
		model("hcm", "Highway Capacity Manual, eq. 17", 20.22, hcm, Range{"width", 2.4, 4.9}, Range{"grade", -6, 10}),
		model("kimber-semmens", "Kimber and Semmens, eq. 18", 12.66, kimberSemmens),
		model("bester-meyers", "Bester and Meyers, eq. 19", 17.66, besterMeyers, Range{"lanes", 1, 2}, Range{"speed_limit", 60, 80}),
		model("turner-harahap-1", "Turner and Harahap, eq. 20", 17.82, byWidth(func(l float64) float64 { return 964 + 349*l })),
		model("turner-harahap-2", "Turner and Harahap, eq. 21", 18.24, turnerHarahap2),
		model("turner-harahap-3", "Turner and Harahap, eq. 22", 55.37, turnerHarahap3),
		model("toledo-light", "Toledo, eq. 44", 9.96, toledoLight, Range{"degree_of_saturation", 0, 0.7}, toledo),
		model("toledo-heavy", "Toledo, eq. 45", 9.96, toledoHeavy, Range{"degree_of_saturation", 0.7, 3}, toledo),
		model("toledo", "Toledo, eq. 46", 11.40, toledoAny, toledo),
		model("toledo-volume", "Toledo, eq. 47", 12.11, toledoVolume, toledo),
	}
}

func queirozJacques(r *reading) float64 {
	return (1705.12 - 28.25*max(0, r.get("grade")) + 196.74*(r.get("width")-3.25) - 30.66*r.get("right_turns") -
		120.44*r.get("centre") + 275.58*r.get("free_exit")) / r.turning(1.5)
}

// andrade uses 1.25 where the thesis prints 125, which would give 234 PCU/h for a lane
// whose tabulated result is above 1167.
func andrade(base, perGrade, inCentre, perMetre float64) func(*reading) float64 {
	return func(r *reading) float64 {
		return (base - perGrade*r.get("grade") - inCentre*r.get("centre") + perMetre*(r.get("width")-3.14)) / r.turning(1.25)
	}
}

func webster(width float64) float64 {
	const perMetre = 525
	table := [][2]float64{
		{3, 1850}, {3.3, 1875}, {3.6, 1900}, {3.9, 1950}, {4.2, 2075}, {4.5, 2250}, {4.8, 2475}, {5.2, 2700}, {5.5, 5.5 * perMetre},
	}
	for i, to := range table[1:] {
		if from := table[i]; width < to[0] {
			return from[1] + (to[1]-from[1])*max(0, width-from[0])/(to[0]-from[0])
		}
	}
	return perMetre * width
}

// websterCobbe is for turning lanes. Its constant is 5 feet, which the thesis takes for metres.
// The residual of 39.58% that it finds is thus another formula's, and this one has none.
func websterCobbe(r *reading) float64 {
	const fiveFeet = 1.52
	straight, radius := 1800.0, r.get("turn_radius")
	if r.get("turn_lanes") > 1 {
		straight = 3000.0 / 2
	}
	return straight * radius / (radius + fiveFeet)
}

func kimberSemmens(r *reading) float64 {
	w := r.get("width")
	return 196*w*w - 979*w + 2964
}

func besterMeyers(r *reading) float64 {
	return 990 + 288*r.get("lanes") + 8.5*r.get("speed_limit") - 26.8*r.get("grade")
}

// turnerHarahap2 takes its shares in percent. As fractions they would leave it some 35%
// above the Toledo lanes, where its residual is 18%.
func turnerHarahap2(r *reading) float64 {
	mix := 100 * (-110*r.get("truck_share") - 11*r.get("motorcycle_share") + 47*r.get("bus_share"))
	return r.shareOf(func(l float64) float64 { return 1035 + 425*l + 32*r.get("free_lane_width") + mix })
}

func turnerHarahap3(r *reading) float64 {
	return r.shareOf(func(l float64) float64 { return 318*r.get("green") + 173*l + 67*r.get("free_lane_width") - 4667 })
}

func toledoLight(r *reading) float64 {
	return 719 + 85.6*r.get("lanes") - 65.9*r.get("median_width") + 62.8*r.get("right_turn_radius") + 2.1*r.get("volume")
}

func toledoHeavy(r *reading) float64 {
	return 983 + 133*r.get("left_lane") - 95*r.get("parking_width") - 40*r.get("median_width") +
		40*r.get("right_turn_radius") - 1109*r.get("grade")/100 + 1.35*r.get("volume")
}

func toledoAny(r *reading) float64 {
	v := r.get("volume")
	return 2130 * v / (v + 136 - 20*r.get("lanes") + 8*r.get("median_width") - 75*r.get("motorcycle_share") +
		168*r.get("grade")/100 - 46*(1-r.get("turn_share")))
}

func toledoVolume(r *reading) float64 {
	v := r.get("volume")
	return (2106*v + 2668) / (v + 72)
}

// hcm gives PCU, so it leaves out the factor for heavy vehicles. A turning share is of
// right turns if the lane has them, and otherwise of protected lefts.
func hcm(r *reading) float64 {
	const base, volume = 1900, 100
	turn, share := timing.Left, r.get("turn_share")
	if share > 0 && r.get("right_turns") > 0 {
		turn = timing.Right
	}
	lane := timing.LaneGroup{Count: 1, Width: timing.Metres(r.get("width"))}
	approach := timing.Approach{Bound: timing.East, Grade: r.get("grade")}
	for _, m := range []timing.Movement{
		{Turn: timing.Through, Volume: timing.Flow(volume * (1 - share))}, {Turn: turn, Volume: timing.Flow(volume * share)},
	} {
		if m.Volume > 0 {
			approach.Movements = append(approach.Movements, m)
			lane.Turns = append(lane.Turns, timing.LaneTurn{Turn: m.Turn, Protected: []timing.PhaseID{"1"}})
		}
	}
	if r.get("parking_width") > 0 {
		lane.ParkingMoves = new(0.0)
	}
	return float64(timing.EstimateSaturationFlow(approach, lane, r.get("centre") > 0, &timing.Standard{BaseSaturationFlow: base, HeavyPCU: 1}))
}
