package locale

import (
	"cmp"
	"os"
	"strings"
)

// System returns the printer for the language of the user's system. Any language but
// Portuguese gives English.
func System() *Printer { return firstKnown(systemLanguages(os.Getenv, desktopLanguages)) }

// systemLanguages lists the user's languages, the preferred one first. The desktop is
// asked only if no variable is set.
func systemLanguages(getenv func(string) string, desktop func() []string) []string {
	if name := cmp.Or(getenv("LC_ALL"), getenv("LC_MESSAGES")); name != "" {
		return []string{name}
	}
	lang := getenv("LANG")
	// As in gettext, LANG=C asks for no translation, whatever LANGUAGE lists.
	untranslated := baseOf(lang) == "c" || baseOf(lang) == "posix"
	if list := getenv("LANGUAGE"); list != "" && !untranslated {
		return strings.Split(list, ":")
	}
	if lang != "" {
		return []string{lang}
	}
	return desktop()
}

func firstKnown(names []string) *Printer {
	for _, name := range names {
		if printer, err := New(name); err == nil {
			return printer
		}
	}
	return English()
}

// baseOf returns the language of a name such as pt-BR, pt_BR.UTF-8 or pt@euro.
func baseOf(name string) string {
	if end := strings.IndexAny(name, "-_.@"); end >= 0 {
		name = name[:end]
	}
	return strings.ToLower(name)
}

// appleList reads what macOS's defaults prints: one name, or a list in brackets.
func appleList(printed string) []string {
	return strings.FieldsFunc(printed, func(r rune) bool { return strings.ContainsRune("(),\" \t\n", r) })
}
