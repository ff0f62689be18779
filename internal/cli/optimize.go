package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"retime/coordination"
	"retime/timing"
)

type optimizeFlags struct {
	studyFlags
	cycle                             string
	lock                              []string
	offsetsOnly, sequence, halfCycles bool
	stopPenalty, effort               float64
	crossings                         fitCrossings
}

func newOptimizeCommand(a *app) *cobra.Command {
	var f optimizeFlags
	var m planner
	cmd := &cobra.Command{
		Use:     "optimize STUDY",
		GroupID: groupPlan,
		Short:   "Search cycles, splits and offsets for the least delay and stops",
		Long: `Search cycles, splits and offsets for the least delay and weighted stops in the flow model,
and decide which signals gain from sharing a cycle.

The search starts from the present timing (or --plan), the designed plan and the widest
bands. By its own measure it never returns a worse plan than a valid present one. Ctrl-C
ends it and keeps the best plan so far.`,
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
			var best *coordination.Optimum
			m.plan = func(p period) (*coordination.Result, error) {
				network, err := lockSignals(p, f.lock)
				if err != nil {
					return nil, err
				}
				if f.plan != "" {
					options.From = p.plans
				}
				var finish func()
				options.Progress, finish = a.searchProgress()
				defer finish()
				if best, err = coordination.Optimize(cmd.Context(), f.crossings.apply(network), options); err != nil {
					return nil, err
				}
				p.plans = best.Plans
				best.Findings = append(best.Findings, cycleMismatches(p)...)
				return &best.Result, nil
			}
			m.extend = func(p period, _ *coordination.Result, object resultJSON) any { return a.printOptimum(p, best, object) }
			return a.makePlans(cmd.Context(), j, m)
		},
	}
	f.addPlan(cmd)
	f.crossings.add(cmd)
	m.addFlags(a, cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.cycle, "cycle", "", "keep every cycle within `from:to` seconds, or at one value (default the study's limits)")
	flags.StringSliceVar(&f.lock, "lock", nil, "keep the present timing of these junctions, as `id,id`")
	flags.BoolVar(&f.offsetsOnly, "offsets-only", false, "keep cycles and splits")
	flags.BoolVar(&f.sequence, "sequence", false, "let protected left turns lead or lag, where that sets no yellow trap")
	flags.BoolVar(&f.halfCycles, "half-cycles", true, "let a signal run two cycles to its neighbours' one")
	flags.Float64Var(&f.stopPenalty, "stop-penalty", float64(coordination.DefaultStopPenalty), "`seconds` of delay that one stop is worth")
	flags.Float64Var(&f.effort, "effort", 1, "`factor` on the length of the search")
	return cmd
}

func (f optimizeFlags) options() (coordination.OptimizeOptions, error) {
	const shortestCycle, longestCycle = 10, 255
	o := coordination.OptimizeOptions{OffsetsOnly: f.offsetsOnly, Sequence: f.sequence, NoHalfCycles: !f.halfCycles,
		StopPenalty: new(timing.Seconds(f.stopPenalty)), Effort: f.effort}
	if !(f.effort > 0) {
		return o, errors.New("--effort must be above 0")
	}
	if f.offsetsOnly && bool(f.crossings) {
		return o, errors.New("--fit-crossings changes splits, which --offsets-only keeps")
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
		return o, fmt.Errorf("--cycle must be whole seconds from %d to %d, as 90 or 60:120, not %q", shortestCycle, longestCycle, f.cycle)
	}
	o.Cycle = timing.CycleLimits{Min: timing.Tenths(from) * timing.Second, Max: timing.Tenths(to) * timing.Second}
	return o, nil
}

// lockSignals returns the period's network with the signals of some junctions locked.
func lockSignals(p period, junctions []string) (*coordination.Network, error) {
	network := *p.network
	network.Signals = slices.Clone(network.Signals)
	for _, id := range junctions {
		i := slices.IndexFunc(network.Signals, func(s *timing.Signal) bool {
			return slices.ContainsFunc(s.Junctions, func(j timing.Junction) bool { return j.ID == id })
		})
		if i < 0 {
			return nil, fmt.Errorf("--lock names %q, which is not among the signalled junctions being timed", id)
		}
		locked := *network.Signals[i]
		if p.running[locked.ID] == nil {
			return nil, fmt.Errorf("--lock names %q, which has no timing to keep in period %s", id, p.ID)
		}
		locked.Locked, network.Signals[i] = true, &locked
	}
	return &network, nil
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

type optimumJSON struct {
	resultJSON
	Before      *verdictJSON `json:"before,omitempty"`
	After       *verdictJSON `json:"after"`
	Interrupted bool         `json:"interrupted"`
}

// verdictJSON is in vehicle-hours an hour, and stops an hour.
type verdictJSON struct {
	Delay    jsonNumber `json:"delay"`
	Stops    jsonNumber `json:"stops"`
	Index    jsonNumber `json:"index"`
	HCMDelay jsonNumber `json:"hcm_delay"`
}

func (a *app) printOptimum(p period, best *coordination.Optimum, shared resultJSON) optimumJSON {
	judge := func(s coordination.Score, plans coordination.Plans) ([]float64, *verdictJSON) {
		index, hcm := s.Index(best.StopPenalty), coordination.Evaluate(p.network, plans).Delay
		return []float64{s.Delay, s.Stops, index, hcm}, &verdictJSON{rounded(s.Delay, 2), rounded(s.Stops, 0), rounded(index, 2), rounded(hcm, 2)}
	}
	object := optimumJSON{resultJSON: shared, Interrupted: best.Interrupted}
	var before, after []float64
	after, object.After = judge(best.After, best.Plans)
	if best.Before != nil {
		present := coordination.Plans{}
		for id := range best.Plans {
			present[id] = p.running[id]
		}
		before, object.Before = judge(*best.Before, present)
	}
	a.heading("Before and after")
	table := newGrid(textColumn("Measure"), numberColumn("Before", ""), numberColumn("After", ""), numberColumn("Change", "%"))
	for i, label := range []timing.Phrase{timing.Say("Delay in the flow model, veh·h/h"), timing.Say("Stops an hour in the flow model"),
		timing.Say("Index, at %.0f s a stop", float64(best.StopPenalty)), timing.Say("HCM control delay, veh·h/h")} {
		var was, change any
		decimals := [...]int{1, 0, 1, 1}[i]
		if before != nil {
			if was = fixed(before[i], decimals); before[i] > 0 {
				change = fixed(100*(after[i]/before[i]-1), 1)
			}
		}
		table.row(label, was, fixed(after[i], decimals), change)
	}
	a.printGrid(table)
	if best.Interrupted {
		a.say("The search was interrupted. This is the best plan that it had found.")
	}
	return object
}
