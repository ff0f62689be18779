package fleet

import (
	"slices"

	"retime/controller"
	"retime/internal/job"
	"retime/timing"
)

// Outcome is how a push, a rollback or a comparison stands. The values of those that end one
// are the "result" of its JSON.
type Outcome string

// Before an end.
const (
	// NotTried means that a rehearsal's simulator could not be started.
	NotTried Outcome = ""
	// Ready means that the work is prepared, and waits to be applied or declined.
	Ready Outcome = "ready"
)

// The ends.
const (
	Stored    Outcome = "stored"    // every controller was read back holding the plan
	Unchanged Outcome = "unchanged" // there was nothing to write
	DryRun    Outcome = "dry-run"   // it stopped before writing, as was asked
	Refused   Outcome = "refused"   // it could not go ahead, or was declined; nothing was written
	Restored  Outcome = "restored"  // the old values were read back
	Unknown   Outcome = "unknown"   // some controller may hold the old values or the new
	Differs   Outcome = "differs"   // some controller does not hold the plan
	Unread    Outcome = "unread"    // some controller could not be compared
)

// Result is what a push, a rollback or a comparison has found and done so far.
type Result struct {
	Outcome Outcome
	// Number is that of the push in the journal, or zero if it has none.
	Number    int
	Standings []Standing
	// Notes are those of preparing. Later has the findings that only applying brought.
	job.Notes
	Later []timing.Finding
	// Err says why it did not succeed.
	Err error
}

// Decline ends work that was ready, without writing.
func (r *Result) Decline(why error) { r.end(Refused, why) }

func (r *Result) end(outcome Outcome, err error) {
	r.Outcome = outcome
	r.Err = err
}

// noteLater keeps those findings of applied updates that are new.
func (r *Result) noteLater(updates []*controller.Update) {
	known := job.DistinctFindings(r.Findings)
	r.Later = job.DistinctFindings(known, findingsOf(updates))[len(known):]
}

// The states that a controller has besides those of the journal.
const (
	StateUnread    controller.State = "unread"
	StateUnchanged controller.State = "unchanged"
	StateDiffers   controller.State = "differs"
)

// offsetObject is the name of a pattern's offset in NTCIP 1202.
const offsetObject = "patternOffsetTime"

// Standing is where one controller stands.
type Standing struct {
	Signal, Address string
	Identity        controller.Identity
	State           controller.State
	Changes         []controller.Change
	Err             error

	update *controller.Update // nil for a past push, since which the study's names may have changed
}

// Describe words one of the changes.
func (s Standing) Describe(c controller.Change) controller.Description {
	if s.update == nil {
		return new(controller.Update).Describe(c)
	}
	return s.update.Describe(c)
}

// ChangesOffset reports whether a pattern's offset is among the changes.
func (s Standing) ChangesOffset() bool {
	return slices.ContainsFunc(s.Changes, func(c controller.Change) bool { return c.Key.Object == offsetObject })
}

// standingsOf describes updates that have not been applied.
func standingsOf(updates []*controller.Update) []Standing {
	var standings []Standing
	for _, u := range updates {
		s := Standing{Signal: u.Target.Signal, Address: u.Target.Address, Identity: u.Identity, State: StateUnread, Err: u.Err, update: u}
		if u.Record != nil && u.Err == nil {
			s.Changes = u.Record.Changes()
			s.State = StateUnchanged
			if u.Differs() {
				s.State = StateDiffers
			}
		}
		standings = append(standings, s)
	}
	return standings
}

func findingsOf(updates []*controller.Update) []timing.Finding {
	var findings []timing.Finding
	for _, u := range updates {
		findings = append(findings, u.Findings...)
	}
	return findings
}
