package cli

import (
	"cmp"
	"errors"

	"github.com/spf13/cobra"

	"retime/internal/capacity/priority"
	"retime/internal/capacity/street"
	"retime/internal/job"
)

func newPriorityCommand(a *app) *cobra.Command {
	var f studyFlags
	var method priority.Method
	var gaps priority.Gaps
	var conflicting, flow float64
	var signal bool
	cmd := &cobra.Command{
		Use:     "priority [STUDY]",
		GroupID: groupOther,
		Short:   "Evaluate junctions without signals",
		Long: `Evaluate a study's stop and give-way junctions, all-way stops and roundabouts: capacity,
reserve, delay and level of service. Without STUDY, find the capacity of one movement.`,
		Example: `  retime priority study.yaml --method german
  retime priority study.yaml --signal
  retime priority --method german --conflicting 900 --critical-gap 4.9 --follow-up 3.5`,
		Args: takesAtMost("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return a.oneMovement(cmd, method, conflicting, flow, gaps)
			}
			if err := refuseFlags(cmd, "is for one movement, without STUDY", "conflicting", "critical-gap", "follow-up",
				"flow"); err != nil {
				return err
			}
			j, err := a.load(args[0], f)
			if err != nil {
				return err
			}
			return a.priorityJunctions(j, street.Options{Priority: method}, signal)
		},
	}
	wordFlag(cmd, &method, "method", "`method` in place of the study's", "german", "english", "american", "hcm")
	boundedFlag(cmd, &conflicting, "conflicting", 0, 10000, "flow to which the movement gives way, in `veh/h`")
	boundedFlag(cmd, &gaps.Critical, "critical-gap", 1, 20, "shortest gap that is taken, in `seconds`")
	boundedFlag(cmd, &gaps.FollowUp, "follow-up", 1, 10, "headway of drivers who share a gap, in `seconds`")
	boundedFlag(cmd, &flow, "flow", 0, 10000, "the movement's own demand in `veh/h`, for its reserve and delay")
	cmd.Flags().BoolVar(&signal, "signal", false,
		"set signs against a designed signal; --only may name signalled junctions too")
	f.add(cmd)
	f.addControl(cmd)
	a.jsonFlag(cmd)
	cmd.AddCommand(newSurveyCommand(a))
	return cmd
}

func (a *app) oneMovement(cmd *cobra.Command, method priority.Method, conflicting, flow float64, gaps priority.Gaps) error {
	needed := []string{"conflicting", "critical-gap"}
	if cmp.Or(method, job.UsualMethod).Complete(gaps).FollowUp == 0 {
		needed = append(needed, "follow-up")
	}
	if !cmd.Flags().Changed("conflicting") {
		return usageError(cmd, "missing STUDY, or --conflicting")
	}
	if err := errors.Join(requireFlags(cmd, needed...),
		refuseFlags(cmd, "needs STUDY", "signal", "period", "only", "standard", "corridor")); err != nil {
		return err
	}
	rated := job.RateMovement(method, flow, conflicting, gaps)
	return a.PrintJSON(a.PrintMovement(rated, cmd.Flags().Changed("flow")))
}

func (a *app) priorityJunctions(j *job.Job, o street.Options, againstSignal bool) error {
	var object any
	for _, p := range j.Periods {
		judged, err := j.JudgeSigns(p, o, againstSignal)
		if err != nil {
			return err
		}
		object = a.PrintUnsignalled(j, judged)
	}
	return a.PrintJSON(object)
}
