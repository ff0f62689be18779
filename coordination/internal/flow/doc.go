package flow

// # What the model includes
//
//   - Platoons: They disperse as platoon.go says, and follow the study's routes or else the turning volumes.
//   - Actuation: Each signal shows its mean greens. A queue is left over only once its green can stretch
//     no further. The search lets a coordinated phase count on half of its early green.
//   - Even arrivals: From a signal that runs free or on another cycle, from more than 240 s away, and for
//     traffic that joins along a link.
//   - A lane's turns: A lane serves in order, so the vehicle at its head holds up the rest, whether it
//     waits for its own green or for a gap. With a share p held, (1 − p)/p get by. Left turns may first
//     fill the junction's waiting_room.
//   - Gaps: None opens in a discharging queue; afterwards they follow Tanner (1962). A turn that stops a
//     shared lane costs it a start loss, and one that still waits as its green ends sneaks out.
//   - Turns on red: As in the HCM's delay. Each stops, and waits for its gap.
//   - Lane choice: Through drivers even out the lanes' v/c, as far as the turns leave them room.
//   - Bays: Once the vehicles stored beside a bay have left, its traffic leaves holes in the lanes that
//     feed it. A full bay blocks the lane beside it, and that lane's queue starves the bay.
//   - Lost time: As stated, but no lane uses more than its green and yellow, less 1 s. Some Synchro models
//     adjust it far into the all-red.
//   - Short links: While a queue reaches the entry, the green upstream goes unused.
//   - Overflow: The HCM's incremental delay (equation 19-26) over the peak 15 minutes. With five-minute
//     profiles, a queue carried from each slice to the next. Service through gaps is as random as the
//     arrivals, which doubles the term (Kimber and Hollis 1979).
//
// # Constants that come from no publication
//
// They were set by comparing plans with SUMO on the three scenarios of docs/benchmarks.md, and are the
// same for every network.
//
//   - 0.7: The share of the randomness of arrivals that an upstream signal takes out.
//   - 0.5: The share of the randomness that real five-minute counts already show.
//   - 0.7: The least share of its capacity that a blocked lane keeps.
//   - 0.3: The share of a cycle lost by a vehicle that a full link holds back.
//   - 4: The mean length of a long overflow queue, over the root of the mean of all.
//
// The sixth is the search's margin of 5% for parting neighbours.
