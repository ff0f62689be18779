package cli

import (
	"github.com/spf13/cobra"

	"retime/internal/job/firststudy"
)

// firstStudyFlags are those of init for a count sheet.
type firstStudyFlags struct {
	reading         countsFlags
	standard, units string
}

func refuseSheetFlags(cmd *cobra.Command) error {
	return refuseFlags(cmd, "needs --from with a count sheet",
		"standard", "units", "dates", "approaches", "times", "pm", "intersection", "pcu", "read-as", "decimal", "sheet")
}

func (f *firstStudyFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.standard, "standard", "", "the `standard`, built in or a file; by default that of the sheet's language")
	wordFlag(cmd, &f.units, "units", "`units` of the lengths and speeds", "metric", "us")
	f.reading.addReading(cmd)
}

func (f *firstStudyFlags) options(cmd *cobra.Command, output string) (firststudy.Options, error) {
	read, err := f.reading.options(cmd)
	o := firststudy.Options{Options: read.Options, Output: output, Standard: f.standard, Units: f.units}
	if read.Chosen {
		o.PCU = f.reading.pcu
	}
	return o, err
}
