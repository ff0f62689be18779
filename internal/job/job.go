// Package job is what a user asks of a study: open it, choose a part, design, coordinate,
// optimise, try a change, compare and save. The policy of each is decided here, once. The
// command line and the workbench only ask and show.
package job

import (
	"cmp"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"retime/coordination"
	"retime/internal/capacity/street"
	"retime/internal/format/input"
	"retime/internal/study"
	"retime/timing"
)

// Choice is the part of a study to work on, and the timing to start from. Each field is
// the flag of that name, and the zero value is the whole study with its own timing.
type Choice struct {
	Plan     string
	Period   string
	Standard string
	// Control is [Pretimed], or empty for the control that the study states.
	Control string
	// Only lists junctions and corridors.
	Only []string
	// Corridors holds each corridor's junctions, as "a,b,c".
	Corridors []string
}

// Job is a study with the periods, junctions and plan that the user chose.
type Job struct {
	Study  *study.Study
	Path   string
	Choice Choice
	// Periods is never empty. Free and flashing periods are not among them.
	Periods []Period
}

// Read reads a study, whatever its format, with the choice's standard and corridors.
func Read(path string, c Choice) (*study.Study, error) {
	return c.load(func(o input.Options) (*study.Study, error) { return input.Load(path, o) })
}

// Build is [Read] for a study that is being edited, and will be saved at a path.
func Build(doc *study.Document, path string, c Choice) (*study.Study, error) {
	return c.load(func(o input.Options) (*study.Study, error) { return input.Build(doc, path, o) })
}

func (c Choice) load(read func(input.Options) (*study.Study, error)) (*study.Study, error) {
	corridors, err := c.CorridorLists()
	if err != nil {
		return nil, err
	}
	s, err := read(input.Options{Standard: c.Standard, Corridors: corridors})
	if err != nil {
		return nil, err
	}
	if s.Document.Street != nil && s.Document.Street.DesignOffsets {
		street.UseRunningTimes(s, street.Options{})
	}
	return s, nil
}

// CorridorLists returns the junctions of each of the choice's corridors.
func (c Choice) CorridorLists() ([][]string, error) {
	var lists [][]string
	for _, corridor := range c.Corridors {
		ids := strings.Split(corridor, ",")
		if len(ids) < 2 {
			return nil, timing.Problem("--corridor %s: name two or more junctions, as a,b,c; --only picks a corridor by its id", corridor)
		}
		for i := range ids {
			ids[i] = strings.TrimSpace(ids[i])
		}
		lists = append(lists, ids)
	}
	return lists, nil
}

// Choose reads the choice's plan, and picks its periods and junctions. With a plan, the job
// has only the plan's periods.
func Choose(s *study.Study, path string, c Choice) (*Job, error) {
	stated := s
	if c.Control == Pretimed {
		s = asPretimed(stated)
	}
	sources, err := choosePeriods(s, c.Period)
	if err != nil {
		return nil, err
	}
	file := &study.PlanFile{}
	if c.Plan != "" {
		file, err = study.ReadPlan(c.Plan, stated)
		if err != nil {
			return nil, err
		}
	}
	j := &Job{Study: s, Path: path, Choice: c}
	var unplanned []string
	for _, source := range sources {
		plans := file.Period(source.ID)
		if c.Plan != "" && plans == nil {
			unplanned = append(unplanned, source.ID)
			continue
		}
		var asStated coordination.Plans
		if s != stated {
			asStated = overlay(stated.Period(source.ID).Network.Present(), plans)
			plans = allWithFixedSplits(plans)
		}
		p, err := newPeriod(s, source, c.Only, plans)
		if err != nil {
			return nil, err
		}
		p.asStated = asStated
		j.Periods = append(j.Periods, p)
	}
	if len(j.Periods) == 0 {
		return nil, timing.Problem("%s has no plan for period %s", c.Plan, SomeOf(unplanned))
	}
	j.noteUntimed(unplanned)
	return j, nil
}

// NeedTiming leaves out the periods that have no timing, and refuses a job with none at all.
func (j *Job) NeedTiming() error {
	var untimed []string
	unread := j.Periods[0].unreadProgram()
	for _, p := range j.Periods {
		if len(p.Plans) == 0 {
			untimed = append(untimed, p.ID)
		}
	}
	j.Periods = slices.DeleteFunc(j.Periods, func(p Period) bool { return len(p.Plans) == 0 })
	switch {
	case len(j.Periods) > 0:
		j.noteUntimed(untimed)
		return nil
	case j.Choice.Plan != "":
		return timing.Problem("%s times none of the chosen junctions", j.Choice.Plan)
	case unread != nil:
		return timing.Problem("%s has no timing that can be read. At %s, %s", j.Path, unread.Junction, unread.Message)
	}
	return timing.Problem("%s has no timing for the chosen junctions in period %s\nGive a plan with --plan; 'retime design %s -o plan.yaml' makes one",
		j.Path, SomeOf(untimed), ShellWord(j.Path))
}

// OnlySigns reports whether none of the chosen junctions has a signal.
func (j *Job) OnlySigns() bool {
	return len(j.Periods[0].Chosen.Signals) == 0 && len(j.Periods[0].Unsignalised) > 0
}

// Title is the study's name, or else its file's.
func (j *Job) Title() string { return cmp.Or(j.Study.Name, filepath.Base(j.Path)) }

// Single returns the job's period, for work that covers only one. asker is the command or
// flag that needs it.
func (j *Job) Single(asker string) (Period, error) { return j.single(timing.Say("%s", asker)) }

// single is [Job.Single] for work that is named in words. why completes "... needs".
func (j *Job) single(why timing.Phrase) (Period, error) {
	if len(j.Periods) == 1 {
		return j.Periods[0], nil
	}
	ids := make([]string, len(j.Periods))
	for i, p := range j.Periods {
		ids[i] = p.ID
	}
	return Period{}, timing.Problem("%s has several periods, so %s needs --period: one of %s", j.Path, why, SomeOf(ids))
}

// controllerCommands work on the controllers as they are, and so take no --control.
var controllerCommands = []string{"push", "pull", "diff", "activate", "status", "history", "rollback", "simulate"}

// Command spells another command on the same job, as its words after "retime".
func (j *Job) Command(name string, more ...string) []string {
	words := append([]string{name, j.Path}, more...)
	add := func(flag, value string) {
		if value != "" {
			words = append(words, flag, value)
		}
	}
	add("--period", j.Choice.Period)
	add("--only", strings.Join(j.Choice.Only, ","))
	add("--standard", j.Choice.Standard)
	if !slices.Contains(controllerCommands, name) {
		add("--control", j.Choice.Control)
	}
	for _, corridor := range j.Choice.Corridors {
		add("--corridor", corridor)
	}
	return words
}

// ShellWord quotes a word so that a suggested command can be pasted.
func ShellWord(word string) string {
	const special = " \t\"'$`&|;<>()*?[]{}!#~"
	if runtime.GOOS == "windows" && strings.ContainsAny(word, special) {
		return `"` + word + `"`
	}
	if runtime.GOOS != "windows" && strings.ContainsAny(word, special+`\`) {
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return word
}

// SomeOf lists names, or the first few of many.
func SomeOf(names []string) timing.Phrase {
	const most = 12
	if len(names) > most {
		return timing.Say("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return timing.Say("%s", strings.Join(names, ", "))
}
