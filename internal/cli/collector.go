package cli

import (
	"os"
	"runtime"
	"runtime/debug"
)

// tuneCollector puts off the first collection, which most jobs then never reach, and works
// harder on the largest studies, so that they fit in 2 GB. The user's own variables win.
func tuneCollector() {
	const firstPercent, softLimit = 800, 1300 << 20
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(min(softLimit, heapRoom()))
	}
	if os.Getenv("GOGC") == "" {
		usual := debug.SetGCPercent(firstPercent)
		runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
}
