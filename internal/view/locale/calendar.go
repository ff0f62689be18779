package locale

import (
	"slices"
	"strings"
	"time"
	"unicode"

	"retime/internal/rule/term"
)

// periodWords has the ids that retime gives to periods, and the plain English ones that people do.
var periodWords = map[string]string{
	"am": "manhã", "morning": "manhã", "pm": "tarde", "afternoon": "tarde", "evening": "noite", "night": "noite",
	"am-peak": "pico da manhã", "pm-peak": "pico da tarde", "overnight": "madrugada", "late-night": "madrugada",
	"midday": "meio-dia", "md": "meio-dia", "noon": "meio-dia", "off-peak": "fora de pico", "offpeak": "fora de pico",
	"peak": "pico", "day": "dia", "all-day": "dia todo", "default": "único",
	"weekday": "dia útil", "weekend": "fim de semana", "holiday": "feriado",
	"saturday": "sábado", "sat": "sábado", "sunday": "domingo", "sun": "domingo",
}

// Period names a period for reading: am is manhã, and sat-off-peak-2 is "sábado, fora de pico 2".
// Any other id is the user's own text, and stays. Where the user has to type it, show the id.
func (p *Printer) Period(id string) string {
	if !p.brazilian() {
		return Clean(id)
	}
	name := strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(id))
	stem := strings.TrimRightFunc(name, unicode.IsDigit)
	number := strings.TrimRight(" "+name[len(stem):], " ")
	stem = strings.TrimSuffix(stem, "-")
	if word, known := periodWords[stem]; known {
		return word + number
	}
	if day, part, _ := strings.Cut(stem, "-"); periodWords[day] != "" && periodWords[part] != "" {
		return periodWords[day] + ", " + periodWords[part] + number
	}
	return Clean(id)
}

// periodLinks are the prepositions that Portuguese puts between "período" and a part of the day.
var periodLinks = map[string]string{
	"manhã": "da", "tarde": "da", "noite": "da", "madrugada": "da", "meio-dia": "do", "pico": "de", "dia": "do",
	"sábado": "de", "domingo": "de", "fim": "de", "feriado": "de",
}

// joinPeriods makes "período da manhã" of "período manhã", for the periods among a sentence's values.
func (p *Printer) joinPeriods(sentence string, args []any) string {
	for _, arg := range args {
		id, isPeriod := arg.(term.Period)
		if !isPeriod || !p.brazilian() {
			continue
		}
		name := p.Period(string(id))
		first, _, _ := strings.Cut(name, " ")
		if link, known := periodLinks[strings.TrimSuffix(first, ",")]; known {
			sentence = strings.ReplaceAll(sentence, "eríodo "+name, "eríodo "+link+" "+name)
		}
	}
	return sentence
}

// DateText rewrites a text that starts with a day as 2006-01-02, as [Printer.Date] would have it.
func (p *Printer) DateText(text string) string {
	end := min(len(text), len(time.DateOnly))
	day, err := time.Parse(time.DateOnly, text[:end])
	if err != nil {
		return Clean(text)
	}
	return p.Date(day) + Clean(text[end:])
}

var dayWords = [...]string{"dom.", "seg.", "ter.", "qua.", "qui.", "sex.", "sáb."}

// Day abbreviates a day of the week: Mon, or seg.
func (p *Printer) Day(day time.Weekday) string {
	if p.brazilian() {
		return dayWords[day]
	}
	return day.String()[:3]
}

// Days names days of the week from Monday on, with three or more in a row as a range: "Mon-Fri", or "seg. a sex."
func (p *Printer) Days(days []time.Weekday) string {
	const week, shortestRange = 7, 3
	to := "-"
	if p.brazilian() {
		to = " a "
	}
	var parts, run []string
	for i := 1; i <= week+1; i++ {
		if day := time.Weekday(i % week); i <= week && slices.Contains(days, day) {
			run = append(run, p.Day(day))
			continue
		}
		if len(run) >= shortestRange {
			run = []string{run[0] + to + run[len(run)-1]}
		}
		parts = append(parts, run...)
		run = nil
	}
	return p.List(parts)
}
