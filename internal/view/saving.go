package view

import (
	"math"
	"strings"

	"retime/internal/job"
	"retime/internal/rule/term"
	"retime/timing"
)

// leastQuoted is the least that shows, in vehicle-hours to the tenth.
const leastQuoted = 0.05

// SavingSentence quotes a saving, for the terminal, the report and the workbench alike.
func SavingSentence(name any, s *job.Saving) timing.Phrase {
	saved, share := s.Quoted()
	if saved < 0 {
		return timing.Say("%s: adds %.1f vehicle-hours of delay an hour (%.0f%%) over the whole network, from %.1f to %.1f.",
			name, -saved, share, s.Before, s.After)
	}
	return timing.Say("%s: saves %.1f vehicle-hours of delay an hour (%.0f%%) over the whole network, from %.1f to %.1f.",
		name, saved, share, s.Before, s.After)
}

// SavingCaveats say where a saving comes from, and how far it can be trusted.
func SavingCaveats(s *job.Saving) []timing.Phrase {
	var caveats []timing.Phrase
	if math.Abs(s.Elsewhere) >= leastQuoted {
		caveats = append(caveats,
			timing.Say("The retimed signals (%d) %s. Those that keep their timing (%d) %s.",
				s.Retimed, saveOrAdd(s.Hours()-s.Elsewhere), s.Signals-s.Retimed, saveOrAdd(s.Elsewhere)))
	}
	if s.Uncompared > 0 {
		caveats = append(caveats, timing.Say("Signals with no earlier timing are not in the saving: %d.", s.Uncompared))
	}
	if s.Doubtful() {
		caveats = append(caveats, doubtfulBase(s.WorstVC))
	}
	return caveats
}

func saveOrAdd(saved float64) timing.Phrase {
	if saved < 0 {
		return timing.Say("add %.1f", -saved)
	}
	return timing.Say("save %.1f", saved)
}

func doubtfulBase(vc float64) timing.Phrase {
	return timing.Say("The base has a v/c of %.2f. Check its volumes and splits before you quote a saving.", vc)
}

// HarmSentences give one sentence to each kind of harm, with so many of its worst cases.
func HarmSentences(h job.Harm, most int) []timing.Phrase {
	var all []timing.Phrase
	add := func(cases int, sentence timing.Phrase) {
		if cases > 0 {
			all = append(all, sentence)
		}
	}
	add(len(h.Overloaded), timing.Say("Lane groups over capacity: %d before, %d after. Newly over: %s.",
		h.OverBefore, h.OverAfter, firstCases(h.Overloaded, most, overloadCase)))
	if len(h.Overloaded) == 0 {
		add(h.OverBefore, timing.Say("Lane groups over capacity: %d before, %d after, and none newly.",
			h.OverBefore, h.OverAfter))
	}
	add(len(h.Junctions), timing.Say("Junctions with notably more delay: %s.", firstCases(h.Junctions, most, delayCase)))
	add(len(h.Approaches), timing.Say("Approaches with notably more delay: %s.", firstCases(h.Approaches, most, delayCase)))
	add(len(h.Crossings), timing.Say("Crossings that stop fitting: %s.", firstCases(h.Crossings, most, misfitCase)))
	add(len(h.Parted), timing.Say("Neighbours that lose their common cycle: %s.", firstCases(h.Parted, most, partedCase)))
	add(len(h.Bands), timing.Say("Bands that are lost: %s.", firstCases(h.Bands, most, bandCase)))
	if h.None() {
		all = append(all, timing.Say("Nothing gets notably worse."))
	}
	return all
}

// firstCases lists some cases, and counts the rest.
func firstCases[T any](cases []T, most int, word func(T) timing.Phrase) timing.Phrase {
	if len(cases) == 0 {
		return timing.Phrase{}
	}
	list := word(cases[0])
	for _, c := range cases[1:min(most, len(cases))] {
		list = timing.Say("%s; %s", list, word(c))
	}
	if len(cases) > most {
		return timing.Say("%s; and %d more", list, len(cases)-most)
	}
	return list
}

func placeOf(junction, place string) timing.Phrase {
	if place == "" {
		return timing.Say("%s", shorten(junction))
	}
	return timing.Say("%s %s", shorten(junction), term.Place(place))
}

func overloadCase(l job.Loss) timing.Phrase {
	return timing.Say("%s (v/c %.2f to %.2f)", placeOf(l.Junction, l.Place), l.Before, l.After)
}

func delayCase(l job.Loss) timing.Phrase {
	return timing.Say("%s (%.0f to %.0f s)", placeOf(l.Junction, l.Place), l.Before, l.After)
}

func misfitCase(m job.Misfit) timing.Phrase {
	place := timing.Say("%s, crossing %s", shorten(m.Junction), strings.TrimPrefix(m.Place, "crossing "))
	if phase, found := strings.CutPrefix(m.Place, "phase "); found {
		place = timing.Say("%s, phase %s", shorten(m.Junction), phase)
	}
	return timing.Say("%s (has %s s, needs %s s)", place, m.Has.Tenths(), m.Needs.Tenths())
}

func partedCase(p job.Parted) timing.Phrase {
	if p.Cycles[0] == 0 || p.Cycles[1] == 0 {
		return timing.Say("%s and %s (freed)", shorten(p.Signals[0]), shorten(p.Signals[1]))
	}
	return timing.Say("%s and %s (%s and %s s)", shorten(p.Signals[0]), shorten(p.Signals[1]), p.Cycles[0], p.Cycles[1])
}

func bandCase(b job.LostBand) timing.Phrase {
	direction := 0
	if b.Inbound {
		direction = 1
	}
	var name any = shorten(b.Corridor)
	if b.From != "" {
		name = timing.Say("%s %s", name, timing.Say("from %s to %s", shorten(b.From), shorten(b.To)))
	}
	return timing.Say("%s %s (%.0f to %.0f s)", name, directionName(direction), b.Before, b.After)
}

// printSaving prints a saving, if there is one, with what gets worse.
func (c *Console) printSaving(name any, s *job.Saving) {
	if s == nil {
		return
	}
	cases := 2
	if c.Verbose {
		cases = mostRows
	}
	c.Heading("%s", SavingSentence(name, s))
	for _, line := range append(SavingCaveats(s), HarmSentences(s.Worse, cases)...) {
		c.Say("  %s", line)
	}
}
