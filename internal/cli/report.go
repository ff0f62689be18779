package cli

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"retime/coordination"
	"retime/internal/capacity/street"
	"retime/internal/format/files"
	"retime/internal/job/whatif"
	"retime/internal/study"
	"retime/internal/view/diagram"
	"retime/internal/view/report"
	"retime/timing"
)

func newReportCommand(a *app) *cobra.Command {
	var f studyFlags
	var output, folder string
	cmd := &cobra.Command{
		Use:     "report STUDY",
		GroupID: groupJudge,
		Short:   "Write a report with time-space diagrams, timing sheets and the calculation",
		Long: `Write one HTML file that needs no network and prints well: a summary to sign, the findings,
each corridor's time-space diagrams, and each junction's timing sheet, level of service and
worked calculation. With --plan it sets the plan beside the study's own timing.`,
		Example: `  retime report study.yaml --plan plan.yaml -o report.html
  retime report study.yaml --plan plan.yaml --lang pt-BR -o relatorio.html --svg figuras
  retime report synchro.csv --only university-drive -o university.html`,
		Args: takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if ext := strings.ToLower(filepath.Ext(output)); ext == ".svg" || ext == ".pdf" {
				return usageError(cmd, "the report is HTML: use --svg FOLDER for the diagrams, and a browser's print command for a PDF")
			}
			j, err := a.load(args[0], f)
			if err == nil && !j.onlySigns() {
				err = j.needTiming()
			}
			if err != nil {
				return err
			}
			if folder != "" && !cmd.Flags().Changed("output") {
				output = ""
			}
			return a.report(cmd.Context(), j, output, folder)
		},
	}
	f.addPlan(cmd)
	cmd.Flags().StringVarP(&output, "output", "o", "report.html", "write the report to this `file`")
	cmd.Flags().StringVar(&folder, "svg", "", "write each diagram to this `folder`; without -o, only those")
	return cmd
}

func (a *app) notation(j *job) diagram.Notation {
	u := j.units()
	return diagram.Notation{Printer: a.lang, Length: u.length, Speed: u.speed, LengthName: u.lengthName, SpeedName: u.speedName}
}

func (j *job) title() string { return cmp.Or(j.study.Name, filepath.Base(j.path)) }

// report writes a job's report to a path and its diagrams to a folder. Either may be empty.
func (a *app) report(ctx context.Context, j *job, path, folder string) error {
	if err := a.checkOutput(path); err != nil {
		return err
	}
	in := report.Input{Notation: a.notation(j), Title: j.title(), Standard: j.study.Standard.Name, Version: version(),
		StudyFile: filepath.Base(j.path), Everything: a.verbose, ControlName: controlName}
	if j.flags.plan != "" {
		in.PlanFile = filepath.Base(j.flags.plan)
	}
	var faults []timing.Finding
	for _, p := range j.periods {
		results := j.reportOn(p)
		in.Periods, faults = append(in.Periods, results), append(faults, errorsOf(slices.Concat(results.Findings...))...)
	}
	written, err := report.Build(in)
	if err != nil {
		return err
	}
	a.printFindings(distinctFindings(faults))
	if folder != "" {
		if err := a.writeFigures(ctx, folder, written.Figures); err != nil || path == "" {
			return err
		}
	}
	return a.writeOutput(ctx, path, written.HTML)
}

func (a *app) writeFigures(ctx context.Context, folder string, figures []report.Figure) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return fmt.Errorf("--svg: %w", err)
	}
	for _, figure := range figures {
		path := filepath.Join(folder, figure.Name)
		if err := cmp.Or(ctx.Err(), a.checkOutput(path)); err != nil {
			return err
		}
		if err := files.Write(path, diagram.Framed(figure.SVG)); err != nil {
			return err
		}
	}
	a.gap()
	a.say("Diagrams written to %s: %d", folder, len(figures))
	return nil
}

// reportOn measures a period as it will run: a signal that the plan leaves out keeps its present timing.
func (j *job) reportOn(p period) report.Period {
	planned := j.flags.plan != ""
	// The few signals that a plan of the whole network leaves out stay in the report.
	if planned && 2*len(p.plans) < len(p.network.Signals) {
		p.network, p.Unsignalised = aroundPlan(p), nil
	}
	under := func(plans coordination.Plans, keep func(signal string) bool) *report.Timing {
		chosen := coordination.Plans{}
		for _, s := range p.network.Signals {
			if plans[s.ID] != nil && keep(s.ID) {
				chosen[s.ID] = plans[s.ID]
			}
		}
		within := p
		within.running, within.plans = plans, chosen
		outcome := within.measure(chosen)
		graded := j.assess(p, chosen, outcome, street.Options{})
		notes := notesOf(outcome, slices.Concat(j.inputFindings(within), within.findingsWithoutSignals(j), cycleMismatches(within), graded.Findings),
			slices.Concat(p.assumptions, graded.Assumptions))
		return &report.Timing{Scenario: whatif.Scenario{Network: p.network, Plans: chosen}, Outcome: outcome, Graded: graded,
			Findings:    groupBy(notes.Findings, func(f timing.Finding) string { return string(f.Severity) + f.Rule }),
			Assumptions: groupBy(distinctPhrases(notes.Assumptions), kindOf)}
	}
	r := report.Period{ID: p.ID, Timing: *under(p.running, func(string) bool { return true }), LeftOut: map[string]bool{}}
	if present := p.Network.Present(); planned && len(p.network.Present()) > 0 {
		both := func(signal string) bool { return present[signal] != nil }
		if r.Before, r.After = under(present, both), &r.Timing; len(r.Before.Scenario.Plans) < len(r.Scenario.Plans) {
			// Signals with no present timing send no platoons before, so they send none after.
			alike := maps.Clone(p.running)
			maps.DeleteFunc(alike, func(id string, _ *timing.Plan) bool { return !both(id) })
			r.After = under(alike, both)
		}
	}
	for _, s := range p.network.Signals {
		if planned && p.plans[s.ID] == nil {
			r.LeftOut[s.ID] = true
		}
	}
	for _, s := range p.Network.Signals {
		r.AllJunctions += len(s.Junctions)
	}
	if planned {
		r.Crossed = crossedCorridors(p)
	}
	return r
}

// crossedCorridors names the corridors that hold a signal of the plan and a junction that was not chosen.
func crossedCorridors(p period) (names []string) {
	chosen, planned := junctionsOf(p.network.Signals), junctionsOf(p.timed())
	titles := diagram.Titles(p.Network.Corridors)
	for _, c := range p.Network.Corridors {
		if slices.ContainsFunc(c.Junctions, func(id string) bool { return planned[id] }) && slices.ContainsFunc(c.Junctions, func(id string) bool { return !chosen[id] }) {
			names = append(names, titles[c.ID])
		}
	}
	return names
}

func junctionsOf(signals []*timing.Signal) map[string]bool {
	ids := map[string]bool{}
	for _, s := range signals {
		for i := range s.Junctions {
			ids[s.Junctions[i].ID] = true
		}
	}
	return ids
}

// aroundPlan narrows a network to a plan's signals, and the corridors on which it times two or more.
func aroundPlan(p period) *coordination.Network {
	planned := junctionsOf(p.timed())
	narrow, junctions := *p.network, slices.Collect(maps.Keys(planned))
	narrow.Corridors = nil
	for _, c := range p.network.Corridors {
		if len(slices.DeleteFunc(slices.Clone(c.Junctions), func(id string) bool { return !planned[id] })) >= 2 {
			narrow.Corridors, junctions = append(narrow.Corridors, c), append(junctions, c.Junctions...)
		}
	}
	return study.Subset(&narrow, junctions)
}
