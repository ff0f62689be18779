package diagram

import (
	"bytes"
	"encoding/xml"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"retime/timing"
)

// tee has three lanes that go east, the last of which turns south, and a one-way street that leaves south.
func tee(name string) *timing.Junction {
	phase := func(id timing.PhaseID) []timing.PhaseID { return []timing.PhaseID{id} }
	return &timing.Junction{
		ID: "a", Name: name,
		Approaches: []timing.Approach{{
			Bound: timing.East, Name: name,
			Lanes: []timing.LaneGroup{{Count: 3, Turns: []timing.LaneTurn{
				{Turn: timing.Through, Protected: phase("A")}, {Turn: timing.Right, Permitted: phase("A")},
			}}},
			Movements: []timing.Movement{{Turn: timing.Right, Volume: 85}, {Turn: timing.Through, Volume: 1200}},
		}},
		Crossings: []timing.Crossing{{ID: "S", Leg: timing.South, Length: 9.144, Phases: phase("B")}, {ID: name, Phases: phase("B")}},
	}
}

func TestSketchShowsTheCoding(t *testing.T) {
	feet := metric.Notation
	feet.Length, feet.LengthName = timing.Foot, "ft"
	svg := string(Sketch(feet, tee("Main"), SketchOptions{}))
	for _, want := range []string{">EB · Main<", ">3 × TR: A / (A)<", ">30 ft: B<", ">Main, B<", ">Exit only<"} {
		if !strings.Contains(svg, want) {
			t.Errorf("no %s in %s", want, svg)
		}
	}
	if through, right := strings.Index(svg, ">1200<"), strings.Index(svg, ">85<"); through < 0 || right < through {
		t.Error("the volumes are not in the order of the turns")
	}
	var legs []string
	for _, r := range roadsOf(tee("")) {
		legs = append(legs, metric.Sprintf("%s %d in %d out", r.leg, r.in, r.out))
	}
	if got, want := strings.Join(legs, ", "), "E 0 in 3 out, S 0 in 1 out, W 3 in 0 out"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestSketchKeepsToTheRight(t *testing.T) {
	j := tee("")
	j.Approaches[0].ReceivingLanes = 3
	d := &sketch{junction: j, roads: roadsOf(j)}
	d.fitRoads()
	if kerb := d.at(d.roads[2], sketchReach, 0); kerb.x >= 0 || kerb.y <= 0 {
		t.Errorf("eastbound traffic enters at %v, which is not the south side of the west leg", kerb)
	}
}

func TestSketchLightsAPhase(t *testing.T) {
	for phase, want := range map[timing.PhaseID][3]int{"": {}, "A": {3, 1, 0}, "B": {0, 0, 1}} {
		svg := string(Sketch(metric.Notation, tee("Main"), SketchOptions{Phase: phase}))
		got := [3]int{len(shapes([]byte(svg), fill(protectedColour))), len(shapes([]byte(svg), fill(permittedColour))),
			strings.Count(svg, stroke(walkingColour, 0.85*crossingDepth))}
		if got != want {
			t.Errorf("phase %q lights %v protected arrows, permitted ones and zebras; want %v", phase, got, want)
		}
	}
}

func TestSketchKeepsNamesAsText(t *testing.T) {
	const markup = `"><script>a</script>`
	decoder := xml.NewDecoder(bytes.NewReader(Sketch(metric.Notation, tee(markup), SketchOptions{Interactive: true})))
	var buttons []string
	for token, err := decoder.Token(); token != nil; token, err = decoder.Token() {
		start, _ := token.(xml.StartElement)
		if err != nil || start.Name.Local == "script" {
			t.Fatalf("%v: %v", token, err)
		}
		for _, a := range start.Attr {
			if strings.HasPrefix(a.Name.Local, "data-") || a.Name.Local == "style" {
				buttons = append(buttons, a.Name.Local+" "+a.Value)
			}
		}
	}
	if got, want := strings.Join(buttons, ", "), "data-crossing S, data-approach EB, data-crossing "+markup; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func randomJunction(random *rand.Rand) *timing.Junction {
	j := &timing.Junction{}
	for _, bound := range random.Perm(8)[:1+random.IntN(8)] {
		a := timing.Approach{Bound: timing.Compass(bound + 1), Name: strings.Repeat("Street ", random.IntN(6)), ReceivingLanes: random.IntN(6)}
		for _, turn := range random.Perm(6)[:random.IntN(7)] {
			a.Lanes = append(a.Lanes, timing.LaneGroup{Count: 1 + random.IntN(3), Turns: []timing.LaneTurn{{Turn: timing.Turn(turn)}}})
			a.Movements = append(a.Movements, timing.Movement{Turn: timing.Turn(turn)})
		}
		j.Approaches = append(j.Approaches, a)
		j.Crossings = append(j.Crossings, timing.Crossing{Leg: timing.Compass(random.IntN(9))})
	}
	return j
}

// covers reports whether a point lies on a road, beyond its mouth.
func (d *sketch) covers(r *road, p point) bool {
	axis := along(r.leg, 1, 0)
	out, aside := p.x*axis.x+p.y*axis.y, p.y*axis.x-p.x*axis.y
	return out > r.mouth && out < sketchReach && math.Abs(aside) < r.lanes()*d.laneWidth/2
}

func (c caption) covers(p point) bool {
	return p.x > c.x && p.x < c.x+captionWidth && p.y > c.y && p.y < c.y+c.height
}

// outline samples the kerbs and the end of a road, and the edges of its caption.
func (d *sketch) outline(r *road) (points []point) {
	for f := 0.0; f <= 1; f += 1.0 / 16 {
		out := r.mouth + f*(sketchReach-r.mouth)
		points = append(points, d.at(r, out, 0), d.at(r, out, r.lanes()), d.at(r, sketchReach, f*r.lanes()))
		if c := r.caption; c.height > 0 {
			points = append(points, point{c.x + f*captionWidth, c.y}, point{c.x + f*captionWidth, c.y + c.height})
		}
	}
	return points
}

func TestNothingOverlapsInASketch(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := range 500 {
		j := randomJunction(random)
		d := &sketch{Notation: metric.Notation, junction: j, roads: roadsOf(j)}
		d.fitRoads()
		above, below := d.placeCaptions()
		for _, r := range d.roads {
			for _, p := range d.outline(r) {
				if math.Abs(p.x) > sketchWidth/2 || p.y < -above || p.y > below {
					t.Fatalf("junction %d: leg %s leaves the drawing at %v", n, r.leg, p)
				}
				for _, other := range d.roads {
					if other != r && (d.covers(other, p) || other.caption.covers(p)) {
						t.Fatalf("junction %d: leg %s overlaps leg %s at %v", n, r.leg, other.leg, p)
					}
				}
			}
		}
	}
}
