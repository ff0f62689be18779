package controller

// # Recalls and other settings
//
// What a push does where a controller's settings do not suit the plan:
//
//   - The controller lacks a recall that the study needs: a stated recall, max recall on every phase of a
//     pretimed signal (the default), pedestrian recall at a crossing without a button: Writes the split
//     mode, or refuses if there is none. A new pattern also takes the recalls that all stored ones share.
//   - The controller has more recall than the study: Warns and keeps it, as it may stand in for a failed
//     detector.
//   - The controller lacks those recalls in its phase options, and a period runs free: Warns: split modes
//     act only in a pattern.
//   - The controller has a maximum in force that is under a green: Inhibits the maximums in that pattern.
//     v02 cannot, and is refused; for a coordinated phase that is a warning.
//   - The controller has another force-off mode, at an actuated signal: Writes it, or refuses if a pattern
//     outside the study would change too.
//   - The controller switches auxiliary or special functions in its schedule: Leaves the schedule if it
//     already runs the study's periods, and otherwise refuses; use --keep-schedule.
//   - The controller delays a walk: Counts the delay in the split's minimum, and refuses if it cuts a
//     leading walk.
//
// # Other writers
//
//   - Another writer has a transaction open: The push is refused. One that the journal shows to be ours,
//     from a run that was killed, is discarded.
//   - Another writer changes a value before our commit: Nothing is written. The comparison is made inside
//     the transaction, or under Modbus's sequence number.
//   - Another writer changes one after it: That controller is not restored, as putting back the rest would
//     mix two plans. It is overtaken.
//   - Another writer commits or ends our transaction, or writes among our values where there is none: The
//     whole old plan is put back, over theirs, with a warning.
//
// A controller that alters a value as it stores it also looks overtaken, unless it then runs free. Values
// that are all either the old ones or ours, before the read-back, count as ours.
