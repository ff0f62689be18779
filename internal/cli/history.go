package cli

import (
	"github.com/spf13/cobra"

	"retime/internal/fleet"
)

func newHistoryCommand(a *app) *cobra.Command {
	var f studyFlags
	cmd := &cobra.Command{
		Use:     "history STUDY",
		GroupID: groupControllers,
		Short:   "List the pushes to the study's controllers",
		Long:    "List the journal's pushes to the study's controllers, oldest first. --verbose adds every value.",
		Example: "  retime history study.yaml\n  retime history study.yaml --only first --verbose",
		Args:    takes("STUDY"),
		RunE: func(_ *cobra.Command, args []string) error {
			j, err := a.loadControllers(args[0], f)
			if err != nil {
				return err
			}
			pushes, err := fleet.History(j, a.access())
			if err != nil {
				return err
			}
			a.fleetView().PrintHistory(pushes)
			return a.PrintJSON(a.fleetView().HistoryJSON(pushes))
		},
	}
	f.addOnly(cmd)
	controllerFlags(cmd)
	a.jsonFlag(cmd)
	return cmd
}
