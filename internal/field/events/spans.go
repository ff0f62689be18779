package events

import (
	"cmp"
	"slices"
	"time"
)

// Spans are stretches of time, in order and apart.
type Spans []Span

// merged puts spans in order, and joins those that touch.
func merged(spans []Span) Spans {
	slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a.From, b.From) })
	joined := spans[:0]
	for _, s := range spans {
		if last := len(joined) - 1; last >= 0 && s.From <= joined[last].To {
			joined[last].To = max(joined[last].To, s.To)
		} else {
			joined = append(joined, s)
		}
	}
	return joined
}

// Length is the time that they last together.
func (spans Spans) Length() (total Time) {
	for _, s := range spans {
		total += s.Length()
	}
	return total
}

// after returns those that end after a time.
func (spans Spans) after(t Time) Spans {
	i, _ := slices.BinarySearchFunc(spans, t+1, func(s Span, t Time) int { return cmp.Compare(s.To, t) })
	return spans[i:]
}

// Holds reports whether a time lies in one of them.
func (spans Spans) Holds(t Time) bool { return spans.touch(Span{t, t + 1}) }

func (spans Spans) touch(s Span) bool {
	rest := spans.after(s.From)
	return len(rest) > 0 && rest[0].From < s.To
}

// during is how much of a span they fill.
func (spans Spans) during(s Span) (total Time) {
	for _, other := range spans.after(s.From) {
		if other.From >= s.To {
			break
		}
		total += s.overlap(other)
	}
	return total
}

// Without returns the parts of a span that lie outside all of them.
func (spans Spans) Without(s Span) (parts Spans) {
	for _, other := range spans.after(s.From) {
		if other.From >= s.To {
			break
		}
		if other.From > s.From {
			parts = append(parts, Span{s.From, other.From})
		}
		s.From = other.To
	}
	if s.From < s.To {
		parts = append(parts, s)
	}
	return parts
}

// Week is the length of one.
const Week = 7 * Day

// Window is the hours of each week that are measured, as times since the midnight that starts
// Sunday. Nil is all of them.
type Window Spans

// Add opens the window on a day, from a time of day for so long. It may run on into later days.
func (w Window) Add(day time.Weekday, from, length Time) Window {
	start := Time(day)*Day + from
	spans := append(slices.Clone(w), Span{start, min(start+length, Week)})
	if start+length > Week {
		spans = append(spans, Span{0, start + length - Week})
	}
	return Window(merged(spans))
}

// cut returns the parts of a span that lie in the window.
func (w Window) cut(s Span) Spans {
	if w == nil {
		return Spans{s}
	}
	var parts []Span
	for week := s.From - s.From.OfDay() - Time(s.From.Clock().Weekday())*Day; week < s.To; week += Week {
		for _, open := range w {
			part := Span{max(s.From, week+open.From), min(s.To, week+open.To)}
			if part.From < part.To {
				parts = append(parts, part)
			}
		}
	}
	return merged(parts)
}
