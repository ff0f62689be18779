package yamlfile

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

	"retime/timing"
)

// Spelled is a list of names that may also be written as one word.
type Spelled interface {
	// Spell returns the word, if the list can be written as one.
	Spell() (string, bool)
	// Unspell splits a word into names.
	Unspell(word string) []string
}

// field is a struct field with its tags parsed.
type field struct {
	key   string
	index int

	required, omitEmpty, row, single bool

	low, high             float64
	ranged, above, tenths bool
	words                 []string
	most                  int

	unit, as, keys string
}

// layout describes a struct type.
type layout struct {
	fields []*field
	keys   []string
	byKey  map[string]int // place in fields
	short  *field
	either bool
}

var layouts sync.Map

func layoutOf(t reflect.Type) *layout {
	if known, ok := layouts.Load(t); ok {
		return known.(*layout)
	}
	l := &layout{byKey: map[string]int{}}
	for i := range t.NumField() {
		tag := t.Field(i).Tag
		options := strings.Split(tag.Get("yaml"), ",")
		if tag.Get("yaml") == "" || options[0] == "-" {
			continue
		}
		has := func(option string) bool { return slices.Contains(options[1:], option) }
		f := &field{key: options[0], index: i, omitEmpty: has("omitempty"), row: has("row"), single: has("single")}
		f.required = !f.omitEmpty && !has("optional")
		f.words = strings.Fields(tag.Get("oneof"))
		f.most, _ = strconv.Atoi(tag.Get("most"))
		f.unit, f.as, f.keys = tag.Get("unit"), tag.Get("as"), tag.Get("keys")
		f.setRange(tag.Get("range"))
		if has("short") {
			l.short = f
		}
		l.either = has("either")
		l.byKey[f.key] = len(l.fields)
		l.fields, l.keys = append(l.fields, f), append(l.keys, f.key)
	}
	layouts.Store(t, l)
	return l
}

func (f *field) setRange(tag string) {
	tag, f.tenths = strings.CutSuffix(tag, " tenths")
	tag, f.above = strings.CutPrefix(tag, ">")
	low, high, ranged := strings.Cut(tag, "..")
	f.ranged = ranged
	f.low, _ = strconv.ParseFloat(low, 64)
	f.high, _ = strconv.ParseFloat(high, 64)
}

// refusal says what is wrong with a number, or nothing.
func (f *field) refusal(x float64) timing.Phrase {
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return timing.Say("must be a finite number")
	case f.above && (x <= f.low || x > f.high):
		return timing.Say("must be above %s and at most %s", number(f.low), number(f.high))
	case f.ranged && f.low == f.high && x != f.low:
		return timing.Say("must be %s", number(f.low))
	case f.ranged && (x < f.low || x > f.high):
		return timing.Say("must be from %s to %s", number(f.low), number(f.high))
	case f.tenths && math.Abs(x*10-math.Round(x*10)) > 1e-6:
		return timing.Say("must be in tenths of a second, as a controller holds it")
	}
	return timing.Phrase{}
}

func (f *field) refuses(x float64) bool { return f.refusal(x).Format != "" }

// looksGrouped reports a number such as 1.200, which in Brazil is twelve hundred, in a
// field that takes thousands.
func (f *field) looksGrouped(text string) bool {
	return f.high >= 5000 && len(text) == 5 && text[1] == '.' && text[0] != '0'
}

func number(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
