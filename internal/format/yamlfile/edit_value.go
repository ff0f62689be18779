package yamlfile

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"
)

// Set puts what a person typed into a struct, at a path. It is read and checked as it would be in a file,
// and an empty text takes the value out. Maps and structs on the way are made as needed, and dropped once empty.
func Set(target any, path Path, typed string) error {
	return set(reflect.ValueOf(target).Elem(), "", path, typed)
}

func set(v reflect.Value, tag reflect.StructTag, path Path, typed string) error {
	if v.Kind() == reflect.Pointer {
		if v.IsNil() {
			v.Set(reflect.New(v.Type().Elem()))
		}
		err := set(v.Elem(), tag, path, typed)
		if v.Elem().IsZero() {
			v.SetZero()
		}
		return err
	}
	into := func(member reflect.Value, tag reflect.StructTag) error {
		if len(path) > 1 {
			return set(member, tag, path[1:], typed)
		}
		return decodeInto(member, tag, fmt.Sprint(path[0]), typed)
	}
	switch v.Kind() {
	case reflect.Slice:
		return into(v.Index(path[0].(int)), tag)
	case reflect.Map:
		key, member := reflect.ValueOf(path[0]), reflect.New(v.Type().Elem()).Elem()
		if old := v.MapIndex(key); old.IsValid() {
			member.Set(old)
		}
		if err := into(member, tag); err != nil {
			return err
		}
		if v.IsNil() {
			v.Set(reflect.MakeMap(v.Type()))
		}
		if typed == "" && member.IsZero() {
			member = reflect.Value{}
		}
		if v.SetMapIndex(key, member); v.Len() == 0 {
			v.SetZero()
		}
		return nil
	}
	l := layoutOf(v.Type())
	index := l.fields[l.byKey[path[0].(string)]].index
	return into(v.Field(index), v.Type().Field(index).Tag)
}

// decodeInto reads a file of one key, whose limits are those of a tag.
func decodeInto(v reflect.Value, tag reflect.StructTag, key, typed string) error {
	if typed == "" {
		v.SetZero()
		return nil
	}
	if !isPlain(key) {
		key = "value"
	}
	limits := fmt.Sprintf("yaml:%q%s", key, strings.TrimPrefix(string(tag), fmt.Sprintf("yaml:%q", tag.Get("yaml"))))
	holder := reflect.New(reflect.StructOf([]reflect.StructField{{Name: "Value", Type: v.Type(), Tag: reflect.StructTag(limits)}}))
	tree, err := (&Source{Text: key + ": " + strconv.Quote(typed)}).Parse()
	if err == nil {
		err = tree.Decode(holder.Interface())
	}
	if err == nil {
		v.Set(holder.Elem().Field(0))
	}
	return err
}

// Get returns the value at a path as text, with a number's decimals after a point. It is empty for a value
// that is left out. lone is false for a list or a mapping, which is then given as YAML.
func Get(source any, path Path) (text string, lone bool) {
	v := reflect.ValueOf(source)
	stated := false
	for _, step := range path {
		switch v = reflect.Indirect(v); v.Kind() {
		case reflect.Slice:
			v = v.Index(step.(int))
		case reflect.Map:
			v, stated = v.MapIndex(reflect.ValueOf(step)), true
		case reflect.Struct:
			l := layoutOf(v.Type())
			at, known := l.byKey[step.(string)]
			if !known {
				return "", true
			}
			v, stated = v.Field(l.fields[at].index), !l.fields[at].omitEmpty
		}
	}
	if !v.IsValid() || v.IsZero() && !stated {
		return "", true
	}
	if v = simplest(v); v.Kind() == reflect.String {
		return v.String(), true
	}
	e := &encoder{}
	e.flow(v, &field{})
	return string(e.out), v.Kind() != reflect.Map && v.Kind() != reflect.Slice && v.Kind() != reflect.Struct
}
