package draft

import (
	"cmp"
	"math"
	"retime/internal/format/table"
	"retime/internal/study"
	"retime/timing"
	"slices"
)

// Join links two junctions by a street, which heads from the first to the second in a direction. They are
// added to the corridor that ends at either and runs that way, or else start a new one.
func Join(doc *study.Document, from, to string, heading timing.Compass, length float64) error {
	a, b := Junction(doc, from), Junction(doc, to)
	if a == nil || b == nil || a == b {
		return timing.Problem("choose another junction to join")
	}
	if !(length > 0) || math.IsInf(length, 0) {
		return timing.Problem("give the distance between the stop lines")
	}
	onward, back := approach(b, heading), approach(a, heading.Opposite())
	if onward == nil && back == nil {
		return timing.Problem("neither junction has an approach on that street")
	}
	for _, link := range []struct {
		approach *study.Approach
		from     string
	}{{onward, from}, {back, to}} {
		if link.approach == nil {
			continue
		}
		if other := link.approach.From; other != "" && other != link.from {
			return timing.Problem("that side is joined to %s already; clear the junction upstream of its approach first", other)
		}
		link.approach.From, link.approach.Length = link.from, length
	}
	extendCorridor(doc, from, to, heading, cmp.Or(onward, back).Name)
	mergeCorridors(doc, from, heading)
	mergeCorridors(doc, to, heading)
	return nil
}

// heads reports whether the street from one junction to another runs in a direction.
func heads(doc *study.Document, from, to string, heading timing.Compass) bool {
	a, b := Junction(doc, from), Junction(doc, to)
	if a == nil || b == nil {
		return false
	}
	onward, back := approach(b, heading), approach(a, heading.Opposite())
	return onward != nil && onward.From == from || back != nil && back.From == to
}

func extendCorridor(doc *study.Document, from, to string, heading timing.Compass, street string) {
	for i := range doc.Corridors {
		ids := doc.Corridors[i].Intersections
		last := len(ids) - 1
		if last < 1 {
			continue
		}
		if slices.Contains(ids, from) && slices.Contains(ids, to) {
			return
		}
		// The new link, both ways round: a corridor may be listed against it.
		for _, link := range []struct {
			from, to string
			heading  timing.Compass
		}{{from, to, heading}, {to, from, heading.Opposite()}} {
			if ids[last] == link.from && heads(doc, ids[last-1], ids[last], link.heading) {
				doc.Corridors[i].Intersections = append(ids, link.to)
				return
			}
			if ids[0] == link.to && heads(doc, ids[0], ids[1], link.heading) {
				doc.Corridors[i].Intersections = slices.Insert(ids, 0, link.from)
				return
			}
		}
	}
	id := numbered(cmp.Or(table.Slug(street), from+"-"+to), func(id string) bool {
		return Junction(doc, id) != nil || slices.ContainsFunc(doc.Corridors, func(c study.Corridor) bool { return c.ID == id })
	})
	doc.Corridors = append(doc.Corridors, study.Corridor{ID: id, Name: street, Intersections: []string{from, to}})
}

// mergeCorridors makes one of two that end at a junction, one from each side along a direction.
func mergeCorridors(doc *study.Document, at string, heading timing.Compass) {
	// reaching finds the corridor that arrives in a direction, and lists it in that order.
	reaching := func(heading timing.Compass) (int, []string) {
		for i, c := range doc.Corridors {
			ids := slices.Clone(c.Intersections)
			if len(ids) > 1 && ids[0] == at {
				slices.Reverse(ids)
			}
			if n := len(ids); n > 1 && ids[n-1] == at && heads(doc, ids[n-2], at, heading) {
				return i, ids
			}
		}
		return -1, nil
	}
	kept, ids := reaching(heading)
	other, rest := reaching(heading.Opposite())
	if kept < 0 || other < 0 {
		return
	}
	if other < kept {
		kept, other, ids, rest = other, kept, rest, ids
	}
	slices.Reverse(rest)
	ids = append(ids, rest[1:]...)
	if doc.Corridors[kept].Intersections[0] == at { // it keeps its outbound direction
		slices.Reverse(ids)
	}
	doc.Corridors[kept].Intersections = ids
	doc.Corridors = slices.Delete(doc.Corridors, other, other+1)
}

// RemoveJunction takes a junction out, with the links to it. A corridor through it is cut in two.
func RemoveJunction(doc *study.Document, id string) error {
	for i := range doc.Intersections {
		x := &doc.Intersections[i]
		if x.ControlledBy == id {
			return timing.Problem("its controller also runs %s; remove that junction first", x.ID)
		}
		for a := range x.Approaches {
			if link := &x.Approaches[a]; link.From == id {
				link.From, link.FedBy, link.Length, link.TravelTime, link.Shape = "", nil, 0, 0, nil
			}
		}
		for _, byMovement := range x.Routes {
			for movement, routes := range byMovement {
				byMovement[movement] = slices.DeleteFunc(routes, func(r study.Route) bool { return r.From == id })
			}
		}
	}
	doc.Intersections = slices.DeleteFunc(doc.Intersections, func(x study.Intersection) bool { return x.ID == id })
	var corridors []study.Corridor
	for _, c := range doc.Corridors {
		at := slices.Index(c.Intersections, id)
		if at < 0 {
			corridors = append(corridors, c)
			continue
		}
		for _, ids := range [][]string{c.Intersections[:at], c.Intersections[at+1:]} {
			if len(ids) > 1 {
				corridors = append(corridors, study.Corridor{ID: c.ID, Name: c.Name, Intersections: ids, Cycle: c.Cycle})
				c.ID = numbered(c.ID, func(id string) bool {
					return slices.ContainsFunc(doc.Corridors, func(other study.Corridor) bool { return other.ID == id })
				})
			}
		}
	}
	doc.Corridors = corridors
	return nil
}
