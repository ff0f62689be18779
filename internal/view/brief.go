package view

import (
	"cmp"
	"slices"
)

// How much of a large study is shown without --verbose.
const (
	mostRows     = 20 // of a table with a row for each junction or corridor
	MostDetailed = 10 // junctions whose phases or lane groups are listed
)

// Capped says how many of n items to show. It never hides just one.
func (c *Console) Capped(n, limit int) int {
	if c.Verbose || n <= limit+1 {
		return n
	}
	return limit
}

// worstFirst returns all of a short list, or the items of a long one that weigh most.
func worstFirst[T any](c *Console, items []T, weight func(T) float64) []T {
	shown := c.Capped(len(items), mostRows)
	if shown == len(items) {
		return items
	}
	return slices.SortedStableFunc(slices.Values(items), func(a, b T) int {
		return cmp.Compare(weight(b), weight(a))
	})[:shown]
}

func (c *Console) noteHiddenRows(n int) {
	if n > 0 {
		c.Say("    and %d more (--verbose shows all)", n)
	}
}

// shorten keeps a long name from pushing a table off the screen.
func shorten(name string) string {
	const most = 34
	if letters := []rune(name); len(letters) > most {
		return string(letters[:most-1]) + "…"
	}
	return name
}
