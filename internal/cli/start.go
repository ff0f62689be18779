package cli

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"retime/internal/job"
	"retime/internal/study"
	"retime/internal/view"
)

func newInitCommand(a *app) *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use:     "init [FILE]",
		GroupID: groupStart,
		Short:   "Write a commented study to start from",
		Long: `Write a commented study to start from. It designs as it stands. FILE is study.yaml unless
given, and must not exist; -o replaces a file.`,
		Example: "  retime init\n  retime init avenida.yaml",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if output != "" && len(args) > 0 {
				return usageError(cmd, "give FILE or -o, not both")
			}
			if output == "" {
				output = append(args, "study.yaml")[0]
				if _, err := os.Lstat(output); err == nil {
					return fmt.Errorf("%s exists already: choose another name, or replace it with -o", output)
				}
			}
			if err := a.writeOutput(cmd.Context(), output, study.Starter()); err != nil {
				return err
			}
			a.Say("It describes a synthetic street. Edit it to describe yours.")
			a.Next("design", output, "-o", "plan.yaml")
			return nil
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to this `file`, even if it exists")
	return cmd
}

func newImportCommand(a *app) *cobra.Command {
	var f studyFlags
	var output string
	cmd := &cobra.Command{
		Use:     "import FILE -o STUDY",
		GroupID: groupStart,
		Short:   "Turn a Synchro UTDF file or a SUMO scenario into a study",
		Long: `Turn a Synchro UTDF file or a SUMO configuration into a study that you can edit, to add
periods, crossings or controller addresses. The other commands also read such files directly.`,
		Example: "  retime import synchro.csv -o study.yaml\n  retime import synchro.csv --corridor 1,2,3 -o study.yaml",
		Args:    takes("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if output == "" {
				return usageError(cmd, "missing -o STUDY")
			}
			s, err := a.loadStudy(args[0], f)
			if err != nil {
				return err
			}
			data, err := study.Marshal(s.Document)
			if err != nil {
				return err
			}
			if err := a.checkOutput(output); err != nil {
				return err
			}
			object := a.printImport(args[0], s)
			if err := a.writeOutput(cmd.Context(), output, data); err != nil {
				return err
			}
			a.Next("design", output, "-o", "plan.yaml")
			return a.PrintJSON(object)
		},
	}
	f.addInput(cmd)
	a.jsonFlag(cmd)
	cmd.Flags().StringVarP(&output, "output", "o", "", "write the study to this `file`")
	return cmd
}

type importJSON struct {
	Intersections []importedJSON `json:"intersections"`
	Corridors     []importedJSON `json:"corridors"`
	view.NotesJSON
}

type importedJSON struct {
	ID            string   `json:"id"`
	Name          string   `json:"name,omitempty"`
	Intersections []string `json:"intersections,omitempty"`
}

func (a *app) printImport(path string, s *study.Study) importJSON {
	doc := s.Document
	object := importJSON{[]importedJSON{}, []importedJSON{}, a.Notes(s.Findings, s.Assumptions)}
	for i := range doc.Intersections {
		object.Intersections = append(object.Intersections, importedJSON{ID: doc.Intersections[i].ID, Name: doc.Intersections[i].Name})
	}
	for _, c := range doc.Corridors {
		object.Corridors = append(object.Corridors, importedJSON{c.ID, c.Name, c.Intersections})
	}
	a.Heading("%s · standard %s", path, s.Standard.Name)
	a.Say("Junctions: %d. Corridors: %d.", len(doc.Intersections), len(doc.Corridors))
	g := view.NewTable(view.TextColumn("Corridor"), view.TextColumn("Name"), view.TextColumn("Junctions, outbound"))
	shown := worstFirst(a.Console, doc.Corridors, func(c study.Corridor) float64 { return float64(len(c.Intersections)) })
	for _, c := range shown {
		g.Row(c.ID, shorten(c.Name), job.SomeOf(c.Intersections))
	}
	a.Gap()
	a.PrintTable(g)
	if hidden := len(doc.Corridors) - len(shown); hidden > 0 {
		a.Say("    and %d more (--verbose shows all)", hidden)
	}
	a.PrintFindings(s.Findings)
	a.PrintAssumptions(s.Assumptions)
	return object
}
