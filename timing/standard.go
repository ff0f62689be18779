package timing

// Standard holds the rules and defaults of an agency. Package configs has the built-in ones.
type Standard struct {
	Name        string
	Yellow      YellowRule
	AllRed      AllRedRule
	Pedestrians PedestrianRule

	// MinGreen applies to a phase that states none.
	MinGreen Tenths
	// SafetyGreen (verde de segurança) is the least green of any lane group, whatever
	// its phases state.
	SafetyGreen   Tenths
	Cycle         CycleLimits
	MaxSaturation float64

	BaseSaturationFlow Flow    // per lane, before the HCM factors
	HeavyPCU           float64 // passenger-car units of a heavy vehicle
	StartLoss          Seconds // where none was measured
	CarLength          Metres  // of queue taken by a car
	HeavyLength        Metres  // and by a heavy vehicle
	AssumedSpeed       Speed   // where an approach states none
	// RightOnRed says that right turns may go on red wherever a study does not say otherwise.
	RightOnRed bool

	Conventions Conventions
}

// Conventions are what an engineer expects of a plan beyond its safety and a low delay. The
// zero value of each turns it off.
type Conventions struct {
	// CommonCycleWithin keeps neighbours this near on one cycle, or on half of it, if they are today.
	CommonCycleWithin Metres
	// CycleStep makes each new cycle of the optimiser a multiple of it.
	CycleStep Tenths
	// UnderCapacity lets no lane group go over capacity, or past its junction's worst of today.
	UnderCapacity bool
	// MaxWait caps the mean wait of each approach and crossing, unless its junction has a longer one today.
	MaxWait Seconds
	// Pedestrians are assumed at each crossing where none were counted, so that their wait has weight.
	Pedestrians Flow
	// KeepCrossings has a push-button crossing that fits its split today still fit.
	KeepCrossings bool
	// LeastBand is what each stretch of a two-way street should have in both directions.
	LeastBand Seconds
}

// YellowRule gives yellow = reaction + v / (2·(deceleration + grade·g)).
type YellowRule struct {
	Reaction Seconds
	// Deceleration is in m/s². Zero turns the equation off and leaves only the floors.
	Deceleration float64
	// SpeedMargin is added to the speed limit, and TurnSpeedMargin in its place for a lane
	// that only turns left. Neither applies where the 85th-percentile speed is known.
	SpeedMargin, TurnSpeedMargin Speed
	Floors                       []YellowFloor
	// Max caps the yellow. What the equation asks beyond it moves into the all-red.
	Max  Tenths
	Step Tenths // rounded up to a multiple of this
}

// YellowFloor is the least yellow for speeds above Over.
type YellowFloor struct {
	Over   Speed
	Yellow Tenths
}

// AllRedRule gives all-red = (clear distance + vehicle length) / v − credit.
type AllRedRule struct {
	VehicleLength Metres
	Credit        Seconds // for the start-up of the next stream
	TurnSpeed     Speed   // caps the speed of a lane that only turns left; zero for no cap
	Min           Tenths
	// BeforePedestrians is added when a crossing starts in the next phase.
	BeforePedestrians Tenths
	Step              Tenths
	// Max is the longest all-red that draws no warning; zero for no limit. It caps nothing.
	Max Tenths
}

// PedestrianRule gives crossing time = reaction + length / walking speed.
type PedestrianRule struct {
	WalkingSpeed Speed
	Reaction     Seconds
	Walk         Tenths // where a phase states none
	MinWalk      Tenths
	// Buffer is the least steady red between the flashing and a conflicting green.
	Buffer Tenths
	// BufferCounts says that yellow, all-red and buffer count toward the crossing time.
	BufferCounts bool
	// ShortenFlashing has designers take that credit. Otherwise the flashing alone
	// covers the crossing.
	ShortenFlashing bool
	// SlowSpeed and Setback check that a slow walker who starts at the button gets
	// across in the walk and crossing time together. A zero speed skips the check.
	SlowSpeed Speed
	Setback   Metres
	MinLPI    Tenths
	// WalkAfterLPI is the least walk that remains when a leading interval ends.
	WalkAfterLPI Tenths
	// ProtectedMeansClear says that a turn listed as protected expects no pedestrians in its
	// way, even on a round green. Otherwise only an arrow does.
	ProtectedMeansClear bool
}
