package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/format/files"
	"retime/internal/job"
	"retime/internal/view"
	"retime/internal/view/diagram"
	"retime/internal/view/report"
)

func newReportCommand(a *app) *cobra.Command {
	var f studyFlags
	var tracks trackFlags
	var output, folder, verified string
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
				return usageError(cmd,
					"the report is HTML: use --svg FOLDER for the diagrams, and a browser's print command for a PDF")
			}
			j, err := a.loadToJudge(args[0], f)
			if err != nil {
				return err
			}
			if folder != "" && !cmd.Flags().Changed("output") {
				output = ""
			}
			verification, err := a.readVerification(j, verified)
			if err != nil {
				return err
			}
			drives, err := tracks.match(a, j)
			if err != nil {
				return err
			}
			return a.report(cmd.Context(), j, output, folder, verification, drives)
		},
	}
	f.addPlan(cmd)
	f.addControl(cmd)
	tracks.addRuns(cmd, "draw the GPS tracks in these `files` on the time-space diagrams")
	cmd.Flags().StringVarP(&output, "output", "o", "report.html", "write the report to this `file`")
	cmd.Flags().StringVar(&folder, "svg", "", "write each diagram to this `folder`; without -o, only those")
	cmd.Flags().StringVar(&verified, "verification", "", "add the result that verify -o wrote to this `file`")
	return cmd
}

// report writes a job's report to a path and its diagrams to a folder. Either may be empty.
func (a *app) report(ctx context.Context, j *job.Job, path, folder string, verification *view.Verification, drives *job.Drives) error {
	if err := a.checkOutput(path); err != nil {
		return err
	}
	if drives != nil {
		if err := drives.NeedClock(); err != nil {
			return err
		}
		a.PrintNotes(drives.Notes)
	}
	in := report.InputOf(j, a.Notation(j.Study.Units))
	in.Drives = drives
	in.Version = buildName()
	in.Verification = verification
	in.Everything = a.Verbose
	written, err := report.Build(in)
	if err != nil {
		return err
	}
	a.PrintFindings(in.Errors)
	if folder != "" {
		if err := a.writeFigures(ctx, folder, written.Figures); err != nil || path == "" {
			return err
		}
	}
	return a.writeOutput(ctx, path, written.HTML)
}

// readVerification is nil without a path.
func (a *app) readVerification(j *job.Job, path string) (*view.Verification, error) {
	if path == "" {
		return nil, nil
	}
	data, err := a.readInput(path)
	if err != nil {
		return nil, err
	}
	return view.ReadVerification(j, path, data)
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
	a.Gap()
	a.Say("Diagrams written to %s: %d", folder, len(figures))
	return nil
}
