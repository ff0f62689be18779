package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"retime/internal/format/files"
	"retime/internal/job/whatif"
	"retime/internal/study"
	"retime/internal/web"
	"retime/timing"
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
			bench, err := a.newBench(j, cmp.Or(output, f.plan))
			if err != nil {
				return err
			}
			return a.serve(cmd.Context(), bench, port)
		},
	}
	f.addPlan(cmd)
	cmd.Flags().StringVarP(&output, "output", "o", "", "save the plan to this `file` (default that of --plan)")
	cmd.Flags().Uint16Var(&port, "port", 0, "listen on this loopback `port` (default a free one)")
	return cmd
}

// newBench opens a workbench that saves to a path, if there is one.
func (a *app) newBench(j *job, path string) (*web.Bench, error) {
	c := web.Config{Notation: a.notation(j), Title: j.title(), PlanFile: path,
		Check: func(s whatif.Scenario) []timing.Finding {
			return cycleMismatches(period{network: s.Network, plans: s.Plans})
		},
		Marshal: func(file *study.PlanFile) ([]byte, error) { return study.MarshalPlan(j.study, file) }}
	for _, p := range j.periods {
		opened := web.Period{ID: p.ID, Whole: whatif.Scenario{Network: p.Network, Plans: p.running}, Chosen: p.network}
		if j.flags.plan != "" {
			opened.Planned = p.plans
		}
		c.Periods = append(c.Periods, opened)
	}
	if path == "" {
		return web.New(c), nil
	}
	if err := a.checkPlanOutput(j, path); err != nil {
		return nil, err
	}
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return nil, fmt.Errorf("%s cannot be saved: there is no folder %s", path, filepath.Dir(path))
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s cannot be saved: it is not a file", path)
	}
	known, _ := files.Read(path) // nil if it is yet to be written
	c.Save = func(file *study.PlanFile) error {
		if found, err := files.Read(path); err == nil && !bytes.Equal(found, known) {
			return errors.New(a.lang.Sprintf("%s was changed by something else, and is kept; download this plan instead", path))
		}
		data, err := marshalPlans(j, path, file)
		if err = cmp.Or(err, a.checkOutput(path)); err == nil {
			err = files.Write(path, data)
		}
		if err == nil {
			known = data
		}
		return err
	}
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
	a.say("The workbench is at %s", "http://"+listener.Addr().String()+"/")
	if bench.PlanFile == "" {
		a.say("It saves no file without -o or --plan, but the page can download the plan. Ctrl-C stops it.")
	} else {
		a.say("It saves to %s. Ctrl-C stops it.", bench.PlanFile)
	}
	// Untouched, this takes no memory. It makes the collector wait for dozens of steps of a drag, not a few.
	ballast := make([]byte, 32<<20)
	defer runtime.KeepAlive(ballast)
	stop := context.AfterFunc(ctx, func() { _ = server.Close() })
	defer stop()
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return failure(err)
	}
	if bench.Unsaved() { // which also waits for a save in progress
		a.say("Stopped. The last changes were not saved.")
	}
	return nil
}
