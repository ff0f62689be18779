package view

import (
	"retime/internal/study"
	"retime/internal/view/diagram"
	"retime/internal/view/locale"
	"retime/timing"
)

// percent turns a share into a percentage.
const percent = 100

const metresPerKM = 1000

// Notation is the reader's language, with the units in which a study shows lengths and speeds.
func (c *Console) Notation(units study.Units) diagram.Notation { return NotationOf(c.Lang, units) }

// NotationOf is [Console.Notation] for a page.
func NotationOf(lang *locale.Printer, units study.Units) diagram.Notation {
	if units == study.US {
		return diagram.Notation{
			Printer:    lang,
			Length:     timing.Foot,
			Speed:      timing.MPH,
			LengthName: "ft",
			SpeedName:  "mph",
		}
	}
	return diagram.Notation{Printer: lang, Length: 1, Speed: timing.KMH, LengthName: "m", SpeedName: "km/h"}
}
