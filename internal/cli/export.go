package cli

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/job"
	"retime/internal/view"
	"retime/internal/view/sheet"
	"retime/timing"
)

var exportFormats = []string{"utdf", "sumo", "xlsx", "csv"}

type exportFlags struct {
	studyFlags
	format, output, into, drivers string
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
			f.format = strings.ToLower(f.format)
			switch {
			case !slices.Contains(exportFormats, f.format):
				return usageError(cmd, "--format must be one of %s", job.SomeOf(exportFormats))
			case f.output == "":
				return usageError(cmd, "missing -o FILE")
			case f.into != "" && f.format != "utdf":
				return usageError(cmd, "--into goes with --format utdf")
			case f.drivers != "" && f.format != "sumo":
				return usageError(cmd, "--drivers goes with --format sumo")
			}
			return a.export(cmd.Context(), args[0], f)
		},
	}
	f.addPlan(cmd)
	f.addControl(cmd)
	cmd.Flags().StringVar(&f.format, "format", "", "`format` to write: utdf, sumo, xlsx or csv")
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "`file` to write")
	cmd.Flags().StringVar(&f.into, "into", "", "the UTDF `file` to start from, when STUDY is a study imported from it")
	cmd.Flags().StringVar(&f.drivers, "drivers", "", "`file` of drivers from calibrate (default a first guess from the study)")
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
	return a.exportModel(ctx, j, f)
}

// checkExport refuses an export that a handover's errors forbid.
func (a *app) checkExport(j *job.Job, handover job.Handover) error {
	a.PrintHandover(j, handover)
	if len(handover.Errors) > 0 {
		return job.Failure(timing.Problem(
			"the timing has errors, so nothing was exported; repair them, or choose other junctions with --only"))
	}
	return nil
}

func (a *app) exportSheets(ctx context.Context, j *job.Job, f exportFlags) error {
	if err := a.checkExport(j, j.CheckSheets()); err != nil {
		return err
	}
	write, lang := sheet.CSV, a.scriptLang
	if f.format == "xlsx" {
		write, lang = sheet.XLSX, a.Lang
	}
	data, err := write(view.TimingSheets(j), lang)
	if err != nil {
		return err
	}
	return a.writeOutput(ctx, f.output, data)
}

// exportModel writes for Synchro or SUMO.
func (a *app) exportModel(ctx context.Context, j *job.Job, f exportFlags) error {
	p, err := j.Single("--format " + f.format)
	if err != nil {
		return err
	}
	if err := a.checkExport(j, j.CheckModel(f.into != "")); err != nil {
		return err
	}
	source := cmp.Or(f.into, j.Path)
	data, err := a.readInput(source)
	if err != nil {
		return err
	}
	a.protect(f.drivers)
	who, err := job.ReadDrivers(f.drivers)
	if err != nil {
		return err
	}
	var exported *job.Exported
	if f.format == "utdf" {
		exported, err = p.ExportUTDF(source, data, f.output)
	} else {
		exported, err = p.ExportSUMO(source, data, f.output, who)
	}
	if err != nil {
		return err
	}
	for _, file := range exported.Files {
		if err := a.checkOutput(file.Path); err != nil {
			return err
		}
	}
	a.PrintExported(exported)
	for _, file := range exported.Files {
		if err := a.writeOutput(ctx, file.Path, file.Data); err != nil {
			return err
		}
	}
	return nil
}
