package utdf

import (
	"slices"

	"retime/internal/study"
	"retime/timing"
)

// readActuation reads what decides how long an actuated phase runs. Synchro's own result,
// ActGreen, is never read: it goes stale with any change.
func (m *importer) readActuation(c *controller, p *phase) {
	const leastPassage = 0.1 // s; a study's zero would mean "not stated"
	if passage, ok := m.plausible(c.node, vehExt, p.Number, bounds{"VehExt", 0, 25.5}); ok {
		p.Passage = max(seconds(tenths(passage)), leastPassage)
	}
	if calls, ok := m.plausible(c.node, pedCalls, p.Number, bounds{"PedCalls", 0, 5000}); ok {
		p.PedestrianCalls = &calls
	}
	if dual, ok := m.plausible(c.node, dualEntry, p.Number, bounds{"DualEntry", 0, 1}); ok {
		p.DualEntry = new(dual == 1)
	}
	inhibited, ok := m.plausible(c.node, inhibitMax, p.Number, bounds{"InhibitMax", 0, 1})
	if ok && inhibited == 0 {
		p.ForceOff = "floating" // it still stops at its MaxGreen, which is that of its split
	}
	if c.control != timing.ActuatedCoordinated && p.maxGreen > 0 {
		p.MaxGreen = seconds(tenths(p.maxGreen))
	}
}

// readDetectors reads the detectors of the column that owns a group's lanes.
func (m *importer) readDetectors(j *junction, g *study.Lanes, key int) {
	signal := m.controllers[j.id]
	if signal == nil || signal.control == timing.Pretimed {
		return
	}
	for r := detectPhase1; r <= detectPhase4; r++ {
		if p := signal.phase(m.t[r].whole(key)); p != nil && !slices.Contains(g.Calls, p.ID) {
			g.Calls = append(g.Calls, p.ID)
		}
	}
	const longestDetection = 2000
	if span := m.t[firstDetect].number[key] - m.t[lastDetect].number[key]; span > 0 {
		g.Detector = min(span, longestDetection)
		g.DetectorSetback = min(max(m.t[lastDetect].number[key], 0), longestDetection)
	}
}
