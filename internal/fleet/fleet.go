// Package fleet is what a user asks of a study's controllers: push, roll back, pull, compare,
// activate, and simulate them. The policy of each is decided here. It prints nothing.
//
// Work that writes has two steps. A Prepare function reads and judges, and returns what it
// would do, for a person to see and agree to. Apply then does it. A Prepare function returns
// an error only if the work could not begin; how it went from there is in its result.
package fleet

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"retime/controller"
	"retime/internal/fleet/journal"
	"retime/internal/job"
	"retime/internal/rule"
	"retime/timing"
)

// Access is what it takes to speak to controllers. It belongs to the computer, not to a study.
type Access struct {
	Link                      controller.Link
	Community, WriteCommunity string
	// StateDir holds the journal. Without it there is no history, and nothing may be written.
	StateDir string
}

// fleet is controllers that can be reached.
type fleet struct {
	access    Access
	targets   []*controller.Target
	endpoints []endpoint // one for each target
	// leftOut warns of the signals that have no address.
	leftOut []timing.Finding

	studyPath  string   // register maps are named from its folder
	files      []string // the register maps that were read
	transports []transport
	servers    []io.Closer      // of simulated controllers
	journal    *journal.Journal // nil unless it is locked
}

func newFleet(access Access) *fleet {
	f := &fleet{access: access}
	for _, p := range protocols {
		f.transports = append(f.transports, p.open(f))
	}
	return f
}

// connect gives each target that has an address its device, and a plain form of that address.
// Nothing is sent yet.
func connect(j *job.Job, targets []*controller.Target, access Access) (*fleet, error) {
	f := newFleet(access)
	f.studyPath = j.Path
	for _, t := range targets {
		if t.Address != "" {
			f.targets = append(f.targets, t)
			continue
		}
		why := timing.Say("the study gives it no controller address, so it is left out")
		f.leftOut = append(f.leftOut, warning(rule.NoController, t.Signal, why))
	}
	if len(f.targets) == 0 {
		return nil, timing.Problem("%s gives none of the chosen junctions a controller address, such as\n  %s",
			j.Path, sampleAddress(targets))
	}
	var errs []error
	users := f.unchosen(j)
	for _, t := range f.targets {
		e, err := f.understand(t.Address, users)
		if err != nil {
			errs = append(errs, timing.Problem("controller of %s: %w", t.Signal, err))
			continue
		}
		users[e.place()] = t.Signal
		t.Address = e.name()
		f.endpoints = append(f.endpoints, e)
	}
	if len(errs) > 0 {
		return nil, fmt.Errorf("%s: %w", j.Path, errors.Join(errs...))
	}
	f.dial()
	return f, nil
}

// reach is [connect] for work that also needs each controller's history.
func reach(j *job.Job, targets []*controller.Target, access Access) (*fleet, error) {
	f, err := connect(j, targets, access)
	if err != nil {
		return nil, err
	}
	if _, err := f.readJournal(); err != nil {
		f.close()
		return nil, err
	}
	return f, nil
}

// unchosen returns the study's other signals, by the place of their controllers. Two at one
// place are a mistake even if only one is written. A faulty address among them stops no work.
func (f *fleet) unchosen(j *job.Job) map[string]string {
	others := maps.Clone(j.Study.Controllers)
	for _, t := range f.targets {
		delete(others, t.Signal)
	}
	users := map[string]string{}
	for _, signal := range slices.Sorted(maps.Keys(others)) {
		address := others[signal].Address
		if e, err := f.transportOf(address).parse(address); err == nil {
			users[e.place()] = signal
		}
	}
	return users
}

// understand reads an address, and checks it against the places that signals already use.
func (f *fleet) understand(address string, users map[string]string) (endpoint, error) {
	e, err := f.transportOf(address).parse(address)
	if err != nil {
		return nil, err
	}
	if err := e.resolve(); err != nil {
		return nil, err
	}
	if other, taken := users[e.place()]; taken {
		return nil, timing.Problem("%s is also the controller of %s; if one controller runs both, use controlled_by",
			e.name(), other)
	}
	return e, e.joinLine()
}

func (f *fleet) dial() {
	for i, e := range f.endpoints {
		f.targets[i].Device = e.device()
	}
}

// close lets go of the journal, ends the connections, and stops any simulated controllers.
func (f *fleet) close() {
	if f == nil {
		return
	}
	if f.journal != nil {
		_ = f.journal.Close() // it only lets go of the lock
	}
	for _, t := range f.targets {
		if t.Device != nil {
			_ = t.Device.Close() // all that was written has been read back
		}
	}
	for _, server := range f.servers {
		_ = server.Close()
	}
}

func warning(rule, signal string, message timing.Phrase) timing.Finding {
	return timing.Finding{Severity: timing.Warning, Rule: rule, Junction: signal, Message: message}
}
