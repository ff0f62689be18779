package study

import (
	"slices"

	"retime/coordination"
	"retime/internal/field/counts"
	"retime/internal/format/yamlfile"
	"retime/timing"
)

// builder turns a document into a study. It first lays out what holds in every period,
// then copies that for each period and adds the traffic and the timing.
type builder struct {
	faults
	doc   *Document
	study *Study
	field fieldData

	length timing.Metres // the study's unit of length
	speed  timing.Speed  // and of speed

	sites   []*site
	byID    map[string]*site
	assumed map[string]bool
}

// site is one intersection of the document.
type site struct {
	*Intersection
	at      path
	layout  timing.Junction               // without traffic
	sources map[[2]string][]timing.Source // by period and movement
	count   *counts.Junction
	counted map[string]counted // by period
	// owner is the site whose controller runs this one: itself, another, or nil without signals.
	owner *site
	// signal and members are set on an owner. The signal has no junctions yet.
	signal  *timing.Signal
	members []*site
	// ownPeriods are those in which `in_period` changes it.
	ownPeriods []string
}

func (s *site) unsignalised() bool { return s.Control == "priority" || s.Control == "roundabout" }

// Build checks a document and converts it to the signal model. Files that it names are
// looked for in dir. Faults of phasing and timing are not errors here: they are for
// [timing.Validate] to report. Values that Build cannot use are taken out of an
// importer's document, each with a warning.
func Build(doc *Document, dir string) (*Study, error) {
	b := &builder{doc: doc, length: 1, speed: timing.KMH, assumed: map[string]bool{}, study: &Study{
		Name: doc.Name, Units: doc.Units, Document: doc, folder: dir, Controllers: map[string]Controller{},
		Findings: slices.Clone(doc.Findings), Assumptions: slices.Clone(doc.Assumptions),
	}}
	if doc.Units == US {
		b.length, b.speed = timing.Foot, timing.MPH
	}
	if b.checkValues(); len(b.list) > 0 {
		return nil, b.err()
	}
	if err := b.loadStandard(dir); err != nil {
		return nil, err
	}
	if b.findSites(); len(b.list) > 0 {
		return nil, b.err()
	}
	if b.findPeriods(); len(b.list) > 0 {
		return nil, b.err()
	}
	b.reportGuesses()
	b.each(b.buildSignal)
	b.each(b.layOut)
	b.each(b.findUnitSlips)
	b.each(b.checkReferences)
	b.each(b.checkPlace)
	b.each(b.checkInPeriod)
	b.readZone()
	b.checkStreet()
	b.linkSites()
	corridors, cycle := b.corridors(), b.cycleLimits(doc.Cycle, nil)
	if len(b.list) > 0 {
		return nil, b.err()
	}
	if b.readField(dir); len(b.list) > 0 {
		return nil, b.err()
	}
	for i := range b.study.Periods {
		if b.fillPeriod(&b.study.Periods[i], corridors, cycle); len(b.list) > 0 {
			return nil, b.err()
		}
	}
	return b.study, nil
}

func (b *builder) each(step func(*site)) {
	for _, s := range b.sites {
		if !b.full() {
			step(s)
		}
	}
}

// checkValues holds a document that a program made or changed to the ranges of a written one.
func (b *builder) checkValues() {
	for _, breach := range yamlfile.Check(b.doc) {
		if breach.Clear == nil || b.doc.source != nil {
			b.fail(breach.Path, "%s", breach.Message)
			continue
		}
		b.slip(breach.Path, "%s", breach.Message)
		breach.Clear()
	}
}

func (b *builder) findSites() {
	if len(b.doc.Intersections) == 0 {
		b.fail(path{"intersections"}, "the study has no intersections")
	}
	b.byID = make(map[string]*site, len(b.doc.Intersections))
	for i := range b.doc.Intersections {
		s := &site{Intersection: &b.doc.Intersections[i], at: path{"intersections", i}}
		b.checkID(s.at, timing.Say("junction"), s.ID)
		if b.byID[s.ID] != nil {
			b.fail(s.at.To("id"), "duplicate id: an earlier junction has it too")
		}
		if !s.unsignalised() && s.ControlledBy == "" {
			s.owner, s.members = s, []*site{s}
		}
		b.sites, b.byID[s.ID] = append(b.sites, s), s
	}
	b.each(b.findOwner)
}

func (b *builder) findOwner(s *site) {
	if s.ControlledBy == "" {
		return
	}
	switch owner, at := b.byID[s.ControlledBy], s.at.To("controlled_by"); {
	case owner == nil:
		b.fail(at, "controlled_by names the unknown junction %s%s", quote(s.ControlledBy), b.hint(s.ControlledBy, b.siteIDs))
	case s.unsignalised():
		b.fail(at, "a junction with `control: %s` has no controller", s.Control)
	case owner.unsignalised() || owner.ControlledBy != "":
		b.fail(at, "controlled_by must name a junction with a controller of its own, which %s is not", quote(owner.ID))
	default:
		s.owner, owner.members = owner, append(owner.members, s)
	}
}

func (b *builder) siteIDs() []string {
	ids := make([]string, len(b.sites))
	for i, s := range b.sites {
		ids[i] = s.ID
	}
	return ids
}

// cycleLimits converts the `cycle` key of the mapping at a path.
func (b *builder) cycleLimits(r *CycleRange, at path) timing.CycleLimits {
	switch {
	case r == nil:
		return timing.CycleLimits{}
	case r.Max > 0 && r.Min > r.Max:
		b.slip(at.To("cycle"), "the cycle's min of %g s is above its max of %g s", r.Min, r.Max)
		return timing.CycleLimits{}
	}
	return timing.CycleLimits{Min: tenths(r.Min), Max: tenths(r.Max)}
}

func (b *builder) fillPeriod(p *Period, corridors []coordination.Corridor, cycle timing.CycleLimits) {
	leave := b.enterPeriod(p.ID)
	defer leave()
	if len(b.list) > 0 {
		return
	}
	if p.Mode == Coordinated {
		p.Network = &coordination.Network{Standard: b.study.Standard, Corridors: slices.Clone(corridors), Cycle: cycle}
		b.reportMissingVolumes(p.ID)
	}
	for _, s := range b.sites {
		switch {
		case s.unsignalised():
			p.Unsignalised = append(p.Unsignalised, Unsignalised{b.junctionIn(s, p.ID), s.Control == "roundabout", s.signs()})
		case s.owner == s && p.Network != nil:
			p.Network.Signals = append(p.Network.Signals, b.signalIn(s, p.ID))
		}
	}
}

func tenths(seconds float64) timing.Tenths { return timing.Seconds(seconds).Tenths() }

func seconds(value *float64) *timing.Seconds {
	if value == nil {
		return nil
	}
	return new(timing.Seconds(*value))
}
