package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"retime/internal/capacity/priority"
	"retime/internal/capacity/street"
	"retime/internal/job"
	"retime/internal/view"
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
	a.Say("Capacity: %.0f an hour (%s method, critical gap %.4g s, follow-up %.4g s)", lane.Capacity, string(method), gaps.Critical, gaps.FollowUp)
	object := struct {
		Method priority.Method `json:"method"`
		priorityLaneJSON
		view.NotesJSON
	}{method, priorityLaneJSON{Capacity: view.Rounded(lane.Capacity, 2)}, a.Notes(findings, assumed)}
	if cmd.Flags().Changed("flow") {
		g := view.NewTable(priorityLaneColumns()...)
		g.Row(priorityLaneCells(lane)...)
		a.Gap()
		a.PrintTable(g)
		object.priorityLaneJSON = newPriorityLaneJSON(lane)
	}
	a.PrintFindings(findings)
	a.PrintAssumptions(assumed)
	return a.PrintJSON(object)
}

func (a *app) priorityJunctions(j *job.Job, o street.Options, againstSignal bool) error {
	var object struct {
		Period   string         `json:"period"`
		Priority []priorityJSON `json:"priority"`
		Controls []controlJSON  `json:"controls,omitempty"`
		view.NotesJSON
	}
	if len(j.Periods[0].Unsignalised) == 0 && (!againstSignal || j.Choice.Only == nil) {
		return fmt.Errorf("%s has no junction without signals among those chosen\nMark one with `control: priority`, or try signs at a signal with --signal --only ID", j.Path)
	}
	for _, p := range j.Periods {
		result := street.Priority(j.Study, p.Part(), o)
		findings, assumptions := result.Findings, result.Assumptions
		a.printTitle(j, p)
		a.printPriorityMovements(result.Priority)
		a.printPriority(result.Priority)
		object.Period, object.Priority = p.ID, prioritiesJSON(result.Priority)
		if againstSignal {
			compared := street.CompareControl(j.Study, p.Part(), j.Choice.Only, o)
			a.printControls(compared.Controls)
			object.Controls = controlsJSON(compared.Controls)
			findings, assumptions = job.DistinctFindings(findings, compared.Findings), slices.Concat(assumptions, compared.Assumptions)
		}
		findings = append(findings, j.FindingsWithoutSignals(p)...)
		a.PrintFindings(findings)
		a.PrintAssumptions(assumptions)
		object.NotesJSON = a.Notes(findings, assumptions)
	}
	return a.PrintJSON(object)
}

func (a *app) printPriorityMovements(results []*priority.Result) {
	if !a.Verbose && len(results) > mostDetailed {
		return
	}
	g := view.NewTable(view.TextColumn("Junction"), view.TextColumn("Movement"), view.NumberColumn("Rank", ""), view.NumberColumn("Flow", "/h"), view.NumberColumn("Conflicting", "/h"),
		view.NumberColumn("Critical gap", "s"), view.NumberColumn("Follow-up", "s"), view.NumberColumn("Unimpeded", "/h"), view.NumberColumn("Capacity", "/h"))
	for _, r := range results {
		var id any = r.ID
		for _, m := range r.Movements {
			g.Row(id, m.ID, m.Rank, view.Fixed(m.Flow, 0), view.Fixed(m.Conflicting, 0), view.Fixed(m.CriticalGap, 2), view.Fixed(m.FollowUp, 2), view.Fixed(m.Basic, 0), view.Fixed(m.Capacity, 0))
			id = nil
		}
	}
	a.Gap()
	a.PrintTable(g)
}

func priorityLaneColumns() []view.Column {
	return []view.Column{view.NumberColumn("Flow", "/h"), view.NumberColumn("Capacity", "/h"), view.NumberColumn("Practical", "/h"), view.NumberColumn("Reserve", "/h"),
		view.NumberColumn("v/c", ""), view.NumberColumn("Wait", "s"), view.NumberColumn("Delay", "s/veh"), view.NumberColumn("Queue", "veh"), view.TextColumn("LOS")}
}

func priorityLaneCells(l priority.Lane) []any {
	return []any{view.Fixed(l.Flow, 0), view.Fixed(l.Capacity, 0), fixedIfAny(l.Practical, 0), view.Fixed(l.Reserve, 0),
		view.Fixed(l.VC, 2), fixedIfAny(l.Wait, 1), view.Fixed(l.Delay, 1), view.Fixed(l.Queue95, 1), l.LOS}
}

// fixedIfAny is a cell that is blank for nil.
func fixedIfAny(value *float64, decimals int) any {
	if value == nil {
		return nil
	}
	return view.Fixed(*value, decimals)
}

// roundedIfAny is not known for nil.
func roundedIfAny(value *float64, decimals int) view.Number {
	if value == nil {
		return view.Number{}
	}
	return view.Rounded(*value, decimals)
}

// printPriority prints the lanes that give way at each junction, or nothing if there are none.
func (a *app) printPriority(results []*priority.Result) {
	if len(results) == 0 {
		return
	}
	a.Heading("Junctions without signals")
	g := view.NewTable(append([]view.Column{view.TextColumn("Junction"), view.TextColumn("Control"), view.TextColumn("Lane")}, priorityLaneColumns()...)...)
	shown := worstFirst(a.Console, results, func(r *priority.Result) float64 { return r.Flow * r.Delay })
	for _, r := range shown {
		first := []any{r.ID, view.ControlName(r)}
		for _, l := range r.Lanes {
			g.Row(slices.Concat(first, []any{l.Approach + " " + l.Turns}, priorityLaneCells(l))...)
			first = []any{nil, nil}
		}
		g.Row(first[0], first[1], timing.Say("all"), view.Fixed(r.Flow, 0), nil, nil, nil, nil, nil, view.Fixed(r.Delay, 1), nil, r.LOS)
	}
	a.PrintTable(g)
	a.noteHiddenRows(len(results) - len(shown))
}

func (a *app) noteHiddenRows(n int) {
	if n > 0 {
		a.Say("    and %d more (--verbose shows all)", n)
	}
}

// printControls sets signs against signals, or prints nothing if there are no junctions.
func (a *app) printControls(controls []street.Control) {
	if len(controls) == 0 {
		return
	}
	a.Heading("Signs against a designed signal")
	g := view.NewTable(view.TextColumn("Junction"), view.TextColumn("Control"), view.NumberColumn("Cycle", "s"), view.NumberColumn("v/c", "max"),
		view.NumberColumn("Mean delay", "s/veh"), view.NumberColumn("Worst lane", "s/veh"), view.TextColumn("LOS"))
	shown := worstFirst(a.Console, controls, func(c street.Control) float64 { return c.Signs.Flow * (c.Signs.Delay - c.Signal.Delay) })
	for _, c := range shown {
		signs, signal := c.Signs.Summary(), c.Signal
		g.Row(c.ID, view.ControlName(c.Signs), nil, view.Fixed(signs.VC, 2), view.Fixed(signs.Delay, 1), view.Fixed(signs.WorstDelay, 1), signs.LOS)
		g.Row(nil, timing.Say("signal"), c.Plan.Cycle, view.Fixed(signal.VC, 2), view.Fixed(signal.Delay, 1), view.Fixed(signal.WorstDelay, 1), signal.LOS)
	}
	a.PrintTable(g)
	a.noteHiddenRows(len(controls) - len(shown))
}
