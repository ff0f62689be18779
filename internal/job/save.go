package job

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"slices"

	"retime/internal/format/files"
	"retime/internal/study"
	"retime/timing"
)

// MarshalPlans returns the content for a plan file. It keeps the periods and junctions of the
// file at that path which --period and --only left out.
func (j *Job) MarshalPlans(path string, file *study.PlanFile) ([]byte, error) {
	if j.Choice.Period == "" && j.Choice.Only == nil {
		return study.MarshalPlan(j.Study, file)
	}
	var only []string
	if j.Choice.Only != nil {
		for _, s := range j.Periods[0].Chosen.Signals {
			only = append(only, s.ID)
		}
	}
	return study.MergePlan(path, j.Study, file, only)
}

// SamePlan reports whether two plans are alike. It compares clones, in which empty lists are.
func SamePlan(p, q *timing.Plan) bool {
	return p == q || p != nil && q != nil && reflect.DeepEqual(p.Clone(), q.Clone())
}

// PlanStore is a plan file that is saved again and again, and never over another's change.
type PlanStore struct {
	Path  string
	job   *Job
	known []byte // the content last seen; nil if the file is yet to be written
}

// OpenPlanStore checks at once that a plan can be saved at a path.
func (j *Job) OpenPlanStore(path string) (*PlanStore, error) {
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return nil, timing.Problem("%s cannot be saved: there is no folder %s", path, filepath.Dir(path))
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, timing.Problem("%s cannot be saved: it is not a file", path)
	}
	known, _ := files.Read(path)
	return &PlanStore{path, j, known}, nil
}

// Save writes the whole file or nothing.
func (s *PlanStore) Save(file *study.PlanFile) error {
	if found, err := files.Read(s.Path); err == nil && !bytes.Equal(found, s.known) {
		return timing.Problem("%s was changed by something else, and is kept; download this plan instead", s.Path)
	}
	if err := RefuseInput(s.Path, s.job.Study.Files); err != nil {
		return err
	}
	data, err := s.job.MarshalPlans(s.Path, file)
	if err != nil {
		return err
	}
	if err := files.Write(s.Path, data); err != nil {
		return err
	}
	s.known = data
	return nil
}

// RefuseInput refuses an output path that leads to an input, under any name.
func RefuseInput(path string, inputs []string) error {
	if i := slices.IndexFunc(inputs, func(input string) bool { return files.Same(path, input) }); i >= 0 {
		return timing.Problem("%s is the input %s, which is never replaced: choose another output", path, inputs[i])
	}
	return nil
}
