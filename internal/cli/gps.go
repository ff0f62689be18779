package cli

import (
	"context"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/field/gps"
	"retime/internal/job"
	"retime/internal/view"
	"retime/timing"
)

// trackFlags say how to read and match GPS tracks.
type trackFlags struct{ job.Tracks }

func (f *trackFlags) add(cmd *cobra.Command) {
	f.Options = gps.Usual()
	boundedFlag(cmd, &f.Within, "within", 5, 200, "`metres` from the corridor's line within which a GPS fix counts")
	boundedFlag(cmd, &f.Gap, "gap", 2, 60, "`seconds` without a GPS fix that end a moving car's run")
	cmd.Flags().StringVar(&f.Zone, "time-zone", "", "`zone` of the signals' clocks, as America/Sao_Paulo or -03:00 (default the study's)")
}

// addRuns gives --runs to a command of a STUDY. Arguments after STUDY are then tracks too, as a
// shell makes them of --runs *.gpx.
func (f *trackFlags) addRuns(cmd *cobra.Command, usage string) {
	f.add(cmd)
	cmd.Flags().StringArrayVar(&f.Files, "runs", nil, usage)
	check := cmd.Args
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(f.Files) > 0 && len(args) > 1 {
			f.Files = append(f.Files, args[1:]...)
			args = args[:1]
		}
		return check(cmd, args)
	}
}

// match is nil without tracks.
func (f *trackFlags) match(a *app, j *job.Job) (*job.Drives, error) {
	if len(f.Files) == 0 {
		return nil, nil
	}
	a.protect(f.Files...)
	return j.MatchTracks(f.Tracks)
}

func newGPSCommand(a *app) *cobra.Command {
	var f studyFlags
	var tracks trackFlags
	var outputs []string
	tolerance := 10.0
	cmd := &cobra.Command{
		Use:     "gps STUDY RUN...",
		GroupID: groupJudge,
		Short:   "Measure travel times and stops from GPX or CSV tracks",
		Long: `Match the tracks of floating cars to the study's corridors, whose junctions need a latitude and
a longitude. Give the travel time, stops, delay and cruise speed of each run and link, their
means, and how many runs are needed.`,
		Example: `  retime gps study.yaml monday.gpx tuesday.csv
  retime gps study.yaml *.gpx --period am -o runs.svg -o runs.csv`,
		Args: func(cmd *cobra.Command, args []string) error {
			return takes("STUDY", "RUN")(cmd, args[:min(len(args), 2)])
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := a.loadStudy(args[0], f)
			if err != nil {
				return err
			}
			j, err := a.choose(s, args[0], f)
			if err != nil {
				return err
			}
			tracks.Files = args[1:]
			drives, err := tracks.match(a, j)
			if err != nil {
				return err
			}
			return a.showDrives(cmd.Context(), j, drives.Means(tolerance), outputs)
		},
	}
	f.addPlan(cmd)
	tracks.add(cmd)
	cmd.Flags().StringVar(&tracks.Sheet, "sheet", "", "`name` of the workbook's sheet to read")
	boundedFlag(cmd, &tolerance, "tolerance", 1, 50, "error in `percent` to which the mean travel time is wanted")
	cmd.Flags().StringArrayVarP(&outputs, "output", "o", nil,
		"write this `file`: .svg for the time-space diagram, .csv for street runs; repeat it for both")
	a.jsonFlag(cmd)
	return cmd
}

// showDrives makes every output before it writes any.
func (a *app) showDrives(ctx context.Context, j *job.Job, means job.DriveMeans, outputs []string) error {
	contents := make([][]byte, len(outputs))
	for i, path := range outputs {
		err := a.checkOutput(path)
		if err == nil {
			contents[i], err = a.drivesFile(j, means.Drives, path)
		}
		if err != nil {
			return err
		}
	}
	object := a.PrintDrives(means, a.Notation(j.Study.Units))
	for i, path := range outputs {
		if err := a.writeOutput(ctx, path, contents[i]); err != nil {
			return err
		}
	}
	return a.PrintJSON(object)
}

func (a *app) drivesFile(j *job.Job, drives *job.Drives, path string) ([]byte, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".csv":
		return view.RunsSheet(drives)
	case ".svg":
		if err := j.NeedTiming(); err != nil {
			return nil, err
		}
		return view.RunsDiagram(j, drives, a.Notation(j.Study.Units))
	}
	return nil, timing.Problem("cannot write %s: end its name in .svg for the diagram, or .csv for the sheet", path)
}
