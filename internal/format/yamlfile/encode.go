package yamlfile

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Append writes a struct as YAML that [Tree.Decode] reads back. The keys of a map come in
// the order of first, then in natural order.
func Append(out []byte, v any, first []string) []byte {
	e := newEncoder(out, first)
	e.block(reflect.Indirect(reflect.ValueOf(v)), &field{}, 0, false)
	return e.out
}

// Natural orders text so that phase 2 comes before phase 10.
func Natural(a, b string) int {
	const digits = "0123456789"
	stemA, stemB := strings.TrimRight(a, digits), strings.TrimRight(b, digits)
	return cmp.Or(cmp.Compare(stemA, stemB), cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}

type encoder struct {
	out  []byte
	rank map[string]int
}

func newEncoder(out []byte, first []string) *encoder {
	e := &encoder{out: out, rank: map[string]int{}}
	for i, key := range slices.Backward(first) {
		e.rank[key] = i - len(first)
	}
	return e
}

func (e *encoder) put(text string) { e.out = append(e.out, text...) }

// simplest looks through a pointer, and picks the form in which a struct is written.
func simplest(v reflect.Value) reflect.Value {
	if v = reflect.Indirect(v); v.Kind() != reflect.Struct {
		return v
	}
	l := layoutOf(v.Type())
	switch {
	case l.either && v.Field(l.fields[1].index).IsZero():
		return reflect.Indirect(v.Field(l.fields[0].index))
	case l.either:
		return v.Field(l.fields[1].index)
	case l.short != nil && !slices.ContainsFunc(l.fields, func(f *field) bool { return (f == l.short) == v.Field(f.index).IsZero() }):
		return v.Field(l.short.index)
	}
	return v
}

// members visits what a struct or map writes.
func (e *encoder) members(v reflect.Value, outer *field, visit func(key string, v reflect.Value, f *field)) {
	if v.Kind() == reflect.Struct {
		for _, f := range layoutOf(v.Type()).fields {
			if member := v.Field(f.index); !f.omitEmpty || !member.IsZero() {
				visit(f.key, member, f)
			}
		}
		return
	}
	keys := v.MapKeys()
	slices.SortFunc(keys, func(a, b reflect.Value) int {
		return cmp.Or(cmp.Compare(e.rank[a.String()], e.rank[b.String()]), Natural(a.String(), b.String()))
	})
	for _, key := range keys {
		visit(scalar(key.String()), v.MapIndex(key), outer)
	}
}

// onOneLine holds for what has no struct or map inside, and for rows.
func onOneLine(v reflect.Value, f *field) bool {
	switch v.Kind() {
	case reflect.Struct:
		return f.row || v.IsZero()
	case reflect.Map, reflect.Slice, reflect.Array:
		inner := v.Type().Elem()
		for inner.Kind() == reflect.Slice || inner.Kind() == reflect.Array || inner.Kind() == reflect.Pointer {
			inner = inner.Elem()
		}
		return v.Len() == 0 || inner.Kind() != reflect.Struct && inner.Kind() != reflect.Map
	default:
		return true
	}
}

// block writes a member on each line. The first follows a dash if the line is begun.
func (e *encoder) block(v reflect.Value, f *field, indent int, begun bool) {
	margin := func() {
		for i := 0; i < indent && !begun; i++ {
			e.put("  ")
		}
		begun = false
	}
	if v.Kind() == reflect.Slice || v.Kind() == reflect.Array {
		for i := range v.Len() {
			margin()
			e.put("- ")
			if item := simplest(v.Index(i)); onOneLine(item, f) {
				e.flow(item, f)
				e.put("\n")
			} else {
				e.block(item, f, indent+1, true)
			}
		}
		return
	}
	e.members(v, f, func(key string, member reflect.Value, f *field) {
		margin()
		e.put(key)
		if member = simplest(member); onOneLine(member, f) {
			e.put(": ")
			e.flow(member, f)
			e.put("\n")
		} else {
			e.put(":\n")
			e.block(member, f, indent+1, false)
		}
	})
}

func (e *encoder) flow(v reflect.Value, f *field) {
	switch v.Kind() {
	case reflect.Struct, reflect.Map:
		e.put("{")
		separator := ""
		e.members(v, f, func(key string, member reflect.Value, f *field) {
			e.put(separator)
			e.put(key)
			e.put(": ")
			e.flow(simplest(member), f)
			separator = ", "
		})
		e.put("}")
	case reflect.Slice, reflect.Array:
		e.list(v, f)
	case reflect.String:
		e.put(scalar(v.String()))
	case reflect.Bool:
		e.out = strconv.AppendBool(e.out, v.Bool())
	case reflect.Int:
		e.out = strconv.AppendInt(e.out, v.Int(), 10)
	case reflect.Float64:
		text := number(v.Float())
		if e.put(text); f.looksGrouped(text) {
			e.put("0")
		}
	default:
		e.put("null")
	}
}

func (e *encoder) list(v reflect.Value, f *field) {
	if v.Type().NumMethod() > 0 && v.Type().Implements(reflect.TypeFor[Spelled]()) {
		if word, ok := v.Interface().(Spelled).Spell(); ok {
			e.put(scalar(word))
			return
		}
	}
	e.put("[")
	for i := range v.Len() {
		if i > 0 {
			e.put(", ")
		}
		e.flow(simplest(v.Index(i)), f)
	}
	e.put("]")
}

func scalar(text string) string {
	if isPlain(text) {
		return text
	}
	return strconv.Quote(text) // Go's escapes are all YAML's too
}

// isPlain reports text that every YAML reader gives back as written without quotes. That
// includes a whole number, since ids are compared by their spelling.
func isPlain(text string) bool {
	if text == "" || text[len(text)-1] == ' ' {
		return false
	}
	if text[0] >= '0' && text[0] <= '9' {
		return len(text) < 16 && (text[0] != '0' || len(text) == 1) && strings.Trim(text, "0123456789") == ""
	}
	for i, r := range text {
		if !unicode.IsLetter(r) && (i == 0 || !unicode.IsDigit(r) && !strings.ContainsRune(" _-./&()'×", r)) {
			return false
		}
	}
	return len(text) > 5 || !slices.ContainsFunc(reserved, func(word string) bool { return strings.EqualFold(word, text) })
}

var reserved = []string{"true", "false", "null", "yes", "no", "on", "off"}
