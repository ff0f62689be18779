package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"retime/internal/fleet"
	"retime/internal/job"
	"retime/timing"
)

type inspectFlags struct {
	studyFlags
	output, compare string
	keepAlarms      bool
}

func newInspectCommand(a *app) *cobra.Command {
	var f inspectFlags
	cmd := &cobra.Command{
		Use:     "inspect STUDY|ADDRESS",
		GroupID: groupControllers,
		Short:   "Read all that a controller holds, and write nothing",
		Long: `Show a controller's name, phases, patterns, schedule, alarms and clock, and which objects it
lacks. -o saves every value, if all controllers were read; 'retime init --from' makes a study
of that file. Exit status 1 if any cannot be read, or differs from the file of --compare.`,
		Example: "  retime inspect ntcip://127.0.0.1:16101 -o held.json\n  retime inspect study.yaml --compare held.json",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return usageError(cmd, "missing STUDY or ADDRESS")
			}
			return takes("STUDY")(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if fleet.IsAddress(args[0]) && (f.Only != nil || f.Standard != "" || f.Corridors != nil) {
				return usageError(cmd, "--only, --standard and --corridor need a STUDY")
			}
			inspector, err := a.openInspector(args[0], f.studyFlags)
			if err != nil {
				return err
			}
			defer inspector.Close()
			a.protect(inspector.Files()...)
			return a.inspect(cmd.Context(), inspector, f)
		},
	}
	f.addOnly(cmd)
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "save every value to this `file`")
	cmd.Flags().StringVar(&f.compare, "compare", "", "show what has changed since this saved `file`")
	cmd.Flags().BoolVar(&f.keepAlarms, "keep-alarms", false, "do not read the two alarm objects that reading clears")
	controllerFlags(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) openInspector(argument string, f studyFlags) (*fleet.Inspector, error) {
	if fleet.IsAddress(argument) {
		return fleet.InspectAddress(argument, a.access())
	}
	j, err := a.loadControllers(argument, f)
	if err != nil {
		return nil, err
	}
	return fleet.InspectStudy(j, a.access())
}

func (a *app) inspect(ctx context.Context, inspector *fleet.Inspector, f inspectFlags) error {
	earlier, err := a.readInspection(f.compare)
	if err == nil && f.output != "" {
		err = a.checkOutput(f.output)
	}
	if err != nil {
		return err
	}
	found, err := inspector.Read(ctx, earlier, f.keepAlarms)
	if err != nil {
		return err
	}
	a.fleetView().PrintInspections(found)
	err = a.saveInspection(ctx, f.output, found.File)
	return errors.Join(found.Err, err, job.Failure(a.PrintJSON(a.fleetView().InspectionsJSON(found))))
}

// readInspection returns nil for no path.
func (a *app) readInspection(path string) (*fleet.InspectionFile, error) {
	if path == "" {
		return nil, nil
	}
	data, err := a.readInput(path)
	if err != nil {
		return nil, err
	}
	return fleet.ParseInspection(path, data)
}

func (a *app) saveInspection(ctx context.Context, path string, file *fleet.InspectionFile) error {
	if path == "" {
		return nil
	}
	if file == nil {
		return timing.Problem("%s was not written", path)
	}
	data, err := file.Marshal()
	if err != nil {
		return err
	}
	return a.writeOutput(ctx, path, data)
}
