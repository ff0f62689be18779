package calibration

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"sync/atomic"

	"retime/internal/simulation/drivers"
	"retime/internal/simulation/runner"
	"retime/timing"
)

const (
	// greensInTrial are shared among the lanes by their traffic. They give a mean capacity within about 0.5%.
	greensInTrial = 240
	leastGreens   = 8
	// greensInStrip and stripsInRun cut a trial into runs, in the same way on any number of cores.
	greensInStrip, stripsInRun = 20, 4
	stripsForHeavy             = 3
)

// bench runs trials in SUMO.
type bench struct {
	sumo          *runner.SUMO
	progress      func(done float64)
	stage, stages int
}

// try surveys each group's lane, and the usual lane with and without heavy vehicles. Effort scales how many greens it watches.
func (b *bench) try(ctx context.Context, who *drivers.Drivers, groups []drivers.Group, usual drivers.Lane, seed int, effort float64) (*outcome, error) {
	var queues, links []strip
	surveys := make([]drivers.Survey, len(groups))
	travel := make([]float64, len(groups))
	for i, weight := range drivers.Weights(groups) {
		g := groups[i]
		surveys[i].Green = g.Green
		greens := effort * max(weight*greensInTrial, leastGreens)
		strips := math.Ceil(greens / greensInStrip)
		for range int(strips) {
			queues = append(queues, &queueStrip{Lane: g.Lane, rounds: int(math.Ceil(greens / strips)), survey: &surveys[i]})
		}
		if g.Travel > 0 {
			links = append(links, &linkStrip{Group: g, mean: &travel[i]})
		}
	}
	usual = usual.ForHeavy()
	cars := drivers.Survey{Green: usual.Green}
	mixed := cars
	for range int(math.Ceil(effort * stripsForHeavy)) {
		queues = append(queues,
			&queueStrip{Lane: usual, rounds: greensInStrip, survey: &cars},
			&queueStrip{Lane: usual, rounds: greensInStrip, survey: &mixed, heavyShare: drivers.HeavyShare})
	}
	if err := b.run(ctx, who, append(queues, links...), seed); err != nil {
		return nil, err
	}
	o := &outcome{pcu: drivers.PCU(cars.Served(), mixed.Served())}
	for i, g := range groups {
		o.lanes = append(o.lanes, Figures{Discharge: surveys[i].Discharge(), Capacity: surveys[i].Served() * hour / g.Cycle, Travel: travel[i]})
	}
	o.Figures = mean(groups, func(i int) Figures { return o.lanes[i] })
	return o, nil
}

// run simulates strips on every core, and then has each read its detectors, in order.
func (b *bench) run(ctx context.Context, who *drivers.Drivers, strips []strip, seed int) error {
	const runsInSeed = 10007 // a prime, above the runs of a city
	batches := slices.Collect(slices.Chunk(strips, stripsInRun))
	passages := make([]map[string][]passage, len(batches))
	var done atomic.Int64
	err := runner.InParallel(ctx, len(batches), func(ctx context.Context, i int) (err error) {
		passages[i], err = b.simulate(ctx, who, batches[i], int((int64(seed)*runsInSeed+int64(i))%math.MaxInt32))
		if err == nil && b.progress != nil {
			b.progress((float64(b.stage) + float64(done.Add(1))/float64(len(batches))) / float64(b.stages))
		}
		return err
	})
	if err != nil {
		return err
	}
	b.stage++
	for i, batch := range batches {
		for k, s := range batch {
			if !s.read(passages[i][stripID(k)]) {
				return timing.Problem("SUMO (%s) recorded no traffic on a lane that was full of it", b.sumo.Path)
			}
		}
	}
	return nil
}

// passage is a vehicle's rear bumper leaving a detector.
type passage struct {
	Strip   string  `xml:"id,attr"`
	Vehicle string  `xml:"vehID,attr"`
	State   string  `xml:"state,attr"`
	Time    float64 `xml:"time,attr"`
}

// simulate returns the passages of each strip.
func (b *bench) simulate(ctx context.Context, who *drivers.Drivers, strips []strip, seed int) (map[string][]passage, error) {
	folder, err := runner.NewFolder()
	if err != nil {
		return nil, err
	}
	defer folder.Remove()
	l := newLayout(who, seed)
	for i, s := range strips {
		s.lay(l, stripID(i))
	}
	err = errors.Join(folder.Write("net.xml", l.network()), folder.Write("routes.xml", l.routes()), folder.Write("loops.xml", l.additional()))
	if err != nil {
		return nil, err
	}
	err = b.sumo.Run(ctx, folder, seed, "-n", "net.xml", "-r", "routes.xml", "-a", "loops.xml", "--end", fmt.Sprintf("%.0f", l.end),
		"--step-length", fmt.Sprint(who.Step), "--time-to-teleport", "-1", "--statistic-output", "totals.xml")
	if err != nil {
		return nil, err
	}
	var totals struct {
		Safety struct {
			Collisions int `xml:"collisions,attr"`
		} `xml:"safety"`
	}
	var record struct {
		Events []passage `xml:"instantOut"`
	}
	if err := errors.Join(readXML(folder, passagesFile, &record), readXML(folder, "totals.xml", &totals)); err != nil {
		return nil, timing.Problem("SUMO (%s) left no result that can be read: %w", b.sumo.Path, err)
	}
	if totals.Safety.Collisions > 0 {
		return nil, timing.Problem("vehicles collided %d times in SUMO, so the trial cannot be used; check the study's speeds and yellows", totals.Safety.Collisions)
	}
	passages := map[string][]passage{}
	for _, p := range record.Events {
		if p.State == "leave" {
			p.Time += who.Step // a detector's clock is one step behind the signal's
			strip := stripOf(p.Strip)
			passages[strip] = append(passages[strip], p)
		}
	}
	return passages, nil
}

func readXML(folder runner.Folder, name string, into any) error {
	data, err := os.ReadFile(folder.Path(name))
	if err != nil {
		return err
	}
	return xml.Unmarshal(data, into)
}
