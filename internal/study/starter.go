package study

import _ "embed" // for the starters

var (
	//go:embed starter.yaml
	starter string
	//go:embed starter.pt-BR.yaml
	portugueseStarter string
)

// Starter returns a commented study to edit, which designs and validates as it stands.
func Starter() []byte { return []byte(starter) }

// StarterIn returns the [Starter] with its comments and names in a language: en or pt-BR.
func StarterIn(language string) []byte {
	if language == "pt-BR" {
		return []byte(portugueseStarter)
	}
	return Starter()
}
