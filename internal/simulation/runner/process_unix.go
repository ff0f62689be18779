//go:build unix

package runner

import (
	"os/exec"
	"syscall"
)

// endWithChildren gives a command a process group, so that a wrapper script's children end with it.
func endWithChildren(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	endWithParent(command.SysProcAttr)
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
}

// endChildren ends any that a finished command has left running.
func endChildren(command *exec.Cmd) {
	if command.Process != nil {
		_ = command.Cancel() // it fails if there are none
	}
}
