package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/field/counts"
	"retime/internal/field/survey"
	"retime/internal/format/table"
	"retime/timing"
	"retime/timing/saturation"
)

// defaultPCU is the set for a command that has no study to take a standard from.
const defaultPCU = "denatran"

// vehicleFlags say how a sheet's vehicle classes are read and weighed.
type vehicleFlags struct {
	pcu    string
	readAs []string
}

func (f *vehicleFlags) add(cmd *cobra.Command) {
	var names []string
	for _, set := range saturation.PCUSets() {
		names = append(names, set.Name)
	}
	cmd.Flags().StringVar(&f.pcu, "pcu", defaultPCU, "PCU set ("+strings.Join(names, ", ")+"), and factors of your own, as in toledo,bus=1.9")
	cmd.Flags().StringArrayVar(&f.readAs, "read-as", nil, "say what a name in the sheet means, as in Kombi=car or Notes=ignore (repeatable)")
	completeWith(cmd, "pcu", names...)
}

func (f *vehicleFlags) parse() (saturation.PCUSet, map[string]string, error) {
	set, err := survey.ParsePCU(f.pcu)
	if err != nil {
		return set, nil, fmt.Errorf("--pcu: %w", err)
	}
	names := map[string]string{}
	for _, pair := range f.readAs {
		name, meaning, _ := strings.Cut(pair, "=")
		if names[name] = strings.TrimSpace(meaning); names[name] == "" || table.Key(name) == "" {
			return set, nil, fmt.Errorf("--read-as takes NAME=MEANING, not %q", pair)
		}
	}
	return set, names, nil
}

type countsFlags struct {
	counts.Options
	vehicleFlags
	sheet              sheetFlags
	windows, corridors []string
	outbound, output   string
	mostPeriods        int
}

func newCountsCommand(a *app) *cobra.Command {
	var f countsFlags
	cmd := &cobra.Command{
		Use:     "counts FILE...",
		GroupID: groupField,
		Short:   "Find peak hours and time-of-day periods in turning counts",
		Long: `Reads turning counts from CSV, TSV or xlsx, in long or wide layouts, in English or
Portuguese. Prints each day's peak hours with their volumes and peak-hour factors, and flags
gaps. From six hours or more it proposes time-of-day periods, which -o writes for a study.`,
		Example: `  retime counts counts.xlsx
  retime counts counts.csv --dates dmy --window 11:00-14:00 --pcu toledo
  retime counts main-street.csv --corridor 1,2,3 --outbound EB -o periods.yaml`,
		Args: func(cmd *cobra.Command, args []string) error { return takes("FILE")(cmd, args[:min(1, len(args))]) },
		RunE: func(cmd *cobra.Command, args []string) error { return a.runCounts(cmd, args, f) },
	}
	flags := cmd.Flags()
	wordFlag(cmd, &f.Dates, "dates", "`order` of a date such as 03/04/2026", "dmy", "mdy")
	wordFlag(cmd, &f.Approaches, "approaches", "whether an approach called North comes from the north or goes toward it", "from", "toward")
	wordFlag(cmd, &f.Times, "times", "what a single time marks of its interval", "start", "end")
	flags.BoolVar(&f.Afternoon, "pm", false, "read times such as 4:00 as afternoon")
	flags.StringVar(&f.Junction, "intersection", "", "the junction's name, for sheets without a column that gives it")
	flags.StringArrayVar(&f.windows, "window", nil, "also find the peak hour within this range, as in 11:00-14:00 (repeatable)")
	flags.StringArrayVar(&f.corridors, "corridor", nil, "junctions in order, as in 1,2,3: warn where neighbours do not balance (repeatable)")
	flags.StringVar(&f.outbound, "outbound", "", "the direction of travel along --corridor, such as EB")
	flags.IntVar(&f.mostPeriods, "max-periods", 8, "cut the day into at most this many parts")
	flags.StringVarP(&f.output, "output", "o", "", "write the proposed periods, as the periods key of a study")
	f.add(cmd)
	f.sheet.add(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) runCounts(cmd *cobra.Command, paths []string, f countsFlags) error {
	pcu, names, err := f.parse()
	if err != nil {
		return err
	}
	if f.mostPeriods < 1 {
		return fmt.Errorf("--max-periods must be 1 or more")
	}
	f.ReadAs, f.Options.Options = names, f.sheet.Options
	a.protect(paths...)
	counted, err := counts.Read(paths, f.Options)
	if err != nil {
		return err
	}
	peaks, err := findPeaks(counted, f.windows)
	if err != nil {
		return err
	}
	links, err := corridorLinks(counted, f.corridors, f.outbound)
	if err != nil {
		return err
	}
	periods, notes := counts.Periods(counted.Junctions, f.mostPeriods)
	if f.output != "" && len(periods) == 0 {
		return fmt.Errorf("there are no periods to write: they need six hours of the day counted at every junction")
	}
	findings, assumptions := append(counted.Findings, counts.Balance(links)...), append(counted.Assumptions, notes...)
	for _, p := range peaks {
		if p.day.Classified && !cmd.Flags().Changed("pcu") {
			assumptions = append(assumptions, timing.Say("PCU are those of the %s set; --pcu picks another", pcu.Name))
			break
		}
	}
	a.printPeaks(peaks, pcu)
	a.printPeriods(periods)
	a.PrintFindings(findings)
	a.PrintAssumptions(assumptions)
	if f.output != "" {
		if err := a.writeOutput(cmd.Context(), f.output, periodsYAML(periods)); err != nil {
			return err
		}
	}
	if !a.json {
		return nil
	}
	return a.PrintJSON(countsJSON{peaksJSON(peaks, pcu), periodsJSON(periods), a.Notes(findings, assumptions)})
}

// peak is the busiest hour of one part of a day.
type peak struct {
	counts.Hour
	junction *counts.Junction
	day      *counts.Day
	period   string
}

func findPeaks(counted *counts.Counts, extra []string) ([]peak, error) {
	names := append([]string{"am", "pm"}, extra...)
	windows := make([]counts.Window, len(names))
	for i, name := range names {
		var err error
		if windows[i], err = counts.ParseWindow(name); err != nil {
			return nil, fmt.Errorf("--window: %w", err)
		}
	}
	var peaks []peak
	for _, j := range counted.Junctions {
		for _, day := range j.Days {
			before := len(peaks)
			for i, w := range windows {
				if hour, found := day.Peak(w); found {
					peaks = append(peaks, peak{hour, j, day, names[i]})
				}
			}
			// A short count across noon has an hour in neither half of the day.
			if hour, found := day.Peak(counts.WholeDay); found && len(peaks) == before {
				peaks = append(peaks, peak{hour, j, day, "day"})
			}
		}
	}
	return peaks, nil
}

func corridorLinks(counted *counts.Counts, corridors []string, outbound string) ([]counts.Link, error) {
	bound, known := timing.ParseBound(strings.ToUpper(outbound))
	if known != (len(corridors) > 0) || !known && outbound != "" {
		return nil, fmt.Errorf("--corridor and --outbound go together, as in --corridor 1,2,3 --outbound EB")
	}
	var links []counts.Link
	for _, corridor := range corridors {
		var before *counts.Junction
		for name := range strings.SplitSeq(corridor, ",") {
			j := counted.Junction(strings.TrimSpace(name))
			if j == nil {
				return nil, fmt.Errorf("--corridor: no junction %q was counted", name)
			}
			if before != nil {
				links = append(links, counts.Link{From: before, To: j, Bound: bound}, counts.Link{From: j, To: before, Bound: bound.Opposite()})
			}
			before = j
		}
	}
	return links, nil
}
