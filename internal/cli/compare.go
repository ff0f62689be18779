package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"retime/internal/capacity/street"
	"retime/internal/job"
	"retime/internal/view"
)

func newCompareCommand(a *app) *cobra.Command {
	var f studyFlags
	var plans []string
	var signs bool
	cmd := &cobra.Command{
		Use:     "compare STUDY [PLAN...]",
		GroupID: groupJudge,
		Short:   "Put plans side by side, with the vehicle-hours that each saves",
		Long: `Put plans side by side on the same traffic. The first is the base. One plan alone is compared
with the study's own timing, which is called "present" in a longer list. A signal that a plan
leaves out keeps its present timing.`,
		Example: "  retime compare study.yaml --plan plan.yaml\n  retime compare study.yaml present webster.yaml optimized.yaml\n  retime compare study.yaml --priority --only second",
		Args: func(cmd *cobra.Command, args []string) error {
			return takes("STUDY")(cmd, args[:min(len(args), 1)])
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			names := slices.Concat(plans, args[1:])
			if signs {
				return a.compareControl(cmd, args[0], f, names)
			}
			if len(names) == 1 {
				names = []string{job.PresentName, names[0]}
			}
			if len(names) == 0 || slices.Contains(names, "") {
				return usageError(cmd, "missing a plan to compare")
			}
			return a.compare(args[0], f, names)
		},
	}
	cmd.Flags().StringArrayVar(&plans, "plan", nil, "a plan `file`; repeat it for each")
	cmd.Flags().BoolVar(&signs, "priority", false, "set signs against a designed signal, at the junctions without signals and those of --only")
	f.add(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) compareControl(cmd *cobra.Command, path string, f studyFlags, plans []string) error {
	if len(plans) > 0 {
		return usageError(cmd, "--priority designs its own signals, so it takes no plan")
	}
	j, err := a.load(path, f)
	if err != nil {
		return err
	}
	return a.priorityJunctions(j, street.Options{}, true)
}

type compareJSON struct {
	Period string         `json:"period"`
	Plans  []comparedJSON `json:"plans"`
	view.NotesJSON
}

type comparedJSON struct {
	Plan              string      `json:"plan"`
	VehicleHoursSaved view.Number `json:"vehicle_hours_saved"`
	resultJSON
}

func (a *app) compare(path string, f studyFlags, names []string) error {
	s, err := a.loadStudy(path, f)
	if err != nil {
		return err
	}
	j, comparisons, err := job.Compare(s, path, f.Choice, names)
	if err != nil {
		return err
	}
	if _, err := j.Single("--json"); a.json && err != nil {
		return err
	}
	var object compareJSON
	for _, c := range comparisons {
		object = a.comparePeriod(j, c)
	}
	return a.PrintJSON(object)
}

func (a *app) comparePeriod(j *job.Job, c job.Comparison) compareJSON {
	object := compareJSON{Period: c.Period.ID, NotesJSON: a.Notes(c.Findings, c.Assumptions)}
	var candidates []candidate
	var grades []*street.Assessment
	for i, side := range c.Sides {
		candidates = append(candidates, candidate{c.Names[i], side.Outcome})
		grades = append(grades, side.Graded)
		saved := view.Rounded(c.Sides[0].Outcome.VehicleHours-side.Outcome.VehicleHours, 2)
		object.Plans = append(object.Plans, comparedJSON{c.Names[i], saved, a.outcomeJSON(c.Period, side.Outcome, job.Notes{}.With(side.Outcome))})
		object.Plans[i].addGrades(side.Graded)
	}
	a.printTitle(j, c.Period)
	a.printComparison(j, candidates)
	a.printGradeChange(j, candidates, grades)
	a.printSavings(candidates)
	if slices.ContainsFunc(candidates, func(c candidate) bool { return c.Errors() > 0 }) {
		a.Gap()
		a.Say("A timing with errors is not safe to run. 'retime validate' lists them.")
	}
	a.PrintNotes(c.Notes)
	return object
}
