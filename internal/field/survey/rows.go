package survey

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/timing"
	"retime/timing/saturation"
)

const (
	longestDischarge = 600 // s
	mostVehicles     = 500 // in a cycle
)

var (
	numberHeading = regexp.MustCompile(`^(?i)(?:\pL+\.? ?)?(\d+)[ºª]?$`)
	rangeHeading  = regexp.MustCompile(`^(\d+) ?(?:s ?)?(?:[-–]|a|to) ?(\d+) ?s?$`)
	stopwatch     = regexp.MustCompile(`^(?:(\d{1,2}):)?(\d{1,2}):(\d{2}(?:[.,]\d+)?)$`)
)

// spreads finds the columns of a wide sheet by their headings.
func (r *reader) spreads(heading *regexp.Regexp) bool {
	r.spread = slices.DeleteFunc(slices.Clone(r.table.Others), func(name string) bool { return !heading.MatchString(name) })
	return len(r.spread) > 1
}

// seconds reads a number of seconds, or a stopwatch's 1:05.3.
func (r *reader) seconds(record table.Record, column string, longest float64) (float64, error) {
	if m := stopwatch.FindStringSubmatch(record.Text(column)); m != nil {
		total := 0.0
		for _, part := range m[1:] {
			value, _ := strconv.ParseFloat(strings.Replace(part, ",", ".", 1), 64) // an absent hour is zero
			total = 60*total + value
		}
		return total, nil
	}
	if r.table.Unit(column) == "ms" {
		value, err := record.Number(column, 0, 1000*longest)
		return value / 1000, err
	}
	return record.Number(column, 0, longest)
}

func (r *reader) readPassage(record table.Record) error {
	cycle, err := r.cycle(record, r.cells["cycle"])
	if err != nil {
		return err
	}
	if queued := table.Key(record.Text("queued")); noWords[queued] {
		return nil
	} else if queued != "" && !yesWords[queued] {
		return record.Errorf("queued: %q is neither yes nor no", record.Text("queued"))
	}
	at, err := r.passageTime(record, cycle)
	if err != nil {
		return err
	}
	name := record.Text("class")
	if vehicle := record.Text("vehicle"); name == "" && !numberHeading.MatchString(vehicle) {
		name = vehicle
	}
	for from, to := range r.o.ReadAs {
		if table.Key(from) == table.Key(name) {
			name = to
			break
		}
	}
	passage := saturation.Passage{Time: timing.Seconds(at)}
	r.classNamed = r.classNamed || name != "" || r.table.Has("class")
	switch classes := table.Classes(name); {
	case name == "ignore":
		return nil
	case len(classes) == 1:
		passage.Class = classes[0]
	case !table.IsBlank(name):
		return table.NeedsOption(record.Errorf("%q is not one of car, motorcycle, bus, minibus, light truck and heavy truck; "+
			"say which it is with --read-as, as in --read-as \"%s=car\"", name, name))
	}
	return r.addPassage(record, cycle, passage)
}

func (r *reader) passageTime(record table.Record, cycle *saturation.Cycle) (at float64, err error) {
	const day = 24 * 60 * 60
	switch {
	case !r.table.Has("time"):
		if at, err = r.seconds(record, "headway", longestDischarge); len(cycle.Passages) > 0 {
			at += float64(cycle.Passages[len(cycle.Passages)-1].Time)
		}
	case r.table.Has("green start"):
		if record.Text("green start") != "" || r.greenStart.line == 0 {
			r.greenStart.at, err = r.seconds(record, "green start", day)
			r.greenStart.line = record.Line
		}
		passed, passedErr := r.seconds(record, "time", day)
		at, err = passed-r.greenStart.at, cmp.Or(err, passedErr)
	default:
		at, err = r.seconds(record, "time", longestDischarge)
	}
	if err == nil && (at < 0 || at > longestDischarge) {
		err = record.Errorf("the passage is %g s after the start of green; times count from there, or from a column \"green start\"", at)
	}
	return at, err
}

func (r *reader) addPassage(record table.Record, cycle *saturation.Cycle, p saturation.Passage) error {
	switch {
	case len(cycle.Passages) >= mostVehicles:
		return record.Errorf("cycle %s is over the limit of %d vehicles", cycle.ID, mostVehicles)
	case p.Class != saturation.Motorcycle && slices.Contains(cycle.Passages, p): // only motorcycles pass abreast
		r.survey.Findings = append(r.survey.Findings, timing.Finding{Severity: timing.Warning, Rule: rule.DuplicateRow,
			Message: timing.Say("%s:%d repeats a passage of cycle %s, which is taken once", r.table.Sheet.String(), record.Line, cycle.ID)})
	default:
		cycle.Passages = append(cycle.Passages, p)
		r.survey.Classified = r.survey.Classified || p.Class != saturation.Car
	}
	return nil
}

// eachCell visits the filled cells of a wide row. Its columns are cycles unless its rows are.
func (r *reader) eachCell(record table.Record, visit func(cycle *saturation.Cycle, column string) error) error {
	for _, name := range r.spread {
		if table.IsBlank(record.Text(name)) {
			continue
		}
		id := r.cells["cycle"]
		if !r.table.Has("cycle") {
			id = numberHeading.FindStringSubmatch(name)[1]
		}
		cycle, err := r.cycle(record, id)
		if err == nil {
			err = visit(cycle, name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readPassageRow(record table.Record) error {
	return r.eachCell(record, func(cycle *saturation.Cycle, column string) error {
		at, err := r.seconds(record, column, longestDischarge)
		if err != nil {
			return err
		}
		if n := len(cycle.Passages); n > 0 && r.table.Has("cycle") && !r.descending() && timing.Seconds(at) < cycle.Passages[n-1].Time {
			return record.Errorf("%s: %g is before the vehicle ahead; the cells must be times from the start of green", record.Term(column), at)
		}
		return r.addPassage(record, cycle, saturation.Passage{Time: timing.Seconds(at)})
	})
}

func (r *reader) descending() bool {
	first, _ := strconv.Atoi(numberHeading.FindStringSubmatch(r.spread[0])[1])
	second, _ := strconv.Atoi(numberHeading.FindStringSubmatch(r.spread[1])[1])
	return second < first
}

func (r *reader) readCounts(record table.Record) error {
	cycle, err := r.cycle(record, r.cells["cycle"])
	if err != nil {
		return err
	}
	if cycle.Counts != nil {
		return record.Errorf("cycle %s is given twice", cycle.ID)
	}
	counts := saturation.Counts{Saturated: cycle.Green}
	for i, count := range []*float64{&counts.First, &counts.Middle, &counts.Last} {
		// A queue that clears early leaves the later counts blank.
		if name := []string{"first", "middle", "last"}[i]; i == 0 || !table.IsBlank(record.Text(name)) {
			if *count, err = record.Number(name, 0, mostVehicles); err != nil {
				return err
			}
		}
	}
	switch {
	case !r.table.Has("saturated") && cycle.Green == 0:
		return record.Errorf("ARRB counts need a column \"saturated\": the seconds from the start of green for which the queue lasted")
	case !r.table.Has("saturated"):
		r.assume(timing.Say("%s has no column \"saturated\", so every queue is taken to outlast its green", r.table.Sheet.String()))
	case counts.Middle > 0:
		lasted, err := r.seconds(record, "saturated", longestDischarge)
		if err != nil {
			return err
		}
		if counts.Saturated = timing.Seconds(lasted); cycle.Green > 0 {
			counts.Saturated = min(counts.Saturated, cycle.Green)
		}
	}
	cycle.Counts = &counts
	return nil
}

func (r *reader) readBin(record table.Record) error {
	cycle, err := r.cycle(record, r.cells["cycle"])
	if err != nil {
		return err
	}
	return r.addBin(record, cycle, cmp.Or(record.Text("interval"), record.Text("time")), "count")
}

func (r *reader) readBinRow(record table.Record) error {
	return r.eachCell(record, func(cycle *saturation.Cycle, column string) error {
		return r.addBin(record, cycle, cmp.Or(record.Text("interval"), column), column)
	})
}

// addBin leaves a numbered interval with no length, for [reader.finish] to work out.
func (r *reader) addBin(record table.Record, cycle *saturation.Cycle, interval, column string) error {
	count, err := record.Number(column, 0, mostVehicles)
	if err != nil {
		return err
	}
	ends := []string{interval, interval}
	if m := rangeHeading.FindStringSubmatch(interval); m != nil {
		ends = m[1:]
	}
	start, startErr := r.table.Sheet.Number(ends[0], 0, longestDischarge)
	end, endErr := r.table.Sheet.Number(ends[1], start, longestDischarge)
	if err := cmp.Or(startErr, endErr); err != nil {
		return record.Errorf("interval: %w; write it as 0-5, or as its number", err)
	}
	cycle.Bins = append(cycle.Bins, saturation.Bin{Start: timing.Seconds(start), End: timing.Seconds(end), Count: count})
	return nil
}

// finish puts each cycle's intervals in order and in seconds.
func (r *reader) finish() error {
	for _, lane := range r.survey.Lanes {
		for _, cycle := range lane.Cycles {
			bins := cycle.Bins
			slices.SortStableFunc(bins, func(a, b saturation.Bin) int { return cmp.Compare(a.Start, b.Start) })
			if len(bins) > 0 && bins[0].End == bins[0].Start {
				r.spaceOut(bins)
			}
			var end timing.Seconds
			for _, bin := range bins {
				if bin.Start != end || bin.End <= bin.Start {
					return timing.Problem("%s: lane %s, cycle %s: the interval from %g s is missing or repeated", r.survey.File, lane.ID, cycle.ID, float64(min(end, bin.Start)))
				}
				end = bin.End
			}
		}
	}
	return nil
}

// spaceOut reads 1, 2, 3 as the intervals' numbers, 0, 5, 10 as their starts, and
// 5, 10, 15 as their ends.
func (r *reader) spaceOut(bins []saturation.Bin) {
	first, step := bins[0].Start, cmp.Or(bins[min(1, len(bins)-1)].Start-bins[0].Start, bins[0].Start, 1)
	length := step
	if step == 1 {
		if length = cmp.Or(r.o.Interval, 5); r.o.Interval == 0 {
			r.assume(timing.Say("numbered intervals are taken to last 5 s; --interval changes that"))
		}
	}
	for i := range bins {
		start := (bins[i].Start - min(first, step)) / step * length
		bins[i].Start, bins[i].End = start, start+length
	}
}
