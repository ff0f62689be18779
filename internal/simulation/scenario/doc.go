package scenario

// # From the study to the scenario
//
//   - Saturation flows and lost times: Drivers guessed from them, or calibrated ones with --drivers. They
//     hold for the configured step length only.
//   - Volumes: An hour, after a warm-up of 5 to 15 minutes whose ids start with warm.. Where neighbouring
//     counts do not balance, the difference enters or leaves between them.
//   - Peak-hour factor: The second quarter has 1 / (4·PHF) of each entering movement.
//   - storage: Each bay opens at its own length; those within 5 m open together. An assumption counts bays
//     that are cut to fit their link, or run its whole length because more lanes enter it than it has full
//     ones.
//   - on_red: s outside green and yellow, in the group's outermost lane: drivers stop, then give way.
//   - pedestrians of a turn: A crosswalk over the lanes by which it leaves, on which turns give way. Of
//     two counts for a leg, the larger stands.
//   - A signal that the plan lacks: Its present timing. Without one it is left out, as are unsignalised
//     junctions.
//
// People cross one way, in the phases of the leg's stated crossing or else with the through traffic beside
// them. They step off until the flashing starts or, at an actuated signal, until the green ends. One who
// waits calls a NEMA phase, but SUMO cannot hold it for the walk and flashing.
//
// # Actuated signals
//
// An actuated signal runs SUMO's NEMA controller (Type 170), with a detector at each stop line. A walk
// that comes in every cycle becomes a recall with a longer minimum. Each passage time is written 1 s
// longer, since SUMO reads detectors once a step. These differ from the study:
//
//   - A left turn that lags the main street: It in every cycle, with fixed force-offs.
//   - A free signal with unequal clearances on one side of a barrier: The longest for all, since SUMO 1.15
//     can otherwise stall there.
//   - Both kinds of force-off: The commoner.
//   - No dual entry on the last phase before a barrier: Dual entry.
//   - Pedestrian calls; a leading pedestrian interval: Only counted pedestrians call, for the minimum
//     green; a longer all-red.
//   - Rings that do not fit two by four, or an overlap other than a right turn: Its actuated type, which
//     skips no phase.
