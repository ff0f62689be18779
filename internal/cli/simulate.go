package cli

import (
	"context"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"retime/controller"
	"retime/controller/simulator"
	"retime/internal/fleet"
	"retime/internal/job"
	"retime/internal/view"
	"retime/timing"
)

type simulateFlags struct {
	fleet.Simulation
	latency, delay time.Duration
	faults, faulty []string
	seed           uint64
}

func newSimulateCommand(a *app) *cobra.Command {
	var f studyFlags
	var o simulateFlags
	cmd := &cobra.Command{
		Use:     "simulate STUDY",
		GroupID: groupControllers,
		Short:   "Serve simulated controllers at the study's loopback addresses",
		Long: `Serve a simulated controller at each controller address of the study, until Ctrl-C. Each
holds the study's timing for every period, or a designed plan where the study has none.
Every address must be a loopback one. A line that starts with "Ready" says that all listen.

--fault takes KIND for every request, KIND=SHARE for a share from 0 to 1, or KIND@N for the
Nth request. The kinds are lose-request, lose-reply, delay-request, delay-reply, duplicate,
disconnect and restart; and for writes, refuse and forget.`,
		Example: `  retime simulate study.yaml
  retime simulate study.yaml --latency 50ms --fault lose-reply=0.1 --fault restart@40`,
		Args: takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if o.Speed < 1 || o.Speed > 1000 || min(o.latency, o.delay) < 0 || o.MaxBindings < 0 {
				return usageError(cmd, "--speed must be from 1 to 1000, and --latency, --delay and --max-values cannot be negative")
			}
			j, err := a.loadControllers(args[0], f)
			if err != nil {
				return err
			}
			return a.simulate(cmd.Context(), j, o)
		},
	}
	f.addPlan(cmd)
	flags := cmd.Flags()
	flags.IntVar(&o.Speed, "speed", 1, "run the signals `N` times faster than the clock")
	flags.BoolVar(&o.V02, "v02", false, "have only the objects of NTCIP 1202 v02")
	flags.BoolVar(&o.V1Only, "snmp-v1", false, "ignore SNMP v2c")
	flags.BoolVar(&o.NoTransactions, "no-transactions", false, "have no NTCIP database transactions")
	flags.IntVar(&o.MaxBindings, "max-values", 0, "answer tooBig to an SNMP request for more than `N` values")
	flags.DurationVar(&o.latency, "latency", 0, "`time` before every reply")
	flags.DurationVar(&o.delay, "delay", 3*time.Second, "`time` by which delay-request and delay-reply are late")
	flags.StringSliceVar(&o.faults, "fault", nil, "inject a `fault`; repeat it for several")
	flags.StringSliceVar(&o.faulty, "fault-at", nil, "inject faults at these signals alone, as `id,id`")
	flags.Uint64Var(&o.seed, "seed", 1, "`number` that decides which requests a share of faults hits")
	return cmd
}

// faultRule hits one request by its number, or else a share of all.
type faultRule struct {
	kind    simulator.Fault
	request int
	share   float64
}

func parseFault(text string) (rule faultRule, err error) {
	kind, share, shared := strings.Cut(text, "=")
	kind, request, single := strings.Cut(kind, "@")
	rule = faultRule{kind: simulator.Fault(kind), share: 1}
	if single {
		rule.request, err = strconv.Atoi(request)
	} else if shared {
		rule.share, err = strconv.ParseFloat(share, 64)
	}
	validShare := rule.share >= 0 && rule.share <= 1
	if err != nil || single && (shared || rule.request < 1) || !validShare || !slices.Contains(simulator.AllFaults(), rule.kind) {
		return rule, fmt.Errorf("--fault %q is not KIND, KIND=SHARE or KIND@N, with a share from 0 to 1 and a kind of %v", text, simulator.AllFaults())
	}
	return rule, nil
}

func (a *app) faultsOf(o simulateFlags, rules []faultRule, signal string) simulator.Faults {
	name := fnv.New64a()
	fmt.Fprint(name, signal, o.seed)
	seed := name.Sum64()
	if o.faulty != nil && !slices.Contains(o.faulty, signal) {
		rules = nil
	}
	return simulator.Faults{Latency: o.latency, Delay: o.delay, Choose: func(request int, write bool) (fault simulator.Fault) {
		random := rand.New(rand.NewPCG(seed, uint64(request)))
		for _, rule := range rules {
			applies := write || rule.kind != simulator.Refuse && rule.kind != simulator.Forget
			if fault == "" && applies && (rule.request == request || rule.request == 0 && random.Float64() < rule.share) {
				fault = rule.kind
			}
		}
		a.log.Debug("request", zap.String("signal", signal), zap.Int("number", request), zap.Bool("write", write), zap.String("fault", string(fault)))
		return fault
	}}
}

func (a *app) simulate(ctx context.Context, j *job.Job, o simulateFlags) error {
	rules := make([]faultRule, len(o.faults))
	for i, text := range o.faults {
		var err error
		if rules[i], err = parseFault(text); err != nil {
			return err
		}
	}
	if err := needPatterns(j); err != nil {
		return err
	}
	assumptions := j.FillWithDesigns()
	f, findings, err := a.connect(j, plannedTargets(j))
	if err != nil {
		return err
	}
	defer f.Close()
	for _, signal := range o.faulty {
		if !slices.ContainsFunc(f.Targets, func(t *controller.Target) bool { return t.Signal == signal }) {
			return fmt.Errorf("--fault-at: no simulated signal %q", signal)
		}
	}
	o.Faults = func(signal string) simulator.Faults { return a.faultsOf(o, rules, signal) }
	if err := f.Serve(o.Simulation); err != nil {
		return err
	}
	g := view.NewTable(view.TextColumn("Junction"), view.TextColumn("Controller"), view.TextColumn("Patterns"))
	for _, t := range f.Targets {
		var patterns []string
		for _, p := range t.Periods {
			if p.Plan == nil {
				continue
			}
			patterns = append(patterns, fmt.Sprintf("%d (%s)", p.Pattern, p.ID))
			if slices.ContainsFunc(p.Plan.Phases, func(t timing.PhaseTime) bool { return t.Split%timing.Second != 0 }) {
				assumptions = append(assumptions, timing.Say("a controller holds whole seconds, so splits in tenths are rounded"))
			}
		}
		g.Row(t.Signal, t.Address, strings.Join(patterns, ", "))
	}
	a.PrintTable(g)
	a.PrintFindings(findings)
	a.PrintAssumptions(assumptions)
	a.Gap()
	a.Say("Ready: simulated controllers are listening (%d). Ctrl-C stops them.", len(f.Targets))
	<-ctx.Done()
	return nil
}
