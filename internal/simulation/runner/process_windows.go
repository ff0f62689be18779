package runner

import "os/exec"

// On Windows SUMO is a single process, which its context ends.

func endWithChildren(*exec.Cmd) {}

func endChildren(*exec.Cmd) {}
