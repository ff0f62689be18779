package yamlfile

import (
	"maps"
	"reflect"
	"slices"

	"retime/timing"
)

// Breach is a value that its tags do not allow.
type Breach struct {
	Fault
	// Clear takes the value out. It is nil if the value cannot be done without.
	Clear func()
}

// Check holds a struct that a program made to the tags that [Tree.Decode] holds a file to.
// An optional value that is zero counts as left out.
func Check(target any) []Breach {
	c := &checker{}
	c.value(reflect.ValueOf(target).Elem(), &field{}, reflect.Value{}, reflect.Value{})
	return c.breaches
}

type step struct {
	key   string
	place int // or -1 for a key
}

// trail leads to the value in hand. It becomes a [Path] only for a fault, as that allocates.
type trail []step

func (t trail) path() Path {
	path := make(Path, len(t))
	for i, s := range t {
		if path[i] = s.key; s.place >= 0 {
			path[i] = s.place
		}
	}
	return path
}

// names returns the last key, and the one before it.
func (t trail) names() (name, outer string) {
	for _, s := range t {
		if s.place < 0 {
			name, outer = s.key, name
		}
	}
	return name, outer
}

type checker struct {
	path     trail
	breaches []Breach
}

// value checks v. To clear it is to zero holder or, given a key, to delete that from holder.
func (c *checker) value(v reflect.Value, f *field, holder, key reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			c.value(v.Elem(), f, holder, key)
		}
	case reflect.Struct:
		c.object(v, f)
	case reflect.Slice, reflect.Array:
		if c.fits(v, f) {
			for i := range v.Len() {
				c.at(step{place: i}, v.Index(i), f, holder, key)
			}
		}
	case reflect.Map:
		if c.fits(v, f) {
			c.mapping(v, f)
		}
	case reflect.String:
		if len(f.words) > 0 && !slices.Contains(f.words, v.String()) {
			c.report(holder, key, "cannot be %s%s", Quote(v.String()), Hint(v.String(), f.words))
		}
	case reflect.Int:
		c.number(float64(v.Int()), f, holder, key)
	case reflect.Float64:
		c.number(v.Float(), f, holder, key)
	}
}

func (c *checker) at(s step, v reflect.Value, f *field, holder, key reflect.Value) {
	c.path = append(c.path, s)
	c.value(v, f, holder, key)
	c.path = c.path[:len(c.path)-1]
}

func (c *checker) object(v reflect.Value, outer *field) {
	l := layoutOf(v.Type())
	for _, f := range l.fields {
		switch member := v.Field(f.index); {
		case l.either:
			c.value(member, outer, member, reflect.Value{})
		case f.required:
			c.at(step{f.key, -1}, member, f, reflect.Value{}, reflect.Value{})
		case !member.IsZero():
			c.at(step{f.key, -1}, member, f, member, reflect.Value{})
		}
	}
}

func (c *checker) mapping(v reflect.Value, f *field) {
	found := len(c.breaches)
	if numbers, ok := v.Interface().(map[string]float64); ok && !slices.ContainsFunc(
		slices.Collect(maps.Values(numbers)), f.refuses) {
		return // the usual case, without reflection's copies
	}
	for entries := v.MapRange(); entries.Next(); {
		key := entries.Key()
		c.at(step{key.String(), -1}, entries.Value(), f, v, key)
	}
	depth := len(c.path)
	slices.SortStableFunc(c.breaches[found:], func(a, b Breach) int {
		return Natural(a.Path[depth].(string), b.Path[depth].(string))
	})
}

func (c *checker) fits(v reflect.Value, f *field) bool {
	if f.most > 0 && v.Len() > f.most {
		c.report(reflect.Value{}, reflect.Value{}, "has %d entries, more than the limit of %d", v.Len(), f.most)
		return false
	}
	return true
}

func (c *checker) number(x float64, f *field, holder, key reflect.Value) {
	if f.refuses(x) {
		c.report(holder, key, "%s, not %g", f.refusal(x), x)
	}
}

func (c *checker) report(holder, key reflect.Value, format string, args ...any) {
	b := Breach{Fault: Fault{Path: c.path.path()}}
	cause := timing.Say(format, args...)
	if name, outer := c.path.names(); outer == "" {
		b.Message = timing.Say("%s %s", label(name), cause)
	} else {
		b.Message = timing.Say("%s in %s %s", label(name), label(outer), cause)
	}
	switch {
	case key.IsValid():
		b.Clear = func() { holder.SetMapIndex(key, reflect.Value{}) }
	case holder.CanSet():
		b.Clear = holder.SetZero
	}
	c.breaches = append(c.breaches, b)
}
