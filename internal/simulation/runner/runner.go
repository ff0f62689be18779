// Package runner finds SUMO and runs it. No run outlives its call, whatever SUMO does.
package runner

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"retime/timing"
)

// ErrMissing says how to get SUMO.
var ErrMissing = timing.Problem("SUMO was not found on the path or in SUMO_HOME; install it with `apt install sumo`, or from eclipse.dev/sumo")

// usualPatience is how long SUMO may print nothing. While it works, it logs every step.
const usualPatience = 30 * time.Second

// SUMO is an installed simulator.
type SUMO struct {
	Path string
	// Patience is how long a silent run is waited for.
	Patience time.Duration
}

// Find looks on the path, and then in SUMO_HOME.
func Find() (*SUMO, error) {
	places := []string{"sumo"}
	if home := os.Getenv("SUMO_HOME"); home != "" {
		places = append(places, filepath.Join(home, "bin", "sumo"))
	}
	for _, place := range places {
		path, err := exec.LookPath(place)
		if err != nil {
			continue
		}
		path, err = filepath.Abs(path) // each run has its own working folder
		return &SUMO{Path: path, Patience: usualPatience}, err
	}
	return nil, ErrMissing
}

// Folder is a scratch folder in which runs read and write their files.
type Folder string

// NewFolder makes one. The caller must remove it.
func NewFolder() (Folder, error) {
	dir, err := os.MkdirTemp("", "retime-sumo-")
	return Folder(dir), err
}

// Path returns that of a file in the folder.
func (f Folder) Path(name string) string { return filepath.Join(string(f), name) }

// Write puts a file in the folder.
func (f Folder) Write(name string, data []byte) error { return os.WriteFile(f.Path(name), data, 0o600) }

// Remove deletes the folder and all that it holds.
func (f Folder) Remove() { _ = os.RemoveAll(string(f)) } // what is left is in the system's temporary folder

var errSilent = errors.New("silent")

// Run runs SUMO in a folder, with a seed and further arguments. No shell reads them. If the context
// ends first, the error is the context's.
func (s *SUMO) Run(ctx context.Context, in Folder, seed int, arguments ...string) error {
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	// Validation would fetch schemas from the network.
	always := []string{"-X", "never", "--xml-validation.net", "never", "--xml-validation.routes", "never", "--no-warnings",
		"--no-step-log", "false", "--step-log.period", "1", "--random", "false", "--seed", strconv.Itoa(seed)}
	command := exec.CommandContext(running, s.Path, append(always, arguments...)...)
	command.Dir = string(in)
	var signsOfLife pulse
	var complaints lastWords
	command.Stdout = &signsOfLife
	command.Stderr = &complaints
	command.WaitDelay = time.Second
	endWithChildren(command)
	go signsOfLife.watch(running, s.Patience, func() { stop(errSilent) })

	runtime.LockOSThread() // on Linux, the child's life is tied to this thread's
	err := command.Run()
	runtime.UnlockOSThread()
	endChildren(command)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(context.Cause(running), errSilent):
		return timing.Problem("SUMO (%s) made no progress for %s, and was stopped", s.Path, s.Patience)
	case err != nil:
		return timing.Problem("SUMO (%s) failed: %w%s", s.Path, err, complaints.quote())
	}
	return nil
}

// InParallel calls do for each index below n, on every core. The first error ends the others, and is returned.
func InParallel(ctx context.Context, n int, do func(ctx context.Context, i int) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				if err := do(ctx, i); err != nil {
					stop(err)
				}
			}
		})
	}
	workers.Wait()
	return context.Cause(ctx)
}
