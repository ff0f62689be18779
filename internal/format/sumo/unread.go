package sumo

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"retime/internal/rule"
	"retime/timing"
)

// This file lists what SUMO 1.15's schemas offer that changes traffic and is not read, so that a warning can name it.

// unreadOptions holds the default of each such option of a .sumocfg.
var unreadOptions = map[string]string{
	"load-state": "", "mesosim": "false", "remote-port": "0", "no-internal-links": "false",
	"max-num-vehicles": "-1", "max-depart-delay": "-1", "random-depart-offset": "0", "time-to-teleport.remove": "false",
	"default.carfollowmodel": "Krauss", "carfollow.model": "Krauss", "default.action-step-length": "0", "step-method.ballistic": "false",
	"lateral-resolution": "-1", "lanechange.duration": "0", "lanechange.overtake-right": "false",
	"ignore-junction-blocker": "-1", "time-to-impatience": "180", "tls.yellow.min-decel": "3",
	"tls.actuated.jam-threshold": "-1", "tls.actuated.detector-length": "0", "tls.delay_based.detector-range": "100",
	"weight-files": "", "weights": "", "w": "", "weights.random-factor": "1", "weights.minor-penalty": "1.5",
	"weights.tls-penalty": "0", "weights.priority-factor": "0", "weights.separate-turns": "0",
	"device.rerouting.with-taz": "false", "device.routing.with-taz": "false", "with-taz": "false",
}

// drivingDevices change a vehicle's route or speed. The others only record.
var drivingDevices = []string{"rerouting", "glosa", "driverstate", "toc", "bluelight", "taxi", "friction"}

// unreadElements change traffic wherever they stand.
var unreadElements = []string{"rerouter", "calibrator", "variableSpeedSign", "vaporizer", "restriction", "stopOffset"}

// settledOfType lists the attributes of a type that are read, or that bear on nothing at a signal. Any other is unread.
var settledOfType = []string{
	"id", "vClass", "probability", "scale", "carFollowModel", "length", "minGap", "tau", "sigma", "accel", "startupDelay",
	"maxSpeed", "desiredMaxSpeed", "speedFactor", "speedDev",
	"decel", "emergencyDecel", "apparentDecel", // from 3 to 6 m/s², decel moves saturation flow by 2% at most
	"color", "guiShape", "imgFile", "osgFile", "width", "height", "mass", "emissionClass", "latAlignment", "minGapLat", "maxSpeedLat",
	"personCapacity", "containerCapacity", "boardingDuration", "loadingDuration", "maneuverAngleTimes",
	"collisionMinGapFactor", "timeToTeleport", "timeToTeleportBidi",
}

func unreadOfType(e *element) (names []string) {
	for _, a := range e.attributes {
		if !slices.Contains(settledOfType, a.Name.Local) {
			names = append(names, a.Name.Local)
		}
	}
	return names
}

// changesDriving judges the <param> of a type or vehicle.
func changesDriving(e *element) bool {
	key := e.text("key")
	family, rest, _ := strings.Cut(key, ".")
	device, _, _ := strings.Cut(rest, ".")
	switch family {
	case "has":
		return slices.Contains(drivingDevices, device) && isTrue(e.text("value"))
	case "device":
		return slices.Contains(drivingDevices, device) && strings.HasSuffix(key, ".probability") && numberOr(e.text("value"), 0) > 0
	default:
		return family == "junctionModel" || family == "carFollowModel" || family == "laneChangeModel"
	}
}

// isUnreadOption reports whether an option is set so that it changes traffic.
func isUnreadOption(name, value string) bool {
	if parts := strings.Split(name, "."); len(parts) == 3 && parts[0] == "device" && slices.Contains(drivingDevices, parts[1]) {
		switch parts[2] {
		case "probability":
			return numberOr(value, 0) > 0
		case "explicit", "knownveh":
			return true
		}
	}
	usual, listed := unreadOptions[name]
	number, err := strconv.ParseFloat(usual, 64)
	switch {
	case !listed:
		return false
	case usual == "false":
		return isTrue(value)
	case err == nil:
		return numberOr(value, number+1) != number
	default:
		return value != usual
	}
}

// unread gathers the names for each warning.
type unread struct {
	options, elements, driving, journeys map[string]bool
	persons                              bool
}

func (s *scenario) noteUnread(e *element) {
	switch {
	case slices.Contains(unreadElements, e.name):
		put(&s.unread.elements, e.name, true)
	case e.name == "person" || e.name == "personFlow":
		s.unread.persons = true
	}
}

func listed(names map[string]bool) string {
	const mostNames = 20
	sorted := slices.Sorted(maps.Keys(names))
	if len(sorted) > mostNames {
		sorted = append(sorted[:mostNames], "…")
	}
	for i, name := range sorted {
		sorted[i] = strings.Trim(excerpt(name), `"`)
	}
	return strings.Join(sorted, ", ")
}

func (m *importer) explainUnread() {
	warn := func(p timing.Phrase) { m.warn(rule.SUMOScenario, "", p) }
	u := m.unread
	for _, t := range m.trips {
		for _, name := range t.kind.unread {
			put(&u.driving, name, true)
		}
		for _, name := range t.unread {
			put(&u.journeys, name, true)
		}
	}
	if u.options != nil {
		warn(timing.Say("these options change how SUMO runs the scenario, and are not read: %s", listed(u.options)))
	}
	if u.elements != nil {
		warn(timing.Say("these elements change volumes, speeds or stop lines in SUMO, and are not read: %s", listed(u.elements)))
	}
	if u.driving != nil {
		warn(timing.Say("these settings of vehicle types are not read, so saturation flows and volumes may differ from SUMO's: %s", listed(u.driving)))
	}
	if u.journeys != nil {
		warn(timing.Say("these settings of vehicles and routes are not read, so each vehicle is taken to drive its route once, without a stop: %s", listed(u.journeys)))
	}
	if u.persons {
		warn(timing.Say("persons are not read: they hold up no turn, their delay does not count, and cars that they take are not in the volumes"))
	}
}
