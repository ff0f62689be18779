package api

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// listing states an API as facts, so worded that a compatible change only adds to them.
type listing struct {
	facts []string
	// names holds the name under which each type is listed. That of a public alias comes
	// before the type's own, so that the type itself may be moved.
	names map[*types.TypeName]string
}

func list(packages []*types.Package) []string {
	l := &listing{names: map[*types.TypeName]string{}}
	var exported []types.Object
	for _, p := range packages {
		for _, name := range p.Scope().Names() {
			if object := p.Scope().Lookup(name); object.Exported() {
				exported = append(exported, object)
			}
		}
	}
	for _, object := range exported {
		_, isType := object.(*types.TypeName)
		named, isNamed := types.Unalias(object.Type()).(*types.Named)
		if isType && isNamed && isHidden(named.Obj()) && l.names[named.Obj()] == "" {
			l.names[named.Obj()] = fullName(object)
		}
	}
	for _, object := range exported {
		l.describe(object)
	}
	slices.Sort(l.facts)
	return slices.Compact(l.facts)
}

// isHidden reports whether other modules are unable to name a type, though they may be handed one.
func isHidden(name *types.TypeName) bool {
	return name.Pkg() != nil && (!name.Exported() || isInternal(name.Pkg().Path()))
}

func fullName(object types.Object) string {
	if object.Pkg() == nil {
		return object.Name()
	}
	return strings.TrimPrefix(object.Pkg().Path(), "retime/") + "." + object.Name()
}

func (l *listing) state(format string, args ...any) {
	l.facts = append(l.facts, fmt.Sprintf(format, args...))
}

func (l *listing) describe(object types.Object) {
	name := fullName(object)
	switch object := object.(type) {
	case *types.Const:
		l.state("%s const %s = %s", name, l.spell(object.Type()), object.Val().ExactString())
	case *types.Var:
		l.state("%s var %s", name, l.spell(object.Type()))
	case *types.Func:
		l.state("%s %s", name, l.spell(object.Type()))
	case *types.TypeName:
		named, isNamed := types.Unalias(object.Type()).(*types.Named)
		if isNamed && (named.Obj() == object || l.names[named.Obj()] == name) {
			l.describeType(name, named)
		} else {
			l.state("%s type = %s", name, l.spell(object.Type()))
		}
	}
}

func (l *listing) describeType(name string, t *types.Named) {
	kind := "type" + l.spellTypeParameters(t.TypeParams())
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		l.state("%s %s struct", name, kind)
		if types.Comparable(t) {
			l.state("%s is comparable", name)
		}
		for _, field := range fieldsOf(t) {
			role := "promoted field" // which a composite literal cannot set
			if slices.Contains(slices.Collect(underlying.Fields()), field) {
				role = "field"
			}
			l.state("%s.%s %s %s", name, field.Name(), role, l.spell(field.Type()))
		}
	case *types.Interface:
		l.state("%s %s interface", name, kind)
		l.describeInterface(name, underlying)
	default:
		l.state("%s %s %s", name, kind, l.spell(underlying))
	}
	ofValue := types.NewMethodSet(t)
	for method := range ofValue.Methods() {
		l.describeMethod(name, "method", method.Obj())
	}
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if ofValue.Lookup(method.Obj().Pkg(), method.Obj().Name()) == nil {
			l.describeMethod(name, "pointer method", method.Obj())
		}
	}
}

func (l *listing) describeMethod(typeName, kind string, method types.Object) {
	if method.Exported() {
		l.state("%s.%s %s %s", typeName, method.Name(), kind, l.spell(method.Type()))
	}
}

// describeInterface closes the list of methods where others can implement them all: one more would break their types.
func (l *listing) describeInterface(name string, t *types.Interface) {
	if !t.IsMethodSet() {
		l.state("%s admits %s", name, t)
	}
	var methods []string
	for method := range t.Methods() {
		if !method.Exported() {
			return
		}
		methods = append(methods, method.Name())
	}
	l.state("%s asks only for {%s}", name, strings.Join(methods, ", "))
}

// fieldsOf returns the exported fields that a selector reaches, those of embedded structs included.
func fieldsOf(t *types.Named) (fields []*types.Var) {
	seen := map[*types.Struct]bool{}
	var visit func(types.Type)
	visit = func(holder types.Type) {
		if pointer, ok := types.Unalias(holder).(*types.Pointer); ok {
			holder = pointer.Elem()
		}
		members, ok := holder.Underlying().(*types.Struct)
		if !ok || seen[members] {
			return
		}
		seen[members] = true
		for field := range members.Fields() {
			reached, _, _ := types.LookupFieldOrMethod(t, true, nil, field.Name())
			if field.Exported() && reached == field {
				fields = append(fields, field)
			}
			if field.Embedded() {
				visit(field.Type())
			}
		}
	}
	visit(t)
	return fields
}

// spell writes a type without the names of parameters, which may change. A hidden type that
// it meets is within users' reach, and so is described too.
func (l *listing) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return l.spellNamed(t)
	case *types.Basic:
		return types.Typ[t.Kind()].Name() // byte is uint8
	case *types.TypeParam:
		return fmt.Sprintf("$%d", t.Index())
	case *types.Pointer:
		return "*" + l.spell(t.Elem())
	case *types.Slice:
		return "[]" + l.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), l.spell(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", l.spell(t.Key()), l.spell(t.Elem()))
	case *types.Chan:
		kinds := map[types.ChanDir]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}
		return kinds[t.Dir()] + l.spell(t.Elem())
	case *types.Signature:
		return l.spellSignature(t)
	case *types.Struct:
		var fields []string
		for field := range t.Fields() {
			fields = append(fields, field.Name()+" "+l.spell(field.Type()))
		}
		return "struct{" + strings.Join(fields, "; ") + "}"
	default:
		return t.String()
	}
}

func (l *listing) spellNamed(t *types.Named) string {
	name := l.names[t.Obj()]
	if name == "" {
		name = fullName(t.Obj())
		l.names[t.Obj()] = name
		if isHidden(t.Obj()) {
			l.describeType(name, t.Origin())
		}
	}
	var arguments []string
	for argument := range t.TypeArgs().Types() {
		arguments = append(arguments, l.spell(argument))
	}
	return name + bracketed(arguments)
}

func (l *listing) spellSignature(t *types.Signature) string {
	spellAll := func(variables *types.Tuple) (spelt []string) {
		for v := range variables.Variables() {
			spelt = append(spelt, l.spell(v.Type()))
		}
		return spelt
	}
	parameters := spellAll(t.Params())
	if t.Variadic() {
		last := len(parameters) - 1
		parameters[last] = "..." + strings.TrimPrefix(parameters[last], "[]")
	}
	text := "func" + l.spellTypeParameters(t.TypeParams()) + "(" + strings.Join(parameters, ", ") + ")"
	if t.Results().Len() > 0 {
		text += " (" + strings.Join(spellAll(t.Results()), ", ") + ")"
	}
	return text
}

func (l *listing) spellTypeParameters(parameters *types.TypeParamList) string {
	var constraints []string
	for p := range parameters.TypeParams() {
		constraints = append(constraints, l.spell(p.Constraint()))
	}
	return bracketed(constraints)
}

func bracketed(items []string) string {
	if len(items) == 0 {
		return ""
	}
	return "[" + strings.Join(items, ", ") + "]"
}
