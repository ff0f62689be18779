package cli

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"retime/internal/field/events"
	"retime/internal/format/table"
	"retime/internal/format/typed"
	"retime/internal/job"
	"retime/internal/study"
	"retime/internal/view"
	"retime/internal/view/report"
	"retime/timing"
)

type eventsFlags struct {
	studyFlags
	request                      job.LogRequest
	study, from, to              string
	days                         []string
	biasPercent                  float64
	bins                         bool
	plan, counts, survey, report string
}

func newEventsCommand(a *app) *cobra.Command {
	var f eventsFlags
	cmd := &cobra.Command{
		Use:     "events LOG...",
		GroupID: groupField,
		Short:   "Measure a street from its controllers' event logs",
		Long: `Read high-resolution logs, or folders of them: CSV (also gzipped), Parquet, MaxTime XML, and
Econolite .dat and .datZ. Print the cycle, offset and greens that ran, how the greens ended,
volumes, arrivals on green, split failures and saturation flows, with gaps and faulty detectors.

With a study, say whether the street runs its timing. --pivot then sets offsets from the
arrivals that were measured. --before compares with earlier logs.`,
		Example: `  retime events logs --detectors detectors.csv --report street.html
  retime events logs --detectors detectors.csv --counts counts.csv --survey survey.csv
  retime events logs --detectors detectors.csv --study study.yaml --period am --pivot -o plan.yaml
  retime events after --before before --detectors detectors.csv --from 07:00 --to 09:00`,
		Args: func(cmd *cobra.Command, args []string) error { return takes("LOG")(cmd, args[:min(1, len(args))]) },
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.check(cmd); err != nil {
				return err
			}
			f.request.Logs = args
			return a.runEvents(cmd.Context(), &f)
		},
	}
	flags, r := cmd.Flags(), &f.request
	flags.StringVar(&r.Detectors, "detectors", "", "`file` that gives each channel's phase and function")
	flags.StringVar(&r.Signal, "signal", "", "`id` of the signal, for files that name none")
	wordFlag(cmd, &r.Dates, "dates", "`order` of a date such as 03/04/2026", "dmy", "mdy")
	flags.StringVar(&f.from, "from", "", "measure from this `time` of day")
	flags.StringVar(&f.to, "to", "", "measure up to this `time` of day")
	flags.StringSliceVar(&f.days, "days", nil, "measure on these `days` of the week alone, as tue,wed,thu")
	flags.StringToStringVar(&r.Junctions, "junction", nil, "the study's id for a signal of the logs, as `227=market`")
	flags.StringVar(&f.report, "report", "", "write coordination diagrams and split monitors to this HTML `file`")
	flags.StringVar(&f.counts, "counts", "", "write the volumes to this CSV `file`, as a count")
	flags.StringVar(&f.survey, "survey", "", "write the queues' headways to this CSV `file`, as a saturation survey")
	flags.StringArrayVar(&r.Before, "before", nil, "an earlier log or `folder` to compare with; repeat it for each")
	flags.StringVar(&f.study, "study", "", "`file` of the study whose timing the street should run")
	f.addPlan(cmd)
	flags.BoolVar(&r.Pivot, "pivot", false, "set offsets from the measured arrivals, by Link Pivot")
	boundedFlag(cmd, &f.biasPercent, "bias", -percent, mostBias, "with --pivot, weigh outbound traffic more by this `percent`")
	flags.BoolVar(&f.bins, "bins", false, "with --json, give every quarter of an hour and every green")
	a.planFlags(cmd, &f.plan)
	return cmd
}

const mostBias = 1000

func (f *eventsFlags) check(cmd *cobra.Command) error {
	r := &f.request
	r.Bias = f.biasPercent / percent
	var faults []error
	if f.study == "" {
		faults = append(faults, refuseFlags(cmd, "needs --study", "plan", "period", "only", "standard", "corridor", "pivot"))
	}
	if !r.Pivot {
		faults = append(faults, refuseFlags(cmd, "needs --pivot", "output", "bias", "hold-shared", "keep-locked"))
	}
	if r.Detectors == "" {
		faults = append(faults, refuseFlags(cmd, "needs --detectors", "pivot", "counts", "survey", "before"))
	}
	if !cmd.Flags().Changed("json") {
		faults = append(faults, refuseFlags(cmd, "needs --json", "bins"))
	}
	faults = append(faults, refuseSharedOutput(f.counts, f.survey, f.report, f.plan))
	if err := cmp.Or(faults...); err != nil {
		return err
	}
	var err error
	r.Hours, err = f.hours()
	return err
}

// refuseSharedOutput fails before anything is written if two outputs would be one file.
func refuseSharedOutput(paths ...string) error {
	seen := map[string]bool{}
	for _, path := range paths {
		if path == "" {
			continue
		}
		whole, err := filepath.Abs(path)
		if err != nil {
			return err
		}
		if seen[whole] {
			return timing.Problem("%s is given for two outputs; give each its own file", path)
		}
		seen[whole] = true
	}
	return nil
}

// hours is nil if the flags choose none.
func (f *eventsFlags) hours() (events.Window, error) {
	if f.from == "" && f.to == "" && f.days == nil {
		return nil, nil
	}
	var minutes [2]int
	for i, text := range []string{f.from, f.to} {
		clock, ok := table.ParseClock(text)
		if text != "" && (!ok || clock.Length != 0) {
			return nil, timing.Problem("--from and --to take a time of day such as 07:30, not %q", text)
		}
		minutes[i] = clock.Start % table.MinutesPerDay
	}
	var days []time.Weekday
	for _, name := range f.days {
		named, ok := typed.Days(name)
		if !ok {
			return nil, timing.Problem("--days takes mon, tue, wed, thu, fri, sat and sun, not %q", name)
		}
		days = append(days, named...)
	}
	return job.Hours(days, minutes[0], minutes[1]), nil
}

func (a *app) runEvents(ctx context.Context, f *eventsFlags) (err error) {
	r := f.request
	if f.study != "" {
		if r.Job, err = a.loadTimed(f.study, f.studyFlags); err != nil {
			return err
		}
		if err := errors.Join(r.Job.Hold(a.holds), a.checkPlanOutput(r.Job, f.plan)); err != nil {
			return err
		}
	}
	if err := errors.Join(a.checkOutput(f.counts), a.checkOutput(f.survey), a.checkOutput(f.report)); err != nil {
		return err
	}
	s, err := job.StudyLogs(ctx, r)
	if err != nil {
		if s != nil {
			a.PrintLogStudy(s) // it shows why Link Pivot was refused
		}
		return err
	}
	a.protect(s.Files...)
	outputs, err := a.eventsOutputs(s, f)
	if err != nil {
		return err
	}
	a.PrintLogStudy(s)
	for _, out := range outputs {
		if err := a.writeOutput(ctx, out.path, out.data); err != nil {
			return err
		}
		a.protect(out.path)
	}
	if s.Pivoted != nil {
		file := &study.PlanFile{}
		file.Set(s.Pivoted.Period.ID, s.Pivoted.Plans)
		if err := a.writePlans(ctx, r.Job, f.plan, file); err != nil {
			return err
		}
	}
	return a.PrintJSON(a.LoggedJSON(s, f.bins))
}

type eventsOutput struct {
	path string
	data []byte
}

// eventsOutputs makes every file before any is written, so that a fault leaves none.
func (a *app) eventsOutputs(s *job.LogStudy, f *eventsFlags) (outputs []eventsOutput, err error) {
	add := func(path string, content func() ([]byte, error)) {
		if path == "" || err != nil {
			return
		}
		out := eventsOutput{path: path}
		if out.data, err = content(); err == nil {
			err = job.RefuseInput(path, append([]string{f.Plan}, a.inputs...))
		}
		outputs = append(outputs, out)
	}
	add(f.counts, func() ([]byte, error) { return view.CountSheet(s.Logged) })
	add(f.survey, func() ([]byte, error) { return view.SurveySheet(s.Logged) })
	add(f.report, func() ([]byte, error) { return report.Logs(s, a.Lang, buildName(), a.Verbose) })
	return outputs, err
}
