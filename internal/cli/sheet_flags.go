package cli

import (
	"github.com/spf13/cobra"

	"retime/internal/format/table"
	"retime/timing"
)

// sheetFlags say how to read a CSV file or a workbook.
type sheetFlags struct{ table.Options }

func (f *sheetFlags) add(cmd *cobra.Command) {
	wordFlag(cmd, &f.Decimal, "decimal", "decimal `mark`, where the file does not show it", "point", "comma")
	cmd.Flags().StringVar(&f.Sheet, "sheet", "", "`name` of the workbook's sheet to read")
}

func (f *sheetFlags) read(a *app, path string) ([]*table.Sheet, error) {
	a.protect(path)
	return table.Read(path, f.Options)
}

// readOne is for a command that takes a single sheet.
func (f *sheetFlags) readOne(a *app, path string) (*table.Sheet, error) {
	sheets, err := f.read(a, path)
	if err != nil {
		return nil, err
	}
	if len(sheets) > 1 {
		return nil, timing.Problem("%s has %d sheets; choose one with --sheet", path, len(sheets))
	}
	return sheets[0], nil
}
