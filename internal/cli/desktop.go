package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"

	"github.com/inconshreveable/mousetrap"

	"retime/internal/view"
)

// openBrowser shows an address in the user's own browser. Tests replace it.
var openBrowser = func(address string) error {
	command := exec.Command("xdg-open", address)
	switch runtime.GOOS {
	case "windows":
		command = exec.Command("rundll32", "url.dll,FileProtocolHandler", address)
	case "darwin":
		command = exec.Command("open", address)
	}
	if err := command.Start(); err != nil {
		return err
	}
	go func() { _ = command.Wait() }() // it may last as long as the browser
	return nil
}

// desktop is how the program was started.
type desktop struct {
	system, program string
	// explorer says that Windows' file manager started it, and terminal that it prints to one.
	explorer, terminal bool
	atHome             bool
	variable           func(string) string
}

// doubleClicked reports whether a file manager started the program. Only Windows says so. The Finder runs it in
// the Terminal, by its whole path from the home folder; Linux's managers run it on a display with no terminal.
func (d desktop) doubleClicked() bool {
	switch d.system {
	case "windows":
		return d.explorer
	case "darwin":
		return filepath.IsAbs(d.program) && d.terminal && d.atHome && d.variable("TERM_PROGRAM") == "Apple_Terminal"
	}
	term := d.variable("TERM")
	onDisplay := d.variable("DISPLAY")+d.variable("WAYLAND_DISPLAY") != ""
	return filepath.IsAbs(d.program) && onDisplay && !d.terminal && (term == "" || term == "linux")
}

// commandLine is the process's own. A double click has none, and opens the workbench.
func commandLine() []string {
	folder, _ := os.Getwd()
	home, _ := os.UserHomeDir()
	started := desktop{runtime.GOOS, os.Args[0], mousetrap.StartedByExplorer(), view.IsTerminal(os.Stdout), folder == home, os.Getenv}
	if len(os.Args) == 1 && started.doubleClicked() {
		return []string{"serve"}
	}
	return os.Args[1:]
}
