package view

import (
	"encoding/json"

	"retime/internal/format/files"
	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/internal/simulation/verification"
	"retime/timing"
)

// verificationVersion is that of the stored result.
const verificationVersion = 1

// Verification is the object of verify, which it also stores for the report. Its own figures are
// for whole trips; those of its parts are for each vehicle that crosses a junction.
type Verification struct {
	Version int    `json:"version"`
	Period  string `json:"period"`
	Seeds   int    `json:"seeds"`
	simulatedJSON
	Network       verifiedPartJSON   `json:"network"`
	Corridors     []verifiedPartJSON `json:"corridors"`
	Intersections []verifiedPartJSON `json:"intersections"`
	Digests       digestsJSON        `json:"digests"`
	NotesJSON
}

type digestsJSON struct {
	Study string `json:"study"`
	Plan  string `json:"plan"`
	Scope string `json:"scope"`
}

type simulatedJSON struct {
	Vehicles    Number               `json:"vehicles"`
	Present     verifiedTimingJSON   `json:"present"`
	Plan        verifiedTimingJSON   `json:"plan"`
	Change      meanChangeJSON       `json:"change"`
	StopsChange meanChangeJSON       `json:"stops_change"`
	Verdict     verification.Verdict `json:"verdict"`
}

type verifiedTimingJSON struct {
	Delay     Number         `json:"delay"`
	Stops     Number         `json:"stops"`
	Predicted *predictedJSON `json:"predicted,omitempty"`
	// The rest are of whole trips only. The counts are summed over the seeds.
	DelayBySeed []Number `json:"delay_by_seed,omitempty"`
	Unentered   Number   `json:"never_entered,omitzero"`
	Unfinished  Number   `json:"never_finished,omitzero"`
	Teleports   Number   `json:"teleports,omitzero"`
	Collisions  Number   `json:"collisions,omitzero"`
	Spoiled     Number   `json:"spoiled_runs,omitzero"`
}

type predictedJSON struct {
	Delay Number `json:"delay"`
	Stops Number `json:"stops"`
	VC    Number `json:"max_vc"`
}

type meanChangeJSON struct {
	Mean Number `json:"mean"`
	Low  Number `json:"ci95_low"`
	High Number `json:"ci95_high"`
}

type verifiedPartJSON struct {
	ID   string `json:"id,omitempty"`
	Name string `json:"name,omitempty"`
	simulatedJSON
}

// The decimals that a result keeps.
const (
	delayDecimals = 2
	stopsDecimals = 3
)

// NewVerification describes a result.
func (c *Console) NewVerification(v *job.Verified) *Verification {
	object := &Verification{
		Version: verificationVersion, Period: v.Period.ID, Seeds: len(v.Runs[verification.Plan]),
		simulatedJSON: newSimulatedJSON(v.Runs.Trips()),
		Network:       newVerifiedPartJSON(v.Whole),
		Corridors:     []verifiedPartJSON{},
		Digests:       digestsJSON{v.Subject.Study, v.Subject.Plan, v.Subject.Scope},
		NotesJSON:     c.notesJSON(v.Notes),
	}
	object.Present.addRuns(v.Runs, verification.Present)
	object.Plan.addRuns(v.Runs, verification.Plan)
	for _, part := range v.Corridors {
		object.Corridors = append(object.Corridors, newVerifiedPartJSON(part))
	}
	for _, part := range v.Junctions {
		object.Intersections = append(object.Intersections, newVerifiedPartJSON(part))
	}
	return object
}

func newSimulatedJSON(c verification.Comparison) simulatedJSON {
	interval := func(change verification.Change, decimals int) meanChangeJSON {
		return meanChangeJSON{Rounded(change.Mean, decimals), Rounded(change.Low, decimals), Rounded(change.High, decimals)}
	}
	return simulatedJSON{
		Vehicles:    Rounded(c.Vehicles, 0),
		Present:     verifiedTimingJSON{Delay: Rounded(c.Delay.Present, delayDecimals), Stops: Rounded(c.Stops.Present, stopsDecimals)},
		Plan:        verifiedTimingJSON{Delay: Rounded(c.Delay.Plan, delayDecimals), Stops: Rounded(c.Stops.Plan, stopsDecimals)},
		Change:      interval(c.Delay, delayDecimals),
		StopsChange: interval(c.Stops, stopsDecimals),
		Verdict:     c.Verdict,
	}
}

func newVerifiedPartJSON(part job.VerifiedPart) verifiedPartJSON {
	// Tables round these again, and must still show the figures of compare.
	const decimals = 4
	predicted := func(t whatif.Totals) *predictedJSON {
		if t.Flow <= 0 {
			return &predictedJSON{}
		}
		return &predictedJSON{Rounded(t.Delay, decimals), Rounded(t.Stops, decimals), Rounded(t.VC, decimals)}
	}
	object := verifiedPartJSON{part.ID, part.Name, newSimulatedJSON(part.Simulated)}
	object.Present.Predicted = predicted(part.Present)
	object.Plan.Predicted = predicted(part.Plan)
	return object
}

func (t *verifiedTimingJSON) addRuns(runs verification.Result, timing int) {
	for _, run := range runs[timing] {
		t.DelayBySeed = append(t.DelayBySeed, Rounded(run.Trips.Delay/run.Trips.Vehicles, delayDecimals))
	}
	count := func(n int) Number { return Number{float64(n), true} }
	m := runs.Mishaps(timing)
	t.Unentered = count(m.Unentered)
	t.Unfinished = count(m.Unfinished)
	t.Teleports = count(m.Teleports)
	t.Collisions = count(m.Collisions)
	t.Spoiled = count(m.Spoiled)
}

// Marshal returns the file that [ReadVerification] reads.
func (v *Verification) Marshal() ([]byte, error) {
	data, err := json.MarshalIndent(v, "", "  ")
	return append(data, '\n'), err
}

// ReadVerification reads a stored result, and refuses one that is not of the job's study and plan.
func ReadVerification(j *job.Job, path string, data []byte) (*Verification, error) {
	v := &Verification{}
	text, err := files.Text(data)
	if err == nil {
		err = json.Unmarshal([]byte(text), v)
	}
	switch {
	case err != nil:
		return nil, timing.Problem("%s is not a result of 'retime verify -o': %w", path, err)
	case v.Version > verificationVersion:
		return nil, timing.Problem("%s is from a later release of retime", path)
	case v.Version < 1 || v.Seeds < 1 || v.Digests.Study == "" || !v.Change.Mean.Known:
		return nil, timing.Problem("%s is not a result of 'retime verify -o'", path)
	}
	subject := job.Subject{Period: v.Period, Study: v.Digests.Study, Plan: v.Digests.Plan, Scope: v.Digests.Scope}
	return v, j.CheckVerified(path, subject)
}

// UnmarshalJSON takes null for a number that is not known.
func (n *Number) UnmarshalJSON(data []byte) error {
	n.Known = string(data) != "null"
	return json.Unmarshal(data, &n.Value)
}
