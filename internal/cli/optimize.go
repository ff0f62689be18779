package cli

import (
	"context"
	"strconv"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"retime/coordination"
	"retime/internal/job"
	"retime/timing"
)

type optimizeFlags struct {
	studyFlags
	cycle                             string
	lock                              []string
	offsetsOnly, sequence, halfCycles bool
	stopPenalty, effort               float64
	crossings, coordinateFree         bool
	clearances, unconstrained         bool
}

func newOptimizeCommand(a *app) *cobra.Command {
	var f optimizeFlags
	var output string
	cmd := &cobra.Command{
		Use:     "optimize STUDY",
		GroupID: groupPlan,
		Short:   "Search cycles, splits and offsets for the least delay and stops",
		Long: `Search cycles, splits and offsets for the least delay and weighted stops in the flow model,
within the conventions of the standard: common cycles, bands both ways, crossings that still
fit, no new overload and no long waits.

A valid present timing (or --plan) stays unless the flow model and the HCM both find the new
plan better. Ctrl-C ends the search and keeps the best plan so far.`,
		Example: `  retime optimize study.yaml -o plan.yaml
  retime optimize synchro.csv --cycle 90:130 --sequence --lock 12,14
  retime optimize scenario.sumocfg --effort 4 -o plan.yaml`,
		Args: takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			options, err := f.options()
			if err != nil {
				return err
			}
			j, err := a.load(args[0], f.studyFlags)
			if err != nil {
				return err
			}
			return a.optimize(cmd.Context(), j,
				job.OptimizeOptions{OptimizeOptions: options, FitCrossings: f.crossings,
					RecomputeClearances: f.clearances, Lock: f.lock}, output)
		},
	}
	f.addPlan(cmd)
	f.addControl(cmd)
	fitCrossingsFlag(cmd, &f.crossings)
	recomputeClearancesFlag(cmd, &f.clearances)
	coordinateFreeFlag(cmd, &f.coordinateFree)
	a.planFlags(cmd, &output)
	flags := cmd.Flags()
	flags.StringVar(&f.cycle, "cycle", "",
		"keep every cycle within `from:to` seconds, or at one value (default the study's limits)")
	flags.StringSliceVar(&f.lock, "lock", nil, "keep the present timing of these junctions, as `id,id`")
	flags.BoolVar(&f.offsetsOnly, "offsets-only", false, "keep cycles and splits")
	flags.BoolVar(&f.sequence, "sequence", false, "let protected left turns lead or lag, where that sets no yellow trap")
	flags.BoolVar(&f.halfCycles, "half-cycles", true, "let a signal run two cycles to its neighbours' one")
	flags.BoolVar(&f.unconstrained, "unconstrained", false, "drop the conventions of a plan that can be signed, and say what they cost")
	flags.Float64Var(&f.stopPenalty, "stop-penalty", float64(coordination.DefaultStopPenalty),
		"`seconds` of delay that one stop is worth")
	flags.Float64Var(&f.effort, "effort", 1, "`factor` on the length of the search")
	return cmd
}

func (f optimizeFlags) options() (coordination.OptimizeOptions, error) {
	o := coordination.OptimizeOptions{OffsetsOnly: f.offsetsOnly, Sequence: f.sequence, NoHalfCycles: !f.halfCycles,
		StopPenalty: new(timing.Seconds(f.stopPenalty)), Effort: f.effort, Unconstrained: f.unconstrained,
		CoordinateFree: f.coordinateFree}
	if !(f.effort > 0) {
		return o, timing.Problem("--effort must be above 0")
	}
	if f.offsetsOnly && f.crossings {
		return o, timing.Problem("--fit-crossings changes splits, which --offsets-only keeps")
	}
	if f.offsetsOnly && f.clearances {
		return o, timing.Problem("--recompute-clearances changes greens, which --offsets-only keeps")
	}
	if f.offsetsOnly && f.coordinateFree {
		return o, timing.Problem("--coordinate-free changes cycles, which --offsets-only keeps")
	}
	if f.cycle == "" {
		return o, nil
	}
	first, second, isRange := strings.Cut(strings.Replace(f.cycle, "-", ":", 1), ":")
	if !isRange {
		second = first
	}
	from, fromErr := strconv.Atoi(first)
	to, toErr := strconv.Atoi(second)
	if fromErr != nil || toErr != nil || from < shortestCycle || to < from || to > longestCycle {
		return o, timing.Problem("--cycle must be whole seconds from %d to %d, as 90 or 60:120, not %q", shortestCycle,
			longestCycle, f.cycle)
	}
	o.Cycle = timing.CycleLimits{Min: timing.Tenths(from) * timing.Second, Max: timing.Tenths(to) * timing.Second}
	return o, nil
}

func (a *app) optimize(ctx context.Context, j *job.Job, o job.OptimizeOptions, output string) error {
	return a.makePlans(ctx, j, output, func(p job.Period) (coordination.Plans, any, error) {
		progress, finish := a.searchProgress()
		o.Progress = progress
		best, err := p.Optimize(ctx, o)
		finish()
		if err != nil {
			return nil, nil, err
		}
		return best.Plans, a.PrintOptimized(j, best), nil
	})
}

// searchProgress shows a bar on a terminal.
func (a *app) searchProgress() (report func(done float64), finish func()) {
	const steps = 100
	bar := a.newBar(timing.Say("Searching"), steps)
	var mutex sync.Mutex
	shown := 0
	report = func(done float64) {
		mutex.Lock()
		defer mutex.Unlock()
		if now := int(done * steps); now > shown {
			shown = now
			_ = bar.Set(now) // a bar that cannot be drawn is no reason to stop
		}
	}
	return report, func() { _ = bar.Finish() }
}
