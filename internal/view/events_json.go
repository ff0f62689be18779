package view

import (
	"slices"

	"retime/internal/field/events"
	"retime/internal/job"
)

// A share has six decimals, so that its count can be recovered. What was not measured is null.
const shareDecimals = 6

type loggedJSON struct {
	Signals []loggedSignalJSON `json:"signals"`
	Study   *streetRunJSON     `json:"study,omitempty"`
	Pivot   *pivotJSON         `json:"pivot,omitempty"`
	Change  *changedJSON       `json:"change,omitempty"`
	NotesJSON
}

type loggedSignalJSON struct {
	ID          string               `json:"id"`
	Cycle       Number               `json:"cycle"`
	Offset      Number               `json:"offset"`
	Patterns    []loggedPatternJSON  `json:"patterns"`
	Events      int                  `json:"events"`
	Duplicates  int                  `json:"duplicates"`
	Coverage    Number               `json:"coverage"`
	Covered     []spanJSON           `json:"covered"`
	Preemptions int                  `json:"preemptions"`
	Phases      []loggedPhaseJSON    `json:"phases"`
	Movements   []loggedMovementJSON `json:"movements"`
	Channels    []loggedChannelJSON  `json:"channels"`
	Bins        []loggedBinJSON      `json:"bins,omitempty"`
}

type spanJSON struct {
	From string `json:"from"`
	To   string `json:"to"`
}

type loggedPatternJSON struct {
	Cycle          Number `json:"cycle"`
	Offset         Number `json:"offset"`
	ReferencePhase int    `json:"reference_phase,omitempty"`
	Cycles         int    `json:"cycles"`
	InStep         Number `json:"in_step"`
}

type tallyJSON struct {
	ID             int    `json:"id"`
	Greens         int    `json:"greens"`
	MeanGreen      Number `json:"mean_green"`
	GapOuts        int    `json:"gap_outs"`
	MaxOuts        int    `json:"max_outs"`
	ForceOffs      int    `json:"force_offs"`
	NoTermination  int    `json:"no_termination"`
	Arrivals       Number `json:"arrivals"`
	OnGreen        Number `json:"arrivals_on_green"`
	KnownOnGreen   Number `json:"known_arrivals_on_green"`
	PlatoonRatio   Number `json:"platoon_ratio"`
	Delay          Number `json:"approach_delay"`
	TotalDelay     Number `json:"total_approach_delay"`
	SplitFailures  Number `json:"split_failures"`
	Judged         int    `json:"judged_cycles"`
	JudgedGreen    Number `json:"judged_green"`
	GreenOccupancy Number `json:"green_occupancy"`
	RedOccupancy   Number `json:"red_occupancy"`
}

type loggedPhaseJSON struct {
	tallyJSON
	MedianGreen  Number           `json:"median_green"`
	Green85      Number           `json:"green_85th"`
	MedianSplit  Number           `json:"median_split"`
	Split85      Number           `json:"split_85th"`
	Skipped      Number           `json:"skipped"`
	BrokenGreens []string         `json:"broken_greens"`
	Faulty       []int            `json:"faulty_channels"`
	Lanes        []loggedLaneJSON `json:"lanes,omitempty"`
	Services     []serviceJSON    `json:"services,omitempty"`
}

type serviceJSON struct {
	Start string `json:"start"`
	Green Number `json:"green"`
}

type loggedLaneJSON struct {
	Channel int    `json:"channel"`
	Queues  int    `json:"queues"`
	Flow    Number `json:"saturation_flow"`
	Tight   Number `json:"saturation_flow_3s"`
	Loose   Number `json:"saturation_flow_5s"`
}

type loggedMovementJSON struct {
	ID          string `json:"id"`
	Vehicles    int    `json:"vehicles"`
	Flow        Number `json:"flow"`
	Utilization Number `json:"lane_utilization"`
	Faulty      []int  `json:"faulty_channels"`
}

type loggedChannelJSON struct {
	ID         int        `json:"id"`
	Actuations int        `json:"actuations"`
	Silent     []spanJSON `json:"silent,omitempty"`
	Stuck      []spanJSON `json:"stuck,omitempty"`
	Alarms     int        `json:"alarms,omitempty"`
}

type loggedBinJSON struct {
	Start      string        `json:"start"`
	Coverage   Number        `json:"coverage"`
	Actuations map[int]int32 `json:"actuations"`
	Phases     []tallyJSON   `json:"phases"`
	AsRun      []asRunJSON   `json:"as_run,omitempty"`
}

type asRunJSON struct {
	Code  int    `json:"code"`
	Count int32  `json:"count"`
	Mean  Number `json:"mean"`
}

// LoggedJSON is the object of `events`. With bins, it has each quarter of an hour and each green.
func (c *Console) LoggedJSON(r *job.LogStudy, bins bool) any {
	if !c.Muted {
		return nil
	}
	object := loggedJSON{Study: newStreetRunJSON(r.Street), Pivot: c.newPivotJSON(r.Pivoted), Change: newChangedJSON(r.Changed),
		NotesJSON: c.notesJSON(r.AllNotes())}
	for _, s := range r.Signals {
		object.Signals = append(object.Signals, newLoggedSignalJSON(s, bins))
	}
	return object
}

func stamp(t events.Time) string { return t.Clock().Format("2006-01-02T15:04:05.999") }

func seconds(t events.Time) Number { return Rounded(t.Seconds(), 3) }

// listOf converts each item, and gives an empty array for none.
func listOf[T, J any](items []T, convert func(T) J) []J {
	list := make([]J, len(items))
	for i, item := range items {
		list[i] = convert(item)
	}
	return list
}

func spansJSON(spans events.Spans) []spanJSON {
	return listOf(spans, func(s events.Span) spanJSON { return spanJSON{stamp(s.From), stamp(s.To)} })
}

func newLoggedSignalJSON(s *events.Signal, bins bool) loggedSignalJSON {
	object := loggedSignalJSON{
		ID: s.ID, Events: s.Events, Duplicates: s.Duplicates, Preemptions: s.Preemptions,
		Coverage: Rounded(s.Coverage.Share(), shareDecimals),
		Covered:  spansJSON(s.Coverage.Covered),
		Patterns: listOf(s.Patterns, func(p events.Pattern) loggedPatternJSON {
			return loggedPatternJSON{seconds(p.Cycle), seconds(p.Offset), p.Reference, len(p.InStep), Rounded(inStepShare(s, p), 3)}
		}),
		Phases: listOf(s.Phases, func(p *events.Phase) loggedPhaseJSON { return newLoggedPhaseJSON(s, p, bins) }),
		Movements: listOf(s.Movements(), func(m events.Movement) loggedMovementJSON {
			return loggedMovementJSON{job.MovementName(m), m.Total(), Rounded(s.Flow(m), 1), Rounded(m.LaneUtilization(), shareDecimals),
				append([]int{}, job.Faults(m.Channels...)...)}
		}),
		Channels: listOf(s.Channels, func(c *events.Channel) loggedChannelJSON {
			return loggedChannelJSON{c.Number, c.Total, spansJSON(c.Silent), spansJSON(c.Stuck), c.Alarms}
		}),
	}
	if len(s.Patterns) > 0 {
		object.Cycle, object.Offset = object.Patterns[0].Cycle, object.Patterns[0].Offset
	}
	for i := 0; bins && i < len(s.Bins); i++ {
		object.Bins = append(object.Bins, newLoggedBinJSON(s, i))
	}
	return object
}

func newTallyJSON(phase int, t events.Tally) tallyJSON {
	judged := float64(t.Judged)
	object := tallyJSON{
		ID: phase, Greens: t.Greens, MeanGreen: Rounded(t.MeanGreen(), 4), NoTermination: t.Unended,
		GapOuts: t.Ended(events.GapOut), MaxOuts: t.Ended(events.MaxOut), ForceOffs: t.Ended(events.ForceOff),
		OnGreen: Rounded(t.Published.Share(), shareDecimals), KnownOnGreen: Rounded(t.Known.Share(), shareDecimals),
		PlatoonRatio: Rounded(t.PlatoonRatio(), 3), Delay: Rounded(t.Delay(), shareDecimals),
		Judged: t.Judged, JudgedGreen: Rounded(t.JudgedGreen.Seconds()/judged, shareDecimals),
		GreenOccupancy: Rounded(t.GreenOccupancy/judged, shareDecimals), RedOccupancy: Rounded(t.RedOccupancy/judged, shareDecimals),
	}
	if t.Published.All > 0 || t.KnownTime > 0 {
		object.Arrivals, object.TotalDelay = Rounded(float64(t.Published.All), 0), seconds(t.Waiting)
	}
	if t.Judged > 0 {
		object.SplitFailures = Rounded(float64(t.SplitFailures), 0)
	}
	return object
}

func newLoggedPhaseJSON(s *events.Signal, p *events.Phase, services bool) loggedPhaseJSON {
	object := loggedPhaseJSON{tallyJSON: newTallyJSON(p.Number, p.Total), BrokenGreens: listOf(p.Broken, stamp),
		Faulty: append([]int{}, job.Faults(slices.Concat(p.Advance, p.Presence)...)...)}
	if len(p.Services) > 0 {
		greens, splits := events.Each(p.Services, events.Service.GreenTime), events.Each(p.Services, events.Service.Split)
		object.MedianGreen, object.Green85 = seconds(events.Quantile(greens, events.Median)), seconds(events.Quantile(greens, events.EightyFifth))
		object.MedianSplit, object.Split85 = seconds(events.Quantile(splits, events.Median)), seconds(events.Quantile(splits, events.EightyFifth))
		object.Skipped = Rounded(skipped(s, p), 3)
	}
	for _, lane := range p.Lanes {
		if tight, usual, loose := lane.Flows(); len(lane.Queues) >= events.FewestQueues {
			object.Lanes = append(object.Lanes, loggedLaneJSON{lane.Channel.Number, len(lane.Queues), Rounded(usual, 0), Rounded(tight, 0), Rounded(loose, 0)})
		}
	}
	if services {
		object.Services = listOf(p.Services, func(s events.Service) serviceJSON { return serviceJSON{stamp(s.Green), seconds(s.GreenTime())} })
	}
	return object
}

func newLoggedBinJSON(s *events.Signal, i int) loggedBinJSON {
	bin := s.Bins[i]
	object := loggedBinJSON{Start: stamp(bin.Start), Coverage: Rounded(float64(bin.Covered)/float64(events.BinLength), 3),
		Actuations: map[int]int32{},
		Phases:     listOf(s.Phases, func(p *events.Phase) tallyJSON { return newTallyJSON(p.Number, p.Bins[i]) })}
	for _, c := range s.Channels {
		if c.Ons[i] > 0 {
			object.Actuations[c.Number] = c.Ons[i]
		}
	}
	for index, mean := range bin.AsRun {
		if mean.Count > 0 {
			object.AsRun = append(object.AsRun, asRunJSON{events.AsRunCode(index), mean.Count, Rounded(mean.Value(), shareDecimals)})
		}
	}
	return object
}
