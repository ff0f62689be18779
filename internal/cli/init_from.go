package cli

import (
	"github.com/spf13/cobra"

	"retime/internal/fleet/starter"
)

// initFrom writes the study that a user's file gives.
func (a *app) initFrom(cmd *cobra.Command, from, output string, f *firstStudyFlags) error {
	options, err := f.options(cmd, output)
	if err != nil {
		return err
	}
	a.protect(from, f.standard)
	if err := a.checkOutput(output); err != nil {
		return err
	}
	options.Translate = a.Lang.Phrase
	made, err := starter.From(from, options)
	if err == nil && !made.Counted {
		err = refuseSheetFlags(cmd)
	}
	if err != nil {
		return err
	}
	a.PrintNotes(made.Notes)
	if err := a.writeOutput(cmd.Context(), output, made.Text); err != nil {
		return err
	}
	if made.Counted {
		a.Next("design", output, "-o", "plan.yaml")
	} else {
		a.Next("validate", output)
	}
	return nil
}
