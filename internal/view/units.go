package view

import (
	"retime/internal/study"
	"retime/internal/view/diagram"
	"retime/timing"
)

// percent turns a share into a percentage.
const percent = 100

const metresPerKM = 1000

// Notation is the reader's language, with the units in which a study shows lengths and speeds.
func (c *Console) Notation(units study.Units) diagram.Notation {
	if units == study.US {
		return diagram.Notation{
			Printer:    c.Lang,
			Length:     timing.Foot,
			Speed:      timing.MPH,
			LengthName: "ft",
			SpeedName:  "mph",
		}
	}
	return diagram.Notation{Printer: c.Lang, Length: 1, Speed: timing.KMH, LengthName: "m", SpeedName: "km/h"}
}
