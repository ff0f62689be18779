// Package configs holds retime's built-in configuration, as embedded YAML.
package configs

import (
	"embed"
	"strings"

	"go.yaml.in/yaml/v3"

	"retime/timing"
)

//go:embed standards/*.yaml
var standards embed.FS

// StandardNames lists the built-in standards.
func StandardNames() []string { return []string{"contran", "mutcd", "basic"} }

// Standard returns a built-in standard. The caller may change it.
func Standard(name string) (*timing.Standard, error) {
	return (&StandardFile{Extends: name}).Standard()
}

// StandardFile is a standard as an agency writes it: a built-in one, and the values
// that differ from it. A nil field keeps the built-in value. Times are in seconds.
// The range tags give what retime accepts when it reads such a file.
type StandardFile struct {
	Extends string `yaml:"extends" oneof:"contran mutcd basic"`
	Name    string `yaml:"name,omitempty"`
	// Units is metric or us. It defaults to those of the standard extended.
	Units  string `yaml:"units,omitempty" oneof:"metric us"`
	Yellow struct {
		Reaction        *float64 `yaml:"reaction,omitempty" range:"0..5"`
		Deceleration    *float64 `yaml:"deceleration,omitempty" range:"0..20"`
		SpeedMargin     *float64 `yaml:"speed_margin,omitempty" range:"0..30"`
		TurnSpeedMargin *float64 `yaml:"turn_speed_margin,omitempty" range:"-20..30"`
		Floors          []struct {
			Over   float64 `yaml:"over" range:"0..200"`
			Yellow float64 `yaml:"yellow" range:"3..10 tenths"`
		} `yaml:"floors,omitempty"`
		Max  *float64 `yaml:"max,omitempty" range:"3..10 tenths"`
		Step *float64 `yaml:"step,omitempty" range:"0.1..1 tenths"`
	} `yaml:"yellow,omitempty"`
	AllRed struct {
		VehicleLength     *float64 `yaml:"vehicle_length,omitempty" range:"0..120"`
		Credit            *float64 `yaml:"credit,omitempty" range:"0..3"`
		TurnSpeed         *float64 `yaml:"turn_speed,omitempty" range:"0..100"`
		Min               *float64 `yaml:"min,omitempty" range:"0..10 tenths"`
		BeforePedestrians *float64 `yaml:"before_pedestrians,omitempty" range:"0..10 tenths"`
		Step              *float64 `yaml:"step,omitempty" range:"0.1..1 tenths"`
	} `yaml:"all_red,omitempty"`
	Pedestrians struct {
		WalkingSpeed    *float64 `yaml:"walking_speed,omitempty" range:"0.3..7"`
		Reaction        *float64 `yaml:"reaction,omitempty" range:"0..10"`
		Walk            *float64 `yaml:"walk,omitempty" range:"1..60 tenths"`
		MinWalk         *float64 `yaml:"min_walk,omitempty" range:"1..60 tenths"`
		Buffer          *float64 `yaml:"buffer,omitempty" range:"0..10 tenths"`
		BufferCounts    *bool    `yaml:"buffer_counts,omitempty"`
		ShortenFlashing *bool    `yaml:"shorten_flashing,omitempty"`
		SlowSpeed       *float64 `yaml:"slow_speed,omitempty" range:"0..7"`
		Setback         *float64 `yaml:"setback,omitempty" range:"0..50"`
		MinLPI          *float64 `yaml:"min_lpi,omitempty" range:"0..20 tenths"`
	} `yaml:"pedestrians,omitempty"`
	MinGreen    *float64 `yaml:"min_green,omitempty" range:"1..60 tenths"`
	SafetyGreen *float64 `yaml:"safety_green,omitempty" range:"0..60 tenths"`
	Cycle       struct {
		Min *float64 `yaml:"min,omitempty" range:"0..600 tenths"`
		Max *float64 `yaml:"max,omitempty" range:"10..600 tenths"`
	} `yaml:"cycle,omitempty"`
	MaxSaturation      *float64 `yaml:"max_saturation,omitempty" range:"0.1..1"`
	BaseSaturationFlow *float64 `yaml:"base_saturation_flow,omitempty" range:"500..3000"`
	HeavyPCU           *float64 `yaml:"heavy_pcu,omitempty" range:"1..10"`
	StartLoss          *float64 `yaml:"start_loss,omitempty" range:"0..10"`
	CarLength          *float64 `yaml:"car_length,omitempty" range:"2..50"`
	HeavyLength        *float64 `yaml:"heavy_length,omitempty" range:"2..150"`
	AssumedSpeed       *float64 `yaml:"assumed_speed,omitempty" range:"5..150"`
	RightOnRed         *bool    `yaml:"right_on_red,omitempty"`
	Conventions        struct {
		CommonCycleWithin *float64 `yaml:"common_cycle_within,omitempty" range:"0..20000"`
		CycleStep         *int     `yaml:"cycle_step,omitempty" range:"0..30"`
		UnderCapacity     *bool    `yaml:"under_capacity,omitempty"`
		MaxWait           *float64 `yaml:"max_wait,omitempty" range:"0..600"`
		Pedestrians       *float64 `yaml:"pedestrians,omitempty" range:"0..5000"`
		KeepCrossings     *bool    `yaml:"keep_crossings,omitempty"`
		LeastBand         *float64 `yaml:"least_band,omitempty" range:"0..60"`
	} `yaml:"conventions,omitempty"`
	Warnings struct {
		LongAllRed            *float64 `yaml:"long_all_red,omitempty" range:"0..60 tenths"`
		WalkAfterLPI          *float64 `yaml:"walk_after_lpi,omitempty" range:"0..60 tenths"`
		ProtectedOverCrossing *bool    `yaml:"protected_over_crossing,omitempty"`
	} `yaml:"warnings,omitempty"`
}

// Standard applies f to the standard that it extends. An error about one of f's
// values starts with its key, as in "pedestrians.walk: ".
func (f *StandardFile) Standard() (*timing.Standard, error) {
	data, err := standards.ReadFile("standards/" + f.Extends + ".yaml")
	if err != nil {
		return nil, timing.Problem("unknown standard %q; the built-in ones are %s", f.Extends, strings.Join(StandardNames(), ", "))
	}
	var base StandardFile
	if err := yaml.Unmarshal(data, &base); err != nil {
		return nil, err
	}
	std := &timing.Standard{}
	base.apply(std, base.Units)
	f.apply(std, base.Units)
	if err := consistent(std); err != nil {
		return nil, err
	}
	return std, nil
}

func (f *StandardFile) apply(std *timing.Standard, units string) {
	if f.Units != "" {
		units = f.Units
	}
	length, speed := 1.0, float64(timing.KMH)
	if units == "us" {
		length, speed = float64(timing.Foot), float64(timing.MPH)
	}
	if f.Name != "" {
		std.Name = f.Name
	}

	set(&std.Yellow.Reaction, f.Yellow.Reaction, 1)
	set(&std.Yellow.Deceleration, f.Yellow.Deceleration, length)
	set(&std.Yellow.SpeedMargin, f.Yellow.SpeedMargin, speed)
	set(&std.Yellow.TurnSpeedMargin, f.Yellow.TurnSpeedMargin, speed)
	setTime(&std.Yellow.Max, f.Yellow.Max)
	setTime(&std.Yellow.Step, f.Yellow.Step)
	if f.Yellow.Floors != nil {
		std.Yellow.Floors = nil
	}
	for _, floor := range f.Yellow.Floors {
		std.Yellow.Floors = append(std.Yellow.Floors,
			timing.YellowFloor{Over: timing.Speed(floor.Over * speed), Yellow: timing.Seconds(floor.Yellow).RoundUp(1)})
	}

	set(&std.AllRed.VehicleLength, f.AllRed.VehicleLength, length)
	set(&std.AllRed.Credit, f.AllRed.Credit, 1)
	set(&std.AllRed.TurnSpeed, f.AllRed.TurnSpeed, speed)
	setTime(&std.AllRed.Min, f.AllRed.Min)
	setTime(&std.AllRed.BeforePedestrians, f.AllRed.BeforePedestrians)
	setTime(&std.AllRed.Step, f.AllRed.Step)

	walkers, given := &std.Pedestrians, &f.Pedestrians
	set(&walkers.WalkingSpeed, given.WalkingSpeed, length)
	set(&walkers.Reaction, given.Reaction, 1)
	setTime(&walkers.Walk, given.Walk)
	setTime(&walkers.MinWalk, given.MinWalk)
	setTime(&walkers.Buffer, given.Buffer)
	set(&walkers.SlowSpeed, given.SlowSpeed, length)
	set(&walkers.Setback, given.Setback, length)
	setTime(&walkers.MinLPI, given.MinLPI)
	setSwitch(&walkers.BufferCounts, given.BufferCounts)
	setSwitch(&walkers.ShortenFlashing, given.ShortenFlashing)

	setTime(&std.MinGreen, f.MinGreen)
	setTime(&std.SafetyGreen, f.SafetyGreen)
	setTime(&std.Cycle.Min, f.Cycle.Min)
	setTime(&std.Cycle.Max, f.Cycle.Max)
	set(&std.MaxSaturation, f.MaxSaturation, 1)
	set(&std.BaseSaturationFlow, f.BaseSaturationFlow, 1)
	set(&std.HeavyPCU, f.HeavyPCU, 1)
	set(&std.StartLoss, f.StartLoss, 1)
	set(&std.CarLength, f.CarLength, length)
	set(&std.HeavyLength, f.HeavyLength, length)
	set(&std.AssumedSpeed, f.AssumedSpeed, speed)
	setSwitch(&std.RightOnRed, f.RightOnRed)
	setTime(&std.AllRed.Max, f.Warnings.LongAllRed)
	setTime(&walkers.WalkAfterLPI, f.Warnings.WalkAfterLPI)
	setSwitch(&walkers.ProtectedMeansClear, f.Warnings.ProtectedOverCrossing)
	f.applyConventions(&std.Conventions, length)
}

func (f *StandardFile) applyConventions(c *timing.Conventions, length float64) {
	given := &f.Conventions
	set(&c.CommonCycleWithin, given.CommonCycleWithin, length)
	if given.CycleStep != nil {
		c.CycleStep = timing.Tenths(*given.CycleStep) * timing.Second
	}
	setSwitch(&c.UnderCapacity, given.UnderCapacity)
	set(&c.MaxWait, given.MaxWait, 1)
	set(&c.Pedestrians, given.Pedestrians, 1)
	setSwitch(&c.KeepCrossings, given.KeepCrossings)
	set(&c.LeastBand, given.LeastBand, 1)
}

func setSwitch(target, given *bool) {
	if given != nil {
		*target = *given
	}
}

func set[T ~float64](target *T, given *float64, unit float64) {
	if given != nil {
		*target = T(*given * unit)
	}
}

func setTime(target *timing.Tenths, seconds *float64) {
	if seconds != nil {
		*target = timing.Seconds(*seconds).RoundUp(1)
	}
}

// consistent checks what no single value shows, above all a figure in the wrong units.
func consistent(std *timing.Standard) error {
	walkers := std.Pedestrians
	switch a := std.Yellow.Deceleration; {
	case a != 0 && (a < 1.5 || a > 6):
		return badValue("yellow.deceleration", "%.2f m/s² is outside 1.5 to 6 m/s²; check `units`", a)
	case walkers.WalkingSpeed < 0.4 || walkers.WalkingSpeed > 2:
		return badValue("pedestrians.walking_speed", "%.2f m/s is outside 0.4 to 2 m/s; check `units`", walkers.WalkingSpeed)
	case walkers.SlowSpeed != 0 && (walkers.SlowSpeed < 0.4 || walkers.SlowSpeed > 2):
		return badValue("pedestrians.slow_speed", "%.2f m/s is outside 0.4 to 2 m/s; check `units`", walkers.SlowSpeed)
	case walkers.Walk < walkers.MinWalk:
		return badValue("pedestrians.min_walk", "%v s is longer than the walk of %v s", walkers.MinWalk, walkers.Walk)
	case walkers.ShortenFlashing && !walkers.BufferCounts:
		return badValue("pedestrians.shorten_flashing", "needs `buffer_counts: true`, which %s does not have", std.Name)
	case std.Cycle.Min > std.Cycle.Max:
		return badValue("cycle.min", "%v s is longer than the maximum of %v s", std.Cycle.Min, std.Cycle.Max)
	}
	for _, floor := range std.Yellow.Floors {
		if floor.Yellow > std.Yellow.Max {
			return badValue("yellow.max", "%v s is shorter than the floor of %v s", std.Yellow.Max, floor.Yellow)
		}
	}
	return nil
}

// valueError is a fault in one value of a standard. Whoever has the file finds the line by its Key.
type valueError struct {
	key   string
	cause timing.Phrase
}

func badValue(key, format string, args ...any) error {
	return valueError{key, timing.Say(format, args...)}
}

func (e valueError) Error() string { return e.Phrase().String() }

// Phrase lets the error be translated.
func (e valueError) Phrase() timing.Phrase { return timing.Say("%s: %s", e.key, e.cause) }

// Key is the value's place in the file, such as yellow.max.
func (e valueError) Key() string { return e.key }
