package locale

import (
	"strings"
	"testing"
)

func TestSystemLanguage(t *testing.T) {
	const brazilianMac = "(\n    \"es-419\",\n    \"pt-BR\",\n    en\n)\n"
	for _, c := range []struct{ variables, desktop, want string }{
		{"", "", "en"},
		{"LANG=pt_BR.UTF-8", "", "pt-BR"},
		{"LANG=pt.UTF-8", "", "pt-BR"},
		{"LANG=pt_PT@euro", "", "pt-BR"},
		{"LANG=fr_FR.UTF-8", brazilianMac, "en"},
		{"LANG=pt_BR LC_MESSAGES=en_US", "", "en"},
		{"LC_MESSAGES=en_US LC_ALL=pt_BR", "", "pt-BR"},
		{"LANG=pt_BR LANGUAGE=pt_BR LC_ALL=C", "", "en"},
		{"LANG=en_US LANGUAGE=es:pt_BR:en", "", "pt-BR"},
		{"LANG=pt_BR LANGUAGE=en_GB:pt", "", "en"},
		{"LANG=C.UTF-8 LANGUAGE=pt_BR", "", "en"},
		{"LANG=POSIX LANGUAGE=pt_BR", "", "en"},
		{"", brazilianMac, "pt-BR"},
		{"", "(\n    \"en-BR\",\n    \"pt-BR\"\n)\n", "en"},
		{"", "pt_BR\n", "pt-BR"},
	} {
		variables := map[string]string{}
		for _, pair := range strings.Fields(c.variables) {
			name, value, _ := strings.Cut(pair, "=")
			variables[name] = value
		}
		names := systemLanguages(func(name string) string { return variables[name] },
			func() []string { return appleList(c.desktop) })
		if got := firstKnown(names).Lang(); got != c.want {
			t.Errorf("%q with the desktop %q gives %s, want %s", c.variables, c.desktop, got, c.want)
		}
	}
}
