package yamlfile

import (
	"reflect"
	"slices"
	"strings"

	"retime/internal/format/typed"
	"retime/timing"
)

// Decode fills the struct that target points to. At the top of the file it passes over
// "$schema", and keys that start with "x-", which give anchors a home.
func (t *Tree) Decode(target any) error {
	d := &decoder{tree: t}
	d.value(t.Root.n, reflect.ValueOf(target).Elem(), &field{})
	if len(d.faults) > 0 {
		return newError(t.source.Name, d.faults)
	}
	return nil
}

type decoder struct {
	tree   *Tree
	path   trail
	faults []Fault
}

func (d *decoder) full() bool { return len(d.faults) >= MostFaults }

func (d *decoder) fail(n *node, format string, args ...any) {
	if !d.full() {
		d.faults = append(d.faults, Fault{Path: d.path.path(), Line: int(n.Line), Message: timing.Say(format, args...)})
	}
}

func (d *decoder) enter(s step) { d.path = append(d.path, s) }
func (d *decoder) leave()       { d.path = d.path[:len(d.path)-1] }

// name is what messages call the value in hand.
func (d *decoder) name() timing.Phrase {
	if len(d.path) == 0 {
		return timing.Say("the file")
	}
	name, _ := d.path.names()
	return timing.Say("%s", label(name))
}

func (d *decoder) wrongType(n *node, want timing.Phrase) { d.mismatch(n, d.name(), want) }

func (d *decoder) mismatch(n *node, name, want timing.Phrase) {
	found := timing.Say("a list")
	switch {
	case n.null:
		d.fail(n, "%s has no value; it must be %s", name, want)
		return
	case n.Kind == mappingNode:
		found = timing.Say("a mapping")
	case typed.HasCurlyQuotes(n.Value):
		found = timing.Say("%s%s", Quote(n.Value), curlyQuotes())
	case n.Kind == scalarNode:
		found = timing.Say("%s", Quote(n.Value))
	}
	d.fail(n, "%s must be %s, not %s", name, want, found)
}

// label shows a key, which in a map is the user's own text.
func label(name string) string {
	if isPlain(name) && clip(name) == name {
		return name
	}
	return Quote(name)
}

// value decodes n into v under the rules of f.
func (d *decoder) value(n *node, v reflect.Value, f *field) {
	if d.full() {
		return
	}
	n = resolve(n)
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		d.value(n, v.Elem(), f)
	case reflect.Struct:
		d.object(n, v, f)
	case reflect.Map:
		d.mapping(n, v, f)
	case reflect.Slice, reflect.Array:
		d.list(n, v, f)
	case reflect.String:
		d.text(n, v, f)
	case reflect.Bool:
		d.flag(n, v)
	default:
		d.number(n, v, f)
	}
}

func (d *decoder) member(s step, n *node, v reflect.Value, f *field) {
	d.enter(s)
	d.value(n, v, f)
	d.leave()
}

// failAt reports a fault of one key of the mapping in hand.
func (d *decoder) failAt(key string, n *node, format string, args ...any) {
	d.enter(step{key, -1})
	d.fail(n, format, args...)
	d.leave()
}

func (d *decoder) object(n *node, v reflect.Value, f *field) {
	l := layoutOf(v.Type())
	switch {
	case l.either && n.Kind == mappingNode:
		d.value(n, v.Field(l.fields[1].index), f)
	case l.either:
		d.value(n, v.Field(l.fields[0].index), f)
	case l.short != nil && (n.Kind == scalarNode || n.Kind == listNode && l.short.single):
		d.value(n, v.Field(l.short.index), l.short)
	case n.Kind != mappingNode:
		d.wrongType(n, timing.Say("a mapping with keys such as %s", strings.Join(l.keys[:min(3, len(l.keys))], ", ")))
	default:
		d.fields(n, v, l)
	}
}

func (d *decoder) fields(n *node, v reflect.Value, l *layout) {
	lines, misspelt := make([]int32, len(l.fields)), false // the line of each key seen
	pairs := pairsOf(n)
	for i := 0; i < len(pairs) && !d.full(); i += 2 {
		key, value := resolve(pairs[i]), resolve(pairs[i+1])
		place, known := l.byKey[key.Value]
		switch {
		case !known && n == d.tree.Root.n && (key.Value == "$schema" || strings.HasPrefix(key.Value, "x-")):
		case !known:
			if misspelt = true; d.wellFormed(pairs, i) {
				d.failAt(key.Value, key, "unknown key %s%s", Quote(key.Value), keyHint(key.Value, l.keys))
			}
		case lines[place] > 0:
			d.failAt(key.Value, key, "duplicate key %s, first given on line %d", Quote(key.Value), lines[place])
		default:
			lines[place] = key.Line
			if f, target := l.fields[place], v.Field(l.fields[place].index); f.required || !isLeftOut(value, target) {
				d.member(step{f.key, -1}, value, target, f)
			}
		}
	}
	for place, f := range l.fields {
		if f.required && lines[place] == 0 && !misspelt {
			d.failAt(f.key, n, "missing key %q in %s%s", f.key, d.name(), f.choices())
		}
	}
}

func (f *field) choices() string {
	if len(f.words) == 0 {
		return ""
	}
	return " (" + strings.Join(f.words, ", ") + ")"
}

// isLeftOut takes null for an optional key as its absence. A blank where a number or a
// flag belongs is more likely forgotten.
func isLeftOut(n *node, target reflect.Value) bool {
	if !n.null {
		return false
	}
	t := target.Type()
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() == reflect.Struct && layoutOf(t).either {
		return n.Value != ""
	}
	return n.Value != "" || !slices.Contains([]reflect.Kind{reflect.Float64, reflect.Int, reflect.Bool}, t.Kind())
}

// wellFormed refuses a key that is the debris of a typing slip. Inside braces, "a: 3,5"
// is valid YAML for a: 3 and a key 5, and "a:3" is one key.
func (d *decoder) wellFormed(pairs []*node, i int) bool {
	key, value := resolve(pairs[i]), resolve(pairs[i+1])
	bare := value.null && value.Value == ""
	switch {
	case key.Kind != scalarNode:
		d.mismatch(key, timing.Say("a key"), timing.Say("a word"))
	case key.merge:
		d.fail(key, "<< must name a mapping, as in <<: *anchor")
	case bare && i > 0 && pairs[i-1].Line == key.Line && isMeasure(key.Value) && isNumeral(pairs[i-1].Value):
		d.enter(step{resolve(pairs[i-2]).Value, -1})
		d.commaInBraces(key, pairs[i-1].Value+","+key.Value)
		d.leave()
	case bare && strings.Contains(key.Value, ":"):
		before, _, _ := strings.Cut(key.Value, ":")
		d.fail(key, "put a space after the colon that follows %s", Quote(before))
	default:
		return true
	}
	return false
}

func (d *decoder) mapping(n *node, v reflect.Value, f *field) {
	if n.Kind != mappingNode {
		d.wrongType(n, timing.Say("a mapping, as in {key: value}"))
		return
	}
	pairs := pairsOf(n)
	if d.tooLong(n, f, len(pairs)/2) {
		return
	}
	keys := f.keys
	if v.Type().Elem().Kind() == reflect.Map {
		keys = ""
	}
	v.Set(reflect.MakeMapWithSize(v.Type(), len(pairs)/2))
	key, entry := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
	for i := 0; i < len(pairs) && !d.full(); i += 2 {
		if !d.wellFormed(pairs, i) {
			continue
		}
		key.SetString(respell(keys, resolve(pairs[i]).Value))
		if v.MapIndex(key).IsValid() {
			d.failAt(key.String(), pairs[i], "duplicate key %s in %s", Quote(key.String()), d.name())
			continue
		}
		entry.SetZero()
		d.member(step{key.String(), -1}, pairs[i+1], entry, f)
		v.SetMapIndex(key, entry)
	}
}

func (d *decoder) tooLong(n *node, f *field, length int) bool {
	if f.most == 0 || length <= f.most {
		return false
	}
	d.fail(n, "%s has %d entries, more than the limit of %d", d.name(), length, f.most)
	return true
}

func (d *decoder) list(n *node, v reflect.Value, f *field) {
	items := n.Content
	lone := n.Kind == scalarNode && !n.null
	switch {
	case lone && v.Type().Implements(reflect.TypeFor[Spelled]()):
		word := clip(n.Value)
		if f.as == asTurn {
			word = typed.Turns(word)
		}
		v.Set(reflect.ValueOf(v.Interface().(Spelled).Unspell(word)))
		return
	case lone && f.single:
		items = []*node{n}
	case n.Kind != listNode:
		d.wrongType(n, timing.Say("a list, as in %s", sampleList(v.Type())))
		return
	}
	switch {
	case v.Kind() == reflect.Array && len(items) != v.Len():
		d.fail(n, "each entry of %s must list %d names, not %d", d.name(), v.Len(), len(items))
		return
	case d.tooLong(n, f, len(items)):
		return
	case f.as == asDays:
		d.days(items, v)
		return
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	}
	for i, item := range items {
		d.member(step{place: i}, item, v.Index(i), f)
	}
}

func sampleList(t reflect.Type) timing.Phrase {
	switch t.Elem().Kind() {
	case reflect.Slice, reflect.Array:
		return timing.Say("[%s]", sampleList(t.Elem()))
	case reflect.Struct:
		return timing.Say("[{...}] or lines that start with -")
	default:
		return timing.Say("%s", "[a, b]")
	}
}
