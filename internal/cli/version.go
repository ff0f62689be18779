package cli

import "runtime/debug"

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
	return "development build"
}
