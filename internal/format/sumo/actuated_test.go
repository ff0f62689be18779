package sumo

import (
	"encoding/xml"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"retime/coordination"
	"retime/internal/study"
	"retime/internal/testenv"
	"retime/timing"
)

// fault is a scenario of the corpus, copied with some of its text replaced.
type fault struct {
	path   string
	config []byte
	doc    *study.Document
	*coordination.Network
}

func loadFault(t *testing.T, name string, pairs ...string) fault {
	t.Helper()
	f := fault{path: filepath.Join(t.TempDir(), "s.sumocfg")}
	source := testenv.Corpus(t, "faults/sumo/"+name)
	entries, err := os.ReadDir(source)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		data := replacing(pairs...)("", testenv.ReadCorpus(t, "faults/sumo/"+name+"/"+entry.Name()))
		if err := os.WriteFile(filepath.Join(filepath.Dir(f.path), entry.Name()), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	f.config = testenv.ReadCorpus(t, "faults/sumo/"+name+"/s.sumocfg")
	f.doc, f.Network = load(t, f.path, f.config)
	return f
}

func (f fault) export(t *testing.T, plans coordination.Plans) ([]byte, Logic) {
	t.Helper()
	programs, _, err := Export(f.path, f.config, f.Network, plans)
	var file additionalXML
	if err != nil || xml.Unmarshal(programs, &file) != nil || len(file.Logics) != 1 {
		t.Fatalf("%v\n%s", err, programs)
	}
	return programs, file.Logics[0]
}

// run returns the state that SUMO shows in each second of a quarter of an hour, with some programs added.
func (f fault) run(t *testing.T, programs []byte) (states []string) {
	t.Helper()
	dir := filepath.Dir(f.path)
	added := "plan.xml,record.xml"
	if strings.Contains(string(f.config), "a.add.xml") {
		added = "a.add.xml," + added
	}
	if programs == nil {
		programs = []byte("<additional/>")
	}
	recorder := `<additional><timedEvent type="SaveTLSStates" source="C" dest="states.xml"/></additional>`
	if os.WriteFile(filepath.Join(dir, "plan.xml"), programs, 0o600) != nil || os.WriteFile(filepath.Join(dir, "record.xml"), []byte(recorder), 0o600) != nil {
		t.Fatal("cannot write to", dir)
	}
	run := exec.CommandContext(t.Context(), testenv.Peer(t, "sumo"), "-c", f.path, "-X", "never", "-W", "--no-step-log", "--end", "900", "-a", added)
	run.Dir = dir
	if out, err := run.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s\n%s", err, out, programs)
	}
	var record struct {
		All []struct {
			State string `xml:"state,attr"`
		} `xml:"tlsState"`
	}
	data, err := os.ReadFile(filepath.Join(dir, "states.xml"))
	if err != nil || xml.Unmarshal(data, &record) != nil {
		t.Fatal("no record of the states", err)
	}
	for _, each := range record.All {
		states = append(states, each.State)
	}
	return states
}

// checkYields wants a link's green to end, once the cycle has settled, just when a phase's is planned to.
func checkYields(t *testing.T, states []string, link int, plan *timing.Plan, id timing.PhaseID) {
	t.Helper()
	i := slices.IndexFunc(plan.Phases, func(p timing.PhaseTime) bool { return p.ID == id })
	want := (plan.Starts()[i] + plan.Phases[i].Green()).Mod(plan.Cycle)
	yields := 0
	for at := 250; at < len(states); at++ {
		if states[at-1][link] != 'G' || states[at][link] == 'G' {
			continue
		}
		yields++
		if got := (timing.Tenths(at) * timing.Second).Mod(plan.Cycle); got != want {
			t.Errorf("phase %s ended at %s s of the cycle, want %s", id, got, want)
		}
	}
	if yields < 5 {
		t.Errorf("phase %s ended %d times", id, yields)
	}
}

func optimize(t *testing.T, n *coordination.Network) *coordination.Optimum {
	t.Helper()
	best, err := coordination.Optimize(t.Context(), n, coordination.OptimizeOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return best
}

func TestAnActuatedProgramKeepsItsMinimumsAndMaximums(t *testing.T) {
	f := loadFault(t, "actuated-min-dur")
	for i, want := range [][2]float64{{15, 50}, {20, 60}} {
		if got := f.doc.Intersections[0].Phases[i]; *got.MinGreen != want[0] || got.MaxGreen != want[1] {
			t.Errorf("stage %s has %v to %v s, want %v", got.ID, *got.MinGreen, got.MaxGreen, want)
		}
	}
	for _, plans := range []coordination.Plans{optimize(t, f.Network).Plans, coordination.Design(f.Network, coordination.DesignOptions{}).Plans} {
		_, logic := f.export(t, plans)
		if logic.Type != actuatedType || logic.Phases[0].Least != "15" || logic.Phases[2].Least != "20" || logic.Phases[2].Most != plans["C"].Phases[1].Green().String() {
			t.Errorf("written as %+v", logic)
		}
	}
}

// SUMO's vehicles lose 9.1 s here. At the nominal cycle of 90 s, which it never runs, they would lose over 15 s.
func TestAnActuatedProgramIsJudgedAsItRuns(t *testing.T) {
	f := loadFault(t, "actuated-gain-overstated")
	testenv.Near(t, "delay", timing.Evaluate(f.Signals[0], f.Signals[0].Present, f.Standard, nil).Junctions[0].Delay, 9.1, 4)
	if best := optimize(t, f.Network); best.After.Delay < 0.9*best.Before.Delay {
		t.Errorf("the delay falls from %v to %v", best.Before.Delay, best.After.Delay)
	}
}

// coordinatedNEMA makes netconvert's program a coordinated one, whose offset is 23 s.
func coordinatedNEMA(params string) []string {
	return []string{`programID="0" offset="0"`, `programID="0" offset="23"`,
		`<param key="ring1"`, `<param key="coordinate-mode" value="true"/><param key="total-cycle-length" value="110"/>` + params + `<param key="ring1"`}
}

func TestTodaysTimingIsWrittenBackAsItRuns(t *testing.T) {
	for name, f := range map[string]fault{
		"actuated":    loadFault(t, "actuated-min-dur"),
		"delay_based": loadFault(t, "actuated-gain-overstated", `type="actuated"`, `type="delay_based"`),
		"NEMA":        loadFault(t, "nema-message", `<param key="ring1"`, `<param key="detector-length" value="35"/><param key="ring1"`),
		"TS2":         loadFault(t, "nema-message", coordinatedNEMA("")...),
		"Type 170":    loadFault(t, "nema-message", coordinatedNEMA(`<param key="controllerType" value="Type 170"/>`)...),
	} {
		t.Run(name, func(t *testing.T) {
			programs, _ := f.export(t, f.Present())
			today := f.run(t, nil)
			if !slices.Equal(today, f.run(t, programs)) {
				t.Errorf("SUMO runs this otherwise:\n%s", programs)
			}
			if plan := f.Signals[0].Present; !plan.Free {
				checkYields(t, today, 1, plan, "2")
			}
		})
	}
}

func TestAPlanWithACycleCoordinatesTheProgram(t *testing.T) {
	for name, main := range map[string]timing.PhaseID{"nema-message": "2", "actuated-min-dur": "0"} {
		f := loadFault(t, name)
		plans := coordination.Design(f.Network, coordination.DesignOptions{Cycle: 70 * timing.Second}).Plans
		plans["C"].Offset = 31 * timing.Second
		programs, logic := f.export(t, plans)
		checkYields(t, f.run(t, programs), 1, plans["C"], main)

		again := loadFault(t, name, "</net>", strings.TrimPrefix(string(programs), xml.Header)+"</net>", `programID="a"`, `programID="0"`, "<additional>", "<additional><!--", "</additional>", "--></additional>")
		if got := again.Signals[0]; logic.Type == staticType || got.Control != timing.ActuatedCoordinated || !slices.Equal(got.Present.Starts(), plans["C"].Starts()) {
			t.Errorf("%s: read back as %+v from\n%s", name, got.Present, programs)
		}
	}
}

func TestAProgramTakenAsPretimedIsWrittenStatic(t *testing.T) {
	f := loadFault(t, "actuated-min-dur")
	f.Signals[0].Control = timing.Pretimed
	f.Signals[0].Present.Free = false
	if _, logic := f.export(t, f.Present()); logic.Type != staticType || logic.Params != nil {
		t.Errorf("written as %+v", logic)
	}
}

func TestWhatIsNotReadIsNamed(t *testing.T) {
	for want, f := range map[string]fault{
		"NEMA program is left": loadFault(t, "nema-message", "0,6,0,8", "0,6,4,8"),
		"`next`":               loadFault(t, "actuated-min-dur", `minDur="15"`, `minDur="15" next="0 1"`),
		"may do worse":         loadFault(t, "actuated-min-dur", `minDur="15"`, `minDur="15" earlyTarget="z:D0.0 &gt; 3"`),
		"no `vehext`":          loadFault(t, "nema-message", "vehext", "vehExt"),
	} {
		if !slices.ContainsFunc(f.doc.Findings, func(f timing.Finding) bool { return strings.Contains(f.Message.String(), want) }) {
			t.Errorf("no finding says %q: %v", want, f.doc.Findings)
		}
	}
}
