package study

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"retime/internal/field/counts"
	"retime/internal/field/survey"
	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/timing"
	"retime/timing/saturation"
)

// readSurveys gives the site's lane groups what was measured on them.
func (b *builder) readSurveys(s *site) {
	for i := range s.Approaches {
		a := &s.layout.Approaches[i]
		for g := range s.Approaches[i].Lanes {
			given, at := &s.Approaches[i].Lanes[g], s.at.To("approaches", i, "lanes", g)
			sources := slices.DeleteFunc([]bool{given.SaturationFlow > 0, given.Survey != nil, given.SaturationModel != ""}, func(set bool) bool { return !set })
			switch {
			case len(sources) > 1:
				b.fail(at, "a lane group takes only one of saturation_flow, survey and saturation_model")
			case given.Survey != nil:
				b.applySurvey(s, timing.LaneGroupID{Junction: s.ID, Bound: a.Bound, Index: g}, given.Survey, at.To("survey"))
			case len(given.Site) > 0 && (given.SaturationFlow > 0 || b.modelOf(given) == ""):
				b.fail(at.To("site"), "`site` is for a lane group whose saturation flow comes from a saturation_model")
			default:
				if m := b.model(b.modelOf(given), at.To("saturation_model")); m != nil {
					if err := cmp.Or(survey.CheckNames(given.Site, *m), saturation.Site(given.Site).Check()); err != nil {
						b.fail(at.To("site"), "site: %v", err)
					}
				}
			}
		}
	}
}

func (b *builder) loadSurvey(given *SurveySheet, at path) *survey.Survey {
	settings := *given
	settings.Lanes, settings.Method = nil, ""
	key := fmt.Sprint(settings)
	if sheet, read := b.field.surveys[key]; read {
		return sheet
	}
	sheet, err := survey.Read(b.open(given.File), survey.Options{
		Options: table.Options{Decimal: given.Decimal, Sheet: given.Sheet}, ReadAs: given.ReadAs,
		Green: timing.Seconds(given.Green), Intergreen: timing.Seconds(given.Intergreen), Interval: timing.Seconds(given.Interval),
	})
	if err != nil {
		b.fail(at, "%s", inStudy(err))
		b.field.surveys[key] = nil
		return nil
	}
	b.field.surveys[key], b.study.Findings = sheet, append(b.study.Findings, sheet.Findings...)
	for _, assumption := range sheet.Assumptions {
		b.assume(assumption)
	}
	if sheet.Classified {
		b.assumePCU()
	}
	return sheet
}

// measureLanes measures the lanes that a lane group names, or all of a sheet that is plainly its own.
func (b *builder) measureLanes(sheet *survey.Survey, given *SurveySheet, count int, at path) (results []survey.Result) {
	var ids []string
	for _, lane := range sheet.Lanes {
		ids = append(ids, lane.ID)
	}
	names := given.Lanes
	if len(names) == 0 && len(ids) > 1 && len(ids) == count && numberedAlike(ids) && b.groupsSurveyedIn(given.File) == 1 {
		b.assume(timing.Say("the %d lanes of %s are taken as those of the one lane group that names it; `lanes` picks among them", count, given.File))
		names = ids
	} else if len(names) == 0 && len(ids) > 1 {
		b.fail(at, "%s has %d lanes; say which with `lanes`, as in {file: %s, lanes: [%s]}", given.File, len(ids), given.File, quote(ids[0]))
		return nil
	} else if len(names) == 0 {
		names = ids
	}
	for _, name := range names {
		i := slices.IndexFunc(ids, func(id string) bool { return strings.EqualFold(id, name) })
		if i < 0 {
			b.fail(at.To("lanes"), "%s has no lane %s%s", given.File, quote(name), b.hint(name, func() []string { return ids }))
			return nil
		}
		m, err := sheet.Lanes[i].Measure(saturation.Options{Method: saturation.Method(given.Method), PCU: b.field.pcu})
		if err != nil {
			b.fail(at, "%s: %v", given.File, err)
			return nil
		}
		results = append(results, survey.Result{ID: ids[i], Measurement: m})
	}
	return results
}

// numberedAlike reports names such as "Centro 1" and "Centro 2". EB-1 and WB-1 are of two approaches.
func numberedAlike(ids []string) bool {
	stem := func(id string) string { return strings.TrimRight(id, "0123456789") }
	return !slices.ContainsFunc(ids, func(id string) bool { return stem(id) != stem(ids[0]) })
}

func (b *builder) groupsSurveyedIn(file string) int {
	if b.field.surveyed == nil {
		b.field.surveyed = map[string]int{}
		for _, s := range b.sites {
			for _, a := range s.Approaches {
				for i := range a.Lanes {
					if sheet := a.Lanes[i].Survey; sheet != nil {
						b.field.surveyed[locate(b.field.dir, sheet.File)]++
					}
				}
			}
		}
	}
	return b.field.surveyed[locate(b.field.dir, file)]
}

// applySurvey takes the mean of the surveyed lanes for each lane of the group.
func (b *builder) applySurvey(s *site, id timing.LaneGroupID, given *SurveySheet, at path) {
	sheet := b.loadSurvey(given, at)
	if sheet == nil {
		return
	}
	g := &s.layout.Approach(id.Bound).Lanes[id.Index]
	results := b.measureLanes(sheet, given, g.Count, at)
	if len(results) == 0 {
		return
	}
	var mean, low, high, deviation float64
	var starts, ends []timing.Seconds
	var names []string
	cycles, hasInterval, n := 0, true, float64(len(results))
	for _, r := range results {
		from, to, ok := r.Interval()
		mean, deviation = mean+float64(r.Mean)/n, deviation+float64(r.Deviation)/n
		low, high, hasInterval = low+float64(from)/n, high+float64(to)/n, hasInterval && ok
		names, cycles = append(names, r.ID), cycles+r.Cycles
		if len(r.Kept) > 0 {
			starts = append(starts, r.StartLoss)
		}
		if r.EndLoss != nil {
			ends = append(ends, *r.EndLoss)
		}
		for _, f := range r.Findings {
			b.warn(f.Rule, s, id.Bound.Bound()+" "+g.Name(), f.Message)
		}
	}
	g.SaturationFlow = timing.Flow(mean * float64(g.Count))
	g.StartLoss, g.EndLoss = cmp.Or(g.StartLoss, meanLoss(starts)), cmp.Or(g.EndLoss, meanLoss(ends))
	// Vehicles that the survey did not class are already in its rate.
	g.SaturationInVehicles = g.SaturationInVehicles || sheet.InVehicles
	g.SaturationSource = timing.Say("measured: %.0f a lane in %d cycles (%s, lane %s, method %s)",
		mean, cycles, given.File, term.And(names), term.Word(cmp.Or(results[0].Method, "not stated")))
	if hasInterval {
		g.SaturationSource = timing.Say("%s, with a 95%% interval from %.0f to %.0f", g.SaturationSource, low, high)
		if b.study.Spreads == nil {
			b.study.Spreads = map[timing.LaneGroupID]Spread{}
		}
		b.study.Spreads[id] = Spread{low / mean, high / mean, deviation / mean}
	}
}

// meanLoss is nil without any. A loss below zero comes of chance, and would add green that is not there.
func meanLoss(losses []timing.Seconds) *timing.Seconds {
	if len(losses) == 0 {
		return nil
	}
	var sum timing.Seconds
	for _, loss := range losses {
		sum += loss
	}
	return new(max(0, sum/timing.Seconds(len(losses))))
}

// modelOf names the model that estimates a lane group. It is empty for one that is given or
// measured, and for the HCM's, which package timing applies itself.
func (b *builder) modelOf(given *Lanes) string {
	name := cmp.Or(given.SaturationModel, b.doc.SaturationModel)
	if given.SaturationFlow > 0 || given.Survey != nil || strings.EqualFold(name, "hcm") {
		return ""
	}
	return name
}

func (b *builder) model(name string, at path) *saturation.Model {
	if m, tried := b.field.models[name]; tried || name == "" {
		return m
	}
	source := name
	if survey.IsModelFile(name) {
		source = b.open(name)
	}
	m, err := survey.LoadModel(source)
	if b.field.models[name] = &m; err != nil {
		b.field.models[name] = nil
		b.fail(at, "saturation_model: %v", err)
	}
	return b.field.models[name]
}

// applyModels estimates the saturation flows of a signal in one period, since some models
// read its traffic.
func (b *builder) applyModels(signal *timing.Signal, period string) {
	if len(b.field.models) == 0 {
		return
	}
	for _, stream := range timing.Streams(signal, b.study.Standard) {
		s := b.byID[stream.ID.Junction]
		i := slices.IndexFunc(s.layout.Approaches, func(a timing.Approach) bool { return a.Bound == stream.ID.Bound })
		given, at := &s.Approaches[i].Lanes[stream.ID.Index], s.at.To("approaches", i, "lanes", stream.ID.Index)
		name, place := b.modelOf(given), stream.ID.Bound.Bound()+" "+stream.Group.Name()
		if name == "" {
			continue
		}
		lane := b.describe(s, stream, period)
		maps.Copy(lane, given.Site)
		e, err := b.field.models[name].Estimate(lane)
		switch {
		case err != nil:
			b.fail(at, "model %s: %v", name, err)
		case len(e.Missing) > 0:
			b.fail(at, "model %s needs %s: give the lane group's `width`, the approach's `speed`, and the rest under `site`", name, strings.Join(e.Missing, ", "))
		case slices.ContainsFunc(e.Outside, func(r saturation.Range) bool { return r.Variable == "saturation_flow" }):
			b.warn(rule.ModelRange, s, place, timing.Say("period %s: model %s gives an unlikely %.0f PCU/h a lane for %s, so the HCM's estimate is used", term.Period(period), name, float64(e.Flow), term.Traffic(place)))
		default:
			if len(e.Outside) > 0 {
				b.warn(rule.ModelRange, s, place, timing.Say("period %s: %s is outside the range of model %s (%s)", term.Period(period), term.Traffic(place), name, survey.Ranges(e.Outside)))
			}
			if len(e.Assumed) > 0 {
				b.assume(timing.Say("model %s takes what `site` does not give as: %s", name, survey.Defaults(e.Assumed)))
			}
			stream.Group.SaturationFlow, stream.Group.SaturationInVehicles = e.Flow*timing.Flow(stream.Group.Count), false
			stream.Group.SaturationSource = timing.Say("estimated: %.0f a lane by model %s (%s)", float64(e.Flow), name, b.field.models[name].Source)
		}
	}
}

// describe gives the variables that the study knows of a lane group's mean lane.
func (b *builder) describe(s *site, stream timing.Stream, period string) saturation.Site {
	flag := map[bool]float64{true: 1}
	g, a := stream.Group, stream.Approach
	lane := saturation.Site{"grade": a.Grade, "centre": flag[s.CBD], "left_lane": flag[stream.ID.Index == 0] / float64(g.Count),
		"right_turns": flag[g.Carries(timing.Right) || g.Carries(timing.SharpRight)], "turn_share": flag[!g.Carries(timing.Through)], "turn_lanes": 1, "volume": 0}
	for _, other := range a.Lanes {
		lane["lanes"] += float64(other.Count)
	}
	if !g.Carries(timing.Through) {
		lane["turn_lanes"] = min(2, float64(g.Count))
	}
	if g.Width > 0 {
		lane["width"] = float64(g.Width)
	}
	if a.Speed > 0 {
		lane["speed_limit"] = float64(a.Speed / timing.KMH)
	}
	var turning float64
	var vehicles counts.ByClass
	for i, turn := range g.Turns {
		m, flow := a.Movement(turn.Turn), float64(stream.Turns[i].Flow)
		lane["volume"] += flow * cmp.Or(m.PCU, 1+m.HeavyPercent/100*(b.study.Standard.HeavyPCU-1)) / float64(g.Count)
		turning += flow * flag[turn.Turn != timing.Through]
		vehicles = vehicles.Plus(s.counted[period].vehicles[a.Bound.Bound()+turn.Turn.String()])
	}
	if stream.Flow > 0 {
		lane["turn_share"] = min(1, turning/float64(stream.Flow))
	}
	if total := float64(vehicles.Total()); total > 0 {
		lane["motorcycle_share"] = float64(vehicles[saturation.Motorcycle]) / total
		lane["bus_share"] = float64(vehicles[saturation.Bus]+vehicles[saturation.Minibus]) / total
		lane["truck_share"] = float64(vehicles[saturation.LightTruck]+vehicles[saturation.HeavyTruck]) / total
	}
	return lane
}
