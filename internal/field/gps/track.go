// Package gps reads the tracks of floating cars, and times them along a line of junctions.
package gps

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"time"

	"retime/internal/format/files"
	"retime/internal/format/table"
	"retime/timing"
)

// mostFixes is eleven days at one a second.
const mostFixes = 1_000_000

// Place is a point in degrees on WGS 84, north and east being positive.
type Place struct{ Latitude, Longitude float64 }

// Fix is a place at a time, in seconds on its track's [Clock].
type Fix struct {
	Place
	Time float64
}

// Clock says what the times of a track count from.
type Clock int

// The clocks of a track.
const (
	Elapsed   Clock = iota // no known moment
	TimeOfDay              // local midnight of an unknown day
	Local                  // 1970 on the local wall clock
	Universal              // 1970 in UTC
)

// Track is one vehicle's fixes, in order of time.
type Track struct {
	File, Name string
	Clock      Clock
	Fixes      []Fix
	// Unusable counts the points that lack a time or a place, or repeat a time.
	Unusable int
}

// Title names the track in a message.
func (t *Track) Title() string {
	if t.Name == "" {
		return t.File
	}
	return t.File + " [" + t.Name + "]"
}

// Wall returns a time of the track as a local clock shows it, if that can be known. The zone may be nil.
func (t *Track) Wall(seconds float64, zone *time.Location) (at time.Time, known bool) {
	at = time.UnixMilli(int64(math.Round(seconds * 1e3))).UTC()
	if t.Clock == Universal && zone != nil {
		return at.In(zone), true
	}
	return at, t.Clock == Local || t.Clock == TimeOfDay
}

// Parse reads the tracks of a GPX file or a sheet, which it tells apart by content. It also
// returns what it assumed.
func Parse(name string, data []byte, o table.Options) (tracks []*Track, assumed []timing.Phrase, err error) {
	const headSize = 4096
	head := bytes.ReplaceAll(data[:min(len(data), headSize)], []byte{0}, nil) // as UTF-16 has them
	if len(data) > files.MaxSize {
		return nil, nil, timing.Problem("%s: %w", name, files.ErrTooLarge)
	}
	if gpxStart.Match(head) {
		tracks, err = parseGPX(name, data)
	} else {
		tracks, assumed, err = parseSheets(name, data, o)
	}
	if err != nil {
		return nil, nil, err
	}
	var all []Fix
	for _, t := range tracks {
		all = append(all, t.Fixes...)
	}
	if err := checkFixes(name, all); err != nil {
		return nil, nil, err
	}
	for _, t := range tracks {
		if err := t.order(); err != nil {
			return nil, nil, err
		}
	}
	return tracks, assumed, nil
}

// add keeps a fix, unless it is the 0, 0 that a receiver gives before it has found itself.
func (t *Track) add(f Fix) {
	if f.Place == (Place{}) {
		t.Unusable++
		return
	}
	t.Fixes = append(t.Fixes, f)
}

// checkFixes refuses a file in which too little is left to time a car.
func checkFixes(name string, fixes []Fix) error {
	const thousandths, hair = 1000, 1e-6
	if len(fixes) < 2 {
		return timing.Problem("%s has fewer than two points with both a time and a place; a planned route has no times", name)
	}
	if len(fixes) > mostFixes {
		return timing.Problem("%s has more than the limit of %d points", name, mostFixes)
	}
	for _, degrees := range []func(Fix) float64{func(f Fix) float64 { return f.Latitude }, func(f Fix) float64 { return f.Longitude }} {
		varies := slices.ContainsFunc(fixes, func(f Fix) bool { return degrees(f) != degrees(fixes[0]) })
		fine := slices.ContainsFunc(fixes, func(f Fix) bool { return math.Abs(math.Remainder(degrees(f)*thousandths, 1)) > hair })
		if varies && !fine {
			return timing.Problem("%s: the coordinates have at most three decimals, which is about 100 m. A spreadsheet may have rounded them; use the logger's own file", name)
		}
	}
	if !slices.ContainsFunc(fixes, func(f Fix) bool { return math.Mod(f.Time, 60) != 0 }) {
		return timing.Problem("%s: every time is a whole minute. A spreadsheet may have dropped the seconds; use the logger's own file", name)
	}
	return nil
}

// order sorts the fixes, and keeps the first of each time.
func (t *Track) order() error {
	const (
		apart       = 60 // m, more than one car covers within a second
		mostClashes = 3  // that a receiver's slips explain
	)
	slices.SortStableFunc(t.Fixes, func(a, b Fix) int { return cmp.Compare(a.Time, b.Time) })
	kept, clashes := t.Fixes[:0], 0
	for _, f := range t.Fixes {
		if len(kept) == 0 || f.Time > kept[len(kept)-1].Time {
			kept = append(kept, f)
			continue
		}
		t.Unusable++
		if NewPlane(f.Place).Point(kept[len(kept)-1].Place).length() > apart {
			clashes++
		}
	}
	if clashes > mostClashes {
		return timing.Problem("%s is in two places at once, %d times. Either its times were rounded, or it holds several runs and needs a column \"run\" or \"vehicle\"", t.Title(), clashes)
	}
	t.Fixes = kept
	return nil
}
