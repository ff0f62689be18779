package merge

import (
	"reflect"
	"slices"
	"strings"

	"retime/internal/study"
)

// version is a junction, or a part of one, as one period's file has it.
type version[T any] struct {
	period string
	of     *T
}

// nothingByPeriod stands for the `in_period` of a part that has none.
type nothingByPeriod struct{}

// mergeKeys compares every key of some versions, but those that the caller deals with, so that a key
// which the importer learns later cannot be passed over. Merged is a copy of the first version.
// The keys that P has are kept by period, and returned as an `in_period`. The others stay the first's.
func mergeKeys[P, T any](m *merger, at place, merged *T, versions []version[T], except ...string) map[string]P {
	var inPeriod map[string]P
	own := reflect.ValueOf(merged).Elem()
	for i := range own.NumField() {
		field := own.Type().Field(i)
		key, _, _ := strings.Cut(field.Tag.Get("yaml"), ",")
		values := make([]reflect.Value, len(versions))
		for k, v := range versions {
			values[k] = reflect.ValueOf(v.of).Elem().Field(i)
		}
		if slices.Contains(except, key) || !slices.ContainsFunc(values[1:], func(v reflect.Value) bool { return !same(v, values[0]) }) {
			continue
		}
		spelt, byPeriod := map[string]any{}, map[string]reflect.Value{}
		for k, v := range versions {
			spelt[v.period] = spell(values[k])
			byPeriod[v.period] = values[k]
		}
		slot, varies := reflect.TypeFor[P]().FieldByName(field.Name)
		if !varies {
			m.differ(at, key, Street, spelt, versions[0].period)
			continue
		}
		m.differ(at, key, kindByPeriod(key), spelt, "")
		usual := values[0]
		if kindByPeriod(key) == Interval {
			usual = longest(values) // so that deleting `in_period` shortens nothing
		}
		for _, period := range m.periods {
			if !byPeriod[period].IsValid() {
				byPeriod[period] = usual
			}
		}
		if slices.ContainsFunc(values, reflect.Value.IsZero) && !statedNothing(field, slot).IsValid() {
			usual = reflect.Zero(field.Type) // a period cannot take this key away, so the others add it
		}
		own.Field(i).Set(usual)
		inPeriod = stateByPeriod(inPeriod, field, slot, usual, byPeriod)
	}
	return inPeriod
}

func same(a, b reflect.Value) bool { return reflect.DeepEqual(a.Interface(), b.Interface()) }

// longest picks among pointers to seconds, of which one at least is set.
func longest(times []reflect.Value) reflect.Value {
	var found reflect.Value
	for _, t := range times {
		if !t.IsNil() && (!found.IsValid() || t.Elem().Float() > found.Elem().Float()) {
			found = t
		}
	}
	return found
}

// stateByPeriod adds a field's value, in its slot of P, to each period in which it is not the usual one.
func stateByPeriod[P any](inPeriod map[string]P, field, slot reflect.StructField, usual reflect.Value, byPeriod map[string]reflect.Value) map[string]P {
	if inPeriod == nil {
		inPeriod = map[string]P{}
	}
	for period, value := range byPeriod {
		switch {
		case same(value, usual):
			continue
		case value.IsZero():
			value = statedNothing(field, slot)
		case slot.Type != field.Type:
			pointer := reflect.New(field.Type)
			pointer.Elem().Set(value)
			value = pointer
		}
		keys := inPeriod[period]
		reflect.ValueOf(&keys).Elem().FieldByIndex(slot.Index).Set(value)
		inPeriod[period] = keys
	}
	return inPeriod
}

// statedNothing returns what a period writes to say the same as leaving a key out: 0, false, an empty
// list or the default word. It is not valid for a key, such as `walk`, that has no such value.
func statedNothing(field, slot reflect.StructField) reflect.Value {
	limits := field.Tag.Get("range")
	switch kind := field.Type.Kind(); {
	case field.Type == reflect.TypeFor[study.TurnPhases]():
		return reflect.ValueOf(study.TurnPhases{All: []string{}})
	case kind == reflect.Slice:
		return reflect.MakeSlice(slot.Type, 0, 0)
	case kind == reflect.String:
		return reflect.ValueOf(strings.Fields(slot.Tag.Get("oneof"))[0]) // the default is listed first
	case kind == reflect.Bool, kind == reflect.Float64 && (strings.HasPrefix(limits, "0..") || strings.HasPrefix(limits, "-")):
		return reflect.New(field.Type)
	}
	return reflect.Value{}
}

// parts finds, in each version of a whole, the part with an id.
func parts[W, T any](wholes []version[W], list func(*W) []T, id func(*T) string) (ids []string, found map[string][]version[T]) {
	found = map[string][]version[T]{}
	for _, whole := range wholes {
		items := list(whole.of)
		for i := range items {
			name := id(&items[i])
			if found[name] == nil {
				ids = append(ids, name)
			}
			found[name] = append(found[name], version[T]{whole.period, &items[i]})
		}
	}
	return ids, found
}

// compare describes each version, and reports whether any differs from the first.
func compare[T any](versions []version[T], describe func(*T) any) (values map[string]any, differ bool) {
	values = map[string]any{}
	for _, v := range versions {
		values[v.period] = describe(v.of)
		differ = differ || values[v.period] != values[versions[0].period]
	}
	return values, differ
}

// lacking lists the periods that have a whole but not one of its parts.
func lacking[W, T any](wholes []version[W], found []version[T]) []string {
	var periods []string
	for _, whole := range wholes {
		if !slices.ContainsFunc(found, func(v version[T]) bool { return v.period == whole.period }) {
			periods = append(periods, whole.period)
		}
	}
	return periods
}

// bestFirst puts first the versions that have the most of something, and otherwise keeps their order.
func bestFirst[T any](versions []version[T], count func(*T) int) []version[T] {
	return slices.SortedStableFunc(slices.Values(versions), func(a, b version[T]) int { return count(b.of) - count(a.of) })
}
