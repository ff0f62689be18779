package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/field/survey"
	"retime/internal/view"
	"retime/timing"
	"retime/timing/saturation"
)

func newSaturationCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "saturation COMMAND",
		GroupID: groupField,
		Short:   "Measure saturation flow, estimate it, or fit a local model",
		Example: "  retime saturation measure discharge.csv\n  retime saturation estimate --width 3.3\n  retime saturation fit lanes.csv",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return usageError(cmd, "unknown command %q; there are measure, estimate and fit", args[0])
			}
			return usageError(cmd, "missing COMMAND: measure, estimate or fit")
		},
	}
	cmd.AddCommand(newMeasureCommand(a), newEstimateCommand(a), newFitCommand(a))
	return cmd
}

type measureFlags struct {
	survey.Options
	vehicleFlags
	sheet      sheetFlags
	method     saturation.Method
	output     string
	minQueue   float64
	maxHeadway timing.Seconds
	precision  float64
}

func newMeasureCommand(a *app) *cobra.Command {
	f := measureFlags{precision: 5}
	cmd := &cobra.Command{
		Use:   "measure FILE",
		Short: "Find saturation flow and lost times from a stop-line survey",
		Long: `Reads the times at which queued vehicles cross the stop line, counted from the start of
green (columns lane, cycle, time, class), or the count sheets of the ARRB and histogram
methods. Prints each lane's saturation flow with its 95% interval, and its lost times.`,
		Example: `  retime saturation measure discharge.csv
  retime saturation measure survey.xlsx --method hcm --pcu toledo -o curves.svg
  retime saturation measure discharge.csv --green 30 --intergreen 5`,
		Args: takes("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error { return a.runMeasure(cmd, args[0], f) },
	}
	wordFlag(cmd, &f.method, "method", "`method`, by default shanteau for passage times", "shanteau", "hcm", "arrb", "histogram", "hp")
	boundedFlag(cmd, (*float64)(&f.Green), "green", 1, 300, "displayed green in `seconds`, for the end loss")
	boundedFlag(cmd, (*float64)(&f.Intergreen), "intergreen", 1, 30, "yellow plus all-red in `seconds`, for the end loss")
	boundedFlag(cmd, (*float64)(&f.Interval), "interval", 1, 30, "`seconds` in a histogram's numbered intervals (default 5)")
	wholeFlag(cmd, &f.minQueue, "min-queue", 1, 500, "drop cycles with fewer queued `vehicles` (default 7, and 6 for hp)")
	boundedFlag(cmd, (*float64)(&f.maxHeadway), "max-headway", 1, 600, "a gap of more `seconds` is a stall (default four median headways)")
	boundedFlag(cmd, &f.precision, "precision", 0.1, 50, "say how many more cycles give an interval within this `percentage`")
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "draw the cumulative curves and the spread in an SVG `file`")
	f.add(cmd)
	f.sheet.add(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) runMeasure(cmd *cobra.Command, path string, f measureFlags) error {
	pcu, names, err := f.parse()
	if err != nil {
		return err
	}
	if f.output != "" && !strings.EqualFold(filepath.Ext(f.output), ".svg") {
		return fmt.Errorf("-o writes an SVG picture, so its name must end in .svg")
	}
	f.ReadAs, f.Options.Options = names, f.sheet.Options
	a.protect(path)
	s, err := survey.Read(path, f.Options)
	if err != nil {
		return err
	}
	o := saturation.Options{Method: f.method, PCU: pcu, MinQueue: int(f.minQueue), MaxHeadway: f.maxHeadway}
	results, findings, err := measureLanes(s, o)
	if err != nil {
		return err
	}
	assumptions := s.Assumptions
	if s.Classified && !cmd.Flags().Changed("pcu") {
		assumptions = append(assumptions, timing.Say("PCU are those of the %s set; --pcu picks another", pcu.Name))
	}
	out := measureJSON{Method: results[0].Method, PCUSet: pcu.Name, PCUFactors: measuredFactors(s, o), NotesJSON: a.Notes(findings, assumptions)}
	for _, r := range results {
		out.Lanes = append(out.Lanes, a.surveyedLaneJSON(r, f.precision))
	}
	a.printMeasured(out, f.precision)
	a.PrintFindings(findings)
	a.PrintAssumptions(assumptions)
	if f.output != "" {
		if results[0].Method == "" {
			return fmt.Errorf("%s has only each lane's summary, so there are no curves to draw", path)
		}
		if err := a.writeOutput(cmd.Context(), f.output, survey.Picture(results, a.Lang.Phrase)); err != nil {
			return err
		}
	}
	return a.PrintJSON(out)
}

// measureLanes passes over a lane whose every cycle is dropped, unless all lanes are such.
func measureLanes(s *survey.Survey, o saturation.Options) (results []survey.Result, findings []timing.Finding, first error) {
	findings = s.Findings
	for _, lane := range s.Lanes {
		m, err := lane.Measure(o)
		if err == nil {
			results, findings = append(results, survey.Result{ID: lane.ID, Measurement: m}), append(findings, m.Findings...)
			continue
		}
		if first = cmp.Or(first, fmt.Errorf("%s: %w", s.File, err)); !errors.Is(err, saturation.ErrNoCycles) {
			return nil, nil, fmt.Errorf("%s: %w", s.File, err)
		}
		findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: "no-cycles", Place: lane.ID, Message: timing.Say("%s", err.Error())})
	}
	if len(results) == 0 {
		return nil, nil, first
	}
	return results, findings, nil
}

type measureJSON struct {
	Method     saturation.Method  `json:"method,omitempty"`
	Lanes      []surveyedLaneJSON `json:"lanes"`
	PCUSet     string             `json:"pcu_set"`
	PCUFactors []pcuFactorJSON    `json:"pcu_factors"`
	view.NotesJSON
}

type surveyedLaneJSON struct {
	ID             string             `json:"id"`
	Cycles         int                `json:"cycles"`
	SaturationFlow view.Number        `json:"saturation_flow"`
	Low            view.Number        `json:"ci95_low"`
	High           view.Number        `json:"ci95_high"`
	StartLoss      view.Number        `json:"start_loss,omitzero"`
	EndLoss        view.Number        `json:"end_loss,omitzero"`
	Deviation      view.Number        `json:"standard_deviation,omitzero"`
	Variation      view.Number        `json:"cv_percent,omitzero"`
	MoreCycles     view.Number        `json:"more_cycles,omitzero"`
	Dropped        []droppedCycleJSON `json:"dropped"`
}

type droppedCycleJSON struct {
	Cycle  string `json:"cycle"`
	Reason string `json:"reason"`
}

type pcuFactorJSON struct {
	Class  string      `json:"class"`
	Factor view.Number `json:"factor"`
	// Own puts all of the difference in the vehicle's own headway, one of the two that were timed.
	Own     view.Number `json:"own_headway_factor"`
	Samples int         `json:"samples"`
	InUse   view.Number `json:"in_use"`
}

func (a *app) surveyedLaneJSON(r survey.Result, precision float64) surveyedLaneJSON {
	lane := surveyedLaneJSON{ID: r.ID, Cycles: r.Cycles, SaturationFlow: view.Rounded(r.Mean, 1), Dropped: []droppedCycleJSON{}}
	if low, high, ok := r.Interval(); ok {
		lane.Low, lane.High = view.Rounded(low, 1), view.Rounded(high, 1)
		lane.Deviation, lane.Variation = view.Rounded(r.Deviation, 1), view.Rounded(100*r.Variation(), 1)
	}
	if more, ok := r.MoreCycles(precision / 100); ok {
		lane.MoreCycles = view.Rounded(float64(more), 0)
	}
	if len(r.Kept) > 0 {
		lane.StartLoss = view.Rounded(r.StartLoss, 2)
	}
	if r.EndLoss != nil {
		lane.EndLoss = view.Rounded(*r.EndLoss, 2)
	}
	for _, d := range r.Dropped {
		lane.Dropped = append(lane.Dropped, droppedCycleJSON{d.ID, a.Lang.Phrase(d.Reason)})
	}
	return lane
}

func measuredFactors(s *survey.Survey, o saturation.Options) []pcuFactorJSON {
	var lanes []saturation.Lane
	for _, lane := range s.Lanes {
		lanes = append(lanes, lane.Lane)
	}
	factors := []pcuFactorJSON{}
	for _, f := range saturation.DoubleHeadways(lanes, o) {
		factors = append(factors, pcuFactorJSON{f.Class.String(), view.Rounded(f.Factor, 2), view.Rounded(max(0, 2*f.Factor-1), 2), f.Samples, view.Rounded(o.PCU.Factor(f.Class), 2)})
	}
	return factors
}

func (a *app) printMeasured(out measureJSON, precision float64) {
	lanes := view.NewTable(view.TextColumn("Lane"), view.NumberColumn("Cycles", ""), view.NumberColumn("Saturation flow", "pcu/h"),
		view.NumberColumn("95% from", "pcu/h"), view.NumberColumn("to", "pcu/h"), view.NumberColumn("Deviation", "pcu/h"), view.NumberColumn("CV", "%"),
		view.NumberColumn("Start loss", "s"), view.NumberColumn("End loss", "s"))
	dropped := view.NewTable(view.TextColumn("Lane"), view.TextColumn("Cycle"), view.TextColumn("Reason"))
	var advice []timing.Phrase
	endLosses := false
	for _, l := range out.Lanes {
		lanes.Row(l.ID, l.Cycles, l.SaturationFlow.Cell(0), l.Low.Cell(0), l.High.Cell(0), l.Deviation.Cell(0), l.Variation.Cell(1),
			l.StartLoss.Cell(1), l.EndLoss.Cell(1))
		for _, d := range l.Dropped {
			dropped.Row(l.ID, d.Cycle, d.Reason)
		}
		if l.MoreCycles.Value > 0 {
			advice = append(advice, timing.Say("lane %s: %.0f more", l.ID, l.MoreCycles.Value))
		}
		endLosses = endLosses || l.EndLoss.Known
	}
	if out.Method == "" {
		a.Heading("Saturation flow")
	} else {
		a.Heading("Saturation flow, method %s", out.Method)
	}
	a.PrintTable(lanes)
	if out.Method != "" && !endLosses {
		a.Say("  The end loss needs the green, the intergreen, and a queue that outlasts the green.")
	}
	a.List(timing.Say("Cycles needed for an interval within %g%%", precision), advice)
	if dropped.Len() > 0 {
		a.Heading("Dropped cycles")
		a.PrintTable(dropped)
	}
	if len(out.PCUFactors) > 0 {
		factors := view.NewTable(view.TextColumn("Class"), view.NumberColumn("Double headway", ""), view.NumberColumn("Own headway", ""), view.NumberColumn("Samples", ""), view.NumberColumn("In use", ""))
		for _, f := range out.PCUFactors {
			factors.Row(f.Class, f.Factor.Cell(2), f.Own.Cell(2), f.Samples, f.InUse.Cell(2))
		}
		a.Heading("PCU factors from double headways")
		a.PrintTable(factors)
	}
}
