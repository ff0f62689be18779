package coordination

// # The path of a corridor
//
// Outbound is the order in which the corridor lists its junctions. At each junction the path enters by the
// approach whose from names the junction before. It leaves by the movement that feeds the next approach,
// as fed_by or else the geometry says. So a street may bend or change its compass name, and a corridor may
// turn a corner.
//
//   - First and last junction: The through movement; without one, as at a T, the busiest turn.
//   - One-way street: A band in that direction only.
//   - A link given from one end only: The other direction is assumed to be as long, and the output says
//     so.
//   - A link missing both ways: Each side is coordinated on its own, and the corridor's band is that of
//     the longest stretch.
//   - A junction without a plan: The wave is carried past it, and the band takes no account of it.
//   - Two junctions on one controller: They move together.
//   - Several greens a cycle, a free turn, a half cycle: The band may use any of the greens.
//
// # Bands both ways
//
// A two-way street gets the first of these that offsets allow:
//
//  1. A wave from end to end, with the least band each way, and otherwise in the ratio K.
//  2. The same on each stretch.
//  3. On a stretch that cannot have that, narrower bands in the ratio K.
//  4. On a stretch with no two-way band at all, the least band on each half, or on each half of that.
//
// Stretches and halves are then joined so that the heavier direction has a band through them all, or link
// by link where a loop leaves none. Stretches are joined after every corridor has its waves, so a joint
// never costs a cross street its bands. With --ratio no least band applies, and a corridor is divided only
// if it has no two-way band at all. With --one-way, or with least_band: 0, a corridor takes a one-way band
// if its flow × band exceeds the two-way sum.
//
// # Lead and lag
//
// --sequence reorders the phases of the corridor's own street, within a ring and barrier group that has a
// protected left turn. It refuses an order in which the validator finds anything new or worse, such as a
// yellow trap, and one that would move a green of a busier corridor. The present order wins a tie. A
// signal keeps its order if it is locked, or if an earlier wave has tied it to another signal of the same
// corridor.
//
// # Queue clearance
//
// MAXBAND advances the band by the clearance time. Here the band stays straight, and keeps out of the
// start of each green but the first.
//
// # Cycle scan
//
// --scan takes each corridor alone, designs its splits for each cycle, and finds its bands under the other
// flags. It ignores the cycle limits, and leaves out a cycle that is under some signal's minimum times or
// does not suit a locked one. A corridor that is divided shows its band from end to end. To adopt a cycle,
// run design --cycle.
