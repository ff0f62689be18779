package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"retime/internal/capacity/priority"
	"retime/internal/capacity/street"
	"retime/internal/study"
	"retime/timing"
)

func newPriorityCommand(a *app) *cobra.Command {
	var f studyFlags
	var method priority.Method
	var gaps priority.Gaps
	var conflicting, flow float64
	var signal bool
	cmd := &cobra.Command{
		Use:     "priority [STUDY]",
		GroupID: groupOther,
		Short:   "Evaluate junctions without signals",
		Long: `Evaluate a study's stop and give-way junctions, all-way stops and roundabouts: capacity,
reserve, delay and level of service. Without STUDY, find the capacity of one movement.`,
		Example: `  retime priority study.yaml --method german
  retime priority study.yaml --signal
  retime priority --method german --conflicting 900 --critical-gap 4.9 --follow-up 3.5`,
		Args: takesAtMost("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return a.oneMovement(cmd, method, conflicting, flow, gaps)
			}
			if err := refuseFlags(cmd, "is for one movement, without STUDY", "conflicting", "critical-gap", "follow-up", "flow"); err != nil {
				return err
			}
			j, err := a.load(args[0], f)
			if err != nil {
				return err
			}
			return a.priorityJunctions(j, street.Options{Priority: method}, signal)
		},
	}
	wordFlag(cmd, &method, "method", "`method` in place of the study's", "german", "english", "american", "hcm")
	boundedFlag(cmd, &conflicting, "conflicting", 0, 10000, "flow to which the movement gives way, in `veh/h`")
	boundedFlag(cmd, &gaps.Critical, "critical-gap", 1, 20, "shortest gap that is taken, in `seconds`")
	boundedFlag(cmd, &gaps.FollowUp, "follow-up", 1, 10, "headway of drivers who share a gap, in `seconds`")
	boundedFlag(cmd, &flow, "flow", 0, 10000, "the movement's own demand in `veh/h`, for its reserve and delay")
	cmd.Flags().BoolVar(&signal, "signal", false, "set signs against a designed signal; --only may name signalled junctions too")
	f.add(cmd)
	a.jsonFlag(cmd)
	cmd.AddCommand(newSurveyCommand(a))
	return cmd
}

func (a *app) oneMovement(cmd *cobra.Command, method priority.Method, conflicting, flow float64, gaps priority.Gaps) error {
	var assumed []timing.Phrase
	if method == "" {
		method, assumed = priority.German, []timing.Phrase{timing.Say("the method is the German one")}
	}
	needed := []string{"conflicting", "critical-gap"}
	if gaps = method.Complete(gaps); gaps.FollowUp == 0 {
		needed = append(needed, "follow-up")
	}
	if !cmd.Flags().Changed("conflicting") {
		return usageError(cmd, "missing STUDY, or --conflicting")
	}
	if err := errors.Join(requireFlags(cmd, needed...), refuseFlags(cmd, "needs STUDY", "signal", "period", "only", "standard", "corridor")); err != nil {
		return err
	}
	var findings []timing.Finding
	if gaps.FollowUp > gaps.Critical {
		findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: "out-of-range", Value: gaps.FollowUp, Limit: gaps.Critical,
			Message: timing.Say("the follow-up time is longer than the critical gap; have the two been swapped?")})
	}
	assumed = append(assumed, method.StandIns()...)
	lane := method.Rate(flow, conflicting, gaps)
	a.say("Capacity: %.0f an hour (%s method, critical gap %.4g s, follow-up %.4g s)", lane.Capacity, string(method), gaps.Critical, gaps.FollowUp)
	object := struct {
		Method priority.Method `json:"method"`
		priorityLaneJSON
		notesJSON
	}{method, priorityLaneJSON{Capacity: rounded(lane.Capacity, 2)}, a.notesJSON(findings, assumed)}
	if cmd.Flags().Changed("flow") {
		g := newGrid(priorityLaneColumns()...)
		g.row(priorityLaneCells(lane)...)
		a.gap()
		a.printGrid(g)
		object.priorityLaneJSON = newPriorityLaneJSON(lane)
	}
	a.printFindings(findings)
	a.printAssumptions(assumed)
	return a.printJSON(object)
}

// part is the period as --only has cut it.
func (p period) part() study.Period {
	part := p.Period
	part.Network = p.network
	return part
}

func (a *app) priorityJunctions(j *job, o street.Options, againstSignal bool) error {
	var object struct {
		Period   string         `json:"period"`
		Priority []priorityJSON `json:"priority"`
		Controls []controlJSON  `json:"controls,omitempty"`
		notesJSON
	}
	if len(j.periods[0].Unsignalised) == 0 && (!againstSignal || j.flags.only == nil) {
		return fmt.Errorf("%s has no junction without signals among those chosen\nMark one with `control: priority`, or try signs at a signal with --signal --only ID", j.path)
	}
	for _, p := range j.periods {
		result := street.Priority(j.study, p.part(), o)
		findings, assumptions := result.Findings, result.Assumptions
		a.printTitle(j, p)
		a.printPriorityMovements(result.Priority)
		a.printPriority(result.Priority)
		object.Period, object.Priority = p.ID, prioritiesJSON(result.Priority)
		if againstSignal {
			compared := street.CompareControl(j.study, p.part(), j.flags.only, o)
			a.printControls(compared.Controls)
			object.Controls = controlsJSON(compared.Controls)
			findings, assumptions = distinctFindings(findings, compared.Findings), slices.Concat(assumptions, compared.Assumptions)
		}
		findings = append(findings, p.findingsWithoutSignals(j)...)
		a.printFindings(findings)
		a.printAssumptions(assumptions)
		object.notesJSON = a.notesJSON(findings, assumptions)
	}
	return a.printJSON(object)
}

// findingsWithoutSignals returns what reading the study found at the chosen junctions without signals.
func (p period) findingsWithoutSignals(j *job) []timing.Finding {
	chosen := map[string]bool{}
	for _, u := range p.Unsignalised {
		chosen[u.ID] = true
	}
	return slices.DeleteFunc(slices.Clone(j.study.Findings), func(f timing.Finding) bool { return !chosen[f.Junction] })
}

func (a *app) printPriorityMovements(results []*priority.Result) {
	if !a.verbose && len(results) > mostDetailed {
		return
	}
	g := newGrid(textColumn("Junction"), textColumn("Movement"), numberColumn("Rank", ""), numberColumn("Flow", "/h"), numberColumn("Conflicting", "/h"),
		numberColumn("Critical gap", "s"), numberColumn("Follow-up", "s"), numberColumn("Unimpeded", "/h"), numberColumn("Capacity", "/h"))
	for _, r := range results {
		var id any = r.ID
		for _, m := range r.Movements {
			g.row(id, m.ID, m.Rank, fixed(m.Flow, 0), fixed(m.Conflicting, 0), fixed(m.CriticalGap, 2), fixed(m.FollowUp, 2), fixed(m.Basic, 0), fixed(m.Capacity, 0))
			id = nil
		}
	}
	a.gap()
	a.printGrid(g)
}

func priorityLaneColumns() []column {
	return []column{numberColumn("Flow", "/h"), numberColumn("Capacity", "/h"), numberColumn("Practical", "/h"), numberColumn("Reserve", "/h"),
		numberColumn("v/c", ""), numberColumn("Wait", "s"), numberColumn("Delay", "s/veh"), numberColumn("Queue", "veh"), textColumn("LOS")}
}

func priorityLaneCells(l priority.Lane) []any {
	return []any{fixed(l.Flow, 0), fixed(l.Capacity, 0), fixedIfAny(l.Practical, 0), fixed(l.Reserve, 0),
		fixed(l.VC, 2), fixedIfAny(l.Wait, 1), fixed(l.Delay, 1), fixed(l.Queue95, 1), l.LOS}
}

// fixedIfAny is a cell that is blank for nil.
func fixedIfAny(value *float64, decimals int) any {
	if value == nil {
		return nil
	}
	return fixed(*value, decimals)
}

// roundedIfAny is not known for nil.
func roundedIfAny(value *float64, decimals int) jsonNumber {
	if value == nil {
		return jsonNumber{}
	}
	return rounded(*value, decimals)
}

// printPriority prints the lanes that give way at each junction, or nothing if there are none.
func (a *app) printPriority(results []*priority.Result) {
	if len(results) == 0 {
		return
	}
	a.heading("Junctions without signals")
	g := newGrid(append([]column{textColumn("Junction"), textColumn("Control"), textColumn("Lane")}, priorityLaneColumns()...)...)
	shown := worstFirst(a.console, results, func(r *priority.Result) float64 { return r.Flow * r.Delay })
	for _, r := range shown {
		first := []any{r.ID, controlName(r)}
		for _, l := range r.Lanes {
			g.row(slices.Concat(first, []any{l.Approach + " " + l.Turns}, priorityLaneCells(l))...)
			first = []any{nil, nil}
		}
		g.row(first[0], first[1], timing.Say("all"), fixed(r.Flow, 0), nil, nil, nil, nil, nil, fixed(r.Delay, 1), nil, r.LOS)
	}
	a.printGrid(g)
	a.noteHiddenRows(len(results) - len(shown))
}

func (a *app) noteHiddenRows(n int) {
	if n > 0 {
		a.say("    and %d more (--verbose shows all)", n)
	}
}

func controlName(r *priority.Result) timing.Phrase {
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

// printControls sets signs against signals, or prints nothing if there are no junctions.
func (a *app) printControls(controls []street.Control) {
	if len(controls) == 0 {
		return
	}
	a.heading("Signs against a designed signal")
	g := newGrid(textColumn("Junction"), textColumn("Control"), numberColumn("Cycle", "s"), numberColumn("v/c", "max"),
		numberColumn("Mean delay", "s/veh"), numberColumn("Worst lane", "s/veh"), textColumn("LOS"))
	shown := worstFirst(a.console, controls, func(c street.Control) float64 { return c.Signs.Flow * (c.Signs.Delay - c.Signal.Delay) })
	for _, c := range shown {
		signs, signal := c.Signs.Summary(), c.Signal
		g.row(c.ID, controlName(c.Signs), nil, fixed(signs.VC, 2), fixed(signs.Delay, 1), fixed(signs.WorstDelay, 1), signs.LOS)
		g.row(nil, timing.Say("signal"), c.Plan.Cycle, fixed(signal.VC, 2), fixed(signal.Delay, 1), fixed(signal.WorstDelay, 1), signal.LOS)
	}
	a.printGrid(g)
	a.noteHiddenRows(len(controls) - len(shown))
}
