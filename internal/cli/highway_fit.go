package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"retime/internal/capacity/highway"
	"retime/internal/view"
	"retime/timing"
)

func newHighwayFitCommand(a *app) *cobra.Command {
	var sheet sheetFlags
	var detector highway.Detector
	var lanes float64
	var terrain string
	var anyDay bool
	clusterFrom := float64(highway.DefaultClusterFlow)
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
			detector.Lanes, detector.Rolling = int(lanes), terrain == "rolling"
			records, assumed, err := detector.Read(one)
			if err != nil {
				return err
			}
			points, dropped := highway.Clean(records, anyDay)
			fitted, err := highway.Fit(points, clusterFrom)
			if err != nil {
				return fmt.Errorf("%s: %d of %d records are left after cleaning, and %w", args[0], len(points), len(records), err)
			}
			return a.printFittedCurve(fitted, dropped, assumed)
		},
	}
	wholeFlag(cmd, &lanes, "lanes", 1, 10, "`lanes` that a count covers")
	boundedFlag(cmd, &detector.Minutes, "interval", 0.1, 60, "`minutes` that a count covers")
	wordFlag(cmd, &terrain, "terrain", "kind of `terrain` (default level)", "level", "rolling")
	wordFlag(cmd, &detector.Dates, "dates", "`order` of a date such as 03/04/2026", "day-first", "month-first")
	boundedFlag(cmd, &clusterFrom, "cluster-from", 0, 3600, "least flow at which to look for capacity, in `pc/h/lane`")
	cmd.Flags().BoolVar(&anyDay, "any-day", false, "keep every day of the week")
	sheet.add(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) printFittedCurve(f highway.Fitted, dropped highway.Dropped, assumed []timing.Phrase) error {
	a.Say("Left out: %d records on holidays, %d outside Tuesday to Thursday, %d on wet days, %d missing or impossible", dropped.Holiday, dropped.Weekday, dropped.Rain, dropped.Invalid)
	if f.CapacityOnly {
		a.Say("Capacity: %.0f pc/h/ln at %.1f km/h", f.Capacity, f.SpeedAtCapacity)
		a.PrintFindings(f.Findings)
		a.PrintAssumptions(assumed)
		return a.PrintJSON(struct {
			Capacity view.Number `json:"capacity"`
			Speed    view.Number `json:"speed_at_capacity"`
			view.NotesJSON
		}{view.Rounded(f.Capacity, 2), view.Rounded(f.SpeedAtCapacity, 2), a.Notes(f.Findings, assumed)})
	}
	a.Say("Fitted to %d uncongested records, with an error of %.1f km/h; %d were congested", f.Uncongested, f.RMSE, f.Congested)
	g := view.NewTable(view.NumberColumn("Free flow", "km/h"), view.NumberColumn("Breakpoint", "pc/h/ln"), view.NumberColumn("By scatter", "pc/h/ln"), view.NumberColumn("Capacity", "pc/h/ln"),
		view.NumberColumn("At capacity", "km/h"), view.NumberColumn("Density", "pc/km/ln"), view.NumberColumn("Exponent", ""))
	g.Row(view.Fixed(f.FreeFlow, 1), view.Fixed(f.Breakpoint, 0), fixedIfAny(f.ScatterBreakpoint, 0), view.Fixed(f.Capacity, 0), view.Fixed(f.SpeedAtCapacity, 1), view.Fixed(f.Capacity/f.SpeedAtCapacity, 1), view.Fixed(f.Exponent, 2))
	a.Gap()
	a.PrintTable(g)
	a.Heading("For a link in a study")
	fmt.Fprintf(a, "  highway: {model: local, curve: {free_flow: %.1f, breakpoint: %.0f, capacity: %.0f, speed_at_capacity: %.1f, exponent: %.2f}}\n",
		f.FreeFlow, f.Breakpoint, f.Capacity, f.SpeedAtCapacity, f.Exponent)
	a.PrintFindings(f.Findings)
	a.PrintAssumptions(assumed)
	return a.PrintJSON(struct {
		curveJSON
		Scatter     view.Number    `json:"scatter_breakpoint,omitzero"`
		RMSE        view.Number    `json:"rmse"`
		Uncongested int            `json:"uncongested"`
		Congested   int            `json:"congested"`
		Dropped     map[string]int `json:"dropped"`
		view.NotesJSON
	}{newCurveJSON(f.Curve), roundedIfAny(f.ScatterBreakpoint, 1), view.Rounded(f.RMSE, 3), f.Uncongested, f.Congested,
		map[string]int{"holiday": dropped.Holiday, "weekday": dropped.Weekday, "rain": dropped.Rain, "invalid": dropped.Invalid}, a.Notes(f.Findings, assumed)})
}
