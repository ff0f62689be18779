package job

import (
	"slices"

	"retime/coordination"
	"retime/internal/job/whatif"
	"retime/internal/rule"
	"retime/internal/rule/term"
	"retime/timing"
)

// percent turns a share into a percentage.
const percent = 100

// Notes are the findings and assumptions of a result. Every result gathers them through [Notes.Add].
type Notes struct {
	Findings    []timing.Finding
	Assumptions []timing.Phrase
}

// Add returns the notes with more after them. What several steps report is kept once.
func (n Notes) Add(findings []timing.Finding, assumptions []timing.Phrase) Notes {
	return Notes{DistinctFindings(n.Findings, findings), DistinctPhrases(slices.Concat(n.Assumptions, assumptions))}
}

// Assume adds assumptions.
func (n Notes) Assume(assumptions ...timing.Phrase) Notes { return n.Add(nil, assumptions) }

// warn adds a finding, as a warning.
func (n Notes) warn(f timing.Finding) Notes {
	f.Severity = timing.Warning
	return n.Add([]timing.Finding{f}, nil)
}

// With adds the notes of an outcome.
func (n Notes) With(o *whatif.Outcome) Notes { return n.Add(o.Findings, o.Assumptions) }

// Notes returns those of reading the study.
func (p Period) Notes() Notes { return Notes{}.Add(p.Findings, p.Assumptions) }

// timingNotes adds one for each signal that the study's timing leaves out. A plan is judged
// on its own junctions only.
func (p Period) timingNotes() Notes {
	var untimed []timing.Finding
	for _, s := range p.Chosen.Signals {
		if !p.FromPlan && p.Plans[s.ID] == nil && len(s.Phases) > 0 {
			untimed = append(untimed, timing.Finding{Severity: timing.Warning, Rule: rule.UntimedSignal, Junction: s.ID,
				Message: timing.Say("the study gives it no timing, so it is left out")})
		}
	}
	return p.Notes().Add(untimed, nil)
}

func (j *Job) noteUntimed(periods []string) {
	if len(periods) == 0 {
		return
	}
	first := &j.Periods[0]
	first.Findings = append(slices.Clone(first.Findings), timing.Finding{Severity: timing.Warning, Rule: rule.UntimedPeriod,
		Message: timing.Say("period %s has no timing and is left out", term.Each[term.Period](periods))})
}

// FindingsWithoutSignals returns what reading the study found at the chosen junctions without signals.
func (j *Job) FindingsWithoutSignals(p Period) []timing.Finding {
	chosen := map[string]bool{}
	for _, u := range p.Unsignalised {
		chosen[u.ID] = true
	}
	return slices.DeleteFunc(slices.Clone(j.Study.Findings), func(f timing.Finding) bool { return !chosen[f.Junction] })
}

// CycleMismatches warns of each corridor whose signals share no cycle. Those that run free are meant
// to have none.
func CycleMismatches(n *coordination.Network, plans coordination.Plans) []timing.Finding {
	plans = withoutFree(plans)
	var findings []timing.Finding
	for _, bands := range coordination.MeasureBands(n, plans) {
		if bands.Cycle == 0 && len(bands.Outbound.Path)+len(bands.Inbound.Path) > 0 {
			findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: rule.CycleMismatch,
				Message: timing.Say("the signals of corridor %s share no cycle, so no band runs through it", bands.Corridor)})
		}
	}
	return findings
}

// MismatchesAround is [CycleMismatches] for an edited part of a scenario. If any of its cycles differs
// from before, it covers every corridor that shares a signal with the part.
func MismatchesAround(part, whole whatif.Scenario, before coordination.Plans) []timing.Finding {
	cycleChanged := false
	for id, plan := range part.Plans {
		cycleChanged = cycleChanged || before[id] == nil || before[id].Cycle != plan.Cycle
	}
	if !cycleChanged {
		return CycleMismatches(part.Network, part.Plans)
	}
	inPart := JunctionsOf(part.Network.Signals)
	network := *whole.Network
	network.Corridors = slices.DeleteFunc(slices.Clone(network.Corridors), func(c coordination.Corridor) bool {
		return !slices.ContainsFunc(c.Junctions, func(id string) bool { return inPart[id] })
	})
	return CycleMismatches(&network, whole.Plans)
}

// keptTenths warns of each plan that has kept the tenths of an imported timing.
func keptTenths(n *coordination.Network, plans coordination.Plans) []timing.Finding {
	var findings []timing.Finding
	for _, s := range n.Signals {
		if plan := plans[s.ID]; plan != nil && !plan.Free && !plan.InWholeSeconds() {
			findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: rule.WholeSeconds, Junction: s.ID,
				Message: timing.Say("the timing that was kept has tenths of a second, so it cannot be pushed; start from a plan that design made")})
		}
	}
	return findings
}

// FindingsAt keeps the findings at some signals, and those that name no junction.
func FindingsAt(findings []timing.Finding, signals []*timing.Signal) []timing.Finding {
	at := JunctionsOf(signals)
	return slices.DeleteFunc(slices.Clone(findings), func(f timing.Finding) bool { return f.Junction != "" && !at[f.Junction] })
}

func isError(f timing.Finding) bool { return f.Severity == timing.Error }

// ErrorsOf keeps the findings that are errors.
func ErrorsOf(findings []timing.Finding) []timing.Finding {
	return slices.DeleteFunc(slices.Clone(findings), func(f timing.Finding) bool { return !isError(f) })
}

// CountErrors counts them.
func CountErrors(findings []timing.Finding) int { return len(ErrorsOf(findings)) }

// DistinctFindings joins lists of findings. One that several steps report is kept once.
func DistinctFindings(lists ...[]timing.Finding) []timing.Finding {
	return distinct(slices.Concat(lists...), func(f timing.Finding) [5]string {
		return [5]string{string(f.Severity), f.Rule, f.Junction, f.Place, f.Message.String()}
	})
}

// DistinctPhrases keeps the first of the phrases that read alike.
func DistinctPhrases(phrases []timing.Phrase) []timing.Phrase {
	return distinct(phrases, timing.Phrase.String)
}

func distinct[T any, K comparable](items []T, key func(T) K) []T {
	var kept []T
	seen := make(map[K]bool, len(items))
	for _, item := range items {
		if k := key(item); !seen[k] {
			seen[k] = true
			kept = append(kept, item)
		}
	}
	return kept
}

// KindOf is the same for phrases that differ only in their values.
func KindOf(p timing.Phrase) string {
	kind := p.Format
	for _, arg := range p.Args {
		if inner, ok := arg.(timing.Phrase); ok {
			kind += KindOf(inner)
		}
	}
	return kind
}

// GroupBy gathers items with the same key, in order of first appearance.
func GroupBy[T any, K comparable](items []T, key func(T) K) [][]T {
	var groups [][]T
	index := map[K]int{}
	for _, item := range items {
		k := key(item)
		if _, ok := index[k]; !ok {
			index[k] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], item)
	}
	return groups
}
