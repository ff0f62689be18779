package cli

import (
	"context"

	"retime/internal/fleet/starter"
)

// initFrom writes the study that a user's file gives.
func (a *app) initFrom(ctx context.Context, from, output string) error {
	a.protect(from)
	made, err := starter.From(from)
	if err != nil {
		return err
	}
	a.PrintNotes(made.Notes)
	if err := a.writeOutput(ctx, output, made.Text); err != nil {
		return err
	}
	a.Next("validate", output)
	return nil
}
