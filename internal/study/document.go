package study

import "retime/timing"

// Document is a study as people write it, in the study's own units, with times in
// seconds. Importers produce one too, so every input takes the same path to the model.
type Document struct {
	Version       int            `yaml:"version"`
	Name          string         `yaml:"name,omitempty"`
	Standard      string         `yaml:"standard"` // a built-in name, or the path of an agency's file
	Units         Units          `yaml:"units"`
	Cycle         *CycleRange    `yaml:"cycle,omitempty"`
	MaxSaturation float64        `yaml:"max_saturation,omitempty"`
	Periods       []PeriodEntry  `yaml:"periods,omitempty"`
	Intersections []Intersection `yaml:"intersections"`
	Corridors     []Corridor     `yaml:"corridors,omitempty"`

	// Findings and Assumptions come from an importer, and pass to the [Study].
	Findings    []timing.Finding `yaml:"-"`
	Assumptions []timing.Phrase  `yaml:"-"`
}

// CycleRange limits the cycle.
type CycleRange struct {
	Min float64 `yaml:"min,omitempty"`
	Max float64 `yaml:"max,omitempty"`
}

// PeriodEntry declares a period. An id may be repeated to start the period at another time.
type PeriodEntry struct {
	ID      string   `yaml:"id"`
	Pattern int      `yaml:"pattern,omitempty"`
	Mode    Mode     `yaml:"mode,omitempty"`
	Days    []string `yaml:"days,omitempty"`
	Start   string   `yaml:"start,omitempty"`
}

// Intersection is a junction and, unless it is ControlledBy another, its controller.
type Intersection struct {
	ID           string `yaml:"id"`
	Name         string `yaml:"name,omitempty"`
	ControlledBy string `yaml:"controlled_by,omitempty"`
	// Control is pretimed (the default), actuated, semi_actuated or actuated_coordinated;
	// or priority or roundabout for a junction without signals.
	Control string `yaml:"control,omitempty"`
	// Placeholder marks a controller that has no phases yet.
	Placeholder   bool        `yaml:"placeholder,omitempty"`
	Locked        bool        `yaml:"locked,omitempty"`
	CBD           bool        `yaml:"cbd,omitempty"`
	MaxSaturation float64     `yaml:"max_saturation,omitempty"`
	Cycle         *CycleRange `yaml:"cycle,omitempty"`

	Approaches []Approach  `yaml:"approaches"`
	Crossings  []Crossing  `yaml:"crossings,omitempty"`
	Conflicts  [][2]string `yaml:"conflicts,omitempty"`
	Compatible [][2]string `yaml:"compatible,omitempty"`

	Phases      []Phase      `yaml:"phases,omitempty"`
	Stages      []string     `yaml:"stages,omitempty"`
	Rings       [][][]string `yaml:"rings,omitempty"`
	Coordinated []string     `yaml:"coordinated,omitempty"`

	PeakHourFactor PerMovement `yaml:"peak_hour_factor,omitempty"`
	HeavyPercent   PerMovement `yaml:"heavy_percent,omitempty"`
	Pedestrians    PerMovement `yaml:"pedestrians,omitempty"` // per hour, in the way of a turn
	// Volumes is by period, then by movement.
	Volumes map[string]map[string]float64 `yaml:"volumes,omitempty"`
	// Routes is by period, then by movement: where its traffic comes from.
	Routes map[string]map[string][]Route `yaml:"routes,omitempty"`
	// Timing is by period.
	Timing     map[string]Timing `yaml:"timing,omitempty"`
	Controller *ControllerEntry  `yaml:"controller,omitempty"`
}

// Route is the traffic that reaches a movement from one at another signalled junction.
type Route struct {
	From       string  `yaml:"from"`
	Movement   string  `yaml:"movement"`
	Volume     float64 `yaml:"volume"`
	TravelTime float64 `yaml:"travel_time"`
}

// PerMovement is written as one number, or as one for each movement.
type PerMovement struct {
	All  *float64
	Each map[string]float64
}

// Approach is named by its direction of travel.
type Approach struct {
	ID             string              `yaml:"id"`
	Name           string              `yaml:"name,omitempty"`
	From           string              `yaml:"from,omitempty"`
	FedBy          []string            `yaml:"fed_by,omitempty"`
	Length         float64             `yaml:"length,omitempty"`
	Speed          float64             `yaml:"speed,omitempty"`
	TravelTime     float64             `yaml:"travel_time,omitempty"`
	Grade          float64             `yaml:"grade,omitempty"`
	ClearDistance  float64             `yaml:"clear_distance,omitempty"`
	ReceivingLanes int                 `yaml:"receiving_lanes,omitempty"`
	Exits          map[string]string   `yaml:"exits,omitempty"`        // turn to leg, where the compass misleads
	GivesWayTo     map[string][]string `yaml:"gives_way_to,omitempty"` // turn to movements, where the compass misleads
	Sign           string              `yaml:"sign,omitempty"`         // at a priority junction: none (the default), stop or yield
	Lanes          []Lanes             `yaml:"lanes"`
}

// Lanes is a lane group.
type Lanes struct {
	Turns                   Turns   `yaml:"turns"`
	Count                   int     `yaml:"count"`
	Width                   float64 `yaml:"width,omitempty"`
	Storage                 float64 `yaml:"storage,omitempty"`
	SaturationFlow          float64 `yaml:"saturation_flow,omitempty"`
	PermittedSaturationFlow float64 `yaml:"permitted_saturation_flow,omitempty"`
	SaturationUnit          string  `yaml:"saturation_unit,omitempty"` // pcu (the default) or vehicles

	Phases     TurnPhases         `yaml:"phases,omitempty"`
	Permitted  TurnPhases         `yaml:"permitted,omitempty"`
	StopsAfter TurnPhases         `yaml:"stops_after,omitempty"` // phases that end in yellow although the next serves the turn too
	Free       Turns              `yaml:"free,omitempty"`        // turns that no signal holds
	Share      map[string]float64 `yaml:"share,omitempty"`       // by turn: the percent of it that uses this group

	StartLoss      *float64 `yaml:"start_loss,omitempty"`
	EndLoss        *float64 `yaml:"end_loss,omitempty"`
	LostTimeAdjust float64  `yaml:"lost_time_adjust,omitempty"`
	ParkingMoves   *float64 `yaml:"parking_moves,omitempty"`
	BusStops       float64  `yaml:"bus_stops,omitempty"`
}

// Turns is written as a word, such as TR, or as a list.
type Turns []string

// TurnPhases is written as one list for the lane group, or as a list for each turn.
type TurnPhases struct {
	All  []string
	Each map[string][]string
}

// Crossing is a signalled crosswalk.
type Crossing struct {
	ID           string   `yaml:"id"`
	Leg          string   `yaml:"leg,omitempty"`
	Length       float64  `yaml:"length"`
	Phases       []string `yaml:"phases"`
	PushButton   bool     `yaml:"push_button,omitempty"`
	WalkingSpeed float64  `yaml:"walking_speed,omitempty"` // m/s or ft/s
}

// Phase is a phase or stage.
type Phase struct {
	ID            string   `yaml:"id"`
	Number        int      `yaml:"number,omitempty"`
	Recall        string   `yaml:"recall,omitempty"` // none, min, max or pedestrian
	MinGreen      *float64 `yaml:"min_green,omitempty"`
	Yellow        *float64 `yaml:"yellow,omitempty"`
	AllRed        *float64 `yaml:"all_red,omitempty"`
	Walk          *float64 `yaml:"walk,omitempty"`
	Flashing      *float64 `yaml:"flashing,omitempty"`
	PushButton    bool     `yaml:"push_button,omitempty"`
	LPI           float64  `yaml:"lpi,omitempty"`
	StartLoss     *float64 `yaml:"start_loss,omitempty"`
	EndLoss       *float64 `yaml:"end_loss,omitempty"`
	MaxSaturation float64  `yaml:"max_saturation,omitempty"`
	Passage       float64  `yaml:"passage,omitempty"`
	MaxGreen      float64  `yaml:"max_green,omitempty"`
}

// Timing is what runs today in one period.
type Timing struct {
	Cycle  float64            `yaml:"cycle"`
	Offset float64            `yaml:"offset"`
	Splits map[string]float64 `yaml:"splits"`
	Stages []string           `yaml:"stages,omitempty"`
	Rings  [][][]string       `yaml:"rings,omitempty"`
}

// ControllerEntry is written as an address alone, or with its settings.
type ControllerEntry struct {
	Address         string `yaml:"address,omitempty"`
	OffsetReference string `yaml:"offset_reference,omitempty"`
	SparePattern    int    `yaml:"spare_pattern,omitempty"`
}

// Corridor lists junctions in outbound order.
type Corridor struct {
	ID            string      `yaml:"id"`
	Name          string      `yaml:"name,omitempty"`
	Intersections []string    `yaml:"intersections"`
	Cycle         *CycleRange `yaml:"cycle,omitempty"`
}
