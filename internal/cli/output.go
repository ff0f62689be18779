package cli

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"retime/internal/format/files"
	"retime/internal/job"
	"retime/timing"
)

// readInput reads a user's file, and guards it against being replaced by an output.
func (a *app) readInput(path string) ([]byte, error) {
	a.protect(path)
	return files.Read(path)
}

// protect marks files as inputs, for those that another package reads.
func (a *app) protect(paths ...string) { a.inputs = append(a.inputs, paths...) }

// checkOutput refuses a path that leads to an input, under any name, or to no folder. Call
// it before long work; [app.writeOutput] checks again.
func (a *app) checkOutput(path string) error {
	if _, err := os.Stat(filepath.Dir(path)); errors.Is(err, fs.ErrNotExist) {
		return timing.Problem("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	}
	return job.RefuseInput(path, a.inputs)
}

// writeOutput writes a whole file or nothing, and says so.
func (a *app) writeOutput(ctx context.Context, path string, data []byte) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := a.checkOutput(path); err != nil {
		return err
	}
	if err := files.Write(path, data); err != nil {
		return err
	}
	a.Gap()
	a.Say("Wrote %s", path)
	return nil
}
