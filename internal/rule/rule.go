// Package rule names every rule that a finding can cite, and gives each a title.
//
// Scripts match on the names, so a released one never changes. A new rule needs its constant and
// title here, the title's Portuguese, and a row in docs/findings.md, which says what each one means.
// The package imports nothing of the project, so the public packages may use it.
package rule

// titles maps the names of rules to their titles in English, which are also the keys to their translations.
type titles map[string]string

var subjects = []titles{
	structure, vehicles, pedestrians, capacity, design, studies, counts, streets, planFit, patterns, state,
	logFiles,
	eventLogs,
}

// Title puts a rule into a few words of English. A name that is no rule's is returned as it is.
func Title(name string) string {
	for _, subject := range subjects {
		if title, found := subject[name]; found {
			return title
		}
	}
	return name
}
