package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"retime/coordination"
	"retime/internal/study"
	"retime/timing"
)

type coordinateFlags struct {
	studyFlags
	wave             coordination.CoordinateOptions
	tolerancePercent float64
	queue, scan      string
}

func newCoordinateCommand(a *app) *cobra.Command {
	var f coordinateFlags
	var m planner
	cmd := &cobra.Command{
		Use:     "coordinate STUDY",
		GroupID: groupPlan,
		Short:   "Set the offsets of the widest green bands, keeping cycles and splits",
		Long: `Set the whole-second offsets that give each corridor its widest bands. Cycles and splits
stay as they are. Where corridors cross, the busier goes first.

Without --ratio the bands follow the volumes, and a corridor gets a one-way band if that
serves more traffic. --scan compares cycles instead, with splits designed for each.`,
		Example: `  retime coordinate study.yaml -o plan.yaml
  retime coordinate study.yaml --plan plan.yaml --ratio 1 --sequence -o plan.yaml
  retime coordinate study.yaml --multiband --queue-clearance auto
  retime coordinate study.yaml --scan 60:120:5 --speed-tolerance 10`,
		Args: takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			options, err := f.options(cmd)
			if err != nil {
				return err
			}
			if cmd.Flags().Changed("scan") {
				return a.scanCycles(cmd, args[0], f, options)
			}
			j, err := a.loadTimed(args[0], f.studyFlags)
			if err != nil {
				return err
			}
			return a.coordinate(cmd.Context(), j, options, m.output)
		},
	}
	f.addPlan(cmd)
	m.addFlags(a, cmd)
	flags := cmd.Flags()
	flags.Float64Var(&f.wave.Ratio, "ratio", 0, "inbound over outbound band, `K`; 1 asks for equal bands (default from the volumes)")
	flags.BoolVar(&f.wave.Sequence, "sequence", false, "let protected left turns lead or lag, without making a yellow trap")
	flags.Float64Var(&f.tolerancePercent, "speed-tolerance", 0, "let each link's speed differ from the study's by this `percent`")
	flags.StringVar(&f.queue, "queue-clearance", "", "keep the band out of the first `seconds` of each green, or auto to estimate the queues")
	flags.BoolVar(&f.wave.Multiband, "multiband", false, "give each link its own bands, weighted by its volume")
	flags.Float64Var(&f.wave.WeightPower, "weight-power", 1, "with --multiband, weigh a link by flow / saturation flow to this `power`, from 0 to 4")
	flags.StringVar(&f.scan, "scan", "", "compare the bands at the cycles `from:to[:step]`, in seconds, and make no plan")
	flags.BoolVar(&f.wave.Explain, "explain", false, "print each step with its numbers")
	completeWith(cmd, "queue-clearance", "auto")
	return cmd
}

func (f coordinateFlags) options(cmd *cobra.Command) (coordination.CoordinateOptions, error) {
	o, changed := f.wave, cmd.Flags().Changed
	o.SpeedTolerance, o.EstimateQueues = f.tolerancePercent/100, f.queue == "auto"
	if changed("queue-clearance") && !o.EstimateQueues {
		seconds, err := strconv.ParseFloat(f.queue, 64)
		if err != nil {
			return o, fmt.Errorf("--queue-clearance must be auto or a number of seconds, not %q", f.queue)
		}
		o.QueueClearance = timing.Seconds(seconds)
	}
	switch {
	case changed("ratio") && o.Ratio == 0:
		return o, errors.New("--ratio must be above 0; leave it out to follow the volumes")
	case f.tolerancePercent > 0 && f.tolerancePercent < 1:
		return o, fmt.Errorf("--speed-tolerance is in percent: for %.4g%%, give %.4[1]g", 100*f.tolerancePercent)
	case changed("weight-power") && !o.Multiband:
		return o, errors.New("--weight-power needs --multiband")
	}
	return o, nil
}

// coordinate makes and writes the plans. It leaves delay to evaluate, whose flow model
// takes several times as long as the bands do.
func (a *app) coordinate(ctx context.Context, j *job, o coordination.CoordinateOptions, output string) error {
	if err := a.checkPlanOutput(j, output); err != nil {
		return err
	}
	file := &study.PlanFile{}
	var object coordinateJSON
	for _, p := range j.periods {
		if err := ctx.Err(); err != nil {
			return err
		}
		result, err := coordinateSafely(p, o)
		if err != nil {
			return err
		}
		findings, assumptions := distinctFindings(p.findings, result.Findings, keptTenths(p, result.Plans)), slices.Concat(p.assumptions, result.Assumptions)
		a.printTitle(j, p)
		a.list(timing.Say("Coordination"), result.Steps)
		a.printOffsets(p, result)
		a.printWaves(j, result, o)
		a.printFindings(findings)
		a.printAssumptions(assumptions)
		if a.json {
			object = coordinateJSON{a.planJSON(p, result.Plans, findings, assumptions), wavesJSON(result.Waves)}
			object.Steps = a.sentences(result.Steps)
		}
		if file.Set(p.ID, result.Plans); len(result.Plans) == 0 {
			return errors.Join(a.printJSON(object), failure(timing.Problem("no signal has a safe timing in period %s, so nothing was written", p.ID)))
		}
	}
	if err := a.writePlans(ctx, j, output, file); err != nil {
		return err
	}
	return a.printJSON(object)
}

// coordinateSafely leaves out of the plans each signal whose timing has an error. It will
// go on running as it does, so the waves are fitted round it.
func coordinateSafely(p period, o coordination.CoordinateOptions) (*coordination.Result, error) {
	result, err := coordination.Coordinate(p.network, p.plans, o)
	if err != nil || !timing.HasErrors(result.Findings) {
		return result, err
	}
	n := *p.network
	n.Signals = slices.Clone(n.Signals)
	var leftOut []timing.Finding
	for i, s := range n.Signals {
		if p.plans[s.ID] == nil {
			continue
		}
		findings := timing.ValidateSafety(s, p.plans[s.ID], n.Standard)
		if k := slices.IndexFunc(findings, isError); k >= 0 {
			locked := *s
			locked.Locked, n.Signals[i] = true, &locked
			leftOut = append(leftOut, timing.Finding{Severity: timing.Warning, Rule: "not-retimed", Junction: s.ID,
				Message: timing.Say("left out of the plan: %s", findings[k].Message)})
		}
	}
	if result, err = coordination.Coordinate(&n, p.plans, o); err != nil {
		return nil, err
	}
	for _, f := range leftOut {
		delete(result.Plans, f.Junction)
	}
	result.Findings = append(slices.DeleteFunc(result.Findings, isError), leftOut...)
	result.Bands = coordination.MeasureBands(p.network, result.Plans)
	return result, nil
}

func isError(f timing.Finding) bool { return f.Severity == timing.Error }
