package view

import (
	"retime/internal/capacity/highway"
	"retime/internal/capacity/street"
	"retime/internal/job"
	"retime/internal/rule/term"
)

// PrintRoad prints the grade of one highway, and returns the object for --json.
func (c *Console) PrintRoad(model highway.Model, r highway.Result, notes job.Notes) any {
	table := NewTable(append([]Column{TextColumn("Model")}, highwayColumns()...)...)
	table.Row(append([]any{term.Word(model)}, highwayCells(&r)...)...)
	c.PrintTable(table)
	c.PrintNotes(notes)
	return roadJSON{model, newHighwayJSON(&r), c.notesJSON(notes)}
}

// PrintHighwayLinks prints those of a period, and returns the object for --json.
func (c *Console) PrintHighwayLinks(j *job.Job, p job.Period, links []street.HighwayLink, notes job.Notes) any {
	c.PrintTitle(j, p)
	if len(links) == 0 {
		c.Say("No corridor link is a multilane highway, with signals more than 3.2 km apart.")
	}
	c.printHighways(links)
	c.PrintNotes(notes)
	return highwaysJSON{p.ID, highwayLinksJSON(links), c.notesJSON(notes)}
}

// printHighways prints highway links, or nothing if there are none.
func (c *Console) printHighways(links []street.HighwayLink) {
	if len(links) == 0 {
		return
	}
	c.Heading("Highway links")
	table := NewTable(append([]Column{TextColumn("From"), TextColumn("To"), NumberColumn("Length", "km")},
		highwayColumns()...)...)
	for _, l := range links {
		table.Row(append([]any{l.From, l.To, Fixed(l.Length/metresPerKM, 1)}, highwayCells(l.Result)...)...)
	}
	c.PrintTable(table)
}

func highwayColumns() []Column {
	return []Column{
		NumberColumn("Free flow", "km/h"),
		NumberColumn("Flow", "pc/h/ln"),
		NumberColumn("Capacity", "pc/h/ln"),
		NumberColumn("v/c", ""),
		NumberColumn("Speed", "km/h"),
		NumberColumn("Density", "pc/km/ln"),
		TextColumn("LOS"),
	}
}

func highwayCells(r *highway.Result) []any {
	return []any{Fixed(r.FreeFlow, 1), Fixed(r.Flow, 0), Fixed(r.Capacity, 0), Fixed(r.VC, 2), fixedIfAny(r.Speed, 1),
		fixedIfAny(r.Density, 1), r.LOS}
}

type roadJSON struct {
	Model highway.Model `json:"model"`
	*highwayJSON
	NotesJSON
}

type highwaysJSON struct {
	Period string            `json:"period"`
	Links  []highwayLinkJSON `json:"highways"`
	NotesJSON
}

type curveJSON struct {
	FreeFlow        Number `json:"free_flow_speed"`
	Breakpoint      Number `json:"breakpoint"`
	Capacity        Number `json:"capacity"`
	SpeedAtCapacity Number `json:"speed_at_capacity"`
	Exponent        Number `json:"exponent"`
}

func newCurveJSON(c highway.Curve) curveJSON {
	return curveJSON{
		FreeFlow:        Rounded(c.FreeFlow, 2),
		Breakpoint:      Rounded(c.Breakpoint, 1),
		Capacity:        Rounded(c.Capacity, 2),
		SpeedAtCapacity: Rounded(c.SpeedAtCapacity, 2),
		Exponent:        Rounded(c.Exponent, 3),
	}
}

type highwayJSON struct {
	curveJSON
	Flow    Number `json:"flow"`
	VC      Number `json:"vc"`
	Speed   Number `json:"speed"`
	Density Number `json:"density"`
	LOS     string `json:"los"`
}

func newHighwayJSON(r *highway.Result) *highwayJSON {
	if r == nil {
		return nil
	}
	return &highwayJSON{
		curveJSON: newCurveJSON(r.Curve),
		Flow:      Rounded(r.Flow, 1),
		VC:        Rounded(r.VC, 3),
		Speed:     roundedIfAny(r.Speed, 3),
		Density:   roundedIfAny(r.Density, 3),
		LOS:       r.LOS,
	}
}

type highwayLinkJSON struct {
	From   string `json:"from"`
	To     string `json:"to"`
	Length Number `json:"length_m"`
	*highwayJSON
}

func highwayLinksJSON(links []street.HighwayLink) []highwayLinkJSON {
	entries := make([]highwayLinkJSON, len(links))
	for i, l := range links {
		entries[i] = highwayLinkJSON{l.From, l.To, Rounded(l.Length, 1), newHighwayJSON(l.Result)}
	}
	return entries
}
