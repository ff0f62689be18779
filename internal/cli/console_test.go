package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"retime/internal/testenv"
	"retime/timing"
)

func TestGridAlignsByTerminalWidth(t *testing.T) {
	g := newGrid(textColumn("Name"), numberColumn("Yellow", "s"), numberColumn("Unused", ""), numberColumn("v/c", ""))
	g.row("São João", timing.Tenths(35), nil, fixed(0.876, 2))
	g.row("東京\x1b", timing.Tenths(40), nil, fixed(math.Inf(1), 2))
	g.rule()
	g.row(timing.Say("All"))
	var out strings.Builder
	newConsole(&out).printGrid(g)
	want := `  Name      Yellow   v/c
                 s
  ──────────────────────
  São João     3.5  0.88
  東京         4.0     –
  ──────────────────────
  All
`
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", out.String(), want)
	}
}

func TestFindingsAreCappedByRuleWithErrorsFirst(t *testing.T) {
	var findings []timing.Finding
	for i := range 50 {
		findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: "overload", Junction: strconv.Itoa(i), Message: timing.Say("too busy")})
	}
	findings = append(findings, timing.Finding{Severity: timing.Error, Rule: "conflict", Message: timing.Say("greens meet")})
	var out strings.Builder
	c := newConsole(&out)
	c.printFindings(findings)
	want := `Findings (errors: 1, warnings: 50)
  error conflict
    greens meet
  warning overload
    0: too busy
    1: too busy
    2: too busy
    and 47 more (--verbose shows all)
`
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", out.String(), want)
	}
	out.Reset()
	c.verbose = true
	if c.printFindings(findings); strings.Count(out.String(), "too busy") != 50 {
		t.Errorf("--verbose hides some:\n%s", out.String())
	}
}

func TestJSONNumbersAreFiniteAndRounded(t *testing.T) {
	got, err := json.Marshal([]jsonNumber{rounded(86.0151, 2), rounded(-0.001, 1), rounded(math.NaN(), 1), rounded(math.Inf(1), 1), inSeconds(35)})
	if want := "[86.02,0,null,null,3.5]"; err != nil || string(got) != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestExitStatus(t *testing.T) {
	for err, want := range map[error]int{
		nil: 0, errors.New("bad file"): 2, errRehearsed: 3, context.Canceled: 1,
		fmt.Errorf("period am: %w", failure(errors.New("no reply"))): 1,
	} {
		if got := exitStatus(err, &strings.Builder{}); got != want {
			t.Errorf("%v gives %d, want %d", err, got, want)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left on device") }

func TestOutputThatCannotBePrintedIsAnError(t *testing.T) {
	var stderr strings.Builder
	if status := run(t.Context(), []string{"--help"}, nil, fullDisk{}, &stderr); status != 2 || !strings.Contains(stderr.String(), "no space left") {
		t.Errorf("status %d, %q", status, stderr.String())
	}
}

func TestAReaderThatLeavesEarlyLosesNoPlan(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	plan := filepath.Join(t.TempDir(), "plan.yaml")
	design := exec.Command(buildBinary(t), "design", filepath.Join(testenv.Root(), "testdata", "utdf", "mill-road.csv"), "-o", plan)
	design.Stdout = writer
	err = errors.Join(reader.Close(), design.Run(), writer.Close())
	if _, missing := os.Stat(plan); err != nil || missing != nil {
		t.Errorf("%v; %v", err, missing)
	}
}
