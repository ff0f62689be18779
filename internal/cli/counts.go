package cli

import (
	"github.com/spf13/cobra"

	"retime/internal/job"
	"retime/internal/study"
	"retime/internal/view"
	"retime/internal/view/report"
	"retime/timing"
)

type countsFlags struct {
	job.CountOptions
	vehicleFlags
	sheet          sheetFlags
	output, folder string
}

func newCountsCommand(a *app) *cobra.Command {
	var f countsFlags
	cmd := &cobra.Command{
		Use:     "counts FILE...",
		GroupID: groupField,
		Short:   "Find peak hours and time-of-day periods in turning counts",
		Long: `Reads turning counts from CSV, TSV, xls or xlsx, in long or wide layouts, in English or
Portuguese. Prints each day's peak hours with their volumes and peak-hour factors, and flags
gaps. From six hours or more it proposes time-of-day periods, which -o writes for a study.`,
		Example: `  retime counts counts.xlsx
  retime counts counts.csv --dates dmy --window 11:00-14:00 --pcu toledo
  retime counts main-street.csv --corridor 1,2,3 --outbound EB -o periods.yaml`,
		Args: func(cmd *cobra.Command, args []string) error { return takes("FILE")(cmd, args[:min(1, len(args))]) },
		RunE: func(cmd *cobra.Command, args []string) error { return a.runCounts(cmd, args, f) },
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&f.Windows, "window", nil,
		"also find the peak hour within this range, as in 11:00-14:00 (repeatable)")
	flags.StringArrayVar(&f.Corridors, "corridor", nil,
		"junctions in order, as in 1,2,3: warn where neighbours do not balance (repeatable)")
	flags.StringVar(&f.Outbound, "outbound", "", "the direction of travel along --corridor, such as EB")
	flags.IntVar(&f.MostPeriods, "max-periods", 8, "cut the day into at most this many parts")
	flags.StringVarP(&f.output, "output", "o", "", "write the proposed periods, as the periods key of a study")
	flags.StringVar(&f.folder, "svg", "", "draw each peak's turning movements and each day's profile in this `folder`")
	f.addReading(cmd)
	a.jsonFlag(cmd)
	return cmd
}

// addReading adds the flags that say how to read the sheets.
func (f *countsFlags) addReading(cmd *cobra.Command) {
	flags := cmd.Flags()
	wordFlag(cmd, &f.Dates, "dates", "`order` of a date such as 03/04/2026", "dmy", "mdy")
	wordFlag(cmd, &f.Approaches, "approaches",
		"whether an approach called North comes from the north or goes toward it", "from", "toward")
	wordFlag(cmd, &f.Times, "times", "what a single time marks of its interval", "start", "end")
	flags.BoolVar(&f.Afternoon, "pm", false, "read times such as 4:00 as afternoon")
	flags.StringVar(&f.Junction, "intersection", "", "the junction's name, for sheets without a column that gives it")
	f.add(cmd)
	f.sheet.add(cmd)
}

func (f *countsFlags) options(cmd *cobra.Command) (job.CountOptions, error) {
	o := f.CountOptions
	o.Options.Options = f.sheet.Options
	var err error
	o.Weights, o.ReadAs, err = f.parse(cmd)
	return o, err
}

func (a *app) runCounts(cmd *cobra.Command, paths []string, f countsFlags) error {
	options, err := f.options(cmd)
	if err != nil {
		return err
	}
	if f.MostPeriods < 1 {
		return timing.Problem("--max-periods must be 1 or more")
	}
	a.protect(paths...)
	counted, err := job.ReadCounts(paths, options)
	if err != nil {
		return err
	}
	if f.output != "" && len(counted.Periods) == 0 {
		return timing.Problem("there are no periods to write: they need six hours of the day counted at every junction")
	}
	object := a.PrintCounted(counted)
	if f.output != "" {
		if err := a.writeOutput(cmd.Context(), f.output, view.PeriodsYAML(counted.Periods)); err != nil {
			return err
		}
	}
	if f.folder != "" {
		if err := a.writeFigures(cmd.Context(), f.folder, report.CountFigures(counted, a.Notation(study.Metric))); err != nil {
			return err
		}
	}
	return a.PrintJSON(object)
}
