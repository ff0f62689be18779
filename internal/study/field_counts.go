package study

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"retime/internal/field/counts"
	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/timing"
	"retime/timing/saturation"
)

// counted is what a count gives for one site in one period.
type counted struct {
	factor   float64                   // the junction's peak-hour factor; zero if not known
	vehicles map[string]counts.ByClass // by movement, summed over the days; nil if unclassified
}

// loadCounts reads sheets, naming their junction if they do not.
func (b *builder) loadCounts(given *CountSheets, junction string, at path) *counts.Counts {
	settings := *given
	settings.Intersection = ""
	key := fmt.Sprint(settings)
	if c, read := b.field.counts[key]; read {
		return c
	}
	if len(given.Files) == 0 {
		b.fail(at, "counts needs a file")
		return nil
	}
	var files []string
	for _, name := range given.Files {
		files = append(files, b.open(name))
	}
	c, err := counts.Read(files, counts.Options{
		Options: table.Options{Decimal: given.Decimal, Sheet: given.Sheet}, Junction: junction,
		Dates: given.Dates, Approaches: given.Approaches, Times: given.Times, Afternoon: given.PM, ReadAs: given.ReadAs,
	})
	if b.field.counts[key] = c; err != nil {
		b.fail(at, "%s", inStudy(err))
		return nil
	}
	for _, f := range c.Findings {
		if f.Junction == "" {
			b.study.Findings = append(b.study.Findings, f)
		}
	}
	for _, assumption := range c.Assumptions {
		b.assume(assumption)
	}
	return c
}

func junctionNames(c *counts.Counts) (names []string) {
	for _, j := range c.Junctions {
		names = append(names, j.ID)
	}
	return names
}

// readCounts gives each site its own counts, or else its part of the study's.
func (b *builder) readCounts() {
	var shared *counts.Counts
	if b.doc.Counts != nil {
		if b.doc.Counts.Intersection != "" {
			b.fail(path{"counts", "intersection"}, "`intersection` belongs in the counts of one junction")
		}
		shared = b.loadCounts(b.doc.Counts, "", path{"counts"})
	}
	used := map[*counts.Junction]bool{}
	b.each(func(s *site) {
		from := shared
		if s.Counts != nil {
			from = b.loadCounts(s.Counts, cmp.Or(s.Counts.Intersection, s.ID), s.at.To("counts"))
		}
		if from == nil {
			return
		}
		if s.count = b.findCount(s, from); s.count == nil {
			return
		}
		used[s.count] = true
		for _, f := range from.Findings {
			if f.Junction == s.count.ID {
				b.warn(f.Rule, s, f.Place, f.Message)
			}
		}
	})
	if shared == nil || len(b.list) > 0 {
		return
	}
	unused := slices.DeleteFunc(slices.Clone(shared.Junctions), func(j *counts.Junction) bool { return used[j] })
	if len(unused) == len(shared.Junctions) {
		b.fail(path{"counts"}, "no junction has the id or name of one that was counted, such as %s", quote(unused[0].ID))
	} else if len(unused) > 0 {
		b.assume(timing.Say("%d counted junctions are not in the study; the first is %s", len(unused), unused[0].ID))
		b.reportUnmatched(junctionNames(&counts.Counts{Junctions: unused}))
	}
}

// reportUnmatched warns of each junction without traffic whose count may be among the unused ones.
func (b *builder) reportUnmatched(names []string) {
	const shown = 3
	if len(names) > shown {
		names = append(names[:shown], "…")
	}
	for _, s := range b.sites {
		if s.count == nil && len(s.Volumes) == 0 && len(s.movementNames()) > 0 {
			b.warn(rule.MissingVolumes, s, "", timing.Say("no count has its id or name, so it has no traffic; counts that no junction took: %s", strings.Join(names, "; ")))
		}
	}
}

func (b *builder) findCount(s *site, c *counts.Counts) *counts.Junction {
	name, j := s.ID, cmp.Or(c.Junction(s.ID), c.Junction(s.Name))
	switch {
	case s.Counts != nil && s.Counts.Intersection != "":
		name, j = s.Counts.Intersection, c.Junction(s.Counts.Intersection)
	case j == nil && len(c.Junctions) == 1 && (s.Counts != nil || len(b.sites) == 1):
		j = c.Junctions[0]
	}
	if j == nil && s.Counts != nil {
		b.fail(s.at.To("counts"), "the counts have no junction %s; `intersection` gives its name there%s", quote(name),
			b.hint(name, func() []string { return junctionNames(c) }))
	}
	return j
}

// applyCounts fills each period's volumes from its design hour.
func (b *builder) applyCounts() {
	sites := slices.DeleteFunc(slices.Clone(b.sites), func(s *site) bool { return s.count == nil })
	for i, entry := range b.doc.Periods {
		if len(sites) == 0 && entry.Count+entry.Date != "" {
			b.fail(path{"periods", i}, "period %s picks from counts, but the study has no `counts`", quote(entry.ID))
		}
	}
	if len(sites) == 0 {
		return
	}
	b.periodsFromCounts(sites)
	b.study.Counts = map[string]Count{}
	for _, s := range sites {
		b.study.Counts[s.ID] = Count{s.count, map[string][]counts.Hour{}}
		own := *s.Intersection // the document stays as it was written
		own.Volumes = maps.Collect(maps.All(own.Volumes))
		s.Intersection, s.counted = &own, map[string]counted{}
	}
	for i := range b.study.Periods {
		if p := &b.study.Periods[i]; p.Mode == Coordinated {
			b.countPeriod(p, sites)
		}
	}
	b.balance(sites)
}

// periodsFromCounts gives a study that names no period the peaks that were counted.
func (b *builder) periodsFromCounts(sites []*site) {
	if len(b.doc.Periods) > 0 || slices.ContainsFunc(b.sites, func(s *site) bool { return len(s.Volumes)+len(s.Timing)+len(s.Routes) > 0 }) {
		return
	}
	var periods []Period
	for i, w := range []counts.Window{counts.AM, counts.PM} {
		if slices.ContainsFunc(sites, func(s *site) bool {
			hours, _ := counts.DesignHour([]*counts.Junction{s.count}, w)
			return len(hours[0]) > 0
		}) {
			periods = append(periods, Period{ID: []string{"am", "pm"}[i], Mode: Coordinated})
		}
	}
	if len(periods) == 1 {
		periods[0].Pattern = 1
	}
	if len(periods) > 0 {
		b.study.Periods = periods
	}
}

// choice is the part of the counts that a period is timed for.
type choice struct {
	windows []counts.Window // of which it takes the busiest
	date    string
	days    []time.Weekday
	at      path
}

func (b *builder) choose(p *Period) (c choice, ok bool) {
	c.at = path{"counts"}
	text := ""
	for i, entry := range b.doc.Periods {
		if entry.ID != p.ID {
			continue
		}
		if text != "" && entry.Count != "" && entry.Count != text || c.date != "" && entry.Date != "" && entry.Date != c.date {
			b.fail(path{"periods", i}, "period %s is repeated with another count or date", quote(p.ID))
			return c, false
		}
		if text == "" {
			c.at = path{"periods", i}
		}
		text, c.date = cmp.Or(text, entry.Count), cmp.Or(c.date, entry.Date)
	}
	if _, err := time.Parse(time.DateOnly, c.date); err != nil && c.date != "" {
		b.fail(c.at, "date must be written as 2026-03-10, not %s", quote(c.date))
		return c, false
	}
	for _, start := range p.Schedule {
		c.days = append(c.days, start.Days...)
	}
	if id := strings.ToLower(p.ID); text == "" && (id == "am" || id == "pm") {
		text = id
	}
	if text == "" {
		c.windows = b.scheduled(p)
		return c, true
	}
	window, err := counts.ParseWindow(text)
	if c.windows = []counts.Window{window}; err != nil {
		b.fail(c.at.To("count"), "count: %v", err)
	}
	return c, err == nil
}

// scheduled returns the times from each of a period's starts to the next start on those days.
func (b *builder) scheduled(p *Period) (windows []counts.Window) {
	for _, own := range p.Schedule {
		length := table.MinutesPerDay
		for _, other := range b.study.Periods {
			for _, start := range other.Schedule {
				if after := (start.Minute - own.Minute + table.MinutesPerDay) % table.MinutesPerDay; after > 0 && slices.Contains(start.Days, own.Days[0]) {
					length = min(length, after)
				}
			}
		}
		if length == table.MinutesPerDay {
			return []counts.Window{counts.WholeDay}
		}
		windows = append(windows, counts.Window{From: own.Minute, To: (own.Minute + length) % table.MinutesPerDay})
	}
	if windows == nil {
		return []counts.Window{counts.WholeDay}
	}
	return windows
}

// of keeps the days of a count that the period is for. Of those it keeps the working days,
// if any was counted, since a weekend would thin their peaks.
func (c choice) of(j *counts.Junction) *counts.Junction {
	if c.date != "" {
		return j.Only(func(d *counts.Day) bool { return d.DateText() == c.date })
	}
	if len(c.days) > 0 {
		j = j.On(c.days)
	}
	if working := j.On(counts.WorkingDays()); len(working.Days) > 0 {
		return working
	}
	return j
}

func (b *builder) countPeriod(p *Period, sites []*site) {
	c, ok := b.choose(p)
	if !ok {
		return
	}
	junctions := make([]*counts.Junction, len(sites))
	for i, s := range sites {
		junctions[i] = c.of(s.count)
	}
	window := counts.Busiest(junctions, c.windows)
	hours, common := counts.DesignHour(junctions, window)
	typed := slices.ContainsFunc(b.sites, func(s *site) bool { return len(s.Volumes[p.ID]) > 0 })
	if !typed && !slices.ContainsFunc(hours, func(h []counts.Hour) bool { return len(h) > 0 }) {
		b.fail(c.at, "period %s: no whole hour within %s was counted on its days; set its `count`, `date` or `days`, or give its volumes", quote(p.ID), window)
		return
	}
	for i, s := range sites {
		switch days := len(hours[i]); {
		case days == 0 && len(s.Volumes[p.ID]) == 0:
			b.warn(rule.CountGap, s, "", timing.Say("period %s: no whole hour within %s was counted on its days", term.Period(p.ID), window.String()))
		case days == 0:
		default:
			b.takeHours(s, p.ID, hours[i])
			start := counts.Clock(hours[i][0].Start)
			if common {
				b.assume(timing.Say("period %s: volumes are those counted in the hour from %s, the busiest within %s", term.Period(p.ID), start, window.String()))
			} else {
				b.assume(timing.Say("period %s: the counts share no hour, so %s takes its own busiest, from %s", term.Period(p.ID), At(s.ID), start))
			}
			if days > 1 {
				b.assume(timing.Say("period %s: where several of its days were counted, volumes are their mean", term.Period(p.ID)))
			}
		}
	}
}

// takeHours sets a site's volumes to the mean of some hours. What the study states stays.
func (b *builder) takeHours(s *site, period string, hours []counts.Hour) {
	var volume, peak15 int
	classified := true
	for _, h := range hours {
		if classified = classified && h.Classified; h.Peak15 > 0 {
			volume, peak15 = volume+h.Volume, peak15+h.Peak15
		}
	}
	b.study.Counts[s.ID].Hours[period] = hours
	vehicles := b.sumMovements(s, period, hours)
	volumes := map[string]float64{}
	for name, sum := range vehicles {
		volumes[name] = float64(sum.Total()) / float64(len(hours))
	}
	maps.Copy(volumes, s.Volumes[period])
	if len(s.Volumes[period]) > 0 {
		b.assume(timing.Say("where the study gives a movement's volume, it replaces the count"))
	}
	if peak15 == 0 && s.PeakHourFactor.All == nil {
		b.assume(timing.Say("counts in intervals of over 15 minutes give no peak-hour factor, so it is taken as 1"))
	}
	if classified {
		b.assumePCU()
	} else if vehicles = nil; s.HeavyPercent.All == nil && len(s.HeavyPercent.Each) == 0 {
		b.assume(timing.Say("counts without classes are taken as passenger-car units; `heavy_percent` converts them"))
	}
	s.Volumes[period], s.counted[period] = volumes, counted{counts.Factor(volume, peak15), vehicles}
}

// sumMovements returns what was counted of each movement that the site's lanes carry.
func (b *builder) sumMovements(s *site, period string, hours []counts.Hour) map[string]counts.ByClass {
	// A few forbidden turns are in most counts. More means that the count or the study is wrong.
	const strayShare = 0.02
	total, strays, first := 0, 0, ""
	sums := map[string]counts.ByClass{}
	for m, movement := range s.count.Movements {
		var sum counts.ByClass
		for _, h := range hours {
			vehicles, _ := h.Movement(m)
			sum = sum.Plus(vehicles)
		}
		total += sum.Total()
		name := movement.String()
		_, carried := s.movement(name)
		if _, left := s.movement(movement.Approach + "L"); !carried && movement.Turn == "U" && left {
			if name, carried = movement.Approach+"L", true; sum.Total() > 0 {
				b.assume(timing.Say("counted U-turns that no lane carries are added to the left turn"))
			}
		}
		if _, stated := s.Volumes[period][name]; carried {
			sums[name] = sums[name].Plus(sum)
		} else if !stated && sum.Total() > 0 {
			strays, first = strays+sum.Total(), cmp.Or(first, name)
		}
	}
	perHour := float64(strays) / float64(len(hours))
	if float64(strays) > strayShare*float64(total) {
		b.fail(s.at.To("approaches"), "period %s: %.0f vehicles an hour were counted in movements that no lane carries, such as %s; "+
			"check the lanes, or the counts' `approaches` and `read_as`", quote(period), perHour, quote(first))
	} else if strays > 0 {
		b.warn(rule.CountLeftOut, s, first, timing.Say("period %s: %.0f vehicles an hour in movements that no lane carries, such as %s, are left out", term.Period(period), perHour, term.Traffic(first)))
	}
	return sums
}

// addCounted gives a movement what its count says, and the study does not.
func (s *site) addCounted(m *timing.Movement, name, period string, pcu saturation.PCUSet) {
	c := s.counted[period]
	m.PeakHourFactor = cmp.Or(m.PeakHourFactor, c.factor)
	_, stated := s.HeavyPercent.Each[name]
	if vehicles := c.vehicles[name]; vehicles.Total() > 0 && !stated && s.HeavyPercent.All == nil {
		m.PCU = vehicles.PCU(pcu) / float64(vehicles.Total())
		m.HeavyPercent = 100 * float64(vehicles.Heavy()) / float64(vehicles.Total())
	}
}

// balance compares the counts at the two ends of each link that the study describes.
func (b *builder) balance(sites []*site) {
	named := func(s *site) *counts.Junction {
		return &counts.Junction{ID: s.ID, Movements: s.count.Movements, Days: s.count.Days}
	}
	var links []counts.Link
	for _, s := range sites {
		for _, given := range s.Approaches {
			from := b.byID[given.From]
			if from == nil || from.count == nil {
				continue
			}
			bound, _ := timing.ParseBound(given.ID)
			link := counts.Link{From: named(from), To: named(s), Bound: bound}
			for _, name := range given.FedBy {
				id, _ := timing.ParseMovement(name)
				link.FedBy = append(link.FedBy, id)
			}
			links = append(links, link)
		}
	}
	b.study.Findings = append(b.study.Findings, counts.Balance(links)...)
}
