package controller

import (
	"encoding/json"
	"slices"

	"retime/controller/internal/mib"
)

// Journal keeps records durably. Its methods return once the data is on disk, and may
// be called from several goroutines.
type Journal interface {
	// Begin adds the records of a new push, and sets their Push.
	Begin(records []*Record) error
	// Save updates a record of this push or an earlier one.
	Save(r *Record) error
}

// Record is what one push does to one controller, and how far it got. A [Journal] must keep
// it as JSON, which also holds what a rollback needs.
type Record struct {
	Push            int
	Signal, Address string
	State           State
	// Error says why the push or its undoing failed.
	Error string

	// opened is Writing or Restoring while a transaction of ours may be open.
	opened State
	// steps are written and read back in order, and undone in reverse.
	steps []journalStep
	// spareHolds is the pattern whose plan this push put in the spare pattern.
	spareHolds int
	// setID is the controller's own checksum of its database after the push, if it has one.
	setID int
}

// recordJSON is the stored form, which every later release must read.
type recordJSON struct {
	Push       int           `json:"push"`
	Signal     string        `json:"signal"`
	Address    string        `json:"address"`
	State      State         `json:"state"`
	Opened     State         `json:"opened,omitempty"`
	Steps      []journalStep `json:"steps"`
	SpareHolds int           `json:"spare_holds,omitempty"`
	SetID      int           `json:"set_id,omitempty"`
	Error      string        `json:"error,omitempty"`
}

// MarshalJSON implements [json.Marshaler].
func (r Record) MarshalJSON() ([]byte, error) {
	return json.Marshal(recordJSON{r.Push, r.Signal, r.Address, r.State, r.opened, r.steps, r.spareHolds, r.setID, r.Error})
}

// UnmarshalJSON implements [json.Unmarshaler].
func (r *Record) UnmarshalJSON(data []byte) error {
	var j recordJSON
	if err := json.Unmarshal(data, &j); err != nil {
		return err
	}
	for _, step := range j.Steps {
		for i, c := range step.Changes {
			// Earlier releases recorded lists of phases with the controller's padding.
			step.Changes[i] = Change{c.Key, mib.Unpadded(c.Key, c.Old), mib.Unpadded(c.Key, c.New)}
		}
	}
	*r = Record{j.Push, j.Signal, j.Address, j.State, j.Error, j.Opened, j.Steps, j.SpareHolds, j.SetID}
	return nil
}

// State is how far a push got on one controller.
type State string

// A process that is killed leaves Pending, Writing or Restoring behind.
const (
	Pending   State = "pending"   // recorded, and nothing sent yet
	Writing   State = "writing"   // the new values are being sent
	Stored    State = "stored"    // the new values were read back
	Restoring State = "restoring" // the old values are being sent
	Restored  State = "restored"  // the old values were read back
	Untouched State = "untouched" // the push ended without changing this controller
	Unknown   State = "unknown"   // the old values could not be confirmed
	Overtaken State = "overtaken" // it holds neither the old plan nor the new, and was left so
)

// Undone reports whether nothing of the push remains in the controller.
func (r *Record) Undone() bool { return r.State == Restored || r.State == Untouched }

// journalStep is one write.
type journalStep struct {
	// Changes may include values that stay, because the others only make sense with them.
	Changes []Change `json:"changes"`
	// Idle is a pattern that must not be running, as this step is not atomic.
	Idle int `json:"idle,omitempty"`
	// Scratch says that nothing called that pattern before the push.
	Scratch bool `json:"scratch,omitempty"`
}

// Change is a value before and after.
type Change struct {
	Key Key   `json:"key"`
	Old Value `json:"old"`
	New Value `json:"new"`
}

// Changes lists the values that the push alters, in the order written.
func (r *Record) Changes() []Change { return altered(r.values()) }

// altered leaves out the values that stay.
func altered(values []Change) []Change {
	return slices.DeleteFunc(slices.Clone(values), func(c Change) bool { return c.Old == c.New })
}

func (r *Record) values() []Change { return valuesOf(r.steps) }

func valuesOf(steps []journalStep) []Change {
	var all []Change
	for _, step := range steps {
		all = append(all, step.Changes...)
	}
	return all
}

func keysOf(changes []Change) []Key {
	keys := make([]Key, len(changes))
	for i, c := range changes {
		keys[i] = c.Key
	}
	return keys
}

// reversed returns the changes that undo these.
func reversed(changes []Change) []Change {
	back := make([]Change, len(changes))
	for i, c := range changes {
		back[len(changes)-1-i] = Change{c.Key, c.New, c.Old}
	}
	return back
}

// missing returns the changes whose new value db does not hold.
func missing(db Database, changes []Change) []Change {
	return slices.DeleteFunc(slices.Clone(changes), func(c Change) bool {
		v, ok := db[c.Key]
		return ok && mib.Unpadded(c.Key, v) == mib.Unpadded(c.Key, c.New)
	})
}

// mayOwnTransaction reports whether an open transaction can be the one that r opened.
// It cannot if that one has plainly been committed.
func (r *Record) mayOwnTransaction(db Database) bool {
	switch r.opened {
	case Writing:
		return len(missing(db, r.Changes())) > 0
	case Restoring:
		return len(missing(db, reversed(r.Changes()))) > 0
	default:
		return false
	}
}
