package study

import (
	"errors"
	"io/fs"
	"os"
	"regexp"
	"slices"

	"retime/internal/format/files"
	"retime/internal/format/yamlfile"
	"retime/timing"
)

const planHeading = `# A retime plan. Times are in seconds; a split includes its yellow and all-red.
# After an edit, check it with: retime validate STUDY --plan THIS_FILE
`

// MarshalPlan writes plans in the study's order of periods and signals.
func MarshalPlan(s *Study, f *PlanFile) ([]byte, error) { return marshalPlan(s, f, nil) }

// MergePlan returns what a plan file becomes when f is put into it; it writes nothing.
// The file keeps its other periods. If only names any signals, f speaks for those alone,
// and its periods keep their other signals too. What is kept is not checked against the
// study, so that a changed study can be retimed one period at a time. A file that is no
// plan, or the plan of another study, leaves nothing to keep.
func MergePlan(file string, s *Study, f *PlanFile, only []string) ([]byte, error) {
	old, err := existingPlan(file)
	if err != nil {
		return nil, timing.Problem("the rest of %s cannot be kept; mend it, or write to another file:\n%w", file, err)
	}
	if !s.sharesJunctions(old) {
		return MarshalPlan(s, f)
	}
	replaced := make(map[string]bool, len(only))
	for _, id := range only {
		replaced[id] = true
	}
	for _, p := range f.Periods {
		for i := range old {
			if old[i].Period == p.ID {
				old[i].Intersections = slices.DeleteFunc(old[i].Intersections, func(e signalEntry) bool {
					return len(only) == 0 || replaced[e.ID] || p.Plans[e.ID] != nil
				})
			}
		}
	}
	return marshalPlan(s, f, old)
}

var plansKey = regexp.MustCompile(`(?m)^plans *:|"plans"\s*:`)

func existingPlan(file string) ([]periodEntry, error) {
	// Reading a pipe or a terminal would wait for ever.
	if info, err := os.Stat(file); errors.Is(err, fs.ErrNotExist) || err == nil && !info.Mode().IsRegular() {
		return nil, nil
	}
	data, err := files.Read(file)
	if err != nil {
		return nil, err
	}
	if text, _ := files.Text(data); !plansKey.MatchString(text) {
		return nil, nil
	}
	var doc planDocument
	_, err = planKind.decode(file, data, &doc)
	return doc.Plans, err
}

func (s *Study) sharesJunctions(periods []periodEntry) bool {
	planned := map[string]bool{}
	for _, p := range periods {
		for _, entry := range p.Intersections {
			planned[entry.ID] = true
		}
	}
	return slices.ContainsFunc(s.Document.Intersections, func(j Intersection) bool { return planned[j.ID] })
}

// marshalPlan adds f to the entries kept from an older file.
func marshalPlan(s *Study, f *PlanFile, kept []periodEntry) ([]byte, error) {
	doc := planDocument{Version: formatVersion, Study: s.Name, Plans: kept}
	for _, p := range f.Periods {
		entries, err := signalEntries(s, p)
		if err != nil {
			return nil, err
		}
		i := slices.IndexFunc(doc.Plans, func(e periodEntry) bool { return e.Period == p.ID })
		if i < 0 {
			i, doc.Plans = len(doc.Plans), append(doc.Plans, periodEntry{Period: p.ID})
		}
		if others := doc.Plans[i].Intersections; len(others) > 0 {
			entries = s.inOrder(append(entries, others...))
		}
		doc.Plans[i].Intersections = entries
	}
	order := s.periodIDs()
	slices.SortStableFunc(doc.Plans, func(a, b periodEntry) int { return slices.Index(order, a.Period) - slices.Index(order, b.Period) })
	return yamlfile.Append([]byte(planHeading), &doc, nil), nil
}

func (s *Study) inOrder(entries []signalEntry) []signalEntry {
	place := make(map[string]int, len(s.Document.Intersections))
	for i := range s.Document.Intersections {
		place[s.Document.Intersections[i].ID] = i
	}
	slices.SortStableFunc(entries, func(a, b signalEntry) int { return place[a.ID] - place[b.ID] })
	return entries
}

func signalEntries(s *Study, p PeriodPlans) ([]signalEntry, error) {
	period := s.Period(p.ID)
	if period == nil || period.Network == nil {
		return nil, timing.Problem("the study has no timed period %s", quote(p.ID))
	}
	entries, unplaced := make([]signalEntry, 0, len(p.Plans)), len(p.Plans)
	for _, signal := range period.Network.Signals {
		plan, listed := p.Plans[signal.ID]
		if listed {
			unplaced--
		}
		if plan != nil {
			entries = append(entries, entryOf(signal, plan))
		}
	}
	if unplaced > 0 {
		return nil, timing.Problem("%d plans of period %s are for no signal of the study", unplaced, quote(p.ID))
	}
	return entries, nil
}

func entryOf(s *timing.Signal, p *timing.Plan) signalEntry {
	inSeconds := func(t timing.Tenths) float64 { return float64(t.Seconds()) }
	entry := signalEntry{ID: s.ID, Cycle: inSeconds(p.Cycle), Offset: inSeconds(p.Offset), Free: p.Free, Phases: make([]phaseEntry, len(p.Phases))}
	if len(p.Coordinated)+len(s.Coordinated) > 0 {
		entry.Coordinated = namesOf(p.Coordinated)
	}
	if len(p.Sequence) == 1 && len(p.Sequence[0]) == 1 {
		entry.Stages = namesOf(p.Sequence[0][0])
	} else {
		for _, ring := range p.Sequence {
			groups := make([][]string, len(ring))
			for g, group := range ring {
				groups[g] = namesOf(group)
			}
			entry.Rings = append(entry.Rings, groups)
		}
	}
	for i, t := range p.Phases {
		entry.Phases[i] = phaseEntry{
			string(t.ID), inSeconds(t.Split), inSeconds(t.Yellow), inSeconds(t.AllRed),
			inSeconds(t.Walk), inSeconds(t.Flashing), inSeconds(t.LPI),
			inSeconds(t.Passage), inSeconds(t.MinGreen), inSeconds(t.MaxGreen),
		}
	}
	return entry
}

func namesOf(ids []timing.PhaseID) []string {
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = string(id)
	}
	return names
}
