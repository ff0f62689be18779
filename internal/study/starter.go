package study

import _ "embed" // for the starter

//go:embed starter.yaml
var starter string

// Starter returns a commented study to edit, which designs and validates as it stands.
func Starter() []byte { return []byte(starter) }
