package runner

import "syscall"

// endWithParent has the system end SUMO even if retime is killed outright.
func endWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }
