package drivers

import "retime/coordination"

// Guess returns drivers who discharge about as the study's lanes do, without running SUMO.
func Guess(*coordination.Network) *Drivers {
	return &Drivers{Version: Version, Step: 1, Types: []Type{
		{Class: Car, SpeedFactor: 1, SpeedDeviation: 0.1, Tau: 1, MinGap: 2.5, Sigma: 0.5, Accel: 2.6, Length: 5},
		{Class: Heavy, SpeedFactor: 1, SpeedDeviation: 0.05, Tau: 1, MinGap: 2.5, Sigma: 0.5, Accel: 1.3, Length: 7.1},
	}}
}
