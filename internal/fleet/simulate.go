package fleet

import (
	"slices"
	"time"

	"retime/controller"
	"retime/controller/simulator"
	"retime/internal/job"
	"retime/timing"
)

// SimulationOptions say what kind of controllers to simulate, and how their links misbehave.
type SimulationOptions struct {
	Speed                       int
	V02, NoTransactions, V1Only bool
	MaxBindings                 int

	Latency, Delay time.Duration
	// Faults are each KIND, KIND=SHARE or KIND@N. They hit the signals of FaultAt, or all if it is nil.
	Faults, FaultAt []string
	Seed            uint64
	// Quirks name the oddities of the same signals' protocol.
	Quirks []string
	// OnRequest, if set, is told of every request and of the fault that hit it.
	OnRequest func(signal string, request int, write bool, fault simulator.Fault)

	faultRules []faultRule
}

// Simulation is simulated controllers that listen at a study's addresses.
type Simulation struct {
	Targets []*controller.Target
	job.Notes

	fleet *fleet
}

// Simulate starts a simulated controller at each address. It holds the job's timing, to which a
// designed plan is added where there is none. One that only runs free has its phases, and no patterns.
func Simulate(j *job.Job, access Access, o SimulationOptions) (*Simulation, error) {
	var err error
	o.faultRules, err = parseFaults(o.Faults)
	if err != nil {
		return nil, err
	}
	if err := checkQuirks(o.Quirks); err != nil {
		return nil, err
	}
	if err := needPatterns(j); err != nil {
		return nil, err
	}
	assumptions := j.FillWithDesigns()
	f, err := connect(j, append(plannedTargets(j), freeTargets(j)...), access)
	if err != nil {
		return nil, err
	}
	if err := f.serve(o); err != nil {
		f.close()
		return nil, err
	}
	if slices.ContainsFunc(f.targets, hasSplitInTenths) {
		assumptions = append(assumptions, timing.Say("a controller holds whole seconds, so splits in tenths are rounded"))
	}
	return &Simulation{f.targets, job.Notes{Findings: slices.Concat(f.leftOut, keyedByHand(j)), Assumptions: assumptions}, f}, nil
}

// Close stops the controllers.
func (s *Simulation) Close() { s.fleet.close() }

func (f *fleet) serve(o SimulationOptions) error {
	for _, signal := range o.FaultAt {
		if !slices.ContainsFunc(f.targets, func(t *controller.Target) bool { return t.Signal == signal }) {
			return timing.Problem("--fault-at: no simulated signal %q", signal)
		}
	}
	for i, t := range f.targets {
		c, err := simulator.New(simulator.Config{Target: t, Blank: runsFree(t), Speed: o.Speed, V02: o.V02, NoTransactions: o.NoTransactions})
		if err != nil {
			return cannotSimulate(t.Signal, err)
		}
		if err := f.endpoints[i].simulate(t.Signal, c, o); err != nil {
			return cannotSimulate(t.Signal, err)
		}
	}
	for _, t := range f.transports {
		if err := t.listen(o); err != nil {
			return err
		}
	}
	return nil
}

func cannotSimulate(signal string, err error) error {
	return timing.Problem("cannot simulate %s: %w", signal, err)
}

func hasSplitInTenths(t *controller.Target) bool {
	inTenths := func(phase timing.PhaseTime) bool { return phase.Split%timing.Second != 0 }
	return slices.ContainsFunc(t.Periods, func(p controller.Period) bool {
		return patternPlan(p.Plan) != nil && slices.ContainsFunc(p.Plan.Phases, inTenths)
	})
}
