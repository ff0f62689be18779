package street

import (
	"cmp"

	"retime/timing"
)

// HCM 2000 reads running time from a table, and grades by speed alone within a class of street.

// classBounds is Exhibit 15-2, in km/h.
var classBounds = [4][5]float64{{72, 56, 40, 32, 26}, {59, 46, 33, 26, 21}, {50, 39, 28, 22, 17}, {41, 32, 23, 18, 14}}

// pace is a column of Exhibit 15-3: seconds per kilometre at one free-flow speed, by length.
type pace struct {
	kmh             float64
	metres, seconds []float64
}

var (
	longLinks  = []float64{400, 600, 800, 1000, 1200, 1400, 1600}
	classPaces = [4][]pace{
		{{70, longLinks, []float64{67, 61, 57, 56, 54, 53, 51}}, {80, longLinks, []float64{63, 55, 49, 48, 47, 46, 45}}, {90, longLinks, []float64{59, 52, 45, 44, 43, 41, 40}}},
		{{55, longLinks, []float64{75, 67, 65, 65, 65, 65, 65}}, {65, longLinks, []float64{68, 61, 58, 57, 57, 56, 55}}, {70, longLinks, []float64{66, 60, 56, 55, 54, 53, 51}}},
		{{50, []float64{200, 400}, []float64{91, 78}}, {55, []float64{200, 400}, []float64{88, 75}}},
		{{40, []float64{100, 200, 400}, []float64{159, 125, 96}}, {50, []float64{100, 200, 400}, []float64{129, 99, 81}}, {55, []float64{200, 400}, []float64{97, 77}}},
	}
)

// class follows the free-flow speed where the link states none. The limits keep 45, 35
// and 30 mph in classes II, III and IV.
func (l Link) class() int {
	switch speed := kmh(cmp.Or(l.Measured, l.SpeedLimit)); {
	case l.Class != 0:
		return l.Class
	case speed > 73:
		return 1
	case speed > 57:
		return 2
	case speed > 49:
		return 3
	}
	return 4
}

// run2000 interpolates the time lost against free flow, so that a speed or a length
// between or beyond the table's still gives a sensible time.
func run2000(l Link) Running {
	free := cmp.Or(l.Measured, l.SpeedLimit)
	r := Running{BaseFreeFlow: free, FreeFlow: free, Class: l.class()}
	paces := classPaces[r.Class-1]
	var speeds, lost []float64
	for _, p := range paces {
		tabulated := min(float64(l.Length), p.metres[len(p.metres)-1])
		speeds = append(speeds, p.kmh)
		lost = append(lost, (lookUp(tabulated, p.metres, p.seconds)-hour/p.kmh)*tabulated/1000)
	}
	r.Time = timeOver(l.Length, free) + timing.Seconds(lookUp(kmh(free), speeds, lost))
	if shortest := paces[0].metres[0]; float64(l.Length) < shortest {
		r.OutOfRange = append(r.OutOfRange,
			timing.Say("at %.0f m it is shorter than the %.0f m at which HCM 2000 starts its table for class %d", float64(l.Length), shortest, r.Class))
	}
	return r
}
