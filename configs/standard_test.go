package configs_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"retime/configs"
)

func ExampleStandard() {
	for _, name := range configs.StandardNames() {
		std, _ := configs.Standard(name)
		fmt.Printf("%s: cycles up to %v s, walking at %.4f m/s\n", std.Name, std.Cycle.Max, std.Pedestrians.WalkingSpeed)
	}
	// Output:
	// contran: cycles up to 120 s, walking at 1.2000 m/s
	// mutcd: cycles up to 180 s, walking at 1.0668 m/s
	// basic: cycles up to 120 s, walking at 1.2000 m/s
}

func TestAnAgencyChangesOnlyWhatItStates(t *testing.T) {
	f := configs.StandardFile{Extends: "mutcd"}
	f.Pedestrians.WalkingSpeed = new(2.8)
	for units, want := range map[string]float64{"": 0.85344, "us": 0.85344} {
		f.Units = units
		std, err := f.Standard()
		if err != nil || math.Abs(float64(std.Pedestrians.WalkingSpeed)-want) > 1e-9 || math.Abs(std.Yellow.Deceleration-3.048) > 1e-9 {
			t.Errorf("units %q: got %+v, %v", units, std, err)
		}
	}
	f.Units = "metric"
	if _, err := f.Standard(); err == nil || !strings.HasPrefix(err.Error(), "pedestrians.walking_speed: ") {
		t.Errorf("2.8 m/s: got %v", err)
	}
	if _, err := configs.Standard("../x"); err == nil || !strings.Contains(err.Error(), "contran, mutcd, basic") {
		t.Errorf("unknown name: got %v", err)
	}
}
