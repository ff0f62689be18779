package simulator

// # What is simulated
//
// It runs rings and barriers, follows the schedule and the backup timer, and moves to a new offset the
// short way without cutting a minimum. A bad plan runs free. A conflict monitor, wired from the junction's
// layout, latches it in flash on conflicting greens or a yellow under 2.7 s. It has the transaction states
// and consistency checks of NTCIP 1201 and 1202, each protocol's errors, and ignores a wrong community. A
// phase runs only if it is coordinated, recalled or, at an actuated signal, detected; traffic is steady
// there, and nobody presses a button. Maximum greens apply by their mode, and unused time goes to the
// coordinated phases. A call without systemSyncControl counts its cycles from the moment it came. It has
// no overlaps, preemption or daylight saving, and keeps nothing when it stops.
