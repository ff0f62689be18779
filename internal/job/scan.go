package job

import (
	"context"

	"retime/coordination"
	"retime/timing"
)

// Scanned is the widest bands of a period's corridors, at each of several cycles.
type Scanned struct {
	Period    Period
	Corridors []CorridorScan
	Notes
}

// CorridorScan is one corridor's bands at each cycle that all its signals can run.
type CorridorScan struct {
	ID    string
	Bands []coordination.Bands
	// Best is the cycle of the most efficient bands, or zero if no cycle has a band.
	Best timing.Tenths
	// LeftOut counts the cycles that they cannot run.
	LeftOut int
}

// ScanCycles designs splits at each cycle, and finds their widest bands.
func (j *Job) ScanCycles(ctx context.Context, p Period, cycles []timing.Tenths,
	o coordination.CoordinateOptions) (*Scanned, error) {
	if len(p.Chosen.Corridors) == 0 {
		return nil, timing.Problem("%s has no corridor to scan; name one with --corridor", j.Path)
	}
	scanned := &Scanned{Period: p, Notes: p.Notes()}
	for _, c := range p.Chosen.Corridors {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		bands, err := coordination.ScanCycles(p.Chosen, c, cycles, o)
		if err != nil {
			return nil, err
		}
		scan := CorridorScan{ID: c.ID, Bands: bands, Best: mostEfficient(bands), LeftOut: len(cycles) - len(bands)}
		scanned.Corridors = append(scanned.Corridors, scan)
	}
	return scanned, nil
}

func mostEfficient(bands []coordination.Bands) (cycle timing.Tenths) {
	best := 0.0
	for _, b := range bands {
		if b.Efficiency() > best {
			best = b.Efficiency()
			cycle = b.Cycle
		}
	}
	return cycle
}
