package coordination

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// inParallel calls do for each index below n, on every core. Each call must write only
// to its own index, so that the result does not depend on the order.
func inParallel(n int, do func(i int)) {
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				do(i)
			}
		})
	}
	workers.Wait()
}
