package view

import (
	"retime/internal/capacity/priority"
	"retime/timing"
)

// ControlName words the control of a junction without signals.
func ControlName(r *priority.Result) timing.Phrase {
	switch r.Control {
	case "roundabout":
		return timing.Say("roundabout")
	case "all-way stop":
		return timing.Say("all-way stop")
	}
	methods := map[priority.Method]timing.Phrase{priority.German: timing.Say("German"), priority.English: timing.Say("English"),
		priority.American: timing.Say("American"), priority.HCM: timing.Say("HCM")}
	return timing.Say("priority (%s)", methods[r.Method])
}
