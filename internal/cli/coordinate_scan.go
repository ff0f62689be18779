package cli

import (
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"retime/coordination"
	"retime/timing"
)

// scanCycles is coordinate --scan.
func (a *app) scanCycles(cmd *cobra.Command, path string, f coordinateFlags, o coordination.CoordinateOptions) error {
	for _, flag := range []string{"plan", "output", "explain", "hold-shared", "keep-locked"} {
		if cmd.Flags().Changed(flag) {
			return timing.Problem("--scan designs its own splits and makes no plan, so it does not take --%s", flag)
		}
	}
	cycles, err := parseCycleRange(f.scan)
	if err != nil {
		return err
	}
	j, err := a.load(path, f.studyFlags)
	if err != nil {
		return err
	}
	var object any
	for _, p := range j.Periods {
		scanned, err := j.ScanCycles(cmd.Context(), p, cycles, o)
		if err != nil {
			return err
		}
		object = a.PrintScanned(j, scanned)
	}
	a.Gap()
	a.Say("The scan judges bands alone. To see the delay at a cycle, run design with --cycle.")
	return a.PrintJSON(object)
}

// parseCycleRange reads from:to or from:to:step, in whole seconds.
func parseCycleRange(text string) ([]timing.Tenths, error) {
	const usualStep = 5
	bad := timing.Problem("--scan must be from:to or from:to:step, in whole seconds from %d to %d, such as 60:120:5; not %q",
		shortestCycle, longestCycle, text)
	fields := strings.Split(text, ":")
	if len(fields) < 2 || len(fields) > 3 {
		return nil, bad
	}
	numbers := []int{0, 0, usualStep}
	for i, field := range fields {
		number, err := strconv.Atoi(field)
		if err != nil {
			return nil, bad
		}
		numbers[i] = number
	}
	from := numbers[0]
	to := numbers[1]
	step := numbers[2]
	if from < shortestCycle || to < from || to > longestCycle || step < 1 || step > longestCycle {
		return nil, bad
	}
	var cycles []timing.Tenths
	for cycle := from; cycle <= to; cycle += step {
		cycles = append(cycles, timing.Tenths(cycle)*timing.Second)
	}
	return cycles, nil
}
