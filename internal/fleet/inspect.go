package fleet

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"retime/controller"
	"retime/internal/job"
	"retime/timing"
)

// Inspector reads all that some controllers hold. It neither writes to them nor opens the journal.
type Inspector struct {
	fleet *fleet
	// known holds each controller's id and address as the user gave them, options included.
	known []SavedController
}

// IsAddress reports whether a command's argument is a controller's address, and not a file.
func IsAddress(argument string) bool { return strings.Contains(argument, "://") }

// InspectStudy understands the addresses of a job's controllers. Nothing is sent yet.
func InspectStudy(j *job.Job, access Access) (*Inspector, error) {
	f, err := connect(j, chosenTargets(j), access)
	if err != nil {
		return nil, err
	}
	in := &Inspector{fleet: f}
	for _, t := range f.targets {
		in.known = append(in.known, SavedController{ID: t.Signal, Address: j.Study.Controllers[t.Signal].Address})
	}
	return in, nil
}

// InspectAddress is [InspectStudy] for a controller that no study names.
func InspectAddress(address string, access Access) (*Inspector, error) {
	f := newFleet(access)
	e, err := f.understand(address, nil)
	if err != nil {
		return nil, err
	}
	f.targets = []*controller.Target{{Signal: e.name(), Address: e.name(), ReferenceAssumed: true}}
	f.endpoints = []endpoint{e}
	f.dial()
	return &Inspector{f, []SavedController{{Address: strings.TrimSpace(address)}}}, nil
}

// Files lists the register maps that were read, which no output may replace.
func (in *Inspector) Files() []string { return in.fleet.files }

// Close ends the connections.
func (in *Inspector) Close() { in.fleet.close() }

// Inspected is one controller as it was found.
type Inspected struct {
	// Signal is empty for a bare address.
	Signal, Address string
	controller.Inspection
	// Earlier is what it is compared with, if anything.
	Earlier *SavedController
}

// Differs reports whether the controller has changed since it was saved.
func (c Inspected) Differs() bool {
	return c.Earlier != nil && c.Inventory != nil && len(c.Inventory.Since(c.Earlier.Inventory)) > 0
}

// Inspections is what an [Inspector] found.
type Inspections struct {
	Controllers []Inspected
	Findings    []timing.Finding
	// File is nil unless every controller was read, and is the one that its study names.
	File *InspectionFile
	// Err says which could not be read, or differ from the earlier file.
	Err error
}

// Read reads every controller, and compares each with an earlier file unless that is nil.
// It returns an error, with nothing sent, if the file lacks one of them.
func (in *Inspector) Read(ctx context.Context, earlier *InspectionFile, keepAlarms bool) (*Inspections, error) {
	all := &Inspections{Findings: slices.Clone(in.fleet.leftOut), File: &InspectionFile{}}
	for i, t := range in.fleet.targets {
		c := Inspected{Signal: in.known[i].ID, Address: t.Address}
		if earlier != nil {
			c.Earlier = in.findIn(earlier, i)
		}
		if earlier != nil && c.Earlier == nil {
			return nil, timing.Problem("%s holds no controller with the id or address of %s; --only chooses junctions", earlier.Path, t.Signal)
		}
		all.Controllers = append(all.Controllers, c)
	}
	var standings []Standing
	var changed []string
	for i, found := range controller.Inspect(ctx, in.fleet.targets, keepAlarms) {
		t := in.fleet.targets[i]
		all.Controllers[i].Inspection = found
		all.Findings = append(all.Findings, found.Findings...)
		standings = append(standings, Standing{Signal: t.Signal, Address: t.Address, Err: found.Err})
		if all.Controllers[i].Differs() {
			changed = append(changed, t.Signal)
		}
		saved := in.known[i]
		saved.ReadAt = time.Now().Truncate(time.Second)
		saved.Inventory = found.Inventory
		all.File.Controllers = append(all.File.Controllers, saved)
	}
	err := controllerErrors(standings)
	if timing.HasErrors(all.Findings) {
		err = errors.Join(err, timing.Problem("a controller is not the one that the study describes"))
	}
	if err != nil {
		all.File = nil
	}
	if changed != nil {
		err = errors.Join(err, timing.Problem("not as in %s: %s", earlier.Path, job.SomeOf(changed)))
	}
	all.Err = job.Failure(err)
	return all, nil
}

// findIn finds a controller in a file by its id, or else its address. If one controller is compared
// with a file of one, and either has no id, they are a pair: a spare on the bench has its own address.
func (in *Inspector) findIn(file *InspectionFile, i int) *SavedController {
	id := in.known[i].ID
	for _, matches := range []func(SavedController) bool{
		func(c SavedController) bool { return id != "" && c.ID == id },
		func(c SavedController) bool {
			e, err := in.fleet.transportOf(c.Address).parse(c.Address)
			return err == nil && e.place() == in.fleet.endpoints[i].place()
		},
		func(c SavedController) bool {
			return len(in.known) == 1 && len(file.Controllers) == 1 && (id == "" || c.ID == "")
		},
	} {
		if at := slices.IndexFunc(file.Controllers, matches); at >= 0 {
			return &file.Controllers[at]
		}
	}
	return nil
}

// Label names the controller in a message.
func (c Inspected) Label() string { return cmp.Or(c.Signal, c.Address) }
