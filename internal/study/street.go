package study

// Street says how the corridors are graded. Speeds and lengths are in the study's units.
type Street struct {
	Edition string `yaml:"edition,omitempty" oneof:"hcm6 hcm2010 hcm2000"` // hcm6 (the default), hcm2010 or hcm2000
	// RunningTime is hcm (the default), brasilia, or local, which needs Model.
	RunningTime string            `yaml:"running_time,omitempty" oneof:"hcm brasilia local"`
	Model       *RunningTimeModel `yaml:"model,omitempty"`
	// DesignOffsets has offsets designed on the running times instead of the link speeds.
	DesignOffsets bool `yaml:"design_offsets,omitempty"`
	// Links holds what is true of every link that does not say otherwise.
	Links       *Link        `yaml:"links,omitempty"`
	Reliability *Reliability `yaml:"reliability,omitempty"`
}

// RunningTimeModel is a city's own fit: seconds = Intercept + PerKM·km + PerKMH·km/h,
// whatever the study's units.
type RunningTimeModel struct {
	Intercept float64   `yaml:"intercept" range:"-100..100"`
	PerKM     float64   `yaml:"per_km" range:">0..1000"`
	PerKMH    float64   `yaml:"per_kmh" range:"-10..10"`
	KM        []float64 `yaml:"km,omitempty" range:"0..100"`  // the least and greatest length in the samples
	KMH       []float64 `yaml:"kmh,omitempty" range:"0..200"` // and free-flow speed
}

// Link describes the street that leads to an approach.
type Link struct {
	SpeedLimit    float64  `yaml:"speed_limit,omitempty" range:">0..130" unit:"speed"`     // by default the approach's speed
	FreeFlowSpeed float64  `yaml:"free_flow_speed,omitempty" range:">0..200" unit:"speed"` // if measured
	Lanes         int      `yaml:"lanes,omitempty" range:"1..10"`                          // mid-block; by default the through lanes at the stop line
	Median        *float64 `yaml:"median,omitempty" range:"0..100" unit:"%"`               // percent of the length with a raised median
	Curb          *float64 `yaml:"curb,omitempty" range:"0..100" unit:"%"`                 // percent of the length
	Parking       *float64 `yaml:"parking,omitempty" range:"0..100" unit:"%"`              // percent of the length
	// AccessPoints counts driveways and side streets on the right, and OppositeAccessPoints
	// those on the left.
	AccessPoints         *float64 `yaml:"access_points,omitempty" range:"0..1000"`
	OppositeAccessPoints *float64 `yaml:"opposite_access_points,omitempty" range:"0..1000"`
	// Turning lists the busy access points, whose delay is then worked out from their volumes.
	Turning       []AccessPoint `yaml:"turning,omitempty"`
	UpstreamWidth *float64      `yaml:"upstream_width,omitempty" range:"0..500" unit:"length"` // of the junction at the link's start
	OtherDelay    *float64      `yaml:"other_delay,omitempty" range:"0..600" unit:"s"`         // seconds lost mid-block
	Class         int           `yaml:"class,omitempty" range:"1..4"`                          // 1 to 4, for hcm2000

	BicycleLane *float64 `yaml:"bicycle_lane,omitempty" range:"0..20" unit:"length"` // width
	Shoulder    *float64 `yaml:"shoulder,omitempty" range:"0..20" unit:"length"`     // paved width
	ParkingLane *float64 `yaml:"parking_lane,omitempty" range:"0..20" unit:"length"` // width
	Pavement    float64  `yaml:"pavement,omitempty" range:"1..5"`                    // 1 (broken) to 5 (new)

	Sidewalk *Sidewalk `yaml:"sidewalk,omitempty"`
	Transit  *Transit  `yaml:"transit,omitempty"`
	Highway  *Highway  `yaml:"highway,omitempty"`
}

// AccessPoint is the traffic that turns off a link at one driveway or side street, per hour.
type AccessPoint struct {
	Left     float64 `yaml:"left,omitempty" range:"0..2000"`
	Right    float64 `yaml:"right,omitempty" range:"0..2000"`
	Opposing float64 `yaml:"opposing,omitempty" range:"0..10000"`              // by default the flow of the other direction
	LeftBay  float64 `yaml:"left_bay,omitempty" range:"0..2000" unit:"length"` // length
	RightBay bool    `yaml:"right_bay,omitempty"`
}

// Sidewalk is the footway on the right of a link (calçada).
type Sidewalk struct {
	Width       float64 `yaml:"width" range:"0..100" unit:"length"`            // from the curb, buffer included; zero if there is none
	Buffer      float64 `yaml:"buffer,omitempty" range:"0..100" unit:"length"` // between curb and footway
	Barrier     bool    `yaml:"barrier,omitempty"`
	Obstacles   float64 `yaml:"obstacles,omitempty" range:"0..100" unit:"length"` // width taken by poles and trees on the curb side
	Windows     float64 `yaml:"windows,omitempty" range:"0..100" unit:"%"`        // percent of the length with shop windows
	Buildings   float64 `yaml:"buildings,omitempty" range:"0..100" unit:"%"`
	Fences      float64 `yaml:"fences,omitempty" range:"0..100" unit:"%"`
	Pedestrians float64 `yaml:"pedestrians,omitempty" range:"0..50000"` // per hour, both ways
	// Crossing is the pedestrians per hour, both ways, who cross the main street at the corner.
	Crossing       float64 `yaml:"crossing,omitempty" range:"0..50000"`
	CrosswalkWidth float64 `yaml:"crosswalk_width,omitempty" range:">0..100" unit:"length"`
	CornerRadius   float64 `yaml:"corner_radius,omitempty" range:"0..200" unit:"length"`
	// Yielding is the percent of drivers who give way mid-block. Without it, crossing there is not allowed.
	Yielding *float64 `yaml:"yielding,omitempty" range:"0..100" unit:"%"`
}

// Transit is the bus service along a link.
type Transit struct {
	Buses    float64  `yaml:"buses" range:">0..600"` // per hour
	Stops    int      `yaml:"stops,omitempty" range:"0..50"`
	Dwell    float64  `yaml:"dwell,omitempty" range:"0..600" unit:"s"`    // seconds at a stop
	ReEntry  float64  `yaml:"re_entry,omitempty" range:"0..600" unit:"s"` // seconds to rejoin the traffic
	NearSide bool     `yaml:"near_side,omitempty"`
	Load     float64  `yaml:"load,omitempty" range:"0..4"`                // passengers per seat
	OnTime   *float64 `yaml:"on_time,omitempty" range:"0..100" unit:"%"`  // percent
	Shelters float64  `yaml:"shelters,omitempty" range:"0..100" unit:"%"` // percent of the stops
	Benches  float64  `yaml:"benches,omitempty" range:"0..100" unit:"%"`
}

// Highway describes a link that is too long to be an urban street.
type Highway struct {
	Model   string `yaml:"model,omitempty" oneof:"hcm6 rural suburban local"` // hcm6 (the default), rural, suburban, or local, which needs Curve
	Terrain string `yaml:"terrain,omitempty" oneof:"level rolling"`           // level (the default) or rolling
	// RightClearance and LeftClearance run from the lanes to the nearest obstruction.
	RightClearance *float64   `yaml:"right_clearance,omitempty" range:"0..100" unit:"length"`
	LeftClearance  *float64   `yaml:"left_clearance,omitempty" range:"0..100" unit:"length"`
	Curve          *SpeedFlow `yaml:"curve,omitempty"`
}

// SpeedFlow is a fitted speed-flow curve, in km/h and passenger cars per hour and lane,
// whatever the study's units.
type SpeedFlow struct {
	FreeFlow        float64 `yaml:"free_flow" range:">0..200"`
	Breakpoint      float64 `yaml:"breakpoint" range:"0..3600"`
	Capacity        float64 `yaml:"capacity" range:">0..3600"`
	SpeedAtCapacity float64 `yaml:"speed_at_capacity" range:">0..200"`
	Exponent        float64 `yaml:"exponent" range:">0..10"`
}

// Reliability describes how demand, weather and incidents vary from day to day.
type Reliability struct {
	DemandVariation *float64 `yaml:"demand_variation,omitempty" range:"0..50" unit:"%"` // standard deviation between days, percent
	WetDays         *float64 `yaml:"wet_days,omitempty" range:"0..365"`                 // in a year
	Rainfall        *float64 `yaml:"rainfall,omitempty" range:"0..15000"`               // in a year, mm or inches
	RainRate        float64  `yaml:"rain_rate,omitempty" range:">0..100"`               // while it falls, mm or inches per hour
	SnowPercent     float64  `yaml:"snow_percent,omitempty" range:"0..100" unit:"%"`    // of the wet days
	LinkCrashes     *float64 `yaml:"link_crashes,omitempty" range:"0..500"`             // in a year, on each link
	SignalCrashes   *float64 `yaml:"signal_crashes,omitempty" range:"0..500"`           // in a year, at each signal
}

// Priority says how a junction is evaluated under stop or give-way signs.
type Priority struct {
	Method string `yaml:"method,omitempty" oneof:"german english american hcm"` // german, english, american or hcm
	// Gaps holds surveyed values, by movement.
	Gaps map[string]Gaps `yaml:"gaps,omitempty" keys:"movement"`
	// RightTurnWeight is the percent of the major right turn that minor drivers wait for.
	RightTurnWeight *float64 `yaml:"right_turn_weight,omitempty" range:"0..100" unit:"%"`
	OffPeak         bool     `yaml:"off_peak,omitempty"`

	LargeCity        bool `yaml:"large_city,omitempty"`
	PoorSight        bool `yaml:"poor_sight,omitempty"`
	EasyRightTurn    bool `yaml:"easy_right_turn,omitempty"`
	AccelerationLane bool `yaml:"acceleration_lane,omitempty"`

	MedianStorage int `yaml:"median_storage,omitempty" range:"0..10"` // vehicles
	Flare         int `yaml:"flare,omitempty" range:"0..10"`          // vehicles
	// PlatoonBlocked is, by movement, the percent of the time that platoons from a signal block it.
	PlatoonBlocked map[string]float64 `yaml:"platoon_blocked,omitempty" range:"0..99" unit:"%" keys:"movement"`
}

// Gaps is what a gap survey measures, in seconds.
type Gaps struct {
	Critical float64 `yaml:"critical,omitempty" range:"1..20" unit:"s"`
	FollowUp float64 `yaml:"follow_up,omitempty" range:"1..10" unit:"s"`
}
