package sumo

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"retime/internal/study"
)

// location says how a network's x and y lie on the earth. The zero value does not know.
type location struct {
	offset   [2]float64 // that netconvert added to the projected coordinates
	zone     int        // of UTM
	southern bool
}

// pair reads a position, which may be negative. One that cannot be read is only left out.
func pair(x, y string) (p [2]float64, ok bool) {
	for i, text := range []string{x, y} {
		value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil || !(math.Abs(value) <= largest) {
			return p, false
		}
		p[i] = value
	}
	return p, true
}

// readLocation knows UTM on WGS 84 or GRS 80, which netconvert gives to OpenStreetMap's streets.
// Other projections and datums give no coordinates, since wrong ones would mislead.
func readLocation(e *element) location {
	const zones = 60
	settings := map[string]string{}
	for word := range strings.FieldsSeq(e.text("projParameter")) {
		key, value, _ := strings.Cut(word, "=")
		settings[key] = value
	}
	x, y, _ := strings.Cut(e.text("netOffset"), ",")
	y, _, _ = strings.Cut(y, ",")
	offset, known := pair(x, y)
	zone, _ := strconv.Atoi(settings["+zone"])
	earth := settings["+ellps"] == "WGS84" || settings["+ellps"] == "GRS80" || settings["+datum"] == "WGS84"
	metres := settings["+units"] == "m" || settings["+units"] == ""
	if !known || settings["+proj"] != "utm" || zone < 1 || zone > zones || !earth || !metres {
		return location{}
	}
	_, southern := settings["+south"]
	return location{offset, zone, southern}
}

// place gives a junction the position of its node.
func (l location) place(entry *study.Intersection, n *node) {
	const decimals = 6 // a tenth of a metre
	if n == nil || !n.placed {
		return
	}
	entry.X, entry.Y = new(n.at[0]), new(n.at[1])
	latitude, longitude, known := l.degrees(n.at)
	if known {
		entry.Latitude, entry.Longitude = new(round(latitude, decimals)), new(round(longitude, decimals))
	}
}

// degrees inverts UTM by Krüger's series to the third order (Karney 2011, J. Geodesy 85, eqs. 11 and 36).
func (l location) degrees(at [2]float64) (latitude, longitude float64, known bool) {
	const (
		n                 = 1 / (2*298.257223563 - 1) // the third flattening
		radius            = 0.9996 * 6378137 / (1 + n) * (1 + n*n/4)
		falseEast, toPole = 500e3, 10e6
		degree            = 180 / math.Pi
	)
	east, north := at[0]-l.offset[0]-falseEast, at[1]-l.offset[1]
	if l.southern {
		north -= toPole
	}
	if l.zone == 0 || math.Abs(east) > 2*falseEast || math.Abs(north) > toPole {
		return 0, 0, false
	}
	xi, eta := north/radius, east/radius
	for i, beta := range []float64{n/2 - 2*n*n/3 + 37*n*n*n/96, n*n/48 + n*n*n/15, 17 * n * n * n / 480} {
		k := 2 * float64(i+1) / radius
		xi -= beta * math.Sin(k*north) * math.Cosh(k*east)
		eta -= beta * math.Cos(k*north) * math.Sinh(k*east)
	}
	conformal := math.Asin(math.Sin(xi) / math.Cosh(eta))
	latitude = conformal
	for i, delta := range []float64{2*n - 2*n*n/3 - 2*n*n*n, 7*n*n/3 - 8*n*n*n/5, 56 * n * n * n / 15} {
		latitude += delta * math.Sin(2*float64(i+1)*conformal)
	}
	meridian := float64(6*l.zone - 183)
	return latitude * degree, math.Remainder(meridian+math.Atan2(math.Sinh(eta), math.Cos(xi))*degree, 360), true
}

// readShape keeps a lane's points, if they can be put on the earth.
func (l location) readShape(points []string) (shape [][2]float64) {
	if l.zone == 0 {
		return nil
	}
	for _, point := range points {
		parts := append(strings.Split(point, ","), "")
		p, ok := pair(parts[0], parts[1])
		if ok {
			shape = append(shape, p)
		}
	}
	return shape
}

// shape gives the bends of the street between two nodes. Its edges are listed going upstream.
func (l location) shape(from, to *node, edges []*edge) (shape [][2]float64) {
	const decimals, mostHalvings = 6, 7 // which gives fewer points than a study's limit
	if l.zone == 0 || from == nil || to == nil || !from.placed || !to.placed {
		return nil
	}
	points := [][2]float64{from.at}
	for _, e := range slices.Backward(edges) {
		points = append(points, e.shape...)
	}
	for _, p := range bends(append(points, to.at), mostHalvings) {
		latitude, longitude, known := l.degrees(p)
		if known {
			shape = append(shape, [2]float64{round(latitude, decimals), round(longitude, decimals)})
		}
	}
	return shape
}

// bends returns the inner points that a line needs to stay near a street (Douglas and Peucker 1973).
func bends(points [][2]float64, halvings int) [][2]float64 {
	const near = 10 // m
	first, last := points[0], points[len(points)-1]
	dx, dy := last[0]-first[0], last[1]-first[1]
	furthest, most := 0, float64(near)
	for i := 1; i < len(points)-1; i++ {
		off := math.Abs((points[i][0]-first[0])*dy-(points[i][1]-first[1])*dx) / math.Hypot(dx, dy)
		if off > most {
			furthest, most = i, off
		}
	}
	if furthest == 0 || halvings == 0 {
		return nil
	}
	return slices.Concat(bends(points[:furthest+1], halvings-1), points[furthest:furthest+1], bends(points[furthest:], halvings-1))
}
