package cli

import (
	"context"

	"github.com/spf13/cobra"

	"retime/controller"
	"retime/internal/fleet"
	"retime/internal/job"
	"retime/internal/view/controllers"
	"retime/timing"
)

// addOnly gives a command --only, with --standard and --corridor, but no --period.
func (f *studyFlags) addOnly(cmd *cobra.Command) {
	cmd.Flags().StringSliceVar(&f.Only, "only", nil, "work on these junctions or corridors alone, as `id,id`")
	f.addInput(cmd)
}

// loadControllers is [app.load] for a command that is about controllers, not periods.
func (a *app) loadControllers(path string, f studyFlags) (*job.Job, error) {
	s, err := a.loadStudy(path, f)
	if err != nil {
		return nil, err
	}
	return a.choose(s, path, f)
}

// access gathers the settings that bear on controllers.
func (a *app) access() fleet.Access {
	return fleet.Access{
		Link:           controller.Link{Timeout: a.settings.timeout, Attempts: a.settings.retries + 1},
		Community:      string(a.settings.snmpCommunity),
		WriteCommunity: string(a.settings.snmpWriteCommunity),
		StateDir:       a.settings.stateDir,
	}
}

// fleetView prints the results of package fleet.
func (a *app) fleetView() controllers.Console { return controllers.Console{Console: a.Console} }

// applyIfAgreed applies a change to the controllers if it is ready and the user agrees.
func (a *app) applyIfAgreed(ctx context.Context, r *fleet.Result, apply func(context.Context), yes bool, question timing.Phrase) {
	if r.Outcome != fleet.Ready {
		return
	}
	if err := a.confirm(ctx, yes, question); err != nil {
		r.Decline(err)
		return
	}
	apply(ctx)
	a.fleetView().PrintApplied(r)
}
