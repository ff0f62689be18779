package highwayfit

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"retime/internal/capacity/highway"
	"retime/internal/format/table"
	"retime/timing"
	"retime/timing/saturation"
)

// The limits of a survey.
const (
	MinLength = 200.0 // m
	MaxLength = 30000.0
	MinLimit  = 30.0
	MaxLimit  = 160.0
	MaxLanes  = 10

	minSpeed, maxSpeed = 1.0, 250.0
	maxLaneFlow        = 3600 // veh/h
	// The whole survey is simulated some hundreds of times.
	maxVehicles = 100_000
	maxHours    = 72
)

// Layout is what the user says of a sheet. Zero leaves a value to the sheet.
type Layout struct {
	Link
	Minutes float64
}

// entry is one row of a sheet: an interval's count, a speed, or both.
type entry struct {
	row         table.Record
	start, span int // minutes
	class       Class
	counted     bool
	in, out     counts
	speed       float64 // zero if there is none
}

type reader struct {
	*table.Table
	survey  Survey
	assumed []timing.Phrase
	// The size of each column's unit.
	perKMH, perSecond float64
}

// Read returns the survey in a detector's sheet, and what it assumed.
func (l Layout) Read(sheet *table.Sheet) (Survey, []timing.Phrase, error) {
	t, err := sheet.Table(append(highway.DetectorColumns(),
		table.Column{Name: "time", Also: []string{"start", "interval", "hora", "horário", "início", "intervalo"}},
		table.Column{Name: "class", Also: []string{"vehicle class", "type", "classe", "tipo"}},
		table.Column{Name: "exit", Also: []string{"exit count", "saída"}},
		table.Column{Name: "travel time", Also: []string{"tempo de viagem", "tempo de percurso"}}.In(table.Durations()),
		table.Column{Name: "lanes", Also: []string{"faixas"}},
		table.Column{Name: "length", Also: []string{"extensão", "comprimento"}}.In(table.Lengths()),
		table.Column{Name: "speed limit", Also: []string{"limit", "limite", "limite de velocidade"}}.In(table.Speeds()))...)
	if err != nil {
		return Survey{}, nil, err
	}
	r := &reader{Table: t, survey: Survey{Link: l.Link, Minutes: l.Minutes, HasExit: t.Has("exit")}}
	if err := r.checkColumns(); err != nil {
		return Survey{}, nil, err
	}
	if err := r.readLink(); err != nil {
		return Survey{}, nil, err
	}
	entries, err := r.readEntries()
	if err != nil {
		return Survey{}, nil, err
	}
	starts, err := r.placeCounts(entries)
	if err != nil {
		return Survey{}, nil, err
	}
	if err := r.placeSpeeds(entries, starts); err != nil {
		return Survey{}, nil, err
	}
	return r.survey, r.assumed, nil
}

func (r *reader) assume(phrase timing.Phrase) { r.assumed = append(r.assumed, phrase) }

func (r *reader) headerError(format string, args ...any) error {
	return r.Sheet.Errorf(r.Header.Line, format, args...)
}

func (r *reader) checkColumns() error {
	among := r.Has("heavy") || r.Has("motorcycles")
	switch {
	case !r.Has("count"):
		return r.headerError(`the header has no column "count" (vehicles that enter in an interval)`)
	case !r.Has("speed") && !r.Has("travel time"):
		return r.headerError(`the header has no column "speed" or "travel time"`)
	case !r.Has("time") && !r.Has("date"):
		return r.headerError(`the header has no column "time" (when each interval starts)`)
	case among && (r.Has("class") || r.Has("exit")):
		return r.headerError(`with "class" or "exit", give heavy vehicles and motorcycles rows of their own, not columns`)
	case r.Unit("heavy") == "%":
		return r.headerError("give the heavy vehicles as a count, not a percentage")
	case r.Unit("count") != "" && strings.HasSuffix(r.Unit("count"), "h") && r.Unit("count") != "veh":
		return r.headerError("give the vehicles counted in each interval, not a flow per hour")
	}
	perKMH, speedErr := r.Scale("speed", table.Speeds())
	perSecond, timeErr := r.Scale("travel time", table.Durations())
	if perKMH == 0 && r.Has("speed") {
		r.assume(timing.Say("speeds are in km/h"))
	}
	if perSecond == 0 && r.Has("travel time") {
		r.assume(timing.Say("travel times are in seconds"))
	}
	r.perKMH = cmp.Or(perKMH, 1)
	r.perSecond = cmp.Or(perSecond, 1)
	unread := slices.DeleteFunc([]string{"flow", "rain", "holiday"}, func(name string) bool { return !r.Has(name) })
	unread = append(unread, r.Others...)
	if len(unread) > 0 {
		r.assume(timing.Say("these columns are not read: %s", strings.Join(unread, ", ")))
	}
	return cmp.Or(speedErr, timeErr)
}

func (r *reader) readLink() error {
	perMetre, lengthErr := r.Scale("length", table.Lengths())
	perKMH, limitErr := r.Scale("speed limit", table.Speeds())
	if err := cmp.Or(lengthErr, limitErr); err != nil {
		return err
	}
	link := &r.survey.Link
	if link.Length == 0 && r.Has("length") && perMetre == 0 {
		return r.headerError(`state the unit of the length, as in "length (km)"`)
	}
	lanes, lanesErr := r.constant("lanes", float64(link.Lanes), 1, 1, MaxLanes)
	link.Lanes = int(lanes)
	if lanesErr == nil && lanes != math.Trunc(lanes) {
		lanesErr = r.headerError("lanes: %g is not a whole number", lanes)
	}
	link.Length, lengthErr = r.constant("length", link.Length, cmp.Or(perMetre, 1), MinLength, MaxLength)
	// A limit without a unit has that of the speeds.
	link.SpeedLimit, limitErr = r.constant("speed limit", link.SpeedLimit, cmp.Or(perKMH, r.perKMH), MinLimit, MaxLimit)
	return cmp.Or(lanesErr, lengthErr, limitErr)
}

// constant reads a column that describes the link, and so has one value, in one row or many.
func (r *reader) constant(column string, given, unit, low, high float64) (float64, error) {
	if given != 0 {
		return given, nil
	}
	var found float64
	for _, row := range r.Records {
		if table.IsBlank(row.Text(column)) {
			continue
		}
		value, err := row.Number(column, low/unit, high/unit)
		if err != nil {
			return 0, err
		}
		if found != 0 && value != found {
			return 0, row.Errorf("%s: %g differs from the %g above; a sheet describes one link", row.Term(column), value, found)
		}
		found = value
	}
	if found == 0 {
		return 0, r.headerError("the link needs a column %q with a value in it, or --%s", column, strings.ReplaceAll(column, " ", "-"))
	}
	return found * unit, nil
}

func (r *reader) readEntries() ([]entry, error) {
	var entries []entry
	motorcycles := r.Has("motorcycles")
	for _, row := range r.Records {
		blank := func(column string) bool { return table.IsBlank(row.Text(column)) }
		if blank("count") && blank("exit") && blank("speed") && blank("travel time") {
			continue
		}
		if slices.Equal(table.Classes(row.Text("class")), []saturation.Class{saturation.Motorcycle}) {
			motorcycles = true
			continue
		}
		e := entry{row: row, counted: !blank("count") || !blank("exit")}
		if err := cmp.Or(r.readClass(&e), r.readTime(&e), r.readSpeed(&e)); err != nil {
			return nil, err
		}
		if err := r.readCounts(&e); err != nil {
			return nil, err
		}
		entries = append(entries, e)
	}
	if motorcycles {
		r.assume(timing.Say("motorcycles are left out"))
	}
	if !r.Has("class") && !r.Has("heavy") {
		r.assume(timing.Say("every vehicle is a car"))
	}
	return entries, nil
}

func (r *reader) readClass(e *entry) error {
	if !r.Has("class") {
		e.class = Mixed
		return nil
	}
	named := table.Classes(e.row.Text("class"))
	if len(named) != 1 {
		return e.row.Errorf("class: %q is not one of car, bus, light truck, heavy truck and motorcycle", e.row.Text("class"))
	}
	e.class = map[saturation.Class]Class{saturation.Car: Car, saturation.Bus: Bus, saturation.Minibus: Bus,
		saturation.LightTruck: LightTruck, saturation.HeavyTruck: HeavyTruck}[named[0]]
	return nil
}

// readTime needs a date only to tell days apart, so either order of day and month will do.
func (r *reader) readTime(e *entry) error {
	text := e.row.Text("time")
	date, after, dated := table.FindDate(text)
	if dated {
		text = after
	}
	if r.Has("date") {
		date, after, dated = table.ParseDate(e.row.Text("date"))
		if !dated {
			return e.row.Errorf("%q is not a date", e.row.Text("date"))
		}
		text = cmp.Or(text, after)
	}
	clock, found := table.ParseClock(text)
	if !found {
		return e.row.Errorf("time: %q is not a time of day, such as 07:05", text)
	}
	e.start = clock.Start
	e.span = clock.Length
	if dated {
		e.start += int(cmp.Or(date.DayFirst, date.MonthFirst).Unix() / 60)
	}
	return nil
}

func (r *reader) readSpeed(e *entry) error {
	if !table.IsBlank(e.row.Text("speed")) {
		// Detectors write a speed of zero for an interval without vehicles.
		if count, err := e.row.Count("count", maxVehicles); err == nil && count == 0 {
			return nil
		}
		speed, err := e.row.Number("speed", minSpeed/r.perKMH, maxSpeed/r.perKMH)
		e.speed = speed * r.perKMH
		return err
	}
	if table.IsBlank(e.row.Text("travel time")) {
		return nil
	}
	atOneKMH := r.survey.Length * kmhPerMS / r.perSecond
	taken, err := e.row.Number("travel time", math.Floor(10*atOneKMH/maxSpeed)/10, math.Ceil(atOneKMH/minSpeed))
	e.speed = atOneKMH / taken
	return err
}

func (r *reader) readCounts(e *entry) error {
	if !e.counted {
		return nil
	}
	var faults []error
	cell := func(column string, needed bool) int {
		if !needed && table.IsBlank(e.row.Text(column)) {
			return 0
		}
		count, err := e.row.Count(column, maxVehicles)
		faults = append(faults, err)
		return count
	}
	class := e.class
	if class == Mixed {
		class = Car
	}
	heavy := cell("heavy", false)
	e.in[HeavyTruck] = heavy
	e.in[class] = cell("count", true) - heavy - cell("motorcycles", false)
	e.out[class] = cell("exit", r.survey.HasExit)
	if e.in[class] < 0 {
		faults = append(faults, e.row.Errorf("there are more heavy vehicles and motorcycles than the count"))
	}
	return cmp.Or(faults...)
}

// placeCounts makes the survey's intervals, and returns when each starts.
func (r *reader) placeCounts(entries []entry) ([]int, error) {
	byStart := map[int][]entry{}
	named := map[Class]bool{}
	for _, e := range entries {
		if !e.counted {
			continue
		}
		twin := slices.IndexFunc(byStart[e.start], func(other entry) bool { return other.class == e.class })
		if twin >= 0 {
			return nil, e.row.Errorf("line %d has a count of the same time and class; give one for all lanes together",
				byStart[e.start][twin].row.Line)
		}
		byStart[e.start] = append(byStart[e.start], e)
		named[e.class] = true
	}
	starts := slices.Sorted(maps.Keys(byStart))
	if len(starts) < minIntervals {
		return nil, r.headerError("calibration needs counts in %d intervals or more, and there are %d", minIntervals, len(starts))
	}
	r.findInterval(starts, byStart[starts[0]][0].span)
	s := &r.survey
	short := 0
	for i, start := range starts {
		first := byStart[start][0]
		interval := Interval{Follows: i > 0 && float64(start-starts[i-1]) == s.Minutes}
		for _, e := range byStart[start] {
			for class := range classes {
				interval.Entry[class] += e.in[class]
				interval.Exit[class] += e.out[class]
			}
		}
		flow := float64(max(interval.Entry.total(), interval.Exit.total())) * 60 / s.Minutes / float64(s.Lanes)
		switch {
		case i > 0 && float64(start-starts[i-1]) < s.Minutes, first.span > 0 && float64(first.span) != s.Minutes:
			return nil, first.row.Errorf("this time does not fit intervals of %g minutes", s.Minutes)
		case flow > maxLaneFlow:
			return nil, first.row.Errorf("these counts make %.0f veh/h a lane, which no road carries; check the lanes and --interval", flow)
		}
		short += len(named) - len(byStart[start])
		s.Intervals = append(s.Intervals, interval)
	}
	if short > 0 {
		r.assume(timing.Say("a class with no row in an interval had no vehicles (%d cases)", short))
	}
	entered, _ := s.totals()
	if entered.total() > maxVehicles || s.Minutes*float64(len(starts)) > maxHours*60 {
		return nil, r.headerError("the survey is over the limit of %d vehicles or %d hours; keep a few typical hours", maxVehicles, maxHours)
	}
	return starts, nil
}

// findInterval takes the usual step between counts, so that one mistyped time is refused and does not set it.
func (r *reader) findInterval(starts []int, span int) {
	if r.survey.Minutes == 0 {
		r.survey.Minutes = float64(span)
	}
	if r.survey.Minutes != 0 {
		return
	}
	var steps []int
	for i := 1; i < len(starts); i++ {
		steps = append(steps, starts[i]-starts[i-1])
	}
	slices.Sort(steps)
	usual := steps[(len(steps)-1)/2]
	r.survey.Minutes = float64(usual)
	r.assume(timing.Say("each count covers %d minutes", usual))
}

func (r *reader) placeSpeeds(entries []entry, starts []int) error {
	s := &r.survey
	entries = slices.DeleteFunc(entries, func(e entry) bool { return e.speed == 0 })
	entered, _ := s.totals()
	outside := 0
	for _, e := range entries {
		if e.counted != entries[0].counted {
			return e.row.Errorf("a speed beside a count is a mean, and one alone is a vehicle's; line %d has the other kind",
				entries[0].row.Line)
		}
		if e.class != Mixed && entered[e.class] == 0 {
			return e.row.Errorf("there is a speed for %q, but none was counted", e.row.Text("class"))
		}
		s.Means = e.counted
		next, _ := slices.BinarySearch(starts, e.start+1)
		if next == 0 || float64(e.start-starts[next-1]) >= s.Minutes {
			outside++
			continue
		}
		speeds := &s.Intervals[next-1].Speeds[e.class]
		*speeds = append(*speeds, e.speed)
	}
	if outside > 0 {
		r.assume(timing.Say("%d speeds outside the counted intervals are left out", outside))
	}
	if s.Means {
		r.assume(timing.Say("speeds are the means of intervals, which say little of how drivers differ"))
	}
	return nil
}
