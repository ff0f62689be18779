package cli

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"retime/timing"
)

// placeholder matches what stands for an argument in a command's Use, such as STUDY.
var placeholder = regexp.MustCompile(`\b[A-Z]{2,}\b|\[command\]`)

// translateHelp rewrites all the help of a command, and of those below it. The Portuguese
// is in locale/help.pt-BR.json.
func translateHelp(cmd *cobra.Command, translate func(english string) string) {
	cmd.Use = placeholder.ReplaceAllStringFunc(cmd.Use, translate)
	cmd.Short = translate(cmd.Short)
	cmd.Long = translate(cmd.Long)
	for _, group := range cmd.Groups() {
		group.Title = translate(group.Title)
	}
	cmd.InitDefaultHelpFlag()
	cmd.InitDefaultVersionFlag()
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		if flag.Name == "help" {
			flag.Usage = fmt.Sprintf(translate("help for %s"), cmd.Name())
		} else {
			flag.Usage = translate(flag.Usage)
		}
	})
	if !cmd.DisableFlagsInUseLine {
		cmd.DisableFlagsInUseLine = true
		cmd.Use += " " + translate("[flags]")
	}
	for _, sub := range cmd.Commands() {
		translateHelp(sub, translate)
	}
}

// printUsage lays out the help as cobra does, whose own headings cannot be translated.
func (a *app) printUsage(cmd *cobra.Command) error {
	var lines []string
	if cmd.Runnable() {
		lines = append(lines, "  "+cmd.UseLine())
	}
	if cmd.HasAvailableSubCommands() {
		lines = append(lines, "  "+a.Lang.Sprintf("%s [command]", cmd.CommandPath()))
	}
	var sections []string
	add := func(heading string, lines []string) {
		if len(lines) > 0 {
			sections = append(sections, heading+"\n"+strings.Join(lines, "\n"))
		}
	}
	add(a.Lang.Label("Usage:"), lines)
	if cmd.HasExample() {
		add(a.Lang.Label("Examples:"), []string{cmd.Example})
	}
	ungrouped := a.Lang.Label("Available Commands:")
	for _, group := range cmd.Groups() {
		add(group.Title, commandLines(cmd, group.ID))
		ungrouped = a.Lang.Label("Additional Commands:")
	}
	add(ungrouped, commandLines(cmd, ""))
	add(a.Lang.Label("Flags:"), a.flagLines(cmd.LocalFlags()))
	add(a.Lang.Label("Global Flags:"), a.flagLines(cmd.InheritedFlags()))
	if cmd.HasAvailableSubCommands() {
		sections = append(sections,
			a.Lang.Sprintf(`Use "%s [command] --help" for more information about a command.`, cmd.CommandPath()))
	}
	_, err := fmt.Fprintln(cmd.OutOrStderr(), strings.Join(sections, "\n\n"))
	return err
}

func commandLines(cmd *cobra.Command, group string) (lines []string) {
	for _, sub := range cmd.Commands() {
		if sub.GroupID == group && (sub.IsAvailableCommand() || sub.Name() == "help") {
			lines = append(lines, fmt.Sprintf("  %-*s %s", sub.NamePadding(), sub.Name(), sub.Short))
		}
	}
	return lines
}

func (a *app) flagLines(flags *pflag.FlagSet) []string {
	var names, lines []string
	width := 0
	flags.VisitAll(func(flag *pflag.Flag) {
		if flag.Hidden {
			return
		}
		name, usage := a.describeFlag(flag)
		width = max(width, utf8.RuneCountInString(name))
		names = append(names, name)
		lines = append(lines, usage)
	})
	for i, name := range names {
		lines[i] = fmt.Sprintf("  %-*s   %s", width, name, lines[i])
	}
	return lines
}

// describeFlag returns the two columns of a flag's line.
func (a *app) describeFlag(flag *pflag.Flag) (name, usage string) {
	name = "    --" + flag.Name
	if flag.Shorthand != "" {
		name = "-" + flag.Shorthand + ", --" + flag.Name
	}
	value, usage := pflag.UnquoteUsage(flag)
	if value != "" && usage == flag.Usage { // the usage does not name it
		value = a.Lang.Phrase(kindOf(flag).name)
	}
	if value != "" {
		name += " " + value
	}
	if flag.NoOptDefVal != "" && value != "" {
		name += "[=" + flag.NoOptDefVal + "]"
	}
	if slices.Contains([]string{"", "0", "0s", "false", "[]"}, flag.DefValue) {
		return name, usage
	}
	if flag.Value.Type() == "bool" {
		return name, usage + " " + a.Lang.Label("(default true)")
	}
	var usual any = flag.DefValue
	if flag.Value.Type() == "string" || flag.Value.Type() == "word" {
		usual = timing.Say("%q", flag.DefValue)
	} else if number, err := parseNumber(flag.DefValue); err == nil {
		usual = a.Lang.Number(number, -1)
	}
	return name, usage + " " + a.Lang.Sprintf("(default %s)", usual)
}

// helpOn runs the help command. Like cobra's, it answers an unknown topic with the list of commands.
func (a *app) helpOn(cmd *cobra.Command, args []string) error {
	topic, _, err := cmd.Root().Find(args)
	if err != nil {
		a.Say("Unknown help topic %q", strings.Join(args, " "))
		return cmd.Root().Usage()
	}
	return topic.Help()
}
