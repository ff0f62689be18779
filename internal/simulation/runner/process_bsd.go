//go:build unix && !linux

package runner

import "syscall"

// endWithParent does nothing, since only Linux can tie a process to its parent.
func endWithParent(*syscall.SysProcAttr) {}
