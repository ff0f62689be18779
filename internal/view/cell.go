package view

// Cell is text that is already in the reader's language. On a page it may have a style class, and a
// link to an anchor.
type Cell struct{ Text, Class, Link string }

type fixedPoint struct {
	value    float64
	decimals int
}

// Fixed is a cell that shows a number with so many decimals.
func Fixed[T ~float64](value T, decimals int) any { return fixedPoint{float64(value), decimals} }

// UnlessZero is a cell that is blank for a zero value.
func UnlessZero[T comparable](value T) any {
	var zero T
	if value == zero {
		return nil
	}
	return value
}

// fixedIfAny is a cell that is blank for nil.
func fixedIfAny(value *float64, decimals int) any {
	if value == nil {
		return nil
	}
	return Fixed(*value, decimals)
}
