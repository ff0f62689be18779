package web

import "cmp"

// focus is what the page is looking at. The page keeps it in its address.
type focus struct {
	Period   string `json:"period"`
	Place    string `json:"place"`
	Junction string `json:"junction"`
	Platoons bool   `json:"platoons"`
	Base     bool   `json:"base"` // draw the timing that was opened
	Sheet    string `json:"sheet"`
	// Scope and Periods say how far a retiming reaches.
	Scope   string `json:"scope"`
	Periods string `json:"periods"`
	// Cycles and Stretch zoom the time-space diagram, and the rest the map; see package diagram.
	Cycles  int     `json:"cycles"`
	Stretch float64 `json:"stretch"`
	MapZoom float64 `json:"mapZoom"`
	MapX    float64 `json:"mapX"`
	MapY    float64 `json:"mapY"`
}

// The sheets that the main part of the page can show.
const (
	diagramSheet = "diagram"
	mapSheet     = "map"
	compareSheet = "compare"
)

// How far a retiming can reach.
const (
	thisPlace    = "place"
	wholeNetwork = "network"
	thisPeriod   = "one"
	allPeriods   = "all"
)

// reach fills in a scope and periods that are not given, with the widest or the narrowest.
func (v focus) reach(widest bool) focus {
	if widest {
		v.Scope = cmp.Or(v.Scope, wholeNetwork)
		v.Periods = cmp.Or(v.Periods, allPeriods)
	}
	v.Scope = cmp.Or(v.Scope, thisPlace)
	v.Periods = cmp.Or(v.Periods, thisPeriod)
	return v
}

// bounded keeps the zooms within what can be drawn.
func (v focus) bounded() focus {
	const mostCycles, mostStretch, mostZoom, edge = 8, 16, 64, 0.5
	if v.Sheet != mapSheet && v.Sheet != compareSheet {
		v.Sheet = diagramSheet
	}
	v.Cycles = min(max(v.Cycles, 0), mostCycles)
	v.Stretch = min(max(v.Stretch, 1), mostStretch)
	v.MapZoom = min(max(v.MapZoom, 1), mostZoom)
	v.MapX = min(max(v.MapX, -edge), edge)
	v.MapY = min(max(v.MapY, -edge), edge)
	return v
}
