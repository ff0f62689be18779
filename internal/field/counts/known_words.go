package counts

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"retime/internal/format/table"
	"retime/timing"
	"retime/timing/saturation"
)

// leg is an approach as a page heads it.
type leg struct {
	label, street string
	bound         timing.Compass // zero if no cell states it
	ignored       bool
	// approach is its name in the result, which is settled over all of a junction's pages.
	approach string
}

// columnKind is what a column of a page holds. The turns run from left to right.
type columnKind int

const (
	unknownKind columnKind = iota
	uTurnKind
	hardLeftKind
	leftKind
	bearLeftKind
	throughKind
	bearRightKind
	rightKind
	hardRightKind
	onRedKind
	walkersKind
	cyclistsKind
	totalKind
	leftOutKind
)

func (k columnKind) isTurn() bool { return k >= uTurnKind && k <= onRedKind }

// pageColumn is a column of a page.
type pageColumn struct {
	index   int
	heading string
	kind    columnKind
	leg     *leg // nil outside any approach
}

var (
	// turnHeadings are spelled without spaces and punctuation.
	turnHeadings = lookup(map[columnKind]string{
		uTurnKind:     "u ut utr utrn uturn uturns",
		hardLeftKind:  "hardleft hdlt hdleft hardlt hrdlt hl l2 sharpleft",
		leftKind:      "l lt lft left lefts leftturn leftturns",
		bearLeftKind:  "bearleft brlt brleft bearlt bl slightleft softleft",
		throughKind:   "t th thr thru through straight",
		bearRightKind: "bearright brrt brright bearrt br slightright softright",
		rightKind:     "r rt rgt rght right rights rightturn rightturns",
		hardRightKind: "hardright hdrt hdright hardrt hrdrt hr r2 sharpright",
		onRedKind:     "rtor ror rightonred rightturnonred",
	})
	walkerWords = table.NewWords(`ped peds pedestrian pedestrians adult adults kid kids child children elderly senior seniors
		crosswalk crosswalks xwalk cw ccw`)
	cyclistWords = table.NewWords("bike bikes bicycle bicycles cyclist cyclists")
	sumWords     = table.NewWords("total totals tot sum")
	workedWords  = table.NewWords("ignore exclu inclu rolling hourly phf pcu percent")

	compassNames = lookup(map[timing.Compass]string{
		timing.North: "north n", timing.South: "south s", timing.East: "east e", timing.West: "west w",
		timing.NorthEast: "northeast ne", timing.NorthWest: "northwest nw", timing.SouthEast: "southeast se", timing.SouthWest: "southwest sw",
	})
)

func joined(text string) string { return strings.ReplaceAll(table.Key(text), " ", "") }

func turnsIn(row table.Row) (turns int) {
	for _, cell := range row.Cells {
		if cell != "" && !table.IsNumber(cell) && turnHeadings[joined(cell)] != unknownKind {
			turns++
		}
	}
	return turns
}

// renamed applies --read-as.
func (r *reader) renamed(text string) string { return cmp.Or(r.readAs[table.Key(text)], text) }

func (r *reader) kindOf(heading string) columnKind {
	heading = r.renamed(heading)
	list := strings.Fields(table.Key(heading))
	switch {
	case strings.Contains(heading, "%"), workedWords.Any(list):
		return leftOutKind
	case sumWords.Any(list):
		return totalKind
	case cyclistWords.Any(list):
		return cyclistsKind
	case walkerWords.Any(list):
		return walkersKind
	}
	return turnHeadings[joined(heading)]
}

// statedBound reads a text that is a direction and nothing else: "From North", "Southbound",
// "S.B.". A bare "North" may be the side or the direction, and is not one.
func statedBound(text string) timing.Compass {
	word := strings.TrimSuffix(joined(text), "approach")
	if side, found := strings.CutPrefix(word, "from"); found {
		if point := compassNames[strings.TrimPrefix(side, "the")]; point != 0 {
			return point.Opposite()
		}
		return 0
	}
	if point, found := strings.CutSuffix(word, "bound"); found {
		return compassNames[point]
	}
	if point, found := strings.CutSuffix(word, "b"); found && len(point) <= len("ne") {
		return compassNames[point]
	}
	return 0
}

// splitDirection parts a street from the direction after it. Only the cell's last words
// count, and only spelled out: "I-93 SB" is a street.
func splitDirection(cell string) (street string, bound timing.Compass) {
	const mostWords = 3 // From North East
	if bound = statedBound(cell); bound != 0 {
		return "", bound
	}
	list := strings.Fields(cell)
	for at := len(list) - 1; at > 0 && at >= len(list)-mostWords; at-- {
		end := strings.Join(list[at:], " ")
		spelled := strings.HasPrefix(joined(end), "from") || strings.HasSuffix(joined(end), "bound")
		if bound = statedBound(end); bound != 0 && spelled {
			return strings.Join(list[:at], " "), bound
		}
	}
	return cell, 0
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// addLeg gives a page an approach. The user may place or ignore it by its label.
func (r *reader) addLeg(p *page, label, street string, bound timing.Compass) *leg {
	l := &leg{label: oneLine(label), street: oneLine(street), bound: bound}
	for n := 2; slices.ContainsFunc(p.legs, func(other *leg) bool { return other.label == l.label }); n++ {
		l.label = fmt.Sprintf("%s (%d)", oneLine(label), n)
	}
	if meaning := r.readAs[table.Key(l.label)]; meaning != "" {
		named, _ := timing.ParseBound(strings.ToUpper(meaning))
		l.bound, l.ignored = cmp.Or(statedBound(meaning), named), table.Key(meaning) == "ignore"
	}
	p.legs = append(p.legs, l)
	return l
}

// bareBound reads a bare "North" as --approaches says, or as the layout means it.
func (r *reader) bareBound(text, usual string) timing.Compass {
	point := compassNames[joined(text)]
	switch meant := cmp.Or(r.o.Approaches, usual); {
	case point == 0 || meant == "":
		return 0
	case meant == "from":
		return point.Opposite()
	}
	return point
}

// userGroup is who a page counts, by the name of its sheet or block.
type userGroup struct {
	name string
	// key is the same for two pages of the same vehicles.
	key     string
	classes []saturation.Class
	// all is every motor vehicle. unknown is a name that says nothing sure.
	all, walkers, cyclists, unknown, ignored bool
}

func (g userGroup) motor() bool { return g.all || g.unknown || len(g.classes) > 0 }

var (
	groupPhrases = strings.NewReplacer(" pickup trucks ", " pickups ", " pickup truck ", " pickups ", " motor bikes ", " motorbikes ",
		" hvy ", " heavy ", " trks ", " trucks ", " motorized vehicle ", " unsorted cars ", " unshifted ", " unshifted cars ")
	// Kinds are added to the rest of their class.
	groupKinds  = table.NewWords("school transit work goods tractor unsorted unshifted")
	groupFiller = table.NewWords(`and on road unit no classification vehicle vehicles veh vehs motor motors all combined total totals tot
		min minute minutes hr hour hourly sheet summary data raw am pm md midday peak day count counts volume volumes class breakdown tmc
		overall weekend weekday monday tuesday wednesday thursday friday saturday sunday`)
)

func (r *reader) groupOf(name string) userGroup {
	meaning := r.renamed(name)
	text := strings.Map(func(c rune) rune {
		if c >= '0' && c <= '9' {
			return ' '
		}
		return c
	}, table.Key(camelCase.ReplaceAllString(meaning, "$1 $2")))
	list := strings.Fields(groupPhrases.Replace(" " + oneLine(text) + " "))
	g := userGroup{name: name, cyclists: cyclistWords.Any(list), ignored: slices.Contains(list, "ignore")}
	g.walkers = slices.ContainsFunc(list, func(w string) bool { return walkerWords[w] && (w != "crosswalk" || !g.cyclists) })
	list = slices.DeleteFunc(list, func(w string) bool { return groupFiller[w] })
	g.classes, g.key = table.Classes(strings.Join(list, " ")), strings.Join(list, " ")
	if meaning != name {
		g.key = table.Key(name)
	}
	strange := slices.ContainsFunc(list, func(w string) bool {
		return !table.IsClassWord(w) && !groupKinds[w] && !walkerWords[w] && !cyclistWords[w]
	})
	switch {
	case len(g.classes) == 0 && (g.walkers || g.cyclists):
	case len(list) == 0:
		g.all, g.key = true, ""
	case strange || len(g.classes) == 0:
		g = userGroup{name: name, unknown: true, ignored: g.ignored}
	}
	return g
}
