package cli

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"sync"
)

// release is set by the linker, in scripts/release, and by nothing else.
var release string

// version is the release, or else the tag or commit that the Go toolchain recorded.
//
// Go records none for a test, outside a clone, in a linked Git worktree, or where GOFLAGS holds
// -buildvcs=false. A module cannot overrule that setting, so the README's command does.
func version() string {
	if release != "" {
		return release
	}
	info, ok := debug.ReadBuildInfo()
	if ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	for i := 0; ok && i < len(info.Settings); i++ {
		if s := info.Settings[i]; s.Key == "vcs.revision" {
			return fmt.Sprintf("%.12s", s.Value)
		}
	}
	return unversioned
}

const unversioned = "development build"

// buildName is the version for a report, which has to say what made it. A build without one is
// known by its file's checksum.
func buildName() string {
	if known := version(); known != unversioned {
		return known
	}
	return checksum()
}

// checksum takes too long to find at every start.
var checksum = sync.OnceValue(func() string {
	path, _ := os.Executable() // without one, opening fails
	program, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = program.Close() }()
	sum := sha256.New()
	if _, err := io.Copy(sum, program); err != nil {
		return ""
	}
	return fmt.Sprintf("(SHA-256 %.6x)", sum.Sum(nil))
})
