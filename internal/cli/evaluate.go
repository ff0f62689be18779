package cli

import (
	"github.com/spf13/cobra"

	"retime/internal/job"
)

func newEvaluateCommand(a *app) *cobra.Command {
	var f studyFlags
	var sensitive bool
	cmd := &cobra.Command{
		Use:     "evaluate STUDY",
		GroupID: groupJudge,
		Short:   "Predict capacity, delay, stops, queues, level of service and bands",
		Long: `Predict how a timing performs in the peak 15 minutes: by lane group, approach, junction and
corridor, and at the junctions without signals. A faulty timing is evaluated too, and its findings are shown.`,
		Example: "  retime evaluate study.yaml\n  retime evaluate study.yaml --plan plan.yaml --period am --json",
		Args:    takes("STUDY"),
		RunE: func(_ *cobra.Command, args []string) error {
			j, err := a.loadToJudge(args[0], f)
			if err != nil {
				return err
			}
			return a.evaluate(j, sensitive)
		},
	}
	f.addPlan(cmd)
	f.addControl(cmd)
	cmd.Flags().BoolVar(&sensitive, "sensitivity", false,
		"also try both ends of each saturation flow's interval, and give the chance that a green fails to clear its queue")
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) evaluate(j *job.Job, sensitive bool) error {
	var object any
	for _, p := range j.Periods {
		object = a.PrintEvaluated(j, j.Evaluate(p, sensitive))
	}
	switch {
	case j.OnlySigns():
		a.Next(j.Command("compare", "--priority")...)
	case j.Choice.Plan == "":
		a.Next(j.Command("design", "-o", "plan.yaml")...)
	case len(j.Periods[0].Chosen.Present()) > 0:
		a.Next(j.Command("compare", "--plan", j.Choice.Plan)...)
	default:
		a.Next(j.Command("validate", "--plan", j.Choice.Plan)...)
	}
	return a.PrintJSON(object)
}
