//go:build linux

package runner

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// standIn installs a script as the only SUMO on the path.
func standIn(t *testing.T, script string) (*SUMO, Folder) {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "sumo"), []byte("#!/bin/sh\nPATH=/usr/bin:/bin\n"+script), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
	s, err := Find()
	if err != nil {
		t.Fatal(err)
	}
	return s, Folder(t.TempDir())
}

func TestAMissingSUMOSaysHowToInstallIt(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	t.Setenv("SUMO_HOME", "")
	if _, err := Find(); !errors.Is(err, ErrMissing) {
		t.Error(err)
	}
	home := t.TempDir()
	if err := errors.Join(os.Mkdir(filepath.Join(home, "bin"), 0o700), os.WriteFile(filepath.Join(home, "bin", "sumo"), nil, 0o700)); err != nil {
		t.Fatal(err)
	}
	t.Setenv("SUMO_HOME", home)
	if _, err := Find(); err != nil {
		t.Error(err)
	}
}

func TestAFailureQuotesSUMO(t *testing.T) {
	s, folder := standIn(t, `printf 'Error: no \033[2Jnetwork\n' >&2; exit 1`)
	err := s.Run(t.Context(), folder, 1)
	if err == nil || !strings.Contains(err.Error(), `Error: no \x1b[2Jnetwork`) {
		t.Error(err)
	}
}

func TestAHangEndsWithItsChildren(t *testing.T) {
	s, folder := standIn(t, "sleep 600 &\necho $! >child\nwait")
	s.Patience = time.Second
	err := s.Run(t.Context(), folder, 1)
	if err == nil || !strings.Contains(err.Error(), "no progress") {
		t.Fatal(err)
	}
	pid, err := os.ReadFile(folder.Path("child"))
	if err != nil {
		t.Fatal(err)
	}
	for range 500 {
		status, err := os.ReadFile("/proc/" + strings.TrimSpace(string(pid)) + "/stat")
		if err != nil || strings.Contains(string(status), ") Z ") {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Error("the child still runs")
}

func TestArgumentsStayText(t *testing.T) {
	s, folder := standIn(t, `for last; do :; done; printf %s "$last" >seen`)
	const name = `a b; $(touch x) "c"`
	if err := s.Run(t.Context(), folder, 1, name); err != nil {
		t.Fatal(err)
	}
	if seen, _ := os.ReadFile(folder.Path("seen")); string(seen) != name {
		t.Errorf("%q", seen)
	}
}

func TestTheFirstErrorEndsTheOtherRuns(t *testing.T) {
	failure := errors.New("failure")
	err := InParallel(t.Context(), 100, func(ctx context.Context, i int) error {
		if i == 0 {
			return failure
		}
		<-ctx.Done()
		return ctx.Err()
	})
	if !errors.Is(err, failure) {
		t.Error(err)
	}
}
