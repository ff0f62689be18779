package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"runtime"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"retime/internal/job"
	"retime/internal/web"
)

func newServeCommand(a *app) *cobra.Command {
	var f studyFlags
	var output string
	var port uint16
	cmd := &cobra.Command{
		Use:     "serve STUDY",
		GroupID: groupJudge,
		Short:   "Open a workbench in the browser, to drag offsets and splits",
		Long: `Serve a workbench to this machine's browser, until Ctrl-C. Drag offsets and splits on the
time-space diagram, and bands, delay and findings follow. It saves to -o, or else to --plan,
and only a plan without errors. It writes no other file, and reaches no controller.`,
		Example: "  retime serve study.yaml --plan plan.yaml\n  retime serve synchro.csv -o plan.yaml --port 8080",
		Args:    takes("STUDY"),
		RunE: func(cmd *cobra.Command, args []string) error {
			j, err := a.loadTimed(args[0], f)
			if err != nil {
				return err
			}
			bench, err := a.newBench(j, cmp.Or(output, f.Plan))
			if err != nil {
				return err
			}
			return a.serve(cmd.Context(), bench, port)
		},
	}
	f.addPlan(cmd)
	f.addControl(cmd)
	cmd.Flags().StringVarP(&output, "output", "o", "", "save the plan to this `file` (default that of --plan)")
	cmd.Flags().Uint16Var(&port, "port", 0, "listen on this loopback `port` (default a free one)")
	return cmd
}

// newBench opens a workbench that saves to a path, if there is one.
func (a *app) newBench(j *job.Job, path string) (*web.Bench, error) {
	c := web.Config{Notation: a.Notation(j.Study.Units), Job: j}
	if path == "" {
		return web.New(c), nil
	}
	if err := a.checkPlanOutput(j, path); err != nil {
		return nil, err
	}
	store, err := j.OpenPlanStore(path)
	if err != nil {
		return nil, err
	}
	c.Store = store
	return web.New(c), nil
}

func (a *app) serve(ctx context.Context, bench *web.Bench, port uint16) error {
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(int(port))))
	if err != nil {
		return fmt.Errorf("--port: %w", err)
	}
	const patience = 10 * time.Second
	server := &http.Server{Handler: bench.Handler(), ReadHeaderTimeout: patience, MaxHeaderBytes: 64 << 10,
		BaseContext: func(net.Listener) context.Context { return ctx }}
	a.Say("The workbench is at %s", "http://"+listener.Addr().String()+"/")
	if bench.Store == nil {
		a.Say("It saves no file without -o or --plan, but the page can download the plan. Ctrl-C stops it.")
	} else {
		a.Say("It saves to %s. Ctrl-C stops it.", bench.Store.Path)
	}
	// Untouched, this takes no memory. It makes the collector wait for dozens of steps of a drag, not a few.
	ballast := make([]byte, 32<<20)
	defer runtime.KeepAlive(ballast)
	stop := context.AfterFunc(ctx, func() { _ = server.Close() })
	defer stop()
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return job.Failure(err)
	}
	if bench.Unsaved() { // which also waits for a save in progress
		a.Say("Stopped. The last changes were not saved.")
	}
	return nil
}
