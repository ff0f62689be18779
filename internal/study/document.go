package study

import (
	"slices"
	"strings"

	"retime/internal/format/yamlfile"
	"retime/timing"
)

// Document is a study as people write it, in the study's own units, with times in
// seconds. Importers produce one too, so every input takes the same path to the model.
// Package yamlfile explains the tags.
type Document struct {
	Version       int           `yaml:"version" range:"1..1"`
	Name          string        `yaml:"name,omitempty"`
	Project       *Project      `yaml:"project,omitempty"`
	Standard      string        `yaml:"standard"` // a built-in name, or the path of an agency's file
	Units         Units         `yaml:"units" oneof:"metric us"`
	TimeZone      string        `yaml:"time_zone,omitempty"`                         // a name such as America/Sao_Paulo, or an offset from UTC
	Speeds        string        `yaml:"speeds,omitempty" oneof:"limits driven"`      // what each approach's speed is
	TurnsOnRed    string        `yaml:"turns_on_red,omitempty" oneof:"right listed"` // replaces the standard's rule
	Cycle         *CycleRange   `yaml:"cycle,omitempty,row"`
	MaxSaturation float64       `yaml:"max_saturation,omitempty" range:"0.1..1" unit:"share"`
	Periods       []PeriodEntry `yaml:"periods,omitempty,row" most:"255"`
	// Guesses names what nobody has checked yet. Every result warns of it.
	Guesses []string `yaml:"guesses,omitempty" oneof:"standard periods" most:"8"`
	// Counts are for the junctions that have none of their own, matched by id or name.
	Counts *CountSheets `yaml:"counts,omitempty"`
	PCU    string       `yaml:"pcu,omitempty"` // a published set, and any factors that replace its own
	// SaturationModel is a published model's name or a fitted one's file, for lane groups
	// with no saturation flow or survey.
	SaturationModel string `yaml:"saturation_model,omitempty"`

	Intersections []Intersection `yaml:"intersections" most:"20000"`
	Corridors     []Corridor     `yaml:"corridors,omitempty,row" most:"20000"`
	Street        *Street        `yaml:"street,omitempty"`

	// Findings and Assumptions come from an importer, and pass to the [Study].
	Findings    []timing.Finding `yaml:"-"`
	Assumptions []timing.Phrase  `yaml:"-"`
	// LoadedLogo is the project's logo, if it was loaded into the workbench and may have no file yet.
	LoadedLogo []byte `yaml:"-"`

	source      *yamlfile.Source // nil for an importer's document
	periodOrder []string         // as the file first names them, which the maps forget
	flags       map[any]string   // by key: the flag that replaced its value
}

// CycleRange limits the cycle.
type CycleRange struct {
	Min float64 `yaml:"min,omitempty" range:"0..1000" unit:"s"`
	Max float64 `yaml:"max,omitempty" range:"10..1000" unit:"s"`
}

// PeriodEntry declares a period. An id may be repeated to start the period at another time.
type PeriodEntry struct {
	ID      string   `yaml:"id"`
	Pattern int      `yaml:"pattern,omitempty" range:"1..253"`
	Mode    Mode     `yaml:"mode,omitempty" oneof:"coordinated free flash"`
	Days    []string `yaml:"days,omitempty,single" oneof:"mon tue wed thu fri sat sun" most:"7" as:"days"`
	Start   string   `yaml:"start,omitempty" as:"clock"`
	// Count is the part of the day whose busiest hour gives the volumes, and Date the one day to take.
	Count string `yaml:"count,omitempty"`
	Date  string `yaml:"date,omitempty"`
}

// Intersection is a junction and, unless it is ControlledBy another, its controller.
type Intersection struct {
	ID           string `yaml:"id"`
	Name         string `yaml:"name,omitempty"`
	ControlledBy string `yaml:"controlled_by,omitempty"`
	// Latitude and Longitude are of its centre, on WGS 84. X and Y are east and north on any plane.
	Latitude  *float64 `yaml:"latitude,omitempty" range:"-90..90"`
	Longitude *float64 `yaml:"longitude,omitempty" range:"-180..180"`
	X         *float64 `yaml:"x,omitempty" range:"-1e9..1e9" unit:"length"`
	Y         *float64 `yaml:"y,omitempty" range:"-1e9..1e9" unit:"length"`
	// Guesses names what nobody has checked yet. Every result warns of it.
	Guesses []string `yaml:"guesses,omitempty" oneof:"lanes speeds crossings phases" most:"8"`
	// Control is pretimed (the default), actuated, semi_actuated or actuated_coordinated;
	// or priority or roundabout for a junction without signals.
	Control string `yaml:"control,omitempty" oneof:"pretimed actuated semi_actuated actuated_coordinated priority roundabout"`
	// Placeholder marks a controller that has no phases yet.
	Placeholder   bool        `yaml:"placeholder,omitempty"`
	Locked        bool        `yaml:"locked,omitempty"`
	CBD           bool        `yaml:"cbd,omitempty"`
	MaxSaturation float64     `yaml:"max_saturation,omitempty" range:"0.1..1" unit:"share"`
	Cycle         *CycleRange `yaml:"cycle,omitempty,row"`
	// BaseSaturationFlow, per lane, and CarLength, in a queue, replace the standard's here.
	BaseSaturationFlow float64 `yaml:"base_saturation_flow,omitempty" range:"100..5000"`
	CarLength          float64 `yaml:"car_length,omitempty" range:"1..150" unit:"length"`
	CriticalGap        float64 `yaml:"critical_gap,omitempty" range:"3..15" unit:"s"`
	Sneakers           float64 `yaml:"sneakers,omitempty" range:"0.1..4"`
	TurnsOnRed         string  `yaml:"turns_on_red,omitempty" oneof:"right listed"`
	CriticalGapOnRed   float64 `yaml:"critical_gap_on_red,omitempty" range:"3..20" unit:"s"`
	FollowUpOnRed      float64 `yaml:"follow_up_on_red,omitempty" range:"2..10" unit:"s"`

	Approaches []Approach  `yaml:"approaches" most:"8"`
	Crossings  []Crossing  `yaml:"crossings,omitempty,row" most:"64"`
	Conflicts  [][2]string `yaml:"conflicts,omitempty" most:"4096"`
	Compatible [][2]string `yaml:"compatible,omitempty" most:"4096"`

	Phases      []Phase      `yaml:"phases,omitempty,row" most:"64"`
	Stages      []string     `yaml:"stages,omitempty" most:"64"`
	Rings       [][][]string `yaml:"rings,omitempty" most:"64"`
	Coordinated []string     `yaml:"coordinated,omitempty" most:"64"`

	PeakHourFactor PerMovement  `yaml:"peak_hour_factor,omitempty" range:"0.25..1" unit:"share" keys:"movement"`
	HeavyPercent   PerMovement  `yaml:"heavy_percent,omitempty" range:"0..100" unit:"%" keys:"movement"`
	Pedestrians    PerMovement  `yaml:"pedestrians,omitempty" range:"0..50000" keys:"movement"` // per hour, in the way of a turn
	Counts         *CountSheets `yaml:"counts,omitempty"`
	// Volumes is by period, then by movement.
	Volumes map[string]map[string]float64 `yaml:"volumes,omitempty" range:"0..100000" most:"64" unit:"veh/h" keys:"movement"`
	// TurnEquivalents is by movement: the through vehicles' worth of green that one vehicle takes.
	TurnEquivalents map[string]float64 `yaml:"turn_equivalents,omitempty" range:"0.5..10" keys:"movement"`
	// Profiles is by period, then by movement: its count in each five minutes.
	Profiles map[string]map[string][]float64 `yaml:"profiles,omitempty,row" range:"0..100000" most:"288" keys:"movement"`
	// Routes is by period, then by movement: where its traffic comes from.
	Routes map[string]map[string][]Route `yaml:"routes,omitempty,row" most:"256" keys:"movement"`
	// InPeriod is by period: the keys that replace the junction's own then.
	InPeriod map[string]JunctionInPeriod `yaml:"in_period,omitempty,row" most:"64"`
	// Timing is by period.
	Timing     map[string]Timing `yaml:"timing,omitempty,row" most:"64"`
	Controller *ControllerEntry  `yaml:"controller,omitempty,row"`
	Priority   *Priority         `yaml:"priority,omitempty"`
}

// Route is the traffic that reaches a movement from one at another signalled junction.
type Route struct {
	From       string  `yaml:"from"`
	Movement   string  `yaml:"movement" as:"movement"`
	Volume     float64 `yaml:"volume" range:"0..100000" unit:"veh/h"`
	TravelTime float64 `yaml:"travel_time" range:"0..7200" unit:"s"`
}

// PerMovement is written as one number, or as one for each movement.
type PerMovement struct {
	All  *float64           `yaml:",either"`
	Each map[string]float64 `yaml:",either"`
}

func (p PerMovement) of(movement string) float64 {
	if value, ok := p.Each[movement]; ok || p.All == nil {
		return value
	}
	return *p.All
}

// Approach is named by its direction of travel.
type Approach struct {
	ID             string              `yaml:"id" oneof:"NB NE EB SE SB SW WB NW"`
	Name           string              `yaml:"name,omitempty"`
	From           string              `yaml:"from,omitempty"`
	FedBy          []string            `yaml:"fed_by,omitempty" most:"48" as:"movement"`
	Length         float64             `yaml:"length,omitempty" range:">0..200000" unit:"length"`
	Shape          [][2]float64        `yaml:"shape,omitempty,row" range:"-180..180" most:"200"` // latitude and longitude, in the order driven
	Speed          float64             `yaml:"speed,omitempty" range:"1..200" unit:"speed"`
	Speed85        float64             `yaml:"speed_85th,omitempty" range:"1..200" unit:"speed"`
	TravelTime     float64             `yaml:"travel_time,omitempty" range:">0..7200" unit:"s"`
	Grade          float64             `yaml:"grade,omitempty" range:"-25..25" unit:"%"`
	ClearDistance  float64             `yaml:"clear_distance,omitempty" range:">0..1000" unit:"length"`
	ReceivingLanes int                 `yaml:"receiving_lanes,omitempty" range:"0..20"`
	WaitingRoom    float64             `yaml:"waiting_room,omitempty" range:"0..6"`                        // left turns that can wait inside the junction, clear of the lane
	Exits          map[string]string   `yaml:"exits,omitempty" oneof:"N NE E SE S SW W NW" keys:"turn"`    // turn to leg, where the compass misleads
	GivesWayTo     map[string][]string `yaml:"gives_way_to,omitempty" most:"48" as:"movement" keys:"turn"` // turn to movements, where the compass misleads
	Sign           string              `yaml:"sign,omitempty" oneof:"none stop yield"`                     // at a priority junction: none (the default), stop or yield
	Lanes          []Lanes             `yaml:"lanes,row" most:"20"`
	Link           *Link               `yaml:"link,omitempty"`
}

// Lanes is a lane group.
type Lanes struct {
	Turns                   Turns   `yaml:"turns" most:"6" as:"turn"`
	Count                   int     `yaml:"count" range:"1..20"`
	Width                   float64 `yaml:"width,omitempty" range:">0..50" unit:"length"`
	Storage                 float64 `yaml:"storage,omitempty" range:"0..20000" unit:"length"`
	SaturationFlow          float64 `yaml:"saturation_flow,omitempty" range:">0..50000"`
	PermittedSaturationFlow float64 `yaml:"permitted_saturation_flow,omitempty" range:">0..50000"`
	SaturationUnit          string  `yaml:"saturation_unit,omitempty" oneof:"pcu vehicles"` // pcu (the default) or vehicles

	Survey          *SurveySheet       `yaml:"survey,omitempty"`
	SaturationModel string             `yaml:"saturation_model,omitempty"`
	Site            map[string]float64 `yaml:"site,omitempty" range:"-1e9..1e9" most:"200"` // the model's variables, in its own units

	Phases     TurnPhases         `yaml:"phases,omitempty" most:"64" keys:"turn"`
	Permitted  TurnPhases         `yaml:"permitted,omitempty" most:"64" keys:"turn"`
	StopsAfter TurnPhases         `yaml:"stops_after,omitempty" most:"64" keys:"turn"`         // phases that end in yellow although the next serves the turn too
	Free       Turns              `yaml:"free,omitempty" most:"6" as:"turn"`                   // turns that no signal holds
	OnRed      Turns              `yaml:"on_red,omitempty" most:"6" as:"turn"`                 // turns that may go on red, after stopping
	Share      map[string]float64 `yaml:"share,omitempty" range:"0..100" unit:"%" keys:"turn"` // by turn: the percent of it that uses this group

	Calls    []string `yaml:"calls,omitempty" most:"64"`                         // the phases that its detectors call and extend
	Detector float64  `yaml:"detector,omitempty" range:">0..2000" unit:"length"` // the length of lane that they span
	// DetectorSetback is from the stop line to the nearest.
	DetectorSetback float64 `yaml:"detector_setback,omitempty" range:"0..2000" unit:"length"`

	StartLoss      *float64 `yaml:"start_loss,omitempty" range:"0..60" unit:"s"`
	EndLoss        *float64 `yaml:"end_loss,omitempty" range:"0..60" unit:"s"`
	LostTimeAdjust float64  `yaml:"lost_time_adjust,omitempty" range:"-60..60" unit:"s"`
	ParkingMoves   *float64 `yaml:"parking_moves,omitempty" range:"0..1000"`
	BusStops       float64  `yaml:"bus_stops,omitempty" range:"0..1000"`

	InPeriod map[string]LanesInPeriod `yaml:"in_period,omitempty,row" most:"64"`
}

// Turns is written as a word, such as TR, or as a list.
type Turns []string

// Spell returns the turns as a word, unless a name has two characters.
func (t Turns) Spell() (string, bool) {
	return strings.Join(t, ""), len(t) > 0 && !slices.ContainsFunc(t, func(turn string) bool { return len(turn) != 1 })
}

// Unspell splits a word such as LTR or L2L into turns.
func (Turns) Unspell(word string) []string {
	turns := []string{}
	for _, r := range word {
		if last := len(turns) - 1; r == '2' && last >= 0 {
			turns[last] += "2"
		} else {
			turns = append(turns, string(r))
		}
	}
	return turns
}

// TurnPhases is written as one list for the lane group, or as a list for each turn.
type TurnPhases struct {
	All  []string            `yaml:",either"`
	Each map[string][]string `yaml:",either"`
}

// Crossing is a signalled crosswalk.
type Crossing struct {
	ID           string   `yaml:"id"`
	Leg          string   `yaml:"leg,omitempty" oneof:"N NE E SE S SW W NW"`
	Length       float64  `yaml:"length" range:">0..500" unit:"length"`
	Phases       []string `yaml:"phases" most:"64"`
	PushButton   bool     `yaml:"push_button,omitempty"`
	WalkingSpeed float64  `yaml:"walking_speed,omitempty" range:"0.3..7" unit:"walking"` // m/s or ft/s
}

// Phase is a phase or stage.
type Phase struct {
	ID              string   `yaml:"id"`
	Number          int      `yaml:"number,omitempty" range:"1..255"`
	Recall          string   `yaml:"recall,omitempty" oneof:"none min max pedestrian"` // none, min, max or pedestrian
	MinGreen        *float64 `yaml:"min_green,omitempty" range:"0..600" unit:"s"`
	Yellow          *float64 `yaml:"yellow,omitempty" range:"0..60" unit:"s"`
	AllRed          *float64 `yaml:"all_red,omitempty" range:"0..120" unit:"s"`
	Walk            *float64 `yaml:"walk,omitempty" range:"0..600" unit:"s"`
	Flashing        *float64 `yaml:"flashing,omitempty" range:"0..255" unit:"s"`
	PushButton      bool     `yaml:"push_button,omitempty"`
	LPI             float64  `yaml:"lpi,omitempty" range:"0..60" unit:"s"`
	StartLoss       *float64 `yaml:"start_loss,omitempty" range:"0..60" unit:"s"`
	EndLoss         *float64 `yaml:"end_loss,omitempty" range:"0..60" unit:"s"`
	MaxSaturation   float64  `yaml:"max_saturation,omitempty" range:"0.1..1" unit:"share"`
	Passage         float64  `yaml:"passage,omitempty" range:"0..60" unit:"s"`
	MaxGreen        float64  `yaml:"max_green,omitempty" range:"0..3600" unit:"s"`
	DualEntry       *bool    `yaml:"dual_entry,omitempty"`
	ForceOff        string   `yaml:"force_off,omitempty" oneof:"fixed floating"`
	PedestrianCalls *float64 `yaml:"pedestrian_calls,omitempty" range:"0..5000"` // an hour

	InPeriod map[string]PhaseInPeriod `yaml:"in_period,omitempty,row" most:"64"`
}

// Timing is what runs today in one period.
type Timing struct {
	Cycle  float64            `yaml:"cycle" range:"1..3600" unit:"s"`
	Offset float64            `yaml:"offset,optional" range:"0..3600" unit:"s"`
	Splits map[string]float64 `yaml:"splits" range:"0..3600" most:"64" unit:"s"`
	Stages []string           `yaml:"stages,omitempty" most:"64"`
	Rings  [][][]string       `yaml:"rings,omitempty" most:"64"`
}

// ControllerEntry is written as an address alone, or with its settings.
type ControllerEntry struct {
	Address         string `yaml:"address,omitempty,short"`
	Name            string `yaml:"name,omitempty"`
	Location        string `yaml:"location,omitempty"`
	OffsetReference string `yaml:"offset_reference,omitempty" oneof:"first_green last_green first_yellow last_yellow first_red last_red first_end last_end first_flashing"`
	SparePattern    int    `yaml:"spare_pattern,omitempty" range:"1..253"`
	Master          bool   `yaml:"master,omitempty"`
	LockTimings     bool   `yaml:"lock_timings,omitempty"`
}

// Corridor lists junctions in outbound order.
type Corridor struct {
	ID            string      `yaml:"id"`
	Name          string      `yaml:"name,omitempty"`
	Intersections []string    `yaml:"intersections" most:"20000"`
	Cycle         *CycleRange `yaml:"cycle,omitempty,row"`
}
