package cli

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"retime/timing"
)

// usageError is a fault in the command line. The format must be a literal, so that it can be translated.
func usageError(cmd *cobra.Command, format string, args ...any) error {
	return timing.Problem("%w\nUsage: %s\nRun '%s --help' for examples", timing.Problem(format, args...), cmd.UseLine(),
		cmd.CommandPath())
}

// takes checks that a command has exactly the named arguments, as in takes("STUDY").
// The names are those of its Use.
func takes(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < len(names) {
			missing := timing.Phrase{Format: names[len(args)]}
			for _, name := range names[len(args)+1:] {
				missing = timing.Say("%s and %s", missing, timing.Phrase{Format: name})
			}
			return usageError(cmd, "missing %s", missing)
		}
		if len(args) == len(names)+1 && cmd.Flags().Lookup("plan") != nil && !cmd.Flags().Changed("plan") {
			return usageError(cmd, "unexpected argument %q; if it is a plan, put --plan before it", args[len(names)])
		}
		if len(args) > len(names) {
			return usageError(cmd, "unexpected argument %q", args[len(names)])
		}
		return nil
	}
}

// unknownCommand words cobra's refusal of a command line whose first word is no command.
func unknownCommand(root *cobra.Command, args []string, refusal error) error {
	root.FParseErrWhitelist.UnknownFlags = true
	_ = root.ParseFlags(args) // only the words before a bad flag are needed
	if root.Flags().NArg() == 0 {
		return refusal
	}
	name := root.Flags().Arg(0)
	if alike := root.SuggestionsFor(name); len(alike) > 0 {
		return timing.Problem("unknown command %q for %q\n\nDid you mean this?\n %s", name, root.Name(), strings.Join(alike, ", "))
	}
	return timing.Problem("unknown command %q for %q", name, root.Name())
}

// flagError words pflag's errors so that they can be translated.
func flagError(cmd *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		if group := unknown.GetSpecifiedShortnames(); group != "" {
			return usageError(cmd, "unknown shorthand flag: '%s' in -%s", unknown.GetSpecifiedName(), group)
		}
		return usageError(cmd, "unknown flag: --%s", unknown.GetSpecifiedName())
	}
	if bare, ok := errors.AsType[*pflag.ValueRequiredError](err); ok {
		return usageError(cmd, "flag needs an argument: --%s", bare.GetFlag().Name)
	}
	if bad, ok := errors.AsType[*pflag.InvalidSyntaxError](err); ok {
		return usageError(cmd, "bad flag syntax: %s", bad.GetSpecifiedFlag())
	}
	if bad, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		why := kindOf(bad.GetFlag()).rule
		if own, ok := bad.Unwrap().(interface{ Phrase() timing.Phrase }); ok {
			why = own.Phrase()
		}
		return usageError(cmd, "invalid argument %q for %q flag: %s", bad.GetValue(), "--"+bad.GetFlag().Name, why)
	}
	return usageError(cmd, "%v", err)
}

// flagKind is what a type of flag calls its value, and what it says of a bad one.
type flagKind struct{ name, rule timing.Phrase }

func kindOf(flag *pflag.Flag) flagKind {
	switch flag.Value.Type() {
	case "float64", "number":
		return flagKind{timing.Say("number"), timing.Say("it must be a number")}
	case "int", "int64":
		return flagKind{timing.Say("number"), timing.Say("it must be a whole number")}
	case "uint", "uint16", "uint64":
		return flagKind{timing.Say("number"), timing.Say("it must be a whole number, 0 or more")}
	case "intSlice", "float64Slice":
		return flagKind{timing.Say("list"), timing.Say("it must be numbers with commas between them")}
	case "stringSlice":
		return flagKind{timing.Say("list"), timing.Say("it must be a list with commas between its items, and quotes in pairs")}
	case "duration":
		return flagKind{timing.Say("time"), timing.Say("it must be a time with its unit, such as 90s or 5m")}
	case "bool":
		return flagKind{rule: timing.Say("it takes no value")}
	}
	return flagKind{timing.Say("text"), timing.Say("it is not in the flag's form")}
}
