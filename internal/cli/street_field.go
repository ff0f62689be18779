package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/capacity/street"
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
	ID            string     `json:"id"`
	N             int        `json:"n"`
	Mean          jsonNumber `json:"mean"`
	Deviation     jsonNumber `json:"standard_deviation"`
	StandardError jsonNumber `json:"standard_error"`
	HalfWidth     jsonNumber `json:"ci95_half_width"`
	Median        jsonNumber `json:"median"`
	Min           jsonNumber `json:"min"`
	Max           jsonNumber `json:"max"`
	Normal        *bool      `json:"normal,omitempty"`
}

type runningModelJSON struct {
	Intercept jsonNumber    `json:"intercept"`
	PerKM     jsonNumber    `json:"per_km"`
	PerKMH    jsonNumber    `json:"per_kmh"`
	Errors    [3]jsonNumber `json:"standard_errors"`
	RSquared  jsonNumber    `json:"r_squared"`
	Residual  jsonNumber    `json:"residual_error"`
	N         int           `json:"n"`
	Outliers  int           `json:"outliers"`
}

func (a *app) printSamples(sites []street.Site, f *street.Fitted, assumed []timing.Phrase) error {
	var object struct {
		Segments []sampleJSON      `json:"segments"`
		Model    *runningModelJSON `json:"model,omitempty"`
		notesJSON
	}
	g := newGrid(textColumn("Segment"), numberColumn("Cars", ""), numberColumn("Mean", "s"), numberColumn("± 95%", "s"), numberColumn("Deviation", "s"),
		numberColumn("Median", "s"), numberColumn("Least", "s"), numberColumn("Most", "s"), textColumn("Normal"))
	for _, site := range sites {
		s := street.Describe(site.Times)
		var normal any
		if s.Normal != nil {
			normal = map[bool]timing.Phrase{true: timing.Say("yes"), false: timing.Say("no")}[*s.Normal]
		}
		g.row(site.ID, s.N, fixed(s.Mean, 2), fixed(s.HalfWidth, 2), fixed(s.Deviation, 2), fixed(s.Median, 1), fixed(s.Min, 1), fixed(s.Max, 1), normal)
		object.Segments = append(object.Segments, sampleJSON{site.ID, s.N, rounded(s.Mean, 4), rounded(s.Deviation, 4), rounded(s.StandardError, 4),
			rounded(s.HalfWidth, 4), rounded(s.Median, 3), rounded(s.Min, 3), rounded(s.Max, 3), s.Normal})
	}
	g.rows = g.rows[:a.capped(len(sites), mostRows)]
	a.printGrid(g)
	a.noteHiddenRows(len(sites) - len(g.rows))
	if f == nil {
		a.gap()
		a.say("To fit a model, add the columns length and free-flow speed, or give --segments.")
	} else {
		if f.LengthOnly {
			assumed = append(assumed, timing.Say("the samples cannot tell speed from length, so the model uses length alone"))
		}
		a.printModel(f)
		object.Model = &runningModelJSON{rounded(f.Intercept, 4), rounded(f.PerKM, 4), rounded(f.PerKMH, 5),
			[3]jsonNumber{rounded(f.Errors[0], 4), rounded(f.Errors[1], 4), rounded(f.Errors[2], 5)}, rounded(f.RSquared, 4), rounded(f.Residual, 3), f.N, f.Outliers}
	}
	a.printAssumptions(assumed)
	object.notesJSON = a.notesJSON(nil, assumed)
	return a.printJSON(object)
}

func (a *app) printModel(f *street.Fitted) {
	a.heading("Fitted to %d cars, without %d outliers: R² %.3f, error %.2f s", f.N, f.Outliers, f.RSquared, f.Residual)
	g := newGrid(textColumn("Term"), numberColumn("Value", "s"), numberColumn("Standard error", "s"))
	g.row(timing.Say("constant"), fixed(f.Intercept, 3), fixed(f.Errors[0], 3))
	g.row(timing.Say("each km"), fixed(f.PerKM, 3), fixed(f.Errors[1], 3))
	g.row(timing.Say("each km/h"), fixed(f.PerKMH, 3), fixed(f.Errors[2], 3))
	a.printGrid(g)
	a.heading("For a study")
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
				p, err := j.single("a comparison with runs")
				if err != nil {
					return err
				}
				graded = j.assess(p, p.plans, p.measure(p.plans), o)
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
	Route     string     `json:"id"`
	Runs      int        `json:"runs"`
	Needed    int        `json:"runs_needed,omitempty"`
	Range     jsonNumber `json:"mean_range_kmh"`
	Speed     jsonNumber `json:"travel_speed_kmh"`
	LOS       string     `json:"los,omitempty"`
	Predicted jsonNumber `json:"predicted_speed_kmh,omitzero"`
	Grade     string     `json:"predicted_los,omitempty"`
	Error     jsonNumber `json:"error_percent,omitzero"`
}

func (a *app) printRuns(routes []street.Driven, tolerance float64, reader *street.Reader) error {
	var entries []drivenJSON
	findings := reader.Findings
	g := newGrid(textColumn("Route"), numberColumn("Runs", ""), numberColumn("Needed", ""), numberColumn("Range", "km/h"), numberColumn("Speed", "km/h"), textColumn("LOS"),
		numberColumn("Predicted", "km/h"), textColumn("LOS"), numberColumn("Error", "%"))
	for _, route := range routes {
		runs := street.SumRuns(route.Speeds, tolerance)
		name := strings.Join(strings.Fields(strings.Join([]string{route.Corridor, route.Direction, route.From, route.To}, " ")), " ")
		entry := drivenJSON{Route: name, Runs: runs.N, Needed: runs.Needed, Range: rounded(runs.Range, 2), Speed: rounded(runs.Speed, 2)}
		cells := []any{name, runs.N, unlessZero(runs.Needed), fixed(runs.Range, 1), fixed(runs.Speed, 1)}
		if f := route.Predicted; f != nil {
			predicted := float64(f.Speed / timing.KMH)
			off := 100 * (predicted/runs.Speed - 1)
			entry.LOS, entry.Predicted, entry.Grade, entry.Error = route.Grade(runs), rounded(predicted, 2), f.LOS, rounded(off, 1)
			cells = append(cells, entry.LOS, fixed(predicted, 1), f.LOS, fixed(off, 1))
		}
		if runs.N < max(runs.Needed, 2) {
			findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: "too-few-runs", Place: name, Value: float64(runs.N), Limit: float64(max(runs.Needed, 2)),
				Message: timing.Say("route %q needs at least %d runs for its mean speed to be within %g km/h, and has %d", name, max(runs.Needed, 2), tolerance, runs.N)})
		}
		g.row(cells...)
		entries = append(entries, entry)
	}
	a.printGrid(g)
	a.printFindings(findings)
	a.printAssumptions(reader.Assumptions)
	return a.printJSON(struct {
		Routes []drivenJSON `json:"routes"`
		notesJSON
	}{entries, a.notesJSON(findings, reader.Assumptions)})
}
