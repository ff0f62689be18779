package cli

import (
	"time"

	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"retime/internal/job"
	"retime/internal/study"
)

// studyFlags choose what part of a STUDY a command works on, and with which timing.
type studyFlags struct{ job.Choice }

// add gives a command --period, --only, --standard and --corridor.
func (f *studyFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.Period, "period", "", "work on this `period` alone (default every period)")
	cmd.Flags().StringSliceVar(&f.Only, "only", nil, "work on these junctions or corridors alone, as `id,id`")
	f.addInput(cmd)
}

// addInput gives a command only --standard and --corridor.
func (f *studyFlags) addInput(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.Standard, "standard", "",
		"`rules` in place of the study's: contran, mutcd, basic or an agency's file")
	cmd.Flags().StringArrayVar(&f.Corridors, "corridor", nil,
		"a corridor's junctions in outbound order, as `id,id,id`; repeat it for each corridor")
}

// addPlan gives a command --plan as well as the flags of [studyFlags.add].
func (f *studyFlags) addPlan(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.Plan, "plan", "", "plan `file` (default the study's own timing)")
	f.add(cmd)
}

// addControl gives --control to a command that judges or makes a timing.
func (f *studyFlags) addControl(cmd *cobra.Command) {
	wordFlag(cmd, &f.Control, "control", "take actuated signals as running fixed splits", job.Pretimed)
}

// jsonFlag gives a command --json. With it, the console drops all text, and only the
// command's object reaches standard output.
func (a *app) jsonFlag(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&a.json, "json", false, "print one JSON object and nothing else")
}

// loadStudy reads STUDY, and guards its files against being replaced by an output.
func (a *app) loadStudy(path string, f studyFlags) (*study.Study, error) {
	started := time.Now()
	s, err := job.Read(path, f.Choice)
	if err != nil {
		return nil, err
	}
	a.protect(s.Files...)
	a.protect(s.LogoFile())
	a.log.Info("read the study", zap.Strings("files", s.Files), zap.Duration("took", time.Since(started)))
	return s, nil
}

// load opens the job of STUDY and its flags. With --json, it has exactly one period.
func (a *app) load(path string, f studyFlags) (*job.Job, error) {
	s, err := a.loadStudy(path, f)
	if err != nil {
		return nil, err
	}
	j, err := a.choose(s, path, f)
	if err == nil && a.json {
		_, err = j.Single("--json")
	}
	return j, err
}

func (a *app) choose(s *study.Study, path string, f studyFlags) (*job.Job, error) {
	if f.Plan != "" {
		a.protect(f.Plan)
	}
	return job.Choose(s, path, f.Choice)
}

// loadTimed is [app.load] for a command that works on a timing.
func (a *app) loadTimed(path string, f studyFlags) (*job.Job, error) {
	j, err := a.load(path, f)
	if err != nil {
		return nil, err
	}
	return j, j.NeedTiming()
}

// loadToJudge is [app.loadTimed], but junctions without signals need no timing.
func (a *app) loadToJudge(path string, f studyFlags) (*job.Job, error) {
	j, err := a.load(path, f)
	if err != nil || j.OnlySigns() {
		return j, err
	}
	return j, j.NeedTiming()
}
