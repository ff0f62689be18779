package utdf

import (
	"slices"

	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/internal/study"
	"retime/timing"
)

// Bits of Shared, codes of Right Channeled, and the phase number of a free turn.
const (
	sharedLeft  = 1
	sharedRight = 2

	channelYield = 1
	channelFree  = 2
	channelStop  = 3

	freePhase = -1
	mostLanes = 12
)

// column is one movement of an approach, as [Lanes] codes it.
type column struct {
	turn   timing.Turn
	key    int
	lanes  int
	volume float64
	service
	users   [turnCount]bool // of a column with lanes: the columns that use them
	carried int             // how many lane groups carry it
}

// service says when a turn may go.
type service struct {
	protected, permitted []string
	free                 bool
}

func (s service) none() bool { return len(s.protected)+len(s.permitted) == 0 && !s.free }

// laneGroups turns an approach's columns into lane groups, one for each that owns lanes.
func (m *importer) laneGroups(j *junction, bound timing.Compass) []study.Lanes {
	var space [turnCount]column
	columns := space[:0]
	for turn := range timing.Turn(turnCount) {
		key := movementKey(timing.MovementID{Bound: bound, Turn: turn})
		if m.t[laneCount].filled[key] || m.t[volume].number[key] > 0 {
			columns = append(columns, m.readColumn(j, turn, key))
		}
	}
	for i := range columns {
		if columns[i].lanes > 0 {
			m.share(j, columns, i)
		}
	}
	m.adoptStrays(j, columns)
	var groups []study.Lanes
	for i := range columns {
		c := &columns[i]
		if c.lanes > 0 {
			groups = append(groups, m.laneGroup(j, columns, c))
		}
		if c.carried > 0 {
			id := timing.MovementID{Bound: bound, Turn: c.turn}
			j.movements = append(j.movements, movement{id, int(m.t[destNode].or(c.key, noNode)), c.lanes, c.volume})
		}
	}
	m.placeBays(j, columns, groups)
	return groups
}

func (m *importer) readColumn(j *junction, turn timing.Turn, key int) column {
	c := column{turn: turn, key: key, lanes: m.t[laneCount].whole(key), volume: m.grown(key)}
	if c.lanes > mostLanes {
		m.failf(j.rows[laneCount], "Lanes of %s is more than any road has", movementNames[key])
	}
	if signal := m.controllers[j.id]; j.kind == typeSignal && signal != nil && len(signal.phases) > 0 {
		c.protected = m.phasesOf(j, signal, &c, phase1)
		c.permitted = m.phasesOf(j, signal, &c, permPhase1)
	}
	if turn.Rightward() {
		channel := m.t[rightChanneled].whole(key)
		signed := channel == channelYield || channel == channelStop
		// A slip road with a sign keeps the phases that Synchro gives it, as its traffic still waits for gaps.
		c.free = c.free || channel == channelFree || signed && c.none()
	}
	// A turn without a lane queues with its neighbour, whatever lies beyond the stop line.
	if c.free = c.free && (c.lanes > 0 || j.kind != typeSignal); c.free {
		c.protected, c.permitted = nil, nil
	}
	return c
}

func (m *importer) phasesOf(j *junction, signal *controller, c *column, first record) []string {
	var ids []string
	for r := first; r < first+phasesPerMovement; r++ {
		number := m.t[r].whole(c.key)
		if number == 0 {
			continue
		}
		switch p := signal.phase(number); {
		case number == freePhase:
			c.free = true
		case p == nil:
			name := movementNames[c.key]
			m.warn(rule.CodingSlip, j.node, name, timing.Say("%s names phase %d, which is not in use.", term.Traffic(name), number))
		case !slices.Contains(ids, p.ID):
			p.vehicles = p.vehicles || c.lanes > 0 || c.volume > 0
			ids = append(ids, p.ID)
		}
	}
	return ids
}

func use(columns []column, owner, user int) {
	columns[owner].users[user] = true
	columns[user].carried++
}

// share finds who uses a column's lanes: on each shared side its neighbour, and any
// further turns that have traffic but no lane.
func (m *importer) share(j *junction, columns []column, owner int) {
	use(columns, owner, owner)
	code := int(m.optional(j.node, shared, columns[owner].key, bounds{"Shared", 0, sharedLeft | sharedRight}))
	for _, side := range []struct{ bit, step int }{{sharedLeft, -1}, {sharedRight, 1}} {
		if code&side.bit == 0 {
			continue
		}
		for i := owner + side.step; i >= 0 && i < len(columns); i += side.step {
			c, neighbour := &columns[i], i == owner+side.step
			if c.lanes > 0 {
				if neighbour {
					use(columns, owner, i)
				}
				break
			}
			if c.volume > 0 || !c.none() || neighbour && (c.turn.Rightward() || j.kind != typeSignal) {
				use(columns, owner, i)
			}
		}
	}
}

// adoptStrays finds a lane for traffic that has none, since Synchro counts it too.
func (m *importer) adoptStrays(j *junction, columns []column) {
	for i := range columns {
		c := &columns[i]
		if c.carried > 0 || c.volume == 0 {
			continue
		}
		name, owner := movementNames[c.key], -1
		for k := range columns {
			if columns[k].lanes > 0 && (owner < 0 || k-i <= i-owner) {
				owner = k
			}
		}
		if owner < 0 {
			c.lanes, owner = 1, i
			m.warn(rule.CodingSlip, j.node, name, timing.Say("%s has %v veh/h but its approach has no lane; one is assumed.", term.Traffic(name), c.volume))
		} else {
			m.warn(rule.CodingSlip, j.node, name, timing.Say("%s has %v veh/h but no lane; it is counted in the lanes of %s.", term.Traffic(name), c.volume, term.Traffic(movementNames[columns[owner].key])))
		}
		use(columns, owner, i)
	}
}

// serviceIn says when a turn may go from the lanes of an owner.
func (c *column) serviceIn(owner *column, signalled bool) service {
	switch {
	case c == owner:
		return c.service
	case !signalled:
		return service{free: c.free && c.lanes == 0}
	case c.turn.Leftward() && c.none() && owner.turn >= timing.Through:
		return service{permitted: slices.Concat(owner.protected, owner.permitted), free: owner.free}
	case c.none() || c.free:
		return owner.service
	case c.turn.Rightward() && c.lanes > 0:
		// Its overlaps are of no use behind a vehicle that waits for the owner's green.
		held := func(id string) bool {
			return !slices.Contains(owner.protected, id) && !slices.Contains(owner.permitted, id)
		}
		both := service{protected: slices.DeleteFunc(slices.Clone(c.protected), held), permitted: slices.DeleteFunc(slices.Clone(c.permitted), held)}
		if !both.none() {
			return both
		}
	}
	return c.service
}

func (m *importer) laneGroup(j *junction, columns []column, owner *column) study.Lanes {
	n, key, foot := j.node, owner.key, m.foot()
	g := study.Lanes{
		Count:          owner.lanes,
		Width:          m.optional(n, width, key, bounds{"Width", round(6*foot, 10), round(30*foot, 10)}),
		Storage:        m.storage(j, key),
		LostTimeAdjust: m.optional(n, lostTimeAdjust, key, bounds{"Lost Time Adjust", -20, 20}),
		BusStops:       m.optional(n, busStops, key, bounds{"BusStops", 0, 250}),
	}
	if moves := m.t[parking].number[key]; m.t[parking].filled[key] && moves >= 0 {
		moves = min(moves, 180) // the HCM's practical limit
		g.ParkingMoves = &moves
	}
	var protected, permitted [turnCount][]string
	for i := range columns {
		if c := &columns[i]; owner.users[i] {
			s := c.serviceIn(owner, j.kind == typeSignal)
			protected[len(g.Turns)], permitted[len(g.Turns)] = s.protected, s.permitted
			g.Turns = append(g.Turns, c.turn.String())
			if s.free {
				g.Free = append(g.Free, c.turn.String())
			}
			if !s.free && !s.none() && m.goesOnRed(j, columns, i) {
				g.OnRed = append(g.OnRed, c.turn.String())
			}
			m.shareTraffic(&g, c, c == owner)
		}
	}
	g.Phases, g.Permitted = turnPhases(g.Turns, protected[:]), turnPhases(g.Turns, permitted[:])
	if j.kind == typeSignal {
		m.readDetectors(j, &g, key)
		most := 4000 * float64(owner.lanes)
		g.SaturationFlow = m.optional(n, satFlow, key, bounds{"SatFlow", 1, most})
		if g.Permitted.All != nil || g.Permitted.Each != nil {
			g.PermittedSaturationFlow = m.optional(n, satFlowPerm, key, bounds{"SatFlowPerm", 1, most})
		}
		if g.SaturationFlow > 0 || g.PermittedSaturationFlow > 0 {
			g.SaturationUnit = "vehicles"
		}
	}
	return g
}

// goesOnRed reports whether a column's turn may go on red. Synchro writes Allow RTOR in every
// column, but a turn with the lanes of a sharper one on its right would have to cross a street.
func (m *importer) goesOnRed(j *junction, columns []column, i int) bool {
	outermost := !slices.ContainsFunc(columns[i+1:], func(c column) bool { return c.lanes > 0 })
	return columns[i].turn.Rightward() && outermost &&
		m.optional(j.node, allowOnRed, columns[i].key, bounds{"Allow RTOR", 0, 1}) == 1
}

// shareTraffic divides a turn between its own lanes and a shared one.
func (m *importer) shareTraffic(g *study.Lanes, c *column, own bool) {
	percent := m.t[sharedTraffic].number[c.key]
	if c.lanes == 0 || c.carried != 2 || !m.t[sharedTraffic].filled[c.key] || percent > 100 {
		return
	}
	if own {
		percent = round(100-percent, 100)
	}
	if g.Share == nil {
		g.Share = map[string]float64{}
	}
	g.Share[c.turn.String()] = percent
}

// turnPhases writes one list where the turns agree.
func turnPhases(turns []string, phases [][]string) study.TurnPhases {
	phases = phases[:len(turns)]
	if !slices.ContainsFunc(phases, func(p []string) bool { return !slices.Equal(p, phases[0]) }) {
		if len(phases[0]) == 0 {
			return study.TurnPhases{}
		}
		return study.TurnPhases{All: phases[0]}
	}
	each := make(map[string][]string, len(turns))
	for i, turn := range turns {
		if len(phases[i]) > 0 {
			each[turn] = phases[i]
		}
	}
	return study.TurnPhases{Each: each}
}
