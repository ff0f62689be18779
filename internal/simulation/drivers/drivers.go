// Package drivers describes SUMO's drivers: a first guess from a study, and the file that calibration writes.
package drivers

import (
	"fmt"
	"strings"
)

// Version is that of the file format.
const Version = 1

// The classes of vehicle that a scenario of signals uses.
const (
	Car   = "car"
	Heavy = "heavy"
)

// Drivers are the vehicle types of a scenario. They hold for one step length only.
type Drivers struct {
	Version int     `yaml:"version" range:"1..1"`
	Step    float64 `yaml:"step" range:"0.1..1"` // s
	Types   []Type  `yaml:"types,row" most:"16"`
}

// Type is one class of vehicle with SUMO's Krauss driver, in metres and seconds.
type Type struct {
	Class string `yaml:"class"`
	// SpeedFactor is the mean desired speed over the limit, and SpeedDeviation its standard deviation.
	SpeedFactor    float64 `yaml:"speed_factor" range:"0.2..2"`
	SpeedDeviation float64 `yaml:"speed_deviation" range:"0..0.5"`
	// Tau is the time gap to the vehicle ahead, and MinGap the distance to it in a queue.
	Tau    float64 `yaml:"tau" range:"0.1..5"`
	MinGap float64 `yaml:"min_gap" range:"0.5..10"`
	// Sigma is how unsteadily it drives, from 0 to 1.
	Sigma  float64 `yaml:"sigma" range:"0..1"`
	Accel  float64 `yaml:"accel" range:"0.3..6"`
	Length float64 `yaml:"length" range:"1..40"`
	// OnYellow is for how long into a yellow it drives on although it could stop.
	OnYellow float64 `yaml:"on_yellow,omitempty" range:"0..10"`
	// SpeedGain and KeepRight are how eagerly it overtakes and returns to the slow lane. Zero means SUMO's 1.
	SpeedGain float64 `yaml:"lc_speed_gain,omitempty" range:"0..100"`
	KeepRight float64 `yaml:"lc_keep_right,omitempty" range:"0..100"`
	// SpeedCurve is the distribution found for a highway, of which SpeedFactor and SpeedDeviation are the
	// mean and deviation. A scenario of signals uses only those.
	SpeedCurve *SpeedCurve `yaml:"speed_curve,omitempty"`
}

// SpeedCurve gives the share of drivers whose desired speed, over the limit, is at most each factor.
type SpeedCurve struct {
	Factors []float64 `yaml:"factors" range:"0.2..2" most:"32"`
	Shares  []float64 `yaml:"shares" range:"0..1" most:"32"`
}

// Of returns a class's type, or nil.
func (d *Drivers) Of(class string) *Type {
	for i := range d.Types {
		if d.Types[i].Class == class {
			return &d.Types[i]
		}
	}
	return nil
}

// Attributes are those of the type's vType element, but for its id and vClass.
func (t Type) Attributes() string {
	var text strings.Builder
	fmt.Fprintf(&text, `speedFactor="normc(%.3f,%.3f,0.2,2)"`, t.SpeedFactor, t.SpeedDeviation)
	fmt.Fprintf(&text, ` tau="%.3f" minGap="%.2f" sigma="%.3f" accel="%.2f" length="%.2f"`, t.Tau, t.MinGap, t.Sigma, t.Accel, t.Length)
	if t.OnYellow > 0 {
		fmt.Fprintf(&text, ` jmDriveAfterYellowTime="%g"`, t.OnYellow)
	}
	if t.SpeedGain > 0 {
		fmt.Fprintf(&text, ` lcSpeedGain="%g"`, t.SpeedGain)
	}
	if t.KeepRight > 0 {
		fmt.Fprintf(&text, ` lcKeepRight="%g"`, t.KeepRight)
	}
	return text.String()
}
