package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"retime/internal/capacity/street"
	"retime/internal/job"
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
		Example: `  retime compare study.yaml --plan plan.yaml
  retime compare study.yaml present webster.yaml optimized.yaml
  retime compare study.yaml --priority --only second`,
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
	cmd.Flags().BoolVar(&signs, "priority", false,
		"set signs against a designed signal, at the junctions without signals and those of --only")
	f.add(cmd)
	f.addControl(cmd)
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
	var object any
	for _, c := range comparisons {
		object = a.PrintCompared(j, c)
	}
	return a.PrintJSON(object)
}
