package utdf

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/internal/study"
	"retime/timing"
)

// junction is a node with lanes, and what tracing the streets needs to know of it.
type junction struct {
	*node
	*study.Intersection
	kind int
	// up holds, by direction of travel, the node from which an approach comes.
	up        [timing.NorthWest + 1]int
	movements []movement
}

// movement is a turn that a lane group carries.
type movement struct {
	timing.MovementID
	dest   int
	lanes  int
	volume float64
}

// noNode stands for an empty Up Node or Dest Node.
const noNode = -1

var movementNames = func() (names [pedKey]string) {
	for key := range names {
		names[key] = timing.MovementID{Bound: timing.Compass(key / turnCount), Turn: timing.Turn(key % turnCount)}.String()
	}
	return names
}()

// boundOrder is the order in which Synchro lists approaches.
var boundOrder = []timing.Compass{
	timing.North, timing.South, timing.East, timing.West,
	timing.NorthEast, timing.NorthWest, timing.SouthEast, timing.SouthWest,
}

func (j *junction) approach(bound timing.Compass) *study.Approach {
	for i := range j.Approaches {
		if j.Approaches[i].ID == bound.Bound() {
			return &j.Approaches[i]
		}
	}
	return nil
}

func (m *importer) readJunction(j *junction) {
	m.t.load(m.file, j.node, upNode, detectPhase4)
	m.t.load(m.file, j.node, phase1, node0-1)
	j.ID, j.Approaches = j.name, make([]study.Approach, 0, 4)
	j.CBD = slices.Contains(m.t[cbd].number[:], 1)
	switch j.kind {
	case typeUnsignalised:
		j.Control = "priority"
	case typeRoundabout:
		j.Control = "roundabout"
	}
	for _, bound := range boundOrder {
		l := m.linkInto(j, bound)
		j.up[bound] = l.up
		lanes := m.laneGroups(j, bound)
		if len(lanes) == 0 {
			continue
		}
		a := study.Approach{ID: bound.Bound(), Name: l.name, Length: l.length, Speed: l.speed, Grade: l.grade, Lanes: lanes}
		if j.kind == typeUnsignalised {
			a.Sign = m.sign(j, bound)
		}
		j.Approaches = append(j.Approaches, a)
	}
	j.nameAfterStreets()
	j.findExits()
	m.readTraffic(j)
	m.readIdealFlow(j)
	m.checkGrowth(j)
	m.checkFlows(j)
	if c := m.controllers[j.id]; c != nil && j.kind == typeSignal {
		m.checkLostTimes(j, c)
		for r := phase1; r < permPhase1; r++ {
			if p := c.phase(m.t[r].whole(holdKey)); p != nil {
				p.hold = true
			}
		}
	}
}

// ofApproach finds the column that holds a value for a whole approach: the through
// movement's if there is one. It returns -1 if none does.
func ofApproach(v *values, bound timing.Compass) int {
	first := movementKey(timing.MovementID{Bound: bound})
	if through := first + int(timing.Through); v.filled[through] {
		return through
	}
	if i := slices.Index(v.filled[first:first+turnCount], true); i >= 0 {
		return first + i
	}
	return -1
}

func (m *importer) sign(j *junction, bound timing.Compass) string {
	key := ofApproach(&m.t[signControl], bound)
	if key < 0 {
		return ""
	}
	code, _ := m.plausible(j.node, signControl, key, bounds{"SignControl", 0, 2})
	return []string{"", "stop", "yield"}[int(code)]
}

func (j *junction) nameAfterStreets() {
	var streets []string
	for _, pair := range [][2]timing.Compass{
		{timing.East, timing.West}, {timing.SouthEast, timing.NorthWest},
		{timing.North, timing.South}, {timing.NorthEast, timing.SouthWest},
	} {
		var name string
		for _, bound := range pair {
			if a := j.approach(bound); a != nil {
				name = cmp.Or(name, a.Name)
			}
		}
		if name != "" && !slices.Contains(streets, name) {
			streets = append(streets, name)
		}
	}
	j.Name = strings.Join(streets, " & ")
}

// exit returns the leg that leads to a movement's Dest Node, or zero.
func (j *junction) exit(mv movement) timing.Compass {
	if i := slices.Index(j.up[timing.North:], mv.dest); i >= 0 && mv.dest != noNode {
		return (timing.North + timing.Compass(i)).Opposite()
	}
	return 0
}

// squareExit is the leg that a turn takes where streets meet at right angles.
func squareExit(mv timing.MovementID) timing.Compass {
	points := [turnCount]timing.Compass{4, 5, 6, 0, 2, 3}[mv.Turn]
	return (mv.Bound-1+points)%timing.NorthWest + 1
}

// findExits states each turn's exit at a junction that is not square, and how many lanes
// leave by each leg: as many as the widest movement into it needs.
func (j *junction) findExits() {
	square := !slices.ContainsFunc(j.movements, func(mv movement) bool {
		exit := j.exit(mv)
		return exit != 0 && exit != squareExit(mv.MovementID) || mv.Bound%2 != j.movements[0].Bound%2 ||
			mv.Turn == timing.SharpLeft || mv.Turn == timing.SharpRight
	})
	for _, mv := range j.movements {
		exit := j.exit(mv)
		if exit == 0 {
			continue
		}
		if receiving := j.approach(exit.Opposite()); receiving != nil {
			receiving.ReceivingLanes = max(receiving.ReceivingLanes, mv.lanes, 1)
		}
		if a := j.approach(mv.Bound); !square {
			if a.Exits == nil {
				a.Exits = map[string]string{}
			}
			a.Exits[mv.Turn.String()] = exit.String()
		}
	}
}

// grown is a movement's volume with its growth factor.
func (m *importer) grown(key int) float64 {
	return math.Round(m.t[volume].number[key]*m.t[growth].or(key, 100)*100) / 1e4
}

const mostVolume = 20000

func (m *importer) readTraffic(j *junction) {
	// Synchro fills a junction that was never counted with zeros.
	if slices.ContainsFunc(j.movements, func(mv movement) bool { return mv.volume > 0 }) {
		volumes := make(map[string]float64, len(j.movements))
		for _, mv := range j.movements {
			key := movementKey(mv.MovementID)
			if mv.volume > mostVolume {
				m.failf(j.rows[volume], "Volume of %s is more than any road carries", movementNames[key])
			}
			if m.t[volume].filled[key] {
				volumes[movementNames[key]] = mv.volume
			}
		}
		j.Volumes = map[string]map[string]float64{Period: volumes}
	}
	if slices.ContainsFunc(j.movements, func(mv movement) bool {
		return mv.volume > 0 && !m.t[peakHourFactor].filled[movementKey(mv.MovementID)]
	}) {
		m.assume(timing.Say("Junction %s has volumes without a PHF, which is taken as 1.", study.At(j.ID)))
	}
	j.PeakHourFactor = m.perMovement(j, peakHourFactor, bounds{"PHF", 0.25, 1}, 1)
	j.HeavyPercent = m.perMovement(j, heavyVehicles, bounds{"HeavyVehicles", 0, 100}, 0)
	j.Pedestrians = m.perMovement(j, peds, bounds{"Peds", 0, 10000}, 0)
}

// readIdealFlow takes the base rate for the saturation flows that the file leaves to be
// estimated. A study has one for a junction, so the busiest such movement's stands for all.
func (m *importer) readIdealFlow(j *junction) {
	busiest := -1.0
	for _, mv := range j.movements {
		key := movementKey(mv.MovementID)
		if j.kind == typeSignal && mv.lanes > 0 && m.t[satFlow].number[key] == 0 && mv.volume > busiest {
			busiest, j.BaseSaturationFlow = mv.volume, m.optional(j.node, idealFlow, key, bounds{"IdealFlow", 100, 4000})
		}
	}
}

// checkGrowth notices a factor written where a percentage belongs, which would lose the traffic.
func (m *importer) checkGrowth(j *junction) {
	const least = 10 // percent
	for key, name := range movementNames {
		if percent := m.t[growth].or(key, 100); percent < least && m.t[volume].number[key] > 0 {
			m.warn(rule.CodingSlip, j.node, name, timing.Say("Growth of %s is %v percent, which leaves almost none of its volume; 100 is no growth.", term.Traffic(name), percent))
			return
		}
	}
}

// perMovement gives one number where all movements agree, and none if that is neutral.
func (m *importer) perMovement(j *junction, r record, b bounds, neutral float64) study.PerMovement {
	each := make([]float64, 0, pedKey)
	for _, mv := range j.movements {
		value, ok := m.plausible(j.node, r, movementKey(mv.MovementID), b)
		if !ok {
			value = neutral
		}
		each = append(each, value)
	}
	if len(each) == 0 {
		return study.PerMovement{}
	}
	if all := each[0]; slices.Min(each) == slices.Max(each) {
		if all == neutral {
			return study.PerMovement{}
		}
		return study.PerMovement{All: &all}
	}
	per := study.PerMovement{Each: map[string]float64{}}
	for i, mv := range j.movements {
		if each[i] != neutral {
			per.Each[movementNames[movementKey(mv.MovementID)]] = each[i]
		}
	}
	return per
}

// checkFlows reports a Lane Group Flow that the volumes no longer give. The saturation
// flows were then computed for other traffic too.
func (m *importer) checkFlows(j *junction) {
	for _, bound := range boundOrder {
		if ofApproach(&m.t[laneGroupFlow], bound) < 0 {
			continue
		}
		var stated, flow float64
		first := movementKey(timing.MovementID{Bound: bound})
		for key := first; key < first+turnCount; key++ {
			stated += m.t[laneGroupFlow].number[key]
			flow += math.Round(m.grown(key) / cmp.Or(m.t[peakHourFactor].number[key], 1))
		}
		const rounding = 3 // half a vehicle for each turn
		if math.Abs(stated-flow) > rounding {
			m.warn(rule.StaleRecord, j.node, bound.Bound(), timing.Say("Lane Group Flow of %s is %.0f veh/h in the file, but its volumes give %.0f, which is used; the saturation flows may be stale too.",
				term.Traffic(bound.Bound()), stated, flow))
			return
		}
	}
}

// checkLostTimes reports a LostTime that fits none of its movement's phases.
func (m *importer) checkLostTimes(j *junction, c *controller) {
	for _, mv := range j.movements {
		key := movementKey(mv.MovementID)
		if mv.lanes == 0 || !m.t[lostTime].filled[key] {
			continue
		}
		stated := m.t[lostTime].number[key]
		served, fits := false, false
		for r := phase1; r < node0; r++ {
			if p := c.phase(m.t[r].whole(key)); p != nil && p.Yellow != nil && p.AllRed != nil {
				served = true
				fits = fits || math.Abs(*p.Yellow+*p.AllRed+m.t[lostTimeAdjust].number[key]-stated) < 0.15
			}
		}
		if served && !fits {
			m.warn(rule.StaleRecord, j.node, movementNames[key], timing.Say("LostTime of %s is %v s in the file, which its clearances and Lost Time Adjust do not give; those are used.",
				term.Traffic(movementNames[key]), stated))
			return
		}
	}
}
