package cli

import "testing"

func TestOnlyADoubleClickOpensTheWorkbench(t *testing.T) {
	with := func(variables map[string]string) func(string) string {
		return func(name string) string { return variables[name] }
	}
	display, terminal := with(map[string]string{"DISPLAY": ":0"}), with(map[string]string{"DISPLAY": ":0", "TERM": "xterm", "TERM_PROGRAM": "Apple_Terminal"})
	for name, c := range map[string]struct {
		desktop
		want bool
	}{
		"Explorer":             {desktop{system: "windows", explorer: true, terminal: true}, true},
		"Windows' console":     {desktop{system: "windows", terminal: true}, false},
		"the Finder":           {desktop{system: "darwin", program: "/opt/retime", terminal: true, atHome: true, variable: terminal}, true},
		"a shell on macOS":     {desktop{system: "darwin", program: "retime", terminal: true, atHome: true, variable: terminal}, false},
		"a file manager":       {desktop{system: "linux", program: "/opt/retime", variable: display}, true},
		"a pipe in a terminal": {desktop{system: "linux", program: "/opt/retime", variable: terminal}, false},
		"a server's script":    {desktop{system: "linux", program: "/opt/retime", variable: with(nil)}, false},
	} {
		if c.doubleClicked() != c.want {
			t.Errorf("%s: want %v", name, c.want)
		}
	}
}
