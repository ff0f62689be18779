package cli

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"retime/controller"
	"retime/internal/fleet"
	"retime/internal/fleet/journal"
	"retime/internal/format/files"
	"retime/internal/job"
	"retime/internal/view"
	"retime/timing"
)

type rollbackFlags struct{ yes, dryRun, force bool }

// addOnly gives a command --only, with --standard and --corridor, but no --period.
func (f *studyFlags) addOnly(cmd *cobra.Command) {
	cmd.Flags().StringSliceVar(&f.Only, "only", nil, "work on these junctions or corridors alone, as `id,id`")
	f.addInput(cmd)
}

func newRollbackCommand(a *app) *cobra.Command {
	var f studyFlags
	var o rollbackFlags
	cmd := &cobra.Command{
		Use:     "rollback STUDY",
		GroupID: groupControllers,
		Short:   "Undo the last push",
		Long: `Undo the last push to the study's controllers that is not yet undone, from the journal.
It also settles a push that was cut off. A value that someone else has changed since is not
overwritten without --force. Run it again to undo the push before.`,
		Example: "  retime rollback study.yaml\n  retime rollback study.yaml --yes",
		Args:    takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			j, err := a.loadControllers(args[0], f)
			if err != nil {
				return err
			}
			return a.rollback(cmd.Context(), j, o)
		},
	}
	f.addOnly(cmd)
	cmd.Flags().BoolVarP(&o.yes, "yes", "y", false, "do not ask")
	cmd.Flags().BoolVar(&o.dryRun, "dry-run", false, "show the difference and stop")
	cmd.Flags().BoolVar(&o.force, "force", false, "overwrite values that someone else has changed since the push")
	controllerFlags(cmd)
	a.jsonFlag(cmd)
	return cmd
}

// journalled is [app.connect] for the journal's commands, to which a study without addresses just has no history.
func (a *app) journalled(j *job.Job) (*fleet.Fleet, error) {
	targets := chosenTargets(j)
	if len(withoutAddress(targets)) == len(targets) {
		return &fleet.Fleet{}, nil
	}
	f, _, err := a.connect(j, targets)
	return f, err
}

func (a *app) rollback(ctx context.Context, j *job.Job, o rollbackFlags) error {
	f, err := a.journalled(j)
	if err != nil {
		return err
	}
	defer f.Close()
	log, err := a.lockJournal()
	if err != nil {
		return err
	}
	defer func() { _ = log.Close() }() // it only lets go of the lock
	if _, err := a.readHistory(f); err != nil {
		return err
	}
	rb := controller.PrepareRollback(ctx, f.Targets, o.force)
	standings, findings := standingsOf(rb.Updates)
	for i := range standings {
		standings[i].changes = rb.Changes(i)
	}
	findings = append(findings, a.outOfReach(j, f, rb.Push)...)
	result, err := a.undo(ctx, rb, log, o, standings, findings)
	return errors.Join(err, a.PrintJSON(pushJSON{Push: rb.Push, Result: result, Controllers: controllersJSON(standings), NotesJSON: a.Notes(findings, nil)}))
}

// outOfReach warns of controllers that this push, or a later one from the same study,
// changed at addresses that the study no longer has.
func (a *app) outOfReach(j *job.Job, f *fleet.Fleet, push int) (findings []timing.Finding) {
	entries, _ := journal.Read(a.settings.stateDir, func(address string) bool { return !f.Has(address) }) // it has just been read
	for _, e := range entries {
		for _, r := range e.Records {
			if !r.Undone() && (e.Push == push || e.Push > push && j.Choice.Only == nil && files.Same(e.Study, j.Path)) {
				findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: "not-rolled-back", Junction: r.Signal,
					Message: timing.Say("push %d also changed %s, which is not among the chosen controllers", e.Push, r.Address)})
			}
		}
	}
	return findings
}

func (a *app) undo(ctx context.Context, rb *controller.Rollback, log *journal.Journal, o rollbackFlags, standings []standing, findings []timing.Finding) (string, error) {
	if rb.Push == 0 {
		a.Say("There is nothing to undo.")
		a.PrintFindings(findings)
		return "unchanged", nil
	}
	a.Heading("Undoing push %d", rb.Push)
	a.printChanges(standings, view.NumberColumn("Before the push", ""))
	a.PrintFindings(findings)
	if !rb.Ready() {
		return "refused", failure(timing.Problem("push %d cannot be undone as it stands (errors: %d); nothing was changed", rb.Push, job.CountErrors(findings)))
	}
	if o.dryRun {
		a.Gap()
		a.Say("Dry run: nothing was written.")
		return "dry-run", failure(controllerErrors(standings))
	}
	if err := a.confirm(ctx, o.yes, timing.Say("Restore these controllers (%d)?", len(standings))); err != nil {
		return "refused", err
	}
	err := rb.Apply(ctx, log)
	var later []timing.Finding
	for i, u := range rb.Updates {
		if standings[i].state, standings[i].err = string(u.Record.State), u.Err; !u.Record.Undone() {
			standings[i].state = string(controller.Unknown)
		}
		later = append(later, u.Findings...)
	}
	a.printStandings(standings)
	a.PrintFindings(job.DistinctFindings(findings, later)[len(job.DistinctFindings(findings)):])
	if err != nil {
		if each := controllerErrors(standings); errors.Is(each, controller.ErrUnreachable) {
			err = each
		}
		return "unknown", failure(timing.Problem("%w\nPush %d is not wholly undone: run rollback again to settle the unknown controllers", err, rb.Push))
	}
	a.Gap()
	a.Say("Push %d is undone: the old values were read back.", rb.Push)
	return "restored", nil
}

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
			controllers, err := a.journalled(j)
			if err != nil {
				return err
			}
			entries, err := a.readHistory(controllers)
			if err != nil {
				return err
			}
			return a.printHistory(entries)
		},
	}
	f.addOnly(cmd)
	controllerFlags(cmd)
	a.jsonFlag(cmd)
	return cmd
}

type historyJSON struct {
	journal.Entry
	Controllers []controllerJSON `json:"controllers"`
}

func (a *app) printHistory(entries []journal.Entry) error {
	if len(entries) == 0 {
		a.Say("The journal has no push to these controllers.")
	}
	pushes := []historyJSON{}
	for _, e := range entries {
		var source any = filepath.Base(e.Plan)
		if e.Plan == "" {
			source = timing.Say("the study's timing")
		}
		a.Heading("Push %d · %s · %s · %s · %s", e.Push, e.Time.Format(time.DateTime), e.User, source, strings.Join(e.Periods, ", "))
		g := view.NewTable(view.TextColumn("Junction"), view.TextColumn("Controller"), view.NumberColumn("Values", ""), view.TextColumn("State"), view.TextColumn("Error"))
		values := view.NewTable(view.TextColumn("Junction"), view.TextColumn("Setting"), view.NumberColumn("Before", ""), view.NumberColumn("After", ""))
		var standings []standing
		for _, r := range e.Records {
			o := standing{signal: r.Signal, address: r.Address, state: string(r.State), changes: r.Changes()}
			if r.Error != "" {
				o.err = errors.New(r.Error)
			}
			standings = append(standings, o)
			g.Row(o.signal, o.address, len(o.changes), stateText(o.state), strings.ReplaceAll(r.Error, "\n", "; "))
			for _, c := range o.changes {
				d := new(controller.Update).Describe(c) // the study's names may have changed since
				values.Row(o.signal, d.Setting, d.Old, d.New)
			}
		}
		a.PrintTable(g)
		if a.Verbose {
			a.Gap()
			a.PrintTable(values)
		}
		pushes = append(pushes, historyJSON{e, controllersJSON(standings)})
	}
	return a.PrintJSON(map[string]any{"pushes": pushes})
}
