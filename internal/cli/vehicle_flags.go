package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/field/survey"
	"retime/internal/format/table"
	"retime/internal/job"
	"retime/timing"
	"retime/timing/saturation"
)

// defaultPCU is the set for a command that has no study to take a standard from.
const defaultPCU = "denatran"

// vehicleFlags say how a sheet's vehicle classes are read and weighed.
type vehicleFlags struct {
	pcu    string
	readAs []string
}

func (f *vehicleFlags) add(cmd *cobra.Command) {
	var names []string
	for _, set := range saturation.PCUSets() {
		names = append(names, set.Name)
	}
	cmd.Flags().StringVar(&f.pcu, "pcu", defaultPCU,
		"PCU set ("+strings.Join(names, ", ")+"), and factors of your own, as in toledo,bus=1.9")
	cmd.Flags().StringArrayVar(&f.readAs, "read-as", nil,
		"say what a name in the sheet means, as in Kombi=car or Notes=ignore (repeatable)")
	completeWith(cmd, "pcu", names...)
}

// parse returns the weights, and what each name of --read-as means.
func (f *vehicleFlags) parse(cmd *cobra.Command) (job.Weights, map[string]string, error) {
	set, err := survey.ParsePCU(f.pcu)
	if err != nil {
		return job.Weights{}, nil, fmt.Errorf("--pcu: %w", err)
	}
	names := map[string]string{}
	for _, pair := range f.readAs {
		name, meaning, _ := strings.Cut(pair, "=")
		names[name] = strings.TrimSpace(meaning)
		if names[name] == "" || table.Key(name) == "" {
			return job.Weights{}, nil, timing.Problem("--read-as takes NAME=MEANING, not %q", pair)
		}
	}
	return job.Weights{PCU: set, Chosen: cmd.Flags().Changed("pcu")}, names, nil
}
