package cli

import (
	"io"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func testRoot() *cobra.Command { return newRoot(newApp(nil, io.Discard, io.Discard)) }

func allCommands(cmd *cobra.Command) []*cobra.Command {
	all := []*cobra.Command{cmd}
	for _, sub := range cmd.Commands() {
		all = append(all, allCommands(sub)...)
	}
	return all
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for _, cmd := range allCommands(testRoot()) {
		if cmd.Short == "" || !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s needs a summary, and an example that runs it", cmd.CommandPath())
		}
		for line := range strings.SplitSeq(cmd.Example, "\n") {
			if words := retimeWords(line); words != nil {
				checkUsage(t, words)
			}
		}
	}
}

// retimeWords returns the arguments of a shell line that runs retime, or nil.
func retimeWords(line string) []string {
	fields := strings.Fields(line)
	for len(fields) > 0 && strings.Contains(fields[0], "=") {
		fields = fields[1:]
	}
	if len(fields) == 0 || fields[0] != "retime" {
		return nil
	}
	words := []string{}
	quoted := false
	for _, field := range fields[1:] {
		bare := strings.NewReplacer(`"`, "", "'", "").Replace(field)
		switch {
		case quoted:
			words[len(words)-1] += " " + bare
		case strings.ContainsAny(field[:1], "#&|>"):
			return words
		default:
			words = append(words, bare)
		}
		quoted = quoted != ((len(field)-len(bare))%2 == 1)
	}
	return words
}

// checkUsage fails if a command line names a command or flag that does not exist, or has
// the wrong number of arguments.
func checkUsage(t *testing.T, words []string) {
	t.Helper()
	cmd, rest, err := testRoot().Find(words)
	if err == nil {
		cmd.InitDefaultHelpFlag()
		cmd.InitDefaultVersionFlag()
		err = cmd.ParseFlags(rest)
	}
	if err == nil && !cmd.Flags().Changed("help") {
		err = cmd.ValidateArgs(cmd.Flags().Args())
	}
	if err != nil {
		t.Errorf("retime %s: %v", strings.Join(words, " "), err)
	}
}
