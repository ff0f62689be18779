package controllers

import "retime/internal/fleet"

// PrintPreparedUnlock prints which controllers have a transaction open.
func (c Console) PrintPreparedUnlock(u *fleet.Unlock) {
	c.printStandings(u.Standings)
	c.PrintFindings(u.Findings)
}

// PrintUnlockEnd says how an unlock ended. Of one that failed, its error does.
func (c Console) PrintUnlockEnd(u *fleet.Unlock) {
	switch u.Outcome {
	case fleet.DryRun:
		c.printDryRun()
	case fleet.Unchanged:
		c.Gap()
		c.Say("No transaction is open.")
	case fleet.Discarded:
		c.Gap()
		c.Say("The transactions are discarded. The stored plans are as they were.")
	}
}
