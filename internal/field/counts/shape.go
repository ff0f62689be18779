package counts

import (
	"slices"

	"retime/timing"
)

// Shape returns the approaches and turns that had traffic, from left to right. It tells by
// which leg each leaves.
func (j *Junction) Shape() *timing.Junction {
	var used []timing.MovementID
	for m, movement := range j.Movements {
		if id, known := movement.ID(); known && j.Carries(m) {
			used = append(used, id)
		}
	}
	SortByMovement(used, timing.MovementID.String)
	shape := &timing.Junction{ID: j.ID}
	for _, id := range used {
		if shape.Approach(id.Bound) == nil {
			shape.Approaches = append(shape.Approaches, timing.Approach{Bound: id.Bound, Name: j.Streets[id.Bound.Bound()]})
		}
		a := shape.Approach(id.Bound)
		a.Movements = append(a.Movements, timing.Movement{Turn: id.Turn})
	}
	return shape
}

// Carries reports whether one of the junction's Movements had any vehicle.
func (j *Junction) Carries(m int) bool {
	return slices.ContainsFunc(j.Days, func(d *Day) bool {
		return slices.ContainsFunc(d.Intervals, func(i Interval) bool { return i.Vehicles[m].Total() > 0 })
	})
}

// Volumes returns the mean over some hours of each of the junction's Movements.
func (j *Junction) Volumes(hours []Hour) []float64 {
	volumes := make([]float64, len(j.Movements))
	for _, h := range hours {
		for m := range volumes {
			vehicles, _ := h.Movement(m)
			volumes[m] += float64(vehicles.Total()) / float64(len(hours))
		}
	}
	return volumes
}
