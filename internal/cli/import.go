package cli

import (
	"os"
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/job/merge"
	"retime/internal/study"
)

func newImportCommand(a *app) *cobra.Command {
	var f studyFlags
	var output string
	cmd := &cobra.Command{
		Use:     "import FILE | PERIOD=FILE... -o STUDY",
		GroupID: groupStart,
		Short:   "Turn a Synchro UTDF file or a SUMO scenario into a study",
		Long: `Turn a Synchro UTDF file or a SUMO configuration into a study that you can edit, to add
periods, crossings or controller addresses. The other commands also read such files directly.

With PERIOD=FILE for each period, several UTDF files of one network become one study. Each period
keeps its own traffic, phasing and timing. What differs in geometry or phasing is listed.`,
		Example: "  retime import synchro.csv -o study.yaml\n  retime import synchro.csv --corridor 1,2,3 -o study.yaml\n" +
			"  retime import am=am.csv pm=pm.csv -o study.yaml",
		Args: func(cmd *cobra.Command, args []string) error {
			if namesPeriods(args) {
				return nil
			}
			return takes("FILE")(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if output == "" {
				return usageError(cmd, "missing -o STUDY")
			}
			if namesPeriods(args) {
				return a.importPeriods(cmd, args, f, output)
			}
			s, err := a.loadStudy(args[0], f)
			if err != nil {
				return err
			}
			data, err := study.Marshal(s.Document)
			if err != nil {
				return err
			}
			return a.writeImported(cmd, output, data, func() any { return a.PrintImported(args[0], s) })
		},
	}
	f.addInput(cmd)
	a.jsonFlag(cmd)
	cmd.Flags().StringVarP(&output, "output", "o", "", "write the study to this `file`")
	return cmd
}

// namesPeriods tells PERIOD=FILE from a lone FILE, whose own name may hold the sign.
func namesPeriods(args []string) bool {
	if len(args) != 1 {
		return len(args) > 1
	}
	_, err := os.Lstat(args[0])
	return err != nil && strings.Contains(args[0], "=")
}

func (a *app) importPeriods(cmd *cobra.Command, args []string, f studyFlags, output string) error {
	files := make([]merge.File, len(args))
	for i, arg := range args {
		period, path, _ := strings.Cut(arg, "=")
		if path == "" {
			return usageError(cmd, "%q is not PERIOD=FILE; give each file its period, as in am=am.csv", arg)
		}
		data, err := a.readInput(path)
		if err != nil {
			return err
		}
		files[i] = merge.File{Period: strings.TrimSpace(period), Name: path, Data: data}
	}
	corridors, err := f.CorridorLists()
	if err != nil {
		return err
	}
	merged, err := merge.Periods(files, merge.Options{Standard: f.Standard, Corridors: corridors})
	if err != nil {
		return err
	}
	a.protect(merged.Study.Files...)
	return a.writeImported(cmd, output, merged.Text, func() any { return a.PrintMerged(files, merged) })
}

// writeImported shows a study, once it is known that it can be written, and writes it.
func (a *app) writeImported(cmd *cobra.Command, output string, data []byte, show func() (object any)) error {
	if err := a.checkOutput(output); err != nil {
		return err
	}
	object := show()
	if err := a.writeOutput(cmd.Context(), output, data); err != nil {
		return err
	}
	a.Next("design", output, "-o", "plan.yaml")
	return a.PrintJSON(object)
}
