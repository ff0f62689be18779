package job

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"retime/internal/field/events"
	"retime/internal/rule"
	"retime/timing"
)

// warnings gathers those of one signal, or of none.
type warnings struct {
	signal string
	found  []timing.Finding
}

func (w *warnings) add(name, place string, message timing.Phrase) {
	w.found = append(w.found, timing.Finding{Severity: timing.Warning, Rule: name, Junction: w.signal, Place: place, Message: message})
}

func phasePlace(number int) string   { return fmt.Sprint("phase ", number) }
func channelPlace(number int) string { return fmt.Sprint("channel ", number) }

func numbers(list []int) timing.Phrase {
	texts := make([]string, len(list))
	for i, number := range list {
		texts[i] = strconv.Itoa(number)
	}
	return SomeOf(texts)
}

// note says what in the logs and detectors bears on the measures.
func (l *Logged) note(o LogOptions) {
	var w warnings
	var assumed []timing.Phrase
	for _, s := range l.Signals {
		w.signal = s.ID
		w.onCoverage(s)
		w.onPhases(s)
		w.onCodes(s)
		if o.Detectors != "" && len(s.Bins) > 0 {
			w.onChannels(s)
			assumed = append(assumed, assumedOfDetectors(s)...)
		}
		if slices.ContainsFunc(s.Phases, endsTwice) {
			assumed = append(assumed, timing.Say("signal %s logs several endings for one green; each is counted as logged", s.ID))
		}
		if s.Duplicates > 0 {
			assumed = append(assumed, timing.Say("signal %s: rows that repeat another are taken once: %d", s.ID, s.Duplicates))
		}
	}
	if o.Detectors == "" {
		w.signal = ""
		w.add(rule.NoDetector, "", timing.Say("a log does not say what a channel is; give --detectors for volumes, arrivals and split failures"))
	}
	l.Notes = l.Add(w.found, assumed)
}

// longest words some spans by their number, their length in all, and the longest.
func longest(spans events.Spans) timing.Phrase {
	most := slices.MaxFunc(spans, func(a, b events.Span) int { return int(a.Length() - b.Length()) })
	minutes := math.Ceil(float64(spans.Length()) / float64(events.Minute))
	if len(spans) == 1 {
		return timing.Say("for %.0f min from %s", minutes, most.From)
	}
	return timing.Say("%d times, for %.0f min in all and longest from %s", len(spans), minutes, most.From)
}

func (w *warnings) onCoverage(s *events.Signal) {
	c := s.Coverage
	if len(s.Bins) == 0 {
		w.add(rule.NoLog, "", timing.Say("its log holds nothing that can be measured in these hours"))
	}
	if len(c.Gaps) > 0 {
		w.add(rule.LogGap, "", timing.Say("the log is silent %s; that time is left out, not taken as zero", longest(c.Gaps)))
	}
	if len(c.Twice) > 0 {
		w.add(rule.LogTwice, "", timing.Say("the log holds two accounts %s, as when a clock is set back or two signals "+
			"share a number; that time is left out", longest(c.Twice)))
	}
	if c.Cuts > 0 {
		w.add(rule.ClockSet, "", timing.Say("settings of the clock and losses of power: %d; nothing is measured across them", c.Cuts))
	}
}

func (w *warnings) onCodes(s *events.Signal) {
	lacks := s.Lacks()
	if lacks.Endings {
		w.add(rule.MissingCodes, "", timing.Say("the log has no gap-out, max-out or force-off (codes 4 to 6), so how its greens end is not known"))
	}
	if lacks.YellowEnds {
		w.add(rule.MissingCodes, "", timing.Say("the log has no end of a yellow (code 9 or 10), so yellows, splits, waits and split failures are not measured"))
	}
	if lacks.AllReds {
		w.add(rule.MissingCodes, "", timing.Say("the log has no end of an all-red (code 11), so all-reds are not checked, and splits leave them out"))
	}
	var oneSided []int
	for _, p := range s.Phases {
		for _, c := range p.Presence {
			if c.OneSided() {
				oneSided = append(oneSided, c.Number)
			}
		}
	}
	if len(oneSided) > 0 {
		slices.Sort(oneSided)
		w.add(rule.MissingCodes, "", timing.Say("split failures need a detector's ons and offs (codes 82 and 81), and the log lacks either for channels %s",
			numbers(slices.Compact(oneSided))))
	}
}

// noticeable is the difference in the share on green that is worth a warning.
const noticeable = 0.02

func (w *warnings) onPhases(s *events.Signal) {
	for _, p := range s.Phases {
		place := phasePlace(p.Number)
		if len(p.Broken) > 0 {
			w.add(rule.BrokenGreen, place, timing.Say("phase %d: greens left out because their end is missing: %d, the first at %s",
				p.Number, len(p.Broken), p.Broken[0]))
		}
		published, known := p.Total.Published, p.Total.Known
		if math.Abs(published.Share()-known.Share()) >= noticeable {
			w.add(rule.UnknownLight, place, timing.Say("phase %d: the light is not known for %d of the arrivals; without them, %.0f%% arrive on green",
				p.Number, published.All-known.All, percent*known.Share()))
		}
		if share, suspect := p.NightMaxOuts(); suspect && len(p.Presence) > 0 {
			w.add(rule.StuckDetector, place, timing.Say("phase %d runs to its limit in %.0f%% of its greens at night, as it would with a "+
				"detector stuck on", p.Number, percent*share))
		}
	}
}

func (w *warnings) onChannels(s *events.Signal) {
	var dead []int
	has := map[events.Function]bool{}
	for _, c := range s.Channels {
		for _, d := range c.Detectors {
			has[d.Function] = true
		}
		place := channelPlace(c.Number)
		if c.Dead() && len(c.Detectors) > 0 {
			dead = append(dead, c.Number)
		}
		if len(c.Silent) > 0 {
			w.add(rule.SilentDetector, place, timing.Say("channel %d is silent %s, while others count", c.Number, longest(c.Silent)))
		}
		if len(c.Stuck) > 0 {
			w.add(rule.StuckDetector, place, timing.Say("channel %d stays on %s", c.Number, longest(c.Stuck)))
		}
		if c.Alarms > 0 {
			w.add(rule.DetectorAlarm, place, timing.Say("channel %d: faults that the controller logged: %d", c.Number, c.Alarms))
		}
	}
	if len(dead) > 0 {
		w.add(rule.DeadDetector, "", timing.Say("channels that never fire: %s", numbers(dead)))
	}
	if !has[events.Advance] {
		w.add(rule.NoDetector, "", timing.Say("the table gives it no Advance detector, which arrivals need"))
	}
	if !has[events.Presence] {
		w.add(rule.NoDetector, "", timing.Say("the table gives it no Presence detector, which split failures need"))
	}
	if !has[events.Count] {
		w.add(rule.NoDetector, "", timing.Say("the table gives it no Stopbar Count detector, which volumes and saturation flows need"))
	}
}

// endsTwice reports whether a phase has many more gap-outs, max-outs and force-offs than greens.
func endsTwice(p *events.Phase) bool {
	t := p.Total
	return t.Greens > 0 && 2*(t.Ended(events.GapOut)+t.Ended(events.MaxOut)+t.Ended(events.ForceOff)) > 3*(t.Greens+1)
}

func assumedOfDetectors(s *events.Signal) (assumed []timing.Phrase) {
	var unlisted, unplaced []int
	for _, c := range s.Channels {
		if len(c.Detectors) == 0 && !c.Dead() {
			unlisted = append(unlisted, c.Number)
		}
		if slices.ContainsFunc(c.Detectors, func(d events.Detector) bool { return d.Function == events.Advance && d.Distance == 0 }) {
			unplaced = append(unplaced, c.Number)
		}
	}
	if len(unlisted) > 0 {
		assumed = append(assumed, timing.Say("signal %s: channels that fire and are not in the table serve no measure: %s", s.ID, numbers(unlisted)))
	}
	if len(unplaced) > 0 {
		assumed = append(assumed, timing.Say("signal %s: an arrival is taken at the detector where the table gives no distance: channels %s",
			s.ID, numbers(unplaced)))
	}
	return assumed
}

// Faults lists the channels of some that were dead, silent or stuck at any time.
func Faults(channels ...*events.Channel) (faulty []int) {
	for _, c := range channels {
		if c.Dead() || len(c.Silent)+len(c.Stuck) > 0 {
			faulty = append(faulty, c.Number)
		}
	}
	slices.Sort(faulty)
	return slices.Compact(faulty)
}
