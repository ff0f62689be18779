package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"retime/internal/fleet"
	"retime/internal/format/files"
	"retime/internal/job"
	"retime/internal/study"
	"retime/internal/study/demo"
	"retime/timing"
)

const (
	demoPlan   = "plano.yaml"
	demoReport = "retime-demo.html"
)

func newDemoCommand(a *app) *cobra.Command {
	var dir, page string
	cmd := &cobra.Command{
		Use:     "demo",
		GroupID: groupStart,
		Short:   "Do the whole job on a built-in avenue, with simulated controllers",
		Long: `Retime a synthetic Brazilian avenue of five signals: read its counts and surveys, design and
validate a plan, compare it with the present timing, store it in simulated controllers on
this machine, and write the report. It reaches no real controller and keeps no journal.`,
		Example: "  retime demo\n  retime demo --dir avenida",
		Args:    takes(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			page := cmp.Or(page, filepath.Join(dir, demoReport))
			if dir != "" {
				return a.demoIn(cmd.Context(), dir, page)
			}
			scratch, err := os.MkdirTemp("", "retime-demo-")
			if err != nil {
				return err
			}
			defer func() { _ = os.RemoveAll(scratch) }()
			if err := a.demo(cmd.Context(), scratch, page); err != nil {
				return err
			}
			a.PrintDemoNotKept()
			return nil
		},
	}
	cmd.Flags().StringVar(&dir, "dir", "", "leave the study, its sheets and the plan in this `folder`")
	cmd.Flags().StringVarP(&page, "output", "o", "",
		"write the report to this `file` (default "+demoReport+", here or in --dir)")
	return cmd
}

func (a *app) demoIn(ctx context.Context, dir, page string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	if err := a.demo(ctx, dir, page); err != nil {
		return err
	}
	a.PrintDemoKept(dir, demoPlan)
	return nil
}

// demo takes the same path as a user's own files do, through a folder.
func (a *app) demo(ctx context.Context, dir, page string) error {
	if err := writeDemoFiles(dir, demo.Files()...); err != nil {
		return err
	}
	j, err := a.load(filepath.Join(dir, demo.Study), studyFlags{})
	if err != nil {
		return err
	}
	p := j.Periods[0]
	a.PrintDemoSheets(j, p)
	designed := p.Design(job.DesignOptions{})
	a.PrintDemoDesign(designed)
	if len(designed.Plans) < len(p.Chosen.Signals) {
		return job.Failure(timing.Problem("not every signal has a safe plan"))
	}
	a.PrintDemoComparison(j, p.Measure(p.Plans), designed)

	a.PrintDemoStoring()
	j, err = a.saveDemoPlan(j, designed, dir)
	if err != nil {
		return err
	}
	if err := a.rehearse(ctx, j); err != nil {
		return err
	}

	a.PrintDemoReporting()
	j.Study.Name = a.Lang.Sprintf("%s (synthetic data)", j.Study.Name)
	return a.report(ctx, j, page, "", nil, nil)
}

// saveDemoPlan writes the plan, and returns the job of the file as it is read back.
func (a *app) saveDemoPlan(j *job.Job, designed *job.Retimed, dir string) (*job.Job, error) {
	file := &study.PlanFile{}
	file.Set(designed.Period.ID, designed.Plans)
	data, err := j.MarshalPlans(filepath.Join(dir, demoPlan), file)
	if err != nil {
		return nil, err
	}
	if err := writeDemoFiles(dir, demo.File{Name: demoPlan, Data: data}); err != nil {
		return nil, err
	}
	return a.choose(j.Study, j.Path, studyFlags{job.Choice{Plan: filepath.Join(dir, demoPlan)}})
}

// rehearse pushes a job's plans to simulated controllers, and prints a short account.
func (a *app) rehearse(ctx context.Context, j *job.Job) error {
	p, err := fleet.PrepareRehearsal(ctx, j, &progress{app: a})
	if err != nil {
		return err
	}
	defer p.Close()
	a.fleetView().PrintPreparedPushBriefly(j, p)
	const yes = true
	a.applyPush(ctx, p, yes)
	a.fleetView().PrintPushEnd(j, p)
	return p.Err
}

// writeDemoFiles never replaces a file that the user has changed.
func writeDemoFiles(dir string, all ...demo.File) error {
	for _, f := range all {
		path := filepath.Join(dir, f.Name)
		old, err := files.Read(path)
		switch {
		case errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return err
		case !bytes.Equal(old, f.Data):
			return timing.Problem("%s differs from the demo's own, and is kept: choose another folder", path)
		}
	}
	for _, f := range all {
		if err := files.Write(filepath.Join(dir, f.Name), f.Data); err != nil {
			return err
		}
	}
	return nil
}
