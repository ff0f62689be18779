package cli

import (
	"cmp"
	"context"
	"errors"
	"net"
	"net/http"
	"os"
	"runtime"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"retime/internal/job"
	"retime/internal/job/draft"
	"retime/internal/web"
	"retime/timing"
)

type serveFlags struct {
	studyFlags
	output    string
	port      uint16
	noBrowser bool
}

func newServeCommand(a *app) *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:     "serve [STUDY]",
		GroupID: groupStart,
		Short:   "Build a study and time it in the browser",
		Long: `Serve a workbench to this machine's browser, until Ctrl-C. Draw junctions, load counts,
design and optimise, drag offsets and splits, and download the report. With no STUDY it opens
the browser on an empty one, which Save writes to the working folder with its plan.

Nothing is written until you save. A plan goes to -o, or else to --plan, and only without
errors. A Synchro or SUMO file is never changed. The workbench reaches no controller.`,
		Example: "  retime serve\n  retime serve study.yaml --plan plan.yaml\n  retime serve synchro.csv -o plan.yaml --port 8080",
		Args:    takesAtMost("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return a.serveStudy(cmd.Context(), args[0], f)
			}
			if err := refuseFlags(cmd, "needs STUDY", "plan", "period", "only", "standard", "corridor", "control", "output"); err != nil {
				return err
			}
			return a.serveEmpty(cmd.Context(), f)
		},
	}
	f.addPlan(cmd)
	f.addControl(cmd)
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "save the plan to this `file` (default that of --plan)")
	cmd.Flags().Uint16Var(&f.port, "port", 0, "listen on this loopback `port` (default a free one)")
	cmd.Flags().BoolVar(&f.noBrowser, "no-browser", false, "with no STUDY, only print the address")
	return cmd
}

// workbench is one page or both.
type workbench interface {
	Handler() http.Handler
	Unsaved() bool
}

func (a *app) serveEmpty(ctx context.Context, f serveFlags) error {
	folder, err := os.Getwd()
	if err != nil {
		return err
	}
	blank := draft.Blank{Stem: a.Lang.Label("study"), Period: a.Lang.Label("peak"), Brazilian: a.Lang.Lang() == "pt-BR"}
	d, err := draft.New(folder, blank)
	if err != nil {
		return err
	}
	ctx, quit := context.WithCancel(ctx)
	defer quit()
	desk := web.NewDesk(web.DeskConfig{Lang: a.Lang, Version: buildName(), Draft: d, Folder: folder, Quit: quit})
	defer desk.Close()
	return a.serve(ctx, desk, f.port, func(address string) {
		a.Say("It saves to %s. Ctrl-C stops it.", d.Path)
		if !f.noBrowser && openBrowser(address+"study") != nil {
			a.Say("No browser could be started. Open that address in one.")
		}
	})
}

func (a *app) serveStudy(ctx context.Context, path string, f serveFlags) error {
	j, err := a.load(path, f.studyFlags)
	if err != nil {
		return err
	}
	var store *job.PlanStore
	if plan := cmp.Or(f.output, f.Plan); plan != "" {
		if err := a.checkPlanOutput(j, plan); err != nil {
			return err
		}
		if store, err = j.OpenPlanStore(plan); err != nil {
			return err
		}
	}
	d, uneditable := draft.Of(j)
	announce := func(string) {
		if store == nil {
			a.Say("It saves no plan without -o or --plan, but the page can download it. Ctrl-C stops it.")
		} else {
			a.Say("It saves to %s. Ctrl-C stops it.", store.Path)
		}
		if _, err := os.Stat(draft.PlanPath(path)); err == nil && store == nil {
			a.Say("To go on with the plan that is saved beside it, add --plan %s", job.ShellWord(draft.PlanPath(path)))
		}
		if uneditable != nil {
			a.Say("Only the timing can be edited: %s", uneditable)
		}
	}
	if uneditable != nil {
		return a.serve(ctx, web.New(web.Config{Notation: a.Notation(j.Study.Units), Job: j, Store: store, Version: buildName()}), f.port, announce)
	}
	desk := web.NewDesk(web.DeskConfig{Lang: a.Lang, Version: buildName(), Draft: d, Job: j, Store: store})
	defer desk.Close()
	return a.serve(ctx, desk, f.port, announce)
}

func (a *app) serve(ctx context.Context, bench workbench, port uint16, announce func(address string)) error {
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(int(port))))
	if err != nil {
		return timing.Problem("--port: %w", err)
	}
	const patience = 10 * time.Second
	server := &http.Server{Handler: bench.Handler(), ReadHeaderTimeout: patience, MaxHeaderBytes: 64 << 10,
		BaseContext: func(net.Listener) context.Context { return ctx }}
	address := "http://" + listener.Addr().String() + "/"
	a.Say("The workbench is at %s", address)
	announce(address)
	// Untouched, this takes no memory. It makes the collector wait for dozens of steps of a drag, not a few.
	ballast := make([]byte, 32<<20)
	defer runtime.KeepAlive(ballast)
	stopped := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		defer close(stopped)
		lastReplies, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second) // that to Quit among them
		defer cancel()
		_ = server.Shutdown(lastReplies)
		_ = server.Close()
	})
	defer stop()
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return job.Failure(err)
	}
	<-stopped
	if bench.Unsaved() { // which also waits for a save in progress
		a.Say("Stopped. The last changes were not saved.")
	}
	return nil
}
