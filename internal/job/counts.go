package job

import (
	"slices"
	"strings"

	"retime/internal/field/counts"
	"retime/timing"
	"retime/timing/saturation"
)

// Weights turn vehicles into passenger car units.
type Weights struct {
	PCU saturation.PCUSet
	// Chosen says that the user picked the set.
	Chosen bool
}

// assumed names the set, if it weighs classified vehicles and nobody picked it.
func (w Weights) assumed(classified bool) []timing.Phrase {
	if !classified || w.Chosen {
		return nil
	}
	return []timing.Phrase{timing.Say("PCU are those of the %s set; --pcu picks another", w.PCU.Name)}
}

// CountOptions steer [ReadCounts].
type CountOptions struct {
	counts.Options
	Weights
	// Windows are parts of the day, as "11:00-14:00", whose peaks are wanted besides am and pm.
	Windows []string
	// Corridors holds each corridor's junctions, as "a,b,c", in the direction Outbound.
	Corridors []string
	Outbound  string
	// MostPeriods limits the parts into which the day is cut.
	MostPeriods int
}

// Counted is what turning counts show.
type Counted struct {
	Peaks   []Peak
	Periods []counts.Period
	PCU     saturation.PCUSet
	Notes
}

// Peak is the busiest hour of one part of a day.
type Peak struct {
	counts.Hour
	Junction *counts.Junction
	Day      *counts.Day
	Period   string
}

// ReadCounts finds peak hours, proposes periods, and checks that neighbours' counts balance.
func ReadCounts(paths []string, o CountOptions) (*Counted, error) {
	counted, err := counts.Read(paths, o.Options)
	if err != nil {
		return nil, err
	}
	peaks, err := findPeaks(counted, o.Windows)
	if err != nil {
		return nil, err
	}
	links, err := corridorLinks(counted, o.Corridors, o.Outbound)
	if err != nil {
		return nil, err
	}
	periods, assumed := counts.Periods(counted.Junctions, o.MostPeriods)
	classified := slices.ContainsFunc(peaks, func(p Peak) bool { return p.Day.Classified })
	notes := Notes{}.Add(counted.Findings, counted.Assumptions).
		Add(counts.Balance(links), assumed).
		Assume(o.assumed(classified)...)
	return &Counted{peaks, periods, o.PCU, notes}, nil
}

func findPeaks(counted *counts.Counts, extra []string) ([]Peak, error) {
	names := append([]string{"am", "pm"}, extra...)
	var windows []counts.Window
	for _, name := range names {
		window, err := counts.ParseWindow(name)
		if err != nil {
			return nil, timing.Problem("--window: %w", err)
		}
		windows = append(windows, window)
	}
	var peaks []Peak
	for _, j := range counted.Junctions {
		for _, day := range j.Days {
			before := len(peaks)
			for i, w := range windows {
				if hour, found := day.Peak(w); found {
					peaks = append(peaks, Peak{hour, j, day, names[i]})
				}
			}
			// A short count across noon has an hour in neither half of the day.
			if hour, found := day.Peak(counts.WholeDay); found && len(peaks) == before {
				peaks = append(peaks, Peak{hour, j, day, "day"})
			}
		}
	}
	return peaks, nil
}

func corridorLinks(counted *counts.Counts, corridors []string, outbound string) ([]counts.Link, error) {
	bound, known := timing.ParseBound(strings.ToUpper(outbound))
	if known != (len(corridors) > 0) || !known && outbound != "" {
		return nil, timing.Problem("--corridor and --outbound go together, as in --corridor 1,2,3 --outbound EB")
	}
	var links []counts.Link
	for _, corridor := range corridors {
		var before *counts.Junction
		for name := range strings.SplitSeq(corridor, ",") {
			j := counted.Junction(strings.TrimSpace(name))
			if j == nil {
				return nil, timing.Problem("--corridor: no junction %q was counted", name)
			}
			if before != nil {
				links = append(links, counts.Link{From: before, To: j, Bound: bound},
					counts.Link{From: j, To: before, Bound: bound.Opposite()})
			}
			before = j
		}
	}
	return links, nil
}
