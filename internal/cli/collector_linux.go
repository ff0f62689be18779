package cli

import (
	"fmt"
	"math"
	"os"
	"syscall"
)

// heapRoom returns the bytes that `ulimit -v` leaves for the heap. The collector does not
// know of that limit, and the runtime reserves over a gigabyte of it before it holds anything.
func heapRoom() int64 {
	const ample = 4 << 30
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur > ample {
		return math.MaxInt64
	}
	var pages int64
	status, _ := os.ReadFile("/proc/self/statm")
	if _, err := fmt.Sscan(string(status), &pages); err != nil {
		return math.MaxInt64
	}
	// The rest is for threads' stacks, and for a heap that grows in steps of 64 MiB.
	return max((int64(limit.Cur)-pages*int64(os.Getpagesize()))*2/3, 64<<20)
}
