package search

// # The search
//
//  1. Each signal is timed alone, at cycles about 9% apart.
//  2. Each pair of neighbours is priced: what its best offset gains at each cycle.
//  3. Signals that must share a cycle form a group. Groups join while a common cycle gains more than it
//     costs. Different cycles, half cycles included, must save 5% of a signal's index before a green wave
//     is given up, or as much as the wave gains if that is less.
//  4. Each group is timed at its most promising cycles, and at those between.
//  5. From that plan, the present one, the designed one and the widest bands, it moves offsets, splits and
//     sequences while the index falls. A move re-evaluates only the links that it changes.
//  6. Seeded jumps of the offsets get it out of local optima.
//  7. If a two-way stretch lacks a band, it climbs again from that plan and from the widest bands, and
//     keeps them.
//
// The busiest signal of each group gets offset 0, unless the group has a locked one.
//
// # Details of the conventions
//
//   - Common cycles: Neighbours within 800 m that share a cycle today, or run half of it, still do. Along
//     a corridor that reaches three times as far. Signals on a corridor that have no timing yet share one
//     within 800 m.
//   - Half cycles: Only a minor signal may run one: it does today, or is no busier than any neighbour on
//     its cycle. A minor signal on a cycle of its own gets no longer one than it or its busier neighbours
//     have today.
//   - Signals that stay: One that is locked, left out, outside --only or without volumes holds its
//     neighbours to its cycle, and an assumption says so. --cycle frees them from the first three.
//   - Round cycles: Under mutcd, a new cycle is a multiple of 5 s. Today's may stay, and so may one that
//     --cycle leaves no choice about.
//   - Capacity: No lane group goes over capacity at a junction where none is today, or past today's
//     highest v/c where one is. Only the repair of an unsafe timing may. Nor does one go over, or past its
//     v/c of today, when every actuated phase runs its split.
