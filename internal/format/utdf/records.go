package utdf

import "strings"

// section is one of the bracketed parts of a file.
type section int

const (
	otherSection section = iota
	networkSection
	nodesSection
	linksSection
	lanesSection
	timeplansSection
	phasesSection
	sectionCount
)

var sectionNames = [sectionCount]string{"", "Network", "Nodes", "Links", "Lanes", "Timeplans", "Phases"}

// record is a kind of row that retime reads or writes. All others pass unread.
type record int

const (
	phasesPerMovement  = 4
	nodesPerController = 8
)

const (
	metricUnits record = iota
	version
	nodeType

	linkUp
	linkName
	linkDistance
	linkSpeed
	linkTime
	linkGrade

	upNode
	destNode
	laneCount
	shared
	width
	storage
	bayLanes
	laneSpeed
	laneDistance
	laneTime
	laneGrade
	lostTime
	lostTimeAdjust
	idealFlow
	satFlow
	satFlowPerm
	volume
	peds
	peakHourFactor
	growth
	heavyVehicles
	busStops
	parking
	rightChanneled
	allowOnRed
	signControl
	cbd
	sharedTraffic
	laneGroupFlow
	detectorCount
	firstDetect
	lastDetect
	detectPhase1
	detectPhase2
	detectPhase3
	detectPhase4

	controlType
	cycleLength
	lockTimings
	referencedTo
	referencePhase
	offset
	master

	barrierRingPosition
	minGreen
	maxGreen
	vehExt
	yellow
	allRed
	recall
	walk
	dontWalk
	pedCalls
	dualEntry
	inhibitMax
	phaseStart
	phaseEnd
	phaseYield
	phaseYield170
	localStart
	localYield
	localYield170
	actGreen // written, and never read as an input

	// The first of each numbered series.
	phase1
	permPhase1  = phase1 + phasesPerMovement
	node0       = permPhase1 + phasesPerMovement
	recordCount = node0 + nodesPerController

	unread record = -1
)

var recordNames = [sectionCount]map[string]record{
	networkSection: {"metric": metricUnits, "utdfversion": version},
	linksSection: {
		"up id": linkUp, "name": linkName, "distance": linkDistance, "speed": linkSpeed,
		"time": linkTime, "grade": linkGrade,
	},
	lanesSection: {
		"up node": upNode, "dest node": destNode, "lanes": laneCount, "shared": shared,
		"width": width, "storage": storage, "stlanes": bayLanes, "speed": laneSpeed, "distance": laneDistance,
		"traveltime": laneTime, "grade": laneGrade, "losttime": lostTime,
		"lost time adjust": lostTimeAdjust, "idealflow": idealFlow, "satflow": satFlow, "satflowperm": satFlowPerm,
		"volume": volume, "peds": peds, "phf": peakHourFactor, "growth": growth,
		"heavyvehicles": heavyVehicles, "busstops": busStops, "parking": parking,
		"right channeled": rightChanneled, "allow rtor": allowOnRed, "signcontrol": signControl, "cbd": cbd,
		"traffic in shared lane": sharedTraffic, "lane group flow": laneGroupFlow,
		"numdetects": detectorCount, "firstdetect": firstDetect, "lastdetect": lastDetect,
		"detectphase1": detectPhase1, "detectphase2": detectPhase2, "detectphase3": detectPhase3, "detectphase4": detectPhase4,
		"phase1": phase1, "phase2": phase1 + 1, "phase3": phase1 + 2, "phase4": phase1 + 3,
		"permphase1": permPhase1, "permphase2": permPhase1 + 1,
		"permphase3": permPhase1 + 2, "permphase4": permPhase1 + 3,
	},
	timeplansSection: {
		"control type": controlType, "cycle length": cycleLength, "lock timings": lockTimings,
		"referenced to": referencedTo, "reference phase": referencePhase, "offset": offset, "master": master,
		"node 0": node0, "node 1": node0 + 1, "node 2": node0 + 2, "node 3": node0 + 3,
		"node 4": node0 + 4, "node 5": node0 + 5, "node 6": node0 + 6, "node 7": node0 + 7,
	},
	phasesSection: {
		"brp": barrierRingPosition, "mingreen": minGreen, "maxgreen": maxGreen, "vehext": vehExt,
		"yellow": yellow, "allred": allRed, "recall": recall, "walk": walk, "dontwalk": dontWalk,
		"pedcalls": pedCalls, "dualentry": dualEntry, "inhibitmax": inhibitMax,
		"start": phaseStart, "end": phaseEnd, "yield": phaseYield, "yield170": phaseYield170,
		"localstart": localStart, "localyield": localYield, "localyield170": localYield170, "actgreen": actGreen,
	},
}

func recordNamed(s section, name string) record {
	if r, ok := recordNames[s][strings.ToLower(name)]; ok {
		return r
	}
	return unread
}

// sectionNamed recognises a cell such as [Lanes].
func sectionNamed(cell string) (section, bool) {
	if len(cell) < 2 || cell[0] != '[' || cell[len(cell)-1] != ']' {
		return otherSection, false
	}
	for s, name := range sectionNames {
		if strings.EqualFold(strings.TrimSpace(cell[1:len(cell)-1]), name) {
			return section(s), true
		}
	}
	return otherSection, true
}

// name is for messages.
func (r record) name() string {
	for _, names := range recordNames {
		for name, named := range names {
			if named == r {
				return name
			}
		}
	}
	return ""
}
