package calibration

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"retime/internal/simulation/drivers"
)

const passagesFile = "passages.xml"

// layout gathers SUMO's files for strips of road that do not meet. Nothing in them is a user's text.
type layout struct {
	drivers                                        *drivers.Drivers
	random                                         *rand.Rand
	edges, programs, junctions, connections, loops strings.Builder
	paths                                          strings.Builder
	departures                                     []departure
	detectors                                      int
	end                                            float64 // s
}

type departure struct {
	at           float64
	class, strip string
}

func newLayout(who *drivers.Drivers, seed int) *layout {
	return &layout{drivers: who, random: rand.New(rand.NewPCG(uint64(seed), 0))}
}

func stripID(i int) string { return "s" + strconv.Itoa(i) }

// stripOf returns the strip of a detector.
func stripOf(detector string) string {
	strip, _, _ := strings.Cut(detector, ".")
	return strip
}

// edge lays a road from one node to another, eastward from x, and returns the ids of its lanes.
func (l *layout) edge(id, from, to string, lanes int, x, length, speed float64) (ids []string) {
	fmt.Fprintf(&l.edges, `<edge id="%s" from="%s" to="%s">`, id, from, to)
	for lane := range lanes {
		ids = append(ids, id+"_"+strconv.Itoa(lane))
		fmt.Fprintf(&l.edges, `<lane id="%s" index="%d" speed="%.2f" length="%.2f" shape="%.2f,0 %.2f,0"/>`, ids[lane], lane, speed, length, x, x+length)
	}
	l.edges.WriteString("</edge>\n")
	return ids
}

func (l *layout) deadEnd(id string, x float64, lanes []string) {
	fmt.Fprintf(&l.junctions, `<junction id="%s" type="dead_end" x="%.2f" y="0" incLanes="%s" intLanes=""/>`+"\n", id, x, strings.Join(lanes, " "))
}

func (l *layout) detector(strip, lane string, position float64) {
	l.detectors++
	fmt.Fprintf(&l.loops, `<instantInductionLoop id="%s.%d" lane="%s" pos="%.2f" file="%s"/>`+"\n", strip, l.detectors, lane, position, passagesFile)
}

func (l *layout) route(strip string, edges ...string) {
	fmt.Fprintf(&l.paths, `<route id="%s" edges="%s"/>`+"\n", strip, strings.Join(edges, " "))
}

func (l *layout) network() []byte {
	return fmt.Appendf(nil, "<net version=\"1.9\">\n%s%s%s%s</net>\n", &l.edges, &l.programs, &l.junctions, &l.connections)
}

func (l *layout) additional() []byte {
	return fmt.Appendf(nil, "<additional>\n%s</additional>\n", &l.loops)
}

func (l *layout) routes() []byte {
	out := fmt.Appendf(nil, "<routes>\n<vType id=\"%s\" vClass=\"passenger\" %s/>\n<vType id=\"%s\" vClass=\"truck\" %s/>\n%s",
		drivers.Car, l.drivers.Of(drivers.Car).Attributes(), drivers.Heavy, l.drivers.Of(drivers.Heavy).Attributes(), &l.paths)
	slices.SortStableFunc(l.departures, func(a, b departure) int { return cmp.Compare(a.at, b.at) })
	for i, d := range l.departures {
		out = fmt.Appendf(out, `<vehicle id="%d" type="%s" route="%s" depart="%.2f" departLane="best" departSpeed="max"/>`+"\n", i, d.class, d.strip, d.at)
	}
	return append(out, "</routes>\n"...)
}
