package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/capacity/street"
	"retime/internal/view"
	"retime/timing"
)

func newStreetFitCommand(a *app) *cobra.Command {
	var sheet sheetFlags
	var segments string
	var keepAll bool
	cmd := &cobra.Command{
		Use:   "fit FILE",
		Short: "Fit a running-time model to a city's own samples",
		Long: `Describe running times, one car to a row, and fit time = a + b·length + c·speed to them.
The columns are segment, running time, length and free-flow speed. The last two may be in a
sheet of their own, with one row for each segment. Time the cars that no signal held up.`,
		Example: "  retime street fit samples.csv\n  retime street fit samples.csv --segments segments.csv",
		Args:    takes("FILE"),
		RunE: func(_ *cobra.Command, args []string) error {
			var reader street.Reader
			samples, err := sheet.readOne(a, args[0])
			if err != nil {
				return err
			}
			sites, err := reader.Samples(samples)
			if err != nil {
				return err
			}
			if segments != "" {
				list, err := sheet.readOne(a, segments)
				if err != nil {
					return err
				}
				if err := reader.Segments(list, sites); err != nil {
					return err
				}
			}
			var fitted *street.Fitted
			if sites[0].Length > 0 {
				f, err := street.Fit(sites, keepAll)
				if err != nil {
					return fmt.Errorf("%s: %w", args[0], err)
				}
				fitted = &f
			}
			return a.printSamples(sites, fitted, reader.Assumptions)
		},
	}
	cmd.Flags().StringVar(&segments, "segments", "", "sheet `file` with each segment's length and free-flow speed")
	cmd.Flags().BoolVar(&keepAll, "keep-outliers", false, "keep times that lie over three standard deviations from their segment's mean")
	sheet.add(cmd)
	a.jsonFlag(cmd)
	return cmd
}

type sampleJSON struct {
	ID            string      `json:"id"`
	N             int         `json:"n"`
	Mean          view.Number `json:"mean"`
	Deviation     view.Number `json:"standard_deviation"`
	StandardError view.Number `json:"standard_error"`
	HalfWidth     view.Number `json:"ci95_half_width"`
	Median        view.Number `json:"median"`
	Min           view.Number `json:"min"`
	Max           view.Number `json:"max"`
	Normal        *bool       `json:"normal,omitempty"`
}

type runningModelJSON struct {
	Intercept view.Number    `json:"intercept"`
	PerKM     view.Number    `json:"per_km"`
	PerKMH    view.Number    `json:"per_kmh"`
	Errors    [3]view.Number `json:"standard_errors"`
	RSquared  view.Number    `json:"r_squared"`
	Residual  view.Number    `json:"residual_error"`
	N         int            `json:"n"`
	Outliers  int            `json:"outliers"`
}

func (a *app) printSamples(sites []street.Site, f *street.Fitted, assumed []timing.Phrase) error {
	var object struct {
		Segments []sampleJSON      `json:"segments"`
		Model    *runningModelJSON `json:"model,omitempty"`
		view.NotesJSON
	}
	g := view.NewTable(view.TextColumn("Segment"), view.NumberColumn("Cars", ""), view.NumberColumn("Mean", "s"), view.NumberColumn("± 95%", "s"), view.NumberColumn("Deviation", "s"),
		view.NumberColumn("Median", "s"), view.NumberColumn("Least", "s"), view.NumberColumn("Most", "s"), view.TextColumn("Normal"))
	for _, site := range sites {
		s := street.Describe(site.Times)
		var normal any
		if s.Normal != nil {
			normal = map[bool]timing.Phrase{true: timing.Say("yes"), false: timing.Say("no")}[*s.Normal]
		}
		g.Row(site.ID, s.N, view.Fixed(s.Mean, 2), view.Fixed(s.HalfWidth, 2), view.Fixed(s.Deviation, 2), view.Fixed(s.Median, 1), view.Fixed(s.Min, 1), view.Fixed(s.Max, 1), normal)
		object.Segments = append(object.Segments, sampleJSON{site.ID, s.N, view.Rounded(s.Mean, 4), view.Rounded(s.Deviation, 4), view.Rounded(s.StandardError, 4),
			view.Rounded(s.HalfWidth, 4), view.Rounded(s.Median, 3), view.Rounded(s.Min, 3), view.Rounded(s.Max, 3), s.Normal})
	}
	g.Cut(a.Capped(len(sites), mostRows))
	a.PrintTable(g)
	a.noteHiddenRows(len(sites) - g.Len())
	if f == nil {
		a.Gap()
		a.Say("To fit a model, add the columns length and free-flow speed, or give --segments.")
	} else {
		if f.LengthOnly {
			assumed = append(assumed, timing.Say("the samples cannot tell speed from length, so the model uses length alone"))
		}
		a.printModel(f)
		object.Model = &runningModelJSON{view.Rounded(f.Intercept, 4), view.Rounded(f.PerKM, 4), view.Rounded(f.PerKMH, 5),
			[3]view.Number{view.Rounded(f.Errors[0], 4), view.Rounded(f.Errors[1], 4), view.Rounded(f.Errors[2], 5)}, view.Rounded(f.RSquared, 4), view.Rounded(f.Residual, 3), f.N, f.Outliers}
	}
	a.PrintAssumptions(assumed)
	object.NotesJSON = a.Notes(nil, assumed)
	return a.PrintJSON(object)
}

func (a *app) printModel(f *street.Fitted) {
	a.Heading("Fitted to %d cars, without %d outliers: R² %.3f, error %.2f s", f.N, f.Outliers, f.RSquared, f.Residual)
	g := view.NewTable(view.TextColumn("Term"), view.NumberColumn("Value", "s"), view.NumberColumn("Standard error", "s"))
	g.Row(timing.Say("constant"), view.Fixed(f.Intercept, 3), view.Fixed(f.Errors[0], 3))
	g.Row(timing.Say("each km"), view.Fixed(f.PerKM, 3), view.Fixed(f.Errors[1], 3))
	g.Row(timing.Say("each km/h"), view.Fixed(f.PerKMH, 3), view.Fixed(f.Errors[2], 3))
	a.PrintTable(g)
	a.Heading("For a study")
	fmt.Fprintf(a, "  street:\n    running_time: local\n    model: {intercept: %.3f, per_km: %.3f, per_kmh: %.4f, km: [%.3f, %.3f], kmh: [%.1f, %.1f]}\n",
		f.Intercept, f.PerKM, f.PerKMH, f.KM[0], f.KM[1], f.KMH[0], f.KMH[1])
}

func newRunsCommand(a *app) *cobra.Command {
	var sheet sheetFlags
	var f studyFlags
	var o street.Options
	var path string
	tolerance := 5.0
	cmd := &cobra.Command{
		Use:   "runs FILE",
		Short: "Sum up floating-car runs, and set them against the prediction",
		Long: `Sum up floating-car runs, one to a row in the order driven, and say how many are needed. Give
the column travel speed, or travel time and length. The columns corridor and direction, or from
and to, keep routes apart. With --study, each route is set against its predicted speed.`,
		Example: "  retime street runs runs.csv --tolerance 3.5\n  retime street runs runs.csv --study study.yaml --period am",
		Args:    takes("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			var graded *street.Assessment
			var reader street.Reader
			if path == "" {
				if err := refuseFlags(cmd, "needs --study", "plan", "period", "only", "standard", "corridor", "edition", "running-time"); err != nil {
					return err
				}
			} else {
				j, err := a.loadStreet(path, f, o)
				if err != nil {
					return err
				}
				p, err := j.Single("a comparison with runs")
				if err != nil {
					return err
				}
				graded = j.Assess(p, p.Plans, p.Measure(p.Plans), o)
				reader.Findings, reader.Assumptions = graded.Findings, graded.Assumptions
			}
			runs, err := sheet.readOne(a, args[0])
			if err != nil {
				return err
			}
			routes, err := reader.Runs(runs, graded)
			if err != nil {
				return err
			}
			return a.printRuns(routes, tolerance, &reader)
		},
	}
	cmd.Flags().StringVar(&path, "study", "", "study `file` whose prediction the runs are set against")
	boundedFlag(cmd, &tolerance, "tolerance", street.LeastTolerance, street.MostTolerance, "error in `km/h` to which the mean speed is wanted")
	addStreetFlags(cmd, &o)
	f.addPlan(cmd)
	sheet.add(cmd)
	a.jsonFlag(cmd)
	return cmd
}

type drivenJSON struct {
	Route     string      `json:"id"`
	Runs      int         `json:"runs"`
	Needed    int         `json:"runs_needed,omitempty"`
	Range     view.Number `json:"mean_range_kmh"`
	Speed     view.Number `json:"travel_speed_kmh"`
	LOS       string      `json:"los,omitempty"`
	Predicted view.Number `json:"predicted_speed_kmh,omitzero"`
	Grade     string      `json:"predicted_los,omitempty"`
	Error     view.Number `json:"error_percent,omitzero"`
}

func (a *app) printRuns(routes []street.Driven, tolerance float64, reader *street.Reader) error {
	var entries []drivenJSON
	findings := reader.Findings
	g := view.NewTable(view.TextColumn("Route"), view.NumberColumn("Runs", ""), view.NumberColumn("Needed", ""), view.NumberColumn("Range", "km/h"), view.NumberColumn("Speed", "km/h"), view.TextColumn("LOS"),
		view.NumberColumn("Predicted", "km/h"), view.TextColumn("LOS"), view.NumberColumn("Error", "%"))
	for _, route := range routes {
		runs := street.SumRuns(route.Speeds, tolerance)
		name := strings.Join(strings.Fields(strings.Join([]string{route.Corridor, route.Direction, route.From, route.To}, " ")), " ")
		entry := drivenJSON{Route: name, Runs: runs.N, Needed: runs.Needed, Range: view.Rounded(runs.Range, 2), Speed: view.Rounded(runs.Speed, 2)}
		cells := []any{name, runs.N, view.UnlessZero(runs.Needed), view.Fixed(runs.Range, 1), view.Fixed(runs.Speed, 1)}
		if f := route.Predicted; f != nil {
			predicted := float64(f.Speed / timing.KMH)
			off := 100 * (predicted/runs.Speed - 1)
			entry.LOS, entry.Predicted, entry.Grade, entry.Error = route.Grade(runs), view.Rounded(predicted, 2), f.LOS, view.Rounded(off, 1)
			cells = append(cells, entry.LOS, view.Fixed(predicted, 1), f.LOS, view.Fixed(off, 1))
		}
		if runs.N < max(runs.Needed, 2) {
			findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: "too-few-runs", Place: name, Value: float64(runs.N), Limit: float64(max(runs.Needed, 2)),
				Message: timing.Say("route %q needs at least %d runs for its mean speed to be within %g km/h, and has %d", name, max(runs.Needed, 2), tolerance, runs.N)})
		}
		g.Row(cells...)
		entries = append(entries, entry)
	}
	a.PrintTable(g)
	a.PrintFindings(findings)
	a.PrintAssumptions(reader.Assumptions)
	return a.PrintJSON(struct {
		Routes []drivenJSON `json:"routes"`
		view.NotesJSON
	}{entries, a.Notes(findings, reader.Assumptions)})
}
