package cli

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"retime/timing"
)

// percent turns a flag's percentage into a share.
const percent = 100

// The cycles that a flag may ask for, in seconds.
const (
	shortestCycle = 10
	longestCycle  = 255
)

// boundedValue is a flag that refuses a number out of range, and so NaN and infinity too.
type boundedValue struct {
	value     *float64
	low, high float64
	whole     bool
}

func (b boundedValue) String() string { return strconv.FormatFloat(*b.value, 'g', -1, 64) }
func (b boundedValue) Type() string   { return "number" }

func (b boundedValue) Set(text string) error {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(value >= b.low && value <= b.high) {
		return timing.Problem("it must be a number from %g to %g", b.low, b.high)
	}
	if b.whole && value != float64(int(value)) {
		return timing.Problem("it must be a whole number from %g to %g", b.low, b.high)
	}
	*b.value = value
	return nil
}

// boundedFlag adds a number whose default is what value holds.
func boundedFlag(cmd *cobra.Command, value *float64, name string, low, high float64, usage string) {
	cmd.Flags().Var(boundedValue{value, low, high, false}, name, usage)
}

// wholeFlag is [boundedFlag] for a count.
func wholeFlag(cmd *cobra.Command, value *float64, name string, low, high float64, usage string) {
	cmd.Flags().Var(boundedValue{value, low, high, true}, name, usage)
}

// wordValue is a flag that takes one of a few words.
type wordValue[T ~string] struct {
	value *T
	words []string
}

func (w wordValue[T]) String() string { return string(*w.value) }
func (w wordValue[T]) Type() string   { return "word" }

func (w wordValue[T]) Set(text string) error {
	text = strings.ToLower(text)
	if !slices.Contains(w.words, text) {
		return timing.Problem("it must be one of %s", strings.Join(w.words, ", "))
	}
	*w.value = T(text)
	return nil
}

func wordFlag[T ~string](cmd *cobra.Command, value *T, name, usage string, words ...string) {
	cmd.Flags().Var(wordValue[T]{value, words}, name, usage+": "+strings.Join(words, ", "))
	completeWith(cmd, name, words...)
}

// refuseFlags fails if any of some flags was given. why, a literal, completes "--flag ...".
func refuseFlags(cmd *cobra.Command, why string, names ...string) error {
	for _, name := range names {
		if cmd.Flags().Changed(name) {
			return usageError(cmd, "--%s %s", name, timing.Phrase{Format: why})
		}
	}
	return nil
}

// requireFlags fails unless all of some flags were given.
func requireFlags(cmd *cobra.Command, names ...string) error {
	for _, name := range names {
		if !cmd.Flags().Changed(name) {
			return usageError(cmd, "missing --%s", name)
		}
	}
	return nil
}

// takesAtMost is [takes] for a command whose one argument may be left out.
func takesAtMost(name string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return nil
		}
		return takes(name)(cmd, args)
	}
}

// ifGiven returns a flag's value, or nil if the flag was left out.
func ifGiven[T any](cmd *cobra.Command, name string, value T) *T {
	if !cmd.Flags().Changed(name) {
		return nil
	}
	return &value
}
