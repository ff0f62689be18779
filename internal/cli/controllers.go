package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/schollz/progressbar/v3"

	"retime/controller"
	"retime/internal/fleet"
	"retime/internal/fleet/journal"
	"retime/internal/job"
	"retime/internal/view"
	"retime/internal/view/locale"
	"retime/timing"
)

// loadControllers is [app.load] for a command that is about controllers, not periods.
func (a *app) loadControllers(path string, f studyFlags) (*job.Job, error) {
	s, err := a.loadStudy(path, f)
	if err != nil {
		return nil, err
	}
	return a.choose(s, path, f)
}

// needPatterns refuses periods whose place in the controllers the study does not say.
func needPatterns(j *job.Job) error {
	for _, p := range j.Periods {
		if p.Pattern == 0 {
			return timing.Problem("%s has several periods, so each needs its controller pattern: add\n  periods:\n    - {id: %s, pattern: 1}\nwith a line for each", j.Path, p.ID)
		}
	}
	return nil
}

// plannedTargets describes the chosen signals that have a plan. The others are never pushed.
func plannedTargets(j *job.Job) []*controller.Target {
	plans := fleet.Plans{}
	for _, p := range j.Periods {
		plans[p.ID] = p.Plans
	}
	signals := slices.DeleteFunc(slices.Clone(j.Periods[0].Chosen.Signals), func(s *timing.Signal) bool {
		return !slices.ContainsFunc(j.Periods, func(p job.Period) bool { return p.Plans[s.ID] != nil })
	})
	return fleet.Targets(j.Study, signals, plans)
}

// chosenTargets describes the chosen signals, without plans.
func chosenTargets(j *job.Job) []*controller.Target {
	return fleet.Targets(j.Study, j.Periods[0].Chosen.Signals, nil)
}

func withoutAddress(targets []*controller.Target) (signals []string) {
	for _, t := range targets {
		if t.Address == "" {
			signals = append(signals, t.Signal)
		}
	}
	return signals
}

// sampleAddress shows how to give the first target an address. An imported study already has
// the key, with an offset reference that must not be lost.
func sampleAddress(targets []*controller.Target) string {
	const address = "ntcip://127.0.0.1:16101"
	if len(targets) == 0 || targets[0].ReferenceAssumed {
		return "controller: " + address
	}
	return fmt.Sprintf("controller: {address: %q, offset_reference: %s}", address, targets[0].OffsetReference)
}

// connect reaches those of some targets that have an address, and warns of the others.
func (a *app) connect(j *job.Job, targets []*controller.Target) (*fleet.Fleet, []timing.Finding, error) {
	var findings []timing.Finding
	for _, signal := range withoutAddress(targets) {
		findings = append(findings, timing.Finding{Severity: timing.Warning, Rule: "no-controller", Junction: signal,
			Message: timing.Say("the study gives it no controller address, so it is left out")})
	}
	if len(findings) == len(targets) {
		return nil, nil, timing.Problem("%s gives none of the chosen junctions a controller address, such as\n  %s", j.Path, sampleAddress(targets))
	}
	f, err := fleet.Connect(slices.DeleteFunc(targets, func(t *controller.Target) bool { return t.Address == "" }), fleet.Access{
		Link:      controller.Link{Timeout: a.settings.timeout, Attempts: a.settings.retries + 1},
		Community: string(a.settings.snmpCommunity), WriteCommunity: string(a.settings.snmpWriteCommunity), Dir: filepath.Dir(j.Path), Study: j.Study.Controllers})
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", j.Path, err)
	}
	a.protect(f.Files...)
	return f, findings, nil
}

// readHistory gives each target its records, and returns the pushes that they belong to.
func (a *app) readHistory(f *fleet.Fleet) ([]journal.Entry, error) {
	if a.settings.stateDir == "" {
		return nil, nil
	}
	byAddress := map[string]*controller.Target{}
	for _, t := range f.Targets {
		byAddress[t.Address] = t
	}
	entries, err := journal.Read(a.settings.stateDir, func(address string) bool { return byAddress[address] != nil })
	if err != nil {
		return nil, err
	}
	for _, e := range entries {
		for _, r := range e.Records {
			if t := byAddress[r.Address]; t != nil {
				t.History = append(t.History, r)
			}
		}
	}
	return entries, nil
}

// reach is [app.connect] and [app.readHistory] for a command that only reads the journal.
func (a *app) reach(j *job.Job, targets []*controller.Target) (*fleet.Fleet, []timing.Finding, error) {
	f, findings, err := a.connect(j, targets)
	if err == nil {
		_, err = a.readHistory(f)
	}
	return f, findings, err
}

func (a *app) lockJournal() (*journal.Journal, error) {
	if a.settings.stateDir == "" {
		return nil, timing.Problem("there is no folder for the journal: set RETIME_STATE_DIR or --state-dir")
	}
	j, err := journal.Lock(a.settings.stateDir)
	if errors.Is(err, journal.ErrLocked) {
		return nil, failure(timing.Problem("another push or rollback is running; try again when it has ended"))
	}
	return j, err
}

// canAsk reports whether a person sees the output and can answer.
func (a *app) canAsk() bool { return view.IsTerminal(a.stdin) && !a.json }

// confirm asks a question, unless yes is set. Anything but a yes is an error.
func (a *app) confirm(ctx context.Context, yes bool, question timing.Phrase) error {
	if yes {
		return nil
	}
	if !a.canAsk() {
		return timing.Problem("there is no terminal to ask on, so nothing was changed: add --yes")
	}
	fmt.Fprint(a.stderr, "\n", a.Lang.Sprintf("%s [y/N]", question), " ")
	answers := make(chan string, 1)
	go func() {
		line, _ := bufio.NewReader(a.stdin).ReadString('\n')
		answers <- strings.ToLower(strings.TrimSpace(line))
	}()
	select {
	case <-ctx.Done():
		return timing.Problem("%w: nothing was changed", ctx.Err())
	case answer := <-answers:
		if !slices.Contains([]string{"y", "yes", "s", "sim"}, answer) {
			return failure(timing.Problem("nothing was changed"))
		}
		return nil
	}
}

// progress shows on a terminal how many controllers are done.
type progress struct {
	*app
	bar *progressbar.ProgressBar
}

// during shows a bar while work runs.
func (p *progress) during(label timing.Phrase, total int, work func()) {
	p.bar = p.newBar(label, total)
	work()
	_ = p.bar.Finish() // a bar that cannot be drawn harms nothing
}

func (p *progress) step() { _ = p.bar.Add(1) }

// controllerJSON is one controller in the object of push, diff, rollback or history.
type controllerJSON struct {
	ID      string       `json:"id"`
	Address string       `json:"address"`
	State   string       `json:"state"`
	Error   string       `json:"error,omitempty"`
	Changes []changeJSON `json:"changes"`
}

// changeJSON has values in the units of the NTCIP object.
type changeJSON struct {
	controller.Change
	Label string `json:"label"`
}

// standing is one controller's line in a report.
type standing struct {
	signal, address string
	state           string // for JSON; see stateText
	changes         []controller.Change
	err             error
	update          *controller.Update // which words the changes
}

// The states that a controller has besides those of the journal.
const (
	stateUnread    = "unread"
	stateUnchanged = "unchanged"
	stateDiffers   = "differs"
)

func stateText(state string) timing.Phrase {
	return map[string]timing.Phrase{
		stateUnread: timing.Say("not read"), stateUnchanged: timing.Say("holds the plan"), stateDiffers: timing.Say("differs"),
		string(controller.Stored): timing.Say("stored and read back"), string(controller.Restored): timing.Say("restored"),
		string(controller.Untouched): timing.Say("not changed"), string(controller.Unknown): timing.Say("UNKNOWN"),
		string(controller.Pending): timing.Say("not reached"), string(controller.Writing): timing.Say("unknown: stopped while writing"),
		string(controller.Restoring): timing.Say("unknown: stopped while restoring"),
	}[state]
}

// standingsOf describes updates that have not been applied, and gathers their findings.
func standingsOf(updates []*controller.Update) (standings []standing, findings []timing.Finding) {
	for _, u := range updates {
		o := standing{signal: u.Target.Signal, address: u.Target.Address, state: stateUnread, err: u.Err, update: u}
		if u.Record != nil && u.Err == nil {
			if o.state, o.changes = stateDiffers, u.Record.Changes(); !u.Differs() {
				o.state = stateUnchanged
			}
		}
		standings, findings = append(standings, o), append(findings, u.Findings...)
	}
	return standings, findings
}

func controllersJSON(standings []standing) []controllerJSON {
	list := make([]controllerJSON, len(standings))
	for i, o := range standings {
		list[i] = controllerJSON{ID: o.signal, Address: o.address, State: o.state, Changes: []changeJSON{}}
		if o.err != nil {
			list[i].Error = o.err.Error()
		}
		for _, c := range o.changes {
			list[i].Changes = append(list[i].Changes, changeJSON{c, c.Key.Label()})
		}
	}
	return list
}

// printChanges shows every value that differs. None is hidden, as this is what a person agrees to.
func (a *app) printChanges(standings []standing, after view.Column) {
	g := view.NewTable(view.TextColumn("Junction"), view.TextColumn("Period"), view.TextColumn("Phase"), view.TextColumn("Setting"), view.NumberColumn("Controller", ""), after)
	for _, o := range standings {
		signal := o.signal
		for _, c := range o.changes {
			d := o.update.Describe(c)
			g.Row(signal, strings.Join(d.Periods, ", "), d.Phase, d.Setting, d.Old, d.New)
			signal = ""
		}
	}
	if g.Len() > 0 {
		a.Heading("Differences")
		a.PrintTable(g)
	}
}

// printChangesTo is [app.printChanges] against a job's plan, whose offsets count from the first green.
func (a *app) printChangesTo(j *job.Job, standings []standing) {
	after := view.NumberColumn("Plan", "")
	if j.Choice.Plan == "" {
		after = view.NumberColumn("Study", "")
	}
	a.printChanges(standings, after)
	if slices.ContainsFunc(standings, func(o standing) bool {
		return slices.ContainsFunc(o.changes, func(c controller.Change) bool { return c.Key.Object == "patternOffsetTime" })
	}) {
		a.Say("  Offsets count from each controller's own reference point, so they may not be the plan's figures.")
	}
}

func (a *app) printStandings(standings []standing) {
	g := view.NewTable(view.TextColumn("Junction"), view.TextColumn("Controller"), view.NumberColumn("Values", ""), view.TextColumn("State"))
	for _, o := range standings {
		g.Row(o.signal, o.address, view.UnlessZero(len(o.changes)), stateText(o.state))
	}
	a.Heading("Controllers")
	a.PrintTable(g)
}

// controllerErrors joins the errors of controllers, each with its signal.
func controllerErrors(standings []standing) error {
	var all fleetError
	for _, o := range standings {
		if o.err != nil {
			all.signals, all.errs = append(all.signals, o.signal), append(all.errs, fmt.Errorf("%s: %w", o.signal, o.err))
			all.simulable = all.simulable || errors.Is(o.err, controller.ErrUnreachable) && fleet.Loopback(o.address)
		}
	}
	if all.errs == nil {
		return nil
	}
	return all
}

// fleetError spells out only its first errors, as a network that is down gives one for each signal.
type fleetError struct {
	signals []string
	errs    []error
	// simulable says that one which does not answer is on this computer.
	simulable bool
}

func (e fleetError) Unwrap() []error { return e.errs }

func (e fleetError) Error() string { return locale.English().Explain(e) }

// Phrase lets the error be translated.
func (e fleetError) Phrase() timing.Phrase {
	told := errors.Join(e.errs...)
	if len(e.errs) > view.ErrorsPerRule+1 {
		told = timing.Problem("%w\nand also at %s (--json has every error)", errors.Join(e.errs[:view.ErrorsPerRule]...), job.SomeOf(e.signals[view.ErrorsPerRule:]))
	}
	if e.simulable {
		told = timing.Problem("%w\nA loopback address is this computer: 'retime simulate STUDY', in another terminal, serves a controller there", told)
	}
	return timing.Say("%v", told)
}
