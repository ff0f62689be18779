package cli

import "github.com/spf13/cobra"

func newEvaluateCommand(a *app) *cobra.Command {
	var f studyFlags
	cmd := &cobra.Command{
		Use:     "evaluate STUDY",
		GroupID: groupJudge,
		Short:   "Predict capacity, delay, stops, queues, level of service and bands",
		Long: `Predict how a timing performs in the peak 15 minutes: by lane group, approach, junction and
corridor. A faulty timing is evaluated too, and its findings are shown.`,
		Example: "  retime evaluate study.yaml\n  retime evaluate study.yaml --plan plan.yaml --period am --json",
		Args:    takes("STUDY"),
		RunE: func(_ *cobra.Command, args []string) error {
			j, err := a.loadTimed(args[0], f)
			if err != nil {
				return err
			}
			return a.evaluate(j)
		},
	}
	f.addPlan(cmd)
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) evaluate(j *job) error {
	var object resultJSON
	for _, p := range j.periods {
		outcome := p.measure(p.plans)
		a.printTitle(j, p)
		a.printLaneGroups(j, outcome)
		a.printPlans(j, outcome)
		object = a.conclude(p, outcome, append(j.inputFindings(p), cycleMismatches(p)...), p.assumptions)
	}
	switch {
	case j.flags.plan == "":
		a.next(j.command("design", "-o", "plan.yaml")...)
	case len(j.periods[0].network.Present()) > 0:
		a.next(j.command("compare", "--plan", j.flags.plan)...)
	default:
		a.next(j.command("validate", "--plan", j.flags.plan)...)
	}
	return a.printJSON(object)
}
