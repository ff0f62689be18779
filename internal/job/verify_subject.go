package job

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"slices"

	"retime/timing"
)

// Subject tells what was verified, so that a result cannot vouch for anything else.
type Subject struct {
	Period string
	// Study and Plan are digests of their files, and Scope of the junctions, standard and control.
	Study, Plan, Scope string
}

func (j *Job) subjectOf(p Period) (Subject, error) {
	study, err := digestFiles(j.Study.Files...)
	if err != nil {
		return Subject{}, err
	}
	plan, err := digestFiles(j.Choice.Plan)
	if err != nil {
		return Subject{}, err
	}
	scope := []string{j.Study.Standard.Name, j.Choice.Control}
	for _, s := range p.Chosen.Signals {
		scope = append(scope, s.ID)
	}
	return Subject{p.ID, study, plan, fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%q", scope)))}, nil
}

// digestFiles ignores line endings, which change between systems.
func digestFiles(paths ...string) (string, error) {
	digest := sha256.New()
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			return "", err
		}
		digest.Write(bytes.ReplaceAll(data, []byte("\r"), nil))
	}
	return fmt.Sprintf("%x", digest.Sum(nil)), nil
}

// CheckVerified refuses a result, from the named file, that is not of this job's study and plan.
func (j *Job) CheckVerified(path string, verified Subject) error {
	if j.Choice.Plan == "" {
		return timing.Problem("%s verifies a plan: give that plan with --plan", path)
	}
	i := slices.IndexFunc(j.Periods, func(p Period) bool { return p.ID == verified.Period })
	own, err := j.subjectOf(j.Periods[max(i, 0)])
	switch {
	case err != nil:
		return err
	case own.Study != verified.Study:
		return timing.Problem("%s is for another study, or %s has changed since; run verify again", path, j.Path)
	case own.Plan != verified.Plan:
		return timing.Problem("%s is for another plan, or %s has changed since; run verify again", path, j.Choice.Plan)
	case i < 0:
		return timing.Problem("%s is for period %s, which the report does not cover", path, verified.Period)
	case own.Scope != verified.Scope:
		return timing.Problem("%s was made with another --only, --control or --standard; give both commands the same", path)
	}
	return nil
}
