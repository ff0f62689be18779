package counts

import (
	"fmt"
	"maps"
	"slices"

	"retime/internal/format/table"
	"retime/internal/rule"
	"retime/timing"
	"retime/timing/saturation"
)

var (
	// otherWords name the class for whatever fits no other.
	otherWords = table.NewWords("other others outro outros outra outras demais")
	hourWords  = table.NewWords("hour hours hr h hora horas horario 60")
)

// setSumsApart tells the columns that add up others from those that count: they have no turn
// beside columns with one, no approach beside columns with one, or are totals beside cars.
func (l *layout) setSumsApart(sample []table.Row) {
	var turns, approaches, others bool
	var cars []column
	for _, col := range l.values {
		if col.user != vehicles {
			others = others || !col.total
			continue
		}
		turns = turns || col.turn != "" || col.exit != 0
		approaches = approaches || col.hasApproach() || col.group != ""
		if slices.Contains(col.classes, saturation.Car) && len(l.labels) == 0 && holdsNumbers(sample, col.index) {
			cars = append(cars, col)
		}
	}
	l.byMovement = turns || approaches
	totals := map[string]bool{}
	var kept []column
	for _, col := range l.values {
		numbered := numberedMovement.MatchString(table.Key(col.group)) && !col.total
		unplaced := turns && col.turn == "" && col.exit == 0 && !numbered || approaches && !col.hasApproach() && col.group == ""
		// A second total under the same merged heading is that of the whole row.
		key := fmt.Sprint(col.user, col.bound, col.point, col.group, col.turn, col.classes)
		switch {
		case col.user != vehicles && col.total && others:
			l.sums = append(l.sums, col)
		case col.user != vehicles:
			kept = append(kept, col)
		case unplaced && !col.total && !col.count:
			col.name = col.fullName
			l.unknown[col.index] = col
		case unplaced, col.total && (totals[key] || len(col.classes) == 0 && slices.ContainsFunc(cars, col.covers)):
			l.sums = append(l.sums, col)
		default:
			totals[key] = totals[key] || col.total || col.count
			kept = append(kept, col)
		}
	}
	l.values = kept
}

func holdsNumbers(rows []table.Row, c int) bool {
	return slices.ContainsFunc(rows, func(row table.Row) bool { return table.IsNumber(row.Cell(c)) })
}

// covers reports whether a column falls under the headings of a total.
func (sum column) covers(col column) bool {
	return (sum.bound == 0 || sum.bound == col.bound) && (sum.point == 0 || sum.point == col.point) &&
		(sum.group == "" || sum.group == col.group) && (sum.turn == "" || sum.turn == col.turn) &&
		(len(sum.classes) == 0 || slices.Equal(sum.classes, col.classes))
}

// addends lists the sets of columns that a total may stand for, the plainest first. Forms
// differ on whether it takes in bicycles and pedestrians, and seldom say.
func (l *layout) addends(sum column) [][]int {
	unknown := slices.Collect(maps.Values(l.unknown))
	pick := func(columns []column, scope column, wanted func(column) bool) (set []int) {
		for _, col := range columns {
			if scope.covers(col) && wanted(col) {
				set = append(set, col.index)
			}
		}
		return set
	}
	var all [][]int
	for _, scope := range []column{sum, {}} {
		var sets [][]int
		for _, wanted := range []func(column) bool{
			func(col column) bool { return !col.total },
			func(col column) bool { return !col.total && !sizeWords.All(words(col.heading)) }, // "Pesados" may be a sum too
			func(col column) bool { return len(col.classes) == 0 },
		} {
			sets = append(sets, pick(l.values, scope, func(col column) bool { return col.user == sum.user && wanted(col) }))
		}
		for _, extra := range [][]int{
			pick(l.values, scope, func(col column) bool { return col.user == bicycles && sum.user != bicycles }),
			pick(l.values, scope, func(col column) bool { return col.user == pedestrians && sum.user != pedestrians }),
			pick(unknown, scope, func(col column) bool { return col.name != "" }),
			pick(l.ignored, scope, func(column) bool { return true }),
		} {
			for i := range len(sets) * min(len(extra), 1) {
				sets = append(sets, slices.Concat(sets[i], extra))
			}
		}
		all = append(all, sets...)
	}
	// A total that is not the last column may be that of the few before it.
	const longestRun = 40
	var run []int
	for _, col := range slices.Backward(l.values) {
		if col.index < sum.index && sum.index < l.width-1 && len(run) < longestRun {
			run = append(run, col.index)
			all = append(all, slices.Clone(run))
		}
	}
	return slices.DeleteFunc(all, func(set []int) bool { return len(set) == 0 })
}

// misfit is the first of the rows in which a total is not the sum of its columns.
type misfit struct{ rows, line, stated, added int }

// checkSum compares a total with the set of columns that it fits best.
func (l *layout) checkSum(sheet *table.Sheet, sum column, rows []table.Row) (best misfit) {
	for i, set := range l.addends(sum) {
		var m misfit
		for _, row := range rows {
			stated, err := sheet.Count(row.Cell(sum.index), mostInTotal)
			if err != nil {
				continue
			}
			if added := addUp(sheet, row, set); added != stated {
				if m.rows++; m.rows == 1 {
					m.line, m.stated, m.added = row.Line, stated, added
				}
			}
			if i > 0 && m.rows >= best.rows {
				break
			}
		}
		if i == 0 || m.rows < best.rows {
			best = m
		}
		if best.rows == 0 {
			break
		}
	}
	return best
}

const mostInTotal = 1 << 30

func addUp(sheet *table.Sheet, row table.Row, columns []int) (total int) {
	for _, c := range columns {
		if n, err := sheet.Count(row.Cell(c), maxCount); err == nil {
			total += n
		}
	}
	return total
}

// checkSums warns of each column of totals that differs from what was read.
func (b *block) checkSums() {
	for _, sum := range b.sums {
		if hourWords.Any(words(sum.heading)) { // it runs over several rows
			continue
		}
		if m := b.checkSum(b.sheet, sum, b.taken); m.rows > 0 {
			b.r.warn(rule.TotalMismatch, "", timing.Say("%s:%d: column %q says %d, but the counts add up to %d; the counts are used (rows that differ: %d)",
				b.sheet.String(), m.line, sum.fullName, m.stated, m.added, m.rows))
		}
	}
}

// checkFoot compares a row called Total with the rows that end just above it: an hour, a
// period or the whole table. On a later page it may also take in the pages before.
func (b *block) checkFoot(row table.Row) {
	label := slices.DeleteFunc(words(row.Cell(0)+" "+row.Cell(b.start)), func(w string) bool { return w == "grand" || w == "count" })
	if len(b.labels) > 0 || b.junction >= 0 || len(b.rows) == 0 || row.Line != b.last.line+1 || !totalWords.All(label) {
		return
	}
	for i, col := range b.values {
		stated, err := b.sheet.Count(row.Cell(col.index), mostInTotal)
		added := 0
		for k := len(b.rows) - 1; k >= 0 && added < stated; k-- {
			added += int(max(b.rows[k].values[i], 0))
		}
		if err == nil && (added > stated || added < stated && !b.continues) {
			b.r.warn(rule.TotalMismatch, "", timing.Say("%s:%d: the total %d of column %q is not the sum of the rows above it; the rows are used",
				b.sheet.String(), row.Line, stated, col.fullName))
			return
		}
	}
}

// takeOthers counts a class such as "Outros" where the table's own total of motor vehicles
// takes it in. Without that, it may as well be prams or horses.
func (b *block) takeOthers(sample []table.Row) {
	if len(b.sums) == 0 || !slices.ContainsFunc(b.values, func(col column) bool { return len(col.classes) > 0 }) {
		return
	}
	without := layout{values: slices.DeleteFunc(slices.Clone(b.values), func(col column) bool { return col.user != vehicles })}
	with := layout{values: slices.Clone(without.values)}
	for _, c := range slices.Sorted(maps.Keys(b.unknown)) {
		col := b.unknown[c]
		if otherWords.All(words(col.heading)) && col.user == vehicles && (!b.byMovement || col.hasApproach() || col.turn != "") {
			col.classes = []saturation.Class{saturation.Car}
			with.values = append(with.values, col)
		}
	}
	others := with.values[len(without.values):]
	if len(others) == 0 || !slices.ContainsFunc(b.sums, func(sum column) bool {
		return with.checkSum(b.sheet, sum, sample).rows == 0 && without.checkSum(b.sheet, sum, sample).rows > 0
	}) {
		return
	}
	for _, col := range others {
		delete(b.unknown, col.index)
		b.values = append(b.values, col)
		b.r.assume(timing.Say("%s: column %q is part of the sheet's total of vehicles, and is counted as cars; --read-as can give it another class, or ignore it",
			b.sheet.File, col.name))
	}
}

// dropTotalOfPeople keeps the total of a table of pedestrians or cyclists from passing for vehicles.
func (b *block) dropTotalOfPeople(sample []table.Row) {
	people := layout{unknown: b.unknown, ignored: b.ignored}
	var totals []column
	for _, col := range b.values {
		switch {
		case col.user != vehicles:
			people.values = append(people.values, col)
		case col.total:
			totals = append(totals, col)
		default:
			return
		}
	}
	const mostlyFits = 2 // a slip of addition does not make them vehicles
	if len(people.values) > 0 && !slices.ContainsFunc(totals, func(sum column) bool {
		return mostlyFits*people.checkSum(b.sheet, sum, sample).rows >= len(sample)
	}) {
		b.values, b.sums = people.values, append(b.sums, totals...)
	}
}

// isBlind reports whether all that is understood of a table is the total of its other columns.
func (b *block) isBlind() bool {
	return (len(b.numeric) > 0 || len(b.ignored) > 1) && !slices.ContainsFunc(b.values, func(col column) bool { return !col.total || col.tells() })
}

// dropBlind leaves out a total of unknown things, such as cyclists by sex, where the sheet has
// vehicles by class or movement in another table.
func dropBlind(blocks []*block) []*block {
	if !slices.ContainsFunc(blocks, func(b *block) bool { return !b.isBlind() }) {
		return blocks
	}
	return slices.DeleteFunc(blocks, func(b *block) bool {
		if b.isBlind() {
			b.r.warn(rule.SummaryCount, "", timing.Say("%s:%d: a table's total adds up columns that are not understood, and is left out with them", b.sheet.String(), b.rows[0].line))
		}
		return b.isBlind()
	})
}
