// Retime times traffic signals: it designs, checks and evaluates plans, and stores
// them in controllers. Run "retime demo" to see the whole job.
package main

import (
	"os"

	"retime/internal/cli"
)

func main() { os.Exit(cli.Main()) }
