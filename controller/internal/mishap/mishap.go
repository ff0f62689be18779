// Package mishap names the failures of a write that the code above a device must tell apart.
package mishap

import "retime/timing"

var (
	// Torn means that some of the values may have gone live, alone or with another writer's.
	Torn = timing.Problem("the transaction did not hold")
	// NoBlank means that the controller will not have an event of a day plan emptied.
	NoBlank = timing.Problem("the controller refuses to blank a schedule event")
)
