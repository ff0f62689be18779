package cli

import (
	"io"
	"strings"

	"github.com/spf13/viper"

	"retime/internal/study"
	"retime/internal/view"
	"retime/internal/view/diagram"
	"retime/internal/view/locale"
)

// setLanguage takes the language that the user set. Without one, people read their
// system's and scripts read English, so that a script works alike on every machine.
func (a *app) setLanguage(name string) error {
	if name == "" {
		a.scriptLang = locale.English()
		a.Lang = a.systemLang()
	} else {
		chosen, err := locale.New(name)
		if err != nil {
			return err
		}
		a.scriptLang = chosen
		a.Lang = chosen
	}
	a.Console.Lang = a.Lang
	if a.json {
		a.Console.Lang = a.scriptLang // it prints nothing but JSON
	}
	return nil
}

// guessLanguage sets the language before the flags are parsed, for the help and for errors
// in the flags themselves. It passes over bad settings, which [app.configure] reports.
func (a *app) guessLanguage(args []string) {
	file := viper.New()
	_ = a.readSettingsFile(file, peekFlag(args, "settings"))
	file.SetEnvPrefix("retime")
	file.AutomaticEnv()
	for _, name := range []string{peekFlag(args, "lang"), file.GetString("lang")} {
		if name != "" && a.setLanguage(name) == nil {
			return
		}
	}
	_ = a.setLanguage("") // the system's cannot fail
}

// peekFlag returns the last value of a flag in a command line that may not parse.
func peekFlag(args []string, name string) (value string) {
	for i, arg := range args {
		given, joined := strings.CutPrefix(arg, "--"+name+"=")
		switch {
		case arg == "--":
			return value
		case joined:
			value = given
		case arg == "--"+name && i+1 < len(args):
			value = args[i+1]
		}
	}
	return value
}

// Notation is for pages and drawings, which people read even beside --json.
func (a *app) Notation(units study.Units) diagram.Notation {
	notation := a.Console.Notation(units)
	notation.Printer = a.Lang
	return notation
}

// forScripts returns a console that prints nothing, to word an object for a JSON file.
func (a *app) forScripts() *view.Console {
	console := view.NewConsole(io.Discard)
	console.Lang = a.scriptLang
	console.Verbose = a.Verbose
	return console
}
