package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"retime/internal/capacity/street"
	"retime/timing"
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
			j, err := a.load(args[0], f)
			if err == nil && !j.onlySigns() {
				err = j.needTiming()
			}
			if err != nil {
				return err
			}
			return a.evaluate(j, sensitive)
		},
	}
	f.addPlan(cmd)
	cmd.Flags().BoolVar(&sensitive, "sensitivity", false, "also try both ends of each saturation flow's interval, and give the chance that a green fails to clear its queue")
	a.jsonFlag(cmd)
	return cmd
}

// onlySigns reports whether none of the chosen junctions has a signal.
func (j *job) onlySigns() bool {
	return len(j.periods[0].network.Signals) == 0 && len(j.periods[0].Unsignalised) > 0
}

func (a *app) evaluate(j *job, sensitive bool) error {
	var object resultJSON
	for _, p := range j.periods {
		outcome := p.measure(p.plans)
		a.printTitle(j, p)
		a.printLaneGroups(j, outcome)
		a.printPlans(j, outcome)
		var tried []sensitivityJSON
		var spreads []timing.Phrase
		if sensitive {
			tried, spreads = a.trySensitivity(j, p)
		}
		graded := j.assess(p, p.plans, outcome, street.Options{})
		a.printStreets(j, graded)
		a.printModes(j, graded)
		a.printHighways(graded.Highways)
		a.printPriority(graded.Priority)
		findings := slices.Concat(j.inputFindings(p), p.findingsWithoutSignals(j), cycleMismatches(p), graded.Findings)
		object = a.conclude(p, outcome, findings, slices.Concat(p.assumptions, graded.Assumptions, spreads))
		object.Sensitivity = tried
		object.addGrades(graded)
	}
	switch {
	case j.onlySigns():
		a.next(j.command("compare", "--priority")...)
	case j.flags.plan == "":
		a.next(j.command("design", "-o", "plan.yaml")...)
	case len(j.periods[0].network.Present()) > 0:
		a.next(j.command("compare", "--plan", j.flags.plan)...)
	default:
		a.next(j.command("validate", "--plan", j.flags.plan)...)
	}
	return a.printJSON(object)
}
