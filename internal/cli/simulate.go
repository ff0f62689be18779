package cli

import (
	"context"
	"time"

	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"retime/controller/simulator"
	"retime/internal/fleet"
	"retime/internal/job"
)

const (
	topSpeed = 1000 // times the clock's
	// defaultFaultDelay outlasts the default --timeout, so that a late reply is a missed one.
	defaultFaultDelay = 3 * time.Second
)

func newSimulateCommand(a *app) *cobra.Command {
	var f studyFlags
	var o fleet.SimulationOptions
	cmd := &cobra.Command{
		Use:     "simulate STUDY",
		GroupID: groupControllers,
		Short:   "Serve simulated controllers at the study's loopback addresses",
		Long: `Serve a simulated controller at each controller address of the study, until Ctrl-C. Each
holds the study's timing for every period, or a designed plan where the study has none.
Every address must be a loopback one. A line that starts with "Ready" says that all listen.

--fault takes KIND for every request, KIND=SHARE for a share from 0 to 1, or KIND@N for the
Nth request. The kinds are lose-request, lose-reply, delay-request, delay-reply, duplicate,
duplicate-late, disconnect and restart; and for writes, refuse and forget.

--quirk takes pad-sequences, no-blank-event, no-buffer, show-buffer, signed-dates, generr,
drop-large, slow-link, slow-verify, silent-commit, late-verdict and one-connection.`,
		Example: `  retime simulate study.yaml
  retime simulate study.yaml --latency 50ms --fault lose-reply=0.1 --fault restart@40`,
		Args: takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if o.Speed < 1 || o.Speed > topSpeed || min(o.Latency, o.Delay) < 0 || o.MaxBindings < 0 {
				return usageError(cmd, "--speed must be from 1 to %d, and --latency, --delay and --max-values cannot be negative",
					topSpeed)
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
	flags.DurationVar(&o.Latency, "latency", 0, "`time` before every reply")
	flags.DurationVar(&o.Delay, "delay", defaultFaultDelay, "`time` of the faults and quirks that are late, slow or silent")
	flags.StringSliceVar(&o.Faults, "fault", nil, "inject a `fault`; repeat it for several")
	flags.StringSliceVar(&o.Quirks, "quirk", nil, "give the protocol a `quirk`; repeat it for several")
	flags.StringSliceVar(&o.FaultAt, "fault-at", nil, "have faults and quirks at these signals alone, as `id,id`")
	flags.Uint64Var(&o.Seed, "seed", 1, "`number` that decides which requests a share of faults hits")
	return cmd
}

func (a *app) simulate(ctx context.Context, j *job.Job, o fleet.SimulationOptions) error {
	o.OnRequest = func(signal string, request int, write bool, fault simulator.Fault) {
		a.log.Debug("request", zap.String("signal", signal), zap.Int("number", request),
			zap.Bool("write", write), zap.String("fault", string(fault)))
	}
	s, err := fleet.Simulate(j, a.access(), o)
	if err != nil {
		return err
	}
	defer s.Close()
	a.fleetView().PrintSimulation(s)
	<-ctx.Done()
	return nil
}
