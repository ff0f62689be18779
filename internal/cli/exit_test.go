package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"retime/internal/job"
	"retime/internal/testenv"
)

func TestExitStatus(t *testing.T) {
	for err, want := range map[error]int{
		nil: 0, errors.New("bad file"): 2, errRehearsed: 3, context.Canceled: 1,
		fmt.Errorf("period am: %w", job.Failure(errors.New("no reply"))): 1,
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
