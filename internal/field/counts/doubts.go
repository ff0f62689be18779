package counts

import (
	"slices"

	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/timing"
	"retime/timing/saturation"
)

// unassignedWords name what a counter could not give to any approach.
var unassignedWords = table.NewWords(`unassigned unknown undefined unclassified other others none
	outro outros desconhecido desconhecida indefinido indefinida nao identificado identificada atribuido`)

// belongs reports whether a movement is counted at a junction whose other approaches have
// directions, and warns if it has none itself.
func (r *reader) belongs(junction string, m Movement) bool {
	_, directed := timing.ParseBound(m.Approach)
	switch {
	case directed, numberedMovement.MatchString(table.Key(m.Approach)):
	case m.Approach == "":
		if _, isTurn := timing.ParseTurn(m.Turn); isTurn {
			r.warn(rule.UnknownMovement, junction, timing.Say("turns with no approach, beside others that have one, are left out; head their table with a direction, such as Northbound"))
			return false
		}
	case unassignedWords.All(words(m.Approach)):
		r.warn(rule.UnknownMovement, junction, timing.Say("%q is no approach, and is left out; say what it is with --read-as \"%s=MEANING\": a direction such as EB, or ignore", m.Approach, m.Approach))
		return false
	default:
		r.warn(rule.UnknownMovement, junction, timing.Say("%q has no direction, and is counted as an approach of that name; say what it is with --read-as \"%s=MEANING\": a direction such as EB, or ignore", m.Approach, m.Approach))
	}
	return true
}

// askAboutTitles refuses a table with a title that is not understood, where others of the
// same hours each have a class or an approach for theirs. It may be one more, or their sum.
func askAboutTitles(blocks []*block) error {
	type place struct {
		junction     string
		date         table.Date
		start, width int
	}
	placeOf := func(b *block) place {
		return place{b.titles.junction + "\n" + b.rows[0].junction, b.titles.date.Date, b.rows[0].clock.Start, b.width}
	}
	told := map[place][]*block{}
	for _, b := range blocks {
		if b.titles.told && !b.titles.counted.total {
			told[placeOf(b)] = append(told[placeOf(b)], b)
		}
	}
	for _, b := range blocks {
		others := told[placeOf(b)]
		if b.titles.told || b.titles.unread == "" || len(others) == 0 ||
			slices.ContainsFunc(others, func(o *block) bool { return o.titles.unread == b.titles.unread }) {
			continue
		}
		if b.titles.counted.tells() || !b.maySum(others) {
			return b.unknownTitle(b.rows[0].line, b.titles.unread)
		}
	}
	return nil
}

// maySum reports whether a table can be that of all vehicles, of which the others count some.
func (b *block) maySum(others []*block) bool {
	motor, all, whole := 0, 0, false
	for _, o := range others {
		if all += o.volume(); o.titles.counted.user == vehicles {
			motor += o.volume()
			whole = whole || len(o.titles.counted.classes) == 0 || o.titles.counted.classes[0] == saturation.Car
		}
	}
	return b.volume() >= motor && (!whole || b.volume() <= all)
}

func (b *block) volume() (total int) {
	for _, rec := range b.rows {
		for _, value := range rec.values {
			total += int(max(value, 0))
		}
	}
	return total
}

func (b *block) unknownTitle(line int, title string) error {
	return table.NeedsOption(b.sheet.Errorf(line, "the table headed %q is of no known class or approach; say what it is with --read-as \"%s=MEANING\": "+
		"a class such as car, a direction such as EB, total, or ignore", title, title))
}

// checkDays refuses days that stand side by side over one column of times: they would pass
// for approaches, and be added up.
func (b *block) checkDays(line int) error {
	first := ""
	for _, col := range b.values {
		_, _, isDay := table.FindDate(col.group)
		if list := words(col.group); !isDay && len(list) > 0 && !namesStreet(list) {
			_, isDay = weekdayWords[list[0]]
			isDay = isDay && partWords.All(list)
		}
		switch {
		case !isDay:
		case first == "":
			first = col.group
		case first != col.group:
			return b.sheet.Errorf(line, "%q and %q are days side by side; put each day's table under the last, with its date above it", first, col.group)
		}
	}
	return nil
}
