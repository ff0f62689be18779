package cli

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"retime/internal/job"
	"retime/internal/simulation/scenario"
	"retime/internal/testenv"
	"retime/timing"
)

// This file makes synthetic controller logs in SUMO. It uses nothing of the code that reads them.

// loggedArterial is a two-way street from west to east, whose signals are dual rings with leading left turns.
type loggedArterial struct {
	Spacing              []int // metres
	Speed                int   // km/h
	Cycle                int
	Eastbound, Westbound int // vehicles an hour on each approach
	Control              string
	Offsets              []int
}

const firstLoggedSignal = 101

// withRandomOffsets is the rule for bad offsets: each is drawn evenly from the cycle.
func (a loggedArterial) withRandomOffsets(seed uint64) loggedArterial {
	random := rand.New(rand.NewPCG(seed, 0))
	a.Offsets = nil
	for range len(a.Spacing) + 1 {
		a.Offsets = append(a.Offsets, random.IntN(a.Cycle))
	}
	return a
}

func (a loggedArterial) signals() (ids []string) {
	for i := range a.Offsets {
		ids = append(ids, strconv.Itoa(firstLoggedSignal+i))
	}
	return ids
}

// study writes the street with its corridor in some order. As many vehicles turn in at each signal as turn off.
func (a loggedArterial) study(corridor []string) string {
	const signal = `  - id: %d
    control: %s
    approaches:
      - {id: EB, speed: %d, %slanes: [{turns: L, count: 1, phases: [5]}, {turns: TR, count: 2, phases: [2]}]}
      - {id: WB, speed: %d, %slanes: [{turns: L, count: 1, phases: [1]}, {turns: TR, count: 2, phases: [6]}]}
      - {id: NB, speed: 40, lanes: [{turns: LTR, count: 1, phases: {T: [8], R: [8]}, permitted: {L: [8]}}]}
      - {id: SB, speed: 40, lanes: [{turns: LTR, count: 1, phases: {T: [4], R: [4]}, permitted: {L: [4]}}]}
    phases: [{id: 1, %[7]s}, {id: 2, %[7]s}, {id: 4, %[7]s}, {id: 5, %[7]s}, {id: 6, %[7]s}, {id: 8, %[7]s}]
    rings: [[[1, 2], [4]], [[5, 6], [8]]]
    coordinated: [2, 6]
    volumes: {am: {EBL: 40, EBT: %[8]d, EBR: 50, WBL: 30, WBT: %d, WBR: 40, NBL: 30, NBT: 40, NBR: 50, SBL: 40, SBT: 40, SBR: 40}}
    timing: {am: {cycle: %d, offset: %d, splits: {1: %[12]d, 5: %[12]d, 2: %[13]d, 6: %[13]d, 4: %[14]d, 8: %[14]d}}}
`
	const left = 13
	from := func(i, link int) string {
		if link < 0 || link == len(a.Spacing) {
			return ""
		}
		return fmt.Sprintf("from: %d, length: %d, ", firstLoggedSignal+i, a.Spacing[link])
	}
	var text strings.Builder
	text.WriteString("version: 1\nname: Synthetic arterial\nstandard: basic\nunits: metric\nintersections:\n")
	for i, offset := range a.Offsets {
		side := a.Cycle*3/10 + 2*(i%3) // so that the greens differ along the street
		fmt.Fprintf(&text, signal, firstLoggedSignal+i, a.Control, a.Speed, from(i-1, i-1), a.Speed, from(i+1, i),
			"yellow: 4, all_red: 1, min_green: 5", a.Eastbound-90, a.Westbound-70, a.Cycle, offset, left, a.Cycle-left-side, side)
	}
	fmt.Fprintf(&text, "corridors: [{id: main, intersections: [%s]}]\n", strings.Join(corridor, ", "))
	return text.String()
}

// loggedLane is a lane of every signal of a [loggedArterial]. SUMO numbers lanes from the right.
type loggedLane struct {
	bound string
	index int
	turns string
	phase int
}

var loggedLanes = []loggedLane{
	{"EB", 0, "TR", 2}, {"EB", 1, "T", 2}, {"EB", 2, "L", 5},
	{"WB", 0, "TR", 6}, {"WB", 1, "T", 6}, {"WB", 2, "L", 1},
	{"NB", 0, "LTR", 8}, {"SB", 0, "LTR", 4},
}

func (l loggedLane) arterial() bool { return l.phase == 2 || l.phase == 6 }

// A channel is one of these plus the lane's place in loggedLanes.
const (
	advanceChannels  = 10
	presenceChannels = 20
	countChannels    = 30
)

// Metres before the stop line. The count loop is on the line: a car waits 1 m short of it, and
// one that changed lanes over a loop further back would be in SUMO's totals twice.
const (
	advanceSetback = 110
	presenceLength = 15
	countSetback   = 0.01
)

func (a loggedArterial) detectorTable() string {
	const kmPerMile = 1.609344
	var text strings.Builder
	text.WriteString("DeviceId,Phase,Parameter,Function,Direction,Movement,Lane,DistanceFt,SpeedMph,LatencyS\n")
	for _, id := range a.signals() {
		for i, l := range loggedLanes {
			row := func(channels int, function, travel string) {
				fmt.Fprintf(&text, "%s,%d,%d,%s,%s,%s,%d,%s,0\n", id, l.phase, channels+i, function, l.bound, l.turns, l.index+1, travel)
			}
			if l.arterial() {
				row(advanceChannels, "Advance", fmt.Sprintf("%.0f,%.1f", advanceSetback/float64(timing.Foot), float64(a.Speed)/kmPerMile))
			}
			row(presenceChannels, "Presence", ",")
			row(countChannels, "Stopbar Count", ",")
		}
	}
	return text.String()
}

// loggedEvent has SUMO's time, in seconds.
type loggedEvent struct {
	at              float64
	signal          string
	code, parameter int
}

// loggedHour is 07:00 to 08:00 of one run.
type loggedHour struct {
	start  int // SUMO's time at 07:00
	events []loggedEvent
	// loopTotals come from separate loops that SUMO itself adds up, by signal and place in loggedLanes.
	loopTotals map[string][]int
	// delay is SUMO's mean time loss, with any wait to enter, in seconds a vehicle.
	delay float64
}

const (
	loggedFrom   = 7 * 3600
	loggedLength = 3600
)

// runLogged runs the study of an arterial with a plan, or if that is empty with its own timing.
func (a loggedArterial) runLogged(t *testing.T, studyFile, plan string, seed int) *loggedHour {
	t.Helper()
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	choice := job.Choice{Plan: plan}
	period := must(job.Choose(must(job.Read(studyFile, choice)), studyFile, choice)).Periods[0]
	exported := must(period.ExportSUMO(studyFile, nil, in("street.sumocfg"), nil))
	for _, file := range exported.Files {
		putFile(t, file.Path, string(file.Data))
	}
	putFile(t, in("street.rou.xml"), string(must(exported.Scenario.RoutesFor(seed))))

	// SUMO's time 0 is the last whole cycle after midnight that leaves room for the warm-up.
	hour := &loggedHour{start: loggedFrom - (loggedFrom-exported.Scenario.WarmUp)/a.Cycle*a.Cycle}
	putFile(t, in("loops.add.xml"), a.loops(hour.start))
	sumo := exec.CommandContext(t.Context(), testenv.Peer(t, "sumo"), "-X", "never", "-c", "street.sumocfg",
		"-a", "street.add.xml,loops.add.xml", "--seed", strconv.Itoa(seed), "--no-step-log",
		"--time-to-teleport", "-1", "--end", strconv.Itoa(hour.start+loggedLength+900), "--tripinfo-output", "trips.xml")
	sumo.Dir = dir
	output, err := sumo.CombinedOutput()
	if err != nil {
		t.Fatalf("sumo: %v\n%s", err, output)
	}
	for _, id := range a.signals() {
		hour.addLights(id, phaseLinks(exported.Scenario.Network, id), must(os.ReadFile(in(id+".lights.xml"))))
	}
	hour.addDetections(must(os.ReadFile(in("passages.xml"))))
	hour.addLoopTotals(must(os.ReadFile(in("totals.xml"))))
	slices.SortStableFunc(hour.events, func(a, b loggedEvent) int { return cmp.Compare(a.at, b.at) })
	hour.delay = meanTimeLoss(t, must(os.ReadFile(in("trips.xml"))), exported.Scenario.Vehicles)
	return hour
}

// loops names each detector by its signal and channel.
func (a loggedArterial) loops(start int) string {
	interval := 900 // the longest that ends at both 07:00 and 08:00
	for start%interval != 0 || loggedLength%interval != 0 {
		interval--
	}
	var text strings.Builder
	text.WriteString("<additional>\n")
	for _, id := range a.signals() {
		fmt.Fprintf(&text, "<timedEvent type='SaveTLSSwitchStates' source='%s' dest='%[1]s.lights.xml'/>\n", id)
		for i, l := range loggedLanes {
			place := func(channels int, setback float64) string {
				return fmt.Sprintf("id='%s.%d' lane='%[1]s.%[3]s_%d' pos='%g'", id, channels+i, l.bound, l.index, -setback)
			}
			const instant = "<instantInductionLoop %s file='passages.xml'/>\n"
			if l.arterial() {
				fmt.Fprintf(&text, instant, place(advanceChannels, advanceSetback))
			}
			fmt.Fprintf(&text, instant, place(presenceChannels, presenceLength))
			fmt.Fprintf(&text, instant, place(countChannels, countSetback))
			fmt.Fprintf(&text, "<inductionLoop %s freq='%d' file='totals.xml'/>\n", place(0, countSetback), interval)
		}
	}
	return text.String() + "</additional>\n"
}

// sumoRecords decodes the lines that hold some text. SUMO writes one record to a line, and most are not needed.
func sumoRecords[T any](data []byte, texts ...string) (records []T) {
	for line := range bytes.Lines(data) {
		if !slices.ContainsFunc(texts, func(text string) bool { return bytes.Contains(line, []byte(text)) }) {
			continue
		}
		var record T
		if err := xml.Unmarshal(line, &record); err != nil {
			panic(err)
		}
		records = append(records, record)
	}
	return records
}

// phaseLinks gives each phase the place in SUMO's state of one of its links: the through one, or a left lane's turn.
func phaseLinks(network []byte, signal string) map[int]int {
	type connection struct {
		From string `xml:"from,attr"`
		Lane int    `xml:"fromLane,attr"`
		Dir  string `xml:"dir,attr"`
		Link int    `xml:"linkIndex,attr"`
	}
	links := map[int]int{}
	for _, c := range sumoRecords[connection](network, ` tl="`+signal+`"`) {
		for _, l := range loggedLanes {
			if c.From == signal+"."+l.bound && c.Lane == l.index && (c.Dir == "s" || l.turns == "L") {
				links[l.phase] = c.Link
			}
		}
	}
	return links
}

// phasesConflict is true of two phases of one ring, or on two sides of the barrier.
func phasesConflict(a, b int) bool { return (a-1)/4 == (b-1)/4 || (a-1)%4/2 != (b-1)%4/2 }

// addLights logs what SUMO showed. A red clearance lasts until a conflicting phase turns green.
func (h *loggedHour) addLights(signal string, links map[int]int, data []byte) {
	type lights struct {
		Time  float64 `xml:"time,attr"`
		State string  `xml:"state,attr"`
	}
	phases := slices.Sorted(maps.Keys(links))
	shown := map[int]byte{}
	clearing := map[int]bool{}
	for _, now := range sumoRecords[lights](data, "<tlsState ") {
		log := func(phase int, codes ...int) {
			for _, code := range codes {
				h.events = append(h.events, loggedEvent{now.Time, signal, code, phase})
			}
		}
		state := strings.ToLower(now.State)
		var greens []int
		for _, phase := range phases {
			light := state[links[phase]]
			switch {
			case light == shown[phase]:
			case light == 'g':
				greens = append(greens, phase)
			case light == 'y':
				log(phase, 7, 8)
			case shown[phase] == 'y':
				log(phase, 9, 10)
				clearing[phase] = true
			}
			shown[phase] = light
		}
		for _, phase := range phases {
			if clearing[phase] && slices.ContainsFunc(greens, func(green int) bool { return phasesConflict(green, phase) }) {
				log(phase, 11)
				clearing[phase] = false
			}
		}
		for _, phase := range greens {
			log(phase, 1)
		}
	}
}

// addDetections logs each loop's passages. A presence zone is on while it holds a vehicle that
// has reached its first loop and not left the count loop.
func (h *loggedHour) addDetections(data []byte) {
	type passage struct {
		ID      string  `xml:"id,attr"`
		Time    float64 `xml:"time,attr"`
		State   string  `xml:"state,attr"`
		Vehicle string  `xml:"vehID,attr"`
	}
	// SUMO dates these loops' passages one step before the lights that the drivers saw, and before its other loops.
	const step = 1
	const off, on = 81, 82
	passages := sumoRecords[passage](data, `state="enter"`, `state="leave"`)
	slices.SortStableFunc(passages, func(a, b passage) int { return cmp.Compare(a.Time, b.Time) })
	type zone struct {
		signal  string
		channel int
	}
	inside := map[zone]int{}
	entered := map[[2]string]zone{}
	for _, p := range passages {
		signal, number, _ := strings.Cut(p.ID, ".")
		channel := must(strconv.Atoi(number))
		log := func(code, channel int) {
			h.events = append(h.events, loggedEvent{p.Time + step, signal, code, channel})
		}
		visit := [2]string{signal, p.Vehicle}
		z, known := entered[visit]
		switch presence := channel/10*10 == presenceChannels; {
		case presence && p.State == "enter" && !known:
			z = zone{signal, channel}
			entered[visit] = z
			inside[z]++
			if inside[z] == 1 {
				log(on, channel)
			}
		case presence:
		case p.State == "enter":
			log(on, channel)
		default:
			log(off, channel)
			if known && channel >= countChannels {
				delete(entered, visit)
				inside[z]--
				if inside[z] == 0 {
					log(off, z.channel)
				}
			}
		}
	}
}

func (h *loggedHour) addLoopTotals(data []byte) {
	type interval struct {
		ID       string  `xml:"id,attr"`
		Begin    float64 `xml:"begin,attr"`
		Vehicles int     `xml:"nVehEntered,attr"`
	}
	h.loopTotals = map[string][]int{}
	for _, i := range sumoRecords[interval](data, "<interval ") {
		signal, lane, _ := strings.Cut(i.ID, ".")
		if h.loopTotals[signal] == nil {
			h.loopTotals[signal] = make([]int, len(loggedLanes))
		}
		if h.holds(i.Begin) {
			h.loopTotals[signal][must(strconv.Atoi(lane))] += i.Vehicles
		}
	}
}

func (h *loggedHour) holds(at float64) bool {
	return at >= float64(h.start) && at < float64(h.start+loggedLength)
}

// meanTimeLoss fails unless every vehicle of the hour arrived.
func meanTimeLoss(t *testing.T, data []byte, vehicles int) float64 {
	t.Helper()
	type trip struct {
		ID       string  `xml:"id,attr"`
		TimeLoss float64 `xml:"timeLoss,attr"`
		Waited   float64 `xml:"departDelay,attr"`
	}
	trips := slices.DeleteFunc(sumoRecords[trip](data, "<tripinfo "), func(v trip) bool { return strings.HasPrefix(v.ID, scenario.WarmUpPrefix) })
	if len(trips) != vehicles {
		t.Fatalf("%d of %d vehicles arrived", len(trips), vehicles)
	}
	var total float64
	for _, v := range trips {
		total += v.TimeLoss + v.Waited
	}
	return total / float64(vehicles)
}

// weeklyLog writes the hours as one log, on successive Tuesdays from some week on.
func weeklyLog(week int, hours ...*loggedHour) string {
	var text strings.Builder
	text.WriteString("TimeStamp,DeviceId,EventId,Parameter\n")
	for i, h := range hours {
		start := time.Date(2025, time.March, 4+7*(week+i), 0, 0, loggedFrom, 0, time.UTC)
		for _, e := range h.events {
			if h.holds(e.at) {
				tenths := math.Floor((e.at-float64(h.start))*10 + 1e-6)
				at := start.Add(time.Duration(tenths) * time.Second / 10)
				fmt.Fprintf(&text, "%s,%s,%d,%d\n", at.Format("2006-01-02 15:04:05.0"), e.signal, e.code, e.parameter)
			}
		}
	}
	return text.String()
}
