package verification

import (
	"errors"
	"os"
	"strings"

	"retime/timing"
)

// trip is what SUMO says of one vehicle, in seconds and metres.
type trip struct {
	id string
	// depart and arrival are negative for a vehicle that never entered, or never finished.
	depart, arrival       float64
	departPos, arrivalPos float64
	// waited is the wait to enter, and lost the time lost on the road.
	waited, lost float64
	halts        float64
	speedFactor  float64
	// edges are its route, and exits the time at which it left each: negative if it never did.
	edges []string
	exits []float64
}

// readOutput returns a file of SUMO's, if it is whole.
func readOutput(path, root string) ([]byte, error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) || err == nil && !closed(data, root) {
		return nil, timing.Problem("SUMO ended without writing all of its <%s>; is the disk full?", root)
	}
	return data, err
}

// parseTrips joins SUMO's tripinfo and vehroute outputs.
func parseTrips(infos, routes []byte) ([]trip, error) {
	var trips []trip
	var read numbers
	index := map[string]int{}
	for name, t := range tags(infos) {
		if name != "tripinfo" {
			continue
		}
		index[t.text("id")] = len(trips)
		trips = append(trips, trip{
			id:     t.text("id"),
			depart: read.of(t, "depart"), arrival: read.of(t, "arrival"),
			departPos: read.of(t, "departPos"), arrivalPos: read.of(t, "arrivalPos"),
			waited: read.of(t, "departDelay"), lost: read.of(t, "timeLoss"),
			halts: read.of(t, "waitingCount"), speedFactor: read.of(t, "speedFactor"),
		})
	}
	for id, route := range vehicleRoutes(routes) {
		i, known := index[id]
		if !known {
			continue
		}
		trips[i].edges = strings.Fields(route.text("edges"))
		trips[i].exits = make([]float64, 0, len(trips[i].edges))
		for time := range strings.FieldsSeq(route.text("exitTimes")) {
			trips[i].exits = append(trips[i].exits, read.parse(time))
		}
	}
	if read.err != nil {
		return nil, timing.Problem("cannot read SUMO's trips: %w", read.err)
	}
	return trips, nil
}

// vehicleRoutes returns the route inside each vehicle of a routes file.
func vehicleRoutes(data []byte) map[string]tag {
	routes := map[string]tag{}
	var vehicle string
	for name, t := range tags(data) {
		switch name {
		case "vehicle":
			vehicle = t.text("id")
		case "route":
			routes[vehicle] = t
		}
	}
	return routes
}

// statistics are SUMO's own counts of a run, with the warm-up.
type statistics struct{ inserted, teleports, collisions int }

func parseStatistics(data []byte) (statistics, error) {
	found := map[string]tag{}
	for name, t := range tags(data) {
		found[name] = t
	}
	var read numbers
	s := statistics{
		inserted:   int(read.of(found["vehicles"], "inserted")),
		teleports:  int(read.of(found["teleports"], "total")),
		collisions: int(read.of(found["safety"], "collisions")),
	}
	if read.err != nil {
		return s, timing.Problem("cannot read SUMO's statistics: %w", read.err)
	}
	return s, nil
}
