package view

import (
	"retime/internal/job"
	"retime/internal/simulation/highwayfit"
	"retime/timing"
)

// PrintHighwayDrivers prints how default and calibrated drivers match a highway link. It returns the object for --json.
func (c *Console) PrintHighwayDrivers(h *job.HighwayDrivers) any {
	r := h.Result
	c.Say("Highway link of %.0f m, limit %.0f km/h, lanes: %d", h.Link.Length, h.Link.SpeedLimit, h.Link.Lanes)
	c.Say("Generations: %d; runs of SUMO: %d", r.Generations, r.Runs)
	if r.Generations > 0 && !r.Evolved {
		c.Say("The genetic search did not beat the direct solution, which is kept")
	}
	if r.Interrupted {
		c.Say("The search was interrupted; these are the best drivers so far")
	}
	c.printScreening(r.Screened)
	c.Heading("The %d intervals that the search used, on fresh seeds", r.Seen.Intervals)
	c.printLinkAgreement(r.Seen)
	c.Heading("The %d intervals that it did not see", r.Unseen.Intervals)
	c.printLinkAgreement(r.Unseen)
	c.PrintNotes(h.Notes)
	object := highwayDriversJSON{
		linkAgreementJSON: newLinkAgreementJSON(r.Unseen),
		Seen:              newLinkAgreementJSON(r.Seen),
		Screening:         []screenedJSON{},
		Generations:       r.Generations,
		Evolved:           r.Evolved,
		Runs:              r.Runs,
		Interrupted:       r.Interrupted,
		NotesJSON:         c.notesJSON(h.Notes),
	}
	for _, s := range r.Screened {
		object.Screening = append(object.Screening,
			screenedJSON{s.Name, Rounded(s.FlowP, 3), Rounded(s.TimeP, 3), s.Matters(), Rounded(s.Value, 2)})
	}
	return object
}

func (c *Console) printScreening(screened []highwayfit.Screened) {
	if len(screened) == 0 {
		return
	}
	c.Heading("Screening")
	table := NewTable(TextColumn("Parameter"), NumberColumn("Lowest", ""), NumberColumn("Highest", ""),
		NumberColumn("Flow", "p"), NumberColumn("Travel time", "p"), TextColumn("Matters"), NumberColumn("Adopted", ""))
	for _, s := range screened {
		table.Row(s.Name, Fixed(s.Low, 1), Fixed(s.High, 1), Fixed(s.FlowP, 3), Fixed(s.TimeP, 3), yesOrNo(new(s.Matters())),
			Fixed(s.Value, 2))
	}
	c.PrintTable(table)
}

func (c *Console) printLinkAgreement(a highwayfit.Agreement) {
	speeds := NewTable(TextColumn("Mean speed"), NumberColumn("Sample", ""), NumberColumn("Observed", "km/h"),
		NumberColumn("SUMO's defaults", "km/h"), NumberColumn("Calibrated", "km/h"),
		NumberColumn("K-S gap", ""), NumberColumn("Allowed", ""), TextColumn("Passes"))
	for _, s := range a.Speeds {
		speeds.Row(s.Class.Phrase(), s.Sample, Fixed(s.Observed, 1), Fixed(s.Simulated.Before, 1),
			Fixed(s.Simulated.After, 1), Fixed(s.Gap.After, 3), Fixed(s.Critical.After, 3), yesOrNo(new(s.Passes())))
	}
	c.PrintTable(speeds)
	flows := NewTable(TextColumn("Flow"), NumberColumn("Observed", "veh/h"), NumberColumn("SUMO's defaults", "veh/h"),
		NumberColumn("Calibrated", "veh/h"), NumberColumn("GEH", ""))
	for _, f := range a.Flows {
		place := timing.Say("at the entry")
		if f.Exit {
			place = timing.Say("at the exit")
		}
		flows.Row(place, Fixed(f.Observed, 0), Fixed(f.Simulated.Before, 0), Fixed(f.Simulated.After, 0),
			Fixed(f.GEH.After, 1))
	}
	c.Gap()
	c.PrintTable(flows)
	c.Gap()
	c.Say("Fitness: %.1f of 100, against %.1f with the default drivers", a.Fitness.After, a.Fitness.Before)
}

// highwayDriversJSON leads with the intervals that the search did not see.
type highwayDriversJSON struct {
	linkAgreementJSON
	Seen        linkAgreementJSON `json:"seen"`
	Screening   []screenedJSON    `json:"screening"`
	Generations int               `json:"generations"`
	Evolved     bool              `json:"evolved"`
	Runs        int               `json:"runs"`
	Interrupted bool              `json:"interrupted"`
	NotesJSON
}

type linkAgreementJSON struct {
	Targets       []linkTargetJSON `json:"targets"`
	Fitness       Number           `json:"fitness"`
	FitnessBefore Number           `json:"fitness_before"`
	Intervals     int              `json:"intervals"`
}

type linkTargetJSON struct {
	Name     string     `json:"name"`
	Unit     string     `json:"unit"`
	Observed Number     `json:"observed"`
	Before   Number     `json:"before"`
	After    Number     `json:"after"`
	GEH      Number     `json:"geh,omitzero"`
	Test     *curveTest `json:"ks,omitempty"`
}

type curveTest struct {
	Sample   int    `json:"sample"`
	Gap      Number `json:"gap"`
	Critical Number `json:"critical"`
	Passes   bool   `json:"passes"`
}

type screenedJSON struct {
	Name    string `json:"name"`
	FlowP   Number `json:"flow_p"`
	TimeP   Number `json:"travel_time_p"`
	Matters bool   `json:"matters"`
	Value   Number `json:"value"`
}

func newLinkAgreementJSON(a highwayfit.Agreement) linkAgreementJSON {
	object := linkAgreementJSON{
		Fitness:       Rounded(a.Fitness.After, 2),
		FitnessBefore: Rounded(a.Fitness.Before, 2),
		Intervals:     a.Intervals,
	}
	target := func(name, unit string, observed float64, simulated highwayfit.Change) linkTargetJSON {
		return linkTargetJSON{Name: name, Unit: unit, Observed: Rounded(observed, 2), Before: Rounded(simulated.Before, 2),
			After: Rounded(simulated.After, 2)}
	}
	for _, s := range a.Speeds {
		speed := target("speed "+s.Class.String(), "km/h", s.Observed, s.Simulated)
		speed.Test = &curveTest{s.Sample, Rounded(s.Gap.After, 3), Rounded(s.Critical.After, 3), s.Passes()}
		object.Targets = append(object.Targets, speed)
	}
	for _, f := range a.Flows {
		name := "flow entry"
		if f.Exit {
			name = "flow exit"
		}
		flow := target(name, "veh/h", f.Observed, f.Simulated)
		flow.GEH = Rounded(f.GEH.After, 2)
		object.Targets = append(object.Targets, flow)
	}
	return object
}
