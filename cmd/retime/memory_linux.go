package main

import (
	"fmt"
	"os"
	"runtime/debug"
	"strconv"
	"syscall"
)

// The collector does not know of `ulimit -v`, and the runtime reserves over a gigabyte of
// that before it holds anything. Tell it what is left, as a user would with GOMEMLIMIT.
func init() {
	const ample = 4 << 30
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur > ample || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	var pages int64
	status, _ := os.ReadFile("/proc/self/statm")
	if _, err := fmt.Sscan(string(status), &pages); err != nil {
		return
	}
	// The rest is for threads' stacks, and for a heap that grows in steps of 64 MiB.
	room := max((int64(limit.Cur)-pages*int64(os.Getpagesize()))*2/3, 64<<20)
	debug.SetMemoryLimit(room)
	_ = os.Setenv("GOMEMLIMIT", strconv.FormatInt(room, 10)) // so that no default replaces it
}
