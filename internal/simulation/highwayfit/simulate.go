package highwayfit

import (
	"cmp"
	"context"
	"encoding/xml"
	"os"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"retime/internal/simulation/runner"
	"retime/timing"
)

const (
	passagesFile   = "passages.xml"
	statisticsFile = "statistics.xml"
	entryLoop      = 'i'
	exitLoop       = 'o'
)

// run is the survey as SUMO gives it.
type run struct {
	Survey
	travelTime float64 // the mean, in seconds
	// spoiled says that vehicles collided or were teleported.
	spoiled bool
}

// passage holds when a vehicle passed each end, or zero if it never did.
type passage struct{ entry, exit float64 }

// simulate runs a survey's traffic once.
func simulate(ctx context.Context, sumo *runner.SUMO, s Survey, c candidate, seed int) (run, error) {
	folder, err := runner.NewFolder()
	if err != nil {
		return run{}, err
	}
	defer folder.Remove()
	t := s.timetable()
	vehicles := s.traffic(t, c, seed)
	err = cmp.Or(folder.Write("net.xml", s.road()), folder.Write("loops.xml", s.detectors()),
		folder.Write("routes.xml", routes(c, vehicles)))
	if err != nil {
		return run{}, err
	}
	err = sumo.Run(ctx, folder, seed, "-n", "net.xml", "-a", "loops.xml", "-r", "routes.xml", "--step-length", strconv.Itoa(step),
		"--end", strconv.Itoa(int(t.end)), "--statistic-output", statisticsFile)
	if err != nil {
		return run{}, err
	}
	passages, passagesErr := readPassages(folder, len(vehicles))
	spoiled, statisticsErr := readSpoiled(folder)
	if err := cmp.Or(passagesErr, statisticsErr); err != nil {
		return run{}, timing.Problem("SUMO (%s) left no usable results: %w", sumo.Path, err)
	}
	r := s.observe(t, vehicles, passages)
	r.spoiled = spoiled
	return r, nil
}

func readXML(folder runner.Folder, name string, into any) error {
	data, err := os.ReadFile(folder.Path(name))
	if err != nil {
		return err
	}
	return xml.Unmarshal(data, into)
}

func readPassages(folder runner.Folder, vehicles int) ([]passage, error) {
	var file struct {
		Events []struct {
			Loop    string  `xml:"id,attr"`
			Time    float64 `xml:"time,attr"`
			Vehicle int     `xml:"vehID,attr"`
		} `xml:"instantOut"`
	}
	if err := readXML(folder, passagesFile, &file); err != nil {
		return nil, err
	}
	passages := make([]passage, vehicles)
	for _, event := range file.Events {
		if event.Vehicle < 0 || event.Vehicle >= vehicles || event.Loop == "" {
			return nil, timing.Problem("%s names an unknown vehicle or detector", passagesFile)
		}
		// A vehicle's first event at a loop is its front's.
		p := &passages[event.Vehicle]
		if event.Loop[0] == entryLoop {
			p.entry = cmp.Or(p.entry, event.Time)
		} else {
			p.exit = cmp.Or(p.exit, event.Time)
		}
	}
	return passages, nil
}

func readSpoiled(folder runner.Folder) (bool, error) {
	var file struct {
		Teleports struct {
			Total int `xml:"total,attr"`
		} `xml:"teleports"`
		Safety struct {
			Collisions int `xml:"collisions,attr"`
		} `xml:"safety"`
	}
	err := readXML(folder, statisticsFile, &file)
	return file.Teleports.Total+file.Safety.Collisions > 0, err
}

// observe counts and times the simulated vehicles as the survey did the real ones.
func (s Survey) observe(t timetable, vehicles []vehicle, passages []passage) run {
	r := run{Survey: s}
	r.Intervals = make([]Interval, len(s.Intervals))
	var times []float64
	for id, p := range passages {
		class := vehicles[id].class
		if i := t.interval(p.exit); i >= 0 {
			r.Intervals[i].Exit[class]++
		}
		i := t.interval(p.entry)
		if i < 0 {
			continue
		}
		interval := &r.Intervals[i]
		interval.Entry[class]++
		// Leaving out a vehicle that is still on the link would hide a jam.
		taken := cmp.Or(p.exit, t.end) - p.entry
		times = append(times, taken)
		// Speeds taken only in light traffic must not be compared with those of the peak.
		if s.Intervals[i].timed() {
			speed := kmhPerMS * s.Length / taken
			interval.Speeds[class] = append(interval.Speeds[class], speed)
			interval.Speeds[Mixed] = append(interval.Speeds[Mixed], speed)
		}
	}
	if len(times) > 0 {
		r.travelTime = stat.Mean(times, nil)
	}
	if s.Means {
		for i := range r.Intervals {
			r.Intervals[i].keepMeans()
		}
	}
	return r
}

func (i *Interval) keepMeans() {
	for class, speeds := range i.Speeds {
		if len(speeds) > 0 {
			i.Speeds[class] = []float64{stat.Mean(speeds, nil)}
		}
	}
}
