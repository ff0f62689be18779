package highwayfit

import (
	"context"
	"math"
	"slices"
	"sync"

	"retime/internal/simulation/runner"
	"retime/timing"
)

// minIntervals leaves two to judge by.
const minIntervals = 6

// Options steer the search.
type Options struct {
	Seed int
	// Population is at least 2. With no Generations, the direct solution is the result.
	Population, Generations int
	// Progress, if set, hears after each run what share is done, one call at a time.
	Progress func(done float64)
}

// seedRange is the part of SUMO's seeds that a stage uses. No two stages share one.
type seedRange struct{ first, count int }

var (
	directSeeds  = seedRange{0, 2}
	screenSeeds  = seedRange{2, 3}
	searchSeeds  = seedRange{5, 1}
	playOffSeeds = seedRange{6, 4}
	judgeSeeds   = seedRange{10, 5}
)

func (o Options) seeds(r seedRange) []int {
	const perSearch = 16
	var seeds []int
	for i := range r.count {
		seeds = append(seeds, o.Seed*perSearch+r.first+i)
	}
	return seeds
}

func (o Options) runs() int {
	const judged = 4 // before and after, on both parts of the survey
	runs := directRounds*directSeeds.count + len(parameters)*screenLevels*screenSeeds.count + judged*judgeSeeds.count
	if o.Generations > 0 {
		runs += (1+o.Generations*(o.Population-1))*searchSeeds.count + 2*playOffSeeds.count
	}
	return runs
}

type search struct {
	Options
	// simulate is SUMO, but for tests of the search alone.
	simulate     func(ctx context.Context, s Survey, c candidate, seed int) (run, error)
	seen, unseen Survey

	direct      candidate
	best        individual
	screened    []Screened
	generations int

	counting sync.Mutex
	done     int
}

// Calibrate fits drivers to the first two thirds of a survey, and judges them on the rest. If the context
// ends once there are any, it judges and returns the best so far. The result is the same on any number of cores.
func Calibrate(ctx context.Context, sumo *runner.SUMO, survey Survey, o Options) (*Result, error) {
	return newSearch(sumo, survey, o).calibrate(ctx)
}

func newSearch(sumo *runner.SUMO, survey Survey, o Options) *search {
	s := &search{Options: o, best: individual{merit: math.Inf(-1)}}
	s.seen, s.unseen = survey.split()
	s.simulate = func(ctx context.Context, on Survey, c candidate, seed int) (run, error) {
		return simulate(ctx, sumo, on, c, seed)
	}
	return s
}

func (s *search) calibrate(ctx context.Context) (*Result, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	err := s.find(ctx)
	interrupted := err != nil && ctx.Err() != nil && s.found()
	if err != nil && !interrupted {
		return nil, err
	}
	result, err := s.judge(context.WithoutCancel(ctx))
	if err != nil {
		return nil, err
	}
	result.Interrupted = interrupted
	return result, nil
}

func (s *search) check() error {
	judged, _ := s.unseen.totals()
	switch {
	case s.seen.firstGuess() == usualCandidate():
		return timing.Problem("the first two thirds of the intervals need %d speeds or more of some class", minSpeeds)
	case judged.total() == 0 || !slices.ContainsFunc(s.unseen.Intervals, Interval.timed):
		return timing.Problem("the last third of the intervals is kept to judge the result, and needs counts and speeds")
	}
	return nil
}

func (s *search) found() bool { return !math.IsInf(s.best.merit, -1) }

func (s *search) offer(other individual) { s.best = fittest([]individual{s.best, other}) }

func (s *search) find(ctx context.Context) error {
	if err := s.solveDirectly(ctx); err != nil {
		return err
	}
	if !s.found() {
		return timing.Problem("vehicles collided or were teleported in every trial; check the lanes, counts and speeds")
	}
	if err := s.screen(ctx); err != nil {
		return err
	}
	if s.Generations == 0 {
		return nil
	}
	if err := s.evolve(ctx); err != nil {
		return err
	}
	// The winner of hundreds of trials on one seed owes something to that seed.
	scores, err := s.try(ctx, s.seen, []candidate{s.direct, s.best.candidate}, s.seeds(playOffSeeds))
	if err != nil {
		return err
	}
	s.best = fittest([]individual{rated(s.direct, scores[0]), rated(s.best.candidate, scores[1])})
	return nil
}

// try scores each candidate on each seed.
func (s *search) try(ctx context.Context, on Survey, candidates []candidate, seeds []int) ([][]score, error) {
	scores := make([]score, len(candidates)*len(seeds))
	err := runner.InParallel(ctx, len(scores), func(ctx context.Context, i int) error {
		r, err := s.simulate(ctx, on, candidates[i/len(seeds)], seeds[i%len(seeds)])
		if err != nil {
			return err
		}
		scores[i] = compare(on, r)
		s.countRun()
		return nil
	})
	return slices.Collect(slices.Chunk(scores, len(seeds))), err
}

func (s *search) countRun() {
	s.counting.Lock()
	defer s.counting.Unlock()
	s.done++
	if s.Progress != nil {
		s.Progress(float64(s.done) / float64(s.runs()))
	}
}
