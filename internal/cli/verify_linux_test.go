package cli

import (
	"context"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"retime/internal/testenv"
)

// The names would break out of XML, a shell or a list of arguments.
const (
	hostileName = `--x <b>"&$(touch gone)`
	smallStudy  = `version: 1
standard: basic
units: metric
intersections:
  - id: '` + hostileName + `'
    approaches:
      - {id: EB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: NB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [B]}]}
    phases: [{id: A, yellow: 3, all_red: 1, min_green: 3}, {id: B, yellow: 3, all_red: 1, min_green: 3}]
    stages: [A, B]
    volumes: {am: {EBT: 100, NBT: 300}}
    timing: {am: {cycle: 60, offset: 0, splits: {A: 30, B: 30}}}
  - id: new
    approaches:
      - {id: EB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [A]}]}
      - {id: NB, speed: 36, lanes: [{turns: T, count: 1, saturation_flow: 1800, phases: [B]}]}
    phases: [{id: A, yellow: 3, all_red: 1, min_green: 3}, {id: B, yellow: 3, all_red: 1, min_green: 3}]
    stages: [A, B]
    volumes: {am: {EBT: 500, NBT: 500}}
`
)

// verifyFolder is the working folder of a test, with a study, its own timing as same.yaml, and starved.yaml.
// The test fails if a scratch folder is left.
func verifyFolder(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	t.Setenv("RETIME_SETTINGS", os.DevNull)
	t.Cleanup(func() {
		if left, _ := os.ReadDir(scratch); len(left) > 0 {
			t.Errorf("left behind: %v", left)
		}
	})
	signal := func(id, a, b string) string {
		return "      - {id: '" + id + "', cycle: 60, offset: 0, stages: [A, B], phases: [{id: A, split: " + a +
			", yellow: 3, all_red: 1}, {id: B, split: " + b + ", yellow: 3, all_red: 1}]}\n"
	}
	const head = "version: 1\nplans:\n  - period: am\n    intersections:\n"
	putFile(t, "study.yaml", smallStudy)
	putFile(t, "same.yaml", head+signal(hostileName, "30", "30")+signal("new", "30", "30"))
	putFile(t, "starved.yaml", head+signal(hostileName, "53", "7"))
	putFile(t, "new.yaml", head+signal("new", "30", "30"))
}

func putFile(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(text), 0o700); err != nil {
		t.Fatal(err)
	}
}

// expect runs a command line, which must end with a status and print some text.
func expect(ctx context.Context, t *testing.T, status int, text, line string) string {
	t.Helper()
	var output strings.Builder
	got := run(ctx, strings.Fields(line), strings.NewReader(""), &output, &output)
	if got != status || !strings.Contains(output.String(), text) {
		t.Fatalf("%s: status %d, want %d and %q\n%s", line, got, status, text, output.String())
	}
	return output.String()
}

// valueAt follows a path, as the scripts' json does.
func valueAt(t *testing.T, object, path string) any {
	t.Helper()
	var value any
	if err := json.Unmarshal([]byte(object), &value); err != nil {
		t.Fatal(err)
	}
	for step := range strings.SplitSeq(path, ".") {
		value = jsonStep(value, step)
	}
	return value
}

func expectValues(t *testing.T, object string, want map[string]any) {
	t.Helper()
	for path, value := range want {
		if got := valueAt(t, object, path); got != value {
			t.Errorf("%s is %v, want %v", path, got, value)
		}
	}
}

func TestVerifyTheSameTimingIsUnclear(t *testing.T) {
	testenv.Peer(t, "sumo")
	verifyFolder(t)
	object := expect(t.Context(), t, exitDone, "", "verify study.yaml --plan same.yaml --seeds 2 --json")
	// The signal without a present timing is in neither scenario.
	expectValues(t, object, map[string]any{
		"verdict": "unclear", "change.mean": 0.0, "change.ci95_low": 0.0, "vehicles": 400.0, "intersections.#": 1.0,
		"intersections.0.id": hostileName, "findings.rule=untimed-signal.intersection": "new",
	})
	expect(t.Context(), t, exitBadInput, "nothing to set the plan against", "verify study.yaml --plan new.yaml")
}

func TestVerifyAStarvedPhaseIsWorseAndGoesIntoTheReport(t *testing.T) {
	testenv.Peer(t, "sumo")
	verifyFolder(t)
	ctx := t.Context()
	object := expect(ctx, t, exitDone, "", "verify study.yaml --plan starved.yaml --seeds 3 --json -o result.json")
	// Three seconds of green a minute cannot clear 300 vehicles, but all 400 of the hour count.
	expectValues(t, object, map[string]any{
		"verdict": "worse", "intersections.0.verdict": "worse", "vehicles": 400.0, "intersections.0.vehicles": 400.0,
		"intersections.0.plan.delay": valueAt(t, object, "plan.delay"), "present.never_entered": 0.0,
		"findings.rule=unserved-vehicles.severity": "warning",
	})
	if valueAt(t, object, "plan.never_entered") == 0.0 {
		t.Error("every vehicle entered")
	}
	compared := expect(ctx, t, exitDone, "", "compare study.yaml starved.yaml --json")
	for ours, theirs := range map[string]string{"present": "0", "plan": "1"} {
		got, _ := valueAt(t, object, "network."+ours+".predicted.delay").(float64)
		if want := valueAt(t, compared, "plans."+theirs+".totals.delay"); math.Round(100*got)/100 != want {
			t.Errorf("%s: predicted %v, but compare gives %v", ours, got, want)
		}
	}

	const add = " --verification result.json"
	expect(ctx, t, exitDone, "", "report study.yaml --plan starved.yaml --lang pt-BR"+add)
	page, err := os.ReadFile("report.html")
	if err != nil || !strings.Contains(string(page), "Pior: no SUMO") || strings.Contains(string(page), hostileName) {
		t.Errorf("the report lacks the verdict, or holds a name as markup: %v", err)
	}
	expect(ctx, t, exitBadInput, "another plan", "report study.yaml --plan same.yaml"+add)
	expect(ctx, t, exitBadInput, "give that plan", "report study.yaml"+add)
	expect(ctx, t, exitBadInput, "another --only", "report study.yaml --plan starved.yaml --standard mutcd"+add)
	expect(ctx, t, exitBadInput, "not a result", "report study.yaml --plan starved.yaml --verification same.yaml")
	putFile(t, "study.yaml", strings.Replace(smallStudy, "NBT: 300", "NBT: 30", 1))
	expect(ctx, t, exitBadInput, "another study", "report study.yaml --plan starved.yaml"+add)
}

func TestVerifyRunsAScenarioAsItIsAndSparesItsOutputs(t *testing.T) {
	testenv.Peer(t, "sumo")
	verifyFolder(t)
	ctx := t.Context()
	putFile(t, "study.yaml", strings.Replace(smallStudy, hostileName, "x", 1))
	expect(ctx, t, exitDone, "", "export study.yaml --only x --format sumo -o own.add.xml")
	elsewhere := filepath.Join(t.TempDir(), "edges.xml")
	putFile(t, "more.add.xml", `<additional><edgeData id="e" file="`+elsewhere+`"/></additional>`)
	putFile(t, "own.rou.xml", `<routes><flow id="north" begin="0" end="600" number="100" from="x.NB" to="x.toN"/></routes>`)
	putFile(t, "own.sumocfg", `<configuration><net-file value="own.net.xml"/><route-files value="own.rou.xml"/>
		<additional-files value="own.add.xml,more.add.xml"/><end value="600"/><max-depart-delay value="10"/>
		<tripinfo-output value="trips.xml"/><summary-output value="summary.xml"/><log value="log.txt"/>
		<human-readable-time value="true"/></configuration>`)
	outputs := []string{elsewhere, "trips.xml", "summary.xml", "log.txt"}
	for _, output := range outputs {
		putFile(t, output, "mine")
	}
	putFile(t, "plan.yaml", `version: 1
plans:
  - period: peak
    intersections:
      - {id: x, cycle: 60, offset: 0, stages: ["0", "3"], phases: [{id: "0", split: 53, yellow: 3, all_red: 1}, {id: "3", split: 7, yellow: 3, all_red: 1}]}
`)
	before, _ := filepath.Glob("*")
	object := expect(ctx, t, exitDone, "", "verify own.sumocfg --plan plan.yaml --seeds 3 --json")
	expectValues(t, object, map[string]any{
		"verdict": "worse", "vehicles": 100.0, "intersections.0.vehicles": 100.0,
		"intersections.0.plan.delay": valueAt(t, object, "plan.delay"), "findings.rule=unserved-vehicles.severity": "warning",
	})
	for _, output := range outputs {
		if data, _ := os.ReadFile(output); string(data) != "mine" {
			t.Errorf("%s was overwritten", output)
		}
	}
	if after, _ := filepath.Glob("*"); len(after) != len(before) {
		t.Errorf("the folder now holds %v", after)
	}
}

func TestVerifyWithABrokenSUMOLeavesNothing(t *testing.T) {
	verifyFolder(t)
	bin := t.TempDir()
	t.Setenv("PATH", bin)
	t.Setenv("SUMO_HOME", "")
	const line = "verify study.yaml --plan starved.yaml -o result.json"
	standIn := func(script string) { putFile(t, filepath.Join(bin, "sumo"), "#!/bin/sh\nPATH=/usr/bin:/bin\n"+script) }

	expect(t.Context(), t, exitBadInput, "apt install sumo", line)
	standIn("echo 'Error: out of luck' >&2; exit 1")
	expect(t.Context(), t, exitBadInput, "out of luck", line)
	standIn("echo '<tripinfos>' >retime-trips.xml")
	expect(t.Context(), t, exitBadInput, "without writing all", line)

	// The runner's tests cover a hang that nobody interrupts.
	started := filepath.Join(bin, "started")
	standIn("echo $$ >'" + started + ".$$'; mv '" + started + ".$$' '" + started + "'; exec sleep 600")
	ctx, interrupt := context.WithCancel(t.Context())
	go func() {
		defer interrupt()
		for _, err := os.Stat(started); err != nil && ctx.Err() == nil; _, err = os.Stat(started) {
			time.Sleep(10 * time.Millisecond)
		}
	}()
	expect(ctx, t, exitFailed, "interrupted", line)
	pid, _ := os.ReadFile(started)
	for _, left := range []string{"result.json", "/proc/" + strings.TrimSpace(string(pid))} {
		if _, err := os.Stat(left); err == nil {
			t.Errorf("%s is left", left)
		}
	}
}
