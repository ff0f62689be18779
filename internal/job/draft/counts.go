package draft

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"retime/internal/field/counts"
	"retime/internal/format/table"
	"retime/internal/study"
	"retime/timing"
)

// SpellMeanings writes a count's `read_as` as "Kombi=car; Mov. 1=EBT".
func SpellMeanings(meanings map[string]string) string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(meanings)) {
		pairs = append(pairs, name+"="+meanings[name])
	}
	return strings.Join(pairs, "; ")
}

// ReadMeanings reads what [SpellMeanings] writes. A pair may be in quotes, as messages give it, and a movement in words.
func ReadMeanings(typed string) (meanings map[string]string, err error) {
	const around = ` "“”`
	for _, pair := range strings.FieldsFunc(typed, func(r rune) bool { return r == ';' }) {
		name, meaning, _ := strings.Cut(pair, "=")
		name, meaning = strings.Trim(name, around), strings.Trim(meaning, around)
		if name == "" || meaning == "" || strings.Contains(meaning, "=") {
			return nil, timing.Problem("write each heading and its meaning as in Mov. 1=EBT, with ; between them")
		}
		if h := readHeading(meaning); h.bound != "" {
			meaning = h.bound + h.turn
		} else if table.Key(meaning) == "ignorar" {
			meaning = "ignore"
		}
		if meanings == nil {
			meanings = map[string]string{}
		}
		meanings[name] = meaning
	}
	return meanings, nil
}

// Counted lists the junctions of some sheets, even while the study has faults. It is empty if they cannot be read.
func (d *Draft) Counted(sheets study.CountSheets) []string {
	d.mu.Lock()
	defer d.mu.Unlock()
	sheets.Intersection = ""
	key := fmt.Sprint(sheets)
	if names, read := d.counted[key]; read {
		return names
	}
	var paths, names []string
	for _, name := range sheets.Files {
		if _, loaded := d.loaded[name]; loaded {
			name = filepath.Join(d.temporary, name)
		} else if !filepath.IsAbs(name) {
			name = filepath.Join(filepath.Dir(d.Path), name)
		}
		paths = append(paths, name)
	}
	read, err := counts.Read(paths, counts.Options{Options: table.Options{Decimal: sheets.Decimal, Sheet: sheets.Sheet},
		Dates: sheets.Dates, Approaches: sheets.Approaches, Times: sheets.Times, Afternoon: sheets.PM, ReadAs: sheets.ReadAs})
	if err != nil {
		return nil // the version's faults say why
	}
	for _, j := range read.Junctions {
		names = append(names, j.ID)
	}
	d.counted[key] = names
	return names
}

// NameInCount says which of the counted junctions one is, in its own sheets or else in the study's.
func NameInCount(doc *study.Document, x *study.Intersection, name string) {
	if x.Counts == nil {
		shared := *doc.Counts
		x.Counts = &shared
	}
	x.Counts.Intersection = name
	if doc.Counts != nil && fmt.Sprint(*x.Counts) == fmt.Sprint(*doc.Counts) {
		x.Counts = nil
	}
}

// HidingCounts lists the junctions at which a typed volume stands in place of a counted one.
func (v *Version) HidingCounts() (names []string) {
	for _, x := range v.Document.Intersections {
		if v.Study != nil && len(x.Volumes) > 0 && len(v.Study.Counts[x.ID].Hours) > 0 {
			names = append(names, cmp.Or(x.Name, x.ID))
		}
	}
	return names
}
