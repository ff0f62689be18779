package yamlfile

import (
	"encoding/json"
	"reflect"
)

type schema = map[string]any

// Schema returns the JSON Schema (draft 7) of the files that decode into a struct.
func Schema(v any, title string) ([]byte, error) {
	root := schemaOf(reflect.TypeOf(v), &field{})
	root["$schema"], root["title"] = "http://json-schema.org/draft-07/schema#", title
	root["description"] = "The spelling that retime writes. It also reads Portuguese words, decimal commas and units, which this schema does not list."
	root["patternProperties"] = schema{`^(x-|\$schema$)`: true}
	data, err := json.MarshalIndent(root, "", " ")
	return append(data, '\n'), err
}

func schemaOf(t reflect.Type, f *field) schema {
	switch t.Kind() {
	case reflect.Pointer:
		return schemaOf(t.Elem(), f)
	case reflect.Struct:
		return objectSchema(layoutOf(t), t, f)
	case reflect.Map:
		s := schema{"type": "object", "additionalProperties": schemaOf(t.Elem(), f)}
		if f.most > 0 {
			s["maxProperties"] = f.most
		}
		return s
	case reflect.Slice, reflect.Array:
		return listSchema(t, f)
	case reflect.String:
		if len(f.words) > 0 {
			return schema{"enum": f.words}
		}
		return schema{"type": []string{"string", "number"}}
	case reflect.Bool:
		return schema{"type": "boolean"}
	}
	s := schema{"type": "number"}
	if t.Kind() == reflect.Int {
		s["type"] = "integer"
	}
	if f.above {
		s["exclusiveMinimum"], s["maximum"] = f.low, f.high
	} else if f.ranged {
		s["minimum"], s["maximum"] = f.low, f.high
	}
	return s
}

func listSchema(t reflect.Type, f *field) schema {
	s := schema{"type": "array", "items": schemaOf(t.Elem(), f)}
	if t.Kind() == reflect.Array {
		s["minItems"], s["maxItems"] = t.Len(), t.Len()
	} else if f.most > 0 {
		s["maxItems"] = f.most
	}
	if f.single || t.Implements(reflect.TypeFor[Spelled]()) {
		return schema{"anyOf": []schema{{"type": "string"}, s}}
	}
	return s
}

func objectSchema(l *layout, t reflect.Type, outer *field) schema {
	of := func(member, rules *field) schema { return schemaOf(t.Field(member.index).Type, rules) }
	if l.either {
		return schema{"anyOf": []schema{of(l.fields[0], outer), of(l.fields[1], outer)}}
	}
	properties, required := schema{}, []string{}
	for _, f := range l.fields {
		properties[f.key] = of(f, f)
		if f.required {
			required = append(required, f.key)
		}
	}
	s := schema{"type": "object", "properties": properties, "additionalProperties": false}
	if len(required) > 0 {
		s["required"] = required
	}
	if l.short != nil {
		return schema{"anyOf": []schema{of(l.short, l.short), s}}
	}
	return s
}
