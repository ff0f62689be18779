// Package verification runs the present timing and a plan in SUMO on the same seeds, and says how
// sure the difference is.
package verification

import (
	"cmp"
	"context"
	"strconv"
	"strings"

	"retime/internal/simulation/runner"
	"retime/internal/simulation/scenario"
	"retime/timing"
)

// The timings, as indices.
const (
	Present = iota
	Plan
	timings
)

// Clearing is how long, in seconds, a run goes on after its demand.
const Clearing = 1800

// Experiment is one set of streets and traffic under two timings.
type Experiment struct {
	edges map[string]Edge
	end   float64
	// prepare writes the inputs of one run in its own folder.
	prepare func(in runner.Folder, timing, seed int) (setup, error)
}

// setup is what one run needs.
type setup struct {
	arguments []string
	// intended returns the route of a vehicle that never entered, of which SUMO says nothing.
	intended func(vehicle string) []string
}

// Run is one timing on one seed.
type Run struct {
	// Trips count each vehicle once, and Junctions once at each junction on its route.
	Trips     Tally
	Junctions map[string]Tally
	// Unentered and Unfinished are among the trips, with their delay until the run ended.
	Unentered, Unfinished int
	Teleports, Collisions int
}

// Result holds, for each timing, a run for each seed.
type Result [timings][]Run

// Run runs both timings on seeds 1 to n, on every core. It calls done after each run, from any goroutine.
func (e *Experiment) Run(ctx context.Context, sumo *runner.SUMO, seeds int, done func()) (Result, error) {
	result := Result{make([]Run, seeds), make([]Run, seeds)}
	err := runner.InParallel(ctx, timings*seeds, func(ctx context.Context, i int) error {
		run, err := e.runOnce(ctx, sumo, i%timings, i/timings+1)
		if err != nil {
			return err
		}
		result[i%timings][i/timings] = run
		done()
		return nil
	})
	return result, cmp.Or(ctx.Err(), err) // an interruption reads as in every command
}

// The outputs that each run asks for.
const (
	tripsFile      = "retime-trips.xml"
	routesFile     = "retime-routes.xml"
	statisticsFile = "retime-statistics.xml"
)

func (e *Experiment) runOnce(ctx context.Context, sumo *runner.SUMO, timing, seed int) (Run, error) {
	folder, err := runner.NewFolder()
	if err != nil {
		return Run{}, err
	}
	defer folder.Remove()
	s, err := e.prepare(folder, timing, seed)
	if err != nil {
		return Run{}, err
	}
	arguments := append(s.arguments, "--end", strconv.FormatFloat(e.end, 'f', -1, 64),
		"--tripinfo-output", tripsFile, "--tripinfo-output.write-unfinished", "--tripinfo-output.write-undeparted",
		"--vehroute-output", routesFile, "--vehroute-output.write-unfinished", "--vehroute-output.exit-times",
		"--vehroute-output.internal", "--vehroute-output.last-route", "--statistic-output", statisticsFile)
	if err := sumo.Run(ctx, folder, seed, arguments...); err != nil {
		return Run{}, err
	}
	return e.read(folder, s.intended)
}

func (e *Experiment) read(folder runner.Folder, intended func(string) []string) (Run, error) {
	infos, err := readOutput(folder.Path(tripsFile), "tripinfos")
	if err != nil {
		return Run{}, err
	}
	routes, err := readOutput(folder.Path(routesFile), "routes")
	if err != nil {
		return Run{}, err
	}
	summary, err := readOutput(folder.Path(statisticsFile), "statistics")
	if err != nil {
		return Run{}, err
	}
	trips, err := parseTrips(infos, routes)
	if err != nil {
		return Run{}, err
	}
	counts, err := parseStatistics(summary)
	if err != nil {
		return Run{}, err
	}
	return e.tally(trips, counts, intended)
}

func (e *Experiment) tally(trips []trip, counts statistics, intended func(string) []string) (Run, error) {
	run := Run{Junctions: map[string]Tally{}, Teleports: counts.teleports, Collisions: counts.collisions}
	entered := 0
	for i := range trips {
		v := &trips[i]
		if v.depart >= 0 && v.edges != nil {
			entered++
		}
		if strings.HasPrefix(v.id, scenario.WarmUpPrefix) {
			continue
		}
		switch {
		case v.depart < 0:
			run.Unentered++
			v.edges = intended(v.id)
		case v.arrival < 0:
			run.Unfinished++
		}
		run.Trips.add(Tally{1, v.waited + v.lost, v.halts})
		for _, c := range v.charge(e.edges, e.end) {
			c.add(run.Junctions[c.junction])
			run.Junctions[c.junction] = c.Tally
		}
	}
	switch {
	case entered < counts.inserted:
		return run, timing.Problem("SUMO reported the trips of only %d of its %d vehicles", entered, counts.inserted)
	case run.Trips.Vehicles == 0:
		return run, timing.Problem("the scenario has no traffic, so there is nothing to verify")
	}
	return run, nil
}
