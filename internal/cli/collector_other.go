//go:build !linux

package cli

import "math"

func heapRoom() int64 { return math.MaxInt64 }
