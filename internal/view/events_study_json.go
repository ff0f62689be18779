package view

import (
	"retime/internal/field/events"
	"retime/internal/job"
	"retime/timing"
)

type streetRunJSON struct {
	Period   string             `json:"period"`
	RunsPlan bool               `json:"runs_plan"`
	Signals  []streetSignalJSON `json:"intersections"`
}

type streetSignalJSON struct {
	ID       string            `json:"id"`
	RunsPlan bool              `json:"runs_plan"`
	Late     Number            `json:"late"`
	Phases   []streetPhaseJSON `json:"phases"`
}

type streetPhaseJSON struct {
	ID               timing.PhaseID `json:"id"`
	Green            Number         `json:"mean_green"`
	PredictedGreen   Number         `json:"predicted_mean_green"`
	OnGreen          Number         `json:"arrivals_on_green"`
	PredictedOnGreen Number         `json:"predicted_arrivals_on_green"`
}

func newStreetRunJSON(street *job.Street) *streetRunJSON {
	if street == nil {
		return nil
	}
	object := &streetRunJSON{Period: street.Period.ID, RunsPlan: true}
	for _, s := range street.Signals {
		signal := streetSignalJSON{ID: s.Signal.ID, RunsPlan: s.RunsPlan}
		if s.Pattern != nil {
			signal.Late = seconds(s.Late)
		}
		for i, m := range s.Measures {
			signal.Phases = append(signal.Phases, streetPhaseJSON{s.Phases[i].Planned.ID, Rounded(m.Green, 1), Rounded(m.PredictedGreen, 1),
				Rounded(m.OnGreen, 4), Rounded(m.PredictedOnGreen, 4)})
		}
		object.RunsPlan = object.RunsPlan && s.RunsPlan
		object.Signals = append(object.Signals, signal)
	}
	return object
}

type pivotJSON struct {
	Measured  Number          `json:"measured"`
	Predicted Number          `json:"predicted"`
	Links     []pivotLinkJSON `json:"links"`
	Plan      ResultJSON      `json:"plan"`
	savedJSON
}

type pivotLinkJSON struct {
	Corridor  string `json:"corridor"`
	From      string `json:"from"`
	To        string `json:"to"`
	Moves     int    `json:"moves"`
	Flow      Number `json:"flow"`
	Measured  Number `json:"measured"`
	Predicted Number `json:"predicted"`
}

func (c *Console) newPivotJSON(p *job.Pivoted) *pivotJSON {
	if p == nil {
		return nil
	}
	measured, predicted := p.OnGreen()
	links := listOf(p.Links, func(l job.PivotLink) pivotLinkJSON {
		return pivotLinkJSON{l.Corridor, l.From, l.To, l.Later, Rounded(l.Flow(), 0), Rounded(l.OnGreen(0)/l.Flow(), 4),
			Rounded(l.Predicted()/l.Flow(), 4)}
	})
	return &pivotJSON{Rounded(measured, 4), Rounded(predicted, 4), links, c.PlanJSON(p.Period, p.Plans, job.Notes{}), newSavedJSON(p.Saving)}
}

type changedJSON struct {
	Verdict events.Verdict  `json:"verdict"`
	Overall []changeRowJSON `json:"overall"`
	Phases  []changeRowJSON `json:"phases"`
}

type changeRowJSON struct {
	Signal  string             `json:"signal,omitempty"`
	Phase   int                `json:"phase,omitempty"`
	Measure events.MeasureName `json:"measure"`
	Before  Number             `json:"before"`
	After   Number             `json:"after"`
	Low     Number             `json:"ci95_low"`
	High    Number             `json:"ci95_high"`
	Days    int                `json:"days,omitempty"`
	Bins    int                `json:"bins,omitempty"`
	Verdict events.Verdict     `json:"verdict"`
}

func newChangedJSON(c *job.Changed) *changedJSON {
	if c == nil {
		return nil
	}
	convert := func(r events.Change) changeRowJSON {
		row := changeRowJSON{r.Signal, r.Phase, r.Measure, Rounded(r.Before, 4), Rounded(r.After, 4), Rounded(r.Low, 4), Rounded(r.High, 4),
			0, r.Units, r.Verdict}
		if r.ByDay {
			row.Days, row.Bins = r.Units, 0
		}
		return row
	}
	return &changedJSON{c.Verdict, listOf(c.Overall, convert), listOf(c.ByPhase, convert)}
}
