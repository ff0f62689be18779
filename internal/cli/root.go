// Package cli is the command line. A command reads its flags, calls the packages that
// do the work, and prints the result. The list of commands is in commands.go.
package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"

	"retime/internal/job"
	"retime/internal/view"
	"retime/internal/view/locale"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"go.uber.org/zap"
)

// The groups of the help page, in the order of the job.
const (
	groupStart       = "start"
	groupField       = "field"
	groupPlan        = "plan"
	groupJudge       = "judge"
	groupControllers = "controllers"
	groupOther       = "other"
)

// app is what the commands of one run share.
type app struct {
	*view.Console // standard output
	// Lang is what people read, and scriptLang what programs do. The console's own
	// language is the first, or with --json the second.
	Lang, scriptLang *locale.Printer
	systemLang       func() *locale.Printer
	stdin            io.Reader
	stderr           io.Writer
	settings         settings
	log              *zap.Logger
	json             bool      // --json, where a command has it
	holds            job.Holds // of a command that makes plans
	inputs           []string  // the files that were read, which no output may replace
}

// Main runs the process's command line and returns its exit status. The first interrupt
// asks the command to stop, and a second one ends the process.
func Main() int {
	cobra.EnableCommandSorting = false // the help follows the order of the job
	cobra.MousetrapHelpText = ""       // a double click opens the workbench
	tuneCollector()
	// A reader that leaves early, as head does, must not end a push or lose a plan.
	signal.Ignore(syscall.SIGPIPE)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop)
	return run(ctx, commandLine(), os.Stdin, os.Stdout, os.Stderr)
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	a := newApp(stdin, stdout, stderr)
	a.guessLanguage(args)
	root := newRoot(a)
	translateHelp(root, a.Lang.Label)
	root.SetArgs(append([]string{}, args...)) // given nil, cobra reads the process's own
	err := root.ExecuteContext(ctx)
	if _, _, refusal := root.Find(args); err != nil && refusal != nil {
		err = unknownCommand(root, args, refusal)
	}
	if err == nil && !errors.Is(a.WriteError(), syscall.EPIPE) {
		err = a.WriteError()
	}
	if err != nil {
		err = wordedError{a.Lang.Explain(err), err}
	}
	return exitStatus(err, stderr)
}

func newApp(stdin io.Reader, stdout, stderr io.Writer) *app {
	console := view.NewConsole(stdout)
	return &app{
		Console: console, Lang: console.Lang, scriptLang: console.Lang, systemLang: sync.OnceValue(locale.System),
		stdin: stdin, stderr: stderr, log: zap.NewNop(),
	}
}

func newRoot(a *app) *cobra.Command {
	root := &cobra.Command{
		Use:   "retime",
		Short: "Time traffic signals, from field data to the controller",
		Long: `Retime times traffic signals: clearances, cycle, splits and offsets, from field data to
the controller. STUDY is a study in YAML, a Synchro UTDF file or a SUMO configuration.

Exit status: 0 done; 1 the plan has errors or a controller failed; 2 bad input or usage;
3 a push was only rehearsed on the simulator.`,
		Example: `  retime demo
  retime init study.yaml
  retime design study.yaml -o plan.yaml
  retime evaluate study.yaml --plan plan.yaml`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			if cmd.Name() == "help" {
				return nil // it must work whatever the settings hold
			}
			return errors.Join(refuseEmptyFlags(cmd), a.configure(cmd.Flags()))
		},
	}
	root.SetIn(a.stdin)
	root.SetOut(a.Console)
	root.SetErr(a.stderr)
	root.SetVersionTemplate("retime {{.Version}}\n")
	root.SetFlagErrorFunc(flagError)
	root.SetUsageFunc(a.printUsage)

	flags := root.PersistentFlags()
	flags.BoolVarP(&a.Verbose, "verbose", "v", false, "show every finding, assumption and table")
	flags.String("lang", "", "`language`: en or pt-BR (default the system's, but English in JSON and CSV)")
	flags.String("log-level", "", "log to standard error from this `level`: debug, info, warn or error (default warn)")
	flags.String("settings", "", "settings `file` (default retime/settings.yaml in your configuration folder)")
	completeWith(root, "lang", "en", "pt-BR")
	completeWith(root, "log-level", "debug", "info", "warn", "error")

	addCommands(root, commands(a))
	acceptDecimalCommas(root)
	root.InitDefaultHelpCmd()
	if help, _, err := root.Find([]string{"help"}); err == nil {
		help.Example = "  retime help design"
		help.RunE = a.helpOn
	}
	return root
}

// refuseEmptyFlags catches a script's unset variable, with which --plan "$PLAN" would
// otherwise mean the study's own timing.
func refuseEmptyFlags(cmd *cobra.Command) (err error) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if flag.Value.Type() == "string" && flag.Value.String() == "" {
			err = usageError(cmd, "--%s is empty", flag.Name)
		}
	})
	return err
}

func addCommands(root *cobra.Command, all []*cobra.Command) {
	root.AddCommand(all...)
	for _, group := range []cobra.Group{
		{ID: groupStart, Title: "Start:"},
		{ID: groupField, Title: "Read field data:"},
		{ID: groupPlan, Title: "Make a plan:"},
		{ID: groupJudge, Title: "Judge and present a plan:"},
		{ID: groupControllers, Title: "Work with controllers:"},
		{ID: groupOther, Title: "Analyse other facilities:"},
	} {
		for _, cmd := range all {
			if cmd.GroupID == group.ID {
				root.AddGroup(&group)
				break
			}
		}
	}
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Example = "  source <(retime completion bash)"
		for _, shell := range completion.Commands() {
			shell.Example = "  retime completion " + shell.Name()
			shell.Args = takes()
		}
	}
}

// completeWith offers a flag's values to the shell.
func completeWith(cmd *cobra.Command, flag string, values ...string) {
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
}
