package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"retime/internal/format/files"
	"retime/internal/job"
	"retime/internal/study"
	"retime/internal/study/demo"
	"retime/internal/view"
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
			a.Gap()
			a.Say("To try your own changes, keep the demo's files.")
			a.Next("demo", "--dir", "avenida")
			return nil
		},
	}
	cmd.Flags().StringVar(&dir, "dir", "", "leave the study, its sheets and the plan in this `folder`")
	cmd.Flags().StringVarP(&page, "output", "o", "", "write the report to this `file` (default "+demoReport+", here or in --dir)")
	return cmd
}

func (a *app) demoIn(ctx context.Context, dir, page string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	if err := a.demo(ctx, dir, page); err != nil {
		return err
	}
	a.Gap()
	a.Say("Wrote %s, %s, %s and %s in %s", demo.Study, demo.Counts, demo.Survey, demoPlan, dir)
	a.Next("whatif", filepath.Join(dir, demo.Study), "--plan", filepath.Join(dir, demoPlan), "--sweep", "offset:estacao")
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
	a.PrintTitle(j, p)
	a.Say("A synthetic avenue of five signals. Today they all turn green together, every 110 s.")
	a.Heading("1. Read the field sheets, %s and %s", demo.Counts, demo.Survey)
	a.printFieldData(p)

	a.Heading("2. Design clearances, cycle, splits and offsets")
	result := p.Design(job.DesignOptions{})
	after := result.Outcome
	a.PrintPhases(after)

	a.Heading("3. Validate the plan")
	a.PrintVerdict(len(result.Plans), result.Findings)
	a.PrintAssumptions(result.Assumptions)
	if len(result.Plans) < len(p.Chosen.Signals) {
		return failure(timing.Problem("not every signal has a safe plan"))
	}

	a.Heading("4. Compare it with the present timing")
	a.PrintPresentAndPlan(j, p.Measure(p.Plans), after)

	a.Heading("5. Store it in the controllers, and read it back")
	data, err := study.MarshalPlan(j.Study, &study.PlanFile{Periods: []study.PeriodPlans{{ID: p.ID, Plans: result.Plans}}})
	if err == nil {
		err = writeDemoFiles(dir, demo.File{Name: demoPlan, Data: data})
	}
	if err == nil {
		j, err = a.choose(j.Study, j.Path, studyFlags{job.Choice{Plan: filepath.Join(dir, demoPlan)}})
	}
	if err == nil {
		err = a.rehearse(ctx, j)
	}
	if err != nil {
		return err
	}

	a.Heading("6. Write the report, with its time-space diagrams")
	j.Study.Name = a.Lang.Sprintf("%s (synthetic data)", j.Study.Name)
	return a.report(ctx, j, page, "")
}

// writeDemoFiles never replaces a file that the user has changed.
func writeDemoFiles(dir string, all ...demo.File) error {
	for _, f := range all {
		path := filepath.Join(dir, f.Name)
		if old, err := files.Read(path); err == nil && !bytes.Equal(old, f.Data) {
			return fmt.Errorf("%s differs from the demo's own, and is kept: choose another folder", path)
		} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	for _, f := range all {
		if err := files.Write(filepath.Join(dir, f.Name), f.Data); err != nil {
			return err
		}
	}
	return nil
}

// printFieldData sums up what the sheets gave each junction of the avenue.
func (a *app) printFieldData(p job.Period) {
	g := view.NewTable(view.TextColumn("Junction"), view.TextColumn("Name"), view.NumberColumn("Peak hour", "veh"), view.NumberColumn("PHF", ""),
		view.NumberColumn("Saturation EB", "pcu/h a lane"), view.NumberColumn("Saturation WB", "pcu/h a lane"))
	for _, s := range p.Chosen.Signals {
		junction := &s.Junctions[0]
		var volume, flow timing.Flow
		for _, approach := range junction.Approaches {
			for _, m := range approach.Movements {
				volume, flow = volume+m.Volume, flow+m.Flow()
			}
		}
		cells := []any{junction.ID, junction.Name, view.Fixed(volume, 0), view.Fixed(volume/flow, 2)}
		for _, bound := range []timing.Compass{timing.East, timing.West} {
			lanes := junction.Approach(bound).Lanes
			through := lanes[slices.IndexFunc(lanes, func(g timing.LaneGroup) bool { return g.Carries(timing.Through) })]
			cells = append(cells, view.Fixed(through.SaturationFlow/timing.Flow(through.Count), 0))
		}
		g.Row(cells...)
	}
	a.Gap()
	a.PrintTable(g)
}
