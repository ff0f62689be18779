package view

import (
	"fmt"

	"retime/internal/capacity/street"
	"retime/internal/job"
	"retime/timing"
)

type runningTimesJSON struct {
	Segments []sampleJSON      `json:"segments"`
	Model    *runningModelJSON `json:"model,omitempty"`
	NotesJSON
}

type sampleJSON struct {
	ID            string `json:"id"`
	N             int    `json:"n"`
	Mean          Number `json:"mean"`
	Deviation     Number `json:"standard_deviation"`
	StandardError Number `json:"standard_error"`
	HalfWidth     Number `json:"ci95_half_width"`
	Median        Number `json:"median"`
	Min           Number `json:"min"`
	Max           Number `json:"max"`
	Normal        *bool  `json:"normal,omitempty"`
}

type runningModelJSON struct {
	Intercept Number    `json:"intercept"`
	PerKM     Number    `json:"per_km"`
	PerKMH    Number    `json:"per_kmh"`
	Errors    [3]Number `json:"standard_errors"`
	RSquared  Number    `json:"r_squared"`
	Residual  Number    `json:"residual_error"`
	N         int       `json:"n"`
	Outliers  int       `json:"outliers"`
}

// PrintRunningTimes prints samples and the model fitted to them, and returns the object for --json.
func (c *Console) PrintRunningTimes(r *job.RunningTimes) any {
	object := runningTimesJSON{NotesJSON: c.notesJSON(r.Notes)}
	table := NewTable(
		TextColumn("Segment"),
		NumberColumn("Cars", ""),
		NumberColumn("Mean", "s"),
		NumberColumn("± 95%", "s"),
		NumberColumn("Deviation", "s"),
		NumberColumn("Median", "s"),
		NumberColumn("Least", "s"),
		NumberColumn("Most", "s"),
		TextColumn("Normal"),
	)
	for _, s := range r.Segments {
		table.Row(s.ID, s.N, Fixed(s.Mean, 2), Fixed(s.HalfWidth, 2), Fixed(s.Deviation, 2), Fixed(s.Median, 1),
			Fixed(s.Min, 1), Fixed(s.Max, 1), yesOrNo(s.Normal))
		entry := sampleJSON{
			ID:            s.ID,
			N:             s.N,
			Mean:          Rounded(s.Mean, 4),
			Deviation:     Rounded(s.Deviation, 4),
			StandardError: Rounded(s.StandardError, 4),
			HalfWidth:     Rounded(s.HalfWidth, 4),
			Median:        Rounded(s.Median, 3),
			Min:           Rounded(s.Min, 3),
			Max:           Rounded(s.Max, 3),
			Normal:        s.Normal,
		}
		object.Segments = append(object.Segments, entry)
	}
	table.Cut(c.Capped(len(r.Segments), mostRows))
	c.PrintTable(table)
	c.noteHiddenRows(len(r.Segments) - table.Len())
	if f := r.Model; f != nil {
		c.printModel(f)
		object.Model = &runningModelJSON{
			Intercept: Rounded(f.Intercept, 4),
			PerKM:     Rounded(f.PerKM, 4),
			PerKMH:    Rounded(f.PerKMH, 5),
			Errors:    [3]Number{Rounded(f.Errors[0], 4), Rounded(f.Errors[1], 4), Rounded(f.Errors[2], 5)},
			RSquared:  Rounded(f.RSquared, 4),
			Residual:  Rounded(f.Residual, 3),
			N:         f.N,
			Outliers:  f.Outliers,
		}
	} else {
		c.Gap()
		c.Say("To fit a model, add the columns length and free-flow speed, or give --segments.")
	}
	c.PrintNotes(r.Notes)
	return object
}

// yesOrNo is a cell that is blank for nil.
func yesOrNo(answer *bool) any {
	switch {
	case answer == nil:
		return nil
	case *answer:
		return timing.Say("yes")
	}
	return timing.Say("no")
}

func (c *Console) printModel(f *street.Fitted) {
	c.Heading("Fitted to %d cars, without %d outliers: R² %.3f, error %.2f s", f.N, f.Outliers, f.RSquared, f.Residual)
	table := NewTable(TextColumn("Term"), NumberColumn("Value", "s"), NumberColumn("Standard error", "s"))
	table.Row(timing.Say("constant"), Fixed(f.Intercept, 3), Fixed(f.Errors[0], 3))
	table.Row(timing.Say("each km"), Fixed(f.PerKM, 3), Fixed(f.Errors[1], 3))
	table.Row(timing.Say("each km/h"), Fixed(f.PerKMH, 3), Fixed(f.Errors[2], 3))
	c.PrintTable(table)
	c.Heading("For a study")
	fmt.Fprint(c, "  street:\n    running_time: local\n")
	fmt.Fprintf(c, "    model: {intercept: %.3f, per_km: %.3f, per_kmh: %.4f, km: [%.3f, %.3f], kmh: [%.1f, %.1f]}\n",
		f.Intercept, f.PerKM, f.PerKMH, f.KM[0], f.KM[1], f.KMH[0], f.KMH[1])
}
