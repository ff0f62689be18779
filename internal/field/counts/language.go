package counts

import (
	"slices"

	"retime/internal/format/table"
)

// InPortuguese reports whether any of the sheets is headed in Portuguese.
func InPortuguese(sheets []*table.Sheet) bool {
	return slices.ContainsFunc(sheets, func(s *table.Sheet) bool { return new(reader).vocabulary(s).portuguese })
}
