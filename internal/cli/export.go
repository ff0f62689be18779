package cli

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/format/sumo"
	"retime/internal/format/utdf"
	"retime/internal/job"
	"retime/internal/simulation/scenario"
	"retime/internal/view/sheet"
	"retime/timing"
)

var exportFormats = []string{"utdf", "sumo", "xlsx", "csv"}

type exportFlags struct {
	studyFlags
	format, output, into string
}

func newExportCommand(a *app) *cobra.Command {
	var f exportFlags
	cmd := &cobra.Command{
		Use:     "export STUDY --format FORMAT -o FILE",
		GroupID: groupJudge,
		Short:   "Write a plan for Synchro or SUMO, or as timing sheets",
		Long: `Export writes a plan in one of these formats:

  utdf       your own UTDF file with the plan in it, and every other record as it was
  sumo       signal programs; unless STUDY is a .sumocfg, also a scenario that runs as it stands
  xlsx, csv  timing sheets, to key into any controller

A plan with errors is not exported, and the exit status is 1.`,
		Example: `  retime export city.csv --plan plan.yaml --format utdf -o retimed.csv
  retime export study.yaml --plan plan.yaml --format xlsx -o sheets.xlsx
  retime export study.yaml --plan plan.yaml --period am --format sumo -o am.add.xml`,
		Args: takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch f.format = strings.ToLower(f.format); {
			case !slices.Contains(exportFormats, f.format):
				return usageError(cmd, "--format must be one of %s", job.SomeOf(exportFormats))
			case f.output == "":
				return usageError(cmd, "missing -o FILE")
			case f.into != "" && f.format != "utdf":
				return usageError(cmd, "--into goes with --format utdf")
			}
			return a.export(cmd.Context(), args[0], f)
		},
	}
	f.addPlan(cmd)
	cmd.Flags().StringVar(&f.format, "format", "", "`format` to write: utdf, sumo, xlsx or csv")
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "`file` to write")
	cmd.Flags().StringVar(&f.into, "into", "", "the UTDF `file` to start from, when STUDY is a study imported from it")
	completeWith(cmd, "format", exportFormats...)
	return cmd
}

func (a *app) export(ctx context.Context, path string, f exportFlags) error {
	j, err := a.loadTimed(path, f.studyFlags)
	if err != nil {
		return err
	}
	if f.format == "xlsx" || f.format == "csv" {
		return a.exportSheets(ctx, j, f)
	}
	p, err := j.Single("--format " + f.format)
	if err != nil {
		return err
	}
	// Today's timing may go back to a model with its faults, to be seen or compared there.
	isNew := func(s *timing.Signal, plan *timing.Plan) bool {
		return f.into != "" || s.Present == nil || !utdf.SameTiming(s.Present, plan)
	}
	if err := a.checkExport(j, isNew); err != nil {
		return err
	}
	if f.format == "utdf" {
		return a.exportUTDF(ctx, cmp.Or(f.into, path), p, f.output)
	}
	data, err := a.readInput(path)
	if err != nil {
		return err
	}
	if !sumo.Detect(data) {
		return a.exportScenario(ctx, p, f.output)
	}
	programs, findings, err := sumo.Export(path, data, p.Plans)
	if err != nil {
		return err
	}
	a.PrintFindings(findings)
	return a.writeOutput(ctx, f.output, programs)
}

// checkExport validates the plans that judged picks, and says which signals have none.
func (a *app) checkExport(j *job.Job, judged func(*timing.Signal, *timing.Plan) bool) error {
	handover := j.CheckHandover(judged)
	if len(handover.Errors) > 0 {
		a.PrintFindings(handover.Errors)
		return failure(timing.Problem("the timing has errors, so nothing was exported; repair them, or choose other junctions with --only"))
	}
	a.PrintFindings(j.Periods[0].Findings)
	a.Gap()
	if len(handover.Unplanned) > 0 {
		a.Say("Not in the plan: %s", job.SomeOf(handover.Unplanned))
	}
	return nil
}

func (a *app) exportSheets(ctx context.Context, j *job.Job, f exportFlags) error {
	if err := a.checkExport(j, func(*timing.Signal, *timing.Plan) bool { return true }); err != nil {
		return err
	}
	var timings []sheet.Timing
	for _, p := range j.Periods {
		for _, s := range p.Chosen.Signals {
			if plan := p.Plans[s.ID]; plan != nil {
				timings = append(timings, sheet.Timing{
					Period: p.ID, Pattern: p.Pattern, Signal: s, Plan: plan, Reference: j.Study.Controllers[s.ID].OffsetReference,
				})
			}
		}
	}
	write := sheet.CSV
	if f.format == "xlsx" {
		write = sheet.XLSX
	}
	data, err := write(timings, a.Lang)
	if err != nil {
		return err
	}
	return a.writeOutput(ctx, f.output, data)
}

func (a *app) exportUTDF(ctx context.Context, source string, p job.Period, output string) error {
	data, err := a.readInput(source)
	if err != nil {
		return err
	}
	if !utdf.Detect(data) {
		return fmt.Errorf("%s is not a UTDF file: --format utdf writes the plan into yours, given as STUDY or with --into", source)
	}
	exported, err := utdf.Export(source, data, p.Plans)
	if err != nil {
		return err
	}
	a.Say("Controllers with a new timing: %d", exported.Changed)
	a.PrintFindings(exported.Findings)
	return a.writeOutput(ctx, output, exported.Data)
}

// scenarioStem is what the files of a scenario have in common.
func scenarioStem(output string) string {
	for _, ending := range []string{".add.xml", ".tll.xml", ".sumocfg", ".xml"} {
		if stem, found := strings.CutSuffix(output, ending); found {
			return stem
		}
	}
	return output
}

func (a *app) exportScenario(ctx context.Context, p job.Period, output string) error {
	stem := scenarioStem(output)
	network, routes, programs, config := stem+".net.xml", stem+".rou.xml", output, stem+".sumocfg"
	if output == config {
		programs = stem + ".add.xml"
	}
	s, err := scenario.New(p.Chosen, p.Running, scenario.Names{
		Network: filepath.Base(network), Routes: filepath.Base(routes), Programs: filepath.Base(programs),
	})
	if err != nil {
		return err
	}
	paths, contents := []string{network, routes, programs, config}, [][]byte{s.Network, s.Routes, s.Programs, s.Config}
	for _, path := range paths {
		if err := a.checkOutput(path); err != nil {
			return err
		}
	}
	a.Say("Junctions: %d. Vehicles in the hour: %d.", s.Junctions, s.Vehicles)
	a.PrintAssumptions(s.Assumptions)
	for i, path := range paths {
		if err := a.writeOutput(ctx, path, contents[i]); err != nil {
			return err
		}
	}
	return nil
}
