package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/job"
	"retime/internal/job/whatif"
)

func (a *app) sweep(cmd *cobra.Command, j *job.Job, f whatifFlags, changes []whatif.Change) error {
	options, err := f.sweepOptions(cmd)
	if err != nil {
		return err
	}
	var object any
	for _, p := range j.Periods {
		sweep, err := p.Sweep(cmd.Context(), changes, options)
		if err != nil {
			return err
		}
		object = a.PrintSwept(j, sweep)
	}
	return a.PrintJSON(object)
}

// sweepOptions reads --sweep, --from, --to and --step.
func (f *whatifFlags) sweepOptions(cmd *cobra.Command) (job.SweepOptions, error) {
	o := job.SweepOptions{
		From:       ifGiven(cmd, "from", f.from),
		To:         ifGiven(cmd, "to", f.to),
		Step:       ifGiven(cmd, "step", f.step),
		Coordinate: f.coordinate,
	}
	junction, isOffset := strings.CutPrefix(strings.Replace(f.sweep, "offset=", "offset:", 1), "offset:")
	switch {
	case isOffset:
		o.Swept = whatif.Change{Kind: whatif.Offset, Junction: junction}
	case f.sweep == "cycle":
		o.Swept = whatif.Change{Kind: whatif.Cycle}
	default:
		return o, usageError(cmd, "--sweep takes cycle or offset:ID, not %q", f.sweep)
	}
	return o, nil
}
