package cli

import (
	"github.com/spf13/cobra"

	"retime/coordination"
	"retime/internal/job"
	"retime/timing"
)

type designFlags struct {
	studyFlags
	method         string
	recompute      int
	cycle          int
	ratio          float64
	oneWay         bool
	explain        bool
	coordinateFree bool
	crossings      bool
	clearances     bool
}

func newDesignCommand(a *app) *cobra.Command {
	var f designFlags
	var output string
	cmd := &cobra.Command{
		Use:     "design STUDY",
		GroupID: groupPlan,
		Short:   "Compute clearances, cycle, splits and green-wave offsets",
		Long: `Compute clearances, pedestrian times, cycle and splits for each signal. Then give each
corridor a common cycle and the offsets of its widest bands.

Every plan is validated. A signal that timing cannot make safe is left out, with a
not-retimed warning.`,
		Example: `  retime design study.yaml -o plan.yaml
  retime design study.yaml --method webster --explain
  retime design synchro.csv --corridor 1,2,3 --only 1,2,3 --cycle 120`,
		Args: takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			options, err := f.options(cmd)
			if err != nil {
				return err
			}
			j, err := a.load(args[0], f.studyFlags)
			if err != nil {
				return err
			}
			return a.makePlans(cmd.Context(), j, output, func(p job.Period) (coordination.Plans, any, error) {
				r := p.Design(job.DesignOptions{DesignOptions: options, FitCrossings: f.crossings,
					RecomputeClearances: f.clearances})
				return r.Plans, a.PrintDesigned(j, r), nil
			})
		},
	}
	f.add(cmd)
	f.addControl(cmd)
	fitCrossingsFlag(cmd, &f.crossings)
	recomputeClearancesFlag(cmd, &f.clearances)
	a.planFlags(cmd, &output)
	flags := cmd.Flags()
	flags.StringVar(&f.method, "method", "max-saturation", "`method` for the cycle: max-saturation or webster")
	flags.IntVar(&f.recompute, "recompute", 2,
		"`method` when a green is too short: 1 lengthens all greens alike, 2 keeps the others' saturation")
	flags.IntVar(&f.cycle, "cycle", 0, "use this cycle, in `seconds`, in place of the computed one")
	flags.Float64Var(&f.ratio, "ratio", 0, "inbound over outbound band, `K` (default in proportion to the volumes)")
	oneWayFlag(cmd, &f.oneWay)
	coordinateFreeFlag(cmd, &f.coordinateFree)
	flags.BoolVar(&f.explain, "explain", false, "print each step with its numbers")
	completeWith(cmd, "method", "max-saturation", "webster")
	completeWith(cmd, "recompute", "1", "2")
	return cmd
}

func (f designFlags) options(cmd *cobra.Command) (coordination.DesignOptions, error) {
	const widestRatio = 100
	method, isMethod := map[string]timing.Method{
		"max-saturation": timing.MaxSaturation,
		"webster":        timing.Webster,
	}[f.method]
	recompute, isRecompute := map[int]timing.Recompute{1: timing.EqualSaturation, 2: timing.KeepTargets}[f.recompute]
	ratioFits := f.ratio >= 1.0/widestRatio && f.ratio <= widestRatio
	var err error
	switch {
	case !isMethod:
		err = timing.Problem("--method must be max-saturation or webster, not %q", f.method)
	case !isRecompute:
		err = timing.Problem("--recompute must be 1 or 2, not %d", f.recompute)
	case cmd.Flags().Changed("cycle") && (f.cycle < shortestCycle || f.cycle > longestCycle):
		err = timing.Problem("--cycle must be from %d to %d s, not %d", shortestCycle, longestCycle, f.cycle)
	case cmd.Flags().Changed("ratio") && !ratioFits:
		err = timing.Problem("--ratio must be from %g to %d, not %g", 1.0/widestRatio, widestRatio, f.ratio)
	case cmd.Flags().Changed("ratio") && f.oneWay:
		err = errOneWayAndRatio
	}
	return coordination.DesignOptions{Method: method, Recompute: recompute, Explain: f.explain,
		Cycle: timing.Tenths(f.cycle) * timing.Second, Ratio: f.ratio, OneWay: f.oneWay, CoordinateFree: f.coordinateFree}, err
}

func coordinateFreeFlag(cmd *cobra.Command, to *bool) {
	cmd.Flags().BoolVar(to, "coordinate-free", false, "give a cycle and an offset to the signals that run free today")
}
