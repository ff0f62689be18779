package counts

import (
	"cmp"
	"slices"
	"strings"

	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/timing"
	"retime/timing/saturation"
)

// subject is what the titles and a row's labels say was counted.
type subject struct {
	meaning
	Movement    // the sheet's own names, where they were not understood
	class, lane string
	text        string // all the labels
	isSum       bool
}

// name returns the series of each column of counts, in a row with these labels.
func (b *block) name(cells []string) ([]*series, error) {
	s := subject{meaning: b.titles.counted}
	for role := sideRole; role <= classRole; role++ {
		texts := []string{b.titles.labels[role]}
		for i, l := range b.labels {
			if l.role == role {
				texts = append(texts, cells[i])
			}
		}
		for _, text := range texts {
			s.text += " " + text
			if err := b.readLabel(&s, role, text); err != nil {
				return nil, err
			}
		}
	}
	all := make([]*series, len(b.values))
	for i, col := range b.values {
		if !s.isSum && !s.derived {
			all[i] = b.nameColumn(s, col)
		}
	}
	return all, nil
}

func (b *block) readLabel(s *subject, role role, text string) error {
	if role == laneRole {
		s.lane, s.isSum = s.lane+text, s.isSum || totalWords.All(words(text))
	}
	if text == "" || role == laneRole {
		return nil
	}
	m := b.words.read(text, role > turnRole || role == turnRole && (s.hasApproach() || len(words(text)) == 1))
	if role == headingRole && m.turn == "" && m.bound == 0 && m.point != 0 && b.r.o.Approaches == "" {
		m.bound = m.point
		b.r.assume(timing.Say("%s: a direction such as %q is taken for the direction of travel; --approaches from reverses that", b.sheet.File, b.example("direction", text)))
	}
	if role != classRole && m.unknown && !m.named && (role != turnRole || m.user == vehicles) && !strings.HasPrefix(table.Key(text), "total") {
		m = meaning{unknown: true} // a street's name, whatever words it has
	}
	switch {
	case role == exitRole:
		if m = (meaning{exit: cmp.Or(m.point, m.bound)}); m.exit == 0 {
			s.Turn = cmp.Or(s.Turn, text)
		}
	case role == classRole && !m.tells() && !m.total && !m.count && !m.derived:
		return table.NeedsOption(timing.Problem("%q is not a known class; say what it is with --read-as, as in --read-as \"%s=car\" or \"%s=ignore\"", text, text, text))
	case role == classRole:
		s.class = text
	case m.total && !m.tells():
		s.isSum = true
	case m.tells() || m.derived:
	case role == turnRole:
		s.Turn = text
		if !numberedMovement.MatchString(table.Key(text)) {
			b.r.warn(rule.UnknownMovement, "", timing.Say("%s: a movement such as %q names no turn, and is counted as vehicles under that name; "+
				"--read-as can give it a turn, or ignore it", b.sheet.File, b.example("movement", text)))
		}
	default:
		s.Approach = strings.TrimSpace(s.Approach + " " + text)
	}
	s.meaning = m.over(s.meaning)
	return nil
}

// example returns the first text of a kind in the file, so that one note serves for all.
func (b *block) example(kind, text string) string {
	key := b.sheet.File + "\n" + kind
	b.r.examples[key] = cmp.Or(b.r.examples[key], text)
	return b.r.examples[key]
}

func (b *block) nameColumn(s subject, col column) *series {
	m := col.over(s.meaning)
	if m.bound == 0 && m.point != 0 {
		if m.bound = m.point.Opposite(); b.r.o.Approaches == "toward" {
			m.bound = m.point
		}
		if b.r.o.Approaches == "" && m.user == vehicles {
			b.r.assume(timing.Say("%s: an approach is named for the side that it comes from, so that West is eastbound; --approaches toward reverses that", b.sheet.File))
		}
	}
	if m.turn == "" && m.bound != 0 && m.exit != 0 {
		m.turn = turnBetween(m.bound, m.exit)
	}
	out := &series{user: m.user}
	out.Approach = cmp.Or(m.bound.Bound(), strings.TrimSpace(s.Approach+" "+col.group))
	if out.Turn = cmp.Or(m.turn, s.Turn); out.Turn == "" && m.bound != 0 && numberedMovement.MatchString(table.Key(col.group)) {
		out.Turn = col.group
	}
	classText := s.class
	if len(col.classes) > 0 {
		classText = col.heading
	}
	switch {
	case m.user != vehicles:
		// Sheets repeat their crosswalks under other names, so only these tell two apart.
		out.name = strings.Join(slices.DeleteFunc(words(s.text+" "+col.heading+" "+b.titles.countedName), func(w string) bool {
			return w != "cw" && w != "ccw" && (m.user != bicycles || w != "crosswalk")
		}), " ")
	case len(m.classes) > 0:
		out.class = new(mainClass(m.classes))
		out.heading = cmp.Or(classText, b.titles.countedName)
		out.name, out.total = classKey(out.heading), totalWords.Any(words(out.heading))
		if col.unknown && !col.named && len(col.classes) > 0 {
			b.r.assume(timing.Say("%s: column %q is taken for a class of vehicles, and added to the others; --read-as can ignore it", b.sheet.File, col.name))
		}
		if *out.class == saturation.HeavyTruck && !strings.Contains(out.name, "heavy") && !strings.Contains(out.name, "pesado") {
			b.r.assume(timing.Say("trucks of no stated size count as heavy trucks"))
		}
	}
	if m.onRed {
		out.name += " on red"
	}
	out.name += "\n" + s.lane
	return out
}

// mainClass picks the class for a column that holds several: cars if it has them, and
// otherwise the heaviest.
func mainClass(classes []saturation.Class) saturation.Class {
	if classes[0] == saturation.Car {
		return saturation.Car
	}
	return classes[len(classes)-1]
}

// moreThan keeps "+2 eixos" apart from "2 eixos".
var moreThan = strings.NewReplacer("+", " more ", ">", " more ")

// classKey keeps the words that tell one kind of a class from another, so that a count
// repeated under "Lights" and "Lights Volume" is known for the same.
func classKey(text string) string {
	var kept []string
	for _, word := range words(moreThan.Replace(text)) {
		if !countWords[word] && !totalWords[word] && !titleFiller[word] && turnWords[word] == "" && boundWords[word] == 0 {
			kept = append(kept, strings.TrimSuffix(word, "s"))
		}
	}
	return strings.Join(kept, " ")
}
