package cli

import (
	"github.com/spf13/cobra"

	"retime/internal/capacity/highway"
	"retime/internal/job"
)

func newHighwayFitCommand(a *app) *cobra.Command {
	var sheet sheetFlags
	var lanes float64
	var terrain string
	o := job.CurveOptions{ClusterFrom: highway.DefaultClusterFlow}
	cmd := &cobra.Command{
		Use:   "fit FILE",
		Short: "Fit a speed-flow curve to detector records",
		Long: `Fit a speed-flow curve to a sheet with the columns speed and either flow (passenger cars per
hour and lane) or count (vehicles in an interval, with heavy and motorcycles among them).
With the columns date, rain and holiday, only dry, ordinary Tuesdays to Thursdays are kept.`,
		Example: "  retime highway fit detector.csv\n  retime highway fit counts.csv --lanes 2 --interval 5",
		Args:    takes("FILE"),
		RunE: func(_ *cobra.Command, args []string) error {
			one, err := sheet.readOne(a, args[0])
			if err != nil {
				return err
			}
			o.Lanes = int(lanes)
			o.Rolling = terrain == "rolling"
			curve, err := job.FitCurve(args[0], one, o)
			if err != nil {
				return err
			}
			return a.PrintJSON(a.PrintFittedCurve(curve))
		},
	}
	wholeFlag(cmd, &lanes, "lanes", 1, 10, "`lanes` that a count covers")
	boundedFlag(cmd, &o.Minutes, "interval", 0.1, 60, "`minutes` that a count covers")
	wordFlag(cmd, &terrain, "terrain", "kind of `terrain` (default level)", "level", "rolling")
	wordFlag(cmd, &o.Dates, "dates", "`order` of a date such as 03/04/2026", "day-first", "month-first")
	boundedFlag(cmd, &o.ClusterFrom, "cluster-from", 0, 3600, "least flow at which to look for capacity, in `pc/h/lane`")
	cmd.Flags().BoolVar(&o.AnyDay, "any-day", false, "keep every day of the week")
	sheet.add(cmd)
	a.jsonFlag(cmd)
	return cmd
}
