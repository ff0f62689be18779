package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"retime/coordination"
	"retime/internal/view"
	"retime/timing"
)

type scanJSON struct {
	Period string             `json:"period"`
	Scans  []corridorScanJSON `json:"scans"`
	view.NotesJSON
}

type corridorScanJSON struct {
	Corridor string      `json:"corridor"`
	Best     view.Number `json:"best_cycle,omitzero"`
	Cycles   []bandsJSON `json:"cycles"`
}

// scanCycles is coordinate --scan.
func (a *app) scanCycles(cmd *cobra.Command, path string, f coordinateFlags, o coordination.CoordinateOptions) error {
	for _, flag := range []string{"plan", "output", "explain"} {
		if cmd.Flags().Changed(flag) {
			return fmt.Errorf("--scan designs its own splits and makes no plan, so it does not take --%s", flag)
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
	var object scanJSON
	for _, p := range j.Periods {
		if len(p.Chosen.Corridors) == 0 {
			return fmt.Errorf("%s has no corridor to scan; name one with --corridor", path)
		}
		a.printTitle(j, p)
		object = scanJSON{Period: p.ID, NotesJSON: a.Notes(p.Findings, p.Assumptions)}
		for _, c := range p.Chosen.Corridors {
			if err := cmd.Context().Err(); err != nil {
				return err
			}
			scan, err := coordination.ScanCycles(p.Chosen, c, cycles, o)
			if err != nil {
				return err
			}
			object.Scans = append(object.Scans, a.printScan(c, scan, len(cycles)))
		}
		a.PrintFindings(p.Findings)
		a.PrintAssumptions(p.Assumptions)
	}
	a.Gap()
	a.Say("The scan judges bands alone. To see the delay at a cycle, run design with --cycle.")
	return a.PrintJSON(object)
}

func (a *app) printScan(c coordination.Corridor, scan []coordination.Bands, asked int) corridorScanJSON {
	entry := corridorScanJSON{Corridor: c.ID, Cycles: []bandsJSON{}}
	a.Heading("Cycles for corridor %s", c.ID)
	if len(scan) > 0 {
		best := slices.MaxFunc(scan, func(p, q coordination.Bands) int { return cmp.Compare(p.Efficiency(), q.Efficiency()) })
		g := view.NewTable(append(bandColumns(), view.TextColumn(""))...)
		for _, b := range scan {
			var mark any
			if b.Cycle == best.Cycle && b.Efficiency() > 0 {
				mark, entry.Best = timing.Say("most efficient"), view.InSeconds(b.Cycle)
			}
			g.Row(append(bandCells(b), mark)...)
			entry.Cycles = append(entry.Cycles, newBandsJSON(b))
		}
		a.PrintTable(g)
	}
	if len(scan) < asked {
		a.Say("  Cycles left out, which the signals cannot all run: %d.", asked-len(scan))
	}
	return entry
}

// parseCycleRange reads from:to or from:to:step, in whole seconds.
func parseCycleRange(text string) ([]timing.Tenths, error) {
	const shortest, longest, usualStep = 10, 255, 5
	bad := fmt.Errorf("--scan must be from:to or from:to:step, in whole seconds from %d to %d, such as 60:120:5; not %q", shortest, longest, text)
	fields := strings.Split(text, ":")
	if len(fields) < 2 || len(fields) > 3 {
		return nil, bad
	}
	numbers := []int{0, 0, usualStep}
	for i, field := range fields {
		var err error
		if numbers[i], err = strconv.Atoi(field); err != nil {
			return nil, bad
		}
	}
	from, to, step := numbers[0], numbers[1], numbers[2]
	if from < shortest || to < from || to > longest || step < 1 || step > longest {
		return nil, bad
	}
	var cycles []timing.Tenths
	for cycle := from; cycle <= to; cycle += step {
		cycles = append(cycles, timing.Tenths(cycle)*timing.Second)
	}
	return cycles, nil
}
