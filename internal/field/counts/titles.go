package counts

import (
	"regexp"
	"slices"
	"strings"

	"retime/internal/format/table"
	"retime/timing/saturation"
)

// titles is what the rows above a table say about all of it.
type titles struct {
	junction string
	date     stamp
	// labels holds a title such as "Aproximação: Oeste", by its role.
	labels [remarkRole]string
	// counted is the class or road user of a title such as "Heavy Vehicles".
	counted     meaning
	countedName string
	utdf        bool
	// told says that the table's own title or sheet gave its class or approach, and unread is
	// the last such title that was not understood.
	told   bool
	unread string
}

var (
	numberedMovement = regexp.MustCompile(`^(m|mov|movimento|movement|mvmt)? ?\d{1,2}$`)
	twoStreets       = regexp.MustCompile(`\pL.*\s[xX×&@+] .*[\pL\d]|\p{Lu}\S* (?:at|com) \p{Lu}`)
	titleParts       = regexp.MustCompile(` [-–—|] `)
	titleFiller      = table.NewWords("two three four one hour summary summaries groups printed class classe data only bank table by raw")
	vehicleWords     = table.NewWords("vehicle vehicles vehicular veiculo veiculos veicular")
	otherDates       = table.NewWords("export exported generated printed created report saved updated end emitido emissao impresso impressao gerado exportado")
	// Sheets with such names are parts of one count, not junctions.
	partWords = table.NewWords(`sheet planilha plan folha tabela summary resumo data dados raw am pm peak pico manha tarde noite almoco
		midday md day dia count counts contagem total totals volume volumes class breakdown min minute hourly tmc table page pagina continued continuacao
		monday tuesday wednesday thursday friday saturday sunday segunda terca quarta quinta sexta sabado domingo feira`)
)

// read takes in the rows above a table. What they leave unsaid carries over from the
// table before, as on the second page of a report.
func (t *titles) read(v vocabulary, rows []table.Row) {
	dateLabelled, junctionLabelled := false, false
	for _, row := range rows {
		cells := slices.DeleteFunc(slices.Clone(row.Cells), func(cell string) bool { return cell == "" })
		if len(cells) == 1 {
			t.readTitle(v, cells[0])
			t.utdf = t.utdf || strings.HasSuffix(table.Key(cells[0]), " minute counts")
		}
		for i := range cells {
			name, value := nameAndValue(cells[i:])
			switch role := roleOf(name); {
			case value == "":
			case role == junctionRole && !junctionLabelled:
				if t.junction, junctionLabelled = value, true; i == 0 && len(cells) == 3 && value == cells[1] && !strings.Contains(cells[2], ":") {
					t.junction += " & " + cells[2]
				}
			case (name != cells[i] || len(cells) == 2) && v.isLabel(role, value):
				t.labels[role] = value
			}
			if date, ok := titleDate(row.Line, cells, i); ok && !dateLabelled {
				t.date, dateLabelled = date, roleOf(name) == dateRole || i > 0 && roleOf(cells[i-1]) == dateRole
			}
		}
		if name := streetsIn(cells[0]); name != "" && !junctionLabelled && len(cells) == 1 {
			t.junction = strings.Join(strings.Fields(name), " ")
		}
	}
}

// isLabel tells "Movement: Left" from "Movement: All", "Type: Video" and "From: 7:00".
func (v vocabulary) isLabel(r role, value string) bool {
	if r < sideRole || r > classRole || roleOf(value) != noRole {
		return false
	}
	m := v.read(value, r > turnRole)
	if _, _, isDate := table.FindDate(value); isDate || spelledTime(value) || m.total {
		return false
	}
	return r != classRole || len(m.classes) == 1 && !m.unknown || m.user != vehicles && !m.unknown && len(m.classes) == 0
}

// nameAndValue reads "Name: value" from one cell, or from two.
func nameAndValue(cells []string) (name, value string) {
	name, value, colon := strings.Cut(cells[0], ":")
	if value = strings.TrimSpace(value); value == "" && len(cells) > 1 {
		value = cells[1]
		if colon {
			name += " "
		}
	}
	return name, value
}

func titleDate(line int, cells []string, i int) (stamp, bool) {
	context := strings.Join(cells[max(0, i-1):i+1], " ")
	date, _, found := table.FindDate(cells[i])
	before := words(context)
	if at := slices.IndexFunc(before, func(w string) bool { return w[0] <= '9' }); at >= 0 {
		before = before[:at]
	}
	return stamp{date, context, line}, found && !otherDates.Any(before)
}

// streetsIn returns the part of a title that names two streets.
func streetsIn(title string) string {
	for _, part := range titleParts.Split(title, -1) {
		if twoStreets.MatchString(part) && !strings.Contains(part, ":") && len(table.Classes(part)) == 0 && !bicycleWords.Any(words(part)) {
			return part
		}
	}
	return ""
}

// readTitle takes a title of one cell, or a sheet's name, and reports whether it was understood.
func (t *titles) readTitle(v vocabulary, title string) bool {
	if t.readCounted(v, title) {
		t.told = true
		return true
	}
	_, _, dated := table.FindDate(title)
	named := slices.ContainsFunc(words(title), func(w string) bool {
		return v.isNameWord(w) && !partWords[w] && !titleFiller[w] && !summaryWords[w] && w[0] > '9'
	})
	if named && !dated && !strings.Contains(title, ":") && streetsIn(title) == "" {
		t.unread = title
	}
	return false
}

// leadingUser returns who a title is about, if it opens with them and names no vehicles, as
// "Contagem de ciclistas na ciclovia" does.
func leadingUser(list []string) user {
	at := slices.IndexFunc(list, func(w string) bool { return !countWords[w] && !fillerWords[w] })
	switch {
	case at < 0 || vehicleWords.Any(list) || slices.ContainsFunc(list, table.IsClassWord):
	case bicycleWords[list[at]] && !streetSuffixes.Any(list):
		return bicycles
	case pedestrianWords[list[at]] && !strings.HasPrefix(list[at], "crossing"):
		return pedestrians
	}
	return vehicles
}

// readCounted takes a title, or a sheet's name, that says only who was counted.
func (t *titles) readCounted(v vocabulary, title string) bool {
	list := slices.DeleteFunc(words(v.rename(title)), func(w string) bool { return titleFiller[w] || w[0] <= '9' })
	m := v.read(strings.Join(list, " "), false)
	switch who := leadingUser(list); {
	case v.rename(title) == "ignore":
		t.counted, t.countedName = meaning{derived: true}, title
		return true
	case m.unknown && who != vehicles && streetsIn(title) == "":
		m = meaning{user: who}
	case m.user != vehicles && vehicleWords.Any(list): // as in "Vehicle and Pedestrian Count"
		m.user, m.total = vehicles, true
	}
	if m.unknown || m.derived || m.turn != "" || !m.tells() && !m.total {
		return false
	}
	if len(m.classes) > 0 {
		m.user = vehicles // as in "Cars - Trucks - Bikes"
	}
	if len(m.classes) > 1 && m.classes[0] == saturation.Car && m.classes[len(m.classes)-1] > saturation.Motorcycle {
		m.classes = nil
	}
	if m.hasApproach() {
		t.labels[sideRole] = title
	} else {
		t.counted, t.countedName = meaning{classes: m.classes, user: m.user, total: m.total && !m.tells()}, strings.Join(list, " ")
		if v.rename(title) != title { // "Kombi=car" is added to the cars, and does not repeat them
			t.countedName = title
		}
	}
	return true
}

// readSheetName takes what a sheet's name says, and reports whether it may name a junction.
func (t *titles) readSheetName(v vocabulary, name string) bool {
	if date, ok := titleDate(1, []string{name}, 0); ok {
		t.date = date
		return false
	}
	list := strings.FieldsFunc(table.Key(name), func(r rune) bool { return r <= '9' })
	return name != "" && !t.readTitle(v, name) && !partWords.All(list)
}
