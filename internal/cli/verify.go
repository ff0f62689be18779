package cli

import (
	"context"

	"github.com/spf13/cobra"

	"retime/internal/job"
	"retime/timing"
)

type verifyFlags struct {
	studyFlags
	output, drivers string
	seeds           int
}

func newVerifyCommand(a *app) *cobra.Command {
	var f verifyFlags
	cmd := &cobra.Command{
		Use:     "verify STUDY --plan PLAN",
		GroupID: groupJudge,
		Short:   "Run the present timing and a plan in SUMO, and say which is better",
		Long: `Run the present timing and a plan in the SUMO simulator, on the same traffic. It gives the
change in delay and stops with a 95% interval, by corridor and by junction, beside the
prediction. The verdict is better, worse or unclear, and the exit status is 0 for all three.`,
		Example: `  retime verify study.yaml --plan plan.yaml
  retime verify study.yaml --plan plan.yaml --seeds 10 -o result.json
  retime verify city.sumocfg --plan plan.yaml`,
		Args: takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if f.Plan == "" {
				return usageError(cmd, "missing --plan PLAN")
			}
			return a.verify(cmd.Context(), args[0], f)
		},
	}
	cmd.Flags().StringVar(&f.Plan, "plan", "", "plan `file`")
	f.add(cmd)
	f.addControl(cmd)
	cmd.Flags().StringVar(&f.drivers, "drivers", "", "`file` of drivers from calibrate (default a first guess from the study)")
	cmd.Flags().IntVar(&f.seeds, "seeds", job.UsualSeeds, "run each timing this `number` of times")
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write the result to this `file`, for report --verification")
	a.jsonFlag(cmd)
	return cmd
}

func (a *app) verify(ctx context.Context, path string, f verifyFlags) error {
	j, err := a.loadTimed(path, f.studyFlags)
	if err != nil {
		return err
	}
	p, err := j.Single("verify")
	if err != nil {
		return err
	}
	options := job.VerifyOptions{Seeds: f.seeds}
	a.protect(f.drivers)
	options.Drivers, err = job.ReadDrivers(f.drivers)
	if err != nil {
		return err
	}
	if err := a.checkOutput(f.output); err != nil {
		return err
	}
	bar := &progress{app: a}
	bar.Start(timing.Say("Running SUMO"), 2*f.seeds)
	options.Done = bar.Step
	verified, err := j.Verify(ctx, p, options)
	bar.Finish()
	if err != nil {
		return err
	}
	object := a.PrintVerified(j, verified)
	if f.output == "" {
		return a.PrintJSON(object)
	}
	data, err := a.forScripts().PrintVerified(j, verified).Marshal()
	if err != nil {
		return err
	}
	if err := a.writeOutput(ctx, f.output, data); err != nil {
		return err
	}
	a.Next(j.Command("report", "--plan", f.Plan, "--verification", f.output)...)
	return a.PrintJSON(object)
}
