package fleet

import (
	"errors"

	"retime/internal/fleet/journal"
	"retime/internal/job"
)

// PastPush is a push in the journal, and where it left each of the chosen controllers.
type PastPush struct {
	journal.Entry
	Standings []Standing
}

// History returns the pushes to a job's controllers, oldest first. It reaches none of them.
func History(j *job.Job, access Access) ([]PastPush, error) {
	f, err := connectForJournal(j, access)
	if err != nil {
		return nil, err
	}
	defer f.close()
	entries, err := f.readJournal()
	if err != nil {
		return nil, err
	}
	pushes := make([]PastPush, len(entries))
	for i, e := range entries {
		pushes[i].Entry = e
		for _, r := range e.Records {
			s := Standing{Signal: r.Signal, Address: r.Address, State: r.State, Changes: r.Changes()}
			if r.Error != "" {
				s.Err = errors.New(r.Error)
			}
			pushes[i].Standings = append(pushes[i].Standings, s)
		}
	}
	return pushes, nil
}
